//! Moves the borders of the splitter's blocks, by their true sizes rather than its estimates.

use super::codes::Codes;
use super::histogram::Histogram;
use crate::search::Token;

/// How many tokens a border is moved by, in turn.
const SHIFTS: [usize; 6] = [512, 256, 128, 64, 32, 16];

fn size_bits(counts: &Histogram) -> u32 {
    Codes::of(counts).block_bits(counts)
}

/// Moves each border between `blocks` of `tokens`, by ever smaller steps, where that gains.
pub(super) fn shift(blocks: &mut [Histogram], mut tokens: &[Token]) {
    for index in 1..blocks.len() {
        let [left, right] = &mut blocks[index - 1..=index] else { unreachable!("there are two") };
        let mut least_bits = size_bits(left) + size_bits(right);
        for step in SHIFTS {
            let border = left.tokens();
            let back = (step < border).then(|| {
                let moved = Histogram::of(&tokens[border - step..border]);
                (left.minus(&moved), right.plus(&moved))
            });
            let on = (step < right.tokens()).then(|| {
                let moved = Histogram::of(&tokens[border..border + step]);
                (left.plus(&moved), right.minus(&moved))
            });
            for pair in [back, on].into_iter().flatten() {
                let bits = size_bits(&pair.0) + size_bits(&pair.1);
                if bits < least_bits {
                    (least_bits, (*left, *right)) = (bits, pair);
                }
            }
        }
        tokens = &tokens[left.tokens()..];
    }
}

//! The lazy parser: it takes the best match at a position, unless the next has a better one.

use super::fast::take_repeats;
use super::rows::View;
use super::slots::{MAX_DISTANCE, is_within};
use super::{Found, MIN_BYTES, Text, starts_with, word};
use crate::kernel::Kernel;
use core::hint::select_unpredictable;

/// The step grows by one for each 2 to this power literals.
const SKIP_BITS: u32 = 8;
/// From this step up, the positions between are not inserted either.
const MIN_SPARSE_STEP: usize = 4;
/// A match is worth this many bits for each byte, less those of its offset.
const BYTE_BITS: i32 = 4;
/// How many bits a match one and two positions later must gain. Tuned as the levels are.
const DELAY_BITS: [i32; 2] = [3, 6];
/// A match this long is taken at once.
const NICE_BYTES: usize = 40;

/// A match, in one word that is larger if it is better: its worth, and then its offset inverted.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate(i64);

impl Candidate {
    const NONE: Self = Self(i64::MIN / 2);

    #[inline(always)]
    fn new(length: usize, offset: usize, offset_bits: u32) -> Self {
        let worth = length as i32 * BYTE_BITS - offset_bits as i32;
        let candidate = Self(i64::from(worth) << 32 | i64::from(!(offset as u32)));
        select_unpredictable(length >= MIN_BYTES, candidate, Self::NONE)
    }

    #[inline(always)]
    fn worth(self) -> i32 {
        (self.0 >> 32) as i32
    }

    #[inline(always)]
    fn offset(self) -> usize {
        !(self.0 as u32) as usize
    }
}

#[inline(always)]
pub(super) fn parse(
    kernel: impl Kernel,
    text: Text,
    found: &mut Found,
    mut rows: View,
    depth: u32,
    patience: u32,
) {
    found.with_repeats(
        text,
        #[inline(always)]
        |found, repeats| {
            let mut position = found.anchor;
            // The best match so far, and where it starts.
            let (mut best, mut at) = (Candidate::NONE, position);
            loop {
                let ahead = word(text.bytes, position);
                if let Some(ahead) = ahead {
                    let mut here = search(kernel, text, &mut rows, (ahead, position), depth);
                    let (bytes, source) = text.source(position, repeats[0]);
                    if starts_with(bytes, source, ahead) {
                        here = here.max(Candidate::new(
                            text.length(kernel, position, repeats[0]),
                            repeats[0],
                            0,
                        ));
                    }
                    let delay_bits = DELAY_BITS[usize::from(position - at > 1)];
                    let is_better = here.worth() > best.worth() + delay_bits;
                    (best, at) = select_unpredictable(is_better, (here, position), (best, at));
                }
                if best == Candidate::NONE {
                    if ahead.is_none() {
                        return;
                    }
                    let step = 1 + ((position - found.anchor) >> SKIP_BITS);
                    position += step;
                    if step >= MIN_SPARSE_STEP {
                        rows.pass_over(position.min(text.bytes.len()));
                    }
                } else if position - at < patience as usize
                    && best.worth() < NICE_BYTES as i32 * BYTE_BITS
                {
                    position += 1;
                } else {
                    let offset = best.offset();
                    let end = at + text.length(kernel, at, offset);
                    found.push(text.extend_back(at, offset, found.anchor), end, offset);
                    *repeats = [
                        offset,
                        select_unpredictable(offset == repeats[0], repeats[1], repeats[0]),
                    ];
                    position = take_repeats(kernel, text, found, repeats);
                    (best, at) = (Candidate::NONE, position);
                }
            }
        },
    );
}

/// The best match at a position, which comes with its first word.
#[inline(always)]
fn search(
    kernel: impl Kernel,
    text: Text,
    rows: &mut View,
    (ahead, position): (u64, usize),
    depth: u32,
) -> Candidate {
    let mut best = Candidate::NONE;
    let reach = position.min(text.window_bytes).min(MAX_DISTANCE);
    let own = Text { dictionary: None, ..text };
    let mut consider = |length: usize, offset: usize| {
        best = best.max(Candidate::new(length, offset, (offset as u32 + 3).ilog2()));
    };
    rows.search(
        kernel,
        text.bytes,
        position,
        depth,
        #[inline(always)]
        |offset| {
            if is_within(offset, reach) {
                consider(own.length(kernel, position, offset), offset);
            }
        },
    );
    if let Some(dictionary) = text.dictionary {
        dictionary.search(kernel, text.bytes, (ahead, position), depth, consider);
    }
    best
}

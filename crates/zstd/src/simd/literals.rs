//! Four Huffman streams in step. The safe twin is `Table::round_of_pairs`.
//!
//! Each stream's word has a 1 bit put at its bottom when it is loaded. Counting the zeros below
//! that bit later tells how far the word has been shifted, so no sum of lengths is kept.

use crate::huffman::MAX_BITS;
use crate::huffman::decode::{ROUND, Streams, Table};
use crate::kernel::Kernel;

/// The most that a round moves in its input, and in its output.
const ROUND_INPUT_BYTES: usize = 7;
const ROUND_OUTPUT_BYTES: usize = 2 * ROUND;

/// Decodes by pairs, until a stream nears the start of the bytes or the end of its literals.
#[inline(always)]
pub(super) fn run(kernel: impl Kernel, table: &Table, streams: &mut Streams) {
    let Streams { bytes, positions, literals, done, ends } = streams;
    let pairs = table.pairs();
    assert!(
        (0..4).all(|at| positions[at] >> 3 < bytes.len() as isize && ends[at] <= literals.len())
    );
    let (input, output) = (bytes.as_ptr(), literals.as_mut_ptr());
    loop {
        let rounds = (0..4).fold(usize::MAX, |rounds, at| {
            let below = usize::try_from((positions[at] >> 3) - 8).unwrap_or(0);
            rounds
                .min(below / ROUND_INPUT_BYTES)
                .min(ends[at].saturating_sub(done[at]) / ROUND_OUTPUT_BYTES)
        });
        if rounds == 0 {
            return;
        }
        // SAFETY: each stream's first word ends at or before the byte of its position. A round
        // takes at most 55 bits, after at most 7 of the word were spent, so it moves down at most 7
        // bytes. It stores five pairs, each at most 2 bytes on. `rounds` allows for both.
        unsafe {
            let mut from = positions.map(|position| input.offset(((position + 7) >> 3) - 8));
            let mut to = done.map(|done| output.add(done));
            let load =
                |from: *const u8, spent: u32| (from.cast::<u64>().read_unaligned() | 1) << spent;
            let mut words = [0, 1, 2, 3].map(|at| load(from[at], -positions[at] as u32 % 8));
            for _ in 0..rounds {
                for _ in 0..ROUND {
                    for at in 0..4 {
                        let [bits, pair @ .., count] =
                            &pairs[(words[at] >> (64 - MAX_BITS)) as usize];
                        words[at] = words[at].wrapping_shl((*bits).into());
                        to[at].cast::<[u8; 2]>().write(*pair);
                        to[at] = to[at].add((*count).into());
                        kernel.pin(words[at]);
                        kernel.pin(to[at].addr() as u64);
                    }
                }
                for at in 0..4 {
                    let spent = words[at].trailing_zeros();
                    from[at] = from[at].sub(spent as usize / 8);
                    words[at] = load(from[at], spent % 8);
                }
            }
            for at in 0..4 {
                positions[at] =
                    8 * (from[at].offset_from(input) + 8) - words[at].trailing_zeros() as isize;
                done[at] = to[at].offset_from_unsigned(output);
            }
        }
    }
}

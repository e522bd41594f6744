//! The parser of levels 1 to 4. It looks up every position first, and chooses afterwards.
//!
//! A parser that asks "is there a match here?" at each position guesses wrong about once for each
//! sequence, and that costs more than all its arithmetic. This one takes a batch of positions and
//! hashes them in vectors, swaps each into its table with no test at all, and marks in vectors those
//! that found something. The walk from match to match then finds the next mark, or the next four
//! bytes at the latest offset, by counting zeros in a mask. Its branches all go the same way.
//!
//! Each step of the walk waits for the one before, and leaves the CPU mostly idle. So the swaps of
//! the next batch are done in that time, a few with each step.
//!
//! A table of long keys can take part in the batches, and then its candidate is preferred, even one
//! position later. A small one is near enough to be asked only where a match is about to be taken.
//!
//! The work is by the byte, so where matches are long it hands over to a parser that skips them.

use super::slots::{Hasher, MAX_DISTANCE, Slots, TAG_BITS, View, is_within};
use super::{Found, MIN_BYTES, SAMPLE, Text, chunk, word};
use crate::kernel::{Kernel, VECTOR_BYTES};
use bitio::cpu::cold_path;
use core::hint::select_unpredictable;
use core::ops::Range;

const BATCH: usize = 256;
const QUADS: usize = BATCH / 4;
/// How many fours of swaps are done with each step.
const QUADS_PER_STEP: usize = 4;
/// The positions that one step covers: those whose four bytes are in its vector.
const STRIDE: usize = VECTOR_BYTES - MIN_BYTES + 1;
/// After a batch, one position is passed over for each 2 to this power literals so far.
const SKIP_BITS: u32 = 3;

const UNMARKED: u8 = u8::MAX;

/// A batch of positions on its way through the table.
struct Lookups {
    /// For each position modulo 4, the indices and the stamps. Every fourth position's bytes lie
    /// side by side, so in this order they load as vectors.
    located: [[[u32; QUADS]; 2]; 4],
    /// What each stamp replaced, less the stamp.
    differences: [u32; BATCH + 1],
}

/// What the table held for a batch.
struct Candidates {
    offsets: [u32; BATCH + VECTOR_BYTES],
    /// [`UNMARKED`] where the offset is out of reach, and for a vector after the last.
    marks: [u8; BATCH + VECTOR_BYTES],
}

impl Lookups {
    /// Hashes the first `4 * quads` positions of `bytes`, which is at `start` in the text.
    #[inline(always)]
    fn locate(&mut self, bytes: &[u8], start: usize, quads: usize, hasher: Hasher) {
        for (phase, [indices, stamps]) in self.located.iter_mut().enumerate() {
            let halves = |from: usize| {
                bytes[from..][..4 * quads].as_chunks().0.iter().copied().map(u32::from_le_bytes)
            };
            let mut position = (start + phase) as u32;
            for (((low, high), index), stamp) in
                halves(phase).zip(halves(phase + 4)).zip(indices).zip(stamps)
            {
                (*index, *stamp) = hasher.locate_halves([low, high], position);
                position += 4;
            }
        }
    }

    /// Swaps four positions into the table.
    #[inline(always)]
    fn swap(&mut self, quad: usize, table: &mut View) {
        for (phase, [indices, stamps]) in self.located.iter().enumerate() {
            let stamp = stamps[quad];
            self.differences[4 * quad + phase] =
                table.replace(indices[quad] as usize, stamp).wrapping_sub(stamp);
        }
    }

    /// The distance to what a position replaced, if that is in reach, and otherwise 0.
    #[inline(always)]
    fn offset(&self, index: usize, reach: u32) -> u32 {
        match self.differences[index].wrapping_neg().rotate_right(TAG_BITS) {
            offset if offset <= reach => offset,
            _ => 0,
        }
    }
}

impl Candidates {
    /// Chooses the candidate of each of `count` positions.
    #[inline(always)]
    fn mark<const T: usize>(&mut self, count: usize, reach: u32, lookups: &[Lookups; T]) {
        for index in 0..BATCH {
            let (short, long) =
                (lookups[0].offset(index, reach), lookups[T - 1].offset(index, reach));
            self.offsets[index] = if T == 1 || long | lookups[T - 1].offset(index + 1, reach) == 0 {
                short
            } else {
                long
            };
        }

        for (mark, &offset) in self.marks[..BATCH].iter_mut().zip(&self.offsets) {
            *mark = if offset == 0 { UNMARKED } else { 0 };
        }
        self.marks[count..][..VECTOR_BYTES].fill(UNMARKED);
    }
}

/// `tables` take part in the batches, that of short keys first. `long` is asked in the walk.
/// Returns whether it stopped early, because matches have grown long.
#[inline(always)]
pub(super) fn parse<const T: usize>(
    kernel: impl Kernel,
    text: Text,
    found: &mut Found,
    tables: [&mut Slots; T],
    long: Option<&mut Slots>,
) -> bool {
    let (mut tables, mut long) = (tables.map(Slots::view), long.map(Slots::view));
    let reach = text.window_bytes.min(MAX_DISTANCE) as u32;
    let hashers = tables.each_ref().map(|table| table.hasher);
    let mut lookups = [const { Lookups { located: [[[0; _]; 2]; 4], differences: [0; _] } }; T];
    let mut candidates = Candidates { offsets: [0; _], marks: [0; _] };
    found.with_repeats(
        text,
        #[inline(always)]
        |found, repeats| {
            let (mut judged, mut is_leaving) = (found.count, false);
            let (mut batch, mut position) = (found.anchor..found.anchor, found.anchor);
            loop {
                // The last positions of a match are worth inserting, for the bytes that follow it.
                let mut next = batch.end.max(position.saturating_sub(2));
                if position - found.anchor > BATCH {
                    next += (position - found.anchor) >> SKIP_BITS;
                }
                if found.count >= judged + SAMPLE {
                    (judged, is_leaving) = (found.count, found.has_long_matches());
                }
                let rest = text.bytes.get(next..).filter(|_| !is_leaving).unwrap_or_default();
                let quads = (rest.len().saturating_sub(7) / 4).min(QUADS);
                let lent = (&mut lookups, &mut candidates, batch.len());
                kernel.apart(
                    #[inline(always)]
                    move || {
                        let (lookups, candidates, count) = lent;
                        if count > 0 {
                            candidates.mark(count, reach, lookups);
                        }
                        for (lookups, hasher) in lookups.iter_mut().zip(hashers) {
                            match quads {
                                0 => {}
                                QUADS => lookups.locate(rest, next, QUADS, hasher),
                                _ => lookups.locate(rest, next, quads, hasher),
                            }
                        }
                    },
                );
                let (mut swapped, share) = (0, QUADS_PER_STEP / T);
                while position < batch.end {
                    position = step(
                        kernel,
                        text,
                        found,
                        repeats,
                        (&candidates, &batch),
                        long.as_mut(),
                        position,
                    );
                    if swapped + share <= quads {
                        let first = swapped & (QUADS - share);
                        swap(first..first + share, &mut lookups, &mut tables);
                        swapped += share;
                    }
                }
                if quads == 0 {
                    return is_leaving;
                }
                swap(swapped..quads, &mut lookups, &mut tables);
                // What an earlier batch left after the last position must not show.
                lookups[T - 1].differences[4 * quads] = 0;
                (batch, position) = (next..next + 4 * quads, position.max(next));
            }
        },
    )
}

#[inline(always)]
fn swap<const T: usize>(quads: Range<usize>, lookups: &mut [Lookups; T], tables: &mut [View; T]) {
    for quad in quads {
        for (lookups, table) in lookups.iter_mut().zip(&mut *tables) {
            lookups.swap(quad % QUADS, table);
        }
    }
}

/// Takes the first match within a stride of `position`, and returns where to go on.
#[inline(always)]
fn step(
    kernel: impl Kernel,
    text: Text,
    found: &mut Found,
    repeats: &mut [usize; 2],
    (candidates, batch): (&Candidates, &Range<usize>),
    mut long: Option<&mut View>,
    position: usize,
) -> usize {
    let text = Text { dictionary: None, ..text };
    let index = (position - batch.start) % BATCH;
    let marks = candidates.marks[index..].first_chunk().unwrap_or(&[UNMARKED; _]);
    let to_mark = kernel.common_prefix(marks, &[UNMARKED; _]);
    let mut choice = (to_mark, candidates.offsets[index + to_mark] as usize);
    if let Some(long) = &mut long
        && let Some(ahead) = chunk::<9>(text.bytes, position + to_mark)
    {
        for delay in [1, 0] {
            let (word, at) = (word(ahead, delay).unwrap_or_default(), position + to_mark + delay);
            let offset = long.swap(word, at);
            let is_found = is_within(offset, text.window_bytes.min(MAX_DISTANCE));
            choice = select_unpredictable(is_found, (to_mark + delay, offset), choice);
        }
    }
    kernel.pin(choice.1 as u64);
    let [first, second] = repeats.map(|offset| position.wrapping_sub(offset));
    if let Some(here) = chunk(text.bytes, position)
        && let Some(first) = chunk(text.bytes, first)
        && let Some(second) = chunk::<VECTOR_BYTES>(text.bytes, second)
    {
        let equal = kernel.equal(here, first);
        let pairs = equal & equal >> 1;
        let to_repeat = (pairs & pairs >> 2).trailing_zeros() as usize;
        choice = select_unpredictable(to_repeat < to_mark + 2, (to_repeat, repeats[0]), choice);
        choice =
            select_unpredictable(here.starts_with(&second[..MIN_BYTES]), (0, repeats[1]), choice);
        kernel.pin(choice.1 as u64);
    }
    let (skipped, offset) = choice;
    if skipped >= VECTOR_BYTES {
        cold_path();
        return (position + STRIDE).min(batch.end);
    }
    let at = position + skipped;
    let length = text.length(kernel, at, offset);
    if length < MIN_BYTES {
        cold_path();
        return at + 1;
    }
    let end = at + length;
    found.push(text.extend_back(at, offset, found.anchor), end, offset);
    *repeats = [offset, select_unpredictable(offset == repeats[0], repeats[1], repeats[0])];
    if let Some(long) = long {
        long.insert(text.bytes, at + 2);
        long.insert(text.bytes, end - 2);
    }
    end
}

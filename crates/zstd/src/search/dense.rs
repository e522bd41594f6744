//! The parser of levels 1 to 4. It looks up every position first, and chooses afterwards.
//!
//! A parser that asks "is there a match here?" at each position guesses wrong about once for each
//! sequence, and that costs more than all its arithmetic. This one takes a batch of positions and
//! hashes them in vectors, swaps each into its table with no test at all, and marks in vectors those
//! that found something. The walk from match to match then finds the next mark, or the next four
//! bytes at the latest offset, by counting zeros in a mask. Its branches all go the same way.
//!
//! With two tables, a candidate from that of long keys is preferred, even one position later.

use super::slots::{BATCH, Located, MAX_DISTANCE, Slots};
use super::{Found, MIN_BYTES, Text, chunk, starts_with, word};
use crate::kernel::{Kernel, VECTOR_BYTES};
use bitio::cpu::cold_path;
use core::hint::select_unpredictable;

/// The positions that one step of the walk covers: those whose four bytes are in its vector.
const STRIDE: usize = VECTOR_BYTES - MIN_BYTES + 1;
/// After a batch, one position is passed over for each 2 to this power literals so far.
const SKIP_BITS: u32 = 3;

/// What the tables hold for a batch of positions.
struct Batch {
    located: Located,
    offsets: [u32; BATCH + VECTOR_BYTES],
    short_offsets: [u32; BATCH],
    /// 1 where the offset is worth trying. There are always zeros after the last.
    marks: [u8; BATCH + VECTOR_BYTES],
}

impl Batch {
    /// Looks up and inserts positions from `start`, and returns how many.
    #[inline(always)]
    fn fill(
        &mut self,
        text: Text,
        start: usize,
        main: &mut Slots,
        short: Option<&mut Slots>,
    ) -> usize {
        let reach = text.window_bytes.min(MAX_DISTANCE) as u32;
        let is_within = |offset: u32| offset.wrapping_sub(1) < reach;
        let count = main.swap_batch(text.bytes, start, &mut self.located, &mut self.offsets);
        if let Some(short) = short {
            short.swap_batch(text.bytes, start, &mut self.located, &mut self.short_offsets);
            self.offsets[count] = 0;
            for index in 0..count {
                let (long, next) = (self.offsets[index], self.offsets[index + 1]);
                let short = if is_within(next) { 0 } else { self.short_offsets[index] };
                self.offsets[index] = if is_within(long) { long } else { short };
            }
        }
        for (mark, &offset) in self.marks[..count].iter_mut().zip(&self.offsets) {
            *mark = is_within(offset).into();
        }
        self.marks[count..count + VECTOR_BYTES].fill(0);
        count
    }
}

#[inline(always)]
pub(super) fn parse(
    kernel: impl Kernel,
    text: Text,
    found: &mut Found,
    main: &mut Slots,
    mut short: Option<&mut Slots>,
) {
    let mut batch =
        Batch { located: [[[0; _]; 2]; 4], offsets: [0; _], short_offsets: [0; _], marks: [0; _] };
    found.with_repeats(
        text,
        #[inline(always)]
        |found, repeats| {
            let (mut start, mut position) = (found.anchor, found.anchor);
            loop {
                let short = short.as_deref_mut();
                let count = kernel.apart(
                    #[inline(always)]
                    || batch.fill(text, start, main, short),
                );
                if count == 0 {
                    return;
                }
                while position - start < count {
                    position = step(kernel, text, found, repeats, &batch, (start, count), position);
                }
                // The last positions of a match are worth inserting, for the bytes that follow it.
                start = (start + count).max(position - 2);
                let run = position - found.anchor;
                if run > BATCH {
                    start += run >> SKIP_BITS;
                    position = start;
                }
            }
        },
    );
}

/// Takes the first match within a stride of `position`, and returns where to go on.
#[inline(always)]
fn step(
    kernel: impl Kernel,
    text: Text,
    found: &mut Found,
    repeats: &mut [usize; 2],
    batch: &Batch,
    (start, count): (usize, usize),
    position: usize,
) -> usize {
    let index = (position - start) % BATCH;
    let marks = chunk(&batch.marks, index).unwrap_or(&[0; _]);
    let to_mark = kernel.common_prefix(marks, &[0; _]);
    let (mut to_repeat, mut is_second) = (VECTOR_BYTES, false);
    if let (Some(here), Some(before)) =
        (chunk(text.bytes, position), chunk(text.bytes, position.wrapping_sub(repeats[0])))
    {
        let equal = kernel.equal(here, before);
        let pairs = equal & equal >> 1;
        to_repeat = (pairs & pairs >> 2).trailing_zeros() as usize;
        is_second = starts_with(
            text.bytes,
            position.wrapping_sub(repeats[1]),
            word(here, 0).unwrap_or_default(),
        );
    }
    let marked = (to_mark, batch.offsets[index + to_mark] as usize);
    let other = select_unpredictable(is_second, (0, repeats[1]), marked);
    let is_repeat = to_repeat < select_unpredictable(is_second, 0, VECTOR_BYTES.min(to_mark + 2));
    let (skipped, offset) = select_unpredictable(is_repeat, (to_repeat, repeats[0]), other);
    if skipped >= VECTOR_BYTES {
        cold_path();
        return (position + STRIDE).min(start + count);
    }
    let at = position + skipped;
    let end = at + text.length(kernel, at, offset);
    if end < at + MIN_BYTES {
        cold_path();
        return at + 1;
    }
    found.push(text.extend_back(at, offset, found.anchor), end, offset);
    *repeats = [offset, select_unpredictable(offset == repeats[0], repeats[1], repeats[0])];
    end
}

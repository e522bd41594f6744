//! The last two passes, where only the last column is wanted and not the array.
//!
//! In `induce`, a pass has work to do at about half the rows, and which half is anyone's guess.
//! With no array to keep, a bucket can instead hold a queue for each pass. A suffix still takes its
//! row in the column, but goes into the queue of the pass that will place the suffix before it.
//! Each pass then meets only its own work, and has nothing to branch on.
//!
//! ```text
//! first pass    | LMS suffixes | L after L ->       <- L after S |
//! second pass   | S after S ->                         L after S |
//! ```
//!
//! "L after S" is filled downwards in rising order, so it reads upwards in falling order, as the
//! second pass needs. An LMS suffix has no work left by then, and goes into no queue.

use super::induce::{CACHED_BYTES, L_TYPE, S_TYPE, locate_lms, pair};
use bitio::cpu::{cold_path, prefetch};
use core::ops::Range;

/// The suffixes whose rows are wanted: those that start at `first` plus a multiple of `stride`,
/// which is a power of two.
#[derive(Clone, Copy)]
pub(crate) struct Samples {
    pub(crate) first: u32,
    pub(crate) stride: u32,
}

impl Samples {
    #[inline(always)]
    fn has(self, start: u32) -> bool {
        start & (self.stride - 1) == self.first
    }

    /// Keeps `row` among `rows`, if the suffix at `start` is a sample.
    #[inline(always)]
    pub(super) fn note(self, start: u32, row: u32, rows: &mut [u32]) {
        if self.has(start) {
            cold_path();
            rows[(start / self.stride) as usize] = row;
        }
    }
}

/// Fills `last` and the `rows` of `samples`, given the reduced text's suffix array in the first
/// `count` of `queues`. `bounds` are those of the buckets.
pub(super) fn induce(
    text: &[u8],
    queues: &mut [u32],
    count: usize,
    bounds: &[u32; 257],
    last: &mut [u8],
    (samples, rows): (Samples, &mut [u32]),
) {
    let Some(end) = text.len().checked_sub(1) else { return };
    let mut lms_counts = [0u32; 256];
    locate_lms(text, queues, count, |first| lms_counts[usize::from(first)] += 1);
    let cursors = Cursors { rows: [0; _], queues: [[0; 2]; _] };
    let batch = Batch { starts: [0; _], pairs: [[0; 2]; _] };
    let mut pass = Pass { text, queues, last, samples, rows, cursors, batch };
    let mut from = count;
    for byte in (0..256).rev() {
        let (start, size) = (bounds[byte], lms_counts[byte]);
        from -= size as usize;
        pass.queues.copy_within(from..from + size as usize, start as usize);
        pass.cursors.rows[byte] = start;
        pass.cursors.queues[byte] = [start + size, bounds[byte + 1].wrapping_sub(1)];
    }

    pass.place_one::<L_TYPE>(end as u32);
    for byte in 0..256 {
        let lms = bounds[byte] as usize..(bounds[byte] + lms_counts[byte]) as usize;
        pass.drain::<L_TYPE>(byte, lms.end);
        pass.work::<L_TYPE>(lms);
    }
    for byte in 0..256 {
        pass.cursors.rows[byte] = bounds[byte + 1].wrapping_sub(1);
        pass.cursors.queues[byte][UP] = bounds[byte];
    }
    for byte in (0..256).rev() {
        pass.drain::<S_TYPE>(byte, bounds[byte] as usize);
        pass.work::<S_TYPE>(
            pass.cursors.queues[byte][DOWN].wrapping_add(1) as usize..bounds[byte + 1] as usize,
        );
    }
}

/// A bucket's queues, by the way that they grow.
const UP: usize = 0;
const DOWN: usize = 1;
/// Fewer suffixes do not repay the loops of a batch. A long run of one byte yields one at a time.
const MIN_BATCH: usize = 8;
const MAX_BATCH: usize = 256;

/// Each bucket's next row, and its next place in each queue.
struct Cursors {
    rows: [u32; 256],
    queues: [[u32; 2]; 256],
}

/// Suffixes to place, each with the byte before it and its first.
struct Batch {
    starts: [u32; MAX_BATCH],
    pairs: [[u8; 2]; MAX_BATCH],
}

struct Pass<'a> {
    text: &'a [u8],
    queues: &'a mut [u32],
    last: &'a mut [u8],
    samples: Samples,
    rows: &'a mut [u32],
    cursors: Cursors,
    batch: Batch,
}

impl Pass<'_> {
    /// Works through the upward queue of `byte`, which may grow meanwhile.
    #[inline(always)]
    fn drain<const TYPE: bool>(&mut self, byte: usize, mut from: usize) {
        while let end = self.cursors.queues[byte][UP] as usize
            && from < end
        {
            self.work::<TYPE>(from..end);
            from = end;
        }
    }

    /// Places the suffix before each of these, in batches whose cache misses overlap.
    #[inline(always)]
    fn work<const TYPE: bool>(&mut self, places: Range<usize>) {
        if places.len() < MIN_BATCH {
            return self.work_singly::<TYPE>(places);
        }
        for from in places.clone().step_by(MAX_BATCH) {
            let batch = from..places.end.min(from + MAX_BATCH);
            if gather(self.text, &self.queues[batch.clone()], self.samples, &mut self.batch) {
                let Self { text, queues, last, cursors, batch: Batch { starts, pairs }, .. } = self;
                let starts = &starts[..batch.len()];
                if text.len() > CACHED_BYTES {
                    place_all::<TYPE>(starts, pairs, cursors, queues, last, |queues, index| {
                        let later =
                            queues.get(batch.end + index).map_or(0, |&after| after as usize);
                        prefetch(text, later.wrapping_sub(1));
                    });
                } else {
                    place_all::<TYPE>(starts, pairs, cursors, queues, last, |_, _| {});
                }
            } else {
                self.work_singly::<TYPE>(batch);
            }
        }
    }

    #[inline(always)]
    fn work_singly<const TYPE: bool>(&mut self, places: Range<usize>) {
        for index in places {
            if let Some(start) = self.queues[index].checked_sub(1) {
                self.place_one::<TYPE>(start);
            }
        }
    }

    #[inline(always)]
    fn place_one<const TYPE: bool>(&mut self, start: u32) {
        let bytes = pair(self.text, start as usize).into();
        let row = place::<TYPE>(start, bytes, &mut self.cursors, self.queues, self.last);
        self.samples.note(start, row, self.rows);
    }
}

/// Fills `batch` with the suffixes before those of `afters`, unless one needs more than placing: it
/// is a sample, or at the text's start.
#[inline(never)]
fn gather(text: &[u8], afters: &[u32], samples: Samples, batch: &mut Batch) -> bool {
    let mut is_plain = true;
    for (start, &after) in batch.starts.iter_mut().zip(afters) {
        *start = after.wrapping_sub(1);
        is_plain &= (start.cast_signed() > 0) & !samples.has(*start);
    }
    if is_plain {
        for (pair, &start) in batch.pairs.iter_mut().zip(&batch.starts[..afters.len()]) {
            let before = start.wrapping_sub(1) as usize;
            pair.copy_from_slice(&text[before..before + 2]);
        }
    }
    is_plain
}

/// Places a batch, and calls `look_ahead` with the queues and each suffix's index.
#[inline(never)]
fn place_all<const TYPE: bool>(
    starts: &[u32],
    pairs: &[[u8; 2]; MAX_BATCH],
    cursors: &mut Cursors,
    queues: &mut [u32],
    last: &mut [u8],
    look_ahead: impl Fn(&[u32], usize),
) {
    for (index, (&start, &bytes)) in starts.iter().zip(pairs).enumerate() {
        look_ahead(queues, index);
        place::<TYPE>(start, bytes, cursors, queues, last);
    }
}

/// Gives a suffix its row, which it returns, and its place in a queue.
#[inline(always)]
fn place<const TYPE: bool>(
    start: u32,
    [before, first]: [u8; 2],
    cursors: &mut Cursors,
    queues: &mut [u32],
    last: &mut [u8],
) -> u32 {
    let byte = usize::from(first);
    let row = cursors.rows[byte];
    last[row as usize] = before;
    let (queue, row_step, queue_step) = match TYPE {
        L_TYPE => (usize::from(before < first), 1, if before < first { -1 } else { 1 }),
        S_TYPE => (UP, -1, i32::from(before <= first)),
    };
    let place = cursors.queues[byte][queue];
    queues[place as usize] = start;
    cursors.rows[byte] = row.wrapping_add_signed(row_step);
    cursors.queues[byte][queue] = place.wrapping_add_signed(queue_step);
    row
}

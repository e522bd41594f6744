//! The two passes that put all suffixes in order, given the LMS suffixes.
//!
//! Each pass reads the array in order, and for a suffix that it meets places the one that starts
//! a symbol earlier. An entry is a suffix's start, marked if that earlier suffix is S-type. An
//! empty row holds 0, as does the whole text's: neither has anything before it.
//!
//! Row by row, a pass would guess wrong at every few rows whether there is work, and each time stop
//! its cache misses from overlapping. So it takes a span of rows in three loops: list those with
//! work, read their symbols, place their suffixes. A suffix that lands inside the span was not
//! listed, so the span ends there, and the next one is kept short.

use super::buckets::{Buckets, Cursors};
use super::{Symbol, lms};
use bitio::cpu::prefetch;
use core::{hint::select_unpredictable, ops::Range};

/// The type of suffix that a pass places.
pub(super) const L_TYPE: bool = true;
pub(super) const S_TYPE: bool = false;

const S_BEFORE: u32 = 1 << 31;
const _: () = assert!(super::MAX_TEXT_BYTES < S_BEFORE as usize);
/// How many rows ahead of its work a loop prefetches: enough to cover a miss to memory.
pub(super) const AHEAD: usize = 128;
/// How many sorted LMS suffixes move to their buckets at a time.
const BATCH: usize = 128;
/// The most rows in a span.
const SPAN: usize = 256;
/// Where spans would be shorter, as in a run of one symbol, rows are taken one by one for a while.
const MIN_SPAN: usize = 8;
/// A larger text is far past a second-level cache, and is prefetched a span ahead.
pub(super) const CACHED_BYTES: usize = 2 << 20;

/// What the passes leave in the array.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keep {
    /// Every suffix.
    All,
    /// Only the LMS suffixes; every other row is empty.
    Lms,
}

/// Turns the reduced text's suffix array, in the first `count` rows, into the sorted LMS suffixes.
/// `visit` is told the first symbol of each.
#[inline(always)]
pub(super) fn locate_lms<S: Symbol>(
    text: &[S],
    order: &mut [u32],
    count: usize,
    mut visit: impl FnMut(S),
) {
    let (sorted, rest) = order.split_at_mut(count);
    let mut index = count;
    lms::for_each(text, |start| {
        index -= 1;
        rest[index] = start as u32;
        visit(text[start]);
    });
    for row in 0..count {
        prefetch(rest, sorted.get(row + AHEAD).map_or(0, |&index| index as usize));
        sorted[row] = rest[sorted[row] as usize];
    }
}

/// Fills `order` with the suffix array, given that of the reduced text in its first `count` rows.
pub(super) fn expand<S: Symbol>(
    text: &[S],
    order: &mut [u32],
    count: usize,
    buckets: &mut Buckets<'_, S>,
) {
    locate_lms(text, order, count, |_| {});
    order[count..].fill(0);

    let mut ends = buckets.ends();
    for from in (0..count).step_by(BATCH).rev() {
        let rows = from..count.min(from + BATCH);
        // The LMS suffixes are in order, so a batch often lies in one bucket and needs no more
        // reads.
        let firsts = [from, rows.end - 1].map(|row| text[order[row] as usize]);
        if firsts[0] == firsts[1] {
            let to = ends.take_last_rows(firsts[0], rows.len());
            order.copy_within(rows.clone(), to);
            order[from..rows.end.min(to)].fill(0);
            continue;
        }
        order[rows.clone()].iter().rev().for_each(|&start| prefetch(text, start as usize));
        for row in rows.rev() {
            let start = core::mem::take(&mut order[row]);
            order[ends.take_last(text[start as usize])] = start;
        }
    }
    induce(text, order, buckets, Keep::All);
}

/// Runs both passes over an array that holds only the LMS suffixes, at the ends of their buckets.
#[inline(always)]
pub(super) fn induce<S: Symbol>(
    text: &[S],
    order: &mut [u32],
    buckets: &mut Buckets<'_, S>,
    keep: Keep,
) {
    let Some(last) = text.len().checked_sub(1) else { return };
    let (mut cursors, (before, first)) = (buckets.starts(), pair(text, last));
    order[cursors.take_first(first)] = entry(last, before < first);
    Pass::<S, L_TYPE> { text, order, cursors, keep }.run();
    Pass::<S, S_TYPE> { text, order, cursors: buckets.ends(), keep }.run();
}

/// The symbol before `start` and the one there. The last symbol comes before the first.
#[inline(always)]
pub(super) fn pair<S: Symbol>(text: &[S], start: usize) -> (S, S) {
    match text.get(start.wrapping_sub(1)..start + 1) {
        Some(&[before, first]) => (before, first),
        _ => {
            bitio::cpu::cold_path();
            (text[text.len() - 1], text[0])
        }
    }
}

#[inline(always)]
fn entry(start: usize, s_before: bool) -> u32 {
    start as u32 | (u32::from(s_before & (start > 0)) * S_BEFORE)
}

/// A suffix to place, and the row whose entry asks for that.
#[derive(Clone, Copy)]
struct Job<S> {
    source: u32,
    start: u32,
    before: S,
    first: S,
}

impl<S: Symbol> Job<S> {
    #[inline(always)]
    fn at(text: &[S], order: &[u32], source: u32) -> Self {
        let start = (order[source as usize] & !S_BEFORE) - 1;
        let (before, first) = pair(text, start as usize);
        Self { source, start, before, first }
    }
}

/// One pass, with the rows numbered by the *step* at which it meets them.
///
/// The first places the L-type suffixes. Each is larger than the suffix after it, so that one has
/// been met by the time it is due, and those with one first symbol are met in their own order. The
/// second is its mirror, for the S-type ones.
struct Pass<'a, S, const TYPE: bool> {
    text: &'a [S],
    order: &'a mut [u32],
    cursors: Cursors<'a>,
    keep: Keep,
}

impl<S: Symbol, const TYPE: bool> Pass<'_, S, TYPE> {
    /// The row of a step, and the step of a row.
    #[inline(always)]
    fn mirror(&self, index: usize) -> usize {
        if TYPE == L_TYPE { index } else { (self.order.len() - 1).wrapping_sub(index) }
    }

    #[inline(always)]
    fn has_work(entry: u32) -> bool {
        if TYPE == L_TYPE { entry.cast_signed() > 0 } else { entry >= S_BEFORE }
    }

    #[inline(always)]
    fn run(mut self) {
        let (rows, is_large) = (self.order.len(), size_of_val(self.text) > CACHED_BYTES);
        let any = self.text[0];
        let mut jobs = [Job { source: 0, start: 0, before: any, first: any }; SPAN];
        let (mut from, mut size) = (0, SPAN);
        while from < rows {
            if size < MIN_SPAN {
                let end = rows.min(from + SPAN);
                (from..end).for_each(|step| self.work_alone(step));
                (from, size) = (end, MIN_SPAN);
                continue;
            }
            let mut end = rows.min(from + size);
            let count = self.list(from..end, &mut jobs);
            let mut ahead = from + SPAN;
            for &job in &jobs[..count] {
                if self.mirror(job.source as usize) >= end {
                    break;
                }
                if is_large {
                    // About every other row has a job, so this covers most of the next span.
                    self.prefetch(ahead);
                    self.prefetch(ahead + 1);
                    ahead += 2;
                }
                end = end.min(self.place(job));
            }
            if is_large {
                (ahead..end + SPAN).for_each(|step| self.prefetch(step));
            }
            (from, size) = (end, SPAN.min(2 * (end - from)));
        }
    }

    /// Lists the work of at most a span of `steps`, and returns how much there is.
    #[inline(always)]
    fn list(&self, steps: Range<usize>, jobs: &mut [Job<S>; SPAN]) -> usize {
        let mut count = 0;
        let note = |(row, &entry): (usize, &u32)| {
            jobs[count % SPAN].source = row as u32;
            count += usize::from(Self::has_work(entry));
        };
        if TYPE == L_TYPE {
            steps.clone().zip(&self.order[steps]).for_each(note);
        } else {
            let rows = self.order.len() - steps.end..self.order.len() - steps.start;
            rows.clone().zip(&self.order[rows]).rev().for_each(note);
        }
        for job in &mut jobs[..count] {
            *job = Job::at(self.text, self.order, job.source);
            self.cursors.prefetch(job.first);
        }
        count
    }

    #[inline(always)]
    fn prefetch(&self, step: usize) {
        if let Some(&entry) = self.order.get(self.mirror(step)) {
            let after = select_unpredictable(Self::has_work(entry), entry & !S_BEFORE, 1);
            prefetch(self.text, after as usize - 1);
        }
    }

    #[inline(always)]
    fn work_alone(&mut self, step: usize) {
        let row = self.mirror(step);
        if Self::has_work(self.order[row]) {
            self.place(Job::at(self.text, self.order, row as u32));
        }
    }

    /// Returns the step at which the pass will meet the suffix.
    #[inline(always)]
    fn place(&mut self, Job { source, start, before, first }: Job<S>) -> usize {
        match (self.keep, TYPE) {
            (Keep::Lms, _) => self.order[source as usize] = 0,
            (Keep::All, S_TYPE) => self.order[source as usize] = start + 1,
            (Keep::All, L_TYPE) => {}
        }
        let (row, s_before) = match TYPE {
            L_TYPE => (self.cursors.take_first(first), before < first),
            S_TYPE => (self.cursors.take_last(first), before <= first),
        };
        self.order[row] = entry(start as usize, s_before);
        self.mirror(row)
    }
}

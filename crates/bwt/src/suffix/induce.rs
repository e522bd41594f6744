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

const S_BEFORE: u32 = 1 << 31;
const _: () = assert!(super::MAX_TEXT_BYTES < S_BEFORE as usize);
/// How many rows ahead of its work a loop prefetches: enough to cover a miss to memory.
pub(super) const AHEAD: usize = 128;
/// How many sorted LMS suffixes move to their buckets at a time.
const BATCH: usize = 128;
/// The most rows in a span.
const SPAN: usize = 256;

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
    if !text.is_empty() {
        induce_l(text, order, buckets.starts(), keep);
        induce_s(text, order, buckets.ends(), keep);
    }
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

/// Lists the work in `rows` of `order`, which are at most a span. `has_work` judges an entry.
#[inline(always)]
fn list<'a, S: Symbol>(
    jobs: &'a mut [Job<S>; SPAN],
    (text, order, cursors): (&[S], &[u32], &Cursors<'_>),
    rows: impl Iterator<Item = (usize, u32)>,
    has_work: impl Fn(u32) -> bool,
) -> &'a [Job<S>] {
    let mut count = 0;
    for (row, entry) in rows {
        jobs[count % SPAN].source = row as u32;
        count += usize::from(has_work(entry));
    }
    for job in &mut jobs[..count] {
        job.start = (order[job.source as usize] & !S_BEFORE) - 1;
        (job.before, job.first) = pair(text, job.start as usize);
        cursors.prefetch(job.first);
    }
    &jobs[..count]
}

/// Places the L-type suffixes. Each is larger than the suffix after it, so that one has been met
/// by the time it is due, and those with one first symbol are met in their own order.
#[inline(always)]
fn induce_l<S: Symbol>(text: &[S], order: &mut [u32], mut starts: Cursors<'_>, keep: Keep) {
    let (before, first) = pair(text, text.len() - 1);
    order[starts.take_first(first)] = entry(text.len() - 1, before < first);
    let mut jobs = [Job { source: 0, start: 0, before, first }; _];
    let (mut from, mut size) = (0, SPAN);
    while from < order.len() {
        let mut end = order.len().min(from + size);
        let rows = (from..end).zip(order[from..end].iter().copied());
        let jobs = list(&mut jobs, (text, order, &starts), rows, |entry| entry.cast_signed() > 0);
        for &Job { source, start, before, first } in jobs {
            if source as usize >= end {
                break;
            }
            if keep == Keep::Lms {
                order[source as usize] = 0;
            }
            let row = starts.take_first(first);
            order[row] = entry(start as usize, before < first);
            end = end.min(row);
        }
        (from, size) = (end, SPAN.min(2 * (end - from)));
    }
}

/// The mirror of [`induce_l`].
#[inline(always)]
fn induce_s<S: Symbol>(text: &[S], order: &mut [u32], mut ends: Cursors<'_>, keep: Keep) {
    let mut jobs = [Job { source: 0, start: 0, before: text[0], first: text[0] }; _];
    let (mut end, mut size) = (order.len(), SPAN);
    while end > 0 {
        let mut from = end.saturating_sub(size);
        let rows = (from..end).zip(order[from..end].iter().copied()).rev();
        let jobs = list(&mut jobs, (text, order, &ends), rows, |entry| entry >= S_BEFORE);
        for &Job { source, start, before, first } in jobs {
            if (source as usize) < from {
                break;
            }
            order[source as usize] = if keep == Keep::All { start + 1 } else { 0 };
            let row = ends.take_last(first);
            order[row] = entry(start as usize, before <= first);
            from = from.max(row + 1);
        }
        (end, size) = (from, SPAN.min(2 * (end - from)));
    }
}

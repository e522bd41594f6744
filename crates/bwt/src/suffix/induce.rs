//! The two passes that put all suffixes in order, given the LMS suffixes.
//!
//! Each pass reads the array in order, and for a suffix that it meets places the one that starts
//! a symbol earlier. An entry is a suffix's start, marked if that earlier suffix is S-type. An
//! empty row holds 0, as does the whole text's: neither has anything before it.

use super::buckets::{Buckets, Cursors};
use super::{Symbol, lms};
use bitio::cpu::prefetch;

const S_BEFORE: u32 = 1 << 31;
const _: () = assert!(super::MAX_TEXT_BYTES < S_BEFORE as usize);
/// How many rows ahead of its work a loop prefetches: enough to cover a miss to memory.
pub(super) const AHEAD: usize = 128;
/// How many sorted LMS suffixes move to their buckets at a time.
const BATCH: usize = 128;

/// What the passes leave in the array.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keep {
    /// Every suffix.
    All,
    /// Only the LMS suffixes; every other row is empty.
    Lms,
}

/// Fills `order` with the suffix array, given that of the reduced text in its first `count` rows.
/// `placed` is told each row, and the symbol before its suffix.
pub(super) fn expand<S: Symbol>(
    text: &[S],
    order: &mut [u32],
    count: usize,
    buckets: &mut Buckets<'_, S>,
    placed: impl FnMut(usize, S),
) {
    let (sorted, rest) = order.split_at_mut(count);
    let mut index = count;
    lms::for_each(text, |start| {
        index -= 1;
        rest[index] = start as u32;
    });
    for row in 0..count {
        prefetch(rest, sorted.get(row + AHEAD).map_or(0, |&index| index as usize));
        sorted[row] = rest[sorted[row] as usize];
    }
    rest.fill(0);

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
    induce(text, order, buckets, Keep::All, placed);
}

/// Runs both passes over an array that holds only the LMS suffixes, at the ends of their buckets.
#[inline(always)]
pub(super) fn induce<S: Symbol>(
    text: &[S],
    order: &mut [u32],
    buckets: &mut Buckets<'_, S>,
    keep: Keep,
    mut placed: impl FnMut(usize, S),
) {
    if !text.is_empty() {
        induce_l(text, order, buckets.starts(), keep, &mut placed);
        induce_s(text, order, buckets.ends(), keep, &mut placed);
    }
}

/// The symbol before `start` and the one there. The last symbol comes before the first.
#[inline(always)]
fn pair<S: Symbol>(text: &[S], start: usize) -> (S, S) {
    match text.get(start.wrapping_sub(1)..start + 1) {
        Some(&[before, first]) => (before, first),
        _ => {
            bitio::cpu::cold_path();
            (text[text.len() - 1], text[0])
        }
    }
}

/// Prefetches for two rows that a pass will reach: the text of the farther, and with that in the
/// cache, the cursor of the nearer. `busy` gives a row's suffix if it has work to do, or else 0.
#[inline(always)]
fn look_ahead<S: Symbol>(
    text: &[S],
    order: &[u32],
    cursors: &Cursors<'_>,
    [far, near]: [usize; 2],
    busy: impl Fn(u32) -> u32,
) {
    let place = |row: usize| order.get(row).map(|&entry| busy(entry).saturating_sub(1) as usize);
    if let Some(start) = place(far) {
        prefetch(text, start);
    }
    if size_of::<S>() > 1
        && cursors.are_many()
        && let Some(start) = place(near)
    {
        cursors.prefetch(text[start]);
    }
}

#[inline(always)]
fn entry(start: usize, s_before: bool) -> u32 {
    start as u32 | (u32::from(s_before & (start > 0)) * S_BEFORE)
}

/// Places the L-type suffixes. Each is larger than the suffix after it, so that one has been met
/// by the time it is due, and those with one first symbol are met in their own order.
#[inline(always)]
fn induce_l<S: Symbol>(
    text: &[S],
    order: &mut [u32],
    mut starts: Cursors<'_>,
    keep: Keep,
    placed: &mut impl FnMut(usize, S),
) {
    let mut place = |order: &mut [u32], starts: &mut Cursors<'_>, start: usize| {
        let (before, first) = pair(text, start);
        let row = starts.take_first(first);
        order[row] = entry(start, before < first);
        placed(row, before);
    };
    place(order, &mut starts, text.len() - 1);
    let busy = |entry: u32| entry.cast_signed().max(0).cast_unsigned();
    for row in 0..order.len() {
        look_ahead(text, order, &starts, [row + AHEAD, row + AHEAD / 3], busy);
        if let after @ 1.. = busy(order[row]) {
            if keep == Keep::Lms {
                order[row] = 0;
            }
            place(order, &mut starts, after as usize - 1);
        }
    }
}

/// The mirror of [`induce_l`].
#[inline(always)]
fn induce_s<S: Symbol>(
    text: &[S],
    order: &mut [u32],
    mut ends: Cursors<'_>,
    keep: Keep,
    placed: &mut impl FnMut(usize, S),
) {
    let busy = |entry: u32| entry.saturating_sub(S_BEFORE);
    for row in (0..order.len()).rev() {
        look_ahead(text, order, &ends, [AHEAD, AHEAD / 3].map(|by| row.wrapping_sub(by)), busy);
        if let after @ 1.. = busy(order[row]) {
            order[row] = if keep == Keep::All { after } else { 0 };
            let start = after as usize - 1;
            let (before, first) = pair(text, start);
            let row = ends.take_last(first);
            order[row] = entry(start, before <= first);
            placed(row, before);
        }
    }
}

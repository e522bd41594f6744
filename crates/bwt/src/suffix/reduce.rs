//! Turns a text into a shorter one, with a name for each LMS substring.

use super::induce::{AHEAD, Keep, induce};
use super::{Symbol, buckets::Buckets, lms};
use bitio::cpu::prefetch;
use core::ops::Range;

/// A reduced text, which lies at the end of the array.
#[derive(Clone, Copy)]
pub(super) struct Reduced {
    pub(super) length: usize,
    /// Its symbols are `0..names`, in the order of the substrings that they stand for.
    pub(super) names: usize,
}

/// Writes the reduced text at the end of `order`.
pub(super) fn reduce<S: Symbol>(
    text: &[S],
    order: &mut [u32],
    buckets: &mut Buckets<'_, S>,
) -> Reduced {
    // Inducing from LMS suffixes in any order sorts them by their substrings.
    order.fill(0);
    let (mut ends, mut length) = (buckets.ends(), 0);
    lms::for_each(text, |start| {
        order[ends.take_last(text[start])] = start as u32;
        length += 1;
    });
    if length == 0 {
        return Reduced { length, names: 0 };
    }
    induce(text, order, buckets, Keep::Lms);
    let mut kept = 0;
    for row in 0..order.len() {
        let start = order[row];
        order[kept] = start;
        kept += usize::from(start != 0);
    }

    // LMS positions are at least two apart, so each has a slot of its own at half its start.
    let (sorted, slots) = order.split_at_mut(length);
    let slot_count = text.len() / 2;
    slots[..slot_count].fill(0);
    let names = name(text, sorted, slots);
    let mut free = slots.len();
    for index in (0..slot_count).rev() {
        let slot = slots[index];
        slots[free - 1] = slot.wrapping_sub(1);
        free -= usize::from(slot != 0);
    }
    Reduced { length, names }
}

/// Puts in each LMS position's slot its name, from 1, and returns the number of names.
fn name<S: Symbol>(text: &[S], sorted: &[u32], slots: &mut [u32]) -> usize {
    // First each slot holds its substring's length. The last substring, which runs off the text and
    // so equals no other, has 0.
    let mut next = None;
    lms::for_each(text, |start| {
        slots[start / 2] = next.map_or(0, |next| (next + 1 - start) as u32);
        next = Some(start);
    });

    let (mut names, mut previous) = (0, 0..0);
    for (row, &start) in sorted.iter().enumerate() {
        if let Some(&later) = sorted.get(row + AHEAD / 2) {
            prefetch(slots, later as usize / 2);
            prefetch(text, later as usize);
        }
        let slot = &mut slots[start as usize / 2];
        let substring = start as usize..(start + *slot) as usize;
        names += u32::from(substring.is_empty() | differ(text, &substring, &previous));
        (*slot, previous) = (names, substring);
    }
    names as usize
}

/// Nearly all substrings fit a window, which is compared whole, with no branch on what it holds.
#[inline(always)]
fn differ<S: Symbol>(text: &[S], a: &Range<usize>, b: &Range<usize>) -> bool {
    const WINDOW: usize = 8;
    let size = a.end - a.start;
    match (text[a.start..].first_chunk::<WINDOW>(), text[b.start..].first_chunk::<WINDOW>()) {
        (Some(these), Some(those)) if size <= WINDOW => {
            let differs = |at: usize| (these[at] != those[at]) & ((at as i32) < size as i32);
            (0..WINDOW).fold(false, |any, at| any | differs(at)) | (size != b.end - b.start)
        }
        _ => text[a.clone()] != text[b.clone()],
    }
}

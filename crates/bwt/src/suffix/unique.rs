//! Shortens a reduced text by the names that occur only once.
//!
//! The suffix that starts with such a name has a bucket to itself, so its row is known. Any other
//! suffix is told from the rest by the first such name in it. So of several in a row only the first
//! is needed. Each level has more of them than the one above, and most texts soon have little else.

use super::{buckets::Word, reduce::Reduced};

/// Marks a name that occurs once.
const UNIQUE: u32 = 1 << 31;
const _: () = assert!(super::MAX_TEXT_BYTES < UNIQUE as usize);

/// Writes a shorter text at the end of `front`, if that pays and there is room. `text` then holds,
/// for each name, the first row of its bucket. `new_names` has a word for each name.
pub(super) fn shorten(
    text: &mut [u32],
    front: &mut [u32],
    new_names: &mut [Word],
) -> Option<Reduced> {
    let (counts, room) = front.split_at_mut(text.len());
    let counts = &mut counts[..new_names.len()];
    counts.fill(0);
    text.iter().for_each(|&name| counts[name as usize] += 1);
    let (mut length, mut keeper) = (0, Keeper::default());
    for &name in &*text {
        let is_kept = keeper.keeps(counts[name as usize] == 1);
        new_names[name as usize] = u32::from(is_kept).to_ne_bytes();
        length += usize::from(is_kept);
    }
    // Shortening takes several passes too, so it must save a fifth.
    if length >= room.len() || length >= text.len() - text.len() / 5 {
        return None;
    }

    let (mut row, mut names) = (0, 0);
    for (count, new_name) in counts.iter_mut().zip(&mut *new_names) {
        (*count, row) = (row | (u32::from(*count == 1) * UNIQUE), row + *count);
        (*new_name, names) = (u32::to_ne_bytes(names), names + u32::from_ne_bytes(*new_name));
    }
    // Every name is written, and the next overwrites it unless it is kept. So there is a spare
    // word.
    let first = room.len() - length - 1;
    let (shorter, mut keeper, mut next) = (&mut room[first..], Keeper::default(), 0);
    for name in text {
        shorter[next] = u32::from_ne_bytes(new_names[*name as usize]);
        *name = counts[*name as usize];
        next += usize::from(keeper.keeps(*name >= UNIQUE));
    }
    shorter.copy_within(..length, 1);
    Some(Reduced { length, names: names as usize })
}

/// Turns the shorter text's suffix array, in the first `length` of `front`, into that of `text`.
pub(super) fn restore(text: &[u32], front: &mut [u32], length: usize) {
    let (order, room) = front.split_at_mut(text.len());
    let (mut keeper, mut next) = (Keeper::default(), 0);
    for (start, &row) in (0..).zip(text) {
        room[next] = start;
        next += usize::from(keeper.keeps(row >= UNIQUE));
    }
    order[..length].iter_mut().for_each(|index| *index = room[*index as usize]);
    room[..length].copy_from_slice(&order[..length]);

    // This is right for the unique names, and the loop after it rewrites all other rows.
    (0..).zip(text).for_each(|(start, &row)| order[(row & !UNIQUE) as usize] = start);
    let mut free_row = 0;
    for &start in &room[..length] {
        let row = (text[start as usize] & !UNIQUE).max(free_row);
        (order[row as usize], free_row) = (start, row + 1);
    }
}

/// Decides for each name in turn.
#[derive(Default)]
struct Keeper {
    follows_repeated: bool,
}

impl Keeper {
    #[inline(always)]
    fn keeps(&mut self, is_unique: bool) -> bool {
        core::mem::replace(&mut self.follows_repeated, !is_unique) | !is_unique
    }
}

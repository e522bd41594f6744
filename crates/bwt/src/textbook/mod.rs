//! The transform, its inverse and move-to-front as the lectures give them, with every step.
//!
//! This code is for reading and for short texts: sorting rotations by comparison takes quadratic
//! time or worse on repetitive input.
//!
//! ```
//! use bwt::textbook;
//!
//! let sorted = textbook::transform(b"ABRACADABRA!");
//! assert_eq!((&sorted.last[..], sorted.row), (&b"ARD!RCAAAABB"[..], 3));
//! assert_eq!(textbook::inverse(&sorted.last, sorted.row)?, b"ABRACADABRA!");
//! # Ok::<(), bwt::Error>(())
//! ```

pub mod bzip2;

use crate::{Error, Transformed, mtf::words::Kind};
use alloc::vec::Vec;
use bitio::memory;

/// The bytes of `text` from `start` to the end, and then those before `start`.
pub fn rotation(text: &[u8], start: usize) -> impl Iterator<Item = u8> + '_ {
    text.iter().chain(text).skip(start).take(text.len()).copied()
}

/// Where each rotation of `text` starts, in sorted order. Of equal rotations, the one that starts
/// first comes first.
///
/// # Panics
/// If there is no memory, which [`try_sorted_rotations`] makes an error.
pub fn sorted_rotations(text: &[u8]) -> Vec<usize> {
    memory::or_panic(try_sorted_rotations(text))
}

/// As [`sorted_rotations`], but a lack of memory is a `Limit` error.
pub fn try_sorted_rotations(text: &[u8]) -> Result<Vec<usize>, Error> {
    let mut starts = collect(0..text.len())?;
    starts.sort_unstable_by(|&a, &b| rotation(text, a).cmp(rotation(text, b)).then(a.cmp(&b)));
    Ok(starts)
}

/// The last column of the sorted rotations, and the row that holds `text` itself.
///
/// # Panics
/// If there is no memory, which [`try_transform`] makes an error.
pub fn transform(text: &[u8]) -> Transformed {
    memory::or_panic(try_transform(text))
}

/// As [`transform`], but a lack of memory is a `Limit` error.
pub fn try_transform(text: &[u8]) -> Result<Transformed, Error> {
    let starts = try_sorted_rotations(text)?;
    Ok(Transformed {
        last: collect(starts.iter().map(|&start| text[(start + text.len() - 1) % text.len()]))?,
        row: starts.iter().position(|&start| start == 0).unwrap_or(0),
    })
}

/// For each row, the row whose rotation starts one byte later.
///
/// Sorting the last column gives the first, and equal bytes keep their order in both. So row `i`
/// starts with `last[next[i]]`.
///
/// # Panics
/// If there is no memory, which [`try_next_rows`] makes an error.
#[doc(alias = "psi")]
pub fn next_rows(last: &[u8]) -> Vec<usize> {
    memory::or_panic(try_next_rows(last))
}

/// As [`next_rows`], but a lack of memory is a `Limit` error.
pub fn try_next_rows(last: &[u8]) -> Result<Vec<usize>, Error> {
    let mut next = collect(0..last.len())?;
    next.sort_unstable_by_key(|&row| (last[row], row));
    Ok(next)
}

/// The text in row `row` of the sorted rotations whose last column is `last`.
///
/// # Errors
/// `Corrupt`, if there is no such row. `Limit`, if there is no memory.
pub fn inverse(last: &[u8], mut row: usize) -> Result<Vec<u8>, Error> {
    crate::transform::check_row(row, last.len())?;
    let next = try_next_rows(last)?;
    let mut text = memory::zeroed(last.len())?;
    for byte in &mut text {
        row = next[row];
        *byte = last[row];
    }
    Ok(text)
}

/// One step of move-to-front.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Move {
    /// The byte that was looked up.
    pub byte: u8,
    /// Where it was in the list, from 0.
    pub rank: u8,
    /// The list once it has moved to the front.
    pub list: Vec<u8>,
}

/// The steps that code `text`, with a list that starts as `alphabet`.
///
/// ```
/// let steps = bwt::textbook::move_to_front(b"ABCDEF", b"CAAABCCCACCF")?;
/// let ranks: Vec<u8> = steps.iter().map(|step| step.rank).collect();
/// assert_eq!(ranks, [2, 1, 0, 0, 2, 2, 0, 0, 2, 1, 0, 5]);
/// # Ok::<(), bwt::Error>(())
/// ```
///
/// # Errors
/// `Unencodable`, if a byte is not among the first 256 of `alphabet`. `Limit`, if there is no
/// memory.
pub fn move_to_front(alphabet: &[u8], text: &[u8]) -> Result<Vec<Move>, Error> {
    let mut list = collect(alphabet.iter().copied())?;
    let mut steps = Vec::new();
    memory::reserve_exact(&mut steps, text.len())?;
    for (offset, &byte) in (0..).zip(text) {
        let Some((rank, _)) = (0..=u8::MAX).zip(&list).find(|&(_, &entry)| entry == byte) else {
            return Err(Error::unencodable("this byte is not in the alphabet").at(offset));
        };
        list[..=usize::from(rank)].rotate_right(1);
        steps.push(Move { byte, rank, list: collect(list.iter().copied())? });
    }
    Ok(steps)
}

/// One step of move-to-front over words.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WordMove<'a> {
    /// A word or a separator. They take turns, starting with a word, so one may be empty.
    pub token: &'a [u8],
    /// Where it was in the list of its kind, from 0. `None` if it is new.
    pub rank: Option<usize>,
}

/// The steps that code `text` as [`mtf::words`](crate::mtf::words) does.
///
/// ```
/// let steps = bwt::textbook::move_words_to_front(b"the car on the left hit the car I left")?;
/// let ranks: Vec<_> = steps.iter().step_by(2).map(|step| step.rank).collect();
/// assert_eq!(ranks, [None, None, None, Some(2), None, None, Some(2), Some(4), None, Some(4)]);
/// # Ok::<(), bwt::Error>(())
/// ```
///
/// # Errors
/// `Limit`, if there is no memory.
pub fn move_words_to_front(mut text: &[u8]) -> Result<Vec<WordMove<'_>>, Error> {
    let (mut lists, mut steps) = ([Vec::new(), Vec::new()], Vec::new());
    while !text.is_empty() {
        let (kind, list) = (Kind::IN_TURN[steps.len() % 2], &mut lists[steps.len() % 2]);
        let token = kind.split_off(&mut text);
        let rank = list.iter().position(|&entry| entry == token);
        list.retain(|&entry| entry != token);
        memory::reserve(list, 1)?;
        list.insert(0, token);
        memory::reserve(&mut steps, 1)?;
        steps.push(WordMove { token, rank });
    }
    Ok(steps)
}

/// As `Iterator::collect`, but a lack of memory is an error.
fn collect<T>(items: impl IntoIterator<Item = T>) -> Result<Vec<T>, Error> {
    let (items, mut all) = (items.into_iter(), Vec::new());
    memory::reserve_exact(&mut all, items.size_hint().0)?;
    for item in items {
        memory::reserve(&mut all, 1)?;
        all.push(item);
    }
    Ok(all)
}

//! Suffix sorting in linear time, by induced sorting (SA-IS: Nong, Zhang and Chan, 2009).
//!
//! A suffix is *S-type* if it is smaller than the one that follows it in the text, and *L-type* if
//! it is larger; the last is L-type. An S-type suffix that follows an L-type one is an *LMS suffix*
//! (leftmost S). Once those are in order, two passes put every other suffix in place.
//!
//! 1. `reduce` names each *LMS substring*, which runs from one LMS position to the next. The names
//!    are a text at most half as long, whose suffixes sort as the LMS suffixes do. For bytes,
//!    `lexicon` is a short cut.
//! 2. That text is sorted the same way, inside the same array, once `unique` has shortened it.
//! 3. `expand` induces the whole order from the LMS suffixes, or `column` only the last column.

mod buckets;
mod column;
mod induce;
mod lexicon;
mod lms;
mod reduce;
mod short;
mod unique;

use crate::Error;
use alloc::{format, vec::Vec};
use bitio::memory;
use buckets::Buckets;
pub(crate) use column::Samples;
use reduce::Reduced;

/// The longest text that can be sorted or transformed: 2 GiB, less a byte.
pub const MAX_TEXT_BYTES: usize = i32::MAX as usize;

/// Where each suffix of `text` starts, in sorted order. A suffix sorts before those it is a prefix
/// of.
///
/// It takes linear time on any text, and at most 2 bytes for each of `text` beside the result.
///
/// ```
/// assert_eq!(bwt::suffix_array(b"banana")?, [5, 3, 1, 0, 4, 2]);
/// # Ok::<(), bwt::Error>(())
/// ```
///
/// # Errors
/// `Limit`, if `text` is longer than [`MAX_TEXT_BYTES`], or if there is no memory.
pub fn suffix_array(text: &[u8]) -> Result<Vec<u32>, Error> {
    check_size(text)?;
    let mut order = memory::zeroed(text.len())?;
    let (count, mut store) = sort_lms(text, &mut order, &mut Vec::new())?;
    induce::expand(text, &mut order, count, &mut Buckets::counted(text, 256, &mut store));
    Ok(order)
}

pub(crate) fn check_size(text: &[u8]) -> Result<(), Error> {
    match text.len() {
        0..=MAX_TEXT_BYTES => Ok(()),
        size => Err(Error::limit(format!("a text of {size} bytes is over {MAX_TEXT_BYTES}"))),
    }
}

/// Sorts texts, and keeps its memory between them.
#[derive(Clone, Default)]
pub(crate) struct Sorter {
    order: Vec<u32>,
    /// The buckets of the reduced texts, and then the last column.
    scratch: Vec<u8>,
}

impl Sorter {
    /// For each suffix of `text` in sorted order, the byte before it; and which bytes there are.
    /// The whole text is given its own last byte. `rows` gets those of the `samples`.
    pub(crate) fn sort(
        &mut self,
        text: &[u8],
        samples: Samples,
        rows: &mut [u32],
    ) -> Result<(&[u8], [bool; 256]), Error> {
        if text.len() <= short::MAX_BYTES {
            let (last, mut used) = (memory::scratch(&mut self.scratch, text.len())?, [false; 256]);
            short::sort(text, |row, start| {
                last[row] = induce::pair(text, start).0;
                used[usize::from(last[row])] = true;
                samples.note(start as u32, row as u32, rows);
            });
            return Ok((last, used));
        }
        let order = memory::scratch(&mut self.order, text.len())?;
        let (count, store) = sort_lms(text, order, &mut self.scratch)?;
        let last = memory::scratch(&mut self.scratch, text.len())?;
        let bounds = core::array::from_fn(|byte| u32::from_ne_bytes(store[256 + byte]));
        column::induce(text, order, count, &bounds, last, (samples, rows));
        Ok((last, core::array::from_fn(|byte| bounds[byte] < bounds[byte + 1])))
    }
}

/// A letter of the text: a byte, or a name in a reduced text.
trait Symbol: Copy + Ord + Into<u32> {
    #[inline]
    fn index(self) -> usize {
        self.into() as usize
    }
}

impl Symbol for u8 {}
impl Symbol for u32 {}

/// The cursors and the bounds of a text of bytes.
type ByteStore = [buckets::Word; 2 * 256 + 1];

/// Sorts the reduced text into the start of `order`. Returns its length, and the buckets of `text`.
fn sort_lms(
    text: &[u8],
    order: &mut [u32],
    scratch: &mut Vec<u8>,
) -> Result<(usize, ByteStore), Error> {
    let mut store = [[0; 4]; _];
    let mut buckets = Buckets::new(text, 256, &mut store);
    let reduced = lexicon::reduce(text, order);
    let reduced = reduced.unwrap_or_else(|| reduce::reduce(text, order, &mut buckets));
    sort_reduced(order, reduced, scratch)?;
    Ok((reduced.length, store))
}

/// Sorts the reduced text at the end of `array` into its start.
fn sort_reduced(array: &mut [u32], reduced: Reduced, scratch: &mut Vec<u8>) -> Result<(), Error> {
    let Reduced { length, names } = reduced;
    let (front, text) = array.split_at_mut(array.len() - length);
    // With fewer names than this, too few can be unique.
    if (length / 4 + 1..length).contains(&names)
        && let new_names = memory::scratch(scratch, 4 * names)?.as_chunks_mut().0
        && let Some(shorter) = unique::shorten(text, front, new_names)
    {
        sort_whole(front, shorter, scratch)?;
        unique::restore(text, front, shorter.length);
        return Ok(());
    }
    sort_whole(array, reduced, scratch)
}

/// As [`sort_reduced`], without shortening it first.
fn sort_whole(array: &mut [u32], reduced: Reduced, scratch: &mut Vec<u8>) -> Result<(), Error> {
    let (Reduced { length, names }, spare_bytes) = (reduced, array.len());
    let (front, text) = array.split_at_mut(array.len() - length);
    let (text, order) = (&*text, &mut front[..length]);
    if names == length {
        for (start, &name) in (0..).zip(text) {
            order[name as usize] = start;
        }
        return Ok(());
    }
    // Every level uses the same scratch, so the buckets are counted again after the deeper ones.
    let words = buckets::store_words(names, spare_bytes.max(scratch.len()));
    let store = memory::scratch(scratch, 4 * words)?.as_chunks_mut().0;
    let deeper = reduce::reduce(text, order, &mut Buckets::new(text, names, store));
    sort_reduced(order, deeper, scratch)?;
    let store = memory::scratch(scratch, 4 * words)?.as_chunks_mut().0;
    induce::expand(text, order, deeper.length, &mut Buckets::new(text, names, store));
    Ok(())
}

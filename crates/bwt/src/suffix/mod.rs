//! Suffix sorting in linear time, by induced sorting (SA-IS: Nong, Zhang and Chan, 2009).
//!
//! A suffix is *S-type* if it is smaller than the one that follows it in the text, and *L-type* if
//! it is larger; the last is L-type. An S-type suffix that follows an L-type one is an *LMS suffix*
//! (leftmost S). Once those are in order, two passes put every other suffix in place.
//!
//! 1. `reduce` names each *LMS substring*, which runs from one LMS position to the next. The names
//!    are a text at most half as long, whose suffixes sort as the LMS suffixes do. For bytes,
//!    `lexicon` is a short cut.
//! 2. That text is sorted the same way, inside the same array.
//! 3. `expand` induces the whole order from the LMS suffixes.

mod buckets;
mod induce;
mod lexicon;
mod lms;
mod reduce;

use crate::Error;
use alloc::{format, vec::Vec};
use bitio::memory;
use buckets::Buckets;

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
    let sorted = sort_lms(text, &mut order, &mut Vec::new())?;
    sorted.expand(text, &mut order, |_, _| {});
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
    /// The suffix array of `text`, and for each suffix the byte before it. The whole text is
    /// given its own last byte.
    pub(crate) fn sort(&mut self, text: &[u8]) -> Result<(&[u32], &[u8], [bool; 256]), Error> {
        let order = memory::scratch(&mut self.order, text.len())?;
        let sorted = sort_lms(text, order, &mut self.scratch)?;
        let last = memory::scratch(&mut self.scratch, text.len())?;
        let used =
            core::array::from_fn(|byte| sorted.store[256 + byte] != sorted.store[257 + byte]);
        sorted.expand(text, order, |row, before| last[row] = before);
        Ok((order, last, used))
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

/// A text of bytes whose reduced text is sorted, at the start of its array.
struct SortedLms {
    count: usize,
    store: [buckets::Word; 2 * 256 + 1],
}

impl SortedLms {
    fn expand(mut self, text: &[u8], order: &mut [u32], placed: impl FnMut(usize, u8)) {
        let mut buckets = Buckets::counted(text, 256, &mut self.store);
        induce::expand(text, order, self.count, &mut buckets, placed);
    }
}

fn sort_lms(text: &[u8], order: &mut [u32], scratch: &mut Vec<u8>) -> Result<SortedLms, Error> {
    let mut store = [[0; 4]; _];
    let mut buckets = Buckets::new(text, 256, &mut store);
    let reduced = lexicon::reduce(text, order);
    let reduced = reduced.unwrap_or_else(|| reduce::reduce(text, order, &mut buckets));
    sort_reduced(order, reduced, scratch)?;
    Ok(SortedLms { count: reduced.length, store })
}

/// Sorts the reduced text at the end of `array` into its start.
fn sort_reduced(
    array: &mut [u32],
    reduced: reduce::Reduced,
    scratch: &mut Vec<u8>,
) -> Result<(), Error> {
    let reduce::Reduced { length, names } = reduced;
    let (front, text) = array.split_at_mut(array.len() - length);
    let (text, spare_bytes) = (&*text, front.len() + length);
    let order = &mut front[..length];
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
    induce::expand(text, order, deeper.length, &mut Buckets::new(text, names, store), |_, _| {});
    Ok(())
}

//! The transform of a whole text, and its inverse.

use crate::Error;
use crate::chains::{Inverter, Rows};
use crate::suffix::{Samples, Sorter, check_size};
use alloc::{format, vec::Vec};
use bitio::memory;

/// A text after the Burrows-Wheeler transform.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transformed {
    /// The last byte of each rotation of the text, with the rotations in sorted order.
    #[doc(alias = "L")]
    pub last: Vec<u8>,
    /// The first row that holds the text itself, from 0. It is 0 for an empty text.
    #[doc(alias("primary index", "origPtr"))]
    pub row: usize,
}

/// The Burrows-Wheeler transform of `text`, in linear time.
///
/// It equals [`textbook::transform`](crate::textbook::transform): the rows are rotations, and no
/// end marker is added.
///
/// ```
/// let sorted = bwt::transform(b"banana")?;
/// assert_eq!((&sorted.last[..], sorted.row), (&b"nnbaaa"[..], 3));
/// assert_eq!(bwt::inverse(&sorted.last, sorted.row)?, b"banana");
/// # Ok::<(), bwt::Error>(())
/// ```
///
/// # Errors
/// `Limit`, if `text` is longer than [`MAX_TEXT_BYTES`](crate::MAX_TEXT_BYTES), or if there is no
/// memory.
pub fn transform(text: &[u8]) -> Result<Transformed, Error> {
    check_size(text)?;
    let (mut sorter, mut copy) = (Sorter::default(), joined(&[text])?);
    let (last, row, _) = sort_rotations(&mut sorter, &mut copy)?;
    copy.copy_from_slice(last);
    Ok(Transformed { last: copy, row })
}

/// The last column of `text`, its own first row, and which bytes it has. It is left rotated.
pub(crate) fn sort_rotations<'a>(
    sorter: &'a mut Sorter,
    text: &mut [u8],
) -> Result<(&'a [u8], usize, [bool; 256]), Error> {
    // The suffixes of the least rotation sort as the rotations do.
    let (least, period) = least_rotation(text);
    text.rotate_left(least);
    // Of the suffixes that stand for the text itself, the shortest comes first.
    let first = (text.len() - if least == 0 { period } else { least }) as u32;
    let mut row = [0];
    let (last, used) = sorter.sort(text, Samples { first, stride: 1 << 31 }, &mut row)?;
    Ok((last, row[0] as usize, used))
}

/// The text in row `row` of the sorted rotations whose last column is `last`, in linear time.
///
/// A column that is no text's transform gives some text all the same.
///
/// # Errors
/// `Corrupt`, if there is no such row. `Limit`, if `last` is longer than
/// [`MAX_TEXT_BYTES`](crate::MAX_TEXT_BYTES), or if there is no memory.
pub fn inverse(last: &[u8], row: usize) -> Result<Vec<u8>, Error> {
    check_size(last)?;
    check_row(row, last.len())?;
    let mut text = joined(&[last])?;
    Inverter::default().invert(&mut text, Rows::Rotations, &[row as u32], last.len())?;
    Ok(text)
}

/// As `concat`, but a lack of memory is an error.
pub(crate) fn joined(parts: &[&[u8]]) -> Result<Vec<u8>, Error> {
    let mut whole = Vec::new();
    memory::reserve_exact(&mut whole, parts.iter().map(|part| part.len()).sum())?;
    parts.iter().for_each(|part| whole.extend_from_slice(part));
    Ok(whole)
}

/// The first place where the least rotation starts, and the least shift that leaves `text` as it
/// is.
fn least_rotation(text: &[u8]) -> (usize, usize) {
    let size = text.len();
    let at = |index: usize| text[if index < size { index } else { index - size }];
    // Every start before `rival` but `best` has lost to another.
    let (mut best, mut rival) = (0, 1);
    while rival < size {
        // Nearly every rival loses within its first eight bytes.
        if let Some(&key) = text[best..].first_chunk() {
            let key = u64::from_be_bytes(key);
            let loses = |bytes: &&[u8]| {
                bytes.first_chunk().is_some_and(|&bytes| u64::from_be_bytes(bytes) > key)
            };
            rival += text[rival..].windows(8).take_while(loses).count();
        }
        let Some(equal) = (0..size).find(|&step| at(best + step) != at(rival + step)) else {
            return (best, rival - best);
        };
        if at(best + equal) < at(rival + equal) {
            rival += equal + 1;
        } else {
            best = rival.max(best + equal + 1);
            rival = best + 1;
        }
    }
    (best, size)
}

pub(crate) fn check_row(row: usize, rows: usize) -> Result<(), Error> {
    if row >= rows.max(1) {
        return Err(Error::corrupt(format!("there is no row {row} among {rows} rotations")));
    }
    Ok(())
}

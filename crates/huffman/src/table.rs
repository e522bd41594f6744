//! A code made beforehand, which many blocks share.

use crate::Error;
use crate::lengths::{Code, MAX_BITS, MAX_HEADER_BYTES, read_header, write_header};
use crate::streams::{SingleTable, Words};
use crate::vector::Shape;
// Where there are no atomics, a clone is a copy.
#[cfg(not(target_has_atomic = "ptr"))]
use alloc::boxed::Box as Shared;
#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc as Shared;
use alloc::vec::Vec;
use bitio::{Histogram, prefix};
use core::fmt;

/// A code made beforehand, for blocks that are too small to pay for their own.
///
/// A block that uses it holds no code lengths, and costs no counting and no table building. Every
/// byte value has a word, so any input can be encoded. A table is cheap to clone, and threads can
/// share it.
///
/// The packed bytes do not say which table made them, or that one did. Decoding with another gives
/// an error or wrong bytes.
///
/// ```
/// use huffman::{Coder, Decoder, Encoder, Table, bitio::Histogram};
/// let table = Table::new(&Histogram::of(&b"id=17;state=open;id=4;state=done;".repeat(100)));
/// let record = b"id=471;state=open;";
/// let packed = Encoder::new().with_table(&table).code_to_vec(record)?;
/// assert!(packed.len() < record.len());
///
/// let table = Table::from_bytes(&table.to_bytes())?;
/// assert_eq!(Decoder::new().with_table(&table).code_to_vec(&packed)?, record);
/// # Ok::<(), huffman::Error>(())
/// ```
#[derive(Clone)]
pub struct Table(pub(crate) Shared<Prepared>);

/// A code in each form that a coder needs.
#[derive(Clone)]
pub(crate) struct Prepared {
    pub(crate) code: Code,
    pub(crate) words: Words,
    pub(crate) single: SingleTable,
    pub(crate) shape: Shape,
}

impl Table {
    /// The best code, with words of up to 11 bits, for bytes like those counted. A value that was
    /// not counted gets a word too, as if it were the rarest.
    pub fn new(histogram: &Histogram) -> Self {
        // Scaled to 32 bits, up or down, so that a weight of 1 is next to nothing.
        let spare_bits =
            histogram.counts().iter().fold(1, |all, count| all | count).leading_zeros();
        let counts = histogram.counts().map(|count| ((count << spare_bits >> 32) as u32).max(1));
        let (mut lengths, mut code) = ([0; 256], Code::empty());
        prefix::lengths(&counts, MAX_BITS as u32, &mut lengths);
        (0..=u8::MAX).zip(lengths).for_each(|(value, length)| code.push(value, length));
        Self::prepare(code)
    }

    /// The table in at most 229 bytes, for [`from_bytes`](Self::from_bytes).
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = [0; MAX_HEADER_BYTES];
        let size_bytes = write_header(&self.0.code.lengths, &mut Code::empty(), &mut bytes);
        bytes[..size_bytes.expect("any code fits")].to_vec()
    }

    /// The table that [`to_bytes`](Self::to_bytes) gave exactly these bytes for.
    ///
    /// # Errors
    /// `Corrupt`, if they are cut, are followed by others, or do not give every byte value a word.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let mut code = Code::empty();
        let size_bytes = read_header(bytes, &mut code)?;
        if size_bytes < bytes.len() {
            return Err(Error::corrupt("bytes follow the table").at(size_bytes as u64));
        }
        if code.lengths.contains(&0) {
            return Err(Error::corrupt("the table lacks a word for some byte value"));
        }
        Ok(Self::prepare(code))
    }

    /// Not inlined, so that its stack is not added to that of finding the lengths.
    #[inline(never)]
    fn prepare(code: Code) -> Self {
        let (words, single, shape) = (Words::of(&code), SingleTable::of(&code), Shape::of(&code));
        Self(Shared::new(Prepared { code, words, single, shape }))
    }
}

impl PartialEq for Table {
    fn eq(&self, other: &Self) -> bool {
        self.0.code.lengths == other.0.code.lengths
    }
}

impl Eq for Table {}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Table").finish_non_exhaustive()
    }
}

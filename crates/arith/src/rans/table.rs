//! Frequencies made beforehand, which many blocks share.

use super::Frequencies;
use super::portable::{self, Slots, Steps};
use crate::Error;
// Where there are no atomics, a clone is a copy.
#[cfg(not(target_has_atomic = "ptr"))]
use alloc::boxed::Box as Shared;
#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc as Shared;
use alloc::{boxed::Box, vec, vec::Vec};
use bitio::Histogram;
use core::fmt;

/// Frequencies made beforehand, for blocks that are too small to pay for their own.
///
/// A block that uses it holds no table, and costs no counting and no table building. Every byte
/// value has a share, so any input can be encoded. A table is cheap to clone, and threads can share
/// it.
///
/// The packed bytes do not say which table made them, or that one did. Decoding with another nearly
/// always gives an error, but may give wrong bytes.
///
/// ```
/// use arith::rans::{Decoder, Encoder, Table};
/// use arith::{Coder, bitio::Histogram};
///
/// let table = Table::new(&Histogram::of(&b"id=17;state=open;id=4;state=done;".repeat(100)));
/// let record = b"id=471;state=open;id=7;state=done;";
/// let packed = Encoder::new().with_table(&table).code_to_vec(record)?;
/// assert!(packed.len() < record.len());
///
/// let table = Table::from_bytes(&table.to_bytes())?;
/// assert_eq!(Decoder::new().with_table(&table).code_to_vec(&packed)?, record);
/// # Ok::<(), arith::Error>(())
/// ```
#[derive(Clone)]
pub struct Table(pub(super) Shared<Prepared>);

/// The frequencies in each form that a coder needs.
#[derive(Clone)]
pub(super) struct Prepared {
    pub(super) frequencies: Frequencies,
    pub(super) steps: Steps,
    pub(super) slots: Box<Slots>,
}

impl Table {
    /// The table for bytes like those counted. A value that was not counted gets the least share,
    /// one part in 4,096.
    pub fn new(histogram: &Histogram) -> Self {
        Self::prepare(Frequencies::of_all(histogram))
    }

    /// The table in under 1 KiB, for [`from_bytes`](Self::from_bytes).
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = vec![0; 1024];
        let size_bytes =
            self.0.frequencies.write(&mut bytes).expect("an entry takes under 32 bits");
        bytes.truncate(size_bytes);
        bytes
    }

    /// The table that [`to_bytes`](Self::to_bytes) gave exactly these bytes for.
    ///
    /// # Errors
    /// `Corrupt`, if they are cut, are followed by others, or do not give every byte value a share.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let mut frequencies = Frequencies::EMPTY;
        let size_bytes = frequencies.read(bytes)?;
        if size_bytes < bytes.len() {
            return Err(Error::corrupt("bytes follow the table").at(size_bytes as u64));
        }
        if frequencies.entries().len() < 256 {
            return Err(Error::corrupt("the table lacks a share for some byte value"));
        }
        Ok(Self::prepare(frequencies))
    }

    fn prepare(frequencies: Frequencies) -> Self {
        let (steps, mut slots) = (portable::steps(&frequencies), Slots::blank());
        slots.fill(&frequencies);
        Self(Shared::new(Prepared { frequencies, steps, slots }))
    }
}

impl PartialEq for Table {
    fn eq(&self, other: &Self) -> bool {
        self.0.frequencies.entries() == other.0.frequencies.entries()
    }
}

impl Eq for Table {}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Table").finish_non_exhaustive()
    }
}

//! What an archive may ask for.

use crate::{Entry, Error};

/// The most entries that an archive may have.
pub const MAX_ENTRIES: usize = 1 << 24;
/// The longest name or link target, which is the most that ZIP can record.
pub const MAX_NAME_BYTES: usize = u16::MAX as usize;
/// The most parts that an extracted name may have.
pub const MAX_DEPTH: usize = 1024;
/// The most other data that may follow a ZIP archive, or stand before a 7z archive.
pub const MAX_OUTSIDE_BYTES: u64 = 16 << 20;
/// The memory that an archive may ask for, unless [`Limits`] says otherwise.
pub const DEFAULT_MAX_MEMORY_BYTES: u64 = 4 << 30;

/// Limits that hold for a whole archive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    pub(crate) max_output_bytes: u64,
    pub(crate) max_memory_bytes: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { max_output_bytes: u64::MAX, max_memory_bytes: DEFAULT_MAX_MEMORY_BYTES }
    }
}

impl Limits {
    /// The most that one call may extract or test. It is checked before anything is written: no
    /// entry can yield more than its stated size. There is no limit by default.
    pub fn with_max_output_bytes(self, max_output_bytes: u64) -> Self {
        Self { max_output_bytes, ..self }
    }

    /// The most for the list of entries and the decoders of all threads together. Each thread
    /// also has buffers of under 1 MiB.
    pub fn with_max_memory_bytes(self, max_memory_bytes: u64) -> Self {
        Self { max_memory_bytes, ..self }
    }
}

/// Counts the memory of the list of entries as it is read.
pub(crate) struct Budget {
    pub used_bytes: u64,
    pub max_bytes: u64,
}

impl Budget {
    pub(crate) fn take(&mut self, bytes: u64) -> Result<(), Error> {
        self.used_bytes = self.used_bytes.saturating_add(bytes);
        bitio::memory::check("the list of entries", self.used_bytes, self.max_bytes)
    }

    pub(crate) fn left_bytes(&self) -> u64 {
        self.max_bytes.saturating_sub(self.used_bytes)
    }

    /// Adds `item` to a list that the archive makes as long as it likes.
    pub(crate) fn push<T>(&mut self, items: &mut Vec<T>, item: T) -> Result<(), Error> {
        if items.len() == MAX_ENTRIES {
            return Err(too_many_entries());
        }
        self.take(size_of::<T>() as u64)?;
        bitio::memory::reserve(items, 1)?;
        items.push(item);
        Ok(())
    }

    pub(crate) fn push_entry(&mut self, all: &mut Vec<Entry>, entry: Entry) -> Result<(), Error> {
        self.take(entry.name.len() as u64)?;
        self.push(all, entry)
    }
}

pub(crate) fn too_many_entries() -> Error {
    Error::limit(format!("the archive has more than {MAX_ENTRIES} entries"))
}

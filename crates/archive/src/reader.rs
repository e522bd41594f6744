//! Reading the content of entries.

use crate::checked::{Check, Checked};
use crate::directory::Directory;
use crate::entry::Place;
use crate::source::{Raw, Source};
use std::fmt;
use std::io::{self, Read};

/// Opens entries, one at a time. It keeps its place in a solid block, so entries that are read in
/// the archive's order are decoded once.
pub struct Reader<'a> {
    source: &'a dyn Source,
    directory: &'a Directory,
    max_memory_bytes: u64,
    /// The block that is open, if any.
    block: Option<usize>,
    stream: Checked<Raw<'a>>,
}

fn nothing<'a>() -> Checked<Raw<'a>> {
    Checked::new(Box::new(io::empty()), 0, None)
}

impl<'a> Reader<'a> {
    pub(crate) fn new(
        source: &'a dyn Source,
        directory: &'a Directory,
        max_memory_bytes: u64,
    ) -> Self {
        Self { source, directory, max_memory_bytes, block: None, stream: nothing() }
    }

    /// The content of the entry at `index`.
    ///
    /// # Errors
    /// If it is encrypted, if its method is not read, or if its header or what comes before it in
    /// a solid block is damaged.
    ///
    /// # Panics
    /// If there is no such entry.
    pub fn open(&mut self, index: usize) -> io::Result<Content<'_, 'a>> {
        let entry = &self.directory.entries[index];
        let Some(Place { block, offset }) = entry.place else {
            return Ok(Content { stream: None, check: Check::new(0, None) });
        };
        if self.block != Some(block) || self.stream.position() > offset {
            // The old decoder's memory is freed first.
            (self.block, self.stream) = (None, nothing());
            self.stream = self.directory.decode(self.source, block, self.max_memory_bytes)?;
            self.block = Some(block);
        }
        let skipped_bytes = offset - self.stream.position();
        if skipped_bytes > 0 {
            io::copy(&mut self.stream.by_ref().take(skipped_bytes), &mut io::sink())?;
        }
        Ok(Content {
            stream: Some(&mut self.stream),
            check: Check::new(entry.raw_bytes, entry.crc),
        })
    }
}

/// The content of one entry. It never yields more than the stated size, and the read that would
/// complete it fails instead if the size or the CRC is wrong.
pub struct Content<'r, 'a> {
    stream: Option<&'r mut Checked<Raw<'a>>>,
    check: Check,
}

impl Read for Content<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.stream.as_mut().map_or(Ok(0), |stream| self.check.read(stream, buffer))
    }
}

impl fmt::Debug for Reader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").field("block", &self.block).finish_non_exhaustive()
    }
}

impl fmt::Debug for Content<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let left_bytes = self.check.left_bytes();
        f.debug_struct("Content").field("left_bytes", &left_bytes).finish_non_exhaustive()
    }
}

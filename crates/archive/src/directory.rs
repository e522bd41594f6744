//! Opening an archive of either format.

use crate::checked::Checked;
use crate::limits::Budget;
use crate::source::{Raw, Shared, Source};
use crate::{Entry, Error, Limits, Reader, seven, unsupported, zip};
use std::fmt;
use std::io::{self, Read, Seek};

/// A kind of archive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// ZIP, and so also JAR, EPUB, DOCX, APK, wheels and the like.
    Zip,
    /// 7z.
    SevenZip,
}

impl Format {
    /// The format whose first bytes `start` has. Six are enough. An archive with a program in
    /// front is not told this way, though it opens.
    pub fn detect(start: &[u8]) -> Option<Self> {
        let is_zip = [zip::LOCAL, zip::END, zip::DESCRIPTOR].iter().any(|it| start.starts_with(it));
        is_zip.then_some(Self::Zip).or(start.starts_with(&seven::MAGIC).then_some(Self::SevenZip))
    }

    /// `zip` or `7z`.
    pub fn suffix(self) -> &'static str {
        match self {
            Self::Zip => "zip",
            Self::SevenZip => "7z",
        }
    }
}

pub(crate) enum Blocks {
    Zip(Vec<zip::Block>),
    SevenZip(Vec<seven::Block>),
}

pub(crate) struct Directory {
    pub entries: Vec<Entry>,
    pub blocks: Blocks,
}

impl Directory {
    fn read(source: &dyn Source, budget: &mut Budget) -> io::Result<Self> {
        let start = source.peek(0, seven::MAGIC.len())?;
        let format = Format::detect(&start);
        if format == Some(Format::SevenZip) {
            return seven::read(source, 0, budget);
        }
        let end = zip::End::find(source, &start)?;
        // A ZIP file that is merely stored in a self-extracting 7z has more after it.
        if format.is_none()
            && end.as_ref().is_none_or(|end| end.is_followed)
            && let Some(offset) = seven::find(source)?
            && end.as_ref().is_none_or(|end| offset < end.base)
        {
            return seven::read(source, offset, budget);
        }
        match end {
            Some(end) => zip::read(source, &end, budget),
            None if start.starts_with(&zip::DESCRIPTOR) => Err(zip::split().into()),
            None if format.is_some() => {
                Err(Error::truncated("the ZIP archive has no central directory at its end").into())
            }
            None => Err(unsupported("this is not a ZIP or 7z archive").into()),
        }
    }

    pub(crate) fn decode<'a>(
        &self,
        source: &'a dyn Source,
        block: usize,
        max_memory_bytes: u64,
    ) -> io::Result<Checked<Raw<'a>>> {
        match &self.blocks {
            Blocks::Zip(all) => all[block].decode(source, &self.entries[block], max_memory_bytes),
            Blocks::SevenZip(all) => all[block].decode(source, max_memory_bytes),
        }
    }
}

/// A ZIP or 7z archive, open for reading. Threads may share one, each with its own [`Reader`].
pub struct Archive<R> {
    source: Shared<R>,
    pub(crate) directory: Directory,
    pub(crate) max_output_bytes: u64,
    /// What the list of entries leaves of the limit.
    pub(crate) decoder_memory_bytes: u64,
}

impl<R: Read + Seek> Archive<R> {
    /// Reads the list of entries. `reader` needs no buffer.
    ///
    /// # Errors
    /// If it is no archive, if it is split, or if the list is damaged or encrypted. A fault in one
    /// entry is an error only when that entry is read.
    pub fn new(reader: R) -> io::Result<Self> {
        Self::with_limits(reader, Limits::default())
    }

    /// As [`new`](Self::new), within `limits`.
    pub fn with_limits(reader: R, limits: Limits) -> io::Result<Self> {
        let source = Shared::new(reader)?;
        let mut budget = Budget { used_bytes: 0, max_bytes: limits.max_memory_bytes };
        let directory = Directory::read(&source, &mut budget)?;
        let max_output_bytes = limits.max_output_bytes;
        Ok(Self { source, directory, max_output_bytes, decoder_memory_bytes: budget.left_bytes() })
    }

    /// Which kind of archive it is.
    pub fn format(&self) -> Format {
        match self.directory.blocks {
            Blocks::Zip(_) => Format::Zip,
            Blocks::SevenZip(_) => Format::SevenZip,
        }
    }

    /// The size of the whole file.
    pub fn size_bytes(&self) -> u64 {
        self.source.size_bytes()
    }

    /// The entries, in the archive's order.
    pub fn entries(&self) -> &[Entry] {
        &self.directory.entries
    }

    /// A reader of the entries' content.
    pub fn reader(&self) -> Reader<'_> {
        self.reader_within(self.decoder_memory_bytes)
    }

    pub(crate) fn reader_within(&self, max_memory_bytes: u64) -> Reader<'_> {
        Reader::new(&self.source, &self.directory, max_memory_bytes)
    }

    /// What it was opened on.
    pub fn into_inner(self) -> R {
        self.source.into_inner()
    }
}

impl<R> fmt::Debug for Archive<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entries = self.directory.entries.len();
        f.debug_struct("Archive").field("entries", &entries).finish_non_exhaustive()
    }
}

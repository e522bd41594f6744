//! A file or standard input, open for reading.

use super::os::{self, FileId, Readiness};
use super::text;
use anyhow::{Context, Result, ensure};
use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// Whether `path` stands for standard input or output.
pub(super) fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// A file or standard input. It is not buffered.
pub(super) struct Source {
    file: File,
    path: PathBuf,
    name: String,
    /// As it was when opened, if it is an ordinary file.
    metadata: Option<Metadata>,
    /// Read from the file, and from `peeked_start` on not yet by the caller.
    peeked: Vec<u8>,
    peeked_start: usize,
    read_bytes: u64,
}

/// What shows that a file has been written to.
fn state(metadata: &Metadata) -> (u64, Option<SystemTime>) {
    (metadata.len(), metadata.modified().ok())
}

impl Source {
    /// Opens `path`, where `-` is standard input.
    pub(super) fn open(path: &Path) -> Result<Self> {
        let (name, file) = match is_standard(path) {
            true => ("standard input".to_owned(), os::unbuffered(io::stdin())),
            false => (text::path(path), File::open(path)),
        };
        let file = file.with_context(|| name.clone())?;
        let metadata = os::metadata(&file).with_context(|| name.clone())?;
        ensure!(!metadata.as_ref().is_some_and(Metadata::is_dir), "{name}: this is a folder");
        let (path, metadata) = (path.to_owned(), metadata.filter(Metadata::is_file));
        Ok(Self { file, path, name, metadata, peeked: Vec::new(), peeked_start: 0, read_bytes: 0 })
    }

    /// What to call it in a message. It is safe to print.
    pub(super) fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn is_standard(&self) -> bool {
        is_standard(&self.path)
    }

    pub(super) fn is_terminal(&self) -> bool {
        self.metadata.is_none() && self.file.is_terminal()
    }

    /// Its size, if it is an ordinary file.
    pub(super) fn size_bytes(&self) -> Option<u64> {
        self.metadata.as_ref().map(Metadata::len)
    }

    /// How much has been taken from it.
    pub(super) fn read_bytes(&self) -> u64 {
        self.read_bytes
    }

    /// Its path, mode and times, if it is an ordinary file that was given by name.
    pub(super) fn named_file(&self) -> Option<(&Path, &Metadata)> {
        Some((&*self.path, self.metadata.as_ref().filter(|_| !self.is_standard())?))
    }

    pub(super) fn id(&self) -> Option<FileId> {
        os::id_of_file(&self.file)
    }

    /// Whether it is an ordinary file that has been written to since it was opened.
    pub(super) fn has_changed(&self) -> bool {
        let is_other = |then| self.file.metadata().is_ok_and(|now| state(&now) != state(then));
        self.metadata.as_ref().is_some_and(is_other)
    }

    /// The next `max_bytes` or more, or all that are left. They will be read again.
    pub(super) fn peek(&mut self, max_bytes: usize) -> io::Result<&[u8]> {
        let mut peeked = std::mem::take(&mut self.peeked);
        peeked.drain(..std::mem::take(&mut self.peeked_start));
        let missing = max_bytes.saturating_sub(peeked.len());
        self.take(missing as u64).read_to_end(&mut peeked)?;
        self.peeked = peeked;
        Ok(&self.peeked)
    }

    /// What is needed to remove it later, if it was given by name.
    pub(super) fn original(&self) -> Option<Original> {
        let (path, metadata) = self.named_file()?;
        Some(Original { path: path.into(), id: self.id(), state: state(metadata) })
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.peeked_start == self.peeked.len() {
            let read = |mut file: &File| file.read(buffer);
            return os::transfer(&self.file, Readiness::Read, &mut self.read_bytes, read);
        }
        (&self.peeked[self.peeked_start..]).read(buffer).inspect(|count| self.peeked_start += count)
    }
}

/// A source as it was when it was opened.
pub(super) struct Original {
    path: PathBuf,
    id: Option<FileId>,
    state: (u64, Option<SystemTime>),
}

impl Original {
    pub(super) fn name(&self) -> String {
        text::path(&self.path)
    }

    pub(super) fn size_bytes(&self) -> u64 {
        self.state.0
    }

    /// Removes the file, unless it has changed.
    pub(super) fn remove(&self) -> Result<()> {
        let is_same = state(&fs::metadata(&self.path)?) == self.state
            && os::id_of_path(&self.path) == self.id;
        ensure!(is_same, "it changed while it was read, so it is kept");
        fs::remove_file(&self.path).context("cannot remove it")
    }
}

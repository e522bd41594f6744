//! Where output goes, and the rules that keep it from destroying anything.

use super::os::{self, FileId, Readiness};
use super::temporary::{Existing, Temporary};
use super::text;
use super::tool::{Trouble, Troubled};
use anyhow::{Context, Result, ensure};
use std::collections::HashSet;
use std::fs::{self, File, FileTimes, Metadata};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

#[derive(Debug)]
pub(super) enum Target {
    Stdout,
    /// Named by the user. A link there is followed.
    Named(PathBuf),
    /// Named after the source. A link there is replaced, since it may point anywhere.
    Derived(PathBuf),
}

/// The files that must not be written, even with `-f`: the run's inputs and earlier outputs.
#[derive(Debug, Default)]
pub(super) struct Protected(HashSet<FileId>);

impl Protected {
    pub(super) fn add(&mut self, id: Option<FileId>) {
        self.0.extend(id);
    }

    pub(super) fn add_path(&mut self, path: &Path) {
        self.add(os::id_of_path(path));
    }

    fn check(&self, id: Option<FileId>, metadata: &Metadata) -> Result<()> {
        // A terminal, a socket or /dev/null may well be both input and output.
        let holds_data = metadata.is_file() || os::is_disk(metadata);
        let protected = holds_data && id.is_some_and(|id| self.0.contains(&id));
        ensure!(!protected, "it is an input, or an earlier output, of this command");
        Ok(())
    }
}

/// An output. A file appears under its name only at [`finish`](Self::finish).
pub(super) struct Sink {
    file: File,
    name: String,
    /// `None` for standard output, a device or a pipe, which are written directly.
    temporary: Option<Temporary>,
    written_bytes: u64,
    reader_has_gone: bool,
}

impl Sink {
    pub(super) fn open(target: &Target, existing: Existing, protected: &Protected) -> Result<Self> {
        let (name, opened) = match target {
            Target::Stdout => ("standard output".to_owned(), open_stdout(protected)),
            Target::Named(path) | Target::Derived(path) => {
                (text::path(path), open_path(target, path, existing, protected))
            }
        };
        let (file, temporary) = opened.with_context(|| format!("cannot write {name}"))?;
        Ok(Self { file, name, temporary, written_bytes: 0, reader_has_gone: false })
    }

    pub(super) fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn is_terminal(&self) -> bool {
        self.temporary.is_none() && self.file.is_terminal()
    }

    /// Whether a write has met a closed pipe.
    #[cfg(feature = "learn")]
    pub(super) fn reader_has_gone(&self) -> bool {
        self.reader_has_gone
    }

    /// Whether it is a terminal, or a pipe to a program that may be writing on one.
    pub(super) fn may_reach_screen(&self) -> bool {
        self.is_terminal() || self.temporary.is_none() && os::is_pipe(&self.file)
    }

    /// The ordinary file that this will become, if any.
    pub(super) fn destination(&self) -> Option<&Path> {
        self.temporary.as_ref().map(Temporary::destination)
    }

    /// Gives a new file the mode and times of `source`. With no source, a replaced file keeps its
    /// mode.
    pub(super) fn copy_metadata(&self, source: Option<&Metadata>) -> io::Result<()> {
        self.copy_metadata_with(source, None)
    }

    /// The same, with another time of its last change if one is given.
    pub(super) fn copy_metadata_with(
        &self,
        source: Option<&Metadata>,
        modified: Option<SystemTime>,
    ) -> io::Result<()> {
        let Some(destination) = self.destination() else { return Ok(()) };
        let Some(source) = source else {
            let replaced = fs::symlink_metadata(destination).ok().filter(Metadata::is_file);
            return os::copy_access(&self.file, replaced.as_ref());
        };
        let times = FileTimes::new().set_modified(modified.map_or_else(|| source.modified(), Ok)?);
        let timed =
            self.file.set_times(source.accessed().map_or(times, |at| times.set_accessed(at)));
        os::copy_access(&self.file, Some(source)).and(timed)
    }

    /// Gives a new file its name.
    pub(super) fn finish(&self) -> io::Result<()> {
        let Some(temporary) = &self.temporary else { return Ok(()) };
        os::rename_keeping_mode(&self.file, || temporary.rename())
            .map_err(|error| self.named(error))
    }

    /// Of a new file.
    pub(super) fn id(&self) -> Option<FileId> {
        self.temporary.as_ref().and_then(|_| os::id_of_file(&self.file))
    }

    /// A new file that has been finished, and its name.
    pub(super) fn into_file(self) -> Option<(File, PathBuf)> {
        Some((self.file, self.temporary?.destination().into()))
    }

    fn named(&self, error: io::Error) -> io::Error {
        io::Error::new(error.kind(), format!("cannot write {}: {error}", self.name))
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let write = |mut file: &File| file.write(bytes);
        os::transfer(&self.file, Readiness::Write, &mut self.written_bytes, write).map_err(
            |error| {
                self.reader_has_gone |= error.kind() == io::ErrorKind::BrokenPipe;
                self.named(error)
            },
        )
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

type Opened = (File, Option<Temporary>);

fn open_stdout(protected: &Protected) -> Result<Opened> {
    let file = os::unbuffered(io::stdout())?;
    if let Some(metadata) = os::metadata(&file)? {
        protected.check(os::id_of_file(&file), &metadata)?;
    }
    Ok((file, None))
}

fn open_path(
    target: &Target,
    path: &Path,
    existing: Existing,
    protected: &Protected,
) -> Result<Opened> {
    let create = |path: PathBuf| {
        let (file, temporary) = Temporary::create(path, existing)?;
        Ok((file, Some(temporary)))
    };
    let may_replace = || {
        ensure!(
            existing == Existing::Replace,
            Troubled(Trouble::OutputExists, "it exists; -f overwrites it".into())
        );
        Ok(())
    };
    // Windows can open `NUL` and `CON`, and cannot describe them.
    #[cfg(windows)]
    if let Ok(file) = fs::OpenOptions::new().write(true).open(path)
        && os::metadata(&file)?.is_none()
    {
        return Ok((file, None));
    }
    let is_link = match fs::symlink_metadata(path) {
        Ok(metadata) => metadata.is_symlink(),
        Err(error) if error.kind() == io::ErrorKind::NotFound => return create(path.to_owned()),
        Err(error) => return Err(error.into()),
    };
    let found = fs::metadata(path).ok();
    if let Some(metadata) = &found {
        protected.check(os::id_of_path(path), metadata)?;
    }
    let Some(metadata) = found.filter(|_| !is_link || matches!(target, Target::Named(_))) else {
        may_replace()?;
        return create(path.to_owned());
    };

    ensure!(!metadata.is_dir(), "it is a folder");
    if is_link && is_stdout(path) {
        return open_stdout(protected);
    }
    if metadata.is_file() || os::is_disk(&metadata) {
        may_replace()?;
    }
    match metadata.is_file() {
        true => create(path.canonicalize()?),
        false => Ok((fs::OpenOptions::new().write(true).open(path)?, None)),
    }
}

/// True of `/dev/stdout`, whatever standard output has been redirected to.
fn is_stdout(path: &Path) -> bool {
    let id = os::unbuffered(io::stdout()).ok().and_then(|stdout| os::id_of_file(&stdout));
    id.is_some() && id == os::id_of_path(path)
}

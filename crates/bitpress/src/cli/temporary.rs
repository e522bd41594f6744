//! A private file that takes its real name when it is whole, and is otherwise removed.

use super::os;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use tempfile::TempPath;

/// The one temporary file that exists at a time, where a signal's clean-up can reach it.
static CURRENT: Mutex<Option<TempPath>> = Mutex::new(None);

fn current() -> MutexGuard<'static, Option<TempPath>> {
    CURRENT.lock().unwrap_or_else(PoisonError::into_inner)
}

/// While the result is held, no file can be made or renamed.
fn remove_current() -> MutexGuard<'static, Option<TempPath>> {
    let mut current = current();
    *current = None;
    current
}

/// What to do if the destination exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Existing {
    Keep,
    Replace,
}

/// Dropping it removes the file, as does a signal that ends the process.
pub(super) struct Temporary {
    destination: PathBuf,
    existing: Existing,
}

impl Temporary {
    /// Makes a file beside `destination` that only its owner can read.
    pub(super) fn create(destination: PathBuf, existing: Existing) -> io::Result<(File, Self)> {
        static WATCH: Once = Once::new();
        let mut watching = Ok(());
        WATCH.call_once(|| watching = os::on_interrupt(remove_current));
        watching?;

        let mut current = current();
        let open = |path: &Path| {
            let mut options = fs::OpenOptions::new();
            #[cfg(unix)]
            std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
            options.write(true).create_new(true).open(path)
        };
        // Unlike `tempfile_in`, this keeps the temporary name out of error messages.
        let made =
            tempfile::Builder::new().prefix(".bitpress-").make_in(folder(&destination), open);
        let (file, path) = made?.into_parts();
        *current = Some(path);
        Ok((file, Self { destination, existing }))
    }

    pub(super) fn destination(&self) -> &Path {
        &self.destination
    }

    /// Gives the file its real name, in one step.
    pub(super) fn rename(&self) -> io::Result<()> {
        let mut current = current();
        let path = current.take().ok_or(io::ErrorKind::NotFound)?;
        let path = match self.existing {
            Existing::Replace => return Ok(path.persist(&self.destination)?),
            Existing::Keep => match path.persist_noclobber(&self.destination) {
                Err(refusal) if refusal.error.kind() != io::ErrorKind::AlreadyExists => {
                    refusal.path
                }
                result => return Ok(result?),
            },
        };
        // exFAT and some shares have neither a rename that refuses to replace, nor hard links. The
        // name is taken first, so that only our own empty file can be replaced.
        File::create_new(&self.destination)?;
        path.persist(&self.destination).map_err(|refusal| {
            let _ = fs::remove_file(&self.destination);
            refusal.error
        })
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        drop(remove_current());
    }
}

/// The folder that holds `path`.
pub(super) fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

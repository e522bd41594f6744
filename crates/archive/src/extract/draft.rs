//! A file that takes its name when it is whole, and otherwise leaves no trace.
//!
//! On Linux it has no name until then, so not even a kill leaves it behind, and its folder is
//! changed once and not three times. Elsewhere, and on file systems that cannot do that, it has a
//! hidden name.

use super::Existing;
use super::folder::{Folder, exists};
use cap_primitives::fs as cap;
use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};
use std::{fs::File, io};

/// A hidden name in a folder, which is removed when this is dropped.
struct Hidden<'a> {
    folder: &'a Folder,
    name: Option<PathBuf>,
}

impl<'a> Hidden<'a> {
    /// `make` must fail if the name is taken.
    fn make<T>(
        folder: &'a Folder,
        make: impl FnOnce(&Path) -> io::Result<T>,
    ) -> io::Result<(T, Self)> {
        let name = PathBuf::from(format!(".bitpress-{:016x}", RandomState::new().hash_one(0)));
        Ok((make(&name)?, Self { folder, name: Some(name) }))
    }

    fn rename(mut self, name: &Path, existing: Existing) -> io::Result<()> {
        let handle = &self.folder.handle;
        let hidden = self.name.as_deref().expect("it has a name until it is renamed");
        if existing == Existing::Keep {
            match cap::hard_link(handle, hidden, handle, name) {
                // FAT has no hard links. The name is taken first, so that only our own empty file
                // can be replaced.
                Err(error) if error.kind() != io::ErrorKind::AlreadyExists => {
                    create_new(self.folder, name, 0o600).map(drop)?
                }
                result => return result,
            }
        }
        cap::rename(handle, hidden, handle, name)?;
        self.name = None;
        Ok(())
    }
}

impl Drop for Hidden<'_> {
    fn drop(&mut self) {
        if let Some(name) = &self.name {
            // An error is on its way already, or else the file has its real name too.
            let _ = cap::remove_file(&self.folder.handle, name);
        }
    }
}

#[cfg_attr(not(unix), allow(unused_variables))]
fn create_new(folder: &Folder, name: &Path, mode: u32) -> io::Result<File> {
    let mut options = cap::OpenOptions::new();
    #[cfg(unix)]
    cap::OpenOptionsExt::mode(&mut options, mode);
    cap::open(&folder.handle, name, options.write(true).create_new(true))
}

/// Runs `make` on `name`, or if that is to be replaced, on a hidden name that is then moved there.
#[cfg(unix)]
fn place(
    folder: &Folder,
    name: &Path,
    existing: Existing,
    make: impl Fn(&Path) -> io::Result<()>,
) -> io::Result<()> {
    match make(name) {
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => match existing {
            Existing::Keep => Err(exists()),
            Existing::Replace => Hidden::make(folder, make)?.1.rename(name, existing),
        },
        result => result,
    }
}

/// Makes a symbolic link.
#[cfg(unix)]
pub(super) fn link(
    folder: &Folder,
    name: &Path,
    target: &[u8],
    modified: Option<std::time::SystemTime>,
    existing: Existing,
) -> io::Result<()> {
    let target = Path::new(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(target));
    place(folder, name, existing, |name| cap::symlink_contents(target, &folder.handle, name))?;
    folder.set_modified(name, modified)
}

pub(super) struct Draft<'a> {
    pub file: File,
    /// With no name, if the file has none.
    hidden: Hidden<'a>,
}

impl<'a> Draft<'a> {
    pub(super) fn create(folder: &'a Folder, mode: u32) -> io::Result<Self> {
        #[cfg(target_os = "linux")]
        {
            use rustix::fs::{Mode, OFlags, openat};
            let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
            // Any trouble other than a lack of support will show again below.
            if folder.can_name_handles
                && let Ok(handle) = openat(&folder.handle, c".", flags, Mode::from_raw_mode(mode))
            {
                return Ok(Self { file: handle.into(), hidden: Hidden { folder, name: None } });
            }
        }
        let (file, hidden) = Hidden::make(folder, |name| create_new(folder, name, mode))?;
        Ok(Self { file, hidden })
    }

    pub(super) fn publish(self, name: &Path, existing: Existing) -> io::Result<()> {
        #[cfg(target_os = "linux")]
        if self.hidden.name.is_none() {
            use rustix::fs::{AtFlags, CWD, linkat};
            let folder = self.hidden.folder;
            return place(folder, name, existing, |name| {
                match linkat(&self.file, c"", &folder.handle, name, AtFlags::EMPTY_PATH) {
                    // Before Linux 6.10 that takes a privilege, and this slower way does not.
                    Err(rustix::io::Errno::NOENT) => {
                        let path = format!(
                            "/proc/self/fd/{}",
                            std::os::fd::AsRawFd::as_raw_fd(&self.file)
                        );
                        Ok(linkat(CWD, path, &folder.handle, name, AtFlags::SYMLINK_FOLLOW)?)
                    }
                    result => Ok(result?),
                }
            });
        }
        drop(self.file);
        let is_taken = |error: &io::Error| error.kind() == io::ErrorKind::AlreadyExists;
        self.hidden
            .rename(name, existing)
            .map_err(|error| if is_taken(&error) { exists() } else { error })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::{fs, io::Write};

    #[test]
    fn a_hidden_draft_replaces_only_if_told_to_and_leaves_nothing_behind() {
        let home = tempfile::tempdir().unwrap();
        let folder = Folder { can_name_handles: false, ..Folder::open_root(home.path()).unwrap() };
        let publish = |content: &[u8], existing| {
            let mut draft = Draft::create(&folder, 0o644).unwrap();
            draft.file.write_all(content).unwrap();
            let is_done = draft.publish(Path::new("a"), existing).is_ok();
            (is_done, fs::read_to_string(home.path().join("a")).unwrap())
        };
        assert_eq!(publish(b"one", Existing::Keep), (true, "one".into()));
        assert_eq!(publish(b"two", Existing::Keep), (false, "one".into()));
        assert_eq!(publish(b"three", Existing::Replace), (true, "three".into()));
        drop(Draft::create(&folder, 0o644).unwrap());
        assert_eq!(fs::read_dir(home.path()).unwrap().count(), 1);
    }
}

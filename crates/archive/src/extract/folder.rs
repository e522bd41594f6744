//! Open folders, and getting from one to another without following a link.

use crate::Entry;
use cap_primitives::fs::{self as cap, FollowSymlinks, SystemTimeSpec};
use std::{fs::File, io, path::Path, time::SystemTime};

/// What its owner needs in order to fill a folder.
#[cfg(unix)]
const OWNER: u32 = 0o700;

/// An open folder. Every `name` that is given to it is a single part.
pub(super) struct Folder {
    pub handle: File,
    /// Whether a file with no name can be given one, which takes Linux's `/proc`.
    pub can_name_handles: bool,
}

pub(super) fn exists() -> io::Error {
    io::Error::new(io::ErrorKind::AlreadyExists, "it exists")
}

impl Folder {
    pub(super) fn open_root(path: &Path) -> io::Result<Self> {
        let opened = std::fs::create_dir_all(path)
            .and_then(|()| cap::open_ambient_dir(path, cap_primitives::ambient_authority()));
        let named =
            |error: io::Error| io::Error::new(error.kind(), format!("{}: {error}", path.display()));
        let can_name_handles = cfg!(target_os = "linux") && Path::new("/proc/self/fd").is_dir();
        Ok(Self { handle: opened.map_err(named)?, can_name_handles })
    }

    pub(super) fn holds(&self, name: &Path) -> bool {
        cap::stat(&self.handle, name, FollowSymlinks::No).is_ok()
    }

    /// Opens a folder in this one, and makes it first if there is none.
    fn enter(&self, name: &Path) -> io::Result<Self> {
        let open = || cap::open_dir_nofollow(&self.handle, name);
        let handle = open().or_else(|_| self.make_folder(name, None).and_then(|_| open()))?;
        Ok(Self { handle, can_name_handles: self.can_name_handles })
    }

    /// Returns false if it was there already.
    #[cfg_attr(not(unix), allow(unused_mut, unused_variables))]
    pub(super) fn make_folder(&self, name: &Path, mode: Option<u32>) -> io::Result<bool> {
        let mut builder = cap::DirBuilder::new();
        #[cfg(unix)]
        cap::DirBuilderExt::mode(&mut builder, mode.map_or(0o777, |mode| mode & 0o777 | OWNER));
        match cap::create_dir(&self.handle, name, builder.options()) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            result => return result.map(|()| true),
        }
        let found = cap::stat(&self.handle, name, FollowSymlinks::No)?;
        let what = match found.is_symlink() {
            true => "a link, and links are not followed",
            false if found.is_dir() => return Ok(false),
            false => "not a folder",
        };
        Err(io::Error::new(io::ErrorKind::NotADirectory, format!("{} is {what}", name.display())))
    }

    /// Gives a folder that has been filled its time, and takes from its owner what the entry does.
    pub(super) fn seal_folder(&self, name: &Path, entry: &Entry) -> io::Result<()> {
        self.set_modified(name, entry.modified())?;
        #[cfg(unix)]
        if let Some(mode) = entry.mode.filter(|mode| mode & OWNER != OWNER) {
            use cap::PermissionsExt;
            let now = cap::stat(&self.handle, name, FollowSymlinks::No)?.permissions().mode();
            let sealed = cap::Permissions::from_mode(now & 0o7777 & (mode | !OWNER));
            cap::set_permissions(&self.handle, name, sealed)?;
        }
        Ok(())
    }

    pub(super) fn set_modified(&self, name: &Path, time: Option<SystemTime>) -> io::Result<()> {
        let Some(time) = time.map(cap_primitives::time::SystemTime::from_std) else {
            return Ok(());
        };
        cap::set_times_nofollow(&self.handle, name, None, Some(SystemTimeSpec::Absolute(time)))
    }
}

/// Keeps the last folder open, since the next entry is most often in it or below it.
#[derive(Default)]
pub(super) struct Walker {
    /// With a `/` after each part.
    path: String,
    /// `None` for the root.
    folder: Option<Folder>,
}

impl Walker {
    /// The folder that is to hold `path`, made if need be, and the last part of `path`.
    pub(super) fn parent<'a>(
        &'a mut self,
        root: &'a Folder,
        path: &'a str,
    ) -> io::Result<(&'a Folder, &'a Path)> {
        let (parents, name) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
        if !parents.starts_with(&self.path) {
            *self = Self::default();
        }
        for part in parents[self.path.len()..].split_terminator('/') {
            self.folder = Some(self.folder.as_ref().unwrap_or(root).enter(Path::new(part))?);
            self.path.extend([part, "/"]);
        }
        Ok((self.folder.as_ref().unwrap_or(root), Path::new(name)))
    }
}

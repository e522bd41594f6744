//! Files on Unix.

use super::Readiness;
use rustix::event::{PollFd, PollFlags, poll};
use rustix::io::Errno;
use std::ffi::{OsStr, OsString};
use std::fs::{self, File, Metadata, Permissions};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt, fchown};
use std::path::Path;

/// The same for every name of one file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FileId(u64, u64);

pub(crate) fn id_of_path(path: &Path) -> Option<FileId> {
    fs::metadata(path).ok().map(|metadata| FileId(metadata.dev(), metadata.ino()))
}

pub(crate) fn id_of_file(file: &File) -> Option<FileId> {
    file.metadata().ok().map(|metadata| FileId(metadata.dev(), metadata.ino()))
}

/// `None` for what has none, which on Unix is nothing.
pub(crate) fn metadata(file: &File) -> io::Result<Option<Metadata>> {
    file.metadata().map(Some)
}

/// A standard stream without its buffer, which would copy the bytes and search them for lines.
pub(crate) fn unbuffered(stream: impl AsFd) -> io::Result<File> {
    Ok(File::from(stream.as_fd().try_clone_to_owned()?))
}

/// A larger pipe lets both of its ends work at once. But a user's pipes share 64 MiB on Linux, past
/// which every new one gets a single page, so it is only four times the usual. Other files refuse.
pub(super) fn widen_pipe(_file: &File) {
    #[cfg(target_os = "linux")]
    if rustix::pipe::fcntl_getpipe_size(_file).is_ok_and(|bytes| bytes < 256 << 10) {
        let _ = rustix::pipe::fcntl_setpipe_size(_file, 256 << 10);
    }
}

pub(super) fn wait(file: &File, readiness: Readiness) -> io::Result<()> {
    let flags = match readiness {
        Readiness::Read => PollFlags::IN,
        Readiness::Write => PollFlags::OUT,
    };
    match poll(&mut [PollFd::new(file, flags)], None) {
        Ok(_) | Err(Errno::INTR) => Ok(()),
        Err(error) => Err(error.into()),
    }
}

pub(crate) fn is_pipe(file: &File) -> bool {
    file.metadata().is_ok_and(|metadata| metadata.file_type().is_fifo())
}

pub(crate) fn is_disk(metadata: &Metadata) -> bool {
    metadata.file_type().is_block_device()
}

pub(crate) fn has_other_names(metadata: &Metadata) -> bool {
    metadata.nlink() > 1
}

/// Whether it is set-user-ID, set-group-ID or sticky.
pub(crate) fn has_special_mode(metadata: &Metadata) -> bool {
    metadata.mode() & 0o7000 != 0
}

/// A name as it is stored in a compressed file.
pub(crate) fn name_from_bytes(bytes: &[u8]) -> OsString {
    OsStr::from_bytes(bytes).into()
}

/// Gives `file` the owner and mode of `model`, or with none the mode of any new file.
pub(crate) fn copy_access(file: &File, model: Option<&Metadata>) -> io::Result<()> {
    let Some(model) = model else {
        let umask = rustix::process::umask(rustix::fs::Mode::all());
        rustix::process::umask(umask);
        return file.set_permissions(Permissions::from_mode(0o666 & !(umask.bits() as u32)));
    };
    // Rights that were given to one group or owner must not pass to another.
    let mut mode = model.mode() & 0o7777;
    if fchown(file, Some(model.uid()), Some(model.gid())).is_err() {
        if fchown(file, None, Some(model.gid())).is_err() {
            mode &= 0o5707 | (mode & 0o007) << 3;
        }
        if fchown(file, Some(model.uid()), None).is_err() {
            mode &= 0o3777;
        }
    }
    file.set_permissions(Permissions::from_mode(mode))
}

/// Runs `rename` on `file`, and keeps its mode.
pub(crate) fn rename_keeping_mode(
    _: &File,
    rename: impl FnOnce() -> io::Result<()>,
) -> io::Result<()> {
    rename()
}

/// Makes `file` last through a crash, as far as its file system can: some, such as SMB shares, have
/// no such call.
pub(crate) fn sync_file(file: &File) -> io::Result<()> {
    let is_absent = |error: &io::Error| {
        let absent = [Errno::INVAL, Errno::NOTSUP, Errno::OPNOTSUPP, Errno::NOSYS, Errno::NOTTY];
        Errno::from_io_error(error).is_some_and(|errno| absent.contains(&errno))
    };
    match file.sync_all() {
        // On macOS that asks for more than `fsync`, which may still be there.
        Err(error) if is_absent(&error) => match rustix::fs::fsync(file).map_err(io::Error::from) {
            Err(error) if is_absent(&error) => Ok(()),
            result => result,
        },
        result => result,
    }
}

/// Makes the names in `folder`, which holds `file`, last through a crash.
pub(crate) fn sync_folder(folder: &Path, file: &File) -> io::Result<()> {
    match File::open(folder) {
        Ok(folder) => sync_file(&folder),
        // A folder that can be written and not listed cannot be opened.
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => sync_file_system(file)
            .unwrap_or_else(|| {
                rustix::fs::sync();
                Ok(())
            }),
        Err(error) => Err(error),
    }
}

/// Which file system holds `file`.
pub(crate) fn device(file: &File) -> Option<u64> {
    id_of_file(file).map(|id| id.0)
}

/// Makes every file and name of the file system that holds `file` last through a crash. `None` where
/// that is not known to do all that syncing each would: over a network or FUSE, it does not.
pub(crate) fn sync_file_system(_file: &File) -> Option<io::Result<()>> {
    #[cfg(target_os = "linux")]
    {
        // ext2 to ext4, XFS, Btrfs, F2FS, tmpfs and overlayfs.
        const LOCAL: [u32; 6] =
            [0xef53, 0x5846_5342, 0x9123_683e, 0xf2f5_2010, 0x0102_1994, 0x794c_7630];
        if LOCAL.contains(&(rustix::fs::fstatfs(_file).ok()?.f_type as u32)) {
            return match rustix::fs::syncfs(_file) {
                Err(Errno::NOSYS | Errno::PERM) => None,
                result => Some(result.map_err(io::Error::from)),
            };
        }
    }
    None
}

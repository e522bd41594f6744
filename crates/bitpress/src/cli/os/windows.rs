//! Files on Windows.

use super::Readiness;
use std::ffi::OsString;
use std::fs::{File, Metadata};
use std::io;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::AsHandle;
use std::path::Path;
use winapi_util::file;

/// The same for every name of one file: its volume, and its number there.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FileId(u64, u64);

pub(crate) fn id_of_path(path: &Path) -> Option<FileId> {
    // Asking for no access opens even a file that is locked, and does not connect to a pipe's data.
    id_of_file(&File::options().access_mode(0).open(path).ok()?)
}

pub(crate) fn id_of_file(file: &File) -> Option<FileId> {
    file::information(file).ok().map(|it| FileId(it.volume_serial_number(), it.file_index()))
}

/// `None` for a console, `NUL` or a pipe, where asking fails or describes a file that is not there.
pub(crate) fn metadata(file: &File) -> io::Result<Option<Metadata>> {
    if file::typ(file)?.is_disk() { file.metadata().map(Some) } else { Ok(None) }
}

pub(crate) fn unbuffered(stream: impl AsHandle) -> io::Result<File> {
    Ok(File::from(stream.as_handle().try_clone_to_owned()?))
}

pub(super) fn widen_pipe(_: &File) {}

/// Files and pipes always block here.
pub(super) fn wait(_: &File, _: Readiness) -> io::Result<()> {
    Err(io::ErrorKind::WouldBlock.into())
}

pub(crate) fn is_pipe(file: &File) -> bool {
    file::typ(file).is_ok_and(|kind| kind.is_pipe())
}

pub(crate) fn is_disk(_: &Metadata) -> bool {
    false
}

pub(crate) fn has_other_names(_: &Metadata) -> bool {
    false
}

pub(crate) fn has_special_mode(_: &Metadata) -> bool {
    false
}

pub(crate) fn name_from_bytes(bytes: &[u8]) -> OsString {
    String::from_utf8_lossy(bytes).into_owned().into()
}

pub(crate) fn copy_access(file: &File, model: Option<&Metadata>) -> io::Result<()> {
    model.map_or(Ok(()), |model| file.set_permissions(model.permissions()))
}

/// Runs `rename` on `file`. `tempfile` clears a file's attributes as it renames it.
pub(crate) fn rename_keeping_mode(
    file: &File,
    rename: impl FnOnce() -> io::Result<()>,
) -> io::Result<()> {
    let permissions = file.metadata()?.permissions();
    rename()?;
    if permissions.readonly() { file.set_permissions(permissions) } else { Ok(()) }
}

pub(crate) fn sync_file(file: &File) -> io::Result<()> {
    file.sync_all()
}

pub(crate) fn sync_folder(_: &Path, _: &File) -> io::Result<()> {
    Ok(())
}

pub(crate) fn device(_: &File) -> Option<u64> {
    None
}

pub(crate) fn sync_file_system(_: &File) -> Option<io::Result<()>> {
    None
}

pub(crate) fn on_interrupt<T: 'static>(_: fn() -> T) -> io::Result<()> {
    Ok(())
}

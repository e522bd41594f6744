//! What differs between Unix and Windows.

#[cfg(unix)]
mod signals;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

#[cfg(unix)]
pub(super) use signals::on_interrupt;
pub(super) use system::*;

/// What a stream is waited on for.
#[derive(Clone, Copy, Debug)]
pub(super) enum Readiness {
    Read,
    Write,
}

/// A pipe is made larger once this much has passed through it.
const BUSY_PIPE_BYTES: u64 = 4 << 20;

/// Does one read or write of `file`, which has moved `moved_bytes` so far, waiting for it if another
/// program has made it non-blocking.
pub(super) fn transfer(
    file: &std::fs::File,
    readiness: Readiness,
    moved_bytes: &mut u64,
    mut attempt: impl FnMut(&std::fs::File) -> std::io::Result<usize>,
) -> std::io::Result<usize> {
    let count = loop {
        match attempt(file) {
            Err(error) if error.kind() == std::io::ErrorKind::WouldBlock => wait(file, readiness)?,
            result => break result?,
        }
    };
    let was_busy = *moved_bytes >= BUSY_PIPE_BYTES;
    *moved_bytes += count as u64;
    if !was_busy && *moved_bytes >= BUSY_PIPE_BYTES {
        widen_pipe(file);
    }
    Ok(count)
}

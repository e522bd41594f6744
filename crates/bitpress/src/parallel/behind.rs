//! A sink written by a second thread, so that a decoder does not wait for the system.
//!
//! Writing a file costs about half as much as decoding Zstandard, and more than decoding LZ4.

use std::io::{self, Write};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Mutex, PoisonError};
use std::thread::{self, Scope, ScopedJoinHandle};

/// Less output than this does not pay for a thread.
const DIRECT_BYTES: usize = 512 << 10;
const PIECE_BYTES: usize = 256 << 10;
const MAX_WAITING_PIECES: usize = 4;

/// Runs `work` on a stand-in for `sink`. When this returns, `sink` has been given all that `work`
/// wrote. If both fail the error is the sink's, which is the earlier in the stream.
pub(super) fn write_behind<T>(
    sink: impl Write + Send,
    work: impl FnOnce(&mut dyn Write) -> io::Result<T>,
) -> io::Result<T> {
    let sink = Mutex::new(sink);
    let write = |bytes: &[u8]| sink.lock().unwrap_or_else(PoisonError::into_inner).write_all(bytes);
    thread::scope(|scope| {
        let mut behind = Behind { scope, write: &write, direct_bytes: 0, helper: None };
        let result = work(&mut behind);
        behind.helper.map_or(Ok(()), Helper::finish).and(result)
    })
}

type WriteAll<'a> = &'a (dyn Fn(&[u8]) -> io::Result<()> + Sync);

struct Behind<'scope, 'env> {
    scope: &'scope Scope<'scope, 'env>,
    write: WriteAll<'scope>,
    /// Written by this thread since it last asked for a helper.
    direct_bytes: usize,
    helper: Option<Helper<'scope>>,
}

impl Write for Behind<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.direct_bytes >= DIRECT_BYTES {
            // If the system has no thread to give, this one goes on writing.
            (self.direct_bytes, self.helper) = (0, Helper::start(self.scope, self.write).ok());
        }
        let bytes = &bytes[..bytes.len().min(PIECE_BYTES)];
        if let Some(helper) = &self.helper {
            let mut piece = helper.written.try_recv().unwrap_or_default();
            piece.clear();
            piece.try_reserve_exact(bytes.len())?;
            piece.extend_from_slice(bytes);
            // The helper has left with an error, which `finish` puts in place of this one.
            helper.waiting.send(piece).map_err(|_| io::ErrorKind::BrokenPipe)?;
        } else {
            (self.write)(bytes)?;
            self.direct_bytes += bytes.len();
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct Helper<'scope> {
    waiting: SyncSender<Vec<u8>>,
    written: Receiver<Vec<u8>>,
    thread: ScopedJoinHandle<'scope, io::Result<()>>,
}

impl<'scope> Helper<'scope> {
    fn start(scope: &'scope Scope<'scope, '_>, write: WriteAll<'scope>) -> io::Result<Self> {
        let (waiting, pieces) = mpsc::sync_channel::<Vec<u8>>(MAX_WAITING_PIECES);
        let (give_back, written) = mpsc::channel();
        let thread = thread::Builder::new().spawn_scoped(scope, move || {
            pieces
                .into_iter()
                .try_for_each(|piece| write(&piece).map(|()| drop(give_back.send(piece))))
        })?;
        Ok(Self { waiting, written, thread })
    }

    fn finish(self) -> io::Result<()> {
        drop(self.waiting);
        self.thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_is_written_in_order_even_if_the_work_then_fails() {
        let bytes = Vec::from_iter((0..3_000_000u32).map(|at| (at % 251) as u8));
        let mut sink = Vec::new();
        let result = write_behind(&mut sink, |sink| {
            bytes.chunks(300_001).try_for_each(|piece| sink.write_all(piece))?;
            Err::<(), _>(io::ErrorKind::InvalidData.into())
        });
        assert_eq!(result.unwrap_err().kind(), io::ErrorKind::InvalidData);
        assert!(sink == bytes);
    }

    #[test]
    fn a_full_sink_is_reported_however_late_it_fills() {
        let bytes = vec![1; 4_000_000];
        for room_bytes in [100, 2 * DIRECT_BYTES, bytes.len() - 1] {
            let result = write_behind(&mut vec![0; room_bytes][..], |sink| sink.write_all(&bytes));
            assert_eq!(result.unwrap_err().kind(), io::ErrorKind::WriteZero);
        }
    }
}

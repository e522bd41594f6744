//! One stream through one coder.

use bitpress::Coder;
use std::io::{self, BufReader, Read, Write};
use std::sync::atomic::{AtomicU64, Ordering};

/// Large enough for few system calls, small enough to leave the cache to the codec.
const BUFFER_BYTES: usize = 128 << 10;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Pumped {
    pub(super) read_bytes: u64,
    pub(super) written_bytes: u64,
    /// Input after the end of the stream.
    pub(super) extra_bytes: u64,
}

/// Codes one stream from `source` to `sink`, and adds the bytes read to `progress` as it goes.
pub(super) fn pump(
    coder: &mut dyn Coder,
    source: impl Read,
    sink: &mut dyn Write,
    progress: Option<&AtomicU64>,
) -> io::Result<Pumped> {
    let source = Watched { source, progress, has_ended: false };
    let mut source = BufReader::with_capacity(BUFFER_BYTES, source);
    let totals = coder.code_io(&mut source, sink)?;
    let extra_bytes = io::copy(&mut source, &mut io::sink())?;
    Ok(Pumped { read_bytes: totals.read_bytes, written_bytes: totals.written_bytes, extra_bytes })
}

struct Watched<'a, R> {
    source: R,
    progress: Option<&'a AtomicU64>,
    /// A terminal that has ended would wait for more if it were read again.
    has_ended: bool,
}

impl<R: Read> Read for Watched<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = if self.has_ended { 0 } else { self.source.read(buffer)? };
        self.has_ended = count == 0;
        if let Some(counter) = self.progress {
            counter.fetch_add(count as u64, Ordering::Relaxed);
        }
        Ok(count)
    }
}

//! One file to code, on one thread or in pieces.

use super::behind::write_behind;
use super::cut::{Cutter, Piece};
use super::{Sizes, pipeline};
use crate::{catalog::Spec, container::Options};
use bitio::{Coder, Error};
use std::io::{self, BufReader, Read, Write};

/// Large enough for few system calls, small enough to leave the cache to the codec.
const BUFFER_BYTES: usize = 128 << 10;

pub(crate) struct Task<'a> {
    pub(super) source: Source<'a>,
    pub(super) sink: Sink<'a>,
    pub(super) options: &'a Options,
}

/// How a format's input is cut.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    pub(super) piece_bytes: usize,
    /// How much of what comes before a piece it may refer to.
    pub(super) history_bytes: usize,
}

impl<'a> Task<'a> {
    pub(super) fn new(
        source: &'a mut (dyn Read + Send),
        sink: &'a mut (dyn Write + Send),
        options: &'a Options,
    ) -> Self {
        let source = Source { source, options, read_bytes: 0, has_ended: false };
        Self { source, sink: Sink { sink, written_bytes: 0 }, options }
    }

    /// The sizes, if all that was read was part of the stream.
    pub(super) fn sizes(&self) -> Sizes {
        let (read_bytes, written_bytes) = (self.source.read_bytes, self.sink.written_bytes);
        Sizes { read_bytes, written_bytes, extra_bytes: 0 }
    }

    /// One stream through one coder.
    pub(super) fn run_alone(mut self, coder: &mut dyn Coder) -> io::Result<Sizes> {
        let mut source = BufReader::with_capacity(BUFFER_BYTES, &mut self.source);
        let read_bytes = coder.code_io(&mut source, &mut self.sink)?.read_bytes;
        self.finish(read_bytes)
    }

    /// One stream through one decoder. A second thread, if there may be one, does the writing.
    pub(super) fn decode_alone(mut self, spec: &Spec) -> io::Result<Sizes> {
        let mut decoder = spec.decoder()?.with_limit(self.options.limit_bytes());
        if self.options.threads() == 1 {
            return self.run_alone(&mut decoder);
        }
        let mut source = BufReader::with_capacity(BUFFER_BYTES, &mut self.source);
        let decode = |mut sink: &mut dyn Write| decoder.code_io(&mut source, &mut sink);
        let read_bytes = write_behind(&mut self.sink, decode)?.read_bytes;
        self.finish(read_bytes)
    }

    /// Counts what follows a stream of `read_bytes`.
    pub(super) fn finish(mut self, read_bytes: u64) -> io::Result<Sizes> {
        io::copy(&mut self.source, &mut io::sink())?;
        Ok(Sizes { read_bytes, extra_bytes: self.source.read_bytes - read_bytes, ..self.sizes() })
    }

    /// Has any thread `pack` each piece, with a `Tool` of its own, and then `join` take them in order.
    pub(super) fn run_pieces<Tool: Default, Packed: Default + Send>(
        mut self,
        grid: Grid,
        pack: impl Fn(&mut Tool, &Piece, &mut Packed) -> Result<(), Error> + Sync,
        mut join: impl FnMut(&Piece, &Packed, &mut dyn Write) -> io::Result<()> + Send,
    ) -> io::Result<Sizes> {
        let mut cutter = Cutter::new(&mut self.source, self.options.cuts(), grid.history_bytes);
        pipeline::run(
            self.options.threads().into(),
            Tool::default(),
            |(piece, _): &mut (Piece, Packed)| cutter.next(piece, grid.piece_bytes),
            |tool, (piece, packed)| Ok(pack(tool, piece, packed)?),
            |(piece, packed)| join(piece, packed, &mut self.sink),
        )?;
        Ok(self.sizes())
    }
}

/// A source that counts, and shows progress.
pub(super) struct Source<'a> {
    source: &'a mut (dyn Read + Send),
    options: &'a Options,
    read_bytes: u64,
    /// A terminal that has ended would wait for more if it were read again.
    has_ended: bool,
}

impl Read for Source<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = if self.has_ended { 0 } else { self.source.read(buffer)? };
        self.has_ended |= count == 0 && !buffer.is_empty();
        self.read_bytes += count as u64;
        self.options.advance(count);
        Ok(count)
    }
}

/// A sink that counts, and is never flushed.
pub(super) struct Sink<'a> {
    sink: &'a mut (dyn Write + Send),
    written_bytes: u64,
}

impl Write for Sink<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.sink.write(bytes).inspect(|&count| self.written_bytes += count as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

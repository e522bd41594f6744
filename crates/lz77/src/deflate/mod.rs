//! The Deflate encoder, and the framing that bare Deflate, zlib and gzip share.

mod chunk;
mod codes;
mod header;
mod histogram;
mod levels;
mod optimal;
mod path;
mod refine;
mod split;
mod words;
mod write;

use crate::checksum::Checksum;
use crate::search::Window;
use crate::{Flush, Level, Options};
use alloc::vec::Vec;
use bitio::{Backlog, Carry, Coder, Error, Input, Output, Status, Then};
use chunk::Packer;
use levels::{LEVELS, Strategy};
use write::{Position, Writer, stored_bytes};

/// A stream searches its dictionary in place up to this size. A longer one does better to copy it
/// into the window, and search one set of chains.
const MAX_ATTACHED_BYTES: usize = 16 << 10;
/// After a flush, the buffers of a chunk larger than this are freed, so that a connection that
/// waits holds only its window and chains.
const MAX_KEPT_BYTES: usize = 4 << 10;
/// Room beyond a chunk's stored blocks: carried bits, and a flush or a trailer.
const SLACK_BYTES: usize = 16;

/// Writes a header, Deflate blocks, and a trailer.
#[derive(Clone)]
pub(crate) struct Stream {
    header: Vec<u8>,
    options: Options,
    pub flush: Flush,
    window: Window,
    /// Whether the dictionary comes before the window's bytes, and is not among them.
    is_attached: bool,
    packer: Packer,
    /// The bits after the last whole byte.
    carry: Carry,
    checksum: Checksum,
    backlog: Backlog,
    stage: Stage,
    /// The largest chunk that the buffers have held.
    buffered_bytes: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// The header is not queued yet.
    New,
    Open,
    /// No input has come since this flush.
    Flushed(Flush),
}

/// What follows a chunk.
#[derive(Clone, Copy, PartialEq)]
enum After {
    Chunk,
    Flush(Flush),
    Trailer,
}

impl Stream {
    /// `options` must be valid.
    pub(crate) fn new(header: Vec<u8>, checksum: Checksum, options: Options) -> Self {
        Self {
            header,
            flush: Flush::default(),
            window: Window::new(1 << options.window_bits, options.chunk_bytes()),
            is_attached: options.dictionary.index().is_some(),
            options,
            packer: Packer::default(),
            carry: Carry::default(),
            checksum,
            backlog: Backlog::new(),
            stage: Stage::New,
            buffered_bytes: 0,
        }
    }

    pub(crate) fn set_level(&mut self, level: Level) {
        if core::mem::replace(&mut self.options.level, level) != level {
            self.packer.restart();
        }
    }

    pub(crate) fn reset_keeping_history(&mut self) {
        // Bytes that the other side never got must not be copied from.
        let delivery = self.backlog.deliver(&mut Output::new(&mut []));
        if !self.window.pending().is_empty() || !matches!(delivery, None | Some(Ok(Status::Done))) {
            self.forget_history();
        }
        self.start_stream();
    }

    pub(crate) fn add_history(&mut self, raw: &[u8]) -> Result<(), Error> {
        if !self.window.pending().is_empty() {
            return Err(Error::bad_option("a dictionary can be added only after a flush"));
        }
        self.detach()?;
        self.packer.restart();
        let mut input = Input::new(&raw[raw.len().saturating_sub(1 << self.options.window_bits)..]);
        while !input.is_empty() {
            self.window.fill(&mut input)?;
            self.window.consume();
        }
        Ok(())
    }

    fn start_stream(&mut self) {
        self.backlog.clear();
        self.checksum.reset();
        (self.carry, self.stage) = (Carry::default(), Stage::New);
    }

    fn forget_history(&mut self) {
        self.window.reset();
        self.packer.restart();
        self.is_attached = false;
    }

    /// Copies the dictionary into the window, if it is attached.
    fn detach(&mut self) -> Result<(), Error> {
        if self.is_attached {
            self.window.prepend(self.options.dictionary.tail())?;
            self.packer.restart();
            self.is_attached = false;
        }
        Ok(())
    }

    /// Writes the pending bytes and what comes `after`: to `output` if it has room, or else to the
    /// backlog, which must be empty.
    fn write(&mut self, after: After, output: &mut Output<'_>) -> Result<(), Error> {
        let strategy = LEVELS[usize::from(self.options.level.get())];
        if !self.window.is_within(MAX_ATTACHED_BYTES) || matches!(strategy, Strategy::Optimal(_)) {
            self.detach()?;
        }
        let raw = self.window.pending();
        self.checksum.update(raw);
        self.buffered_bytes = self.buffered_bytes.max(raw.len());
        let room_bytes = stored_bytes(raw.len()) + SLACK_BYTES;
        let is_direct = output.room_bytes() >= room_bytes;
        let room = if is_direct { output.room() } else { self.backlog.try_room(room_bytes)? };
        let mut writer = Writer { room, written_bytes: 0, carry: self.carry };
        if !raw.is_empty() || after == After::Trailer {
            let position = if after == After::Trailer { Position::Last } else { Position::Inner };
            let dictionary = self.options.dictionary.index().filter(|_| self.is_attached);
            self.packer.pack(&self.window, strategy, dictionary, position, &mut writer)?;
        }
        let marker = match after {
            After::Flush(Flush::Partial) => writer.empty_fixed(),
            After::Flush(_) => writer.stored(&[], Position::Inner),
            After::Chunk | After::Trailer => Some(()),
        };
        marker.expect("the slack holds an empty block");
        let written_bytes = writer.written_bytes;
        self.carry = writer.carry;
        if is_direct {
            output.advance(written_bytes)
        } else {
            self.backlog.advance(written_bytes)
        }
        self.window.consume();
        if after == After::Flush(Flush::Full) {
            self.forget_history();
        }
        Ok(())
    }

    /// Does the next piece of work, and says whether there was any.
    fn work(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<bool, Error> {
        if self.stage == Stage::New {
            self.backlog.try_push(&self.header)?;
            self.stage = Stage::Open;
            return Ok(true);
        }
        if !input.is_empty() {
            self.window.fill(input)?;
            self.stage = Stage::Open;
        }
        // A full chunk waits to learn whether it is the last.
        if !input.is_empty() {
            self.write(After::Chunk, output)?;
        } else if then == Then::Finish {
            self.write(After::Trailer, output)?;
            self.backlog.try_push(self.checksum.trailer().bytes())?;
            self.backlog.end(Ok(()));
        } else if then == Then::Flush && self.stage != Stage::Flushed(self.flush) {
            self.write(After::Flush(self.flush), output)?;
            self.stage = Stage::Flushed(self.flush);
        } else {
            if then == Then::Flush && self.buffered_bytes > MAX_KEPT_BYTES {
                self.window.trim();
                self.packer.trim();
                (self.backlog, self.buffered_bytes) = (Backlog::new(), 0);
            }
            return Ok(false);
        }
        Ok(true)
    }
}

impl Coder for Stream {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        loop {
            if let Some(result) = self.backlog.deliver(output) {
                return result;
            }
            match self.work(input, output, then) {
                Ok(true) => {}
                Ok(false) => return Ok(Status::NeedInput),
                Err(error) => self.backlog.end(Err(error)),
            }
        }
    }

    fn reset(&mut self) {
        self.forget_history();
        self.start_stream();
        self.is_attached = self.options.dictionary.index().is_some();
    }

    fn max_output_bytes(&self, input_bytes: u64) -> Option<u64> {
        let chunk_bytes = self.options.chunk_bytes();
        let full_chunks = input_bytes.saturating_sub(1) / chunk_bytes as u64;
        let last_bytes = (input_bytes - full_chunks * chunk_bytes as u64) as usize;
        let rest_bytes =
            self.header.len() + stored_bytes(last_bytes) + self.checksum.trailer_bytes();
        full_chunks.checked_mul(stored_bytes(chunk_bytes) as u64)?.checked_add(rest_bytes as u64)
    }
}

/// The methods that the encoders of all three formats have.
macro_rules! impl_settings {
    ($encoder:ident) => {
        impl $encoder {
            /// Changes the level for all input that is not written yet, and for later streams.
            /// Flush first to have it start at an exact place.
            #[doc(alias = "deflateParams")]
            pub fn set_level(&mut self, level: $crate::Level) {
                self.0.set_level(level);
            }

            /// Sets what a flush does from now on, in later streams too.
            pub fn set_flush(&mut self, flush: $crate::Flush) {
                self.0.flush = flush;
            }
        }
    };
}
pub(crate) use impl_settings;

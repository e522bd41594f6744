//! One bare block, as databases and file systems store it: sequences, with no size and no checksum.
//!
//! Nothing marks a block's end, so its container gives the size of the input, or that of the output
//! to [`Coder::with_size`].
//!
//! ```
//! let packed = lz4::block::compress(b"abcabcabcabcabcabcabc");
//! assert_eq!(packed, b"\x39abc\x03\x00\x50bcabc");
//! assert_eq!(lz4::block::decompress(&packed)?, b"abcabcabcabcabcabcabc");
//! # Ok::<(), lz4::Error>(())
//! ```

use crate::decode::{Blocked, Sequences, Target, Window};
use crate::encode::{Extent, Parser};
use crate::fault::Cause;
use crate::sequence::{self, WINDOW_BYTES};
use crate::{Dictionary, Level};
use alloc::{format, vec::Vec};
use bitio::{Backlog, Coder, Error, Input, Latch, Output, Status, Then, memory};
use core::fmt;

/// The most that is written as one block, since liblz4 takes no more: a little under 2 GiB.
pub const MAX_RAW_BYTES: usize = 0x7e00_0000;

/// The options of a block encoder. The default is level 1, with no dictionary.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    pub(crate) level: Level,
    pub(crate) dictionary: Option<Dictionary>,
}

impl Options {
    /// Sets the level.
    #[must_use]
    pub fn with_level(self, level: Level) -> Self {
        Self { level, ..self }
    }

    /// Sets a dictionary. The decoder needs the same one.
    #[must_use]
    pub fn with_dictionary(self, dictionary: &Dictionary) -> Self {
        Self { dictionary: Some(dictionary.clone()), ..self }
    }
}

/// Compresses `raw` to a block, at the default level.
///
/// # Panics
/// If `raw` is over [`MAX_RAW_BYTES`] or there is no memory. An [`Encoder`] returns those as errors.
pub fn compress(raw: &[u8]) -> Vec<u8> {
    memory::or_panic(Encoder::default().code_to_vec(raw))
}

/// Decompresses one block, to at most [`bitio::DEFAULT_LIMIT_BYTES`].
///
/// # Errors
/// If `packed` is corrupt, is cut anywhere but after literals, or holds more than the limit.
pub fn decompress(packed: &[u8]) -> Result<Vec<u8>, Error> {
    bitio::decode_all(Decoder::new(), packed)
}

/// Writes one block. A count comes before its literals, so it holds all input until the last.
///
/// Given all input at once, and room of [`max_output_bytes`](Coder::max_output_bytes), it copies
/// neither.
#[derive(Clone)]
pub struct Encoder {
    parser: Parser,
    gathered: Vec<u8>,
    backlog: Backlog,
}

impl Encoder {
    /// An encoder with these options.
    ///
    /// # Errors
    /// None of today's options can be wrong.
    pub fn new(options: Options) -> Result<Self, Error> {
        Ok(Self { parser: Parser::new(options), gathered: Vec::new(), backlog: Backlog::new() })
    }

    fn accept(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<(), Error> {
        let mut raw = input.take(usize::MAX);
        if raw.len() > MAX_RAW_BYTES - self.gathered.len() {
            let reason = format!("a block holds at most {MAX_RAW_BYTES} bytes; a frame holds more");
            return Err(Error::limit(reason).at(MAX_RAW_BYTES as u64));
        }
        if then != Then::Finish || !self.gathered.is_empty() {
            memory::extend_within(&mut self.gathered, raw, MAX_RAW_BYTES)?;
            raw = &self.gathered;
        }
        if then == Then::Finish {
            self.parser.start(Extent::Bytes(raw.len()))?;
            let room_bytes = sequence::max_packed_bytes(raw.len() as u64) as usize;
            crate::encode::write(&mut self.backlog, output, room_bytes, |room| {
                self.parser.encode(raw, 0, room)
            })?;
            self.backlog.end(Ok(()));
        }
        Ok(())
    }
}

impl Coder for Encoder {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        if let Some(result) = self.backlog.deliver(output) {
            return result;
        }
        if let Err(error) = self.accept(input, output, then) {
            self.backlog.end(Err(error));
        }
        self.backlog.deliver(output).unwrap_or(Ok(Status::NeedInput))
    }

    fn reset(&mut self) {
        self.gathered.clear();
        self.backlog.clear();
    }

    fn max_output_bytes(&self, input_bytes: u64) -> Option<u64> {
        Some(sequence::max_packed_bytes(input_bytes))
    }
}

/// Reads one block, of any size. It allocates its 64 KiB window only if it takes several steps.
#[derive(Clone)]
pub struct Decoder {
    sequences: Sequences,
    read_bytes: u64,
    window: Window,
    ring: Vec<u8>,
    dictionary: Option<Dictionary>,
    ending: Latch,
}

impl Decoder {
    /// A decoder with no dictionary.
    pub fn new() -> Self {
        Self {
            sequences: Sequences::default(),
            read_bytes: 0,
            window: Window::default(),
            ring: Vec::new(),
            dictionary: None,
            ending: Latch::new(),
        }
    }

    /// A decoder of blocks that were written with this dictionary. The format cannot tell whether
    /// it is the right one.
    pub fn with_dictionary(dictionary: &Dictionary) -> Self {
        Self { dictionary: Some(dictionary.clone()), ..Self::new() }
    }

    #[inline]
    fn advance(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        let dictionary = self.dictionary.as_ref().map_or(&[][..], Dictionary::bytes);
        let past = self.window.past(&self.ring, dictionary);
        let (mut target, start) =
            (Target { past, raw: output.room(), written: 0 }, input.position());
        let blocked = self.sequences.run(input, &mut target);
        let written = target.written;
        output.advance(written);
        self.read_bytes += (input.position() - start) as u64;
        let status = match blocked.map_err(|cause| cause.at(self.read_bytes))? {
            Blocked::Output => Status::NeedOutput,
            Blocked::Input if then != Then::Finish => Status::NeedInput,
            Blocked::Input if self.sequences.may_end() => return Ok(Status::Done),
            Blocked::Input => return Err(Cause::Cut("a sequence").at(self.read_bytes).into()),
        };
        if written > 0 {
            let ring = memory::scratch(&mut self.ring, WINDOW_BYTES)?;
            self.window.keep(ring, dictionary, &output.written()[output.position() - written..]);
        }
        Ok(status)
    }
}

impl Coder for Decoder {
    #[inline]
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        if let Some(ending) = self.ending.get() {
            return ending;
        }
        let result = self.advance(input, output, then);
        self.ending.pass(result)
    }

    #[inline]
    fn reset(&mut self) {
        (self.sequences, self.window, self.read_bytes) = Default::default();
        self.ending.clear();
    }
}

bitio::impl_default!(Encoder(Options), Decoder);

impl fmt::Debug for Encoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").field("options", self.parser.options()).finish_non_exhaustive()
    }
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("dictionary", &self.dictionary).finish_non_exhaustive()
    }
}

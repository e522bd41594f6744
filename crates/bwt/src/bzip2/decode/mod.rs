//! Reads the streams of a file, and what lies between their blocks.

mod apart;
mod bits;
mod block;
mod column;
mod header;
mod randomised;
mod runs;
mod walk;

use super::{BLOCK_MAGIC, END_MAGIC, Level, MAGIC, MAGIC_BITS, crc};
use alloc::{boxed::Box, format};
pub use apart::{Block, Unpacker, find};
use bitio::{Coder, Error, ErrorKind, Input, Latch, Output, Status, Then};
use bits::Bits;
use block::Stages;
use core::fmt;

/// Reads a bzip2 file: every stream, and every block checked against its CRC.
///
/// Zeros after a stream are skipped. The file ends with the input, or at other bytes that do not
/// start a stream. Those are left unread, except for as much of `BZh` as they start with. They may
/// be a stream with a damaged start, so either ask for [`trailing_offset`](Self::trailing_offset)
/// at the end, or make the decoder [`strict`](Self::strict).
///
/// An error in a block names it, counting from 1 through the file, and has the offset where it
/// starts. A block's bytes are written before its CRC is known.
#[derive(Clone)]
pub struct Decoder {
    block: Box<Stages>,
    extent: Extent,
    progress: Progress,
    ending: Latch,
}

#[derive(Clone, Copy, PartialEq)]
enum Extent {
    AllStreams,
    /// Anything else in the input is an error.
    AllInput,
    OneStream,
}

/// All that a reset forgets.
#[derive(Clone, Copy, Default)]
struct Progress {
    place: Place,
    bits: Bits,
    /// The input of earlier steps.
    read_bytes: u64,
    level: Level,
    stream_crc: u32,
    /// Those that have been started.
    blocks: u64,
    /// Where the current block, or the current stream's end, starts.
    start_bits: u64,
    /// Whether a whole stream has been read, so that the file may end.
    may_end: bool,
    trailing_offset: Option<u64>,
}

#[derive(Clone, Copy)]
enum Place {
    /// After this many bytes of a stream's header.
    InHeader(usize),
    BeforeBlock,
    InBlock,
    BeforeStreamCrc,
}

impl Default for Place {
    fn default() -> Self {
        Self::InHeader(0)
    }
}

impl Decoder {
    /// A decoder of all streams, as `bzip2 -d` is.
    pub fn new() -> Self {
        Self {
            block: Box::new(Stages::new(usize::MAX)),
            extent: Extent::AllStreams,
            progress: Progress::default(),
            ending: Latch::new(),
        }
    }

    /// A decoder that stops just past the first stream, as for an entry of a ZIP file.
    pub fn single_stream() -> Self {
        Self { extent: Extent::OneStream, ..Self::new() }
    }

    /// Starts afresh, and refuses with a `Limit` error a block that needs more memory than this: 96
    /// KiB, and 7 times the size that it really has. Any block fits in 6.4 MB.
    #[must_use]
    pub fn with_max_memory_bytes(mut self, max_memory_bytes: usize) -> Self {
        *self.block = Stages::new(max_memory_bytes);
        self.reset();
        self
    }

    /// Makes bytes after a stream that are neither zeros nor another stream a `Corrupt` error,
    /// which comes after the data before them. A [`single_stream`](Self::single_stream) decoder
    /// never looks at them.
    #[must_use]
    pub fn strict(self) -> Self {
        match self.extent {
            Extent::OneStream => self,
            _ => Self { extent: Extent::AllInput, ..self },
        }
    }

    /// Where in the input the bytes start that are no stream, if the file has ended at some.
    pub fn trailing_offset(&self) -> Option<u64> {
        self.progress.trailing_offset
    }

    /// As [`step`](Coder::step), but at each block it calls `ready` with where that starts, in bits
    /// from the start of the input stream. Given the block that was unpacked from there, it passes
    /// over those bits. See [`blocks`](super::blocks).
    ///
    /// # Errors
    /// As for `step`.
    pub fn step_with_blocks(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
        ready: &mut dyn FnMut(u64) -> Option<Block>,
    ) -> Result<Status, Error> {
        if let Some(result) = self.ending.get() {
            return result;
        }
        let mut rest = Input::new(input.rest());
        let mut result = self.run(&mut rest, output, ready);
        input.advance(rest.position());
        self.progress.read_bytes += rest.position() as u64;
        self.progress.bits.trim();
        if then == Then::Finish && result == Ok(Status::NeedInput) {
            result = self.progress.finish();
        }
        self.ending.pass(result)
    }

    /// Goes as far as it can. `input` starts at its first byte.
    fn run(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        ready: &mut dyn FnMut(u64) -> Option<Block>,
    ) -> Result<Status, Error> {
        let Self { block, progress: at, .. } = self;
        loop {
            let position_bytes = at.read_bytes + input.position() as u64;
            at.place = match at.place {
                Place::InHeader(matched) => match (MAGIC.get(matched), input.rest().first()) {
                    (_, None) => return Ok(Status::NeedInput),
                    (Some(expected), Some(byte)) if byte == expected => {
                        input.advance(1);
                        Place::InHeader(matched + 1)
                    }
                    (None, Some(&digit @ b'1'..=b'9')) => {
                        input.advance(1);
                        (at.level, at.stream_crc) = (Level::new(digit - b'0')?, 0);
                        at.start_bits = 8 * (position_bytes + 1);
                        Place::BeforeBlock
                    }
                    (_, Some(&byte)) if !at.may_end => {
                        return Err(bad_header(matched, byte).at(position_bytes));
                    }
                    (_, Some(0)) if matched == 0 => {
                        input.advance(input.rest().iter().take_while(|&&byte| byte == 0).count());
                        Place::InHeader(0)
                    }
                    _ => {
                        let offset = *at.trailing_offset.insert(position_bytes - matched as u64);
                        if self.extent == Extent::AllInput {
                            let reason = "the bytes after a bzip2 stream do not start another";
                            return Err(Error::corrupt(reason).at(offset));
                        }
                        return Ok(Status::Done);
                    }
                },
                Place::BeforeBlock => match at.bits.read(input, MAGIC_BITS) {
                    None => return Ok(Status::NeedInput),
                    Some(END_MAGIC) => Place::BeforeStreamCrc,
                    Some(magic) => {
                        at.blocks += 1;
                        if magic != BLOCK_MAGIC {
                            return Err(at.in_block(Error::corrupt("its magic number is wrong")));
                        }
                        block.restart();
                        match ready(at.start_bits) {
                            Some(done) if done.text.len() <= at.level.block_bytes() => {
                                block.adopt(done)
                            }
                            _ => {}
                        }
                        Place::InBlock
                    }
                },
                Place::InBlock => {
                    let read = block.read(at.level, &mut at.bits, input);
                    let Some(()) = read.map_err(|error| at.in_block(error))? else {
                        return Ok(Status::NeedInput);
                    };
                    let written = block.write(output).map_err(|error| at.in_block(error))?;
                    let Some(block_crc) = written else { return Ok(Status::NeedOutput) };
                    at.stream_crc = crc::combine(at.stream_crc, block_crc);
                    at.start_bits = at.position_bits(input);
                    Place::BeforeBlock
                }
                Place::BeforeStreamCrc => {
                    let Some(stated) = at.bits.read(input, 32) else {
                        return Ok(Status::NeedInput);
                    };
                    block::check_crc(at.stream_crc, stated as u32).map_err(|error| {
                        error.in_part("the stream as a whole").at(at.start_bits / 8)
                    })?;
                    at.bits = Bits::default();
                    at.may_end = true;
                    if self.extent == Extent::OneStream {
                        return Ok(Status::Done);
                    }
                    Place::InHeader(0)
                }
            }
        }
    }
}

impl Progress {
    fn position_bits(&self, input: &Input<'_>) -> u64 {
        8 * (self.read_bytes + input.position() as u64) - u64::from(self.bits.count())
    }

    fn in_block(self, error: Error) -> Error {
        error.in_part(format_args!("block {}", self.blocks)).at(self.start_bits / 8)
    }

    /// What it means that the input ends here.
    fn finish(&self) -> Result<Status, Error> {
        let error = match self.place {
            Place::InHeader(0) if self.may_end => return Ok(Status::Done),
            Place::InHeader(_) => Error::truncated("the input ends inside a stream's header"),
            Place::BeforeBlock => {
                Error::truncated(format!("the stream has no end after {} blocks", self.blocks))
            }
            Place::InBlock => {
                Error::truncated(format!("the input ends inside block {}", self.blocks))
            }
            Place::BeforeStreamCrc => {
                Error::new(ErrorKind::ShortChecksum, "the input ends inside the stream's CRC")
            }
        };
        Err(error.at(self.read_bytes))
    }
}

/// The error for `byte` after `matched` good ones.
fn bad_header(matched: usize, byte: u8) -> Error {
    match (matched, byte) {
        (2, b'0') => {
            Error::new(ErrorKind::Unsupported, "this is bzip 0.21, the format before bzip2")
        }
        (0..3, _) => Error::corrupt("a bzip2 stream starts with `BZh`"),
        _ => Error::corrupt("the level is not a digit from 1 to 9"),
    }
}

bitio::impl_default!(Decoder);

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("blocks", &self.progress.blocks).finish_non_exhaustive()
    }
}

impl Coder for Decoder {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        self.step_with_blocks(input, output, then, &mut |_| None)
    }

    fn reset(&mut self) {
        self.progress = Progress::default();
        self.ending.clear();
    }

    fn has_checksum(&self) -> bool {
        true
    }
}

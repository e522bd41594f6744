//! Reads frames, and what lies between them, from input that comes in pieces of any size.

pub(crate) mod block;
pub(crate) mod execute;
mod frame;
pub(crate) mod sequences;

use crate::Dictionary;
use crate::bits::padded_word;
use crate::frame::{
    BLOCK_HEADER_BYTES, BlockHeader, CHECKSUM_BYTES, Header, MAGIC, MAX_BLOCK_BYTES,
    SKIPPABLE_HEADER_BYTES, may_be_skippable,
};
use alloc::vec::Vec;
use bitio::{Coder, Error, ErrorKind, Input, Latch, Output, Status, Then, memory};
use core::fmt;
use frame::{Frame, Room};

/// Reads a Zstandard stream: every frame, passing over the skippable ones.
///
/// The stream ends with the input, or at bytes that do not start a frame. Those are left unread,
/// except for up to three that look like the start of one; [`packed_bytes`](Self::packed_bytes)
/// says exactly where the last frame ended.
///
/// A frame that is given room for all of its data in one step needs no memory for its window.
#[derive(Clone)]
pub struct Decoder {
    dictionary: Option<Dictionary>,
    max_memory_bytes: usize,
    extent: Extent,
    frame: Frame,
    has_header: bool,
    next: Part,
    /// As much of the next part as has come, if it did not come whole.
    gathered: Vec<u8>,
    /// Where in the input the next part starts, and where the last whole frame ended.
    part_start: u64,
    frames_end: u64,
    latch: Latch,
}

#[derive(Clone, Copy, PartialEq)]
enum Extent {
    AllFrames,
    OneFrame,
}

#[derive(Clone, Copy)]
enum Part {
    Header,
    Skipped { bytes: u64 },
    BlockHeader,
    Block(BlockHeader),
    Checksum,
}

impl Decoder {
    /// A decoder of all frames, as `zstd -d` is, with any window up to 2 GiB.
    pub fn new() -> Self {
        Self {
            dictionary: None,
            max_memory_bytes: usize::MAX,
            extent: Extent::AllFrames,
            frame: Frame::default(),
            has_header: false,
            next: Part::Header,
            gathered: Vec::new(),
            part_start: 0,
            frames_end: 0,
            latch: Latch::new(),
        }
    }

    /// Stops with a `Limit` error once a frame has filled more of its window than this. A window
    /// that is only declared costs nothing, and is not refused.
    #[must_use]
    pub fn with_max_memory_bytes(self, max_memory_bytes: usize) -> Self {
        Self { max_memory_bytes, ..self }
    }

    /// Decodes with `dictionary`. A frame that names another is a `BadOption` error.
    #[must_use]
    pub fn with_dictionary(self, dictionary: Dictionary) -> Self {
        Self { dictionary: Some(dictionary), ..self }
    }

    /// Stops just past the first frame that is not skippable: to see each frame's header, or to
    /// read one from a connection that stays open.
    #[must_use]
    pub fn single_frame(self) -> Self {
        Self { extent: Extent::OneFrame, ..self }
    }

    /// The header of the latest frame.
    pub fn header(&self) -> Option<&Header> {
        self.has_header.then_some(&self.frame.header)
    }

    /// How many bytes of input were in whole frames.
    pub fn packed_bytes(&self) -> u64 {
        self.frames_end
    }

    fn run(&mut self, input: &mut Input, room: &mut Room, then: Then) -> Result<Status, Error> {
        loop {
            self.frame.deliver(room);
            if self.frame.waiting_bytes > 0 {
                return Ok(Status::NeedOutput);
            }
            if let Some(ending) = self.latch.get() {
                return ending;
            }
            let start = self.part_start;
            let mut gathered = core::mem::take(&mut self.gathered);
            let result = self.read_part(input, &mut gathered, room);
            self.gathered = gathered;
            match result {
                Err(error) => self.latch.end(Err(error.within(start))),
                Ok(Some(size)) => {
                    self.gathered.clear();
                    self.part_start += size as u64;
                }
                Ok(None) if then == Then::Finish => self.latch.end(self.at_end_of_input()),
                Ok(None) => return self.frame.keep(room).map(|()| Status::NeedInput),
            }
        }
    }

    /// Reads the next part and returns its size, or `None` if the input ran out first.
    fn read_part(
        &mut self,
        input: &mut Input,
        gathered: &mut Vec<u8>,
        room: &mut Room,
    ) -> Result<Option<usize>, Error> {
        let size = match self.next {
            Part::Header => return self.read_header(input, gathered),
            Part::Skipped { bytes } => {
                let size = input.take(bytes.try_into().unwrap_or(usize::MAX)).len();
                self.next = Part::Skipped { bytes: bytes - size as u64 };
                if size as u64 == bytes {
                    (self.next, self.frames_end) = (Part::Header, self.part_start + bytes);
                }
                return Ok((size > 0 || bytes == 0).then_some(size));
            }
            Part::BlockHeader => BLOCK_HEADER_BYTES,
            Part::Block(header) => header.body_bytes(),
            Part::Checksum => CHECKSUM_BYTES,
        };
        let Some(part) = gather(input, gathered, size)? else { return Ok(None) };
        let end = self.part_start + size as u64;
        match self.next {
            Part::BlockHeader => self.next = Part::Block(BlockHeader::parse(part)?),
            Part::Block(header) => {
                self.frame.decode(header, part, self.dictionary.as_ref(), room)?;
                if header.is_last {
                    self.frame.check_size()?;
                    (self.next, room.direct_bytes) = (Part::Checksum, 0);
                    if !self.frame.header.has_checksum {
                        self.end_frame(end);
                    }
                } else {
                    self.frame.check_memory(self.max_memory_bytes)?;
                    self.next = Part::BlockHeader;
                }
            }
            _ => {
                self.frame.check_sum(padded_word(part, 0) as u32)?;
                self.end_frame(end);
            }
        }
        Ok(Some(size))
    }

    fn read_header(
        &mut self,
        input: &mut Input,
        gathered: &mut Vec<u8>,
    ) -> Result<Option<usize>, Error> {
        let mut start = if gathered.is_empty() { input.rest() } else { &[] };
        if start.starts_with(&MAGIC) && start.len() >= Header::size_bytes(start) {
            start = input.take(Header::size_bytes(start));
        } else {
            // Byte by byte, so that no more is read of what follows the stream than must be.
            loop {
                let Some(&byte) = input.rest().first() else { return Ok(None) };
                gathered.push(byte);
                let is_skippable = may_be_skippable(gathered);
                let is_frame = MAGIC.starts_with(&gathered[..gathered.len().min(MAGIC.len())]);
                if !is_skippable && !is_frame && self.part_start > 0 {
                    self.latch.end(Ok(()));
                    return Ok(Some(0));
                }
                input.advance(1);
                if is_skippable && gathered.len() == SKIPPABLE_HEADER_BYTES {
                    self.next = Part::Skipped { bytes: padded_word(gathered, MAGIC.len()) };
                    return Ok(Some(SKIPPABLE_HEADER_BYTES));
                }
                let size = if is_frame { Header::size_bytes(gathered) } else { MAGIC.len() };
                if !is_skippable && gathered.len() >= size {
                    break;
                }
            }
            start = gathered;
        }
        self.frame.start(Header::parse(start)?, self.dictionary.as_ref(), self.max_memory_bytes)?;
        (self.next, self.has_header) = (Part::BlockHeader, true);
        Ok(Some(start.len()))
    }

    fn end_frame(&mut self, end: u64) {
        (self.next, self.frames_end) = (Part::Header, end);
        if self.extent == Extent::OneFrame {
            self.latch.end(Ok(()));
        }
    }

    fn at_end_of_input(&self) -> Result<(), Error> {
        let error = match self.next {
            Part::Header if self.gathered.is_empty() && self.part_start > 0 => return Ok(()),
            Part::Header if self.gathered.is_empty() => Error::truncated("there is no frame"),
            Part::Header if may_be_skippable(&self.gathered) => {
                Error::truncated("a skippable frame's header is cut")
            }
            Part::Header => {
                let error = Header::parse(&self.gathered).err();
                return Err(error.expect("a whole header is read").within(self.part_start));
            }
            Part::Skipped { .. } => Error::truncated("a skippable frame is cut"),
            Part::BlockHeader => Error::truncated("the frame stops before its last block"),
            Part::Block(_) => Error::truncated("a block is cut"),
            Part::Checksum => Error::new(ErrorKind::ShortChecksum, "the frame's checksum is cut"),
        };
        Err(error.at(self.part_start + self.gathered.len() as u64))
    }
}

/// The next `size` bytes, in place if they are all there. Otherwise they collect in `gathered`.
fn gather<'a, 'input: 'a>(
    input: &mut Input<'input>,
    gathered: &'a mut Vec<u8>,
    size: usize,
) -> Result<Option<&'a [u8]>, Error> {
    let piece = input.take(size - gathered.len());
    if piece.len() == size {
        return Ok(Some(piece));
    }
    memory::extend_within(gathered, piece, MAX_BLOCK_BYTES)?;
    Ok((gathered.len() == size).then_some(gathered))
}

bitio::impl_default!(Decoder);

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("header", &self.header()).finish_non_exhaustive()
    }
}

impl Coder for Decoder {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        let mut room = Room { bytes: output.room(), position: 0, direct_bytes: 0 };
        let result = self.run(input, &mut room, then);
        let written_bytes = room.position;
        output.advance(written_bytes);
        self.latch.pass(result)
    }

    fn reset(&mut self) {
        (self.next, self.has_header, self.frame.waiting_bytes) = (Part::Header, false, 0);
        (self.part_start, self.frames_end) = (0, 0);
        self.gathered.clear();
        self.latch.clear();
    }

    fn has_checksum(&self) -> bool {
        true
    }
}

//! Reads framed blocks, and hands each whole one to the codec.

use super::Decode;
use super::header::{Header, MAX_HEADER_BYTES};
use crate::{Backlog, Coder, Error, Input, Output, Status, Then, memory};
use alloc::vec::Vec;

/// A block codec's decoder as a [`Coder`]. It delivers whole blocks only.
///
/// It copies nothing when a whole block is in the input and the output has room for it.
#[derive(Clone, Debug, Default)]
pub struct Decoder<D> {
    codec: D,
    /// The header being read: `header_bytes` of it so far.
    partial: [u8; MAX_HEADER_BYTES],
    header_bytes: usize,
    /// Set while its body is being read.
    header: Option<Header>,
    /// The start of a body that came in pieces.
    staged: Vec<u8>,
    /// Where in the stream the current header starts.
    offset: u64,
    backlog: Backlog,
}

impl<D: Decode> Decoder<D> {
    /// Wraps `codec`, which must be new or reset.
    pub fn new(codec: D) -> Self {
        Self {
            codec,
            partial: [0; MAX_HEADER_BYTES],
            header_bytes: 0,
            header: None,
            staged: Vec::new(),
            offset: 0,
            backlog: Backlog::new(),
        }
    }

    fn read_header(&mut self, input: &mut Input<'_>) -> Result<Option<Header>, Error> {
        while self.header.is_none()
            && let Some(byte) = input.take_byte()
        {
            self.partial[self.header_bytes] = byte;
            self.header_bytes += 1;
            self.header =
                Header::read(&self.partial[..self.header_bytes], self.codec.max_block_bytes())
                    .map_err(|error| error.at(self.offset))?;
        }
        Ok(self.header)
    }

    /// Decodes the next block or the end. Returns `None` if the input runs out first.
    fn read_block(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
    ) -> Result<Option<()>, Error> {
        let (raw_bytes, body_bytes) = match self.read_header(input)? {
            None => return Ok(None),
            Some(Header::End) => {
                self.backlog.end(Ok(()));
                return Ok(Some(()));
            }
            Some(Header::Stored { raw_bytes }) => (raw_bytes, raw_bytes),
            Some(Header::Packed { raw_bytes, packed_bytes }) => (raw_bytes, packed_bytes),
        };
        self.codec.admit(raw_bytes).map_err(|error| error.at(self.offset))?;
        let mut body = input.take(body_bytes - self.staged.len());
        if body.len() < body_bytes {
            memory::extend_within(&mut self.staged, body, body_bytes)?;
            if self.staged.len() < body_bytes {
                return Ok(None);
            }
            body = &self.staged;
        }

        let start = self.offset + self.header_bytes as u64;
        let direct = output.room_bytes() >= raw_bytes;
        let raw = if direct {
            &mut output.room()[..raw_bytes]
        } else {
            self.backlog.try_room(raw_bytes)?
        };
        if body_bytes == raw_bytes {
            raw.copy_from_slice(body);
            self.codec.reset();
        } else {
            self.codec.decode(body, raw).map_err(|error| error.within(start))?;
        }
        if direct {
            output.advance(raw_bytes);
        } else {
            self.backlog.advance(raw_bytes);
        }
        self.start_block(start + body_bytes as u64);
        Ok(Some(()))
    }

    fn start_block(&mut self, offset: u64) {
        (self.offset, self.header, self.header_bytes) = (offset, None, 0);
        self.staged.clear();
    }

    fn cut(&self) -> Error {
        let reason = match self.header_bytes {
            0 => "the stream has no end marker",
            _ => "the stream ends inside a block",
        };
        Error::truncated(reason).at(self.offset + (self.header_bytes + self.staged.len()) as u64)
    }
}

impl<D: Decode> Coder for Decoder<D> {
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
            match self.read_block(input, output) {
                Ok(Some(())) => {}
                Ok(None) if then == Then::Finish => self.backlog.end(Err(self.cut())),
                Ok(None) => return Ok(Status::NeedInput),
                Err(error) => self.backlog.end(Err(error)),
            }
        }
    }

    fn reset(&mut self) {
        self.codec.reset();
        self.start_block(0);
        self.backlog.clear();
    }
}

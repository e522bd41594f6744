//! A source that can be looked into as far as a parser or a search needs.

use bitio::memory;
use std::io::{self, Read};

const READ_BYTES: usize = 32 << 10;

pub(crate) struct Lookahead<R> {
    source: R,
    /// `start..end` has been read from the source, and not yet passed.
    bytes: Vec<u8>,
    start: usize,
    end: usize,
    offset: u64,
    source_ended: bool,
}

impl<R: Read> Lookahead<R> {
    pub(crate) fn new(source: R) -> Self {
        Self { source, bytes: Vec::new(), start: 0, end: 0, offset: 0, source_ended: false }
    }

    /// How many bytes have been passed.
    pub(crate) fn offset(&self) -> u64 {
        self.offset
    }

    /// At least the next `bytes`, or all that are left.
    pub(crate) fn peek(&mut self, bytes: usize) -> io::Result<&[u8]> {
        while self.end - self.start < bytes && !self.source_ended {
            if self.bytes.len() - self.end < READ_BYTES {
                // Half of the buffer is then free, so each byte is moved about once.
                self.bytes.copy_within(self.start..self.end, 0);
                (self.start, self.end) = (0, self.end - self.start);
                let room_bytes = self.bytes.len().max(2 * self.end + READ_BYTES);
                memory::resize(&mut self.bytes, room_bytes, 0)?;
            }
            match self.source.read(&mut self.bytes[self.end..]) {
                Ok(count) => (self.end, self.source_ended) = (self.end + count, count == 0),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(&self.bytes[self.start..self.end])
    }

    /// Passes `bytes` that have been peeked at.
    pub(crate) fn advance(&mut self, bytes: usize) {
        assert!(bytes <= self.end - self.start, "advanced past what was seen");
        self.start += bytes;
        self.offset += bytes as u64;
    }
}

/// What has not been peeked at goes straight to the caller's buffer.
impl<R: Read> Read for Lookahead<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.start < self.end || self.source_ended {
            let count = (&self.bytes[self.start..self.end]).read(buffer)?;
            self.advance(count);
            return Ok(count);
        }
        let count = self.source.read(buffer)?;
        self.offset += count as u64;
        Ok(count)
    }
}

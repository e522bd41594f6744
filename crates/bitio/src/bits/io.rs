//! Reads and writes bits over `io::Read` and `io::Write`.

use super::fields::{check_width, past_the_end};
use super::order::{front, load, toward_front};
use super::{BitOrder, BitRead, BitReader, BitWrite, BitWriter};
use std::io::{self, Read, Write};
use std::{vec, vec::Vec};

const BUFFER_BYTES: usize = 8 << 10;

/// Reads bits from an `io::Read`, through a buffer of its own. See [`BitRead`].
#[derive(Debug)]
pub struct IoBitReader<R, O> {
    source: R,
    buffer: Vec<u8>,
    filled_bytes: usize,
    /// The next bit in `buffer`.
    cursor_bits: usize,
    /// The bytes of the stream before `buffer`.
    passed_bytes: u64,
    order: O,
}

impl<R: Read, O: BitOrder> IoBitReader<R, O> {
    /// A reader at the next byte of `source`.
    pub fn new(source: R, order: O) -> Self {
        Self {
            source,
            buffer: vec![0; BUFFER_BYTES],
            filled_bytes: 0,
            cursor_bits: 0,
            passed_bytes: 0,
            order,
        }
    }

    /// Whether no bits are left. It may wait for the source.
    pub fn is_empty(&mut self) -> io::Result<bool> {
        Ok(self.fill(1)? == 0)
    }

    /// The source, and the whole bytes that were read from it ahead of the position.
    pub fn into_parts(self) -> (R, Vec<u8>) {
        (self.source, self.buffer[self.cursor_bits.div_ceil(8)..self.filled_bytes].to_vec())
    }

    /// Buffers `wanted_bits`, or all that are left. Returns how many are buffered.
    fn fill(&mut self, wanted_bits: usize) -> io::Result<usize> {
        while self.filled_bytes * 8 - self.cursor_bits < wanted_bits {
            let used_bytes = self.cursor_bits / 8;
            self.buffer.copy_within(used_bytes..self.filled_bytes, 0);
            self.passed_bytes += used_bytes as u64;
            self.filled_bytes -= used_bytes;
            self.cursor_bits %= 8;
            match self.source.read(&mut self.buffer[self.filled_bytes..]) {
                Ok(0) => break,
                Ok(count) => self.filled_bytes += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(self.filled_bytes * 8 - self.cursor_bits)
    }

    fn ended(&self, wanted_bits: u64, left_bits: u64) -> io::Error {
        past_the_end(wanted_bits, left_bits, self.passed_bytes + self.filled_bytes as u64).into()
    }

    #[cold]
    fn read_carefully(&mut self, bits: u32) -> io::Result<u64> {
        check_width(bits)?;
        let left_bits = self.fill(bits as usize)?;
        if left_bits < bits as usize {
            return Err(self.ended(u64::from(bits), left_bits as u64));
        }
        let mut reader = BitReader::new(&self.buffer[..self.filled_bytes], self.order);
        reader.skip(self.cursor_bits as u64)?;
        self.cursor_bits += bits as usize;
        Ok(reader.read_bits(bits)?)
    }
}

impl<R: Read, O: BitOrder> BitRead for IoBitReader<R, O> {
    type Error = io::Error;

    #[inline]
    fn read_bits(&mut self, bits: u32) -> io::Result<u64> {
        let start = self.cursor_bits / 8;
        if bits <= BitReader::<O>::REFILL_BITS
            && start + 8 <= self.filled_bytes
            && let Some(&word) = self.buffer[start..].first_chunk()
        {
            let word = toward_front::<O>(load::<O>(word), self.cursor_bits as u32 % 8);
            self.cursor_bits += bits as usize;
            return Ok(front::<O>(word, bits));
        }
        self.read_carefully(bits)
    }

    /// A failed skip stops at the end.
    fn skip(&mut self, bits: u64) -> io::Result<()> {
        let mut skipped_bits = 0;
        while skipped_bits < bits {
            let count = (self.fill(1)? as u64).min(bits - skipped_bits);
            if count == 0 {
                return Err(self.ended(bits, skipped_bits));
            }
            self.cursor_bits += count as usize;
            skipped_bits += count;
        }
        Ok(())
    }

    fn position_bits(&self) -> u64 {
        self.passed_bytes * 8 + self.cursor_bits as u64
    }

    fn align(&mut self) {
        self.cursor_bits = self.cursor_bits.next_multiple_of(8);
    }
}

/// Writes bits to an `io::Write`, through a buffer of its own. See [`BitWrite`].
///
/// Dropping it loses the buffered bits: call [`finish`](Self::finish).
#[derive(Debug)]
#[must_use = "buffered bits are lost unless `finish` is called"]
pub struct IoBitWriter<W, O> {
    sink: W,
    bits: BitWriter<Vec<u8>, O>,
    sent_bytes: u64,
}

impl<W: Write, O: BitOrder> IoBitWriter<W, O> {
    /// A writer at the next byte of `sink`.
    pub fn new(sink: W, order: O) -> Self {
        Self { sink, bits: BitWriter::to_vec(Vec::new(), order), sent_bytes: 0 }
    }

    /// Writes out the whole bytes so far, and flushes the sink. A partial byte stays.
    pub fn flush(&mut self) -> io::Result<()> {
        self.send()?;
        self.sink.flush()
    }

    /// Fills the last byte with zeros, flushes, and returns the sink.
    pub fn finish(mut self) -> io::Result<W> {
        self.try_finish()?;
        Ok(self.sink)
    }

    /// Fills the last byte with zeros, and flushes. After an error, such as `WouldBlock`, it can
    /// be called again.
    pub fn try_finish(&mut self) -> io::Result<()> {
        self.bits.pad();
        self.flush()
    }

    /// The sink, which has not had the buffered bits yet.
    pub fn get_ref(&self) -> &W {
        &self.sink
    }

    /// The sink. Bytes written to it come before the buffered bits.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.sink
    }

    #[cold]
    fn send(&mut self) -> io::Result<()> {
        let bytes = self.bits.bytes_mut();
        while !bytes.is_empty() {
            let count = crate::adapt::write_some(&mut self.sink, bytes)?;
            bytes.drain(..count);
            self.sent_bytes += count as u64;
        }
        Ok(())
    }
}

impl<W: Write, O: BitOrder> BitWrite for IoBitWriter<W, O> {
    type Error = io::Error;

    #[inline]
    fn write_bits(&mut self, value: u64, bits: u32) -> io::Result<()> {
        if self.bits.bytes_mut().len() >= BUFFER_BYTES {
            self.send()?;
        }
        Ok(self.bits.write_bits(value, bits)?)
    }

    fn position_bits(&self) -> u64 {
        self.sent_bytes * 8 + self.bits.position_bits()
    }
}

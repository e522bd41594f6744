//! Narrows an interval, and writes its leading digits as they settle.

use super::{MIN_RANGE, Scale, Span, WORD_BYTES, split, tail};
use crate::model::Model;
use alloc::vec::Vec;
use bitio::Error;
use core::hint::select_unpredictable;

/// Where an [`Encoder`] writes: `&mut [u8]` or `Vec<u8>`.
pub trait Buffer: sealed::Store {}
impl Buffer for &mut [u8] {}
impl Buffer for Vec<u8> {}

mod sealed {
    pub trait Store: AsMut<[u8]> {
        /// Writes `bytes` at `position`, which is just past the last write, if they fit.
        fn store(&mut self, position: usize, bytes: &[u8]);
    }

    impl Store for &mut [u8] {
        #[inline]
        fn store(&mut self, position: usize, bytes: &[u8]) {
            if let Some(room) = self.get_mut(position..position + bytes.len()) {
                room.copy_from_slice(bytes);
            }
        }
    }

    impl Store for alloc::vec::Vec<u8> {
        #[inline]
        fn store(&mut self, position: usize, bytes: &[u8]) {
            if self.len() == position && self.try_reserve(bytes.len()).is_ok() {
                self.extend_from_slice(bytes);
            }
        }
    }
}

/// Encodes symbols and bits into a slice, with no allocation, or into a `Vec`.
#[derive(Clone, Debug)]
#[must_use = "the stream is not whole until `finish`"]
pub struct Encoder<B> {
    buffer: B,
    /// Counts on past the end of a slice that is full, or of a `Vec` that could not grow.
    position: usize,
    low: u64,
    /// At least `MIN_RANGE` between calls.
    range: u64,
    /// Whether `low` has wrapped since the last word, which it can do once at most.
    carry: bool,
    bad_span: bool,
}

impl<'a> Encoder<&'a mut [u8]> {
    /// An encoder that writes at the start of `room`.
    #[inline]
    pub fn new(room: &'a mut [u8]) -> Self {
        Self::with_buffer(room, 0)
    }

    /// Whether the stream has outgrown its room, so that [`finish`](Self::finish) will fail.
    #[inline]
    pub fn overran(&self) -> bool {
        self.position > self.buffer.len()
    }

    /// Whether the stream would fit if it ended here. Unlike a failed `finish`, it never allocates.
    #[inline]
    pub(crate) fn fits(&self) -> bool {
        self.position + tail(self.range).0 <= self.buffer.len()
    }

    /// Ends the stream, and returns its size.
    ///
    /// # Errors
    /// `Limit` if the room was too small, and `Unencodable` if a span was not valid.
    #[inline]
    pub fn finish(mut self) -> Result<usize, Error> {
        self.end()?;
        if self.overran() {
            return Err(Error::limit("the range coder's output does not fit in its room"));
        }
        Ok(self.position)
    }
}

impl Encoder<Vec<u8>> {
    /// An encoder that writes onto the end of `bytes`.
    pub fn to_vec(bytes: Vec<u8>) -> Self {
        let position = bytes.len();
        Self::with_buffer(bytes, position)
    }

    /// Ends the stream, and returns the bytes.
    ///
    /// # Errors
    /// `Unencodable`, if a span was not valid. `Limit`, if the bytes could not grow.
    pub fn finish(mut self) -> Result<Vec<u8>, Error> {
        self.end()?;
        if self.position > self.buffer.len() {
            return Err(Error::limit("out of memory for the range coder's output"));
        }
        Ok(self.buffer)
    }
}

impl<B: Buffer> Encoder<B> {
    #[inline]
    fn with_buffer(buffer: B, position: usize) -> Self {
        Self { buffer, position, low: 0, range: u64::MAX, carry: false, bad_span: false }
    }

    /// Encodes `symbol` by `model`, which then learns from it. Pass `&mut model`, or `&model` for a
    /// [`Static`](crate::model::Static) one. Each call may bring a different model.
    ///
    /// # Errors
    /// `Unencodable`, if the model gives the symbol no probability or a span that is not part of
    /// its total. The stream and the model are then as they were.
    #[inline]
    pub fn encode<M: Model>(&mut self, mut model: M, symbol: M::Symbol) -> Result<(), Error> {
        let total = model.total();
        match model.span(symbol) {
            Some(span) if span.fits(total) => self.encode_span(span, total),
            Some(Span { size: 1.., .. }) => {
                return Err(Error::unencodable("the model gives a span that passes its total"));
            }
            _ => return Err(Error::unencodable("the model gives the symbol probability 0")),
        }
        model.learn(symbol);
        Ok(())
    }

    /// Encodes a bit, given the chance in 65,536 that it is a one. Any chance works with either
    /// bit: a one of chance 0 costs up to 8 bytes.
    #[inline]
    pub fn encode_bit(&mut self, bit: bool, chance_of_one: u16) {
        let ones = split(self.range, chance_of_one);
        let (skipped, kept) = select_unpredictable(bit, (0, ones), (ones, self.range - ones));
        self.narrow(skipped, kept);
    }

    /// Encodes the symbol that owns `span` of `0..total`. A constant total saves a division.
    ///
    /// A span that is empty or passes the total makes `finish` fail.
    #[inline]
    pub fn encode_span(&mut self, span: Span, total: u32) {
        if !span.fits(total) {
            self.bad_span = true;
            return;
        }
        let (skipped, kept) = Scale::new(total).cut(self.range, span);
        self.narrow(skipped, kept);
    }

    /// Encodes the low `bits` of `value`, all values being equally likely.
    ///
    /// # Panics
    /// If `bits` is above 32.
    #[inline]
    pub fn encode_uniform(&mut self, value: u32, bits: u32) {
        assert!(bits <= 32, "at most 32 bits at a time");
        let step = self.range >> bits;
        self.narrow(step * (u64::from(value) & ((1 << bits) - 1)), step);
    }

    #[inline]
    fn narrow(&mut self, skipped: u64, kept: u64) {
        let (low, wrapped) = self.low.overflowing_add(skipped);
        (self.low, self.range) = (low, kept);
        self.carry |= wrapped;
        if kept < MIN_RANGE {
            self.put(WORD_BYTES);
            (self.low, self.range) = (low << 32, kept << 32);
        }
    }

    /// Settles the carry, and writes the first `count` bytes of `low`.
    #[inline]
    fn put(&mut self, count: usize) {
        if let Some(written) = self.buffer.as_mut().get_mut(..self.position)
            && let Some((before, last)) = written.split_last_chunk_mut()
        {
            let (word, wrapped) = u32::from_be_bytes(*last).overflowing_add(self.carry.into());
            *last = word.to_be_bytes();
            if wrapped {
                add_one(before);
            }
        }
        self.carry = false;
        self.buffer.store(self.position, &self.low.to_be_bytes()[..count]);
        self.position += count;
    }

    #[inline]
    fn end(&mut self) -> Result<(), Error> {
        if self.bad_span {
            return Err(Error::unencodable("a symbol's span is empty, or passes its total"));
        }
        let (tail_bytes, unit) = tail(self.range);
        let (low, wrapped) = self.low.overflowing_add(unit - 1);
        self.low = low;
        self.carry |= wrapped;
        self.put(tail_bytes);
        Ok(())
    }
}

/// Adds one to a big-endian number. The stream's number is below 1, so the carry stops inside it.
#[cold]
pub(crate) fn add_one(digits: &mut [u8]) {
    for digit in digits.iter_mut().rev() {
        *digit = digit.wrapping_add(1);
        if *digit != 0 {
            break;
        }
    }
}

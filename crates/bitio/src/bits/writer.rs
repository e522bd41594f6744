//! Writes bits to a slice or a `Vec`.

use super::fields::check_width;
use super::order::split;
use super::{BitOrder, BitWrite, Carry, Sink, SliceSink};
use crate::Error;
use alloc::{format, vec::Vec};
use core::marker::PhantomData;

/// Writes bits to a slice or a `Vec`: checked through [`BitWrite`], or at the level that codecs use.
///
/// At that level one [`spill`](Self::spill) follows up to [`SPILL_BITS`](Self::SPILL_BITS) of
/// [`put`](Self::put). Bytes past the end of a slice are dropped, and `finish` says so, so a loop
/// checks once rather than for each field. Up to 8 bytes after those written may be overwritten.
///
/// ```
/// use bitio::{BitWriter, Lsb};
/// let mut bytes = [0; 2];
/// let mut bits = BitWriter::new(&mut bytes, Lsb);
/// bits.put(0b110, 3);
/// bits.put(0b101_0110, 7);
/// bits.spill();
/// assert_eq!(bits.finish(), Some(2));
/// assert_eq!(bytes, [0b1011_0110, 0b10]);
/// ```
#[derive(Debug)]
pub struct BitWriter<S, O> {
    sink: S,
    /// Its low `count` bits are waiting. Above them are zeros for `Lsb`, and anything for `Msb`.
    buffer: u64,
    /// At most 63, and at most 7 after a spill.
    count: u32,
    order: PhantomData<O>,
}

impl<'a, O: BitOrder> BitWriter<SliceSink<'a>, O> {
    /// A writer at the first bit of `bytes`.
    #[inline]
    pub fn new(bytes: &'a mut [u8], order: O) -> Self {
        Self::resume(Carry::default(), bytes, order)
    }

    /// A writer into `bytes` that starts with the bits that [`suspend`](Self::suspend) returned.
    #[inline]
    pub fn resume(carry: Carry, bytes: &'a mut [u8], _order: O) -> Self {
        let sink = SliceSink { bytes, position: 0 };
        Self { sink, buffer: carry.buffer, count: carry.count, order: PhantomData }
    }

    /// Stops writing: returns the number of whole bytes written and the bits left over, or `None`
    /// if those bytes did not fit.
    #[inline]
    #[must_use]
    pub fn suspend(mut self) -> Option<(usize, Carry)> {
        self.spill();
        let carry = Carry { buffer: self.buffer & ((1 << self.count) - 1), count: self.count };
        (self.sink.position <= self.sink.bytes.len()).then_some((self.sink.position, carry))
    }

    /// Fills the last byte with zeros. Returns the number of bytes, or `None` if they did not fit.
    #[inline]
    #[must_use]
    pub fn finish(mut self) -> Option<usize> {
        self.pad();
        self.suspend().map(|(bytes, _)| bytes)
    }
}

impl<O: BitOrder> BitWriter<Vec<u8>, O> {
    /// A writer onto the end of `bytes`, which count towards its position.
    #[inline]
    pub fn to_vec(bytes: Vec<u8>, _order: O) -> Self {
        Self { sink: bytes, buffer: 0, count: 0, order: PhantomData }
    }

    /// Fills the last byte with zeros, and returns the bytes.
    #[must_use]
    pub fn finish(mut self) -> Vec<u8> {
        self.pad();
        self.sink
    }

    /// The whole bytes written so far.
    #[cfg(feature = "std")]
    pub(super) fn bytes_mut(&mut self) -> &mut Vec<u8> {
        &mut self.sink
    }
}

impl<S: Sink, O: BitOrder> BitWriter<S, O> {
    /// The bits that may be put between spills.
    pub const SPILL_BITS: u32 = 56;

    /// Buffers `value`, which must fit in `bits`. Spill before any checked call.
    #[inline(always)]
    pub fn put(&mut self, value: u64, bits: u32) {
        debug_assert!(self.count + bits < 64, "put more than a spill takes");
        debug_assert!(value >> bits == 0, "the value is wider than its field");
        self.buffer = self.with(value, bits);
        self.count += bits;
    }

    /// Moves the buffered whole bytes to the sink, with one 8-byte store.
    #[inline(always)]
    pub fn spill(&mut self) {
        self.sink.store(Self::word(self.buffer, self.count), self.count as usize / 8);
        self.keep_odd_bits(self.buffer, self.count);
    }

    /// Fills the current byte with zeros, and spills.
    #[inline]
    pub fn pad(&mut self) {
        self.spill();
        self.put(0, self.count.wrapping_neg() % 8);
        self.spill();
    }

    #[inline(always)]
    fn with(&self, value: u64, bits: u32) -> u64 {
        if O::MSB_FIRST {
            self.buffer.wrapping_shl(bits) | value
        } else {
            self.buffer | value.wrapping_shl(self.count)
        }
    }

    #[inline(always)]
    fn word(buffer: u64, count: u32) -> [u8; 8] {
        if O::MSB_FIRST { buffer.rotate_right(count).to_be_bytes() } else { buffer.to_le_bytes() }
    }

    #[inline(always)]
    fn keep_odd_bits(&mut self, buffer: u64, count: u32) {
        self.buffer = if O::MSB_FIRST { buffer } else { buffer.wrapping_shr(count & !7) };
        self.count = count & 7;
    }
}

/// Apart from the writer, so that the caller's can stay in registers.
#[inline(never)]
fn check_field(value: u64, bits: u32, position_bits: u64, capacity_bits: u64) -> Result<(), Error> {
    check_width(bits)?;
    if value.unbounded_shr(bits) != 0 {
        return Err(Error::unencodable(format!("{value} does not fit in {bits} bits")));
    }
    if position_bits + u64::from(bits) > capacity_bits {
        return Err(Error::limit(format!("the output is full at {} bytes", capacity_bits / 8)));
    }
    Ok(())
}

impl<S: Sink, O: BitOrder> BitWrite for BitWriter<S, O> {
    type Error = Error;

    #[inline(always)]
    fn write_bits(&mut self, value: u64, bits: u32) -> Result<(), Error> {
        if bits <= Self::SPILL_BITS && value >> bits == 0 {
            let (buffer, count) = (self.with(value, bits), self.count + bits);
            debug_assert!(count < 64, "a checked write came between a put and its spill");
            if self.sink.store_fast(Self::word(buffer, count), count as usize / 8) {
                self.keep_odd_bits(buffer, count);
                return Ok(());
            }
        }
        crate::cpu::cold_path();
        check_field(value, bits, self.position_bits(), self.sink.capacity_bits())?;
        if bits > 32 {
            let (first, rest) = split::<O>(value, bits - 32);
            self.put(first, 32);
            self.spill();
            self.put(rest, bits - 32);
        } else {
            self.put(value, bits);
        }
        self.spill();
        Ok(())
    }

    #[inline(always)]
    fn position_bits(&self) -> u64 {
        self.sink.stored_bytes() as u64 * 8 + u64::from(self.count)
    }
}

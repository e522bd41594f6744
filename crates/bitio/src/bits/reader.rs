//! Reads bits from a slice.

use super::fields::{check_width, past_the_end};
use super::order::{front, join, keep_front, load, toward_back, toward_front};
use super::{BitOrder, BitRead, Carry};
use crate::{Error, Input};
use core::marker::PhantomData;

/// Entry `n` has its low `n` bits set.
const LOW_MASKS: [u64; 64] = {
    let (mut masks, mut bits) = ([0; 64], 0);
    while bits < masks.len() {
        masks[bits] = (1 << bits) - 1;
        bits += 1;
    }
    masks
};

/// Reads bits from a slice: checked through [`BitRead`], or at the level that codecs use.
///
/// At that level one [`refill`](Self::refill) pays for [`REFILL_BITS`](Self::REFILL_BITS) of
/// [`peek`](Self::peek) and [`consume`](Self::consume). Past the end the reader supplies zeros,
/// and [`overran`](Self::overran) says so, so a loop checks once rather than for each field.
///
/// ```
/// use bitio::{BitReader, Lsb};
/// let mut bits = BitReader::new(&[0b1011_0110], Lsb);
/// bits.refill();
/// assert_eq!(bits.peek(3), 0b110);
/// bits.consume(3);
/// assert_eq!(bits.take(7), 0b001_0110);
/// assert!(bits.overran());
/// ```
///
/// To decode across steps, [`resume`](Self::resume) on the step's input, and leave through
/// [`suspend`](Self::suspend) or [`starve`](Self::starve). The reader is `Copy`, so saving it
/// before a symbol lets a decoder go back when the symbol turns out to be cut.
#[derive(Clone, Copy, Debug)]
pub struct BitReader<'a, O> {
    /// The bytes not yet counted in `count`.
    rest: &'a [u8],
    /// The next bits, at its front. Behind the first `count` are zeros or the bits that follow.
    buffer: u64,
    /// At most 63, and negative once bits past the end are consumed.
    count: i64,
    total_bytes: usize,
    carried_bits: u32,
    order: PhantomData<O>,
}

impl<'a, O: BitOrder> BitReader<'a, O> {
    /// The bits that may be consumed between refills.
    pub const REFILL_BITS: u32 = 56;

    /// A reader at the first bit of `bytes`.
    #[inline]
    pub fn new(bytes: &'a [u8], order: O) -> Self {
        Self::resume(Carry::default(), bytes, order)
    }

    /// A reader of the bits in `carry`, and then of `bytes`.
    #[inline]
    pub fn resume(carry: Carry, bytes: &'a [u8], _order: O) -> Self {
        Self {
            rest: bytes,
            buffer: carry.buffer,
            count: i64::from(carry.count),
            total_bytes: bytes.len(),
            carried_bits: carry.count,
            order: PhantomData,
        }
    }

    /// Stops reading: advances `input`, whose rest this reader was given, past the bytes that were
    /// used, and returns the bits left of the last. Whole bytes read ahead go back to `input`.
    #[inline]
    pub fn suspend(self, input: &mut Input<'_>) -> Carry {
        let loaded_bytes = self.total_bytes - self.rest.len();
        let returned_bytes = loaded_bytes.min(self.buffered_bits() as usize / 8);
        input.advance(loaded_bytes - returned_bytes);
        let count = self.buffered_bits() - 8 * returned_bytes as u32;
        Carry { buffer: keep_front::<O>(self.buffer, count), count }
    }

    /// Stops for want of input: takes all of `input`, whose rest this reader was given, and
    /// returns the unread bits, which must be at most [`REFILL_BITS`](Self::REFILL_BITS).
    #[doc(alias("suspend", "need_input"))]
    #[inline]
    pub fn starve(mut self, input: &mut Input<'_>) -> Carry {
        self.refill();
        debug_assert!(self.rest.is_empty(), "too many unread bits to carry");
        input.advance(self.total_bytes - self.rest.len());
        Carry {
            buffer: keep_front::<O>(self.buffer, self.buffered_bits()),
            count: self.buffered_bits(),
        }
    }

    /// Buffers at least [`REFILL_BITS`](Self::REFILL_BITS), or all that are left.
    #[inline(always)]
    pub fn refill(&mut self) {
        if !self.refill_fast() {
            (self.rest, self.buffer, self.count) =
                refill_from_tail::<O>(self.rest, self.buffer, self.count);
        }
    }

    /// Refills if eight bytes are at hand, and says whether it did: a fast loop's one test.
    #[inline(always)]
    #[must_use]
    pub fn refill_fast(&mut self) -> bool {
        let Some(&word) = self.rest.first_chunk() else { return false };
        debug_assert!(self.count >= 0, "consumed more than a refill gives");
        // Bits that do not make a whole byte are loaded again next time, onto themselves.
        self.buffer |= toward_back::<O>(load::<O>(word), self.count as u32);
        self.rest = &self.rest[(!self.count as usize >> 3) & 7..];
        self.count |= i64::from(Self::REFILL_BITS);
        true
    }

    /// The value of the next `bits`, up to [`REFILL_BITS`](Self::REFILL_BITS).
    #[inline(always)]
    pub fn peek(&self, bits: u32) -> u64 {
        front::<O>(self.buffer, bits)
    }

    /// Passes over `bits` that a refill has paid for.
    #[inline(always)]
    pub fn consume(&mut self, bits: u32) {
        self.buffer = toward_front::<O>(self.buffer, bits);
        self.count -= i64::from(bits);
    }

    /// [`peek`](Self::peek), then [`consume`](Self::consume).
    #[inline(always)]
    pub fn take(&mut self, bits: u32) -> u64 {
        let before = self.buffer;
        self.consume(bits);
        // Without BMI2, either of these takes fewer steps than `peek` does.
        if O::MSB_FIRST {
            before.rotate_left(bits) ^ self.buffer
        } else {
            before & LOW_MASKS[bits as usize % 64]
        }
    }

    /// Whether bits past the end have been consumed.
    #[inline(always)]
    pub fn overran(&self) -> bool {
        self.count < 0
    }

    /// How many real bits can be consumed without a refill.
    #[inline(always)]
    pub fn buffered_bits(&self) -> u32 {
        self.count.max(0) as u32
    }

    /// How many bits are left.
    #[inline]
    pub fn remaining_bits(&self) -> u64 {
        self.rest.len() as u64 * 8 + u64::from(self.buffered_bits())
    }

    /// Whether no bits are left.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.remaining_bits() == 0
    }

    fn require(&self, bits: u64) -> Result<(), Error> {
        match self.remaining_bits() {
            left if left < bits => Err(past_the_end(bits, left, self.total_bytes as u64)),
            _ => Ok(()),
        }
    }

    /// By value, so that the caller's reader can stay in registers.
    #[inline(never)]
    fn read_carefully(mut self, bits: u32) -> Result<(Self, u64), Error> {
        check_width(bits)?;
        self.require(u64::from(bits))?;
        self.refill();
        let mut value = self.take(bits.min(32));
        if bits > 32 {
            self.refill();
            value = join::<O>(value, self.take(bits - 32), bits - 32);
        }
        Ok((self, value))
    }
}

#[inline]
fn refill_from_tail<O: BitOrder>(
    mut rest: &[u8],
    mut buffer: u64,
    mut count: i64,
) -> (&[u8], u64, i64) {
    crate::cpu::cold_path();
    while count < 56
        && let Some((&byte, after)) = rest.split_first()
    {
        buffer |= toward_back::<O>(load::<O>([byte, 0, 0, 0, 0, 0, 0, 0]), count as u32);
        (rest, count) = (after, count + 8);
    }
    (rest, buffer, count)
}

impl<O: BitOrder> BitRead for BitReader<'_, O> {
    type Error = Error;

    #[inline(always)]
    fn read_bits(&mut self, bits: u32) -> Result<u64, Error> {
        // Refilling every time is cheaper than a branch on the count, which widths make erratic.
        if bits <= Self::REFILL_BITS && self.refill_fast() {
            return Ok(self.take(bits));
        }
        crate::cpu::cold_path();
        let (after, value) = self.read_carefully(bits)?;
        (self.rest, self.buffer, self.count) = (after.rest, after.buffer, after.count);
        Ok(value)
    }

    fn skip(&mut self, mut bits: u64) -> Result<(), Error> {
        self.require(bits)?;
        if let Some(beyond) = bits.checked_sub(u64::from(self.buffered_bits()))
            && beyond > 0
        {
            (self.rest, self.buffer, self.count) = (&self.rest[(beyond / 8) as usize..], 0, 0);
            self.refill();
            bits = beyond % 8;
        }
        self.consume(bits as u32);
        Ok(())
    }

    /// Counts from the first carried bit, and goes on counting past the end.
    #[inline]
    fn position_bits(&self) -> u64 {
        let loaded_bits =
            (self.total_bytes - self.rest.len()) as u64 * 8 + u64::from(self.carried_bits);
        loaded_bits.wrapping_sub(self.count as u64)
    }

    #[inline]
    fn align(&mut self) {
        self.consume(self.buffered_bits() % 8);
    }
}

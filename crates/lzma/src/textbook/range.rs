//! The range coder, plainly.
//!
//! The stream is one long fraction. The decisions so far confine it to a range, and each new one takes
//! the lower part for a 0 or the upper for a 1. Only the last four bytes are still in play: when the
//! range needs no more than three, another is added.

use alloc::{vec, vec::Vec};

/// Either end of the stream. An encoder writes the bit that it is given, a decoder reads one, and
/// both return it.
pub(super) trait Channel {
    fn range(&self) -> u32;

    /// Takes the first `bound` of the range for a 0, and the `rest` after that for a 1.
    fn split(&mut self, bound: u32, rest: u32, bit: bool) -> bool;

    /// A decision whose chance of 0 is `zero` out of 2048.
    fn modelled(&mut self, zero: u32, bit: bool) -> bool {
        let bound = self.range() / 2048 * zero;
        self.split(bound, self.range() - bound, bit)
    }

    /// A decision that is as likely one way as the other.
    fn direct(&mut self, bit: bool) -> bool {
        self.split(self.range() / 2, self.range() / 2, bit)
    }
}

pub(super) struct RangeEncoder {
    /// The low end of the range, high byte first.
    low: Vec<u8>,
    range: u32,
}

impl RangeEncoder {
    pub(super) fn new() -> Self {
        Self { low: vec![0; 5], range: u32::MAX }
    }

    pub(super) fn finish(self) -> Vec<u8> {
        self.low
    }
}

impl Channel for RangeEncoder {
    fn range(&self) -> u32 {
        self.range
    }

    fn split(&mut self, bound: u32, rest: u32, bit: bool) -> bool {
        let mut carry = if bit { u64::from(bound) } else { 0 };
        let mut digits = self.low.iter_mut().rev();
        while carry > 0
            && let Some(digit) = digits.next()
        {
            carry += u64::from(*digit);
            (*digit, carry) = (carry as u8, carry >> 8);
        }
        self.range = if bit { rest } else { bound };
        if self.range < 1 << 24 {
            self.range <<= 8;
            self.low.push(0);
        }
        bit
    }
}

pub(super) struct RangeDecoder<'a> {
    packed: &'a [u8],
    read_bytes: usize,
    /// How far the fraction lies above the low end of the range.
    code: u32,
    range: u32,
}

impl<'a> RangeDecoder<'a> {
    pub(super) fn new(packed: &'a [u8]) -> Self {
        let mut decoder = Self { packed, read_bytes: 0, code: 0, range: u32::MAX };
        (0..5).for_each(|_| decoder.read_byte());
        decoder
    }

    fn read_byte(&mut self) {
        self.code =
            self.code << 8 | self.packed.get(self.read_bytes).map_or(0, |&byte| byte.into());
        self.read_bytes += 1;
    }

    pub(super) fn is_past_end(&self) -> bool {
        self.read_bytes > self.packed.len()
    }
}

impl Channel for RangeDecoder<'_> {
    fn range(&self) -> u32 {
        self.range
    }

    fn split(&mut self, bound: u32, rest: u32, _: bool) -> bool {
        let bit = self.code >= bound;
        (self.code, self.range) = if bit { (self.code - bound, rest) } else { (self.code, bound) };
        if self.range < 1 << 24 {
            self.range <<= 8;
            self.read_byte();
        }
        bit
    }
}

//! Follows the encoder's interval, by seeing which part of it holds the stream's number.

use super::{MIN_RANGE, Scale, Span, WORD_BYTES, split, tail};
use crate::model::Model;
use alloc::format;
use bitio::Error;
use core::hint::select_unpredictable;

const WINDOW_BYTES: usize = 8;

/// Decodes symbols and bits from a slice, with no allocation.
///
/// No bytes make it panic. Trust what it returns only once [`finish`](Self::finish) succeeds:
/// that fails for every cut stream.
#[derive(Clone, Debug)]
#[must_use = "a cut stream goes unnoticed until `finish`"]
pub struct Decoder<'a> {
    packed: &'a [u8],
    /// Just past the window. It counts on past the end, where bytes read as zeros.
    position: usize,
    /// The window less the interval's low end: below `range` in a valid stream.
    code: u64,
    range: u64,
    /// The total at the last call of `point`, and its scale.
    total: u32,
    scale: Scale,
    /// Set by a point that no symbol owns, or a span that does not hold the point.
    lost: bool,
}

impl<'a> Decoder<'a> {
    /// A decoder of the stream that `packed` starts with.
    #[inline]
    pub fn new(packed: &'a [u8]) -> Self {
        let code = u64::from_be_bytes(load(packed, 0));
        let (position, range, scale) = (WINDOW_BYTES, u64::MAX, Scale::default());
        Self { packed, position, code, range, total: 0, scale, lost: code == range }
    }

    /// Decodes a symbol by `model`, which then learns from it. The model must be as the encoder's
    /// was at this symbol.
    ///
    /// # Errors
    /// `Truncated` once the symbols need more bytes than there are, so a loop that waits for an
    /// end symbol stops. That or `Corrupt`, if the stream or the model is found to be wrong.
    #[inline]
    pub fn decode<M: Model>(&mut self, mut model: M) -> Result<M::Symbol, Error> {
        let (symbol, span) = model.symbol_at(self.point(model.total()));
        self.consume(span);
        if self.lost || (self.position > self.packed.len() && self.overran()) {
            return Err(fault(self.position, self.packed.len()));
        }
        model.learn(symbol);
        Ok(symbol)
    }

    /// Decodes a bit, given the chance in 65,536 that it is a one.
    #[inline]
    pub fn decode_bit(&mut self, chance_of_one: u16) -> bool {
        let ones = split(self.range, chance_of_one);
        let bit = self.code < ones;
        self.code = select_unpredictable(bit, self.code, self.code.wrapping_sub(ones));
        self.range = select_unpredictable(bit, ones, self.range - ones);
        self.refill();
        bit
    }

    /// Where in `0..total` the next symbol lies. Find the span that holds this point, and pass it
    /// to [`consume`](Self::consume). The point is below a nonzero total even in a damaged stream.
    #[inline]
    pub fn point(&mut self, total: u32) -> u32 {
        (self.total, self.scale) = (total, Scale::new(total));
        // The top 32 bits give a guess that is never too high, and seldom too low.
        let dropped_bits = 32 - self.range.leading_zeros();
        let (code, range) = (self.code.min(self.range) >> dropped_bits, self.range >> dropped_bits);
        let mut point = (code * u64::from(total) / (range + 1)) as u32;
        while point + 1 < total && self.scale.edge(self.range, point + 1) <= self.code {
            point += 1;
        }
        point
    }

    /// As asking whether [`point`](Self::point) is below `end`, with one division less.
    #[inline]
    pub(crate) fn is_below(&mut self, end: u32, total: u32) -> bool {
        (self.total, self.scale) = (total, Scale::new(total));
        self.code < self.scale.edge(self.range, end)
    }

    /// Moves past the symbol that owns `span` of the total last given to [`point`](Self::point).
    ///
    /// A span that does not hold the point makes `finish` fail.
    #[inline]
    pub fn consume(&mut self, span: Span) {
        if span.fits(self.total) {
            let (skipped, kept) = self.scale.cut(self.range, span);
            self.narrow(skipped, kept);
        } else {
            self.lost = true;
        }
    }

    /// Decodes a value of `bits` bits, all values being equally likely.
    ///
    /// # Panics
    /// If `bits` is above 32.
    #[inline]
    pub fn decode_uniform(&mut self, bits: u32) -> u32 {
        assert!(bits <= 32, "at most 32 bits at a time");
        let step = self.range >> bits;
        let value = (self.code / step).min((1 << bits) - 1);
        self.narrow(step * value, step);
        value as u32
    }

    /// Whether what was decoded so far needs more bytes than there are, so that `finish` will
    /// fail. A long loop can ask now and then, to give up early.
    #[inline]
    pub fn overran(&self) -> bool {
        self.size_bytes() > self.packed.len()
    }

    /// Checks that the stream ends here, and returns its size. Any bytes may follow it.
    ///
    /// # Errors
    /// `Truncated` for a cut stream. For most damage, and most calls that differ from the
    /// encoder's, that or `Corrupt`: but this is no checksum.
    #[inline]
    pub fn finish(self) -> Result<usize, Error> {
        // The encoder ends on the first multiple of `unit` in the interval. Streams that end so
        // form a prefix code, which is why no cut can pass.
        let unit = tail(self.range).1;
        let window = u64::from_be_bytes(load(self.packed, self.position - WINDOW_BYTES));
        if self.lost || self.overran() || self.code.wrapping_sub(window & (unit - 1)) >= unit {
            return Err(fault(self.position, self.packed.len()));
        }
        Ok(self.size_bytes())
    }

    /// As [`finish`](Self::finish), for a stream that must fill its slice.
    ///
    /// # Errors
    /// Also `Corrupt`, if bytes are left over.
    #[inline]
    pub fn finish_exact(self) -> Result<(), Error> {
        let packed_bytes = self.packed.len();
        match self.finish()? {
            size if size == packed_bytes => Ok(()),
            size => {
                let reason = format!("{} bytes follow the last symbol", packed_bytes - size);
                Err(Error::corrupt(reason).at(size as u64))
            }
        }
    }

    #[inline]
    fn size_bytes(&self) -> usize {
        self.position - WINDOW_BYTES + tail(self.range).0
    }

    #[inline]
    fn narrow(&mut self, skipped: u64, kept: u64) {
        (self.code, self.range) = (self.code.wrapping_sub(skipped), kept);
        self.lost |= self.code >= kept;
        self.refill();
    }

    #[inline]
    fn refill(&mut self) {
        if self.range < MIN_RANGE {
            let word = u32::from_be_bytes(load(self.packed, self.position));
            self.position = self.position.saturating_add(WORD_BYTES);
            self.code = self.code << 32 | u64::from(word);
            self.range <<= 32;
        }
    }
}

/// The bytes at `position`, with zeros past the end.
#[inline]
pub(crate) fn load<const N: usize>(packed: &[u8], position: usize) -> [u8; N] {
    #[cold]
    fn padded<const N: usize>(rest: &[u8]) -> [u8; N] {
        core::array::from_fn(|index| rest.get(index).copied().unwrap_or(0))
    }
    let rest = packed.get(position..).unwrap_or_default();
    rest.first_chunk().copied().unwrap_or_else(|| padded(rest))
}

#[cold]
fn fault(position: usize, packed_bytes: usize) -> Error {
    if position > packed_bytes {
        Error::truncated("the range-coded symbols are cut short, or damaged")
            .at(packed_bytes as u64)
    } else {
        Error::corrupt("the range-coded symbols are damaged").at(position as u64)
    }
}

//! Literals and matches, in one form that can be counted and written with no branch between them.

use crate::symbols::{
    DISTANCE_SYMBOLS, MAX_MATCH_BYTES, MIN_MATCH_BYTES, WINDOW_BYTES, distance_symbol,
};
use alloc::vec::Vec;
use bitio::Error;

/// A literal or a match.
///
/// | Bits | Literal | Match |
/// | --- | --- | --- |
/// | 0 to 8: the head | the byte | 256 plus the length less 3 |
/// | 9 to 13 | 31, which no distance has | the distance's symbol |
/// | 16 to 30: the gap | 0 | the distance less 1 |
#[derive(Clone, Copy, Default)]
pub(crate) struct Token(u32);

const _: () = {
    assert!(MAX_MATCH_BYTES + Token::LENGTH_BIAS < Token::HEADS && WINDOW_BYTES <= 1 << 15);
    assert!(DISTANCE_SYMBOLS <= Token::NO_DISTANCE as usize);
};

impl Token {
    /// How many values a head has.
    pub(crate) const HEADS: usize = 512;
    /// A literal's distance symbol.
    pub(crate) const NO_DISTANCE: u8 = 31;
    const LENGTH_BIAS: usize = 256 - MIN_MATCH_BYTES;

    #[inline(always)]
    pub(crate) fn literal(byte: u8) -> Self {
        Self(u32::from(Self::NO_DISTANCE) << 9 | u32::from(byte))
    }

    #[inline(always)]
    pub(crate) fn copy(length: usize, distance: usize) -> Self {
        let gap = (distance as u32).wrapping_sub(1);
        Self(gap << 16 | distance_symbol(gap) << 9 | (length + Self::LENGTH_BIAS) as u32)
    }

    /// As [`copy`](Self::copy), in a form that vector instructions have: a distance's symbol is
    /// the exponent and the first fraction bit of its gap as a float.
    #[inline(always)]
    pub(crate) fn copy_in_lane(length: i32, distance: i32) -> Self {
        let gap = distance - 1;
        let symbol = if gap < 2 { gap } else { ((gap as f32).to_bits() >> 22) as i32 - 2 * 127 };
        Self((gap << 16 | symbol << 9 | (length + Self::LENGTH_BIAS as i32)) as u32)
    }

    /// This match at another length.
    #[inline(always)]
    pub(crate) fn with_length(self, length: usize) -> Self {
        Self(self.0 & !511 | (length + Self::LENGTH_BIAS) as u32)
    }

    #[inline(always)]
    pub(crate) fn head(self) -> usize {
        self.0 as usize % Self::HEADS
    }

    /// The length of a match.
    #[inline(always)]
    pub(crate) fn length(self) -> usize {
        self.head() - Self::LENGTH_BIAS
    }

    /// How many bytes it stands for.
    #[inline(always)]
    pub(crate) fn raw_bytes(self) -> usize {
        let head = self.0 % Self::HEADS as u32;
        (if head < 256 { 1 } else { head - Self::LENGTH_BIAS as u32 }) as usize
    }

    #[inline(always)]
    pub(crate) fn distance_symbol(self) -> usize {
        (self.0 >> 9 & 31) as usize
    }

    #[inline(always)]
    pub(crate) fn gap(self) -> u32 {
        self.0 >> 16
    }
}

/// A list of tokens that is filled through a slice, so that a parser keeps its count in a register.
#[derive(Clone, Default)]
pub(crate) struct Tokens {
    /// Never shrinks, so that asking for room does not clear it again.
    slots: Vec<Token>,
    count: usize,
}

impl Tokens {
    pub(crate) fn as_slice(&self) -> &[Token] {
        &self.slots[..self.count]
    }

    pub(crate) fn clear(&mut self) {
        self.count = 0;
    }

    pub(crate) fn append(&mut self, other: &Self) -> Result<(), Error> {
        self.extend(other.count, |room| {
            room.copy_from_slice(other.as_slice());
            other.count
        })
    }

    /// Lets `fill` write at most `max_count` more tokens, and say how many it wrote.
    #[inline(always)]
    pub(crate) fn extend(
        &mut self,
        max_count: usize,
        fill: impl FnOnce(&mut [Token]) -> usize,
    ) -> Result<(), Error> {
        let end = self.count + max_count;
        if self.count == 0 && self.slots.len() < end {
            self.slots = Vec::new();
        }
        super::grow(&mut self.slots, end)?;
        self.count += fill(&mut self.slots[self.count..end]);
        Ok(())
    }
}

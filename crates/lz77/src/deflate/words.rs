//! Writes tokens. A literal's distance has no bits, so that it takes the same path as a match.

use super::codes::{Codes, FIXED_CODES};
use super::write::Bits;
use crate::search::Token;
use crate::symbols::{
    DISTANCE_SLOTS, DISTANCE_SYMBOLS, DISTANCES, END_OF_BLOCK, FIRST_LENGTH, LENGTH_INDEXES,
    LENGTHS, MAX_CODE_BITS, MIN_MATCH_BYTES,
};

const _: () =
    assert!(2 * MAX_CODE_BITS + 5 + 13 <= Bits::SPILL_BITS as usize, "a token is one put");

pub(super) static FIXED_WORDS: Words = Words::new(&FIXED_CODES);

/// What each part of a token is written as, extra bits included.
pub(super) struct Words {
    head_values: [u32; Token::HEADS],
    head_bits: [u8; Token::HEADS],
    distances: [Distance; DISTANCE_SLOTS],
    end: (u16, u8),
}

/// A distance is written as `bias + gap * scale`: its word, and above that the gap less the least.
#[derive(Clone, Copy)]
struct Distance {
    bias: u32,
    scale: u16,
    bits: u8,
}

impl Words {
    /// It is `const` for the fixed code's sake, and so has `while` where `for` would do.
    #[inline(always)]
    pub(super) const fn new(Codes { litlen, distances }: &Codes) -> Self {
        let (words, distance_words) = (litlen.words(), distances.words());
        let mut table = Self {
            head_values: [0; _],
            head_bits: [0; _],
            distances: [Distance { bias: 0, scale: 0, bits: 0 }; _],
            end: (words[END_OF_BLOCK], litlen.lengths[END_OF_BLOCK]),
        };
        let mut byte = 0;
        while byte < 256 {
            (table.head_values[byte], table.head_bits[byte]) =
                (words[byte] as u32, litlen.lengths[byte]);
            byte += 1;
        }
        let mut slot = 0;
        while slot < 256 && FIRST_LENGTH + (LENGTH_INDEXES[slot] as usize) < litlen.end() {
            let index = LENGTH_INDEXES[slot] as usize;
            let (span, word_bits) = (LENGTHS[index], litlen.lengths[FIRST_LENGTH + index]);
            let extra = (slot + MIN_MATCH_BYTES) as u32 - span.base as u32;
            table.head_values[256 + slot] = words[FIRST_LENGTH + index] as u32 | extra << word_bits;
            table.head_bits[256 + slot] = word_bits + span.extra_bits;
            slot += 1;
        }
        let mut symbol = 0;
        while symbol < DISTANCE_SYMBOLS {
            let (span, word_bits) = (DISTANCES[symbol], distances.lengths[symbol]);
            let bias =
                (distance_words[symbol] as u32).wrapping_sub((span.base as u32 - 1) << word_bits);
            table.distances[symbol] =
                Distance { bias, scale: 1 << word_bits, bits: word_bits + span.extra_bits };
            symbol += 1;
        }
        table
    }

    /// Writes `tokens` and the end of the block.
    #[inline(always)]
    pub(super) fn write<'a>(&self, tokens: &[Token], bits: Bits<'a>) -> Bits<'a> {
        // A local stays in registers, where an argument would be written back at each token.
        let mut bits = bits;
        for token in tokens {
            let Distance { bias, scale, bits: far_bits } = self.distances[token.distance_symbol()];
            let far = u64::from(bias.wrapping_add(token.gap() * u32::from(scale)));
            let near_bits = u32::from(self.head_bits[token.head()]);
            let value = u64::from(self.head_values[token.head()]) | far << (near_bits & 63);
            bits.put(value, near_bits + u32::from(far_bits));
            bits.spill();
        }
        bits.put(self.end.0.into(), self.end.1.into());
        bits
    }
}

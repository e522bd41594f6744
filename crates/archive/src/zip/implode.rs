//! Implode, ZIP's method 6: LZ77 with fixed prefix codes.
//!
//! The code lengths come first: of literals if a flag says so, then of lengths, then of distances.
//! After them a 1 bit starts a literal. A 0 bit starts a match: the distance's low bits as they
//! are, its high six bits as a code, the length as a code, and one more byte if that is 63.

use super::bits::{Bits, phrases};
use crate::source::{Packed, Raw};
use crate::{Error, method::Setup};
use std::io;

const FLAG_LARGE_WINDOW: u8 = 2;
const FLAG_CODED_LITERALS: u8 = 4;
const WINDOW_BYTES: usize = 8 << 10;
const MAX_CODE_BITS: usize = 16;
const MATCH_SYMBOLS: usize = 64;

/// A canonical prefix code, as in Deflate but with every bit inverted.
struct Code {
    /// How many words there are of each length, from 1.
    counts: [usize; MAX_CODE_BITS],
    /// In the order of their words.
    symbols: Vec<usize>,
}

impl Code {
    /// The lengths are runs, a byte each: count and length, both less one.
    fn read(bits: &mut Bits<'_>, symbols: usize) -> io::Result<Self> {
        let mut lengths = Vec::new();
        for _ in 0..=bits.read(8)? {
            lengths.extend(std::iter::repeat_n(bits.read(4)?, bits.read(4)? + 1));
        }
        let space: usize = lengths.iter().map(|length| 1 << (MAX_CODE_BITS - 1 - length)).sum();
        if lengths.len() != symbols || space != 1 << MAX_CODE_BITS {
            return Err(Error::corrupt("Implode's code lengths do not make a code").into());
        }
        let mut code = Self { counts: [0; MAX_CODE_BITS], symbols: (0..symbols).collect() };
        lengths.iter().for_each(|&length| code.counts[length] += 1);
        code.symbols.sort_by_key(|&symbol| lengths[symbol]);
        Ok(code)
    }

    fn decode(&self, bits: &mut Bits<'_>) -> io::Result<usize> {
        // `rank` places the bits so far among the nodes of their depth, where the words come first.
        let (mut rank, mut shorter) = (0, 0);
        for count in self.counts {
            rank = 2 * rank + (bits.read(1)? ^ 1);
            if rank < count {
                break;
            }
            (rank, shorter) = (rank - count, shorter + count);
        }
        // The code is complete, so the loop has ended at a word.
        Ok(self.symbols[shorter + rank])
    }
}

pub(crate) fn decode<'a>(packed: Packed<'a>, setup: Setup<'_>) -> io::Result<Raw<'a>> {
    let [flags] = setup.properties()?;
    let mut bits = Bits::new(packed);
    let literals =
        (flags & FLAG_CODED_LITERALS != 0).then(|| Code::read(&mut bits, 256)).transpose()?;
    let lengths = Code::read(&mut bits, MATCH_SYMBOLS)?;
    let distances = Code::read(&mut bits, MATCH_SYMBOLS)?;
    let low_bits = if flags & FLAG_LARGE_WINDOW != 0 { 7 } else { 6 };
    let min_length = if literals.is_some() { 3 } else { 2 };

    // A match may reach before the start, where there are zeros.
    let (mut window, mut head) = (vec![0; WINDOW_BYTES], 0);
    Ok(phrases(setup.raw_bytes, move |phrase| {
        let (distance, length) = if bits.read(1)? == 1 {
            window[head] = match &literals {
                Some(code) => code.decode(&mut bits)?,
                None => bits.read(8)?,
            } as u8;
            (0, 1)
        } else {
            let distance = bits.read(low_bits)? + (distances.decode(&mut bits)? << low_bits) + 1;
            let length = lengths.decode(&mut bits)?;
            let more = if length == MATCH_SYMBOLS - 1 { bits.read(8)? } else { 0 };
            (distance, min_length + length + more)
        };
        for _ in 0..length {
            window[head] = window[(head + WINDOW_BYTES - distance) % WINDOW_BYTES];
            phrase.push_back(window[head]);
            head = (head + 1) % WINDOW_BYTES;
        }
        Ok(())
    }))
}

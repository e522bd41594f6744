//! The Huffman code of a block's literals, and its description.
//!
//! A code is described by weights: 0 for an absent byte, and otherwise one more for each bit by
//! which its word is shorter than the longest. The last weight is left out, since it is the one
//! that completes the code. A first byte under 128 is the size of an FSE table and a stream that
//! two states read in turn. Otherwise it is 127 plus the number of weights, each of four bits.
//!
//! Words are numbered from the longest to the shortest, and within a length by byte.

pub(crate) mod decode;
pub(crate) mod encode;

use crate::bits::Reader;
use crate::fse::decode::{Cell, Table};
use crate::fse::{Distribution, MAX_SYMBOLS};
use bitio::Error;

pub(crate) const MAX_BITS: u32 = 11;
/// The standard stops at 11 bits, but libzstd reads 12, and some of its dictionaries have them.
const OVERLONG_BITS: u32 = MAX_BITS + 1;
/// Weights run from 0 to the longest length.
const WEIGHTS: usize = OVERLONG_BITS as usize + 1;
const MAX_WEIGHTS_LOG: u32 = 6;
/// The first byte of a description whose weights are not compressed, less their number.
const PLAIN_BASE: usize = 127;
/// Four streams start with the sizes of the first three.
pub(crate) const JUMP_TABLE_BYTES: usize = 6;

/// A complete code of two or more words.
pub(crate) struct Weights {
    of_byte: [u8; 256],
    /// One more than the last byte that has a word.
    bytes: usize,
    /// The length of a word of weight 1.
    max_bits: u32,
}

impl Weights {
    /// Reads a description from the start of `section`, and says how many bytes it took.
    #[inline(always)]
    pub(crate) fn read(section: &[u8]) -> Result<(Self, usize), Error> {
        let cut = || Error::corrupt("a Huffman table runs past the end of its section");
        let first = usize::from(*section.first().ok_or_else(cut)?);
        let mut of_byte = [0; 256];
        let (count, size) = if first > PLAIN_BASE {
            let count = first - PLAIN_BASE;
            let pairs = section.get(1..=count.div_ceil(2)).ok_or_else(cut)?;
            for (weights, pair) in of_byte.as_chunks_mut().0.iter_mut().zip(pairs) {
                *weights = [pair >> 4, pair & 15];
            }
            (count, pairs.len())
        } else {
            (read_compressed(section.get(1..=first).ok_or_else(cut)?, &mut of_byte)?, first)
        };
        let space: u32 = of_byte[..count].iter().map(|&weight| 1 << (weight & 15) >> 1).sum();
        let max_bits = (space | 1).ilog2() + 1;
        let rest = (1 << max_bits) - space;
        if space == 0 || max_bits > OVERLONG_BITS || !rest.is_power_of_two() {
            return Err(Error::corrupt("Huffman weights make no complete code of up to 12 bits"));
        }
        of_byte[count] = rest.ilog2() as u8 + 1;
        // A complete code's longest words come in pairs, so one of them is among those given.
        if !of_byte[..count].contains(&1) {
            return Err(Error::corrupt(
                "no Huffman weight is 1, which the longest words must have",
            ));
        }
        Ok((Self { of_byte, bytes: count + 1, max_bits }, 1 + size))
    }
}

/// Returns how many weights there are: at most 255.
#[inline(always)]
fn read_compressed(bytes: &[u8], weights: &mut [u8; 256]) -> Result<usize, Error> {
    const STATES: usize = 1 << MAX_WEIGHTS_LOG;
    static MEANINGS: [Cell; MAX_SYMBOLS] = {
        let (mut cells, mut weight) = ([Cell::of(0, 0); MAX_SYMBOLS], 0);
        while weight < WEIGHTS {
            cells[weight] = Cell::of(weight as u32, 0);
            weight += 1;
        }
        cells
    };
    let (distribution, start) = Distribution::read(bytes, WEIGHTS, MAX_WEIGHTS_LOG)?;
    let mut table = Table::<STATES>::EMPTY;
    table.build(&distribution, &MEANINGS);
    let mut reader = Reader::new(bytes, start)?;
    let mut states = [(); 2].map(|()| reader.read(table.log()) as usize);
    if reader.left_bits(start) < 0 {
        return Err(Error::corrupt("the stream of Huffman weights is shorter than its states"));
    }
    // The stream ends when a state lacks the bits to move on. The other then gives the last weight.
    let mut word = 0;
    for count in 0..weights.len() - 2 {
        if count % 8 == 0 {
            word = reader.peek();
        }
        let cell = &table.cells()[states[0] % STATES];
        let bits = cell.state_bits();
        weights[count] = cell.meaning() as u8;
        states = [states[1], states[0].wrapping_add_signed(cell.jump(word >> 1 >> (63 - bits)))];
        word <<= bits;
        reader.position -= isize::from(bits);
        if reader.left_bits(start) < 0 {
            weights[count + 1] = table.cells()[states[0] % STATES].meaning() as u8;
            return Ok(count + 2);
        }
    }
    Err(Error::corrupt("there are Huffman weights for more than 256 bytes"))
}

#[cfg(test)]
mod tests {
    #[test]
    fn weights_that_are_all_above_one_are_refused_as_libzstd_refuses_them() {
        assert!(super::Weights::read(&[0x80, 0x10]).is_ok());
        assert!(super::Weights::read(&[0x80, 0x30]).is_err());
    }
}

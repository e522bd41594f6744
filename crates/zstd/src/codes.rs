//! The three fields of a sequence, and the codes that stand for their values.
//!
//! A value is a code, which FSE compresses, and extra bits that are added to the code's base.

use crate::fse::{Distribution, MAX_SYMBOLS};

pub(crate) const MIN_MATCH_BYTES: usize = 3;
/// The repeat offsets at the start of a frame that has no trained dictionary.
pub(crate) const FIRST_REPEATS: [u32; 3] = [1, 4, 8];

/// Indices of the fields, in the order of their tables in a block.
pub(crate) const LITERAL_LENGTH: usize = 0;
pub(crate) const OFFSET: usize = 1;
pub(crate) const MATCH_LENGTH: usize = 2;

/// The alphabet of one field.
pub(crate) struct Field {
    pub symbols: usize,
    pub max_log: u32,
    pub extra_bits: [u8; MAX_SYMBOLS],
    pub bases: [u32; MAX_SYMBOLS],
    pub predefined: Distribution,
}

impl Field {
    /// `plain` codes stand for one value each, from `first`. Those after have `extra_bits`.
    const fn new(
        first: u32,
        plain: usize,
        extra_bits: &[u8],
        max_log: u32,
        predefined: Distribution,
    ) -> Self {
        let symbols = plain + extra_bits.len();
        let mut field = Self {
            symbols,
            max_log,
            extra_bits: [0; MAX_SYMBOLS],
            bases: [first; MAX_SYMBOLS],
            predefined,
        };
        let mut code = 1;
        while code < symbols {
            field.bases[code] = field.bases[code - 1] + (1 << field.extra_bits[code - 1]);
            if code >= plain {
                field.extra_bits[code] = extra_bits[code - plain];
            }
            code += 1;
        }
        field
    }

    /// The code of each of the `N` smallest values.
    const fn small_codes<const N: usize>(&self) -> [u8; N] {
        let (mut codes, mut index, mut code) = ([0; N], 0, 0);
        while index < N {
            code += (self.bases[0] + index as u32 >= self.bases[code + 1]) as usize;
            codes[index] = code as u8;
            index += 1;
        }
        codes
    }
}

/// RFC 8878, sections 3.1.1.3.2.1.1 and 3.1.1.3.2.2.
#[rustfmt::skip]
pub(crate) static FIELDS: [Field; 3] = [
    Field::new(0, 16, &[1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16], 9,
        Distribution::of(6, &[
            4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 2, 1, 1,
            1, 1, 1, -1, -1, -1, -1,
        ])),
    Field::new(1, 1, &[
            1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24,
            25, 26, 27, 28, 29, 30, 31,
        ], 8,
        Distribution::of(5, &[
            1, 1, 1, 1, 1, 1, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1,
            -1,
        ])),
    Field::new(3, 32, &[1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16], 9,
        Distribution::of(6, &[
            1, 4, 3, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
            1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, -1, -1,
        ])),
];

/// Past the small values, each power of two has one code.
#[inline(always)]
pub(crate) fn literal_length_code(length: u32) -> usize {
    static SMALL: [u8; 64] = FIELDS[LITERAL_LENGTH].small_codes();
    SMALL.get(length as usize).map_or_else(|| length.ilog2() as usize + 19, |&code| code.into())
}

#[inline(always)]
pub(crate) fn match_length_code(length: u32) -> usize {
    static SMALL: [u8; 128] = FIELDS[MATCH_LENGTH].small_codes();
    let surplus = length - MIN_MATCH_BYTES as u32;
    SMALL.get(surplus as usize).map_or_else(|| surplus.ilog2() as usize + 36, |&code| code.into())
}

/// Where a block gets the table of one field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TableMode {
    /// From the standard.
    Predefined,
    /// It needs none: every sequence has the same code.
    Rle,
    /// It describes one.
    Compressed,
    /// From the last block with sequences, or the dictionary.
    Repeat,
}

/// How a block's literals are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LiteralsMode {
    /// As they are.
    Raw,
    /// As one byte, to be repeated.
    Rle,
    /// In a Huffman code that the block describes.
    Compressed,
    /// In the last Huffman code described, or the dictionary's.
    Treeless,
}

//! A Deflate stream taken apart: its blocks, their codes, and the bits of every token.
//!
//! ```
//! use lz77::textbook::{Token, deflate};
//! let packed = lz77::compress(b"abcdabcdabcd");
//! let block = deflate::blocks(&packed).next().unwrap()?;
//! assert_eq!((block.kind, block.raw.clone()), (deflate::Kind::Fixed, 0..12));
//! let copy = &block.steps[4];
//! assert_eq!(copy.token, Some(Token::Match { distance: 4, length: 8 }));
//! assert_eq!((copy.litlen.symbol, copy.litlen.word.to_string()), (262, "0000110".into()));
//! # Ok::<(), lz77::Error>(())
//! ```

use super::blocks::{
    BAD_STORED_SIZE, BEFORE_START, Bits, CUT_BLOCKS, RESERVED_DISTANCE, RESERVED_LENGTH,
    RESERVED_TYPE, Stop, peek_symbol, take,
};
use super::code::{Code, Codes, FIXED_CODES};
use super::lengths::Lengths;
use crate::symbols::{DYNAMIC, Dialect, END_OF_BLOCK, FIXED, MAX_CODE_BITS, STORED, Span};
use crate::textbook::Token;
use alloc::{vec, vec::Vec};
use bitio::{BitRead, Error, Lsb, memory, prefix};
use core::{fmt, ops::Range};

/// How a block is coded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// As its bytes.
    Stored,
    /// With the codes that the format defines.
    Fixed,
    /// With codes that its header gives.
    Dynamic,
}

/// One block.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Block {
    /// How it is coded.
    pub kind: Kind,
    /// Whether it ends the stream.
    pub is_last: bool,
    /// Where it is in the stream, in bits.
    pub bits: Range<u64>,
    /// How many of those come before its first token, or its first stored byte.
    pub header_bits: u64,
    /// Where its bytes are in the output.
    pub raw: Range<u64>,
    /// The length of each symbol's word, or 0, in the code that a dynamic block's header uses for
    /// the lengths of the other two. It is empty in other blocks.
    pub precode_lengths: Vec<u8>,
    /// The same for literals, the end and lengths, up to the last symbol that has a word.
    pub litlen_lengths: Vec<u8>,
    /// The same for distances.
    pub distance_lengths: Vec<u8>,
    /// Its tokens and then its end, unless it is stored.
    pub steps: Vec<Step>,
}

/// A token, and how it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// `None` for the end of the block.
    pub token: Option<Token>,
    /// The literal, the length or the end.
    pub litlen: Coded,
    /// A match's distance.
    pub distance: Option<Coded>,
}

/// A symbol, and its bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coded {
    /// Its number in its alphabet.
    pub symbol: u16,
    /// Its code word. The highest bit is the first in the stream.
    pub word: Field,
    /// What is added to the least value of the symbol. The lowest bit is the first in the stream.
    pub extra: Field,
}

/// A number of a given width. It is displayed in binary, with its highest bit first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Field {
    /// The number.
    pub value: u16,
    /// Its width, which may be 0.
    pub bits: u8,
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (0..self.bits).rev().try_for_each(|bit| write!(f, "{}", self.value >> bit & 1))
    }
}

/// The blocks of a bare Deflate stream that has no dictionary. An error is the last item, and bytes
/// after the last block are ignored. A block takes about 40 bytes for each of its tokens.
pub fn blocks(packed: &[u8]) -> impl Iterator<Item = Result<Block, Error>> {
    let (mut bits, mut next_byte) = (Bits::new(packed, Lsb), Some(0));
    core::iter::from_fn(move || {
        let result = read_block(&mut bits, next_byte.take()?);
        next_byte = result.as_ref().ok().filter(|block| !block.is_last).map(|block| block.raw.end);
        Some(result.map_err(|error| error.at(bits.position_bits() / 8)))
    })
}

fn fault(stop: Stop) -> Error {
    match stop {
        Stop::Corrupt(reason) => Error::corrupt(reason),
        _ => Error::truncated(CUT_BLOCKS),
    }
}

fn read_block(bits: &mut Bits<'_>, first_byte: u64) -> Result<Block, Error> {
    let start = bits.position_bits();
    let (mut block, codes) = read_header(bits, first_byte).map_err(fault)?;
    block.header_bits = bits.position_bits() - start;
    if let Some(codes) = codes {
        (block.litlen_lengths, block.distance_lengths) =
            (lengths(&codes.litlen), lengths(&codes.distances));
        while block.steps.last().is_none_or(|step| step.token.is_some()) {
            memory::reserve(&mut block.steps, 1)?;
            block.steps.push(read_step(bits, &codes, &mut block.raw.end).map_err(fault)?);
        }
    } else {
        bits.skip(8 * (block.raw.end - first_byte)).map_err(|_| fault(Stop::Starved))?;
    }
    Ok(Block { bits: start..bits.position_bits(), ..block })
}

fn read_header(bits: &mut Bits<'_>, first_byte: u64) -> Result<(Block, Option<Codes>), Stop> {
    let start = take(bits, 3)? as u64;
    let (mut raw, mut precode_lengths) = (first_byte..first_byte, Vec::new());
    let (kind, codes) = match start >> 1 {
        STORED => {
            bits.align();
            let (size, check) = (take(bits, 16)?, take(bits, 16)?);
            if size ^ check != 0xffff {
                return Err(BAD_STORED_SIZE);
            }
            raw.end += size as u64;
            (Kind::Stored, None)
        }
        FIXED => (Kind::Fixed, Some(FIXED_CODES.clone())),
        DYNAMIC => {
            let (mut lengths, mut codes) = (Lengths::EMPTY, FIXED_CODES.clone());
            lengths.read_counts(bits)?;
            lengths.read_precode(bits)?;
            lengths.read(bits, &mut codes)?;
            precode_lengths.extend(lengths.precode_lengths);
            (Kind::Dynamic, Some(codes))
        }
        _ => return Err(RESERVED_TYPE),
    };
    let (bits, header_bits, litlen_lengths, distance_lengths, steps) = Default::default();
    let is_last = start & 1 == 1;
    Ok((
        Block {
            kind,
            is_last,
            bits,
            header_bits,
            raw,
            precode_lengths,
            litlen_lengths,
            distance_lengths,
            steps,
        },
        codes,
    ))
}

fn lengths<const N: usize>(code: &Code<N>) -> Vec<u8> {
    let keys = &code.keys[..code.starts[MAX_CODE_BITS + 1].into()];
    let mut lengths = vec![0; keys.iter().map(|key| key.symbol() + 1).max().unwrap_or(0)];
    keys.iter().for_each(|key| lengths[key.symbol()] = key.length() as u8);
    lengths
}

fn read_step(bits: &mut Bits<'_>, codes: &Codes, position: &mut u64) -> Result<Step, Stop> {
    let mut litlen = read_word(bits, &codes.litlen)?;
    let symbol = usize::from(litlen.symbol);
    if symbol <= END_OF_BLOCK {
        let token = u8::try_from(symbol).ok().map(Token::Literal);
        *position += u64::from(token.is_some());
        return Ok(Step { token, litlen, distance: None });
    }
    let length =
        read_extra(bits, &mut litlen, Dialect::DEFLATE.lengths(symbol).ok_or(RESERVED_LENGTH)?)?;
    let mut coded = read_word(bits, &codes.distances)?;
    let span = Dialect::DEFLATE.distances(coded.symbol.into()).ok_or(RESERVED_DISTANCE)?;
    let distance = read_extra(bits, &mut coded, span)?;
    if u64::from(distance) > *position {
        return Err(BEFORE_START);
    }
    *position += u64::from(length);
    Ok(Step { token: Some(Token::Match { distance, length }), litlen, distance: Some(coded) })
}

fn read_word<const N: usize>(bits: &mut Bits<'_>, code: &Code<N>) -> Result<Coded, Stop> {
    let (symbol, word_bits) = peek_symbol(code, bits)?;
    let value = prefix::reverse(take(bits, word_bits)? as u16, word_bits as u8);
    Ok(Coded {
        symbol: symbol as u16,
        word: Field { value, bits: word_bits as u8 },
        extra: Field::default(),
    })
}

fn read_extra(bits: &mut Bits<'_>, coded: &mut Coded, span: Span) -> Result<u16, Stop> {
    coded.extra =
        Field { value: take(bits, span.extra_bits.into())? as u16, bits: span.extra_bits };
    Ok(span.base + coded.extra.value)
}

//! What a stream of any of these formats says, step by step, and the plainest way to follow that.
//!
//! ```
//! use lzlite::textbook::{Format, Token, decode, tokens};
//!
//! let tokens = tokens(Format::Lzjb, b"\x04ab\x1c\x02")?;
//! let repeat = Token::Match { distance: 2, length: 10 };
//! assert_eq!(tokens, [Token::Literal(b'a'), Token::Literal(b'b'), repeat]);
//! assert_eq!(decode(&tokens)?, b"abababababab");
//! # Ok::<(), lzlite::Error>(())
//! ```

use crate::decode::{self, Item};
use crate::{groups, lzjb, lznt1, lzo, lzrw1, lzs};
use alloc::{format, vec::Vec};
use bitio::{DEFAULT_LIMIT_BYTES, Error, Input, memory};

/// One of the crate's formats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// [`lzo`].
    Lzo,
    /// [`lznt1`].
    Lznt1,
    /// [`lzjb`].
    Lzjb,
    /// [`lzs`]. A long match comes in parts, one for each group of four bits.
    Lzs,
    /// [`lzrw1`].
    Lzrw1,
}

/// A step of any of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Token {
    /// A byte as it is.
    Literal(u8),
    /// A repeat of earlier bytes, which may run on into those that it makes.
    Match {
        /// How far back they start.
        distance: usize,
        /// How many there are.
        length: usize,
    },
}

/// The tokens of the stream at the start of `packed`.
///
/// # Errors
/// If it is cut, or breaks a rule of its format.
pub fn tokens(format: Format, packed: &[u8]) -> Result<Vec<Token>, Error> {
    match format {
        Format::Lzo => read(lzo::Place::default(), packed),
        Format::Lznt1 => read(lznt1::Place::default(), packed),
        Format::Lzjb => read(groups::Reader::<lzjb::Lzjb>::default(), packed),
        Format::Lzs => read(lzs::Place::default(), packed),
        Format::Lzrw1 => read(lzrw1::Place::default(), packed),
    }
}

fn read(mut place: impl decode::Format, packed: &[u8]) -> Result<Vec<Token>, Error> {
    let (mut input, mut tokens) = (Input::new(packed), Vec::new());
    let cut = || Error::truncated("the input ends before the stream").at(packed.len() as u64);
    while let Some((item, size)) = place.item(input.rest()) {
        input.advance(size);
        memory::reserve(&mut tokens, 2)?;
        match item {
            Item::Nothing | Item::Fill { count: 0, .. } => {}
            Item::End => return Ok(tokens),
            Item::Corrupt(reason) => return Err(Error::corrupt(reason).at(input.position() as u64)),
            Item::Match { distance, length } => tokens.push(Token::Match { distance, length }),
            Item::Fill { byte, count } => {
                tokens.push(Token::Literal(byte));
                tokens
                    .extend((count > 1).then_some(Token::Match { distance: 1, length: count - 1 }));
            }
            Item::Literals(count) if count > input.rest().len() => return Err(cut()),
            Item::Literals(count) => {
                memory::reserve(&mut tokens, count)?;
                tokens.extend(input.take(count).iter().copied().map(Token::Literal));
            }
        }
    }
    if place.may_end(input.rest()) { Ok(tokens) } else { Err(cut()) }
}

/// The bytes that these tokens stand for.
///
/// # Errors
/// `Corrupt`, if a match starts outside them. `Limit`, if a match passes [`DEFAULT_LIMIT_BYTES`].
pub fn decode(tokens: &[Token]) -> Result<Vec<u8>, Error> {
    let mut raw = Vec::new();
    for &token in tokens {
        match token {
            Token::Literal(byte) => raw.push(byte),
            Token::Match { distance, .. } if !(1..=raw.len()).contains(&distance) => {
                return Err(Error::corrupt(format!(
                    "a match starts {distance} bytes back, outside the data"
                )));
            }
            Token::Match { length, .. }
                if length.saturating_add(raw.len()) as u64 > DEFAULT_LIMIT_BYTES =>
            {
                return Err(Error::limit(format!(
                    "the output is larger than {DEFAULT_LIMIT_BYTES} bytes"
                )));
            }
            Token::Match { distance, length } => {
                memory::reserve(&mut raw, length)?;
                (0..length).for_each(|_| raw.push(raw[raw.len() - distance]));
            }
        }
    }
    Ok(raw)
}

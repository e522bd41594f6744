//! LZ77 and LZSS as a textbook gives them: short, slow, and able to show each step.
//!
//! Both replace text that was seen lately by how far back it starts and how long it is. LZ77 writes
//! a [`Triple`] every time. LZSS writes a [`Token`]: a match where that pays, or else a literal.
//! [`deflate`] shows how a real stream writes such tokens.
//!
//! ```
//! use lz77::textbook::{Options, lz77_decode, lz77_steps};
//!
//! let steps = lz77_steps(b"abababc", Options::default());
//! let triples: Vec<_> = steps.iter().map(|step| step.output).collect();
//! let plain: Vec<_> = triples.iter().map(|t| (t.distance, t.length, t.next)).collect();
//! assert_eq!(plain, [(0, 0, b'a'), (0, 0, b'b'), (2, 4, b'c')]);
//! assert_eq!(lz77_decode(triples)?, b"abababc");
//! # Ok::<(), lz77::Error>(())
//! ```

#[doc(inline)]
pub use crate::inflate::anatomy as deflate;
use alloc::{format, vec::Vec};
use bitio::Error;
use core::ops::Range;

/// How far the search looks. The default is the classic LZSS: 4,095 bytes back, matches of 3 to 18.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    window_bytes: u16,
    min_match_bytes: u16,
    max_match_bytes: u16,
}

impl Default for Options {
    fn default() -> Self {
        Self { window_bytes: 4095, min_match_bytes: 3, max_match_bytes: 18 }
    }
}

impl Options {
    /// Sets the greatest distance.
    #[must_use]
    pub fn with_window_bytes(self, window_bytes: u16) -> Self {
        Self { window_bytes, ..self }
    }

    /// Sets the shortest match that LZSS writes. LZ77 writes any.
    #[must_use]
    pub fn with_min_match_bytes(self, min_match_bytes: u16) -> Self {
        Self { min_match_bytes, ..self }
    }

    /// Sets the longest match.
    #[must_use]
    pub fn with_max_match_bytes(self, max_match_bytes: u16) -> Self {
        Self { max_match_bytes, ..self }
    }
}

/// What LZ77 writes: a match, which may be empty, and the byte after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Triple {
    /// How far back the match starts, or 0 if it is empty.
    pub distance: u16,
    /// How many bytes it has. It may run on into the bytes that it makes.
    pub length: u16,
    /// The byte that follows.
    pub next: u8,
}

/// What LZSS writes. One flag bit tells the two apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    /// A byte as it is.
    Literal(u8),
    /// A copy of earlier bytes.
    Match {
        /// How far back it starts.
        distance: u16,
        /// How many bytes it has. It may run on into the bytes that it makes.
        length: u16,
    },
}

/// One step of an encoder.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step<T> {
    /// The part of the input in which a match could start.
    pub window: Range<usize>,
    /// The part of the input that this step encodes.
    pub covered: Range<usize>,
    /// What it writes.
    pub output: T,
}

/// Encodes `raw` by LZ77. The last match stops short, so that every triple has a next byte.
pub fn lz77_steps(raw: &[u8], options: Options) -> Vec<Step<Triple>> {
    steps(raw, options, |position| {
        let (distance, length) = longest_match(&raw[..raw.len() - 1], position, options);
        let next = raw[position + usize::from(length)];
        (Triple { distance, length, next }, usize::from(length) + 1)
    })
}

/// Encodes `raw` by LZSS, taking the longest match at each step.
pub fn lzss_steps(raw: &[u8], options: Options) -> Vec<Step<Token>> {
    steps(raw, options, |position| match longest_match(raw, position, options) {
        (distance, length) if length >= options.min_match_bytes.max(1) => {
            (Token::Match { distance, length }, usize::from(length))
        }
        _ => (Token::Literal(raw[position]), 1),
    })
}

/// The bytes that `triples` stand for.
///
/// # Errors
/// If a match starts outside the bytes so far.
pub fn lz77_decode(triples: impl IntoIterator<Item = Triple>) -> Result<Vec<u8>, Error> {
    lzss_decode(triples.into_iter().flat_map(|Triple { distance, length, next }| {
        [Token::Match { distance, length }, Token::Literal(next)]
    }))
}

/// The bytes that `tokens` stand for.
///
/// # Errors
/// If a match starts outside the bytes so far.
pub fn lzss_decode(tokens: impl IntoIterator<Item = Token>) -> Result<Vec<u8>, Error> {
    let mut raw = Vec::new();
    for token in tokens {
        match token {
            Token::Literal(byte) => raw.push(byte),
            Token::Match { distance, length } => {
                let distance = usize::from(distance);
                if length > 0 && !(1..=raw.len()).contains(&distance) {
                    let reason = format!("no byte is {distance} back from byte {}", raw.len());
                    return Err(Error::corrupt(reason));
                }
                // Byte by byte, so that a match can copy what it has just made.
                (0..length).for_each(|_| raw.push(raw[raw.len() - distance]));
            }
        }
    }
    Ok(raw)
}

/// Walks `raw`. `choose` gives the output for a position, and how many bytes that covers.
fn steps<T>(raw: &[u8], options: Options, choose: impl Fn(usize) -> (T, usize)) -> Vec<Step<T>> {
    let (mut steps, mut position) = (Vec::new(), 0);
    while position < raw.len() {
        let (output, covered_bytes) = choose(position);
        let window = position.saturating_sub(options.window_bytes.into())..position;
        steps.push(Step { window, covered: position..position + covered_bytes, output });
        position += covered_bytes;
    }
    steps
}

/// The distance and length of the longest match at `position`: the nearest, if several tie.
fn longest_match(raw: &[u8], position: usize, options: Options) -> (u16, u16) {
    let mut best = (0, 0);
    for (distance, start) in (1..=options.window_bytes).zip((0..position).rev()) {
        let pairs = raw[start..].iter().zip(&raw[position..]).take(options.max_match_bytes.into());
        let length = pairs.take_while(|(earlier, later)| earlier == later).count() as u16;
        if length > best.1 {
            best = (distance, length);
        }
    }
    best
}

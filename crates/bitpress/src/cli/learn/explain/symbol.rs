//! Text as the characters that a reader sees, in any script.

use super::MAX_CELL_CHARACTERS;
use crate::cli::learn::page::{Page, clip};
use anyhow::{Context, Result, ensure};
use bitpress::printable;
use std::{collections::BTreeSet, fmt};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

/// How a space is shown.
pub(super) const SPACE: char = '␣';

/// A character with its accents, a byte that is not UTF-8, or a name from a list.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Symbol(pub(super) Vec<u8>);

impl Symbol {
    /// Unicode's stream-safe text has at most 30 marks on a character, and this holds any 64.
    const MAX_BYTES: usize = 256;

    pub(super) fn checked(self) -> Result<Self> {
        let (bytes, max_bytes) = (self.0.len(), Self::MAX_BYTES);
        ensure!(
            bytes <= max_bytes,
            "a symbol has up to {max_bytes} bytes, with its marks, and one here has {bytes}"
        );
        Ok(self)
    }

    pub(super) fn is_blank(&self) -> bool {
        str::from_utf8(&self.0).is_ok_and(|text| text.trim().is_empty())
    }

    /// Itself in lower case, and in upper case.
    pub(super) fn cases(&self) -> impl Iterator<Item = Self> {
        let text = str::from_utf8(&self.0).ok();
        text.into_iter()
            .flat_map(|text| [text.to_lowercase(), text.to_uppercase()])
            .map(|it| Self(it.into()))
    }
}

impl From<char> for Symbol {
    fn from(character: char) -> Self {
        Self(character.to_string().into())
    }
}

/// Never blank, and safe in a terminal and in XML.
impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = printable(&self.0);
        let has_no_width = text.width() == 0;
        text.chars().try_for_each(|character| match character {
            ' ' => write!(f, "{SPACE}"),
            SPACE | '\u{fffe}' | '\u{ffff}' => write!(f, "{}", character.escape_unicode()),
            _ if has_no_width || character.is_whitespace() => {
                write!(f, "{}", character.escape_unicode())
            }
            _ => write!(f, "{character}"),
        })
    }
}

/// This is how the codecs' errors name a symbol.
impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "'{self}'")
    }
}

pub(super) fn split(text: &[u8]) -> Vec<Symbol> {
    let chunks = text.utf8_chunks().flat_map(|chunk| {
        chunk.valid().graphemes(true).map(str::as_bytes).chain(chunk.invalid().chunks(1))
    });
    chunks.map(|bytes| Symbol(bytes.into())).collect()
}

/// Splits `text`, taking the longest of the `known` names wherever one fits.
pub(super) fn split_among<'a>(
    text: &[u8],
    known: impl IntoIterator<Item = &'a Symbol>,
) -> Vec<Symbol> {
    let names = known.into_iter().map(|name| split(&name.0));
    let names: Vec<_> = names.filter(|name| name.len() > 1).collect();
    let characters = split(text);
    let (mut symbols, mut rest) = (Vec::new(), &characters[..]);
    while !rest.is_empty() {
        let fitting = names.iter().filter(|name| rest.starts_with(name));
        let (taken, after) = rest.split_at(fitting.map(Vec::len).max().unwrap_or(1));
        symbols.push(Symbol(concat(taken)));
        rest = after;
    }
    symbols
}

pub(super) fn concat<'a>(symbols: impl IntoIterator<Item = &'a Symbol>) -> Vec<u8> {
    symbols.into_iter().flat_map(|symbol| &symbol.0).copied().collect()
}

/// `symbols`, side by side.
pub(super) fn show<'a>(symbols: impl IntoIterator<Item = &'a Symbol>) -> String {
    symbols.into_iter().map(Symbol::to_string).collect()
}

/// Numbers symbols, so that an algorithm on bytes can work on characters.
#[derive(Clone, Debug)]
pub(super) struct Alphabet(Vec<Symbol>);

impl Alphabet {
    const MAX_SYMBOLS: usize = 256;

    /// `symbols`, numbered in the order given.
    pub(super) fn new(symbols: Vec<Symbol>) -> Result<Self> {
        ensure!(
            symbols.len() <= Self::MAX_SYMBOLS,
            "an alphabet has at most {} symbols, not {}",
            Self::MAX_SYMBOLS,
            symbols.len()
        );
        let mut seen = BTreeSet::new();
        for symbol in &symbols {
            ensure!(seen.insert(symbol), "{symbol:?} is in the alphabet twice");
        }
        Ok(Self(symbols))
    }

    /// The symbols of `text`, sorted.
    pub(super) fn of<'a>(text: impl IntoIterator<Item = &'a Symbol>) -> Result<Self> {
        Self::new(BTreeSet::from_iter(text).into_iter().cloned().collect())
    }

    /// Every byte, numbered by its value.
    pub(super) fn bytes() -> Self {
        Self((0..=u8::MAX).map(|byte| Symbol(vec![byte])).collect())
    }

    /// The alphabet of `text`, and `text` in its numbers. With too many symbols it is bytes.
    pub(super) fn fit(text: &[Symbol], page: &mut Page) -> Result<(Self, Vec<u8>)> {
        let Ok(alphabet) = Self::of(text) else {
            page.section("The text has over 256 different characters, so it is taken as bytes.");
            super::input::check_length(concat(text).len() as u64)?;
            return Ok((Self::bytes(), concat(text)));
        };
        let numbers = alphabet.numbers(text)?;
        Ok((alphabet, numbers))
    }

    pub(super) fn all(&self) -> &[Symbol] {
        &self.0
    }

    pub(super) fn number(&self, symbol: &Symbol) -> Result<u8> {
        let place = self.0.iter().position(|known| known == symbol);
        Ok(place.with_context(|| format!("{symbol:?} is not in the alphabet"))? as u8)
    }

    pub(super) fn numbers(&self, text: &[Symbol]) -> Result<Vec<u8>> {
        text.iter().map(|symbol| self.number(symbol)).collect()
    }

    pub(super) fn symbol(&self, number: u8) -> &Symbol {
        &self.0[usize::from(number)]
    }

    pub(super) fn symbols(&self, numbers: &[u8]) -> impl Iterator<Item = &Symbol> {
        numbers.iter().map(|&number| self.symbol(number))
    }

    /// The symbols with these `numbers`, short enough for a table.
    pub(super) fn cell(&self, numbers: &[u8]) -> String {
        // Only the two ends can be shown, so the middle is not worth formatting.
        let (head, rest) = numbers.split_at(numbers.len().min(MAX_CELL_CHARACTERS));
        let tail = &rest[rest.len().saturating_sub(MAX_CELL_CHARACTERS)..];
        clip(&show(self.symbols(head).chain(self.symbols(tail))), MAX_CELL_CHARACTERS)
    }
}

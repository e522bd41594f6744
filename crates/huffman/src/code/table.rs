//! Any list of code words, and what can be said of it at a glance.

use super::{Bits, Symbol, Weights, by_symbol};
use crate::Error;
use alloc::{format, vec::Vec};
use core::borrow::Borrow;

/// `A` to `Z`, then `0` to `9`.
const MORSE: &str = ".- -... -.-. -.. . ..-. --. .... .. .--- -.- .-.. -- -. --- .--. --.- .-. ... \
    - ..- ...- .-- -..- -.-- --.. ----- .---- ..--- ...-- ....- ..... -.... --... ---.. ----.";

/// A code word for each symbol. It need not be a good code: the checks tell.
///
/// ```
/// use huffman::code::Table;
/// let table = Table::parse([('a', "1"), ('b', "01"), ('c', "101"), ('d', "011")])?;
/// assert_eq!(table.prefix_pair(), Some((&'b', &'d')));
/// assert_eq!(table.kraft_sum(), 1.0);
/// assert_eq!(table.readings(&"1011".parse()?, 10).total, 3);
/// # Ok::<(), huffman::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table<S> {
    /// In symbol order. No word is empty.
    entries: Vec<(S, Bits)>,
}

impl<S: Symbol> Table<S> {
    /// From each symbol's code word.
    ///
    /// # Errors
    /// `BadOption` if a symbol is listed twice or its word is empty.
    pub fn new(words: impl IntoIterator<Item = (S, Bits)>) -> Result<Self, Error> {
        let entries = by_symbol(words)?;
        match entries.iter().find(|(_, word)| word.is_empty()) {
            Some((symbol, _)) => Err(Error::bad_option(format!("{symbol:?} has an empty word"))),
            None => Ok(Self { entries }),
        }
    }

    /// As [`new`](Self::new), from words written in zeros and ones.
    pub fn parse<'a>(words: impl IntoIterator<Item = (S, &'a str)>) -> Result<Self, Error> {
        let parsed = words.into_iter().map(|(symbol, word)| Ok((symbol, word.parse()?)));
        Self::new(parsed.collect::<Result<Vec<_>, Error>>()?)
    }

    /// The symbols, in order, with their words.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (&S, &Bits)> + ExactSizeIterator + Clone {
        self.entries.iter().map(|(symbol, word)| (symbol, word))
    }

    /// The word of `symbol`, if it has one.
    pub fn word(&self, symbol: &S) -> Option<&Bits> {
        let place = self.entries.binary_search_by(|(other, _)| other.cmp(symbol));
        place.ok().map(|index| &self.entries[index].1)
    }

    /// The words of the symbols of `message`, joined.
    ///
    /// # Errors
    /// `Unencodable` if a symbol has no word. The offset counts symbols.
    pub fn encode(&self, message: impl IntoIterator<Item: Borrow<S>>) -> Result<Bits, Error> {
        let mut bits = Bits::new();
        for (index, symbol) in (0..).zip(message) {
            let word = self.require(symbol.borrow()).map_err(|error| error.at(index))?;
            bits.reserve(word.len())?;
            bits.append(word);
        }
        Ok(bits)
    }

    /// Two symbols of which the first's word starts the second's, or equals it. `None` means that
    /// the table is prefix-free.
    pub fn prefix_pair(&self) -> Option<(&S, &S)> {
        // In dictionary order, a word that starts any other starts the next.
        let sorted = self.by_word();
        let pair = sorted.windows(2).find(|pair| pair[1].1.starts_with(pair[0].1))?;
        Some((pair[0].0, pair[1].0))
    }

    /// The sum of 2^-length over the words. Above 1, no code with these lengths is uniquely
    /// decodable; below 1, some word could be shorter. Exact for words of up to 52 bits.
    pub fn kraft_sum(&self) -> f64 {
        let share = |word: &Bits| word.iter().fold(1.0, |share, _| share / 2.0);
        self.iter().fold(0.0, |sum, (_, word)| sum + share(word))
    }

    /// The size of a message in which each symbol occurs as often as its weight.
    ///
    /// # Errors
    /// `Unencodable` if one of the symbols has no word.
    pub fn total_bits(&self, weights: &Weights<S>) -> Result<u128, Error> {
        let cost = |(symbol, weight)| Ok(self.require(symbol)?.len() as u128 * u128::from(weight));
        weights.iter().map(cost).sum()
    }

    /// The average length of a word, under `weights`. It fails as
    /// [`total_bits`](Self::total_bits) does.
    pub fn average_bits(&self, weights: &Weights<S>) -> Result<f64, Error> {
        Ok(self.total_bits(weights)? as f64 / weights.total().max(1) as f64)
    }

    /// The average length less the entropy. It fails as [`total_bits`](Self::total_bits) does.
    pub fn redundancy_bits(&self, weights: &Weights<S>) -> Result<f64, Error> {
        Ok(self.average_bits(weights)? - weights.entropy_bits())
    }

    pub(super) fn require(&self, symbol: &S) -> Result<&Bits, Error> {
        self.word(symbol).ok_or_else(|| Error::unencodable(format!("{symbol:?} has no code word")))
    }

    /// The entries in the dictionary order of their words.
    pub(super) fn by_word(&self) -> Vec<(&S, &Bits)> {
        let mut sorted = Vec::from_iter(self.iter());
        sorted.sort_by_key(|&(_, word)| word);
        sorted
    }
}

impl Table<char> {
    /// Morse code for `A` to `Z` and `0` to `9`, with 0 for a dot and 1 for a dash. Without its
    /// gaps it is ambiguous.
    pub fn morse() -> Self {
        let words = MORSE.split(' ').map(|word| word.chars().map(|mark| mark == '-').collect());
        let mut entries = Vec::from_iter(('A'..='Z').chain('0'..='9').zip(words));
        entries.sort();
        Self { entries }
    }
}

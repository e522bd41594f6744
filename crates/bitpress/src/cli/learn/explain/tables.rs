//! Tables of code words, typed or built in, and how each writes its words.

use super::list;
use super::notation::{Scanner, is_separator};
use super::symbol::Symbol;
use anyhow::{Context, Result, anyhow, ensure};
use huffman::code::{Bits, Table};

/// A drawn tree grows with the square of its depth.
const MAX_WORD_BITS: usize = 256;

const DOTS: [char; 7] = ['.', '·', '•', '∙', '⋅', '●', '*'];
const DASHES: [char; 7] = ['-', '−', '–', '—', '―', '‒', '▬'];
/// The cell with no dots. Dot n adds 2^(n-1).
const BLANK_CELL: u32 = 0x2800;
const BRAILLE_LETTERS: &str = "⠁⠃⠉⠙⠑⠋⠛⠓⠊⠚⠅⠇⠍⠝⠕⠏⠟⠗⠎⠞⠥⠧⠺⠭⠽⠵";
const CELL_DOTS: u32 = 6;
/// I stands for J too.
const SQUARE: &str = "ABCDEFGHIKLMNOPQRSTUVWXYZ";
/// A row or column of the square is held in this many bits.
const DIGIT_BITS: u32 = 3;

/// How a table's words are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Script {
    Binary,
    /// A dot is 0, and a dash is 1.
    Morse,
    /// A bit for each of the six dots, down the left column and then the right.
    Braille,
    /// The row and the column of a square of 5 by 5.
    Polybius,
}

pub(super) struct Code {
    pub(super) table: Table<Symbol>,
    pub(super) script: Script,
    pub(super) is_built_in: bool,
}

fn high_first(number: u32, bits: u32) -> impl Iterator<Item = bool> {
    (0..bits).rev().map(move |place| number >> place & 1 == 1)
}

fn dots(cell: char) -> impl Iterator<Item = bool> {
    (0..CELL_DOTS).map(move |dot| u32::from(cell) >> dot & 1 == 1)
}

impl Code {
    pub(super) fn parse(text: &str) -> Result<Self> {
        let morse = |wanted: fn(&char) -> bool| {
            let all = Table::morse();
            let words = all.iter().filter(|(character, _)| wanted(character));
            words.map(|(&character, word)| (character.into(), word.clone())).collect()
        };
        let (script, words): (_, Vec<(Symbol, Bits)>) = match &*text.trim().to_ascii_lowercase() {
            "morse" => (Script::Morse, morse(|_| true)),
            "morse-letters" => (Script::Morse, morse(char::is_ascii_alphabetic)),
            "ascii" => {
                let word = |byte: u8| (Symbol(vec![byte]), high_first(byte.into(), 7).collect());
                (Script::Binary, (0..128).map(word).collect())
            }
            "braille" => {
                let cells = ('a'..='z').zip(BRAILLE_LETTERS.chars()).chain([(' ', '\u{2800}')]);
                (
                    Script::Braille,
                    cells.map(|(letter, cell)| (letter.into(), dots(cell).collect())).collect(),
                )
            }
            "polybius" => {
                let word = |place: u32| {
                    [place / 5 + 1, place % 5 + 1]
                        .into_iter()
                        .flat_map(|it| high_first(it, DIGIT_BITS))
                };
                let words = SQUARE
                    .chars()
                    .zip(0..)
                    .map(|(letter, place)| (letter.into(), word(place).collect()));
                (Script::Polybius, words.collect())
            }
            _ => return Self::typed(text),
        };
        Ok(Self { table: Table::new(words)?, script, is_built_in: true })
    }

    fn typed(text: &str) -> Result<Self> {
        // Where names are bits too, as in `0 00 1 01`, a space ends a word.
        let has_bit_names = text.trim_start().starts_with(['0', '1']);
        let words = list::parse(text, |scanner| word(scanner, has_bit_names))?;
        let script = if text.contains(['0', '1']) { Script::Binary } else { Script::Morse };
        let table = Table::new(words).map_err(|error| anyhow!("{}", error.reason()))?;
        Ok(Self { table, script, is_built_in: false })
    }
}

fn word(scanner: &mut Scanner<'_>, has_bit_names: bool) -> Result<Bits> {
    let group = |scanner: &mut Scanner<'_>| {
        Script::Binary.parse(scanner.take_while(|next| !is_separator(next))).unwrap_or_default()
    };
    let start = *scanner;
    let mut word = group(scanner);
    ensure!(!word.is_empty(), start.expected("a word of 0s and 1s"));
    // Slides set a word's bits apart: `B 1 1 1`.
    loop {
        let mut after = Scanner(scanner.0.trim_start_matches([' ', '\u{a0}']));
        let more = group(&mut after);
        if has_bit_names || more.is_empty() || list::starts_with_equals(after.0) {
            break;
        }
        word.append(&more);
        *scanner = after;
    }
    ensure!(word.len() <= MAX_WORD_BITS, "a word has at most {MAX_WORD_BITS} bits");
    Ok(word)
}

impl Script {
    /// Dots and dashes are read in any script, and so are the 0 and 1 that they stand for.
    pub(super) fn parse(self, text: &str) -> Result<Bits> {
        let mut bits = Bits::new();
        for mark in text.chars().filter(|&mark| !is_separator(mark)) {
            match (self, mark) {
                (Self::Polybius, _) => {
                    let digit = mark.to_digit(6).filter(|&digit| digit > 0);
                    let digit = digit
                        .with_context(|| format!("a row or column is 1 to 5, not {mark:?}"))?;
                    bits.extend(high_first(digit, DIGIT_BITS));
                }
                (Self::Braille, '\u{2800}'..='\u{283f}') => bits.extend(dots(mark)),
                (Self::Morse, '_') => bits.push(true),
                (_, '…') => bits.extend([false; 3]),
                _ if DOTS.contains(&mark) || DASHES.contains(&mark) => {
                    bits.push(DASHES.contains(&mark))
                }
                _ => bits.append(&mark.to_string().parse()?),
            }
        }
        Ok(bits)
    }

    /// One word, or several joined.
    pub(super) fn show(self, bits: &Bits) -> String {
        let all = Vec::from_iter(bits.iter().map(u32::from));
        match self {
            Self::Binary => bits.to_string(),
            Self::Morse => bits.iter().map(|bit| self.mark(bit)).collect(),
            Self::Braille => {
                let cell = |dots: &[u32]| {
                    char::from_u32(
                        BLANK_CELL + dots.iter().rev().fold(0, |sum, dot| sum << 1 | dot),
                    )
                };
                all.chunks(CELL_DOTS as usize).filter_map(cell).collect()
            }
            Self::Polybius => {
                let digit =
                    |bits: &[u32]| bits.iter().fold(0, |sum, bit| sum << 1 | bit).to_string();
                all.chunks(DIGIT_BITS as usize).map(digit).collect()
            }
        }
    }

    /// One branch of a tree.
    pub(super) fn mark(self, bit: bool) -> char {
        (if self == Self::Morse { ['.', '-'] } else { ['0', '1'] })[usize::from(bit)]
    }
}

//! Symbols and numbers inside a code or a list: reading them, and writing them so that they read
//! back.
//!
//! `␣` is a space. `\n`, `\r`, `\t`, `\xe9` and `\u{200b}` mean what they do in Rust. A backslash
//! before a digit or a mark makes it a plain symbol, and `\{...}` makes one symbol of several.

use super::symbol::{self, Alphabet, SPACE, Symbol};
use crate::cli::learn::page::clip;
use anyhow::{Context, Result, anyhow};
use std::str::FromStr;
use unicode_segmentation::UnicodeSegmentation;

/// These mean something in a list, a code or a command line.
const MARKS: &str = r#"\=:＝：()<>[]'"‘“-}|→↦"#;
const BRACKETS: [(char, char); 3] = [('(', ')'), ('<', '>'), ('[', ']')];

/// `symbol` as a name in a list.
pub(super) fn spell_name(symbol: &Symbol) -> String {
    let mut spelt = String::new();
    for character in symbol::split(&symbol.0) {
        let is_mark = |first: char| MARKS.contains(first) || is_separator(first);
        let shown = character.to_string();
        // What is shown as an escape already needs no second backslash.
        if shown.as_bytes() == character.0 && shown.starts_with(is_mark) {
            spelt.push('\\');
        }
        spelt += &shown;
    }
    spelt
}

/// `symbol` in a form that stays one symbol, whatever stands beside it.
pub(super) fn spell(symbol: &Symbol) -> String {
    let name = spell_name(symbol);
    let neighbours = sequence(&format!("a{name}{name}a"));
    match neighbours.is_ok_and(|read| read.len() == 4 && read[1] == *symbol) {
        true => name,
        false => format!(r"\{{{name}}}"),
    }
}

pub(super) fn spell_all<'a>(symbols: impl IntoIterator<Item = &'a Symbol>) -> String {
    symbols.into_iter().map(spell).collect()
}

/// Symbols with nothing between them.
pub(super) fn sequence(text: &str) -> Result<Vec<Symbol>> {
    let mut scanner = Scanner(text);
    std::iter::from_fn(|| (!scanner.0.is_empty()).then(|| scanner.symbol())).collect()
}

pub(super) fn alphabet(text: &str) -> Result<Alphabet> {
    // In "a,b,c" and "a b c" the same mark stands between all, so it is not one of them.
    let symbols = sequence(text)?;
    let is_gap = |symbol: &Symbol| matches!(&symbol.0[..], b"," | b" ");
    let is_repeated = |gap: &Symbol| symbols.iter().filter(|&symbol| symbol == gap).count() > 1;
    let is_list = symbols.iter().any(|symbol| is_gap(symbol) && is_repeated(symbol));
    Alphabet::new(symbols.iter().filter(|symbol| !(is_list && is_gap(symbol))).cloned().collect())
}

/// Reads `item`s up to the end of `text`, with any spaces, commas or semicolons between them.
pub(super) fn items<T>(
    text: &str,
    mut item: impl FnMut(&mut Scanner<'_>) -> Result<T>,
) -> Result<Vec<T>> {
    let (mut scanner, mut items) = (Scanner(text), Vec::new());
    loop {
        scanner.take_while(is_separator);
        if scanner.0.is_empty() {
            anyhow::ensure!(!items.is_empty(), "there is nothing to read in {text:?}");
            return Ok(items);
        }
        items.push(item(&mut scanner)?);
    }
}

pub(super) fn is_separator(character: char) -> bool {
    // A list pasted from a file may start with its byte-order mark.
    character.is_whitespace() || matches!(character, ',' | ';' | '，' | '；' | '、' | '\u{feff}')
}

/// The text that is still to read.
#[derive(Clone, Copy)]
pub(super) struct Scanner<'a>(pub(super) &'a str);

impl<'a> Scanner<'a> {
    pub(super) fn expected(&self, wanted: &str) -> anyhow::Error {
        match self.0 {
            "" => anyhow!("expected {wanted} at the end"),
            rest => anyhow!("expected {wanted} at \"{}\"", clip(rest, 24)),
        }
    }

    pub(super) fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let end = self.0.find(|character| !wanted(character)).unwrap_or(self.0.len());
        let taken;
        (taken, self.0) = self.0.split_at(end);
        taken
    }

    /// Passes over white space and `mark`, if that is what comes next.
    pub(super) fn eat(&mut self, mark: char) -> bool {
        self.0.trim_start().strip_prefix(mark).map(|rest| self.0 = rest).is_some()
    }

    pub(super) fn expect(&mut self, mark: char) -> Result<()> {
        if self.eat(mark) { Ok(()) } else { Err(self.expected(&format!("\"{mark}\""))) }
    }

    /// Passes over an opening bracket of any kind, and returns the one that must close it.
    pub(super) fn open(&mut self) -> Option<char> {
        BRACKETS.into_iter().find(|&(open, _)| self.eat(open)).map(|(_, close)| close)
    }

    pub(super) fn number<N: FromStr>(&mut self) -> Result<N> {
        self.take_while(char::is_whitespace);
        match self.take_while(|digit| digit.is_ascii_digit()) {
            "" => Err(self.expected("a number")),
            digits => digits.parse().ok().with_context(|| format!("{digits} is too large")),
        }
    }

    /// One character or escape.
    pub(super) fn symbol(&mut self) -> Result<Symbol> {
        let Some(group) = self.0.strip_prefix(r"\{") else { return self.character() };
        self.0 = group;
        let mut bytes = self.character()?.0;
        while !self.0.starts_with('}') {
            bytes.extend(self.character()?.0);
        }
        self.0 = &self.0[1..];
        Symbol(bytes).checked()
    }

    /// A symbol in quotes, if one comes next and is followed by something that `ends` it.
    pub(super) fn quoted(&mut self, ends: impl Fn(char) -> bool) -> Option<Symbol> {
        let quotes = [('\'', '\''), ('"', '"'), ('‘', '’'), ('“', '”')];
        let (open, close) = quotes.into_iter().find(|&(open, _)| self.0.starts_with(open))?;
        let mut inside = Self(&self.0[open.len_utf8()..]);
        let symbol = inside.symbol().ok()?;
        self.0 = inside.0.strip_prefix(close).filter(|rest| rest.starts_with(&ends))?;
        Some(symbol)
    }

    /// The last part of a tuple, and its bracket. A lone space there is the symbol.
    pub(super) fn last_symbol(&mut self, close: char) -> Result<Symbol> {
        let start = *self;
        self.take_while(char::is_whitespace);
        let symbol = match self.quoted(|next| next == close || next == ' ') {
            Some(symbol) => Ok(symbol),
            None => self.symbol(),
        };
        if symbol.is_ok() && self.eat(close) {
            return symbol;
        }
        *self = start;
        let symbol = self.symbol()?;
        self.expect(close)?;
        Ok(symbol)
    }

    fn character(&mut self) -> Result<Symbol> {
        let escaped = self.0.strip_prefix('\\').filter(|rest| !rest.is_empty());
        if let Some((symbol, rest)) = escaped.and_then(escape) {
            self.0 = rest;
            return Ok(symbol);
        }
        // Before any other letter, a backslash is itself.
        let text = escaped.filter(|rest| !rest.starts_with(char::is_alphabetic)).unwrap_or(self.0);
        let character = text.graphemes(true).next().ok_or_else(|| self.expected("a symbol"))?;
        self.0 = &text[character.len()..];
        Symbol(character.replace(SPACE, " ").into()).checked()
    }
}

/// The symbol of the escape that follows a backslash, and the text after it.
fn escape(text: &str) -> Option<(Symbol, &str)> {
    match text.split_at_checked(1)? {
        ("n", rest) => Some(('\n'.into(), rest)),
        ("r", rest) => Some(('\r'.into(), rest)),
        ("t", rest) => Some(('\t'.into(), rest)),
        ("x", rest) => {
            let (digits, rest) = rest.split_at_checked(2)?;
            Some((Symbol(vec![u8::from_str_radix(digits, 16).ok()?]), rest))
        }
        ("u", rest) => {
            let (digits, rest) = rest.strip_prefix('{')?.split_once('}')?;
            Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?.into(), rest))
        }
        _ => None,
    }
}

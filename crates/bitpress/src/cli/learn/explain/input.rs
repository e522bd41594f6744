//! The text to encode, or the code to decode.

use super::symbol::{self, Symbol};
use crate::cli::{learn::page::Page, report};
use anyhow::{Context, Result, ensure};
use std::{collections::BTreeSet, ffi::OsString};

/// The longest text, encoded or decoded. Several of the textbook algorithms are quadratic.
pub(super) const MAX_SYMBOLS: usize = 10_000;

#[derive(Debug, clap::Args)]
pub(in crate::cli) struct Input {
    /// The text, or with --decode its code. Several words are joined with spaces
    #[arg(value_name = "TEXT")]
    pub(super) words: Vec<OsString>,
    /// Work backwards, from the code to the text
    #[arg(short, long)]
    pub(super) decode: bool,
    /// Leave the spaces out of the text
    #[arg(long)]
    no_spaces: bool,
}

impl Input {
    /// Whether there is anything to encode or decode. Some explanations need only a model.
    pub(super) fn is_given(&self) -> bool {
        self.decode || self.words.iter().any(|word| !word.is_empty())
    }

    pub(super) fn bytes(&self) -> Result<Vec<u8>> {
        join(&self.words, if self.decode { "the code to decode" } else { "some TEXT to encode" })
    }

    /// For an explanation that only goes forwards.
    pub(super) fn forbid_decoding(&self, instead: &str) -> Result<()> {
        if self.decode {
            Err(report::usage(format!("this has no --decode; {instead}")))
        } else {
            Ok(())
        }
    }

    /// The text as characters. The page gets a hint if its spaces may not be meant.
    pub(super) fn symbols(&self, page: &mut Page) -> Result<Vec<Symbol>> {
        self.split([]).inspect(|text| hint_at_spaces(text, page))
    }

    /// The text as the `known` symbols, where a name of several characters is one. What is not known
    /// is taken in its other case or, if it is a space, left out; the page says so.
    pub(super) fn symbols_of<'a>(
        &self,
        known: impl IntoIterator<Item = &'a Symbol>,
        page: &mut Page,
    ) -> Result<Vec<Symbol>> {
        let known = BTreeSet::from_iter(known);
        let (mut text, mut notes) = (Vec::new(), BTreeSet::new());
        for symbol in self.split(known.iter().copied())? {
            let other_case = symbol.cases().find(|other| known.contains(other));
            match other_case {
                _ if known.contains(&symbol) => text.push(symbol),
                Some(other) => {
                    notes.insert("Letters are taken in the case that the table has.");
                    text.push(other);
                }
                None if symbol.is_blank() => {
                    notes.insert("The table has no space, so spaces are left out.");
                }
                None => text.push(symbol),
            }
        }
        if !notes.is_empty() {
            page.section(Vec::from_iter(notes).join(" "));
        }
        hint_at_spaces(&text, page);
        Ok(text)
    }

    fn split<'a>(&self, known: impl IntoIterator<Item = &'a Symbol>) -> Result<Vec<Symbol>> {
        let mut symbols = symbol::split_among(&self.bytes()?, known);
        symbols.retain(|symbol| !(self.no_spaces && symbol.is_blank()));
        ensure!(!symbols.is_empty(), "the text is all spaces");
        check_length(symbols.len() as u64)?;
        symbols.into_iter().map(Symbol::checked).collect()
    }

    pub(super) fn code(&self) -> Result<String> {
        String::from_utf8(self.bytes()?)
            .ok()
            .context(r"the code is not UTF-8; write a byte as \xe9")
    }
}

/// `words` with spaces between them. If there are none, the message asks for what is `wanted`.
pub(super) fn join(words: &[OsString], wanted: &str) -> Result<Vec<u8>> {
    let bytes = Vec::from_iter(words.iter().map(|word| word.as_encoded_bytes())).join(&b' ');
    if bytes.is_empty() { Err(report::usage(format!("give {wanted}"))) } else { Ok(bytes) }
}

pub(super) fn check_length(symbols: u64) -> Result<()> {
    ensure!(
        symbols <= MAX_SYMBOLS as u64,
        "explain takes texts of up to {MAX_SYMBOLS} symbols, and this has {symbols}"
    );
    Ok(())
}

/// Slides set symbols apart, as in `A B A`.
fn hint_at_spaces(text: &[Symbol], page: &mut Page) {
    if text.len() >= 5
        && text.iter().enumerate().all(|(index, symbol)| symbol.is_blank() == (index % 2 == 1))
    {
        page.section(
            "The spaces are coded too. If they only set the symbols apart, add --no-spaces.",
        );
    }
}

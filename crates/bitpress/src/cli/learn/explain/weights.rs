//! `--weights`: counts, decimals, fractions or percentages, kept exact.

use super::input::Input;
use super::list;
use super::notation::{self, Scanner, is_separator};
use super::symbol::Symbol;
use crate::cli::{learn::page::Page, report};
use anyhow::{Context, Result, anyhow, ensure};
use arith::textbook::Fraction;
use std::collections::{BTreeMap, BTreeSet};

const TOO_FINE: &str = "the weights have too many digits: over their common denominator they must \
                        add up to less than 2^64";

#[derive(Debug, clap::Args)]
#[group(skip)]
pub(super) struct Args {
    /// Use these, and not the text's own counts: "a=0.4, c=2/5, r=20%", "15,7,6" or "english"
    #[arg(short, long, value_name = "LIST", value_parser = Weights::parse)]
    weights: Option<Weights>,
}

impl Args {
    pub(super) fn is_given(&self) -> bool {
        self.weights.is_some()
    }

    /// The weights that were typed, or else the counts of the text.
    pub(super) fn resolve(&self, input: &Input) -> Result<Weights> {
        match &self.weights {
            Some(weights) => Ok(weights.clone()),
            None if input.decode => Err(report::usage("--decode needs the encoder's --weights")),
            None => Ok(Weights::count(&input.symbols(&mut Page::default())?)),
        }
    }
}

/// Symbols in the order given. Each weighs its count over `unit`.
#[derive(Clone, Debug)]
pub(super) struct Weights {
    pub(super) counts: Vec<(Symbol, u64)>,
    unit: u64,
}

impl Weights {
    fn count(text: &[Symbol]) -> Self {
        let mut counts = BTreeMap::new();
        text.iter().for_each(|symbol| *counts.entry(symbol).or_insert(0) += 1);
        let firsts = text.iter().filter_map(|first| Some((first.clone(), counts.remove(first)?)));
        Self { counts: firsts.collect(), unit: 1 }
    }

    fn parse(text: &str) -> Result<Self> {
        if text.trim().eq_ignore_ascii_case("english") {
            let english = huffman::code::Weights::english();
            let counts = english.iter().map(|(&letter, count)| (letter.into(), count)).collect();
            return Ok(Self { counts, unit: 100 });
        }
        let is_bare =
            text.chars().all(|c| c.is_ascii_digit() || "./%".contains(c) || is_separator(c));
        let shares = match is_bare {
            true => bare(text)?,
            false => list::parse(text, |scanner| share(scanner, Comma::MayBeDecimal))?,
        };

        let mut seen = BTreeSet::new();
        let mut unit = 1u64;
        for (symbol, (_, denominator)) in &shares {
            ensure!(seen.insert(symbol), "{symbol:?} is listed twice");
            unit = unit.checked_mul(denominator / gcd(unit, *denominator)).context(TOO_FINE)?;
        }
        let (mut counts, mut total) = (Vec::new(), 0u64);
        for (symbol, (numerator, denominator)) in shares {
            let count = numerator.checked_mul(unit / denominator).context(TOO_FINE)?;
            total = total.checked_add(count).context(TOO_FINE)?;
            counts.push((symbol, count));
        }
        ensure!(total > 0, "some weight must be above 0");
        Ok(Self { counts, unit })
    }

    pub(super) fn symbols(&self) -> impl Iterator<Item = &Symbol> {
        self.counts.iter().map(|(symbol, _)| symbol)
    }

    pub(super) fn are_whole(&self) -> bool {
        self.unit == 1
    }

    /// A count, or a sum of counts, on the scale that was typed.
    pub(super) fn show(&self, count: u64) -> String {
        Fraction::new(count, self.unit).expect("the unit is above 0").to_string()
    }

    /// Points out probabilities that do not add up, since that is often a slip.
    pub(super) fn note_sum(&self, page: &mut Page) {
        let total: u64 = self.counts.iter().map(|(_, count)| count).sum();
        if !self.are_whole() && total != self.unit {
            let total = self.show(total);
            page.section(format!(
                "The weights add up to {total}, so each is taken as a share of that."
            ));
        }
    }

    /// Fails if these look like probabilities, being none above 1, and do not add up to 1.
    pub(super) fn check_sum(&self) -> Result<()> {
        let total: u64 = self.counts.iter().map(|(_, count)| count).sum();
        let are_counts =
            self.are_whole() || self.counts.iter().any(|(_, count)| *count > self.unit);
        ensure!(
            are_counts || total == self.unit,
            "the probabilities add up to {}, not 1; whole numbers are taken as counts",
            self.show(total)
        );
        Ok(())
    }

    /// As `--weights` takes them.
    pub(super) fn spell(&self) -> String {
        list::spell(self.counts.iter().map(|(symbol, count)| (symbol, self.show(*count))))
    }
}

/// A numerator and a denominator, in lowest terms.
type Share = (u64, u64);

#[derive(Clone, Copy, PartialEq)]
enum Comma {
    Separates,
    MayBeDecimal,
}

/// One number, written in any way that a weight may be.
pub(super) fn one_share(text: &str) -> Result<Share> {
    let shares = notation::items(text, |scanner| share(scanner, Comma::MayBeDecimal))?;
    <[Share; 1]>::try_from(shares).ok().map(|[share]| share).context("give one number")
}

/// Weights with no names, which become A to Z, then A1 to Z1, and so on.
fn bare(text: &str) -> Result<Vec<(Symbol, Share)>> {
    let name = |index: usize| {
        let round = if index < 26 { String::new() } else { (index / 26).to_string() };
        Symbol(format!("{}{round}", char::from(b'A' + (index % 26) as u8)).into())
    };
    let comma = if text.contains(';') { Comma::MayBeDecimal } else { Comma::Separates };
    let shares = notation::items(text, |scanner| share(scanner, comma))?;
    ensure!(
        shares.iter().all(|&(numerator, _)| numerator > 0),
        "a weight with no name cannot be 0; for decimal commas, write 0,4; 0,6"
    );
    Ok((0..).map(name).zip(shares).collect())
}

fn share(scanner: &mut Scanner<'_>, comma: Comma) -> Result<Share> {
    let mut text = decimal(scanner, comma)?;
    // In "a=1 %=2" the mark is the next name.
    let mut after = *scanner;
    if after.eat('%') && !after.0.trim_start().starts_with(['=', ':']) {
        (text, *scanner) = (text + "%", after);
    } else if scanner.eat('/') {
        scanner.take_while(char::is_whitespace);
        text = format!("{text}/{}", decimal(scanner, Comma::Separates)?);
    }
    if scanner.0.starts_with(|next| !is_separator(next)) {
        return Err(scanner.expected("a comma"));
    }
    let exact: Fraction = text.parse().map_err(|e: arith::Error| anyhow!("{}", e.reason()))?;
    let lowest = format!("{exact:#}");
    let (numerator, denominator) = lowest.split_once('/').unwrap_or((&lowest, "1"));
    numerator.parse().ok().zip(denominator.parse().ok()).context(TOO_FINE)
}

fn decimal(scanner: &mut Scanner<'_>, comma: Comma) -> Result<String> {
    let whole = scanner.take_while(|digit| digit.is_ascii_digit() || digit == '.');
    if whole.is_empty() {
        return Err(scanner.expected("a weight such as 3, 0.4, 2/5 or 40%"));
    }
    let mut after = Scanner(scanner.0.strip_prefix(',').unwrap_or(""));
    let places = after.take_while(|digit| digit.is_ascii_digit());
    // In "a=1,2=3" the digits after the comma are the next name.
    let is_name = after.0.starts_with(|next| !is_separator(next) && next != '%')
        || after.0.trim_start().starts_with(['=', ':']);
    if comma == Comma::Separates || places.is_empty() || is_name || whole.contains('.') {
        return Ok(whole.to_owned());
    }
    ensure!(
        places.len() != 3 || whole == "0",
        "{whole},{places} could be {whole}{places} or {whole}.{places}: write one of those"
    );
    *scanner = after;
    Ok(format!("{whole}.{places}"))
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

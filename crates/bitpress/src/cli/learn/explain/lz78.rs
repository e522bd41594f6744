//! LZ78: pairs of a known phrase and one more symbol.

use super::input::{Input, check_length};
use super::notation::{self, Scanner};
use super::symbol::{Alphabet, Symbol};
use crate::cli::learn::page::Column::{Left, Right};
use crate::cli::learn::page::{Page, counted, spaced};
use anyhow::Result;
use lzw::textbook::lz78::{self as textbook, Step};

pub(super) fn explain(input: Input) -> Result<Page> {
    let mut page = Page::default();
    if input.decode {
        let typed = notation::items(&input.code()?, read_pair)?;
        let alphabet = Alphabet::of(typed.iter().filter_map(|(_, symbol)| symbol.as_ref()))?;
        let number = |(index, symbol): &(usize, Option<Symbol>)| {
            Ok((*index, symbol.as_ref().map(|symbol| alphabet.number(symbol)).transpose()?))
        };
        let steps = textbook::decode(&typed.iter().map(number).collect::<Result<Vec<_>>>()?)?;
        check_length(steps.iter().map(|step| step.phrase.len() as u64).sum())?;
        page.section("Steps: a known phrase and one more symbol make the next. Phrase 0 is empty.");
        table(&mut page, &steps, &alphabet);
        page.decoded(steps.iter().flat_map(|step| alphabet.symbols(&step.phrase)));
    } else {
        let (alphabet, raw) = Alphabet::fit(&input.symbols(&mut page)?, &mut page)?;
        let steps = textbook::encode(&raw);
        page.section(
            "Steps: write the longest known phrase and the next symbol. Phrase 0 is empty.",
        );
        table(&mut page, &steps, &alphabet);
        let pairs = spaced(steps.iter().map(|step| pair(step, &alphabet)));
        page.section(format!("Encoded: {pairs}"));
        page.line(format!("{} for {}", counted(steps.len(), "pair"), counted(raw.len(), "symbol")));
        in_binary(&mut page, &steps, &alphabet);
        page.undo("lz78", &[], &pairs);
    }
    Ok(page)
}

/// At step n there are n phrases to choose from, so the first index takes no bits at all.
fn in_binary(page: &mut Page, steps: &[Step], alphabet: &Alphabet) {
    let bits_for = |choices: usize| choices.next_power_of_two().ilog2() as usize;
    let field = |number: usize, bits: usize| {
        if bits == 0 { String::new() } else { format!("{number:0bits$b}") }
    };
    let symbol_bits = bits_for(alphabet.all().len().max(2));
    let words = alphabet
        .all()
        .iter()
        .enumerate()
        .map(|(number, symbol)| format!("{symbol}={}", field(number, symbol_bits)));
    page.section(format!(
        "In binary, the index of step n takes log2 n bits, rounded up, and {}",
        spaced(words)
    ));
    let pairs = steps.iter().zip(1..).map(|(step, number)| {
        let symbol = step.byte.map_or(String::new(), |byte| field(byte.into(), symbol_bits));
        format!("({},{symbol})", field(step.index, bits_for(number)))
    });
    let pairs = spaced(pairs);
    let bits = pairs.replace(['(', ',', ')', ' '], "");
    page.line(format!("  {pairs}"));
    page.line(format!("  {bits} ({})", counted(bits.len(), "bit")));
}

fn table(page: &mut Page, steps: &[Step], alphabet: &Alphabet) {
    let rows = (1..).zip(steps).map(|(number, step)| {
        let (known, _) = step.phrase.split_at(step.phrase.len() - usize::from(step.byte.is_some()));
        let entry = step.byte.map(|_| format!("{number} = {}", alphabet.cell(&step.phrase)));
        row![number, alphabet.cell(known), pair(step, alphabet), entry.unwrap_or_default()]
    });
    page.table(&[Right("step"), Left("match"), Left("pair"), Left("new phrase")], rows);
}

/// The last pair has no symbol if the text ends inside a known phrase.
fn pair(step: &Step, alphabet: &Alphabet) -> String {
    format!("({},{})", step.index, notation::spell_all(alphabet.symbols(step.byte.as_slice())))
}

fn read_pair(scanner: &mut Scanner<'_>) -> Result<(usize, Option<Symbol>)> {
    let close = scanner.open().ok_or_else(|| scanner.expected("a pair such as (0,a)"))?;
    let index = scanner.number()?;
    scanner.eat(',');
    if scanner.0.trim_end().strip_prefix(close) == Some("") {
        scanner.eat(close);
        return Ok((index, None));
    }
    Ok((index, Some(scanner.last_symbol(close)?)))
}

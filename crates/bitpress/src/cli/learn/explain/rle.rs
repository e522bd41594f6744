//! Run-length coding: of bits, as counts alone; or of symbols, as counts with their symbols.

use super::input::{Input, check_length};
use super::notation::{self, Scanner};
use super::symbol::Symbol;
use crate::cli::learn::page::Column::{Left, Right};
use crate::cli::learn::page::{Page, counted, spaced};
use anyhow::Result;
use huffman::code::Bits;
use rle::{Run, textbook};

/// The lecture's.
const DEFAULT_COUNT_BITS: u8 = 4;

#[derive(Debug, clap::Args)]
#[group(skip)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    input: Input,
    /// For a text of 0s and 1s: the bits of a count, from 2 to 16 [default: 4]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(2..=16))]
    count_bits: Option<u8>,
    /// Take 0 and 1 as symbols like any other
    #[arg(long, conflicts_with = "count_bits")]
    symbols: bool,
}

pub(super) fn explain(args: Args) -> Result<Page> {
    let mut page = Page::default();
    let count_bits = args.count_bits.unwrap_or(DEFAULT_COUNT_BITS).into();
    if args.input.decode {
        let code = args.input.code()?;
        let is_counts = code.chars().all(|c| c.is_ascii_digit() || notation::is_separator(c));
        match is_counts && !args.symbols || args.count_bits.is_some() {
            true => decode_bits(&mut page, &code, count_bits)?,
            false => decode_symbols(&mut page, &code)?,
        }
    } else {
        let bits = String::from_utf8_lossy(&args.input.bytes()?).parse::<Bits>();
        let is_bits = bits.as_ref().is_ok_and(|bits| !bits.is_empty());
        match is_bits && !args.symbols || args.count_bits.is_some() {
            true => encode_bits(&mut page, &bits?, count_bits)?,
            false => {
                let text = args.input.symbols(&mut page)?;
                encode_symbols(&mut page, &text);
            }
        }
    }
    Ok(page)
}

fn encode_bits(page: &mut Page, bits: &Bits, count_bits: usize) -> Result<()> {
    check_length(bits.len() as u64)?;
    let steps = textbook::encode(bits.iter(), count_bits as u32)?;
    let binary =
        |counts: &[u16]| spaced(counts.iter().map(|count| format!("{count:0count_bits$b}")));
    page.section("Runs: zeros first, and then each bit in turn, so only the counts are written");
    let rows = steps.iter().map(|step| {
        row![u8::from(step.run.value), step.run.length, spaced(&step.counts), binary(&step.counts)]
    });
    page.table(&[Right("bit"), Right("length"), Left("counts"), Left("in binary")], rows);
    let max_count = (1 << count_bits) - 1;
    if steps.iter().any(|step| step.counts.len() > 1) {
        page.line(format!("  A run over {max_count} is broken by an empty run of the other bit."));
    }
    let counts: Vec<u16> = steps.into_iter().flat_map(|step| step.counts).collect();
    page.section(format!("Encoded: {}", binary(&counts)));
    page.line(format!(
        "{} bits for {}. The best ratio with counts of {count_bits} bits is {count_bits}/{max_count}.",
        counts.len() * count_bits,
        bits.len()
    ));
    page.undo("rle", &[("count-bits", count_bits.to_string())], &binary(&counts));
    Ok(())
}

fn decode_bits(page: &mut Page, code: &str, count_bits: usize) -> Result<()> {
    let words = code.split(notation::is_separator);
    let is_binary = |word: &str| {
        word.len().is_multiple_of(count_bits) && word.chars().all(|digit| "01".contains(digit))
    };
    let (base, counts): (_, Vec<u16>) = if words.clone().all(is_binary) {
        let fields = words.flat_map(|word| word.as_bytes().chunks(count_bits));
        let value = |field: &[u8]| field.iter().fold(0, |sum, bit| sum << 1 | u16::from(bit & 1));
        ("binary", fields.map(value).collect())
    } else {
        let count = |scanner: &mut Scanner<'_>| {
            let count = scanner.number::<u64>()?;
            let needed_bits = count.checked_ilog2().map_or(0, |top| top as usize + 1);
            anyhow::ensure!(
                needed_bits <= count_bits,
                "{count} does not fit in {count_bits} bits: it needs {needed_bits} (--count-bits)"
            );
            Ok(count as u16)
        };
        ("decimal", notation::items(code, count)?)
    };
    let runs = textbook::decode(counts).into_iter();
    let digit = |bit| Symbol::from(if bit { '1' } else { '0' });
    let runs = runs.map(|run| Run { value: digit(run.value), length: run.length });
    expand(
        page,
        &format!("Runs, from counts in {base}: zeros first, then each bit in turn"),
        runs.collect(),
    )
}

fn encode_symbols(page: &mut Page, text: &[Symbol]) {
    let runs = textbook::runs(text.iter().cloned());
    table(page, "Runs", &runs);
    let code = spaced(runs.iter().map(|run| {
        // A digit would read as part of the count.
        let escape = if run.value.0[0].is_ascii_digit() { "\\" } else { "" };
        format!("{}{escape}{}", run.length, notation::spell(&run.value))
    }));
    page.section(format!("Encoded: {code}"));
    page.line(format!("{} for {}", counted(runs.len(), "run"), counted(text.len(), "symbol")));
    page.undo("rle", &[], &code);
}

fn decode_symbols(page: &mut Page, code: &str) -> Result<()> {
    // Either 3a 2b, or a3 b2.
    let counts_lead = code.trim_start().starts_with(|first: char| first.is_ascii_digit());
    let run = |scanner: &mut Scanner<'_>| {
        let leading = counts_lead.then(|| scanner.number::<u32>()).transpose()?;
        let value = scanner.symbol()?;
        Ok(Run { value, length: leading.map_or_else(|| scanner.number(), Ok)?.into() })
    };
    expand(page, "Runs", notation::items(code, run)?)
}

fn expand(page: &mut Page, title: &str, runs: Vec<Run<Symbol>>) -> Result<()> {
    check_length(runs.iter().map(|run| run.length).sum())?;
    table(page, title, &runs);
    page.decoded(&Vec::from_iter(textbook::expand(runs)));
    Ok(())
}

fn table(page: &mut Page, title: &str, runs: &[Run<Symbol>]) {
    page.section(title);
    let rows = runs.iter().map(|run| row![run.value, run.length]);
    page.table(&[Left("symbol"), Right("length")], rows);
}

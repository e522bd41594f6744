//! The Burrows-Wheeler transform: the sorted rotations, and the walk that undoes them.

use super::input::{Input, check_length};
use super::notation;
use super::symbol::{self, Alphabet};
use crate::cli::learn::page::Column::{Left, Right};
use crate::cli::learn::page::Page;
use crate::cli::report;
use anyhow::{Result, ensure};
use bwt::textbook;

#[derive(Debug, clap::Args)]
#[group(skip)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    input: Input,
    /// For --decode: the row that holds the text, from 0 [default: the one that ends in $]
    #[arg(long, value_name = "N", requires = "decode")]
    row: Option<usize>,
}

pub(super) fn explain(args: Args) -> Result<Page> {
    if args.input.decode { decode(&args.input, args.row) } else { encode(&args.input) }
}

fn encode(input: &Input) -> Result<Page> {
    let mut page = Page::default();
    let (alphabet, raw) = Alphabet::fit(&input.symbols(&mut page)?, &mut page)?;
    let sorted = textbook::transform(&raw);
    let twice = raw.repeat(2);
    page.section("Sorted rotations: like contexts gather, and so do the symbols before them");
    let rows = textbook::sorted_rotations(&raw).into_iter().enumerate().map(|(row, start)| {
        let rotation = alphabet.cell(&twice[start..][..raw.len()]);
        let mark = if row == sorted.row { "← the text" } else { "" };
        row![row, start, rotation, alphabet.symbol(sorted.last[row]), mark]
    });
    page.table(&[Right("row"), Right("start"), Left("rotation"), Left("last"), Left("")], rows);
    let last = || alphabet.symbols(&sorted.last);
    page.section(format!("Encoded: {}, row {}", symbol::show(last()), sorted.row));
    let runs = |text: &[u8]| text.chunk_by(u8::eq).count();
    page.line(format!(
        "Runs: {} in the text, {} in the last column",
        runs(&raw),
        runs(&sorted.last)
    ));
    page.undo("bwt", &[("row", sorted.row.to_string())], &notation::spell_all(last()));
    Ok(page)
}

fn decode(input: &Input, first_row: Option<usize>) -> Result<Page> {
    let mut page = Page::default();
    let typed = notation::sequence(&input.code()?)?;
    check_length(typed.len() as u64)?;
    let marked = Vec::from_iter((0..typed.len()).filter(|&row| typed[row] == '$'.into()));
    let ((Some(first_row), _) | (None, &[first_row])) = (first_row, &marked[..]) else {
        return Err(report::usage("--decode needs --row, or one $ that marks the text's end"));
    };
    let alphabet = Alphabet::of(&typed)?;
    let last = alphabet.numbers(&typed)?;
    let raw = textbook::inverse(&last, first_row)?;
    ensure!(textbook::transform(&raw).last == last, "no text has this last column");

    let next = textbook::next_rows(&last);
    page.section("Columns: sorting the last gives the first, and equal symbols keep their order");
    let rows = next.iter().enumerate().map(|(row, &next)| row![row, typed[next], typed[row], next]);
    page.table(&[Right("row"), Left("first"), Left("last"), Right("next")], rows);
    page.section(format!(
        "Walk: from row {first_row}, write the first symbol and go to the next row"
    ));
    let walk = std::iter::successors(Some(first_row), |&row| Some(next[row]));
    let rows = walk.zip(alphabet.symbols(&raw)).map(|(row, symbol)| row![row, symbol]);
    page.table(&[Right("row"), Left("first")], rows);
    page.decoded(alphabet.symbols(&raw));
    Ok(page)
}

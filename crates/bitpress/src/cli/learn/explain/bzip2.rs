//! The stages of bzip2, on the text's bytes.

use super::input::{Input, check_length};
use super::symbol::Alphabet;
use crate::cli::learn::page::Column::{Left, Right};
use crate::cli::learn::page::{Page, counted, spaced};
use anyhow::Result;
use bwt::textbook::bzip2::{self as textbook, Symbol};

pub(super) fn explain(input: Input) -> Result<Page> {
    input.forbid_decoding("`bitpress decompress` reads a .bz2 file, and `explain bwt` and `explain mtf` undo their stages")?;
    let mut page = Page::default();
    let raw = super::symbol::concat(&input.symbols(&mut page)?);
    check_length(raw.len() as u64)?;
    let (stages, bytes) = (textbook::stages(&raw)?, Alphabet::bytes());
    let show = |text: &[u8]| super::symbol::show(bytes.symbols(text));
    let name = |symbol: Symbol| match symbol {
        Symbol::RunA => "A".to_owned(),
        Symbol::RunB => "B".to_owned(),
        Symbol::Rank(rank) => rank.to_string(),
        _ => "end".to_owned(),
    };
    let mut stage = |title: &str, result: String| {
        page.section(title);
        page.line(format!("  {result}"));
    };
    stage("1. Runs: after four equal bytes comes a count of the rest", show(&stages.text));
    stage(
        "2. Burrows-Wheeler: the last column of the sorted rotations",
        format!("{}, row {}", show(&stages.sorted.last), stages.sorted.row),
    );
    stage(
        &format!("3. Move-to-front, from the list {}", show(&stages.alphabet)),
        spaced(&stages.ranks),
    );
    stage(
        "4. Runs of rank 0 as digits, A for 1 and B for 2, worth 1, 2, 4 and so on in turn",
        spaced(stages.symbols.iter().map(|&symbol| name(symbol))),
    );

    page.section("5. Huffman code");
    let number = |symbol: Symbol| symbol.number(stages.alphabet.len());
    let mut sorted = stages.symbols.clone();
    sorted.sort_by_key(|&symbol| number(symbol));
    let rows = sorted
        .chunk_by(|a, b| a == b)
        .map(|run| row![name(run[0]), run.len(), stages.lengths[number(run[0])]]);
    page.table(&[Left("symbol"), Right("count"), Right("bits")], rows);
    let code_bits: usize =
        sorted.iter().map(|&symbol| usize::from(stages.lengths[number(symbol)])).sum();
    page.section(format!(
        "The symbols take {} for {}. With its headers, tables and checksums, the file has {}.",
        counted(code_bits, "bit"),
        counted(raw.len(), "byte"),
        counted(stages.packed.len(), "byte")
    ));
    Ok(page)
}

//! Fax: a row's runs with their code words, and the modes that code it against the row above.

use super::input::{Input, check_length};
use super::notation::{self, is_separator};
use crate::cli::learn::page::Column::{Left, Right};
use crate::cli::learn::page::{Page, clip, counted, spaced};
use anyhow::{Result, bail, ensure};
use rle::textbook::fax::{self as textbook, CodedRun, Mode};

const WHITE: &str = "0.wW-_□░";
const BLACK: &str = "1#bBxX*■█";
const MAX_SHOWN_PIXELS: usize = 80;

pub(super) fn explain(input: Input) -> Result<Page> {
    input.forbid_decoding("`bitpress decompress --raw -a fax-g4` reads a page")?;
    let rows = parse(&input.code()?)?;
    let mut page = Page::default();
    let (mut above, mut totals) = (&vec![false; rows[0].len()], [0, 0]);
    for (number, row) in (1..).zip(&rows) {
        let picture =
            String::from_iter(row.iter().map(|&is_black| if is_black { '#' } else { '.' }));
        page.section(format!("Row {number}: {}", clip(&picture, MAX_SHOWN_PIXELS)));
        page.line("In one dimension: white and black runs in turn");
        let runs = textbook::runs(row);
        let colour = |run: &CodedRun| if run.is_black { "black" } else { "white" };
        page.table(
            &[Left("colour"), Right("run"), Left("words")],
            runs.iter().map(|run| row![colour(run), run.pixels, spaced(&run.words)]),
        );
        totals[0] += runs.iter().flat_map(|run| &run.words).map(|word| word.bits).sum::<u32>();

        page.line("In two: a1 is the next change after a0, and b1 and b2 are those above it");
        let rows = textbook::modes(above, row)?.into_iter().map(|step| {
            let (mode, runs) = match &step.mode {
                Mode::Pass => ("pass".into(), &[][..]),
                Mode::Vertical(0) => ("vertical 0".into(), &[][..]),
                Mode::Vertical(shift) => (format!("vertical {shift:+}"), &[][..]),
                Mode::Horizontal(runs) => {
                    (format!("horizontal {} {}", runs[0].pixels, runs[1].pixels), &runs[..])
                }
                other => (format!("{other:?}"), &[][..]),
            };
            let words = || [&step.word].into_iter().chain(runs.iter().flat_map(|run| &run.words));
            totals[1] += words().map(|word| word.bits).sum::<u32>();
            row![
                step.a0.map_or("-".into(), |a0| a0.to_string()),
                step.a1,
                step.b1,
                step.b2,
                mode,
                spaced(words())
            ]
        });
        page.table(
            &[Right("a0"), Right("a1"), Right("b1"), Right("b2"), Left("mode"), Left("words")],
            rows,
        );
        above = row;
    }
    let pixels = counted(rows.len() * rows[0].len(), "pixel");
    page.section(format!(
        "{pixels} take {} bits in one dimension, and {} in two.",
        totals[0], totals[1]
    ));
    Ok(page)
}

/// Rows of pixels with spaces between them; or, if there are digits but 0 and 1, each row's runs.
fn parse(text: &str) -> Result<Vec<Vec<bool>>> {
    let rows: Vec<Vec<bool>> = if text.contains(|it| ('2'..='9').contains(&it)) {
        let (rows, mut pixels) =
            (text.split(['/', '\n']).filter(|row| !row.trim().is_empty()), 0u64);
        let row = |text: &str| {
            let runs = notation::items(text, |scanner| scanner.number::<u32>())?;
            pixels += runs.iter().map(|&run| u64::from(run)).sum::<u64>();
            check_length(pixels)?;
            Ok(runs
                .into_iter()
                .enumerate()
                .flat_map(|(index, run)| (0..run).map(move |_| index % 2 == 1))
                .collect())
        };
        rows.map(row).collect::<Result<_>>()?
    } else {
        let pixel = |mark| match (WHITE.contains(mark), BLACK.contains(mark)) {
            (false, false) => {
                bail!("a pixel is 0 or . for white, and 1 or # for black, not {mark:?}")
            }
            (_, is_black) => Ok(is_black),
        };
        let rows = text.split(|it| it == '/' || is_separator(it)).filter(|row| !row.is_empty());
        rows.map(|row| row.chars().map(pixel).collect()).collect::<Result<_>>()?
    };
    check_length(rows.iter().map(|row| row.len() as u64).sum())?;
    ensure!(rows.first().is_some_and(|row| !row.is_empty()), "give a row of pixels, or its runs");
    if let Some(other) = rows.iter().find(|row| row.len() != rows[0].len()) {
        bail!("the rows differ in width: {} and {} pixels", rows[0].len(), other.len());
    }
    Ok(rows)
}

//! Move-to-front: each symbol's rank in a list that keeps the latest first.

use super::input::{Input, check_length};
use super::notation;
use super::symbol::Alphabet;
use crate::cli::learn::page::Column::{Left, Right};
use crate::cli::learn::page::{Page, spaced};
use crate::cli::report;
use anyhow::{Context, Result};
use bwt::textbook;

#[derive(Debug, clap::Args)]
#[group(skip)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    input: Input,
    /// The list to start with [default: the text's symbols, sorted]
    #[arg(long, value_name = "SYMBOLS", value_parser = notation::alphabet)]
    alphabet: Option<Alphabet>,
}

pub(super) fn explain(args: Args) -> Result<Page> {
    let mut page = Page::default();
    let (alphabet, raw) = match (args.alphabet, args.input.decode) {
        (None, false) => Alphabet::fit(&args.input.symbols(&mut page)?, &mut page)?,
        (None, true) => return Err(report::usage("--decode needs the encoder's --alphabet")),
        (Some(alphabet), decode) => {
            let raw = match decode {
                true => look_up(&args.input.code()?, first_list(&alphabet))?,
                false => alphabet.numbers(&args.input.symbols_of(alphabet.all(), &mut page)?)?,
            };
            (alphabet, raw)
        }
    };
    let list = first_list(&alphabet);
    let steps = textbook::move_to_front(&list, &raw)?;
    page.section(format!(
        "Steps: ranks count from 0, and the list starts as {}",
        alphabet.cell(&list)
    ));
    let rows = (1..).zip(&steps).map(|(number, step)| {
        row![number, alphabet.symbol(step.byte), step.rank, alphabet.cell(&step.list)]
    });
    page.table(&[Right("step"), Left("symbol"), Right("rank"), Left("list after")], rows);
    if args.input.decode {
        page.decoded(alphabet.symbols(&raw));
    } else {
        let ranks = spaced(steps.iter().map(|step| step.rank));
        page.section(format!("Encoded: {ranks}"));
        page.undo("mtf", &[("alphabet", notation::spell_all(alphabet.all()))], &ranks);
    }
    Ok(page)
}

fn first_list(alphabet: &Alphabet) -> Vec<u8> {
    (0..=u8::MAX).take(alphabet.all().len()).collect()
}

/// The text that has the ranks in `code`.
fn look_up(code: &str, mut list: Vec<u8>) -> Result<Vec<u8>> {
    let ranks: Vec<usize> = notation::items(code, |scanner| scanner.number())?;
    check_length(ranks.len() as u64)?;
    let step = |rank: usize| {
        let front =
            list.get_mut(..=rank).with_context(|| format!("the list has no rank {rank}"))?;
        front.rotate_right(1);
        Ok(front[0])
    };
    ranks.into_iter().map(step).collect()
}

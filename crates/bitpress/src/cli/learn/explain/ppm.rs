//! Prediction by partial matching: the contexts that each symbol is tried in, and the escapes.

use super::input::{Input, check_length};
use super::symbol::{self, Alphabet};
use crate::cli::learn::page::Column::{Left, Right};
use crate::cli::learn::page::{Page, clip, counted, spaced};
use anyhow::Result;
use arith::textbook::ppm::{self as textbook, Exclusion, Try};

const MAX_COUNTS_CHARACTERS: usize = 60;

#[derive(Debug, clap::Args)]
#[group(skip)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    input: Input,
    /// The longest context
    #[arg(long, value_name = "N", default_value_t = 2)]
    order: u32,
    /// Keep counting the symbols that an escape has ruled out
    #[arg(long)]
    no_exclusion: bool,
}

pub(super) fn explain(args: Args) -> Result<Page> {
    args.input.forbid_decoding(
        "a decoder tries the same contexts, and `explain arith` shows how it picks",
    )?;
    let mut page = Page::default();
    let (alphabet, raw) = Alphabet::fit(&args.input.symbols(&mut page)?, &mut page)?;
    check_length(raw.len() as u64)?;
    let exclusion = if args.no_exclusion { Exclusion::Off } else { Exclusion::On };
    let steps = textbook::steps(&raw, args.order, exclusion)?;
    let bits = |it: &Try| (f64::from(it.denominator) / f64::from(it.numerator)).log2();

    page.section("Steps: try the longest context, and escape to a shorter one until the symbol has been seen");
    page.line("An escape counts as often as the context has had a new symbol (method C).");
    let alphabet = &alphabet;
    let rows = steps.iter().flat_map(|step| {
        step.tries.iter().enumerate().map(move |(index, it)| {
            let counts = it
                .counts
                .iter()
                .map(|&(number, count)| format!("{}:{count}", alphabet.symbol(number)));
            let (order, context, counts) = match it.context {
                Some(context) => {
                    let counts =
                        counts.chain((it.escape > 0).then(|| format!("esc:{}", it.escape)));
                    (
                        context.len() as i32,
                        alphabet.cell(context),
                        clip(&spaced(counts), MAX_COUNTS_CHARACTERS),
                    )
                }
                None => (-1, String::new(), "any of 256".into()),
            };
            let symbol = alphabet.symbol(step.byte).to_string();
            let coded =
                if index + 1 == step.tries.len() { symbol.clone() } else { "escape".into() };
            let (first, chance) = (
                if index == 0 { symbol } else { String::new() },
                format!("{}/{}", it.numerator, it.denominator),
            );
            row![
                first,
                order,
                context,
                counts,
                alphabet.cell(&it.excluded),
                coded,
                chance,
                format!("{:.2}", bits(it))
            ]
        })
    });
    let columns = [
        Left("symbol"),
        Right("order"),
        Left("context"),
        Left("counts"),
        Left("ruled out"),
        Left("codes"),
        Right("chance"),
        Right("bits"),
    ];
    page.table(&columns, rows);
    let total_bits: f64 = steps.iter().flat_map(|step| &step.tries).map(bits).sum();
    let raw_bits = 8 * symbol::concat(alphabet.symbols(&raw)).len();
    page.section(format!(
        "In all: {total_bits:.2} bits for {}, which are {raw_bits} as bytes",
        counted(raw.len(), "symbol")
    ));
    Ok(page)
}

//! Arithmetic coding: the model, the narrowing intervals, and the number in the last.

use super::input::{Input, check_length};
use super::intervals::{self, Step};
use super::symbol::Symbol;
use super::{svg, weights};
use crate::cli::learn::page::Column::{Left, Right};
use crate::cli::learn::page::{Page, counted};
use crate::cli::report;
use anyhow::{Result, bail};
use arith::textbook::{BinaryFraction, Fraction, Interval, Model, Order};
use clap::ValueEnum;

/// Steps are shown while the interval is at least this wide. After that no one reads the digits.
const MIN_SHOWN_WIDTH: f64 = 1e-30;
/// For a model so lopsided that the interval hardly narrows.
const MAX_SHOWN_STEPS: usize = 200;

#[derive(Debug, clap::Args)]
#[group(skip)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    weights: weights::Args,
    /// How the symbols are laid along [0, 1)
    #[arg(long, default_value = "probability")]
    order: Layout,
    /// How many symbols to decode. The code is binary (0.1011), or a fraction (11/16)
    #[arg(short = 'n', long, value_name = "N", requires = "decode")]
    length: Option<u64>,
    #[command(flatten)]
    picture: svg::Args,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Layout {
    /// The least probable first, and equals alphabetically
    Probability,
    /// Alphabetically
    Alphabetical,
    /// As in --weights, or as they first appear
    Given,
}

pub(super) fn explain(args: Args) -> Result<Page> {
    let weights = args.weights.resolve(&args.input)?;
    let (order, order_name) = match args.order {
        Layout::Probability => (Order::ByProbability, None),
        Layout::Alphabetical => (Order::Alphabetical, Some("alphabetical")),
        Layout::Given => (Order::AsGiven, Some("given")),
    };
    weights.check_sum()?;
    let model = Model::from_counts(weights.counts.iter().cloned(), order)?;
    let mut page = Page::default();
    weights.note_sum(&mut page);
    page.section("Model");
    let unit = Interval::unit();
    let rows = model.parts(&unit).map(|(symbol, part)| row![symbol, part.width(), part]);
    page.table(&[Left("symbol"), Left("probability"), Left("part")], rows);

    let (steps, code) = if args.input.decode {
        let Some(length) = args.length else {
            return Err(report::usage("--decode needs --length, the number of symbols"));
        };
        check_length(length)?;
        let (code, name) = parse_code(&args.input.code()?)?;
        let text = model.decode(&code, length as usize)?;
        let title = format!("Decoding: take the part that holds {name}");
        let steps = narrow(&mut page, &title, &model, &text)?;
        page.decoded(&text);
        (steps, Some((code, name)))
    } else if args.input.is_given() {
        let text = args.input.symbols_of(weights.symbols(), &mut page)?;
        let steps = narrow(&mut page, "Intervals: each symbol keeps its part", &model, &text)?;
        let code = model.encode(&text)?.shortest();
        page.section(format!(
            "Encoded: {code} in binary ({}), the shortest fraction in the last interval",
            counted(code.size_bits(), "bit")
        ));
        page.line(format!("Information: {:.3} bits", information_bits(&model, &text)));
        let mut options = vec![("weights", weights.spell()), ("length", text.len().to_string())];
        options.extend(order_name.map(|name| ("order", name.to_owned())));
        page.undo("arith", &options, &code.to_string());
        (steps, Some(named(&code)))
    } else {
        (Vec::new(), None)
    };
    args.picture.add_to(page, || Ok(intervals::draw(&model, &steps, code)))
}

/// A code's value, and what to call it.
fn parse_code(text: &str) -> Result<(Fraction, String)> {
    let text: String = text.split_whitespace().collect::<String>().replace(',', ".");
    match (text.parse::<BinaryFraction>(), text.parse::<Fraction>()) {
        (Ok(binary), _) => Ok(named(&binary)),
        (_, Ok(value)) => Ok((value, text)),
        _ => bail!("expected a binary fraction such as 0.1011, or a number such as 11/16"),
    }
}

fn named(code: &BinaryFraction) -> (Fraction, String) {
    const MAX_CONVERTED_BITS: usize = 24;
    let name = match code.size_bits() {
        ..=MAX_CONVERTED_BITS => format!("binary {code} = {}", code.value()),
        _ => format!("binary {code}"),
    };
    (code.value(), name)
}

/// Shows the interval after each symbol, and returns those shown.
fn narrow(
    page: &mut Page,
    title: &str,
    model: &Model<Symbol>,
    text: &[Symbol],
) -> Result<Vec<Step>> {
    let all = text.iter().cloned().zip(model.intervals(text)?).take(MAX_SHOWN_STEPS);
    let shown = all.take_while(|(_, interval)| interval.width().to_f64() >= MIN_SHOWN_WIDTH);
    let steps: Vec<_> = shown.map(|(symbol, interval)| Step { symbol, interval }).collect();
    page.section(title);
    let rows = (1..).zip(&steps).map(|(number, Step { symbol, interval })| {
        let [low, high, width] = intervals::numbers(interval);
        row![number, symbol, format!("[{low}, {high})"), width]
    });
    page.table(&[Right("step"), Left("symbol"), Left("interval"), Left("width")], rows);
    if steps.len() < text.len() {
        let hidden = counted(text.len() - steps.len(), "more step");
        page.line(format!("  and {hidden}, worked exactly but too long to show"));
    }
    Ok(steps)
}

/// Minus the logarithm of the last interval's width, which itself may be too small for a float.
fn information_bits(model: &Model<Symbol>, text: &[Symbol]) -> f64 {
    let unit = Interval::unit();
    let bits = |(symbol, part): (&Symbol, Interval)| {
        let count = text.iter().filter(|&other| other == symbol).count();
        count as f64 * part.width().to_f64().recip().log2()
    };
    model.parts(&unit).map(bits).sum()
}

//! A fraction in binary, by doubling; and back, by adding halves.

use super::input::Input;
use super::weights;
use crate::cli::learn::page::Column::{Left, Right};
use crate::cli::learn::page::{Page, counted};
use anyhow::{Context, Result, ensure};
use arith::textbook::{BinaryFraction, Fraction};

const MAX_DECODED_BITS: usize = 63;

#[derive(Debug, clap::Args)]
#[group(skip)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    input: Input,
    /// Stop after this many bits, up to 1000
    #[arg(long, value_name = "N", default_value_t = 24, value_parser = clap::value_parser!(u16).range(1..=1000))]
    bits: u16,
}

pub(super) fn explain(args: Args) -> Result<Page> {
    let typed = args.input.code()?;
    if args.input.decode { decode(&typed) } else { encode(&typed, args.bits.into()) }
}

fn encode(typed: &str, max_bits: usize) -> Result<Page> {
    let (numerator, denominator) = weights::one_share(typed)?;
    ensure!(numerator < denominator, "give a number from 0 to below 1, such as 0.71 or 2/3");
    let show = |numerator: u64| Fraction::new(numerator, denominator).expect("it is above 0");
    // What is left before each bit. Once one comes again, so do the bits after it.
    let (mut rests, mut rest, mut bits, mut rows) =
        (Vec::new(), numerator, String::new(), Vec::new());
    while rest != 0 && rests.len() < max_bits && !rests.contains(&rest) {
        rests.push(rest);
        let is_one = rest >= denominator - rest;
        let next = if is_one { rest - (denominator - rest) } else { 2 * rest };
        bits.push(if is_one { '1' } else { '0' });
        rows.push(row![rests.len(), show(rest), u8::from(is_one), show(next)]);
        rest = next;
    }
    let mut page = Page::default();
    page.section("Steps: double it. The whole part is the next bit, and the rest goes on");
    page.table(&[Right("step"), Left("number"), Right("bit"), Left("rest")], rows);
    let number = show(numerator);
    page.section(match rests.iter().position(|&earlier| earlier == rest) {
        _ if numerator == 0 => "0 is 0 in binary".into(),
        _ if rest == 0 => format!("{number} is 0.{bits} in binary, exactly"),
        Some(start) => {
            let (head, period) = bits.split_at(start);
            format!("{number} is 0.{head}({period}) in binary, where the {} in brackets repeat for ever", counted(period.len(), "bit"))
        }
        None => format!("{number} is 0.{bits}… in binary; --bits shows more"),
    });
    Ok(page)
}

fn decode(typed: &str) -> Result<Page> {
    let fraction =
        typed.split_whitespace().collect::<String>().replace(',', ".").parse::<BinaryFraction>();
    let fraction = fraction.ok().context("expected a binary fraction such as 0.1011")?;
    ensure!(fraction.size_bits() <= MAX_DECODED_BITS, "give up to {MAX_DECODED_BITS} bits");
    let (mut rows, mut sum) = (Vec::new(), 0);
    for (place, bit) in (1..).zip(fraction.bits()) {
        sum = 2 * sum + u64::from(bit);
        rows.push(row![
            u8::from(bit),
            format!("1/{}", 1u64 << place),
            Fraction::new(sum, 1 << place)?
        ]);
    }
    let mut page = Page::default();
    page.section("Steps: each bit is worth half the one before");
    page.table(&[Right("bit"), Left("worth"), Left("sum")], rows);
    page.section(format!("Binary {fraction} is {}", fraction.value()));
    Ok(page)
}

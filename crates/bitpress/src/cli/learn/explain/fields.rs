//! Numbers in bit fields of fixed widths.

use super::input::Input;
use super::notation;
use crate::cli::learn::page::Column::{Left, Right};
use crate::cli::learn::page::{Page, counted, spaced};
use anyhow::{Result, ensure};
use bitpress::bitio::{BitRead, BitReader, Msb};
use huffman::code::Bits;

#[derive(Debug, clap::Args)]
#[group(skip)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    input: Input,
    /// The bits of each number, up to 32: 4,5,12 for the date 12/31/1999
    #[arg(long, value_name = "LIST", required = true)]
    widths: Vec<String>,
}

fn widths(lists: &[String]) -> Result<Vec<usize>> {
    let widths = read(&lists.join(","))?;
    ensure!(widths.iter().all(|width| (1..=32).contains(width)), "a field has from 1 to 32 bits");
    Ok(widths.into_iter().map(|width| width as usize).collect())
}

pub(super) fn explain(args: Args) -> Result<Page> {
    let (typed, widths) =
        (args.input.code()?, &widths(&args.widths).map_err(crate::cli::report::usage)?);
    let numbers = if args.input.decode { unpack(&typed.parse()?, widths)? } else { read(&typed)? };
    ensure!(
        numbers.len() == widths.len(),
        "there must be a width for each number, not {} for {}",
        widths.len(),
        numbers.len()
    );
    let mut fields = Vec::new();
    for (number, &width) in numbers.iter().zip(widths) {
        ensure!(number >> width == 0, "{number} does not fit in {}", counted(width, "bit"));
        fields.push(format!("{number:0width$b}"));
    }

    let mut page = Page::default();
    page.section("Fields, highest bit first");
    let rows = numbers.iter().zip(&fields).map(|(number, field)| row![number, field.len(), field]);
    page.table(&[Right("number"), Right("width"), Left("bits")], rows);
    if args.input.decode {
        page.section(format!("Numbers: {}", spaced(&numbers)));
        return Ok(page);
    }
    let bits: Bits = fields.concat().parse()?;
    let hex = spaced(bits.as_bytes().iter().map(|byte| format!("{byte:02x}")));
    page.section(format!("Encoded: {bits} ({}), or {hex} when padded", counted(bits.len(), "bit")));
    page.line(format!(
        "It is {} bits as text, and {} as 32-bit ints.",
        8 * typed.len(),
        32 * numbers.len()
    ));
    page.undo("fields", &[("widths", spaced(widths).replace(' ', ","))], &bits.to_string());
    Ok(page)
}

/// Numbers, with the marks of a date or a time between them.
fn read(text: &str) -> Result<Vec<u64>> {
    notation::items(text, |scanner| {
        let number = scanner.number()?;
        ['/', '-', ':', '.', '+']
            .into_iter()
            .any(|mark| scanner.0.starts_with(mark) && scanner.eat(mark));
        Ok(number)
    })
}

fn unpack(bits: &Bits, widths: &[usize]) -> Result<Vec<u64>> {
    let total_bits: usize = widths.iter().sum();
    ensure!(
        [total_bits, total_bits.next_multiple_of(8)].contains(&bits.len()),
        "the fields take {total_bits} bits, not {}",
        bits.len()
    );
    let mut reader = BitReader::new(bits.as_bytes(), Msb);
    widths.iter().map(|&width| Ok(reader.read_bits(width as u32)?)).collect()
}

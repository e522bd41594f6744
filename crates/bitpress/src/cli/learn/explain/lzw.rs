//! LZW: the longest match, its code, and what the dictionary learns.

use super::input::{Input, check_length};
use super::notation::{self, Scanner};
use super::symbol::{self, Alphabet};
use crate::cli::learn::page::Column::{Left, Right};
use crate::cli::learn::page::{Page, counted, spaced};
use anyhow::{Context, Result};
use lzw::algs4::Options;
use lzw::textbook::lzmw;
use lzw::textbook::lzw::{self as textbook, Step};

/// The end code after 8-bit literals.
const END_OF_BYTES: u32 = 0x100;

#[derive(Debug, clap::Args)]
#[group(skip)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    input: Input,
    /// Start the dictionary with only these symbols; codes are decimal, with no end code. Text
    /// beyond ASCII gets its own symbols
    #[arg(long, value_name = "SYMBOLS", value_parser = notation::alphabet)]
    #[arg(conflicts_with_all = ["literal_bits", "code_bits"])]
    alphabet: Option<Alphabet>,
    /// The code of the alphabet's first symbol [default: 0]
    #[arg(long, value_name = "N", requires = "alphabet")]
    first_code: Option<u16>,
    /// Bits of an input byte, 7 or 8; codes are hex [default: 7]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(7..=8))]
    literal_bits: Option<u32>,
    /// Bits of a code, up to 16 [default: 8, or 12 with 8-bit input]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(8..=16))]
    code_bits: Option<u32>,
    /// Write and read codes in decimal, not hex
    #[arg(long, conflicts_with = "alphabet")]
    decimal: bool,
}

/// LZW, or its relative that learns the last two matches joined.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Variant {
    Lzw,
    Lzmw,
}

#[derive(Clone, Copy, PartialEq)]
enum Base {
    Hex,
    Decimal,
}

impl Base {
    fn name(self) -> &'static str {
        if self == Self::Hex { "hex" } else { "decimal" }
    }
}

/// What the dictionary starts with, and how its codes are written.
enum Numbering {
    /// The lecture's: every literal, then the end code, then the entries.
    Bytes { literal_bits: u32, code_bits: u32, base: Base },
    /// An exercise's: `symbols` codes from `first`, then at once the entries. In decimal. The
    /// algorithm runs as for bytes, and its codes are renumbered.
    Listed { symbols: u32, first: u32 },
}

impl Numbering {
    fn bytes(args: &Args) -> Self {
        let literal_bits = args.literal_bits.unwrap_or(7);
        let code_bits = args.code_bits.unwrap_or(if literal_bits == 7 { 8 } else { 12 });
        Self::Bytes {
            literal_bits,
            code_bits,
            base: if args.decimal { Base::Decimal } else { Base::Hex },
        }
    }

    /// The ways in which codes with no alphabet may be meant, the likeliest first.
    fn guesses(args: &Args) -> Vec<Self> {
        let typed = Self::bytes(args);
        let Self::Bytes { literal_bits, code_bits, .. } = typed else { unreachable!() };
        let mut guesses = vec![typed, Self::Bytes { literal_bits, code_bits, base: Base::Decimal }];
        if args.literal_bits.or(args.code_bits).is_none() {
            // Most books have 8-bit input, with 256 as the end code or as the first entry.
            guesses.push(Self::Bytes { literal_bits: 8, code_bits: 12, base: Base::Decimal });
            guesses.push(Self::Listed { symbols: END_OF_BYTES, first: 0 });
        }
        guesses
    }

    fn base(&self) -> Base {
        if let Self::Bytes { base, .. } = *self { base } else { Base::Decimal }
    }

    fn listed(alphabet: &Alphabet, args: &Args) -> Self {
        let first = args.first_code.unwrap_or(0).into();
        Self::Listed { symbols: alphabet.all().len() as u32, first }
    }

    fn options(&self) -> Options {
        match *self {
            Self::Bytes { literal_bits, code_bits, .. } => {
                Options::default().with_literal_bits(literal_bits).with_code_bits(code_bits)
            }
            Self::Listed { .. } => Options::default().with_code_bits(16),
        }
    }

    fn show(&self, code: u16) -> String {
        let code = u32::from(code);
        match *self {
            Self::Bytes { base: Base::Decimal, .. } => code.to_string(),
            Self::Bytes { code_bits, .. } => format!("{code:00$x}", code_bits.div_ceil(4) as usize),
            Self::Listed { first, .. } if code < END_OF_BYTES => (first + code).to_string(),
            Self::Listed { symbols, first } => {
                (first + symbols + code - END_OF_BYTES - 1).to_string()
            }
        }
    }

    fn read(&self, scanner: &mut Scanner<'_>) -> Result<u16> {
        let Self::Listed { symbols, first } = *self else {
            if self.base() == Base::Decimal {
                return scanner.number();
            }
            let start = *scanner;
            let digits = scanner.take_while(|digit| digit.is_ascii_alphanumeric());
            let code = u16::from_str_radix(digits.trim_start_matches("0x"), 16);
            return code.map_err(|_| start.expected("a code in hex, such as 41"));
        };
        let typed: u16 = scanner.number()?;
        let place = u32::from(typed).checked_sub(first);
        let code = place.map(|at| if at < symbols { at } else { at - symbols + END_OF_BYTES + 1 });
        let code = code.and_then(|code| code.try_into().ok());
        code.with_context(|| format!("code {typed} is not in the dictionary"))
    }

    fn introduce(&self, page: &mut Page, alphabet: &Alphabet) {
        page.section(match *self {
            Self::Bytes { literal_bits, code_bits, base } => format!(
                "Input has {literal_bits} bits and codes have {code_bits}, in {}. {} ends the \
                 text, and entries start at {}.",
                base.name(),
                self.show(1 << literal_bits),
                self.show((1 << literal_bits) + 1)
            ),
            Self::Listed { symbols: END_OF_BYTES, first: 0 }
                if alphabet.all() == Alphabet::bytes().all() =>
            {
                "Codes are in decimal. The dictionary starts as the 256 bytes, and has no end code."
                    .into()
            }
            Self::Listed { .. } => {
                let entries = (0..).zip(alphabet.all());
                let entries = entries.map(|(code, symbol)| format!("{symbol}={}", self.show(code)));
                format!("The dictionary starts as {}", spaced(entries))
            }
        });
    }
}

pub(super) fn explain(args: Args, variant: Variant) -> Result<Page> {
    if args.input.decode { decode(&args, variant) } else { encode(&args, variant) }
}

fn encode(args: &Args, variant: Variant) -> Result<Page> {
    let mut page = Page::default();
    let text = match &args.alphabet {
        Some(given) => args.input.symbols_of(given.all(), &mut page)?,
        None => args.input.symbols(&mut page)?,
    };
    let bytes = symbol::concat(&text);
    let wants_bytes = bytes.is_ascii() || args.literal_bits.or(args.code_bits).is_some();
    let (alphabet, raw, numbering);
    if let Some(given) = &args.alphabet {
        (alphabet, raw) = (given.clone(), given.numbers(&text)?);
        numbering = Numbering::listed(&alphabet, args);
    } else if wants_bytes {
        check_length(bytes.len() as u64)?;
        (alphabet, raw, numbering) = (Alphabet::bytes(), bytes, Numbering::bytes(args));
    } else {
        (alphabet, raw) = Alphabet::fit(&text, &mut page)?;
        numbering = Numbering::listed(&alphabet, args);
    }

    let (name, encode, learning): (_, fn(&_, &_) -> _, _) = match variant {
        Variant::Lzw => ("lzw", textbook::encode, "it with the next symbol"),
        Variant::Lzmw => ("lzmw", lzmw::encode, "the last match with this one"),
    };
    let mut steps = encode(&raw[..], &numbering.options())?;
    if matches!(numbering, Numbering::Listed { .. }) {
        steps.pop();
    }
    numbering.introduce(&mut page, &alphabet);
    page.section(format!("Steps: write the longest match, and learn {learning}"));
    let rows = (1..).zip(&steps).map(|(number, step)| {
        let [code, string, entry] = cells(step, &numbering, &alphabet);
        row![number, string, code, entry]
    });
    page.table(&[Right("step"), Left("match"), Right("code"), Left("new entry")], rows);
    let matches = steps.iter().filter(|step| !step.string.is_empty());
    if variant == Variant::Lzw && matches.filter(|step| step.added.is_none()).count() > 1 {
        page.line("  The dictionary filled up, and then stayed as it was (--code-bits).");
    }

    let codes = spaced(steps.iter().map(|step| numbering.show(step.code)));
    page.section(format!("Encoded: {codes}"));
    let sizes = format!("{} for {}", counted(steps.len(), "code"), counted(raw.len(), "symbol"));
    let options = match numbering {
        Numbering::Bytes { literal_bits, code_bits, .. } => {
            let bits = |count: usize, each: u32| count as u32 * each;
            let (packed, raw) = (bits(steps.len(), code_bits), bits(raw.len(), literal_bits));
            page.line(format!("{sizes}: {packed} bits for {raw}"));
            [("literal-bits", args.literal_bits), ("code-bits", args.code_bits)]
                .map(|(name, value)| value.map(|value| (name, value.to_string())))
        }
        Numbering::Listed { .. } => {
            page.line(sizes);
            let first_code = args.first_code.map(|first| ("first-code", first.to_string()));
            [Some(("alphabet", notation::spell_all(alphabet.all()))), first_code]
        }
    };
    page.undo(
        &format!("{name}{}", if args.decimal { " --decimal" } else { "" }),
        &Vec::from_iter(options.into_iter().flatten()),
        &codes,
    );
    Ok(page)
}

/// One way to read the typed codes.
struct Reading {
    numbering: Numbering,
    codes: Vec<u16>,
    steps: Vec<Step>,
}

impl Reading {
    fn new(typed: &str, numbering: Numbering, variant: Variant) -> Result<Self> {
        let codes = notation::items(typed, |scanner| numbering.read(scanner))?;
        check_length(codes.len().saturating_sub(1) as u64)?;
        let decode = if variant == Variant::Lzw { textbook::decode } else { lzmw::decode };
        let steps = decode(&codes, &numbering.options()).map_err(|error| {
            let Some(index) = error.offset() else { return anyhow::Error::from(error) };
            let (base, code) = (numbering.base().name(), numbering.show(codes[index as usize]));
            anyhow::anyhow!(
                "{base} code {code}, at step {}, is not in the dictionary yet",
                index + 1
            )
        })?;
        Ok(Self { numbering, codes, steps })
    }

    fn raw(&self) -> Vec<u8> {
        self.steps.iter().flat_map(|step| &step.string).copied().collect()
    }

    fn has_end(&self) -> bool {
        self.steps.last().is_some_and(|step| step.string.is_empty())
    }
}

fn decode(args: &Args, variant: Variant) -> Result<Page> {
    let (alphabet, guesses) = match &args.alphabet {
        Some(given) => (given.clone(), vec![Numbering::listed(given, args)]),
        None => (Alphabet::bytes(), Numbering::guesses(args)),
    };
    let typed = args.input.code()?;
    let mut readings =
        Vec::from_iter(guesses.into_iter().map(|it| Reading::new(&typed, it, variant)));
    // Another way must use every code. With two digits in each, a slip in hex is the likelier.
    let is_whole = |it: &Result<Reading>| {
        it.as_ref().is_ok_and(|it| {
            it.steps.len() == it.codes.len() && it.codes.iter().any(|&code| code > 99)
        })
    };
    let best = if readings[0].is_ok() { Some(0) } else { readings.iter().position(is_whole) };
    let reading = readings.remove(best.unwrap_or(0))?;
    let (raw, has_end) = (reading.raw(), reading.has_end());
    let Reading { numbering, codes, steps } = reading;
    check_length(raw.len() as u64)?;

    let mut page = Page::default();
    numbering.introduce(&mut page, &alphabet);
    let other = readings.first().and_then(|other| other.as_ref().ok());
    if let Some(other) = other.filter(|_| numbering.base() == Base::Hex && !has_end) {
        page.line(format!("With --decimal, the same codes are {}.", alphabet.cell(&other.raw())));
    }
    let learning = if variant == Variant::Lzw { "this one's first symbol" } else { "this one" };
    page.section(format!("Steps: look the code up, and learn the last string with {learning}"));
    let rows = (1..).zip(&steps).map(|(number, step)| {
        let [code, string, entry] = cells(step, &numbering, &alphabet);
        let is_early = step.added.as_ref().is_some_and(|entry| entry.code == step.code);
        row![number, code, string, entry, if is_early { "met before it is defined" } else { "" }]
    });
    page.table(&[Right("step"), Right("code"), Left("string"), Left("new entry"), Left("")], rows);
    if steps.len() < codes.len() {
        page.line(format!(
            "  Not read: {} after the end.",
            counted(codes.len() - steps.len(), "code")
        ));
    }
    if let (Numbering::Bytes { literal_bits, .. }, false) = (&numbering, has_end) {
        page.line(format!(
            "  The stop code, {}, is missing: the text may go on.",
            numbering.show(1 << literal_bits)
        ));
    }
    page.decoded(alphabet.symbols(&raw));
    Ok(page)
}

/// A step's code, its string, and the entry that it adds.
fn cells(step: &Step, numbering: &Numbering, alphabet: &Alphabet) -> [String; 3] {
    let string = if step.string.is_empty() { "(end)".into() } else { alphabet.cell(&step.string) };
    let entry = step
        .added
        .as_ref()
        .map(|entry| format!("{} = {}", numbering.show(entry.code), alphabet.cell(&entry.string)));
    [numbering.show(step.code), string, entry.unwrap_or_default()]
}

//! LZ77 and LZSS: copies from a window of earlier text.

use super::input::{Input, check_length};
use super::notation::{self, Scanner};
use super::symbol::{Alphabet, Symbol};
use crate::cli::learn::page::Column::{Left, Right};
use crate::cli::learn::page::{Page, counted, spaced};
use anyhow::Result;
use lz77::textbook::{self, Options, Step, Token};

#[derive(Debug, clap::Args)]
#[group(skip)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    input: Input,
    /// How far back a match may start
    #[arg(long, value_name = "N", default_value_t = 4095)]
    window: u16,
    /// The longest match
    #[arg(long, value_name = "N", default_value_t = 18)]
    max_match: u16,
}

#[derive(Debug, clap::Args)]
pub(in crate::cli) struct LzssArgs {
    #[command(flatten)]
    common: Args,
    /// The shortest match worth writing
    #[arg(long, value_name = "N", default_value_t = 3)]
    min_match: u16,
}

/// What one step writes. LZ77 always has both parts, and LZSS has one.
struct Written {
    /// A distance and a length.
    copy: Option<(u16, u16)>,
    literal: Option<Symbol>,
}

impl Written {
    fn spell(&self) -> String {
        let literal = notation::spell_all(&self.literal);
        match self.copy {
            Some((distance, length)) if literal.is_empty() => format!("({distance},{length})"),
            Some((distance, length)) => format!("({distance},{length},{literal})"),
            None => literal,
        }
    }

    fn read(scanner: &mut Scanner<'_>) -> Result<Self> {
        let Some(close) = scanner.open() else {
            return Ok(Self { copy: None, literal: Some(scanner.symbol()?) });
        };
        let distance = scanner.number()?;
        scanner.expect(',')?;
        let copy = Some((distance, scanner.number()?));
        if scanner.eat(',') {
            return Ok(Self { copy, literal: Some(scanner.last_symbol(close)?) });
        }
        scanner.expect(close)?;
        Ok(Self { copy, literal: None })
    }

    fn symbols(&self) -> usize {
        self.copy.map_or(0, |(_, length)| length.into()) + usize::from(self.literal.is_some())
    }
}

pub(super) fn lz77(args: Args) -> Result<Page> {
    let title = "Steps: write the longest match and the symbol after it, as (distance,length,next)";
    explain(&args, "lz77", title, textbook::lz77_steps, |triple, alphabet| Written {
        copy: Some((triple.distance, triple.length)),
        literal: Some(alphabet.symbol(triple.next).clone()),
    })
}

pub(super) fn lzss(args: LzssArgs) -> Result<Page> {
    let min_match = args.min_match;
    let title = format!(
        "Steps: write a match of {min_match} or more as (distance,length), or else a literal"
    );
    let steps = |raw: &[u8], options: Options| {
        textbook::lzss_steps(raw, options.with_min_match_bytes(min_match))
    };
    explain(&args.common, "lzss", &title, steps, |token, alphabet| match *token {
        Token::Literal(byte) => {
            Written { copy: None, literal: Some(alphabet.symbol(byte).clone()) }
        }
        Token::Match { distance, length } => {
            Written { copy: Some((distance, length)), literal: None }
        }
    })
}

fn explain<T>(
    args: &Args,
    name: &str,
    title: &str,
    steps: impl Fn(&[u8], Options) -> Vec<Step<T>>,
    written: impl Fn(&T, &Alphabet) -> Written,
) -> Result<Page> {
    if args.input.decode {
        return decode(&notation::items(&args.input.code()?, Written::read)?);
    }
    let mut page = Page::default();
    let (alphabet, raw) = Alphabet::fit(&args.input.symbols(&mut page)?, &mut page)?;
    let options = Options::default().with_window_bytes(args.window);
    let steps = steps(&raw, options.with_max_match_bytes(args.max_match));
    let outputs: Vec<_> =
        steps.iter().map(|step| written(&step.output, &alphabet).spell()).collect();
    page.section(title);
    let rows = (1..).zip(&steps).zip(&outputs).map(|((number, step), output)| {
        let [window, covered] = [&step.window, &step.covered].map(|part| &raw[part.clone()]);
        row![number, alphabet.cell(window), alphabet.cell(covered), output]
    });
    page.table(&[Right("step"), Right("window"), Left("covers"), Left("output")], rows);
    page.section(format!("Encoded: {}", spaced(&outputs)));
    page.line(format!("{} for {}", counted(steps.len(), "step"), counted(raw.len(), "symbol")));
    page.undo(name, &[], &spaced(&outputs));
    Ok(page)
}

fn decode(steps: &[Written]) -> Result<Page> {
    check_length(steps.iter().map(|step| step.symbols() as u64).sum())?;
    let alphabet = Alphabet::of(steps.iter().filter_map(|step| step.literal.as_ref()))?;
    let mut tokens = Vec::new();
    for step in steps {
        tokens.extend(step.copy.map(|(distance, length)| Token::Match { distance, length }));
        if let Some(literal) = &step.literal {
            tokens.push(Token::Literal(alphabet.number(literal)?));
        }
    }
    let raw = textbook::lzss_decode(tokens)?;

    let mut page = Page::default();
    page.section("Steps: copy one symbol at a time, so a match may run into what it makes");
    let mut end = 0;
    let rows = (1..).zip(steps).map(|(number, step)| {
        let start = end;
        end += step.symbols();
        row![number, step.spell(), alphabet.cell(&raw[..start]), alphabet.cell(&raw[start..end])]
    });
    page.table(&[Right("step"), Left("input"), Right("text so far"), Left("adds")], rows);
    page.decoded(alphabet.symbols(&raw));
    Ok(page)
}

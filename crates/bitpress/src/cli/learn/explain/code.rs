//! Any table of code words: its checks, and encoding and decoding with it.

use super::input::{Input, check_length};
use super::symbol::{self, Symbol};
use super::tables::{Code, Script};
use super::{svg, tree::Trie};
use crate::cli::learn::page::Column::{Left, Right};
use crate::cli::learn::page::{Page, clip, counted, spaced};
use crate::cli::report;
use anyhow::{Context, Result, bail, ensure};
use huffman::code::{Bits, Codebook, Table};

/// The readings that are listed have at most about this many bits in all.
const MAX_LISTED_BITS: usize = 200_000;
/// Finding the readings tries each word that fits at each bit.
const MAX_TRIES: usize = 3_000_000;

#[derive(Debug, clap::Args)]
#[group(skip)]
pub(in crate::cli) struct Args {
    /// Code words, as in "a=1,b=01,c=101"; or morse, morse-letters, ascii, braille or polybius
    table: String,
    #[command(flatten)]
    input: Input,
    /// List at most this many readings of ambiguous bits
    #[arg(long, value_name = "N", default_value_t = 250)]
    max_readings: u16,
    #[command(flatten)]
    picture: svg::Args,
}

pub(super) fn explain(mut args: Args) -> Result<Page> {
    // The shell splits a list that was typed with spaces and no quotes.
    let is_entry = |word: &&str| word.contains('=') && Code::parse(word).is_ok();
    let entries = args.input.words.iter().map_while(|word| word.to_str().filter(is_entry));
    let parts: Vec<&str> = [&*args.table].into_iter().chain(entries).collect();
    let code = Code::parse(&parts.join(" ")).map_err(report::usage)?;
    args.input.words.drain(..parts.len() - 1);
    let (Code { table, script, .. }, mut page) = (&code, Page::default());
    let trie = Trie::of_table(table, *script);

    // A table that the reader did not type is long, and is shown only when it is all that is asked.
    let shows_table = !code.is_built_in || !args.input.is_given();
    if shows_table {
        print_table(&mut page, &code);
    }
    if *script == Script::Polybius {
        page.section("Every word is a row and a column, from 1 to 5, so none starts another.");
    } else {
        check(&mut page, table, *script);
        if shows_table {
            page.section("Tree");
            trie.print(&mut page);
        }
    }

    if args.input.decode {
        let typed = args.input.code()?;
        match Codebook::from_table(table.clone()) {
            _ if *script == Script::Morse && has_gaps(&typed) => {
                decode_by_gaps(&mut page, table, &typed)?
            }
            Ok(book) => decode(&mut page, &book, &script.parse(&typed)?, *script)?,
            Err(_) => {
                readings(&mut page, &code, &trie, &script.parse(&typed)?, args.max_readings.into())?
            }
        }
    } else if args.input.is_given() {
        // Morse has no word for a space, and shows one as a longer gap.
        let extra: &[Symbol] = match script {
            Script::Morse => &[' '.into()],
            Script::Polybius => &['J'.into()],
            _ => &[],
        };
        let text = args
            .input
            .symbols_of(table.iter().map(|(symbol, _)| symbol).chain(extra), &mut page)?;
        encode_in_script(&mut page, &code, text)?;
    }
    args.picture.add_to(page, || {
        ensure!(
            *script != Script::Polybius,
            "the square is no binary code, so it has no tree to draw"
        );
        trie.draw()
    })
}

fn print_table(page: &mut Page, Code { table, script, .. }: &Code) {
    page.section("Code");
    let rows = table.iter().map(|(symbol, word)| match script {
        Script::Binary | Script::Morse => row![symbol, script.show(word), word.len()],
        Script::Braille => row![symbol, format!("{} {word}", script.show(word)), word.len()],
        Script::Polybius => row![symbol, script.show(word), 2],
    });
    let unit = if *script == Script::Polybius { "digits" } else { "bits" };
    page.table(&[Left("symbol"), Left("word"), Right(unit)], rows);
}

fn check(page: &mut Page, table: &Table<Symbol>, script: Script) {
    let entry = |symbol| format!("{symbol} ({})", words(table, [symbol], script));
    page.section(match table.prefix_pair() {
        None => "Prefix-free: yes".to_owned(),
        Some((short, long)) => {
            format!("Prefix-free: no, {} is a prefix of {}", entry(short), entry(long))
        }
    });
    page.line(match table.ambiguity() {
        None => "Uniquely decodable: yes".to_owned(),
        Some(found) => {
            let ([one, other], bits) =
                (found.readings.each_ref().map(symbol::show), script.show(&found.bits));
            format!("Uniquely decodable: no, it is ambiguous: {bits} is {one} or {other}")
        }
    });
    let sum = table.kraft_sum();
    let meaning = match sum {
        ..1.0 => "below 1, so a prefix code could have shorter words",
        1.0 => "a prefix code of these lengths wastes nothing",
        _ => "above 1, so every code of these lengths is ambiguous",
    };
    page.line(format!("Kraft sum: {sum}; {meaning}"));
}

/// The words of `text`, with gaps between them, and a stroke for a symbol that has none.
fn words<'a>(
    table: &Table<Symbol>,
    text: impl IntoIterator<Item = &'a Symbol>,
    script: Script,
) -> String {
    spaced(
        text.into_iter()
            .map(|symbol| table.word(symbol).map_or("/".into(), |word| script.show(word))),
    )
}

pub(super) fn encode(page: &mut Page, table: &Table<Symbol>, text: &[Symbol]) -> Result<Bits> {
    let bits = table.encode(text)?;
    page.section(format!("Words: {}", words(table, text, Script::Binary)));
    page.line(format!("Encoded: {bits} ({})", counted(bits.len(), "bit")));
    Ok(bits)
}

fn encode_in_script(page: &mut Page, code: &Code, mut text: Vec<Symbol>) -> Result<()> {
    let (table, script) = (&code.table, code.script);
    if script == Script::Binary {
        return encode(page, table, &text).map(drop);
    }
    if script == Script::Polybius && text.contains(&'J'.into()) {
        page.section("The square has no J, so I stands for it.");
        text.iter_mut().filter(|it| **it == 'J'.into()).for_each(|it| *it = 'I'.into());
    }
    let is_gap = |symbol: &&Symbol| **symbol == ' '.into() && table.word(symbol).is_none();
    let bits = table.encode(text.iter().filter(|symbol| !is_gap(symbol)))?;
    page.section(format!("Encoded: {}", words(table, &text, script)));
    match script {
        Script::Morse => page.line(format!(
            "Without its gaps: {} ({})",
            script.show(&bits),
            counted(bits.len(), "bit")
        )),
        Script::Braille => page.line(format!(
            "As bits: {} ({})",
            words(table, &text, Script::Binary),
            counted(bits.len(), "bit")
        )),
        _ => {}
    }
    Ok(())
}

pub(super) fn decode(
    page: &mut Page,
    book: &Codebook<Symbol>,
    bits: &Bits,
    script: Script,
) -> Result<()> {
    check_length(
        (bits.len() / book.table().iter().map(|(_, word)| word.len()).max().unwrap_or(1)) as u64,
    )?;
    let text = book.decode(bits)?;
    let title = match script {
        Script::Binary | Script::Morse => {
            "Decoding: follow the bits from the root to a leaf, and start again"
        }
        _ => "Decoding: every word has the same length",
    };
    print_decoding(page, title, book.table(), &text, script)
}

pub(super) fn print_decoding(
    page: &mut Page,
    title: &str,
    table: &Table<Symbol>,
    text: &[Symbol],
    script: Script,
) -> Result<()> {
    check_length(text.len() as u64)?;
    page.section(title);
    let rows = text.iter().map(|symbol| row![words(table, [symbol], script), symbol]);
    page.table(
        &[Left(if script == Script::Binary { "bits" } else { "word" }), Left("symbol")],
        rows,
    );
    page.decoded(text);
    Ok(())
}

fn has_gaps(typed: &str) -> bool {
    typed.trim().contains(|it: char| it.is_whitespace() || "/|".contains(it))
}

/// A stroke, a new line or three spaces end a word of the text.
fn decode_by_gaps(page: &mut Page, table: &Table<Symbol>, typed: &str) -> Result<()> {
    let (typed, mut text) = (typed.replace("   ", "/"), Vec::new());
    for part in typed.split(['/', '|', '\n']).filter(|part| !part.trim().is_empty()) {
        text.extend((!text.is_empty()).then(|| Symbol::from(' ')));
        for group in part.split_whitespace() {
            let bits = Script::Morse.parse(group)?;
            let entry = table.iter().find(|(_, word)| **word == bits).with_context(|| {
                format!(
                    "{} is no symbol's word; with no gaps at all, every reading is listed",
                    clip(group, 24)
                )
            })?;
            text.push(entry.0.clone());
            check_length(text.len() as u64)?;
        }
    }
    print_decoding(
        page,
        "Decoding: the gaps show where each word ends",
        table,
        &text,
        Script::Morse,
    )
}

fn readings(
    page: &mut Page,
    code: &Code,
    trie: &Trie,
    bits: &Bits,
    max_listed: usize,
) -> Result<()> {
    check_length(bits.len() as u64)?;
    let choices = trie.most_symbols_on_a_path();
    ensure!(
        choices * bits.len() <= MAX_TRIES,
        "{choices} words can start at one place, so the readings of at most {} bits can be found",
        MAX_TRIES / choices
    );
    let room = MAX_LISTED_BITS / bits.len().max(1);
    let (found, shown) =
        (code.table.readings(bits, max_listed.clamp(1, room)), code.script.show(bits));
    match found.total {
        0 => bail!("no text encodes to these bits"),
        u64::MAX => page.section(format!("{shown} has {} readings or more", u64::MAX)),
        total => page.section(format!("{shown} has {}", counted(total, "reading"))),
    }
    let rows = found
        .messages
        .iter()
        .map(|text| row![symbol::show(text), words(&code.table, text, code.script)]);
    page.table(&[Left("text"), Left("words")], rows);
    if found.total > found.messages.len() as u64 {
        let why = if room < max_listed { "since each is so long" } else { "(--max-readings)" };
        page.line(format!("  The list stops at {} {why}.", found.messages.len()));
    }
    if found.total == 1 {
        page.decoded(&found.messages[0]);
    }
    Ok(())
}

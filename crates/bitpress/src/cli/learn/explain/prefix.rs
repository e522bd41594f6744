//! Huffman's algorithm and Shannon-Fano: from weights to a tree, and from the tree to a code.

use super::input::Input;
use super::symbol::{self, Symbol};
use super::weights::{self, Weights};
use super::{MAX_CELL_CHARACTERS, code, preorder, svg, tables::Script, tree::Trie};
use crate::cli::learn::page::Column::{Left, Right};
use crate::cli::learn::page::{Page, clip, counted};
use anyhow::Result;
use clap::ValueEnum;
use huffman::code::{self as huff, Codebook};
use huffman::textbook::{self, Construction, Ties};

#[derive(Debug, clap::Args)]
#[group(skip)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    weights: weights::Args,
    #[command(flatten)]
    picture: svg::Args,
}

#[derive(Debug, clap::Args)]
pub(in crate::cli) struct HuffmanArgs {
    #[command(flatten)]
    common: Args,
    /// Which of two trees of equal weight is taken first
    #[arg(long, visible_alias = "tie", value_name = "RULE", default_value = "by-hand")]
    ties: TieRule,
    /// For --decode, in place of --weights: the trie in preorder, as 01A01B1C or all in bits. With
    /// neither, the bits are a whole stream: the trie, a count of 32 bits, and the words
    #[arg(long, value_name = "TRIE", requires = "decode", conflicts_with_all = ["weights", "svg"])]
    trie: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum TieRule {
    /// The one with fewer nodes, then the alphabetically first
    ByHand,
    /// Whichever the binary heap of Sedgewick and Wayne's program gives
    #[value(alias = "algs4")]
    Heap,
}

#[derive(Clone, Copy, PartialEq)]
enum Method {
    Huffman(Ties),
    ShannonFano,
}

pub(super) fn huffman(args: HuffmanArgs) -> Result<Page> {
    let Args { input, weights, .. } = &args.common;
    if input.decode && !weights.is_given() {
        let bits = input.code()?.parse()?;
        return match &args.trie {
            Some(trie) => preorder::decode(trie, &bits),
            None => preorder::decode_stream(&bits).map_err(|error| {
                crate::cli::report::usage(format!(
                    "--decode needs the encoder's --weights or its --trie, since this is no whole stream: {error}"
                ))
            }),
        };
    }
    let ties = if args.ties == TieRule::Heap { Ties::Heap } else { Ties::ByHand };
    explain(&args.common, Method::Huffman(ties))
}

pub(super) fn shannon_fano(args: Args) -> Result<Page> {
    explain(&args, Method::ShannonFano)
}

fn explain(args: &Args, method: Method) -> Result<Page> {
    let typed = args.weights.resolve(&args.input)?;
    let weights = huff::Weights::from_counts(typed.counts.iter().cloned())?;
    let built = match method {
        Method::Huffman(ties) => textbook::huffman(&weights, ties),
        Method::ShannonFano => textbook::shannon_fano(&weights),
    };
    let book = built.codebook();
    let trie = Trie::of_tree(built.tree(), |node| typed.show(built.weight(node)));

    let mut page = Page::default();
    typed.note_sum(&mut page);
    page.section(if args.weights.is_given() { "Weights" } else { "Counts" });
    let mut sorted = Vec::from_iter(weights.iter());
    sorted.sort_by_key(|&(_, count)| u64::MAX - count);
    let rows = sorted.iter().map(|&(symbol, count)| {
        row![symbol, typed.show(count), format!("{:.3}", count as f64 / weights.total() as f64)]
    });
    page.table(&[Left("symbol"), Right("weight"), Right("share")], rows);
    steps(&mut page, &built, &typed, method);
    page.section("Tree");
    trie.print(&mut page);
    code_table(&mut page, &book, &weights, &typed)?;
    if method == Method::ShannonFano {
        let best = Codebook::huffman(&weights, Ties::ByHand);
        page.line(format!("Huffman's code: {}", cost(&best, &weights, &typed)?));
    }

    if args.input.decode {
        code::decode(&mut page, &book, &args.input.code()?.parse()?, Script::Binary)?;
    } else if args.input.is_given() {
        let text = args.input.symbols_of(typed.symbols(), &mut page)?;
        let bits = code::encode(&mut page, book.table(), &text)?;
        compare(&mut page, &text, weights.len());
        if !args.weights.is_given() {
            preorder::print(&mut page, built.tree(), bits.len());
        }
        let mut options = vec![("weights", typed.spell())];
        options.extend((method == Method::Huffman(Ties::Heap)).then(|| ("ties", "heap".into())));
        let name = if method == Method::ShannonFano { "shannon-fano" } else { "huffman" };
        page.undo(name, &options, &bits.to_string());
    }
    args.picture.add_to(page, || trie.draw())
}

fn steps(page: &mut Page, built: &Construction<Symbol>, typed: &Weights, method: Method) {
    if built.steps().is_empty() {
        return page.section("A lone symbol needs no tree, and gets the word 0.");
    }
    let group = |node| {
        let symbols = clip(&symbol::show(built.tree().symbols(node)), MAX_CELL_CHARACTERS);
        format!("{symbols} ({})", typed.show(built.weight(node)))
    };
    let steps = (1..).zip(built.steps());
    if method == Method::ShannonFano {
        page.section("Splits: cut each list where its two sides' weights are closest");
        let rows = steps.map(|(n, s)| row![n, group(s.parent), group(s.left), group(s.right)]);
        page.table(&[Right("step"), Left("list"), Left("left, 0"), Left("right, 1")], rows);
    } else {
        page.section("Merges: join the two lightest trees");
        let rows = steps.map(|(n, s)| row![n, group(s.left), group(s.right), group(s.parent)]);
        page.table(&[Right("step"), Left("left, 0"), Left("right, 1"), Left("new tree")], rows);
    }
}

fn code_table(
    page: &mut Page,
    book: &Codebook<Symbol>,
    weights: &huff::Weights<Symbol>,
    typed: &Weights,
) -> Result<()> {
    let mut words = Vec::from_iter(book.table().iter());
    words.sort_by_key(|&(_, word)| (word.len(), word));
    page.section("Code");
    let rows = words
        .into_iter()
        .map(|(symbol, word)| row![symbol, word, word.len(), typed.show(weights.weight(symbol))]);
    page.table(&[Left("symbol"), Left("word"), Right("bits"), Right("weight")], rows);
    page.section(format!("This code: {}", cost(book, weights, typed)?));
    page.line(format!("Entropy: {:.3} bits a symbol", weights.entropy_bits()));
    Ok(())
}

fn cost(
    book: &Codebook<Symbol>,
    weights: &huff::Weights<Symbol>,
    typed: &Weights,
) -> Result<String> {
    let average = format!("{:.3} bits a symbol", book.table().average_bits(weights)?);
    Ok(match typed.are_whole() {
        true => format!("{average}, {} in all", counted(book.table().total_bits(weights)?, "bit")),
        false => average,
    })
}

/// What the same text takes in other forms.
fn compare(page: &mut Page, text: &[Symbol], symbols: usize) {
    let fixed_bits = symbols.max(2).next_power_of_two().ilog2() as usize;
    page.line(format!(
        "It is {} bits as bytes, and {} in a fixed-length code of {}.",
        8 * symbol::concat(text).len(),
        fixed_bits * text.len(),
        counted(fixed_bits, "bit")
    ));
}

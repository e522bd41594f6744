//! The textbook's way to send a code: its trie in preorder, with 0 for a branch and 1 and a byte
//! for a leaf. A whole stream goes on with a count of 32 bits, and the words.

use super::notation::{self, is_separator};
use super::symbol::Symbol;
use super::{code, input::check_length, tables::Script, tree::Trie};
use crate::cli::learn::page::{Page, spaced};
use anyhow::{Context, Result, ensure};
use huffman::code::{Bits, Codebook, Node, Table, Tree};

const COUNT_BITS: usize = 32;
const MAX_LEAVES: usize = 256;

/// Shows the trie's bits and the size of the whole stream, where the format can hold the code.
pub(super) fn print(page: &mut Page, tree: &Tree<Symbol>, code_bits: usize) {
    let nodes = Vec::from_iter(tree.root().into_iter().flat_map(|root| tree.preorder(root)));
    let parts = nodes.iter().map(|&(node, _)| match tree.node(node) {
        Node::Branch(_) => Some(("0".to_owned(), "0".to_owned())),
        Node::Leaf(symbol) => match symbol.0[..] {
            [byte] => Some((format!("1{}", notation::spell(symbol)), format!("1 {byte:08b}"))),
            _ => None,
        },
    });
    let Some((lettered, bits)) =
        parts.collect::<Option<(Vec<_>, Vec<_>)>>().filter(|_| nodes.len() > 1)
    else {
        return;
    };
    let trie_bits = bits.concat().replace(' ', "").len();
    page.line(format!(
        "The textbook's format adds the trie ({trie_bits} bits) and a count ({COUNT_BITS}), and pads to {} bits.",
        (trie_bits + COUNT_BITS + code_bits).next_multiple_of(8)
    ));
    page.section(format!(
        "Trie in preorder, 0 for a branch and 1 for a leaf: {}",
        spaced(lettered)
    ));
    page.line(format!("In bits: {}", spaced(bits)));
}

/// Reads a trie. `leaf` takes a symbol from the marks that follow a 1.
fn read<I: Iterator<Item = Symbol>>(
    marks: &mut I,
    leaf: impl Fn(&mut I) -> Option<Symbol>,
) -> Result<Codebook<Symbol>> {
    let (mut words, mut pending) = (Vec::new(), vec![Bits::new()]);
    while let Some(word) = pending.pop() {
        let cut = || "the trie ends before its last leaf";
        match &marks.next().with_context(cut)?.0[..] {
            b"0" => {
                pending.extend([true, false].map(|bit| word.iter().chain([bit]).collect::<Bits>()))
            }
            b"1" => words.push((leaf(marks).with_context(cut)?, word)),
            _ => anyhow::bail!("a node of the trie starts with 0 or 1"),
        }
        ensure!(
            words.len() + pending.len() <= MAX_LEAVES,
            "a trie has at most {MAX_LEAVES} leaves"
        );
    }
    Ok(Codebook::from_table(Table::new(words)?)?)
}

fn marks(text: &str) -> Result<impl Iterator<Item = Symbol> + use<>> {
    Ok(notation::sequence(&text.replace(is_separator, ""))?.into_iter())
}

fn number(marks: &mut impl Iterator<Item = Symbol>, bits: usize) -> Option<u32> {
    (0..bits).try_fold(0, |sum, _| Some(sum << 1 | u32::from(marks.next()?.0 == b"1")))
}

fn byte(marks: &mut impl Iterator<Item = Symbol>) -> Option<Symbol> {
    number(marks, 8).map(|byte| Symbol(vec![byte as u8]))
}

fn start(book: &Codebook<Symbol>) -> Page {
    let mut page = Page::default();
    page.section("Tree, from its preorder");
    Trie::of_table(book.table(), Script::Binary).print(&mut page);
    page
}

/// `trie` is all bits, or has its leaves as symbols: `01A01B1C`.
pub(super) fn decode(trie: &str, bits: &Bits) -> Result<Page> {
    let mut marks = marks(trie)?;
    let book = if trie.parse::<Bits>().is_ok() {
        read(&mut marks, byte)
    } else {
        read(&mut marks, Iterator::next)
    }?;
    ensure!(
        marks.next().is_none(),
        "the trie is whole before its end; for a whole stream, leave out --trie"
    );
    let mut page = start(&book);
    code::decode(&mut page, &book, bits, Script::Binary)?;
    Ok(page)
}

pub(super) fn decode_stream(bits: &Bits) -> Result<Page> {
    let mut marks = marks(&bits.to_string())?;
    let book = read(&mut marks, byte)?;
    let count = number(&mut marks, COUNT_BITS).context("it ends before the count does")?;
    check_length(count.into())?;
    let (mut text, mut word) = (Vec::new(), Bits::new());
    while text.len() < count as usize {
        word.push(number(&mut marks, 1).context("it ends before the last word does")? == 1);
        if let Some((symbol, _)) = book.table().iter().find(|(_, known)| **known == word) {
            text.push(symbol.clone());
            word = Bits::new();
        }
    }
    ensure!(marks.count() < 8, "more than padding follows the last word");
    let mut page = start(&book);
    let title = format!(
        "Decoding: the next {COUNT_BITS} bits count {count} symbols, and their words follow"
    );
    code::print_decoding(&mut page, &title, book.table(), &text, Script::Binary)?;
    Ok(page)
}

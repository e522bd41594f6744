//! A prefix-free table, and the ways to build one.

use super::{Bits, Node, Symbol, Table, Ties, Tree, Weights, by_symbol, limited};
use crate::{Error, textbook};
use alloc::{format, vec, vec::Vec};
use bitio::{BitRead, BitWrite};
use core::borrow::Borrow;

/// A prefix code: build it once, then encode and decode any number of messages.
///
/// Every word has a bit at least, so a lone symbol's is `0`. The code may be incomplete, as in
/// JPEG; bits that start no word are then an error.
///
/// ```
/// use huffman::code::Codebook;
/// let book = Codebook::english();
/// let packed = book.pack("attackatdawn".chars())?;
/// assert_eq!(packed.len(), 7);
/// assert_eq!(String::from_iter(book.unpack(&packed)?), "attackatdawn");
/// assert!(book.pack("at dawn".chars()).is_err());
/// # Ok::<(), huffman::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Codebook<S> {
    table: Table<S>,
    tree: Tree<S>,
}

impl<S: Symbol> Codebook<S> {
    /// Huffman's code, which has the least average length of all.
    pub fn huffman(weights: &Weights<S>, ties: Ties) -> Self {
        textbook::huffman(weights, ties).codebook()
    }

    /// The Shannon-Fano code, which may be longer than Huffman's.
    pub fn shannon_fano(weights: &Weights<S>) -> Self {
        textbook::shannon_fano(weights).codebook()
    }

    /// The canonical code of least average length among those with no word over `max_bits`.
    ///
    /// # Errors
    /// `BadOption` if words of that length are too few for the symbols.
    pub fn length_limited(weights: &Weights<S>, max_bits: u8) -> Result<Self, Error> {
        let symbols = weights.len();
        let needed_bits = symbols.max(2).next_power_of_two().ilog2();
        if u32::from(max_bits) < needed_bits {
            let reason = format!("{symbols} symbols need {needed_bits} bits, not {max_bits}");
            return Err(Error::bad_option(reason));
        }
        let mut sorted = Vec::from_iter(weights.iter());
        sorted.sort_by_key(|&(_, weight)| weight);
        let lengths = match symbols {
            0 | 1 => vec![1],
            _ => limited::lengths(&Vec::from_iter(sorted.iter().map(|entry| entry.1)), max_bits),
        };
        Self::from_lengths(sorted.into_iter().map(|(symbol, _)| symbol.clone()).zip(lengths))
    }

    /// The canonical code with these lengths, as in Deflate: shorter words first, then by symbol.
    /// A length of 0 leaves the symbol out.
    ///
    /// ```
    /// let book = huffman::code::Codebook::from_lengths([('a', 2), ('b', 1), ('c', 3), ('d', 3)])?;
    /// assert_eq!(book.encode("abcd".chars())?, "10 0 110 111".parse()?);
    /// # Ok::<(), huffman::Error>(())
    /// ```
    ///
    /// # Errors
    /// `BadOption` if a symbol is listed twice, and `Corrupt` if the lengths are over-subscribed.
    pub fn from_lengths(lengths: impl IntoIterator<Item = (S, u8)>) -> Result<Self, Error> {
        let mut lengths = by_symbol(lengths)?;
        lengths.retain(|&(_, length)| length > 0);
        lengths.sort_by_key(|&(_, length)| length);
        let mut words = Vec::new();
        let mut word: Vec<bool> = Vec::new();
        for (symbol, length) in lengths {
            if !words.is_empty() {
                // Add one to the word before.
                let zero = word.iter().rposition(|&bit| !bit).ok_or_else(|| {
                    Error::corrupt(format!("the code lengths are over-subscribed at {symbol:?}"))
                })?;
                word.truncate(zero);
                word.push(true);
            }
            word.resize(usize::from(length), false);
            words.push((symbol, word.iter().copied().collect()));
        }
        Self::from_table(Table::new(words)?)
    }

    /// From code words.
    ///
    /// # Errors
    /// `BadOption` if one word starts another.
    pub fn from_table(table: Table<S>) -> Result<Self, Error> {
        if let Some((short, long)) = table.prefix_pair() {
            let reason = format!("the word of {short:?} is a prefix of the word of {long:?}");
            return Err(Error::bad_option(reason));
        }
        let mut tree = Tree::empty();
        for (symbol, word) in table.iter() {
            let (mut slot, mut place) = (None, tree.root());
            for bit in word.iter() {
                let branch = place.unwrap_or_else(|| tree.add(slot, Node::Branch([None; 2])));
                (slot, place) = (Some((branch, bit)), tree.child(branch, bit));
            }
            tree.add(slot, Node::Leaf(symbol.clone()));
        }
        Ok(Self { table, tree })
    }

    /// From the paths of a trie.
    ///
    /// # Errors
    /// `BadOption` if a symbol is at two leaves.
    pub fn from_tree(tree: &Tree<S>) -> Result<Self, Error> {
        let word = |path: Bits| if path.is_empty() { Bits::from_iter([false]) } else { path };
        let words = tree.paths().map(|(symbol, path)| (symbol.clone(), word(path)));
        Self::from_table(Table::new(words)?)
    }

    /// The code as a table, which lists the words and gives their average length.
    pub fn table(&self) -> &Table<S> {
        &self.table
    }

    /// The code as a trie.
    pub fn tree(&self) -> &Tree<S> {
        &self.tree
    }

    /// The word of `symbol`, if it has one.
    pub fn word(&self, symbol: &S) -> Option<&Bits> {
        self.table.word(symbol)
    }

    /// Whether every long enough string of bits starts with a word: a Kraft sum of exactly 1.
    pub fn is_complete(&self) -> bool {
        self.tree.node_count() + 1 == 2 * self.table.iter().len()
    }

    /// The words of the symbols of `message`, joined.
    ///
    /// # Errors
    /// `Unencodable` if a symbol has no word. The offset counts symbols.
    pub fn encode(&self, message: impl IntoIterator<Item: Borrow<S>>) -> Result<Bits, Error> {
        self.table.encode(message)
    }

    /// The message that encodes to exactly `bits`.
    ///
    /// # Errors
    /// `Truncated` if they end inside a word, and `Corrupt` if some start no word.
    pub fn decode(&self, bits: &Bits) -> Result<Vec<S>, Error> {
        self.decode_first(bits.len() as u64, bits.as_bytes())
    }

    fn decode_first(&self, size_bits: u64, bytes: &[u8]) -> Result<Vec<S>, Error> {
        let mut message = Vec::new();
        let (mut place, mut start) = (self.tree.root(), 0);
        for index in 0..size_bits {
            let bit = bytes[(index / 8) as usize] << (index % 8) >= 0x80;
            place = place.and_then(|id| self.tree.child(id, bit));
            let id = place.ok_or_else(|| {
                Error::corrupt(format!("no code word starts at bit {start}")).at(start / 8)
            })?;
            if let Node::Leaf(symbol) = self.tree.node(id) {
                bitio::memory::reserve(&mut message, 1)?;
                message.push(symbol.clone());
                (place, start) = (self.tree.root(), index + 1);
            }
        }
        if start < size_bits {
            let reason = format!("the bits end inside the word that starts at bit {start}");
            return Err(Error::truncated(reason).at(start / 8));
        }
        Ok(message)
    }

    /// Encodes `message` to whole bytes: its words, a 1 to mark their end, then zeros. It fails as
    /// [`encode`](Self::encode) does.
    pub fn pack(&self, message: impl IntoIterator<Item: Borrow<S>>) -> Result<Vec<u8>, Error> {
        let mut bits = self.encode(message)?;
        bits.reserve(1)?;
        bits.push(true);
        Ok(bits.into_bytes())
    }

    /// Decodes what [`pack`](Self::pack) wrote. Nothing in a message states its size, so a cut one
    /// can pass for a shorter one.
    ///
    /// # Errors
    /// `Truncated` if there is no end mark, and otherwise as [`decode`](Self::decode).
    pub fn unpack(&self, packed: &[u8]) -> Result<Vec<S>, Error> {
        let Some(last) = packed.last().filter(|&&last| last != 0) else {
            return Err(Error::truncated("the message has no end mark").at(packed.len() as u64));
        };
        self.decode_first(packed.len() as u64 * 8 - u64::from(last.trailing_zeros()) - 1, packed)
    }

    /// Writes one symbol's word among the fields of another format.
    ///
    /// # Errors
    /// `Unencodable` if it has no word, and the writer's own.
    pub fn write_symbol<W: BitWrite>(&self, symbol: &S, writer: &mut W) -> Result<(), W::Error> {
        self.table.require(symbol)?.write(writer)
    }

    /// Reads one word. It fails as [`Tree::read_symbol`] does.
    pub fn read_symbol<R: BitRead>(&self, reader: &mut R) -> Result<&S, R::Error> {
        self.tree.read_symbol(reader)
    }
}

impl Codebook<char> {
    /// Huffman's code for [`Weights::english`]: `a` to `z`, and no other symbol. Its words will
    /// never change.
    pub fn english() -> Self {
        Self::huffman(&Weights::english(), Ties::ByHand)
    }
}

impl<S: PartialEq> PartialEq for Codebook<S> {
    fn eq(&self, other: &Self) -> bool {
        self.table == other.table
    }
}

impl<S: Eq> Eq for Codebook<S> {}

//! The LZMW encoder's dictionary: a Patricia trie over places in the block.
//!
//! Unlike LZW's, this dictionary does not hold every prefix of its entries. So a search walks on
//! while the input follows the trie, and then goes back to the last entry that it passed. A node
//! stands only where an entry ends or two part, and names a place where its string occurs. So an
//! entry costs at most two nodes however long it is, and an edge is compared with no lookups.

use super::{BLOCK_BYTES, LITERALS, MAX_PHRASES};
use crate::bucket::bucket_of;
use alloc::vec::Vec;
use bitio::{Error, memory};

/// Ends a chain. Node 0 is a literal, and so is no one's child.
const NO_NODE: u32 = 0;
/// The code of a node that is no entry.
const NO_CODE: u32 = u32::MAX >> 8;
const _: () = assert!(LITERALS + MAX_PHRASES <= NO_CODE as usize);
const _: () = assert!(BLOCK_BYTES <= u32::MAX as usize);

#[derive(Clone, Copy)]
struct Node {
    /// Its string is `length` bytes from `start`.
    start: u32,
    length: u32,
    /// Its code, above the first byte of the edge that leads to it.
    code_and_byte: u32,
    next_in_bucket: u32,
}

impl Node {
    fn new(start: usize, length: usize, code: u32) -> Self {
        let (start, length) = (start as u32, length as u32);
        Self { start, length, code_and_byte: code << 8, next_in_bucket: NO_NODE }
    }

    fn code(self) -> u32 {
        self.code_and_byte >> 8
    }

    /// Its string from `depth` on.
    fn tail(self, raw: &[u8], depth: usize) -> &[u8] {
        &raw[self.start as usize..][depth..self.length as usize]
    }
}

/// A place in the block at which an entry or a literal matches.
#[derive(Clone, Copy)]
pub(super) struct Phrase {
    start: usize,
    node: usize,
    pub(super) length: usize,
    pub(super) code: usize,
}

#[derive(Clone, Default)]
pub(super) struct Trie {
    /// The first 256 are the literals.
    nodes: Vec<Node>,
    /// Each bucket's first node. There are a power of two, and at least as many as the nodes.
    heads: Vec<u32>,
}

impl Trie {
    /// Leaves only the literals, and makes room for the entries of `max_phrases`.
    pub(super) fn clear(&mut self, max_phrases: usize) -> Result<(), Error> {
        let max_nodes = LITERALS + 2 * max_phrases;
        self.nodes.clear();
        memory::reserve_exact(&mut self.nodes, max_nodes)?;
        self.nodes.extend((0..LITERALS as u32).map(|code| Node::new(0, 1, code)));
        self.heads.clear();
        memory::resize(&mut self.heads, max_nodes.next_power_of_two(), NO_NODE)
    }

    /// The longest entry that `raw` has at `start`.
    #[inline]
    pub(super) fn longest_match(&self, raw: &[u8], start: usize) -> Phrase {
        let text = &raw[start..];
        let (mut node, mut depth) = (usize::from(text[0]), 1);
        let mut best = Phrase { start, node, length: 1, code: node };
        while let Some(child) = text.get(depth).and_then(|&byte| self.child(node, byte)) {
            let found = self.nodes[child];
            let rest = found.tail(raw, depth + 1);
            if common_bytes(rest, &text[depth + 1..]) < rest.len() {
                break;
            }
            (node, depth) = (child, found.length as usize);
            if found.code() != NO_CODE {
                best = Phrase { start, node, length: depth, code: found.code() as usize };
            }
        }
        best
    }

    /// Gives `code` to the string from `phrase` on to `end`, unless an earlier code has it.
    #[inline]
    pub(super) fn add(&mut self, raw: &[u8], phrase: Phrase, end: usize, code: usize) {
        let (text, code) = (&raw[phrase.start..end], code as u32);
        let (mut node, mut depth) = (phrase.node, phrase.length);
        while let Some(&byte) = text.get(depth) {
            let Some(child) = self.child(node, byte) else {
                return self.attach(node, byte, Node::new(phrase.start, text.len(), code));
            };
            let old = self.nodes[child];
            depth += 1 + common_bytes(old.tail(raw, depth + 1), &text[depth + 1..]);
            node = match old.tail(raw, depth).first() {
                Some(&byte) => self.split(node, child, depth, byte),
                None => child,
            };
        }
        if self.nodes[node].code() == NO_CODE {
            self.nodes[node].code_and_byte &= code << 8 | 0xff;
        }
    }

    #[inline(always)]
    fn child(&self, parent: usize, byte: u8) -> Option<usize> {
        let mut index = self.heads[bucket_of(parent, byte, self.heads.len())];
        while index != NO_NODE {
            let node = &self.nodes[index as usize];
            if node.code_and_byte as u8 == byte {
                return Some(index as usize);
            }
            index = node.next_in_bucket;
        }
        None
    }

    fn attach(&mut self, parent: usize, byte: u8, node: Node) {
        self.nodes.push(node);
        self.link(parent, byte, self.nodes.len() - 1);
    }

    fn link(&mut self, parent: usize, byte: u8, index: usize) {
        let bucket = bucket_of(parent, byte, self.heads.len());
        let node = &mut self.nodes[index];
        node.code_and_byte = node.code() << 8 | u32::from(byte);
        node.next_in_bucket = core::mem::replace(&mut self.heads[bucket], index as u32);
    }

    /// Puts a node at `depth` on the edge to `child`, which goes on with `byte`. Returns it.
    fn split(&mut self, parent: usize, child: usize, depth: usize, byte: u8) -> usize {
        let old = self.nodes[child];
        let first_byte = old.code_and_byte as u8;
        let bucket = bucket_of(parent, first_byte, self.heads.len());
        let mut link = &mut self.heads[bucket];
        while *link as usize != child {
            let index = *link as usize;
            link = &mut self.nodes[index].next_in_bucket;
        }
        *link = old.next_in_bucket;
        let middle = self.nodes.len();
        self.attach(parent, first_byte, Node::new(old.start as usize, depth, NO_CODE));
        self.link(middle, byte, child);
        middle
    }
}

#[inline(always)]
fn common_bytes(a: &[u8], b: &[u8]) -> usize {
    a.iter().zip(b).take_while(|(a, b)| a == b).count()
}

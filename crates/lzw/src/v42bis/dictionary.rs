//! The trees of strings, and the matching of bytes against them, which both sides run alike.

use super::MAX_STRING_BYTES;
use crate::bucket::bucket_of;
use alloc::vec::Vec;
use bitio::{Error, memory};

/// The codewords below are controls, so 0 can stand for no node.
const FIRST_LITERAL: u16 = 3;
const FIRST_ENTRY: u16 = FIRST_LITERAL + 256;
const NONE: u16 = 0;
/// Most searches end at an empty bucket or at the first node of one.
const BUCKETS_PER_CODEWORD: usize = 4;
// The fewest entries cannot all lie on one string, so a leaf other than the newest always exists.
const _: () = assert!(MAX_STRING_BYTES < 512 - FIRST_ENTRY as u32);

#[derive(Clone, Copy, Default)]
struct Node {
    parent: u16,
    next_in_bucket: u16,
    children: u16,
    byte: u8,
    /// 0 for a codeword that has no string.
    length: u8,
}

/// A string, as its codeword and its length.
#[derive(Clone, Copy)]
pub(super) struct Word {
    pub(super) code: u16,
    pub(super) length: u8,
}

/// Where matching stands.
#[derive(Clone, Copy)]
enum Cursor {
    /// The next byte starts a string, and makes no entry.
    Idle,
    /// The next byte may extend this string.
    Open(u16),
    /// This string has ended. The next byte starts another, and makes an entry with this one.
    Closed(u16),
}

#[derive(Clone)]
pub(super) struct Dictionary {
    nodes: Vec<Node>,
    /// Each bucket's first node.
    heads: Vec<u16>,
    max_length: u8,
    /// The codeword for the next entry, which has no string: the Recommendation's C1.
    free: u16,
    /// The latest entry, while a decoder of codewords could not yet know it.
    newest: u16,
    cursor: Cursor,
}

impl Dictionary {
    pub(super) fn new(codewords: u16, max_length: u8) -> Result<Self, Error> {
        let mut nodes = memory::filled(Node::default(), codewords.into())?;
        for (node, byte) in nodes[FIRST_LITERAL.into()..].iter_mut().zip(0..=u8::MAX) {
            (node.byte, node.length) = (byte, 1);
        }
        let heads = memory::zeroed(BUCKETS_PER_CODEWORD * nodes.len().next_power_of_two())?;
        Ok(Self { nodes, heads, max_length, free: FIRST_ENTRY, newest: NONE, cursor: Cursor::Idle })
    }

    /// Forgets every entry, in a time that follows their number, since a stream can ask for it.
    pub(super) fn clear(&mut self) {
        for code in FIRST_ENTRY.into()..self.nodes.len() {
            let node = core::mem::take(&mut self.nodes[code]);
            if node.length > 0 {
                let bucket = self.bucket(node.parent, node.byte);
                (self.heads[bucket], self.nodes[usize::from(node.parent)].children) = (NONE, 0);
            } else if code > self.free.into() {
                break;
            }
        }
        (self.free, self.newest, self.cursor) = (FIRST_ENTRY, NONE, Cursor::Idle);
    }

    /// The width that holds every codeword.
    pub(super) fn max_width(&self) -> u32 {
        self.nodes.len().next_power_of_two().ilog2()
    }

    /// Matches one more byte. If that ends a string, it is returned: `byte` is then either its last,
    /// at the greatest length, or the first of the next.
    #[inline(always)]
    pub(super) fn push(&mut self, byte: u8) -> Option<Word> {
        let (Cursor::Open(code) | Cursor::Closed(code)) = self.cursor else {
            self.cursor = Cursor::Open(FIRST_LITERAL + u16::from(byte));
            return None;
        };
        let is_open = matches!(self.cursor, Cursor::Open(_));
        match self.child(code, byte) {
            NONE => self.add(code, byte),
            child if child == self.newest && is_open => self.newest = NONE,
            child if is_open => {
                let word = self.word(child);
                let is_longest = word.length == self.max_length;
                self.cursor = if is_longest { Cursor::Idle } else { Cursor::Open(child) };
                return is_longest.then_some(word);
            }
            _ => {}
        }
        self.cursor = Cursor::Open(FIRST_LITERAL + u16::from(byte));
        is_open.then(|| self.word(code))
    }

    /// Ends the string that is being matched, if there is one, and returns it.
    pub(super) fn close(&mut self) -> Option<Word> {
        let Cursor::Open(code) = self.cursor else { return None };
        self.cursor = Cursor::Closed(code);
        Some(self.word(code))
    }

    /// Ends any string at a change to compressed mode. Only one of transparent bytes makes an entry.
    pub(super) fn enter_compressed(&mut self) {
        if self.close().is_none() {
            self.cursor = Cursor::Idle;
        }
    }

    /// A decoder of codewords does not track the newest entry, so both sides forget it here.
    pub(super) fn enter_transparent(&mut self) {
        self.newest = NONE;
    }

    /// Writes the string of `code` at the start of `room`, and learns from it. Returns its length,
    /// or `None` if it has no string.
    #[inline(always)]
    pub(super) fn expand(&mut self, code: u16, room: &mut [u8]) -> Option<usize> {
        let length = self.nodes.get(usize::from(code))?.length;
        let (string, mut at) = (&mut room[..length.into()], code);
        for byte in string.iter_mut().rev() {
            Node { byte: *byte, parent: at, .. } = self.nodes[usize::from(at)];
        }
        let first_byte = *string.first()?;
        if let Cursor::Closed(before) = self.cursor
            && self.child(before, first_byte) == NONE
        {
            self.add(before, first_byte);
        }
        self.cursor = if length == self.max_length { Cursor::Idle } else { Cursor::Closed(code) };
        // The encoder made that entry first, so it cannot have sent the leaf that this freed.
        (code != self.free).then_some(length.into())
    }

    #[inline(always)]
    fn word(&self, code: u16) -> Word {
        Word { code, length: self.nodes[usize::from(code)].length }
    }

    #[inline(always)]
    fn bucket(&self, parent: u16, byte: u8) -> usize {
        bucket_of(parent.into(), byte, self.heads.len())
    }

    #[inline(always)]
    fn child(&self, parent: u16, byte: u8) -> u16 {
        let mut code = self.heads[self.bucket(parent, byte)];
        while code != NONE && self.nodes[usize::from(code)].byte != byte {
            code = self.nodes[usize::from(code)].next_in_bucket;
        }
        code
    }

    /// Makes an entry, and frees the next codeword in turn that is unused or a leaf.
    #[inline(always)]
    fn add(&mut self, parent: u16, byte: u8) {
        let (bucket, above) = (self.bucket(parent, byte), &mut self.nodes[usize::from(parent)]);
        above.children += 1;
        let length = above.length + 1;
        let next_in_bucket = core::mem::replace(&mut self.heads[bucket], self.free);
        self.nodes[usize::from(self.free)] =
            Node { parent, next_in_bucket, children: 0, byte, length };
        self.newest = self.free;
        loop {
            let is_last = usize::from(self.free) + 1 == self.nodes.len();
            self.free = if is_last { FIRST_ENTRY } else { self.free + 1 };
            if self.nodes[usize::from(self.free)].children == 0 {
                return self.remove(self.free);
            }
        }
    }

    #[inline(always)]
    fn remove(&mut self, code: u16) {
        let leaf = core::mem::take(&mut self.nodes[usize::from(code)]);
        if leaf.length > 0 {
            self.nodes[usize::from(leaf.parent)].children -= 1;
            let bucket = self.bucket(leaf.parent, leaf.byte);
            let mut link = &mut self.heads[bucket];
            while *link != code {
                let other = usize::from(*link);
                link = &mut self.nodes[other].next_in_bucket;
            }
            *link = leaf.next_in_bucket;
        }
    }
}

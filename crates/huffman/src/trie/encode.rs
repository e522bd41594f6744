//! Builds a trie for the whole input, and writes it and the words.
//!
//! The trees are those of [`textbook`](crate::textbook), built in fixed arrays.

use super::{Branches, Link};
use crate::{Error, heap::Heap, textbook::even_cut};
use alloc::vec::Vec;
use bitio::{Backlog, BitWriter, Histogram, Msb, SliceSink, whole};
use core::cmp::Reverse;

/// Of 256 leaves of 9 bits, 255 branches and the count.
const MAX_HEADER_BITS: u64 = 256 * 9 + 255 + 32;

/// A trie being built.
pub(crate) struct Trie {
    branches: Branches,
    count: u8,
}

impl Trie {
    fn join(&mut self, left: Link, right: Link) -> Link {
        self.branches[usize::from(self.count)] = [left, right];
        self.count += 1;
        Link::Branch(self.count - 1)
    }

    /// Visits `link` and all under it in preorder, with the path to each and its length.
    ///
    /// A branch weighs at most 2/3 of its parent under Shannon-Fano, and Huffman's trees are
    /// shallower, so under 2^31 bytes no path passes 54 bits.
    fn visit(&self, link: Link, (path, bits): (u64, u32), each: &mut impl FnMut(Link, (u64, u32))) {
        each(link, (path, bits));
        if let Link::Branch(branch) = link {
            for (bit, child) in (0..).zip(self.branches[usize::from(branch)]) {
                self.visit(child, (path << 1 | bit, bits + 1), each);
            }
        }
    }
}

/// A way to build a trie.
pub(crate) trait Method {
    /// The most that its words average, for any input.
    const MAX_MEAN_BITS: u64;

    /// Returns the root. With no bytes at all, that is a leaf of 0.
    fn build(&mut self, histogram: &Histogram, trie: &mut Trie) -> Link;
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Huffman(Heap<u64, Link>);

impl Method for Huffman {
    /// No code is shorter, and the bytes themselves are one.
    const MAX_MEAN_BITS: u64 = 8;

    fn build(&mut self, histogram: &Histogram, trie: &mut Trie) -> Link {
        histogram.present().for_each(|(byte, count)| self.0.insert(count, Link::Leaf(byte)));
        loop {
            let (left_weight, left) = self.0.remove().unwrap_or_default();
            let Some((right_weight, right)) = self.0.remove() else { return left };
            self.0.insert(left_weight + right_weight, trie.join(left, right));
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct ShannonFano(Vec<(u8, u64)>);

impl Method for ShannonFano {
    /// Fano's code is within a bit of the entropy.
    const MAX_MEAN_BITS: u64 = 9;

    fn build(&mut self, histogram: &Histogram, trie: &mut Trie) -> Link {
        fn split(list: &[(u8, u64)], trie: &mut Trie) -> Link {
            match *list {
                [] => Link::default(),
                [(byte, _)] => Link::Leaf(byte),
                _ => {
                    let (left, right) = list.split_at(even_cut(list).0);
                    let (left, right) = (split(left, trie), split(right, trie));
                    trie.join(left, right)
                }
            }
        }
        self.0.clear();
        self.0.extend(histogram.present());
        self.0.sort_unstable_by_key(|&(byte, count)| (Reverse(count), byte));
        split(&self.0, trie)
    }
}

/// Encodes a whole input with the trie that `M` builds.
#[derive(Clone, Debug, Default)]
pub(crate) struct Whole<M>(M);

impl<M: Method> whole::Encode for Whole<M> {
    fn encode(&mut self, raw: &[u8], packed: &mut Backlog) -> Result<(), Error> {
        let histogram = Histogram::of(raw);
        let mut trie = Trie { branches: [[Link::default(); 2]; _], count: 0 };
        let root = self.0.build(&histogram, &mut trie);
        let (mut words, mut max_bits) = ([(0, 0); 256], MAX_HEADER_BITS);
        trie.visit(root, (0, 0), &mut |link, word| {
            if let Link::Leaf(byte) = link {
                words[usize::from(byte)] = word;
                max_bits += histogram.counts()[usize::from(byte)] * u64::from(word.1);
            }
        });

        let too_large = || Error::limit("the output is too large for this machine's memory");
        let max_bytes = isize::try_from(max_bits.div_ceil(8)).map_err(|_| too_large())?;
        let mut bits = BitWriter::new(packed.try_room(max_bytes as usize)?, Msb);
        trie.visit(root, (0, 0), &mut |link, _| match link {
            Link::Leaf(byte) => put(&mut bits, (0x100 | u64::from(byte), 9)),
            Link::Branch(_) => put(&mut bits, (0, 1)),
        });
        put(&mut bits, (raw.len() as u64, 32));
        let size_bytes = put_words(bits, raw, &words).ok_or_else(too_large)?;
        packed.advance(size_bytes);
        Ok(())
    }

    fn max_packed_bytes(&self, raw_bytes: u64) -> Option<u64> {
        Some(raw_bytes.checked_mul(M::MAX_MEAN_BITS)?.checked_add(MAX_HEADER_BITS)?.div_ceil(8))
    }
}

type Writer<'a> = BitWriter<SliceSink<'a>, Msb>;

#[inline(always)]
fn put(bits: &mut Writer<'_>, (value, value_bits): (u64, u32)) {
    bits.put(value, value_bits);
    bits.spill();
}

fn put_words(mut bits: Writer<'_>, raw: &[u8], words: &[(u64, u32); 256]) -> Option<usize> {
    raw.iter().for_each(|&byte| put(&mut bits, words[usize::from(byte)]));
    bits.finish()
}

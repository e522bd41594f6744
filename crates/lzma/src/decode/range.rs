//! The range decoder.
//!
//! A decision splits the range at `bound = (range >> 11) * p`, and is 1 if the code is at or past
//! it. Bits inside a field are as good as random, and so is the moment when the range needs another
//! byte, so neither is a branch. What remains is one chain of dependent instructions, and the rest
//! is kept off it: both children's probabilities are loaded before the bit that chooses is known.

use crate::model::{Literals, MIN_RANGE, PROBABILITY_BITS, Probability, adapt};
use core::hint::select_unpredictable as select;

/// The most input that a packet takes. It has at most 22 modelled decisions, each of under 6.05
/// bits, and 26 direct bits; and the range may be about to need a byte.
pub(super) const MAX_PACKET_BYTES: usize = 21;
/// How much input must be there to look at when a packet starts: a power of two, so that a mask
/// stands for a bounds check.
pub(super) const VIEW_BYTES: usize = 64;

/// What a range decoder keeps between packets. `code < range`, and `range >= MIN_RANGE`.
#[derive(Clone, Copy, Default)]
pub(super) struct Interval {
    pub range: u32,
    pub code: u32,
}

/// Decodes the decisions of one packet. Unless it `LEARNS`, it leaves the probabilities as they
/// are, which changes nothing within a packet, since none is used twice.
pub(super) struct RangeDecoder<'a, const LEARNS: bool> {
    range: u32,
    /// `range >> PROBABILITY_BITS`.
    unit: u32,
    code: u32,
    bytes: &'a [u8; VIEW_BYTES],
    pub read_bytes: usize,
}

/// Repeats a block for each value, whatever the optimiser thinks of unrolling.
macro_rules! unrolled {
    ($name:ident in [$($value:literal),+] $body:block) => {$({ let $name: u32 = $value; $body })+};
}

impl<'a, const LEARNS: bool> RangeDecoder<'a, LEARNS> {
    #[inline(always)]
    pub(super) fn new(Interval { range, code }: Interval, bytes: &'a [u8; VIEW_BYTES]) -> Self {
        Self { range, unit: range >> PROBABILITY_BITS, code, bytes, read_bytes: 0 }
    }

    #[inline(always)]
    pub(super) fn interval(&self) -> Interval {
        Interval { range: self.range, code: self.code }
    }

    #[inline(always)]
    fn normalize(&mut self) {
        let is_short = self.range < MIN_RANGE;
        let longer = self.code << 8 | u32::from(self.bytes[self.read_bytes % VIEW_BYTES]);
        self.code = select(is_short, longer, self.code);
        self.range = select(is_short, self.range << 8, self.range);
        self.unit = self.range >> PROBABILITY_BITS;
        self.read_bytes += usize::from(is_short);
    }

    #[inline(always)]
    fn learn(probability: &mut Probability, before: u32, bit: bool) {
        if LEARNS {
            *probability = adapt(before, bit);
        }
    }

    /// A decision that the caller will branch on.
    #[inline(always)]
    pub(super) fn flag(&mut self, probability: &mut Probability) -> bool {
        let before = u32::from(*probability);
        let bound = self.unit * before;
        if self.code < bound {
            self.range = bound;
            Self::learn(probability, before, false);
            self.normalize();
            false
        } else {
            self.range -= bound;
            self.code -= bound;
            Self::learn(probability, before, true);
            self.normalize();
            true
        }
    }

    /// A decision inside a field. The caller updates the probability.
    #[inline(always)]
    fn bit(&mut self, probability: u32) -> bool {
        let bound = self.unit * probability;
        let bit = self.code >= bound;
        self.range = select(bit, self.range - bound, bound);
        self.code = select(bit, self.code.wrapping_sub(bound), self.code);
        self.normalize();
        bit
    }

    /// A field whose tree has `NODES` nodes.
    #[inline(always)]
    pub(super) fn tree<const NODES: usize>(&mut self, tree: &mut [Probability; NODES]) -> u32 {
        let (mut node, mut probability) = (1, u32::from(tree[1]));
        unrolled!(level in [1, 2, 3, 4, 5, 6, 7] {
            if level < NODES.ilog2() {
                let children = [tree[2 * node % NODES], tree[(2 * node + 1) % NODES]];
                let bit = self.bit(probability);
                Self::learn(&mut tree[node % NODES], probability, bit);
                node = 2 * node + usize::from(bit);
                probability = select(bit, u32::from(children[1]), u32::from(children[0]));
            }
        });
        let bit = self.bit(probability);
        Self::learn(&mut tree[node % NODES], probability, bit);
        (2 * node + usize::from(bit) - NODES) as u32
    }

    /// A field of the first `bits` levels of a tree, with a 1 above it.
    #[inline(always)]
    pub(super) fn part_of_tree(&mut self, tree: &mut [Probability; 32], bits: u32) -> u32 {
        let (mut node, mut probability) = (1, u32::from(tree[1]));
        for _ in 0..bits {
            let children = [tree[2 * node % 32], tree[(2 * node + 1) % 32]];
            let bit = self.bit(probability);
            Self::learn(&mut tree[node % 32], probability, bit);
            node = 2 * node + usize::from(bit);
            probability = select(bit, u32::from(children[1]), u32::from(children[0]));
        }
        node as u32
    }

    #[inline(always)]
    pub(super) fn literal(&mut self, trees: &mut Literals) -> u8 {
        self.tree::<256>(trees.first_chunk_mut().expect("there are three trees")) as u8
    }

    /// A literal that follows a match. While it agrees with `expected`, its path is that byte's,
    /// so those probabilities can be loaded before any bit is known.
    #[inline(always)]
    pub(super) fn matched_literal(&mut self, trees: &mut Literals, expected: u8) -> u8 {
        let expected = 256 + usize::from(expected);
        let expected_node = |level: u32| expected >> (8 - level);
        let expected_index =
            |level: u32| 256 + (expected << (level + 1) & 256) + expected_node(level);
        let (mut node, mut index) = (1, expected_index(0));
        let mut probability = u32::from(trees[index]);
        unrolled!(level in [1, 2, 3, 4, 5, 6, 7] {
            let children = [trees[2 * node], trees[2 * node + 1]];
            let if_agreed = u32::from(trees[expected_index(level)]);
            let bit = self.bit(probability);
            Self::learn(&mut trees[index], probability, bit);
            node = 2 * node + usize::from(bit);
            let agrees = node == expected_node(level);
            let child = select(bit, u32::from(children[1]), u32::from(children[0]));
            probability = select(agrees, if_agreed, child);
            index = select(agrees, expected_index(level), node);
        });
        let bit = self.bit(probability);
        Self::learn(&mut trees[index], probability, bit);
        (2 * node + usize::from(bit)) as u8
    }

    /// `bits` decisions that each halve the range.
    #[inline(always)]
    pub(super) fn direct(&mut self, bits: u32) -> u32 {
        let mut value = 0;
        for _ in 0..bits {
            self.range >>= 1;
            let bit = self.code >= self.range;
            self.code = select(bit, self.code.wrapping_sub(self.range), self.code);
            value = 2 * value + u32::from(bit);
            self.normalize();
        }
        value
    }
}

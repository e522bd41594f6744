//! The range decoder.
//!
//! A decision splits the range at `bound = (range >> 11) * p`, and is 1 if the code is at or past
//! it. Bits inside a field are as good as random, and so is the moment when the range needs another
//! byte, so neither is a branch. What remains is one chain of dependent instructions, and the rest
//! is kept off it: both children's probabilities are loaded before the bit that chooses is known.
//!
//! The decoder's trees are mirrored: a 0 leads from node `n` to `2n + 1`. That is how a CPU's borrow
//! has it, and all nodes start alike, so nothing else changes.

use crate::model::{Literals, MIN_RANGE};
use crate::probability::{PROBABILITY_BITS, Probability};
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

/// Repeats a block for each value, whatever the optimiser thinks of unrolling.
macro_rules! unrolled {
    ($name:ident in [$($value:literal),+] $body:block) => {$({ let $name: u32 = $value; $body })+};
}

/// The walks down trees, where most of the time goes. Each returns the mirrored node that it ends at.
pub(super) trait Kernel: Copy {
    /// If not, probabilities are left as they are. That changes nothing within one packet, which
    /// uses none twice.
    const LEARNS: bool;

    /// Walks `LEVELS` down from `node`.
    fn walk<const LEVELS: u32, const NODES: usize>(
        self,
        decoder: &mut RangeDecoder<'_>,
        tree: &mut [Probability; NODES],
        node: usize,
    ) -> usize;

    /// Walks a literal that follows a match. While it agrees with the mirrored leaf `expected`, its
    /// path is known, so those probabilities too can be loaded early.
    fn walk_against(
        self,
        decoder: &mut RangeDecoder<'_>,
        trees: &mut Literals,
        expected: u8,
    ) -> usize;
}

#[derive(Clone, Copy)]
pub(super) struct Portable<const LEARNS: bool>;

impl<const LEARNS: bool> Portable<LEARNS> {
    /// Decodes a decision whose probability is `chance`, and is kept at `index`. Moves to a child
    /// of `node`, and returns the child's probability.
    #[inline(always)]
    fn step<const NODES: usize>(
        decoder: &mut RangeDecoder<'_>,
        tree: &mut [Probability; NODES],
        (index, chance): (usize, u32),
        node: &mut usize,
    ) -> u32 {
        let [one, zero] = tree.as_chunks::<2>().0[*node % (NODES / 2)];
        let bound = (decoder.range >> PROBABILITY_BITS) * chance;
        let (rest, is_zero) = decoder.code.overflowing_sub(bound);
        let range = select(is_zero, bound, decoder.range - bound);
        let (code, is_short) = (select(is_zero, decoder.code, rest), range < MIN_RANGE);
        decoder.code = select(is_short, code << 8 | decoder.next_byte(), code);
        decoder.range = select(is_short, range << 8, range);
        decoder.read_bytes += usize::from(is_short);
        if LEARNS {
            tree[index] = Probability::new(chance).after(!is_zero);
        }
        *node = 2 * *node + usize::from(is_zero);
        // A plain choice would be compiled as a choice of addresses, and a load that waits for it.
        one.get() ^ (one.get() ^ zero.get()) & u32::from(is_zero).wrapping_neg()
    }
}

impl<const LEARNS: bool> Kernel for Portable<LEARNS> {
    const LEARNS: bool = LEARNS;

    #[inline(always)]
    #[expect(unused_assignments, reason = "the last level has no children")]
    fn walk<const LEVELS: u32, const NODES: usize>(
        self,
        decoder: &mut RangeDecoder<'_>,
        tree: &mut [Probability; NODES],
        mut node: usize,
    ) -> usize {
        let mut chance = tree[node].get();
        unrolled!(level in [0, 1, 2, 3, 4, 5, 6, 7] {
            if level < LEVELS {
                chance = Self::step(decoder, tree, (node, chance), &mut node);
            }
        });
        node
    }

    #[inline(always)]
    fn walk_against(
        self,
        decoder: &mut RangeDecoder<'_>,
        trees: &mut Literals,
        expected: u8,
    ) -> usize {
        let expected = 256 + usize::from(expected);
        let (mut node, mut index) = (1, 256 + (expected >> 7));
        let mut chance = trees[index].get();
        unrolled!(below in [6, 5, 4, 3, 2, 1, 0] {
            let if_agreed = (256 + (expected >> below), trees[256 + (expected >> below)].get());
            let child = Self::step(decoder, trees, (index, chance), &mut node);
            let agrees = node == expected >> (below + 1);
            (index, chance) = (select(agrees, if_agreed.0, node), select(agrees, if_agreed.1, child));
        });
        Self::step(decoder, trees, (index, chance), &mut node);
        node
    }
}

/// Decodes the decisions of one packet.
pub(super) struct RangeDecoder<'a> {
    pub range: u32,
    pub code: u32,
    pub bytes: &'a [u8; VIEW_BYTES],
    pub read_bytes: usize,
}

impl RangeDecoder<'_> {
    #[inline(always)]
    pub(super) fn interval(&self) -> Interval {
        Interval { range: self.range, code: self.code }
    }

    /// The input from here on.
    #[inline(always)]
    pub(super) fn ahead(&self) -> &[u8; VIEW_BYTES / 2] {
        const { assert!(MAX_PACKET_BYTES < VIEW_BYTES / 2) };
        self.bytes[self.read_bytes % (VIEW_BYTES / 2)..].first_chunk().expect("half is left")
    }

    #[inline(always)]
    fn next_byte(&self) -> u32 {
        self.ahead()[0].into()
    }

    /// A decision that the caller will branch on. Most are lopsided, and seldom need a byte, so
    /// here that is a branch too.
    #[inline(always)]
    pub(super) fn flag<K: Kernel>(&mut self, _: K, probability: &mut Probability) -> bool {
        let bound = (self.range >> PROBABILITY_BITS) * probability.get();
        let mut settle = |decoder: &mut Self, bit: bool| {
            if K::LEARNS {
                *probability = probability.after(bit);
            }
            if decoder.range < MIN_RANGE {
                bitio::cpu::cold_path();
                decoder.code = decoder.code << 8 | decoder.next_byte();
                decoder.range <<= 8;
                decoder.read_bytes += 1;
            }
            bit
        };
        if self.code < bound {
            self.range = bound;
            settle(self, false)
        } else {
            (self.range, self.code) = (self.range - bound, self.code - bound);
            settle(self, true)
        }
    }

    /// A field of `BITS`.
    #[inline(always)]
    pub(super) fn field<const BITS: u32, const NODES: usize>(
        &mut self,
        kernel: impl Kernel,
        tree: &mut [Probability; NODES],
    ) -> u32 {
        !kernel.walk::<BITS, NODES>(self, tree, 1) as u32 % (1 << BITS)
    }

    /// A field of 1 to 5 `bits`. What lies above them is not defined.
    #[inline(always)]
    pub(super) fn short_field(
        &mut self,
        kernel: impl Kernel,
        tree: &mut [Probability; 32],
        bits: u32,
    ) -> u32 {
        let mut node = 1;
        for _ in 0..bits {
            node = kernel.walk::<1, 32>(self, tree, node % 32);
        }
        !node as u32
    }

    /// `bits` decisions, from 1 to 26, that each halve the range.
    ///
    /// Halving rounds down, up to the decision at which the range takes a byte. That byte leaves
    /// eight zeros at the end of the range, which last until the next does the same. So from that
    /// decision on, every part is a multiple of the last, and they are all one division. The
    /// decisions before it are made one by one: always seven, of which the surplus takes nothing.
    #[inline(always)]
    pub(super) fn direct(&mut self, bits: u32) -> u32 {
        let (range, mut code, mut high) = (self.range, self.code, 0);
        let until_byte = 8 - range.leading_zeros();
        let rounded_bits = bits.min(until_byte);
        unrolled!(step in [1, 2, 3, 4, 5, 6, 7] {
            let (rest, is_zero) = code.overflowing_sub(select(step < rounded_bits, range >> step, 0));
            code = select(is_zero, code, rest);
            high = 2 * high + u32::from(is_zero);
        });
        // The code with the next four bytes, and the last part on the same scale.
        let next = u32::from_be_bytes(self.ahead().as_chunks().0[0]);
        let code = u64::from(code) << 32 | u64::from(next);
        let part = u64::from(range >> rounded_bits) << (32 + rounded_bits - bits);
        let taken_bytes = (bits + 8 - until_byte) / 8;
        let unread_bits = 32 - 8 * taken_bytes;
        (self.range, self.code) =
            ((part >> unread_bits) as u32, ((code % part) >> unread_bits) as u32);
        self.read_bytes += taken_bytes as usize;
        (high ^ 0x7f) >> (8 - rounded_bits) << (bits + 1 - rounded_bits) | (code / part) as u32
    }
}

//! The few operations that differ between CPUs. The loops that use them are written once.

use crate::decode::execute::Target;
use crate::decode::sequences::{Sequence, Sequences};
use crate::huffman::decode::{Streams, Table};

/// How many bytes [`Kernel::common_prefix`] compares.
pub(crate) const VECTOR_BYTES: usize = 32;

/// A set of instructions. The provided methods are the safe twins of those in `simd`.
pub(crate) trait Kernel: Copy {
    /// Whether it is one of those in `simd`. Some safe loops are faster in another shape.
    const IS_SIMD: bool = true;

    /// Runs `work` as a function of its own, so that a hot loop has the registers to itself.
    #[inline(never)]
    fn apart<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }

    /// Makes the compiler work out `value` by this point. Left alone it puts off what is not needed
    /// yet, and runs out of registers for the inputs.
    #[inline(always)]
    fn pin(self, _value: u64) {}

    /// The low `bits` of `word`, which are fewer than 64.
    #[inline(always)]
    fn low_bits(self, word: u64, bits: u8) -> u64 {
        // A load is cheaper than a shift by a variable, where that needs a register of its own.
        static MASKS: [u64; 256] = {
            let (mut masks, mut bits) = ([u64::MAX; 256], 0);
            while bits < 64 {
                masks[bits] = (1 << bits) - 1;
                bits += 1;
            }
            masks
        };
        word & MASKS[usize::from(bits)]
    }

    /// How many bytes `a` and `b` share before they differ.
    #[inline(always)]
    fn common_prefix(self, a: &[u8; VECTOR_BYTES], b: &[u8; VECTOR_BYTES]) -> usize {
        let difference = |at: usize| {
            u64::from_le_bytes(a.as_chunks().0[at]) ^ u64::from_le_bytes(b.as_chunks().0[at])
        };
        let half = |at: usize| {
            let (low, high) = (difference(at), difference(at + 1));
            let (word, bytes) = core::hint::select_unpredictable(low != 0, (low, 0), (high, 8));
            (word != 0).then(|| 8 * at + bytes + word.trailing_zeros() as usize / 8)
        };
        half(0).or_else(|| half(2)).unwrap_or(VECTOR_BYTES)
    }

    /// A bit for each place at which `a` and `b` agree.
    #[inline(always)]
    fn equal(self, a: &[u8; VECTOR_BYTES], b: &[u8; VECTOR_BYTES]) -> u32 {
        let mut flags = [0; VECTOR_BYTES];
        for ((flag, a), b) in flags.iter_mut().zip(a).zip(b) {
            *flag = u8::from(a == b);
        }
        gather_bits(&flags)
    }

    /// A bit for each of `slots` whose low byte is `tag`.
    #[inline(always)]
    fn tagged(self, slots: &[u32; 16], tag: u8) -> u32 {
        slots
            .iter()
            .enumerate()
            .fold(0, |bits, (at, &slot)| bits | if slot & 0xff == tag.into() { 1 << at } else { 0 })
    }

    /// Decodes as many pairs of literals as it finds easy.
    #[inline(always)]
    fn decode_pairs(self, _: &Table, _: &mut Streams) {}

    /// Reads and carries out as many sequences as it finds easy, but never the last. It may return
    /// one that it has read and not carried out.
    #[inline(always)]
    fn execute(self, _: &mut Sequences, _: &mut Target) -> Option<Sequence> {
        None
    }
}

/// Bytes of 0 or 1, as bits. A multiplication gathers eight of them into the top byte.
#[inline(always)]
fn gather_bits(flags: &[u8]) -> u32 {
    flags.as_chunks().0.iter().rev().fold(0, |bits, &eight| {
        bits << 8 | (u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u32
    })
}

/// Plain safe code.
#[derive(Clone, Copy)]
pub(crate) struct Portable;

impl Kernel for Portable {
    const IS_SIMD: bool = false;
}

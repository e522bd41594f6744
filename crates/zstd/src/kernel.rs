//! The few operations that differ between CPUs. The loops that use them are written once.

use crate::decode::execute::Target;
use crate::decode::sequences::{Sequence, Sequences};
use crate::huffman::decode::{Streams, Table};

/// How many bytes [`Kernel::common_prefix`] compares.
pub(crate) const VECTOR_BYTES: usize = 32;

/// A set of instructions. The provided methods are the safe twins of those in `simd`.
pub(crate) trait Kernel: Copy {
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
        word & !u64::MAX.wrapping_shl(bits.into())
    }

    /// How many bytes `a` and `b` share before they differ.
    #[inline(always)]
    fn common_prefix(self, a: &[u8; VECTOR_BYTES], b: &[u8; VECTOR_BYTES]) -> usize {
        bitio::lz::common_prefix(a, b)
    }

    /// A bit for each place at which `a` and `b` agree.
    #[inline(always)]
    fn equal(self, a: &[u8; VECTOR_BYTES], b: &[u8; VECTOR_BYTES]) -> u32 {
        gather_bits(&core::array::from_fn::<_, VECTOR_BYTES, _>(|at| u8::from(a[at] == b[at])))
    }

    /// A bit for each of `slots` whose low byte is `tag`.
    #[inline(always)]
    fn tagged(self, slots: &[u32; 16], tag: u8) -> u32 {
        gather_bits(&slots.map(|slot| u8::from(slot as u8 == tag)))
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

impl Kernel for Portable {}

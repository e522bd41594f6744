//! The kernel for NEON. A comparison is narrowed to a general register, for want of a byte mask.

use super::{Executor, execute, literals};
use crate::decode::execute::Target;
use crate::decode::sequences::{Sequence, Sequences};
use crate::huffman::decode::{Streams, Table};
use crate::kernel::{Kernel, VECTOR_BYTES};
use bitio::cpu::Neon;
use core::arch::aarch64::*;
use core::mem::transmute;

/// The bit that each lane stands for.
const BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];

impl Kernel for Neon {
    #[inline(always)]
    fn low_bits(self, word: u64, bits: u8) -> u64 {
        word & !u64::MAX.wrapping_shl(bits.into())
    }

    #[inline(always)]
    fn common_prefix(self, a: &[u8; VECTOR_BYTES], b: &[u8; VECTOR_BYTES]) -> usize {
        // SAFETY: the token proves NEON, and each load is of one half of an array.
        let [low, high] = [0, 16].map(|half| unsafe {
            let equal = vceqq_u8(vld1q_u8(a.as_ptr().add(half)), vld1q_u8(b.as_ptr().add(half)));
            vget_lane_u64::<0>(vreinterpret_u64_u8(vshrn_n_u16::<4>(vreinterpretq_u16_u8(equal))))
        });
        (u128::from(high) << 64 | u128::from(low)).trailing_ones() as usize / 4
    }

    #[inline(always)]
    fn equal(self, a: &[u8; VECTOR_BYTES], b: &[u8; VECTOR_BYTES]) -> u32 {
        // SAFETY: the token proves NEON, and each load is of an array or one half of one.
        unsafe {
            let [low, high] = [0, 16].map(|half| {
                let equal =
                    vceqq_u8(vld1q_u8(a.as_ptr().add(half)), vld1q_u8(b.as_ptr().add(half)));
                vandq_u8(equal, vld1q_u8(BITS.as_ptr()))
            });
            // Three pairwise sums leave each eight lanes in one byte.
            let pairs = vpaddq_u8(low, high);
            let quads = vpaddq_u8(pairs, pairs);
            vgetq_lane_u32::<0>(vreinterpretq_u32_u8(vpaddq_u8(quads, quads)))
        }
    }

    #[inline(always)]
    fn tagged(self, slots: &[u32; 16], tag: u8) -> u32 {
        // SAFETY: the token proves NEON, and each load is of one whole array.
        unsafe {
            let equal = vceqq_u8(vld4q_u8(slots.as_ptr().cast()).0, vdupq_n_u8(tag));
            let bits = vandq_u8(equal, vld1q_u8(BITS.as_ptr()));
            u32::from(vaddv_u8(vget_low_u8(bits))) | u32::from(vaddv_u8(vget_high_u8(bits))) << 8
        }
    }

    #[inline(always)]
    fn decode_pairs(self, table: &Table, streams: &mut Streams) {
        self.apart(
            #[inline(always)]
            || literals::run(self, table, streams),
        );
    }

    #[inline(always)]
    fn execute(self, sequences: &mut Sequences, target: &mut Target) -> Option<Sequence> {
        execute::run(self, sequences, target)
    }
}

impl Executor for Neon {
    #[inline(always)]
    fn shuffle(self, bytes: [u8; 16], indices: &[u8; 16]) -> [u8; 16] {
        // SAFETY: the token proves NEON, each load is of one whole array, and a vector is 16 bytes.
        unsafe {
            let picked = vqtbl1q_u8(vld1q_u8(bytes.as_ptr()), vld1q_u8(indices.as_ptr()));
            transmute::<uint8x16_t, [u8; 16]>(picked)
        }
    }
}

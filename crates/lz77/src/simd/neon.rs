//! The NEON twin of [`Portable`](crate::kernel::Portable).

use crate::kernel::{DistancePrices, Kernel, PERIODS, PREFIX_BYTES, SHORT_LENGTHS};
use bitio::cpu::Neon;
use core::arch::aarch64::*;

impl Kernel for Neon {
    #[inline(always)]
    fn run<T>(self, work: impl FnOnce() -> T) -> T {
        Neon::run(self, work)
    }

    #[inline(always)]
    fn common_prefix(self, a: &[u8; PREFIX_BYTES], b: &[u8; PREFIX_BYTES]) -> usize {
        // SAFETY: `self` proves NEON, and the loads read the 32 bytes of `a` and of `b`.
        let equal = unsafe {
            // The loads part the even bytes from the odd. Selecting and narrowing weave them
            // together again, with two bits for each byte's verdict.
            let (a, b) = (vld2q_u8(a.as_ptr()), vld2q_u8(b.as_ptr()));
            let pairs = vbslq_u8(vdupq_n_u8(0x33), vceqq_u8(a.0, b.0), vceqq_u8(a.1, b.1));
            vget_lane_u64(vreinterpret_u64_u8(vshrn_n_u16(vreinterpretq_u16_u8(pairs), 4)), 0)
        };
        equal.trailing_ones() as usize / 2
    }

    #[inline(always)]
    fn equal_bits(self, a: &[u8; PREFIX_BYTES], b: &[u8; PREFIX_BYTES]) -> u32 {
        // SAFETY: `self` proves NEON, and the loads read the 32 bytes of `a` and of `b`.
        unsafe {
            // The loads deal the bytes into four hands. Shifting each into the next gathers the
            // verdicts of four neighbours in a nibble, and narrowing joins two nibbles.
            let (a, b) = (vld4_u8(a.as_ptr()), vld4_u8(b.as_ptr()));
            let low = vsri_n_u8(vceq_u8(a.1, b.1), vceq_u8(a.0, b.0), 1);
            let high = vsri_n_u8(vceq_u8(a.3, b.3), vceq_u8(a.2, b.2), 1);
            let nibbles = vsri_n_u8(high, low, 2);
            let pairs = vreinterpret_u16_u8(vsri_n_u8(nibbles, nibbles, 4));
            vget_lane_u32(vreinterpret_u32_u8(vshrn_n_u16(vcombine_u16(pairs, pairs), 4)), 0)
        }
    }

    #[inline(always)]
    fn cheapest(
        self,
        costs: [u16; SHORT_LENGTHS],
        base: u16,
        lengths: &[u16; SHORT_LENGTHS],
        symbols: &[u8; SHORT_LENGTHS],
        distances: &DistancePrices,
    ) -> u32 {
        const INDEXES: [u16; SHORT_LENGTHS] =
            [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
        // SAFETY: `self` proves NEON. The loads read the 16 bytes of `symbols`, and the 32 of
        // `costs`, of `INDEXES`, of `lengths` and of each row of `distances`.
        unsafe {
            let symbols = vld1q_u8(symbols.as_ptr());
            let near = vld1q_u8_x2(distances[0].as_ptr());
            let far = vld1q_u8_x2(distances[1].as_ptr());
            let low = vqtbl2q_u8(uint8x16x2_t(near.0, far.0), symbols);
            let high = vqtbl2q_u8(uint8x16x2_t(near.1, far.1), symbols);
            let costs = vld1q_u16_x2(costs.as_ptr());
            let lengths = vld1q_u16_x2(lengths.as_ptr());
            let indexes = vld1q_u16_x2(INDEXES.as_ptr());
            let half = |costs, lengths, distances, indexes| {
                let costs = vaddq_u16(vsubq_u16(costs, vdupq_n_u16(base)), lengths);
                let costs = vqaddq_u16(costs, vreinterpretq_u16_u8(distances));
                vminq_u32(
                    vreinterpretq_u32_u16(vzip1q_u16(indexes, costs)),
                    vreinterpretq_u32_u16(vzip2q_u16(indexes, costs)),
                )
            };
            vminvq_u32(vminq_u32(
                half(costs.0, lengths.0, vzip1q_u8(low, high), indexes.0),
                half(costs.1, lengths.1, vzip2q_u8(low, high), indexes.1),
            ))
        }
    }

    #[inline(always)]
    fn push_front(self, mut costs: [u16; SHORT_LENGTHS], cost: u16) -> [u16; SHORT_LENGTHS] {
        // SAFETY: `self` proves NEON, and the load and the store cover the 32 bytes of `costs`.
        unsafe {
            let old = vld1q_u16_x2(costs.as_ptr());
            let (low, high) = (vextq_u16(vdupq_n_u16(cost), old.0, 7), vextq_u16(old.0, old.1, 7));
            vst1q_u16(costs.as_mut_ptr(), low);
            vst1q_u16(costs[8..].as_mut_ptr(), high);
        }
        costs
    }

    #[inline(always)]
    fn repeat(self, bytes: &[u8; 16], period: usize) -> [u8; 32] {
        let (order, mut repeated) = (&PERIODS[period - 1], [0u8; 32]);
        // SAFETY: `self` proves NEON. The loads read the 16 of `bytes` and the 32 of `order`, and
        // each store writes one half of the 32 of `repeated`.
        unsafe {
            let (bytes, order) = (vld1q_u8(bytes.as_ptr()), vld1q_u8_x2(order.as_ptr()));
            vst1q_u8(repeated.as_mut_ptr(), vqtbl1q_u8(bytes, order.0));
            vst1q_u8(repeated[16..].as_mut_ptr(), vqtbl1q_u8(bytes, order.1));
        }
        repeated
    }
}

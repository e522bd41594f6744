//! The AVX2 twin of [`Portable`](crate::kernel::Portable).

use crate::kernel::{DistancePrices, Kernel, PERIODS, PREFIX_BYTES, SHORT_LENGTHS};
use bitio::cpu::Avx2;
use core::arch::x86_64::*;

impl Kernel for Avx2 {
    #[inline(always)]
    fn run<T>(self, work: impl FnOnce() -> T) -> T {
        Avx2::run(self, work)
    }

    #[inline(always)]
    fn common_prefix(self, a: &[u8; PREFIX_BYTES], b: &[u8; PREFIX_BYTES]) -> usize {
        self.equal_bits(a, b).trailing_ones() as usize
    }

    #[inline(always)]
    fn equal_bits(self, a: &[u8; PREFIX_BYTES], b: &[u8; PREFIX_BYTES]) -> u32 {
        // SAFETY: `self` proves AVX2, and the unaligned loads read the 32 bytes of `a` and of `b`.
        unsafe {
            let (a, b) =
                (_mm256_loadu_si256(a.as_ptr().cast()), _mm256_loadu_si256(b.as_ptr().cast()));
            _mm256_movemask_epi8(_mm256_cmpeq_epi8(a, b)) as u32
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
        // SAFETY: `self` proves AVX2. The unaligned loads read the 16 bytes of `symbols`, and the
        // 32 of `costs`, of `lengths` and of each row of `distances`.
        let [low, high] = unsafe {
            // Each half looks up one byte of every price. Bit 4 of a symbol picks the table.
            let symbols = _mm256_broadcastsi128_si256(_mm_loadu_si128(symbols.as_ptr().cast()));
            let planes = _mm256_blendv_epi8(
                _mm256_shuffle_epi8(_mm256_loadu_si256(distances[0].as_ptr().cast()), symbols),
                _mm256_shuffle_epi8(_mm256_loadu_si256(distances[1].as_ptr().cast()), symbols),
                _mm256_slli_epi16(symbols, 3),
            );
            let planes = _mm256_permute4x64_epi64(planes, 0b11_01_10_00);
            let distances = _mm256_unpacklo_epi8(planes, _mm256_bsrli_epi128(planes, 8));
            let lengths = _mm256_loadu_si256(lengths.as_ptr().cast());
            let costs = _mm256_add_epi16(_mm256_loadu_si256(costs.as_ptr().cast()), lengths);
            let costs = _mm256_sub_epi16(costs, _mm256_set1_epi16(base as i16));
            let costs = _mm256_adds_epu16(costs, distances);
            [
                _mm_cvtsi128_si32(_mm_minpos_epu16(_mm256_castsi256_si128(costs))) as u32,
                _mm_cvtsi128_si32(_mm_minpos_epu16(_mm256_extracti128_si256(costs, 1))) as u32,
            ]
        };
        low.rotate_left(16).min(high.rotate_left(16) + 8)
    }

    #[inline(always)]
    fn push_front(self, mut costs: [u16; SHORT_LENGTHS], cost: u16) -> [u16; SHORT_LENGTHS] {
        // SAFETY: `self` proves AVX2, and the unaligned load and store cover the 32 of `costs`.
        unsafe {
            let old = _mm256_loadu_si256(costs.as_ptr().cast());
            let before = _mm256_permute2x128_si256(_mm256_set1_epi16(cost as i16), old, 0x20);
            _mm256_storeu_si256(costs.as_mut_ptr().cast(), _mm256_alignr_epi8(old, before, 14));
        }
        costs
    }

    #[inline(always)]
    fn repeat(self, bytes: &[u8; 16], period: usize) -> [u8; 32] {
        let (order, mut repeated) = (&PERIODS[period - 1], [0u8; 32]);
        // SAFETY: `self` proves AVX2. The loads read the 16 of `bytes` and the 32 of `order`, and
        // the store writes the 32 of `repeated`. None needs alignment.
        unsafe {
            let bytes = _mm256_broadcastsi128_si256(_mm_loadu_si128(bytes.as_ptr().cast()));
            let shuffled = _mm256_shuffle_epi8(bytes, _mm256_loadu_si256(order.as_ptr().cast()));
            _mm256_storeu_si256(repeated.as_mut_ptr().cast(), shuffled);
        }
        repeated
    }
}

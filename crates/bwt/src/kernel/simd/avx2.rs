//! The kernel for AVX2. Nothing here takes a pointer: vectors are cast from and to arrays.

use crate::kernel::{BATCH, Bytes, FRONT, Kernel};
use bitio::cpu::Avx2;
use bytemuck::cast;
use core::arch::x86_64::*;

/// For each rank, the shuffles that make the low half of the front from the low and from the high,
/// and then the high half from each.
static SHUFFLES: [[__m128i; 4]; 32] = {
    // A shuffle gives zero for this index.
    let mut shuffles = [[[0x80u8; 16]; 4]; 32];
    let mut index = 0;
    while index < 32 * 32 {
        let (rank, to) = (index / 32, index % 32);
        let from = if to == 0 { rank } else { to - (to <= rank) as usize };
        shuffles[rank][to / 16 * 2 + from / 16][to % 16] = from as u8 % 16;
        index += 1;
    }
    bytemuck::must_cast(shuffles)
};

/// Each place of a list, less 128, since bytes compare as signed.
static PLACES: [__m256i; 8] = {
    let mut places = [0u8; 256];
    let mut place = 0;
    while place < 256 {
        places[place] = place as u8 ^ 0x80;
        place += 1;
    }
    bytemuck::must_cast(places)
};

impl Kernel for Avx2 {
    type Front = [__m128i; 2];
    const NEAR: usize = 32;

    #[inline(always)]
    fn load_front(self, list: &Bytes) -> Self::Front {
        cast(list.0.as_chunks::<32>().0[0])
    }

    #[inline(always)]
    fn store_front(self, front: Self::Front, list: &mut Bytes) {
        list.0.as_chunks_mut::<32>().0[0] = cast(front);
    }

    #[inline(always)]
    fn promote_near(self, front: &mut Self::Front, rank: usize) -> u8 {
        let ([low, high], shuffles) = (*front, &SHUFFLES[rank]);
        // SAFETY: the token proves AVX2.
        unsafe {
            *front = [
                _mm_or_si128(
                    _mm_shuffle_epi8(low, shuffles[0]),
                    _mm_shuffle_epi8(high, shuffles[1]),
                ),
                _mm_or_si128(
                    _mm_shuffle_epi8(low, shuffles[2]),
                    _mm_shuffle_epi8(high, shuffles[3]),
                ),
            ];
            _mm_cvtsi128_si32(front[0]) as u8
        }
    }

    /// Shifts every vector of the list by a byte, and keeps the shifted bytes up to `rank`. That is
    /// more work than the move needs, but has no branch on its length.
    #[inline(always)]
    fn promote_far(self, front: &mut Self::Front, list: &mut Bytes, rank: u8) -> u8 {
        let (byte, [low, high]) = (list.0[usize::from(rank)], *front);
        // SAFETY: the token proves AVX2.
        unsafe {
            let rank = _mm256_set1_epi8((rank ^ 0x80) as i8);
            let mut before = _mm256_broadcastsi128_si256(high);
            for (bytes, &places) in list.0.as_chunks_mut::<32>().0.iter_mut().zip(&PLACES).skip(1) {
                let old = cast(*bytes);
                let halves_before = _mm256_permute2x128_si256::<0x21>(before, old);
                let shifted = _mm256_alignr_epi8::<15>(old, halves_before);
                *bytes = cast(_mm256_blendv_epi8(shifted, old, _mm256_cmpgt_epi8(places, rank)));
                before = old;
            }
            let first = _mm_set1_epi8(byte as i8);
            *front = [_mm_alignr_epi8::<15>(low, first), _mm_alignr_epi8::<15>(high, low)];
        }
        byte
    }

    #[inline(always)]
    fn repeats(self, window: &[u8; 65]) -> u64 {
        let (these, next) = (window.as_chunks::<32>().0, window[1..].as_chunks::<32>().0);
        // SAFETY: the token proves AVX2.
        unsafe {
            let low = _mm256_movemask_epi8(_mm256_cmpeq_epi8(cast(these[0]), cast(next[0])));
            let high = _mm256_movemask_epi8(_mm256_cmpeq_epi8(cast(these[1]), cast(next[1])));
            u64::from(high as u32) << 32 | u64::from(low as u32)
        }
    }

    #[inline(always)]
    fn rank_batch<const N: usize>(self, table: &mut [i8; N], own: &mut [i8; BATCH]) -> [i8; BATCH] {
        const { assert!(N.is_multiple_of(32) && N <= 256) };
        let (table, mut ranks) = (table.as_chunks_mut::<32>().0, [0; BATCH]);
        // SAFETY: the token proves AVX2.
        unsafe {
            let mut all = [_mm256_setzero_si256(); 8];
            all.iter_mut().zip(&*table).for_each(|(vector, bytes)| *vector = cast(*bytes));
            // Both halves are the same, so that a shuffle spreads a rank over a whole vector.
            let first = _mm256_broadcastsi128_si256(cast(*own));
            let (mut lanes, mut turn) = (first, _mm256_setzero_si256());
            for slot in &mut ranks {
                let rank = _mm256_shuffle_epi8(lanes, turn);
                *slot = _mm256_cvtsi256_si32(rank) as i8;
                // Which lanes hold the same byte is known from the start, and need not wait.
                let same = _mm256_cmpeq_epi8(first, _mm256_shuffle_epi8(first, turn));
                let moved =
                    _mm256_min_epi8(lanes, _mm256_xor_si256(same, _mm256_set1_epi8(!FRONT)));
                lanes = _mm256_sub_epi8(moved, _mm256_cmpgt_epi8(rank, lanes));
                for vector in &mut all[..N / 32] {
                    *vector = _mm256_sub_epi8(*vector, _mm256_cmpgt_epi8(rank, *vector));
                }
                turn = _mm256_add_epi8(turn, _mm256_set1_epi8(1));
            }
            table.iter_mut().zip(all).for_each(|(bytes, vector)| *bytes = cast(vector));
            *own = cast(_mm256_castsi256_si128(lanes));
        }
        ranks
    }
}

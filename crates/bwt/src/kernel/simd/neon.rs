//! The kernel for NEON. Nothing here takes a pointer: vectors are cast from and to arrays.

use crate::kernel::{Bytes, Kernel};
use bitio::cpu::Neon;
use bytemuck::cast;
use core::arch::aarch64::*;

/// For each rank, where each byte of the front comes from.
static SHUFFLES: [[uint8x16_t; 2]; 32] = {
    let mut shuffles = [[0u8; 32]; 32];
    let mut index = 0;
    while index < 32 * 32 {
        let (rank, to) = (index / 32, index % 32);
        shuffles[rank][to] = if to == 0 { rank } else { to - (to <= rank) as usize } as u8;
        index += 1;
    }
    bytemuck::must_cast(shuffles)
};

impl Kernel for Neon {
    type Front = [uint8x16_t; 2];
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
        let (old, [low, high]) = (uint8x16x2_t(front[0], front[1]), SHUFFLES[rank]);
        // SAFETY: the token proves NEON.
        unsafe {
            *front = [vqtbl2q_u8(old, low), vqtbl2q_u8(old, high)];
            vgetq_lane_u8::<0>(front[0])
        }
    }

    /// Shifts each vector of the list by a byte, up to the one that holds `rank`.
    #[inline(always)]
    fn promote_far(self, front: &mut Self::Front, list: &mut Bytes, rank: u8) -> u8 {
        let (byte, [low, high]) = (list.0[usize::from(rank)], *front);
        let (vectors, last) = (list.0.as_chunks_mut::<16>().0, usize::from(rank) / 16);
        let places: [u8; 16] = core::array::from_fn(|place| place as u8);
        // SAFETY: the token proves NEON.
        unsafe {
            let mut before = high;
            for bytes in &mut vectors[2..last] {
                let old = cast(*bytes);
                (*bytes, before) = (cast(vextq_u8::<15>(before, old)), old);
            }
            let (old, stays) = (cast(vectors[last]), vcgtq_u8(cast(places), vdupq_n_u8(rank % 16)));
            vectors[last] = cast(vbslq_u8(stays, old, vextq_u8::<15>(before, old)));
            *front = [vextq_u8::<15>(vdupq_n_u8(byte), low), vextq_u8::<15>(low, high)];
        }
        byte
    }

    #[inline(always)]
    fn repeats(self, window: &[u8; 65]) -> u64 {
        let (these, next) = (window.as_chunks::<16>().0, window[1..].as_chunks::<16>().0);
        let bits = cast([0x8040_2010_0804_0201u64; 2]);
        // SAFETY: the token proves NEON.
        unsafe {
            // Each flag keeps its own bit of a byte, and three rounds of sums join eight of them.
            let [a, b, c, d] =
                [0, 1, 2, 3].map(|at| vandq_u8(vceqq_u8(cast(these[at]), cast(next[at])), bits));
            let sums = vpaddq_u8(vpaddq_u8(a, b), vpaddq_u8(c, d));
            vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpaddq_u8(sums, sums)))
        }
    }
}

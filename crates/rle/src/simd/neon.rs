//! The NEON kernel.

use crate::scan::{self, LANES};
use bitio::cpu::Neon;
use core::arch::aarch64::*;

/// [`scan::find_edges_with`], comparing in vectors.
pub(crate) fn find_edges<const MIN: usize>(_: Neon, block: &[u8], edges: &mut [u16]) -> usize {
    // SAFETY: the token proves that the CPU has NEON.
    let equal_lanes = |window: &[u8; LANES + 1]| unsafe { equal_lanes(window) };
    scan::find_edges_with::<MIN>(block, edges, equal_lanes, list_bits)
}

/// NEON has no instruction that takes a bit from each byte. So each byte keeps the bit of its
/// place among eight, and three rounds of adding neighbours gather every eight into one.
#[inline]
#[target_feature(enable = "neon")]
fn equal_lanes(window: &[u8; LANES + 1]) -> u64 {
    let place_bits = vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201));
    // SAFETY: the pointer is to a slice of the 16 bytes that are read, and needs no alignment.
    let load = |at: usize| unsafe { vld1q_u8(window[at..at + 16].as_ptr()) };
    let quarter = |at| vandq_u8(vceqq_u8(load(at), load(at + 1)), place_bits);
    let fours = vpaddq_u8(vpaddq_u8(quarter(0), quarter(16)), vpaddq_u8(quarter(32), quarter(48)));
    vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpaddq_u8(fours, fours)))
}

/// Counting bits is a round trip through a vector register here, which most masks can skip.
#[inline(always)]
fn list_bits(bits: u64, base: u16, slots: &mut [u16; LANES]) -> usize {
    if bits == 0 { 0 } else { scan::list_bits(bits, base, slots) }
}

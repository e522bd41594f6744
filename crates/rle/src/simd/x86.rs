//! The x86-64 kernels. No load or store here needs alignment.

use crate::fax::changes::Changes;
use crate::scan::{self, LANES};
use bitio::cpu::{Avx2, Avx512};
use core::arch::x86_64::*;

/// [`scan::find_edges_with`], comparing in vectors.
pub(crate) fn find_edges_avx2<const MIN: usize>(_: Avx2, block: &[u8], edges: &mut [u16]) -> usize {
    // SAFETY: the token proves that the CPU has each feature that is enabled.
    unsafe { edges_avx2::<MIN>(block, edges) }
}

/// [`scan::find_edges_with`], comparing and listing in vectors.
pub(crate) fn find_edges_avx512<const MIN: usize>(
    _: Avx512,
    block: &[u8],
    edges: &mut [u16],
) -> usize {
    // SAFETY: the token proves that the CPU has each feature that is enabled.
    unsafe { edges_avx512::<MIN>(block, edges) }
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn edges_avx2<const MIN: usize>(block: &[u8], edges: &mut [u16]) -> usize {
    let equal_lanes = |window: &[u8; LANES + 1]| {
        // SAFETY: the pointer is to a slice of exactly the 32 bytes that are read.
        let load = |at: usize| unsafe { _mm256_loadu_si256(window[at..at + 32].as_ptr().cast()) };
        let half = |at| _mm256_movemask_epi8(_mm256_cmpeq_epi8(load(at), load(at + 1))) as u32;
        u64::from(half(0)) | u64::from(half(32)) << 32
    };
    scan::find_edges_with::<MIN>(block, edges, equal_lanes, scan::list_bits)
}

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,bmi1,bmi2,popcnt")]
fn edges_avx512<const MIN: usize>(block: &[u8], edges: &mut [u16]) -> usize {
    // SAFETY: the pointer is to a slice of exactly the 64 bytes that are read.
    let load = |bytes: &[u8]| unsafe { _mm512_loadu_si512(bytes[..LANES].as_ptr().cast()) };
    let places = load(&core::array::from_fn::<u8, LANES, _>(|lane| lane as u8));
    let equal_lanes =
        |window: &[u8; LANES + 1]| _mm512_cmpeq_epi8_mask(load(window), load(&window[1..]));
    let list_bits = |bits: u64, base: u16, slots: &mut [u16; LANES]| {
        let store = |slots: &mut [u16], half| {
            let sums = _mm512_add_epi16(_mm512_cvtepu8_epi16(half), _mm512_set1_epi16(base as i16));
            // SAFETY: the pointer is to a mutable slice of the 32 words that are written.
            unsafe { _mm512_storeu_si512(slots[..32].as_mut_ptr().cast(), sums) }
        };
        // The merging form, because on Zen the zeroing form waits for its destination.
        let chosen = _mm512_mask_compress_epi8(places, bits, places);
        store(slots, _mm512_castsi512_si256(chosen));
        if bits.count_ones() > 32 {
            store(&mut slots[32..], _mm512_extracti64x4_epi64::<1>(chosen));
        }
        bits.count_ones() as usize
    };
    scan::find_edges_with::<MIN>(block, edges, equal_lanes, list_bits)
}

/// [`Changes::scan_with`], listing in vectors.
#[inline]
pub(crate) fn scan_row(_: Avx512, changes: &mut Changes, row: &[u8]) {
    // SAFETY: the token proves that the CPU has each feature that is enabled.
    unsafe { scan_row_avx512(changes, row) }
}

#[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi2,gfni,bmi1,bmi2,popcnt")]
fn scan_row_avx512(changes: &mut Changes, row: &[u8]) {
    let places: [u8; LANES] = core::array::from_fn(|lane| lane as u8);
    // SAFETY: the pointer is to an array of the 64 bytes that are read.
    let places = unsafe { _mm512_loadu_si512(places.as_ptr().cast()) };
    changes.scan_with(row, |bits, start, slots| {
        let count = bits.count_ones() as usize;
        let mut chosen = _mm512_mask_compress_epi8(places, bits.reverse_bits(), places);
        for (index, group) in slots.as_chunks_mut::<16>().0.iter_mut().enumerate() {
            let widened = _mm512_cvtepu8_epi32(_mm512_castsi512_si128(chosen));
            let sums = _mm512_add_epi32(widened, _mm512_set1_epi32(start));
            // SAFETY: the pointer is to a mutable array of the 16 numbers that are written.
            unsafe { _mm512_storeu_si512(group.as_mut_ptr().cast(), sums) };
            if count <= 16 * (index + 1) {
                break;
            }
            chosen = _mm512_alignr_epi32::<4>(chosen, chosen);
        }
        count
    });
}

//! Bases: a shuffle checks them and multiply-adds pack them; a shuffle spells them again.

use crate::dna::bases::Letters;
use bitio::cpu::{Avx2, Avx512};
use core::arch::x86_64::*;

/// Weights that join two codes, and then two pairs, with the first in the low bits.
const PAIR: i16 = 0x0401;
const QUAD: i32 = 0x0010_0001;

#[inline]
pub(crate) fn pack_avx2(_: Avx2, letters: Letters, text: &[u8], packed: &mut [u8]) -> usize {
    // SAFETY: the token proves that the CPU has each feature that is enabled.
    unsafe { pack_32(letters, text, packed) }
}

#[inline]
pub(crate) fn pack_avx512(_: Avx512, letters: Letters, text: &[u8], packed: &mut [u8]) -> usize {
    // SAFETY: the token proves that the CPU has each feature that is enabled.
    unsafe { pack_64(letters, text, packed) }
}

#[inline]
pub(crate) fn unpack_avx2(
    _: Avx2,
    letters: Letters,
    packed: &[u8],
    text: &mut [u8],
    length: usize,
) -> usize {
    // SAFETY: the token proves that the CPU has each feature that is enabled.
    unsafe { unpack_32(letters, packed, text, length) }
}

#[inline]
pub(crate) fn unpack_avx512(
    _: Avx512,
    letters: Letters,
    packed: &[u8],
    text: &mut [u8],
    length: usize,
) -> usize {
    // SAFETY: the token proves that the CPU has each feature that is enabled.
    unsafe { unpack_64(letters, packed, text, length) }
}

#[target_feature(enable = "avx2")]
fn pack_32(letters: Letters, text: &[u8], packed: &mut [u8]) -> usize {
    let letters = _mm256_set1_epi32(i32::from_le_bytes(letters));
    let mut done = 0;
    for (chunk, room) in text.as_chunks::<32>().0.iter().zip(packed.as_chunks_mut::<8>().0) {
        // SAFETY: `chunk` is an array of the 32 bytes that are read.
        let chunk = unsafe { _mm256_loadu_si256(chunk.as_ptr().cast()) };
        let codes = _mm256_and_si256(_mm256_srli_epi16::<1>(chunk), _mm256_set1_epi8(3));
        let pairs = _mm256_maddubs_epi16(codes, _mm256_set1_epi16(PAIR));
        let quads = _mm256_madd_epi16(pairs, _mm256_set1_epi32(QUAD));
        let halves = _mm256_shuffle_epi8(quads, _mm256_set1_epi32(0x0c08_0400));
        let bytes = _mm256_permutevar8x32_epi32(halves, _mm256_set1_epi64x(4 << 32));
        *room = _mm256_extract_epi64::<0>(bytes).to_le_bytes();
        let valid =
            _mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_shuffle_epi8(letters, codes), chunk));
        if valid != -1 {
            return done + valid.trailing_ones() as usize / 4 * 4;
        }
        done += 32;
    }
    done
}

#[target_feature(enable = "avx512f,avx512bw")]
fn pack_64(letters: Letters, text: &[u8], packed: &mut [u8]) -> usize {
    let letters = _mm512_set1_epi32(i32::from_le_bytes(letters));
    let mut done = 0;
    for (chunk, room) in text.as_chunks::<64>().0.iter().zip(packed.as_chunks_mut::<16>().0) {
        // SAFETY: `chunk` is an array of the 64 bytes that are read.
        let chunk = unsafe { _mm512_loadu_si512(chunk.as_ptr().cast()) };
        let codes = _mm512_and_si512(_mm512_srli_epi16::<1>(chunk), _mm512_set1_epi8(3));
        let pairs = _mm512_maddubs_epi16(codes, _mm512_set1_epi16(PAIR));
        let bytes = _mm512_cvtepi32_epi8(_mm512_madd_epi16(pairs, _mm512_set1_epi32(QUAD)));
        // SAFETY: `room` is a mutable array of the 16 bytes that are written.
        unsafe { _mm_storeu_si128(room.as_mut_ptr().cast(), bytes) };
        let invalid = _mm512_cmpneq_epi8_mask(_mm512_shuffle_epi8(letters, codes), chunk);
        if invalid != 0 {
            return done + invalid.trailing_zeros() as usize / 4 * 4;
        }
        done += 64;
    }
    done
}

#[target_feature(enable = "avx2")]
fn unpack_32(letters: Letters, packed: &[u8], text: &mut [u8], length: usize) -> usize {
    // A masked code ends up in a nibble as itself or as four times itself.
    let [a, c, t, g] = letters.map(i64::from);
    let (low, high) = (a | c << 8 | t << 16 | g << 24 | c << 32, t | g << 32);
    let table = _mm256_setr_epi64x(low, high, low, high);
    let spread = _mm256_mullo_epi32(_mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7), _mm256_set1_epi8(1));
    let chunks = text.as_chunks_mut::<32>().0.iter_mut().take(length.div_ceil(32));
    let mut done = 0;
    for (chunk, &bytes) in chunks.zip(packed.as_chunks().0) {
        let copies = _mm256_shuffle_epi8(_mm256_set1_epi64x(i64::from_le_bytes(bytes)), spread);
        let masked = _mm256_and_si256(copies, _mm256_set1_epi32(0xc030_0c03_u32.cast_signed()));
        let folded = _mm256_or_si256(masked, _mm256_srli_epi16::<4>(masked));
        let spelt = _mm256_shuffle_epi8(table, _mm256_and_si256(folded, _mm256_set1_epi8(15)));
        // SAFETY: `chunk` is a mutable array of the 32 bytes that are written.
        unsafe { _mm256_storeu_si256(chunk.as_mut_ptr().cast(), spelt) };
        done += 32;
    }
    done
}

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
fn unpack_64(letters: Letters, packed: &[u8], text: &mut [u8], length: usize) -> usize {
    // The letters repeat through the table, so the bits above a code need no mask.
    let table = _mm512_set1_epi32(i32::from_le_bytes(letters));
    let shifts = _mm512_set1_epi64(0x0e0c_0a08_0604_0200);
    let chunks = text.as_chunks_mut::<64>().0.iter_mut().take(length.div_ceil(64));
    let mut done = 0;
    for (chunk, bytes) in chunks.zip(packed.as_chunks::<16>().0) {
        // SAFETY: `bytes` is an array of the 16 bytes that are read.
        let words = _mm512_cvtepu16_epi64(unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) });
        let spelt = _mm512_permutexvar_epi8(_mm512_multishift_epi64_epi8(shifts, words), table);
        // SAFETY: `chunk` is a mutable array of the 64 bytes that are written.
        unsafe { _mm512_storeu_si512(chunk.as_mut_ptr().cast(), spelt) };
        done += 64;
    }
    done
}

//! The passes in AVX-512.
//!
//! A step is one vector. Compress and expand are used in their merging forms, because on Zen the
//! zeroing ones wait for their register's old value.

use crate::lengths::BLOCK_BYTES;
use crate::simd::avx512::{ByteTable, load, load_part, select_bits, store};
use crate::simd::prefetch;
use crate::vector::passes::{self, Marks, Step};
use crate::vector::shape::MAX_GROUP;
use bitio::cpu::Avx512;
use core::arch::x86_64::*;

// Both were tuned on the Calgary corpus.
/// Counting reads packed bytes in bursts, which the processor's own prefetcher lags behind.
const NEAR_BYTES: usize = 2 << 10;
/// The slower passes have time to fetch what is likely to be the next block, and its output.
pub(super) const FAR_BYTES: usize = 32 << 10;

kernel! {
    Avx512, "avx512bw,avx512vbmi,avx512vbmi2,avx512vpopcntdq,bmi2,popcnt";

    fn map(bytes: &[Step], table: &[u8; 256], mapped: &mut [Step]) {
        let table = ByteTable::new(table);
        passes::map(bytes, mapped, |from, to| store(to, table.look_up(load(from))));
    }

    fn split(ranks: &mut [u8], pivot: u8, zeros: &mut [u8], bitmap: &mut [Marks]) -> usize {
        passes::split(ranks, zeros, bitmap, |ranks, zeros, ones| {
            let ranks = load(&ranks);
            let marks = _mm512_cmpge_epu8_mask(ranks, _mm512_set1_epi8(pivot as i8));
            store(zeros, _mm512_mask_compress_epi8(ranks, !marks, ranks));
            store(ones, _mm512_mask_compress_epi8(ranks, marks, ranks));
            marks
        })
    }

    fn split_leaf(ranks: &mut [u8], pivot: u8, zeros: &mut [u8], bitmap: &mut [Marks]) -> usize {
        passes::split(ranks, zeros, bitmap, |ranks, _, ones| {
            let ranks = load(&ranks);
            let marks = _mm512_cmpge_epu8_mask(ranks, _mm512_set1_epi8(pivot as i8));
            store(ones, _mm512_mask_compress_epi8(ranks, marks, ranks));
            marks
        })
    }

    fn pack(ranks: &[Step], first_rank: u8, bits: usize, fields: &mut [u8]) {
        let first_rank = _mm512_set1_epi8(first_rank as i8);
        let pairs = _mm512_set1_epi16(1 | 256 << bits);
        let quads = _mm512_set1_epi32(1 | 65536 << (2 * bits));
        let gap = _mm512_set1_epi64(32 - 4 * bits as i64);
        let low_half = _mm512_set1_epi64((1 << (4 * bits)) - 1);
        let order = load(&CLOSE_UP[bits]);
        passes::pack(ranks, bits, fields, |ranks, fields| {
            // Neighbours join into 16 bits, then 32, then 64, whose low `bits` bytes are kept.
            let indices = _mm512_sub_epi8(load(ranks), first_rank);
            let quads = _mm512_madd_epi16(_mm512_maddubs_epi16(pairs, indices), quads);
            let closer = _mm512_srlv_epi64(quads, gap);
            store(fields, _mm512_permutexvar_epi8(order, select_bits(low_half, quads, closer)));
        });
    }

    fn count_ones(bitmap: &[u8]) -> usize {
        let (whole, rest) = bitmap.as_chunks();
        let mut sums = _mm512_popcnt_epi64(load_part(rest));
        for marks in whole {
            prefetch(marks.as_ptr(), NEAR_BYTES);
            sums = _mm512_add_epi64(sums, _mm512_popcnt_epi64(load(marks)));
        }
        _mm512_reduce_add_epi64(sums) as usize
    }

    fn merge(bitmap: &[Marks], zeros: &[u8], ones: &[u8], bytes: &mut [Step]) -> usize {
        passes::merge(bitmap, zeros, ones, bytes, |marks, zeros, ones, bytes| {
            let zeros = load(zeros);
            let others = _mm512_mask_expand_epi8(zeros, !u64::from_le_bytes(*marks), zeros);
            merge_ones(marks, others, ones, bytes);
        })
    }

    fn merge_leaf(bitmap: &[Marks], value: u8, ones: &[u8], bytes: &mut [Step]) -> usize {
        passes::merge_leaf(bitmap, ones, bytes, |marks, ones, bytes| {
            merge_ones(marks, _mm512_set1_epi8(value as i8), ones, bytes);
        })
    }

    fn unpack(fields: &[u8], bits: usize, values: &[u8; MAX_GROUP], bytes: &mut [Step]) {
        // Repeating the values lets a field keep its neighbour's bits above its own.
        let repeat = _mm512_and_si512(load(&SPREAD[8]), _mm512_set1_epi8((1 << bits) - 1));
        let values = _mm512_permutexvar_epi8(repeat, load(values));
        let order = load(&SPREAD[bits]);
        let starts = _mm512_set1_epi64(0x0706_0504_0302_0100 * bits as i64);
        passes::unpack(fields, bits, bytes, |fields, bytes| {
            prefetch(fields.as_ptr(), FAR_BYTES);
            let spread = _mm512_permutexvar_epi8(order, load(fields));
            let indices = _mm512_multishift_epi64_epi8(starts, spread);
            store(bytes, _mm512_permutexvar_epi8(indices, values));
        });
    }
}

/// Sets `bytes` to `ones` where they have marks, and to `others` elsewhere.
#[inline]
#[target_feature(enable = "avx512bw,avx512vbmi2")]
fn merge_ones(marks: &Marks, others: __m512i, ones: &Step, bytes: &mut Step) {
    prefetch(marks.as_ptr(), FAR_BYTES);
    prefetch(bytes.as_ptr(), BLOCK_BYTES);
    store(bytes, _mm512_mask_expand_epi8(others, u64::from_le_bytes(*marks), load(ones)));
}

/// For each field width: the byte order that starts each 64 bits with its eight fields.
static SPREAD: [[u8; 64]; 9] = byte_orders().0;
/// The reverse.
static CLOSE_UP: [[u8; 64]; 9] = byte_orders().1;

const fn byte_orders() -> ([[u8; 64]; 9], [[u8; 64]; 9]) {
    let (mut spread, mut close_up) = ([[0; 64]; 9], [[0; 64]; 9]);
    let mut entry = 64;
    while entry < 9 * 64 {
        let (bits, byte) = (entry / 64, entry % 64);
        spread[bits][byte] = (byte / 8 * bits + byte % 8) as u8;
        close_up[bits][byte] = ((byte / bits * 8 + byte % bits) % 64) as u8;
        entry += 1;
    }
    (spread, close_up)
}

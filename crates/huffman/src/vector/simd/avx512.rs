//! The passes in AVX-512.
//!
//! Each works 64 bytes at a time, then does the rest under a mask. Compress and expand are used in
//! their merging forms, because on Zen the zeroing ones wait for their register's old value.

use crate::lengths::BLOCK_BYTES;
use crate::simd::avx512::{ByteTable, load, load_part, prefetch, select_bits, store, store_part};
use crate::vector::kernel::{Bitmap, Kernel, Zeros};
use crate::vector::shape::MAX_GROUP;
use bitio::cpu::Avx512;
use core::arch::x86_64::*;

/// Counting reads packed bytes in bursts, which the processor's own prefetcher lags behind.
const NEAR_BYTES: usize = 2 << 10;
/// The slower passes have time to fetch what is likely to be the next block, and its output.
const FAR_BYTES: usize = 32 << 10;

/// Implements each method by a function compiled for AVX-512.
macro_rules! kernel {
    ($(fn $name:ident($($argument:ident: $kind:ty),+) $(-> $result:ty)? $body:block)+) => {
        impl Kernel for Avx512 {$(
            fn $name(self, $($argument: $kind),+) $(-> $result)? {
                // SAFETY: `self` proves the level that has these features.
                unsafe { $name($($argument),+) }
            }
        )+}
        $(
            #[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2,avx512vpopcntdq")]
            #[target_feature(enable = "bmi2,popcnt")]
            fn $name($($argument: $kind),+) $(-> $result)? $body
        )+
    };
}

kernel! {
    fn map(bytes: &[u8], table: &[u8; 256], mapped: &mut [u8]) {
        let table = ByteTable::new(table);
        let ((whole, rest), (to, to_rest)) = (bytes.as_chunks(), mapped.as_chunks_mut());
        for (from, to) in whole.iter().zip(to) {
            store(to, table.look_up(load(from)));
        }
        store_part(to_rest, table.look_up(load_part(rest)));
    }

    fn split(ranks: &mut [u8], pivot: u8, zeros: Option<&mut [u8]>, bitmap: &mut [u8]) -> usize {
        match zeros {
            Some(zeros) => split_sides::<true>(ranks, pivot, zeros, bitmap),
            None => split_sides::<false>(ranks, pivot, &mut [], bitmap),
        }
    }

    fn pack(ranks: &[u8], first_rank: u8, index_bits: u8, fields: &mut [u8]) {
        let bits = usize::from(index_bits);
        let first_rank = _mm512_set1_epi8(first_rank as i8);
        let pairs = _mm512_set1_epi16(1 | 256 << bits);
        let quads = _mm512_set1_epi32(1 | 65536 << (2 * bits));
        let gap = _mm512_set1_epi64(32 - 4 * bits as i64);
        let low_half = _mm512_set1_epi64((1 << (4 * bits)) - 1);
        let order = load(&CLOSE_UP[bits]);
        // Neighbours join into 16 bits, then 32, then 64, whose low `bits` bytes are kept.
        let join = |indices| {
            let quads = _mm512_madd_epi16(_mm512_maddubs_epi16(pairs, indices), quads);
            let closer = _mm512_srlv_epi64(quads, gap);
            _mm512_permutexvar_epi8(order, select_bits(low_half, quads, closer))
        };
        let (whole, rest) = ranks.as_chunks();
        let mut fields = fields;
        for ranks in whole {
            store_part(fields, join(_mm512_sub_epi8(load(ranks), first_rank)));
            fields = &mut fields[8 * bits..];
        }
        store_part(fields, join(_mm512_subs_epu8(load_part(rest), first_rank)));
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

    fn merge(bitmap: Bitmap<'_>, zeros: Zeros<'_>, bytes: &mut [u8]) {
        match zeros {
            Zeros::Leaf(value) => merge_sides::<false>(bitmap, value, &[], bytes),
            Zeros::Bytes(zeros) => merge_sides::<true>(bitmap, 1, zeros, bytes),
        }
    }

    fn unpack(fields: &[u8], index_bits: u8, values: &[u8; MAX_GROUP], bytes: &mut [u8]) {
        let bits = usize::from(index_bits);
        // Repeating the values lets a field keep its neighbour's bits above its own.
        let repeat = _mm512_and_si512(load(&SPREAD[8]), _mm512_set1_epi8((1 << bits) - 1));
        let values = _mm512_permutexvar_epi8(repeat, load(values));
        let order = load(&SPREAD[bits]);
        let starts = _mm512_set1_epi64(0x0706_0504_0302_0100 * bits as i64);
        let select = |fields| {
            let spread = _mm512_permutexvar_epi8(order, load_part(fields));
            _mm512_permutexvar_epi8(_mm512_multishift_epi64_epi8(starts, spread), values)
        };
        let (whole, rest) = bytes.as_chunks_mut();
        let mut fields = fields;
        for bytes in whole {
            prefetch(fields.as_ptr(), FAR_BYTES);
            store(bytes, select(fields));
            fields = &fields[8 * bits..];
        }
        store_part(rest, select(fields));
    }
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

#[inline]
#[target_feature(enable = "avx512bw,avx512vbmi2,bmi2,popcnt")]
fn split_sides<const KEEP_ZEROS: bool>(
    ranks: &mut [u8],
    pivot: u8,
    zeros: &mut [u8],
    bitmap: &mut [u8],
) -> usize {
    assert!(!KEEP_ZEROS || zeros.len() >= ranks.len());
    let pivot = _mm512_set1_epi8(pivot as i8);
    let (words, last_word) = bitmap.split_at_mut(ranks.len() / 64 * 8);
    let (mut start, mut ones) = (0, 0);
    for word in words.as_chunks_mut().0 {
        // SAFETY: there is a word for each whole 64 ranks, so `start + 64 <= ranks.len()`, which
        // bounds the load. `ones <= start`, so the 64 bytes stored from `ones` are in `ranks` too,
        // and cover only ranks already loaded. Those from `start - ones` are in `zeros`, which is
        // no shorter than `ranks`.
        unsafe {
            let these = _mm512_loadu_si512(ranks.as_ptr().add(start).cast());
            let marks = _mm512_cmpge_epu8_mask(these, pivot);
            if KEEP_ZEROS {
                let side = _mm512_mask_compress_epi8(these, !marks, these);
                _mm512_storeu_si512(zeros.as_mut_ptr().add(start - ones).cast(), side);
            }
            let side = _mm512_mask_compress_epi8(these, marks, these);
            _mm512_storeu_si512(ranks.as_mut_ptr().add(ones).cast(), side);
            *word = marks.to_le_bytes();
            (start, ones) = (start + 64, ones + marks.count_ones() as usize);
        }
    }
    // A pivot is above 0, so the padding is not marked.
    let these = load_part(&ranks[start..]);
    let marks = _mm512_cmpge_epu8_mask(these, pivot);
    store_part(last_word, _mm512_set1_epi64(marks as i64));
    if KEEP_ZEROS {
        store_part(&mut zeros[start - ones..], _mm512_mask_compress_epi8(these, !marks, these));
    }
    store_part(&mut ranks[ones..], _mm512_mask_compress_epi8(these, marks, these));
    ones + marks.count_ones() as usize
}

/// The zero side is `zeros` if `HAS_ZEROS`, and otherwise `filler` each time.
#[inline]
#[target_feature(enable = "avx512bw,avx512vbmi2,bmi2,popcnt")]
fn merge_sides<const HAS_ZEROS: bool>(
    bitmap: Bitmap<'_>,
    filler: u8,
    zeros: &[u8],
    bytes: &mut [u8],
) {
    let (words, last_word) = bitmap.bytes().split_at(bytes.len() / 64 * 8);
    let last_marks = _mm_cvtsi128_si64(_mm512_castsi512_si128(load_part(last_word))) as u64;
    let last_places = (1 << (bytes.len() % 64)) - 1;
    assert!(last_word.len() <= 8 && last_marks & !last_places == 0);
    let zero_count = bytes.len() - bitmap.ones();
    assert!(!HAS_ZEROS || zero_count <= zeros.len());

    let (filler, mut to) = (_mm512_set1_epi8(filler as i8), bytes.as_mut_ptr());
    // SAFETY: the bitmap has a place for each of `bytes` and no mark beyond them, so it has
    // `zero_count` unmarked places. An expanding load reads one byte for each place that it fills.
    // - `zero` reads `zero_count` bytes in all, which `zeros` has.
    // - `one` reads a byte for each mark: from `zero_count` to the end of `bytes`.
    // - `to` takes 64 bytes for each of the `bytes.len() / 64` words, and then the rest of `bytes`
    //   under a mask.
    unsafe {
        let (mut zero, mut one) = (zeros.as_ptr(), to.add(zero_count).cast_const());
        let mut merged = |marks: u64, places: u64| {
            let (mut merged, ones) = (filler, marks.count_ones() as usize);
            if HAS_ZEROS {
                merged = _mm512_mask_expandloadu_epi8(merged, !marks & places, zero.cast());
                zero = zero.add(places.count_ones() as usize - ones);
            }
            merged = _mm512_mask_expandloadu_epi8(merged, marks, one.cast());
            one = one.add(ones);
            merged
        };
        for word in words.as_chunks().0 {
            prefetch(word.as_ptr(), FAR_BYTES);
            prefetch(to, BLOCK_BYTES);
            _mm512_storeu_si512(to.cast(), merged(u64::from_le_bytes(*word), u64::MAX));
            to = to.add(64);
        }
        _mm512_mask_storeu_epi8(to.cast(), last_places, merged(last_marks, last_places));
    }
}

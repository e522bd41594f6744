//! The passes in AVX2. A step is four runs of 16 bytes, each moved by [one
//! shuffle](super::shuffles).

use super::avx512::FAR_BYTES;
use super::shuffles::{self, PLACES, REVERSE, merge_terms, split_terms};
use crate::lengths::BLOCK_BYTES;
use crate::simd::avx2::{ByteTable, load, load_16, load_halves, load_row, store, store_16};
use crate::simd::prefetch;
use crate::vector::passes::{self, Marks, Step};
use crate::vector::shape::MAX_GROUP;
use bitio::cpu::Avx2;
use core::arch::x86_64::*;

kernel! {
    Avx2, "avx2,bmi1,bmi2,popcnt";

    fn map(bytes: &[Step], table: &[u8; 256], mapped: &mut [Step]) {
        let (lower, upper) = (ByteTable::<8>::new(table), ByteTable::<8>::new(&table[128..]));
        let halves = bytes.as_flattened().as_chunks().0;
        let halves = halves.iter().zip(mapped.as_flattened_mut().as_chunks_mut().0);
        // A table gives 0 for every byte from 128 up, which is all that text needs.
        if table[128..].iter().fold(0, |all, entry| all | entry) == 0 {
            return halves.for_each(|(from, to)| {
                store(to, lower.look_up(load(from)));
            });
        }
        for (from, to) in halves {
            let low = _mm256_and_si256(load(from), _mm256_set1_epi8(127));
            store(to, _mm256_blendv_epi8(lower.look_up(low), upper.look_up(low), load(from)));
        }
    }

    fn split(ranks: &mut [u8], pivot: u8, zeros: &mut [u8], bitmap: &mut [Marks]) -> usize {
        split_sides::<true>(ranks, pivot, zeros, bitmap)
    }

    fn split_leaf(ranks: &mut [u8], pivot: u8, zeros: &mut [u8], bitmap: &mut [Marks]) -> usize {
        split_sides::<false>(ranks, pivot, zeros, bitmap)
    }

    fn pack(ranks: &[Step], first_rank: u8, bits: usize, fields: &mut [u8]) {
        assert!(bits <= 6);
        let first_rank = _mm256_set1_epi8(first_rank as i8);
        let pairs = _mm256_set1_epi16(1 | 256 << bits);
        let quads = _mm256_set1_epi32(1 | 65536 << (2 * bits));
        let gap = _mm256_set1_epi64x(32 - 4 * bits as i64);
        let order = load_row(&shuffles::close_up(bits));
        passes::pack(ranks, bits, fields, |ranks, fields| {
            for (half, ranks) in ranks.as_chunks().0.iter().enumerate() {
                // Neighbours join into 16 bits, then 32, then 64, whose low `bits` bytes are kept.
                let indices = _mm256_sub_epi8(load(ranks), first_rank);
                let quads = _mm256_madd_epi16(_mm256_maddubs_epi16(pairs, indices), quads);
                let low = _mm256_and_si256(quads, _mm256_set1_epi64x(0xffff_ffff));
                let high = _mm256_srlv_epi64(_mm256_xor_si256(quads, low), gap);
                let runs = _mm256_shuffle_epi8(_mm256_or_si256(low, high), order);
                store_16(&mut fields[4 * half * bits..], _mm256_castsi256_si128(runs));
                store_16(&mut fields[(4 * half + 2) * bits..], _mm256_extracti128_si256::<1>(runs));
            }
        });
    }

    fn count_ones(bitmap: &[u8]) -> usize {
        passes::count_ones(bitmap)
    }

    fn merge(bitmap: &[Marks], zeros: &[u8], ones: &[u8], bytes: &mut [Step]) -> usize {
        passes::merge(bitmap, zeros, ones, bytes, |marks, zeros, ones, bytes| {
            merge_ones(marks, ones, bytes, |ones, control, [low, high]| {
                let control = _mm256_sub_epi8(load_row(&PLACES), control);
                let zeros = load_halves(&zeros[low..], &zeros[high..]);
                _mm256_or_si256(ones, _mm256_shuffle_epi8(zeros, control))
            });
        })
    }

    fn merge_leaf(bitmap: &[Marks], value: u8, ones: &[u8], bytes: &mut [Step]) -> usize {
        passes::merge_leaf(bitmap, ones, bytes, |marks, ones, bytes| {
            merge_ones(marks, ones, bytes, |ones, control, _| {
                _mm256_blendv_epi8(ones, _mm256_set1_epi8(value as i8), control)
            });
        })
    }

    fn unpack(fields: &[u8], bits: usize, values: &[u8; MAX_GROUP], bytes: &mut [Step]) {
        match bits {
            1 => unpack_as::<1, 1>(fields, values, bytes),
            2 => unpack_as::<2, 1>(fields, values, bytes),
            3 => unpack_as::<3, 1>(fields, values, bytes),
            4 => unpack_as::<4, 1>(fields, values, bytes),
            5 => unpack_as::<5, 2>(fields, values, bytes),
            _ => unpack_as::<6, 4>(fields, values, bytes),
        }
    }
}

#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn split_sides<const KEEP_ZEROS: bool>(
    ranks: &mut [u8],
    pivot: u8,
    zeros: &mut [u8],
    bitmap: &mut [Marks],
) -> usize {
    passes::split(ranks, zeros, bitmap, |ranks, zeros, ones| {
        let marks_of = |half: usize| {
            let ranks = load(&ranks.as_chunks().0[half]);
            let larger = _mm256_max_epu8(ranks, _mm256_set1_epi8(pivot as i8));
            _mm256_movemask_epi8(_mm256_cmpeq_epi8(larger, ranks)) as u32
        };
        let (halves, mut one) = ([marks_of(0), marks_of(1)], 0);
        for run in 0..4 {
            let marks = (halves[run / 2] >> (16 * (run % 2))) as u16;
            let [low, high] = split_terms(marks.to_le_bytes(), (marks as u8).count_ones() as usize);
            let sides = _mm_shuffle_epi8(
                load_16(&ranks[16 * run..]),
                _mm_or_si128(load_16(low), load_16(high)),
            );
            store_16(&mut ones[one..], sides);
            if KEEP_ZEROS {
                store_16(&mut zeros[16 * run - one..], _mm_shuffle_epi8(sides, load_16(&REVERSE)));
            }
            one += marks.count_ones() as usize;
        }
        u64::from(halves[0]) | u64::from(halves[1]) << 32
    })
}

/// Sets `bytes` to `ones` where they have marks. For each half, `add_zeros` gets those, their
/// control, and how many places have no mark before each of its runs.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn merge_ones(
    marks: &Marks,
    ones: &Step,
    bytes: &mut Step,
    add_zeros: impl Fn(__m256i, __m256i, [usize; 2]) -> __m256i,
) {
    prefetch(marks.as_ptr(), FAR_BYTES);
    prefetch(bytes.as_ptr(), BLOCK_BYTES);
    let (runs, mut low) = (marks.as_chunks().0, 0);
    let count = |run: usize| u16::from_le_bytes(runs[run]).count_ones() as usize;
    for (half, bytes) in bytes.as_chunks_mut().0.iter_mut().enumerate() {
        let (first, second) = (merge_terms(&runs[2 * half]), merge_terms(&runs[2 * half + 1]));
        let control =
            _mm256_add_epi8(load_halves(first[0], second[0]), load_halves(first[1], second[1]));
        let high = low + count(2 * half);
        let ones = _mm256_shuffle_epi8(load_halves(&ones[low..], &ones[high..]), control);
        store(bytes, add_zeros(ones, control, [32 * half - low, 32 * half + 16 - high]));
        low = high + count(2 * half + 1);
    }
}

/// The values fill a table of `ROWS`.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn unpack_as<const BITS: usize, const ROWS: usize>(
    fields: &[u8],
    values: &[u8; MAX_GROUP],
    bytes: &mut [Step],
) {
    let (values, (order, low_bits)) = (ByteTable::<ROWS>::new(values), shuffles::pairs(BITS));
    // Multiplications stand in for the shifts that 16-bit lanes lack.
    let to_top = low_bits.map(|low_bits| (1u16 << (16 - 2 * BITS as u16 - low_bits)).to_le_bytes());
    let (order, to_top) = (load_row(&order), load_row(to_top.as_flattened()));
    let field = |pairs, shift_bits: usize, place_bits: usize| {
        let moved = _mm256_srl_epi16(pairs, _mm_cvtsi32_si128(shift_bits as i32));
        _mm256_and_si256(moved, _mm256_set1_epi16(((1 << BITS) - 1) << place_bits))
    };
    passes::unpack(fields, BITS, bytes, |fields, bytes| {
        prefetch(fields.as_ptr(), FAR_BYTES);
        for (half, bytes) in bytes.as_chunks_mut().0.iter_mut().enumerate() {
            let runs = load_halves(&fields[4 * half * BITS..], &fields[(4 * half + 2) * BITS..]);
            let pairs = _mm256_mullo_epi16(_mm256_shuffle_epi8(runs, order), to_top);
            let indices =
                _mm256_or_si256(field(pairs, 16 - 2 * BITS, 0), field(pairs, 8 - BITS, 8));
            store(bytes, values.look_up(indices));
        }
    });
}

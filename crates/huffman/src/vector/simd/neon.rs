//! The passes in NEON. A step is four runs of 16 bytes, each moved by [one
//! shuffle](super::shuffles).

use super::shuffles::{self, PLACES, REVERSE, merge_terms, split_terms};
use crate::simd::neon::{load, load_64, look_up, store};
use crate::vector::passes::{self, Marks, Step};
use crate::vector::shape::MAX_GROUP;
use bitio::cpu::Neon;
use core::arch::aarch64::*;

kernel! {
    Neon, "neon";

    fn map(bytes: &[Step], table: &[u8; 256], mapped: &mut [Step]) {
        passes::map(bytes, mapped, |from, to| {
            for start in [0, 16, 32, 48] {
                store(&mut to[start..], look_up::<4>(table, load(&from[start..])));
            }
        });
    }

    fn split(ranks: &mut [u8], pivot: u8, zeros: &mut [u8], bitmap: &mut [Marks]) -> usize {
        split_sides::<true>(ranks, pivot, zeros, bitmap)
    }

    fn split_leaf(ranks: &mut [u8], pivot: u8, zeros: &mut [u8], bitmap: &mut [Marks]) -> usize {
        split_sides::<false>(ranks, pivot, zeros, bitmap)
    }

    fn pack(ranks: &[Step], first_rank: u8, bits: usize, fields: &mut [u8]) {
        match bits {
            1 => pack_as::<1, 2, 4>(ranks, first_rank, fields),
            2 => pack_as::<2, 4, 8>(ranks, first_rank, fields),
            3 => pack_as::<3, 6, 12>(ranks, first_rank, fields),
            4 => pack_as::<4, 8, 16>(ranks, first_rank, fields),
            5 => pack_as::<5, 10, 20>(ranks, first_rank, fields),
            _ => pack_as::<6, 12, 24>(ranks, first_rank, fields),
        }
    }

    fn count_ones(bitmap: &[u8]) -> usize {
        passes::count_ones(bitmap)
    }

    fn merge(bitmap: &[Marks], zeros: &[u8], ones: &[u8], bytes: &mut [Step]) -> usize {
        passes::merge(bitmap, zeros, ones, bytes, |marks, zeros, ones, bytes| {
            merge_ones(marks, ones, bytes, |control, zero| {
                vqtbl1q_u8(load(&zeros[zero..]), vsubq_u8(load(&PLACES), control))
            });
        })
    }

    fn merge_leaf(bitmap: &[Marks], value: u8, ones: &[u8], bytes: &mut [Step]) -> usize {
        passes::merge_leaf(bitmap, ones, bytes, |marks, ones, bytes| {
            merge_ones(marks, ones, bytes, |_, _| vdupq_n_u8(value));
        })
    }

    fn unpack(fields: &[u8], bits: usize, values: &[u8; MAX_GROUP], bytes: &mut [Step]) {
        // A look-up in one register is quicker than in four.
        match bits {
            ..=4 => unpack_by(fields, bits, bytes, |indices| vqtbl1q_u8(load(values), indices)),
            _ => unpack_by(fields, bits, bytes, |indices| vqtbl4q_u8(load_64(values), indices)),
        }
    }
}

/// The ones in each byte of `marks`. Counting all at once takes one trip to the vector registers.
#[inline]
#[target_feature(enable = "neon")]
fn byte_counts(marks: u64) -> u64 {
    vget_lane_u64::<0>(vreinterpret_u64_u8(vcnt_u8(vcreate_u8(marks))))
}

/// The ones in `run`, by [`byte_counts`]. The limit only tells the compiler what is so.
#[inline(always)]
fn run_count(counts: u64, run: usize) -> usize {
    usize::from(((counts + (counts >> 8)) >> (16 * run)) as u8).min(16)
}

#[inline]
#[target_feature(enable = "neon")]
fn split_sides<const KEEP_ZEROS: bool>(
    ranks: &mut [u8],
    pivot: u8,
    zeros: &mut [u8],
    bitmap: &mut [Marks],
) -> usize {
    passes::split(ranks, zeros, bitmap, |ranks, zeros, ones| {
        // Each mark keeps its own bit, and three rounds of adding neighbours gather them.
        let bits = vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201));
        let marked =
            |run: usize| vandq_u8(vcgeq_u8(load(&ranks[16 * run..]), vdupq_n_u8(pivot)), bits);
        let fours = vpaddq_u8(vpaddq_u8(marked(0), marked(1)), vpaddq_u8(marked(2), marked(3)));
        let marks = vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpaddq_u8(fours, fours)));
        let (counts, mut one) = (byte_counts(marks), 0);
        for run in 0..4 {
            let (marks, low_ones) = ((marks >> (16 * run)) as u16, (counts >> (16 * run)) as u8);
            let [low, high] = split_terms(marks.to_le_bytes(), low_ones.into());
            let sides = vqtbl1q_u8(load(&ranks[16 * run..]), vorrq_u8(load(low), load(high)));
            store(&mut ones[one..], sides);
            if KEEP_ZEROS {
                store(&mut zeros[16 * run - one..], vqtbl1q_u8(sides, load(&REVERSE)));
            }
            one += run_count(counts, run);
        }
        marks
    })
}

/// The widths are those of one field, two and four.
#[inline]
#[target_feature(enable = "neon")]
fn pack_as<const ONE: i32, const TWO: i32, const FOUR: i32>(
    ranks: &[Step],
    first_rank: u8,
    fields: &mut [u8],
) {
    let order = load(&shuffles::close_up(ONE as usize));
    passes::pack(ranks, ONE as usize, fields, |ranks, fields| {
        for run in 0..4 {
            // Neighbours join into 16 bits, then 32, then 64, whose low `ONE` bytes are kept.
            let lanes =
                vreinterpretq_u16_u8(vsubq_u8(load(&ranks[16 * run..]), vdupq_n_u8(first_rank)));
            let lanes = vreinterpretq_u32_u16(vsliq_n_u16::<ONE>(lanes, vshrq_n_u16::<8>(lanes)));
            let lanes = vreinterpretq_u64_u32(vsliq_n_u32::<TWO>(lanes, vshrq_n_u32::<16>(lanes)));
            let lanes = vreinterpretq_u8_u64(vsliq_n_u64::<FOUR>(lanes, vshrq_n_u64::<32>(lanes)));
            store(&mut fields[run * TWO as usize..], vqtbl1q_u8(lanes, order));
        }
    });
}

/// Sets `bytes` to `ones` where they have marks, and elsewhere to what `others` gives for a run's
/// control and the number of places before it that have no mark.
#[inline]
#[target_feature(enable = "neon")]
fn merge_ones(
    marks: &Marks,
    ones: &Step,
    bytes: &mut Step,
    others: impl Fn(uint8x16_t, usize) -> uint8x16_t,
) {
    let (counts, mut one) = (byte_counts(u64::from_le_bytes(*marks)), 0);
    for (run, marks) in marks.as_chunks().0.iter().enumerate() {
        let [low, high] = merge_terms(marks);
        let control = vaddq_u8(load(low), load(high));
        store(
            &mut bytes[16 * run..],
            vqtbx1q_u8(others(control, 16 * run - one), load(&ones[one..]), control),
        );
        one += run_count(counts, run);
    }
}

#[inline]
#[target_feature(enable = "neon")]
fn unpack_by(
    fields: &[u8],
    bits: usize,
    bytes: &mut [Step],
    values: impl Fn(uint8x16_t) -> uint8x16_t,
) {
    assert!(bits <= 6);
    let (order, low_bits) = shuffles::pairs(bits);
    let to_low =
        vnegq_s16(vreinterpretq_s16_u8(load(low_bits.map(u16::to_le_bytes).as_flattened())));
    let (order, to_high) = (load(&order), vaddq_s16(to_low, vdupq_n_s16(8 - bits as i16)));
    passes::unpack(fields, bits, bytes, |fields, bytes| {
        for run in 0..4 {
            let pairs = vreinterpretq_u16_u8(vqtbl1q_u8(load(&fields[2 * run * bits..]), order));
            let both =
                vbslq_u16(vdupq_n_u16(0xff), vshlq_u16(pairs, to_low), vshlq_u16(pairs, to_high));
            let indices = vandq_u8(vreinterpretq_u8_u16(both), vdupq_n_u8((1 << bits) - 1));
            store(&mut bytes[16 * run..], values(indices));
        }
    });
}

//! The [inverted](super::inverted) encoder in NEON.

use super::inverted::{Fields, Inverted, append_fields};
use crate::simd::neon::{load, look_up, to_dwords, to_qwords};
use crate::streams::encode::Step;
use crate::streams::words::{FIELD_BITS, Words};
use bitio::cpu::Neon;
use core::arch::aarch64::*;

pub(crate) struct NeonWords(Inverted);

impl NeonWords {
    /// `None` if a value from 128 up has a word: tables twice as large would save no instructions.
    pub(crate) fn new(_: Neon, words: &Words) -> Option<Self> {
        Some(Inverted::of(words)).filter(|tables| !tables.has_upper_half).map(Self)
    }

    /// As `Words::append`.
    pub(crate) fn append(&self, raw: &[Step], room: &mut [u8], start_bits: usize) -> Option<usize> {
        // SAFETY: `self` was made with the token, which proves this feature.
        unsafe { self.append_steps(raw, room, start_bits) }
    }

    #[target_feature(enable = "neon")]
    fn append_steps(&self, raw: &[Step], room: &mut [u8], start_bits: usize) -> Option<usize> {
        let Inverted { words, lengths, .. } = &self.0;
        append_fields(raw, room, start_bits, |bytes| {
            let (front, back) = (load(bytes), load(&bytes[16..]));
            let a = join(look_up::<2>(words, front), look_up::<2>(lengths, front));
            let b = join(look_up::<2>(words, back), look_up::<2>(lengths, back));
            let widest =
                vmaxq_u32(vreinterpretq_u32_u64(a.whole_bits), vreinterpretq_u32_u64(b.whole_bits));
            Fields {
                fronts: to_qwords([a.fronts, b.fronts]),
                backs: to_qwords([a.backs, b.backs]),
                half_bits: to_dwords([a.half_bits, b.half_bits]),
                wholes: to_qwords([a.wholes, b.wholes]),
                whole_bits: to_qwords([a.whole_bits, b.whole_bits]),
                wholes_fit: vmaxvq_u32(widest) <= FIELD_BITS,
            }
        })
    }
}

/// Half of [`Fields`].
struct Half {
    fronts: uint64x2_t,
    backs: uint64x2_t,
    half_bits: uint32x4_t,
    wholes: uint64x2_t,
    whole_bits: uint64x2_t,
}

/// Joins each two inverted words, then each four and each eight. A shift heeds only the low byte
/// of its count, so counts need no masks.
#[inline]
#[target_feature(enable = "neon")]
fn join(words: uint8x16_t, lengths: uint8x16_t) -> Half {
    let shift_32 = |lanes, bits| vshlq_u32(lanes, vreinterpretq_s32_u32(bits));
    let shift_64 = |lanes, bits| vshlq_u64(lanes, vreinterpretq_s64_u64(bits));
    let low_8 = |lanes| vandq_u32(lanes, vdupq_n_u32(0xff));
    let low_32 = |lanes| vandq_u64(lanes, vdupq_n_u64(0xffff_ffff));

    let (words, bits) = (vreinterpretq_u32_u8(words), vreinterpretq_u32_u8(lengths));
    let firsts =
        vorrq_u32(shift_32(low_8(words), vshrq_n_u32::<8>(bits)), low_8(vshrq_n_u32::<8>(words)));
    let seconds = vsraq_n_u32::<24>(
        shift_32(low_8(vshrq_n_u32::<16>(words)), vshrq_n_u32::<24>(bits)),
        words,
    );

    let (firsts, seconds) = (vreinterpretq_u64_u32(firsts), vreinterpretq_u64_u32(seconds));
    let pair_bits = vpaddlq_u8(lengths);
    let bits = vreinterpretq_u64_u16(pair_bits);
    let fronts = vorrq_u64(shift_64(low_32(firsts), vshrq_n_u64::<16>(bits)), low_32(seconds));
    let backs =
        vsraq_n_u64::<32>(shift_64(vshrq_n_u64::<32>(firsts), vshrq_n_u64::<48>(bits)), seconds);

    let half_bits = vpaddlq_u16(pair_bits);
    let wholes =
        vorrq_u64(shift_64(fronts, vshrq_n_u64::<32>(vreinterpretq_u64_u32(half_bits))), backs);
    Half { fronts, backs, half_bits, wholes, whole_bits: vpaddlq_u32(half_bits) }
}

//! rANS on eight states at a time, in two vectors of 32-bit lanes. The steps are those of `avx2`.

use super::shared::{SHUFFLES, WIDTH, spans};
use crate::rans::portable::Slots;
use crate::rans::{Frequencies, MIN_STATE, TOTAL, TOTAL_BITS, WORD_BYTES};
use crate::simd::cast;
use bitio::cpu::Neon;
use core::arch::aarch64::*;
use core::array::from_fn;

type Pair = [uint32x4_t; 2];

pub(in crate::rans) fn encode<const N: usize>(
    _: Neon,
    table: &Frequencies,
    rounds: &[[u8; N]],
    states: &mut [u32; N],
    room: &mut [u8],
) -> Option<usize> {
    let (spans, mut local, mut position) = (spans(table), *states, room.len());
    for round in rounds.iter().rev() {
        let vectors = local.as_chunks_mut::<WIDTH>().0.iter_mut();
        for (states, bytes) in vectors.zip(round.as_chunks::<WIDTH>().0).rev() {
            let words = room.get_mut(..position)?.last_chunk_mut()?;
            let spans = cast(bytes.map(|byte| spans[usize::from(byte)]));
            // SAFETY: the token proves NEON.
            position -= unsafe { encode_eight(spans, states, words) };
        }
    }
    *states = local;
    Some(position)
}

pub(in crate::rans) fn decode<const N: usize>(
    _: Neon,
    slots: &Slots,
    words: &[u8],
    states: &mut [u32; N],
    rounds: &mut [[u8; N]],
) -> Option<usize> {
    let (mut local, mut position) = (*states, 0);
    for round in rounds {
        let vectors = local.as_chunks_mut::<WIDTH>().0.iter_mut();
        for (states, bytes) in vectors.zip(round.as_chunks_mut::<WIDTH>().0) {
            let next = words.get(position..)?.first_chunk()?;
            let slots = cast(states.map(|state| slots.of(state)));
            // SAFETY: the token proves NEON.
            position += unsafe { decode_eight(slots, next, states, bytes) };
        }
    }
    *states = local;
    Some(position)
}

/// The low 16 bits of each lane.
#[inline]
#[target_feature(enable = "neon")]
fn lows([first, second]: Pair) -> uint16x8_t {
    vuzp1q_u16(cast(first), cast(second))
}

/// A bit for each lane that is set, and the size of a word for each. One sum gives both.
#[inline]
#[target_feature(enable = "neon")]
fn mask_and_bytes(lanes: Pair) -> (usize, usize) {
    let worths: [u16; WIDTH] = from_fn(|lane| (WORD_BYTES as u16) << 8 | 1 << lane);
    let [mask, bytes] = vaddvq_u16(vandq_u16(lows(lanes), cast(worths))).to_le_bytes();
    (mask.into(), bytes.into())
}

/// Returns how many bytes at the end of `words` it used.
#[inline]
#[target_feature(enable = "neon")]
fn encode_eight(spans: Pair, place: &mut [u32; WIDTH], words: &mut [u8; 16]) -> usize {
    let states: Pair = cast(*place);
    let (sizes, highs) =
        (spans.map(|x| vshrq_n_u32::<16>(x)), states.map(|x| vshrq_n_u32::<16>(x)));
    let gives: Pair = from_fn(|half| vcgeq_u32(highs[half], sizes[half]));
    let (mask, used) = mask_and_bytes(gives);
    *words = cast(vqtbl1q_u8(cast(lows(states)), cast(SHUFFLES.gather[mask])));
    *place = cast::<Pair, _>(from_fn(|half| {
        let (kept, size) = (vbslq_u32(gives[half], highs[half], states[half]), sizes[half]);
        // Rounded to the nearest, the quotient is the true one or the one after.
        let close = vcvtnq_u32_f32(vdivq_f32(vcvtq_f32_u32(kept), vcvtq_f32_u32(size)));
        let quotient = vaddq_u32(close, vcgtq_u32(vmulq_u32(close, size), kept));
        let start = vandq_u32(spans[half], vdupq_n_u32(0xffff));
        vmlaq_u32(vaddq_u32(kept, start), quotient, vsubq_u32(vdupq_n_u32(TOTAL as u32), size))
    }));
    used
}

/// Returns how many bytes of `words` it used.
#[inline]
#[target_feature(enable = "neon")]
fn decode_eight(
    slots: Pair,
    words: &[u8; 16],
    place: &mut [u32; WIDTH],
    bytes: &mut [u8; WIDTH],
) -> usize {
    *bytes = cast(vmovn_u16(lows(slots)));
    let states: Pair = cast(*place);
    let undone: Pair = from_fn(|half| {
        let offset = vandq_u32(vshrq_n_u32::<8>(slots[half]), vdupq_n_u32(TOTAL as u32 - 1));
        let quotient = vshrq_n_u32::<{ TOTAL_BITS as i32 }>(states[half]);
        vmlaq_u32(offset, quotient, vshrq_n_u32::<20>(slots[half]))
    });
    let needs = undone.map(|state| vcltq_u32(state, vdupq_n_u32(MIN_STATE)));
    let (mask, used) = mask_and_bytes(needs);
    let shuffles: [uint8x16_t; 2] = cast(SHUFFLES.spread[mask]);
    *place = cast::<Pair, _>(from_fn(|half| {
        let taken = cast(vqtbl1q_u8(cast(*words), shuffles[half]));
        vbslq_u32(needs[half], vsliq_n_u32::<16>(taken, undone[half]), undone[half])
    }));
    used
}

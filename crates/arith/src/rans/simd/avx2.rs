//! rANS on eight states at a time, in 32-bit lanes.
//!
//! Tables are read a lane at a time. The gather instruction is slower than that on Zen 5, and far
//! slower on Intel CPUs whose microcode guards it.

use super::shared::{SHUFFLES, WIDTH, prefetch_past, spans};
use crate::rans::portable::Slots;
use crate::rans::{Frequencies, MIN_STATE, TOTAL, TOTAL_BITS, WORD_BYTES};
use crate::simd::cast;
use bitio::cpu::Avx2;
use core::arch::x86_64::*;

/// The states whose bytes fill a vector. A round is whole groups.
const GROUP: usize = size_of::<__m256i>();
const _: () = assert!(GROUP == crate::rans::MIN_VECTOR_STATES);

#[inline]
#[target_feature(enable = "avx2")]
fn mask_of(lanes: __m256i) -> usize {
    usize::from(_mm256_movemask_ps(_mm256_castsi256_ps(lanes)) as u8)
}

#[target_feature(enable = "avx2,popcnt")]
fn encode_groups<const N: usize>(
    table: &Frequencies,
    rounds: &[[u8; N]],
    states: &mut [u32; N],
    room: &mut [u8],
) -> Option<usize> {
    let spans = spans(table);
    let low_half = _mm256_set1_epi32(0xffff);
    let (mut local, mut position) = (*states, room.len());
    for round in rounds.iter().rev() {
        let vectors = local.as_chunks_mut::<WIDTH>().0.iter_mut();
        for (place, bytes) in vectors.zip(round.as_chunks::<WIDTH>().0).rev() {
            let state = cast(*place);
            let span: __m256i = cast(bytes.map(|byte| spans[usize::from(byte)]));
            let size = _mm256_srli_epi32(span, 16);
            let high = _mm256_srli_epi32(state, 16);
            let keeps = _mm256_cmpgt_epi32(size, high);
            let mask = mask_of(keeps) ^ 0xff;
            let low = _mm256_and_si256(state, low_half);
            let low =
                _mm_packus_epi32(_mm256_castsi256_si128(low), _mm256_extracti128_si256(low, 1));
            *room.get_mut(..position)?.last_chunk_mut::<16>()? =
                cast(_mm_shuffle_epi8(low, cast(SHUFFLES.gather[mask])));
            position -= WORD_BYTES * mask.count_ones() as usize;
            let kept = _mm256_blendv_epi8(high, state, keeps);

            // The quotient is below 2^16, so floats miss it by less than 1/64. Half less is then
            // the true quotient or the one before, and the remainder tells which.
            let close = _mm256_div_ps(_mm256_cvtepi32_ps(kept), _mm256_cvtepi32_ps(size));
            let quotient = _mm256_cvttps_epi32(_mm256_sub_ps(close, _mm256_set1_ps(0.5)));
            let rest = _mm256_sub_epi32(kept, _mm256_mullo_epi32(quotient, size));
            let others = _mm256_sub_epi32(_mm256_set1_epi32(TOTAL as i32), size);
            let missed = _mm256_andnot_si256(_mm256_cmpgt_epi32(size, rest), others);
            let point = _mm256_add_epi32(rest, _mm256_and_si256(span, low_half));
            let whole = _mm256_slli_epi32(quotient, TOTAL_BITS as i32);
            *place = cast(_mm256_add_epi32(_mm256_add_epi32(whole, point), missed));
        }
    }
    *states = local;
    Some(position)
}

#[target_feature(enable = "avx2,popcnt")]
fn decode_groups<const N: usize>(
    slots: &Slots,
    words: &[u8],
    states: &mut [u32; N],
    rounds: &mut [[u8; N]],
) -> Option<usize> {
    let (mut local, mut position) = (*states, 0);
    for round in rounds {
        let groups = local.as_chunks_mut::<GROUP>().0.iter_mut();
        for (group, bytes) in groups.zip(round.as_chunks_mut::<GROUP>().0) {
            position += decode_group(slots, words.get(position..)?.first_chunk()?, group, bytes)?;
        }
    }
    *states = local;
    Some(position)
}

/// Returns how many bytes of `words` it used.
#[inline]
#[target_feature(enable = "avx2,popcnt")]
fn decode_group(
    slots: &Slots,
    words: &[u8; GROUP * WORD_BYTES],
    states: &mut [u32; GROUP],
    bytes: &mut [u8; GROUP],
) -> Option<usize> {
    prefetch_past(words);
    let points = _mm256_set1_epi32(TOTAL as i32 - 1);
    let (mut found, mut used) = ([_mm256_setzero_si256(); GROUP / WIDTH], 0);
    for (place, found) in states.as_chunks_mut::<WIDTH>().0.iter_mut().zip(&mut found) {
        let state = cast(*place);
        let slot = cast(place.map(|state| slots.of(state)));
        *found = _mm256_and_si256(slot, _mm256_set1_epi32(0xff));
        let quotient = _mm256_srli_epi32(state, TOTAL_BITS as i32);
        let offset = _mm256_and_si256(_mm256_srli_epi32(slot, 8), points);
        let undone =
            _mm256_add_epi32(_mm256_mullo_epi32(_mm256_srli_epi32(slot, 20), quotient), offset);

        let needs = _mm256_cmpgt_epi32(_mm256_set1_epi32(MIN_STATE as i32), undone);
        let mask = mask_of(needs);
        let next = _mm256_broadcastsi128_si256(cast(*words[used..].first_chunk::<16>()?));
        used += WORD_BYTES * mask.count_ones() as usize;
        let shifted = _mm256_sllv_epi32(undone, _mm256_and_si256(needs, _mm256_set1_epi32(16)));
        let taken = _mm256_shuffle_epi8(next, cast(SHUFFLES.spread[mask]));
        *place = cast(_mm256_or_si256(shifted, taken));
    }
    let [a, b, c, d] = found;
    let mixed = _mm256_packus_epi16(_mm256_packus_epi32(a, b), _mm256_packus_epi32(c, d));
    *bytes = cast(_mm256_permutevar8x32_epi32(mixed, cast([0u32, 4, 1, 5, 2, 6, 3, 7])));
    Some(used)
}

pub(in crate::rans) fn encode<const N: usize>(
    _: Avx2,
    table: &Frequencies,
    rounds: &[[u8; N]],
    states: &mut [u32; N],
    room: &mut [u8],
) -> Option<usize> {
    // SAFETY: the token proves every feature that the kernel enables.
    unsafe { encode_groups(table, rounds, states, room) }
}

pub(in crate::rans) fn decode<const N: usize>(
    _: Avx2,
    slots: &Slots,
    words: &[u8],
    states: &mut [u32; N],
    rounds: &mut [[u8; N]],
) -> Option<usize> {
    // SAFETY: the token proves every feature that the kernel enables.
    unsafe { decode_groups(slots, words, states, rounds) }
}

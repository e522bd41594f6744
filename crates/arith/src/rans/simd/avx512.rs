//! rANS on 64 states at a time, with no gather: every table is 256 bytes, held in registers.
//!
//! A state is split between the 16-bit lanes of two vectors, so 32 states move in one step.

use super::shared::prefetch_past;
use crate::rans::{Frequencies, MAX_STATES, TOTAL, TOTAL_BITS, WORD_BYTES};
use crate::simd::cast;
use bitio::cpu::Avx512;
use core::arch::x86_64::*;
use core::array::from_fn;

const WIDTH: usize = 32;
/// The states whose bytes fill a vector. A round is whole groups.
pub(in crate::rans) const GROUP: usize = 64;
const MAX_GROUPS: usize = MAX_STATES / GROUP;
/// The decoder finds a point's owner within a bucket of this many points.
const BUCKET_POINTS: usize = TOTAL / 256;

type Bytes = [u8; 256];

/// Looks up 64 bytes. Unless `FULL`, every index is below 128.
#[inline]
#[target_feature(enable = "avx512bw,avx512vbmi")]
fn look_up<const FULL: bool>(table: &Bytes, indices: __m512i) -> __m512i {
    let [a, b, c, d]: [__m512i; 4] = cast(*table);
    let lower = _mm512_permutex2var_epi8(a, indices, b);
    if !FULL {
        return lower;
    }
    let upper = _mm512_permutex2var_epi8(c, indices, d);
    _mm512_mask_blend_epi8(_mm512_movepi8_mask(indices), lower, upper)
}

/// Joins bytes into 16-bit lanes: the even groups of eight, and the odd ones.
#[inline]
#[target_feature(enable = "avx512bw")]
fn join(low: __m512i, high: __m512i) -> [__m512i; 2] {
    [_mm512_unpacklo_epi8(low, high), _mm512_unpackhi_epi8(low, high)]
}

/// For each group, the low `bits` of each state, and the rest.
type Groups = [[[__m512i; 2]; 2]; MAX_GROUPS];

#[inline]
fn split(states: &[u32], bits: u32) -> Groups {
    let mut groups = [[[0; GROUP]; 2]; MAX_GROUPS];
    for ([low, high], states) in groups.iter_mut().zip(states.as_chunks::<GROUP>().0) {
        *low = from_fn(|index| (states[index] % (1 << bits)) as u16);
        *high = from_fn(|index| (states[index] >> bits) as u16);
    }
    cast(groups)
}

#[inline]
fn merge(groups: Groups, bits: u32, states: &mut [u32]) {
    let groups: [[[u16; GROUP]; 2]; MAX_GROUPS] = cast(groups);
    for ([low, high], states) in groups.iter().zip(states.as_chunks_mut::<GROUP>().0) {
        *states = from_fn(|index| u32::from(high[index]) << bits | u32::from(low[index]));
    }
}

/// For each byte value, three 16-bit numbers, each as a table of low bytes and one of high bytes.
#[repr(align(64))]
struct Divisors {
    /// The size, shifted up until its top bit is set.
    divisor: [Bytes; 2],
    /// `(2^32 - 1) / divisor - 2^16`.
    reciprocal: [Bytes; 2],
    /// The start, times 16, plus the size's shift.
    start_and_shift: [Bytes; 2],
}

#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2,bmi2,popcnt")]
fn encode_groups<const N: usize>(
    table: &Frequencies,
    rounds: &[[u8; N]],
    states: &mut [u32; N],
    room: &mut [u8],
) -> Option<usize> {
    let blank = [[0; 256]; 2];
    let mut all = Divisors { divisor: blank, reciprocal: blank, start_and_shift: blank };
    for entry in table.entries() {
        let put = |[low, high]: &mut [Bytes; 2], value: u16| {
            [low[usize::from(entry.byte)], high[usize::from(entry.byte)]] = value.to_le_bytes();
        };
        let shift = entry.size.leading_zeros() as u16;
        put(&mut all.divisor, entry.size << shift);
        put(&mut all.reciprocal, (u32::MAX / u32::from(entry.size << shift)) as u16);
        put(&mut all.start_and_shift, entry.start << 4 | shift);
    }
    match table.entries().last()?.byte {
        ..128 => encode_rounds::<N, false>(&all, rounds, states, room),
        128.. => encode_rounds::<N, true>(&all, rounds, states, room),
    }
}

#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2,bmi2,popcnt")]
fn encode_rounds<const N: usize, const FULL: bool>(
    all: &Divisors,
    rounds: &[[u8; N]],
    states: &mut [u32; N],
    room: &mut [u8],
) -> Option<usize> {
    let (mut groups, mut position) = (split(states, 16), room.len());
    for round in rounds.iter().rev() {
        for ([lows, highs], &bytes) in groups.iter_mut().zip(round.as_chunks::<GROUP>().0).rev() {
            // In this order, `join` gives the first 32 bytes and then the others.
            let bytes = _mm512_permutexvar_epi64(cast([0u64, 4, 1, 5, 2, 6, 3, 7]), cast(bytes));
            let of = |[low, high]: &[Bytes; 2]| {
                join(look_up::<FULL>(low, bytes), look_up::<FULL>(high, bytes))
            };
            let (divisors, reciprocals) = (of(&all.divisor), of(&all.reciprocal));
            let starts_and_shifts = of(&all.start_and_shift);
            for half in [1, 0] {
                let (low, high, divisor) = (lows[half], highs[half], divisors[half]);
                let shift = _mm512_and_si512(starts_and_shifts[half], _mm512_set1_epi16(15));
                let gives = _mm512_cmpge_epu16_mask(high, _mm512_srlv_epi16(divisor, shift));
                let count = gives.count_ones();
                position = position.checked_sub(WORD_BYTES * count as usize)?;
                let words = _mm512_mask_compress_epi16(low, gives, low);
                // SAFETY: the mask stores `count` words, and `position` has just moved down by as
                // many from within `room`.
                unsafe {
                    let place = room.as_mut_ptr().add(position).cast();
                    _mm512_mask_storeu_epi16(place, _bzhi_u32(!0, count), words);
                }
                let low = _mm512_mask_mov_epi16(low, gives, high);
                let high = _mm512_shldv_epi16(_mm512_maskz_mov_epi16(!gives, high), low, shift);
                let (quotient, rest) =
                    divide(high, _mm512_sllv_epi16(low, shift), divisor, reciprocals[half]);
                let start = _mm512_srli_epi16(starts_and_shifts[half], 4);
                let point = _mm512_add_epi16(_mm512_srlv_epi16(rest, shift), start);
                lows[half] = _mm512_or_si512(_mm512_slli_epi16(quotient, TOTAL_BITS), point);
                highs[half] = _mm512_srli_epi16(quotient, 16 - TOTAL_BITS);
            }
        }
    }
    merge(groups, 16, states);
    Some(position)
}

/// The quotient and remainder of two digits by one, whose top bit is set and which is above
/// `high`. The method is Möller and Granlund's: a guess from the reciprocal, and two corrections.
#[inline]
#[target_feature(enable = "avx512bw")]
fn divide(
    high: __m512i,
    low: __m512i,
    divisor: __m512i,
    reciprocal: __m512i,
) -> (__m512i, __m512i) {
    let one = _mm512_set1_epi16(1);
    let fraction = _mm512_add_epi16(_mm512_mullo_epi16(high, reciprocal), low);
    let guess = _mm512_add_epi16(_mm512_mulhi_epu16(high, reciprocal), _mm512_add_epi16(high, one));
    let guess = _mm512_mask_add_epi16(guess, _mm512_cmplt_epu16_mask(fraction, low), guess, one);
    let rest = _mm512_sub_epi16(low, _mm512_mullo_epi16(guess, divisor));

    let over = _mm512_cmpgt_epu16_mask(rest, fraction);
    let guess = _mm512_mask_sub_epi16(guess, over, guess, one);
    let rest = _mm512_mask_add_epi16(rest, over, rest, divisor);
    let under = _mm512_cmpge_epu16_mask(rest, divisor);
    let rest = _mm512_min_epu16(rest, _mm512_sub_epi16(rest, divisor));
    (_mm512_mask_add_epi16(guess, under, guess, one), rest)
}

/// A point's owner is found by counting the spans that start at or before it.
#[repr(align(64))]
struct Owners {
    /// For each bucket, a bit for each point at which a span starts: the first 8, and the others.
    starts: [Bytes; 2],
    /// For each bucket, the rank of the last span that starts before it (255 for none).
    rank_before: Bytes,
    /// For each rank, the byte, and then from the lowest bit 12 of size and 12 of start.
    byte: Bytes,
    span: [Bytes; 3],
}

#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2,avx512bitalg,popcnt")]
fn decode_groups<const N: usize>(
    table: &Frequencies,
    words: &[u8],
    states: &mut [u32; N],
    rounds: &mut [[u8; N]],
) -> Option<usize> {
    let blank = [0; 256];
    let mut all = Owners { starts: [blank; 2], rank_before: blank, byte: blank, span: [blank; 3] };
    for (rank, entry) in table.entries().iter().enumerate() {
        let (bucket, point) = (usize::from(entry.start) / BUCKET_POINTS, entry.start % 16);
        all.starts[usize::from(point / 8)][bucket] |= 1 << (point % 8);
        all.byte[rank] = entry.byte;
        [all.span[0][rank], all.span[1][rank], all.span[2][rank], _] =
            (u32::from(entry.start) << 12 | u32::from(entry.size)).to_le_bytes();
    }
    let mut rank = u8::MAX;
    for bucket in 0..256 {
        all.rank_before[bucket] = rank;
        let starts = u16::from_le_bytes([all.starts[0][bucket], all.starts[1][bucket]]);
        rank = rank.wrapping_add(starts.count_ones() as u8);
    }
    match table.entries().len() {
        ..=128 => decode_rounds::<N, false>(&all, words, states, rounds),
        129.. => decode_rounds::<N, true>(&all, words, states, rounds),
    }
}

#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2,avx512bitalg,popcnt")]
fn decode_rounds<const N: usize, const FULL: bool>(
    all: &Owners,
    words: &[u8],
    states: &mut [u32; N],
    rounds: &mut [[u8; N]],
) -> Option<usize> {
    // For each point of a bucket, the bits of `starts` at or before it.
    let up_to: [__m512i; 2] = from_fn(|part| {
        cast::<[u8; 64], _>(from_fn(|at| (((2u32 << (at % 16)) - 1) >> (8 * part)) as u8))
    });
    let (twelve_bits, one) = (_mm512_set1_epi16(TOTAL as i16 - 1), _mm512_set1_epi16(1));
    let (mut groups, mut position) = (split(states, TOTAL_BITS), 0);
    for round in rounds {
        for ([points, quotients], raw) in groups.iter_mut().zip(round.as_chunks_mut::<GROUP>().0) {
            let window = words.get(position..)?.first_chunk::<{ GROUP * WORD_BYTES }>()?;
            let mut used = 0;
            prefetch_past(window);
            let ([a, b], four_bits) = (*points, _mm512_set1_epi16(15));
            let bucket = _mm512_packus_epi16(_mm512_srli_epi16(a, 4), _mm512_srli_epi16(b, 4));
            let within =
                _mm512_packus_epi16(_mm512_and_si512(a, four_bits), _mm512_and_si512(b, four_bits));
            let mut rank = look_up::<true>(&all.rank_before, bucket);
            for (starts, &up_to) in all.starts.iter().zip(&up_to) {
                let passed = _mm512_and_si512(
                    look_up::<true>(starts, bucket),
                    _mm512_shuffle_epi8(up_to, within),
                );
                rank = _mm512_add_epi8(rank, _mm512_popcnt_epi8(passed));
            }
            let bytes = look_up::<FULL>(&all.byte, rank);
            *raw = cast(_mm512_permutexvar_epi64(cast([0u64, 2, 4, 6, 1, 3, 5, 7]), bytes));

            let middle = look_up::<FULL>(&all.span[1], rank);
            let sizes = join(look_up::<FULL>(&all.span[0], rank), middle);
            let starts = join(middle, look_up::<FULL>(&all.span[2], rank));
            for half in 0..2 {
                let size = _mm512_and_si512(sizes[half], twelve_bits);
                let offset = _mm512_sub_epi16(points[half], _mm512_srli_epi16(starts[half], 4));
                let low = _mm512_add_epi16(_mm512_mullo_epi16(quotients[half], size), offset);
                let high = _mm512_mulhi_epu16(quotients[half], size);
                let high =
                    _mm512_mask_add_epi16(high, _mm512_cmplt_epu16_mask(low, offset), high, one);
                let quotient = _mm512_shrdi_epi16(low, high, TOTAL_BITS as i32);

                let needs = _mm512_testn_epi16_mask(quotient, quotient);
                let next = cast(*window[used..].first_chunk::<{ WIDTH * WORD_BYTES }>()?);
                used += WORD_BYTES * needs.count_ones() as usize;
                let new_low = _mm512_mask_expand_epi16(low, needs, next);
                points[half] = _mm512_and_si512(new_low, twelve_bits);
                quotients[half] =
                    _mm512_mask_shrdi_epi16(quotient, needs, new_low, low, TOTAL_BITS as i32);
            }
            position += used;
        }
    }
    merge(groups, TOTAL_BITS, states);
    Some(position)
}

pub(in crate::rans) fn encode<const N: usize>(
    _: Avx512,
    table: &Frequencies,
    rounds: &[[u8; N]],
    states: &mut [u32; N],
    room: &mut [u8],
) -> Option<usize> {
    // SAFETY: the token proves every feature that the kernel enables.
    unsafe { encode_groups(table, rounds, states, room) }
}

pub(in crate::rans) fn decode<const N: usize>(
    _: Avx512,
    table: &Frequencies,
    words: &[u8],
    states: &mut [u32; N],
    rounds: &mut [[u8; N]],
) -> Option<usize> {
    // SAFETY: the token proves every feature that the kernel enables.
    unsafe { decode_groups(table, words, states, rounds) }
}

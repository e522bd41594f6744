//! Counts bytes with AVX-512, by bit planes. `add_by_tables` is its safe twin.
//!
//! Plane `n` of 512 bytes is a vector of their bits number `n`. Combining planes marks the bytes
//! of one value, and counting the marks takes the place of 512 increments.

use crate::cpu::Avx512;
use core::arch::x86_64::*;

const CHUNK_BYTES: usize = 512;
/// A tile's planes stay in the first cache, and its counts fit in 16 bits.
const TILE_CHUNKS: usize = 32;
const _: () = assert!(TILE_CHUNKS * CHUNK_BYTES < 1 << 16);

type Planes = [__m512i; 8];

/// Counts as much of `bytes` as is worth it, and returns the rest.
pub(super) fn add<'a>(_: Avx512, counts: &mut [u64; 256], bytes: &'a [u8]) -> &'a [u8] {
    if bytes.len() < super::MIN_TABLED_BYTES {
        return bytes;
    }
    let (chunks, rest) = bytes.as_chunks();
    // SAFETY: the token proves these features.
    unsafe { add_chunks(counts, chunks) };
    rest
}

#[target_feature(enable = "avx512f,avx512vpopcntdq")]
fn add_chunks(counts: &mut [u64; 256], chunks: &[[u8; CHUNK_BYTES]]) {
    let mut tile = [[_mm512_setzero_si512(); 8]; TILE_CHUNKS];
    for chunks in chunks.chunks(TILE_CHUNKS) {
        for (planes, chunk) in tile.iter_mut().zip(chunks) {
            *planes = transpose(chunk);
        }
        let (mut left, mut ahead) = (size_of_val(chunks) as u64, chunks.as_ptr_range().end.cast());
        for (high, row) in (0..).zip(counts.as_chunks_mut().0) {
            left -= add_row(row, high, &tile[..chunks.len()], &mut ahead);
            if left == 0 {
                break;
            }
        }
    }
}

/// Calls `each` on the pairs of `vectors` whose indices differ in just the bit `DISTANCE`.
#[inline(always)]
fn for_pairs<const DISTANCE: usize, const N: usize>(
    vectors: &mut [__m512i; N],
    each: impl Fn(__m512i, __m512i) -> (__m512i, __m512i),
) {
    for low in 0..N {
        if low & DISTANCE == 0 {
            (vectors[low], vectors[low | DISTANCE]) = each(vectors[low], vectors[low | DISTANCE]);
        }
    }
}

/// Swaps bits between the eight vectors, by fours, twos and ones. The bytes' order is lost, but
/// alike in every plane.
#[inline]
#[target_feature(enable = "avx512f")]
fn transpose(chunk: &[u8; CHUNK_BYTES]) -> Planes {
    // SAFETY: the sizes are equal, and any bits are a valid vector.
    let mut planes = unsafe { core::mem::transmute::<[u8; CHUNK_BYTES], Planes>(*chunk) };
    let swap = |a, b, distance, low_bits| {
        const SELECT: i32 = 0xca;
        let (shift, low_bits) = (_mm512_set1_epi64(distance), _mm512_set1_epi8(low_bits));
        (
            _mm512_ternarylogic_epi64::<SELECT>(low_bits, a, _mm512_sllv_epi64(b, shift)),
            _mm512_ternarylogic_epi64::<SELECT>(low_bits, _mm512_srlv_epi64(a, shift), b),
        )
    };
    for_pairs::<4, _>(&mut planes, |a, b| swap(a, b, 4, 0x0f));
    for_pairs::<2, _>(&mut planes, |a, b| swap(a, b, 2, 0x33));
    for_pairs::<1, _>(&mut planes, |a, b| swap(a, b, 1, 0x55));
    planes
}

/// Counts the 16 values whose upper four bits are `high`, and returns their total. Meanwhile it
/// fetches the input from `ahead` on, a cache line for each chunk.
#[inline]
#[target_feature(enable = "avx512f,avx512vpopcntdq")]
fn add_row(row: &mut [u64; 16], high: i64, tile: &[Planes], ahead: &mut *const i8) -> u64 {
    let flips = [0, 1, 2, 3].map(|bit| _mm512_set1_epi64((high >> bit & 1) - 1));
    let members = |planes: &Planes| {
        let agree = |bit: usize| _mm512_xor_si512(planes[4 + bit], flips[bit]);
        _mm512_and_si512(_mm512_and_si512(agree(0), agree(1)), _mm512_and_si512(agree(2), agree(3)))
    };
    let has_members = |planes: &Planes| {
        let marks = members(planes);
        _mm512_test_epi64_mask(marks, marks) != 0
    };
    // Text leaves most rows empty.
    let Some(first) = tile.iter().position(has_members) else { return 0 };

    // `sums[low]` counts the members that have all the bits of `low`, and perhaps more.
    let mut sums = [_mm512_setzero_si512(); 16];
    for planes in &tile[first..] {
        _mm_prefetch::<_MM_HINT_T1>(*ahead);
        *ahead = ahead.wrapping_add(64);
        let mut marks = [members(planes); 16];
        for low in 1..16usize {
            marks[low] =
                _mm512_and_si512(marks[low & (low - 1)], planes[low.trailing_zeros() as usize]);
        }
        for low in 0..16 {
            sums[low] = _mm512_add_epi64(sums[low], _mm512_popcnt_epi64(marks[low]));
        }
    }
    // Inclusion and exclusion leave those that have no more.
    let total = _mm512_reduce_add_epi64(sums[0]) as u64;
    let exclude = |without, with| (_mm512_sub_epi64(without, with), with);
    for_pairs::<1, _>(&mut sums, exclude);
    for_pairs::<2, _>(&mut sums, exclude);
    for_pairs::<4, _>(&mut sums, exclude);
    for_pairs::<8, _>(&mut sums, exclude);
    // Four counts share each sum across a vector.
    for (counts, sums) in row.as_chunks_mut::<4>().0.iter_mut().zip(sums.as_chunks::<4>().0) {
        let mut fields = sums[3];
        for &sum in sums[..3].iter().rev() {
            fields = _mm512_or_si512(_mm512_slli_epi64::<16>(fields), sum);
        }
        let fields = _mm512_reduce_add_epi64(fields) as u64;
        for (place, count) in counts.iter_mut().enumerate() {
            *count += fields >> (16 * place) & 0xffff;
        }
    }
    total
}

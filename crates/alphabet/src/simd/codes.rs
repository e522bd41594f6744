//! Codes of up to seven bits, 64 at a time. Each 64-bit word holds a group of eight.

use crate::Alphabet;
use bitio::cpu::Avx512;
use core::arch::x86_64::*;

const LANES: usize = 64;

#[inline]
pub(crate) fn pack(_: Avx512, alphabet: &Alphabet, raw: &[u8], packed: &mut [u8]) -> usize {
    if alphabet.code_bits() == 8 {
        return 0;
    }
    // SAFETY: the token proves that the CPU has each feature that is enabled.
    unsafe { pack_64(alphabet, raw, packed) }
}

#[inline]
pub(crate) fn unpack(_: Avx512, alphabet: &Alphabet, packed: &[u8], raw: &mut [u8]) -> usize {
    if alphabet.code_bits() == 8 {
        return 0;
    }
    // SAFETY: the token proves that the CPU has each feature that is enabled.
    unsafe { unpack_64(alphabet, packed, raw) }
}

#[target_feature(enable = "avx512f")]
fn load(bytes: &[u8]) -> __m512i {
    // SAFETY: the pointer is to a slice of exactly the 64 bytes that are read.
    unsafe { _mm512_loadu_si512(bytes[..LANES].as_ptr().cast()) }
}

#[target_feature(enable = "avx512f")]
fn store(bytes: &mut [u8; LANES], vector: __m512i) {
    // SAFETY: the pointer is to a mutable array of the 64 bytes that are written.
    unsafe { _mm512_storeu_si512(bytes.as_mut_ptr().cast(), vector) }
}

/// For each width, the byte of the words that each packed byte is: a group's high byte first.
static GATHER: [[u8; LANES]; 8] = {
    let mut gather = [[0; LANES]; 8];
    let mut index = LANES;
    while index < 8 * LANES {
        let (bits, byte) = (index / LANES, index % LANES);
        gather[bits][byte] = (byte / bits * 8 + bits - 1 - byte % bits) as u8;
        index += 1;
    }
    gather
};

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
fn pack_64(alphabet: &Alphabet, raw: &[u8], packed: &mut [u8]) -> usize {
    let bits = alphabet.code_bits() as usize;
    let tables = [0, 1, 2, 3].map(|part| load(&alphabet.codes[part * LANES..]));
    let gather = load(&GATHER[bits]);
    let pair = _mm512_set1_epi16(0x0100 | 1 << bits);
    let quad = _mm512_set1_epi32(0x0001_0000 | 1 << (2 * bits));
    let half_bits = _mm512_set1_epi64(4 * bits as i64);
    let chunks = raw.as_chunks::<LANES>().0;
    for (index, chunk) in chunks.iter().enumerate() {
        let bytes = load(chunk);
        let codes = _mm512_mask_blend_epi8(
            _mm512_movepi8_mask(bytes),
            _mm512_permutex2var_epi8(tables[0], bytes, tables[1]),
            _mm512_permutex2var_epi8(tables[2], bytes, tables[3]),
        );
        // Only `NO_CODE` has the top bit set.
        let is_valid = _mm512_movepi8_mask(codes) == 0;
        let (true, Some(room)) = (is_valid, packed[index * 8 * bits..].first_chunk_mut()) else {
            return index * LANES;
        };
        let quads = _mm512_madd_epi16(_mm512_maddubs_epi16(pair, codes), quad);
        let first = _mm512_sllv_epi64(_mm512_maskz_mov_epi32(0x5555, quads), half_bits);
        let groups = _mm512_or_si512(first, _mm512_srli_epi64::<32>(quads));
        store(room, _mm512_permutexvar_epi8(gather, groups));
    }
    chunks.len() * LANES
}

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
fn unpack_64(alphabet: &Alphabet, packed: &[u8], raw: &mut [u8]) -> usize {
    let bits = alphabet.code_bits() as usize;
    let tables = [0, 1].map(|part| load(&alphabet.symbols[part * LANES..]));
    // Each word takes the eight bytes from its group's first, high byte first.
    let spread =
        load(&core::array::from_fn::<_, LANES, _>(|at| (at / 8 * bits + 7 - at % 8) as u8));
    let shifts = core::array::from_fn(|place| (64 - bits * (place + 1)) as u8);
    let shifts = _mm512_set1_epi64(i64::from_le_bytes(shifts));
    let mask = _mm512_set1_epi8(((1 << bits) - 1) as i8);
    let last_code = _mm512_set1_epi8((alphabet.count - 1) as i8);
    let chunks = raw.as_chunks_mut::<LANES>().0;
    for (index, chunk) in chunks.iter_mut().enumerate() {
        let Some(bytes) = packed[index * 8 * bits..].get(..LANES) else { return index * LANES };
        let groups = _mm512_permutexvar_epi8(spread, load(bytes));
        let codes = _mm512_and_si512(_mm512_multishift_epi64_epi8(shifts, groups), mask);
        if _mm512_cmpgt_epu8_mask(codes, last_code) != 0 {
            return index * LANES;
        }
        store(chunk, _mm512_permutex2var_epi8(tables[0], codes, tables[1]));
    }
    chunks.len() * LANES
}

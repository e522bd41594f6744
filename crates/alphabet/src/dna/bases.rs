//! Packs and unpacks bases, four to a byte, the first in the low bits.
//!
//! Bits 1 and 2 of a letter's ASCII code tell the bases apart in either case, with U as T: they
//! are 0 for A, 1 for C, 2 for T and 3 for G. So packing needs no table.

/// The letters of one spelling, in the order of their codes.
pub(crate) type Letters = [u8; 4];

pub(super) const SPELLINGS: [Letters; 4] = [*b"ACTG", *b"actg", *b"ACUG", *b"acug"];

/// For each spelling, the four letters of each packed byte.
static QUADS: [[Letters; 256]; 4] = {
    let mut quads = [[[0; 4]; 256]; 4];
    let mut index = 0;
    while index < 4 * 256 * 4 {
        let (spelling, byte, place) = (index / 1024, index / 4 % 256, index % 4);
        quads[spelling][byte][place] = SPELLINGS[spelling][byte >> (2 * place) & 3];
        index += 1;
    }
    quads
};

/// Whether each byte is a base in any spelling.
pub(super) static IS_BASE: [bool; 256] = {
    let mut is_base = [false; 256];
    let mut index = 0;
    while index < 16 {
        is_base[SPELLINGS[index / 4][index % 4] as usize] = true;
        index += 1;
    }
    is_base
};

fn code(letter: u8) -> u8 {
    letter >> 1 & 3
}

/// Packs the letters of `spelling` that `text` starts with, after the `count` bases that `packed`
/// has, and returns how many there were. The bits after the last base are zeros.
///
/// `packed` has room for all of `text`, and any of that may be written.
#[inline]
pub(super) fn pack(spelling: usize, text: &[u8], packed: &mut [u8], count: usize) -> usize {
    let letters = SPELLINGS[spelling];
    let head = (count.wrapping_neg() % 4).min(text.len());
    let mut done = pack_singly(letters, &text[..head], packed, count);
    if done == head {
        done += pack_whole(letters, &text[done..], &mut packed[(count + done) / 4..]);
        done += pack_singly(letters, &text[done..], packed, count + done);
    }
    done
}

fn pack_singly(letters: Letters, text: &[u8], packed: &mut [u8], count: usize) -> usize {
    for (index, &letter) in text.iter().enumerate() {
        if letter != letters[usize::from(code(letter))] {
            return index;
        }
        let (byte, shift) = (&mut packed[(count + index) / 4], (count + index) % 4 * 2);
        *byte = *byte & ((1 << shift) - 1) | code(letter) << shift;
    }
    text.len()
}

/// Packs whole bytes, up to a few letters short of the first byte that is not one of
/// `letters`. Returns how many letters.
#[inline]
fn pack_whole(letters: Letters, text: &[u8], packed: &mut [u8]) -> usize {
    const ONES: u64 = u64::MAX / 255;
    let start = bitio::dispatch! {
        Avx512(cpu) => crate::simd::bases::pack_avx512(cpu, letters, text, packed),
        Avx2(cpu) => crate::simd::bases::pack_avx2(cpu, letters, text, packed),
        _ => 0,
    };
    // A, C and G are A plus twice their codes; T and U lie this much further on.
    let (a, t_excess) = (u64::from(letters[0]), u64::from(letters[2] - letters[0] - 4));
    let mut done = start;
    for (&word, pair) in
        text[start..].as_chunks().0.iter().zip(packed[start / 4..].as_chunks_mut().0)
    {
        let word = u64::from_le_bytes(word);
        let codes = word >> 1 & (3 * ONES);
        if word != a * ONES + 2 * codes + (codes >> 1 & !codes & ONES) * t_excess {
            break;
        }
        // The product gathers four codes in the top byte of each half.
        let [.., low, _, _, _, high] = codes.wrapping_mul(0x0104_1040).to_le_bytes();
        *pair = [low, high];
        done += 8;
    }
    done
}

/// Writes `length` letters of `spelling` at the start of `text`, from the bases of `packed` after
/// the first `count`. It may write all of `text`.
#[inline]
pub(super) fn unpack(spelling: usize, packed: &[u8], count: usize, text: &mut [u8], length: usize) {
    let quads = &QUADS[spelling];
    let head = (count.wrapping_neg() % 4).min(length);
    for (place, letter) in text[..head].iter_mut().enumerate() {
        *letter = quads[usize::from(packed[count / 4])][count % 4 + place];
    }
    let (packed, text, length) = (&packed[count.div_ceil(4)..], &mut text[head..], length - head);
    // A kernel may write, and count, more than `length` letters.
    let done = bitio::dispatch! {
        Avx512(cpu) => crate::simd::bases::unpack_avx512(cpu, SPELLINGS[spelling], packed, text, length),
        Avx2(cpu) => crate::simd::bases::unpack_avx2(cpu, SPELLINGS[spelling], packed, text, length),
        _ => 0,
    };
    if done < length {
        let (fours, tail) = text[done..length].as_chunks_mut();
        for (four, &byte) in fours.iter_mut().zip(&packed[done / 4..]) {
            *four = quads[usize::from(byte)];
        }
        for (place, letter) in tail.iter_mut().enumerate() {
            *letter = quads[usize::from(packed[length / 4])][place];
        }
    }
}

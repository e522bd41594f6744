//! The branch filters that judge each instruction by itself.
//!
//! Each takes the address of `bytes`, and returns how many of them it has dealt with. Conversion
//! never changes the bits by which an instruction is known, so the decoder finds the same ones.

use super::Direction;

/// Maps each aligned instruction, given with its address.
#[inline(always)]
fn map<const SIZE: usize>(
    address: u32,
    bytes: &mut [u8],
    convert: impl Fn([u8; SIZE], u32) -> [u8; SIZE],
) -> usize {
    let instructions = bytes.as_chunks_mut::<SIZE>().0;
    for (index, instruction) in instructions.iter_mut().enumerate() {
        *instruction = convert(*instruction, address.wrapping_add((index * SIZE) as u32));
    }
    instructions.len() * SIZE
}

/// `word`, with `shift` added to the field in its low `bits`.
#[inline(always)]
fn add_low(word: u32, bits: u32, shift: u32) -> u32 {
    let mask = (1 << bits) - 1;
    word & !mask | word.wrapping_add(shift) & mask
}

/// `BL`: 24 bits that count words from two instructions on.
pub(super) fn arm(direction: Direction, address: u32, bytes: &mut [u8]) -> usize {
    map(address.wrapping_add(8), bytes, |word, address| {
        let word = u32::from_le_bytes(word);
        let shift = if word >> 24 == 0xeb { direction.shift(address >> 2) } else { 0 };
        add_low(word, 24, shift).to_le_bytes()
    })
}

/// `BL`: two half words, each with 11 bits of a count of half words from the next instruction.
pub(super) fn thumb(direction: Direction, address: u32, bytes: &mut [u8]) -> usize {
    const OPCODE: u32 = 0xf800_f000;
    let mut index = 0;
    while let Some(pair) = bytes[index..].first_chunk_mut() {
        let word = u32::from_le_bytes(*pair);
        index += 2;
        if word & 0xf800_f800 == OPCODE {
            index += 2;
            let shift = direction.shift(address.wrapping_add(index as u32) >> 1);
            let target = ((word & 0x7ff) << 11 | word >> 16 & 0x7ff).wrapping_add(shift);
            *pair = (OPCODE | target >> 11 & 0x7ff | (target & 0x7ff) << 16).to_le_bytes();
        }
    }
    index
}

/// `BL`, with 26 bits that count words, and `ADRP`, with 21 that count pages. An `ADRP` counts only
/// within 512 MiB, since other data would often pass for one.
pub(super) fn arm64(direction: Direction, address: u32, bytes: &mut [u8]) -> usize {
    map(address, bytes, |word, address| {
        let word = u32::from_le_bytes(word);
        let pages = word >> 29 & 3 | word >> 3 & 0x1f_fffc;
        let is_near = (pages + 0x2_0000) & 0x1c_0000 == 0;
        let converted = if word >> 26 == 0x25 {
            add_low(word, 26, direction.shift(address >> 2))
        } else if word & 0x9f00_0000 == 0x9000_0000 && is_near {
            let page = sign_extend(pages.wrapping_add(direction.shift(address >> 12)), 18);
            word & 0x9000_001f | (page & 3) << 29 | (page & 0x1f_fffc) << 3
        } else {
            word
        };
        converted.to_le_bytes()
    })
}

/// `bl`: 26 bits that count bytes, the lowest two of which are flags.
pub(super) fn powerpc(direction: Direction, address: u32, bytes: &mut [u8]) -> usize {
    map(address, bytes, |word, address| {
        let word = u32::from_be_bytes(word);
        let shift = if word & 0xfc00_0003 == 0x4800_0001 { direction.shift(address) } else { 0 };
        add_low(word, 26, shift).to_be_bytes()
    })
}

/// `call`: 30 bits that count words. It counts only if 23 bits would do.
pub(super) fn sparc(direction: Direction, address: u32, bytes: &mut [u8]) -> usize {
    map(address, bytes, |bytes, address| {
        let word = u32::from_be_bytes(bytes);
        if !matches!(word >> 22, 0x100 | 0x1ff) {
            return bytes;
        }
        let target = sign_extend(word.wrapping_add(direction.shift(address >> 2)), 23);
        (1 << 30 | target & 0x3fff_ffff).to_be_bytes()
    })
}

/// A bundle is a template of 5 bits and three instructions of 41. `br.call` counts bundles in 20
/// bits and a sign.
pub(super) fn ia64(direction: Direction, address: u32, bytes: &mut [u8]) -> usize {
    const TARGET: u128 = 0xf_ffff << 13 | 1 << 36;
    map(address, bytes, |bundle, address| {
        let mut bundle = u128::from_le_bytes(bundle);
        let first_branch_slot = match bundle & 0x1e {
            0x16 => 0,
            0x12 => 1,
            0x10 | 0x18 | 0x1c => 2,
            _ => 3,
        };
        for start in (first_branch_slot..3).map(|slot| 5 + 41 * slot) {
            let instruction = (bundle >> start) as u64;
            if instruction >> 37 & 15 == 5 && instruction >> 9 & 7 == 0 {
                let target = (instruction >> 13 & 0xf_ffff | instruction >> 16 & 1 << 20) as u32;
                let target = u128::from(target.wrapping_add(direction.shift(address >> 4)));
                let field = (target & 0xf_ffff) << 13 | (target & 1 << 20) << 16;
                bundle = bundle & !(TARGET << start) | field << start;
            }
        }
        bundle.to_le_bytes()
    })
}

/// The low `bits` of `value`, with copies of the highest above them.
#[inline(always)]
pub(super) fn sign_extend(value: u32, bits: u32) -> u32 {
    ((value << (32 - bits)) as i32 >> (32 - bits)) as u32
}

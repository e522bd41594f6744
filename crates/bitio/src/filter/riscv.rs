//! The RISC-V filter: `JAL` that links, and `AUIPC` with the instruction that uses its result.
//!
//! Addresses are stored high byte first, where they extend the match of the opcode before them. A
//! pair becomes a marker (`AUIPC` to x2, which no real code has) that holds the second instruction
//! without its immediate, and then the address. Data that already looks like a marker is turned into
//! a pair, without any address added, so that the map is one to one.

use super::{Direction, branch::sign_extend};

const AUIPC: u32 = 0x17;
const MARKER: u32 = AUIPC | 2 << 7;
const UPPER: u32 = 0xffff_f000;

pub(super) fn convert(direction: Direction, address: u32, bytes: &mut [u8]) -> usize {
    let mut index = 0;
    while let Some(eight) = bytes[index..].first_chunk_mut() {
        let both = u64::from_le_bytes(*eight);
        let (first, second) = (both as u32, (both >> 32) as u32);
        let address = address.wrapping_add(index as u32);
        let mut write = |[first, second]: [u32; 2]| {
            *eight = (u64::from(first) | u64::from(second) << 32).to_le_bytes();
        };
        let register = first >> 7 & 31;
        index += if first & 0x7f == 0x6f && matches!(register, 1 | 5) {
            write([jal(direction, first, address), second]);
            4
        } else if first & 0x7f != AUIPC {
            2
        } else if !matches!(register, 0 | 2) {
            if second & 3 == 3 && second >> 15 & 31 == register {
                write(pair_to_marker(direction, first, second, address));
                8
            } else {
                // The bits of `second` that were looked at must stay as they are.
                6
            }
        } else if first & 0x3fff == MARKER | 3 << 12 && !matches!(first >> 27, 0 | 2) {
            write(marker_to_pair(direction, first, second, address));
            8
        } else {
            4
        };
    }
    index
}

/// The instruction scatters bits 20, 10 to 1, 11 and 19 to 12 of its distance, from its top down.
fn jal(direction: Direction, word: u32, address: u32) -> u32 {
    let field = match direction {
        Direction::Encode => {
            let distance =
                word >> 11 & 1 << 20 | word >> 20 & 0x7fe | word >> 9 & 1 << 11 | word & 0xf_f000;
            let target = distance.wrapping_add(address);
            target >> 5 & 0xf000 | (target >> 1 & 0xffff).swap_bytes()
        }
        Direction::Decode => {
            let target = (word & 0xf000) << 5 | (word.swap_bytes() & 0xffff) << 1;
            let distance = target.wrapping_sub(address);
            (distance & 1 << 20) << 11
                | (distance & 0x7fe) << 20
                | (distance & 1 << 11) << 9
                | distance & 0xf_f000
        }
    };
    word & 0xfff | field
}

fn pair_to_marker(direction: Direction, first: u32, second: u32, address: u32) -> [u32; 2] {
    let (upper, lower) = (first & UPPER, second >> 20);
    let target = match direction {
        Direction::Encode => {
            upper.wrapping_add(sign_extend(lower, 12)).wrapping_add(address).swap_bytes()
        }
        Direction::Decode => upper | lower,
    };
    [MARKER | second << 12, target]
}

fn marker_to_pair(direction: Direction, marker: u32, target: u32, address: u32) -> [u32; 2] {
    let (upper, lower) = match direction {
        Direction::Encode => (target, target),
        Direction::Decode => {
            let distance = target.swap_bytes().wrapping_sub(address);
            // The lower part is signed, so the upper is rounded to the nearest.
            (distance.wrapping_add(0x800), distance)
        }
    };
    [AUIPC | (marker >> 27) << 7 | upper & UPPER, marker >> 12 | lower << 20]
}

//! The x86 filter: `call` (E8) and `jmp` (E9), each with a 32-bit distance from its own end.
//!
//! Instructions have no alignment, so any E8 or E9 may be one. It is converted only if the top byte
//! of its distance is 00 or FF, and the result is made to keep that property.
//!
//! An opcode that was skipped was judged by a byte that may lie inside the next one's distance. The
//! decoder must judge it the same way, so that byte must not turn into 00 or FF, or out of them. The
//! next opcode is skipped too if the byte is one of those, or if there are two such bytes.

use super::{Direction, branch::sign_extend};

const INSTRUCTION_BYTES: usize = 5;

/// Which of the last three bytes were skipped opcodes. Bit `n` stands for the one that was judged by
/// byte `n` of the distance of an opcode here.
#[derive(Clone, Copy, Default)]
pub(super) struct Skipped(u32);

impl Skipped {
    fn after(self, bytes: usize) -> Self {
        Self(self.0 >> bytes.min(4))
    }
}

pub(super) fn convert(
    direction: Direction,
    address: u32,
    bytes: &mut [u8],
    skipped: &mut Skipped,
) -> usize {
    let end = bytes.len().saturating_sub(INSTRUCTION_BYTES - 1);
    let mut index = 0;
    while index < end {
        let gap = find_opcode(&bytes[index..end]);
        (index, *skipped) = (index + gap, skipped.after(gap));
        let Some(field) = bytes[index + 1..].first_chunk_mut() else { break };
        let shift = direction.shift(address.wrapping_add((index + INSTRUCTION_BYTES) as u32));
        match retarget(u32::from_le_bytes(*field), shift, *skipped) {
            Some(target) => {
                *field = target.to_le_bytes();
                (index, *skipped) = (index + INSTRUCTION_BYTES, Skipped(0));
            }
            None => (index, *skipped) = (index + 1, Skipped(skipped.0 >> 1 | 4)),
        }
    }
    index
}

#[inline(always)]
fn retarget(target: u32, shift: u32, skipped: Skipped) -> Option<u32> {
    let is_sign = |value: u32, byte: u32| matches!((value >> (8 * byte)) as u8, 0 | 0xff);
    if !is_sign(target, 3) {
        return None;
    }
    let mut moved = target.wrapping_add(shift);
    if skipped.0 != 0 {
        let guarded = skipped.0.trailing_zeros();
        if !skipped.0.is_power_of_two() || is_sign(target, guarded) {
            return None;
        }
        if is_sign(moved, guarded) {
            // Up to the guarded byte, this is the complement of `target`, which is no sign there.
            moved = (moved ^ ((0x100 << (8 * guarded)) - 1)).wrapping_add(shift);
        }
    }
    Some(sign_extend(moved, 25))
}

/// Where the first E8 or E9 is, or the size of `bytes`.
#[inline(always)]
fn find_opcode(bytes: &[u8]) -> usize {
    const ONES: u64 = u64::MAX / 0xff;
    let (words, rest) = bytes.as_chunks();
    for (index, word) in words.iter().enumerate() {
        // An opcode becomes a zero, and the lowest zero is the first to borrow.
        let word = (u64::from_le_bytes(*word) ^ (0xe8 * ONES)) & (0xfe * ONES);
        let zeros = word.wrapping_sub(ONES) & !word & (0x80 * ONES);
        if zeros != 0 {
            return 8 * index + zeros.trailing_zeros() as usize / 8;
        }
    }
    8 * words.len() + rest.iter().take_while(|&&byte| byte & 0xfe != 0xe8).count()
}

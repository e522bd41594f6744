//! The E8/E9 filter: it makes the targets of x86 calls and jumps absolute, so that calls of one
//! function look alike.
//!
//! Such an instruction is `e8` or `e9` and a little-endian distance of four bytes. Only distances
//! that fit in 25 bits are changed, and they still fit afterwards, so any bytes can be restored.

use super::contexts::{hash, reduce};

const INSTRUCTION_BYTES: usize = 5;
/// The bits of an operand that only repeat its sign.
const SPARE_BITS: u32 = 7;
/// How many operands are remembered, to tell whether they repeat.
const SEEN: usize = 1024;
/// The change must make one more operand a repeat in this many bytes.
const BYTES_PER_GAIN: usize = 1024;

/// The first operand to change from `from` on: where it is, and its value.
fn find(bytes: &[u8], mut from: usize) -> Option<(usize, u32)> {
    loop {
        from += bytes[from..].iter().position(|byte| byte & 0xfe == 0xe8)?;
        let operand = bytes[from + 1..].first_chunk()?;
        if matches!(operand[3], 0 | 0xff) {
            return Some((from + 1, u32::from_le_bytes(*operand)));
        }
        from += INSTRUCTION_BYTES;
    }
}

fn rewrite(bytes: &mut [u8], change: impl Fn(u32, u32) -> u32) {
    let mut from = 0;
    while let Some((at, operand)) = find(bytes, from) {
        from = at + size_of::<u32>();
        bytes[at..from].copy_from_slice(&change(at as u32, operand).to_le_bytes());
    }
}

fn shortened(value: u32) -> u32 {
    ((value << SPARE_BITS).cast_signed() >> SPARE_BITS).cast_unsigned()
}

/// Swaps the first and third bytes. A target is easier to predict from its high end.
fn swapped(value: u32) -> u32 {
    value & 0xff00_0000 | value.swap_bytes() >> 8
}

/// Changes a segment that starts at `position` in the stream.
pub(super) fn make_absolute(segment: &mut [u8], position: u32) {
    rewrite(segment, |at, operand| {
        swapped(shortened(operand.wrapping_add(position.wrapping_add(at))))
    });
}

/// Undoes [`make_absolute`].
pub(super) fn make_relative(segment: &mut [u8], position: u32) {
    rewrite(segment, |at, operand| {
        shortened(swapped(operand).wrapping_sub(position.wrapping_add(at)))
    });
}

/// Whether targets repeat clearly more often than distances do, as they do in x86 code.
pub(super) fn are_common(block: &[u8]) -> bool {
    let (mut seen, mut repeats) = ([[0; SEEN]; 2], [0; 2]);
    let mut from = 0;
    while let Some((at, distance)) = find(block, from) {
        from = at + size_of::<u32>();
        for (form, value) in [distance, distance.wrapping_add(at as u32)].into_iter().enumerate() {
            let last = &mut seen[form][reduce(hash(0, value.into()), SEEN)];
            repeats[form] += usize::from(core::mem::replace(last, value) == value);
        }
    }
    repeats[1] > repeats[0] + block.len() / BYTES_PER_GAIN
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn two_calls_of_one_function_become_equal() {
        let mut code = [0xe8, 0xfe, 0xff, 0xff, 0xff, 0x90, 0xe8, 0xf8, 0xff, 0xff, 0xff];
        make_absolute(&mut code, 0x12_3457);
        assert_eq!(code, [0xe8, 0x12, 0x34, 0x56, 0, 0x90, 0xe8, 0x12, 0x34, 0x56, 0]);
    }

    proptest! {
        #[test]
        fn any_bytes_are_restored(
            raw in prop::collection::vec(prop::sample::select(&[0, 1, 0x80, 0xe8, 0xe9, 0xff][..]), 0..60),
            position: u32,
        ) {
            let mut bytes = raw.clone();
            make_absolute(&mut bytes, position);
            make_relative(&mut bytes, position);
            prop_assert_eq!(bytes, raw);
        }
    }
}

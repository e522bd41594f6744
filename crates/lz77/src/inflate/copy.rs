//! Copies a match in whole pieces, which may pass its end.
//!
//! [`bitio::lz::copy_match_with_slack`] calls `memmove` for a distance under 16, and a call would
//! cost the loop in `rounds` its registers. Here such a pattern is spread by one shuffle, and
//! decodes 13% faster on a mix of Python, HTML, JSON and a program.

use crate::kernel::Kernel;

/// What is moved at once.
pub(super) const PIECE_BYTES: usize = 32;
/// How far past its match [`copy_match`] may write. It copies this much between two tests, so that
/// most matches take one turn of a loop.
pub(super) const SLACK_BYTES: usize = 3 * PIECE_BYTES;

/// Repeats the bytes from `distance` back, which is from 1 to `position`, for `length` bytes.
#[inline(always)]
pub(super) fn copy_match(
    kernel: impl Kernel,
    raw: &mut [u8],
    mut position: usize,
    mut distance: usize,
    length: usize,
) {
    let end = position + length;
    if distance <= 16 {
        // One piece holds the pattern, and is stored a whole number of periods apart.
        const STEPS: [u8; 17] = [0, 32, 32, 30, 32, 30, 30, 28, 32, 27, 30, 22, 24, 26, 28, 30, 32];
        let piece = kernel.repeat(&array_at(raw, position - distance), distance);
        let step = usize::from(STEPS[distance]);
        while position < end {
            let room = &mut raw[position..position + SLACK_BYTES];
            for start in [0, step.min(PIECE_BYTES), 2 * step.min(PIECE_BYTES)] {
                room[start..start + PIECE_BYTES].copy_from_slice(&piece);
            }
            position += 3 * step;
        }
        return;
    }
    if distance < PIECE_BYTES {
        // Only one period of this piece is right, but then the pattern is there twice.
        copy_piece(raw, position - distance, position);
        (position, distance) = (position + distance, 2 * distance);
    }
    while position < end {
        let span = &mut raw[position - distance..position + SLACK_BYTES];
        for done in [0, PIECE_BYTES, 2 * PIECE_BYTES] {
            copy_piece(span, done, distance + done);
        }
        position += SLACK_BYTES;
    }
}

/// As `copy_within`, which becomes a call to `memmove` wherever it is not inlined.
#[inline(always)]
fn copy_piece(raw: &mut [u8], from: usize, to: usize) {
    let piece: [u8; PIECE_BYTES] = array_at(raw, from);
    raw[to..to + PIECE_BYTES].copy_from_slice(&piece);
}

#[inline(always)]
pub(super) fn array_at<const N: usize>(bytes: &[u8], start: usize) -> [u8; N] {
    bytes[start..start + N].try_into().expect("the range has N bytes")
}

//! The pieces of a segment that lanes parse apart, and how their tokens become one list.

use super::Token;
use crate::symbols::MIN_MATCH_BYTES;
use core::ops::Range;

/// The least distance between the starts of two pieces.
pub(super) const MIN_PIECE_BYTES: usize = 128;
/// Room is one slot for each byte, and one more for each this many. So a piece has two to spare:
/// for a lane's step after its last, and for a cut match that becomes two literals.
const SPARE_SLOT_BYTES: usize = MIN_PIECE_BYTES / 2;

/// The room that the tokens of `size_bytes` need.
pub(super) fn room_tokens(size_bytes: usize) -> usize {
    size_bytes + size_bytes / SPARE_SLOT_BYTES + 2
}

/// Some tokens, which cover `start..end`.
#[derive(Clone, Default)]
pub(super) struct Piece {
    pub start: usize,
    pub end: usize,
    pub slots: Range<usize>,
}

impl Piece {
    /// An empty one at `start`, in a segment that is parsed from `first`.
    pub(super) fn new(first: usize, start: usize) -> Self {
        let slot = (start - first) + (start - first) / SPARE_SLOT_BYTES;
        Self { start, end: start, slots: slot..slot }
    }
}

/// Moves the tokens together, and gives their number and the position after them.
///
/// A piece's last match may run into the next piece, whose first tokens are then dropped, or cut.
/// That costs little, since both parses nearly always stop at the same mismatch.
pub(super) fn join(pieces: &mut [Piece], bytes: &[u8], room: &mut [Token]) -> (usize, usize) {
    pieces.sort_unstable_by_key(|piece| piece.start);
    let (mut count, mut end) = (0, pieces[0].start);
    for piece in pieces {
        let mut position = piece.start;
        while position < end
            && let Some(slot) = piece.slots.next()
        {
            let token = room[slot];
            position += token.raw_bytes();
            if position >= end + MIN_MATCH_BYTES {
                room[count] = token.with_length(position - end);
                count += 1;
            } else {
                for &byte in &bytes[end..position.max(end)] {
                    room[count] = Token::literal(byte);
                    count += 1;
                }
            }
        }
        room.copy_within(piece.slots.clone(), count);
        (count, end) = (count + piece.slots.len(), end.max(piece.end));
    }
    (count, end)
}

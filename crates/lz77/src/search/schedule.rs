//! Keeps the lanes busy.

use super::Token;
use super::lanes::{LANES, Lanes, token};
use super::pieces::{MIN_PIECE_BYTES, Piece, join};
use crate::symbols::MAX_MATCH_BYTES;

const MAX_PIECES: usize = 4 * LANES;
/// Pieces are whole numbers of longest matches, so that a long run is cut as one parse would cut
/// it.
const PIECE_UNIT_BYTES: usize = MAX_MATCH_BYTES;
const _: () = assert!(PIECE_UNIT_BYTES >= MIN_PIECE_BYTES && MAX_PIECES <= 1 << u8::BITS);

/// Hands out pieces. Lanes move at different speeds, so one that has finished takes half of what
/// the slowest has left.
pub(super) struct Schedule<'a> {
    bytes: &'a [u8],
    first: usize,
    pieces: [Piece; MAX_PIECES],
    count: usize,
    /// A bit for each lane that has a piece.
    pub busy: u32,
}

impl<'a> Schedule<'a> {
    pub(super) fn new(bytes: &'a [u8], first: usize) -> Self {
        Self { bytes, first, pieces: core::array::from_fn(|_| Piece::default()), count: 0, busy: 0 }
    }

    pub(super) fn start(&mut self, stop: usize, room_tokens: usize) -> Lanes {
        // A lane with no piece searches at the first position, and writes to the last slot.
        let (positions, slots) = ([self.first as i32; _], [room_tokens as i32 - 1; _]);
        let mut lanes = Lanes { positions, slots, ..Lanes::default() };
        let piece_bytes = (stop - self.first).div_ceil(LANES).next_multiple_of(PIECE_UNIT_BYTES);
        for (lane, start) in (self.first..stop).step_by(piece_bytes).enumerate() {
            self.assign(&mut lanes, lane, start, stop.min(start + piece_bytes));
        }
        lanes
    }

    fn assign(&mut self, lanes: &mut Lanes, lane: usize, start: usize, stop: usize) {
        let piece = Piece::new(self.first, start);
        (lanes.positions[lane], lanes.stops[lane]) = (start as i32, stop as i32);
        (lanes.slots[lane], lanes.pieces[lane]) = (piece.slots.start as i32, self.count as u8);
        self.pieces[self.count] = piece;
        (self.count, self.busy) = (self.count + 1, self.busy | 1 << lane);
    }

    /// Ends the pieces of the lanes that are no longer `busy`, and finds them more.
    #[inline(never)]
    pub(super) fn reassign(&mut self, busy: u32, lanes: &mut Lanes, room: &mut [Token]) {
        let mut finished = core::mem::replace(&mut self.busy, busy) & !busy;
        while finished != 0 {
            let lane = finished.trailing_zeros() as usize;
            finished &= finished - 1;
            let piece = &mut self.pieces[usize::from(lanes.pieces[lane])];
            (piece.end, piece.slots.end) =
                (lanes.positions[lane] as usize, lanes.slots[lane] as usize);
            let length = core::mem::take(&mut lanes.held_lengths[lane]);
            if length > 0 {
                room[piece.slots.end] =
                    token(length, lanes.held_distances[lane], self.bytes[piece.end - 1]);
                (piece.end, piece.slots.end) =
                    (piece.end - 1 + length as usize, piece.slots.end + 1);
            }
            (lanes.held_gains[lane], lanes.slots[lane]) = (0, room.len() as i32 - 1);

            let left = |lane: usize| (lanes.stops[lane] - lanes.positions[lane]).max(0) as usize;
            let slowest =
                (0..LANES).map(|lane| left(lane) * LANES + lane).max().unwrap_or(0) % LANES;
            let share_bytes = left(slowest) / 2 / PIECE_UNIT_BYTES * PIECE_UNIT_BYTES;
            if share_bytes > 0 && self.count < MAX_PIECES {
                let stop = lanes.stops[slowest] as usize;
                lanes.stops[slowest] -= share_bytes as i32;
                self.assign(lanes, lane, stop - share_bytes, stop);
            }
        }
    }

    /// Gives the number of tokens, and the position after them.
    pub(super) fn finish(&mut self, room: &mut [Token]) -> (usize, usize) {
        join(&mut self.pieces[..self.count], self.bytes, room)
    }
}

//! The loop that decodes nearly everything. It raises no error: at the end of a block or a buffer,
//! and at anything wrong, it stops, and the careful decoder takes one step.

use super::blocks::{Codes, State};
use super::tables::{FIRST_BITS, First, PIECE_BYTES, Row, SECOND_BITS, Tables};
use crate::symbols::{DISTANCES, END_OF_BLOCK, FIRST_LENGTH, LENGTHS, Span, WINDOW_BYTES};
use bitio::cpu::cold_path;
use core::hint::select_unpredictable;

/// What a round may write: two literals and a piece.
pub(super) const MARGIN_BYTES: usize = 2 + PIECE_BYTES;
/// A long match is copied this much at a time, so that most take one turn of a loop.
const STRIDE_BYTES: usize = 3 * PIECE_BYTES;

/// Where the loop is, on both sides.
pub(super) struct Cursor<'a> {
    pub packed: &'a [u8],
    pub read_bits: usize,
    pub raw: &'a mut [u8],
    pub position: usize,
}

impl Cursor<'_> {
    /// Decodes as far as is easy, and gives the state to go on in.
    #[inline(always)]
    pub(super) fn decode(&mut self, codes: &Codes, history: &[u8]) -> State {
        if history.len() >= PIECE_BYTES && self.position < WINDOW_BYTES {
            self.decode_with::<true>(codes, history)
        } else {
            self.decode_with::<false>(codes, history)
        }
    }

    /// `NEAR_HISTORY` says that many matches will start in `history`, so rounds must read it too.
    #[inline(always)]
    fn decode_with<const NEAR_HISTORY: bool>(&mut self, codes: &Codes, history: &[u8]) -> State {
        while let Some(mut length) = self.rounds::<NEAR_HISTORY>(&codes.tables, history) {
            if length == usize::from(First::UNUSUAL.length) {
                let Some(bits) = peek(self.packed, self.read_bits) else { break };
                let Some((symbol, word_bits)) = codes.main.decode(bits) else { break };
                if symbol < END_OF_BLOCK {
                    self.raw[self.position] = symbol as u8;
                    self.position += 1;
                    self.read_bits += word_bits as usize;
                    continue;
                }
                let Some(&span) = LENGTHS.get(symbol.wrapping_sub(FIRST_LENGTH)) else { break };
                length = value(bits >> word_bits, span);
                self.read_bits += word_bits as usize + usize::from(span.extra_bits);
            }
            if self.copy(codes, history, length).is_none() {
                return State::Distance { length };
            }
        }
        State::Symbol
    }

    /// Decodes literals and short matches, with no branch on which comes. Stops near the end of a
    /// buffer, or after the length of another match, which it gives, or at [`First::UNUSUAL`].
    #[inline(always)]
    fn rounds<const NEAR_HISTORY: bool>(
        &mut self,
        tables: &Tables,
        history: &[u8],
    ) -> Option<usize> {
        let (packed, raw) = (self.packed, &mut *self.raw);
        let mut last_position = raw.len().checked_sub(MARGIN_BYTES)?;
        if NEAR_HISTORY {
            last_position = last_position.min(WINDOW_BYTES);
        }
        let last_in_history = history.len().saturating_sub(PIECE_BYTES);
        let last_byte = packed.len().checked_sub(8)?;
        let mut bits = peek(packed, self.read_bits)?;
        while self.position <= last_position {
            let index = bits as usize % (1 << FIRST_BITS);
            let (first, first_bits) = (&tables.firsts[index], tables.first_bits[index]);
            bits >>= first_bits;
            let middle = self.read_bits + usize::from(first_bits);
            if middle / 8 > last_byte {
                break;
            }
            // The next round's bits are loaded while this one's second entry is.
            let fresh = peek(packed, middle)?;
            let slot = tables.rows[index].start() + bits as usize % (1 << SECOND_BITS);
            let (second, second_bits) = (&tables.seconds[slot], tables.second_bits[slot]);
            let room = &mut raw[self.position..self.position + MARGIN_BYTES];
            (room[0], room[1]) = (first.literal, second.literal);
            let literals = usize::from(first.has_literal) + usize::from(second.has_literal);
            let length = usize::from(first.length);
            // It wraps if the match starts before this step's output.
            let start = (self.position + literals).wrapping_sub(second.distance(bits));
            let (bytes, start, last_start) = select_unpredictable(
                NEAR_HISTORY && start > last_position,
                (history, start.wrapping_add(history.len()), last_in_history),
                (&*raw, start, last_position),
            );
            if start <= last_start && first.length <= second.max_length {
                let piece = piece_at(bytes, start);
                raw[self.position..self.position + MARGIN_BYTES][literals..][..PIECE_BYTES]
                    .copy_from_slice(&piece);
            } else {
                cold_path();
                if length > 0 {
                    (self.read_bits, self.position) = (middle, self.position + literals);
                    return Some(length);
                }
            }
            self.position += literals + length;
            (bits, self.read_bits) = (fresh >> second_bits, middle + usize::from(second_bits));
        }
        None
    }

    /// Reads a distance and copies its match, unless that takes care.
    #[inline(always)]
    fn copy(&mut self, codes: &Codes, history: &[u8], length: usize) -> Option<()> {
        let (bits, position) = (peek(self.packed, self.read_bits)?, self.position);
        let slot = Row::Distances.start() + bits as usize % (1 << SECOND_BITS);
        let second = &codes.tables.seconds[slot];
        let (distance, distance_bits) = if second.base > 0 {
            (second.distance(bits), codes.tables.second_bits[slot])
        } else {
            let (symbol, word_bits) = codes.distances.decode(bits)?;
            let span = *DISTANCES.get(symbol)?;
            (value(bits >> word_bits, span), word_bits as u8 + span.extra_bits)
        };
        if position + length + PIECE_BYTES > self.raw.len() {
            return None;
        }
        if distance <= position {
            copy_match(self.raw, position, distance, length);
        } else if !copy_history(history, distance - position, &mut self.raw[position..], length) {
            return None;
        }
        self.read_bits += usize::from(distance_bits);
        self.position += length;
        Some(())
    }
}

/// At least 57 bits from `start_bits` on, if eight bytes are there.
#[inline(always)]
fn peek(packed: &[u8], start_bits: usize) -> Option<u64> {
    let bytes = packed.get(start_bits / 8..start_bits / 8 + 8)?.first_chunk()?;
    Some(u64::from_le_bytes(*bytes) >> (start_bits % 8))
}

/// The value in `span` whose extra bits `bits` start with.
#[inline(always)]
fn value(bits: u64, span: Span) -> usize {
    usize::from(span.base) + (bits as usize & ((1 << span.extra_bits) - 1))
}

/// Copies a match that starts `back_bytes` before the end of `history`, if it lies well within.
#[inline(always)]
fn copy_history(history: &[u8], back_bytes: usize, room: &mut [u8], length: usize) -> bool {
    if back_bytes > history.len() || back_bytes < length + PIECE_BYTES {
        return false;
    }
    let source = &history[history.len() - back_bytes..];
    let mut done = 0;
    while done < length {
        room[done..done + PIECE_BYTES].copy_from_slice(&source[done..done + PIECE_BYTES]);
        done += PIECE_BYTES;
    }
    true
}

/// Repeats the bytes from `distance` back, which is from 1 to `position`, for `length` bytes. Bytes
/// after those may be overwritten.
#[inline(always)]
pub(crate) fn copy_match(raw: &mut [u8], mut position: usize, mut distance: usize, length: usize) {
    let end = position + length;
    if end + STRIDE_BYTES > raw.len() {
        (position..end).for_each(|place| raw[place] = raw[place - distance]);
        return;
    }
    if distance == 1 {
        let stride = [raw[position - 1]; STRIDE_BYTES];
        while position < end {
            raw[position..position + STRIDE_BYTES].copy_from_slice(&stride);
            position += STRIDE_BYTES;
        }
        return;
    }
    // Only one period of a piece is right, but then the pattern is there twice.
    while distance < PIECE_BYTES && position < end {
        copy_piece(raw, position - distance, position);
        position += distance;
        distance *= 2;
    }
    while position < end {
        let span = &mut raw[position - distance..position + STRIDE_BYTES];
        for done in (0..STRIDE_BYTES).step_by(PIECE_BYTES) {
            copy_piece(span, done, distance + done);
        }
        position += STRIDE_BYTES;
    }
}

/// As `copy_within`, which becomes a call to `memmove` wherever it is not inlined.
#[inline(always)]
fn copy_piece(raw: &mut [u8], from: usize, to: usize) {
    let piece = piece_at(raw, from);
    raw[to..to + PIECE_BYTES].copy_from_slice(&piece);
}

#[inline(always)]
fn piece_at(bytes: &[u8], start: usize) -> [u8; PIECE_BYTES] {
    bytes[start..start + PIECE_BYTES].try_into().expect("the range is a piece")
}

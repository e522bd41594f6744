//! The loop that decodes nearly everything. It raises no error: at anything wrong, and at a token
//! that does not fit a buffer, it stops, and the careful decoder takes one step.
//!
//! The plain loop is: look up a symbol; if it is a literal, store it; else look up a distance and
//! copy. Which of the two comes is close to a coin toss, and a mispredicted branch costs more than
//! a whole token. So every *round* here does the work of both, and the entries decide what counts:
//!
//! 1. Look up `first`: a literal, a length, or both.
//! 2. Look up `second`: among the distances after a length, else among the literals.
//! 3. Store both entries' literals, and move on by the number that are real: 0, 1 or 2.
//! 4. Copy a whole piece from `distance` back, and move on by the length, which may be 0.
//!
//! What is stored in vain lies past the position, and is overwritten later. One piece is the whole
//! match if `length <= min(distance, piece)`. That is the round's only branch that data can sway.
//!
//! A round then takes as long as its chain of dependent steps: mask, load and shift, twice. The
//! refill stays off that chain, because a round uses at most 40 of its 56 bits, and the next
//! `first` is looked up from the rest before the next refill.

use super::blocks::{Bits, Block, FastLoop};
use super::copy::{PIECE_BYTES, SLACK_BYTES, array_at, copy_match};
use super::tables::{Entry, Lookup, MAX_FIRST_BITS, MAX_SECOND_BITS, TABLE_SLOTS, Tables};
use crate::kernel::{Kernel, Portable};
use crate::symbols::MAX_CODE_BITS;
use bitio::cpu::cold_path;
use core::borrow::BorrowMut;
use core::hint::select_unpredictable;

/// What a round may write: two literals and a piece.
const MARGIN_BYTES: usize = 2 + PIECE_BYTES;
/// The most extra bits of a length in a table, and of a distance.
const EXTRA_BITS: usize = 5 + 14;
const _: () = {
    let refill_bits = Bits::REFILL_BITS as usize;
    assert!(MAX_FIRST_BITS + MAX_SECOND_BITS + EXTRA_BITS + MAX_FIRST_BITS <= refill_bits);
    assert!(2 * MAX_CODE_BITS + EXTRA_BITS <= refill_bits);
    assert!(PIECE_BYTES < Entry::END);
};

impl<S: BorrowMut<[u32; TABLE_SLOTS]>> FastLoop for Tables<S> {
    fn forget_codes(&mut self) {
        self.clear();
    }

    fn run(&mut self, block: Block, bits: &mut Bits, raw: &mut [u8], position: &mut usize) -> bool {
        let left_bits = bits.remaining_bits();
        let has_ended = bitio::dispatch!(
            |kernel| {
                let Some(lookup) = self.lookup(&block, left_bits) else { return false };
                let mut cursor = Cursor { kernel, lookup, bits: *bits, raw, position: *position };
                let has_ended = cursor.decode(&block);
                (*bits, *position) = (cursor.bits, cursor.position);
                has_ended
            },
            else Portable
        );
        self.used_bits += left_bits - bits.remaining_bits();
        has_ended
    }
}

/// Where the loop is, on both sides.
struct Cursor<'a, 'i, K> {
    kernel: K,
    lookup: Lookup<'a>,
    bits: Bits<'i>,
    raw: &'a mut [u8],
    position: usize,
}

/// What a single step has read.
enum Step {
    Token,
    EndOfBlock,
}

impl<K: Kernel> Cursor<'_, '_, K> {
    /// Says whether it has read the end of the block.
    #[inline(always)]
    fn decode(&mut self, block: &Block<'_>) -> bool {
        loop {
            if block.past.bytes.len() >= PIECE_BYTES && self.position < block.dialect.window_bytes {
                self.rounds::<true>(block);
            } else {
                self.rounds::<false>(block);
            }
            match self.step(block) {
                Some(Step::Token) => {}
                Some(Step::EndOfBlock) => return true,
                None => return false,
            }
        }
    }

    /// Stops near the end of a buffer, and before a round that needs more than the tables.
    /// `NEAR_PAST` says that many matches will start before `raw`, so rounds must read there too.
    #[inline(always)]
    fn rounds<const NEAR_PAST: bool>(&mut self, block: &Block<'_>) {
        let Lookup { firsts, distances, literals, second_mask } = self.lookup;
        let (raw, bits, past) = (&mut *self.raw, &mut self.bits, block.past);
        let Some(last_in_raw) = raw.len().checked_sub(MARGIN_BYTES) else { return };
        let window_bytes = block.dialect.window_bytes;
        let last_position = if NEAR_PAST { last_in_raw.min(window_bytes) } else { last_in_raw };
        let last_in_past = past.bytes.len().saturating_sub(PIECE_BYTES);
        let Some(first_mask) = firsts.len().checked_sub(1) else { return };
        let second_mask = second_mask % distances.len();
        bits.refill();
        while self.position <= last_position {
            let first = Entry(firsts[bits.peek(Bits::REFILL_BITS) as usize & first_mask]);
            if !bits.refill_fast() {
                return;
            }
            let before = *bits;
            let length = first.length_base() + first.extra(bits.peek(first.total_bits()));
            bits.consume(first.total_bits());
            let is_match = first.length_base() > 0;
            let seconds = select_unpredictable(is_match, distances, literals);
            let second = Entry(seconds[bits.peek(Bits::REFILL_BITS) as usize & second_mask]);
            let distance = second.distance_base() + second.extra(bits.peek(second.total_bits()));
            bits.consume(second.total_bits());

            let room = &mut raw[self.position..self.position + MARGIN_BYTES];
            (room[0], room[1]) = (first.literal(), second.literal());
            let literal_count = Entry(first.0.wrapping_add(second.0)).literal_count().min(2);
            let target = self.position + literal_count;
            // It wraps if the match starts before `raw`. With no match, any old piece will do.
            let start = select_unpredictable(is_match, target.wrapping_sub(distance), 0);
            // A piece that starts in the past must end there.
            let (bytes, from, last_from) = select_unpredictable(
                NEAR_PAST && (start as isize) <= -(PIECE_BYTES as isize),
                (past.bytes, start.wrapping_add(past.end) & (window_bytes - 1), last_in_past),
                (&*raw, start, last_in_raw),
            );
            if from <= last_from && length <= distance.min(PIECE_BYTES) {
                let piece: [u8; PIECE_BYTES] = array_at(bytes, from);
                raw[self.position..self.position + MARGIN_BYTES][literal_count..][..PIECE_BYTES]
                    .copy_from_slice(&piece);
            } else {
                cold_path();
                let fits = target + length + SLACK_BYTES <= raw.len();
                if !(start < target && fits && first.length_base() < Entry::END) {
                    *bits = before;
                    return;
                }
                copy_match(self.kernel, raw, target, distance, length);
            }
            self.position = target + length;
        }
    }

    /// Decodes one `first`, and its distance, with words of any length and no margins. If that is
    /// not valid or does not fit, it consumes nothing.
    #[inline(always)]
    fn step(&mut self, block: &Block<'_>) -> Option<Step> {
        let (Lookup { firsts, distances, second_mask, .. }, mut bits) = (self.lookup, self.bits);
        bits.refill();
        let mut first = Entry(firsts[bits.peek(32) as usize & (firsts.len() - 1)]);
        if first.length_base() == Entry::UNKNOWN {
            let key = block.codes.litlen.decode(bits.peek(32))?;
            first = Entry::litlen(key.symbol(), key.length());
        }
        let mut length = first.length_base() + first.extra(bits.peek(first.total_bits()));
        bits.consume(first.total_bits());
        if first.literal_count() > 0 {
            *self.raw.get_mut(self.position)? = first.literal();
        }
        let target = self.position + first.literal_count();
        match first.length_base() {
            0 | Entry::END if bits.overran() => return None,
            base @ (0 | Entry::END) => {
                (self.bits, self.position) = (bits, target);
                return Some(if base == 0 { Step::Token } else { Step::EndOfBlock });
            }
            Entry::LAST_LENGTH => {
                let span = block.dialect.last_length;
                length = usize::from(span.base) + bits.take(span.extra_bits.into()) as usize;
                bits.refill();
            }
            Entry::UNKNOWN => return None,
            _ => {}
        }
        let mut second = Entry(distances[(bits.peek(32) as usize & second_mask) % distances.len()]);
        if second.distance_base() == 0 {
            let key = block.codes.distances.decode(bits.peek(32))?;
            second = Entry::distance(key.symbol(), key.length(), block.dialect);
        }
        let distance = second.distance_base() + second.extra(bits.peek(second.total_bits()));
        bits.consume(second.total_bits());
        if distance == 0 || bits.overran() || length > self.raw.len() - target {
            return None;
        }
        if distance > target {
            let source = block.past.stretch(distance - target)?.get(..length)?;
            self.raw[target..][..length].copy_from_slice(source);
        } else if target + length + SLACK_BYTES <= self.raw.len() {
            copy_match(self.kernel, self.raw, target, distance, length);
        } else {
            bitio::lz::copy_match(self.raw, target, distance, length);
        }
        (self.bits, self.position) = (bits, target + length);
        Some(Step::Token)
    }
}

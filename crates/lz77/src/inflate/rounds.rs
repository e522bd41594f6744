//! The loop that decodes nearly everything.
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

use super::blocks::{Block, Cursor};
use super::copy::{SLACK_BYTES, array_at, copy_match};
use super::tables::{Entry, Lookup, MAX_FIRST_BITS, MAX_SECOND_BITS};
use crate::kernel::Kernel;
use bitio::cpu::cold_path;
use core::hint::select_unpredictable;

/// A long piece makes 11% on JSON and HTML, whose matches are long, and nothing
/// on the Calgary corpus. A short one serves near both ends of the output, for its smaller margin.
const SHORT_PIECE_BYTES: usize = 32;
const LONG_PIECE_BYTES: usize = 64;
/// As many literals as an entry could count. A round may write those, and then a piece.
const LITERAL_BYTES: usize = 3;
const REFILL_BITS: u32 = 56;
/// The most extra bits of a length in a table, and of a distance.
const EXTRA_BITS: usize = 5 + 14;
const _: () = {
    assert!(MAX_FIRST_BITS + MAX_SECOND_BITS + EXTRA_BITS + MAX_FIRST_BITS <= REFILL_BITS as usize);
    assert!(LONG_PIECE_BYTES < Entry::END, "a mark must not pass for a length");
};

/// Runs rounds until near the end of a buffer, or until one needs more than the tables.
#[inline(always)]
pub(super) fn run(kernel: impl Kernel, cursor: &mut Cursor, lookup: &Lookup, block: &Block) {
    let (position, room_bytes) = (cursor.position, cursor.raw.len() - cursor.position);
    if room_bytes < LITERAL_BYTES + SHORT_PIECE_BYTES {
        return;
    }
    if block.past.bytes.len() >= SHORT_PIECE_BYTES && position < block.dialect.window_bytes {
        rounds::<SHORT_PIECE_BYTES, true, true>(kernel, cursor, lookup, block);
    } else if position < Entry::MAX_IDLE_DISTANCE
        || room_bytes < LITERAL_BYTES + LONG_PIECE_BYTES
        || lookup.firsts.len() < 1 << MAX_FIRST_BITS
    {
        rounds::<SHORT_PIECE_BYTES, true, false>(kernel, cursor, lookup, block);
    } else {
        rounds::<LONG_PIECE_BYTES, false, false>(kernel, cursor, lookup, block);
    }
}

/// `NEAR_START` says that a round with no match may have nothing to copy that far back, and
/// `NEAR_PAST` that many matches will start before `raw`. Each costs a selection.
///
/// It is a function of its own so that it has all the registers.
#[inline(never)]
fn rounds<const PIECE_BYTES: usize, const NEAR_START: bool, const NEAR_PAST: bool>(
    kernel: impl Kernel,
    cursor: &mut Cursor<'_>,
    lookup: &Lookup<'_>,
    block: &Block<'_>,
) {
    // It gives `None` wherever it stops, which lets it use `?`.
    let _: Option<()> = kernel.run(
        #[inline(always)]
        || {
            let Lookup { firsts, distances, literals, second_mask } = *lookup;
            // Away from the start the tables are the largest, and constant masks need no registers.
            let (firsts, second_mask) = if NEAR_START {
                (firsts, second_mask)
            } else {
                (firsts.get(..1 << MAX_FIRST_BITS)?, usize::MAX)
            };
            let (first_mask, second_mask) =
                (firsts.len().checked_sub(1)?, second_mask % distances.len());
            let (packed, raw, past) = (cursor.packed, &mut *cursor.raw, block.past);
            let margin_bytes = LITERAL_BYTES + PIECE_BYTES;
            let window_mask = block.dialect.window_bytes - 1;
            let last_word = packed.len().checked_sub(8)?;
            let last_in_raw = raw.len().checked_sub(margin_bytes)?;
            let last_in_past = past.bytes.len().saturating_sub(PIECE_BYTES);
            let last_position = match (NEAR_START, NEAR_PAST) {
                (_, true) => last_in_raw.min(window_mask),
                (true, _)
                    if cursor.position < Entry::MAX_IDLE_DISTANCE
                        && firsts.len() == 1 << MAX_FIRST_BITS =>
                {
                    last_in_raw.min(Entry::MAX_IDLE_DISTANCE)
                }
                _ => last_in_raw,
            };
            // `bits` has the `count` bits before byte `next`. Only the low six bits of `count` mean
            // anything, so whole entries are subtracted from it.
            let (mut next, mut position) = (cursor.read_bits / 8, cursor.position);
            let odd_bits = cursor.read_bits as u32 % 8;
            let mut bits = u64::from_le_bytes(*packed.get(next..)?.first_chunk()?) >> odd_bits;
            let mut count = REFILL_BITS - odd_bits;
            next += 7;
            while position <= last_position && next <= last_word {
                let first = Entry(firsts[bits as usize & first_mask]);
                bits |= u64::from_le_bytes(array_at(packed, next)).wrapping_shl(count);
                next += (!count & REFILL_BITS) as usize / 8;

                let length = first.length_base() + first.extra(bits);
                bits = bits.wrapping_shr(first.0);
                let is_match = first.length_base() > 0;
                let seconds = select_unpredictable(is_match, distances, literals);
                let second = Entry(seconds[bits as usize & second_mask]);
                let distance = second.distance_base() + second.extra(bits);
                bits = bits.wrapping_shr(second.0);
                let both = Entry(first.0.wrapping_add(second.0));
                count = (count | REFILL_BITS).wrapping_sub(both.0);

                let room = &mut raw[position..position + margin_bytes];
                (room[0], room[1]) = (first.literal(), second.literal());
                let target = position + both.literal_count();
                // It wraps if the match starts before `raw`.
                let start = target.wrapping_sub(distance);
                let start = select_unpredictable(NEAR_START && !is_match, 0, start);
                // A piece that starts in the past must end there.
                let (bytes, from, last_from) = select_unpredictable(
                    NEAR_PAST && (start as isize) <= -(PIECE_BYTES as isize),
                    (past.bytes, start.wrapping_add(past.end) & window_mask, last_in_past),
                    (&*raw, start, last_in_raw),
                );
                'copy: {
                    if from <= last_from {
                        let piece: [u8; PIECE_BYTES] = array_at(bytes, from);
                        raw[position..position + margin_bytes][both.literal_count()..]
                            [..PIECE_BYTES]
                            .copy_from_slice(&piece);
                        if length > PIECE_BYTES {
                            cold_path();
                        } else if length <= distance {
                            break 'copy;
                        }
                    }
                    cold_path();
                    let fits = target + length + SLACK_BYTES <= raw.len();
                    if start < target && fits && length < Entry::END {
                        copy_match(kernel, raw, target, distance, length);
                        break 'copy;
                    }
                    cursor.read_bits = next * 8 - (count % 64 + both.total_bits()) as usize;
                    cursor.position = position;
                    return None;
                }
                position = target + length;
            }
            (cursor.read_bits, cursor.position) = (next * 8 - count as usize % 64, position);
            None
        },
    );
}

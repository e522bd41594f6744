//! Reads LZO1X instructions: one at a time, and many at once.

use super::{FIRST_RUN_BIAS, MIDDLE_DISTANCE, NEAR_DISTANCE, WINDOW_BYTES, ZERO_BYTE_WORTH};
use crate::decode::{Cursor, Format, Item};
use bitio::lz::{SLACK_BYTES, copy_match_with_slack};
use core::hint::select_unpredictable;

/// What comes next.
#[derive(Clone, Copy, Default)]
pub(crate) enum Place {
    #[default]
    Start,
    /// An instruction, after this many literals. Four stands for any more.
    Opcode { literals: usize },
    /// A byte of a length that goes on.
    Extension { opcode: usize, length: usize },
    /// The two bytes that end a long instruction.
    Distance { opcode: usize, length: usize },
    /// The literals that a match announced.
    Trailing { literals: usize },
}

/// The mask of the length in an opcode under 64, and what is added to that length.
#[inline(always)]
fn length_field(opcode: usize) -> (usize, usize) {
    match opcode {
        ..16 => (15, 3),
        _ => (select_unpredictable(opcode < 32, 7, 31), 2),
    }
}

/// The distance and the length of a two-byte instruction, after `literals`.
#[inline(always)]
fn short_match(opcode: usize, high: usize, literals: usize) -> (usize, usize) {
    match (opcode, literals) {
        (64.., _) => (8 * high + (opcode >> 2 & 7) + 1, (opcode >> 5) + 1),
        (_, ..4) => (4 * high + (opcode >> 2) + 1, 2),
        _ => (4 * high + (opcode >> 2) + 1 + NEAR_DISTANCE, 3),
    }
}

/// The distance of an opcode from 16 to 63, or 0 for the end of the stream.
#[inline(always)]
fn long_distance(opcode: usize, word: usize) -> usize {
    let beyond = (opcode & 8) << 11 | word >> 2;
    let far = select_unpredictable(beyond == 0, 0, beyond + MIDDLE_DISTANCE);
    select_unpredictable(opcode < 32, far, (word >> 2) + 1)
}

impl Place {
    /// The item of an opcode under 64 whose length is known.
    fn with_length(&mut self, opcode: usize, length: usize) -> Item {
        if opcode < 16 {
            return self.literals(length);
        }
        *self = Self::Distance { opcode, length };
        Item::Nothing
    }

    fn literals(&mut self, count: usize) -> Item {
        *self = Self::Opcode { literals: count.min(4) };
        Item::Literals(count)
    }
}

impl Format for Place {
    const WINDOW_BYTES: usize = WINDOW_BYTES;

    #[inline(always)]
    fn item(&mut self, packed: &[u8]) -> Option<(Item, usize)> {
        let byte = |index: usize| packed.get(index).copied().map(usize::from);
        let literals = match *self {
            Self::Trailing { literals } => return Some((self.literals(literals), 0)),
            Self::Start if byte(0)? > FIRST_RUN_BIAS => {
                return Some((self.literals(byte(0)? - FIRST_RUN_BIAS), 1));
            }
            Self::Start => 0,
            Self::Opcode { literals } => literals,
            Self::Extension { opcode, length } => {
                let item = match (byte(0)?, length.checked_add(2 * ZERO_BYTE_WORTH)) {
                    (_, None) => Item::Corrupt("a length is too large to count"),
                    (0, _) => {
                        *self = Self::Extension { opcode, length: length + ZERO_BYTE_WORTH };
                        Item::Nothing
                    }
                    (last, _) => self.with_length(opcode, length + last),
                };
                return Some((item, 1));
            }
            Self::Distance { opcode, length } => {
                let word = byte(0)? | byte(1)? << 8;
                *self = Self::Trailing { literals: word & 3 };
                return Some(match long_distance(opcode, word) {
                    0 => (Item::End, 2),
                    distance => (Item::Match { distance, length }, 2),
                });
            }
        };
        let opcode = byte(0)?;
        if opcode >= 64 || (opcode < 16 && literals > 0) {
            let (distance, length) = short_match(opcode, byte(1)?, literals);
            *self = Self::Trailing { literals: opcode & 3 };
            return Some((Item::Match { distance, length }, 2));
        }
        let (mask, bias) = length_field(opcode);
        if opcode & mask == 0 {
            *self = Self::Extension { opcode, length: mask + bias };
            return Some((Item::Nothing, 1));
        }
        Some((self.with_length(opcode, (opcode & mask) + bias), 1))
    }

    fn may_end(&self, _: &[u8]) -> bool {
        false
    }

    /// The three common forms of a match are all worked out, and one is chosen with no branch. The
    /// literals after it are one copy of four bytes, however few there are.
    #[inline(always)]
    fn many(&mut self, packed: &[u8], raw: &mut [u8], mut written: usize) -> Cursor {
        const RUN_COPY_BYTES: usize = 32;
        let mut read = 0;
        let Self::Opcode { literals: state } = self else { return Cursor { read, written } };
        let mut literals = *state;
        while let Some(fields) = packed.get(read..read + 2 + RUN_COPY_BYTES) {
            let [opcode, first, second, third] =
                [0, 1, 2, 3].map(|index| usize::from(fields[index]));
            let (distance, length, size, trailing) = if opcode >= 16 {
                let (is_short, (mask, bias)) = (opcode >= 64, length_field(opcode));
                let (mut word, mut length, mut size) =
                    (first | second << 8, (opcode & mask) + bias, 3);
                if select_unpredictable(is_short, 1, opcode & mask) == 0 {
                    bitio::cpu::cold_path();
                    if first == 0 {
                        break;
                    }
                    (word, length, size) = (second | third << 8, mask + bias + first, 4);
                }
                let short = short_match(opcode | usize::from(!is_short) << 6, first, 0);
                (
                    select_unpredictable(is_short, short.0, long_distance(opcode, word)),
                    select_unpredictable(is_short, short.1, length),
                    select_unpredictable(is_short, 2, size),
                    select_unpredictable(is_short, opcode, word) & 3,
                )
            } else if literals > 0 {
                let (distance, length) = short_match(opcode, first, literals);
                (distance, length, 2, opcode & 3)
            } else {
                let (start, count) = if opcode == 0 { (2, 18 + first) } else { (1, 3 + opcode) };
                if count <= RUN_COPY_BYTES
                    && (opcode | first) != 0
                    && let Some(room) = raw.get_mut(written..written + RUN_COPY_BYTES)
                {
                    room.copy_from_slice(&fields[start..start + RUN_COPY_BYTES]);
                } else if (opcode | first) != 0
                    && let Some(room) = raw.get_mut(written..written + count)
                    && let Some(run) = packed.get(read + start..read + start + count)
                {
                    room.copy_from_slice(run);
                } else {
                    break;
                }
                (read, written, literals) = (read + start + count, written + count, 4);
                continue;
            };
            if distance.wrapping_sub(1) >= written || written + length + SLACK_BYTES > raw.len() {
                break;
            }
            copy_match_with_slack(raw, written, distance, length);
            raw[written + length..written + length + 4].copy_from_slice(&fields[size..size + 4]);
            (read, written, literals) =
                (read + size + trailing, written + length + trailing, trailing);
        }
        *state = literals;
        Cursor { read, written }
    }
}

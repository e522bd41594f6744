//! What the AVX2 and NEON encoders share. `Words::append` is their safe twin.
//!
//! A shuffle looks up few bytes, so the tables must be small. The words of any length or more are
//! the last in canonical order, and there are at most 256 of them: *inverted*, every word is a
//! number below 256. So a byte and a nibble describe each value, where a plain word takes two
//! bytes. Vectors join each eight words into a field or two, and a scalar writer takes the fields.

use crate::streams::encode::Step;
use crate::streams::words::{Words, Writer};

/// The writer is this many turns behind the vectors, so that its work overlaps theirs and a wrong
/// guess at the fields' widths costs little. Tuned on source code and a program.
const LAG: usize = 2;

/// A code, in small tables.
pub(super) struct Inverted {
    pub(super) words: [u8; 256],
    /// Of the values below 128 in the low nibbles, and of the others in the high ones.
    pub(super) lengths: [u8; 128],
    /// Whether any of those others has a word.
    pub(super) has_upper_half: bool,
}

impl Inverted {
    #[inline(always)]
    pub(super) fn of(plain: &Words) -> Self {
        let (mut words, mut lengths) = ([0; 256], [0; 128]);
        for (word, entry) in words.iter_mut().zip(&plain.entries) {
            *word = ((!entry >> 48) as u32 >> (16 - *entry as u32 % 16)) as u8;
        }
        let (lower, upper) = plain.entries.split_at(128);
        for ((both, lower), upper) in lengths.iter_mut().zip(lower).zip(upper) {
            *both = (lower | upper << 4) as u8;
        }
        Self { words, lengths, has_upper_half: lengths.iter().fold(0, |all, both| all | both) > 15 }
    }
}

/// The inverted words of 32 bytes, by eights: each in two halves, and whole.
#[derive(Clone, Copy, Default)]
#[repr(C, align(32))]
pub(super) struct Fields {
    pub(super) fronts: [u64; 4],
    pub(super) backs: [u64; 4],
    pub(super) half_bits: [u32; 8],
    pub(super) wholes: [u64; 4],
    pub(super) whole_bits: [u64; 4],
    /// Whether the writer can take each whole at once.
    pub(super) wholes_fit: bool,
}

/// As `Words::append`, with the fields that `join` makes.
#[inline(always)]
pub(super) fn append_fields(
    raw: &[Step],
    room: &mut [u8],
    start_bits: usize,
    join: impl Fn(&[u8; 32]) -> Fields,
) -> Option<usize> {
    let mut writer = Writer::resume(room, start_bits)?;
    writer.buffer = !writer.buffer;
    let (raw, mut ring) = (raw.as_flattened().as_chunks().0, [Fields::default(); 2 * LAG]);
    for turn in 0..raw.len() + LAG {
        if let Some(bytes) = raw.get(turn) {
            ring[turn % (2 * LAG)] = join(bytes);
        }
        let Some(turn) = turn.checked_sub(LAG) else { continue };
        let fields = &ring[turn % (2 * LAG)];
        if fields.wholes_fit {
            for n in 0..4 {
                writer.put_flipped((fields.wholes[n], fields.whole_bits[n] as u32), u64::MAX)?;
            }
        } else {
            for n in 0..4 {
                writer.put_flipped((fields.fronts[n], fields.half_bits[2 * n]), u64::MAX)?;
                writer.put_flipped((fields.backs[n], fields.half_bits[2 * n + 1]), u64::MAX)?;
            }
        }
    }
    // The last byte was filled with ones. Storing it again makes them zeros.
    writer.buffer = !writer.buffer;
    writer.put((0, 0)).map(|()| writer.end_bits())
}

//! A row as the list of its changes of colour, and the way between that and pixels.

use alloc::vec::Vec;
use bitio::{Error, memory};

/// The index of a row's first change. Those before it hold [`BEFORE_ROW`].
pub(super) const FIRST: usize = 2;
/// The place of the white pixel that T.4 imagines before each row.
pub(super) const BEFORE_ROW: i32 = -1;
/// How many entries after the last change hold the row's width, so that searches need no test
/// for the end: one of each colour, and one that a pass code looks at.
const SENTINELS: usize = 4;
const WORD_BITS: usize = 64;
// Places are `i32`. A run or a shift is added to one before it is checked, and so is `i32::MIN / 2`.
const _: () = assert!(super::MAX_COLUMNS < i32::MAX as u32 / 4);

/// The columns at which a row changes colour, in order. A change at an even index is to black.
///
/// An empty run in a stream is two changes at one column. They stay in the list, because the
/// writers of such runs count them when they code the next row.
#[derive(Clone)]
pub(crate) struct Changes {
    pub(super) places: Vec<i32>,
    /// The index after the last change.
    pub(super) end: usize,
    pub(super) columns: i32,
}

impl Changes {
    /// A white row.
    pub(super) fn new(columns: u32) -> Result<Self, Error> {
        // A change at every column, as many again for empty runs, and groups that overshoot.
        let mut places = memory::zeroed(2 * (columns as usize + 2 * WORD_BITS))?;
        places[..FIRST].fill(BEFORE_ROW);
        let mut changes = Self { places, end: FIRST, columns: columns as i32 };
        changes.close(FIRST);
        Ok(changes)
    }

    /// Ends the list at index `end`. Changes just past the row are dropped.
    #[inline(always)]
    pub(super) fn close(&mut self, end: usize) {
        // There are two if a horizontal code reaches the end with its first run.
        let is_past = |back: usize| usize::from(self.places[end - back] == self.columns);
        self.end = end - is_past(1) - is_past(2);
        self.places[self.end..][..SENTINELS].fill(self.columns);
    }

    /// Lists the changes of `row`, whatever its bits after the last column.
    #[inline(always)]
    pub(super) fn scan(&mut self, row: &[u8]) {
        bitio::dispatch! {
            Avx512(cpu) => crate::simd::x86::scan_row(cpu, self, row),
            _ => self.scan_with(row, list_from_top),
        }
    }

    /// [`scan`](Self::scan), given the twin of [`list_from_top`] to use.
    #[inline(always)]
    pub(crate) fn scan_with(
        &mut self,
        row: &[u8],
        list: impl Fn(u64, i32, &mut [i32; WORD_BITS]) -> usize,
    ) {
        let (places, mut end, mut start, mut before) = (&mut self.places[..], FIRST, 0, 0);
        let mut take = |word: u64, wanted: u64| {
            let slots = places[end..].first_chunk_mut().expect("there is a word to spare");
            end += list((word ^ (word >> 1 | before << 63)) & wanted, start, slots);
            (start, before) = (start + WORD_BITS as i32, word);
        };
        let (words, tail) = row.split_at((row.len() - 1) / 8 * 8);
        for &word in words.as_chunks().0 {
            take(u64::from_be_bytes(word), u64::MAX);
        }
        take(crate::runs::word_of(tail), u64::MAX << (self.columns.wrapping_neg() & 63));
        self.close(end);
    }

    /// Draws the row in whole words, of which `room` and `words` have enough. `words` is all
    /// zeros, before and after.
    #[inline(always)]
    pub(super) fn draw(&self, words: &mut [[u64; 2]], room: &mut [u8]) {
        let room = &mut room.as_chunks_mut().0[..words.len()];
        if self.end == FIRST {
            return room.fill([0; 8]);
        }
        // Each change flips the rest of its word, and a word's last pixel flips all later words.
        // Changes to black and to white flip copies of their own, so neither waits for the other.
        for pair in self.places[FIRST..self.end + 1].as_chunks::<2>().0 {
            for (copy, place) in pair.map(|place| place as u32 as usize).into_iter().enumerate() {
                if let Some(word) = words.get_mut(place / WORD_BITS) {
                    word[copy] ^= u64::MAX >> (place % WORD_BITS);
                }
            }
        }
        let mut flip = 0;
        for (copies, bytes) in words.iter_mut().zip(room) {
            let [to_black, to_white] = core::mem::take(copies);
            let word = to_black ^ to_white;
            *bytes = (word ^ flip).to_be_bytes();
            flip ^= (word & 1).wrapping_neg();
        }
    }
}

/// Writes `start` plus the place of each set bit, counted from the top, and returns their number.
#[inline(always)]
fn list_from_top(bits: u64, start: i32, slots: &mut [i32; WORD_BITS]) -> usize {
    if bits == 0 {
        return 0;
    }
    let mut rest = bits.reverse_bits();
    // Several at a time, wanted or not, so that the loop's length is easier to predict.
    for group in slots.as_chunks_mut::<4>().0 {
        for slot in group {
            *slot = start + rest.trailing_zeros() as i32;
            rest &= rest.wrapping_sub(1);
        }
        if rest == 0 {
            break;
        }
    }
    bits.count_ones() as usize
}

/// Whether a list that has got to `index` can keep an empty run, and still hold a change at every
/// column after it.
#[inline(always)]
pub(super) fn has_room_to_spare(places: &[i32], index: usize) -> bool {
    index + WORD_BITS < places.len() / 2
}

/// The index of T.4's `b1`: the first change in `above` that is right of `a0`, from `index` on
/// and to the same colour as the change there. `a0` must be inside the row.
#[inline(always)]
pub(super) fn seek(above: &[i32], mut index: usize, a0: i32) -> usize {
    while above[index] <= a0 {
        index += 2;
    }
    index
}

/// The next `b1`, after a vertical code has put a change at `a0` by the one at `index`.
#[inline(always)]
pub(super) fn seek_other_colour(above: &[i32], index: usize, a0: i32) -> usize {
    if above[index - 1] > a0 {
        bitio::cpu::cold_path();
        return index - 1;
    }
    seek(above, index + 1, a0)
}

//! A dictionary's own tables. They are made once, and every parser searches them where they lie,
//! beside its tables of the input.

use super::dense::BATCH;
use super::double::LONG_KEY_BYTES;
use super::rows::Rows;
use super::slots::{MAX_DISTANCE, Slots, is_within};
use super::{MIN_BYTES, common_prefix};
use crate::bits::padded_word;
use crate::encode::sections::Tables;
use crate::kernel::Kernel;
use alloc::boxed::Box;
use bitio::Error;
use core::hint::select_unpredictable;

const ROW_LINES: usize = 4;
const SHORT_KEY_BYTES: u32 = 5;
const MAX_HASH_BITS: u32 = 22;

/// What an encoder needs of a dictionary, beside its content.
pub(crate) struct Index {
    long: Slots,
    short: Slots,
    rows: Rows,
    tables: Option<Box<Tables>>,
}

/// A dictionary in use.
#[derive(Clone, Copy)]
pub(crate) struct Attached<'a> {
    /// As much of the end of its content as stamps can reach.
    pub(super) bytes: &'a [u8],
    pub(super) index: &'a Index,
}

fn searched(content: &[u8]) -> &[u8] {
    &content[content.len().saturating_sub(MAX_DISTANCE)..]
}

impl Index {
    pub(crate) fn new(content: &[u8], tables: Option<Box<Tables>>) -> Result<Self, Error> {
        let bytes = searched(content);
        let bits = bytes.len().next_power_of_two().ilog2().clamp(8, MAX_HASH_BITS);
        let (long, short, rows) = Default::default();
        let mut index = Self { long, short, rows, tables };
        index.long.start(bits - 1, LONG_KEY_BYTES)?;
        index.short.start(bits - 1, SHORT_KEY_BYTES)?;
        index.rows.start(bits + 1, ROW_LINES, MIN_BYTES as u32)?;
        index.long.fill(bytes);
        index.short.fill(bytes);
        index.rows.view(ROW_LINES).insert_until(bytes, bytes.len());
        Ok(index)
    }

    pub(crate) fn tables(&self) -> Option<&Tables> {
        self.tables.as_deref()
    }

    pub(crate) fn attach<'a>(&'a self, content: &'a [u8]) -> Attached<'a> {
        Attached { bytes: searched(content), index: self }
    }
}

impl Attached<'_> {
    /// The offset, from `position` in the input, of a candidate for all of `word`, or 0.
    #[inline(always)]
    pub(super) fn long_key(&self, word: u64, position: usize) -> usize {
        let back = self.index.long.get(word, self.bytes.len());
        select_unpredictable(is_within(back, self.bytes.len()), position.wrapping_add(back), 0)
    }

    /// Puts a candidate for a short key in place of each 0 in `offsets`, where there is one. They
    /// are for the positions from `start` in `text`.
    #[inline(always)]
    pub(super) fn fill_gaps(&self, text: &[u8], start: usize, offsets: &mut [u32]) {
        let mut backs = [0; BATCH];
        let (backs, end) = (&mut backs[..offsets.len()], self.bytes.len());
        for (back, word) in backs.iter_mut().zip(text[start..].windows(8)) {
            *back = self.index.short.get(padded_word(word, 0), end) as u32;
        }
        for ((offset, &back), position) in
            offsets.iter_mut().zip(&*backs).zip(start as u32..u32::MAX)
        {
            let is_wanted = (*offset == 0) & (back.wrapping_sub(1) < end as u32);
            *offset = if is_wanted { position.wrapping_add(back) } else { *offset };
        }
    }

    /// Gives `visit` the length and offset of candidates for a position in `text`: up to `depth`
    /// with its first four bytes, nearest first, and one with eight.
    #[inline(always)]
    pub(super) fn search(
        &self,
        kernel: impl Kernel,
        text: &[u8],
        (word, position): (u64, usize),
        depth: u32,
        mut visit: impl FnMut(usize, usize),
    ) {
        let end = self.bytes.len();
        self.index.rows.search(
            kernel,
            ROW_LINES,
            (word, end),
            depth,
            #[inline(always)]
            |back| {
                if is_within(back, end) {
                    visit(
                        common_prefix(kernel, self.bytes, end - back, text, position),
                        position + back,
                    );
                }
            },
        );
        let back = self.index.long.get(word, end);
        if is_within(back, end) {
            visit(common_prefix(kernel, self.bytes, end - back, text, position), position + back);
        }
    }
}

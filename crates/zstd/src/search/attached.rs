//! A dictionary's own tables. They are made once, and every parser searches them where they lie,
//! beside its tables of the input.

use super::double::LONG_KEY_BYTES;
use super::rows::Rows;
use super::slots::{MAX_DISTANCE, Slots, is_within};
use super::{MIN_BYTES, common_prefix};

use crate::encode::sections::Tables;
use crate::kernel::Kernel;
use alloc::boxed::Box;
use bitio::Error;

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
    /// For long keys and for short ones, a function from a word to how far before the end of the
    /// dictionary it may be. That may be out of reach.
    #[inline(always)]
    pub(super) fn readers(&self) -> [impl Fn(u64) -> usize; 2] {
        [self.index.long.reader(self.bytes.len()), self.index.short.reader(self.bytes.len())]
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
        let back = self.index.long.reader(end)(word);
        if is_within(back, end) {
            visit(common_prefix(kernel, self.bytes, end - back, text, position), position + back);
        }
    }
}

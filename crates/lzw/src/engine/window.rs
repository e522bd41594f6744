//! The decoder's faster table, and the window of output that its entries point into.
//!
//! An entry is one code's string and the first byte of the next, and those already lie together
//! in the output. So an entry is a place in the window, and decoding a code is one copy.
//!
//! The window starts with the 256 literals. It is rewound at a clear. Once the table is full, or
//! the window is, the part that entries point into is kept and only the rest is reused. Entries
//! made after the window is full are links: a prefix's code and one byte.

use super::Dialect;
use super::dialect::MAX_WIDTH;
use super::table::{CODES_PER_REFILL, Table};
use alloc::vec::Vec;
use bitio::cpu::cold_path;
use bitio::{BitOrder, BitReader, Error, Output, memory};

/// A string up to this long is copied whole in one move, whatever its length: the widest move
/// that every x86-64 and 64-bit ARM has.
const COPY_BYTES: usize = 16;
const LITERAL_BYTES: usize = 256;
/// Output is made about this much at a time, so that it is delivered from the nearest cache.
const ROUND_BYTES: usize = 16 << 10;
const MAX_WINDOW_BYTES: usize = 8 << 20;
/// Leaves room for a round and its last string, which is shorter than 64 KiB.
const MAX_KEPT_BYTES: usize = MAX_WINDOW_BYTES - (256 << 10);
/// A `start` from here up is beyond any window. Its low byte is the link's last byte.
const LINK: u32 = 1 << 30;
const _: () = {
    let (longest_bytes, entries_bytes) = (1 << MAX_WIDTH, size_of::<Entry>() << MAX_WIDTH);
    assert!(MAX_KEPT_BYTES + 2 * (ROUND_BYTES + longest_bytes + COPY_BYTES) <= MAX_WINDOW_BYTES);
    assert!(MAX_WINDOW_BYTES <= LINK as usize);
    // While it doubles, a buffer is held in both sizes.
    assert!(MAX_WINDOW_BYTES * 3 / 2 + 3 * entries_bytes <= crate::FAST_MEMORY_BYTES);
};

#[derive(Clone, Copy, Debug)]
struct Entry {
    start: u32,
    /// 0 for a code that has no string.
    length: u16,
    prefix: u16,
}

const NO_STRING: Entry = Entry { start: LINK, length: 0, prefix: 0 };

#[derive(Clone, Debug, Default)]
pub(super) struct Window {
    /// Those below `next - 1` are whole. The one at `next - 1` is open, if it is an entry at all.
    entries: Vec<Entry>,
    next: usize,
    first_entry: usize,
    capacity: usize,
    window: Vec<u8>,
    /// `delivered..end` of the window is waiting for the caller.
    delivered: usize,
    end: usize,
    /// Once new entries no longer point into the window: the size of the part that old ones do.
    kept_bytes: Option<usize>,
    /// The first byte of the last string, kept only while links are being made.
    first_byte: u8,
}

impl Table for Window {
    fn begin(&mut self, dialect: &Dialect) -> Result<(), Error> {
        if self.first_entry != dialect.first_entry() {
            let literals = 0..dialect.literals().min(LITERAL_BYTES) as u32;
            self.entries.clear();
            self.entries.extend(literals.map(|start| Entry { start, length: 1, prefix: 0 }));
            self.entries.resize(dialect.first_entry(), NO_STRING);
            self.window.clear();
            self.window.extend(0..=u8::MAX);
        }
        (self.first_entry, self.capacity) = (dialect.first_entry(), dialect.capacity());
        self.clear();
        Ok(())
    }

    fn clear(&mut self) {
        (self.next, self.kept_bytes) = (self.first_entry, None);
        (self.delivered, self.end) = (LITERAL_BYTES, LITERAL_BYTES);
    }

    fn next(&self) -> usize {
        self.next
    }

    fn is_round_over(&self) -> bool {
        self.end - self.delivered >= ROUND_BYTES
    }

    fn deliver(&mut self, output: &mut Output<'_>) -> bool {
        if self.delivered < self.end {
            self.delivered += output.put(&self.window[self.delivered..self.end]);
        }
        if self.delivered < self.end {
            return false;
        }
        if let Some(kept_bytes) = self.kept_bytes {
            (self.delivered, self.end) = (kept_bytes, kept_bytes);
        } else if self.end > MAX_KEPT_BYTES {
            let open = &mut self.entries[self.next - 1];
            (self.first_byte, open.start) = (self.window[open.start as usize], LINK);
            self.kept_bytes = Some(self.end);
        }
        true
    }

    fn expand(&mut self, code: usize) -> Result<bool, Error> {
        let Some(&Entry { length: length @ 1.., .. }) =
            self.entries[..self.next.min(self.capacity)].get(code)
        else {
            return Ok(false);
        };
        let (start, end) = (self.end, self.end + usize::from(length));
        if self.window.len() < end + COPY_BYTES {
            memory::resize(&mut self.window, (end + COPY_BYTES).next_power_of_two().max(4096), 0)?;
        }
        let making_links = self.kept_bytes.is_some() && self.next <= self.capacity;
        if making_links {
            // If `code` is the open entry itself, its last byte is its own first.
            self.entries[self.next - 1].start = LINK | u32::from(self.first_byte);
        }

        let (mut entry, mut link_end) = (self.entries[code], end);
        while entry.start >= LINK {
            link_end -= 1;
            self.window[link_end] = entry.start as u8;
            entry = self.entries[usize::from(entry.prefix)];
        }
        copy_string(&mut self.window, entry.start as usize, entry.length.into(), start);
        self.end = end;

        if making_links {
            self.first_byte = self.window[start];
            self.entries[self.next - 1].start = LINK | u32::from(self.first_byte);
        }
        if self.next <= self.capacity {
            if self.entries.len() == self.next {
                let count = (2 * self.next).min(self.capacity + 1);
                memory::resize(&mut self.entries, count, NO_STRING)?;
            }
            let start = if making_links { LINK } else { start as u32 };
            self.entries[self.next] =
                Entry { start, length: length.saturating_add(1), prefix: code as u16 };
            self.next += 1;
            if self.next > self.capacity {
                self.kept_bytes.get_or_insert(end);
            }
        }
        Ok(true)
    }

    #[inline]
    fn expand_many<O: BitOrder>(
        &mut self,
        bits: &mut BitReader<'_, O>,
        width: u32,
        widens_at: Option<usize>,
    ) -> usize {
        let window_bytes = self.window.len().min(self.delivered + ROUND_BYTES + COPY_BYTES);
        let window = &mut self.window[..window_bytes];
        if self.next > self.capacity {
            return run::<O, false>(
                bits,
                width,
                &mut self.entries[..self.capacity],
                self.capacity,
                window,
                &mut self.end,
            );
        }
        if self.kept_bytes.is_some() {
            return 0;
        }
        let stop = self.entries.len().min(widens_at.unwrap_or(usize::MAX)).min(self.capacity);
        let count = run::<O, true>(
            bits,
            width,
            &mut self.entries[..stop],
            self.next,
            window,
            &mut self.end,
        );
        self.next += count;
        count
    }
}

/// Copies a string to `target`. Its last byte may be the target's first, so that goes last.
#[inline(never)]
fn copy_string(window: &mut [u8], start: usize, length: usize, target: usize) {
    window.copy_within(start..start + length - 1, target);
    window[target + length - 1] = window[start + length - 1];
}

/// The fast loop. With `GROWS`, each code opens an entry from `first` on, until `entries` is full.
#[inline(never)]
fn run<O: BitOrder, const GROWS: bool>(
    reader: &mut BitReader<'_, O>,
    width: u32,
    entries: &mut [Entry],
    first: usize,
    window: &mut [u8],
    window_end: &mut usize,
) -> usize {
    let Some(last_start) = window.len().checked_sub(COPY_BYTES) else { return 0 };
    let (mut bits, mut next, mut end) = (*reader, first, *window_end);
    'codes: while (!GROWS || next + CODES_PER_REFILL <= entries.len()) && bits.refill_fast() {
        for _ in 0..CODES_PER_REFILL {
            let code = bits.peek(width) as usize;
            let Some(&entry) = (if GROWS { &entries[..next] } else { &*entries }).get(code) else {
                break 'codes;
            };
            let (start, length) = (entry.start as usize, usize::from(entry.length));
            if start > last_start || end > last_start {
                break 'codes;
            }
            if length <= COPY_BYTES && (!GROWS || code + 1 != next) {
                window.copy_within(start..start + COPY_BYTES, end);
            } else if end + length <= last_start {
                cold_path();
                copy_string(window, start, length, end);
            } else {
                break 'codes;
            }
            if GROWS {
                entries[next] = Entry {
                    start: end as u32,
                    length: entry.length.saturating_add(1),
                    prefix: code as u16,
                };
            }
            bits.consume(width);
            (next, end) = (next + 1, end + length);
        }
    }
    (*reader, *window_end) = (bits, end);
    next - first
}

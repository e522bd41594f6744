//! The decoder's small table, whose size depends on the width of the codes alone.
//!
//! The textbook's entry is a prefix and one byte, and a string is spelt backwards along its chain
//! of prefixes. Here an entry holds its string's last one to eight bytes, and its prefix is the
//! longest whose length is a multiple of eight. So each link of the chain is one 8-byte store, and
//! a new entry is a copy of the old with a byte more, or else the start of a new link.

use super::Dialect;
use super::table::{CODES_PER_REFILL, Table};
use alloc::vec::Vec;
use bitio::{BitOrder, BitReader, Error, Output, memory};

const LINK_BYTES: usize = 8;
/// Output is made about this much at a time. It is what a 12-bit table leaves of 55 KiB.
const ROUND_BYTES: usize = 2 << 10;

#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    /// Zeros follow the string's last byte.
    suffix: [u8; LINK_BYTES],
    prefix: u16,
    /// 0 for a code that has no string.
    length: u16,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Chains {
    max_bytes: usize,
    /// One more than the capacity. Those below `next - 1` are whole. The one at `next - 1` is open,
    /// if it is an entry at all: it ends in its own first byte, which is right if it comes next.
    entries: Vec<Entry>,
    next: usize,
    first_entry: usize,
    /// Room for a round and the longest string. `delivered..end` is waiting for the caller.
    round: Vec<u8>,
    delivered: usize,
    end: usize,
}

impl Chains {
    pub(super) fn new(max_bytes: usize) -> Self {
        Self { max_bytes, ..Self::default() }
    }

    fn capacity(&self) -> usize {
        self.entries.len() - 1
    }
}

impl Table for Chains {
    fn begin(&mut self, dialect: &Dialect) -> Result<(), Error> {
        let (entries, round_bytes) =
            (dialect.capacity() + 1, ROUND_BYTES + dialect.capacity() + LINK_BYTES);
        if (self.entries.len(), self.first_entry) != (entries, dialect.first_entry()) {
            let needed_bytes = entries * size_of::<Entry>() + round_bytes;
            memory::check("the table", needed_bytes as u64, self.max_bytes as u64)?;
            *self = Self::new(self.max_bytes);
            self.round = memory::zeroed(round_bytes)?;
            self.entries = memory::filled(Entry::default(), entries)?;
            for (entry, byte) in self.entries[..dialect.literals()].iter_mut().zip(0..=u8::MAX) {
                (entry.suffix[0], entry.length) = (byte, 1);
            }
            self.first_entry = dialect.first_entry();
        }
        self.clear();
        Ok(())
    }

    fn clear(&mut self) {
        (self.next, self.delivered, self.end) = (self.first_entry, 0, 0);
    }

    fn next(&self) -> usize {
        self.next
    }

    fn is_round_over(&self) -> bool {
        self.end >= ROUND_BYTES
    }

    fn deliver(&mut self, output: &mut Output<'_>) -> bool {
        self.delivered += output.put(&self.round[self.delivered..self.end]);
        if self.delivered == self.end {
            (self.delivered, self.end) = (0, 0);
        }
        self.end == 0
    }

    fn expand(&mut self, code: usize) -> Result<bool, Error> {
        let known = &self.entries[..self.next.min(self.capacity())];
        let Some(&entry) = known.get(code).filter(|entry| entry.length > 0) else {
            return Ok(false);
        };
        let first_byte = spell(known, entry, &mut self.round, self.end);
        self.end += usize::from(entry.length);
        if self.next <= self.capacity() {
            if self.next > self.first_entry {
                complete(&mut self.entries[self.next - 1], first_byte);
            }
            self.entries[self.next] = extended(entry, code, first_byte);
            self.next += 1;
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
        let (capacity, round) = (self.capacity(), (&mut self.round[..], &mut self.end));
        if self.next > capacity {
            return run::<O, false>(bits, width, &mut self.entries[..capacity], capacity, round);
        } else if self.next == self.first_entry {
            return 0;
        }
        let entries = &mut self.entries[..widens_at.unwrap_or(capacity).min(capacity)];
        let count = run::<O, true>(bits, width, entries, self.next, round);
        self.next += count;
        count
    }
}

/// Writes the string of `entry` at `start`, and up to seven bytes more. Returns its first byte.
#[inline(always)]
fn spell(entries: &[Entry], mut entry: Entry, round: &mut [u8], start: usize) -> u8 {
    let mut at = start + (usize::from(entry.length) - 1) / LINK_BYTES * LINK_BYTES;
    loop {
        round[at..at + LINK_BYTES].copy_from_slice(&entry.suffix);
        if at == start {
            return entry.suffix[0];
        }
        (entry, at) = (entries[usize::from(entry.prefix)], at - LINK_BYTES);
    }
}

/// Gives the open entry its true last byte.
#[inline(always)]
fn complete(open: &mut Entry, byte: u8) {
    open.suffix[usize::from(open.length.wrapping_sub(1)) % LINK_BYTES] = byte;
}

/// The string of `entry`, whose number is `code`, and then `byte`.
#[inline(always)]
fn extended(entry: Entry, code: usize, byte: u8) -> Entry {
    let place = usize::from(entry.length) % LINK_BYTES;
    let (kept, prefix) = match place {
        0 => (0, code as u16),
        _ => (u64::from_le_bytes(entry.suffix), entry.prefix),
    };
    let suffix = (kept | u64::from(byte) << (8 * place)).to_le_bytes();
    Entry { suffix, prefix, length: entry.length.saturating_add(1) }
}

/// The fast loop. With `GROWS`, each code opens an entry from `first` on, until `entries` is full.
#[inline(never)]
fn run<O: BitOrder, const GROWS: bool>(
    reader: &mut BitReader<'_, O>,
    width: u32,
    entries: &mut [Entry],
    first: usize,
    (round, round_end): (&mut [u8], &mut usize),
) -> usize {
    let (mut bits, mut next, mut end) = (*reader, first, *round_end);
    'codes: while (!GROWS || next + CODES_PER_REFILL <= entries.len()) && bits.refill_fast() {
        for _ in 0..CODES_PER_REFILL {
            let code = bits.peek(width) as usize;
            let known = if GROWS { &entries[..next] } else { &*entries };
            let Some(&entry) = known.get(code) else { break 'codes };
            let length = usize::from(entry.length);
            if length == 0 || end + length >= ROUND_BYTES {
                break 'codes;
            }
            let first_byte = spell(known, entry, round, end);
            if GROWS {
                complete(&mut entries[next - 1], first_byte);
                entries[next] = extended(entry, code, first_byte);
            }
            bits.consume(width);
            (next, end) = (next + 1, end + length);
        }
    }
    (*reader, *round_end) = (bits, end);
    next - first
}

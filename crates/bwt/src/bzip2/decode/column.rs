//! Turns a block's symbols into the links of its rows, in one loop.
//!
//! The stages are usually passes: decode a symbol, gather a run, undo move-to-front, count the
//! bytes, link the rows. Here a symbol goes through all of them at once, in the shadow of the table
//! look-ups, each of which must wait for the one before. Nothing branches on a symbol's kind:
//!
//! - A digit of a run is rank 0, `digit * weight` times. It need not wait for the other digits, as
//!   all of them repeat the same byte. Any other symbol is its rank, once.
//! - The row before a row is the first that starts with its last byte, plus the number of rows
//!   above it that end with that byte too (the LF mapping). The first term is not known yet, so a
//!   *link* holds the second, above the byte, and `walk` adds the first.
//! - So links are written in order, and those of a run count upwards. A fixed number is written
//!   each time, and the next symbol overwrites the surplus.

use super::bits::Bits;
use super::header::{Header, MAX_CODE_BITS};
use super::walk;
use crate::bzip2::{GROUP_SYMBOLS, Level};
use crate::kernel::{Bytes, Kernel, Portable};
use alloc::{format, vec::Vec};
use bitio::{Error, Input, cpu::cold_path, memory, prefix::LongCode};
use core::hint::select_unpredictable;

/// Words up to this long take one look-up. Six tables take 24 KiB of the first-level cache.
const TABLE_BITS: u32 = 11;
/// The symbols between two refills.
const BURST: usize = 5;
const _: () = assert!(BURST as u32 * TABLE_BITS <= Bits::REFILL_BITS);
/// The most input that a burst can use.
const BURST_INPUT_BYTES: usize = (BURST * MAX_CODE_BITS as usize).div_ceil(8);
/// The links that every symbol writes: one vector. Two were no faster on Calgary, on Zen 5.
const SPRAY: usize = 8;

/// A symbol: its rank in the high byte, its digit in the next two bits, and its word's length in
/// the low six, which a shift takes as they are.
#[derive(Clone, Copy, PartialEq)]
struct Entry(u16);

impl Entry {
    /// Not in the table: a long word, no word, or the end of the block. Its rank is far, so it is
    /// found by the branch that such ranks take anyway.
    const MISS: Self = Self(0xff00);

    #[inline(always)]
    fn new(symbol: u16, bits: u32) -> Self {
        Self(if symbol < 2 { (symbol + 1) << 6 } else { (symbol - 1) << 8 } | bits as u16)
    }

    #[inline(always)]
    fn rank(self) -> u8 {
        (self.0 >> 8) as u8
    }

    /// 1 or 2 in a run, and otherwise 0.
    #[inline(always)]
    fn digit(self) -> usize {
        usize::from(self.0 as u8 >> 6)
    }

    #[inline(always)]
    fn bits(self) -> u32 {
        u32::from(self.0 & 63)
    }
}

#[derive(Clone)]
struct Table {
    entries: [Entry; 1 << TABLE_BITS],
    code: LongCode,
}

/// A block's last column, as far as it has come.
#[derive(Clone)]
pub(super) struct Column {
    tables: Vec<Table>,
    list: Bytes,
    pub(super) links: Links,
    /// For each byte, the link of the next row that ends with it.
    pub(super) next_links: [u32; 256],
    pub(super) rows: usize,
    /// What the next digit of a run counts for.
    weight: usize,
    symbols_read: usize,
}

impl Column {
    pub(super) fn new(max_memory_bytes: usize) -> Self {
        Self {
            tables: Vec::new(),
            list: Bytes([0; _]),
            links: Links { slots: Vec::new(), max_rows: 0, max_memory_bytes },
            next_links: [0; _],
            rows: 0,
            weight: 1,
            symbols_read: 0,
        }
    }

    pub(super) fn restart(&mut self, header: &Header, level: Level) -> Result<(), Error> {
        self.tables.clear();
        memory::reserve_exact(&mut self.tables, header.table_count)?;
        let end = header.symbol_count() as u16 - 1;
        let entry =
            |symbol, bits| if symbol == end { Entry::MISS } else { Entry::new(symbol, bits) };
        for (index, lengths) in header.lengths[..header.table_count].iter().enumerate() {
            let code = LongCode::new(&lengths[..header.symbol_count()])?;
            self.tables.push(Table { entries: [Entry::MISS; _], code });
            let Table { entries, code } = &mut self.tables[index];
            code.fill(entries, Entry::MISS, entry);
        }
        self.list.0 = header.bytes;
        self.links.max_rows = level.block_bytes();
        self.links.slots.truncate(level.block_bytes());
        self.next_links = core::array::from_fn(|byte| byte as u32);
        (self.rows, self.weight, self.symbols_read) = (0, 1, 0);
        Ok(())
    }

    /// Reads on. Returns `None` if the input runs out before the end of the block.
    pub(super) fn read(
        &mut self,
        header: &Header,
        bits: &mut Bits,
        input: &mut Input<'_>,
    ) -> Result<Option<()>, Error> {
        bitio::dispatch!(|kernel| self.read_with(kernel, header, bits, input), else Portable)
    }

    #[inline(always)]
    fn read_with<K: Kernel>(
        &mut self,
        kernel: K,
        header: &Header,
        saved_bits: &mut Bits,
        saved_input: &mut Input<'_>,
    ) -> Result<Option<()>, Error> {
        let Self { tables, list, links, next_links, .. } = self;
        let (mut bits, mut input) = (*saved_bits, saved_input.clone());
        let (mut rows, mut weight, mut symbols_read) = (self.rows, self.weight, self.symbols_read);
        let mut front = kernel.load_front(list);
        let end = header.symbol_count() as u16 - 1;

        let result = 'block: loop {
            let Some(&selector) = header.selectors.get(symbols_read / GROUP_SYMBOLS) else {
                break Err(Error::corrupt("its symbols outnumber its selectors"));
            };
            let table = &tables[usize::from(selector)];
            // Finds a symbol without the table, and leaves the loop unless it is a rank or a digit.
            macro_rules! search {
                () => {{
                    bits.refill(&mut input);
                    match table.code.find(bits.peek(32) as u32) {
                        Some((_, length)) if length > bits.count() => break 'block Ok(None),
                        Some((symbol, length)) if symbol == end => {
                            bits.consume(length);
                            break 'block Ok(Some(()));
                        }
                        Some((symbol, length)) => Entry::new(symbol, length),
                        None => {
                            break 'block Err(Error::corrupt("a code word is not in its table"));
                        }
                    }
                }};
            }
            macro_rules! promote {
                ($entry:expr) => {
                    match $entry.rank() {
                        rank if usize::from(rank) < K::NEAR => {
                            kernel.promote_near(&mut front, rank.into())
                        }
                        rank => kernel.promote_far(&mut front, list, rank),
                    }
                };
            }
            macro_rules! link {
                ($entry:expr, $byte:expr) => {
                    let is_rank = $entry.digit() == 0;
                    let count = select_unpredictable(is_rank, 1, $entry.digit() * weight);
                    weight = select_unpredictable(is_rank, 1, 2 * weight);
                    let next_link = &mut next_links[usize::from($byte)];
                    if let Err(error) = links.put(rows, count, *next_link) {
                        break 'block Err(error);
                    }
                    *next_link += (count as u32) << 8;
                    rows += count;
                };
            }

            let group_bursts = (GROUP_SYMBOLS - symbols_read % GROUP_SYMBOLS) / BURST;
            let bursts = group_bursts.min(input.rest().len() / BURST_INPUT_BYTES);
            if bursts == 0 {
                let entry = search!();
                bits.consume(entry.bits());
                let byte = promote!(entry);
                link!(entry, byte);
                symbols_read += 1;
                continue;
            }
            symbols_read += bursts * BURST;
            for _ in 0..bursts {
                bits.refill(&mut input);
                for _ in 0..BURST {
                    let mut entry = table.entries[bits.peek(TABLE_BITS) as usize];
                    bits.consume(entry.bits());
                    let byte = if usize::from(entry.rank()) < K::NEAR {
                        kernel.promote_near(&mut front, entry.rank().into())
                    } else if entry != Entry::MISS {
                        kernel.promote_far(&mut front, list, entry.rank())
                    } else {
                        cold_path();
                        entry = search!();
                        bits.consume(entry.bits());
                        bits.refill(&mut input);
                        promote!(entry)
                    };
                    link!(entry, byte);
                }
            }
        };
        kernel.store_front(front, list);
        (self.rows, self.weight, self.symbols_read) = (rows, weight, symbols_read);
        (*saved_bits, *saved_input) = (bits, input);
        result
    }
}

/// The links of a block's rows. They take memory as they come.
#[derive(Clone)]
pub(super) struct Links {
    /// Never more than `max_rows`, so whatever fits here fits in the block.
    pub(super) slots: Vec<u32>,
    max_rows: usize,
    max_memory_bytes: usize,
}

impl Links {
    /// Writes `count` links at `row`, from `first` upwards.
    #[inline(always)]
    fn put(&mut self, row: usize, count: usize, first: u32) -> Result<(), Error> {
        match self.slots.get_mut(row..row + SPRAY) {
            Some(slots) if count <= SPRAY => count_up(slots, first),
            _ => {
                cold_path();
                match self.slots.get_mut(row..row + count.next_multiple_of(SPRAY)) {
                    Some(slots) => {
                        for (index, slots) in (0..).zip(slots.as_chunks_mut::<SPRAY>().0) {
                            count_up(slots, first + ((index * SPRAY as u32) << 8));
                        }
                    }
                    None => self.put_at_end(row, count, first)?,
                }
            }
        }
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn put_at_end(&mut self, row: usize, count: usize, first: u32) -> Result<(), Error> {
        let (rows, max_rows) = (row + count, self.max_rows);
        if rows > max_rows {
            return Err(Error::corrupt(format!("it is over the {max_rows} bytes of its level")));
        }
        if rows > self.slots.len() {
            let affordable_rows = walk::affordable_rows(self.max_memory_bytes);
            if rows > affordable_rows {
                let needed_bytes = walk::memory_bytes(max_rows) as u64;
                memory::check(
                    "a full block of this level",
                    needed_bytes,
                    self.max_memory_bytes as u64,
                )?;
            }
            let size = (2 * rows).max(4096).min(max_rows).min(affordable_rows);
            // The walk adds a row of its own.
            let additional = size + 1 - self.slots.len();
            memory::reserve_exact(&mut self.slots, additional)?;
            self.slots.resize(size, 0);
        }
        count_up(&mut self.slots[row..rows], first);
        Ok(())
    }
}

#[inline(always)]
fn count_up(slots: &mut [u32], first: u32) {
    for (index, slot) in (0u32..).zip(slots) {
        *slot = first.wrapping_add(index << 8);
    }
}

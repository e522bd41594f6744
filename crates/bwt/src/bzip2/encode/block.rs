//! Packs a block's text: sorts it, and writes its header and symbols.
//!
//! Every block is made to end on a byte, so that blocks can be packed apart and simply joined, and
//! a flush leaves no bits behind. The padding is a spare selector, and a first length that is a few
//! steps from the real one. The stream's last byte would need as much.

use super::lengths::{self, MAX_CODE_BITS};
use super::{runs::Text, symbols, tables::Tables};
use crate::bzip2::{BLOCK_MAGIC, GROUP_SYMBOLS, MAGIC_BITS, MAX_SYMBOLS, MAX_TABLES, TableList};
use crate::{suffix::Sorter, transform::sort_rotations};
use alloc::{boxed::Box, vec::Vec};
use bitio::{BitWriter, Error, Msb, SliceSink, memory, prefix};
use core::fmt;

type Writer<'a> = BitWriter<SliceSink<'a>, Msb>;

/// The symbols between two spills.
const BURST: usize = (Writer::SPILL_BITS / MAX_CODE_BITS) as usize;

/// The most that a block of `text_bytes` takes beyond 8/7 of a byte for each.
///
/// No table costs its symbols over 9 bits each, and a selector adds at most 6 bits to 50 of them.
pub(super) fn max_overhead_bytes(text_bytes: u64) -> u64 {
    const FIXED_BYTES: u64 = 64;
    // A length takes at most 15 steps of two bits, and one bit more.
    let table_bytes = 4 * (text_bytes + 2).min(MAX_SYMBOLS as u64) + 1;
    FIXED_BYTES + MAX_TABLES as u64 * table_bytes
}

/// A packed block, for a [`Framer`](super::Framer).
#[derive(Clone)]
pub struct Packed {
    pub(super) bytes: Vec<u8>,
    pub(super) crc: u32,
}

impl fmt::Debug for Packed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Packed").field("bytes", &self.bytes.len()).finish_non_exhaustive()
    }
}

/// Packs blocks. It keeps its memory between them: at most 9 times their size.
#[derive(Clone)]
pub struct Packer {
    sorter: Sorter,
    symbols: Vec<u16>,
    tables: Box<Tables>,
}

impl Packer {
    /// A packer. It takes its memory as blocks need it.
    pub fn new() -> Self {
        Self { sorter: Sorter::default(), symbols: Vec::new(), tables: Box::new(Tables::new()) }
    }

    /// Packs `text`, and leaves it empty. An empty text gives no bytes.
    ///
    /// # Errors
    /// `Limit`, if there is no memory. The text is then lost.
    pub fn pack(&mut self, text: &mut Text) -> Result<Packed, Error> {
        let mut packed = Packed { bytes: Vec::new(), crc: text.crc };
        if !text.is_empty() {
            self.pack_into(text, |size| memory::scratch(&mut packed.bytes, size))?;
        }
        Ok(packed)
    }

    /// Packs `text`, which is not empty, into the room that it asks for. Returns that room's size.
    pub(super) fn pack_into<'a>(
        &mut self,
        text: &mut Text,
        make_room: impl FnOnce(usize) -> Result<&'a mut [u8], Error>,
    ) -> Result<usize, Error> {
        let crc = text.crc;
        let (column, origin, used) = sort_rotations(&mut self.sorter, text.take())?;
        let (mut bytes, mut byte_count) = ([0; 256], 0);
        let mut maps = [0u16; 16];
        for byte in (0..=u8::MAX).filter(|&byte| used[usize::from(byte)]) {
            (bytes[byte_count], byte_count) = (byte, byte_count + 1);
            maps[usize::from(byte / 16)] |= 0x8000 >> (byte % 16);
        }
        let room = memory::scratch(&mut self.symbols, column.len() + symbols::SLACK_SYMBOLS)?;
        let count = symbols::write(column, &bytes[..byte_count], room);
        let (symbols, symbol_count) = (&room[..count], byte_count + 2);
        self.tables.fit(symbols, symbol_count)?;
        let tables = &*self.tables;

        let maps_used = maps.iter().filter(|&&map| map != 0);
        let fixed_bits = MAGIC_BITS as usize + 32 + 1 + 24 + 16 + 3 + 15;
        let size_bits =
            fixed_bits + 16 * maps_used.clone().count() + coded_bits(tables, symbol_count);
        let (size_bytes, padding_bits) = (size_bits.div_ceil(8), size_bits.wrapping_neg() % 8);

        let mut bits = BitWriter::new(make_room(size_bytes)?, Msb);
        put(&mut bits, BLOCK_MAGIC, MAGIC_BITS);
        put(&mut bits, crc.into(), 32);
        put(&mut bits, origin as u64, 1 + 24);
        put(&mut bits, maps.iter().fold(0, |ranges, &map| ranges << 1 | u64::from(map != 0)), 16);
        maps_used.for_each(|&map| put(&mut bits, map.into(), 16));
        put(&mut bits, tables.count as u64, 3);
        put(&mut bits, (tables.selectors.len() + padding_bits % 2) as u64, 15);
        for rank in selector_ranks(&tables.selectors) {
            put(&mut bits, (2 << rank) - 2, rank + 1);
        }
        put(&mut bits, 0, padding_bits as u32 % 2);
        for (table, lengths) in tables.lengths[..tables.count].iter().enumerate() {
            let detour = if table == 0 { padding_bits as u8 / 2 } else { 0 };
            put_lengths(&mut bits, &lengths[..symbol_count], detour);
        }
        let bits = put_symbols(bits, tables, symbols, symbol_count)?;
        assert_eq!(bits.finish(), Some(size_bytes), "a block has the size that was worked out");
        Ok(size_bytes)
    }
}

bitio::impl_default!(Packer);

impl fmt::Debug for Packer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Packer").finish_non_exhaustive()
    }
}

#[inline]
fn put(bits: &mut Writer<'_>, value: u64, width: u32) {
    bits.put(value, width);
    bits.spill();
}

fn selector_ranks(selectors: &[u8]) -> impl Iterator<Item = u32> {
    let mut list = TableList::NEW;
    selectors.iter().map(move |&table| {
        let rank = list.rank(table);
        list.promote(rank);
        rank
    })
}

/// The size of the selectors, the tables and the symbols.
fn coded_bits(tables: &Tables, symbol_count: usize) -> usize {
    let selectors: u32 = selector_ranks(&tables.selectors).map(|rank| rank + 1).sum();
    let table_bits = |table: usize| {
        5 + lengths::cost_bits(&tables.counts[table], &tables.lengths[table][..symbol_count])
    };
    selectors as usize + (0..tables.count).map(table_bits).sum::<usize>()
}

/// Writes a table, starting `detour` steps above its first length.
fn put_lengths(bits: &mut Writer<'_>, lengths: &[u8], detour: u8) {
    const _: () = assert!(MAX_CODE_BITS + 3 <= 20);
    let mut before = lengths[0] + detour;
    put(bits, before.into(), 5);
    for &length in lengths {
        let steps = if length > before { 0xaaaa_aaaa_aaaa_aaaa } else { u64::MAX };
        let step_bits = 2 * u32::from(length.abs_diff(before));
        put(bits, (steps & ((1 << step_bits) - 1)) << 1, step_bits + 1);
        before = length;
    }
}

fn put_symbols<'a>(
    mut bits: Writer<'a>,
    tables: &Tables,
    symbols: &[u16],
    symbol_count: usize,
) -> Result<Writer<'a>, Error> {
    let mut codes = [[0; MAX_SYMBOLS]; MAX_TABLES];
    for (codes, lengths) in codes.iter_mut().zip(&tables.lengths[..tables.count]) {
        prefix::codes(&lengths[..symbol_count], &mut codes[..symbol_count])?;
    }
    Ok(bitio::cpu::with_best_instructions(
        #[inline(always)]
        move || {
            for (&table, group) in tables.selectors.iter().zip(symbols.chunks(GROUP_SYMBOLS)) {
                let (codes, lengths) =
                    (&codes[usize::from(table)], &tables.lengths[usize::from(table)]);
                let put_all = |bits: &mut Writer<'_>, symbols: &[u16]| {
                    for &symbol in symbols {
                        bits.put(
                            codes[usize::from(symbol)].into(),
                            lengths[usize::from(symbol)].into(),
                        );
                    }
                    bits.spill();
                };
                let (bursts, rest) = group.as_chunks::<BURST>();
                for burst in bursts {
                    put_all(&mut bits, burst);
                }
                put_all(&mut bits, rest);
            }
            bits
        },
    ))
}

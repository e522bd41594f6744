//! Reads what stands between a block's magic number and its symbols.

use super::bits::Bits;
use crate::bzip2::{MAX_SYMBOLS, MAX_TABLES, MIN_TABLES, TableList};
use alloc::{format, vec::Vec};
use bitio::{Error, Input, memory};
use core::hint::select_unpredictable;

pub(super) const MAX_CODE_BITS: u32 = 20;

/// A block's header, whole or as far as it has come.
#[derive(Clone)]
pub(super) struct Header {
    next: Field,
    pub(super) crc: u32,
    pub(super) is_randomised: bool,
    pub(super) origin: usize,
    /// The bytes that the block uses, in order, in the first `byte_count` places.
    pub(super) bytes: [u8; 256],
    pub(super) byte_count: usize,
    pub(super) table_count: usize,
    /// The table of each group. There may be more than the block has groups.
    pub(super) selectors: Vec<u8>,
    pub(super) lengths: [[u8; MAX_SYMBOLS]; MAX_TABLES],
}

#[derive(Clone, Copy)]
enum Field {
    Crc,
    OriginAndRanges,
    /// The ranges whose bytes are still to come, range 0 in the high bit.
    Bytes(u16),
    Counts,
    Selectors {
        count: usize,
        list: TableList,
    },
    FirstLength {
        table: usize,
    },
    Steps {
        table: usize,
        symbol: usize,
        length: u8,
    },
    End,
}

impl Header {
    pub(super) fn new() -> Self {
        Self {
            next: Field::Crc,
            crc: 0,
            is_randomised: false,
            origin: 0,
            bytes: [0; _],
            byte_count: 0,
            table_count: 0,
            selectors: Vec::new(),
            lengths: [[0; _]; _],
        }
    }

    pub(super) fn restart(&mut self) {
        (self.next, self.byte_count) = (Field::Crc, 0);
        self.selectors.clear();
    }

    /// The two digits of runs, the ranks but 0, and the end of the block.
    pub(super) fn symbol_count(&self) -> usize {
        self.byte_count + 2
    }

    /// Reads on. Returns `None` if the input runs out before the header is whole.
    pub(super) fn read(
        &mut self,
        bits: &mut Bits,
        input: &mut Input<'_>,
    ) -> Result<Option<()>, Error> {
        macro_rules! field {
            ($bits:expr) => {
                match bits.read(input, $bits) {
                    Some(field) => field,
                    None => return Ok(None),
                }
            };
        }
        loop {
            self.next = match self.next {
                Field::Crc => {
                    self.crc = field!(32) as u32;
                    Field::OriginAndRanges
                }
                Field::OriginAndRanges => {
                    let fields = field!(1 + 24 + 16);
                    self.is_randomised = fields >> 40 == 1;
                    self.origin = (fields >> 16 & 0xff_ffff) as usize;
                    Field::Bytes(fields as u16)
                }
                Field::Bytes(0) if self.byte_count == 0 => {
                    return Err(Error::corrupt("it uses no bytes"));
                }
                Field::Bytes(0) => Field::Counts,
                Field::Bytes(ranges) => {
                    let (range, used) = (ranges.leading_zeros(), field!(16));
                    for place in 0..16 {
                        self.bytes[self.byte_count] = (16 * range + place) as u8;
                        self.byte_count += (used >> (15 - place) & 1) as usize;
                    }
                    Field::Bytes(ranges ^ 0x8000 >> range)
                }
                Field::Counts => self.take_counts(field!(3 + 15) as usize)?,
                Field::Selectors { count, .. } if count == self.selectors.len() => {
                    Field::FirstLength { table: 0 }
                }
                Field::Selectors { count, mut list } => {
                    bits.refill(input);
                    let rank = (bits.peek(8) as u8).leading_ones();
                    if rank.min(bits.count()) as usize >= self.table_count {
                        return Err(Error::corrupt("a selector names a table that is not there"));
                    } else if rank >= bits.count() {
                        return Ok(None);
                    }
                    bits.consume(rank + 1);
                    self.selectors.push(list.promote(rank));
                    Field::Selectors { count, list }
                }
                Field::FirstLength { table } if table == self.table_count => Field::End,
                Field::FirstLength { table } => {
                    Field::Steps { table, symbol: 0, length: field!(5) as u8 }
                }
                Field::Steps { table, mut symbol, mut length } => {
                    let lengths = &mut self.lengths[table][..self.byte_count + 2];
                    if read_steps(bits, input, lengths, &mut symbol, &mut length)?.is_none() {
                        self.next = Field::Steps { table, symbol, length };
                        return Ok(None);
                    }
                    Field::FirstLength { table: table + 1 }
                }
                Field::End => return Ok(Some(())),
            }
        }
    }

    fn take_counts(&mut self, fields: usize) -> Result<Field, Error> {
        let (tables, count) = (fields >> 15, fields & 0x7fff);
        if !(MIN_TABLES..=MAX_TABLES).contains(&tables) {
            return Err(Error::corrupt(format!("it has {tables} tables, not 2 to 6")));
        }
        self.table_count = tables;
        memory::reserve_exact(&mut self.selectors, count)?;
        Ok(Field::Selectors { count, list: TableList::NEW })
    }
}

/// Reads `lengths` from `symbol` on, where the steps so far have led to `length`.
#[inline]
fn read_steps(
    bits: &mut Bits,
    input: &mut Input<'_>,
    lengths: &mut [u8],
    symbol: &mut usize,
    length: &mut u8,
) -> Result<Option<()>, Error> {
    while let Some(slot) = lengths.get_mut(*symbol) {
        if !(1..=MAX_CODE_BITS as u8).contains(length) {
            return Err(Error::corrupt(format!("a code length is {length}, not 1 to 20")));
        }
        // Two bits always follow a step, if only as the start of the first symbol.
        if bits.count() < 2 {
            bits.refill(input);
            if bits.count() < 2 {
                return Ok(None);
            }
        }
        let step = bits.peek(2) as u8;
        let is_next = step < 0b10;
        *slot = *length;
        *symbol += usize::from(is_next);
        *length = select_unpredictable(is_next, *length, *length + 1 - 2 * (step & 1));
        bits.consume(2 - u32::from(is_next));
    }
    Ok(Some(()))
}

//! What LZJB, LZRW1 and LZNT1 share: items in groups, after a control word with a bit for each, lowest
//! first. A 0 is a literal byte, and a 1 is a match in two bytes. The last group may be short.

use crate::decode::{Cursor, Item};
use alloc::vec::Vec;
use bitio::lz::{SLACK_BYTES, common_prefix, copy_match_with_slack};
use bitio::{Error, memory};
use core::marker::PhantomData;

pub(crate) const MIN_MATCH_BYTES: usize = 3;
const MAX_ITEMS: usize = 16;
/// A control word and its matches.
const MAX_GROUP_BYTES: usize = 2 + 2 * MAX_ITEMS;

/// How a format spells a match. Only LZNT1 minds `position`, which is the output so far in a chunk.
pub(crate) trait Dialect: Clone + Default {
    /// The items of a group: 8 or 16.
    const ITEMS: usize;
    const CONTROL_BYTES: usize = Self::ITEMS / 8;
    const MAX_DISTANCE: usize;

    fn max_length(position: usize) -> usize;
    fn join(distance: usize, length: usize, position: usize) -> [u8; 2];
    /// The distance and the length.
    fn split(token: [u8; 2], position: usize) -> (usize, usize);
}

/// The most that the groups of `raw_bytes` can take.
pub(crate) fn max_packed_bytes<D: Dialect>(raw_bytes: u64) -> u64 {
    raw_bytes + raw_bytes.div_ceil(D::ITEMS as u64) * D::CONTROL_BYTES as u64
}

/// A decoder's place in a group.
#[derive(Clone, Default)]
pub(crate) struct Reader<D> {
    /// The bits of the items that are left, under a 1. At most 1 between groups.
    control: u32,
    dialect: PhantomData<D>,
}

impl<D: Dialect> Reader<D> {
    #[inline(always)]
    fn control(packed: &[u8]) -> Option<u32> {
        let bytes = packed.get(..D::CONTROL_BYTES)?;
        Some(bytes.iter().rev().fold(1, |control, &byte| control << 8 | u32::from(byte)))
    }

    #[inline(always)]
    pub(crate) fn item(&mut self, packed: &[u8], position: usize) -> Option<(Item, usize)> {
        if self.control <= 1 {
            self.control = Self::control(packed)?;
            return Some((Item::Nothing, D::CONTROL_BYTES));
        }
        let item = if self.control & 1 == 0 {
            (Item::literal(*packed.first()?), 1)
        } else {
            let (distance, length) = D::split(*packed.first_chunk()?, position);
            (Item::Match { distance, length }, 2)
        };
        self.control >>= 1;
        Some(item)
    }

    /// As `Format::many`, with `raw` from the start of a chunk. The zeros of the control word count
    /// the literals before each match, and those are one copy, so no branch asks what an item is.
    #[inline(always)]
    pub(crate) fn many(&mut self, packed: &[u8], raw: &mut [u8], mut written: usize) -> Cursor {
        let (mut control, mut read) = (self.control.max(1), 0);
        while let Some(fields) = packed.get(read..read + MAX_ITEMS + 2)
            && let Some(room) = raw.get_mut(written..written + MAX_ITEMS)
        {
            let literals = (control.trailing_zeros() as usize).min(MAX_ITEMS);
            room.copy_from_slice(&fields[..MAX_ITEMS]);
            (control, read, written) = (control >> literals, read + literals, written + literals);
            let token = [fields[literals], fields[literals + 1]];
            if control == 1 {
                (control, read) = (Self::control(&token).unwrap_or(1), read + D::CONTROL_BYTES);
                continue;
            }
            let (distance, length) = D::split(token, written);
            if distance.wrapping_sub(1) >= written || written + length + SLACK_BYTES > raw.len() {
                break;
            }
            copy_match_with_slack(raw, written, distance, length);
            (control, read, written) = (control >> 1, read + 2, written + length);
        }
        self.control = control;
        Cursor { read, written }
    }
}

/// Writes groups. The control word of the open one is filled in when it closes.
pub(crate) struct Writer<'a, D> {
    room: &'a mut [u8],
    /// Where the open group starts, and where it ends.
    start: usize,
    end: usize,
    control: u32,
    items: usize,
    dialect: PhantomData<D>,
}

impl<'a, D: Dialect> Writer<'a, D> {
    #[inline(always)]
    pub(crate) fn new(room: &'a mut [u8]) -> Self {
        Self { room, start: 0, end: D::CONTROL_BYTES, control: 0, items: 0, dialect: PhantomData }
    }

    #[inline(always)]
    pub(crate) fn literal(&mut self, byte: u8) {
        self.room[self.end] = byte;
        self.count(1);
    }

    #[inline(always)]
    pub(crate) fn repeat(&mut self, distance: usize, length: usize, position: usize) {
        self.room[self.end..self.end + 2].copy_from_slice(&D::join(distance, length, position));
        self.control |= 1 << self.items;
        self.count(2);
    }

    #[inline(always)]
    fn count(&mut self, item_bytes: usize) {
        (self.end, self.items) = (self.end + item_bytes, self.items + 1);
        if self.items == D::ITEMS {
            self.close();
            (self.start, self.end) = (self.end, self.end + D::CONTROL_BYTES);
            (self.control, self.items) = (0, 0);
        }
    }

    /// The bytes so far, with the control word of the open group.
    #[inline(always)]
    pub(crate) fn written(&self) -> usize {
        self.end
    }

    /// Writes the control word, and returns the size of all groups that have items.
    #[inline(always)]
    pub(crate) fn close(&mut self) -> usize {
        let control = &self.control.to_le_bytes()[..D::CONTROL_BYTES];
        self.room[self.start..self.start + D::CONTROL_BYTES].copy_from_slice(control);
        if self.items == 0 { self.start } else { self.end }
    }
}

/// Four slots for each position of the larger window.
const HASH_BITS: u32 = 14;

/// An encoder that takes any match with the latest place where three bytes hashed alike.
#[derive(Clone, Default)]
pub(crate) struct Greedy<D> {
    /// The low 16 bits of positions. One that is older names a wrong place, which fails to match.
    slots: Vec<u16>,
    /// The group that the last piece left open, and its control word and count of items.
    open: Vec<u8>,
    control: u32,
    items: usize,
    dialect: PhantomData<D>,
}

impl<D: Dialect> crate::encode::Format for Greedy<D> {
    fn max_packed_bytes(raw_bytes: u64) -> u64 {
        max_packed_bytes::<D>(raw_bytes)
    }

    fn piece(&mut self, raw: &[u8], room: &mut [u8]) -> Result<usize, Error> {
        let hash_bits = HASH_BITS.min((raw.len() | 1).ilog2() + 3);
        let slots = memory::scratch(&mut self.slots, 1 << hash_bits)?;
        slots.fill(0);
        room[..self.open.len()].copy_from_slice(&self.open);
        let end = self.open.len().max(D::CONTROL_BYTES);
        let mut writer =
            Writer::<D> { end, control: self.control, items: self.items, ..Writer::new(room) };

        let mut position = 0;
        while let Some(ahead) = raw[position..].first_chunk::<8>() {
            let word = u64::from_le_bytes(*ahead);
            let slot = &mut slots
                [((word as u32).wrapping_mul(0x9e37_79b1 << 8) >> (32 - hash_bits)) as usize];
            let distance = usize::from((position as u16).wrapping_sub(*slot));
            *slot = position as u16;
            let source = &raw[position - distance..];
            let difference =
                source.first_chunk().map_or(0, |bytes| u64::from_le_bytes(*bytes)) ^ word;
            // One branch for both conditions, since neither can be predicted.
            if (difference << 40 | (distance.wrapping_sub(1) >= D::MAX_DISTANCE) as u64) != 0 {
                writer.literal(ahead[0]);
                position += 1;
                continue;
            }
            let length = match difference {
                0 => common_prefix(
                    source,
                    &raw[position..raw.len().min(position + D::max_length(position))],
                ),
                _ => difference.trailing_zeros() as usize / 8,
            };
            writer.repeat(distance, length, position);
            position += length;
        }
        raw[position..].iter().for_each(|&byte| writer.literal(byte));

        let end = writer.close();
        self.open.clear();
        self.open.reserve(MAX_GROUP_BYTES);
        self.open.extend_from_slice(&writer.room[writer.start..end]);
        (self.control, self.items) = (writer.control, writer.items);
        Ok(writer.start)
    }

    fn finish(&mut self, room: &mut [u8]) -> usize {
        bitio::Output::new(room).put(&self.open)
    }

    fn reset(&mut self) {
        self.open.clear();
        (self.control, self.items) = (0, 0);
    }
}

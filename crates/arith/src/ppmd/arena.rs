//! The model's memory, and its allocator.
//!
//! The model starts again when an allocation fails, so each choice made here is part of the format.
//!
//! ```text
//! 0      text_end ->     <- units_start     low ->      <- high         size
//! | text |      free      | lists of states |    free     | contexts      |
//! ```
//!
//! Units have 12 bytes, and come in blocks of 38 sizes, each with a free list. Once `low` meets
//! `high`, a request takes a larger free block or the top of the text's room, and now and then
//! neighbouring free blocks are glued together.

use crate::Error;
use alloc::vec::Vec;
use bitio::{cpu::prefetch, memory};

pub(super) const UNIT_BYTES: u32 = 12;
const CLASSES: usize = 38;
const MAX_UNITS: u32 = 128;
/// How many requests may fall back on the text's room between two gluings.
const GLUE_PERIOD: u32 = 255;
/// No block starts here: the text does.
const NONE: u32 = 0;

// While blocks are glued, each free one starts with these fields. One in use starts with a count
// or a frequency, which is not zero.
const IS_USED: u32 = 0;
const UNITS: u32 = 2;
const NEXT: u32 = 4;

/// A size of block: 1, 2, 3, 4, 6, 8, 10, 12, 15, 18, 21, 24, 28, 32 ... 128 units.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Class(usize);

impl Class {
    /// The smallest that holds `units`.
    #[inline]
    pub(super) fn of(units: u32) -> Self {
        static OF_UNITS: [u8; MAX_UNITS as usize + 1] = {
            let (mut table, mut units, mut class) = ([0; _], 1, 0);
            while units <= MAX_UNITS {
                class += (Class(class).units() < units) as usize;
                table[units as usize] = class as u8;
                units += 1;
            }
            assert!(class == CLASSES - 1);
            table
        };
        Self(OF_UNITS[units as usize].into())
    }

    #[inline]
    const fn units(self) -> u32 {
        let number = self.0 as u32 + 1;
        match number {
            ..=4 => number,
            5..=8 => 2 * number - 4,
            9..=12 => 3 * number - 12,
            13.. => 4 * number - 24,
        }
    }
}

/// The memory is full.
pub(super) struct Full;

#[derive(Clone)]
pub(super) struct Arena {
    bytes: Vec<u8>,
    pub(super) text_end: u32,
    units_start: u32,
    low: u32,
    high: u32,
    /// For each class, a block whose first four bytes lead to the next.
    free: [u32; CLASSES],
    until_glue: u32,
}

impl Arena {
    /// It holds nothing until [`clear`](Self::clear). Pages that are never used are not touched.
    pub(super) fn new(size_bytes: u32) -> Result<Self, Error> {
        let (bytes, free) = (memory::zeroed(size_bytes as usize)?, [NONE; CLASSES]);
        Ok(Self { bytes, text_end: 0, units_start: 0, low: 0, high: 0, free, until_glue: 0 })
    }

    pub(super) fn clear(&mut self) {
        self.high = self.bytes.len() as u32;
        self.units_start = self.high - self.high / 8 / UNIT_BYTES * 7 * UNIT_BYTES;
        (self.text_end, self.low, self.until_glue) = (0, self.units_start, 0);
        self.free = [NONE; CLASSES];
    }

    #[inline(always)]
    pub(super) fn slice(&self, at: u32, bytes: usize) -> &[u8] {
        &self.bytes[at as usize..at as usize + bytes]
    }

    #[inline(always)]
    pub(super) fn slice_mut(&mut self, at: u32, bytes: usize) -> &mut [u8] {
        &mut self.bytes[at as usize..at as usize + bytes]
    }

    #[inline(always)]
    pub(super) fn get<const N: usize>(&self, at: u32) -> [u8; N] {
        self.slice(at, N).try_into().expect("the sizes are equal")
    }

    #[inline(always)]
    pub(super) fn set<const N: usize>(&mut self, at: u32, bytes: [u8; N]) {
        self.slice_mut(at, N).copy_from_slice(&bytes);
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, at: u32) {
        prefetch(&self.bytes, at as usize);
    }

    #[inline(always)]
    pub(super) fn push_text(&mut self, byte: u8) -> Result<(), Full> {
        self.set(self.text_end, [byte]);
        self.text_end += 1;
        if self.text_end < self.units_start { Ok(()) } else { Err(Full) }
    }

    /// One unit, for a context.
    #[inline(always)]
    pub(super) fn take_context(&mut self) -> Result<u32, Full> {
        if self.high == self.low {
            return self.take(Class(0));
        }
        self.high -= UNIT_BYTES;
        Ok(self.high)
    }

    #[inline(always)]
    pub(super) fn take(&mut self, class: Class) -> Result<u32, Full> {
        if let Some(block) = self.pop(class) {
            return Ok(block);
        }
        let bytes = class.units() * UNIT_BYTES;
        if self.high - self.low < bytes {
            return self.scavenge(class);
        }
        self.low += bytes;
        Ok(self.low - bytes)
    }

    #[inline]
    pub(super) fn release(&mut self, block: u32, class: Class) {
        self.set(block, self.free[class.0].to_le_bytes());
        self.free[class.0] = block;
    }

    /// Makes a block of `units` hold one more, and returns where it then is.
    #[inline]
    pub(super) fn grow(&mut self, block: u32, units: u32) -> Result<u32, Full> {
        let (old, new) = (Class::of(units), Class::of(units + 1));
        if old == new {
            return Ok(block);
        }
        let moved = self.take(new)?;
        self.copy(block, moved, units);
        self.release(block, old);
        Ok(moved)
    }

    /// Cuts a block of `units` to `kept_units`, and returns where it then is.
    pub(super) fn shrink(&mut self, block: u32, units: u32, kept_units: u32) -> u32 {
        let (old, new) = (Class::of(units), Class::of(kept_units));
        if old == new {
            return block;
        }
        let Some(moved) = self.pop(new) else { return self.split(block, old, new) };
        self.copy(block, moved, kept_units);
        self.release(block, old);
        moved
    }

    #[inline]
    fn copy(&mut self, from: u32, to: u32, units: u32) {
        for offset in (0..units).map(|unit| unit * UNIT_BYTES) {
            self.set(to + offset, self.get::<{ UNIT_BYTES as usize }>(from + offset));
        }
    }

    #[inline(always)]
    fn pop(&mut self, class: Class) -> Option<u32> {
        let block = Some(self.free[class.0]).filter(|&block| block != NONE)?;
        self.free[class.0] = u32::from_le_bytes(self.get(block));
        Some(block)
    }

    /// Releases the end of a block, and returns its start.
    fn split(&mut self, block: u32, class: Class, kept: Class) -> u32 {
        self.release_units(block + kept.units() * UNIT_BYTES, class.units() - kept.units());
        block
    }

    /// Releases any number of units, as the largest blocks that they make.
    fn release_units(&mut self, mut block: u32, mut units: u32) {
        while units > MAX_UNITS {
            self.release(block, Class::of(MAX_UNITS));
            (block, units) = (block + MAX_UNITS * UNIT_BYTES, units - MAX_UNITS);
        }
        let mut class = Class::of(units);
        if class.units() > units {
            class.0 -= 1;
            self.release(block + class.units() * UNIT_BYTES, Class::of(units - class.units()));
        }
        self.release(block, class);
    }

    #[cold]
    fn scavenge(&mut self, class: Class) -> Result<u32, Full> {
        if self.until_glue == 0 {
            self.glue();
        }
        if let Some(block) = self.pop(class) {
            return Ok(block);
        }
        for larger in (class.0 + 1..CLASSES).map(Class) {
            if let Some(block) = self.pop(larger) {
                return Ok(self.split(block, larger, class));
            }
        }
        self.until_glue -= 1;
        let bytes = class.units() * UNIT_BYTES;
        if self.units_start - self.text_end <= bytes {
            return Err(Full);
        }
        self.units_start -= bytes;
        Ok(self.units_start)
    }

    fn field(&self, at: u32) -> u32 {
        u16::from_le_bytes(self.get(at)).into()
    }

    /// Joins each free block with the free ones after it. The root context ends the memory, and a
    /// mark stands at `low`, so no run of them passes either.
    fn glue(&mut self) {
        self.until_glue = GLUE_PERIOD;
        if self.low != self.high {
            self.set(self.low + IS_USED, 1u16.to_le_bytes());
        }
        let mut first = NONE;
        for class in (0..CLASSES).map(Class) {
            while let Some(block) = self.pop(class) {
                self.set(block + IS_USED, 0u16.to_le_bytes());
                self.set(block + UNITS, (class.units() as u16).to_le_bytes());
                self.set(block + NEXT, core::mem::replace(&mut first, block).to_le_bytes());
            }
        }

        // A block that is swallowed has no units left. It leaves the chain if its turn is still
        // to come, since releasing the block that holds it may write over its fields.
        let (mut block, mut last) = (first, None);
        while block != NONE {
            let (mut units, next) = (self.field(block + UNITS), self.get(block + NEXT));
            match last {
                _ if units > 0 => last = Some(block),
                Some(last) => self.set(last + NEXT, next),
                None => first = u32::from_le_bytes(next),
            }
            while units > 0 {
                let neighbour = block + units * UNIT_BYTES;
                units += self.field(neighbour + UNITS);
                if self.field(neighbour + IS_USED) != 0 || units > u16::MAX.into() {
                    break;
                }
                self.set(block + UNITS, (units as u16).to_le_bytes());
                self.set(neighbour + UNITS, 0u16.to_le_bytes());
            }
            block = u32::from_le_bytes(next);
        }

        while first != NONE {
            let (block, units) = (first, self.field(first + UNITS));
            first = u32::from_le_bytes(self.get(block + NEXT));
            if units > 0 {
                self.release_units(block, units);
            }
        }
    }
}

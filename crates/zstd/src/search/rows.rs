//! A hash table that keeps the latest 16, 32 or 64 positions of each index, newest first.
//!
//! A row is stamps, as in [`super::slots`], and sixteen fill a cache line. A search is one miss,
//! which can be fetched ahead, and one vector comparison of the tags. Its candidates are then all
//! known, so their own misses overlap. A hash chain would take them one after another.

use super::slots::{self, Hasher, distance};
use super::word;
use crate::kernel::Kernel;
use alloc::vec::Vec;
use bitio::{Error, cpu::prefetch, memory};

const LINE_SLOTS: usize = 16;
/// How many positions ahead a row is fetched.
const PREFETCH_POSITIONS: usize = 12;
/// Of a long stretch that was not searched, only so many first and last positions are inserted.
const HEAD_POSITIONS: usize = 96;
const TAIL_POSITIONS: usize = 64;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Line([u32; LINE_SLOTS]);

#[derive(Clone, Default)]
pub(super) struct Rows {
    lines: Vec<Line>,
    hasher: Hasher,
    /// The first position that has been neither inserted nor passed over.
    next: usize,
}

/// [`Rows`], in a form that can live in registers.
pub(super) struct View<'a> {
    lines: &'a mut [Line],
    row_lines: usize,
    hasher: Hasher,
    next: &'a mut usize,
}

impl Rows {
    /// Empties the table, which has 2 to the power `slot_bits` slots.
    pub(super) fn start(
        &mut self,
        slot_bits: u32,
        row_lines: usize,
        key_bytes: u32,
    ) -> Result<(), Error> {
        let count = (1 << slot_bits) / LINE_SLOTS;
        (self.hasher, self.next) = (Hasher::new((count / row_lines).ilog2(), key_bytes), 0);
        self.lines.clear();
        memory::reserve_exact(&mut self.lines, count)?;
        self.lines.resize(count, Line::default());
        Ok(())
    }

    pub(super) fn slide(&mut self, bytes: usize) {
        self.lines.iter_mut().for_each(|line| slots::slide(&mut line.0, bytes));
        self.next = self.next.saturating_sub(bytes);
    }

    /// `row_lines` is as it was given to [`start`](Self::start), and here may be a constant.
    #[inline(always)]
    pub(super) fn view(&mut self, row_lines: usize) -> View<'_> {
        View { lines: &mut self.lines, row_lines, hasher: self.hasher, next: &mut self.next }
    }

    /// As [`View::search`], for rows of `row_lines`, but inserts nothing.
    #[inline(always)]
    pub(super) fn search(
        &self,
        kernel: impl Kernel,
        row_lines: usize,
        (word, position): (u64, usize),
        depth: u32,
        visit: impl FnMut(usize),
    ) {
        let (index, stamp) = self.hasher.locate(word, position);
        search(kernel, &self.lines[index * row_lines..][..row_lines], stamp, depth, visit);
    }
}

#[inline(always)]
fn search(kernel: impl Kernel, row: &[Line], stamp: u32, depth: u32, mut visit: impl FnMut(usize)) {
    let mut tagged = 0u64;
    for line in row.iter().rev() {
        tagged = tagged << LINE_SLOTS | u64::from(kernel.tagged(&line.0, stamp as u8));
    }
    for _ in 0..depth {
        if tagged == 0 {
            break;
        }
        let slot = tagged.trailing_zeros() as usize;
        visit(distance(stamp, row[slot / LINE_SLOTS].0[slot % LINE_SLOTS]));
        tagged &= tagged - 1;
    }
}

#[inline(always)]
fn push(row: &mut [Line], mut stamp: u32) {
    for Line(slots) in row {
        let oldest = slots[LINE_SLOTS - 1];
        slots.copy_within(..LINE_SLOTS - 1, 1);
        (slots[0], stamp) = (stamp, oldest);
    }
}

impl View<'_> {
    /// The row and stamp of `position`, unless it is too near the end.
    #[inline(always)]
    fn locate(&mut self, bytes: &[u8], position: usize) -> Option<(&mut [Line], u32)> {
        if let Some(ahead) = word(bytes, position + PREFETCH_POSITIONS) {
            let first = self.hasher.locate(ahead, 0).0 * self.row_lines;
            (0..self.row_lines).for_each(|line| prefetch(self.lines, first + line));
        }
        let (index, stamp) = self.hasher.locate(word(bytes, position)?, position);
        Some((&mut self.lines[index * self.row_lines..][..self.row_lines], stamp))
    }

    /// Inserts every position before `end` that is not inserted or passed over yet.
    #[inline(always)]
    pub(super) fn insert_until(&mut self, bytes: &[u8], end: usize) {
        for position in *self.next..end {
            if let Some((row, stamp)) = self.locate(bytes, position) {
                push(row, stamp);
            }
        }
        *self.next = end;
    }

    #[inline(always)]
    pub(super) fn pass_over(&mut self, position: usize) {
        *self.next = position;
    }

    /// Inserts the positions up to `position`, and gives `visit` the distances of up to `depth`
    /// that may have its key, nearest first. Any of them may be out of reach.
    #[inline(always)]
    pub(super) fn search(
        &mut self,
        kernel: impl Kernel,
        bytes: &[u8],
        position: usize,
        depth: u32,
        visit: impl FnMut(usize),
    ) {
        if position > *self.next + 2 * (HEAD_POSITIONS + TAIL_POSITIONS) {
            bitio::cpu::cold_path();
            // From farther back than the smallest window, the head may have slid away.
            if position - *self.next < 1 << crate::frame::MIN_WINDOW_BITS {
                self.insert_until(bytes, *self.next + HEAD_POSITIONS);
            }
            self.pass_over(position - TAIL_POSITIONS);
        }
        self.insert_until(bytes, position);
        if let Some((row, stamp)) = self.locate(bytes, position) {
            search(kernel, row, stamp, depth, visit);
            push(row, stamp);
        }
        *self.next = position + 1;
    }
}

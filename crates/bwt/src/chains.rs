//! The inverse transform: links each row to the next, and follows several chains of links at once.
//!
//! Each step is a cache miss that depends on the one before, so a single chain leaves the memory
//! idle. Chains that start at known rows across the text overlap their misses.

use alloc::vec::Vec;
use bitio::{Error, memory};

/// The most chains that a text is cut into.
pub(crate) const MAX_CHAINS: usize = 32;
/// Up to this many rows, a link has room for its byte too.
const MAX_NARROW_ROWS: usize = 1 << 24;
const _: () = assert!((MAX_NARROW_ROWS as u64) << u8::BITS <= 1 << u32::BITS);
/// A chain's bytes are gathered before they are written, since the chains' places in the text are
/// a power of two apart and would evict one another from the cache. This is a cache line.
const BURST_BYTES: usize = 64;

/// What was sorted to make a last column.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rows {
    Rotations,
    Suffixes,
}

/// Inverts transforms, and keeps its memory between them.
#[derive(Clone, Default)]
pub(crate) struct Inverter {
    links: Vec<u32>,
}

impl Inverter {
    /// Replaces a last column by its text. `starts[i]` is the row of the text from `i * stride`,
    /// and is in range. Any column gives some text.
    pub(crate) fn invert(
        &mut self,
        column: &mut [u8],
        rows: Rows,
        starts: &[u32],
        stride: usize,
    ) -> Result<(), Error> {
        let links = memory::scratch(&mut self.links, column.len())?;
        // The last suffix is a prefix of all that start with its byte, and the whole text follows.
        let first_row = (rows == Rows::Suffixes).then(|| starts[0] as usize);
        let bounds = bucket_bounds(column);
        if column.len() <= MAX_NARROW_ROWS {
            link(column, links, bounds, first_row, |row, byte| row << 8 | u32::from(byte));
            follow(column, starts, stride, |row| {
                let link = links[row as usize];
                (link as u8, link >> 8)
            });
        } else {
            link(column, links, bounds, first_row, |row, _| row);
            let firsts = FirstColumn::new(bounds, column.len());
            follow(column, starts, stride, |row| (firsts.byte(row), links[row as usize]));
        }
        Ok(())
    }
}

/// The first row that starts with each byte, and then the number of rows.
fn bucket_bounds(column: &[u8]) -> [u32; 257] {
    let mut bounds = [0; 257];
    for (byte, &count) in bitio::Histogram::of(column).counts().iter().enumerate() {
        bounds[byte + 1] = bounds[byte] + count as u32;
    }
    bounds
}

/// Gives each row what `pack` makes of the next row and its own first byte.
fn link(
    column: &[u8],
    links: &mut [u32],
    mut cursors: [u32; 257],
    first_row: Option<usize>,
    pack: impl Fn(u32, u8) -> u32,
) {
    let parts = match first_row {
        Some(row) => [row..row + 1, 0..row, row + 1..column.len()],
        None => [0..column.len(), 0..0, 0..0],
    };
    for part in parts {
        for (row, &byte) in (part.start as u32..).zip(&column[part]) {
            let cursor = &mut cursors[usize::from(byte)];
            links[*cursor as usize] = pack(row, byte);
            *cursor += 1;
        }
    }
}

/// Fills `text`, where `step` gives a row's first byte and the next row.
fn follow(text: &mut [u8], starts: &[u32], stride: usize, step: impl Fn(u32) -> (u8, u32)) {
    let mut rows = [0; MAX_CHAINS];
    let rows = &mut rows[..starts.len()];
    rows.copy_from_slice(starts);
    let mut bursts = [[0; BURST_BYTES]; MAX_CHAINS];
    for offset in (0..stride.min(text.len())).step_by(BURST_BYTES) {
        // The last chain may be short. It runs on, around the text, and its surplus is dropped.
        for index in 0..BURST_BYTES {
            for (row, burst) in rows.iter_mut().zip(&mut bursts) {
                (burst[index], *row) = step(*row);
            }
        }
        for (piece, burst) in text.chunks_mut(stride).zip(&bursts) {
            match piece.get_mut(offset..).unwrap_or_default() {
                rest if rest.len() >= BURST_BYTES => rest[..BURST_BYTES].copy_from_slice(burst),
                rest => rest.copy_from_slice(&burst[..rest.len()]),
            }
        }
    }
}

/// Finds the byte that a row starts with.
struct FirstColumn {
    bounds: [u32; 257],
    /// The byte of every `1 << shift`th row.
    samples: [u8; 1 << 14],
    shift: u32,
}

impl FirstColumn {
    fn new(bounds: [u32; 257], rows: usize) -> Self {
        let shift = (rows >> 14).max(1).ilog2() + 1;
        let samples = core::array::from_fn(|index| {
            bounds[1..256].partition_point(|&bound| bound as usize <= index << shift) as u8
        });
        Self { bounds, samples, shift }
    }

    #[inline]
    fn byte(&self, row: u32) -> u8 {
        let mut byte = self.samples[(row >> self.shift) as usize];
        while self.bounds[usize::from(byte) + 1] <= row {
            byte += 1;
        }
        byte
    }
}

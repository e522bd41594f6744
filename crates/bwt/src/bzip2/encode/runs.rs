//! Gathers raw bytes into a block's text, where four equal bytes are followed by a count of more.

use crate::bzip2::{Level, MIN_RUN_BYTES, RUN_PLACES, crc, first_run};
use crate::kernel::{Kernel, Portable};
use alloc::vec::Vec;
use bitio::{Error, Input, memory};
use core::fmt;

/// The format allows 259, but `bzip2` itself never writes more than this.
const MAX_RUN_BYTES: usize = 255;
/// The most that one turn of the fast loop reads, and writes.
const TURN_RAW_BYTES: usize = RUN_PLACES + MAX_RUN_BYTES + 65;
const TURN_TEXT_BYTES: usize = RUN_PLACES + MIN_RUN_BYTES;

/// The input of one block, with its runs shortened. It takes every byte that fits, however they
/// arrive.
#[derive(Clone)]
pub struct Text {
    /// The first `size` are the text.
    bytes: Vec<u8>,
    size: usize,
    max_size: usize,
    /// The text ends in `run_bytes` of `run_byte`. If those cannot become four, it may say 0.
    run_byte: u8,
    run_bytes: usize,
    pub(super) crc: u32,
}

impl Text {
    /// An empty text, for a block of this level. It takes its memory as input arrives.
    pub fn new(level: Level) -> Self {
        Self {
            bytes: Vec::new(),
            size: 0,
            max_size: level.block_bytes(),
            run_byte: 0,
            run_bytes: 0,
            crc: 0,
        }
    }

    pub(super) fn clear(&mut self) {
        (self.size, self.run_bytes, self.crc) = (0, 0, 0);
    }

    /// Whether it has taken nothing.
    pub fn is_empty(&self) -> bool {
        self.size == 0
    }

    /// Empties it, and lends the bytes that it had.
    pub(super) fn take(&mut self) -> &mut [u8] {
        let size = self.size;
        self.clear();
        &mut self.bytes[..size]
    }

    /// Takes as much as fits. So if any input is left, the block is full.
    ///
    /// # Errors
    /// `Limit`, if there is no memory.
    pub fn fill(&mut self, input: &mut Input<'_>) -> Result<(), Error> {
        let raw = input.rest();
        // A byte adds at most two, and four add at most five.
        let most = (self.size + raw.len().min(self.max_size) / 4 * 5 + 5).min(self.max_size);
        if self.bytes.len() < most {
            let size = most.max(2 * self.bytes.len()).min(self.max_size);
            let additional = size - self.bytes.len();
            memory::reserve_exact(&mut self.bytes, additional)?;
            self.bytes.resize(size, 0);
        }

        let mut rest = raw;
        while self.run_bytes > 0 && rest.first() == Some(&self.run_byte) && self.push(self.run_byte)
        {
            rest = &rest[1..];
        }
        if self.run_bytes == 0 || rest.first() != Some(&self.run_byte) {
            let room = &mut self.bytes[self.size..];
            let size = bitio::dispatch!(|kernel| fill_fast(kernel, &mut rest, room), else Portable);
            if size > 0 {
                (self.size, self.run_bytes) = (self.size + size, 0);
            }
        }
        while let [byte, after @ ..] = rest
            && self.push(*byte)
        {
            rest = after;
        }
        self.crc = crc::extend(self.crc, input.take(raw.len() - rest.len()));
        Ok(())
    }

    /// Adds `byte` if it fits, and says whether it did.
    #[inline]
    fn push(&mut self, byte: u8) -> bool {
        let run_bytes = if byte == self.run_byte { self.run_bytes + 1 } else { 1 };
        let room = &mut self.bytes[self.size..];
        match (run_bytes, room) {
            (..MIN_RUN_BYTES, [slot, ..]) => (*slot, self.size) = (byte, self.size + 1),
            (MIN_RUN_BYTES, [slot, count, ..]) => {
                (*slot, *count, self.size) = (byte, 0, self.size + 2)
            }
            (..=MIN_RUN_BYTES, _) => return false,
            _ => self.bytes[self.size - 1] += 1,
        }
        (self.run_byte, self.run_bytes) = (byte, run_bytes % MAX_RUN_BYTES);
        true
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Text").field("bytes", &self.size).finish_non_exhaustive()
    }
}

/// Copies a window at a time, and keeps it up to its first run. Returns the size written.
#[inline(always)]
fn fill_fast(kernel: impl Kernel, raw: &mut &[u8], text: &mut [u8]) -> usize {
    let (mut rest, mut size) = (*raw, 0);
    while let Some(window) = rest.first_chunk::<TURN_RAW_BYTES>()
        && let Some(room) = text[size..].first_chunk_mut::<TURN_TEXT_BYTES>()
    {
        room[..64].copy_from_slice(&window[..64]);
        let Some(start) = first_run(repeats(kernel, window)) else {
            (rest, size) = (&rest[RUN_PLACES..], size + RUN_PLACES);
            continue;
        };
        let mut run_bytes = 1;
        while run_bytes < MAX_RUN_BYTES {
            let more = repeats(kernel, &window[start + run_bytes - 1..]).trailing_ones() as usize;
            run_bytes = MAX_RUN_BYTES.min(run_bytes + more);
            if more < 64 {
                break;
            }
        }
        let end = start + MIN_RUN_BYTES;
        (room[end - 1], room[end]) = (window[start], (run_bytes - MIN_RUN_BYTES) as u8);
        (rest, size) = (&rest[start + run_bytes..], size + end + 1);
    }
    *raw = rest;
    size
}

#[inline(always)]
fn repeats(kernel: impl Kernel, bytes: &[u8]) -> u64 {
    kernel.repeats(bytes.first_chunk().expect("a turn has room for every window"))
}

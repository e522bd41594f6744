//! One pass over a file, with 80 MiB of tables whatever its size.

use super::contexts::{Contexts, Cost};
use bitpress::bitio::Histogram;
use std::io::{self, Read};
use std::sync::atomic::{AtomicU64, Ordering};

/// The shortest run that a run-length code is sure to gain on.
pub(super) const LONG_RUN_BYTES: u64 = 4;
/// Too long to recur by chance, even in DNA.
pub(super) const REPEAT_BYTES: u32 = 32;
const PIECE_BYTES: u64 = 1 << 16;

#[derive(Default)]
pub(super) struct Survey {
    pub(super) histogram: Histogram,
    /// Orders 0, 1 and 2.
    pub(super) orders: [Cost; 3],
    pub(super) byte_runs: Runs,
    pub(super) bit_runs: Runs,
    /// Bytes in runs of [`LONG_RUN_BYTES`] or more.
    pub(super) long_run_bytes: u64,
    /// Bytes that end a string of [`REPEAT_BYTES`] seen in the last few megabytes.
    pub(super) repeated_bytes: u64,
}

impl Survey {
    pub(super) fn of(reader: &mut impl Read, done_bytes: &AtomicU64) -> io::Result<Self> {
        let (mut survey, mut contexts, mut seen) =
            (Self::default(), Contexts::new()?, Seen::new()?);
        let mut piece = Vec::new();
        while reader.take(PIECE_BYTES).read_to_end(&mut piece)? > 0 {
            survey.histogram.add(&piece);
            contexts.add(&piece);
            survey.repeated_bytes += piece.iter().map(|&b| u64::from(seen.add(b))).sum::<u64>();
            piece.iter().for_each(|&byte| survey.add_to_runs(byte));
            done_bytes.fetch_add(piece.len() as u64, Ordering::Relaxed);
            piece.clear();
        }
        survey.orders = contexts.costs(&survey.histogram)?;
        Ok(survey)
    }

    pub(super) fn total_bytes(&self) -> u64 {
        self.byte_runs.items
    }

    /// The width of a fixed-length code for the bytes that occur.
    pub(super) fn fixed_bits(&self) -> u32 {
        self.histogram.present().count().next_power_of_two().ilog2()
    }

    fn add_to_runs(&mut self, byte: u8) {
        self.byte_runs.add(byte);
        self.long_run_bytes += match self.byte_runs.length {
            ..LONG_RUN_BYTES => 0,
            LONG_RUN_BYTES => LONG_RUN_BYTES,
            _ => 1,
        };
        (0..8).rev().for_each(|place| self.bit_runs.add(byte >> place & 1));
    }
}

/// Runs of equal bytes, or of equal bits.
#[derive(Default)]
pub(super) struct Runs {
    pub(super) count: u64,
    pub(super) longest: u64,
    items: u64,
    /// The run so far, which is empty only at the start.
    value: u8,
    length: u64,
}

impl Runs {
    pub(super) fn mean(&self) -> f64 {
        self.items as f64 / self.count.max(1) as f64
    }

    fn add(&mut self, value: u8) {
        // Arithmetic, since a branch here is a coin toss on most data.
        self.length = self.length * u64::from(value == self.value) + 1;
        self.count += u64::from(self.length == 1);
        self.longest = self.longest.max(self.length);
        self.items += 1;
        self.value = value;
    }
}

/// Fingerprints of recent strings of [`REPEAT_BYTES`]. A new one replaces the old in its slot.
struct Seen {
    slots: Vec<u32>,
    /// Each byte shifts it left, so that it depends on the last [`REPEAT_BYTES`] alone.
    hash: u64,
}

impl Seen {
    const SLOT_BITS: u32 = 22;

    fn new() -> Result<Self, bitpress::Error> {
        Ok(Self { slots: bitpress::bitio::memory::zeroed(1 << Self::SLOT_BITS)?, hash: 0 })
    }

    /// Whether the string that `byte` ends was here already.
    fn add(&mut self, byte: u8) -> bool {
        let mix = |value: u64| {
            let product = value.wrapping_mul(0x9e37_79b9_7f4a_7c15);
            product ^ product >> 32
        };
        self.hash =
            (self.hash << (u64::BITS / REPEAT_BYTES)).wrapping_add(mix(u64::from(byte) + 1));
        let mixed = mix(self.hash);
        // Odd, so that it never matches an empty slot.
        let fingerprint = mixed as u32 | 1;
        let slot = &mut self.slots[(mixed >> (u64::BITS - Self::SLOT_BITS)) as usize];
        std::mem::replace(slot, fingerprint) == fingerprint
    }
}

//! What each level of `auto` spends. Only the encoder knows this table, so it may change.

use super::layout::{Header, MAX_CHUNK_BYTES};
use super::look::Kind;

/// Which codecs a level chooses among.
#[derive(Clone, Copy, Debug)]
pub(super) enum Choice {
    /// Zstandard at this level.
    Zstd(i32),
    /// Block sorting or LZMA2 at this level, whichever suits the chunk.
    BwtOrLzma(u8),
    ContextMixing,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Level {
    number: u8,
    pub(super) choice: Choice,
    /// The size of a chunk, and of one that starts with machine code.
    chunk_mib: [usize; 2],
    /// How far back repeats are found, as a power of two. With 0, a chunk is not looked at.
    window_bits: u8,
}

const fn level(number: u8, choice: Choice, chunk_mib: [usize; 2], window_bits: u8) -> Level {
    assert!(chunk_mib[0] <= chunk_mib[1] && chunk_mib[1] << 20 <= MAX_CHUNK_BYTES);
    Level { number, choice, chunk_mib, window_bits }
}

/// Tuned on tars of Python and C, server logs, JSON and programs, against `zstd` and `xz`.
const LEVELS: [Level; 9] = [
    level(1, Choice::Zstd(1), [2, 2], 0),
    level(2, Choice::Zstd(4), [4, 4], 0),
    level(3, Choice::Zstd(12), [8, 8], 0),
    level(4, Choice::Zstd(12), [8, 8], 26),
    level(5, Choice::BwtOrLzma(3), [2, 8], 26),
    level(6, Choice::BwtOrLzma(4), [4, 16], 26),
    level(7, Choice::BwtOrLzma(6), [16, 16], 27),
    level(8, Choice::BwtOrLzma(9), [32, 32], 28),
    level(9, Choice::ContextMixing, [16, 16], 28),
];

impl Level {
    pub(crate) const MAX: u8 = LEVELS.len() as u8;
    pub(crate) const DEFAULT: u8 = 6;

    /// `number` is from 1 to [`MAX`](Self::MAX).
    pub(crate) fn new(number: u8) -> Self {
        LEVELS[usize::from(number) - 1]
    }

    pub(crate) fn header(self) -> Header {
        Header { level: self.number, window_bits: self.window_bits }
    }

    /// The same without repeats between chunks, whose distances an edit anywhere would change.
    pub(crate) fn self_contained(self) -> Self {
        Self { window_bits: self.window_bits.min(1), ..self }
    }

    pub(super) fn looks(self) -> bool {
        self.window_bits > 0
    }

    /// How much of a chunk is seen before its size is chosen.
    pub(crate) fn look_bytes(self) -> usize {
        self.chunk_mib[0] << 20
    }

    pub(super) fn chunk_bytes(self, kind: Kind) -> usize {
        self.chunk_mib[usize::from(matches!(kind, Kind::Code(_)))] << 20
    }
}

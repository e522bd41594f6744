//! What each level does, and how that shrinks to fit a small input.

use crate::Options;
use crate::codes::MIN_MATCH_BYTES;
use crate::frame::{MAX_BLOCK_BYTES, MIN_WINDOW_BITS};

/// Which parser a level uses, and its settings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Strategy {
    /// One table. Two positions are tried in every `step`, or with a step of 1 all of them.
    Fast { step: usize },
    /// A table of long keys, and one of short keys that is at most its size.
    Double,
    /// Rows of `16 * lines` slots. A match waits `patience` positions for a better one.
    Lazy { lines: usize, depth: u32, patience: u32 },
    /// A tree, and a shortest path.
    Optimal { depth: u32, nice_bytes: usize, care: Care },
}

/// How much trouble the shortest path takes.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Care {
    /// It passes over positions that are no cheaper than the next.
    Hasty,
    /// It searches every position, for matches of three bytes too.
    Full,
    /// And it parses the first block twice, to learn its prices.
    Rehearsed,
}

/// How hard the entropy stage tries.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Effort {
    RawLiterals,
    Quick,
    Thorough,
}

struct Row {
    window_bits: u32,
    /// The main table has 2 to this power slots.
    hash_bits: u32,
    /// How many bytes are hashed: for any input, for up to 256 KiB, and for up to 16 KiB.
    key_bytes: [u32; 3],
    strategy: Strategy,
}

const fn row(window_bits: u32, hash_bits: u32, key_bytes: [u32; 3], strategy: Strategy) -> Row {
    Row { window_bits, hash_bits, key_bytes, strategy }
}

const fn lazy(lines: usize, depth: u32, patience: u32) -> Strategy {
    Strategy::Lazy { lines, depth, patience }
}

const fn optimal(depth: u32, nice_bytes: usize, care: Care) -> Strategy {
    Strategy::Optimal { depth, nice_bytes, care }
}

/// The negative levels, and then 1 to 22. Windows are libzstd's, since decoders are set up for
/// them. The rest is tuned to give libzstd 1.6's sizes on Calgary and on a mix of Python, HTML,
/// JSON and a program.
static LEVELS: [Row; 23] = [
    row(19, 13, [6, 5, 5], Strategy::Fast { step: 2 }),
    row(19, 15, [8, 6, 5], Strategy::Fast { step: 1 }),
    row(20, 16, [6, 5, 4], Strategy::Fast { step: 1 }),
    row(21, 16, [5, 5, 4], Strategy::Double),
    row(21, 17, [5, 4, 4], Strategy::Double),
    row(21, 19, [5, 5, 4], lazy(1, 8, 0)),
    row(21, 19, [5, 4, 4], lazy(1, 8, 1)),
    row(21, 20, [5, 4, 4], lazy(1, 16, 1)),
    row(21, 20, [5, 4, 4], lazy(1, 12, 2)),
    row(22, 20, [5, 4, 4], lazy(1, 16, 2)),
    row(22, 22, [5, 4, 4], lazy(2, 32, 2)),
    row(22, 22, [5, 4, 4], lazy(4, 48, 2)),
    row(22, 23, [5, 4, 4], lazy(4, 64, 2)),
    row(22, 21, [5, 4, 4], optimal(6, 24, Care::Hasty)),
    row(22, 21, [5, 4, 4], optimal(10, 32, Care::Hasty)),
    row(22, 21, [5, 4, 4], optimal(16, 32, Care::Hasty)),
    row(22, 21, [5, 4, 4], optimal(32, 48, Care::Hasty)),
    row(23, 22, [4, 4, 4], optimal(32, 64, Care::Hasty)),
    row(23, 22, [4, 4, 4], optimal(64, 64, Care::Full)),
    row(23, 22, [4, 4, 4], optimal(128, 256, Care::Rehearsed)),
    row(25, 23, [4, 4, 4], optimal(128, 256, Care::Rehearsed)),
    row(26, 24, [4, 4, 4], optimal(256, 512, Care::Rehearsed)),
    row(27, 25, [4, 4, 4], optimal(512, 999, Care::Rehearsed)),
];

/// Clearing fewer slots saves less than their collisions cost.
const MIN_HASH_BITS: u32 = 10;
/// The window of `long`, as in `zstd --long`.
const LONG_WINDOW_BITS: u32 = 27;

/// The window, unless it is set.
pub(crate) fn usual_window_bits(options: &Options) -> u32 {
    let row = &LEVELS[options.level.get().max(0) as usize];
    if options.is_long { LONG_WINDOW_BITS } else { row.window_bits }
}

/// How one frame is coded.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plan {
    pub window_bytes: usize,
    /// How far back the level's own finder looks.
    pub reach_bytes: usize,
    pub hash_bits: u32,
    pub key_bytes: u32,
    pub strategy: Strategy,
    pub is_long: bool,
    level: i32,
}

impl Default for Plan {
    fn default() -> Self {
        Self::new(&Options::default(), None)
    }
}

impl Plan {
    pub(crate) fn new(options: &Options, content_bytes: Option<u64>) -> Self {
        let level = options.level.get();
        let row = &LEVELS[level.max(0) as usize];

        let content_bytes = content_bytes.unwrap_or(u64::MAX);
        let content_bits = u64::BITS - content_bytes.saturating_sub(1).leading_zeros();
        let window_bits = options.window_bytes().ilog2().min(content_bits);
        let (strategy, reach_bits) = match row.strategy {
            // Only `Double` searches a dictionary at this speed.
            Strategy::Fast { .. } if options.dictionary.is_some() => {
                (Strategy::Double, window_bits)
            }
            Strategy::Fast { step } => {
                (Strategy::Fast { step: step.max((1 - level.min(0)) as usize) }, window_bits)
            }
            // A tree takes eight bytes for each that it reaches, so it stays the level's size.
            Strategy::Optimal { .. } => (row.strategy, window_bits.min(row.window_bits)),
            strategy => (strategy, window_bits),
        };
        // The quick parsers gain more from a table in the nearest cache than from its last matches.
        let max_hash_bits = match strategy {
            Strategy::Fast { .. } | Strategy::Double => window_bits.saturating_sub(1),
            _ => window_bits + 1,
        };
        let size_class = match (content_bytes, strategy) {
            // A short match would hide the dictionary's longer ones.
            (_, Strategy::Double) if options.dictionary.is_some() => 0,
            _ => usize::from(content_bytes <= 256 << 10) + usize::from(content_bytes <= 16 << 10),
        };
        Self {
            window_bytes: 1 << window_bits.max(MIN_WINDOW_BITS),
            reach_bytes: 1 << reach_bits.max(MIN_WINDOW_BITS),
            hash_bits: row.hash_bits.min(max_hash_bits).max(MIN_HASH_BITS),
            key_bytes: row.key_bytes[size_class],
            strategy,
            is_long: options.is_long,
            level,
        }
    }

    pub(crate) fn block_bytes(&self) -> usize {
        self.window_bytes.min(MAX_BLOCK_BYTES)
    }

    /// How much of the input before a piece is worth indexing for it.
    pub(crate) fn history_bytes(&self) -> usize {
        match self.strategy {
            _ if self.is_long => self.window_bytes,
            Strategy::Fast { .. } | Strategy::Double => self.window_bytes / 8,
            Strategy::Lazy { .. } => self.window_bytes / 2,
            Strategy::Optimal { .. } => self.window_bytes,
        }
    }

    pub(super) fn min_match_bytes(&self) -> usize {
        if self.effort() == Effort::Thorough { MIN_MATCH_BYTES } else { 4 }
    }

    pub(super) fn effort(&self) -> Effort {
        match self.strategy {
            Strategy::Optimal { .. } => Effort::Thorough,
            _ if self.level < 0 => Effort::RawLiterals,
            _ => Effort::Quick,
        }
    }

    /// About how far apart the places are at which a block may be cut.
    pub(super) fn stretch_bytes(&self) -> usize {
        match self.strategy {
            _ if self.level < 0 => MAX_BLOCK_BYTES,
            Strategy::Fast { .. } | Strategy::Double => 16 << 10,
            Strategy::Lazy { .. } => 8 << 10,
            Strategy::Optimal { .. } => 2 << 10,
        }
    }

    /// What a cut must save: headers take 16 bytes, and new tables take time to make and to read.
    pub(super) fn min_cut_gain_bytes(&self) -> u32 {
        if self.effort() == Effort::Thorough { 24 } else { 80 }
    }
}

//! What a segment of the input is like. The encoder finds out, and the stream records it.

use crate::context_model::Side;
use core::num::NonZeroU16;
use core::ops::Range;

pub(super) const SEGMENT_BYTES: usize = 4096;
const STRIDE_BITS: u32 = 13;
/// How far to either side of a segment the search for its stride looks.
const MARGIN_BYTES: usize = 2 * SEGMENT_BYTES;
// A stride, and a position in the bytes that are searched for one, have 16 bits.
const _: () = assert!(STRIDE_BITS < u16::BITS && SEGMENT_BYTES + 2 * MARGIN_BYTES < 1 << 16);
/// The chance in 65,536 that a segment's layout is not that of the one before.
const CHANCE_OF_CHANGE: u16 = 8192;

/// The two kinds of data. Each has contexts and questions of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Text,
    Records,
}

impl Kind {
    /// Text has no control bytes, or few of them and few bytes that break UTF-8.
    pub(super) fn of(segment: &[u8]) -> Self {
        let controls = segment.iter().filter(|byte| matches!(byte, 0..=8 | 14..=26)).count();
        let broken = || segment.utf8_chunks().map(|chunk| chunk.invalid().len()).sum::<usize>();
        if controls == 0 || (controls + broken()) * 8 < segment.len() {
            Self::Text
        } else {
            Self::Records
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Layout {
    #[default]
    Text,
    /// Anything else, seen as the records of a table or the rows of a picture.
    Records { stride_bytes: NonZeroU16 },
}

impl Layout {
    fn with_stride(stride_bytes: u16) -> Self {
        NonZeroU16::new(stride_bytes)
            .map_or(Self::Text, |stride_bytes| Self::Records { stride_bytes })
    }

    /// The stride, or 0 for text.
    fn stride_bytes(self) -> u16 {
        match self {
            Self::Text => 0,
            Self::Records { stride_bytes } => stride_bytes.get(),
        }
    }

    #[inline]
    pub(super) fn kind(self) -> Kind {
        if self == Self::Text { Kind::Text } else { Kind::Records }
    }

    /// The layout of `block[segment]`, which follows a segment of this layout.
    pub(super) fn detect_next(self, block: &[u8], segment: Range<usize>) -> Self {
        if Kind::of(&block[segment.clone()]) == Kind::Text {
            return Self::Text;
        }
        let end = (segment.end + MARGIN_BYTES).min(block.len());
        let votes = votes(&block[segment.start.saturating_sub(MARGIN_BYTES)..end]);
        let votes = |stride: u16| u32::from(votes[usize::from(stride)]);
        let best = (2..1 << STRIDE_BITS).rev().max_by_key(|&stride| votes(stride)).unwrap_or(2);
        // A change costs two bytes and what was learned of the columns, so it needs a clear lead.
        let stays = self != Self::Text && votes(self.stride_bytes()) * 5 >= votes(best) * 4;
        if stays { self } else { Self::with_stride(best) }
    }

    /// Codes the layout that follows this one.
    pub(super) fn code_next(self, side: &mut impl Side, next: Self) -> Self {
        if !side.bit(next != self, CHANCE_OF_CHANGE) {
            return self;
        }
        Self::with_stride(side.uniform(next.stride_bytes().into(), STRIDE_BITS) as u16)
    }
}

/// For each distance, how often a run starts that far after one of the last four of the same byte.
fn votes(bytes: &[u8]) -> [u16; 1 << STRIDE_BITS] {
    let mut votes = [0; 1 << STRIDE_BITS];
    let mut starts = [[0u16; 4]; 256];
    for (position, pair) in (1u16..).zip(bytes.windows(2)).filter(|(_, pair)| pair[0] != pair[1]) {
        let seen = &mut starts[usize::from(pair[1])];
        for &earlier in seen.iter().filter(|&&earlier| earlier != 0) {
            if let Some(vote) = votes.get_mut(usize::from(position - earlier)) {
                *vote += 1;
            }
        }
        *seen = [position, seen[0], seen[1], seen[2]];
    }
    votes
}

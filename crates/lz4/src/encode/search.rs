//! The longest match at each of a rising series of positions, from hash chains.
//!
//! A match at one position is also one at the next, a byte shorter. To beat it, another must cover
//! the byte just past its end. So a search does not walk the chain of the bytes at the position,
//! where most candidates are short. It walks that of the key which *ends* in that byte, and
//! measures each candidate backwards:
//!
//! ```text
//!   position          end
//!      v               v
//!      |-- the match --|x        known
//!                 |--key-|       whose chain is walked
//!         |<- - - -------|       the candidate that starts earliest
//! ```
//!
//! A candidate that reaches back to the position is a longer match, and the search starts over from
//! its end. If none does, the earliest start says when the known match will first be beaten, and
//! positions before that need no search. A longer key has a shorter chain, so there are two.

use super::{Index, common_suffix};
use crate::sequence::{LAST_LITERAL_BYTES, MAX_DISTANCE, MIN_MATCH_BYTES};
use bitio::Error;
use bitio::lz::{self, Chains, common_prefix};

/// Tuned, like the size of the hash, on Calgary and a mix of source, HTML, JSON and machine code.
const LONG_KEY_BYTES: usize = 7;
const MAX_HASH_BITS: u32 = 15;

fn start(chains: &mut Chains, raw_bytes: usize, key_bytes: usize) -> Result<(), Error> {
    let window_bytes = raw_bytes.clamp(1, MAX_DISTANCE);
    let hash_bits = MAX_HASH_BITS.min(window_bytes.ilog2() + 3);
    chains.start(lz::Search { window_bytes, hash_bits, key_bytes, ..lz::Search::default() })
}

/// The chains of a dictionary.
pub(super) fn chains_of(bytes: &[u8]) -> Result<Chains, Error> {
    let mut chains = Chains::default();
    start(&mut chains, bytes.len(), MIN_MATCH_BYTES)?;
    chains.insert_until(bytes, bytes.len());
    Ok(chains)
}

#[derive(Clone, Default)]
pub(super) struct Finder {
    short: Chains,
    long: Chains,
    depth: u32,
}

impl Finder {
    pub(super) fn start(&mut self, raw_bytes: usize, depth: u32) -> Result<(), Error> {
        self.depth = depth;
        start(&mut self.short, raw_bytes, MIN_MATCH_BYTES)?;
        start(&mut self.long, raw_bytes, LONG_KEY_BYTES)
    }

    pub(super) fn slide(&mut self, bytes: usize) {
        self.short.slide(bytes);
        self.long.slide(bytes);
    }
}

/// A match that is known to hold from `start` to at least `end`. A distance of 0 is no match.
#[derive(Clone, Copy, Default)]
struct Span {
    start: usize,
    end: usize,
    distance: usize,
}

/// The search of one block.
pub(super) struct Search<'a> {
    finder: &'a mut Finder,
    dictionary: Option<&'a Index>,
    /// Without the last literals, so that a match may run to its end.
    bytes: &'a [u8],
    known: Span,
    /// The next match to pass the end of `known`. There is none before its start.
    next: Span,
}

impl<'a> Search<'a> {
    #[inline(always)]
    pub(super) fn new(finder: &'a mut Finder, dictionary: Option<&'a Index>, bytes: &'a [u8]) -> Self {
        let bytes = &bytes[..bytes.len() - LAST_LITERAL_BYTES];
        Self { finder, dictionary, bytes, known: Span::default(), next: Span::default() }
    }

    /// The distance and the length of the longest match, which may be too short to use.
    #[inline(always)]
    pub(super) fn longest(&mut self, position: usize) -> (usize, usize) {
        while position >= self.next.start {
            if self.next.distance != 0 {
                self.known = self.extended(self.next);
            }
            let end = (self.known.end + 1).max(position + MIN_MATCH_BYTES);
            self.next = if end > self.bytes.len() {
                Span { start: usize::MAX, ..Span::default() }
            } else if end - position >= LONG_KEY_BYTES {
                self.earliest::<LONG_KEY_BYTES>(position, end)
            } else {
                self.earliest::<MIN_MATCH_BYTES>(position, end)
            };
        }
        (self.known.distance, self.known.end.saturating_sub(position))
    }

    #[inline(always)]
    fn extended(&self, span: Span) -> Span {
        let source = match self.dictionary {
            Some(Index { bytes, .. }) if span.distance > span.start => {
                &bytes[bytes.len() + span.end - span.distance..]
            }
            _ => &self.bytes[span.end - span.distance..],
        };
        Span { end: span.end + common_prefix(source, &self.bytes[span.end..]), ..span }
    }

    /// Of the matches that cover the `KEY` bytes before `end`, the one that starts earliest, but not
    /// before `position`.
    #[inline(always)]
    fn earliest<const KEY: usize>(&mut self, position: usize, end: usize) -> Span {
        let Finder { short, long, depth } = &mut *self.finder;
        let chains = if KEY == MIN_MATCH_BYTES { short } else { long };
        let (bytes, key) = (self.bytes, end - KEY);
        let mut best = Span { start: key + 1, end, distance: 0 };
        if bytes[key..end] == [bytes[key]; KEY] && key > 0 {
            best = earliest_in_run(chains, *depth, bytes, position, key, KEY);
        } else {
            chains.insert_until(bytes, key);
            let walk = Walk { chains, source: bytes, shift: 0, key_bytes: KEY };
            walk.improve(&mut best, *depth, bytes, position);
        }
        if let Some(Index { bytes: source, chains, .. }) = self.dictionary
            && best.start > position
            && key < MAX_DISTANCE
        {
            let walk = Walk { chains, source, shift: source.len(), key_bytes: MIN_MATCH_BYTES };
            walk.improve(&mut best, *depth, bytes, position);
        }
        best
    }
}

/// Chains to walk, over a `source` that starts `shift` bytes before position 0.
struct Walk<'a> {
    chains: &'a Chains,
    source: &'a [u8],
    shift: usize,
    key_bytes: usize,
}

impl Walk<'_> {
    /// Looks for a match that reaches `best.end` from an earlier start.
    #[inline(always)]
    fn improve(&self, best: &mut Span, depth: u32, bytes: &[u8], position: usize) {
        let (end, key) = (best.end, best.end - self.key_bytes);
        let mut chain = self.chains.latest(&bytes[key..]);
        for _ in 0..depth {
            let Some(candidate) = chain else { return };
            let distance = key + self.shift - candidate;
            // Only one that agrees just before the best start is worth measuring.
            let probe = best.start - 1;
            let other = (probe + self.shift).wrapping_sub(distance);
            if self.source.get(other..other.wrapping_add(4)) == Some(&bytes[probe..probe + 4]) {
                let before = &self.source[..candidate + self.key_bytes];
                let start = end - common_suffix(before, &bytes[position..end]);
                if start < best.start && distance <= MAX_DISTANCE {
                    *best = Span { start, end, distance };
                    if start == position {
                        return;
                    }
                }
            }
            chain = self.chains.earlier(candidate);
        }
    }
}

/// As [`Search::earliest`], for a key within a run of one byte, whose chain holds every position of
/// every such run. A distance of 1 covers all of the run but its first byte. Only an earlier run that
/// is as long can do better, laid start to start, so each run is tried once.
#[inline(never)]
fn earliest_in_run(
    chains: &mut Chains,
    depth: u32,
    bytes: &[u8],
    position: usize,
    key: usize,
    key_bytes: usize,
) -> Span {
    let run_start = |floor, inside| inside - common_suffix(&bytes[floor..inside], &bytes[..=inside]);
    let (start, end) = (run_start(position.saturating_sub(1), key), key + key_bytes);
    let mut best = Span { start: start + 1, end, distance: 1 };
    if start < position {
        return best;
    }
    let run_bytes = end - start + common_prefix(&bytes[end - 1..], &bytes[end..]);
    chains.insert_until(bytes, start + 1);
    let mut latest = start;
    for _ in 0..depth {
        let Some(candidate) = chains.earlier(latest).filter(|&earlier| earlier < latest) else {
            break;
        };
        latest = run_start(start.saturating_sub(MAX_DISTANCE).min(candidate), candidate);
        if candidate + key_bytes - latest >= run_bytes && bytes[candidate..][..key_bytes] == bytes[key..end] {
            let found = start - common_suffix(&bytes[..latest], &bytes[position..start]);
            if found < best.start {
                best = Span { start: found, end, distance: start - latest };
            }
            if found == position {
                break;
            }
        }
    }
    best
}

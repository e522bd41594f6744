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

use super::chains::Chains;
use super::{Index, common_suffix, word_at};
use crate::sequence::{LAST_LITERAL_BYTES, MAX_DISTANCE, MIN_MATCH_BYTES};
use bitio::Error;
use bitio::lz::common_prefix;

/// Tuned on Calgary and a mix of source, HTML, JSON and machine code.
const LONG_KEY_BYTES: usize = 6;
/// In less input, chains are too short to repay a second table.
const MIN_LONG_INPUT_BYTES: usize = 12 << 10;
/// How far ahead of the search positions are inserted. As much of the window's far end loses its links.
const BATCH_BYTES: usize = 256;

#[derive(Clone)]
pub(super) struct Finder {
    short: Chains<MIN_MATCH_BYTES>,
    long: Chains<LONG_KEY_BYTES>,
    uses_long: bool,
}

impl Finder {
    pub(super) fn new() -> Result<Self, Error> {
        Ok(Self { short: Chains::new()?, long: Chains::new()?, uses_long: true })
    }

    pub(super) fn restart(&mut self, raw_bytes: usize) {
        self.uses_long = raw_bytes >= MIN_LONG_INPUT_BYTES;
        self.short.restart();
        self.long.restart();
    }

    pub(super) fn slide(&mut self, bytes: usize) {
        self.short.slide(bytes);
        self.long.slide(bytes);
    }

    #[inline(never)]
    fn insert_until(&mut self, bytes: &[u8], end: usize) {
        self.short.insert_until(bytes, end);
        if self.uses_long {
            self.long.insert_until(bytes, end);
        }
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
    /// The most candidates that a walk tries.
    depth: u32,
    dictionary: Option<&'a Index>,
    bytes: &'a [u8],
    /// A match may be sought up to here without inserting more.
    ready: usize,
    known: Span,
    /// The next match to pass the end of `known`. There is none before its start.
    next: Span,
}

impl<'a> Search<'a> {
    #[inline(always)]
    pub(super) fn new(
        finder: &'a mut Finder,
        depth: u32,
        dictionary: Option<&'a Index>,
        bytes: &'a [u8],
    ) -> Self {
        Self {
            finder,
            depth,
            dictionary,
            bytes,
            ready: 0,
            known: Span::default(),
            next: Span::default(),
        }
    }

    /// The distance and the end of the longest match, which may be too short to use, or over.
    #[inline(always)]
    pub(super) fn longest(&mut self, position: usize) -> (usize, usize) {
        let matchable = &self.bytes[..self.bytes.len() - LAST_LITERAL_BYTES];
        while position >= self.next.start {
            if self.next.distance != 0 {
                let Span { start, end, distance } = self.next;
                let source = match self.dictionary {
                    Some(Index { bytes, .. }) if distance > start => {
                        &bytes[bytes.len() + end - distance..]
                    }
                    _ => &matchable[end - distance..],
                };
                self.known =
                    Span { end: end + common_prefix(source, &matchable[end..]), ..self.next };
            }
            let end = (self.known.end + 1).max(position + MIN_MATCH_BYTES);
            if end > self.ready {
                if end > matchable.len() {
                    self.next = Span { start: usize::MAX, ..Span::default() };
                    break;
                }
                self.ready = matchable.len().min(end + BATCH_BYTES);
                self.finder.insert_until(self.bytes, self.ready);
            }
            // No match covers four bytes that are new to the window, and in sparse data most are.
            let (key, last_key) = (end - MIN_MATCH_BYTES, self.ready - MIN_MATCH_BYTES);
            let is_new = |key: &usize| self.finder.short.link(*key) > (MAX_DISTANCE - 1).min(*key);
            if self.dictionary.is_none() && is_new(&key) {
                let start = key + 1 + (key + 1..=last_key).take_while(is_new).count();
                self.next = Span { start, ..Span::default() };
                break;
            }
            self.next = if self.finder.uses_long && end - position >= LONG_KEY_BYTES {
                self.earliest(&self.finder.long, position, end)
            } else {
                self.earliest(&self.finder.short, position, end)
            };
        }
        (self.known.distance, self.known.end)
    }

    /// The first position at which [`longest`](Self::longest) may give another match.
    #[inline(always)]
    pub(super) fn next_change(&self) -> usize {
        self.next.start
    }

    /// Of the matches that cover the `KEY` bytes before `end`, the one that starts earliest, but not
    /// before `position`.
    #[inline(always)]
    fn earliest<const KEY: usize>(
        &self,
        chains: &Chains<KEY>,
        position: usize,
        end: usize,
    ) -> Span {
        let (bytes, key) = (self.bytes, end - KEY);
        let (mut best, word) = (Span { start: key + 1, end, distance: 0 }, word_at(bytes, key));
        if (word ^ word >> 8) << (72 - 8 * KEY) == 0 {
            best = earliest_in_run(chains, self.depth, bytes, position, key);
        } else {
            let walk = Walk { chains, depth: self.depth, source: bytes, shift: 0 };
            walk.improve(&mut best, key as isize - chains.link(key) as isize, bytes, position);
        }
        if let Some(Index { bytes: source, chains, .. }) = self.dictionary
            && best.start > position
        {
            let walk = Walk { chains, depth: self.depth, source, shift: source.len() };
            let first = chains.latest(word_at(bytes, end - MIN_MATCH_BYTES));
            walk.improve(&mut best, first, bytes, position);
        }
        best
    }
}

/// Chains to walk, over a `source` that starts `shift` bytes before position 0.
struct Walk<'a, const KEY: usize> {
    chains: &'a Chains<KEY>,
    depth: u32,
    source: &'a [u8],
    shift: usize,
}

impl<const KEY: usize> Walk<'_, KEY> {
    /// Looks, from `candidate` on, for a match that reaches `best.end` from an earlier start.
    #[inline(always)]
    fn improve(&self, best: &mut Span, mut candidate: isize, bytes: &[u8], position: usize) {
        let (end, key) = (best.end, best.end - KEY);
        let floor = (key + self.shift).saturating_sub(MAX_DISTANCE) as isize;
        // Only a candidate that agrees just before the best start is worth measuring.
        let mut probe = best.start - 1;
        for _ in 0..self.depth {
            if candidate < floor {
                return;
            }
            let source = candidate as usize;
            let other = (source + probe).wrapping_sub(key);
            if other < self.source.len().saturating_sub(7)
                && word_at(self.source, other) as u32 == word_at(bytes, probe) as u32
            {
                let length =
                    common_suffix(&self.source[..source + KEY], &bytes[..end], end - position);
                if end - length <= probe {
                    *best = Span { start: end - length, end, distance: key + self.shift - source };
                    if best.start == position {
                        return;
                    }
                    probe = best.start - 1;
                }
            }
            candidate -= self.chains.link(source) as isize;
        }
    }
}

/// As [`Search::earliest`], for a key within a run of one byte, whose chain holds every position of
/// every such run. A distance of 1 covers all of the run but its first byte. Only an earlier run that
/// is as long can do better, laid start to start, so each run is tried once.
#[inline(never)]
fn earliest_in_run<const KEY: usize>(
    chains: &Chains<KEY>,
    depth: u32,
    bytes: &[u8],
    position: usize,
    key: usize,
) -> Span {
    let run_start = |floor: usize, inside| {
        inside - common_suffix(&bytes[..inside], &bytes[..=inside], inside - floor)
    };
    let (start, end) = (run_start(position.saturating_sub(1), key), key + KEY);
    let mut best = Span { start: start + 1, end, distance: 1 };
    if start < position {
        return best;
    }
    let run_bytes = end - start + common_prefix(&bytes[end - 1..], &bytes[end..]);
    let (floor, mut latest) = (start.saturating_sub(MAX_DISTANCE), start);
    for _ in 0..depth {
        let earlier = latest.checked_sub(chains.link(latest));
        let Some(candidate) = earlier.filter(|&earlier| earlier >= floor) else { break };
        latest = run_start(floor, candidate);
        if candidate + KEY - latest >= run_bytes && bytes[candidate..][..KEY] == bytes[key..end] {
            let found = start - common_suffix(&bytes[..latest], &bytes[..start], start - position);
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

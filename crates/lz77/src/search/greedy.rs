//! The fastest parse: the nearest few candidates, and no look ahead.
//!
//! Literal or match is as good as a coin toss, so both are made and one is selected. Each token
//! then waits for the length of the one before, so several lanes of a segment take turns.

use super::chains::{Chains, Links};
use super::window::Segment;
use super::{Token, Tokens, Window};
use crate::kernel::{Kernel, PREFIX_BYTES, Portable};
use crate::symbols::WINDOW_BYTES;
use bitio::cpu::cold_path;
use bitio::dispatch;
use core::hint::select_unpredictable;

/// Few matches shorter than this save more than they cost.
const KEY_BYTES: usize = 5;
const MIN_BYTES: usize = 4;
const LANES: usize = 3;
/// No match crosses into the next lane, which would show in the size if lanes were shorter.
const MIN_LANE_BYTES: usize = 1024;

pub(crate) struct Greedy {
    chains: Chains<{ 1 << 15 }>,
    /// Fills room with a segment's tokens, and counts them. The number is how far the last match
    /// ran into the next segment.
    search: fn(Segment<'_>, &Links, &mut usize, &mut [Token]) -> usize,
}

impl Greedy {
    /// A parser that tries `DEPTH` candidates at each position.
    pub(crate) fn new<const DEPTH: usize>() -> Self {
        Self {
            chains: Chains::new(),
            search: |segment, links, overshoot, room| {
                dispatch!(
                    |kernel| Search::<_, DEPTH> { kernel, segment, links }.parse(overshoot, room), else Portable)
            },
        }
    }

    pub(crate) fn reset(&mut self, dictionary_bytes: usize) {
        self.chains.reset(WINDOW_BYTES - dictionary_bytes);
    }

    /// Appends tokens for the window's pending bytes.
    pub(crate) fn parse(&mut self, window: &Window, tokens: &mut Tokens) {
        let mut overshoot = 0;
        for segment in window.segments() {
            dispatch!(|_| {
                if segment.has_slid {
                    self.chains.slide();
                }
                self.chains.link(&segment, KEY_BYTES);
            }, else Portable);
            tokens.extend(segment.stop - segment.start, |room| {
                (self.search)(segment, &self.chains.links, &mut overshoot, room)
            });
        }
    }
}

/// A part of a segment that is parsed on its own.
#[derive(Clone, Copy)]
struct Lane {
    position: usize,
    /// Tokens start before here.
    stop: usize,
    /// Matches may run on to here.
    end: usize,
    /// Where its next token goes.
    slot: usize,
}

struct Search<'a, K, const DEPTH: usize> {
    kernel: K,
    segment: Segment<'a>,
    links: &'a Links,
}

impl<K: Kernel, const DEPTH: usize> Search<'_, K, DEPTH> {
    #[inline(always)]
    fn parse(&self, overshoot: &mut usize, room: &mut [Token]) -> usize {
        let (start, stop) = (self.segment.start + *overshoot, self.segment.stop);
        let lane_bytes = stop.saturating_sub(start) / LANES;
        let lane_bytes = if lane_bytes < MIN_LANE_BYTES { 0 } else { lane_bytes };
        let mut lanes: [Lane; LANES] = core::array::from_fn(|index| {
            let (slot, position) = (index * lane_bytes, start + index * lane_bytes);
            Lane { position, stop: position + lane_bytes, end: position + lane_bytes, slot }
        });
        (lanes[LANES - 1].stop, lanes[LANES - 1].end) = (stop, self.segment.end);
        while lanes.iter().all(|lane| lane.position + PREFIX_BYTES <= lane.stop) {
            for lane in &mut lanes {
                self.step::<false>(lane, room);
            }
        }
        let mut count = 0;
        for (index, mut lane) in lanes.into_iter().enumerate() {
            while lane.position < lane.stop {
                self.step::<true>(&mut lane, room);
            }
            room.copy_within(index * lane_bytes..lane.slot, count);
            count += lane.slot - index * lane_bytes;
            *overshoot = lane.position - lane.stop;
        }
        count
    }

    #[inline(always)]
    fn step<const NEAR_END: bool>(&self, lane: &mut Lane, room: &mut [Token]) {
        let (segment, position, here) = (&self.segment, lane.position, lane.position as u16);
        let ahead = segment.array(here.into());
        let (mut length, mut source, mut candidate) = (0, 0, here);
        for tried in 0..DEPTH {
            candidate = self.links[usize::from(candidate)];
            let found = self.kernel.common_prefix(ahead, segment.array(candidate.into()));
            let in_reach = position - usize::from(candidate) < WINDOW_BYTES;
            let found = select_unpredictable(in_reach, found, 0);
            source = select_unpredictable(tried == 0 || found > length, candidate, source);
            length = length.max(found);
        }
        if length == PREFIX_BYTES {
            cold_path();
            length = segment.agreement(self.kernel, here, source, length);
            length = length.min(segment.max_length(position)).min(lane.end - position);
        } else if NEAR_END {
            length = length.min(lane.end - position);
        }
        let is_match = length >= MIN_BYTES;
        let copy = Token::copy(length, position - usize::from(source));
        room[lane.slot] = select_unpredictable(is_match, copy, Token::literal(ahead[0]));
        lane.slot += 1;
        lane.position += select_unpredictable(is_match, length, 1);
    }
}

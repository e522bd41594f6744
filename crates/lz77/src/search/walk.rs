//! The lazy parser that walks each chain as far as it is worth: for the higher levels, whose chains
//! are long, and for short inputs, whose chains are mostly empty.
//!
//! A match is put off when a better one starts a byte or two later. Every search is for a match of
//! some least length, so it follows the chain of the key that such a match would end with, and
//! changes to a later key whenever it finds one.

use super::Token;
use super::index::Attached;
use super::matcher::Linked;
use super::worth::Match;
use crate::kernel::{Kernel, PREFIX_BYTES};
use crate::symbols::MAX_MATCH_BYTES;
use bitio::cpu::cold_path;
use core::hint::select_unpredictable;

/// Waiting two bytes seldom betters a long match, so it is tried only for those up to this length,
/// plus the depth of that search.
const SHORT_BYTES: usize = 4;
/// Candidates are tried this many at a time, with no branch between them.
const GROUP: u16 = 4;

pub(super) struct Walk<'a, K> {
    linked: Linked<'a, K>,
    dictionary: Option<Attached<'a>>,
}

impl<'a, K: Kernel> Walk<'a, K> {
    /// Fills `room` with tokens from `start`. Gives their number, and the position after them.
    #[inline(never)]
    pub(super) fn parse(
        linked: &Linked<'a, K>,
        depths: [u16; 3],
        dictionary: Option<Attached<'a>>,
        start: usize,
        room: &mut [Token],
    ) -> (usize, usize) {
        linked.kernel.run(
            #[inline(always)]
            || Self { linked: *linked, dictionary }.run(depths, start, room),
        )
    }

    #[inline(always)]
    fn run(&self, depths: [u16; 3], mut position: usize, room: &mut [Token]) -> (usize, usize) {
        let Linked { segment, worth, .. } = &self.linked;
        let (mut count, [depth, next_depth, last_depth]) = (0, depths);
        while position < segment.stop {
            let mut found = self.best(position, 0, depth);
            if worth.gain(found) <= 0 {
                room[count] = Token::literal(segment.bytes[position]);
                (position, count) = (position + 1, count + 1);
                continue;
            }
            while next_depth > 0 && position + 2 < segment.stop {
                let least_gain = worth.gain(found);
                let (mut later, mut wait) = (self.best(position + 1, found.length, next_depth), 1);
                if worth.gain(later) <= least_gain + worth.waits[0] {
                    if last_depth == 0 || found.length > usize::from(last_depth) + SHORT_BYTES {
                        break;
                    }
                    (later, wait) = (self.best(position + 2, found.length, last_depth), 2);
                    if worth.gain(later) <= least_gain + worth.waits[1] {
                        break;
                    }
                    room[count + 1] = Token::literal(segment.bytes[position + 1]);
                }
                room[count] = Token::literal(segment.bytes[position]);
                (position, count, found) = (position + wait, count + wait, later);
            }
            room[count] = Token::copy(found.length, found.distance);
            (position, count) = (position + found.length, count + 1);
        }
        (count, position)
    }

    /// The longest match at `position`. It may miss any that is under `least_length`.
    #[inline(always)]
    fn best(&self, position: usize, least_length: usize, depth: u16) -> Match {
        let Linked { kernel, segment, profile, worth, short, long } = &self.linked;
        let here = position as u16;
        let floor = segment.floor(here);
        let mut best = 0;
        if profile.short_key_bytes.is_some() {
            let source = short[position - segment.start];
            best = self.probe(here, source, source > floor);
        }
        let mut ahead = self.linked.last_key(position, least_length);
        let (mut candidate, mut left) = (long[usize::from(here + ahead)], depth);
        while candidate > floor + ahead {
            for _ in 0..GROUP {
                best = best.max(self.probe(
                    here,
                    candidate.saturating_sub(ahead),
                    candidate > floor + ahead,
                ));
                candidate = long[usize::from(candidate)];
            }
            let length = (best >> 16) as usize;
            if left <= GROUP || candidate <= floor + ahead || length >= MAX_MATCH_BYTES {
                break;
            }
            let further = self.linked.last_key(position, length + 1);
            candidate =
                select_unpredictable(further > ahead, long[usize::from(here + further)], candidate);
            (ahead, left) = (ahead.max(further), left - GROUP);
        }
        let length = ((best >> 16) as usize).min(segment.max_length(position));
        let own = Match { length, distance: position - usize::from(best as u16) };
        let Some(dictionary) = &self.dictionary else { return own };
        let other = dictionary.longest(*kernel, segment, here, 2 * depth);
        select_unpredictable(worth.gain(other) > worth.gain(own), other, own)
    }

    /// A length above a position: the greatest is the longest match, and the nearest of those.
    #[inline(always)]
    fn probe(&self, here: u16, source: u16, is_in_reach: bool) -> u32 {
        let Linked { kernel, segment, .. } = &self.linked;
        let length = kernel.common_prefix(segment.array(here.into()), segment.array(source.into()));
        let mut length = select_unpredictable(is_in_reach, length, 0);
        if length == PREFIX_BYTES {
            cold_path();
            length = segment.agreement(*kernel, here, source, length).min(MAX_MATCH_BYTES);
        }
        (length as u32) << 16 | u32::from(source)
    }
}

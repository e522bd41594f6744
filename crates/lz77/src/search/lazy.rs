//! The middle levels: a match is put off when a better one starts a byte or two later.
//!
//! There are two sets of chains. Those on a short key give only the nearest candidate, since a
//! short match pays only when it is near. Those on a long key are walked, and nearly every
//! candidate on them is a good one, so few steps find what a walk on the short key finds in many.

use super::chains::{Chains, Links};
use super::window::{Segment, VIEW_BYTES};
use super::{Token, Tokens, Window};
use crate::kernel::{Kernel, PREFIX_BYTES, Portable};
use crate::symbols::{MAX_MATCH_BYTES, MIN_MATCH_BYTES, WINDOW_BYTES};
use bitio::dispatch;
use core::hint::select_unpredictable;

/// About how many bits a match saves for each byte of its length.
const BYTE_GAIN_BITS: i32 = 4;
/// How much more a match must gain to be worth waiting one byte for, and two.
const WAIT_BITS: [i32; 2] = [2, 5];
/// Waiting two bytes seldom betters a long match, so it is tried only for those up to this length,
/// plus the depth of that search.
const SHORT_BYTES: usize = 4;
/// Candidates are tried this many at a time, with no branch between them.
const GROUP: u16 = 4;

/// How hard to search.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// The most long candidates to try for a match, for a better one a byte later, and for a better
    /// one two bytes later. If the last is 0, that place is not searched at all.
    pub depths: [u16; 3],
    /// The long key for text. A shorter one finds more, but takes more steps to.
    pub text_key_bytes: usize,
}

/// What suits a kind of data.
#[derive(Clone, Copy, PartialEq)]
struct Profile {
    short_key_bytes: usize,
    long_key_bytes: usize,
}

pub(crate) struct Lazy {
    effort: Effort,
    short: Chains<{ 1 << 15 }>,
    long: Chains<{ 1 << 16 }>,
    profile: Option<Profile>,
    /// The first position of the view that holds data.
    first: usize,
}

impl Lazy {
    pub(crate) fn new(effort: Effort) -> Self {
        Self { effort, short: Chains::new(), long: Chains::new(), profile: None, first: 0 }
    }

    pub(crate) fn reset(&mut self, dictionary_bytes: usize) {
        (self.profile, self.first) = (None, WINDOW_BYTES - dictionary_bytes);
    }

    /// Appends tokens for the window's pending bytes.
    pub(crate) fn parse(&mut self, window: &Window, tokens: &mut Tokens) {
        let mut overshoot = 0;
        for segment in window.segments() {
            dispatch!(|_| self.link(&segment), else Portable);
            let (short, long) = (&*self.short.links, &*self.long.links);
            tokens.extend(segment.stop - segment.start, |room| {
                dispatch!(|kernel| {
                    let search = Search { kernel, segment, short, long };
                    search.parse(self.effort, &mut overshoot, room)
                }, else Portable)
            });
        }
    }

    #[inline(always)]
    fn link(&mut self, segment: &Segment<'_>) {
        if segment.has_slid {
            self.first = 0;
            self.short.slide();
            self.long.slide();
        }
        let profile = match self.profile {
            Some(profile) if !segment.has_slid => profile,
            _ => Profile::of(&segment.bytes[segment.start..segment.stop], self.effort),
        };
        if self.profile.replace(profile) != Some(profile) {
            self.short.reset(self.first);
            self.long.reset(self.first);
        }
        self.short.link(segment, profile.short_key_bytes);
        self.long.link(segment, profile.long_key_bytes);
    }
}

impl Profile {
    #[inline(always)]
    fn of(raw: &[u8], effort: Effort) -> Self {
        let not_text = raw.iter().map(|byte| u32::from(!(b'\t'..0x80).contains(byte))).sum::<u32>();
        if not_text as usize > raw.len() / 16 {
            Self { short_key_bytes: 3, long_key_bytes: 4 }
        } else {
            // The literals of text are so cheap that a match of three bytes seldom pays.
            Self { short_key_bytes: 4, long_key_bytes: effort.text_key_bytes }
        }
    }
}

/// A length above a position, so that the greatest is the longest match, and the nearest of those.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Found(u32);

impl Found {
    #[inline(always)]
    fn new(length: usize, source: u16) -> Self {
        Self((length as u32) << 16 | u32::from(source))
    }

    #[inline(always)]
    fn length(self) -> usize {
        (self.0 >> 16) as usize
    }

    #[inline(always)]
    fn distance(self, position: usize) -> usize {
        position - usize::from(self.0 as u16)
    }

    /// Whether it is a match, and gains more than `gain`.
    #[inline(always)]
    fn beats(self, position: usize, gain: i32) -> bool {
        self.length() >= MIN_MATCH_BYTES && self.gain(position) > gain
    }

    /// Roughly the bits that it saves.
    #[inline(always)]
    fn gain(self, position: usize) -> i32 {
        BYTE_GAIN_BITS * self.length() as i32 - (self.distance(position) as u32 | 1).ilog2() as i32
    }
}

struct Search<'a, K> {
    kernel: K,
    segment: Segment<'a>,
    short: &'a Links,
    long: &'a Links,
}

impl<K: Kernel> Search<'_, K> {
    #[inline(always)]
    fn parse(&self, effort: Effort, overshoot: &mut usize, room: &mut [Token]) -> usize {
        let segment = &self.segment;
        let (mut position, mut count) = (segment.start + *overshoot, 0);
        let [depth, next_depth, last_depth] = effort.depths;
        while position < segment.stop {
            let mut found = self.best(position as u16, depth);
            if !found.beats(position, 0) {
                room[count] = Token::literal(segment.bytes[position]);
                (position, count) = (position + 1, count + 1);
                continue;
            }
            while position + 2 < VIEW_BYTES {
                let least_gain = found.gain(position);
                let (mut later, mut wait) = (self.best(position as u16 + 1, next_depth), 1);
                if !later.beats(position + 1, least_gain + WAIT_BITS[0]) {
                    if last_depth == 0 || found.length() > usize::from(last_depth) + SHORT_BYTES {
                        break;
                    }
                    (later, wait) = (self.best(position as u16 + 2, last_depth), 2);
                    if !later.beats(position + 2, least_gain + WAIT_BITS[1]) {
                        break;
                    }
                    room[count + 1] = Token::literal(segment.bytes[position + 1]);
                }
                room[count] = Token::literal(segment.bytes[position]);
                (position, count, found) = (position + wait, count + wait, later);
            }
            let length = found.length().min(segment.end - position);
            room[count] = Token::copy(length, found.distance(position));
            (position, count) = (position + length, count + 1);
        }
        *overshoot = position - segment.stop;
        count
    }

    #[inline(always)]
    fn best(&self, here: u16, depth: u16) -> Found {
        let floor = here - WINDOW_BYTES as u16;
        let mut best = self.probe(here, self.short[usize::from(here)], floor);
        let mut candidate = self.long[usize::from(here)];
        let mut left = depth;
        while candidate > floor && left > 0 {
            for _ in 0..GROUP {
                best = best.max(self.probe(here, candidate, floor));
                candidate = self.long[usize::from(candidate)];
            }
            left = left.saturating_sub(GROUP);
            if best.length() >= MAX_MATCH_BYTES {
                break;
            }
        }
        best
    }

    #[inline(always)]
    fn probe(&self, here: u16, candidate: u16, floor: u16) -> Found {
        let segment = &self.segment;
        let length =
            self.kernel.common_prefix(segment.array(here.into()), segment.array(candidate.into()));
        let mut length = select_unpredictable(candidate > floor, length, 0);
        if length == PREFIX_BYTES {
            bitio::cpu::cold_path();
            length = segment.long_length(self.kernel, here, candidate);
        }
        Found::new(length, candidate)
    }
}

//! The match finder of the greedy and lazy levels.
//!
//! There are two keys. The short one gives only the nearest candidate, since a short match pays
//! only when it is near. The chains of the long one are walked, and nearly every candidate on them
//! is a good one, so few steps find what a walk on the short key finds in many.

use super::chains::{Chains, Heads, Progress, slots};
use super::index::{Attached, Index};
use super::lanes;
use super::pieces::room_tokens;
use super::walk::Walk;
use super::window::{Segment, VIEW_BYTES};
use super::worth::Worth;
use super::{Token, Tokens, Window};
use crate::kernel::{Kernel, Portable};
use alloc::vec::Vec;
use bitio::{Error, dispatch, memory};

/// How a long segment is parsed. A short one is always walked.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Method {
    /// In lanes, with 2 or 4 candidates, and no short key.
    Greedy(u8),
    /// In lanes, with 1 to 4 candidates or 8, and a look at the next position.
    Lazy(u8),
    Walk,
}

/// How hard to search.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub method: Method,
    /// For a walk: the most candidates to try for a match, for a better one a byte later, and for
    /// a better one two bytes later. A place with 0 is not searched at all.
    pub depths: [u16; 3],
    /// A shorter key finds more, but takes more steps to.
    pub long_keys: Keys,
    /// What a match is worth, if that does not depend on the data.
    pub worth: Option<Worth>,
}

/// The size of a key, for each kind of data.
#[derive(Clone, Copy)]
pub(crate) struct Keys {
    pub text_bytes: usize,
    pub binary_bytes: usize,
}

/// The literals of text are so cheap that a match of three bytes seldom pays.
const SHORT_KEYS: Keys = Keys { text_bytes: 4, binary_bytes: 3 };
/// Data is binary if more than one byte in this many is not ASCII text.
const BYTES_PER_BINARY: usize = 16;
/// The kind of data is judged on at least this much, where there is that much.
const MIN_SAMPLE_BYTES: usize = 1024;

/// The keys that suit a kind of data.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Profile {
    pub short_key_bytes: Option<usize>,
    pub long_key_bytes: usize,
    is_text: bool,
}

impl Profile {
    #[inline(always)]
    fn of(raw: &[u8], effort: Effort) -> Self {
        let not_text = raw.iter().map(|byte| u32::from(!(b'\t'..0x80).contains(byte))).sum::<u32>();
        let is_text = not_text as usize <= raw.len() / BYTES_PER_BINARY;
        let size = |keys: Keys| if is_text { keys.text_bytes } else { keys.binary_bytes };
        let is_greedy = matches!(effort.method, Method::Greedy(_));
        Self {
            short_key_bytes: (!is_greedy).then_some(size(SHORT_KEYS)),
            long_key_bytes: size(effort.long_keys),
            is_text,
        }
    }
}

/// A segment and its chains.
#[derive(Clone, Copy)]
pub(super) struct Linked<'a, K> {
    pub kernel: K,
    pub segment: Segment<'a>,
    pub profile: Profile,
    pub worth: Worth,
    /// The nearest candidate on the short key, for each position from the segment's start.
    pub short: &'a [u16],
    pub long: &'a [u16],
}

impl<K: Kernel> Linked<'_, K> {
    /// Fills `room` with tokens from `start`. Gives their number, and the position after them.
    fn parse(
        &self,
        effort: Effort,
        dictionary: Option<Attached<'_>>,
        start: usize,
        room: &mut [Token],
    ) -> (usize, usize) {
        let is_walked = dictionary.is_some() || !self.segment.is_large();
        match if is_walked { Method::Walk } else { effort.method } {
            Method::Walk => Walk::parse(self, effort.depths, dictionary, start, room),
            Method::Greedy(..=2) => lanes::parse::<2, false>(self, start, room),
            Method::Greedy(_) => lanes::parse::<4, false>(self, start, room),
            Method::Lazy(..=1) => lanes::parse::<1, true>(self, start, room),
            Method::Lazy(2) => lanes::parse::<2, true>(self, start, room),
            Method::Lazy(3) => lanes::parse::<3, true>(self, start, room),
            Method::Lazy(4) => lanes::parse::<4, true>(self, start, room),
            Method::Lazy(_) => lanes::parse::<8, true>(self, start, room),
        }
    }

    /// The same, but with no need for bounds checks on a `u16` position.
    #[inline(always)]
    pub(super) fn whole(&self) -> Option<Self> {
        Some(Self { segment: self.segment.whole()?, long: self.long.get(..VIEW_BYTES)?, ..*self })
    }

    /// How far ahead of `position` the key starts that a match of `length` would end with.
    #[inline(always)]
    pub(super) fn last_key(&self, position: usize, length: usize) -> u16 {
        length.saturating_sub(self.profile.long_key_bytes).min(self.segment.stop - 1 - position)
            as u16
    }
}

#[derive(Clone, Default)]
pub(crate) struct Matcher {
    short: Heads,
    short_links: Vec<u16>,
    long: Chains,
    progress: Progress<(Profile, usize)>,
}

impl Matcher {
    /// Forgets every position. What the window holds is linked again.
    pub(crate) fn restart(&mut self) {
        self.progress = Progress::default();
    }

    /// Frees what grows with the size of a segment.
    pub(crate) fn trim(&mut self) {
        self.short_links = Vec::new();
    }

    /// Appends tokens for the window's pending bytes, which follow `dictionary`.
    pub(crate) fn parse(
        &mut self,
        window: &Window,
        effort: Effort,
        dictionary: Option<&Index>,
        tokens: &mut Tokens,
    ) -> Result<(), Error> {
        let dictionary = dictionary.and_then(Index::attach);
        // How far the last match ran into the next segment.
        let mut overshoot = 0;
        for segment in window.segments() {
            let profile = dispatch!(|_| self.link(&segment, effort), else Portable)?;
            let (short, long) = (&self.short_links[..], self.long.links());
            let worth = if let Some(worth) = effort.worth {
                worth
            } else if profile.is_text && profile.short_key_bytes.is_some() {
                let raw = &segment.bytes[segment.start..segment.stop];
                dispatch!(|_| Worth::of_text(raw, tokens.as_slice()), else Portable)
            } else {
                Worth::BINARY
            };
            tokens.extend(room_tokens(segment.stop - segment.start), |room: &mut [Token]| {
                let start = segment.start + overshoot;
                let (count, end) = dispatch!(
                    |kernel| Linked { kernel, segment, profile, worth, short, long }
                        .parse(effort, dictionary, start, room),
                    else Portable
                );
                overshoot = end - segment.stop;
                count
            })?;
        }
        Ok(())
    }

    /// The kind of data is judged again with each new view, and whenever the tables grow.
    #[inline(always)]
    fn link(&mut self, segment: &Segment<'_>, effort: Effort) -> Result<Profile, Error> {
        let slots = slots(segment, segment.window_bytes);
        let profile = match self.progress.0 {
            Some((laps, (profile, old)))
                if laps == segment.laps && old == slots && !segment.is_large() =>
            {
                profile
            }
            _ => {
                let start = segment.start.min(segment.stop.saturating_sub(MIN_SAMPLE_BYTES)).max(1);
                Profile::of(&segment.bytes[start..segment.stop], effort)
            }
        };
        let change = self.progress.advance(segment, (profile, slots));
        match change {
            None => self.long.restart(slots)?,
            Some(true) => self.long.slide(segment.window_bytes),
            Some(false) => {}
        }
        self.long.link(segment, profile.long_key_bytes)?;
        if let Some(key_bytes) = profile.short_key_bytes {
            match change {
                None => self.short.restart(slots)?,
                Some(true) => self.short.slide(segment.window_bytes),
                Some(false) => {}
            }
            let links = memory::scratch(&mut self.short_links, segment.stop - segment.start)?;
            self.short.link(segment, key_bytes, segment.start, links);
        }
        Ok(profile)
    }
}

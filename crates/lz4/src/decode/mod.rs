//! Decodes a block's sequences, with no heap, stopping and resuming at any byte.
//!
//! [`fast`] takes every sequence that lies whole in both buffers and is valid. What it leaves comes
//! here, a field at a time, so this is the one place that finds faults.

mod fast;
mod window;

use crate::fault::Cause;
use crate::sequence::{FULL_BYTE, FULL_NIBBLE, MIN_MATCH_BYTES};
use bitio::{Input, lz};
#[allow(unused_imports, reason = "only the kernel needs it")]
pub(crate) use fast::Cursor;
pub(crate) use window::{Past, Window, in_reach};

/// Where a block is decoded: `past`, and then `raw[..written]`, are what matches may copy.
pub(crate) struct Target<'a> {
    pub past: Past<'a>,
    pub raw: &'a mut [u8],
    pub written: usize,
}

/// The buffer that ran out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Blocked {
    Input,
    Output,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Field {
    #[default]
    Token,
    LiteralExtension,
    Literals,
    DistanceLow,
    DistanceHigh,
    MatchExtension,
    Match,
}

/// A place within a block.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sequences {
    next: Field,
    token: u8,
    distance: u16,
    /// What is left to write of the literals or the match.
    count: u64,
}

impl Sequences {
    /// Whether a block may end here, which is just after literals.
    pub(crate) fn may_end(&self) -> bool {
        self.next == Field::DistanceLow
    }

    #[inline(always)]
    pub(crate) fn run(
        &mut self,
        input: &mut Input<'_>,
        target: &mut Target<'_>,
    ) -> Result<Blocked, Cause> {
        // The fields in their order, so that a sequence that is not cut falls straight through.
        loop {
            if self.next == Field::Token {
                input.advance(fast::run(input.rest(), target));
                let Some(token) = input.take_byte() else { return Ok(Blocked::Input) };
                self.token = token;
                self.begin(token >> 4, 0, Field::LiteralExtension, Field::Literals);
            }
            if self.next == Field::LiteralExtension && !self.extend(input, Field::Literals) {
                return Ok(Blocked::Input);
            }
            if self.next == Field::Literals {
                let literals = input.take(self.wanted(target));
                target.raw[target.written..][..literals.len()].copy_from_slice(literals);
                if !self.count_off(literals.len(), target, Field::DistanceLow) {
                    return Ok(if input.is_empty() { Blocked::Input } else { Blocked::Output });
                }
            }
            if self.next == Field::DistanceLow {
                let Some(low) = input.take_byte() else { return Ok(Blocked::Input) };
                (self.distance, self.next) = (low.into(), Field::DistanceHigh);
            }
            if self.next == Field::DistanceHigh {
                let Some(high) = input.take_byte() else { return Ok(Blocked::Input) };
                self.distance |= u16::from(high) << 8;
                if self.distance == 0 {
                    return Err(Cause::ZeroDistance);
                } else if usize::from(self.distance) > target.written + target.past.len() {
                    return Err(Cause::FarDistance(self.distance));
                }
                self.begin(self.token & 15, MIN_MATCH_BYTES, Field::MatchExtension, Field::Match);
            }
            if self.next == Field::MatchExtension && !self.extend(input, Field::Match) {
                return Ok(Blocked::Input);
            }
            let length = self.wanted(target);
            copy_exactly(target.past, target.raw, target.written, self.distance.into(), length);
            if !self.count_off(length, target, Field::Token) {
                return Ok(Blocked::Output);
            }
        }
    }

    /// Starts a count from its nibble.
    #[inline(always)]
    fn begin(&mut self, nibble: u8, bias: usize, extension: Field, bytes: Field) {
        self.count = u64::from(nibble) + bias as u64;
        self.next = if usize::from(nibble) == FULL_NIBBLE { extension } else { bytes };
    }

    /// Adds extension bytes to the count. Returns whether the last was there.
    #[inline(always)]
    fn extend(&mut self, input: &mut Input<'_>, after: Field) -> bool {
        while let Some(byte) = input.take_byte() {
            self.count = self.count.saturating_add(byte.into());
            if usize::from(byte) != FULL_BYTE {
                self.next = after;
                return true;
            }
        }
        false
    }

    /// As much of the count as fits.
    #[inline(always)]
    fn wanted(&self, target: &Target<'_>) -> usize {
        self.count.min((target.raw.len() - target.written) as u64) as usize
    }

    /// Notes that `bytes` of the count are written. Returns whether that is all.
    #[inline(always)]
    fn count_off(&mut self, bytes: usize, target: &mut Target<'_>, after: Field) -> bool {
        target.written += bytes;
        self.count -= bytes as u64;
        if self.count == 0 {
            self.next = after;
        }
        self.count == 0
    }
}

/// Copies a valid match to `position`, from wherever it starts, and writes nothing after it.
#[inline(never)]
fn copy_exactly(past: Past<'_>, raw: &mut [u8], position: usize, distance: usize, length: usize) {
    let (mut next, end) = (position, position + length);
    while next < distance.min(end) {
        let stretch = past.stretch(distance - next);
        let count = stretch.len().min(end - next);
        raw[next..next + count].copy_from_slice(&stretch[..count]);
        next += count;
    }
    if next < end {
        lz::copy_match(raw, next, distance, end - next);
    }
}

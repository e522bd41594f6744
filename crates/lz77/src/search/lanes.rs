//! The parsers of the lower levels: the same few candidates at every step, and no branches.
//!
//! How long a chain is, whether a candidate is better, and whether a match comes at all are each as
//! good as a coin toss, and a mispredicted branch costs as much as several candidates. So a step
//! tries a fixed number, makes both a literal and a match, and selects. But then each step is one
//! long chain of loads and comparisons that the next must wait for.
//!
//! So a segment is cut into pieces, and sixteen *lanes* each parse one, in step. A step has two
//! halves. The first follows every lane's chain and only notes which bytes are equal: those loads
//! overlap, since no lane waits for another. The second chooses, and is plain arithmetic on arrays
//! with a value for each lane, which the compiler turns into vector instructions.
//!
//! A lazy step holds back the token for the position before, and searches for a match that ends
//! later than that one, on the chain of the key that ends there. It then does one of three things:
//!
//! | The new match | Then |
//! | --- | --- |
//! | also covers the position before, and gains more | it is held instead, and the step is repeated |
//! | gains enough more to pay for a literal, or no match is held | a literal is written, and it is held |
//! | otherwise | the held match is written |

// Each loop over the lanes stands for vector instructions on several arrays.
#![allow(clippy::needless_range_loop)]

use super::Token;
use super::matcher::Linked;
use super::schedule::Schedule;
use super::worth::{SCALE, Worth};
use crate::kernel::{Kernel, PREFIX_BYTES};
use crate::symbols::{MAX_MATCH_BYTES, MIN_MATCH_BYTES, WINDOW_BYTES};

pub(super) const LANES: usize = 16;
/// With no price for a match to go by, few that are shorter save more than they cost.
const MIN_GREEDY_BYTES: i32 = 4;
/// The longest match that one comparison shows. It starts at the byte before.
const SEEN_BYTES: i32 = PREFIX_BYTES as i32 - 1;

/// A value for each lane.
type Each<T = i32> = [T; LANES];

#[derive(Default)]
#[repr(align(64))]
pub(super) struct Lanes {
    /// Where the next search is.
    pub positions: Each,
    /// Searches are before here.
    pub stops: Each,
    /// Where the next token goes.
    pub slots: Each,
    /// The token for the position before. A length of 1 is a literal, and 0 is none.
    pub held_lengths: Each,
    pub held_distances: Each,
    pub held_gains: Each,
    /// Which piece it is parsing.
    pub pieces: Each<u8>,
}

/// The best match in each lane.
struct Found {
    lengths: Each,
    distances: Each,
    /// 1 if it covers the position before too.
    extends: Each,
    /// The byte that a literal would be.
    bytes: Each,
}

/// Fills `room` with tokens from `start`. Gives their number, and the position after them.
#[inline(never)]
pub(super) fn parse<const DEPTH: usize, const IS_LAZY: bool>(
    linked: &Linked<'_, impl Kernel>,
    start: usize,
    room: &mut [Token],
) -> (usize, usize) {
    linked.kernel.run(
        #[inline(always)]
        || {
            let linked = linked.whole().expect("a large segment has whole tables");
            let mut schedule = Schedule::new(linked.segment.bytes, start);
            let mut lanes = schedule.start(linked.segment.stop, room.len());
            while schedule.busy != 0 {
                let (found, slots) = (lanes.search::<DEPTH, IS_LAZY>(&linked), lanes.slots);
                let tokens = if IS_LAZY {
                    lanes.choose_lazily(&found, linked.worth)
                } else {
                    lanes.choose_greedily(&found)
                };
                for lane in 0..LANES {
                    room[slots[lane] as usize] = tokens[lane];
                }
                let busy = lanes_where(|lane| lanes.positions[lane] < lanes.stops[lane]);
                if busy != schedule.busy {
                    schedule.reassign(busy, &mut lanes, room);
                }
            }
            schedule.finish(room)
        },
    )
}

/// A bit for each lane that passes `test`.
#[inline(always)]
fn lanes_where(test: impl Fn(usize) -> bool) -> u32 {
    let mut bits = 0;
    for lane in 0..LANES {
        bits |= u32::from(test(lane)) << lane;
    }
    bits
}

impl Lanes {
    #[inline(always)]
    fn search<const DEPTH: usize, const IS_LAZY: bool>(
        &self,
        linked: &Linked<'_, impl Kernel>,
    ) -> Found {
        let Linked { kernel, segment, profile, short, long, .. } = *linked;
        // A lane that has finished goes on searching, where that does no harm.
        let last = segment.stop as i32 - 1;
        let (mut heres, mut aheads): (Each, Each) = ([0; _], [0; _]);
        for lane in 0..LANES {
            heres[lane] = self.positions[lane].min(last);
            let ahead = (self.held_lengths[lane] - profile.long_key_bytes as i32).max(0);
            aheads[lane] = if IS_LAZY { ahead.min(last - heres[lane]) } else { 0 };
        }
        // The only loads that depend on the data: nothing here waits for another lane.
        let (mut candidates, mut equal): ([Each; DEPTH], [Each<u32>; DEPTH]) =
            ([[0; _]; _], [[0; _]; _]);
        let (mut nearest, mut nearest_equal, mut bytes): (Each, Each<u32>, Each) =
            ([0; _], [0; _], [0; _]);
        for lane in 0..LANES {
            let (here, ahead) = (heres[lane] as u16, aheads[lane] as u16);
            let before = |position: u16| segment.array(position.wrapping_sub(1).into());
            let own = before(here);
            bytes[lane] = own[usize::from(!IS_LAZY)].into();
            if IS_LAZY {
                let source = short[usize::from(here) - segment.start];
                (nearest[lane], nearest_equal[lane]) =
                    (source.into(), kernel.equal_bits(own, before(source)));
            }
            let mut candidate = here.wrapping_add(ahead);
            for step in 0..DEPTH {
                candidate = long[usize::from(candidate)];
                candidates[step][lane] = candidate.into();
                equal[step][lane] = kernel.equal_bits(own, before(candidate.wrapping_sub(ahead)));
            }
        }
        let mut found = Found { lengths: [0; _], distances: [0; _], extends: [0; _], bytes };
        for lane in 0..LANES {
            // Candidates come nearest first, and a later one wins only with a longer run of equal
            // bytes, or as long a one that has the byte before too.
            let (ahead, floor) = (aheads[lane], (heres[lane] - WINDOW_BYTES as i32).max(0));
            let (mut best, mut best_run) = (0, 0);
            let mut offer = |candidate: i32, equal: u32| {
                let run = if candidate > floor + ahead {
                    equal & !(equal | 1).wrapping_add(1)
                } else {
                    0
                };
                best = if run > best_run { candidate } else { best };
                best_run = best_run.max(run);
            };
            if IS_LAZY {
                offer(nearest[lane] + ahead, nearest_equal[lane]);
            }
            for step in 0..DEPTH {
                offer(candidates[step][lane], equal[step][lane] | u32::from(!IS_LAZY));
            }
            found.lengths[lane] = log2((best_run >> 1).wrapping_add(1) as i32);
            found.distances[lane] = heres[lane] - (best - ahead);
            found.extends[lane] = best_run as i32 & i32::from(best - ahead > 1);
        }
        let mut long_lanes = lanes_where(|lane| {
            (found.lengths[lane] == SEEN_BYTES) & (self.positions[lane] < self.stops[lane])
        });
        while long_lanes != 0 {
            let lane = long_lanes.trailing_zeros() as usize % LANES;
            long_lanes &= long_lanes - 1;
            let length = segment.agreement(
                kernel,
                heres[lane] as u16,
                (heres[lane] - found.distances[lane]) as u16,
                SEEN_BYTES as usize,
            );
            found.lengths[lane] = length as i32;
        }
        for lane in 0..LANES {
            let max_length = (segment.end as i32 - heres[lane]).min(MAX_MATCH_BYTES as i32);
            found.lengths[lane] = found.lengths[lane].min(max_length);
        }
        found
    }

    #[inline(always)]
    fn choose_greedily(&mut self, found: &Found) -> Each<Token> {
        let mut tokens = [Token::default(); _];
        for lane in 0..LANES {
            let is_busy = self.positions[lane] < self.stops[lane];
            let length =
                if found.lengths[lane] >= MIN_GREEDY_BYTES { found.lengths[lane] } else { 1 };
            tokens[lane] = token(length, found.distances[lane], found.bytes[lane] as u8);
            self.slots[lane] += i32::from(is_busy);
            self.positions[lane] += if is_busy { length } else { 0 };
        }
        tokens
    }

    #[inline(always)]
    fn choose_lazily(&mut self, found: &Found, worth: Worth) -> Each<Token> {
        let mut tokens = [Token::default(); _];
        for lane in 0..LANES {
            let is_busy = self.positions[lane] < self.stops[lane];
            let (held_length, held_gain) = (self.held_lengths[lane], self.held_gains[lane]);
            let (length, distance) = (found.lengths[lane], found.distances[lane]);
            let gain = worth.byte * length - log2(distance) * SCALE - worth.fixed;
            let gain =
                if is_busy & (length >= MIN_MATCH_BYTES as i32) { gain } else { -worth.byte };
            let extends = (found.extends[lane] != 0)
                & (held_length > 0)
                & (length < MAX_MATCH_BYTES as i32)
                & (gain + worth.byte > held_gain);
            let takes = is_busy & (held_gain > 0) & (gain <= held_gain + worth.waits[0]) & !extends;
            let written = if takes { held_length } else { 1 };
            tokens[lane] = token(written, self.held_distances[lane], found.bytes[lane] as u8);
            self.slots[lane] += i32::from(is_busy & (held_length > 0) & !extends);
            self.positions[lane] += written - i32::from(takes | extends | !is_busy);
            let gain = if extends { gain + worth.byte } else { gain };
            let length = if gain > 0 { length + i32::from(extends) } else { 1 };
            let (length, gain) = if takes | !is_busy { (0, 0) } else { (length, gain.max(0)) };
            self.held_lengths[lane] = length;
            self.held_distances[lane] = distance;
            self.held_gains[lane] = gain;
        }
        tokens
    }
}

/// The highest bit of a number under 2^24, or of a power of two. It is the exponent of a float,
/// which vector instructions can take where they cannot count zeros.
#[inline(always)]
fn log2(value: i32) -> i32 {
    ((value as f32).to_bits() >> 23 & 255) as i32 - 127
}

/// A match, or a literal if `length` is 1.
#[inline(always)]
pub(super) fn token(length: i32, distance: i32, byte: u8) -> Token {
    let copy = Token::copy_in_lane(length, distance);
    if length > 1 { copy } else { Token::literal(byte) }
}

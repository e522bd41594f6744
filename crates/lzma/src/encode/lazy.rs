//! The lazy parser: takes the best match at a position, unless the next position has a better one.
//!
//! The chains have a long key, so that a few candidates go far. A shorter match pays only when it is
//! near, and comes from a small table.
//!
//! Every constant here was tuned on the data that the table of levels was.

use super::near::{Nearest, word_at};
use super::packets::{Packet, promote};
use crate::levels::Effort;
use crate::model::{MAX_LENGTH, MIN_LENGTH};
use alloc::vec::Vec;
use bitio::Error;
use bitio::lz::{Chains, common_prefix};

/// About how many packets are chosen before they are coded.
const BATCH_PACKETS: usize = 512;
const MAX_TRIPLE_HASH_BITS: u32 = 14;

/// What each byte that a match covers is worth. The costs below are in the same unit.
const BYTE_GAIN: u32 = 16;
const MATCH_COST: u32 = 20;
const DISTANCE_BIT_COST: u32 = 3;
const REP_COSTS: [u32; 4] = [12, 14, 16, 18];
/// By how much the next position's match must be better.
const DELAY_COST: i32 = 6;

#[derive(Clone, Default)]
pub(super) struct Lazy {
    chains: Chains,
    triples: Nearest<3>,
    /// The first position that is not among the triples.
    noted: usize,
    window_bytes: usize,
    nice_bytes: usize,
}

/// A packet, and about how much it saves over literals.
#[derive(Clone, Copy)]
struct Choice {
    packet: Packet,
    gain: i32,
}

impl Choice {
    #[inline(always)]
    fn weigh(&mut self, length: usize, distance: u32, cost: u32) {
        let gain = (length as u32 * BYTE_GAIN) as i32 - cost as i32;
        if gain > self.gain && length >= MIN_LENGTH {
            *self = Self { packet: Packet { length: length as u32, distance }, gain };
        }
    }

    #[inline(always)]
    fn weigh_match(&mut self, length: usize, bytes_back: u32) {
        self.weigh(length, bytes_back - 1, MATCH_COST + DISTANCE_BIT_COST * bytes_back.ilog2());
    }
}

impl Lazy {
    pub(super) fn start(&mut self, effort: Effort, window_bytes: usize) -> Result<(), Error> {
        let search = effort.search(window_bytes);
        (self.window_bytes, self.nice_bytes, self.noted) = (window_bytes, effort.nice_bytes, 0);
        self.triples.start(search.hash_bits.min(MAX_TRIPLE_HASH_BITS))?;
        self.chains.start(search)
    }

    pub(super) fn slide(&mut self, bytes: usize) {
        self.chains.slide(bytes);
        self.noted -= bytes;
    }

    /// The best choice at `position`. The chains are asked only for `min_length` or more.
    #[inline(always)]
    fn best(&mut self, bytes: &[u8], position: usize, reps: [u32; 4], min_length: usize) -> Choice {
        let bytes = &bytes[..bytes.len().min(position + MAX_LENGTH)];
        let (word, ahead) = (word_at(bytes, position), &bytes[position..]);
        let mut best = Choice { packet: Packet::LITERAL, gain: 0 };
        for (rep, cost) in reps.into_iter().zip(REP_COSTS) {
            if let Some(source) = position.checked_sub(rep as usize + 1)
                && (word ^ word_at(bytes, source)) as u16 == 0
            {
                best.weigh(common_prefix(&bytes[source..], ahead), rep, cost);
            }
        }
        for earlier in core::mem::replace(&mut self.noted, position + 1)..position {
            self.triples.swap(word_at(bytes, earlier), earlier);
        }
        let back = self.triples.swap(word, position);
        if (1..=self.window_bytes).contains(&back)
            && (word ^ word_at(bytes, position - back)) & 0xff_ffff == 0
        {
            best.weigh_match(common_prefix(&bytes[position - back..], ahead), back as u32);
        }
        if let Some(found) = self.chains.longest(bytes, position, min_length.max(4)) {
            best.weigh_match(found.length as usize, found.distance);
        }
        best
    }

    /// Chooses packets from `position`, until it is at or past `limit` or has enough.
    #[inline(always)]
    pub(super) fn parse(
        &mut self,
        bytes: &[u8],
        mut position: usize,
        limit: usize,
        mut reps: [u32; 4],
        packets: &mut Vec<Packet>,
    ) {
        while position < limit && packets.len() < BATCH_PACKETS {
            let mut choice = self.best(bytes, position, reps, 0);
            while (MIN_LENGTH..self.nice_bytes).contains(&(choice.packet.length as usize)) {
                let next = self.best(bytes, position + 1, reps, choice.packet.length as usize - 1);
                if next.gain <= choice.gain + DELAY_COST {
                    break;
                }
                packets.push(Packet::LITERAL);
                (position, choice) = (position + 1, next);
            }
            let Packet { length, distance } = choice.packet;
            if length > 1 {
                let index = reps[..3].iter().take_while(|&&rep| rep != distance).count();
                reps = promote(reps, index, distance);
            }
            packets.push(choice.packet);
            position += length as usize;
        }
    }
}

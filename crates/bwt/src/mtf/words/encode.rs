//! Packs a block of words and separators.

use super::{BLOCK_BYTES, Kind, classify, max_spelled_bytes, max_tokens, recency::Recency};
use crate::back_end;
use alloc::vec::Vec;
use bitio::{BitWriter, Error, Msb, Output, block, memory, varint};

/// A search gives up after this many slots, and the token is spelled again. It keeps the time
/// linear on tokens that were chosen to collide.
const MAX_PROBES: usize = 32;

bitio::wrap_coder! {
    /// Move-to-front over words, and then the block coder `B`. It has a flush.
    #[derive(Clone)]
    pub struct Encoder<B: block::Encode>(block::Encoder<Blocks<B>>);
}

impl<B: block::Encode> Encoder<B> {
    /// An encoder over `back_end`, which is reset for each part of a block.
    pub fn new(back_end: B) -> Self {
        let back_end = block::Encoder::new(back_end);
        Self(block::Encoder::new(Blocks {
            lists: Default::default(),
            low_bits: Vec::new(),
            back_end,
        }))
    }
}

impl<B: block::Encode + Default> Default for Encoder<B> {
    fn default() -> Self {
        Self::new(B::default())
    }
}

#[derive(Clone)]
struct Blocks<B> {
    lists: [List; 2],
    low_bits: Vec<u8>,
    back_end: block::Encoder<B>,
}

impl<B: block::Encode> block::Encode for Blocks<B> {
    fn block_bytes(&self) -> usize {
        BLOCK_BYTES
    }

    fn encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Option<usize> {
        memory::or_panic(self.try_encode(raw, packed))
    }

    fn try_encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Result<Option<usize>, Error> {
        self.lists.iter_mut().try_for_each(|list| list.restart(raw.len()))?;
        let mut low_bits = BitWriter::new(memory::scratch(&mut self.low_bits, raw.len())?, Msb);
        let mut rest = raw;
        for kind in Kind::IN_TURN.into_iter().cycle() {
            if rest.is_empty() {
                break;
            }
            let list = &mut self.lists[kind as usize];
            let class = list.promote(kind.split_off(&mut rest), kind).map_or(0, |rank| {
                let (class, bits) = classify(rank + 1);
                low_bits.put(u64::from(rank + 1) & ((1 << bits) - 1), bits);
                low_bits.spill();
                class
            });
            list.classes.push(class);
        }
        let Some(low_bytes) = low_bits.finish() else { return Ok(None) };

        let mut output = Output::new(packed);
        for part in self.lists.iter().flat_map(|list| [&list.classes, &list.spelled]) {
            let mut size = [0; varint::MAX_BYTES];
            let size_bytes = varint::write(part.len() as u64, &mut size);
            output.put(&size[..size_bytes]);
            let Some(()) = back_end::pack(&mut self.back_end, part, &mut output)? else {
                return Ok(None);
            };
        }
        Ok((output.put(&self.low_bits[..low_bytes]) == low_bytes).then(|| output.position()))
    }
}

/// The tokens of one kind.
#[derive(Clone, Default)]
struct List {
    recency: Recency,
    /// A hash table. A free slot is all zeros.
    slots: Vec<Slot>,
    classes: Vec<u8>,
    spelled: Vec<u8>,
}

#[derive(Clone, Copy, Default)]
struct Slot {
    /// Just past the token's terminator in `spelled`.
    end: u32,
    time: u32,
}

impl List {
    /// Takes all the room that `raw_bytes` can need, so that nothing grows later.
    fn restart(&mut self, raw_bytes: usize) -> Result<(), Error> {
        let tokens = max_tokens(raw_bytes);
        self.recency.restart(tokens)?;
        self.slots.clear();
        self.classes.clear();
        self.spelled.clear();
        // Few different tokens are very short, so this is at most two thirds full.
        memory::resize(
            &mut self.slots,
            raw_bytes.next_power_of_two().max(512) / 2,
            Slot::default(),
        )?;
        memory::reserve_exact(&mut self.classes, tokens)?;
        memory::reserve_exact(&mut self.spelled, max_spelled_bytes(raw_bytes))
    }

    /// Moves `token` to the front, and returns the rank that it had. If it is new, spells it out.
    #[inline]
    fn promote(&mut self, token: &[u8], kind: Kind) -> Option<u32> {
        let mix = |hash: u32, &byte: &u8| {
            (hash.rotate_left(5) ^ u32::from(byte)).wrapping_mul(0x9e37_79b9)
        };
        let home =
            ((u64::from(token.iter().fold(1, mix)) * self.slots.len() as u64) >> 32) as usize;
        let mask = self.slots.len() - 1;
        let is_free_or_holds = |&place: &usize| {
            let Some((_, before)) = self.spelled[..self.slots[place].end as usize].split_last()
            else {
                return true;
            };
            let mut bytes = before.iter().rev();
            token.iter().rev().all(|byte| bytes.next() == Some(byte))
                && bytes.next().is_none_or(|&byte| byte == kind.terminator())
        };
        let place = (home..home + MAX_PROBES).map(|place| place & mask).find(is_free_or_holds);
        let mut spare = Slot::default();
        let slot = place.map_or(&mut spare, |place| &mut self.slots[place]);
        let rank = (slot.end > 0).then(|| self.recency.rank(slot.time));
        if rank.is_some() {
            self.recency.remove(slot.time);
        } else {
            self.spelled.extend_from_slice(token);
            self.spelled.push(kind.terminator());
            slot.end = self.spelled.len() as u32;
        }
        slot.time = self.recency.push();
        rank
    }
}

//! Reads a trie, then decodes words as they arrive, in constant memory.

use super::{Branches, Link};
use crate::{Coder, Error};
use alloc::{boxed::Box, format, vec::Vec};
use bitio::{
    BitRead, BitReader, Carry, Input, Latch, Msb, Output, Status, Then, whole::MAX_RAW_BYTES,
};

/// The first bits of a word are looked up, and any others are walked.
const TABLE_BITS: u32 = 11;
const ROUND_WORDS: usize = (Bits::REFILL_BITS / TABLE_BITS) as usize;

type Bits<'a> = BitReader<'a, Msb>;

#[derive(Clone, Debug, Default)]
enum Stage {
    #[default]
    Trie,
    Count,
    /// `left` words remain, and the bits read of the next lead to `place`.
    Words {
        left: usize,
        place: Link,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Decoder {
    stage: Stage,
    ending: Latch,
    carry: Carry,
    read_bytes: u64,
    root: Link,
    branches: Box<Branches>,
    branch_count: u8,
    /// The branches and sides that still lack a child, the next one last.
    open: Vec<(u8, usize)>,
    /// Where each string of bits leads, and how many of them that takes.
    table: Box<[(Link, u8); 1 << TABLE_BITS]>,
}

impl Default for Decoder {
    fn default() -> Self {
        Self {
            stage: Stage::default(),
            ending: Latch::new(),
            carry: Carry::default(),
            read_bytes: 0,
            root: Link::default(),
            branches: Box::new([[Link::default(); 2]; _]),
            branch_count: 0,
            open: Vec::new(),
            table: Box::new([Default::default(); _]),
        }
    }
}

impl Decoder {
    fn run(&mut self, bits: &mut Bits<'_>, output: &mut Output<'_>) -> Result<Status, Error> {
        loop {
            bits.refill();
            match self.stage {
                Stage::Trie if bits.buffered_bits() > 8 * bits.peek(1) as u32 => {
                    self.read_node(bits)?;
                }
                Stage::Count if bits.buffered_bits() >= 32 => {
                    let left = bits.take(32) as usize;
                    if left > MAX_RAW_BYTES {
                        return Err(Error::corrupt(format!("a count of {left} is not below 2^31")));
                    }
                    fill(&mut self.table[..], &self.branches, self.root, 0);
                    self.stage = Stage::Words { left, place: self.root };
                }
                Stage::Words { left, place } => {
                    return Ok(self.read_words(left, place, bits, output));
                }
                _ => return Ok(Status::NeedInput),
            }
        }
    }

    fn read_node(&mut self, bits: &mut Bits<'_>) -> Result<(), Error> {
        let link = match bits.take(1) {
            0 => Link::Branch(self.branch_count),
            _ => Link::Leaf(bits.take(8) as u8),
        };
        match self.open.pop() {
            Some((parent, side)) => self.branches[usize::from(parent)][side] = link,
            None => self.root = link,
        }
        if let Link::Branch(branch) = link {
            self.branch_count = (branch.checked_add(1))
                .ok_or_else(|| Error::corrupt("the trie has more than 256 leaves"))?;
            self.open.extend([(branch, 1), (branch, 0)]);
        } else if self.open.is_empty() {
            self.stage = Stage::Count;
        }
        Ok(())
    }

    fn read_words(
        &mut self,
        mut left: usize,
        mut place: Link,
        bits: &mut Bits<'_>,
        output: &mut Output<'_>,
    ) -> Status {
        let status = loop {
            match place {
                _ if left == 0 => break Status::Done,
                Link::Leaf(_) if output.is_full() => break Status::NeedOutput,
                Link::Leaf(byte) => {
                    let room_bytes = output.room_bytes().min(left);
                    let room = &mut output.room()[..room_bytes];
                    room[0] = byte;
                    let more_bytes;
                    (more_bytes, place) = self.look_up_words(bits, &mut room[1..]);
                    output.advance(1 + more_bytes);
                    left -= 1 + more_bytes;
                }
                Link::Branch(_) if bits.is_empty() => break Status::NeedInput,
                Link::Branch(branch) => {
                    bits.refill();
                    place = self.branches[usize::from(branch)][bits.take(1) as usize];
                }
            }
        };
        self.stage = Stage::Words { left, place };
        status
    }

    /// Decodes words while they are short and there are margins. Returns how many, and where the
    /// bits read of the next lead.
    fn look_up_words(&self, reader: &mut Bits<'_>, room: &mut [u8]) -> (usize, Link) {
        if let Link::Leaf(byte) = self.root {
            room.fill(byte);
            return (room.len(), self.root);
        }
        let (mut bits, mut count, mut place) = (*reader, 0, self.root);
        'rounds: for round in room.as_chunks_mut::<ROUND_WORDS>().0 {
            if !bits.refill_fast() {
                break;
            }
            for slot in round {
                let (link, link_bits) = self.table[bits.peek(TABLE_BITS) as usize];
                bits.consume(u32::from(link_bits));
                let Link::Leaf(byte) = link else {
                    place = link;
                    break 'rounds;
                };
                (*slot, count) = (byte, count + 1);
            }
        }
        *reader = bits;
        (count, place)
    }
}

/// Fills the part of the table whose strings lead through `link`, which is `depth` bits down.
fn fill(table: &mut [(Link, u8)], branches: &Branches, link: Link, depth: u8) {
    match link {
        Link::Branch(branch) if table.len() > 1 => {
            let halves = table.chunks_mut(table.len() / 2);
            for (half, child) in halves.zip(branches[usize::from(branch)]) {
                fill(half, branches, child, depth + 1);
            }
        }
        _ => table.fill((link, depth)),
    }
}

impl Coder for Decoder {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        if let Some(ending) = self.ending.get() {
            return ending;
        }
        let start_bits = self.read_bytes * 8 - u64::from(self.carry.bits());
        let (mut bits, before) = (Bits::resume(self.carry, input.rest(), Msb), input.position());
        let result = self.run(&mut bits, output);
        let last_byte = (start_bits + bits.position_bits()).saturating_sub(1) / 8;
        self.carry = match result {
            Ok(Status::NeedInput) => bits.starve(input),
            _ => bits.suspend(input),
        };
        self.read_bytes += (input.position() - before) as u64;
        let result = match result {
            Ok(Status::NeedInput) if then == Then::Finish => {
                let reason = match self.stage {
                    Stage::Words { left, .. } => format!("{left} more bytes were promised"),
                    _ => "the stream ends inside its trie or count".into(),
                };
                Err(Error::truncated(reason).at(self.read_bytes))
            }
            result => result.map_err(|error| error.at(last_byte)),
        };
        self.ending.pass(result)
    }

    fn reset(&mut self) {
        (self.stage, self.ending, self.carry) = Default::default();
        (self.read_bytes, self.branch_count) = (0, 0);
        self.open.clear();
    }
}

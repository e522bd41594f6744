//! Turns bytes into a block's sequences, by the method of a level.

pub(crate) mod greedy;
mod path;
mod search;

use crate::block::Options;
use crate::level::Method;
use crate::sequence::{MATCH_START_MARGIN_BYTES, WINDOW_BYTES, Writer};
use alloc::vec::Vec;
use bitio::lz::Chains;
use bitio::{Backlog, Error, Output, memory};


/// A dictionary's bytes, with a table for each method.
pub(crate) struct Index {
    pub bytes: Vec<u8>,
    table: greedy::Table,
    chains: Chains,
}

impl Index {
    pub(crate) fn new(bytes: &[u8]) -> Result<Self, Error> {
        let (table, chains) = (greedy::Table::of(bytes)?, search::chains_of(bytes)?);
        let mut copy = Vec::new();
        memory::extend_within(&mut copy, bytes, bytes.len())?;
        Ok(Self { bytes: copy, table, chains })
    }
}

/// How much a run of linked blocks will hold, so that tables can be sized to it.
#[derive(Clone, Copy)]
pub(crate) enum Extent {
    Bytes(usize),
    Unknown,
}

/// Encodes blocks that may refer to those before them, and to a dictionary before the first.
#[derive(Clone)]
pub(crate) struct Parser {
    options: Options,
    method: Method,
    table: greedy::Table,
    finder: search::Finder,
    nodes: path::Nodes,
}

impl Parser {
    pub(crate) fn new(options: Options) -> Self {
        let (table, finder, nodes) = Default::default();
        Self { method: options.level.method(0), options, table, finder, nodes }
    }

    pub(crate) fn options(&self) -> &Options {
        &self.options
    }

    /// Forgets all earlier blocks.
    #[inline]
    pub(crate) fn start(&mut self, extent: Extent) -> Result<(), Error> {
        let raw_bytes = match extent {
            Extent::Bytes(raw_bytes) => raw_bytes,
            Extent::Unknown => usize::MAX,
        };
        self.method = self.options.level.method(raw_bytes);
        match self.method {
            Method::Greedy(probing) => self.table.start(probing, raw_bytes),
            Method::Path { depth } => {
                self.nodes.start()?;
                self.finder.start(raw_bytes, depth)
            }
        }
    }

    /// Says that the buffer has lost its first `bytes`. They are whole windows, since a table's
    /// positions wrap there, and one window stays, which keeps the dictionary out of reach.
    pub(crate) fn slide(&mut self, bytes: usize) {
        assert!(bytes.is_multiple_of(WINDOW_BYTES));
        self.finder.slide(bytes);
    }

    /// Writes `bytes[start..]` as a block, into room of `max_packed_bytes`, and returns its size.
    /// Before `start` are the blocks since [`start`](Self::start).
    #[inline]
    pub(crate) fn encode(&mut self, bytes: &[u8], start: usize, room: &mut [u8]) -> usize {
        if bytes.len() - start <= MATCH_START_MARGIN_BYTES {
            return Writer::new(bytes, start, room).finish();
        }
        let dictionary = self.options.dictionary.as_ref().filter(|_| start < WINDOW_BYTES);
        let index = dictionary.map(|dictionary| dictionary.index());
        match self.method {
            Method::Greedy(_) => self.table.encode(index, bytes, start, room),
            Method::Path { .. } => self.nodes.encode(&mut self.finder, index, bytes, start, room),
        }
    }
}

/// Gives `fill` room of `room_bytes`: in `output` if it can go there now, or else in `backlog`.
/// `fill` returns how much it wrote.
#[inline]
pub(crate) fn write(
    backlog: &mut Backlog,
    output: &mut Output<'_>,
    room_bytes: usize,
    fill: impl FnOnce(&mut [u8]) -> usize,
) -> Result<(), Error> {
    if backlog.deliver(output).is_none() && output.room_bytes() >= room_bytes {
        let written = fill(&mut output.room()[..room_bytes]);
        output.advance(written);
    } else {
        let written = fill(backlog.try_room(room_bytes)?);
        backlog.advance(written);
    }
    Ok(())
}

/// The eight bytes at `position`, with the first in the lowest bits.
#[inline(always)]
fn word_at(bytes: &[u8], position: usize) -> u64 {
    u64::from_le_bytes(bytes[position..position + 8].try_into().expect("eight bytes"))
}

/// How many bytes `a` and `b` share at their ends.
#[inline(always)]
pub(crate) fn common_suffix(a: &[u8], b: &[u8]) -> usize {
    let (mut a, mut b, mut length) = (a, b, 0);
    while let (Some((a_rest, a_word)), Some((b_rest, b_word))) =
        (a.split_last_chunk(), b.split_last_chunk())
    {
        let difference = u64::from_le_bytes(*a_word) ^ u64::from_le_bytes(*b_word);
        if difference != 0 {
            return length + difference.leading_zeros() as usize / 8;
        }
        (a, b, length) = (a_rest, b_rest, length + 8);
    }
    length + a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b).count()
}

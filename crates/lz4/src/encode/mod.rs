//! Turns bytes into a block's sequences, by the method of a level.

mod chains;
pub(crate) mod greedy;
mod path;
mod search;

use crate::block::Options;
use crate::level::Method;
use crate::sequence::{MATCH_START_MARGIN_BYTES, MIN_MATCH_BYTES, WINDOW_BYTES, Writer};
use alloc::vec::Vec;
use bitio::{Backlog, Error, Output, memory};
use chains::Chains;
use path::Path;

/// 2^64 over the golden ratio: Fibonacci hashing.
const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

/// A dictionary's bytes, with a table for each method.
pub(crate) struct Index {
    pub bytes: Vec<u8>,
    table: greedy::Table,
    chains: Chains<MIN_MATCH_BYTES>,
}

impl Index {
    pub(crate) fn new(bytes: &[u8]) -> Result<Self, Error> {
        let (table, mut chains) = (greedy::Table::of(bytes)?, Chains::new()?);
        chains.insert_until(bytes, bytes.len());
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
    /// Made at first use.
    path: Option<Path>,
}

impl Parser {
    pub(crate) fn new(options: Options) -> Self {
        Self {
            method: options.level.method(0),
            options,
            table: greedy::Table::default(),
            path: None,
        }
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
            Method::Path { .. } => {
                let path = match &mut self.path {
                    Some(path) => path,
                    none => none.insert(Path::new()?),
                };
                path.finder.restart(raw_bytes);
                Ok(())
            }
        }
    }

    /// Takes `history` as an earlier block. Chains catch up by themselves.
    pub(crate) fn prime(&mut self, history: &[u8]) {
        if let Method::Greedy(_) = self.method {
            self.table.insert_all(history);
        }
    }

    /// Says that the buffer has lost its first `bytes`. They are whole windows, since a table's
    /// positions wrap there, and one window stays, which keeps the dictionary out of reach.
    pub(crate) fn slide(&mut self, bytes: usize) {
        assert!(bytes.is_multiple_of(WINDOW_BYTES));
        if let Some(path) = &mut self.path {
            path.finder.slide(bytes);
        }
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
            Method::Path { depth } => {
                let path = self.path.as_mut().expect("the parser has been started");
                path.encode(depth, index, bytes, start, room)
            }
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

/// How many bytes `a` and `b` share at their ends, up to `max_length`.
#[inline(always)]
pub(crate) fn common_suffix(mut a: &[u8], mut b: &[u8], max_length: usize) -> usize {
    let mut length = 0;
    while let (Some((a_rest, a_word)), Some((b_rest, b_word))) =
        (a.split_last_chunk(), b.split_last_chunk())
    {
        let difference = u64::from_le_bytes(*a_word) ^ u64::from_le_bytes(*b_word);
        length += difference.leading_zeros() as usize / 8;
        if difference != 0 || length >= max_length {
            return length.min(max_length);
        }
        (a, b) = (a_rest, b_rest);
    }
    let rest = a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b);
    max_length.min(length + rest.count())
}

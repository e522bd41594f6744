//! Encoding one range-coded stream, whatever frames it.
//!
//! Input is gathered up to a *gate*, and parsed only once it has reached that, or there is no more.
//! Gates lie at fixed places, so the bytes don't depend on how the input came. The first is a whole
//! dictionary in, so that a shorter input gets tables, and declares a dictionary, of its own size.

mod lazy;
mod near;
mod optimal;
mod packets;
mod pump;
mod range;

use crate::levels::Method;
use crate::lzma2;
use crate::model::{MAX_LENGTH, Model};
use crate::options::Settings;
use alloc::vec::Vec;
use bitio::{Error, Input, Then, cpu, memory};
use near::PERIOD_BYTES;
use packets::Packet;
pub(crate) use pump::{Pump, Sink, append};
use range::RangeEncoder;

/// How far a parser may look past the start of a packet.
const LOOKAHEAD_BYTES: usize = 4 * MAX_LENGTH;
/// The distance between gates.
const STRIDE_BYTES: usize = 2 * PERIOD_BYTES;
/// How much coded input stays in the buffer, whatever the dictionary: LZMA2 may yet store it.
pub(crate) const KEPT_BYTES: usize = 1 << 16;

/// How much of the input so far can be coded.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Horizon {
    /// All that is not within sight of the gate.
    Gate,
    /// All, for a flush.
    Flush,
    /// All, and no more will come.
    End,
}

/// Where a call must stop: no packet starts once the call has coded this much, or the stream has
/// this size.
#[derive(Clone, Copy)]
pub(crate) struct Quota {
    pub raw_bytes: usize,
    pub packed_bytes: u64,
}

#[derive(Clone)]
enum Parser {
    Lazy(lazy::Lazy),
    Optimal(optimal::Optimal),
}

#[derive(Clone)]
pub(crate) struct Engine {
    pub settings: Settings,
    /// The dictionary, and then input that is not coded yet. It slides by whole periods, so the low
    /// bits of a position are the stream's.
    bytes: Vec<u8>,
    position: usize,
    gate: usize,
    has_started: bool,
    parser: Parser,
    /// Packets that are chosen, of which `coded_packets` are coded.
    packets: Vec<Packet>,
    coded_packets: usize,
    model: Model,
    coder: RangeEncoder,
}

impl Engine {
    pub(crate) fn new(settings: Settings) -> Self {
        let mut engine = Self {
            settings,
            bytes: Vec::new(),
            position: 0,
            gate: 0,
            has_started: false,
            parser: match settings.effort.method {
                Method::Lazy => Parser::Lazy(Default::default()),
                Method::Optimal => Parser::Optimal(Default::default()),
            },
            packets: Vec::new(),
            coded_packets: 0,
            model: Model::new(),
            coder: RangeEncoder::new(),
        };
        engine.reset();
        engine
    }

    pub(crate) fn reset(&mut self) {
        self.bytes.clear();
        self.packets.clear();
        (self.position, self.gate, self.coded_packets) = (0, self.kept_bytes(), 0);
        (self.has_started, self.coder) = (false, RangeEncoder::new());
    }

    fn kept_bytes(&self) -> usize {
        (self.settings.effort.dictionary_bytes as usize).max(KEPT_BYTES)
    }

    /// The buffer's greatest size. Each byte is moved about four times, which costs next to nothing.
    fn capacity(&self) -> usize {
        self.kept_bytes() + self.kept_bytes() / 4 + 2 * STRIDE_BYTES
    }

    /// Takes input up to the gate. Returns how far it can now be coded, if at all.
    pub(crate) fn fill(
        &mut self,
        input: &mut Input<'_>,
        then: Then,
    ) -> Result<Option<Horizon>, Error> {
        if self.bytes.len() == self.gate && self.is_caught_up(Horizon::Gate) {
            self.move_gate();
        }
        let (more, capacity) = (input.take(self.gate - self.bytes.len()), self.capacity());
        memory::extend_within(&mut self.bytes, more, capacity)?;
        Ok(match then {
            _ if self.bytes.len() == self.gate => Some(Horizon::Gate),
            Then::More => None,
            Then::Flush => Some(Horizon::Flush),
            Then::Finish => Some(Horizon::End),
        })
    }

    fn move_gate(&mut self) {
        if self.gate + STRIDE_BYTES > self.capacity() {
            let bytes = (self.position - self.kept_bytes()) / PERIOD_BYTES * PERIOD_BYTES;
            self.bytes.drain(..bytes);
            self.position -= bytes;
            match &mut self.parser {
                Parser::Lazy(parser) => parser.slide(bytes),
                Parser::Optimal(parser) => parser.slide(bytes),
            }
        }
        self.gate = self.bytes.len() + STRIDE_BYTES;
    }

    /// Sets up the tables, unless that has been done. Returns the dictionary's size, if it has not.
    pub(crate) fn start(&mut self, horizon: Horizon) -> Result<Option<u32>, Error> {
        if core::mem::replace(&mut self.has_started, true) {
            return Ok(None);
        }
        let effort = self.settings.effort;
        let mut window_bytes = effort.dictionary_bytes as usize;
        if horizon == Horizon::End {
            window_bytes = window_bytes.min(self.bytes.len().max(4));
        } else {
            // Before the tables, since growing may hold the old buffer and the new at once.
            let additional = self.capacity() - self.bytes.len();
            memory::reserve_exact(&mut self.bytes, additional)?;
        }
        self.reset_model()?;
        match &mut self.parser {
            Parser::Lazy(parser) => parser.start(effort, window_bytes)?,
            Parser::Optimal(parser) => parser.start(effort, window_bytes)?,
        }
        Ok(Some(lzma2::round_dictionary(window_bytes as u32)))
    }

    pub(crate) fn reset_model(&mut self) -> Result<(), Error> {
        self.model.reset(self.settings.properties)
    }

    /// The first position at which no parse starts.
    fn limit(&self, horizon: Horizon) -> usize {
        self.bytes.len() - if horizon == Horizon::Gate { LOOKAHEAD_BYTES } else { 0 }
    }

    pub(crate) fn is_caught_up(&self, horizon: Horizon) -> bool {
        self.coded_packets == self.packets.len() && self.position >= self.limit(horizon)
    }

    /// The size of the range-coded stream, if it ended now.
    pub(crate) fn packed_bytes(&self) -> u64 {
        self.coder.size_bytes()
    }

    /// The last `bytes` that were coded: at most `KEPT_BYTES`.
    pub(crate) fn latest(&self, bytes: usize) -> &[u8] {
        &self.bytes[self.position - bytes..self.position]
    }

    /// Codes input until it is caught up or has met the quota. Returns how much it coded.
    pub(crate) fn encode(
        &mut self,
        horizon: Horizon,
        quota: Quota,
        out: &mut Vec<u8>,
    ) -> Result<usize, Error> {
        let (start, end) = (self.position, self.position + quota.raw_bytes);
        while !self.is_caught_up(horizon)
            && self.position < end
            && self.coder.size_bytes() < quota.packed_bytes
        {
            if self.coded_packets == self.packets.len() {
                self.parse(self.limit(horizon));
            }
            if !self.code_packets(end, quota.packed_bytes) {
                self.coder.carry(out)?;
            }
        }
        Ok(self.position - start)
    }

    #[inline(never)]
    fn parse(&mut self, limit: usize) {
        let Self { bytes, position, packets, model, parser, .. } = self;
        packets.clear();
        self.coded_packets = 0;
        match parser {
            Parser::Lazy(parser) => cpu::with_best_instructions(
                #[inline(always)]
                || parser.parse(bytes, *position, limit, model.reps, packets),
            ),
            Parser::Optimal(parser) => cpu::with_best_instructions(
                #[inline(always)]
                || parser.parse(bytes, *position, limit, model, packets),
            ),
        }
    }

    /// Returns whether all that are chosen have been coded.
    #[inline(never)]
    fn code_packets(&mut self, end: usize, max_packed_bytes: u64) -> bool {
        let Self { bytes, packets, model, coder, .. } = self;
        let (mut position, mut waiting) = (self.position, &packets[self.coded_packets..]);
        let room = coder.room(max_packed_bytes);
        cpu::with_best_instructions(
            #[inline(always)]
            || {
                coder.code(
                    #[inline(always)]
                    |coder| {
                        while let [packet, rest @ ..] = waiting
                            && position < end
                            && coder.is_within(room)
                        {
                            packets::encode(coder, model, bytes, position, *packet);
                            (position, waiting) = (position + packet.length as usize, rest);
                        }
                    },
                )
            },
        );
        (self.position, self.coded_packets) = (position, packets.len() - waiting.len());
        waiting.is_empty()
    }

    pub(crate) fn write_end_marker(&mut self, out: &mut Vec<u8>) -> Result<(), Error> {
        self.coder.carry(out)?;
        let Self { bytes, model, position, .. } = self;
        self.coder.code(|coder| packets::encode(coder, model, bytes, *position, Packet::END));
        Ok(())
    }

    /// Ends the range-coded stream. The model and the dictionary go on.
    pub(crate) fn finish(&mut self, out: &mut Vec<u8>) -> Result<(), Error> {
        self.coder.finish(out)
    }
}

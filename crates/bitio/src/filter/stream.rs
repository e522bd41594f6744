//! Chains of filters as coders.

use super::{Direction, Filter, Stage};
use crate::{Coder, Error, Input, Latch, Output, Status, Then};
use alloc::vec::Vec;

/// How much input is converted at a time: little enough to stay in the first cache.
const PIECE_BYTES: usize = 16 << 10;

crate::wrap_coder! {
    /// Applies filters to a stream, which ends with the input. Each branch filter holds back up to
    /// 15 bytes until then, and a flush does not release them.
    #[derive(Clone)]
    pub struct Encoder(Chain);

    /// Undoes an [`Encoder`].
    #[derive(Clone)]
    pub struct Decoder(Chain);
}

impl Encoder {
    /// An encoder that applies `filters` in order.
    pub fn new(filters: &[Filter]) -> Self {
        Self(Chain::new(Direction::Encode, filters.iter()))
    }
}

impl Decoder {
    /// The decoder for the encoder of the same `filters`: it undoes the last one first.
    pub fn new(filters: &[Filter]) -> Self {
        Self(Chain::new(Direction::Decode, filters.iter().rev()))
    }
}

/// Every stage works in place in one buffer, each a little behind the one before it.
#[derive(Clone)]
struct Chain {
    direction: Direction,
    /// Each stage, and how much of `bytes` it has converted.
    stages: Vec<(Stage, usize)>,
    bytes: Vec<u8>,
    /// `delivered..ready` of `bytes` has passed every stage and waits for room.
    delivered: usize,
    ready: usize,
    ending: Latch,
}

impl Chain {
    fn new<'a>(direction: Direction, filters: impl Iterator<Item = &'a Filter>) -> Self {
        let stages = filters.map(|&filter| (Stage::new(filter), 0)).collect();
        Self { direction, stages, bytes: Vec::new(), delivered: 0, ready: 0, ending: Latch::new() }
    }

    /// Drops what was delivered, and converts as much as `piece` allows.
    fn convert(&mut self, piece: &[u8]) {
        self.bytes.drain(..self.ready);
        self.bytes.extend_from_slice(piece);
        let mut end = self.bytes.len();
        for (stage, converted) in &mut self.stages {
            *converted -= self.ready;
            *converted += stage.convert(self.direction, &mut self.bytes[*converted..end]);
            if !self.ending.has_ended() {
                end = *converted;
            }
        }
        (self.delivered, self.ready) = (0, end);
    }
}

impl Coder for Chain {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        loop {
            self.delivered += output.put(&self.bytes[self.delivered..self.ready]);
            if self.delivered < self.ready {
                return Ok(Status::NeedOutput);
            }
            if let Some(result) = self.ending.get() {
                return result;
            }
            if input.is_empty() {
                if then != Then::Finish {
                    return Ok(Status::NeedInput);
                }
                self.ending.end(Ok(()));
            }
            self.convert(input.take(PIECE_BYTES));
        }
    }

    fn reset(&mut self) {
        self.stages.iter_mut().for_each(|entry| *entry = (Stage::new(entry.0.filter), 0));
        self.bytes.clear();
        (self.delivered, self.ready, self.ending) = (0, 0, Latch::new());
    }

    fn max_output_bytes(&self, input_bytes: u64) -> Option<u64> {
        Some(input_bytes)
    }
}

//! The encoder.

use super::model::{Decision, Model, Side};
use super::see::CHANCE_BITS;
use super::{MIN_RANGE, Options, WINDOW_BYTES};
use bitio::{Backlog, Coder, Error, Input, Output, Status, Then};
use core::fmt;

/// How much input is coded between two deliveries.
const STRETCH_BYTES: usize = 256;

#[derive(Clone, Copy)]
struct RangeEncoder {
    /// 32 bits, and a carry above them.
    low: u64,
    range: u32,
    /// The bytes that a carry could still change: one, and then a run of 0xff.
    held: u8,
    held_ones: usize,
    /// What is being coded: a byte, or `None` for the end marker.
    byte: Option<u8>,
}

impl RangeEncoder {
    const NEW: Self = Self { low: 0, range: u32::MAX, held: 0, held_ones: 0, byte: None };

    /// Moves the window on by a byte. What that settles is written at `size` in `room`.
    #[inline(always)]
    fn shift(&mut self, room: &mut [u8], size: &mut usize) {
        let [.., carry, top] = (self.low >> 24).to_be_bytes();
        if (carry, top) == (0, 0xff) {
            self.held_ones += 1;
        } else {
            room[*size] = self.held.wrapping_add(carry);
            if self.held_ones > 0 {
                room[*size + 1..][..self.held_ones].fill(carry.wrapping_sub(1));
            }
            *size += 1 + self.held_ones;
            (self.held, self.held_ones) = (top, 0);
        }
        (self.low, self.range) = (u64::from((self.low as u32) << 8), self.range << 8);
    }

    #[inline(always)]
    fn encode(&mut self, model: &mut Model, byte: Option<u8>, room: &mut [u8], size: &mut usize) {
        self.byte = byte;
        loop {
            let decision = model.decide(self);
            while self.range < MIN_RANGE {
                self.shift(room, size);
            }
            if !matches!(decision, Decision::Escape) {
                break;
            }
        }
    }
}

impl Side for RangeEncoder {
    #[inline(always)]
    fn is_hit(&mut self, byte: u8, chance: u16) -> bool {
        let hits = (self.range >> CHANCE_BITS) * u32::from(chance);
        let is_hit = self.byte == Some(byte);
        (self.low, self.range) =
            if is_hit { (self.low, hits) } else { (self.low + u64::from(hits), self.range - hits) };
        is_hit
    }

    #[inline(always)]
    fn divide(&mut self, total: u32) {
        self.range /= total;
    }

    #[inline(always)]
    fn is_chosen(&self, byte: u8, _: u32) -> bool {
        self.byte == Some(byte)
    }

    #[inline(always)]
    fn narrow(&mut self, start: u32, size: u32) {
        (self.low, self.range) = (self.low + u64::from(start * self.range), size * self.range);
    }
}

/// Encodes PPMd, to the same bytes as 7-Zip. It has no flush. It holds the options' memory, taken
/// at its first step, and 100 KiB.
#[derive(Clone)]
pub struct Encoder {
    options: Options,
    model: Option<Model>,
    /// Set once the stream has started.
    coder: Option<RangeEncoder>,
    backlog: Backlog,
}

impl Encoder {
    /// An encoder at the start of a stream.
    ///
    /// # Errors
    /// `BadOption`, if the order or the memory is out of range.
    pub fn new(options: Options) -> Result<Self, Error> {
        options.check()?;
        Ok(Self { options, model: None, coder: None, backlog: Backlog::new() })
    }

    /// Codes `raw` into the backlog or, if it is empty, ends the stream.
    fn encode(&mut self, raw: &[u8]) -> Result<(), Error> {
        if self.coder.is_none() {
            Model::start(&mut self.model, &self.options)?;
        }
        let mut coder = self.coder.unwrap_or(RangeEncoder::NEW);
        let max_bytes = self.max_output_bytes(raw.len() as u64).expect("a stretch is short");
        let room = self.backlog.try_room(coder.held_ones + max_bytes as usize)?;
        let (model, mut size) = (self.model.as_mut().expect("it has started"), 0);
        raw.iter().for_each(|&byte| coder.encode(model, Some(byte), room, &mut size));
        if raw.is_empty() {
            if self.options.has_end_marker {
                coder.encode(model, None, room, &mut size);
            }
            (0..=WINDOW_BYTES).for_each(|_| coder.shift(room, &mut size));
            self.backlog.end(Ok(()));
        }
        self.backlog.advance(size);
        self.coder = Some(coder);
        Ok(())
    }
}

impl Coder for Encoder {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        loop {
            if let Some(result) = self.backlog.deliver(output) {
                return result;
            } else if input.is_empty() && then != Then::Finish {
                return Ok(Status::NeedInput);
            } else if let Err(error) = self.encode(input.take(STRETCH_BYTES)) {
                self.backlog.end(Err(error));
            }
        }
    }

    fn reset(&mut self) {
        self.coder = None;
        self.backlog.clear();
    }

    /// The format never stores. A byte or the end marker takes at most a decision in each
    /// context, and a decision two bytes. Noise really grows by a few percent.
    fn max_output_bytes(&self, input_bytes: u64) -> Option<u64> {
        let each_bytes = 2 * u64::from(self.options.order + 1);
        input_bytes.checked_mul(each_bytes)?.checked_add(each_bytes + 1 + u64::from(WINDOW_BYTES))
    }
}

bitio::impl_default!(Encoder(Options));

impl fmt::Debug for Encoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").field("options", &self.options).finish_non_exhaustive()
    }
}

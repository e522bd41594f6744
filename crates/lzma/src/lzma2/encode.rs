//! Writes LZMA2's chunks.

use super::{END, Reset, STORED, STORED_FIRST, dictionary_byte};
use crate::Options;
use crate::decode::Progress;
use crate::encode::{Engine, Horizon, KEPT_BYTES, Pump, Quota, Sink, append};
use crate::model::MAX_LENGTH;
use crate::options::Settings;
use alloc::vec::Vec;
use bitio::{Error, Input, Then};

/// The most that a stored chunk holds, and that an LZMA chunk's packed size can be.
const MAX_DATA_BYTES: usize = 1 << 16;
const _: () = assert!(MAX_DATA_BYTES <= KEPT_BYTES);
const STORED_HEADER_BYTES: usize = 3;
/// A chunk is full within one packet of either of its limits.
const FULL: Quota =
    Quota { raw_bytes: (1 << 21) - MAX_LENGTH, packed_bytes: MAX_DATA_BYTES as u64 - 32 };

bitio::wrap_coder! {
    /// Writes one bare LZMA2 stream. A flush ends a chunk, and keeps the dictionary and the model.
    #[derive(Clone)]
    pub struct Encoder(Pump<Body>);
}

impl Encoder {
    /// An encoder with these options.
    ///
    /// # Errors
    /// `BadOption`, if the window is out of range, or `lc + lp` is over 4.
    pub fn new(options: Options) -> Result<Self, Error> {
        Ok(Self(Pump::new(Body::new(options)?)))
    }

    /// What the container must record, and [`dictionary_bytes`](super::dictionary_bytes) reads. It
    /// depends on the options alone.
    pub fn dictionary_byte(&self) -> u8 {
        dictionary_byte(self.0.sink.engine.settings.effort.dictionary_bytes)
    }
}

bitio::impl_default!(Encoder(Options));

/// The most that `raw_bytes` become. No chunk is larger than it would be stored. A packet takes at
/// most 21 bytes for the two that it stands for, so a full chunk holds over 4 KiB.
pub(crate) fn max_packed_bytes(raw_bytes: u64) -> Option<u64> {
    raw_bytes.checked_add(raw_bytes.div_ceil(4096) * STORED_HEADER_BYTES as u64 + 1)
}

#[derive(Clone)]
pub(crate) struct Body {
    engine: Engine,
    /// What the next chunk must reset.
    due: Reset,
    /// The chunk so far: how much input it stands for, and its range coder's output.
    raw_bytes: usize,
    packed: Vec<u8>,
}

impl Body {
    pub(crate) fn new(options: Options) -> Result<Self, Error> {
        let settings @ Settings { properties, .. } = options.settings()?;
        if !properties.fit_lzma2() {
            return Err(Error::bad_option("in LZMA2, lc and lp add up to at most 4"));
        }
        let engine = Engine::new(settings);
        Ok(Self { engine, due: Reset::Dictionary, raw_bytes: 0, packed: Vec::new() })
    }

    /// As [`Sink::advance`]. Before any output, `begin` is given the dictionary's size.
    pub(crate) fn advance_after(
        &mut self,
        input: &mut Input<'_>,
        then: Then,
        out: &mut Vec<u8>,
        begin: impl FnOnce(u32, &mut Vec<u8>) -> Result<(), Error>,
    ) -> Result<Progress, Error> {
        let Some(horizon) = self.engine.fill(input, then)? else { return Ok(Progress::Starved) };
        if horizon == Horizon::Flush && self.engine.is_caught_up(horizon) && self.raw_bytes == 0 {
            return Ok(Progress::Starved);
        }
        if let Some(dictionary_bytes) = self.engine.start(horizon)? {
            begin(dictionary_bytes, out)?;
        }
        let quota = Quota { raw_bytes: FULL.raw_bytes - self.raw_bytes, ..FULL };
        self.raw_bytes += self.engine.encode(horizon, quota, &mut self.packed)?;
        let is_drained = horizon != Horizon::Gate && self.engine.is_caught_up(horizon);
        let is_full =
            self.raw_bytes >= FULL.raw_bytes || self.engine.packed_bytes() >= FULL.packed_bytes;
        if is_full || is_drained && self.raw_bytes > 0 {
            self.write_chunk(out)?;
        }
        if is_drained && horizon == Horizon::End {
            append(out, &[END])?;
            return Ok(Progress::Ended);
        }
        Ok(Progress::Going)
    }

    fn write_chunk(&mut self, out: &mut Vec<u8>) -> Result<(), Error> {
        self.engine.finish(&mut self.packed)?;
        let raw_bytes = core::mem::take(&mut self.raw_bytes);
        let [_, top, high, low] = (raw_bytes as u32 - 1).to_be_bytes();
        let [packed_high, packed_low] = ((self.packed.len() - 1) as u16).to_be_bytes();
        let properties = self.engine.settings.properties.to_byte();
        let header = [self.due as u8 | top, high, low, packed_high, packed_low, properties];
        let header = &header[..if self.due >= Reset::Properties { 6 } else { 5 }];
        if header.len() + self.packed.len() <= STORED_HEADER_BYTES + raw_bytes {
            append(out, header)?;
            append(out, &self.packed)?;
            self.due = Reset::Nothing;
        } else {
            // The input is then smaller than the packed limit, so one stored chunk holds it.
            let control = if self.due == Reset::Dictionary { STORED_FIRST } else { STORED };
            append(out, &[control, high, low])?;
            append(out, self.engine.latest(raw_bytes))?;
            // The decoder has not seen what the model learnt.
            self.engine.reset_model()?;
            self.due = if self.due >= Reset::Properties { Reset::Properties } else { Reset::Model };
        }
        self.packed.clear();
        Ok(())
    }
}

impl Sink for Body {
    fn advance(
        &mut self,
        input: &mut Input<'_>,
        then: Then,
        out: &mut Vec<u8>,
    ) -> Result<Progress, Error> {
        self.advance_after(input, then, out, |_, _| Ok(()))
    }

    fn max_output_bytes(&self, input_bytes: u64) -> Option<u64> {
        max_packed_bytes(input_bytes)
    }

    fn reset(&mut self) {
        self.engine.reset();
        self.packed.clear();
        (self.due, self.raw_bytes) = (Reset::Dictionary, 0);
    }
}

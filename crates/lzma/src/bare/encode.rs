//! Writes LZMA with no header.

use super::HEADER_BYTES;
use crate::decode::Progress;
use crate::encode::{Engine, Horizon, Pump, Quota, Sink};
use crate::options::Settings;
use crate::{Options, Properties};
use alloc::vec::Vec;
use bitio::{Error, Input, Then};

/// How much is coded before it is delivered.
const QUOTA: Quota = Quota { raw_bytes: 32 << 10, packed_bytes: u64::MAX };

bitio::wrap_coder! {
    /// Writes one bare LZMA stream. The format has no flush.
    #[derive(Clone)]
    pub struct Encoder(Pump<Body>);
}

impl Encoder {
    /// An encoder of a stream that has an end marker.
    ///
    /// # Errors
    /// `BadOption`, if the window is out of range.
    pub fn new(options: Options) -> Result<Self, Error> {
        Ok(Self(Pump::new(Body::new(options.settings()?))))
    }

    /// Leaves the marker out. The decoder must then be told the size.
    #[must_use]
    pub fn without_end_marker(mut self) -> Self {
        self.0.sink.has_marker = false;
        self
    }

    /// What the container must record, and [`Decoder::from_header`](super::Decoder::from_header)
    /// takes. It depends on the options alone.
    pub fn header(&self) -> [u8; HEADER_BYTES] {
        let Settings { effort, properties } = self.0.sink.settings();
        header(properties, effort.dictionary_bytes)
    }
}

bitio::impl_default!(Encoder(Options));

pub(crate) fn header(properties: Properties, dictionary_bytes: u32) -> [u8; HEADER_BYTES] {
    let [a, b, c, d] = dictionary_bytes.to_le_bytes();
    [properties.to_byte(), a, b, c, d]
}

/// A bare stream, which is also the body of .lzma and .lz.
#[derive(Clone)]
pub(crate) struct Body {
    engine: Engine,
    pub has_marker: bool,
}

impl Body {
    pub(crate) fn new(settings: Settings) -> Self {
        Self { engine: Engine::new(settings), has_marker: true }
    }

    pub(crate) fn settings(&self) -> Settings {
        self.engine.settings
    }

    /// As [`Sink::advance`]. Before any output, `begin` is given the dictionary's size.
    pub(crate) fn advance_after(
        &mut self,
        input: &mut Input<'_>,
        then: Then,
        out: &mut Vec<u8>,
        begin: impl FnOnce(u32, &mut Vec<u8>) -> Result<(), Error>,
    ) -> Result<Progress, Error> {
        let Some(horizon @ (Horizon::Gate | Horizon::End)) = self.engine.fill(input, then)? else {
            return Ok(Progress::Starved);
        };
        if let Some(dictionary_bytes) = self.engine.start(horizon)? {
            begin(dictionary_bytes, out)?;
        }
        self.engine.encode(horizon, QUOTA, out)?;
        if horizon == Horizon::Gate || !self.engine.is_caught_up(horizon) {
            return Ok(Progress::Going);
        }
        if self.has_marker {
            self.engine.write_end_marker(out)?;
        }
        self.engine.finish(out)?;
        Ok(Progress::Ended)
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

    fn reset(&mut self) {
        self.engine.reset();
    }
}

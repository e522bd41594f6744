//! Writes a .lz file.

use super::{MAGIC, dictionary_bytes};
use crate::bare::Body;
use crate::decode::Progress;
use crate::encode::{Pump, Sink, append};
use crate::{Level, levels::LZIP_LEVELS, options::Settings};
use alloc::vec::Vec;
use bitio::{Error, Input, Then};

/// The options of a .lz encoder. The default is level 6.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options(crate::Options);

impl Options {
    /// Sets the level.
    #[must_use]
    pub fn with_level(self, level: Level) -> Self {
        Self(self.0.with_level(level))
    }

    /// Sets the dictionary's size to 2 to this power, from 12 to 29, in place of the level's.
    #[must_use]
    pub fn with_window_bits(self, window_bits: u32) -> Self {
        Self(self.0.with_window_bits(window_bits))
    }

    /// The dictionary's size.
    ///
    /// # Errors
    /// `BadOption`, if the window is out of range.
    pub fn dictionary_bytes(&self) -> Result<u32, Error> {
        Ok(self.settings()?.effort.dictionary_bytes)
    }

    fn settings(self) -> Result<Settings, Error> {
        self.0.settle(&LZIP_LEVELS, 29)
    }
}

bitio::wrap_coder! {
    /// Writes one member of a .lz file. The format has no flush.
    #[derive(Clone)]
    pub struct Encoder(Pump<Member>);
}

impl Encoder {
    /// An encoder with these options.
    ///
    /// # Errors
    /// `BadOption`, if the window is out of range.
    pub fn new(options: Options) -> Result<Self, Error> {
        let body = Body::new(options.settings()?);
        Ok(Self(Pump::new(Member { body, tally: Tally::default() })))
    }
}

bitio::impl_default!(Encoder(Options));

#[derive(Clone)]
struct Member {
    body: Body,
    tally: Tally,
}

#[derive(Clone, Default)]
struct Tally {
    crc: crc32fast::Hasher,
    raw_bytes: u64,
    written_bytes: u64,
}

impl Sink for Member {
    fn advance(
        &mut self,
        input: &mut Input<'_>,
        then: Then,
        out: &mut Vec<u8>,
    ) -> Result<Progress, Error> {
        let (offered, start, tally) = (input.rest(), out.len(), &mut self.tally);
        let progress = self.body.advance_after(input, then, out, |bytes, out| {
            // A size is 16 or 12 sixteenths of a power of two.
            let byte =
                bytes.next_power_of_two().ilog2() as u8 | u8::from(!bytes.is_power_of_two()) << 7;
            debug_assert_eq!(dictionary_bytes(byte), Some(bytes));
            append(out, &MAGIC)?;
            append(out, &[1, byte])
        })?;
        let taken = &offered[..offered.len() - input.rest().len()];
        tally.crc.update(taken);
        tally.raw_bytes += taken.len() as u64;
        tally.written_bytes += (out.len() - start) as u64;
        if progress == Progress::Ended {
            append(out, &tally.crc.clone().finalize().to_le_bytes())?;
            append(out, &tally.raw_bytes.to_le_bytes())?;
            append(out, &(tally.written_bytes + super::TRAILER_BYTES as u64).to_le_bytes())?;
        }
        Ok(progress)
    }

    fn reset(&mut self) {
        self.body.reset();
        self.tally = Tally::default();
    }
}

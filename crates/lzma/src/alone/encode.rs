//! Writes a .lzma file.

use super::UNKNOWN_SIZE;
use crate::Options;
use crate::bare::{self, Body};
use crate::decode::Progress;
use crate::encode::{Pump, Sink, append};
use alloc::{format, vec::Vec};
use bitio::{Error, Input, Then};

/// How a .lzma file says where its data ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// By an end marker, as `xz` writes it.
    #[default]
    Marker,
    /// By this size in its header, as the LZMA SDK writes it and some boot loaders need it.
    Size(u64),
    /// By both, which some decoders refuse.
    SizeAndMarker(u64),
}

bitio::wrap_coder! {
    /// Writes a .lzma file. The format has no flush.
    #[derive(Clone)]
    pub struct Encoder(Pump<File>);
}

impl Encoder {
    /// An encoder of a file that has an end marker.
    ///
    /// # Errors
    /// `BadOption`, if the window is out of range.
    pub fn new(options: Options) -> Result<Self, Error> {
        let body = Body::new(options.settings()?);
        Ok(Self(Pump::new(File { body, size_bytes: None, read_bytes: 0 })))
    }

    /// Sets how the file ends. Input of another size than it states is an `Unencodable` error.
    #[must_use]
    pub fn with_ending(mut self, ending: Ending) -> Self {
        (self.0.sink.size_bytes, self.0.sink.body.has_marker) = match ending {
            Ending::Marker => (None, true),
            Ending::Size(bytes) => (Some(bytes), false),
            Ending::SizeAndMarker(bytes) => (Some(bytes), true),
        };
        self
    }
}

bitio::impl_default!(Encoder(Options));

#[derive(Clone)]
struct File {
    body: Body,
    size_bytes: Option<u64>,
    read_bytes: u64,
}

impl Sink for File {
    fn advance(
        &mut self,
        input: &mut Input<'_>,
        then: Then,
        out: &mut Vec<u8>,
    ) -> Result<Progress, Error> {
        let (start, properties) = (input.position(), self.body.settings().properties);
        let progress = self.body.advance_after(input, then, out, |dictionary_bytes, out| {
            append(out, &bare::header(properties, dictionary_bytes))?;
            append(out, &self.size_bytes.unwrap_or(UNKNOWN_SIZE).to_le_bytes())
        })?;
        self.read_bytes += (input.position() - start) as u64;
        match self.size_bytes {
            Some(size)
                if self.read_bytes > size
                    || progress == Progress::Ended && self.read_bytes < size =>
            {
                Err(Error::unencodable(format!("the input is not of the {size} bytes stated")))
            }
            _ => Ok(progress),
        }
    }

    fn reset(&mut self) {
        self.body.reset();
        self.read_bytes = 0;
    }
}

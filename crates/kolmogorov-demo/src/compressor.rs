//! The caller's codec, as a source of upper bounds.

use crate::UpperBound;
use alloc::{boxed::Box, format, string::String, vec::Vec};
use bitio::{Coder, Error, ErrorKind};
use core::fmt;

/// A codec from the caller: its name and its two coders.
pub struct Compressor<'a> {
    name: String,
    encoder: Box<dyn Coder + 'a>,
    decoder: Box<dyn Coder + 'a>,
    window_bytes: Option<u64>,
}

/// A description by a codec: its name, one byte to end the name, and its stream.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Packed {
    codec: String,
    stream: Vec<u8>,
}

impl Packed {
    /// The name of the codec that decodes the stream.
    pub fn codec(&self) -> &str {
        &self.codec
    }

    /// The compressed bytes.
    pub fn stream(&self) -> &[u8] {
        &self.stream
    }
}

impl<'a> Compressor<'a> {
    /// A codec that is taken to see all of its input at once.
    pub fn new(
        name: impl Into<String>,
        encoder: impl Coder + 'a,
        decoder: impl Coder + 'a,
    ) -> Self {
        let (encoder, decoder) = (Box::new(encoder), Box::new(decoder));
        Self { name: name.into(), encoder, decoder, window_bytes: None }
    }

    /// Says how much input the codec can find repeats within, so that a
    /// [`distance::Matrix`](crate::distance::Matrix) can tell which pairs exceed it.
    #[must_use]
    pub fn with_window_bytes(self, window_bytes: u64) -> Self {
        Self { window_bytes: Some(window_bytes), ..self }
    }

    /// The name that it was given.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Compresses `raw`, decodes the result to check it, and counts the codec's name in:
    /// whoever gets the description must be told which decoder to run.
    ///
    /// # Errors
    /// The codec's own, or `Unencodable` if it decodes to anything but `raw`.
    pub fn upper_bound(&mut self, raw: &[u8]) -> Result<UpperBound<Packed>, Error> {
        let stream = self.pack(raw)?;
        let mut decoder = (&mut self.decoder).with_limit(raw.len() as u64 + 1);
        let mut decoded = Vec::new();
        match decoder.code_append(&stream, &mut decoded) {
            Ok(_) if decoded == raw => {}
            // Not the limit set above, so the decoder's own: it has no memory.
            Err(error) if error.kind() == ErrorKind::Limit && decoded.len() <= raw.len() => {
                return Err(error);
            }
            _ => {
                let reason = format!("{} does not give this input back", self.name);
                return Err(Error::unencodable(reason));
            }
        }
        let bytes = self.name.len() as u64 + 1 + stream.len() as u64;
        Ok(UpperBound::new(8 * bytes, Packed { codec: self.name.clone(), stream }))
    }

    pub(crate) fn pack(&mut self, raw: &[u8]) -> Result<Vec<u8>, Error> {
        self.encoder.code_to_vec(raw)
    }

    pub(crate) fn window_bytes(&self) -> Option<u64> {
        self.window_bytes
    }
}

impl fmt::Debug for Compressor<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Compressor").field("name", &self.name).finish_non_exhaustive()
    }
}

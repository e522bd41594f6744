//! PDF's and PostScript's `RunLengthDecode`: [PackBits](crate::packbits) in which 128 ends the data.
//!
//! The decoder stops just past that byte, so a newline after it is left unread. Some writers leave
//! it out: decode their streams [`with_size`](crate::Coder::with_size) if the size is known, and
//! otherwise with [`EndMarker::Optional`].
//!
//! ```
//! use rle::pdf::{Decoder, Encoder, Options};
//! use rle::{Coder, EndMarker};
//!
//! assert_eq!(Encoder::default().code_to_vec(b"zzzz")?, [253, b'z', 128]);
//! let mut liberal = Decoder::new(Options::default().with_end_marker(EndMarker::Optional))?;
//! assert_eq!(liberal.code_to_vec(&[253, b'z'])?, b"zzzz");
//! # Ok::<(), rle::Error>(())
//! ```

use crate::packbits::{Dialect, decode::Packets, encode::Blocks};
use crate::{EndMarker, Error, pieces::Pieces};

/// How to write or read `RunLengthDecode`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    end_marker: EndMarker,
}

impl Options {
    /// Says whether the stream has its end byte. By default it must.
    #[must_use]
    pub fn with_end_marker(self, end_marker: EndMarker) -> Self {
        Self { end_marker }
    }
}

bitio::wrap_coder! {
    /// Writes `RunLengthDecode` data. It has a flush.
    #[derive(Clone)]
    pub struct Encoder(Pieces<Blocks>);

    /// Reads `RunLengthDecode` data. It allocates nothing.
    #[derive(Clone)]
    pub struct Decoder(Packets);
}

impl Encoder {
    /// An encoder at the start of a stream. Every value of today's options is valid.
    pub fn new(options: Options) -> Result<Self, Error> {
        Ok(Self(Pieces::new(Blocks::new(Dialect::Pdf(options.end_marker), None))))
    }
}

impl Decoder {
    /// A decoder at the start of a stream. Every value of today's options is valid.
    pub fn new(options: Options) -> Result<Self, Error> {
        Ok(Self(Packets::new(Dialect::Pdf(options.end_marker))))
    }
}

bitio::impl_default!(Encoder(Options), Decoder(Options));

//! PackBits: TIFF compression 32773, and the runs of Photoshop, MacPaint and ILBM files.
//!
//! A header `n` of 0 to 127 is followed by `n + 1` literals, and one of 129 to 255 by a byte to
//! write `257 - n` times. 128 does nothing.
//!
//! There is no end marker, so a stream that is cut between packets passes for a whole one. Where
//! the size is known, decode [`with_size`](crate::Coder::with_size): that catches a cut, clips a
//! last run that overshoots, and ignores a pad byte.
//!
//! ```
//! use rle::Coder;
//! use rle::packbits::{Decoder, Encoder, Options};
//!
//! // TIFF wants each row packed by itself.
//! let strip = Encoder::new(Options::default().with_row_bytes(4))?.code_to_vec(&[9; 8])?;
//! assert_eq!(strip, [253, 9, 253, 9]);
//! assert_eq!(Decoder::new().with_size(8).code_to_vec(&strip)?, [9; 8]);
//! # Ok::<(), rle::Error>(())
//! ```

pub(crate) mod decode;
pub(crate) mod encode;

use crate::{Error, pieces::Pieces};

/// The most bytes that a packet stands for.
const MAX_PACKET_BYTES: usize = 128;
/// The header that is no packet.
const SPARE_HEADER: u8 = 128;

/// The two formats of these packets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// The spare header does nothing.
    PackBits,
    /// The spare header ends the stream.
    Pdf(crate::EndMarker),
}

/// How to write PackBits. Reading needs no options.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    row_bytes: Option<usize>,
}

impl Options {
    /// Lets no packet cross from one row of `row_bytes` to the next, as TIFF requires. The last
    /// row may be short. By default there are no rows.
    #[must_use]
    pub fn with_row_bytes(self, row_bytes: usize) -> Self {
        Self { row_bytes: Some(row_bytes) }
    }
}

bitio::wrap_coder! {
    /// Writes PackBits. It has a flush. Each row grows by at most one byte in 128, rounded up.
    #[derive(Clone)]
    pub struct Encoder(Pieces<encode::Blocks>);

    /// Reads PackBits. It allocates nothing.
    #[derive(Clone)]
    pub struct Decoder(decode::Packets);
}

impl Encoder {
    /// An encoder at the start of a stream.
    ///
    /// # Errors
    /// `BadOption`, for rows of no bytes.
    pub fn new(options: Options) -> Result<Self, Error> {
        if options.row_bytes == Some(0) {
            return Err(Error::bad_option("a row must have at least one byte"));
        }
        Ok(Self(Pieces::new(encode::Blocks::new(Dialect::PackBits, options.row_bytes))))
    }
}

impl Decoder {
    /// A decoder at the start of a stream.
    pub fn new() -> Self {
        Self(decode::Packets::new(Dialect::PackBits))
    }
}

bitio::impl_default!(Encoder(Options), Decoder);

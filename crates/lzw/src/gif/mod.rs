//! LZW as in GIF.
//!
//! Codes are packed low bit first, and grow from the minimum code size plus one to 12 bits.
//! [`Encoder`] and [`Decoder`] work on the bare codes. In a file these follow the code-size byte,
//! cut into sub-blocks: [`SubBlockEncoder`] and [`SubBlockDecoder`] add that to a stream, and
//! [`add_sub_blocks`] and [`strip_sub_blocks`] to a slice.
//!
//! Real files often lack the end code or hold surplus pixels, so decode through
//! [`with_size`](crate::Coder::with_size):
//!
//! ```
//! use lzw::{Coder, gif};
//! let image_data = [2, 2, 0x4c, 0x01, 0, 0x3b];
//! let options = gif::Options::default().with_min_code_size(image_data[0].into());
//! let mut frame = gif::SubBlockDecoder::new(gif::Decoder::new(options)?.with_size(1));
//! let mut pixels = Vec::new();
//! let totals = frame.code_append(&image_data[1..], &mut pixels)?;
//! assert_eq!(pixels, [1]);
//! assert_eq!(image_data[1 + totals.read_bytes as usize], 0x3b);
//! # Ok::<(), lzw::Error>(())
//! ```
//!
//! A decoder of a flat image holds about as many bytes as it has pixels.
//! [`with_max_memory_bytes(55 << 10)`](Decoder::with_max_memory_bytes) serves any image.

mod sub_blocks;

use crate::WhenFull;
use crate::engine::{self, Dialect, Opening, Order, check_range};
use bitio::Error;
pub use sub_blocks::{SubBlockDecoder, SubBlockEncoder, add_sub_blocks, strip_sub_blocks};

/// Options for [`Encoder`] and [`Decoder`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    min_code_size: u32,
    when_full: WhenFull,
}

impl Default for Options {
    fn default() -> Self {
        Self { min_code_size: 8, when_full: WhenFull::Reset }
    }
}

impl Options {
    /// Sets the bits of a pixel, 8 by default: from 2 to 8 for writing, and 1 to 11 for reading.
    #[must_use]
    pub fn with_min_code_size(self, min_code_size: u32) -> Self {
        Self { min_code_size, ..self }
    }

    /// Sets what the encoder does on a full table. The default is [`WhenFull::Reset`]. The others
    /// are GIF89a's "deferred clear", which some old readers reject.
    #[must_use]
    pub fn with_when_full(self, when_full: WhenFull) -> Self {
        Self { when_full, ..self }
    }
}

bitio::wrap_coder! {
    /// Writes the codes of one image. A pixel too large for the code size is an error.
    #[derive(Clone)]
    pub struct Encoder(engine::Encoder);
    /// Reads the codes of one image, to one byte a pixel.
    #[derive(Clone)]
    pub struct Decoder(engine::Decoder);
}

impl Encoder {
    /// An encoder, or a `BadOption` error.
    pub fn new(options: Options) -> Result<Self, Error> {
        let size = check_range("for writing, the minimum code size", options.min_code_size, 2..=8)?;
        Ok(Self(engine::Encoder::new(
            Dialect::growing(Order::Lsb, size, 12),
            options.when_full,
            &[],
        )))
    }
}

impl Decoder {
    /// A decoder, or a `BadOption` error.
    pub fn new(options: Options) -> Result<Self, Error> {
        let size = check_range("the minimum code size", options.min_code_size, 1..=11)?;
        Ok(Self(engine::Decoder::new(Opening::Known(Dialect::growing(Order::Lsb, size, 12)))))
    }
}

impl_decoder_options!(lenient);
bitio::impl_default!(Encoder(Options), Decoder(Options));

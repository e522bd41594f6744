//! LZW as in TIFF (compression 5): one stream for each strip or tile.
//!
//! Codes are packed high bit first, and grow from 9 to 12 bits one code early. Undoing a predictor
//! is the caller's work. Real strips often lack the end code, so decode through
//! [`with_size`](crate::Coder::with_size):
//!
//! ```
//! use lzw::{Coder, tiff};
//! let strip = tiff::Encoder::new().code_to_vec(&[7; 300])?;
//! assert_eq!(tiff::Decoder::new().with_size(300).code_to_vec(&strip)?, [7; 300]);
//! # Ok::<(), lzw::Error>(())
//! ```

use crate::WhenFull;
use crate::engine::{self, Dialect, Opening, Order};

const CURRENT: Dialect = Dialect { early_change: true, ..Dialect::growing(Order::Msb, 8, 12) };
const OLD_STYLE: Dialect = Dialect::growing(Order::Lsb, 8, 12);

bitio::wrap_coder! {
    /// Writes one strip or tile.
    #[derive(Clone)]
    pub struct Encoder(engine::Encoder);
    /// Reads one strip or tile. One that starts with a zero and then an odd byte is read in the
    /// old style: low bit first, with no early change.
    #[derive(Clone)]
    pub struct Decoder(engine::Decoder);
}

impl Encoder {
    /// An encoder.
    pub fn new() -> Self {
        Self(engine::Encoder::new(CURRENT, WhenFull::Reset, &[]))
    }
}

impl Decoder {
    /// A decoder.
    pub fn new() -> Self {
        let sniff = |[first, second]: [u8; 2]| {
            if first == 0 && second % 2 == 1 { OLD_STYLE } else { CURRENT }
        };
        Self(engine::Decoder::new(Opening::Sniffed(sniff)))
    }
}

impl_decoder_options!(lenient);
bitio::impl_default!(Encoder, Decoder);

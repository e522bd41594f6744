//! LZW as in PDF's and PostScript's `LZWDecode` filter.
//!
//! Codes are packed high bit first, and grow from 9 to 12 bits. Undoing a predictor is the
//! caller's work.
//!
//! ```
//! use lzw::{Coder, pdf};
//! // The example of ISO 32000-1, 7.4.4.2.
//! let stream = [0x80, 0x0b, 0x60, 0x50, 0x22, 0x0c, 0x0c, 0x85, 0x01];
//! assert_eq!(pdf::Decoder::default().code_to_vec(&stream)?, b"-----A---B");
//! # Ok::<(), lzw::Error>(())
//! ```

use crate::WhenFull;
use crate::engine::{self, Dialect, Opening, Order};
use bitio::Error;

/// The filter's `EarlyChange` parameter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum EarlyChange {
    /// 0: codes widen as late as they can.
    Off,
    /// 1: codes widen one code early.
    #[default]
    On,
}

/// Options for [`Encoder`] and [`Decoder`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    early_change: EarlyChange,
}

impl Options {
    /// Sets `EarlyChange`, which is on by default.
    #[must_use]
    pub fn with_early_change(self, early_change: EarlyChange) -> Self {
        Self { early_change }
    }

    fn dialect(&self) -> Dialect {
        Dialect {
            early_change: self.early_change == EarlyChange::On,
            ..Dialect::growing(Order::Msb, 8, 12)
        }
    }
}

bitio::wrap_coder! {
    /// Writes one stream.
    #[derive(Clone)]
    pub struct Encoder(engine::Encoder);
    /// Reads one stream.
    #[derive(Clone)]
    pub struct Decoder(engine::Decoder);
}

impl Encoder {
    /// An encoder.
    pub fn new(options: Options) -> Result<Self, Error> {
        Ok(Self(engine::Encoder::new(options.dialect(), WhenFull::Reset, &[])))
    }
}

impl Decoder {
    /// A decoder.
    pub fn new(options: Options) -> Result<Self, Error> {
        Ok(Self(engine::Decoder::new(Opening::Known(options.dialect()))))
    }
}

impl_decoder_options!(lenient);
bitio::impl_default!(Encoder(Options), Decoder(Options));

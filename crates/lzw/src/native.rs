//! The default format.
//!
//! One byte gives the greatest width, 9 to 16. Codes follow, low bit first, from 9 bits: 256
//! clears, 257 ends, and entries start at 258. Zeros fill the last byte.

use crate::WhenFull;
use crate::engine::{self, Dialect, Opening, Order, check_range};
use alloc::format;
use bitio::Error;
use core::ops::RangeInclusive;

const MAX_BITS: RangeInclusive<u32> = 9..=16;

/// Options for the default format's [`Encoder`].
///
/// ```
/// use lzw::{Coder, Encoder, Options, WhenFull};
/// let options = Options::default().with_max_bits(12).with_when_full(WhenFull::Reset);
/// let packed = Encoder::new(options)?.code_to_vec(b"to be or not to be")?;
/// assert_eq!(lzw::decompress(&packed)?, b"to be or not to be");
/// # Ok::<(), lzw::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    max_bits: u32,
    when_full: WhenFull,
}

impl Default for Options {
    fn default() -> Self {
        Self { max_bits: 16, when_full: WhenFull::Adaptive }
    }
}

impl Options {
    /// Sets the greatest code width, from 9 to 16 (the default).
    #[must_use]
    pub fn with_max_bits(self, max_bits: u32) -> Self {
        Self { max_bits, ..self }
    }

    /// Sets what happens on a full table. The default is [`WhenFull::Adaptive`].
    #[must_use]
    pub fn with_when_full(self, when_full: WhenFull) -> Self {
        Self { when_full, ..self }
    }
}

bitio::wrap_coder! {
    /// Writes the default format.
    #[derive(Clone)]
    pub struct Encoder(engine::Encoder);
    /// Reads the default format, whatever options it was written with.
    #[derive(Clone)]
    pub struct Decoder(engine::Decoder);
}

fn dialect(max_bits: u32) -> Dialect {
    Dialect { opens_with_clear: false, ..Dialect::growing(Order::Lsb, 8, max_bits) }
}

impl Encoder {
    /// An encoder, or a `BadOption` error.
    pub fn new(options: Options) -> Result<Self, Error> {
        let max_bits = check_range("the greatest width", options.max_bits, MAX_BITS)?;
        Ok(Self(engine::Encoder::new(dialect(max_bits), options.when_full, &[max_bits as u8])))
    }
}

impl Decoder {
    /// A decoder.
    pub fn new() -> Self {
        Self(engine::Decoder::new(Opening::Header(|header| {
            match header.first().map(|&bits| u32::from(bits)) {
                Some(bits) if !MAX_BITS.contains(&bits) => {
                    Err(Error::corrupt(format!("the header gives a width of {bits} bits")).at(0))
                }
                bits => Ok(bits.map(dialect)),
            }
        })))
    }
}

impl_decoder_options!();
bitio::impl_default!(Encoder(Options), Decoder);

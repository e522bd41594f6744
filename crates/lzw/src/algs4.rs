//! The LZW of Sedgewick and Wayne's *Algorithms*, byte for byte, and their lecture's 7-bit form.
//!
//! Codes have one width and are packed high bit first. The code after the literals ends the
//! stream, entries follow it, and a full table freezes.
//!
//! ```
//! use lzw::{Coder, algs4};
//! let mut encoder = algs4::Encoder::new(algs4::Options::LECTURE)?;
//! assert_eq!(encoder.code_to_vec(b"ABABABA")?, [0x41, 0x42, 0x81, 0x83, 0x80]);
//! # Ok::<(), lzw::Error>(())
//! ```

use crate::WhenFull;
use crate::engine::{self, Controls, Dialect, Opening, Order, check_range};
use bitio::Error;

/// Options for [`Encoder`], [`Decoder`] and [`textbook::lzw`](crate::textbook::lzw). The stream
/// does not record them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    literal_bits: u32,
    code_bits: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self { literal_bits: 8, code_bits: 12 }
    }
}

impl Options {
    /// The lecture's form: 7-bit input and 8-bit codes.
    pub const LECTURE: Self = Self { literal_bits: 7, code_bits: 8 };

    /// Sets the bits of an input byte, from 2 to 8 (the default).
    #[must_use]
    pub fn with_literal_bits(self, literal_bits: u32) -> Self {
        Self { literal_bits, ..self }
    }

    /// Sets the bits of a code, 12 by default: more than a literal's, and at most 16.
    #[must_use]
    pub fn with_code_bits(self, code_bits: u32) -> Self {
        Self { code_bits, ..self }
    }

    pub(crate) fn dialect(&self) -> Result<Dialect, Error> {
        let literal_bits = check_range("the width of a literal", self.literal_bits, 2..=8)?;
        let code_bits = check_range("the width of a code", self.code_bits, literal_bits + 1..=16)?;
        let growing = Dialect::growing(Order::Msb, literal_bits, code_bits);
        Ok(Dialect {
            controls: Controls::End,
            min_width: code_bits,
            opens_with_clear: false,
            ..growing
        })
    }
}

bitio::wrap_coder! {
    /// Writes the textbook's format. A byte too large for a literal is an error.
    #[derive(Clone)]
    pub struct Encoder(engine::Encoder);
    /// Reads the textbook's format.
    #[derive(Clone)]
    pub struct Decoder(engine::Decoder);
}

impl Encoder {
    /// An encoder, or a `BadOption` error.
    pub fn new(options: Options) -> Result<Self, Error> {
        Ok(Self(engine::Encoder::new(options.dialect()?, WhenFull::Freeze, &[])))
    }
}

impl Decoder {
    /// A decoder, or a `BadOption` error.
    pub fn new(options: Options) -> Result<Self, Error> {
        Ok(Self(engine::Decoder::new(Opening::Known(options.dialect()?))))
    }
}

impl_decoder_options!();
bitio::impl_default!(Encoder(Options), Decoder(Options));

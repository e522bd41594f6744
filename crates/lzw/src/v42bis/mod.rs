//! ITU-T V.42bis, the LZW of modems and of GPRS.
//!
//! It differs from other LZW in four ways, since a link has no end and may carry anything:
//!
//! - The dictionary is never cleared. Once it is full, each new entry takes the code of a leaf.
//! - In *transparent mode*, where a stream starts, bytes go as they are, and both sides still learn
//!   from them. An *escape* byte comes before a command: 0 enters compressed mode, 1 is the escape
//!   as data, and 2 resets. The escape starts as 0, and grows by 51 whenever the data holds it.
//! - In *compressed mode*, codewords go low bit first, from 9 bits. 0 enters transparent mode and 1
//!   is a flush, and both pad to a byte; 2 adds a bit to the width. Bytes are 3 to 258.
//! - A string has a greatest length, and no codeword is used in the step that defines it.
//!
//! There is no header and no end marker. Both sides must agree on the [`Options`], as modems do
//! when they connect.
//!
//! ```
//! use lzw::{Coder, v42bis};
//! let options = v42bis::Options::default().with_codewords(2048).with_max_string_bytes(32);
//! let text = b"RING RING RING ".repeat(100);
//! let packed = v42bis::Encoder::new(options.clone())?.code_to_vec(&text)?;
//! assert!(packed.starts_with(b"RING RING") && packed.len() < 200);
//! assert_eq!(v42bis::Decoder::new(options)?.code_to_vec(&packed)?, text);
//! # Ok::<(), lzw::Error>(())
//! ```

mod decode;
mod dictionary;
mod encode;

use crate::engine::check_range;
use bitio::Error;

// The control codewords of compressed mode.
const ENTER_TRANSPARENT: u16 = 0;
const FLUSH: u16 = 1;
const STEP_UP: u16 = 2;
// The commands of transparent mode.
const ENTER_COMPRESSED: u8 = 0;
const ESCAPE_IN_DATA: u8 = 1;
const RESET: u8 = 2;

const ESCAPE_STEP: u8 = 51;
const FIRST_WIDTH: u32 = 9;
const MAX_STRING_BYTES: u32 = 250;

/// When an encoder uses compressed mode. Decoders need not be told.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// While codewords are lately shorter than their bytes.
    #[default]
    Dynamic,
    /// From the first byte on.
    Compressed,
    /// Never.
    Transparent,
}

/// Options for [`Encoder`] and [`Decoder`]. The defaults are those of a link that has negotiated
/// nothing, and compress least.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    codewords: u32,
    max_string_bytes: u32,
    mode: Mode,
}

impl Default for Options {
    fn default() -> Self {
        Self { codewords: 512, max_string_bytes: 6, mode: Mode::default() }
    }
}

impl Options {
    /// Sets the number of codewords, from 512 (the default) to 65,535.
    #[must_use]
    #[doc(alias = "P1", alias = "N2")]
    pub fn with_codewords(self, codewords: u32) -> Self {
        Self { codewords, ..self }
    }

    /// Sets the length of the longest string, from 6 (the default) to 250.
    #[must_use]
    #[doc(alias = "P2", alias = "N7")]
    pub fn with_max_string_bytes(self, max_string_bytes: u32) -> Self {
        Self { max_string_bytes, ..self }
    }

    /// Sets when the encoder uses compressed mode.
    #[must_use]
    pub fn with_mode(self, mode: Mode) -> Self {
        Self { mode, ..self }
    }

    fn dictionary(&self) -> Result<dictionary::Dictionary, Error> {
        let codewords = check_range("the number of codewords", self.codewords, 512..=65_535)?;
        let longest =
            check_range("the longest string", self.max_string_bytes, 6..=MAX_STRING_BYTES)?;
        dictionary::Dictionary::new(codewords as u16, longest as u8)
    }
}

bitio::wrap_coder! {
    /// Writes one direction of a link. It has a flush, which keeps the dictionary.
    #[derive(Clone)]
    pub struct Encoder(encode::Encoder);
    /// Reads one direction of a link. Input that ends inside a codeword or a command is cut; any
    /// other cut reads as a shorter stream.
    #[derive(Clone)]
    pub struct Decoder(decode::Decoder);
}

impl Encoder {
    /// An encoder, or a `BadOption` error, or `Limit` if there is no memory.
    pub fn new(options: Options) -> Result<Self, Error> {
        Ok(Self(encode::Encoder::new(options.dictionary()?, options.mode)))
    }
}

impl Decoder {
    /// A decoder, or a `BadOption` error, or `Limit` if there is no memory.
    pub fn new(options: Options) -> Result<Self, Error> {
        Ok(Self(decode::Decoder::new(options.dictionary()?)))
    }
}

bitio::impl_default!(Encoder(Options), Decoder(Options));

/// Moves `escape` on if `byte` is it, and says whether it was.
#[inline(always)]
fn meets_escape(escape: &mut u8, byte: u8) -> bool {
    let is_escape = byte == *escape;
    *escape = if is_escape { byte.wrapping_add(ESCAPE_STEP) } else { *escape };
    is_escape
}

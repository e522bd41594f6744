//! The .Z files of Unix `compress`.
//!
//! The header is `1f 9d` and a byte with the greatest width in its low five bits and `0x80` for
//! block mode, in which code 256 clears. Codes are packed low bit first, from 9 bits, in groups of
//! eight. There is no end code and no checksum, so a file that is cut after its header reads as a
//! shorter file.
//!
//! ```
//! use lzw::{Coder, z};
//! let file = z::Encoder::default().code_to_vec(b"aaa")?;
//! assert_eq!(file, [0x1f, 0x9d, 0x90, 0x61, 0x02, 0x02]);
//! assert_eq!(z::Decoder::new().code_to_vec(&file)?, b"aaa");
//! # Ok::<(), lzw::Error>(())
//! ```

use crate::WhenFull;
use crate::engine::{self, Controls, Dialect, Opening, Order, check_range};
use alloc::format;
use bitio::Error;

/// The first two bytes of a .Z file.
pub const MAGIC: [u8; 2] = [0x1f, 0x9d];
const BLOCK_MODE: u8 = 0x80;
const WIDTH_MASK: u8 = 0x1f;

/// Options for [`Encoder`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    max_bits: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self { max_bits: 16 }
    }
}

impl Options {
    /// Sets the greatest code width, from 10 to 16 (the default). Readers disagree about 9.
    #[must_use]
    pub fn with_max_bits(self, max_bits: u32) -> Self {
        Self { max_bits }
    }
}

bitio::wrap_coder! {
    /// Writes a .Z file in block mode, keeping a full table while it pays.
    #[derive(Clone)]
    pub struct Encoder(engine::Encoder);
    /// Reads a .Z file of 9 to 16 bits, in block mode or not.
    #[derive(Clone)]
    pub struct Decoder(engine::Decoder);
}

fn dialect(flags: u8) -> Dialect {
    let max_bits = u32::from(flags & WIDTH_MASK);
    Dialect {
        controls: if flags & BLOCK_MODE == 0 { Controls::None } else { Controls::Clear },
        // A full table of 9 bits still widens the codes to 10, as gzip reads it.
        max_width: max_bits.max(10),
        pads_groups: true,
        opens_with_clear: false,
        ..Dialect::growing(Order::Lsb, 8, max_bits)
    }
}

fn read_header(header: &[u8]) -> Result<Option<Dialect>, Error> {
    if header.iter().zip(MAGIC).any(|(&byte, magic)| byte != magic) {
        return Err(Error::corrupt("a .Z file starts with 1f 9d").at(0));
    }
    let Some(&flags) = header.get(MAGIC.len()) else { return Ok(None) };
    match flags & WIDTH_MASK {
        9..=16 => Ok(Some(dialect(flags))),
        bits => {
            Err(Error::corrupt(format!("the header gives a width of {bits} bits, not 9 to 16"))
                .at(2))
        }
    }
}

impl Encoder {
    /// An encoder, or a `BadOption` error.
    pub fn new(options: Options) -> Result<Self, Error> {
        let flags = BLOCK_MODE
            | check_range("for writing, the greatest width", options.max_bits, 10..=16)? as u8;
        Ok(Self(engine::Encoder::new(
            dialect(flags),
            WhenFull::Adaptive,
            &[MAGIC[0], MAGIC[1], flags],
        )))
    }
}

impl Decoder {
    /// A decoder.
    pub fn new() -> Self {
        Self(engine::Decoder::new(Opening::Header(read_header)))
    }
}

impl_decoder_options!();
bitio::impl_default!(Encoder(Options), Decoder);

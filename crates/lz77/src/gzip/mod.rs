//! The gzip file format (RFC 1952): one or more members, each of which is
//!
//! | Bytes | Field |
//! | --- | --- |
//! | 10 or more | `1f 8b 08`, and the rest of a [`Header`] |
//! | any | a Deflate stream |
//! | 8 | the data's CRC-32, and its size modulo 4 GiB, low byte first |
//!
//! ```
//! use lz77::{Coder, gzip};
//!
//! let header = gzip::Header::default().with_name(b"notes.txt").with_modified(1_700_000_000);
//! let options = gzip::Options::default().with_header(header);
//! let file = gzip::Encoder::new(options)?.code_to_vec(b"some notes")?;
//!
//! let mut decoder = gzip::Decoder::new();
//! assert_eq!(decoder.code_to_vec(&file)?, b"some notes");
//! assert_eq!(decoder.header().and_then(gzip::Header::name), Some(&b"notes.txt"[..]));
//! # Ok::<(), lz77::Error>(())
//! ```

mod decode;
mod header;
pub(crate) mod parse;

use crate::checksum::Checksum;
use crate::{Level, deflate};
use alloc::vec::Vec;
use bitio::{Coder, Error};
pub use decode::Decoder;
pub use header::Header;

/// The first two bytes of every member.
pub const MAGIC: [u8; 2] = [0x1f, 0x8b];

/// The options of a gzip encoder. The default is level 6, and a header with no name and no time.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    deflate: crate::Options,
    header: Header,
}

impl Options {
    /// Sets the level.
    #[must_use]
    pub fn with_level(self, level: Level) -> Self {
        Self { deflate: self.deflate.with_level(level), ..self }
    }

    /// As [`crate::Options::with_window_bits`].
    #[must_use]
    pub fn with_window_bits(self, bits: u8) -> Self {
        Self { deflate: self.deflate.with_window_bits(bits), ..self }
    }

    /// As [`crate::Options::with_max_block_bytes`].
    #[must_use]
    pub fn with_max_block_bytes(self, max_bytes: usize) -> Self {
        Self { deflate: self.deflate.with_max_block_bytes(max_bytes), ..self }
    }

    /// Sets the header.
    #[must_use]
    pub fn with_header(self, header: Header) -> Self {
        Self { header, ..self }
    }

    /// The bytes that start a member, for a program that writes its blocks and trailer itself.
    ///
    /// # Errors
    /// As [`Encoder::new`].
    pub fn header_bytes(&self) -> Result<Vec<u8>, Error> {
        self.deflate.validate()?;
        self.header.validate()?;
        Ok(self.header.to_bytes(self.deflate.level))
    }
}

/// Compresses `raw` to a gzip member, at the default level.
///
/// # Panics
/// If there is no memory. An [`Encoder`] gives an error instead.
pub fn compress(raw: &[u8]) -> Vec<u8> {
    bitio::memory::or_panic(Encoder::default().code_to_vec(raw))
}

/// Decompresses every member of a gzip file, to at most [`bitio::DEFAULT_LIMIT_BYTES`].
///
/// # Errors
/// If `packed` is cut or corrupt, has other bytes after its end, or holds more than the limit.
pub fn decompress(packed: &[u8]) -> Result<Vec<u8>, Error> {
    bitio::decode_all(Decoder::new(), packed)
}

bitio::wrap_coder! {
    /// Writes one gzip member. A flush is a [`Flush::Sync`](crate::Flush), unless another is set.
    #[derive(Clone)]
    pub struct Encoder(deflate::Stream);
}

deflate::impl_settings!(Encoder);

impl Encoder {
    /// An encoder with these options.
    ///
    /// # Errors
    /// `BadOption`, if the window or the size of a block is out of range, a field of the header is
    /// too long, or its name or comment holds a NUL.
    pub fn new(options: Options) -> Result<Self, Error> {
        Ok(Self(deflate::Stream::new(options.header_bytes()?, Checksum::crc(), options.deflate)))
    }
}

bitio::impl_default!(Encoder(Options));

//! The zlib format (RFC 1950), as in PNG, PDF, TIFF and HTTP's `deflate`.
//!
//! | Bytes | Field |
//! | --- | --- |
//! | 2 | method, window size, a hint of the level, and whether there is a dictionary |
//! | 4 or none | the dictionary's Adler-32, high byte first |
//! | any | a Deflate stream |
//! | 4 | the data's Adler-32, high byte first |
//!
//! ```
//! use lz77::{Coder, zlib};
//!
//! let dictionary = br#"{"temperature":,"humidity":}"#;
//! let message = br#"{"temperature":21,"humidity":40}"#;
//! let options = zlib::Options::default().with_dictionary(dictionary);
//! let packed = zlib::Encoder::new(options)?.code_to_vec(message)?;
//! assert!(packed.len() < message.len());
//! assert_eq!(zlib::Decoder::with_dictionary(dictionary).code_to_vec(&packed)?, message);
//! # Ok::<(), lz77::Error>(())
//! ```

mod decode;
pub(crate) mod header;

pub use crate::Options;
use crate::checksum::Checksum;
use crate::deflate;
use alloc::vec::Vec;
use bitio::{Coder, Error};
pub use decode::{Decoder, Forgiven};

/// Compresses `raw` to a zlib stream, at the default level.
pub fn compress(raw: &[u8]) -> Vec<u8> {
    Encoder::default().code_to_vec(raw).expect("Deflate takes any bytes")
}

/// Decompresses one zlib stream, to at most [`bitio::DEFAULT_LIMIT_BYTES`].
///
/// # Errors
/// If `packed` is cut or corrupt, has other bytes after its end, or holds more than the limit.
pub fn decompress(packed: &[u8]) -> Result<Vec<u8>, Error> {
    bitio::decode_all(Decoder::new(), packed)
}

bitio::wrap_coder! {
    /// Writes a zlib stream. A flush is zlib's sync flush.
    pub struct Encoder(deflate::Stream);
}

impl Encoder {
    /// An encoder with these options.
    ///
    /// # Errors
    /// None of today's options can be wrong.
    pub fn new(options: Options) -> Result<Self, Error> {
        Ok(Self(deflate::Stream::new(header::to_bytes(&options), Checksum::adler(), options)))
    }
}

bitio::impl_default!(Encoder(Options));

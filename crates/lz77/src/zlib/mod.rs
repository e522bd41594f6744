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

pub(crate) mod header;

pub use crate::Options;
use crate::checksum::Checksum;
use crate::inflate::Member;
use crate::symbols::Dialect;
use crate::{Dictionary, deflate, options};
use alloc::vec::Vec;
use bitio::{Coder, Error};
use header::HeaderReader;

/// Compresses `raw` to a zlib stream, at the default level.
///
/// # Panics
/// If there is no memory. An [`Encoder`] gives an error instead.
pub fn compress(raw: &[u8]) -> Vec<u8> {
    bitio::memory::or_panic(Encoder::default().code_to_vec(raw))
}

/// Decompresses one zlib stream, to at most [`bitio::DEFAULT_LIMIT_BYTES`].
///
/// # Errors
/// If `packed` is cut or corrupt, has other bytes after its end, or holds more than the limit.
pub fn decompress(packed: &[u8]) -> Result<Vec<u8>, Error> {
    bitio::decode_all(Decoder::new(), packed)
}

bitio::wrap_coder! {
    /// Writes a zlib stream. A flush is a [`Flush::Sync`](crate::Flush), unless another is set.
    #[derive(Clone)]
    pub struct Encoder(deflate::Stream);

    /// Reads a zlib stream, and checks its Adler-32.
    #[derive(Clone)]
    pub struct Decoder(Member<HeaderReader>);
}

deflate::impl_settings!(Encoder);

impl Encoder {
    /// An encoder with these options.
    ///
    /// # Errors
    /// `BadOption`, if the window or the size of a block is out of range.
    pub fn new(options: Options) -> Result<Self, Error> {
        options.validate()?;
        Ok(Self(deflate::Stream::new(header::to_bytes(&options), Checksum::adler(), options)))
    }
}

impl Decoder {
    /// A decoder with no dictionary. A stream that needs one is a `BadOption` error.
    pub fn new() -> Self {
        Self(Member::new(HeaderReader::default(), Dialect::DEFLATE))
    }

    /// A decoder that uses this preset dictionary for streams that ask for it. A stream that asks
    /// for another is a `BadOption` error.
    pub fn with_dictionary(dictionary: &[u8]) -> Self {
        Self::with_prepared_dictionary(&Dictionary::without_index(dictionary))
    }

    /// As [`with_dictionary`](Self::with_dictionary), but the bytes are shared, not copied.
    pub fn with_prepared_dictionary(dictionary: &Dictionary) -> Self {
        let mut decoder = Self::new();
        decoder.0.dictionary = dictionary.clone();
        decoder
    }

    /// Keeps a window of only `1 << bits` bytes, whatever the header declares. A match from further
    /// back is a `Corrupt` error. It resets the decoder.
    ///
    /// # Errors
    /// `BadOption`, unless `bits` is from 9 to 15.
    pub fn with_window_bits(mut self, bits: u8) -> Result<Self, Error> {
        self.0.set_window_bytes(options::window_bytes(bits)?);
        Ok(self)
    }

    /// Passes over the Adler-32 unchecked, which saves computing it.
    #[must_use]
    pub fn without_checksum(mut self) -> Self {
        self.0.rules.skips_checksum = true;
        self
    }

    /// Gives what data there is, as a PDF reader must. [`Coder::forgiven`] then has the first of:
    ///
    /// | Fault | Kind |
    /// | --- | --- |
    /// | bare Deflate, or a gzip member, in place of zlib | `Corrupt` |
    /// | input that ends before the last block does: at a flush, or anywhere | `Truncated` |
    /// | a checksum that is missing or cut | `ShortChecksum` |
    /// | a checksum that does not match | `BadChecksum` |
    ///
    /// Blocks that break Deflate's rules are still an error, after the good bytes.
    ///
    /// ```
    /// use lz77::{Coder, zlib};
    /// let mut decoder = zlib::Decoder::new().lenient();
    /// assert_eq!(decoder.code_to_vec(&lz77::compress(b"bare"))?, b"bare");
    /// assert!(decoder.forgiven().is_some());
    /// # Ok::<(), lz77::Error>(())
    /// ```
    #[must_use]
    pub fn lenient(mut self) -> Self {
        self.0.rules.is_lenient = true;
        self.0.header.is_lenient = true;
        self
    }

    /// The Adler-32 of the dictionary that the stream asks for, once its header has been read.
    pub fn dictionary_id(&self) -> Option<u32> {
        self.0.header.dictionary_id.bytes().try_into().ok().map(u32::from_be_bytes)
    }
}

bitio::impl_default!(Encoder(Options), Decoder);

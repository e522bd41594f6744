//! Deflate with no header and no checksum (RFC 1951), as in ZIP files and WebSocket messages.

use crate::checksum::Checksum;
use crate::inflate::{Member, NoHeader};
use crate::symbols::Dialect;
use crate::{Dictionary, Options, deflate, options};
use alloc::vec::Vec;
use bitio::Error;

bitio::wrap_coder! {
    /// Writes a bare Deflate stream. A flush is a [`Flush::Sync`](crate::Flush), unless another is
    /// set.
    ///
    /// ```
    /// use lz77::{Coder, Encoder, Level, Options};
    /// let mut encoder = Encoder::new(Options::default().with_level(Level::STORE))?;
    /// assert_eq!(encoder.code_to_vec(b"hi")?, b"\x01\x02\x00\xfd\xffhi");
    /// # Ok::<(), lz77::Error>(())
    /// ```
    #[derive(Clone)]
    pub struct Encoder(deflate::Stream);

    /// Reads a bare Deflate stream.
    #[derive(Clone)]
    pub struct Decoder(Member<NoHeader>);
}

deflate::impl_settings!(Encoder);

impl Encoder {
    /// An encoder with these options.
    ///
    /// # Errors
    /// `BadOption`, if the window or the size of a block is out of range.
    pub fn new(options: Options) -> Result<Self, Error> {
        options.validate()?;
        Ok(Self(deflate::Stream::new(Vec::new(), Checksum::None, options)))
    }

    /// Starts a new stream whose matches may copy the input so far. Call it once a flush or the
    /// end is complete: anything not yet delivered is dropped, and then the history is too.
    ///
    /// The next flush writes an empty block even if no input comes first, as an empty WebSocket
    /// message needs.
    #[doc(alias = "deflateResetKeep")]
    pub fn reset_keeping_history(&mut self) {
        self.0.reset_keeping_history();
    }

    /// Lets later matches copy `dictionary`, as if it had just been input. The decoder must be
    /// given the same bytes at the same place.
    ///
    /// With the 32 KiB before a piece of a file, this lets threads write one stream: each piece
    /// but the last ends with a flush, and they are joined in order.
    ///
    /// # Errors
    /// `BadOption`, if there has been input since the last flush. `Limit`, if there is no memory.
    #[doc(alias = "deflateSetDictionary", alias = "set_dictionary")]
    pub fn add_dictionary(&mut self, dictionary: &[u8]) -> Result<(), Error> {
        self.0.add_history(dictionary)
    }
}

impl Decoder {
    /// A decoder with no dictionary.
    pub fn new() -> Self {
        let mut member = Member::new(NoHeader, Dialect::DEFLATE);
        member.rules.keeps_last_output = true;
        Self(member)
    }

    /// A decoder of streams that were written with this preset dictionary. The format cannot tell
    /// whether it is the right one.
    pub fn with_dictionary(dictionary: &[u8]) -> Self {
        Self::with_prepared_dictionary(&Dictionary::without_index(dictionary))
    }

    /// As [`with_dictionary`](Self::with_dictionary), but the bytes are shared, not copied.
    pub fn with_prepared_dictionary(dictionary: &Dictionary) -> Self {
        let mut decoder = Self::new();
        decoder.0.dictionary = dictionary.clone();
        decoder
    }

    /// Keeps a window of only `1 << bits` bytes, for a peer that has agreed to that. A match from
    /// further back is a `Corrupt` error. It resets the decoder.
    ///
    /// # Errors
    /// `BadOption`, unless `bits` is from 9 to 15.
    pub fn with_window_bits(mut self, bits: u8) -> Result<Self, Error> {
        self.0.set_window_bytes(options::window_bytes(bits)?);
        Ok(self)
    }

    /// Starts a new stream whose matches may copy the output so far.
    #[doc(alias = "inflateResetKeep")]
    pub fn reset_keeping_history(&mut self) {
        self.0.reset_keeping_history();
    }

    /// Lets later matches copy `dictionary`, as if it had just been output. Call it where the
    /// encoder was given the same bytes: at the start, or once all before a flush has been decoded.
    ///
    /// # Errors
    /// `Limit`, if there is no memory for the window.
    #[doc(alias = "inflateSetDictionary", alias = "set_dictionary")]
    pub fn add_dictionary(&mut self, dictionary: &[u8]) -> Result<(), Error> {
        self.0.add_history(dictionary)
    }
}

bitio::impl_default!(Encoder(Options), Decoder);

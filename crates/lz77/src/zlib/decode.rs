//! Reads a zlib stream, strictly or as PDF and TIFF readers must.

use super::header::HeaderReader;
use crate::inflate::Member;
use crate::symbols::Dialect;
use crate::{Dictionary, options};
use bitio::{Coder, Error, Input, Output, Status, Then};
use core::fmt;

/// How many bytes are reversed at a time, on the stack.
const REVERSED_BYTES: usize = 2048;

/// A fault that a [`lenient`](Decoder::lenient) decoder has let pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Forgiven {
    /// The stream is bare Deflate, so nothing has checked its data.
    NoHeader,
    /// The stream is a gzip member.
    GzipHeader,
    /// The input ends before the last block does: after the header, at a flush, or anywhere. Data
    /// may be missing, and nothing has checked what there is.
    NoEnd,
    /// The checksum is missing or cut.
    ShortChecksum,
    /// The checksum does not match, so the data may be wrong.
    BadChecksum,
}

/// Reads a zlib stream, and checks its Adler-32.
#[derive(Clone)]
pub struct Decoder {
    member: Member<HeaderReader>,
    is_reversed: bool,
}

impl Decoder {
    /// A decoder with no dictionary. A stream that needs one is a `BadOption` error.
    pub fn new() -> Self {
        Self { member: Member::new(HeaderReader::default(), Dialect::DEFLATE), is_reversed: false }
    }

    /// A decoder that uses this preset dictionary for streams that ask for it. A stream that asks
    /// for another is a `BadOption` error.
    pub fn with_dictionary(dictionary: &[u8]) -> Self {
        Self::with_prepared_dictionary(&Dictionary::without_index(dictionary))
    }

    /// As [`with_dictionary`](Self::with_dictionary), but the bytes are shared, not copied.
    pub fn with_prepared_dictionary(dictionary: &Dictionary) -> Self {
        let mut decoder = Self::new();
        decoder.member.dictionary = dictionary.clone();
        decoder
    }

    /// Keeps a window of only `1 << bits` bytes, whatever the header declares. A match from further
    /// back is a `Corrupt` error. It resets the decoder.
    ///
    /// # Errors
    /// `BadOption`, unless `bits` is from 9 to 15.
    pub fn with_window_bits(mut self, bits: u8) -> Result<Self, Error> {
        self.member.set_window_bytes(options::window_bytes(bits)?);
        Ok(self)
    }

    /// Passes over the Adler-32 unchecked, which saves computing it.
    #[must_use]
    pub fn without_checksum(mut self) -> Self {
        self.member.rules.skips_checksum = true;
        self
    }

    /// Gives what data there is despite the faults in [`Forgiven`], as a PDF reader must. Blocks
    /// that break Deflate's rules are still an error, after the good bytes.
    ///
    /// ```
    /// use lz77::{Coder, zlib};
    /// let mut decoder = zlib::Decoder::new().lenient();
    /// assert_eq!(decoder.code_to_vec(&lz77::compress(b"bare"))?, b"bare");
    /// assert!(decoder.forgiven().eq([zlib::Forgiven::NoHeader]));
    /// # Ok::<(), lz77::Error>(())
    /// ```
    #[must_use]
    pub fn lenient(mut self) -> Self {
        (self.member.rules.is_lenient, self.member.header.is_lenient) = (true, true);
        self
    }

    /// Reads each byte with its bits in reverse order: TIFF's fill order 2.
    #[must_use]
    pub fn lsb_first(self) -> Self {
        Self { is_reversed: true, ..self }
    }

    /// What has been forgiven in this stream so far.
    pub fn forgiven(&self) -> impl Iterator<Item = Forgiven> + use<> {
        self.member.header.forgiven.into_iter().chain(self.member.forgiven())
    }

    /// The Adler-32 of the dictionary that the stream asks for, once its header has been read.
    pub fn dictionary_id(&self) -> Option<u32> {
        self.member.header.dictionary_id.bytes().try_into().ok().map(u32::from_be_bytes)
    }

    #[inline(never)]
    fn step_reversed(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        let mut buffer = [0; REVERSED_BYTES];
        loop {
            let piece = &mut buffer[..input.rest().len().min(REVERSED_BYTES)];
            piece.iter_mut().zip(input.rest()).for_each(|(to, from)| *to = from.reverse_bits());
            let is_last = piece.len() == input.rest().len();
            let mut piece = Input::new(piece);
            let result = self.member.step(&mut piece, output, if is_last { then } else { Then::More });
            input.advance(piece.position());
            if is_last || result != Ok(Status::NeedInput) {
                return result;
            }
        }
    }
}

bitio::impl_default!(Decoder);

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").finish_non_exhaustive()
    }
}

impl Coder for Decoder {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        if self.is_reversed {
            return self.step_reversed(input, output, then);
        }
        self.member.step(input, output, then)
    }

    fn reset(&mut self) {
        self.member.reset();
    }

    fn has_checksum(&self) -> bool {
        self.member.has_checksum()
    }
}

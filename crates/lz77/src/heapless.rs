//! Inflate for firmware: no heap, little stack, and little code.
//!
//! All memory is the caller's, and errors are plain values. The linker keeps only what a program
//! uses, so the small build needs no feature: it is a [`Decoder`] that is given no [`Tables`].
//!
//! | Memory | Bytes | Needed |
//! | --- | --- | --- |
//! | the [`Decoder`] | under 2,300 | always |
//! | a window | 512 to 32,768, as the stream was written | to decode in pieces |
//! | [`Tables`] | about 20,500 | for the speed of the crate's other decoders |
//!
//! ```
//! use lz77::bitio::{Input, Output, Status, Then};
//! use lz77::heapless::{Decoder, Format, decompress};
//! let packed = [0x78, 0x9c, 0x4b, 0x4c, 0x4a, 0x06, 0x00, 0x02, 0x4d, 0x01, 0x27];
//!
//! // At once: the output is its own window.
//! let mut raw = [0; 8];
//! assert_eq!(decompress(Format::Zlib, &packed, &mut raw)?, b"abc");
//!
//! // In pieces.
//! let (mut window, mut page) = ([0; 32 << 10], [0; 2]);
//! let mut decoder = Decoder::new(Format::Zlib, &mut window)?;
//! let status = decoder.step(&mut Input::new(&packed), &mut Output::new(&mut page), Then::Finish)?;
//! assert_eq!((status, &page), (Status::NeedOutput, b"ab"));
//! # Ok::<(), lz77::heapless::Error>(())
//! ```
//!
//! The crate links `alloc`, so a program with no heap declares a `#[global_allocator]` that
//! returns null. Nothing here calls it.

use crate::field::Field;
use crate::inflate::{self, Blocks, CUT_BLOCKS, CUT_HEADER, FastLoop, Past, Stop, TABLE_SLOTS};
use crate::symbols::Dialect;
use crate::zlib::header::{HAS_DICTIONARY, is_header};
use crate::{ErrorKind, WINDOW_BYTES};
use bitio::{Carry, Input, Output, Status, Then};
use core::fmt;
use simd_adler32::Adler32;

const MIN_WINDOW_BYTES: usize = 512;

/// What is around the blocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Nothing.
    Deflate,
    /// A zlib header that asks for no dictionary, and an Adler-32, which is checked.
    Zlib,
}

/// A failure. Unlike [`crate::Error`], into which it converts, it is not on the heap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Error(ErrorKind, &'static str);

impl Error {
    /// What sort of thing went wrong.
    pub fn kind(self) -> ErrorKind {
        self.0
    }

    /// The explanation. Its wording may change between releases.
    pub fn reason(self) -> &'static str {
        self.1
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.0, self.1)
    }
}

impl core::error::Error for Error {}

impl From<Error> for crate::Error {
    fn from(Error(kind, reason): Error) -> Self {
        Self::new(kind, reason)
    }
}

/// Decompresses one stream into `raw`, and gives the part that it fills.
///
/// # Errors
/// If `packed` is cut or corrupt or has bytes after its end, or `Limit` if `raw` is too small.
pub fn decompress<'r>(format: Format, packed: &[u8], raw: &'r mut [u8]) -> Result<&'r [u8], Error> {
    let (mut input, mut output) = (Input::new(packed), Output::new(raw));
    let mut decoder = Decoder::of(format, &mut [], WINDOW_BYTES);
    if decoder.step(&mut input, &mut output, Then::Finish)? != Status::Done {
        return Err(Error(ErrorKind::Limit, "the output needs more room"));
    }
    if !input.is_empty() {
        return Err(Error(ErrorKind::Corrupt, "bytes follow the end of the stream"));
    }
    let size_bytes = output.position();
    Ok(&raw[..size_bytes])
}

/// Room for the look-up tables that make a [`Decoder`] fast.
#[derive(Clone)]
pub struct Tables(inflate::Tables<[u32; TABLE_SLOTS]>);

impl Tables {
    /// Empty tables. It is `const`, so they can be a static and never pass through the stack.
    pub const fn new() -> Self {
        Self(inflate::Tables::new([0; _]))
    }
}

bitio::impl_default!(Tables);

/// Reads a stream in pieces. Its steps keep the contract of [`Coder`](crate::Coder).
pub struct Decoder<'a> {
    format: Format,
    blocks: Blocks,
    tables: Option<&'a mut (dyn FastLoop + Send + Sync)>,
    window: &'a mut [u8],
    /// How much of the window holds output, and where the latest ends.
    filled_bytes: usize,
    end: usize,
    adler: Adler32,
    part: Part,
}

#[derive(Clone, Copy)]
enum Part {
    Header(Field<2>),
    Blocks,
    Trailer(Field<4>),
    End(Result<Status, Error>),
}

impl<'a> Decoder<'a> {
    /// A decoder that keeps its history in `window`. It uses the greatest power of two that fits,
    /// up to 32 KiB, and a match from further back is a `Corrupt` error.
    ///
    /// # Errors
    /// `BadOption`, if `window` has under 512 bytes.
    pub fn new(format: Format, window: &'a mut [u8]) -> Result<Self, Error> {
        if window.len() < MIN_WINDOW_BYTES {
            return Err(Error(ErrorKind::BadOption, "a window has at least 512 bytes"));
        }
        let window_bytes = WINDOW_BYTES.min(1 << window.len().ilog2());
        Ok(Self::of(format, &mut window[..window_bytes], window_bytes))
    }

    fn of(format: Format, window: &'a mut [u8], window_bytes: usize) -> Self {
        let blocks = Blocks::new(Dialect { window_bytes, ..Dialect::DEFLATE }, Carry::default());
        let (adler, part) = (Adler32::new(), Self::first_part(format));
        Self { format, blocks, tables: None, window, filled_bytes: 0, end: 0, adler, part }
    }

    fn first_part(format: Format) -> Part {
        if format == Format::Zlib { Part::Header(Field::EMPTY) } else { Part::Blocks }
    }

    /// Decodes several times as fast, with more code.
    #[must_use]
    pub fn with_tables(mut self, tables: &'a mut Tables) -> Self {
        tables.0.forget_codes();
        self.tables = Some(&mut tables.0);
        self
    }

    /// Starts a new stream.
    pub fn reset(&mut self) {
        self.blocks.start(Carry::default());
        self.adler.reset();
        (self.filled_bytes, self.end, self.part) = (0, 0, Self::first_part(self.format));
    }

    /// As [`Coder::step`](crate::Coder::step).
    ///
    /// # Errors
    /// If the stream is cut or corrupt. All good output comes first.
    pub fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        let fail = |kind, reason| Part::End(Err(Error(kind, reason)));
        let waits = then != Then::Finish;
        loop {
            self.part = match &mut self.part {
                Part::Header(field) => match field.fill(input) {
                    None if waits => return Ok(Status::NeedInput),
                    None => fail(ErrorKind::Truncated, CUT_HEADER),
                    Some(start) if !is_header(start) => {
                        fail(ErrorKind::Corrupt, "this is not zlib")
                    }
                    Some([_, flags]) if flags & HAS_DICTIONARY == 0 => Part::Blocks,
                    Some(_) => fail(ErrorKind::BadOption, "the stream needs a dictionary"),
                },
                Part::Blocks => match self.decode(input, output) {
                    Stop::Full => return Ok(Status::NeedOutput),
                    Stop::Starved if waits => return Ok(Status::NeedInput),
                    Stop::Starved => fail(ErrorKind::Truncated, CUT_BLOCKS),
                    Stop::Corrupt(reason) => fail(ErrorKind::Corrupt, reason),
                    Stop::End if self.format == Format::Zlib => Part::Trailer(Field::EMPTY),
                    Stop::End => Part::End(Ok(Status::Done)),
                },
                Part::Trailer(field) => match field.fill(input) {
                    None if waits => return Ok(Status::NeedInput),
                    _ if !self.adler.finish().to_be_bytes().starts_with(field.bytes()) => {
                        fail(ErrorKind::BadChecksum, "the Adler-32 does not match the data")
                    }
                    None => fail(ErrorKind::ShortChecksum, "the input ends inside the Adler-32"),
                    Some(_) => Part::End(Ok(Status::Done)),
                },
                Part::End(ending) => return *ending,
            };
        }
    }

    fn decode(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> Stop {
        let past = Past { bytes: &self.window[..self.filled_bytes], end: self.end };
        let tables = self.tables.as_deref_mut().map(|tables| tables as &mut dyn FastLoop);
        let start = output.position();
        let stop = self.blocks.decode(tables, past, input, output);
        let raw = &output.written()[start..];
        if self.format == Format::Zlib {
            self.adler.write(raw);
        }
        self.end = inflate::overwrite(self.window, self.end, raw);
        self.filled_bytes = self.window.len().min(self.filled_bytes + raw.len());
        stop
    }
}

impl fmt::Debug for Tables {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tables").finish_non_exhaustive()
    }
}

impl fmt::Debug for Decoder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("format", &self.format).finish_non_exhaustive()
    }
}

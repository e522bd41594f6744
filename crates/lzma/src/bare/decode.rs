//! Reads LZMA whose properties and size come from elsewhere.

use super::HEADER_BYTES;
use crate::Properties;
use crate::decode::{End, Engine, Progress, Pump, Source, Supply, Window, with_max_memory_bytes};
use bitio::{Error, Input};

bitio::wrap_coder! {
    /// Reads one bare LZMA stream, and stops just past it.
    #[derive(Clone)]
    pub struct Decoder(Pump<Stream>);
}

impl Decoder {
    /// A decoder of a stream of `size_bytes`, which an end marker may follow. With no size, the
    /// stream must have the marker.
    pub fn new(properties: Properties, dictionary_bytes: u32, size_bytes: Option<u64>) -> Self {
        let mut stream = Stream::new();
        stream.expect(Shape { properties, dictionary_bytes, size_bytes });
        Self(Pump::new(stream))
    }

    /// As [`new`](Self::new), from the five bytes that ZIP and 7z record: the properties, and the
    /// dictionary's size, low byte first.
    ///
    /// # Errors
    /// `Corrupt`, if the first byte is not valid.
    pub fn from_header(header: [u8; HEADER_BYTES], size_bytes: Option<u64>) -> Result<Self, Error> {
        let Shape { properties, dictionary_bytes, .. } = Shape::parse(header, size_bytes)?;
        Ok(Self::new(properties, dictionary_bytes, size_bytes))
    }
}

with_max_memory_bytes!();

/// What a decoder must be told of a stream.
#[derive(Clone, Copy, Default)]
pub(crate) struct Shape {
    pub properties: Properties,
    pub dictionary_bytes: u32,
    pub size_bytes: Option<u64>,
}

impl Shape {
    pub(crate) fn parse(
        header: [u8; HEADER_BYTES],
        size_bytes: Option<u64>,
    ) -> Result<Self, Error> {
        let [properties, dictionary @ ..] = header;
        let properties = Properties::from_byte(properties)?;
        Ok(Self { properties, dictionary_bytes: u32::from_le_bytes(dictionary), size_bytes })
    }
}

/// A bare stream, which is also the body of .lzma and .lz.
#[derive(Clone)]
pub(crate) struct Stream {
    engine: Engine,
    shape: Shape,
    has_started: bool,
}

impl Stream {
    pub(crate) fn new() -> Self {
        Self { engine: Engine::new(), shape: Shape::default(), has_started: false }
    }

    pub(crate) fn expect(&mut self, shape: Shape) {
        (self.shape, self.has_started) = (shape, false);
    }
}

impl Source for Stream {
    const HAS_CHECKSUM: bool = false;

    fn advance(&mut self, input: &mut Input<'_>) -> Result<Progress, Error> {
        if !core::mem::replace(&mut self.has_started, true) {
            self.engine.window.start(self.shape.dictionary_bytes);
            self.engine.reset_model(self.shape.properties)?;
            self.engine.start(self.shape.size_bytes.map_or(End::Marker, End::SizeAndMaybeMarker));
        }
        self.engine.decode(input, Supply::Unknown)
    }

    fn piece(&self) -> &[u8] {
        self.engine.window.piece()
    }

    fn window(&mut self) -> &mut Window {
        &mut self.engine.window
    }

    fn end_of_input(&self) -> Result<(), Error> {
        Err(Error::truncated("the input ends inside the LZMA data"))
    }

    fn reset(&mut self) {
        self.has_started = false;
    }
}

//! Reads a .lzma file.

use super::{HEADER_BYTES, UNKNOWN_SIZE};
use crate::bare::{Shape, Stream};
use crate::decode::{Field, Progress, Source, Window, decoder};
use bitio::{Error, Input};

decoder! {
    /// Reads a .lzma file, with a known size, an end marker or both, and stops just past it.
    File
}

#[derive(Clone)]
struct File {
    /// `None` once it has been read.
    header: Option<Field<HEADER_BYTES>>,
    body: Stream,
}

impl File {
    fn new() -> Self {
        Self { header: Some(Field::new()), body: Stream::new() }
    }
}

impl Source for File {
    const HAS_CHECKSUM: bool = false;

    fn advance(&mut self, input: &mut Input<'_>) -> Result<Progress, Error> {
        if let Some(header) = &mut self.header {
            let Some([a, b, c, d, e, size @ ..]) = header.take::<HEADER_BYTES>(input) else {
                return Ok(Progress::Starved);
            };
            let size_bytes = Some(u64::from_le_bytes(size)).filter(|&size| size != UNKNOWN_SIZE);
            self.body.expect(Shape::parse([a, b, c, d, e], size_bytes)?);
            self.header = None;
        }
        self.body.advance(input)
    }

    fn piece(&self) -> &[u8] {
        self.body.piece()
    }

    fn window(&mut self) -> &mut Window {
        self.body.window()
    }

    fn end_of_input(&self) -> Result<(), Error> {
        match self.header {
            Some(_) => Err(Error::truncated("the input ends inside the header")),
            None => self.body.end_of_input(),
        }
    }

    fn reset(&mut self) {
        self.header = Some(Field::new());
    }
}

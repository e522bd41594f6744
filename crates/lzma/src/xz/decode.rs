//! Reads the streams of a .xz file, and what lies between them.

use super::header::{STREAM_END_BYTES, parse_stream_header, stream_footer};
use super::index::{Summary, Verifier};
use super::{Check, MAGIC, blocks::Block, read_block::BlockReader};
use crate::decode::{Field, Progress, Source, Window, decoder};
use alloc::format;
use bitio::{Error, Input, Output, Status, Then};

decoder! {
    /// Reads a .xz file: every stream, with each block's check and each index verified.
    ///
    /// Zeros after a stream are skipped, and must come in fours if another stream follows. The file
    /// ends with the input, or at other bytes that do not start a stream. Those are left unread,
    /// except for as many as agree with the start of [`MAGIC`].
    File
}

impl Decoder {
    /// Makes this decoder stop just past the first stream, as `xz --single-stream` does.
    #[must_use]
    pub fn single_stream(mut self) -> Self {
        self.0.source.max_streams = 1;
        self
    }

    /// As [`step`](bitio::Coder::step). Where a block starts, `ready` is given its offset in the
    /// input. If it has that [`Block`], the block is not decoded again. See [`blocks`](super::blocks).
    ///
    /// # Errors
    /// Those of `step`.
    pub fn step_with_blocks(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
        ready: &mut dyn FnMut(u64) -> Option<Block>,
    ) -> Result<Status, Error> {
        self.0.step_by(input, output, then, |file, input, offset| {
            if matches!((file.place, input.rest()), (Place::BeforeBlock, [1..=u8::MAX, ..]))
                && let Some(block) = ready(offset)
                && (block.place.start, block.place.check) == (offset, file.check)
            {
                (file.place, file.given) = (Place::Given(block.place.packed_bytes), Some(block));
            }
            file.advance(input)
        })
    }
}

#[derive(Clone)]
struct File {
    block: BlockReader,
    /// A block that was decoded elsewhere. It is the latest piece once its input has been passed.
    given: Option<Block>,
    field: Field<STREAM_END_BYTES>,
    place: Place,
    check: Check,
    /// The whole blocks of this stream.
    seen: Summary,
    index: Verifier,
    max_streams: u64,
    whole_streams: u64,
    /// The zeros since the last stream.
    padding_bytes: u64,
}

#[derive(Clone, Copy)]
enum Place {
    Header,
    BeforeBlock,
    Block,
    /// In the given block, with this much of its input left.
    Given(u64),
    Index,
    Footer,
}

impl File {
    fn new() -> Self {
        Self {
            block: BlockReader::new(),
            given: None,
            field: Field::new(),
            place: Place::Header,
            check: Check::None,
            seen: Summary::new(),
            index: Verifier::new(),
            max_streams: u64::MAX,
            whole_streams: 0,
            padding_bytes: 0,
        }
    }

    /// Says in which stream and block an error was found. Both count from 1, as `xz --list` does.
    fn locate(&self, error: Error) -> Error {
        let stream = format!("stream {}", self.whole_streams + 1);
        let place = match self.place {
            Place::Block | Place::Given(_) => format!("{stream}, block {}", self.seen.count + 1),
            Place::Index => format!("{stream}, index"),
            _ => stream,
        };
        error.in_part(place)
    }

    fn is_after_stream(&self) -> bool {
        self.whole_streams > 0 && self.field.bytes().is_empty()
    }

    fn read_header(&mut self, input: &mut Input<'_>) -> Result<Progress, Error> {
        if self.is_after_stream() {
            let zeros = input.rest().iter().take_while(|&&byte| byte == 0).count();
            input.advance(zeros);
            self.padding_bytes += zeros as u64;
        }
        match self.field.expect(input, &MAGIC) {
            Some(false) if self.whole_streams > 0 => return Ok(Progress::Ended),
            Some(false) => return Err(Error::corrupt("this is not a .xz file")),
            _ => {}
        }
        let Some(header) = self.field.take(input) else { return Ok(Progress::Starved) };
        if !self.padding_bytes.is_multiple_of(4) {
            return Err(Error::corrupt("the zeros before it are not a multiple of four"));
        }
        self.check = parse_stream_header(header)?;
        (self.seen, self.index) = (Summary::new(), Verifier::new());
        self.go(Place::BeforeBlock)
    }

    fn read_footer(&mut self, input: &mut Input<'_>) -> Result<Progress, Error> {
        let Some(footer) = self.field.take(input) else { return Ok(Progress::Starved) };
        if Some(footer) != stream_footer(self.check, self.index.size_bytes) {
            return Err(Error::corrupt("the footer does not agree with the header and the index"));
        }
        (self.whole_streams, self.padding_bytes) = (self.whole_streams + 1, 0);
        if self.whole_streams == self.max_streams {
            return Ok(Progress::Ended);
        }
        self.go(Place::Header)
    }

    fn go(&mut self, place: Place) -> Result<Progress, Error> {
        self.place = place;
        Ok(Progress::Going)
    }

    fn read(&mut self, input: &mut Input<'_>) -> Result<Progress, Error> {
        self.given.take_if(|_| !matches!(self.place, Place::Given(_)));
        match self.place {
            Place::Header => self.read_header(input),
            Place::Given(left_bytes) => {
                let passed = input.take(left_bytes.try_into().unwrap_or(usize::MAX));
                self.place = Place::Given(left_bytes - passed.len() as u64);
                let (Place::Given(0), Some(block)) = (self.place, &self.given) else {
                    return Ok(Progress::Starved);
                };
                self.seen.add(block.record);
                self.go(Place::BeforeBlock)
            }
            Place::BeforeBlock => match input.rest().first() {
                None => Ok(Progress::Starved),
                Some(0) => self.go(Place::Index),
                Some(_) => {
                    self.block.start(self.check);
                    self.go(Place::Block)
                }
            },
            Place::Block => match self.block.advance(input)? {
                Progress::Ended => {
                    self.seen.add(self.block.record());
                    self.go(Place::BeforeBlock)
                }
                progress => Ok(progress),
            },
            Place::Index => match self.index.read(input, &self.seen)? {
                Progress::Ended => self.go(Place::Footer),
                progress => Ok(progress),
            },
            Place::Footer => self.read_footer(input),
        }
    }
}

impl Source for File {
    const HAS_CHECKSUM: bool = true;

    fn advance(&mut self, input: &mut Input<'_>) -> Result<Progress, Error> {
        self.read(input).map_err(|error| self.locate(error))
    }

    fn piece(&self) -> &[u8] {
        match (&self.given, self.place) {
            (Some(block), Place::BeforeBlock) => block.raw(),
            _ => self.block.piece(),
        }
    }

    fn window(&mut self) -> &mut Window {
        self.block.window()
    }

    fn end_of_input(&self) -> Result<(), Error> {
        match self.place {
            Place::Header if self.is_after_stream() => Ok(()),
            Place::Header => Err(Error::truncated("the input ends inside the header")),
            Place::Block => self.block.end_of_input(),
            _ => Err(Error::truncated("the input ends before the footer does")),
        }
        .map_err(|error| self.locate(error))
    }

    fn reset(&mut self) {
        self.block.reset();
        (self.field, self.place, self.given) = (Field::new(), Place::Header, None);
        (self.whole_streams, self.padding_bytes) = (0, 0);
    }
}

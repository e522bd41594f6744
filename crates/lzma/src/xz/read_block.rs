//! Reads one block: its header, its data through its filters, and its check.

use super::check::{Check, Hasher};
use super::header::{BlockHeader, Filters, MAX_BLOCK_HEADER_BYTES, MAX_FILTERS};
use super::{index::Record, padding_bytes};
use crate::decode::{Field, MAX_PIECE_BYTES, Progress, Source, Window};
use crate::lzma2::Chunks;
use alloc::vec::Vec;
use bitio::{Coder, Error, ErrorKind, Input, Output, Then, filter, memory};

/// A piece, and what each filter held back from the one before.
const MAX_FILTERED_BYTES: usize = MAX_PIECE_BYTES + 16 * MAX_FILTERS;

#[derive(Clone)]
pub(super) struct BlockReader {
    chunks: Chunks,
    field: Field<MAX_BLOCK_HEADER_BYTES>,
    place: Place,
    check: Check,
    hasher: Hasher,
    header: BlockHeader,
    header_bytes: u64,
    packed_bytes: u64,
    raw_bytes: u64,
    unfilter: filter::Decoder,
    /// With filters, the latest piece is the first `filtered_bytes` of this.
    filtered: Vec<u8>,
    filtered_bytes: usize,
}

#[derive(Clone, Copy)]
enum Place {
    Header,
    Data,
    Check,
}

impl BlockReader {
    pub(super) fn new() -> Self {
        let filters = Filters::NONE;
        Self {
            chunks: Chunks::new(0),
            field: Field::new(),
            place: Place::Header,
            check: Check::None,
            hasher: Hasher::None,
            header: BlockHeader {
                packed_bytes: None,
                raw_bytes: None,
                filters,
                dictionary_bytes: 0,
            },
            header_bytes: 0,
            packed_bytes: 0,
            raw_bytes: 0,
            unfilter: filter::Decoder::new(&[]),
            filtered: Vec::new(),
            filtered_bytes: 0,
        }
    }

    /// Expects a block, whose first byte is not zero.
    pub(super) fn start(&mut self, check: Check) {
        self.reset();
        (self.check, self.hasher) = (check, Hasher::new(check));
    }

    /// What the index must say, once the block has ended.
    pub(super) fn record(&self) -> Record {
        let unpadded_bytes = self.header_bytes + self.packed_bytes + self.check.bytes() as u64;
        Record { unpadded_bytes, raw_bytes: self.raw_bytes }
    }

    fn has_filters(&self) -> bool {
        !self.header.filters.as_slice().is_empty()
    }

    fn read_header(&mut self, input: &mut Input<'_>) -> Result<Progress, Error> {
        if !self.field.fill(input, 1) {
            return Ok(Progress::Starved);
        }
        let header_bytes = BlockHeader::size_bytes(self.field.bytes()[0]);
        let Some(header) = self.field.take_slice(input, header_bytes) else {
            return Ok(Progress::Starved);
        };
        let header = BlockHeader::parse(header)?;
        if header.filters != self.header.filters {
            self.unfilter = filter::Decoder::new(header.filters.as_slice());
        }
        self.chunks.dictionary_bytes = header.dictionary_bytes;
        (self.header, self.header_bytes, self.place) = (header, header_bytes as u64, Place::Data);
        Ok(Progress::Going)
    }

    fn read_data(&mut self, input: &mut Input<'_>) -> Result<Progress, Error> {
        let start = input.position();
        let progress = self.chunks.advance(input);
        self.packed_bytes += (input.position() - start) as u64;
        let has_ended = progress == Ok(Progress::Ended);
        let mut piece = self.chunks.piece();
        if self.has_filters() {
            let mut room = Output::new(memory::scratch(&mut self.filtered, MAX_FILTERED_BYTES)?);
            let then = if has_ended { Then::Finish } else { Then::More };
            self.unfilter.step(&mut Input::new(piece), &mut room, then)?;
            self.filtered_bytes = room.position();
            piece = &self.filtered[..self.filtered_bytes];
        }
        self.hasher.update(piece);
        self.raw_bytes += piece.len() as u64;
        if !has_ended {
            return progress;
        }
        if self.header.packed_bytes.is_some_and(|stated| stated != self.packed_bytes)
            || self.header.raw_bytes.is_some_and(|stated| stated != self.raw_bytes)
        {
            return Err(Error::corrupt("its size is not the one in its header"));
        }
        self.place = Place::Check;
        Ok(Progress::Going)
    }

    fn read_check(&mut self, input: &mut Input<'_>) -> Result<Progress, Error> {
        let padding_bytes = padding_bytes(self.packed_bytes);
        let Some(end) = self.field.take_slice(input, padding_bytes + self.check.bytes()) else {
            return Ok(Progress::Starved);
        };
        let (padding, stored) = end.split_at(padding_bytes);
        if padding.iter().any(|&byte| byte != 0) {
            Err(Error::corrupt("its padding is not zero"))
        } else if !self.hasher.finish().starts_with(stored) {
            Err(Error::new(ErrorKind::BadChecksum, "its data does not match its check"))
        } else {
            Ok(Progress::Ended)
        }
    }
}

impl Source for BlockReader {
    const HAS_CHECKSUM: bool = true;

    fn advance(&mut self, input: &mut Input<'_>) -> Result<Progress, Error> {
        self.filtered_bytes = 0;
        match self.place {
            Place::Header => self.read_header(input),
            Place::Data => self.read_data(input),
            Place::Check => self.read_check(input),
        }
    }

    fn piece(&self) -> &[u8] {
        if self.has_filters() { &self.filtered[..self.filtered_bytes] } else { self.chunks.piece() }
    }

    fn window(&mut self) -> &mut Window {
        self.chunks.window()
    }

    fn end_of_input(&self) -> Result<(), Error> {
        match self.place {
            Place::Header => Err(Error::truncated("the input ends inside its header")),
            Place::Data => self.chunks.end_of_input(),
            Place::Check => {
                Err(Error::new(ErrorKind::ShortChecksum, "the input ends inside its check"))
            }
        }
    }

    fn reset(&mut self) {
        self.chunks.reset();
        self.unfilter.reset();
        (self.field, self.place) = (Field::new(), Place::Header);
        (self.hasher, self.filtered_bytes) = (Hasher::new(self.check), 0);
        (self.packed_bytes, self.raw_bytes) = (0, 0);
    }
}

//! Writes one block: its header, its data through its filters, and its check.

use super::check::{Check, Hasher};
use super::header::{BlockHeader, Filters, MAX_FILTERS};
use super::{Filter, Options, index::Record, padding_bytes};
use crate::decode::Progress;
use crate::encode::{Sink, append};
use crate::lzma2::Body;
use alloc::vec::Vec;
use bitio::{Coder, Error, Input, Output, Status, Then, filter, memory};
use core::ops::Range;

/// How much is filtered at a time.
const PIECE_BYTES: usize = 16 << 10;

/// With a block size, all of its output must stay in `out`, and nothing else.
#[derive(Clone)]
pub(super) struct BlockWriter {
    body: Body,
    pub check: Check,
    pub block_bytes: Option<u64>,
    header: BlockHeader,
    hasher: Hasher,
    filter: filter::Encoder,
    filter_status: Status,
    /// `unread` of `filtered` has yet to enter the body.
    filtered: Vec<u8>,
    unread: Range<usize>,
    raw_bytes: u64,
    /// The header, once it is written, and the data so far.
    written_bytes: u64,
    /// The block has taken its last input.
    is_closed: bool,
}

impl BlockWriter {
    pub(super) fn new(options: &Options) -> Result<Self, Error> {
        if options.filters.len() > MAX_FILTERS {
            return Err(Error::bad_option(".xz has room for at most three filters before LZMA2"));
        }
        if options.block_bytes == Some(0) {
            return Err(Error::bad_option("a block holds at least one byte"));
        }
        let mut filters = Filters::NONE;
        options.filters.iter().for_each(|&filter| filters.push(filter));
        Ok(Self {
            body: Body::new(options.lzma)?,
            check: options.check,
            block_bytes: options.block_bytes,
            header: BlockHeader {
                packed_bytes: None,
                raw_bytes: None,
                filters,
                dictionary_bytes: 0,
            },
            hasher: Hasher::new(options.check),
            filter: filter::Encoder::new(&options.filters),
            filter_status: Status::NeedInput,
            filtered: Vec::new(),
            unread: 0..0,
            raw_bytes: 0,
            written_bytes: 0,
            is_closed: false,
        })
    }

    pub(super) fn record(&self) -> Record {
        let unpadded_bytes = self.written_bytes + self.check.bytes() as u64;
        Record { unpadded_bytes, raw_bytes: self.raw_bytes }
    }

    fn flush_ends_block(&self) -> bool {
        let holds_back = |filter: &Filter| !matches!(filter, Filter::Delta(_));
        self.block_bytes.is_some() || self.header.filters.as_slice().iter().any(holds_back)
    }

    /// Passes input that belongs to this block through the filters, and on to the body.
    fn feed(
        &mut self,
        input: &mut Input<'_>,
        then: Then,
        out: &mut Vec<u8>,
    ) -> Result<Progress, Error> {
        let begin = |dictionary_bytes, out: &mut Vec<u8>| {
            self.header.dictionary_bytes = dictionary_bytes;
            if self.block_bytes.is_none() {
                self.header.write(out)?;
            }
            Ok(())
        };
        if self.filtered.is_empty() {
            return self.body.advance_after(input, then, out, begin);
        }
        if self.unread.is_empty() {
            let mut room = Output::new(&mut self.filtered);
            self.filter_status = self.filter.step(input, &mut room, then)?;
            self.unread = 0..room.position();
        }
        let is_all = match then {
            Then::Finish => self.filter_status == Status::Done,
            _ => self.filter_status == Status::NeedInput && input.is_empty(),
        };
        let mut piece = Input::new(&self.filtered[self.unread.clone()]);
        let progress = self.body.advance_after(
            &mut piece,
            if is_all { then } else { Then::More },
            out,
            begin,
        )?;
        self.unread.start += piece.position();
        Ok(if progress == Progress::Starved && !is_all { Progress::Going } else { progress })
    }

    fn finish(&mut self, out: &mut Vec<u8>) -> Result<(), Error> {
        if self.block_bytes.is_some() {
            let (packed_bytes, raw_bytes) = (Some(self.written_bytes), Some(self.raw_bytes));
            let header_bytes = BlockHeader { packed_bytes, raw_bytes, ..self.header }.write(out)?;
            out.rotate_right(header_bytes);
            self.written_bytes += header_bytes as u64;
        }
        append(out, &[0; 3][..padding_bytes(self.written_bytes)])?;
        append(out, &self.hasher.finish()[..self.check.bytes()])
    }
}

impl Sink for BlockWriter {
    fn advance(
        &mut self,
        input: &mut Input<'_>,
        then: Then,
        out: &mut Vec<u8>,
    ) -> Result<Progress, Error> {
        if !self.header.filters.as_slice().is_empty() {
            memory::scratch(&mut self.filtered, PIECE_BYTES)?;
        }
        let room_bytes = match self.block_bytes {
            _ if self.is_closed => 0,
            Some(bytes) => usize::try_from(bytes - self.raw_bytes).unwrap_or(usize::MAX),
            None => usize::MAX,
        };
        let offered = input.clone().take(room_bytes);
        let is_last = offered.len() == room_bytes
            || then == Then::Finish
            || then == Then::Flush && self.flush_ends_block();
        let (mut part, start) = (Input::new(offered), out.len());
        let progress = self.feed(&mut part, if is_last { Then::Finish } else { then }, out)?;
        self.is_closed = is_last && part.is_empty();
        self.hasher.update(input.take(part.position()));
        self.raw_bytes += part.position() as u64;
        self.written_bytes += (out.len() - start) as u64;
        if progress == Progress::Ended {
            self.finish(out)?;
        }
        Ok(progress)
    }

    fn reset(&mut self) {
        self.body.reset();
        self.filter.reset();
        (self.hasher, self.unread) = (Hasher::new(self.check), 0..0);
        (self.raw_bytes, self.written_bytes, self.is_closed) = (0, 0, false);
    }
}

//! Gathers input into blocks, and writes them as a frame.
//!
//! Blocks lie on a grid from the start or the last flush, and a parser sees only its block and the
//! window before it. So the bytes are the same whether the input is coded where it lies, as it is
//! when it comes whole, or collects in a buffer that slides.

pub(crate) mod block;
pub(crate) mod levels;
pub(crate) mod sections;
mod split;
pub(crate) mod symbols;

use crate::codes::FIRST_REPEATS;
use crate::frame::{BLOCK_HEADER_BYTES, CHECKSUM_BYTES, Header, MAX_HEADER_BYTES};
use crate::{Dictionary, Options};
use alloc::{format, vec::Vec};
use bitio::{Backlog, Coder, Error, Input, Output, Status, Then, memory};
use block::{Blocks, MARGIN_BYTES, Place};
use core::{fmt, hash::Hasher};
use levels::Plan;
use twox_hash::XxHash64;

/// The most input that is held back to learn its size, if the window is no smaller.
const MAX_LOOKAHEAD_BYTES: usize = 8 << 20;
/// Input that is coded in place is taken in slices this much longer than the window.
const MAX_ADVANCE_BYTES: usize = 1 << 29;

/// Writes one Zstandard frame. A flush ends the current block.
///
/// Input that comes whole, with room for its output, is coded where it lies. Otherwise the encoder
/// keeps a window of it.
#[derive(Clone)]
pub struct Encoder {
    frame: Frame,
    lookahead_bytes: usize,
    /// The most that the buffer holds.
    capacity_bytes: usize,
    /// The window, and from `coded_bytes` the input that is in no block yet.
    buffer: Vec<u8>,
    coded_bytes: usize,
    read_bytes: u64,
}

/// The part of an encoder that does not care where its input is.
#[derive(Clone)]
struct Frame {
    options: Options,
    has_started: bool,
    /// The header, until the first block takes it.
    header: Option<Header>,
    blocks: Blocks,
    hasher: XxHash64,
    backlog: Backlog,
}

impl Options {
    pub(crate) fn header(&self, plan: &Plan, content_bytes: Option<u64>) -> Header {
        Header {
            window_bytes: plan.window_bytes as u64,
            content_bytes,
            dictionary_id: self.dictionary.as_ref().and_then(Dictionary::id),
            has_checksum: self.has_checksum,
        }
    }
}

pub(crate) fn broken_promise(promised_bytes: u64, given_bytes: u64) -> Error {
    let than = if given_bytes > promised_bytes { "more" } else { "less" };
    Error::bad_option(format!("the input is {than} than the {promised_bytes} bytes promised"))
}

impl Frame {
    fn start(&mut self, content_bytes: Option<u64>) -> Result<(), Error> {
        let plan = Plan::new(&self.options, content_bytes);
        let repeats = self.options.dictionary.as_ref().and_then(Dictionary::repeats);
        self.header = Some(self.options.header(&plan, content_bytes));
        (self.has_started, self.hasher) = (true, XxHash64::with_seed(0));
        self.blocks.start(plan, repeats.unwrap_or(FIRST_REPEATS))
    }

    /// Writes `bytes[start..]` as the next block, to `output` if it is sure to fit.
    fn write(
        &mut self,
        bytes: &[u8],
        start: usize,
        place: Place,
        output: &mut Output,
    ) -> Result<(), Error> {
        let block_room_bytes = bytes.len() - start + MARGIN_BYTES;
        let room_bytes = MAX_HEADER_BYTES + block_room_bytes + CHECKSUM_BYTES;
        let is_direct = output.room_bytes() >= room_bytes;
        let room = if is_direct { output.room() } else { self.backlog.try_room(room_bytes)? };
        let mut end = 0;
        if let Some((header, size)) = self.header.take().map(Header::to_bytes) {
            room[..MAX_HEADER_BYTES].copy_from_slice(&header);
            end = size;
        }
        if self.options.has_checksum {
            self.hasher.write(&bytes[start..]);
        }
        let (dictionary, block_room) =
            (self.options.dictionary.as_ref(), &mut room[end..][..block_room_bytes]);
        end += self.blocks.encode(bytes, start, dictionary, place, block_room)?;
        if place == Place::Last && self.options.has_checksum {
            room[end..][..CHECKSUM_BYTES]
                .copy_from_slice(&(self.hasher.finish() as u32).to_le_bytes());
            end += CHECKSUM_BYTES;
        }
        if is_direct {
            output.advance(end)
        } else {
            self.backlog.advance(end)
        }
        if place == Place::Last {
            self.backlog.end(Ok(()));
        }
        Ok(())
    }

    /// Forgets what lies before the window at `position`, and returns how many bytes that is. One
    /// more is kept, so that a position within the window is always near the start of the frame.
    fn slide(&mut self, position: usize) -> usize {
        let bytes = position.saturating_sub(self.blocks.plan.window_bytes + 1);
        if bytes > 0 {
            self.blocks.parser.slide(&self.blocks.plan, bytes);
        }
        bytes
    }
}

impl Encoder {
    /// An encoder with these options. It takes its memory at first use, to suit the input.
    ///
    /// # Errors
    /// `BadOption`, if the window is out of range.
    pub fn new(options: Options) -> Result<Self, Error> {
        options.validate()?;
        let plan = Plan::new(&options, options.content_bytes);
        let lookahead_bytes = plan.window_bytes.min(MAX_LOOKAHEAD_BYTES);
        // The third is the distance between slides.
        let capacity_bytes = plan.window_bytes + plan.window_bytes / 3 + plan.block_bytes() + 2;
        let frame = Frame {
            options,
            has_started: false,
            header: None,
            blocks: Blocks::default(),
            hasher: XxHash64::default(),
            backlog: Backlog::new(),
        };
        Ok(Self {
            frame,
            lookahead_bytes,
            capacity_bytes,
            buffer: Vec::new(),
            coded_bytes: 0,
            read_bytes: 0,
        })
    }

    /// The size for the header, if the input is `bytes` long and has ended, or is longer.
    fn content_bytes(&self, bytes: usize, has_ended: bool) -> Option<u64> {
        let seen = (has_ended && bytes <= self.lookahead_bytes).then_some(bytes as u64);
        self.frame.options.content_bytes.or(seen)
    }

    /// Appends to the buffer. Its last growth is a large one, so that the old and the new memory
    /// together are little more than the new.
    fn keep(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let held_bytes = self.buffer.len();
        if held_bytes + bytes.len() > self.capacity_bytes / 8 {
            memory::reserve_exact(&mut self.buffer, self.capacity_bytes - held_bytes)?;
        }
        memory::extend_within(&mut self.buffer, bytes, self.capacity_bytes)
    }

    /// Codes all the input in place, or until the output is full. Then it keeps the window.
    fn code_in_place(&mut self, input: &mut Input, output: &mut Output) -> Result<(), Error> {
        let (mut bytes, mut start) = (input.rest(), 0);
        self.frame.start(self.content_bytes(bytes.len(), true))?;
        let plan = self.frame.blocks.plan;
        loop {
            let end = bytes.len().min(start + plan.block_bytes());
            let place = if end == bytes.len() { Place::Last } else { Place::Inner };
            self.frame.write(&bytes[..end], start, place, output)?;
            self.read_bytes += input.take(end - start).len() as u64;
            if place == Place::Last {
                return Ok(());
            }
            start = end;
            let is_blocked = self.frame.backlog.deliver(output).is_some();
            if is_blocked || start > plan.window_bytes + MAX_ADVANCE_BYTES {
                let lost_bytes = self.frame.slide(start);
                (bytes, start) = (&bytes[lost_bytes..], start - lost_bytes);
            }
            if is_blocked {
                self.coded_bytes = start;
                return self.keep(&bytes[..start]);
            }
        }
    }

    /// Takes some input or writes a block. Returns whether there may be more to do.
    fn advance(
        &mut self,
        input: &mut Input,
        output: &mut Output,
        then: Then,
    ) -> Result<bool, Error> {
        let known_bytes = self.read_bytes + input.rest().len() as u64;
        let promise = self.frame.options.content_bytes;
        if let Some(size) = promise
            && (known_bytes > size || known_bytes < size && then == Then::Finish)
        {
            return Err(broken_promise(size, known_bytes));
        }
        if self.read_bytes == 0 && then == Then::Finish {
            return self.code_in_place(input, output).map(|()| true);
        }
        // A block is written only when a byte follows it, since the last one must say that it is.
        let wanted_bytes = 1 + match (self.frame.has_started, promise) {
            (true, _) => self.frame.blocks.plan.block_bytes(),
            (false, Some(_)) => 0,
            (false, None) => self.lookahead_bytes,
        };
        let piece = input.take(wanted_bytes.saturating_sub(self.buffer.len() - self.coded_bytes));
        if self.buffer.len() + piece.len() > self.capacity_bytes {
            let lost_bytes = self.frame.slide(self.coded_bytes);
            self.buffer.drain(..lost_bytes);
            self.coded_bytes -= lost_bytes;
        }
        self.keep(piece)?;
        self.read_bytes += piece.len() as u64;

        let waiting_bytes = self.buffer.len() - self.coded_bytes;
        let has_ended = input.is_empty() && then == Then::Finish;
        let is_flushed = input.is_empty() && then == Then::Flush && waiting_bytes > 0;
        if waiting_bytes < wanted_bytes && !has_ended && !is_flushed {
            return Ok(false);
        }
        if !self.frame.has_started {
            return self.frame.start(self.content_bytes(waiting_bytes, has_ended)).map(|()| true);
        }
        let end = self.buffer.len().min(self.coded_bytes + self.frame.blocks.plan.block_bytes());
        let place = if has_ended && end == self.buffer.len() { Place::Last } else { Place::Inner };
        self.frame.write(&self.buffer[..end], self.coded_bytes, place, output)?;
        self.coded_bytes = end;
        Ok(true)
    }
}

bitio::impl_default!(Encoder(Options));

impl fmt::Debug for Encoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").field("options", &self.frame.options).finish_non_exhaustive()
    }
}

impl Coder for Encoder {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        loop {
            if let Some(result) = self.frame.backlog.deliver(output) {
                return result;
            }
            match self.advance(input, output, then) {
                Ok(true) => {}
                Ok(false) => return Ok(Status::NeedInput),
                Err(error) => self.frame.backlog.end(Err(error)),
            }
        }
    }

    fn reset(&mut self) {
        (self.frame.has_started, self.coded_bytes, self.read_bytes) = (false, 0, 0);
        self.frame.backlog.clear();
        self.buffer.clear();
    }

    fn max_output_bytes(&self, input_bytes: u64) -> Option<u64> {
        let block_bytes = Plan::new(&self.frame.options, None).block_bytes() as u64;
        let headers_bytes = input_bytes.div_ceil(block_bytes).max(1) * BLOCK_HEADER_BYTES as u64;
        input_bytes.checked_add(headers_bytes + (MAX_HEADER_BYTES + CHECKSUM_BYTES) as u64)
    }
}

//! A chunk's list of copies: writing it, reading it, and carrying it out.
//!
//! The list is its size in bytes, and then three varints for each copy: the literals before it, its
//! length and its distance. The literals after the last copy fill the chunk.

use super::layout::{Header, Record, push_varint, take_varint};
use bitio::lz::History;
use bitio::{Error, ErrorKind, memory, varint};
use std::ops::Range;

/// The history takes a chunk in steps of this size.
pub(super) const STEP_BYTES: usize = 256 << 10;

/// Bytes of a chunk that repeat those `distance` before them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Copy {
    pub(super) start: usize,
    pub(super) length: usize,
    pub(super) distance: usize,
}

impl Copy {
    pub(super) fn end(self) -> usize {
        self.start + self.length
    }
}

/// The stretches of a chunk between `copies`, empty ones too.
pub(super) fn literal_runs(
    copies: &[Copy],
    raw_bytes: usize,
) -> impl Iterator<Item = Range<usize>> {
    let starts = [0].into_iter().chain(copies.iter().map(|copy| copy.end()));
    starts
        .zip(copies.iter().map(|copy| copy.start).chain([raw_bytes]))
        .map(|(start, end)| start..end)
}

pub(super) fn write(copies: &[Copy], body: &mut Vec<u8>) -> Result<(), Error> {
    memory::reserve(body, (3 * copies.len() + 1) * varint::MAX_BYTES)?;
    for (copy, run) in copies.iter().zip(literal_runs(copies, 0)) {
        [run.len(), copy.length, copy.distance]
            .into_iter()
            .for_each(|number| push_varint(body, number as u64));
    }
    let list_bytes = body.len();
    push_varint(body, list_bytes as u64);
    body.rotate_left(list_bytes);
    Ok(())
}

/// Takes the list off the front of `body`. Each copy is seen to lie within the chunk and the window.
pub(super) fn read(
    header: Header,
    record: &Record,
    body: &mut &[u8],
    copies: &mut Vec<Copy>,
) -> Result<(), Error> {
    let fault = || Error::corrupt("its list of repeats is not valid");
    let number = |bytes: &mut &[u8], max: u64| {
        take_varint(bytes)?.filter(|&number| number <= max).map(|it| it as usize).ok_or_else(fault)
    };
    let list_bytes = number(body, body.len() as u64)?;
    let mut list = body.split_off(..list_bytes).ok_or_else(fault)?;
    let mut end = 0;
    while !list.is_empty() {
        let start = end + number(&mut list, (record.raw_bytes - end) as u64)?;
        let length = number(&mut list, (record.raw_bytes - start) as u64)?;
        let reach = (record.offset + start as u64).min(header.window_bytes() as u64);
        let distance = number(&mut list, reach)?;
        if length < MIN_LENGTH || distance == 0 {
            return Err(fault());
        }
        memory::extend_within(copies, &[Copy { start, length, distance }], usize::MAX)?;
        end = start + length;
    }
    Ok(())
}

/// No copy is shorter, so a list in memory is smaller than its chunk.
pub(super) const MIN_LENGTH: usize = 32;

/// A chunk that lacks only what it copies.
#[derive(Debug, Default)]
pub(crate) struct Unpacked {
    pub(super) copies: Vec<Copy>,
    /// As long as the chunk, at least. Its literals are in place.
    pub(super) raw: Vec<u8>,
}

impl Unpacked {
    /// The chunk, once [`Expander::expand`] has had it.
    pub(crate) fn raw<'a>(&'a self, record: &Record, body: &'a [u8]) -> &'a [u8] {
        if record.recipe.is_plain() { body } else { &self.raw[..record.raw_bytes] }
    }

    /// A chunk of zeros with the same copies. Expanded after chunks of ones, it shows what it takes
    /// from them.
    pub(crate) fn shadow(&self, raw_bytes: usize) -> Result<Self, Error> {
        let mut copies = Vec::new();
        memory::extend_within(&mut copies, &self.copies, 0)?;
        Ok(Self { copies, raw: memory::zeroed(raw_bytes)? })
    }

    pub(crate) fn all(&self, raw_bytes: usize) -> &[u8] {
        &self.raw[..raw_bytes]
    }
}

/// Keeps the window, and fills in each chunk's copies from it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Expander {
    history: History,
    window_bytes: usize,
}

impl Expander {
    pub(crate) fn start(&mut self, header: Header) {
        self.window_bytes = header.window_bytes();
        self.history.start(self.window_bytes, STEP_BYTES, usize::MAX);
    }

    /// The most that it holds while it takes `record`'s chunk.
    pub(crate) fn memory_bytes(header: Header, record: &Record) -> u64 {
        let kept_bytes = record.offset + if record.is_last { 0 } else { record.raw_bytes as u64 };
        match kept_bytes.next_power_of_two().min(header.window_bytes() as u64) {
            0 | 1 => 0,
            bytes => bytes + 2 * STEP_BYTES as u64,
        }
    }

    /// Completes the next chunk, checks it, and returns it.
    pub(crate) fn expand<'a>(
        &mut self,
        record: &Record,
        body: &'a [u8],
        unpacked: &'a mut Unpacked,
    ) -> Result<&'a [u8], Error> {
        self.fill_in(unpacked)?;
        let raw = unpacked.raw(record, body);
        if record.recipe.has_copies {
            check(record, raw)?;
        }
        if !record.is_last {
            self.remember(raw)?;
        }
        Ok(raw)
    }

    pub(crate) fn fill_in(&mut self, Unpacked { copies, raw }: &mut Unpacked) -> Result<(), Error> {
        if copies.is_empty() {
            return Ok(());
        }
        let view = self.history.view(0)?;
        for &Copy { mut start, mut length, distance } in copies.iter() {
            // The source runs on from the older part of the history, to the newer, to the chunk.
            for (part, after_bytes) in [(view.older, view.position), (view.bytes, 0)] {
                let back_bytes = distance.saturating_sub(start + after_bytes);
                let source = &part[part.len() - back_bytes.min(part.len())..];
                let count = source.len().min(length);
                raw[start..][..count].copy_from_slice(&source[..count]);
                (start, length) = (start + count, length - count);
            }
            if length > 0 {
                bitio::lz::copy_match(raw, start, distance, length);
            }
        }
        Ok(())
    }

    pub(crate) fn remember(&mut self, raw: &[u8]) -> Result<(), Error> {
        if self.window_bytes > 0 { self.history.extend(raw) } else { Ok(()) }
    }
}

pub(super) fn check(record: &Record, raw: &[u8]) -> Result<(), Error> {
    match crc32fast::hash(raw) == record.raw_crc {
        true => Ok(()),
        false => Err(Error::new(ErrorKind::BadChecksum, "it decodes to the wrong bytes")),
    }
}

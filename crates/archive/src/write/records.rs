//! The bytes of ZIP's headers.

use crate::entry::{DOS_FOLDER, TYPE_FILE, TYPE_FOLDER, TYPE_LINK};
use crate::zip::{self, EXTRA_UNIX_TIME, EXTRA_ZIP64, FLAG_UTF8, HOST_UNIX};
use crate::{Error, Kind, MAX_NAME_BYTES, Method, time};
use std::{ops::Range, time::SystemTime};

const FLAG_LZMA_END_MARKER: u16 = 1 << 1;
const FLAG_DESCRIPTOR: u16 = 1 << 3;
/// Versions of the specification, times ten.
const VERSION_ZIP64: u16 = 45;
const VERSION_LATEST: u16 = 63;
const MADE_BY: u16 = (HOST_UNIX as u16) << 8 | VERSION_LATEST;
/// A 32-bit field with this value says that the real one is in a Zip64 field.
const WIDE: u64 = u32::MAX as u64;

/// Joins numbers, each low byte first.
macro_rules! fields {
    ($($field:expr),* $(,)?) => { [$(&$field.to_le_bytes()[..]),*].concat() };
}

/// The name, kind, time and mode of an entry to be written.
#[derive(Clone, Debug)]
pub struct Header {
    pub(super) name: Vec<u8>,
    pub(super) kind: Kind,
    modified: Option<SystemTime>,
    mode: u32,
}

impl Header {
    /// `name` has `/` between its parts, and should be UTF-8. It is written as it is, but that a
    /// folder's gets a `/` at its end. The time is the start of 1980, and the mode the usual one.
    pub fn new(name: impl Into<Vec<u8>>, kind: Kind) -> Self {
        let mut name = name.into();
        if kind == Kind::Folder && !name.ends_with(b"/") {
            name.push(b'/');
        }
        let mode = match kind {
            Kind::File => 0o644,
            Kind::Folder => 0o755,
            Kind::Link => 0o777,
        };
        Self { name, kind, modified: None, mode }
    }

    /// When it was last changed. Whole seconds are kept.
    pub fn with_modified(self, modified: SystemTime) -> Self {
        Self { modified: Some(modified), ..self }
    }

    /// Its Unix permissions.
    pub fn with_mode(self, mode: u32) -> Self {
        Self { mode: mode & 0o7777, ..self }
    }

    fn attributes(&self) -> u32 {
        match self.kind {
            Kind::File => (TYPE_FILE | self.mode) << 16,
            Kind::Folder => (TYPE_FOLDER | self.mode) << 16 | DOS_FOLDER,
            Kind::Link => (TYPE_LINK | self.mode) << 16,
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Sums {
    pub crc: u32,
    pub raw_bytes: u64,
    pub packed_bytes: u64,
}

/// An entry that is being written.
pub(super) struct Record<'a> {
    header: &'a Header,
    method: Method,
    sums: Sums,
    /// Whether the sums come after the data, in a descriptor.
    is_streamed: bool,
    /// Whether its sizes take 64 bits. The local header must say so before they are known.
    is_wide: bool,
    /// From its local header to its data.
    span: Range<u64>,
}

impl<'a> Record<'a> {
    pub(super) fn sized(header: &'a Header, method: Method, sums: Sums) -> Self {
        let is_wide = sums.raw_bytes.max(sums.packed_bytes) >= WIDE;
        Self { header, method, sums, is_streamed: false, is_wide, span: 0..0 }
    }

    pub(super) fn streamed(header: &'a Header, method: Method, raw_bytes: Option<u64>) -> Self {
        // No method grows its input by a sixteenth.
        let is_wide = raw_bytes.is_none_or(|bytes| bytes.saturating_add(bytes / 16) >= WIDE);
        Self { header, method, sums: Sums::default(), is_streamed: true, is_wide, span: 0..0 }
    }

    /// What both headers have, from the version needed to the length of the extra fields; and
    /// those fields. `wide` has the values for a Zip64 field.
    fn common(&self, wide: &[u64]) -> (Vec<u8>, Vec<u8>) {
        let (dos_time, unix_time) = time::to_zip(self.header.modified);
        let mut extra = Vec::new();
        if !wide.is_empty() {
            extra.extend(fields![EXTRA_ZIP64, 8 * wide.len() as u16]);
            extra.extend(wide.iter().flat_map(|value| value.to_le_bytes()));
        }
        if let Some(seconds) = unix_time {
            extra.extend(fields![EXTRA_UNIX_TIME, 5u16, 1u8, seconds]);
        }
        let version = match self.method {
            Method::Store | Method::Deflate if self.is_wide || self.span.start >= WIDE => {
                VERSION_ZIP64
            }
            Method::Store | Method::Deflate => 20,
            Method::Bzip2 => 46,
            _ => VERSION_LATEST,
        };
        let name = &self.header.name;
        let flags = u16::from(self.is_streamed) * FLAG_DESCRIPTOR
            + u16::from(self.method == Method::Lzma) * FLAG_LZMA_END_MARKER
            + u16::from(!name.is_ascii() && str::from_utf8(name).is_ok()) * FLAG_UTF8;
        let method =
            zip::METHODS.iter().find(|it| it.1 == self.method).expect("ZIP has a number for it").0;
        let Sums { crc, raw_bytes, packed_bytes } = self.sums;
        let [packed, raw] =
            [packed_bytes, raw_bytes].map(|it| if self.is_wide { WIDE } else { it } as u32);
        (
            fields![
                version,
                flags,
                method,
                dos_time,
                crc,
                packed,
                raw,
                name.len() as u16,
                extra.len() as u16
            ],
            extra,
        )
    }

    fn wide_sizes(&self) -> Vec<u64> {
        if self.is_wide { vec![self.sums.raw_bytes, self.sums.packed_bytes] } else { Vec::new() }
    }

    /// The local header, which is to stand at `offset`.
    pub(super) fn local(&mut self, offset: u64) -> Result<Vec<u8>, Error> {
        if !(1..=MAX_NAME_BYTES).contains(&self.header.name.len()) {
            return Err(Error::unencodable(format!(
                "a name must have 1 to {MAX_NAME_BYTES} bytes"
            )));
        }
        self.span.start = offset;
        let (common, extra) = self.common(&self.wide_sizes());
        let local = [&zip::LOCAL[..], &common, &self.header.name, &extra].concat();
        self.span.end = offset + local.len() as u64;
        Ok(local)
    }

    /// Takes the sums of the data, which has ended at `offset`. Returns the descriptor, if any.
    pub(super) fn close(
        &mut self,
        offset: u64,
        crc: u32,
        raw_bytes: u64,
    ) -> Result<Vec<u8>, Error> {
        let packed_bytes = offset - self.span.end;
        let stated = std::mem::replace(&mut self.sums, Sums { crc, raw_bytes, packed_bytes });
        let signature = u32::from_le_bytes(zip::DESCRIPTOR);
        match (self.is_streamed, self.is_wide) {
            (false, _) if stated == self.sums => Ok(Vec::new()),
            (true, true) => Ok(fields![signature, crc, packed_bytes, raw_bytes]),
            (true, false) if raw_bytes.max(packed_bytes) < WIDE => {
                Ok(fields![signature, crc, packed_bytes as u32, raw_bytes as u32])
            }
            _ => Err(changed()),
        }
    }

    pub(super) fn central(&self) -> Vec<u8> {
        let (mut wide, offset) = (self.wide_sizes(), self.span.start);
        wide.extend((offset >= WIDE).then_some(offset));
        let (common, extra) = self.common(&wide);
        // No comment, the first disk, and not known to be text.
        let rest = fields![0u16, 0u16, 0u16, self.header.attributes(), offset.min(WIDE) as u32];
        [&zip::CENTRAL[..], &MADE_BY.to_le_bytes(), &common, &rest, &self.header.name, &extra]
            .concat()
    }
}

pub(super) fn changed() -> Error {
    Error::unencodable("it changed while it was read")
}

/// What follows the central directory.
pub(super) fn end(entries: u64, directory: Range<u64>) -> Vec<u8> {
    let (mut end, bytes) = (Vec::new(), directory.end - directory.start);
    if entries >= u16::MAX.into() || directory.end >= WIDE {
        end.extend(zip::END_64);
        end.extend(fields![
            44u64,
            MADE_BY,
            VERSION_ZIP64,
            0u32,
            0u32,
            entries,
            entries,
            bytes,
            directory.start
        ]);
        end.extend(zip::LOCATOR);
        end.extend(fields![0u32, directory.end, 1u32]);
    }
    let entries = entries.min(u16::MAX.into()) as u16;
    let [bytes, start] = [bytes, directory.start].map(|it| it.min(WIDE) as u32);
    end.extend(zip::END);
    end.extend(fields![0u16, 0u16, entries, entries, bytes, start, 0u16]);
    end
}

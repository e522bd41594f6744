//! The bytes of a version 2 member: a header, and a record before each chunk's body.
//!
//! | Part | Fields; sizes are varints, and CRCs little-endian |
//! | --- | --- |
//! | header | magic (4), version (1), level (1), window bits (1) |
//! | record | tag (1), offset, raw size, \[body size\], raw CRC (4), \[body CRC (4)\], \[last check (4)\], check (4) |
//!
//! A body's size and CRC are left out when it is the raw bytes, and the last check in the first record.

use crate::container::MAGIC;
use bitio::filter::Architecture;
use bitio::{Error, ErrorKind, varint};
use std::fmt;

pub(crate) const VERSION: u8 = 2;
pub(crate) const HEADER_BYTES: usize = 7;
pub(crate) const MAX_RECORD_BYTES: usize = 1 + 3 * varint::MAX_BYTES + 4 * 4;
pub(crate) const MAX_CHUNK_BYTES: usize = 32 << 20;
const MAX_WINDOW_BITS: u8 = 30;

const METHOD_MASK: u8 = 0x07;
const FILTER_SHIFT: u32 = 3;
const FILTER_MASK: u8 = 0x07;
const HAS_COPIES: u8 = 0x40;
const IS_LAST: u8 = 0x80;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Header {
    /// For `info` alone.
    pub(crate) level: u8,
    /// Copies reach back 2 to this power. With 0 there are none.
    pub(crate) window_bits: u8,
}

impl Header {
    pub(crate) fn to_bytes(self) -> [u8; HEADER_BYTES] {
        let [a, b, c, d] = MAGIC;
        [a, b, c, d, VERSION, self.level, self.window_bits]
    }

    /// Each record's check covers the header too.
    pub(crate) fn parse(bytes: &[u8; HEADER_BYTES]) -> Result<Self, Error> {
        let header = Self { level: bytes[5], window_bits: bytes[6] };
        match header.to_bytes() == *bytes && header.window_bits <= MAX_WINDOW_BITS {
            true => Ok(header),
            false => Err(Error::corrupt("the header is damaged, or is not that of `auto`")),
        }
    }

    pub(crate) fn window_bytes(self) -> usize {
        (1 << self.window_bits) & !1
    }
}

/// As `-a` takes it.
impl fmt::Display for Header {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "auto:level={}", self.level)
    }
}

/// How a chunk's literals are coded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Method {
    #[default]
    Stored,
    Zstd,
    Lzma2,
    Bwt,
    Cm,
}

/// By their numbers in the tag, which never change.
const METHODS: [(Method, &str); 5] = [
    (Method::Stored, "stored"),
    (Method::Zstd, "zstd"),
    (Method::Lzma2, "lzma2"),
    (Method::Bwt, "bwt"),
    (Method::Cm, "cm"),
];
const FILTERS: [(Option<Architecture>, &str); 3] =
    [(None, ""), (Some(Architecture::X86), "+x86"), (Some(Architecture::Arm64), "+arm64")];

/// What was chosen for a chunk.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Recipe {
    pub(crate) method: Method,
    pub(crate) filter: Option<Architecture>,
    pub(crate) has_copies: bool,
}

impl Recipe {
    fn numbers(self) -> (usize, usize) {
        let method = METHODS.iter().position(|it| it.0 == self.method);
        method.zip(FILTERS.iter().position(|it| it.0 == self.filter)).expect("both are listed")
    }

    /// Whether the body is the raw bytes.
    pub(crate) fn is_plain(self) -> bool {
        self == Self::default()
    }
}

impl fmt::Display for Recipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ((method, filter), copies) =
            (self.numbers(), if self.has_copies { "+repeats" } else { "" });
        write!(f, "{}{}{copies}", METHODS[method].1, FILTERS[filter].1)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Record {
    pub(crate) recipe: Recipe,
    pub(crate) is_last: bool,
    /// Where the chunk starts in the member's content.
    pub(crate) offset: u64,
    pub(crate) raw_bytes: usize,
    pub(crate) body_bytes: usize,
    pub(crate) raw_crc: u32,
    pub(crate) body_crc: u32,
}

/// A record as it was found.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Parsed {
    pub(crate) record: Record,
    pub(crate) size_bytes: usize,
    last_check: u32,
    check: u32,
}

/// A member so far. A record names its offset and the check before its own, so one that is missing,
/// moved or from another file is seen; yet it can be checked alone, and so found again after damage.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Chain {
    pub(crate) header: Header,
    pub(crate) offset: u64,
    check: u32,
}

impl Chain {
    pub(crate) fn new(header: Header) -> Self {
        Self { header, offset: 0, check: 0 }
    }

    fn check_of(&self, fields: &[u8]) -> u32 {
        let mut hasher = crc32fast::Hasher::new();
        hasher.update(&self.header.to_bytes());
        hasher.update(fields);
        hasher.finalize()
    }

    /// Sets `bytes` to what comes before the body of the next chunk.
    pub(crate) fn write(&mut self, record: &Record, bytes: &mut Vec<u8>) {
        assert!(record.offset == self.offset && (record.raw_bytes > 0 || record.is_last));
        let Record { recipe, is_last, offset, raw_bytes, body_bytes, raw_crc, body_crc } = *record;
        let (method, filter) = recipe.numbers();
        let flags = u8::from(recipe.has_copies) * HAS_COPIES + u8::from(is_last) * IS_LAST;
        bytes.clear();
        if offset == 0 {
            bytes.extend(self.header.to_bytes());
        }
        let start = bytes.len();
        bytes.push(method as u8 | (filter as u8) << FILTER_SHIFT | flags);
        let is_coded = !recipe.is_plain();
        for size in
            [offset, raw_bytes as u64].into_iter().chain(is_coded.then_some(body_bytes as u64))
        {
            push_varint(bytes, size);
        }
        let crcs =
            [Some(raw_crc), is_coded.then_some(body_crc), (offset > 0).then_some(self.check)];
        bytes.extend(crcs.into_iter().flatten().flat_map(u32::to_le_bytes));
        (self.offset, self.check) = (offset + raw_bytes as u64, self.check_of(&bytes[start..]));
        bytes.extend(self.check.to_le_bytes());
    }

    /// The record at the start of `bytes`, in any place of this member, or `None` if it is cut.
    pub(crate) fn parse(&self, bytes: &[u8]) -> Result<Option<Parsed>, Error> {
        let damaged = || Error::corrupt("its record is damaged");
        let Some((&tag, mut rest)) = bytes.split_first() else { return Ok(None) };
        let is_coded = tag & !IS_LAST != 0;
        let mut sizes = [0; 3];
        for size in &mut sizes[..2 + usize::from(is_coded)] {
            let Some(number) = take_varint(&mut rest).map_err(|_| damaged())? else {
                return Ok(None);
            };
            *size = number;
        }
        let [offset, raw_bytes, body_bytes] = sizes;
        let count = 2 + usize::from(is_coded) + usize::from(offset > 0);
        let Some(words) = rest.as_chunks().0.get(..count) else { return Ok(None) };
        let word = |index: usize| u32::from_le_bytes(words[index]);
        let (size_bytes, check) = (bytes.len() - rest.len() + 4 * count, word(count - 1));
        if self.check_of(&bytes[..size_bytes - 4]) != check {
            return Err(damaged());
        }

        let method = METHODS.get(usize::from(tag & METHOD_MASK));
        let filter = FILTERS.get(usize::from(tag >> FILTER_SHIFT & FILTER_MASK));
        let (Some(&(method, _)), Some(&(filter, _))) = (method, filter) else {
            let reason = "this bitpress does not have its codec or filter; a newer one may";
            return Err(Error::new(ErrorKind::Unsupported, reason));
        };
        let (is_last, has_copies) = (tag & IS_LAST != 0, tag & HAS_COPIES != 0);
        if raw_bytes > MAX_CHUNK_BYTES as u64
            || body_bytes > raw_bytes
            || raw_bytes == 0 && !is_last
            || offset > i64::MAX as u64
        {
            return Err(Error::corrupt("its record has sizes that no chunk can have"));
        }
        let record = Record {
            recipe: Recipe { method, filter, has_copies },
            is_last,
            offset,
            raw_bytes: raw_bytes as usize,
            body_bytes: if is_coded { body_bytes } else { raw_bytes } as usize,
            raw_crc: word(0),
            body_crc: word(usize::from(is_coded)),
        };
        let last_check = if offset > 0 { word(count - 2) } else { 0 };
        Ok(Some(Parsed { record, size_bytes, last_check, check }))
    }

    /// Takes `parsed` as the next record.
    pub(crate) fn follow(&mut self, parsed: &Parsed) -> Result<(), Error> {
        if (parsed.record.offset, parsed.last_check) != (self.offset, self.check) {
            return Err(Error::corrupt("it is missing or out of order"));
        }
        (self.offset, self.check) = (self.offset + parsed.record.raw_bytes as u64, parsed.check);
        Ok(())
    }

    /// Makes `parsed` the next record, whatever came before it.
    pub(crate) fn jump_to(&mut self, parsed: &Parsed) {
        (self.offset, self.check) = (parsed.record.offset, parsed.last_check);
    }
}

pub(super) fn push_varint(bytes: &mut Vec<u8>, number: u64) {
    let mut room = [0; varint::MAX_BYTES];
    let size = varint::write(number, &mut room);
    bytes.extend_from_slice(&room[..size]);
}

/// `None` if `bytes` end first.
pub(super) fn take_varint(bytes: &mut &[u8]) -> Result<Option<u64>, Error> {
    Ok(varint::read(bytes)?.map(|(number, size)| {
        *bytes = &bytes[size..];
        number
    }))
}

//! The header and footer of a stream, and the header of a block.
//!
//! | Bytes | Field of a block's header |
//! | --- | --- |
//! | 1 | its size in fours, less one |
//! | 1 | the count of filters, less one; `40` if the packed size follows, `80` if the raw size does |
//! | any | those sizes; for each filter its ID, the size of its setting, and the setting |
//! | any | zeros, and a CRC-32 |

use super::{Check, MAGIC};
use crate::{encode::append, lzma2};
use alloc::{format, vec::Vec};
use bitio::filter::{Architecture, Filter, Stride};
use bitio::{Error, ErrorKind, memory, varint};

/// The size of a stream's header, and of its footer.
pub(super) const STREAM_END_BYTES: usize = 12;
pub(super) const MAX_BLOCK_HEADER_BYTES: usize = 1024;
/// How many filters may come before LZMA2.
pub(super) const MAX_FILTERS: usize = 3;
/// A number has at most 63 bits.
pub(super) const MAX_NUMBER_BYTES: usize = 9;

const HAS_PACKED_SIZE: u8 = 0x40;
const HAS_RAW_SIZE: u8 = 0x80;
const DELTA_ID: u64 = 0x03;
const LZMA2_ID: u64 = 0x21;
const BRANCH_IDS: [(u64, Architecture); 8] = [
    (0x04, Architecture::X86),
    (0x05, Architecture::PowerPc),
    (0x06, Architecture::Ia64),
    (0x07, Architecture::Arm),
    (0x08, Architecture::ArmThumb),
    (0x09, Architecture::Sparc),
    (0x0a, Architecture::Arm64),
    (0x0b, Architecture::RiscV),
];

fn crc(bytes: &[u8]) -> [u8; 4] {
    crc32fast::hash(bytes).to_le_bytes()
}

fn unsupported(reason: impl Into<alloc::borrow::Cow<'static, str>>) -> Error {
    Error::new(ErrorKind::Unsupported, reason)
}

pub(super) fn parse_stream_header(header: [u8; STREAM_END_BYTES]) -> Result<Check, Error> {
    let (flags, stored) = header[MAGIC.len()..].split_at(2);
    if crc(flags) != stored {
        return Err(Error::corrupt("the stream's header fails its CRC-32"));
    }
    if flags[0] != 0 {
        return Err(unsupported("the stream's header has flags that are not defined"));
    }
    Check::from_id(flags[1])
}

pub(super) fn stream_header(check: Check) -> [u8; STREAM_END_BYTES] {
    let ([a, b, c, d, e, f], [w, x, y, z]) = (MAGIC, crc(&[0, check as u8]));
    [a, b, c, d, e, f, 0, check as u8, w, x, y, z]
}

/// The footer after an index of `index_bytes`, if one can record so many.
pub(super) fn stream_footer(check: Check, index_bytes: u64) -> Option<[u8; STREAM_END_BYTES]> {
    let [a, b, c, d] = u32::try_from(index_bytes / 4 - 1).ok()?.to_le_bytes();
    let mut footer = [0, 0, 0, 0, a, b, c, d, 0, check as u8, b'Y', b'Z'];
    let crc = crc(&footer[4..10]);
    footer[..4].copy_from_slice(&crc);
    Some(footer)
}

/// The number that starts `bytes` and its size, or `None` if they end inside it.
pub(super) fn parse_number(bytes: &[u8]) -> Result<Option<(u64, usize)>, Error> {
    match varint::read(&bytes[..bytes.len().min(MAX_NUMBER_BYTES)])? {
        None if bytes.len() >= MAX_NUMBER_BYTES => Err(Error::corrupt("a number is too large")),
        Some((value, count)) if count != varint::size_bytes(value) => {
            Err(Error::corrupt("a number is not in its shortest form"))
        }
        number => Ok(number),
    }
}

/// The filters before LZMA2, in the order in which they were applied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Filters {
    list: [Filter; MAX_FILTERS],
    count: usize,
}

impl Filters {
    pub(super) const NONE: Self = Self { list: [Filter::branch(Architecture::X86); _], count: 0 };

    pub(super) fn push(&mut self, filter: Filter) {
        self.list[self.count] = filter;
        self.count += 1;
    }

    pub(super) fn as_slice(&self) -> &[Filter] {
        &self.list[..self.count]
    }
}

#[derive(Clone, Copy)]
pub(super) struct BlockHeader {
    pub packed_bytes: Option<u64>,
    pub raw_bytes: Option<u64>,
    pub filters: Filters,
    pub dictionary_bytes: u32,
}

impl BlockHeader {
    /// The size of the header that starts with `byte`.
    pub(super) fn size_bytes(byte: u8) -> usize {
        4 * (usize::from(byte) + 1)
    }

    /// The most that [`write`](Self::write) adds.
    pub(super) const MAX_WRITTEN_BYTES: usize =
        (2 + 2 * MAX_NUMBER_BYTES + 6 * MAX_FILTERS + 3).next_multiple_of(4) + 4;

    /// Appends the header, and returns its size.
    pub(super) fn write(&self, out: &mut Vec<u8>) -> Result<usize, Error> {
        memory::reserve(out, Self::MAX_WRITTEN_BYTES)?;
        let start = out.len();
        out.extend([0, self.filters.count as u8]);
        for (flag, size) in [(HAS_PACKED_SIZE, self.packed_bytes), (HAS_RAW_SIZE, self.raw_bytes)] {
            if let Some(size) = size {
                out[start + 1] |= flag;
                write_number(size, out)?;
            }
        }
        for &filter in self.filters.as_slice() {
            write_filter(filter, out)?;
        }
        out.extend([LZMA2_ID as u8, 1, lzma2::dictionary_byte(self.dictionary_bytes)]);
        let body_bytes = (out.len() - start).next_multiple_of(4);
        out.resize(start + body_bytes, 0);
        out[start] = (body_bytes / 4) as u8;
        out.extend(crc(&out[start..]));
        Ok(body_bytes + 4)
    }

    /// `header` has the size that its first byte gives, which is at least 8.
    pub(super) fn parse(header: &[u8]) -> Result<Self, Error> {
        let (body, stored) = header.split_at(header.len() - 4);
        if crc(body) != stored {
            return Err(Error::corrupt("its header fails its CRC-32"));
        }
        let (flags, mut fields) = (body[1], Fields(&body[2..]));
        if flags & 0x3c != 0 {
            return Err(unsupported("its header has flags that are not defined"));
        }
        let packed_bytes = (flags & HAS_PACKED_SIZE != 0).then(|| fields.number()).transpose()?;
        let raw_bytes = (flags & HAS_RAW_SIZE != 0).then(|| fields.number()).transpose()?;
        let mut filters = Filters::NONE;
        for _ in 0..flags & 3 {
            let (id, setting) = fields.filter()?;
            filters.push(parse_filter(id, setting)?);
        }
        let dictionary_bytes = match fields.filter()? {
            (LZMA2_ID, &[byte]) => lzma2::dictionary_bytes(byte)?,
            (id, _) => return Err(unsupported(format!("its last filter, {id:#x}, is not LZMA2"))),
        };
        if fields.0.iter().any(|&byte| byte != 0) {
            return Err(unsupported("its header has fields that are not defined"));
        }
        Ok(Self { packed_bytes, raw_bytes, filters, dictionary_bytes })
    }
}

pub(super) fn write_number(value: u64, out: &mut Vec<u8>) -> Result<(), Error> {
    let mut bytes = [0; varint::MAX_BYTES];
    let count = varint::write(value, &mut bytes);
    append(out, &bytes[..count])
}

fn write_filter(filter: Filter, out: &mut Vec<u8>) -> Result<(), Error> {
    let id = |architecture| {
        let entry = BRANCH_IDS.iter().find(|entry| entry.1 == architecture)?;
        Some(entry.0 as u8)
    };
    match filter {
        Filter::Delta(stride) => Some(append(out, &[DELTA_ID as u8, 1, stride.to_byte()])),
        Filter::Branch { architecture, start } => id(architecture).map(|id| {
            let [a, b, c, d] = (start - start % architecture.alignment_bytes()).to_le_bytes();
            if start == 0 { append(out, &[id, 0]) } else { append(out, &[id, 4, a, b, c, d]) }
        }),
        _ => None,
    }
    .unwrap_or_else(|| Err(Error::bad_option(format!(".xz has no ID for {filter:?}"))))
}

fn parse_filter(id: u64, setting: &[u8]) -> Result<Filter, Error> {
    let architecture = BRANCH_IDS.iter().find(|entry| entry.0 == id).map(|entry| entry.1);
    let filter = match (architecture, setting) {
        (None, &[byte]) if id == DELTA_ID => Some(Filter::Delta(Stride::from_byte(byte))),
        (Some(architecture), []) => Some(Filter::branch(architecture)),
        (Some(architecture), &[a, b, c, d]) => {
            let start = u32::from_le_bytes([a, b, c, d]);
            let is_aligned = start.is_multiple_of(architecture.alignment_bytes());
            is_aligned.then_some(Filter::Branch { architecture, start })
        }
        _ => None,
    };
    filter.ok_or_else(|| unsupported(format!("filter {id:#x}, or its setting, is not defined")))
}

/// The part of a block's header that has not been read.
struct Fields<'a>(&'a [u8]);

impl<'a> Fields<'a> {
    fn overrun() -> Error {
        Error::corrupt("its header is too small for its fields")
    }

    fn number(&mut self) -> Result<u64, Error> {
        let (value, count) = parse_number(self.0)?.ok_or_else(Self::overrun)?;
        self.0 = &self.0[count..];
        Ok(value)
    }

    fn filter(&mut self) -> Result<(u64, &'a [u8]), Error> {
        let (id, count) = (self.number()?, self.number()?);
        let count = usize::try_from(count).unwrap_or(usize::MAX);
        Ok((id, self.0.split_off(..count).ok_or_else(Self::overrun)?))
    }
}

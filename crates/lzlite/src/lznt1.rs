//! LZNT1, as NTFS and `RtlCompressBuffer` write it, from Microsoft's MS-XCA.
//!
//! Each 4 KiB of data is a chunk that stands alone. Its header is two bytes, low first: a top bit that
//! is set if it is compressed, then `011`, then the size of its body less 1. A header of 0 ends the
//! stream, and may be missing. A compressed body is groups of eight items, after a control byte with a
//! bit for each, lowest first: 0 for a literal, 1 for a match. A match is two bytes, low first: its
//! distance less 1, in just enough bits to reach the chunk's start but at least four, over its length
//! less 3.
//!
//! ```
//! assert_eq!(lzlite::lznt1::compress(b"abababababab"), b"\x04\xb0\x04ab\x07\x10");
//! ```

use crate::decode::{self, Cursor, Item};
use crate::encode;
use crate::groups::{Dialect, MIN_MATCH_BYTES, Reader, Writer};
use bitio::Error;
use bitio::lz::{Chains, Search};

/// The data of a chunk, within which every match stays.
pub const CHUNK_BYTES: usize = 4096;
const HEADER_BYTES: usize = 2;
const COMPRESSED: u16 = 0x8000;
const SIGNATURE: u16 = 0x3000;

/// Tuned on Calgary and a mix of source, HTML, JSON and machine code.
const SEARCH: Search = Search {
    window_bytes: CHUNK_BYTES,
    hash_bits: 14,
    key_bytes: MIN_MATCH_BYTES,
    depth: 12,
    nice_bytes: 64,
};

bitio::wrap_coder! {
    /// Writes LZNT1, with no end mark.
    #[derive(Clone)]
    pub struct Encoder(encode::Encoder<Chunks>);

    /// Reads LZNT1, to an end mark or the end of the input. As in NTFS, a short chunk is filled with
    /// zeros if another follows it.
    #[derive(Clone)]
    pub struct Decoder(decode::Decoder<Place>);
}
crate::entry_points!(Default::default());

#[derive(Clone, Default)]
struct Lznt1;

/// The bits of a length, after `position` bytes of a chunk.
#[inline(always)]
fn length_bits(position: usize) -> u32 {
    (position.saturating_sub(1) as u16 | 15).leading_zeros()
}

impl Dialect for Lznt1 {
    const ITEMS: usize = 8;
    const MAX_DISTANCE: usize = CHUNK_BYTES;

    #[inline(always)]
    fn max_length(position: usize) -> usize {
        (1 << length_bits(position)) - 1 + MIN_MATCH_BYTES
    }

    #[inline(always)]
    fn join(distance: usize, length: usize, position: usize) -> [u8; 2] {
        (((distance - 1) << length_bits(position) | (length - MIN_MATCH_BYTES)) as u16)
            .to_le_bytes()
    }

    #[inline(always)]
    fn split(token: [u8; 2], position: usize) -> (usize, usize) {
        let (token, bits) = (usize::from(u16::from_le_bytes(token)), length_bits(position));
        ((token >> bits) + 1, (token & ((1 << bits) - 1)) + MIN_MATCH_BYTES)
    }
}

#[derive(Clone, Default)]
struct Chunks(Chains);

impl encode::Format for Chunks {
    fn max_packed_bytes(raw_bytes: u64) -> u64 {
        raw_bytes + raw_bytes.div_ceil(CHUNK_BYTES as u64) * HEADER_BYTES as u64
    }

    fn piece(&mut self, raw: &[u8], room: &mut [u8]) -> Result<usize, Error> {
        let mut written = 0;
        for chunk in raw.chunks(CHUNK_BYTES) {
            self.0.start(SEARCH)?;
            let (header, body) = room[written..].split_at_mut(HEADER_BYTES);
            let (size, flag) = match compress_chunk(&mut self.0, chunk, body) {
                Some(size) => (size, COMPRESSED),
                None => (bitio::Output::new(body).put(chunk), 0),
            };
            header.copy_from_slice(&(flag | SIGNATURE | (size - 1) as u16).to_le_bytes());
            written += HEADER_BYTES + size;
        }
        Ok(written)
    }
}

/// Writes a body, and returns its size if that is less than the chunk's. It stops once it is not.
fn compress_chunk(chains: &mut Chains, chunk: &[u8], body: &mut [u8]) -> Option<usize> {
    let (mut writer, mut position) = (Writer::<Lznt1>::new(body), 0);
    while position < chunk.len() && writer.written() <= chunk.len() {
        let reach = &chunk[..chunk.len().min(position + Lznt1::max_length(position))];
        if let Some(found) = chains.longest(reach, position, MIN_MATCH_BYTES) {
            writer.repeat(found.distance as usize, found.length as usize, position);
            position += found.length as usize;
        } else {
            writer.literal(chunk[position]);
            position += 1;
        }
    }
    Some(writer.close()).filter(|&size| size < chunk.len() && position == chunk.len())
}

#[derive(Clone, Default)]
pub(crate) struct Place {
    /// What is left of a compressed body, or of a stored one that has not begun.
    body_bytes: usize,
    /// `None` in a stored chunk.
    groups: Option<Reader<Lznt1>>,
    /// The output of this chunk so far. `None` before the first.
    position: Option<usize>,
}

impl decode::Format for Place {
    const WINDOW_BYTES: usize = CHUNK_BYTES;

    #[inline(always)]
    fn item(&mut self, packed: &[u8]) -> Option<(Item, usize)> {
        let Some(position) = self.position.as_mut().filter(|_| self.body_bytes > 0) else {
            let header = u16::from_le_bytes(*packed.first_chunk()?);
            if header == 0 {
                return Some((Item::End, HEADER_BYTES));
            }
            let count = self.position.replace(0).map_or(0, |position| CHUNK_BYTES - position);
            self.body_bytes = usize::from(header) % CHUNK_BYTES + 1;
            self.groups = (header & COMPRESSED != 0).then(Reader::default);
            return Some((Item::Fill { byte: 0, count }, HEADER_BYTES));
        };
        let Some(groups) = &mut self.groups else {
            *position = core::mem::take(&mut self.body_bytes);
            return Some((Item::Literals(*position), 0));
        };
        let (item, size) = groups.item(packed, *position)?;
        let (distance, length) = match item {
            Item::Match { distance, length } => (distance, length),
            Item::Fill { count, .. } => (0, count),
            _ => (0, 0),
        };
        let fault = if size > self.body_bytes {
            "a match is cut by the end of its chunk"
        } else if distance > *position {
            "a match starts before its chunk"
        } else if *position + length > CHUNK_BYTES {
            "a chunk holds more than 4096 bytes"
        } else {
            (self.body_bytes, *position) = (self.body_bytes - size, *position + length);
            return Some((item, size));
        };
        Some((Item::Corrupt(fault), size))
    }

    fn may_end(&self, rest: &[u8]) -> bool {
        // One byte of a cluster may be left, with no room for the end mark.
        self.body_bytes == 0 && matches!(rest, [] | [0])
    }

    #[inline(always)]
    fn many(&mut self, packed: &[u8], raw: &mut [u8], written: usize) -> Cursor {
        let (Some(groups), Some(position)) = (&mut self.groups, &mut self.position) else {
            return Cursor { read: 0, written };
        };
        let (start, body) = (written - *position, &packed[..packed.len().min(self.body_bytes)]);
        let end = raw.len().min(start + CHUNK_BYTES);
        let cursor = groups.many(body, &mut raw[start..end], *position);
        (self.body_bytes, *position) = (self.body_bytes - cursor.read, cursor.written);
        Cursor { written: start + cursor.written, ..cursor }
    }
}

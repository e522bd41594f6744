//! The bytes of a version 1 member: a header, a record before each chunk's body, and an end record.
//!
//! | Part | Fields, little-endian |
//! | --- | --- |
//! | header | magic (4), version (1), length of the codec text (1), codec text, check (4) |
//! | chunk | raw size (4), body size (4), raw CRC (4), body CRC (4), check (4), body |
//! | end | zeros (8), total raw size (8), check (4) |

use crate::auto::layout as auto;
use crate::catalog::Spec;
use bitio::Error;

/// The first bytes of a `.bp` file.
pub const MAGIC: [u8; 4] = *b"\x89BP\x1a";
/// The most raw bytes in one chunk: 256 MiB.
pub const MAX_CHUNK_BYTES: usize = 256 << 20;

pub(super) const VERSION: u8 = 1;
pub(super) const CHECK_BYTES: usize = 4;
const FIELDS_BYTES: usize = 16;
pub(super) const RECORD_BYTES: usize = FIELDS_BYTES + CHECK_BYTES;

/// The CRC-32 of a member's header and record fields so far. Each check therefore covers all
/// before it, which shows a chunk that is missing, moved or from another file.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Chain {
    crc: u32,
    /// After lost records: the next check is taken as it stands, and the chain goes on from it.
    is_resuming: bool,
}

impl Chain {
    pub(super) fn resuming() -> Self {
        Self { crc: 0, is_resuming: true }
    }

    /// Takes in `fields`, and returns whether `check` is the one that follows them.
    fn holds(&mut self, fields: &[u8], check: [u8; CHECK_BYTES]) -> bool {
        if std::mem::take(&mut self.is_resuming) {
            self.crc = u32::from_le_bytes(check);
            return true;
        }
        self.check(fields) == check
    }

    /// Takes in `fields`, and returns the check that follows them.
    pub(super) fn check(&mut self, fields: &[u8]) -> [u8; CHECK_BYTES] {
        let mut hasher = crc32fast::Hasher::new_with_initial(self.crc);
        hasher.update(fields);
        self.crc = hasher.finalize();
        self.crc.to_le_bytes()
    }
}

pub(super) fn header(spec: &Spec, chain: &mut Chain) -> Result<Vec<u8>, Error> {
    let text = spec.to_explicit_string();
    let text_bytes = u8::try_from(text.len())
        .map_err(|_| Error::bad_option("the codec and its options take more than 255 bytes"))?;
    let mut header = [&MAGIC[..], &[VERSION, text_bytes], text.as_bytes()].concat();
    header.extend(chain.check(&header));
    Ok(header)
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Chunk {
    pub(super) raw_bytes: usize,
    pub(super) body_bytes: usize,
    pub(super) raw_crc: u32,
    /// Catches what the raw CRC cannot: damage to padding, or other bits that a decoder ignores.
    pub(super) body_crc: u32,
}

impl Chunk {
    pub(super) fn is_stored(&self) -> bool {
        self.body_bytes == self.raw_bytes
    }
}

impl From<&auto::Record> for Chunk {
    fn from(&auto::Record { raw_bytes, body_bytes, raw_crc, body_crc, .. }: &auto::Record) -> Self {
        Self { raw_bytes, body_bytes, raw_crc, body_crc }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Record {
    Chunk(Chunk),
    End { total_bytes: u64 },
}

impl Record {
    pub(super) fn to_bytes(self, chain: &mut Chain) -> [u8; RECORD_BYTES] {
        let words = match self {
            Self::Chunk(Chunk { raw_bytes, body_bytes, raw_crc, body_crc }) => {
                [raw_bytes as u32, body_bytes as u32, raw_crc, body_crc]
            }
            Self::End { total_bytes } => [0, 0, total_bytes as u32, (total_bytes >> 32) as u32],
        };
        let mut bytes = [0; RECORD_BYTES];
        let (fields, check) = bytes.split_at_mut(FIELDS_BYTES);
        fields.copy_from_slice(words.map(u32::to_le_bytes).as_flattened());
        check.copy_from_slice(&chain.check(fields));
        bytes
    }

    pub(super) fn parse(bytes: &[u8; RECORD_BYTES], chain: &mut Chain) -> Result<Self, Error> {
        let [.., a, b, c, d] = *bytes;
        if !chain.holds(&bytes[..FIELDS_BYTES], [a, b, c, d]) {
            return Err(Error::corrupt("its record is damaged, or it is missing or out of order"));
        }
        Self::parse_fields(bytes)
    }

    /// Without the check.
    pub(super) fn parse_fields(bytes: &[u8; RECORD_BYTES]) -> Result<Self, Error> {
        let word = |index: usize| u32::from_le_bytes(bytes.as_chunks().0[index]);
        match (word(0) as usize, word(1) as usize) {
            (0, 0) => Ok(Self::End { total_bytes: u64::from(word(3)) << 32 | u64::from(word(2)) }),
            (raw_bytes, _) if raw_bytes > MAX_CHUNK_BYTES => Err(Error::limit(format!(
                "it claims {raw_bytes} bytes, and a chunk holds at most {MAX_CHUNK_BYTES}"
            ))),
            (raw_bytes, body_bytes) if body_bytes > raw_bytes => Err(Error::corrupt(format!(
                "its {raw_bytes} bytes claim to be packed into {body_bytes}"
            ))),
            (raw_bytes, body_bytes) => {
                let (raw_crc, body_crc) = (word(2), word(3));
                Ok(Self::Chunk(Chunk { raw_bytes, body_bytes, raw_crc, body_crc }))
            }
        }
    }
}

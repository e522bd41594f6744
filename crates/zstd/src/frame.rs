//! The headers of frames and blocks. Numbers are stored low byte first.
//!
//! | Bytes | Field |
//! | --- | --- |
//! | 4 | [`MAGIC`] |
//! | 1 | flags: the size of the content size (bits 6 and 7), one segment (5), reserved (3), checksum (2), the size of the dictionary ID (0 and 1) |
//! | 0 or 1 | the window: a power of two from 1 KiB (top 5 bits), and eighths more. A frame of one segment has none: its window is its content |
//! | 0 to 4 | the dictionary ID |
//! | 0 to 8 | the content size |
//! | any | blocks, each after 3 bytes: whether it is the last (bit 0), its kind (1 and 2) and its size |
//! | 0 or 4 | the low half of the content's XXH64 |

use crate::bits::padded_word;
use bitio::Error;

/// The first four bytes of every frame that holds data.
pub const MAGIC: [u8; 4] = [0x28, 0xb5, 0x2f, 0xfd];
/// The first bytes of a skippable frame. The low four bits of the first are free.
pub(crate) const SKIPPABLE_MAGIC: [u8; 4] = [0x50, 0x2a, 0x4d, 0x18];
/// The magic, and the size of what follows.
pub(crate) const SKIPPABLE_HEADER_BYTES: usize = 8;
pub(crate) const MAX_HEADER_BYTES: usize = 18;
pub(crate) const BLOCK_HEADER_BYTES: usize = 3;
pub(crate) const CHECKSUM_BYTES: usize = 4;
/// The most that a block holds, packed or raw.
pub(crate) const MAX_BLOCK_BYTES: usize = 128 << 10;
pub(crate) const MIN_WINDOW_BITS: u32 = 10;

const ONE_SEGMENT: u8 = 1 << 5;
const RESERVED: u8 = 1 << 3;
const CHECKSUM: u8 = 1 << 2;
/// A content size of two bytes counts from here.
const TWO_BYTE_BASE: u64 = 256;

/// What a frame says of itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Header {
    /// How far back its matches may reach.
    pub window_bytes: u64,
    /// The size of its data, if it says.
    pub content_bytes: Option<u64>,
    /// The dictionary that it needs, if it says.
    pub dictionary_id: Option<u32>,
    /// Whether it ends with a checksum.
    pub has_checksum: bool,
}

/// The sizes of the window, dictionary ID and content size fields.
fn field_bytes(flags: u8) -> [usize; 3] {
    let one_segment = usize::from(flags & ONE_SEGMENT != 0);
    let content = [one_segment, 2, 4, 8][usize::from(flags >> 6)];
    [1 - one_segment, [0, 1, 2, 4][usize::from(flags & 3)], content]
}

impl Header {
    /// Reads the header that `packed` starts with.
    ///
    /// ```
    /// let header = zstd::Header::parse(&zstd::compress(b"hello"))?;
    /// assert_eq!(header.content_bytes, Some(5));
    /// # Ok::<(), zstd::Error>(())
    /// ```
    ///
    /// # Errors
    /// If it is cut or corrupt, or `packed` does not start with [`MAGIC`].
    pub fn parse(packed: &[u8]) -> Result<Self, Error> {
        if !MAGIC.starts_with(&packed[..packed.len().min(MAGIC.len())]) {
            return Err(not_a_frame(packed));
        }
        let Some(mut rest) = packed.get(MAGIC.len() + 1..Self::size_bytes(packed)) else {
            return Err(Error::truncated("a frame's header is cut").at(packed.len() as u64));
        };
        let flags = packed[MAGIC.len()];
        if flags & RESERVED != 0 {
            return Err(Error::corrupt("a frame's reserved flag is set").at(MAGIC.len() as u64));
        }
        let sizes = field_bytes(flags);
        let [window, id, content] = sizes.map(|size| {
            let field = rest.split_off(..size).filter(|field| !field.is_empty())?;
            Some(padded_word(field, 0))
        });
        let content_bytes =
            content.map(|size| size + if sizes[2] == 2 { TWO_BYTE_BASE } else { 0 });
        let window_bytes = window.map(|byte| (8 + byte % 8) << (MIN_WINDOW_BITS - 3) << (byte / 8));
        Ok(Self {
            window_bytes: window_bytes.or(content_bytes).unwrap_or_default(),
            content_bytes,
            dictionary_id: id.map(|id| id as u32).filter(|&id| id != 0),
            has_checksum: flags & CHECKSUM != 0,
        })
    }

    /// The size of the header that starts with `start`, or the bytes that it takes to tell.
    pub(crate) fn size_bytes(start: &[u8]) -> usize {
        let fields = start.get(MAGIC.len()).map_or(0, |&flags| field_bytes(flags).iter().sum());
        MAGIC.len() + 1 + fields
    }

    /// The most that one of the frame's blocks may decode to.
    pub(crate) fn max_block_bytes(&self) -> usize {
        self.window_bytes.min(MAX_BLOCK_BYTES as u64) as usize
    }

    /// The header's bytes, and how many they are. The window is a power of two.
    pub(crate) fn to_bytes(self) -> ([u8; MAX_HEADER_BYTES], usize) {
        let one_segment = self.content_bytes.is_some_and(|size| size <= self.window_bytes);
        let (content_flag, content) = match self.content_bytes {
            None => (0, 0),
            Some(size @ ..TWO_BYTE_BASE) => (0, size),
            Some(size) if size - TWO_BYTE_BASE < 1 << 16 => (1, size - TWO_BYTE_BASE),
            Some(size) => (2 + u8::from(size >> 32 != 0), size),
        };
        let id = self.dictionary_id.unwrap_or(0);
        let id_flag = id.checked_ilog2().map_or(0, |top| (top as u8 / 8 + 1).min(3));
        let flags = content_flag << 6
            | (u8::from(one_segment) * ONE_SEGMENT)
            | (u8::from(self.has_checksum) * CHECKSUM)
            | id_flag;
        let window = (self.window_bytes.ilog2() - MIN_WINDOW_BITS) << 3;
        let (mut bytes, mut size) = ([0; MAX_HEADER_BYTES], MAGIC.len() + 1);
        bytes[..MAGIC.len()].copy_from_slice(&MAGIC);
        bytes[MAGIC.len()] = flags;
        for (value, width) in [window.into(), id.into(), content].iter().zip(field_bytes(flags)) {
            bytes[size..size + 8].copy_from_slice(&value.to_le_bytes());
            size += width;
        }
        (bytes, size)
    }
}

/// Whether a skippable frame could start with `start`, which is not empty.
pub(crate) fn may_be_skippable(start: &[u8]) -> bool {
    start[0] & 0xf0 == SKIPPABLE_MAGIC[0]
        && start[1..].iter().zip(&SKIPPABLE_MAGIC[1..]).all(|(byte, magic)| byte == magic)
}

fn not_a_frame(start: &[u8]) -> Error {
    match start {
        [0x1e | 0x22..=0x27, 0xb5, 0x2f, 0xfd, ..] => Error::new(
            bitio::ErrorKind::Unsupported,
            "this frame is from a Zstandard older than 0.8, whose format is not read",
        ),
        _ => Error::corrupt("not Zstandard: a frame starts with 28 b5 2f fd"),
    }
    .at(0)
}

/// How a block is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BlockKind {
    /// As it is.
    Raw,
    /// As one byte, to be repeated.
    Rle,
    /// As literals and sequences.
    Compressed,
}

#[derive(Clone, Copy)]
pub(crate) struct BlockHeader {
    pub is_last: bool,
    pub kind: BlockKind,
    /// The length of the run, or else of what follows the header.
    pub size_bytes: usize,
}

impl BlockHeader {
    pub(crate) fn parse(bytes: &[u8]) -> Result<Self, Error> {
        let word = padded_word(&bytes[..BLOCK_HEADER_BYTES], 0) as usize;
        let kinds = [BlockKind::Raw, BlockKind::Rle, BlockKind::Compressed];
        let Some(&kind) = kinds.get(word >> 1 & 3) else {
            return Err(Error::corrupt("a block is of the reserved kind"));
        };
        if word >> 3 > MAX_BLOCK_BYTES {
            return Err(Error::corrupt("a block is larger than 128 KiB"));
        }
        Ok(Self { is_last: word & 1 != 0, kind, size_bytes: word >> 3 })
    }

    pub(crate) fn to_bytes(self) -> [u8; BLOCK_HEADER_BYTES] {
        let word =
            (self.size_bytes as u32) << 3 | (self.kind as u32) << 1 | u32::from(self.is_last);
        let [bytes @ .., _] = word.to_le_bytes();
        bytes
    }

    /// How many bytes follow the header.
    pub(crate) fn body_bytes(self) -> usize {
        if self.kind == BlockKind::Rle { 1 } else { self.size_bytes }
    }
}

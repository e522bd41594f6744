//! Ross Williams's LZRW1, as his program writes it.
//!
//! A header of four bytes starts with 1 if the data follows as it is, or with 0 if it follows in
//! groups of 16 items. A control word, low byte first, has a bit for each, lowest first: 0 for a
//! literal, 1 for a match. A match is two bytes: the high four bits of its distance over its length
//! less 1, and then the low eight. There is no end mark.
//!
//! ```
//! assert_eq!(lzlite::lzrw1::compress(b"abababababab"), b"\0\0\0\0\x04\0ab\x09\x02");
//! ```

use crate::decode::{self, Cursor, Item};
use crate::encode;
use crate::groups::{Dialect, Greedy, Reader};
use bitio::{Error, Output};

/// The furthest that a match reaches back.
pub const WINDOW_BYTES: usize = 4095;
const HEADER_BYTES: usize = 4;
const COMPRESSED: u8 = 0;
const STORED: u8 = 1;

bitio::wrap_coder! {
    /// Writes LZRW1. It streams, so it never falls back on storing.
    #[derive(Clone)]
    pub struct Encoder(encode::Encoder<Pieces>);

    /// Reads LZRW1, to the end of the input.
    #[derive(Clone)]
    pub struct Decoder(decode::Decoder<Place>);
}
crate::entry_points!(Default::default());

#[derive(Clone, Default)]
pub(crate) struct Lzrw1;

impl Dialect for Lzrw1 {
    const ITEMS: usize = 16;
    const MAX_DISTANCE: usize = WINDOW_BYTES;

    #[inline(always)]
    fn max_length(_: usize) -> usize {
        16
    }

    #[inline(always)]
    fn join(distance: usize, length: usize, _: usize) -> [u8; 2] {
        [(distance >> 8 << 4 | (length - 1)) as u8, distance as u8]
    }

    #[inline(always)]
    fn split([first, low]: [u8; 2], _: usize) -> (usize, usize) {
        (usize::from(first >> 4) << 8 | usize::from(low), usize::from(first & 15) + 1)
    }
}

#[derive(Clone, Default)]
struct Pieces {
    has_header: bool,
    groups: Greedy<Lzrw1>,
}

impl encode::Format for Pieces {
    fn max_packed_bytes(raw_bytes: u64) -> u64 {
        HEADER_BYTES as u64 + Greedy::<Lzrw1>::max_packed_bytes(raw_bytes)
    }

    fn piece(&mut self, raw: &[u8], room: &mut [u8]) -> Result<usize, Error> {
        let mut output = Output::new(room);
        if !core::mem::replace(&mut self.has_header, true) {
            output.put(&[COMPRESSED; HEADER_BYTES]);
        }
        Ok(output.position() + self.groups.piece(raw, output.room())?)
    }

    fn finish(&mut self, room: &mut [u8]) -> usize {
        self.groups.finish(room)
    }

    fn reset(&mut self) {
        self.has_header = false;
        self.groups.reset();
    }
}

#[derive(Clone, Default)]
pub(crate) enum Place {
    #[default]
    Header,
    Stored,
    Groups(Reader<Lzrw1>),
}

impl decode::Format for Place {
    const WINDOW_BYTES: usize = WINDOW_BYTES;

    #[inline(always)]
    fn item(&mut self, packed: &[u8]) -> Option<(Item, usize)> {
        match self {
            Self::Groups(groups) => groups.item(packed, 0),
            Self::Stored => Some((Item::literal(*packed.first()?), 1)),
            Self::Header => {
                // The original leaves the other three bytes as it found them.
                *self = match packed.first_chunk::<HEADER_BYTES>()?[0] {
                    COMPRESSED => Self::Groups(Reader::default()),
                    STORED => Self::Stored,
                    _ => {
                        return Some((
                            Item::Corrupt("the header starts with neither 0 nor 1"),
                            HEADER_BYTES,
                        ));
                    }
                };
                Some((Item::Nothing, HEADER_BYTES))
            }
        }
    }

    fn may_end(&self, rest: &[u8]) -> bool {
        rest.is_empty() && !matches!(self, Self::Header)
    }

    #[inline(always)]
    fn many(&mut self, packed: &[u8], raw: &mut [u8], written: usize) -> Cursor {
        match self {
            Self::Groups(groups) => groups.many(packed, raw, written),
            Self::Stored => {
                let read = Output::new(&mut raw[written..]).put(packed);
                Cursor { read, written: written + read }
            }
            Self::Header => Cursor { read: 0, written },
        }
    }
}

//! LZJB, as ZFS stores it: groups of eight items, with no header and no end mark.
//!
//! A control byte has a bit for each item, lowest first: 0 for a literal, 1 for a match. A match is
//! two bytes, high first: its length less 3 in six bits, and its distance in ten. ZFS never writes
//! a distance of 0. Other encoders do, for 1024, and it is read so.
//!
//! ```
//! assert_eq!(lzlite::lzjb::compress(b"abababababab"), b"\x04ab\x1c\x02");
//! ```

use crate::decode::{self, Cursor, Item};
use crate::groups::{Dialect, Greedy, MIN_MATCH_BYTES, Reader};

/// The furthest that a match reaches back.
pub const WINDOW_BYTES: usize = 1 << DISTANCE_BITS;
const DISTANCE_BITS: u32 = 10;

bitio::wrap_coder! {
    /// Writes LZJB.
    #[derive(Clone)]
    pub struct Encoder(crate::encode::Encoder<Greedy<Lzjb>>);

    /// Reads LZJB, to the end of the input. ZFS pads a block, so give its size to `with_size`.
    #[derive(Clone)]
    pub struct Decoder(decode::Decoder<Reader<Lzjb>>);
}
crate::entry_points!(Default::default());

#[derive(Clone, Default)]
pub(crate) struct Lzjb;

impl Dialect for Lzjb {
    const ITEMS: usize = 8;
    const MAX_DISTANCE: usize = WINDOW_BYTES - 1;

    #[inline(always)]
    fn max_length(_: usize) -> usize {
        MIN_MATCH_BYTES + usize::from(u16::MAX >> DISTANCE_BITS)
    }

    #[inline(always)]
    fn join(distance: usize, length: usize, _: usize) -> [u8; 2] {
        (((length - MIN_MATCH_BYTES) << DISTANCE_BITS | distance) as u16).to_be_bytes()
    }

    #[inline(always)]
    fn split(token: [u8; 2], _: usize) -> (usize, usize) {
        let token = usize::from(u16::from_be_bytes(token));
        (token.wrapping_sub(1) % WINDOW_BYTES + 1, (token >> DISTANCE_BITS) + MIN_MATCH_BYTES)
    }
}

impl decode::Format for Reader<Lzjb> {
    const WINDOW_BYTES: usize = WINDOW_BYTES;

    #[inline(always)]
    fn item(&mut self, packed: &[u8]) -> Option<(Item, usize)> {
        self.item(packed, 0)
    }

    fn may_end(&self, rest: &[u8]) -> bool {
        rest.is_empty()
    }

    #[inline(always)]
    fn many(&mut self, packed: &[u8], raw: &mut [u8], written: usize) -> Cursor {
        self.many(packed, raw, written)
    }
}

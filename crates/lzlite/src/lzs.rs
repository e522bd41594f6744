//! Stac's LZS, of QIC-122 and ANSI X3.241, as PPP (RFC 1974) and IPComp (RFC 2395) carry it.
//!
//! Bits go high first, and zeros fill the last byte.
//!
//! | Bits | Meaning |
//! | --- | --- |
//! | `0`, 8 bits | a literal |
//! | `11`, 7 bits, a length | a match at that distance |
//! | `10`, 11 bits, a length | the same |
//! | `11 0000000` | the end |
//!
//! Lengths 2 to 4 are `00` to `10`, and 5 to 7 are `1100` to `1110`. Longer ones are `1111`, for 8, and
//! then groups of four bits to add, up to the first that is not 15.
//!
//! ```
//! // The example of QIC-122.
//! let packed = [0x20, 0x90, 0x88, 0x38, 0x1c, 0x21, 0xe2, 0x5c, 0x15, 0x80];
//! assert_eq!(lzlite::lzs::compress(b"ABAAAAAACABABABA"), packed);
//! ```

use crate::decode::{self, Item};
use crate::encode;
use bitio::Error;
use bitio::lz::{Chains, Match, Search};

/// The furthest that a match reaches back.
pub const WINDOW_BYTES: usize = (1 << FAR_BITS) - 1;
const NEAR_BITS: u32 = 7;
const FAR_BITS: u32 = 11;
const LITERAL_BITS: u32 = 9;
const MIN_MATCH_BYTES: usize = 2;
/// The first length that takes groups of four bits, and the group that another follows.
const LONG_MATCH_BYTES: usize = 8;
const FULL_NIBBLE: usize = 15;

/// Tuned on Calgary and a mix of source, HTML, JSON and machine code.
const SEARCH: Search = Search {
    window_bytes: WINDOW_BYTES,
    hash_bits: 13,
    key_bytes: MIN_MATCH_BYTES,
    depth: 16,
    nice_bytes: 64,
};

bitio::wrap_coder! {
    /// Writes one packet, which refers to no other.
    #[derive(Clone)]
    pub struct Encoder(encode::Encoder<Packet>);

    /// Reads one packet.
    #[derive(Clone)]
    pub struct Decoder(decode::Decoder<Place>);
}
crate::entry_points!(Default::default());

impl Decoder {
    /// As `reset`, but the next packet may refer to those before it, as on a PPP link with a history.
    /// Give it to `step`, since the methods named `code_*` reset.
    pub fn start_next_packet(&mut self) {
        self.0.start_next();
    }
}

/// The low `count` bits of `bits` belong to a byte that is not yet whole, or not yet used up.
#[derive(Clone, Copy, Default)]
struct Carry {
    bits: u64,
    count: u32,
}

impl Carry {
    /// Appends from 1 to 32 bits at `room[*written..]`, which has 8 bytes.
    #[inline(always)]
    fn put(&mut self, room: &mut [u8], written: &mut usize, value: usize, count: u32) {
        let (bits, count) = (self.bits << count | value as u64, self.count + count);
        room[*written..*written + 8].copy_from_slice(&(bits << (64 - count)).to_be_bytes());
        *written += count as usize / 8;
        *self = Self { bits, count: count % 8 };
    }
}

#[derive(Clone, Default)]
struct Packet {
    chains: Chains,
    carry: Carry,
}

impl encode::Format for Packet {
    fn max_packed_bytes(raw_bytes: u64) -> u64 {
        // Each byte as a literal, and an end mark of the same size.
        raw_bytes + 1 + (raw_bytes + 1).div_ceil(8)
    }

    fn piece(&mut self, raw: &[u8], room: &mut [u8]) -> Result<usize, Error> {
        self.chains.start(SEARCH)?;
        let (mut carry, mut written, mut position) = (self.carry, 0, 0);
        let mut put = |value, count| carry.put(room, &mut written, value, count);
        while position < raw.len() {
            let Some(Match { length, distance }) =
                self.chains.longest(raw, position, MIN_MATCH_BYTES)
            else {
                put(raw[position].into(), LITERAL_BITS);
                position += 1;
                continue;
            };
            let (length, distance) = (length as usize, distance as usize);
            let (tag, bits) =
                if distance >> NEAR_BITS == 0 { (0b11, NEAR_BITS) } else { (0b10, FAR_BITS) };
            put(tag << bits | distance, 2 + bits);
            match length {
                ..=4 => put(length - 2, 2),
                5..LONG_MATCH_BYTES => put(0b1100 + length - 5, 4),
                _ => {
                    let rest = length - LONG_MATCH_BYTES;
                    (0..=rest / FULL_NIBBLE).for_each(|_| put(FULL_NIBBLE, 4));
                    put(rest % FULL_NIBBLE, 4);
                }
            }
            position += length;
        }
        self.carry = carry;
        Ok(written)
    }

    fn finish(&mut self, room: &mut [u8]) -> usize {
        let mut written = 0;
        self.carry.put(room, &mut written, 0b11 << NEAR_BITS, 2 + NEAR_BITS);
        written + usize::from(self.carry.count > 0)
    }

    fn reset(&mut self) {
        self.carry = Carry::default();
    }
}

#[derive(Clone, Default)]
pub(crate) struct Place {
    carry: Carry,
    /// The distance of a match whose length goes on, or 0.
    open_distance: usize,
}

impl Place {
    /// The item at the top of `bits`, its size in bits, and the next `open_distance`. The code is a
    /// prefix code, so what follows an item never changes it.
    #[inline(always)]
    fn parse(&self, bits: u64) -> (Item, u32, usize) {
        let field = |start: u32, count: u32| (bits << start >> (64 - count)) as usize;
        if self.open_distance != 0 {
            let (distance, length) = (self.open_distance, field(0, 4));
            return (
                Item::Match { distance, length },
                4,
                if length == FULL_NIBBLE { distance } else { 0 },
            );
        } else if field(0, 1) == 0 {
            return (Item::literal(field(1, 8) as u8), LITERAL_BITS, 0);
        }
        let distance_bits = if field(1, 1) == 1 { NEAR_BITS } else { FAR_BITS };
        let (distance, start) = (field(2, distance_bits), 2 + distance_bits);
        if distance == 0 && distance_bits == NEAR_BITS {
            return (Item::End, start, 0);
        }
        let (length, length_bits) = match field(start, 4) {
            short @ ..0b1100 => (2 + (short >> 2), 2),
            long => (5 + long - 0b1100, 4),
        };
        (
            Item::Match { distance, length },
            start + length_bits,
            if length == LONG_MATCH_BYTES { distance } else { 0 },
        )
    }
}

impl decode::Format for Place {
    const WINDOW_BYTES: usize = WINDOW_BYTES;
    const KEEPS_HISTORY: bool = true;

    #[inline(always)]
    fn item(&mut self, packed: &[u8]) -> Option<(Item, usize)> {
        let word = packed.first_chunk().copied().unwrap_or_else(|| {
            core::array::from_fn(|index| packed.get(index).copied().unwrap_or(0))
        });
        let Carry { bits, count } = self.carry;
        let bits = bits << 32 | u64::from(u32::from_be_bytes(word));
        let (item, used_bits, open_distance) = self.parse(bits << (32 - count));
        let size = (used_bits + 7 - count) / 8;
        if size as usize > packed.len() {
            return None;
        }
        let carry = Carry { bits: bits >> (32 - 8 * size), count: count + 8 * size - used_bits };
        *self = Self { carry, open_distance };
        Some((item, size as usize))
    }

    fn may_end(&self, _: &[u8]) -> bool {
        false
    }
}

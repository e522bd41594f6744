//! Deflate's alphabets (RFC 1951, section 3.2), which the encoder and the decoder share.

/// How far back a match can reach in Deflate, zlib and gzip: 32 KiB.
pub const WINDOW_BYTES: usize = 1 << 15;
pub(crate) const MIN_MATCH_BYTES: usize = 3;
pub(crate) const MAX_MATCH_BYTES: usize = 258;
pub(crate) const MAX_CODE_BITS: usize = 15;

/// The literal/length (litlen) alphabet is the 256 literals, this, and the lengths.
pub(crate) const END_OF_BLOCK: usize = 256;
pub(crate) const FIRST_LENGTH: usize = 257;
pub(crate) const LITLEN_SYMBOLS: usize = 286;
pub(crate) const DISTANCE_SYMBOLS: usize = 30;
/// Each alphabet has two more symbols, which can have a code but must not occur.
pub(crate) const LITLEN_SLOTS: usize = 288;
pub(crate) const DISTANCE_SLOTS: usize = 32;

/// The two bits after a block's first.
pub(crate) const STORED: u64 = 0;
pub(crate) const FIXED: u64 = 1;
pub(crate) const DYNAMIC: u64 = 2;

/// The precode codes the code lengths of a dynamic block. Its own lengths come in this order.
pub(crate) const PRECODE_ORDER: [usize; 19] =
    [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
pub(crate) const MAX_PRECODE_BITS: u32 = 7;
/// Precode symbols from here on are [`REPEATS`]: of the last length, of zero, and of zero again.
pub(crate) const FIRST_REPEAT: usize = 16;
pub(crate) const REPEATS: [Span; 3] = [Span::new(3, 2), Span::new(3, 3), Span::new(11, 7)];

/// The values that a symbol stands for: extra bits after its code word are added to `base`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Span {
    pub base: u16,
    pub extra_bits: u8,
}

impl Span {
    const fn new(base: u16, extra_bits: u8) -> Self {
        Self { base, extra_bits }
    }
}

/// Adjoining spans from `base`. Two groups have no extra bits, and each later one has one more.
const fn spans<const N: usize>(mut base: u16, group: usize) -> [Span; N] {
    let mut spans = [Span::new(0, 0); N];
    let mut symbol = 0;
    while symbol < N {
        spans[symbol] = Span::new(base, (symbol / group).saturating_sub(1) as u8);
        base = base.wrapping_add(1 << spans[symbol].extra_bits);
        symbol += 1;
    }
    spans
}

pub(crate) const DISTANCES: [Span; DISTANCE_SYMBOLS] = spans(1, 2);

/// What a decoder takes the symbols for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Dialect {
    /// A power of two. Two distance symbols cover each doubling, so it is a limit on symbols too.
    pub window_bytes: usize,
    /// What the last length symbol stands for.
    pub last_length: Span,
}

impl Dialect {
    pub(crate) const DEFLATE: Self =
        Self { window_bytes: WINDOW_BYTES, last_length: LENGTHS[LENGTHS.len() - 1] };
    pub(crate) const DEFLATE64: Self =
        Self { window_bytes: 2 * WINDOW_BYTES, last_length: Span::new(3, 16) };

    /// The lengths of a litlen symbol from [`FIRST_LENGTH`] on, unless it is reserved.
    #[inline(always)]
    pub(crate) fn lengths(self, symbol: usize) -> Option<Span> {
        let is_last = symbol == LITLEN_SYMBOLS - 1;
        if is_last { Some(self.last_length) } else { LENGTHS.get(symbol - FIRST_LENGTH).copied() }
    }

    /// The distances of a symbol, unless they are beyond the window.
    #[inline(always)]
    pub(crate) const fn distances(self, symbol: usize) -> Option<Span> {
        const ALL: [Span; DISTANCE_SLOTS] = spans(1, 2);
        let span = ALL[symbol % DISTANCE_SLOTS];
        if span.base as usize <= self.window_bytes { Some(span) } else { None }
    }
}

/// Indexed from [`FIRST_LENGTH`].
pub(crate) const LENGTHS: [Span; LITLEN_SYMBOLS - FIRST_LENGTH] = {
    let mut lengths = spans(MIN_MATCH_BYTES as u16, 4);
    lengths[lengths.len() - 1] = Span::new(MAX_MATCH_BYTES as u16, 0);
    lengths
};

/// For each match length from the least, its index in [`LENGTHS`].
pub(crate) const LENGTH_INDEXES: [u8; 256] = {
    let mut indexes = [0; 256];
    let (mut slot, mut index) = (0, 0);
    while slot < indexes.len() {
        if LENGTHS[index + 1].base as usize == slot + MIN_MATCH_BYTES {
            index += 1;
        }
        indexes[slot] = index as u8;
        slot += 1;
    }
    indexes
};

/// The symbol for a distance, given that distance less one.
#[inline(always)]
pub(crate) fn distance_symbol(gap: u32) -> u32 {
    let extra_bits = (gap | 2).ilog2() - 1;
    2 * extra_bits + (gap >> extra_bits)
}

/// The code lengths of a fixed block: the litlen alphabet's, then the distances'.
pub(crate) const FIXED_LENGTHS: [u8; LITLEN_SLOTS + DISTANCE_SLOTS] = {
    let mut lengths = [0; LITLEN_SLOTS + DISTANCE_SLOTS];
    let mut symbol = 0;
    while symbol < lengths.len() {
        lengths[symbol] = match symbol {
            144..256 => 9,
            256..280 => 7,
            LITLEN_SLOTS.. => 5,
            _ => 8,
        };
        symbol += 1;
    }
    lengths
};

/// Each byte with its bits in reverse order.
pub(crate) static REVERSED: [u8; 256] = {
    let (mut bytes, mut byte) = ([0; 256], 0);
    while byte < 256 {
        bytes[byte] = (byte as u8).reverse_bits();
        byte += 1;
    }
    bytes
};

/// Turns a word's value, in units of 2^-15, into its bits as they come in a stream, and back.
#[inline(always)]
pub(crate) const fn reverse(value: usize) -> usize {
    REVERSED[value >> 7 & 255] as usize | (REVERSED[value << 1 & 255] as usize) << 8
}

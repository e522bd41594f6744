//! The sequence, of which a block is a list: some literals, and then a match.
//!
//! | Bytes | Field |
//! | --- | --- |
//! | 1 | the token: the count of literals in the high nibble, the match's length less 4 in the low |
//! | any | if the high nibble is 15, bytes to add to it, up to the first that is not 255 |
//! | any | the literals. The last sequence stops here |
//! | 2 | the match's distance, from 1, low byte first |
//! | any | if the low nibble is 15, bytes to add to it |

/// The length of a match whose nibble is 0.
pub(crate) const MIN_MATCH_BYTES: usize = 4;
pub(crate) const MAX_DISTANCE: usize = u16::MAX as usize;
/// What a decoder keeps of its output. A match starts less than this far back.
pub const WINDOW_BYTES: usize = 1 << 16;
/// The nibble that extension bytes follow.
pub(crate) const FULL_NIBBLE: usize = 15;
/// The extension byte that another follows.
pub(crate) const FULL_BYTE: usize = 255;
/// No match starts in fewer than this many bytes before a block's end. Old decoders rely on it.
pub(crate) const MATCH_START_MARGIN_BYTES: usize = 12;
/// A block ends in at least this many literals, if it has as many bytes.
pub(crate) const LAST_LITERAL_BYTES: usize = 5;

/// How many extension bytes follow the nibble of `count`.
#[inline(always)]
pub(crate) const fn extension_bytes(count: usize) -> usize {
    (count + FULL_BYTE - FULL_NIBBLE) / FULL_BYTE
}

/// The room that a [`Writer`] needs for `raw_bytes`, as `LZ4_compressBound` gives it.
///
/// A match always saves a byte, which pays for the first extension byte of the literals before it.
/// So whole sequences for `n` bytes take at most `n + n / 255`, and the rest is the writer's slack.
pub(crate) const fn max_packed_bytes(raw_bytes: u64) -> u64 {
    raw_bytes.saturating_add(raw_bytes / FULL_BYTE as u64 + 16)
}

/// Writes the sequences of `bytes[start..]` into room of [`max_packed_bytes`].
pub(crate) struct Writer<'a> {
    bytes: &'a [u8],
    /// The first byte that no sequence covers yet.
    anchor: usize,
    packed: &'a mut [u8],
    written: usize,
}

impl<'a> Writer<'a> {
    #[inline(always)]
    pub(crate) fn new(bytes: &'a [u8], start: usize, packed: &'a mut [u8]) -> Self {
        Self { bytes, anchor: start, packed, written: 0 }
    }

    #[inline(always)]
    pub(crate) fn anchor(&self) -> usize {
        self.anchor
    }

    /// Writes the literals up to `position`, and the match there.
    #[inline(always)]
    pub(crate) fn push(&mut self, position: usize, distance: usize, length: usize) {
        debug_assert!((1..=MAX_DISTANCE).contains(&distance));
        debug_assert!(position + MATCH_START_MARGIN_BYTES <= self.bytes.len());
        debug_assert!(position + length + LAST_LITERAL_BYTES <= self.bytes.len());
        let (literals, code) = (position - self.anchor, length - MIN_MATCH_BYTES);
        if literals < FULL_NIBBLE
            && code < FULL_NIBBLE + FULL_BYTE
            && let Some(source) = self.bytes.get(self.anchor..self.anchor + 16)
        {
            // Every field is stored at its widest, and the next one overwrites the surplus.
            let room = &mut self.packed[self.written..self.written + 20];
            let fields = distance as u32 | (code.wrapping_sub(FULL_NIBBLE) as u32) << 16;
            room[0] = (literals << 4 | code.min(FULL_NIBBLE)) as u8;
            room[1..17].copy_from_slice(source);
            room[1 + literals..5 + literals].copy_from_slice(&fields.to_le_bytes());
            self.written += 3 + literals + usize::from(code >= FULL_NIBBLE);
        } else {
            let room = &mut self.packed[self.written..];
            self.written += put_long(room, &self.bytes[self.anchor..position], distance, code);
        }
        self.anchor = position + length;
    }

    /// Writes the last literals, and returns the size of the block.
    #[inline(always)]
    pub(crate) fn finish(self) -> usize {
        self.written + put_literals(&mut self.packed[self.written..], &self.bytes[self.anchor..])
    }
}

/// Writes any sequence, and returns its size. `code` is the length of its match, less 4.
#[inline(never)]
pub(crate) fn put_long(room: &mut [u8], literals: &[u8], distance: usize, code: usize) -> usize {
    let size = put_literals(room, literals);
    room[0] |= code.min(FULL_NIBBLE) as u8;
    room[size..size + 2].copy_from_slice(&(distance as u16).to_le_bytes());
    size + 2 + put_extension(&mut room[size + 2..], code)
}

/// Writes a token and literals, and returns their size.
#[inline(always)]
pub(crate) fn put_literals(room: &mut [u8], literals: &[u8]) -> usize {
    room[0] = (literals.len().min(FULL_NIBBLE) << 4) as u8;
    let start = 1 + put_extension(&mut room[1..], literals.len());
    room[start..start + literals.len()].copy_from_slice(literals);
    start + literals.len()
}

#[inline(always)]
fn put_extension(room: &mut [u8], count: usize) -> usize {
    let Some(rest) = count.checked_sub(FULL_NIBBLE) else { return 0 };
    if rest < FULL_BYTE {
        room[0] = rest as u8;
        return 1;
    }
    let full_bytes = rest / FULL_BYTE;
    room[..full_bytes].fill(FULL_BYTE as u8);
    room[full_bytes] = (rest % FULL_BYTE) as u8;
    full_bytes + 1
}

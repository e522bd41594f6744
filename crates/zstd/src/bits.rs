//! Bit streams that are written forwards and read backwards.
//!
//! A writer packs fields from the low bit up, and ends with a 1 bit, the marker, and zeros to fill
//! the byte. A reader starts under the marker and takes fields downwards, so the last one written
//! is the first one read.

use bitio::{Error, cpu::cold_path};

/// The bits that one load of eight bytes is sure to give, wherever in a byte it starts.
pub(crate) const WORD_BITS: u32 = 56;

/// A reader of the stream that ends `bytes`.
///
/// Reading past the stream's start is no fault at the time: it gives the bytes before, and then
/// zeros. The caller compares `position` with the start afterwards.
#[derive(Clone, Copy)]
pub(crate) struct Reader<'a> {
    pub bytes: &'a [u8],
    /// How many bits of `bytes` lie below the last one read. Less than `8 * bytes.len()`.
    pub position: isize,
}

impl<'a> Reader<'a> {
    /// A reader of the stream `bytes[start..]`.
    #[inline(always)]
    pub(crate) fn new(bytes: &'a [u8], start: usize) -> Result<Self, Error> {
        match bytes.last() {
            Some(&last @ 1..) if start < bytes.len() => {
                Ok(Self { bytes, position: 8 * (bytes.len() as isize - 1) + last.ilog2() as isize })
            }
            _ => Err(Error::corrupt("a bit stream has no end marker")),
        }
    }

    /// The next [`WORD_BITS`] or more, from the top bit down.
    #[inline(always)]
    pub(crate) fn peek(&self) -> u64 {
        let last = self.position >> 3;
        let word = match chunk(self.bytes, (last - 7) as usize) {
            Some(word) => u64::from_le_bytes(*word),
            None => first_word(self.bytes, last),
        };
        word << (8 - (self.position & 7))
    }

    /// Takes a field of at most [`WORD_BITS`].
    #[inline(always)]
    pub(crate) fn read(&mut self, bits: u32) -> u64 {
        let field = self.peek() >> 1 >> (63 - bits);
        self.position -= bits as isize;
        field
    }

    /// The bits left of a stream that starts at byte `start`. Negative if it was overrun.
    #[inline(always)]
    pub(crate) fn left_bits(&self, start: usize) -> isize {
        self.position - 8 * start as isize
    }
}

/// The word that ends with byte `last`, where it would start before `bytes`.
#[cold]
fn first_word(bytes: &[u8], last: isize) -> u64 {
    let count = (last + 1).max(0) as usize;
    bytes[..count].iter().fold(0, |word, &byte| word >> 8 | u64::from(byte) << 56)
}

/// The `N` bytes at `position`, if they are all there.
#[inline(always)]
pub(crate) fn chunk<const N: usize>(bytes: &[u8], position: usize) -> Option<&[u8; N]> {
    #[cfg(all(feature = "simd", target_arch = "x86_64", target_feature = "sse2"))]
    return crate::simd::chunk(bytes, position);
    // In 32 bits one comparison checks both ends. Slices are under 2 GiB, so a position that has
    // wrapped below 0 is still too large.
    #[cfg(not(all(feature = "simd", target_arch = "x86_64", target_feature = "sse2")))]
    bytes.get(position as u32 as usize..(position as u32 as usize).wrapping_add(N))?.try_into().ok()
}

/// The word at `position`, with zeros for bytes past the end.
#[inline(always)]
pub(crate) fn padded_word(bytes: &[u8], position: usize) -> u64 {
    let rest = bytes.get(position..).unwrap_or_default();
    match rest.first_chunk() {
        Some(word) => u64::from_le_bytes(*word),
        None => rest.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
    }
}

/// Writes fields from the low bit up. It needs eight bytes of room beyond what it writes.
pub(crate) struct Writer<'a> {
    room: &'a mut [u8],
    room_bytes: usize,
    word: u64,
    word_bits: u32,
}

impl<'a> Writer<'a> {
    #[inline(always)]
    pub(crate) fn new(room: &'a mut [u8]) -> Self {
        Self { room_bytes: room.len(), room, word: 0, word_bits: 0 }
    }

    /// Adds `field`, which is below `1 << bits`. At most [`WORD_BITS`] fit between flushes.
    #[inline(always)]
    pub(crate) fn put(&mut self, field: u64, bits: u32) {
        debug_assert!(field >> bits == 0 && self.word_bits + bits < 64);
        self.word |= field << self.word_bits;
        self.word_bits += bits;
    }

    /// Stores the whole bytes. With too little room they are lost, and so is the stream.
    #[inline(always)]
    pub(crate) fn flush(&mut self) {
        let whole_bits = self.word_bits & WORD_BITS;
        if let Some(word) = self.room.first_chunk_mut() {
            *word = self.word.to_le_bytes();
            self.room = &mut core::mem::take(&mut self.room)[whole_bits as usize / 8..];
        } else {
            cold_path();
        }
        self.word >>= whole_bits;
        self.word_bits &= 7;
    }

    /// Fills the last byte with zeros. Returns the size, if it all fitted.
    #[inline(always)]
    pub(crate) fn pad(mut self) -> Option<usize> {
        self.flush();
        let size = self.room_bytes - self.room.len() + usize::from(self.word_bits > 0);
        (self.room.len() >= 8).then_some(size)
    }

    /// Ends a stream for a [`Reader`].
    #[inline(always)]
    pub(crate) fn finish(mut self) -> Option<usize> {
        self.flush();
        self.put(1, 1);
        self.pad()
    }
}

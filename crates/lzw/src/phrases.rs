//! What the block decoders of LZ78 and LZMW share: their phrases lie end to end in the output.

use alloc::format;
use bitio::{BitRead, BitReader, Error, Msb};

/// A string up to this long is copied in one move.
const COPY_BYTES: usize = 16;

/// Copies `raw[from..to]` to `end`, which is not before `to`. Returns where that ends, if it fits.
#[inline(always)]
pub(crate) fn copy(raw: &mut [u8], [from, to]: [u32; 2], end: usize) -> Option<usize> {
    let (start, length) = (from as usize, (to - from) as usize);
    if length <= COPY_BYTES && end + COPY_BYTES <= raw.len() {
        raw.copy_within(start..start + COPY_BYTES, end);
    } else if end + length <= raw.len() {
        raw.copy_within(start..start + length, end);
    } else {
        return None;
    }
    Some(end + length)
}

/// The error for the `index` that `bits` has just read.
#[cold]
pub(crate) fn fault(bits: BitReader<'_, Msb>, index: usize, reason: &str) -> Error {
    Error::corrupt(format!("phrase {index} {reason}"))
        .at(bits.position_bits().saturating_sub(1) / 8)
}

/// Holds that a full block has used all of its bytes, and no more.
#[inline]
pub(crate) fn check_end(bits: BitReader<'_, Msb>) -> Result<(), Error> {
    match bits.overran() || bits.remaining_bits() >= 8 {
        true => Err(Error::corrupt("a block's phrases do not match its size")),
        false => Ok(()),
    }
}

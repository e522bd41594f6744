//! Knowing a file format by its first bytes.

use super::{Codec, codecs, file::Signature};

/// Enough for every magic number, and for a skippable frame's header.
const START_BYTES: usize = 8;
/// Skippable frames are looked past only this far.
const MAX_SKIPPED_BYTES: usize = 16 << 20;

/// What the first bytes of a file show.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Detected {
    /// The codec of its format.
    Codec(&'static Codec),
    /// Ask again with this many bytes, or with all if the file has fewer.
    NeedBytes(usize),
    /// No codec's format.
    Unknown,
}

/// Whether the bytes given are all of the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// More may follow.
    Start,
    /// Nothing follows.
    Whole,
}

/// The codec whose file format `bytes` begin. A `.bp` file is a container, and no codec's.
///
/// ```
/// use bitpress::catalog::{Detected, Extent, detect};
/// let Detected::Codec(codec) = detect(b"\x1f\x8b", Extent::Whole) else { panic!() };
/// assert_eq!(codec.name(), "gzip");
/// ```
pub fn detect(bytes: &[u8], extent: Extent) -> Detected {
    let lacks = |count| extent == Extent::Start && bytes.len() < count;
    let mut skipped_bytes = 0;
    while let Some(&[0x50..=0x5f, 0x2a, 0x4d, 0x18, a, b, c, d]) =
        bytes.get(skipped_bytes..).and_then(<[u8]>::first_chunk)
    {
        let frame_bytes = (u32::from_le_bytes([a, b, c, d]) as usize).min(MAX_SKIPPED_BYTES);
        skipped_bytes += START_BYTES + frame_bytes;
    }
    if skipped_bytes < MAX_SKIPPED_BYTES && lacks(skipped_bytes + START_BYTES) {
        // Doubling keeps a long row of tiny frames from being walked again for each.
        return Detected::NeedBytes((skipped_bytes + START_BYTES).next_power_of_two());
    }

    let formats = || codecs().filter_map(|codec| Some((codec, codec.file_format()?.signature())));
    let framed = bytes.get(skipped_bytes..).unwrap_or_default();
    let found = formats().find(|(_, signature)| match signature {
        Signature::Magic(magics) => magics.iter().any(|magic| bytes.starts_with(magic)),
        Signature::Frame(magics) => magics.iter().any(|magic| framed.starts_with(magic)),
        Signature::Header { .. } => false,
    });
    // Where no frame is seen after the skippable ones, the last format that has them reads on.
    let skipping = || formats().filter(|(_, it)| matches!(it, Signature::Frame(_))).last();
    if let Some((codec, _)) = found.or_else(|| skipping().filter(|_| skipped_bytes > 0)) {
        return Detected::Codec(codec);
    }
    for (codec, signature) in formats() {
        match signature {
            Signature::Header { bytes: count, .. } if lacks(count) => {
                return Detected::NeedBytes(count);
            }
            Signature::Header { bytes: count, is_plausible }
                if bytes.get(..count).is_some_and(is_plausible) =>
            {
                return Detected::Codec(codec);
            }
            _ => {}
        }
    }
    Detected::Unknown
}

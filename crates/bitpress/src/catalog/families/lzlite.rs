//! The codecs of the `lzlite` crate.

use crate::catalog::Codec;
use lzlite::{lzjb, lznt1, lzo, lzrw1, lzs};

macro_rules! codec {
    ($format:ident, $window:ident, $summary:literal) => {
        Codec::new(
            stringify!($format),
            $summary,
            |_| Ok(Box::new($format::Encoder::new())),
            |_| Ok(Box::new($format::Decoder::new())),
        )
        .with_window_bytes(|_| Some($format::$window as u64))
    };
}

pub(super) const CODECS: &[Codec] = &[
    codec!(lzo, WINDOW_BYTES, "LZO1X, as in the Linux kernel and OpenVPN"),
    codec!(lznt1, CHUNK_BYTES, "LZ77 in chunks of 4 KiB, as in NTFS"),
    codec!(lzjb, WINDOW_BYTES, "LZ77 with a 1 KiB window, as in ZFS"),
    codec!(lzs, WINDOW_BYTES, "Stac's LZ77 in bit fields, as in PPP and IPComp"),
    codec!(lzrw1, WINDOW_BYTES, "Ross Williams's fast LZ77 of 1991"),
];

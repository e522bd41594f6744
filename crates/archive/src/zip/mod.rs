//! Reading ZIP, as PKWARE's APPNOTE.TXT gives it.
//!
//! ```text
//! [other data]
//! local header, packed data, [descriptor]     for each entry
//! central header                              for each entry
//! [Zip64 end record, its locator]  end record  [other data]
//! ```
//!
//! The central headers are the truth. A local header is read only to find the data after it, and
//! to see that it is the right one.

#[cfg(feature = "legacy")]
mod bits;
mod central;
mod end;
#[cfg(feature = "legacy")]
pub(crate) mod implode;
mod local;
#[cfg(feature = "legacy")]
pub(crate) mod shrink;

pub(crate) use {central::read, end::End, local::Block};

use crate::{Error, Method};

/// The signature of each record.
pub(crate) const LOCAL: [u8; 4] = *b"PK\x03\x04";
pub(crate) const DESCRIPTOR: [u8; 4] = *b"PK\x07\x08";
pub(crate) const CENTRAL: [u8; 4] = *b"PK\x01\x02";
pub(crate) const END_64: [u8; 4] = *b"PK\x06\x06";
pub(crate) const LOCATOR: [u8; 4] = *b"PK\x06\x07";
pub(crate) const END: [u8; 4] = *b"PK\x05\x06";

pub(crate) const FLAG_UTF8: u16 = 1 << 11;
pub(crate) const EXTRA_ZIP64: u16 = 0x0001;
pub(crate) const EXTRA_UNIX_TIME: u16 = 0x5455;
/// The high byte of "version made by".
pub(crate) const HOST_UNIX: u8 = 3;

/// Methods by their numbers. Where one has two, the first is written.
pub(crate) const METHODS: [(u16, Method); 20] = [
    (0, Method::Store),
    (8, Method::Deflate),
    (1, Method::Shrink),
    (2, Method::Other("reduce")),
    (3, Method::Other("reduce")),
    (4, Method::Other("reduce")),
    (5, Method::Other("reduce")),
    (6, Method::Implode),
    (9, Method::Deflate64),
    (10, Method::Other("dcl-implode")),
    (12, Method::Bzip2),
    (14, Method::Lzma),
    (93, Method::Zstd),
    (20, Method::Zstd),
    (94, Method::Other("mp3")),
    (95, Method::Xz),
    (96, Method::Other("jpeg")),
    (97, Method::Other("wavpack")),
    (98, Method::Other("ppmd-i")),
    (99, Method::Other("aes")),
];

pub(crate) fn split() -> Error {
    crate::unsupported("this is one part of a split archive, and those are not read")
}

//! Reads Deflate64, ZIP's method 9, which Windows writes for large files.
//!
//! It is bare Deflate with three changes:
//!
//! | | Deflate | Deflate64 |
//! | --- | --- | --- |
//! | window | 32 KiB | 64 KiB |
//! | distance symbols 30 and 31 | reserved | 32,769 to 65,536, with 14 extra bits |
//! | litlen symbol 285 | length 258 | 3 to 65,538, with 16 extra bits |
//!
//! There is no encoder: few programs read the format, and it gains little on Deflate.
//!
//! ```
//! // "a", and then 1,000 bytes from one back.
//! let packed = [0x4b, 0x1c, 0x2d, 0x1f, 0x00, 0x00];
//! assert_eq!(lz77::deflate64::decompress(&packed)?, [b'a'; 1001]);
//! # Ok::<(), lz77::Error>(())
//! ```

use crate::inflate::{Member, NoHeader};
use crate::symbols::Dialect;
use alloc::vec::Vec;
use bitio::Error;

/// How far back a match can reach: 64 KiB.
pub const WINDOW_BYTES: usize = Dialect::DEFLATE64.window_bytes;

/// Decompresses one Deflate64 stream, to at most [`bitio::DEFAULT_LIMIT_BYTES`].
///
/// # Errors
/// If `packed` is cut or corrupt, has bytes after its end, or holds more than the limit.
pub fn decompress(packed: &[u8]) -> Result<Vec<u8>, Error> {
    bitio::decode_all(Decoder::new(), packed)
}

bitio::wrap_coder! {
    /// Reads a Deflate64 stream.
    #[derive(Clone)]
    pub struct Decoder(Member<NoHeader>);
}

impl Decoder {
    /// A decoder.
    pub fn new() -> Self {
        Self(Member::new(NoHeader, Dialect::DEFLATE64))
    }
}

bitio::impl_default!(Decoder);

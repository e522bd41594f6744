//! LZO1X, as liblzo2, the Linux kernel, Btrfs, SquashFS and OpenVPN write it.
//!
//! A stream is a list of instructions. Each match ends in two bits `SS`, and that many literals
//! follow it. A length field of 0 goes on: 255 for each zero byte, and then the first other byte.
//!
//! | First byte | Then | Length | Distance |
//! | --- | --- | --- | --- |
//! | `1LLDDDSS`, `01LDDDSS` | `H` | the top three bits + 1 | 8 `H` + `D` + 1 |
//! | `001LLLLL` | 14 bits of `D` over `SS`, low byte first | `L` + 2 | `D` + 1 |
//! | `0001HLLL` | the same | `L` + 2 | 16384 (`H` + 1) + `D`; 16384 is the end |
//! | `0000LLLL`, after no literals | `L` + 3 literals | | |
//! | `0000DDSS`, after 1 to 3 literals | `H` | 2 | 4 `H` + `D` + 1 |
//! | `0000DDSS`, after more | `H` | 3 | 4 `H` + `D` + 2049 |
//!
//! A stream's first byte, if it is over 17, is 17 more than a count of literals.
//!
//! ```
//! assert_eq!(lzlite::lzo::compress(b"abc"), b"\x14abc\x11\0\0");
//! assert_eq!(lzlite::lzo::decompress(b"\x13ab\xa4\0\x11\0\0")?, b"abababab");
//! # Ok::<(), lzlite::Error>(())
//! ```

mod decode;
mod encode;
#[cfg(all(feature = "simd", target_arch = "x86_64", target_feature = "sse2"))]
#[allow(unsafe_code)]
mod simd;

pub(crate) use decode::Place;

/// The furthest that a match reaches back.
pub const WINDOW_BYTES: usize = 3 * MIDDLE_DISTANCE - 1;
/// The furthest that an instruction of two bytes reaches, and one that starts `001`.
const NEAR_DISTANCE: usize = 2048;
const MIDDLE_DISTANCE: usize = 16384;
/// A stream's first byte may be a count of literals plus this.
const FIRST_RUN_BIAS: usize = 17;
/// What a zero byte adds to a length.
const ZERO_BYTE_WORTH: usize = 255;

bitio::wrap_coder! {
    /// Writes LZO1X, at about the effort of LZO1X-1. A count comes before its literals, so it holds
    /// all input until the last, and takes less than 2 GiB.
    #[derive(Clone)]
    pub struct Encoder(bitio::whole::Encoder<encode::Table>);

    /// Reads LZO1X of any level.
    #[derive(Clone)]
    pub struct Decoder(crate::decode::Decoder<Place>);
}
crate::entry_points!(bitio::whole::Encoder::new(Default::default()));

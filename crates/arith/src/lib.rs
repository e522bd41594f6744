#![doc = include_str!("../README.md")]
#![no_std]
#![cfg_attr(not(feature = "simd"), forbid(unsafe_code))]

extern crate alloc;

mod adaptive;
pub mod cm;
pub mod column;
mod context_model;
mod frequencies;
mod interleaved;
pub mod model;
mod pairs;
pub mod ppm;
pub mod ppmd;
pub mod range;
pub mod rans;
#[cfg(all(
    feature = "simd",
    any(
        all(target_arch = "x86_64", target_feature = "sse2"),
        all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
    )
))]
mod simd;
#[cfg(feature = "textbook")]
pub mod textbook;
pub mod two_pass;

pub use adaptive::{Decoder, Encoder, Options, Order};
use alloc::vec::Vec;
use bitio::cpu::with_best_instructions;
pub use bitio::{self, Coder, Error, ErrorKind};

/// Compresses `raw` in the default format, `arith` at order 0.
///
/// # Panics
/// If memory runs out.
pub fn compress(raw: &[u8]) -> Vec<u8> {
    Encoder::default().code_to_vec(raw).expect("any bytes can be encoded")
}

/// Decompresses what [`compress`] or an [`Encoder`] wrote.
///
/// # Errors
/// If `packed` is cut, damaged or followed by other bytes, or holds more than
/// [`bitio::DEFAULT_LIMIT_BYTES`].
pub fn decompress(packed: &[u8]) -> Result<Vec<u8>, Error> {
    bitio::decode_all(Decoder::new(), packed)
}

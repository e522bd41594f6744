#![doc = include_str!("../README.md")]
#![no_std]
#![cfg_attr(not(feature = "simd"), forbid(unsafe_code))]

extern crate alloc;

mod alone;
pub mod bare;
mod decode;
pub mod lzip;
pub mod lzma2;
mod model;
mod properties;
pub mod xz;

pub use alone::Decoder;
pub use bitio::{self, Coder, Error, ErrorKind};
pub use properties::Properties;

/// How much of a dictionary a decoder lets the output fill, unless it is given another limit: 2 GiB.
/// The largest that `xz` writes is 1.5 GiB.
pub const DEFAULT_MAX_MEMORY_BYTES: usize = 2 << 30;

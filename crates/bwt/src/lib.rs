#![doc = include_str!("../README.md")]
#![no_std]
#![cfg_attr(not(feature = "simd"), forbid(unsafe_code))]

extern crate alloc;

mod back_end;
mod block;
pub mod bzip2;
mod chains;
mod kernel;
pub mod mtf;
mod suffix;
pub mod textbook;
mod transform;

pub use bitio::{self, Coder, Error, ErrorKind};
pub use block::{Decoder, Encoder, Options};
pub use suffix::{MAX_TEXT_BYTES, suffix_array};
pub use transform::{Transformed, inverse, transform};

#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod block;
mod chains;
pub mod mtf;
mod suffix;
pub mod textbook;
mod transform;

pub use bitio::{self, Coder, Error, ErrorKind};
pub use block::{Decoder, Encoder, Options};
pub use suffix::{MAX_TEXT_BYTES, suffix_array};
pub use transform::{Transformed, inverse, transform};

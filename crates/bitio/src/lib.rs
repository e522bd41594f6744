#![doc = include_str!("../README.md")]
#![no_std]
#![cfg_attr(not(feature = "simd"), forbid(unsafe_code))]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod adapt;
mod backlog;
mod bits;
pub mod block;
mod coder;
pub mod cpu;
mod cursor;
mod error;
#[cfg(feature = "filter")]
pub mod filter;
mod histogram;
mod latch;
#[cfg(feature = "laws")]
pub mod laws;
#[cfg(feature = "lz")]
pub mod lz;
mod macros;
pub mod memory;
pub mod prefix;
pub mod varint;
pub mod whole;

pub use adapt::{Counted, Exact, Limited, Reversed, Totals};
pub use adapt::{DEFAULT_LIMIT_BYTES, MAX_SURPLUS_BYTES, decode_all};
#[cfg(feature = "std")]
pub use adapt::{FinishOnDrop, Reader, Writer};
pub use backlog::Backlog;
pub use bits::{
    BitOrder, BitRead, BitReader, BitWrite, BitWriter, Carry, Lsb, Msb, Sink, SliceSink,
};
#[cfg(feature = "std")]
pub use bits::{IoBitReader, IoBitWriter};
pub use coder::{Coder, Status, Then};
pub use cursor::{Input, Output};
pub use error::{Error, ErrorKind};
pub use histogram::{Histogram, entropy_bits, log2};
pub use latch::Latch;

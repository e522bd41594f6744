//! PPMd variant H with 7-Zip's range coder: the method `PPMD` of 7z archives.
//!
//! The stream records neither its order, its memory nor its size. A 7z archive gives the first two
//! as five bytes of [properties](Options::from_properties), and the size beside them. For data of
//! your own, [`ppm`](crate::ppm) needs none of that.
//!
//! ```
//! use arith::{Coder, ppmd};
//!
//! let raw = b"to be or not to be, ".repeat(50);
//! let options = ppmd::Options::from_properties([6, 0, 0, 16, 0])?; // order 6, 1 MiB
//! let packed = ppmd::Encoder::new(options.clone())?.code_to_vec(&raw)?;
//! assert!(packed.len() < 50);
//! assert_eq!(ppmd::Decoder::new(options, Some(1000))?.code_to_vec(&packed)?, raw);
//! # Ok::<(), arith::Error>(())
//! ```

// `model` codes a byte and `update` learns it. `see` estimates escapes. The `tree` of contexts
// lives in an `arena`. Every constant in them is the format's, as Dmitry Shkarin chose it.
mod arena;
mod decode;
mod encode;
mod model;
mod see;
mod tree;
mod update;

use crate::Error;
use alloc::format;
pub use {decode::Decoder, encode::Encoder};

/// The shortest context that [`Options::with_order`] takes.
pub const MIN_ORDER: u32 = 2;
/// The longest.
pub const MAX_ORDER: u32 = 64;
/// The least memory that [`Options::with_memory_bytes`] takes: 2 KiB.
pub const MIN_MEMORY_BYTES: u32 = 1 << 11;
/// The most: 37 bytes short of 4 GiB.
pub const MAX_MEMORY_BYTES: u32 = u32::MAX - 36;

/// A narrower range moves on by a byte.
const MIN_RANGE: u32 = 1 << 24;
/// The range coder's window, which a stream starts with after a zero byte.
const WINDOW_BYTES: u8 = 4;

/// Options for [`Encoder`] and [`Decoder`], which must have the same order and memory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    order: u32,
    memory_bytes: u32,
    has_end_marker: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { order: 6, memory_bytes: 16 << 20, has_end_marker: false }
    }
}

impl Options {
    /// The options that a 7z archive gives: the order, and then the memory in little-endian.
    ///
    /// # Errors
    /// `Corrupt`, if either is out of range.
    pub fn from_properties([order, memory @ ..]: [u8; 5]) -> Result<Self, Error> {
        let options =
            Self::default().with_order(order.into()).with_memory_bytes(u32::from_le_bytes(memory));
        options.check().map_err(|error| Error::corrupt(format!("PPMd's {}", error.reason())))?;
        Ok(options)
    }

    /// The five bytes that [`from_properties`](Self::from_properties) reads.
    ///
    /// # Errors
    /// `BadOption`, if the order or the memory is out of range.
    pub fn to_properties(&self) -> Result<[u8; 5], Error> {
        self.check()?;
        let [a, b, c, d] = self.memory_bytes.to_le_bytes();
        Ok([self.order as u8, a, b, c, d])
    }

    /// Sets the length of the longest context, from [`MIN_ORDER`] to [`MAX_ORDER`]; 6 by default.
    #[must_use]
    pub fn with_order(self, order: u32) -> Self {
        Self { order, ..self }
    }

    /// Sets the size of the model, which starts again when it is full; 16 MiB by default.
    #[must_use]
    pub fn with_memory_bytes(self, memory_bytes: u32) -> Self {
        Self { memory_bytes, ..self }
    }

    /// Makes an encoder end with a marker, so that a decoder needs no size. 7z has none.
    #[must_use]
    pub fn with_end_marker(self) -> Self {
        Self { has_end_marker: true, ..self }
    }

    fn check(&self) -> Result<(), Error> {
        for (name, value, min, max) in [
            ("order", self.order, MIN_ORDER, MAX_ORDER),
            ("memory", self.memory_bytes, MIN_MEMORY_BYTES, MAX_MEMORY_BYTES),
        ] {
            if !(min..=max).contains(&value) {
                let reason = format!("{name} must be from {min} to {max}, not {value}");
                return Err(Error::bad_option(reason));
            }
        }
        Ok(())
    }
}

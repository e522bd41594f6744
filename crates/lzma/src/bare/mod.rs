//! LZMA with no header, as ZIP (method 14) and 7z hold it. The container records the properties, the
//! dictionary's size and, unless the stream has an end marker, the size of the data.
//!
//! ```
//! use lzma::{Coder, Options, bare};
//!
//! let mut encoder = bare::Encoder::new(Options::default())?.without_end_marker();
//! let packed = encoder.code_to_vec(b"an entry")?;
//! let mut decoder = bare::Decoder::from_header(encoder.header(), Some(8))?;
//! assert_eq!(decoder.code_to_vec(&packed)?, b"an entry");
//! # Ok::<(), lzma::Error>(())
//! ```

mod decode;
mod encode;

pub use decode::Decoder;
pub(crate) use decode::{Shape, Stream};
pub use encode::Encoder;
pub(crate) use encode::{Body, header};

/// The size of the properties and the dictionary's size together.
pub const HEADER_BYTES: usize = 5;

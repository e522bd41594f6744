//! LZMA with no header, as ZIP (method 14) and 7z hold it. The container records the properties, the
//! dictionary's size and, unless the stream has an end marker, the size of the data.

mod decode;

pub use decode::Decoder;
pub(crate) use decode::{Shape, Stream};

/// The size of the properties and the dictionary's size together.
pub const HEADER_BYTES: usize = 5;

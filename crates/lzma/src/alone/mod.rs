//! The .lzma file, which its makers call LZMA_Alone. It has no magic bytes and no check.
//!
//! | Bytes | Field |
//! | --- | --- |
//! | 1 | the properties |
//! | 4 | the dictionary's size, low byte first |
//! | 8 | the data's size, low byte first, or all ones if an end marker gives it |
//! | any | bare LZMA |

mod decode;
mod encode;

pub use decode::Decoder;
pub use encode::{Encoder, Ending};

const HEADER_BYTES: usize = 13;
const UNKNOWN_SIZE: u64 = u64::MAX;

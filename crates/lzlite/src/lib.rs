#![doc = include_str!("../README.md")]
#![no_std]
#![cfg_attr(not(feature = "simd"), forbid(unsafe_code))]

extern crate alloc;

mod decode;
mod encode;
mod groups;
pub mod lzjb;
pub mod lznt1;
pub mod lzo;
pub mod lzrw1;
pub mod lzs;
pub mod textbook;

pub use bitio::{self, Coder, Error, ErrorKind};
pub use lzo::{Decoder, Encoder, compress, decompress};

/// Gives a format's module the constructors of its `Encoder` and `Decoder`, and the two functions.
macro_rules! entry_points {
    ($encoder:expr) => {
        impl Encoder {
            /// An encoder. The format has no options.
            pub fn new() -> Self {
                Self($encoder)
            }
        }

        impl Decoder {
            /// A decoder.
            pub fn new() -> Self {
                Self(Default::default())
            }
        }

        bitio::impl_default!(Encoder, Decoder);

        /// Compresses `raw`.
        ///
        /// # Panics
        /// If there is no memory, or `raw` passes the format's limit. An [`Encoder`] returns those
        /// as errors.
        pub fn compress(raw: &[u8]) -> alloc::vec::Vec<u8> {
            bitio::memory::or_panic(bitio::Coder::code_to_vec(&mut Encoder::new(), raw))
        }

        /// Decompresses one stream, to at most [`bitio::DEFAULT_LIMIT_BYTES`].
        ///
        /// # Errors
        /// If `packed` is cut or corrupt, has bytes after its end, or holds more than the limit.
        pub fn decompress(packed: &[u8]) -> Result<alloc::vec::Vec<u8>, bitio::Error> {
            bitio::decode_all(Decoder::new(), packed)
        }
    };
}
use entry_points;

//! A file's blocks one by one, to code them on several threads.
//!
//! # Writing
//!
//! Cut the input into pieces, pack each on any thread with a [`Packer`], and give them in order to a
//! [`Framer`]. With pieces of one size, the bytes are those of an [`Encoder`](super::Encoder) that
//! has that [block size](super::Options::with_block_bytes).
//!
//! ```
//! use lzma::xz::{self, blocks::{Framer, Packer}};
//!
//! let options = xz::Options::default();
//! let mut framer = Framer::new(&options);
//! let mut file = framer.header().to_vec();
//! for piece in b"one, two, six".chunks(5) {
//!     let packed = Packer::new(&options)?.pack(piece)?; // on any thread
//!     file.extend(framer.add(&packed)?);
//! }
//! file.extend(framer.end()?);
//! assert_eq!(xz::decompress(&file)?, b"one, two, six");
//! # Ok::<(), lzma::Error>(())
//! ```
//!
//! # Reading
//!
//! A [`Finder`] hops from header to header, for as long as they hold their blocks' sizes. Any thread
//! decodes a block with an [`Unpacker`]. A [`Decoder`](super::Decoder) still reads the whole file,
//! and asks for a [`Block`] where one starts. If it gets none, it decodes that block itself, so its
//! bytes and its errors are always those of one thread.
//!
//! ```
//! use lzma::bitio::{Coder, Input, Output, Then};
//! use lzma::xz::{self, blocks::{Finder, Unpacker}};
//!
//! let options = xz::Options::default().with_block_bytes(5);
//! let file = xz::Encoder::new(options)?.code_to_vec(b"one, two, six")?;
//! let (mut finder, mut blocks) = (Finder::new(), Vec::new());
//! while let Some(place) = finder.find(&file, 0) {
//!     let packed = &file[place.start() as usize..];
//!     blocks.push(Unpacker::new().unpack(place, packed)?); // on any thread
//! }
//! assert_eq!(blocks.len(), 3);
//!
//! let (mut blocks, mut room) = (blocks.into_iter(), [0; 13]);
//! let (mut input, mut output) = (Input::new(&file), Output::new(&mut room));
//! let mut ready = |_offset| blocks.next();
//! xz::Decoder::new().step_with_blocks(&mut input, &mut output, Then::Finish, &mut ready)?;
//! assert_eq!(&room, b"one, two, six");
//! # Ok::<(), lzma::Error>(())
//! ```

mod read;
mod write;

pub use read::{Block, Finder, Place, Unpacker};
pub use write::{Framer, Packed, Packer};

/// A `Debug` that leaves out the buffers.
macro_rules! short_debug {
    ($($name:ident),+) => {$(
        impl core::fmt::Debug for $name {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    )+};
}
short_debug!(Block, Unpacker, Framer, Packed, Packer);

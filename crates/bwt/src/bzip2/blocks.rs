//! A file's blocks one by one: to code them on several threads, or to save those of a damaged file.
//!
//! # Writing
//!
//! One thread cuts the input into [`Text`]s, any thread packs each with a [`Packer`], and a
//! [`Framer`] takes them in order. The bytes are those of an [`Encoder`](super::Encoder).
//!
//! ```
//! use bwt::bitio::Input;
//! use bwt::bzip2::{Level, blocks::{Framer, Packer, Text}};
//!
//! let (mut input, mut framer) = (Input::new(b"banana"), Framer::new(Level::BEST));
//! let mut file = framer.header().to_vec();
//! while !input.is_empty() {
//!     let mut text = Text::new(Level::BEST);
//!     text.fill(&mut input)?;
//!     let packed = Packer::new().pack(&mut text)?; // on any thread
//!     file.extend(framer.add(&packed));
//! }
//! file.extend(framer.end());
//! assert_eq!(file, bwt::bzip2::compress(b"banana")?);
//! # Ok::<(), bwt::Error>(())
//! ```
//!
//! # Reading
//!
//! Nothing says where blocks start, so [`find`] looks for their magic number, which data can
//! imitate. Any thread tries each place with an [`Unpacker`]. A [`Decoder`](super::Decoder) still
//! reads the whole file, and asks for a [`Block`] only where one really starts. If it gets none, it
//! decodes that block itself, so its bytes and its errors are always those of one thread.
//!
//! ```
//! use bwt::bitio::{Input, Output, Then};
//! use bwt::bzip2::{Decoder, blocks::{self, Unpacker}};
//!
//! let file = bwt::bzip2::compress(b"banana")?;
//! let start_bits = blocks::find(&file, 0).unwrap();
//! let mut block = Unpacker::new().unpack(&file, start_bits).ok(); // on any thread
//!
//! let mut room = [0; 6];
//! let (mut input, mut output) = (Input::new(&file), Output::new(&mut room));
//! let mut ready = |at_bits| block.take_if(|_| at_bits == start_bits);
//! Decoder::new().step_with_blocks(&mut input, &mut output, Then::Finish, &mut ready)?;
//! assert_eq!(&room, b"banana");
//! # Ok::<(), bwt::Error>(())
//! ```
//!
//! To recover a damaged file, unpack at every place that is found, and keep what
//! [`Block::append_raw`] accepts.

pub use super::decode::{Block, Unpacker, find};
pub use super::encode::{Framer, Packed, Packer, Text};

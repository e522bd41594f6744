//! The default format: packets of "repeat the last byte, then copy some literals".
//!
//! Packets come in groups, with their counts first, so that finding a packet's counts does not
//! wait for those of the one before.
//!
//! | Field | Form |
//! | --- | --- |
//! | the number of packets | one byte; 0 ends the stream |
//! | for each packet, `repeats` and `literals` | a byte each |
//! | for each packet, its body | as below |
//! | more repeats, if `repeats` is 255 | a varint, added to it |
//! | more literals, if `literals` is 255 | a varint, added to it |
//! | the literals | bytes |
//!
//! Before any output the last byte is 0.

mod decode;
mod encode;

use crate::pieces::Pieces;
use bitio::varint;

/// A count byte that a varint adds to.
const ESCAPE: u8 = 255;
const END: u8 = 0;
const MAX_GROUP_PACKETS: usize = 255;
const _: () = assert!(MAX_GROUP_PACKETS <= u8::MAX as usize, "a byte counts the packets");
const MAX_ESCAPE_BYTES: usize = 2 * varint::MAX_BYTES;

bitio::wrap_coder! {
    /// Writes the default format: byte runs of any length. It has a flush.
    ///
    /// ```
    /// use rle::Coder;
    /// use std::io::{Read, copy, repeat};
    ///
    /// let mut writer = rle::Encoder::new().writer(Vec::new());
    /// copy(&mut repeat(0).take(10_000_000), &mut writer)?;
    /// assert_eq!(writer.finish()?.len(), 8);
    /// # Ok::<(), std::io::Error>(())
    /// ```
    #[derive(Clone)]
    pub struct Encoder(Pieces<encode::Blocks>);

    /// Reads the default format. It allocates nothing.
    ///
    /// A few bytes can stand for any amount of output, so give untrusted input a
    /// [limit](bitio::Coder::with_limit).
    #[derive(Clone)]
    pub struct Decoder(decode::Packets);
}

impl Encoder {
    /// An encoder at the start of a stream.
    pub fn new() -> Self {
        Self(Pieces::new(encode::Blocks::default()))
    }
}

impl Decoder {
    /// A decoder at the start of a stream.
    pub fn new() -> Self {
        Self(decode::Packets::default())
    }
}

bitio::impl_default!(Encoder, Decoder);

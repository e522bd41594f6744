//! LZW, LZMW and LZ78 as they are done by hand, with every step. Slow, and short enough to read.
//! Each string is a plain `Vec`, so these functions alone end the process if memory runs out.

pub mod lz78;
pub mod lzmw;
pub mod lzw;

use crate::engine::Dialect;
use alloc::{collections::BTreeMap, format, vec, vec::Vec};
use bitio::Error;

/// The most text that a `decode` here will make, since a few codes can stand for a great deal.
pub const MAX_TEXT_BYTES: usize = 16 << 20;

fn check_size(text_bytes: usize) -> Result<(), Error> {
    match text_bytes {
        0..=MAX_TEXT_BYTES => Ok(()),
        _ => Err(Error::limit(format!("the text is longer than {MAX_TEXT_BYTES} bytes"))),
    }
}

/// An encoder's first table, if `text` has only its bytes.
fn literals(text: &[u8], dialect: &Dialect) -> Result<BTreeMap<Vec<u8>, u16>, Error> {
    match text.iter().position(|&byte| usize::from(byte) >= dialect.literals()) {
        Some(offset) => Err(dialect.too_large(text[offset]).at(offset as u64)),
        None => Ok((0..dialect.literals()).map(|code| (vec![code as u8], code as u16)).collect()),
    }
}

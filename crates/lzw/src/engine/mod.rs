//! The one LZW encoder and decoder behind every format. A format is a [`Dialect`].

mod chains;
mod decode;
mod dialect;
mod dictionary;
mod encode;
mod overflow;
mod table;
mod when_full;
mod window;

pub(crate) use decode::{Decoder, Opening};
pub(crate) use dialect::{Controls, Dialect, Order, check_range};
pub(crate) use dictionary::{Dictionary, Match};
pub(crate) use encode::Encoder;
pub use when_full::WhenFull;

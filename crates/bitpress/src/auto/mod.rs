//! `auto`: a codec and a filter for each chunk, and repeats found far apart. Its stream is version 2
//! of the `.bp` file.
//!
//! | Step | Writing | Reading |
//! | --- | --- | --- |
//! | In order | [`Planner`] looks at a chunk, and finds its repeats | the records are read |
//! | On any thread | [`Packer`] takes the repeats out, filters and codes the rest | [`Unpacker`] undoes that |
//! | In order | the records are chained | [`Expander`] puts the repeats back |
//!
//! So a chunk may repeat any of those before it, and yet all are coded side by side.

mod coder;
mod copies;
pub(crate) mod layout;
pub(crate) mod levels;
mod look;
mod method;
mod pack;
mod repeats;
mod unpack;

pub(crate) use coder::{Decoder, Encoder};
pub(crate) use copies::{Expander, Unpacked};
pub(crate) use pack::{Packed, Packer, Plan, Planner};
pub(crate) use unpack::Unpacker;

//! The Deflate decoder.
//!
//! [`Blocks`] can decode everything by itself, slowly and with no heap. Given [`Tables`], it leaves
//! nearly all tokens to the loop in `fast`. [`Member`] adds a header, a trailer and the history.

pub mod anatomy;
mod blocks;
mod code;
mod copy;
mod fast;
mod history;
mod lengths;
mod member;
mod rounds;
mod tables;

pub(crate) use blocks::{Blocks, CUT_BLOCKS, FastLoop, Stop};
pub(crate) use history::{Past, overwrite};
pub(crate) use member::{CUT_HEADER, Member, NoHeader, ReadHeader, Start};
pub(crate) use tables::{TABLE_SLOTS, Tables};

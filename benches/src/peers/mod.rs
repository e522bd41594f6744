//! Other people's codecs, each through its fastest interface, in one file for each of our crates.

mod alphabet;
mod arith;
pub mod bits;
mod bwt;
mod general;
mod huffman;
mod lz4;
mod lz77;
mod lzlite;
mod lzma;
mod lzw;
mod models;
mod rle;
mod zstd;

use crate::Pass;
use anyhow::Result;

/// A codec to compare ours with.
#[derive(Clone, Copy, Debug)]
pub struct Peer {
    /// Its row is named `peer:` and this.
    pub name: &'static str,
    /// The names of our codecs that it competes with. With none, it is in every table.
    pub rivals: &'static [&'static str],
    /// Builds its encoder. An error means that it is not available on this machine.
    pub encoder: fn() -> Result<Pass>,
    /// Builds its decoder.
    pub decoder: fn() -> Result<Pass>,
    /// What the row may claim.
    pub kind: Kind,
}

/// What can be measured of a peer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Everything.
    Rust,
    /// All but its heap, which C allocates out of our sight.
    C,
    /// Decoding alone. Its encoder is another's, and only supplies the streams.
    DecodesOnly,
}

/// Every peer.
pub fn all() -> impl Iterator<Item = &'static Peer> {
    [
        lzw::PEERS,
        huffman::PEERS,
        arith::PEERS,
        models::PEERS,
        rle::PEERS,
        alphabet::PEERS,
        lz77::PEERS,
        lz4::PEERS,
        zstd::PEERS,
        lzma::PEERS,
        lzlite::PEERS,
        bwt::PEERS,
        general::PEERS,
    ]
    .into_iter()
    .flatten()
}

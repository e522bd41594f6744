//! The entries of the catalog, in one file for each crate.

mod alphabet;
mod arith;
mod auto;
mod bwt;
mod huffman;
mod lz4;
mod lz77;
mod lzlite;
mod lzma;
mod lzw;
mod models;
mod rle;
mod zstd;

use super::Codec;

/// Each crate's name, and its codecs.
pub(super) const ALL: &[(&str, &[Codec])] = &[
    ("lzw", lzw::CODECS),
    ("huffman", huffman::CODECS),
    ("arith", arith::CODECS),
    ("arith", models::CODECS),
    ("rle", rle::CODECS),
    ("alphabet", alphabet::CODECS),
    ("lz77", lz77::CODECS),
    ("bwt", bwt::CODECS),
    ("lz4", lz4::CODECS),
    ("zstd", zstd::CODECS),
    ("lzma", lzma::CODECS),
    ("lzlite", lzlite::CODECS),
    ("bitpress", auto::CODECS),
];

//! The codecs of the `huffman` crate.

use crate::catalog::Codec;
use huffman::{algs4, shannon_fano, vector};

pub(super) const CODECS: &[Codec] = &[
    Codec::new(
        "huffman",
        "Canonical Huffman coding in blocks, fast on any CPU",
        |_| Ok(Box::new(huffman::Encoder::new())),
        |_| Ok(Box::new(huffman::Decoder::new())),
    ),
    Codec::new(
        "huffman-vector",
        "Huffman coding with a bitmap for each node: fastest with vector instructions, slow without",
        |_| Ok(Box::new(vector::Encoder::new())),
        |_| Ok(Box::new(vector::Decoder::new())),
    ),
    Codec::new(
        "huffman-algs4",
        "Sedgewick and Wayne's Huffman format: a trie, a count and the code words",
        |_| Ok(Box::new(algs4::Encoder::new())),
        |_| Ok(Box::new(algs4::Decoder::new())),
    ),
    Codec::new(
        "shannon-fano",
        "The Shannon-Fano code, in the format of huffman-algs4",
        |_| Ok(Box::new(shannon_fano::Encoder::new())),
        |_| Ok(Box::new(shannon_fano::Decoder::new())),
    ),
];

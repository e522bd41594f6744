//! The crate's tests, as one binary.

mod blocks;
mod checks;
mod codes;
mod examples;
mod laws;
mod reference;
mod saved;
mod tables;
mod trie;

/// Weights that make Huffman's tree as deep as it can be.
fn fibonacci(count: usize) -> impl Iterator<Item = u64> {
    std::iter::successors(Some((1u64, 1u64)), |&(a, b)| Some((b, a.checked_add(b)?)))
        .map(|pair| pair.0)
        .take(count)
}

/// The bytes of zeros and ones written out, with zeros to fill the last.
fn bytes_of(bits: &str) -> Vec<u8> {
    bits.parse::<huffman::code::Bits>().unwrap().as_bytes().to_vec()
}

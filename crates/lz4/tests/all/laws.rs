//! The contract.

use crate::support::{block_options, options, repetitive};
use lz4::bitio::laws::{Ending, Laws};
use lz4::{BlockSize, Checksums, Decoder, Dictionary, Encoder, Linking, Options, block};

fn frames(options: Options, decoder: Decoder) {
    let options = options.with_block_size(BlockSize::Kib64);
    let encoder = || Encoder::new(options.clone()).unwrap();
    Laws::new(encoder, || decoder.clone()).with_flush().with_sample_bytes(140_000).assert();
}

#[test]
fn independent_blocks_keep_the_laws() {
    frames(options(1), Decoder::new());
}

#[test]
fn linked_blocks_keep_the_laws() {
    frames(
        options(2).with_linking(Linking::Linked).with_checksums(Checksums::Both),
        Decoder::new(),
    );
}

#[test]
fn a_high_level_with_a_dictionary_keeps_the_laws() {
    let dictionary = Dictionary::new(&repetitive(1, 70_000)).unwrap().with_id(7);
    let options = options(3).with_linking(Linking::Linked).with_checksums(Checksums::None);
    frames(options.with_dictionary(&dictionary), Decoder::with_dictionary(&dictionary));
}

#[test]
fn bare_blocks_keep_the_laws() {
    Laws::new(|| block::Encoder::new(block_options(1)).unwrap(), block::Decoder::new)
        .with_ending(Ending::Unmarked)
        .with_sample_bytes(100_000)
        .with_heap_bytes(4 << 20)
        .assert();
}

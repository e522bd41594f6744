//! The contract, for each codec.

use bitio::laws::Laws;
use huffman::{Coder, algs4, shannon_fano, vector};

#[test]
fn the_default_format_keeps_the_laws() {
    let laws = Laws::new(huffman::Encoder::new, huffman::Decoder::new);
    laws.with_flush().with_heap_bytes(384 << 10).assert();
}

#[test]
fn the_vector_format_keeps_the_laws() {
    let laws = Laws::new(vector::Encoder::new, vector::Decoder::new);
    laws.with_flush().with_heap_bytes(384 << 10).assert();
}

#[test]
fn algs4_keeps_the_laws() {
    Laws::new(algs4::Encoder::new, algs4::Decoder::new).with_sample_bytes(20_000).assert();
}

#[test]
fn shannon_fano_keeps_the_laws() {
    let laws = Laws::new(shannon_fano::Encoder::new, shannon_fano::Decoder::new);
    laws.with_sample_bytes(20_000).assert();
}

#[test]
fn the_worst_input_stays_within_each_encoders_bound() {
    fn check(mut encoder: impl Coder + Clone + Send, slack_bytes: u64) {
        for size in [0, 256, 65_536, 200_192] {
            let raw = Vec::from_iter((0..=255).cycle().take(size));
            let bound = encoder.max_output_bytes(size as u64).unwrap();
            let packed_bytes = encoder.code_to_vec(&raw).unwrap().len() as u64;
            assert!(packed_bytes <= bound && bound <= packed_bytes + slack_bytes, "{size}");
        }
    }
    check(huffman::Encoder::new(), 16);
    check(vector::Encoder::new(), 16);
    check(algs4::Encoder::new(), 324);
    check(shannon_fano::Encoder::new(), 200_192 / 8);
}

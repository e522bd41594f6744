//! Every format keeps the contract. Windows are small, so that buffers slide and wrap.

use crate::support::{level, xz_level};
use lzma::bitio::laws::Laws;
use lzma::xz::{Architecture, Filter};
use lzma::{Level, Properties, bare, lzip, lzma2, xz};

#[test]
fn bare_lzma() {
    let encoder = || bare::Encoder::new(level(4).with_window_bits(12)).unwrap();
    let decoder = || bare::Decoder::new(Properties::DEFAULT, 4096, None);
    Laws::new(encoder, decoder).with_sample_bytes(30_000).assert();
}

#[test]
fn bare_lzma2() {
    let encoder = || lzma2::Encoder::new(level(1).with_window_bits(13)).unwrap();
    Laws::new(encoder, || lzma2::Decoder::new(8192))
        .with_flush()
        .with_sample_bytes(80_000)
        .assert();
}

#[test]
fn lzma_file() {
    let encoder = || lzma::Encoder::new(level(0)).unwrap();
    Laws::new(encoder, lzma::Decoder::new).with_sample_bytes(10_000).assert();
}

#[test]
fn lzip_file() {
    let encoder = || lzip::Encoder::new(lzip::Options::default().with_level(Level::FAST)).unwrap();
    Laws::new(encoder, lzip::Decoder::new).with_sample_bytes(10_000).assert();
}

#[test]
fn xz_file() {
    let encoder = || xz::Encoder::new(xz_level(6).with_window_bits(14)).unwrap();
    Laws::new(encoder, xz::Decoder::new).with_flush().with_sample_bytes(10_000).assert();
}

#[test]
fn xz_file_with_filters_and_blocks() {
    let filters = [Filter::branch(Architecture::X86), Filter::delta(2).unwrap()];
    let options = xz_level(0).with_filters(&filters).with_block_bytes(17_000);
    let encoder = || xz::Encoder::new(options.clone()).unwrap();
    let laws = Laws::new(encoder, xz::Decoder::new);
    laws.with_flush().with_sample_bytes(20_000).assert();
}

//! The contract, for each format and each kind of search.

use crate::support::options;
use lz77::bitio::laws::Laws;
use lz77::{Decoder, Encoder, Level, gzip, lzss, zlib};

#[test]
fn deflate_keeps_the_laws() {
    Laws::new(Encoder::default, Decoder::new).with_flush().with_heap_bytes(4 << 20).assert();
}

#[test]
fn storing_keeps_the_laws() {
    Laws::new(|| Encoder::new(options(0)).unwrap(), Decoder::new).with_flush().assert();
}

#[test]
fn the_optimal_parse_keeps_the_laws() {
    let laws = Laws::new(|| Encoder::new(options(10)).unwrap(), Decoder::new);
    laws.with_flush().with_sample_bytes(70_000).with_heap_bytes(32 << 20).assert();
}

#[test]
fn zlib_with_a_dictionary_keeps_the_laws() {
    let dictionary = b"the quick brown fox\0\0\0\0\0\0";
    let encoder = || zlib::Encoder::new(options(2).with_dictionary(dictionary)).unwrap();
    let laws = Laws::new(encoder, || zlib::Decoder::with_dictionary(dictionary));
    laws.with_flush().with_heap_bytes(4 << 20).assert();
}

#[test]
fn a_small_window_keeps_the_laws() {
    let encoder = || Encoder::new(options(6).with_window_bits(9)).unwrap();
    let laws = Laws::new(encoder, || Decoder::new().with_window_bits(9).unwrap());
    laws.with_flush().with_sample_bytes(20_000).with_heap_bytes(48 << 10).assert();
}

#[test]
fn gzip_keeps_the_laws() {
    let header = gzip::Header::default().with_name(b"name").with_extra(b"extra").with_crc();
    let options = gzip::Options::default().with_level(Level::FAST).with_header(header);
    let laws = Laws::new(|| gzip::Encoder::new(options.clone()).unwrap(), gzip::Decoder::new);
    laws.with_flush().with_heap_bytes(4 << 20).assert();
}

#[test]
fn lzss_keeps_the_laws() {
    let laws = Laws::new(lzss::Encoder::new, lzss::Decoder::new);
    laws.with_flush().with_heap_bytes(4 << 20).assert();
}

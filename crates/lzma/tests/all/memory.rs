//! Memory follows the data, not what a header declares.

use crate::support::{decode, level, refusal, sample, step, xz_file, xz_level};
use allocation_counter::measure;
use lzma::bitio::Then;
use lzma::{Coder, ErrorKind, Properties, xz};

#[test]
fn a_declared_dictionary_costs_nothing() {
    let (raw, mut decoder) = (sample(3000), lzma::Decoder::new().with_max_memory_bytes(3000));
    let mut file = lzma::compress(&raw);
    file[1..5].fill(0xff);
    let heap = measure(|| assert_eq!(decoder.code_to_vec(&file).unwrap(), raw));
    assert!(heap.bytes_max < 64 << 10, "{heap:?}");
}

#[test]
fn a_dictionary_is_refused_once_it_has_filled_the_limit() {
    let raw = sample(50_000);
    let file = xz_file(xz_level(1).with_window_bits(15), &raw);
    assert_eq!(decode(xz::Decoder::new().with_max_memory_bytes(1 << 15), &file).0, raw);
    let (read, result) = decode(xz::Decoder::new().with_max_memory_bytes(20_000), &file);
    assert!(raw.starts_with(&read) && (20_000..20_300).contains(&read.len()));
    let error = result.unwrap_err();
    assert_eq!((error.kind(), error.needed_memory_bytes()), (ErrorKind::Limit, Some(1 << 15)));
}

#[test]
fn a_large_literal_model_is_held_to_the_limit() {
    let options = level(0).with_properties(Properties::new(8, 4, 0).unwrap());
    let file = lzma::Encoder::new(options).unwrap().code_to_vec(b"a").unwrap();
    let error = refusal(lzma::Decoder::new().with_max_memory_bytes(1 << 20), &file);
    assert_eq!(error.needed_memory_bytes(), Some(6 << 20));
}

#[test]
fn a_small_input_takes_small_tables() {
    let raw = sample(4096);
    let heap = measure(|| drop(xz_file(xz_level(9), &raw)));
    assert!(heap.bytes_max < 600 << 10, "{heap:?}");
}

#[test]
fn full_tables_are_no_larger_than_liblzmas() {
    // What `xz -vv` reports, in MiB. A flush makes an encoder expect input of any size.
    for (number, mebibytes) in [(0, 3), (1, 9), (2, 17), (3, 32), (4, 48), (6, 94), (7, 186)] {
        let mut encoder = xz::Encoder::new(xz_level(number)).unwrap();
        let heap = measure(|| drop(step(&mut encoder, b"a", Then::Flush)));
        assert!(heap.bytes_max <= mebibytes << 20, "level {number}: {heap:?}");
    }
}

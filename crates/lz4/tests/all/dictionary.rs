//! Prepared dictionaries.

use crate::support::{
    LEVELS, block_options, encode, encode_block, options, outcome, random, repetitive,
};
use lz4::{Coder, Decoder, Dictionary, ErrorKind, block};
use proptest::prelude::*;

#[test]
fn a_match_runs_from_the_dictionary_into_the_output() {
    let decoder = block::Decoder::with_dictionary(&Dictionary::new(b"xyzabc").unwrap());
    assert_eq!(outcome(decoder, b"\x15-\x04\0\x10!").output, b"-abc-abc-a!");
}

#[test]
fn a_record_costs_no_allocation_on_any_thread() {
    let bytes = random(1, 100_000);
    let (dictionary, record) = (Dictionary::new(&bytes).unwrap(), &bytes[50_000..50_300]);
    std::thread::scope(|scope| {
        for level in [1, 2, 9] {
            let options = block_options(level).with_dictionary(&dictionary);
            let mut decoder = block::Decoder::with_dictionary(&dictionary);
            scope.spawn(move || {
                let mut encoder = block::Encoder::new(options).unwrap();
                let (mut packed, mut raw) = ([0; 400], [0; 300]);
                let size = encoder.code_to_slice(record, &mut packed).unwrap().written_bytes;
                assert!(size <= 12, "{size} at level {level}");
                let heap = allocation_counter::measure(|| {
                    encoder.code_to_slice(record, &mut packed).unwrap();
                    decoder.code_to_slice(&packed[..size as usize], &mut raw).unwrap();
                });
                assert_eq!((heap.count_total, &raw[..]), (0, record));
            });
        }
    });
}

#[test]
fn a_missing_or_wrong_dictionary_is_named() {
    let plain = Dictionary::new(b"some words").unwrap();
    let packed = encode(options(1).with_dictionary(&plain.clone().with_id(77)), b"data");
    for decoder in [Decoder::new(), Decoder::with_dictionary(&plain.clone().with_id(78))] {
        let error = outcome(decoder, &packed).result.unwrap_err();
        assert!(
            error.kind() == ErrorKind::BadOption && error.reason().contains("ID 77"),
            "{error}"
        );
    }
    assert_eq!(outcome(Decoder::with_dictionary(&plain), &packed).output, b"data");
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(24))]

    #[test]
    fn every_level_keeps_within_reach(
        seed: u64,
        dictionary_bytes in prop_oneof![0..20usize, 0..3000usize, 65_000..66_000usize],
        raw_bytes in prop_oneof![3 => 0..2000usize, 1 => 60_000..70_000usize],
    ) {
        let all = repetitive(seed, dictionary_bytes + raw_bytes);
        let (dictionary, raw) = (Dictionary::new(&all[..dictionary_bytes]).unwrap(), &all[dictionary_bytes..]);
        for level in LEVELS {
            let packed = encode_block(block_options(level).with_dictionary(&dictionary), raw);
            prop_assert!(outcome(block::Decoder::with_dictionary(&dictionary), &packed).output == raw);
        }
    }
}

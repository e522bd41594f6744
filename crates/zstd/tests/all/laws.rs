//! The laws, which also hold each CPU's kernels equal to the safe code.

use crate::support::{at, prose};
use bitio::laws::Laws;
use zstd::{Decoder, Dictionary, Encoder, Options};

fn laws<'a>(options: Options, decoder: Decoder) -> Laws<'a> {
    Laws::new(move || Encoder::new(options.clone()).unwrap(), move || decoder.clone()).with_flush()
}

#[test]
fn the_fast_level_keeps_the_laws_over_several_blocks() {
    laws(at(1), Decoder::new()).with_heap_bytes(1_700_000).assert();
}

#[test]
fn small_windows_keep_the_laws() {
    for (level, bits) in [(3, 10), (7, 12), (19, 11)] {
        let options =
            at(level).with_window_bits(bits).with_long(level == 7).with_checksum(level != 3);
        laws(options, Decoder::new()).with_sample_bytes(12_000).with_heap_bytes(300_000).assert();
    }
}

#[test]
fn a_dictionary_keeps_the_laws() {
    let samples: Vec<_> = (0..100).map(|seed| prose(300, seed)).collect();
    let dictionary: Dictionary = zstd::train::train(&samples, 3000).unwrap();
    let options = at(3).with_window_bits(12).with_dictionary(dictionary.clone());
    laws(options, Decoder::new().with_dictionary(dictionary)).with_sample_bytes(20_000).assert();
}

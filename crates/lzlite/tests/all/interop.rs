//! Both ways against other crates, and the tuned decoders against the textbook's.

use lzlite::bitio::cpu::{Level, with_limit};
use lzlite::textbook::{self, Format};
use lzlite::{Coder, lzo};
use proptest::{collection::vec, prelude::*};

/// Noise and repeats, with lengths and distances on both sides of every format's limits.
fn samples() -> impl Strategy<Value = Vec<u8>> {
    let edges = prop::sample::select(&[127usize, 1023, 2047, 3071, 4095, 16383, 32767, 49150][..]);
    let distance =
        prop_oneof![1..20usize, 1..5000usize, (edges, 0..3usize).prop_map(|(a, b)| a + b)];
    let count = || prop_oneof![12 => 0..20usize, 3 => 0..300usize, 1 => 0..9000usize];
    (any::<u64>(), vec((count(), distance, count()), 0..150)).prop_map(|(seed, parts)| {
        use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
        let (mut noise, mut raw) =
            (Xoshiro256PlusPlus::seed_from_u64(seed).random_iter::<u8>(), Vec::new());
        for (literals, distance, length) in parts {
            raw.extend(noise.by_ref().take(literals));
            if let Some(source) = raw.len().checked_sub(distance) {
                (source..source + length).for_each(|index| raw.push(raw[index]));
            }
        }
        raw
    })
}

type Compress = fn(&[u8]) -> Vec<u8>;

fn formats() -> [(Format, Compress, Box<dyn Coder>); 5] {
    use lzlite::{lzjb, lznt1, lzrw1, lzs};
    [
        (Format::Lzo, lzo::compress, Box::new(lzo::Decoder::new())),
        (Format::Lznt1, lznt1::compress, Box::new(lznt1::Decoder::new())),
        (Format::Lzjb, lzjb::compress, Box::new(lzjb::Decoder::new())),
        (Format::Lzs, lzs::compress, Box::new(lzs::Decoder::new())),
        (Format::Lzrw1, lzrw1::compress, Box::new(lzrw1::Decoder::new())),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(48))]

    #[test]
    fn lzo_and_lzokay_read_each_other(raw in samples()) {
        let (packed, mut room) = (lzo::compress(&raw), vec![0; raw.len()]);
        prop_assert!(with_limit(Level::Portable, || lzo::compress(&raw)) == packed);
        prop_assert_eq!(lzokay::decompress::decompress(&packed, &mut room).unwrap(), raw.len());
        prop_assert!(room == raw);
        // For no bytes lzokay writes `11 11 00 00`, which is not a stream.
        prop_assume!(!raw.is_empty());
        prop_assert!(lzo::decompress(&lzokay::compress::compress(&raw).unwrap()).unwrap() == raw);
    }

    #[test]
    fn lznt1_and_its_crate_read_each_other(raw in samples()) {
        let (mut back, mut theirs) = (Vec::new(), Vec::new());
        lznt1::decompress(&lzlite::lznt1::compress(&raw), &mut back).unwrap();
        lznt1::compress(&raw, &mut theirs);
        prop_assert!(back == raw && lzlite::lznt1::decompress(&theirs).unwrap() == raw);
    }

    #[test]
    fn lzjb_and_its_crate_read_each_other(raw in samples()) {
        // That crate puts a size first, whose last byte has its top bit set.
        let theirs = lzjb::compress(&raw);
        let (size, body) = theirs.split_at(1 + theirs.iter().position(|&byte| byte >= 0x80).unwrap());
        prop_assert!(lzlite::lzjb::decompress(body).unwrap() == raw);
        prop_assert!(lzjb::try_decompress(&[size, &lzlite::lzjb::compress(&raw)].concat()).unwrap() == raw);
    }

    #[test]
    fn every_decoder_agrees_with_the_textbook(raw in samples(), place: prop::sample::Index, byte: u8) {
        for (format, compress, mut decoder) in formats() {
            let plainly = |packed: &[u8]| textbook::decode(&textbook::tokens(format, packed)?);
            let mut packed = compress(&raw);
            prop_assert!(plainly(&packed).unwrap() == raw && decoder.code_to_vec(&packed).unwrap() == raw);
            if !packed.is_empty() {
                *place.get_mut(&mut packed) = byte;
            }
            prop_assert!(plainly(&packed).ok() == decoder.code_to_vec(&packed).ok(), "{:?}", format);
        }
    }
}

#[test]
fn the_worst_input_for_lzo_stays_within_the_bound() {
    use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
    // Matches that save a byte, after runs whose counts take two.
    let mut raw: Vec<u8> =
        Xoshiro256PlusPlus::seed_from_u64(1).random_iter().take(23 * 1300).collect();
    raw[..23 * 100].chunks_mut(23).for_each(|record| record[..4].copy_from_slice(b"same"));
    for start in (23 * 100..raw.len()).step_by(23) {
        raw.copy_within(start - 23 * 100 + 8..start - 23 * 100 + 12, start);
    }
    let (size, bound) =
        (lzo::compress(&raw).len(), lzo::Encoder::new().max_output_bytes(raw.len() as u64));
    assert!(size > raw.len() + 500 && size as u64 <= bound.unwrap(), "{size}");
}

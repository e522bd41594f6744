//! The decoder's small table, its limit, and the bounds on output.

use crate::common::{drifting_text, noise, unrepeating};
use bitio::laws::{Laws, Split, run};
use lzw::{Coder, Decoder, Encoder, ErrorKind, Options, WhenFull, algs4, gif, tiff, z};
use proptest::prelude::*;

const SMALL_BYTES: usize = 55 << 10;

#[test]
fn the_small_table_keeps_the_laws() {
    let decoder = || tiff::Decoder::new().with_max_memory_bytes(SMALL_BYTES);
    Laws::new(tiff::Encoder::new, decoder).with_sample_bytes(30_000).assert();
}

/// The most heap that `decoder` holds while it makes `raw`.
fn peak_bytes(mut encoder: impl Coder, mut decoder: impl Coder, raw: &[u8]) -> usize {
    let (packed, mut room) = (encoder.code_to_vec(raw).unwrap(), vec![0; raw.len()]);
    let heap = allocation_counter::measure(|| drop(decoder.code_to_slice(&packed, &mut room)));
    assert!(room == raw);
    heap.bytes_max as usize
}

#[test]
fn a_decoder_keeps_within_its_limit_on_any_image() {
    for raw in [vec![0; 9_000_000], noise(300_000), drifting_text(300_000)] {
        for when_full in [WhenFull::Reset, WhenFull::Freeze] {
            let encoder = gif::Encoder::new(gif::Options::default().with_when_full(when_full));
            let decoder = gif::Decoder::default().with_max_memory_bytes(SMALL_BYTES);
            assert!(peak_bytes(encoder.unwrap(), decoder, &raw) <= SMALL_BYTES);
        }
        let decoder = Decoder::new().with_max_memory_bytes(835 << 10);
        assert!(peak_bytes(Encoder::default(), decoder, &raw) <= 835 << 10);
    }
}

#[test]
fn a_header_that_asks_for_more_than_the_limit_is_refused() {
    let mut decoder = z::Decoder::new().with_max_memory_bytes(SMALL_BYTES);
    for (max_bits, fits) in [(12, true), (13, false), (10, true), (16, false)] {
        let mut encoder = z::Encoder::new(z::Options::default().with_max_bits(max_bits)).unwrap();
        let result = decoder.code_to_vec(&encoder.code_to_vec(&noise(9000)).unwrap());
        let right = if fits { Ok(noise(9000)) } else { Err(ErrorKind::Limit) };
        assert_eq!(result.map_err(|error| error.kind()), right);
    }
}

#[test]
fn no_encoder_passes_its_bound_when_every_byte_is_a_code() {
    fn slack(encoder: impl Coder + Clone + Send, raw: &[u8]) -> u64 {
        let size = encoder.clone().code_to_vec(raw).unwrap().len() as u64;
        encoder.max_output_bytes(raw.len() as u64).unwrap().checked_sub(size).unwrap()
    }
    let nine_bits = Options::default().with_max_bits(9).with_when_full(WhenFull::Reset);
    for raw in [0, 1, 253, 254, 255, 4000, 30_000].map(unrepeating) {
        assert!(slack(Encoder::new(nine_bits.clone()).unwrap(), &raw) <= 3);
        assert!(slack(algs4::Encoder::default(), &raw) <= 2);
        slack(z::Encoder::new(z::Options::default().with_max_bits(10)).unwrap(), &raw);
        slack(gif::SubBlockEncoder::new(gif::Encoder::default()), &raw);
        slack(tiff::Encoder::new(), &raw);
        slack(lzw::lz78::Encoder::new(), &raw);
    }
}

proptest! {
    #[test]
    fn both_tables_agree_on_any_codes(flags in prop::sample::select(&[10u8, 0x8a][..]), seed in 1..2000usize) {
        // Mostly the latest entries, so that strings grow long; a bad code comes sooner or later.
        let (mut next, mut fields) = (255 + u64::from(flags >> 7), Vec::new());
        for (index, byte) in noise(seed).into_iter().map(u64::from).enumerate() {
            let code = if index == 0 || byte < 30 { byte } else { next - byte % 3 + u64::from(byte == 255 && index > 600) };
            let width = if next < 512 { 9 } else { 10 };
            fields.push((code % (1 << width), width));
            next = (next + 1).min(1023);
        }
        let file = [&[0x1f, 0x9d, flags][..], &crate::common::low_first(&fields)].concat();
        let mut small = z::Decoder::new().with_max_memory_bytes(SMALL_BYTES);
        let fast = run(&mut z::Decoder::new(), &file, Split::WHOLE, 1 << 18);
        prop_assert_eq!(run(&mut small, &file, Split::new(&[90, 1], &[999]), 1 << 18), fast);
    }
}

//! The codec `ppm`.

mod reference;

use crate::codecs::skewed;
use crate::context_models::{MIB, flushed, peak_bytes, prose};
use arith::bitio::{cpu, laws::Laws};
use arith::ppm::{Decoder, Encoder, MAX_MEMORY_BYTES, MAX_ORDER, MIN_MEMORY_BYTES, Options};
use arith::{Coder, ErrorKind};
use proptest::prelude::*;

fn encoder(order: u32, memory_bytes: usize) -> Encoder {
    Encoder::new(Options::default().with_order(order).with_memory_bytes(memory_bytes)).unwrap()
}

#[track_caller]
fn size(mut encoder: Encoder, raw: &[u8]) -> usize {
    let packed = encoder.code_to_vec(raw).unwrap();
    assert!(Decoder::new().code_to_vec(&packed).unwrap() == raw);
    packed.len()
}

#[test]
fn keeps_the_laws() {
    let laws = Laws::new(Encoder::default, Decoder::new).with_flush();
    laws.with_sample_bytes(5000).with_heap_bytes(100 << 20).assert();
}

#[test]
fn the_documented_decoder_reads_it() {
    let pieces = [&include_bytes!("mod.rs")[..], &skewed(6000, 256, 3), &prose(6000), &[7; 500]];
    for order in [1, 2, 8, MAX_ORDER] {
        let stream = flushed(encoder(order, 16 * MIB), &pieces).concat();
        assert!(reference::decode(&stream) == pieces.concat(), "order {order}");
    }
}

#[test]
fn the_documented_decoder_knows_when_memory_is_full() {
    // These fill the contexts, the lists and the text.
    for (order, raw) in
        [(32, skewed(3000, 4, 0).repeat(3)), (2, skewed(45_000, 128, 0)), (1, prose(70_000))]
    {
        let packed = encoder(order, MIB).code_to_vec(&raw).unwrap();
        assert_ne!(packed.len(), size(encoder(order, 64 * MIB), &raw), "order {order}");
        assert!(reference::decode(&packed) == raw, "order {order}");
    }
}

#[test]
fn every_cpu_makes_the_same_of_lists_of_every_length() {
    for values in [2, 15, 16, 17, 32, 33, 64, 65, 66, 255, 256] {
        let raw = [skewed(9000, values, 2), vec![0; 500]].concat();
        let packed = encoder(2, 8 * MIB).code_to_vec(&raw).unwrap();
        assert!(packed.len() < raw.len() && reference::decode(&packed) == raw, "{values}");
        for level in cpu::levels() {
            cpu::with_limit(level, || {
                assert!(encoder(2, 8 * MIB).code_to_vec(&raw).unwrap() == packed, "{values}");
                assert!(Decoder::new().code_to_vec(&packed).unwrap() == raw, "{values}");
            });
        }
    }
}

#[test]
fn an_order_sees_that_many_bytes_and_no_more() {
    // After "xab" comes 1, and after "yab" 2: only order 3 can tell.
    let coins = skewed(8000, 2, 0);
    let raw: Vec<u8> =
        coins.iter().flat_map(|&coin| [b'x' + coin, b'a', b'b', b'1' + coin]).collect();
    let bits_per_coin = |order| size(encoder(order, MIB), &raw) as f64 * 8.0 / coins.len() as f64;
    assert!((2.0..2.1).contains(&bits_per_coin(2)), "{}", bits_per_coin(2));
    assert!((1.0..1.1).contains(&bits_per_coin(3)), "{}", bits_per_coin(3));
}

#[test]
fn a_full_memory_forgets_and_goes_on() {
    // Far more contexts than 1 MiB holds lie between the two copies.
    let raw = skewed(100_000, 16, 0).repeat(2);
    assert!(size(encoder(12, 64 * MIB), &raw) < 60_000);
    assert!((100_000..120_000).contains(&size(encoder(12, MIB), &raw)));
}

#[test]
fn memory_is_bounded_across_blocks() {
    let raw = [skewed(150_000, 256, 3), prose(150_000), vec![0; 2 * MIB]].concat();
    let (encoder_bytes, packed) = peak_bytes(|| encoder(MAX_ORDER, 2 * MIB), &raw);
    let (decoder_bytes, back) = peak_bytes(Decoder::new, &packed);
    assert!(back == raw && packed.len() < 200_000);
    assert!(encoder_bytes.max(decoder_bytes) <= 6 * MIB, "{encoder_bytes}, {decoder_bytes}");
}

#[test]
fn options_out_of_range_are_refused() {
    let options = Options::default;
    for options in [
        options().with_order(0),
        options().with_order(MAX_ORDER + 1),
        options().with_memory_bytes(MIN_MEMORY_BYTES - 1),
        options().with_memory_bytes(MAX_MEMORY_BYTES + 1),
    ] {
        assert_eq!(Encoder::new(options).unwrap_err().kind(), ErrorKind::BadOption);
    }
    assert!(size(encoder(MAX_ORDER, MAX_MEMORY_BYTES), &prose(1000)) < 400);
}

proptest! {
    /// Copies of earlier stretches over a small alphabet build contexts in every order of events.
    #[test]
    fn repetitive_input_comes_back_at_any_order(
        order in 1..=MAX_ORDER,
        copies in prop::collection::vec((0..4u8, 1..40usize, 0..50usize), 1..60),
    ) {
        let mut raw = Vec::new();
        for (byte, distance, length) in copies {
            raw.push(byte);
            for _ in 0..length {
                raw.push(raw[raw.len().saturating_sub(distance)]);
            }
        }
        size(encoder(order, MIB), &raw);
    }
}

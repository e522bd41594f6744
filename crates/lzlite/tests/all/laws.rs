//! The contract.

use lzlite::bitio::laws::{Ending, Laws};
use lzlite::{lzjb, lznt1, lzo, lzrw1, lzs};

/// More than one of the encoders' pieces.
const SAMPLE_BYTES: usize = 270_000;

fn check(laws: Laws<'_>, ending: Ending) {
    laws.with_ending(ending).with_sample_bytes(SAMPLE_BYTES).with_heap_bytes(1 << 20).assert();
}

#[test]
fn lzo_keeps_the_laws() {
    Laws::new(lzo::Encoder::new, lzo::Decoder::new)
        .with_sample_bytes(130_000)
        .with_heap_bytes(5 << 20)
        .assert();
}

#[test]
fn lznt1_keeps_the_laws() {
    check(Laws::new(lznt1::Encoder::new, lznt1::Decoder::new), Ending::Unmarked);
}

#[test]
fn lzjb_keeps_the_laws() {
    check(Laws::new(lzjb::Encoder::new, lzjb::Decoder::new), Ending::Unmarked);
}

#[test]
fn lzs_keeps_the_laws() {
    check(Laws::new(lzs::Encoder::new, lzs::Decoder::new), Ending::Marked);
}

#[test]
fn lzrw1_keeps_the_laws() {
    check(Laws::new(lzrw1::Encoder::new, lzrw1::Decoder::new), Ending::Unmarked);
}

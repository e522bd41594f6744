//! The default format, and the iterator of byte runs.

use crate::common::{failure, literals, outcome, runs};
use proptest::prelude::*;
use rle::bitio::{Input, Output, Then, cpu, laws::Laws};
use rle::{Coder, Decoder, Encoder, ErrorKind, compress, decompress, textbook};

#[test]
fn keeps_the_laws() {
    Laws::new(Encoder::new, Decoder::new).with_flush().with_sample_bytes(60_000).assert();
}

#[test]
fn writes_the_documented_packets() {
    let documented: [(&[u8], &[u8]); 7] = [
        (b"", &[0]),
        (b"abbbbbbcd", b"\x02\x00\x02\x05\x02abcd\x00"),
        (b"abbbc", b"\x01\x00\x05abbbc\x00"),
        (&[0; 254], &[1, 254, 0, 0]),
        (&[0; 255], &[1, 255, 0, 0, 0]),
        (&[9; 1000], &[1, 0, 1, 9, 1, 255, 0, 0xe8, 0x05, 0]),
        (&literals(300), &[&[1, 0, 255, 45][..], &literals(300), &[0]].concat()),
    ];
    for (raw, packed) in documented {
        assert_eq!(compress(raw), packed);
        assert_eq!(outcome(Decoder::new(), packed).output, raw);
    }
}

#[test]
fn a_run_past_four_gibibytes_is_one_packet() {
    let (mut encoder, mut room) = (Encoder::new(), [0; 64]);
    let mut output = Output::new(&mut room);
    let piece = vec![0; 1 << 18];
    for _ in 0..=1 << 14 {
        encoder.step(&mut Input::new(&piece), &mut output, Then::More).unwrap();
    }
    encoder.step(&mut Input::new(&[]), &mut output, Then::Finish).unwrap();
    // 2^32 + 2^18 - 255
    assert_eq!(output.written(), [1, 255, 0, 0x81, 0xfe, 0x8f, 0x80, 0x10, 0]);
}

#[test]
fn no_spacing_of_short_runs_passes_the_bound_on_growth() {
    for gap in [1, 2, 253, 254, 255, 381, 382, 383, 1000, 40_000] {
        for run_bytes in 3..=5 {
            let raw = [literals(gap), vec![0; run_bytes]].concat().repeat(100_000 / gap);
            let packed = compress(&raw);
            assert!(packed.len() <= raw.len() + raw.len() / 16_384 * 5 + 9, "{gap}, {run_bytes}");
            assert!(Some(packed.len() as u64) <= Encoder::new().max_output_bytes(raw.len() as u64));
            assert_eq!(decompress(&packed).unwrap(), raw);
        }
    }
}

#[test]
fn a_huge_claim_stops_at_the_limit() {
    let bomb = [1, 255, 0, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x7f, 0];
    let (raw, error) = failure(Decoder::new().with_limit(1000), &bomb);
    assert_eq!((raw.len(), error.kind()), (1000, ErrorKind::Limit));
}

#[test]
fn a_count_past_64_bits_is_corrupt() {
    for last in [1, 2] {
        let packed = [&[2, 0, 1, 255, 0, b'a'][..], &[0xff; 9], &[last]].concat();
        let (raw, error) = failure(Decoder::new(), &packed);
        assert_eq!(
            (&raw[..], error.kind(), error.offset()),
            (&b"a"[..], ErrorKind::Corrupt, Some(6))
        );
    }
}

#[test]
fn a_packet_without_literals_keeps_the_byte() {
    let packed = [&[255, 0, 1, 0, 0][..], &[3, 0].repeat(253), &[7, 0]].concat();
    assert_eq!(outcome(Decoder::new(), &packed).output, [7; 760]);
}

proptest! {
    #[test]
    fn every_cpu_level_writes_and_reads_the_same(raw in runs()) {
        let packed = compress(&raw);
        for level in cpu::levels() {
            prop_assert_eq!(&cpu::with_limit(level, || compress(&raw)), &packed);
            prop_assert_eq!(&cpu::with_limit(level, || decompress(&packed))?, &raw);
        }
    }

    #[test]
    fn byte_runs_are_the_textbooks(raw in runs()) {
        prop_assert_eq!(rle::byte_runs(&raw).collect::<Vec<_>>(), textbook::runs(raw));
    }
}

//! LZMW: the worked example, and the tuned coder against the textbook's.

use crate::common::{Field, drifting_text, high_first, noise};
use bitio::block::{self, Encode};
use bitio::laws::Laws;
use lzw::{Coder, ErrorKind, algs4::Options, lzmw, textbook};
use proptest::prelude::*;

#[test]
fn keeps_the_laws() {
    let laws = Laws::new(lzmw::Encoder::new, lzmw::Decoder::new).with_flush();
    laws.with_sample_bytes(100_000).with_heap_bytes(16 << 20).assert();
}

#[test]
fn a_worked_example_learns_pairs_of_phrases() {
    let steps = textbook::lzmw::encode(b"yabbadabbadabbadoo", &Options::default()).unwrap();
    let text = |bytes: &[u8]| String::from_utf8(bytes.into()).unwrap();
    let phrases: Vec<_> = steps.iter().map(|step| text(&step.string)).collect();
    assert_eq!(phrases.join(" "), "y a b b a d ab ba dab ba d o o ");
    let entries: Vec<_> =
        steps.iter().flat_map(|step| &step.added).map(|it| text(&it.string)).collect();
    assert_eq!(entries.join(" "), "ya ab bb ba ad dab abba badab dabba bad do oo");
}

#[test]
fn a_run_is_cut_into_fibonacci_lengths() {
    // With 257 codes known, 255 take 8 bits. So entry 256 is 511 in 9, as is each newest after it.
    let body = high_first(&[&[(97, 8), (97, 8)][..], &[(511, 9); 6]].concat());
    let packed = [&[108, 9][..], &body, &[0]].concat();
    assert_eq!(lzmw::Encoder::new().code_to_vec(&[b'a'; 54]).unwrap(), packed);
    let shorter = [&[106, 9][..], &body, &[0]].concat();
    let error = lzmw::Decoder::new().code_to_vec(&shorter).unwrap_err();
    assert_eq!(
        error.to_string(),
        "corrupt input at byte 10: phrase 7 runs past the end of its block"
    );
}

#[test]
fn the_textbook_refuses_a_code_before_its_entry_and_a_text_too_long() {
    let error = textbook::lzmw::decode(&[0x41, 0x81], &Options::LECTURE).unwrap_err();
    assert_eq!((error.kind(), error.offset()), (ErrorKind::Corrupt, Some(1)));
    let doubling: Vec<u16> = [0x41, 0x41].into_iter().chain(0x81..0xc0).collect();
    let error = textbook::lzmw::decode(&doubling, &Options::LECTURE).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
}

#[test]
fn the_dictionary_starts_again_inside_a_block() {
    // Noise takes over 2^18 phrases, and the run keeps the block from being stored.
    let raw = [noise(600_000), vec![7; 400_000]].concat();
    let packed = lzmw::Encoder::new().code_to_vec(&raw).unwrap();
    assert!(packed.len() < 900_000);
    assert!(lzmw::Decoder::new().code_to_vec(&packed).unwrap() == raw);
}

/// The format, written from the textbook's steps.
struct Plain;

impl Encode for Plain {
    fn block_bytes(&self) -> usize {
        lzmw::BLOCK_BYTES
    }

    fn encode(&mut self, raw: &[u8], packed: &mut [u8]) -> Option<usize> {
        let options = Options::default().with_code_bits(16);
        let steps = textbook::lzmw::encode(raw, &options).unwrap();
        let codes: Vec<u16> = steps.iter().map(|step| step.code).collect();
        assert!(textbook::lzmw::decode(&codes, &options).unwrap() == steps);
        let field = |(index, &code): (usize, &u16)| -> Field {
            let (code, count) =
                (u64::from(code - u16::from(code > 256)), 255 + index.max(1) as u64);
            let (width, short) = (count.ilog2(), (count + 1).next_power_of_two() - count);
            if code < short { (code, width) } else { (code + short, width + 1) }
        };
        let body =
            high_first(&codes[..codes.len() - 1].iter().enumerate().map(field).collect::<Vec<_>>());
        packed.get_mut(..body.len())?.copy_from_slice(&body);
        Some(body.len())
    }
}

fn check_against_the_textbook(raw: &[u8]) {
    let packed = lzmw::Encoder::new().code_to_vec(raw).unwrap();
    assert!(packed == block::Encoder::new(Plain).code_to_vec(raw).unwrap());
    assert!(lzmw::Decoder::new().code_to_vec(&packed).unwrap() == raw);
}

#[test]
fn a_long_text_is_coded_as_the_textbook_codes_it() {
    check_against_the_textbook(&drifting_text(150_000));
}

proptest! {
    #[test]
    fn repeats_are_coded_as_the_textbook_codes_them(
        parts in prop::collection::vec((prop::collection::vec(0..3u8, 1..9), 1..12usize), 0..60),
    ) {
        let raw: Vec<u8> = parts.iter().flat_map(|(word, times)| word.repeat(*times)).collect();
        check_against_the_textbook(&raw);
    }
}

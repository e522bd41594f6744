//! V.42bis: each rule on a stream spelt out.

use crate::common::{drifting_text, low_first, noise};
use bitio::laws::{Ending, Laws};
use bitio::{Input, Output, Then};
use lzw::v42bis::{Decoder, Encoder, Mode, Options};
use lzw::{Coder, ErrorKind};
use proptest::prelude::*;

const ENTER_TRANSPARENT: u64 = 0;
const FLUSH: u64 = 1;
const STEP_UP: u64 = 2;
const A: u64 = b'a' as u64 + 3;
const B: u64 = b'b' as u64 + 3;

fn options(codewords: u32, max_string_bytes: u32, mode: Mode) -> Options {
    Options::default()
        .with_codewords(codewords)
        .with_max_string_bytes(max_string_bytes)
        .with_mode(mode)
}

fn encode(options: Options, raw: &[u8]) -> Vec<u8> {
    Encoder::new(options).unwrap().code_to_vec(raw).unwrap()
}

fn codewords(codes: &[u64]) -> Vec<u8> {
    low_first(&codes.iter().map(|&code| (code, 9)).collect::<Vec<_>>())
}

/// A stream that enters compressed mode at once.
fn compressed(codes: &[u64]) -> Vec<u8> {
    [vec![0, 0], codewords(codes)].concat()
}

#[test]
fn keeps_the_laws() {
    for options in [Options::default(), options(3000, 250, Mode::Compressed)] {
        Laws::new(
            || Encoder::new(options.clone()).unwrap(),
            || Decoder::new(options.clone()).unwrap(),
        )
        .with_ending(Ending::Unmarked)
        .with_flush()
        .with_sample_bytes(30_000)
        .with_heap_bytes(100 << 10)
        .assert();
    }
}

#[test]
fn the_newest_entry_is_not_used_and_strings_stop_at_their_greatest_length() {
    // a, a (not 259, which is the newest), aa, aa (not 260), aaa, ...
    let codes = [A, A, 259, 259, 260, 260, 261, 261, 262, 262, 263, 263, A, FLUSH];
    assert_eq!(encode(options(512, 6, Mode::Compressed), &[b'a'; 43]), compressed(&codes));
    assert_eq!(Decoder::default().code_to_vec(&compressed(&codes)).unwrap(), [b'a'; 43]);
}

#[test]
fn a_stream_from_spandsp_with_flushes_and_changes_of_mode_is_read() {
    let packed = b"\
        \x74\x6f\x20\x62\x65\x20\x6f\x72\x00\x01\x6e\x6f\x74\x20\x33\x00\x03\x0b\xa2\x79\xf1\x90\
        \xa0\x41\x84\x75\x46\x30\x74\x08\xd1\x60\x00\x13\x01\x00\x33\x01\x20\x74\x6f\x20\x62\x65\
        \x20\x6f\x72\x66\x00\x19\x1b\x82\xb4\x98\x70\xe4\x9d\x00";
    let raw = Decoder::new(options(1024, 9, Mode::Dynamic)).unwrap().code_to_vec(packed).unwrap();
    assert_eq!(raw, b"to be or\0not to be, to be or not to be, 3 to be or not to be or not");
}

#[test]
fn a_flush_is_sent_only_to_reach_a_byte() {
    let codes: Vec<u64> = (3..11).collect();
    assert_eq!(
        encode(options(512, 6, Mode::Compressed), &[0, 1, 2, 3, 4, 5, 6, 7]),
        compressed(&codes)
    );
    assert_eq!(encode(options(512, 6, Mode::Compressed), b""), []);
}

#[test]
fn the_escape_moves_on_when_the_data_holds_it_in_either_mode() {
    let (raw, packed) = ([0, 0, 51, 102, 7], [0, 1, 0, 51, 1, 102, 1, 7]);
    assert_eq!(encode(Options::default(), &raw), packed);
    assert_eq!(Decoder::default().code_to_vec(&packed).unwrap(), raw);
    let packed = [compressed(&[3, ENTER_TRANSPARENT]), vec![0, 51, 1]].concat();
    assert_eq!(Decoder::default().code_to_vec(&packed).unwrap(), [0, 0, 51]);
}

#[test]
fn transparent_bytes_make_entries_until_a_reset() {
    let packed = [&b"ab\0\0"[..], &codewords(&[259, 260, FLUSH])].concat();
    assert_eq!(Decoder::default().code_to_vec(&packed).unwrap(), b"ababba");
    let packed = [&b"ab\0\x013\x02cd\0\0"[..], &codewords(&[259, FLUSH])].concat();
    assert_eq!(Decoder::default().code_to_vec(&packed).unwrap(), b"ab\0cdcd");
}

#[test]
fn a_full_dictionary_reuses_leaves_in_turn() {
    // Entry 259 is [1, 2], 260 is [2, 1], and 261 is [1, 2, 3]. Then 250 pairs fill the dictionary.
    let raw: Vec<u8> = [1, 2, 1, 2].into_iter().chain(3..=253).collect();
    let read = |codes: &[u64]| {
        let packed = [&raw[..], &[0, 0], &codewords(codes)].concat();
        Decoder::default().code_to_vec(&packed).map(|bytes| bytes[raw.len()..].to_vec())
    };
    // 259 has a child, so 260 goes first. It becomes the last byte and the next.
    assert_eq!(read(&[A, 260, FLUSH]).unwrap(), [b'a', 253, b'a']);
    assert_eq!(read(&[259, FLUSH]).unwrap(), [1, 2]);
    assert_eq!(read(&[260, FLUSH]).unwrap_err().kind(), ErrorKind::Corrupt);
    // This one is freed by the entry that its own first byte completes.
    assert_eq!(read(&[261, FLUSH]).unwrap_err().kind(), ErrorKind::Corrupt);
}

#[test]
fn faults_come_after_the_good_bytes() {
    let faults = [
        (
            compressed(&[A, B, 260]),
            "corrupt input at byte 4: codeword 260 is not in the dictionary",
        ),
        (compressed(&[A, B, STEP_UP]), "corrupt input at byte 4: a step up passes 9 bits"),
        (compressed(&[A, B, FLUSH, 1]), "corrupt input at byte 4: the padding after a control"),
        (b"ab\0\x03".to_vec(), "corrupt input at byte 3: command 3 is reserved"),
        (b"ab\0".to_vec(), "truncated input at byte 3: the stream ends after an escape"),
        (compressed(&[A, B]), "truncated input at byte 4: the stream ends inside a codeword"),
    ];
    for (packed, message) in faults {
        let mut raw = Vec::new();
        let error = Decoder::default().code_append(&packed, &mut raw).unwrap_err();
        assert!(error.to_string().starts_with(message) && raw == b"ab", "{error}");
    }
}

#[test]
fn noise_goes_transparently_and_text_does_not() {
    let (text, noise) = (drifting_text(50_000), noise(50_000));
    let size = |raw: &[u8]| encode(options(4096, 32, Mode::Dynamic), raw).len();
    assert!(size(&noise) < 50_300 && size(&text) < 28_000);
    assert!(size(&[&text[..], &noise, &text].concat()) < 2 * size(&text) + 51_000);
    assert_eq!(encode(options(4096, 32, Mode::Transparent), &[9; 999]), [9; 999]);
}

#[test]
fn options_out_of_range_are_refused() {
    for (codewords, longest) in [(511, 6), (65_536, 6), (512, 5), (512, 251)] {
        let options = options(codewords, longest, Mode::Dynamic);
        assert_eq!(Encoder::new(options.clone()).unwrap_err().kind(), ErrorKind::BadOption);
        assert_eq!(Decoder::new(options).unwrap_err().kind(), ErrorKind::BadOption);
    }
}

#[test]
fn the_widest_codewords_and_data_of_escapes_keep_within_the_bound() {
    let escapes: Vec<u8> =
        (0..=255u8).map(|step| step.wrapping_mul(51)).cycle().take(9000).collect();
    for (raw, mode) in [(noise(200_000), Mode::Compressed), (escapes, Mode::Transparent)] {
        let options = options(65_535, 250, mode);
        let packed = encode(options.clone(), &raw);
        let bound = Encoder::default().max_output_bytes(raw.len() as u64).unwrap();
        assert!((raw.len() as u64..=bound).contains(&(packed.len() as u64)));
        assert!(Decoder::new(options).unwrap().code_to_vec(&packed).unwrap() == raw);
    }
}

proptest! {
    #[test]
    fn each_flushed_message_arrives_whole(
        messages in prop::collection::vec((1..300usize, prop::sample::select(&[0u8, 3, 255][..])), 1..40),
        longest in prop::sample::select(&[6, 7, 250][..]),
    ) {
        let options = options(600, longest, Mode::Dynamic);
        let (mut encoder, mut decoder) = (Encoder::new(options.clone())?, Decoder::new(options)?);
        for (size, mask) in messages {
            let message: Vec<u8> = noise(size).iter().map(|byte| byte & mask).collect();
            let mut rooms = [[0; 1000]; 2];
            let [mut line, mut arrived] = rooms.each_mut().map(|room| Output::new(room));
            encoder.step(&mut Input::new(&message), &mut line, Then::Flush)?;
            decoder.step(&mut Input::new(line.written()), &mut arrived, Then::More)?;
            prop_assert_eq!(arrived.written(), message);
        }
    }
}

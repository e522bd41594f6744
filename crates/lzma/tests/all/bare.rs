//! Bare LZMA, LZMA2 and the .lzma file: known answers, endings and broken rules.

use crate::support::{decode, hex, level, noise, refusal, sample};
use lzma::{Coder, Ending, ErrorKind, Options, Properties, bare, lzma2};

const TEXT: &[u8] = b"to be or not to be, to be or not";
/// What `xz --format=lzma --lzma1=dict=4k` makes of it.
const FILE: &str =
    "5d00100000ffffffffffffffff003a1bc00521e50a4d8c928b5ec36640d71d3ce8b342429bffffdc
    040000";

fn file(ending: Ending, raw: &[u8]) -> Result<Vec<u8>, lzma::Error> {
    lzma::Encoder::default().with_ending(ending).code_to_vec(raw)
}

#[test]
fn reads_and_writes_what_xz_does() {
    assert_eq!(lzma::decompress(&hex(FILE)).unwrap(), TEXT);
    assert_eq!(lzma::compress(TEXT), hex(FILE));
}

#[test]
fn every_ending_stops_just_past_the_stream() {
    for raw in [&b""[..], TEXT, &sample(3000)] {
        let size = raw.len() as u64;
        for ending in [Ending::Marker, Ending::Size(size), Ending::SizeAndMarker(size)] {
            let file = file(ending, raw).unwrap();
            let padded = [&file[..], &[0xff; 70]].concat();
            assert_eq!(decode(lzma::Decoder::new(), &padded), (raw.to_vec(), Ok(file.len())));
        }
    }
}

#[test]
fn input_of_another_size_than_stated_is_refused() {
    for size in [31, 33] {
        assert_eq!(file(Ending::Size(size), TEXT).unwrap_err().kind(), ErrorKind::Unencodable);
    }
}

#[test]
fn a_wrong_size_is_corrupt_after_the_bytes_that_it_covers() {
    for (size, reason) in [(3, "past its stated size"), (31, "past its"), (33, "end marker comes")]
    {
        let mut file = hex(FILE);
        file[5..13].copy_from_slice(&(size as u64).to_le_bytes());
        let (raw, result) = decode(lzma::Decoder::new(), &file);
        assert_eq!(raw, TEXT[..TEXT.len().min(size)]);
        assert!(result.unwrap_err().reason().contains(reason));
    }
}

#[test]
fn every_properties_byte_is_read_and_the_extremes_are_coded() {
    for byte in 0..=224 {
        assert_eq!(Properties::from_byte(byte).unwrap().to_byte(), byte);
    }
    assert!(Properties::from_byte(225).is_err() && Properties::new(9, 0, 0).is_err());
    let raw = sample(5000);
    for (lc, lp, pb) in [(0, 0, 0), (8, 4, 4), (8, 0, 1), (0, 4, 3)] {
        let options = Options::default().with_properties(Properties::new(lc, lp, pb).unwrap());
        let mut encoder = bare::Encoder::new(options).unwrap().without_end_marker();
        let mut decoder = bare::Decoder::from_header(encoder.header(), Some(5000)).unwrap();
        assert_eq!(decoder.code_to_vec(&encoder.code_to_vec(&raw).unwrap()).unwrap(), raw);
        assert_eq!(lzma2::Encoder::new(options).is_ok(), lc + lp <= 4);
    }
}

#[test]
fn a_match_may_reach_the_start_of_the_dictionary_and_no_farther() {
    for (distance, is_read) in [(4096, true), (4097, false)] {
        let raw = &noise(distance).repeat(2)[..distance + 50];
        let packed = bare::Encoder::default().code_to_vec(raw).unwrap();
        let (read, result) = decode(bare::Decoder::new(Properties::DEFAULT, 4096, None), &packed);
        assert_eq!(read, raw[..if is_read { raw.len() } else { distance }]);
        assert_eq!(result.is_ok(), is_read);
    }
}

#[test]
fn a_rep_before_any_output_is_corrupt() {
    let packed = [&[0, 0xc0][..], &[0; 30]].concat();
    let error = refusal(bare::Decoder::new(Properties::DEFAULT, 4096, None), &packed);
    assert!(error.reason().contains("past the start"), "{error}");
}

/// An LZMA chunk of `TEXT` with this first byte, and its properties if that calls for them.
fn chunk(control: u8) -> Vec<u8> {
    let options = level(6).with_properties(Properties::new(0, 0, 0).unwrap());
    let data = bare::Encoder::new(options).unwrap().without_end_marker().code_to_vec(TEXT).unwrap();
    let header = [control, 0, TEXT.len() as u8 - 1, 0, data.len() as u8 - 1, 0];
    [&header[..if control >= 0xc0 { 6 } else { 5 }], &data].concat()
}

#[test]
fn chunks_reset_the_model_the_properties_and_the_dictionary() {
    let stream =
        [&chunk(0xe0), &chunk(0xa0), &b"\x02\0\0-\x01\0\0+"[..], &chunk(0xc0), &[0]].concat();
    let raw = [TEXT, TEXT, b"-+", TEXT].concat();
    assert_eq!(decode(lzma2::Decoder::new(4096), &stream), (raw, Ok(stream.len())));
}

#[test]
fn chunks_that_break_a_rule_are_corrupt() {
    let changed = |at: usize, change: u8| {
        let mut chunk = chunk(0xe0);
        chunk[at] = chunk[at].wrapping_add(change);
        chunk
    };
    for (stream, reason) in [
        (chunk(0xc0), "does not empty the dictionary"),
        (b"\x02\0\0-".to_vec(), "does not empty the dictionary"),
        ([&b"\x01\0\0-"[..], &chunk(0xa0)].concat(), "lacks the properties"),
        (vec![3], "no LZMA2 chunk starts with 0x03"),
        (changed(5, 5), "more than LZMA2's 4"),
        (changed(4, 1), "sizes disagree"),
        (changed(4, 0xff), "sizes disagree"),
        (changed(2, 0xff), "past its stated size"),
        (changed(6, 1), "can't start"),
    ] {
        let error = refusal(lzma2::Decoder::new(4096), &[&stream[..], &[0; 9]].concat());
        assert!(error.kind() == ErrorKind::Corrupt && error.reason().contains(reason), "{error}");
    }
}

#[test]
fn dictionary_bytes_are_two_or_three_times_a_power_of_two() {
    let sizes = [0, 1, 22, 39, 40].map(|byte| lzma2::dictionary_bytes(byte).unwrap());
    assert_eq!(sizes, [4096, 6144, 8 << 20, 3 << 30, u32::MAX]);
    assert!(lzma2::dictionary_bytes(41).is_err());
    assert_eq!(lzma2::Encoder::default().dictionary_byte(), 22);
}

//! The zlib header and trailer, and preset dictionaries.

use crate::support::{feed, noise, options, outcome, prose};
use lz77::bitio::Then;
use lz77::zlib::{Decoder, Encoder};
use lz77::{Coder, ErrorKind};

/// "abc", as zlib writes it.
const ABC: [u8; 11] = [0x78, 0x9c, 0x4b, 0x4c, 0x4a, 0x06, 0x00, 0x02, 0x4d, 0x01, 0x27];

#[test]
fn writes_what_zlib_does() {
    assert_eq!(lz77::zlib::compress(b"abc"), ABC);
    for (level, flags) in [(1, 0x01), (5, 0x5e), (9, 0xda)] {
        let packed = Encoder::new(options(level)).unwrap().code_to_vec(b"").unwrap();
        assert_eq!(packed[..2], [0x78, flags]);
    }
}

#[test]
fn the_window_is_32_kib_whatever_the_header_says() {
    let raw = noise(1, 30_000).repeat(2);
    let mut packed = Encoder::default().code_to_vec(&raw).unwrap();
    assert!(packed.len() < 31_000);
    packed[..2].copy_from_slice(&[0x08, 0x1d]);
    assert_eq!(lz77::zlib::decompress(&packed).unwrap(), raw);
}

#[test]
fn other_headers_are_refused() {
    for header in [[0x78, 0x9d], [0x79, 0x18], [0x88, 0x1c], [0x1f, 0x8b]] {
        let error = outcome(Decoder::new(), &header).result.unwrap_err();
        assert_eq!((error.kind(), error.offset()), (ErrorKind::Corrupt, Some(0)));
    }
}

#[test]
fn a_wrong_or_short_checksum_comes_after_all_the_data() {
    let wrong = [&ABC[..10], &[0]].concat();
    let short = (7..11).map(|end| (&ABC[..end], ErrorKind::ShortChecksum));
    for (packed, kind) in short.chain([(&wrong[..], ErrorKind::BadChecksum)]) {
        let read = outcome(Decoder::new(), packed);
        let error = read.result.unwrap_err();
        assert_eq!((error.kind(), error.offset(), &read.output[..]), (kind, Some(7), &b"abc"[..]));
        let sized = Decoder::new().with_size(3).code_to_vec(packed);
        assert_eq!(sized.is_ok(), kind == ErrorKind::ShortChecksum);
    }
}

#[test]
fn a_stream_names_its_dictionary() {
    let mut encoder = Encoder::new(options(6).with_dictionary(b"abc")).unwrap();
    let packed = encoder.code_to_vec(b"abcabc").unwrap();
    for mut decoder in [Decoder::new(), Decoder::with_dictionary(b"abd")] {
        assert_eq!(decoder.code_to_vec(&packed).unwrap_err().kind(), ErrorKind::BadOption);
        assert_eq!(decoder.dictionary_id(), Some(0x024d_0127));
    }
    let mut decoder = Decoder::with_dictionary(b"abc");
    assert_eq!(decoder.code_to_vec(&packed).unwrap(), b"abcabc");
    assert_eq!(decoder.code_to_vec(&ABC).unwrap(), b"abc");
    assert_eq!(decoder.dictionary_id(), None);
}

#[test]
fn every_level_copies_from_a_dictionary() {
    let dictionary = noise(1, 50_000);
    let raw = &dictionary[20_000..20_500];
    for level in 1..=12 {
        let mut encoder = lz77::Encoder::new(options(level).with_dictionary(&dictionary)).unwrap();
        let packed = encoder.code_to_vec(raw).unwrap();
        assert!(packed.len() < 30, "level {level}");
        assert_eq!(outcome(lz77::Decoder::with_dictionary(&dictionary), &packed).output, raw);
        assert_eq!(lz77::decompress(&packed).unwrap_err().kind(), ErrorKind::Corrupt);
    }
}

#[test]
fn a_cut_checksum_that_is_already_wrong_is_a_bad_one() {
    let error = outcome(Decoder::new(), &[&ABC[..8], &[0]].concat()).result.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::BadChecksum);
    assert!(Decoder::new().has_checksum() && !lz77::Decoder::new().has_checksum());
}

#[test]
fn a_lenient_decoder_gives_the_data_and_says_what_it_forgave() {
    let raw = prose(1, 3000);
    let packed = lz77::zlib::compress(&raw);
    let blocks = &packed[..packed.len() - 4];
    let stored = lz77::Encoder::new(options(0)).unwrap().code_to_vec(&raw).unwrap();
    for (stream, right, kind) in [
        (packed.clone(), &raw[..], None),
        (packed[..2].to_vec(), &[], Some(ErrorKind::Truncated)),
        (feed(&mut Encoder::default(), &raw, Then::Flush), &raw, Some(ErrorKind::Truncated)),
        (blocks.to_vec(), &raw, Some(ErrorKind::ShortChecksum)),
        ([blocks, &[0; 4]].concat(), &raw, Some(ErrorKind::BadChecksum)),
        (lz77::gzip::compress(&raw), &raw, Some(ErrorKind::Corrupt)),
        (lz77::compress(&raw), &raw, Some(ErrorKind::Corrupt)),
        (lz77::compress(b""), &[], Some(ErrorKind::Corrupt)),
        (stored, &raw, Some(ErrorKind::Corrupt)),
    ] {
        let mut decoder = Decoder::new().lenient();
        let read = outcome(&mut decoder, &stream);
        assert!(read.result == Ok(stream.len()) && read.output == right, "{kind:?}");
        assert_eq!(decoder.forgiven().map(lz77::Error::kind), kind);
        assert_eq!(decoder.forgiven(), Decoder::new().code_to_vec(&stream).err().as_ref());
    }
    assert!(Decoder::new().lenient().code_to_vec(&[0x78, 0x9c, 7]).is_err());
}

//! Gzip's header, its members, and the `gzip` command.

use crate::support::{medley, outcome};
use lz77::gzip::{Decoder, Encoder, Header, Options};
use lz77::{Coder, ErrorKind, Level};
use std::io::Write;
use std::process::{Command, Stdio};

/// "abc", as `gzip -n` writes it on Unix.
const ABC: &[u8] = b"\x1f\x8b\x08\0\0\0\0\0\0\x03KLJ\x06\0\xc2\x41\x24\x35\x03\0\0\0";

fn member(header: Header, raw: &[u8]) -> Vec<u8> {
    Encoder::new(Options::default().with_header(header)).unwrap().code_to_vec(raw).unwrap()
}

fn full_header() -> Header {
    let header = Header::default().with_name(b"caf\xe9").with_comment(b"hi").with_extra(b"\xff");
    header.with_modified(0x0403_0201).with_system(11).with_text_mark().with_crc()
}

/// What the `gzip` command makes of `input`, if it is installed.
fn command(flag: &str, input: &[u8]) -> Option<Vec<u8>> {
    let child = Command::new("gzip").arg(flag).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
    let Ok(mut child) = child else {
        assert!(std::env::var_os("BITPRESS_REQUIRE_TOOLS").is_none(), "gzip is not installed");
        return None;
    };
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    assert!(output.status.success());
    Some(output.stdout)
}

#[test]
fn writes_what_gzip_does() {
    assert_eq!(member(Header::default().with_system(3), b"abc"), ABC);
}

#[test]
fn the_one_line_functions_take_several_members_and_no_junk() {
    let file = [&lz77::gzip::compress(b"ours, "), ABC].concat();
    assert_eq!(lz77::gzip::decompress(&file).unwrap(), b"ours, abc");
    assert!(lz77::gzip::decompress(&[ABC, b"junk"].concat()).is_err());
}

#[test]
fn the_command_reads_ours_and_we_read_its() {
    let raw = medley(1, 400_000);
    for (level, flag) in [(Level::FAST, "-1"), (Level::DEFAULT, "-9")] {
        let options = Options::default().with_level(level).with_header(full_header());
        let ours = Encoder::new(options).unwrap().code_to_vec(&raw).unwrap();
        let (Some(read), Some(theirs)) = (command("-d", &ours), command(flag, &raw)) else {
            return;
        };
        assert!(read == raw && Decoder::new().code_to_vec(&theirs).unwrap() == raw);
    }
}

#[test]
fn every_field_is_written_and_read() {
    let file = member(full_header(), b"abc");
    let fields = b"\x1f\x8b\x08\x1f\x01\x02\x03\x04\0\x0b\x01\0\xffcaf\xe9\0hi\0";
    let crc = (crc32fast::hash(fields) as u16).to_le_bytes();
    assert_eq!(file, [fields, &crc[..], &ABC[10..]].concat());
    let mut decoder = Decoder::new();
    assert_eq!(decoder.header(), None);
    assert_eq!(outcome(&mut decoder, &file).output, b"abc");
    assert_eq!(decoder.header(), Some(&full_header()));
    assert_eq!(full_header().name_latin1().unwrap(), "café");
}

#[test]
fn damaged_headers_are_refused() {
    for (place, byte) in [(1, 0x9d), (2, 7), (3, 0x3f), (14, b'x')] {
        let mut file = member(full_header(), b"abc");
        file[place] = byte;
        assert_eq!(outcome(Decoder::new(), &file).result.unwrap_err().kind(), ErrorKind::Corrupt);
    }
}

#[test]
fn fields_that_do_not_fit_are_bad_options() {
    let long = vec![b'x'; 65_536];
    for header in [
        Header::default().with_name(b"a\0b"),
        Header::default().with_comment(&long),
        Header::default().with_extra(&long),
    ] {
        let error = Encoder::new(Options::default().with_header(header)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::BadOption);
    }
}

#[test]
fn a_name_of_any_length_is_read_in_bounded_memory() {
    let file = [b"\x1f\x8b\x08\x08", &ABC[4..10], &[b'x'; 100_000], b"\0", &ABC[10..]].concat();
    let mut decoder = Decoder::new();
    assert_eq!(decoder.code_to_vec(&file).unwrap(), b"abc");
    assert_eq!(decoder.header().unwrap().name().unwrap().len(), Header::MAX_TEXT_BYTES);
}

#[test]
fn all_members_are_read_and_zeros_are_skipped() {
    let empty = member(full_header(), b"");
    let file = [&empty, ABC, &empty, &[0; 3], ABC, &[0; 700]].concat();
    let read = outcome(Decoder::new(), &file);
    assert_eq!((&read.output[..], read.result), (&b"abcabc"[..], Ok(file.len())));
}

#[test]
fn other_trailing_bytes_are_left_unread() {
    let read = outcome(Decoder::new(), &[ABC, b"junk"].concat());
    assert_eq!((&read.output[..], read.result), (&b"abc"[..], Ok(ABC.len())));
}

#[test]
fn a_cut_second_member_is_an_error_at_its_place() {
    for end in 1..15 {
        let error = outcome(Decoder::new(), &[ABC, &[0], &ABC[..end]].concat()).result.unwrap_err();
        assert_eq!((error.kind(), error.offset()), (ErrorKind::Truncated, Some(24 + end as u64)));
    }
}

#[test]
fn a_member_cannot_copy_from_the_one_before() {
    let options = lz77::Options::default().with_dictionary(b"abcabc");
    let blocks = lz77::Encoder::new(options).unwrap().code_to_vec(b"abcabcabc").unwrap();
    let read = outcome(Decoder::new(), &[ABC, &ABC[..10], &blocks].concat());
    assert_eq!(read.result.unwrap_err().kind(), ErrorKind::Corrupt);
}

#[test]
fn a_single_member_can_be_read() {
    let read = outcome(Decoder::single_member(), &ABC.repeat(2));
    assert_eq!((&read.output[..], read.result), (&b"abc"[..], Ok(ABC.len())));
}

#[test]
fn a_wrong_crc_or_size_comes_after_all_the_data() {
    for place in 15..ABC.len() {
        let mut file = ABC.to_vec();
        file[place] ^= 1;
        for (file, kind) in
            [(&file[..], ErrorKind::BadChecksum), (&ABC[..place], ErrorKind::ShortChecksum)]
        {
            let read = outcome(Decoder::new(), file);
            assert_eq!((&read.output[..], read.result.unwrap_err().kind()), (&b"abc"[..], kind));
        }
    }
}

#[test]
fn the_decoder_holds_under_256_kib() {
    let text = vec![b'x'; Header::MAX_TEXT_BYTES];
    let header = Header::default().with_name(&text).with_comment(&text).with_extra(&[0; 65_535]);
    let file = member(header, &medley(1, 500_000)).repeat(2);
    let held = allocation_counter::measure(|| {
        let mut reader = Decoder::new().reader(&file[..]);
        assert_eq!(std::io::copy(&mut reader, &mut std::io::sink()).unwrap(), 1_000_000);
    });
    assert!(held.bytes_max < 256 << 10, "{} bytes", held.bytes_max);
}

#[test]
fn a_member_with_a_damaged_magic_does_not_vanish() {
    for place in 0..2 {
        let mut file = [ABC, &[0], ABC].concat();
        file[24 + place] ^= 0x40;
        let mut reader = Decoder::new().reader(&file[..]);
        assert_eq!(std::io::read_to_string(&mut reader).unwrap(), "abc");
        assert_eq!(reader.coder().trailing_offset(), Some(24));
        let read = outcome(Decoder::new().strict(), &file);
        let error = read.result.unwrap_err();
        assert_eq!((error.kind(), error.offset()), (ErrorKind::Corrupt, Some(24)));
        assert_eq!(read.output, b"abc");
    }
    let mut decoder = Decoder::new().strict();
    assert_eq!(decoder.code_to_vec(&[ABC, ABC, &[0; 9]].concat()).unwrap(), b"abcabc");
    assert_eq!(decoder.trailing_offset(), None);
}

#[test]
fn the_checksum_can_be_skipped() {
    let file = [&ABC[..15], &[7; 8], ABC].concat();
    assert!(Decoder::new().has_checksum() && !Decoder::new().without_checksum().has_checksum());
    assert_eq!(Decoder::new().without_checksum().code_to_vec(&file).unwrap(), b"abcabc");
}

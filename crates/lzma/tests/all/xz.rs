//! The .xz file: a known answer, streams, and damage.

use crate::support::{decode, hex, refusal, sample, xz_file, xz_level};
use lzma::xz::{self, Architecture, Check, Filter};
use lzma::{Coder, ErrorKind};

/// What `xz --lzma2=dict=4k` makes of "abc".
const ABC: &str = "fd377a585a000004e6d6b4460200210100000000372797d601000261626300002776271a4a09d82c
    00011b030b2fb9101fb6f37d010000000004595a";

/// `ABC` with a byte changed, and the CRC-32 after `covered` made right again.
fn forged(at: usize, byte: u8, covered: std::ops::Range<usize>) -> Vec<u8> {
    let mut file = hex(ABC);
    file[at] = byte;
    let crc = crc32fast::hash(&file[covered.clone()]);
    file[covered.end..][..4].copy_from_slice(&crc.to_le_bytes());
    file
}

#[test]
fn reads_and_writes_what_xz_does() {
    assert_eq!(xz::decompress(&hex(ABC)).unwrap(), b"abc");
    assert_eq!(xz::compress(b"abc"), hex(ABC));
}

#[test]
fn reads_every_stream_and_stops_at_other_bytes() {
    let sha = xz_file(xz_level(0).with_check(Check::Sha256), b"def");
    let streams = [hex(ABC), vec![0; 8], xz::compress(b""), sha, vec![0; 3]].concat();
    let file = [&streams, &b"\x06\0\0\0"[..]].concat();
    assert_eq!(decode(xz::Decoder::new(), &file), (b"abcdef".to_vec(), Ok(streams.len())));
    let first = decode(xz::Decoder::new().single_stream(), &file);
    assert_eq!(first, (b"abc".to_vec(), Ok(hex(ABC).len())));
    let error = refusal(xz::Decoder::new(), &[streams, hex(ABC)].concat());
    assert_eq!(error.reason(), "stream 4: the zeros before it are not a multiple of four");
}

#[test]
fn no_flipped_bit_changes_the_data_unseen() {
    let (raw, filters) = (&sample(5000)[4700..], [Filter::delta(1).unwrap()]);
    let file = xz_file(xz_level(1).with_filters(&filters).with_block_bytes(150), raw);
    let mut decoder = xz::Decoder::new();
    for bit in 0..8 * file.len() {
        let mut damaged = file.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        // A short chunk can be the same under other properties.
        assert!(decoder.code_to_vec(&damaged).ok().is_none_or(|read| read == raw), "bit {bit}");
    }
}

#[test]
fn damage_names_its_stream_and_block_and_comes_after_the_blocks_before() {
    let raw = sample(9000);
    let mut file = [hex(ABC), xz_file(xz_level(1).with_block_bytes(3000), &raw)].concat();
    let mut finder = xz::blocks::Finder::new();
    let second = std::iter::from_fn(|| finder.find(&file[hex(ABC).len()..], 0)).nth(1).unwrap();
    file[hex(ABC).len() + (second.start() + second.packed_bytes() / 2) as usize] ^= 0x10;
    let (read, result) = decode(xz::Decoder::new(), &file);
    assert_eq!(read[3..3003], raw[..3000]);
    assert!(result.unwrap_err().reason().starts_with("stream 2, block 2: "));
}

#[test]
fn a_wrong_check_of_any_kind_comes_after_all_the_data() {
    for check in [Check::Crc32, Check::Crc64, Check::Sha256] {
        let mut file = xz_file(xz_level(0).with_check(check), b"abc");
        let last = file.len() - 21;
        file[last] ^= 1;
        let (raw, result) = decode(xz::Decoder::new(), &file);
        assert_eq!((&raw[..], result.unwrap_err().kind()), (&b"abc"[..], ErrorKind::BadChecksum));
        assert_eq!(refusal(xz::Decoder::new(), &file[..last]).kind(), ErrorKind::ShortChecksum);
    }
}

#[test]
fn fields_that_pass_their_crc_are_still_checked() {
    use ErrorKind::{Corrupt, Unsupported};
    for (file, kind, reason) in [
        (forged(7, 2, 6..8), Unsupported, "check 2"),
        (forged(13, 0x04, 12..20), Unsupported, "flags"),
        (forged(13, 0x03, 12..20), Unsupported, "filter 0x21"),
        (forged(14, 0x04, 12..20), Unsupported, "is not LZMA2"),
        (forged(15, 0x7f, 12..20), Corrupt, "too small"),
        (forged(16, 41, 12..20), Corrupt, "dictionary size"),
        (forged(19, 1, 12..20), Unsupported, "fields"),
        (forged(41, 2, 40..44), Corrupt, "index: it lists 2 blocks"),
        (forged(43, 4, 40..44), Corrupt, "index: its sizes"),
    ] {
        let error = refusal(xz::Decoder::new(), &file);
        assert!(error.kind() == kind && error.reason().contains(reason), "{error}");
    }
}

#[test]
fn options_out_of_range_are_refused() {
    for options in [
        xz_level(6).with_filters(&[Filter::branch(Architecture::Arm); 4]),
        xz_level(6).with_block_bytes(0),
        xz_level(6).with_window_bits(11),
        xz_level(6).with_window_bits(31),
    ] {
        assert_eq!(xz::Encoder::new(options).unwrap_err().kind(), ErrorKind::BadOption);
    }
    assert!(lzma::Level::new(10).is_err());
}

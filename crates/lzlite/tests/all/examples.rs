//! Streams from specifications and from other programs, and what real ones do.

use lzlite::bitio::laws::{Split, run};
use lzlite::bitio::{Input, Output, Status, Then};
use lzlite::{Coder, ErrorKind, lzjb, lznt1, lzo, lzrw1, lzs};

fn digits(text: &str, radix: u32, per_byte: usize) -> Vec<u8> {
    let text = text.replace(' ', "");
    let byte = |chunk| {
        u8::from_str_radix(&format!("{:0<per_byte$}", str::from_utf8(chunk).unwrap()), radix)
    };
    text.as_bytes().chunks(per_byte).map(|chunk| byte(chunk).unwrap()).collect()
}

fn hex(text: &str) -> Vec<u8> {
    digits(text, 16, 2)
}

fn bits(text: &str) -> Vec<u8> {
    digits(text, 2, 8)
}

/// The good bytes of a corrupt stream, and where its fault is.
fn fault(mut decoder: impl Coder, packed: &[u8]) -> (Vec<u8>, u64) {
    let outcome = run(&mut decoder, packed, Split::WHOLE, 1 << 20).unwrap();
    let error = outcome.result.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Corrupt);
    (outcome.output, error.offset().unwrap())
}

#[test]
fn lzo_reads_liblzo2() {
    let raw = [
        &b"to be or not to be"[..],
        &[b'.'; 2100],
        b"not so; so is",
        &[b'-'; 17_000],
        b"to be or not",
    ];
    let best = hex(&format!(
        "1e746f206265206f72206e6f742091012e2000000000000000e600002012000022f320736f3b4c00012069732d{}\
         2000004800001003ec2a110000",
        "2000000000000000e60000".repeat(8)
    ));
    assert_eq!(lzo::decompress(&best).unwrap(), raw.concat());
}

#[test]
fn an_lzo_opcode_under_16_depends_on_the_literals_before_it() {
    assert_eq!(lzo::decompress(b"\x13ab\x05\0c\x11\0\0").unwrap(), b"ababc");
    assert_eq!(fault(lzo::Decoder::new(), b"\x15abcd\x04\0"), (b"abcd".into(), 7));
    assert_eq!(lzo::compress(b""), b"\x11\0\0");
}

#[test]
fn lznt1_reads_the_example_of_ms_xca() {
    let packed = hex(
        "38b08846232000204720410010a24701a045204400084501507900c045200524138805b4024a44ef0358028c09\
         1601484500be009e000401189000",
    );
    let raw =
        b"F# F# G A A G F# E D D E F# F# E E F# F# G A A G F# E D D E F# E D D E E F# D E F# \
                G F# D E F# G F# E D E A F# F# G A A G F# E D D E F# E D D\0";
    assert_eq!(lznt1::decompress(&packed).unwrap(), raw);
    assert!(lznt1::compress(raw).len() <= packed.len());
}

#[test]
fn lznt1_fills_a_short_chunk_only_if_another_follows() {
    let raw = [&b"ab"[..], &[0; 4094], b"c"].concat();
    for end in [&b""[..], b"\0", b"\0\0"] {
        assert_eq!(lznt1::decompress(&[b"\x01\x30ab\0\x30c", end].concat()).unwrap(), raw);
    }
}

#[test]
fn an_lznt1_match_stays_within_its_chunk() {
    assert_eq!(fault(lznt1::Decoder::new(), b"\0\x30a\x02\xb0\x01\0\0").1, 8);
    assert_eq!(fault(lznt1::Decoder::new(), b"\x03\xb0\x02a\xfd\x0f"), (b"a".into(), 6));
    assert_eq!(fault(lznt1::Decoder::new(), b"\x02\xb0\x02a\0\0"), (b"a".into(), 6));
    assert_eq!(lznt1::compress(&[b'a'; 4096]), b"\x03\xb0\x02a\xfc\x0f");
}

#[test]
fn lzjb_cuts_its_last_match_to_the_size() {
    assert_eq!(lzjb::Decoder::new().with_size(5).code_to_vec(b"\x02a\xfc\x01").unwrap(), b"aaaaa");
    assert_eq!(fault(lzjb::Decoder::new(), b"\x02a\0\x02"), (b"a".into(), 4));
}

#[test]
fn lzs_has_the_lengths_of_rfc_1974() {
    let codes = [
        (2, "00"),
        (4, "10"),
        (5, "1100"),
        (7, "1110"),
        (8, "1111 0000"),
        (22, "1111 1110"),
        (23, "1111 1111 0000"),
        (38, "1111 1111 1111 0000"),
    ];
    for (length, code) in codes {
        let (raw, packed) =
            (vec![b'A'; 1 + length], bits(&format!("0 01000001 11 0000001 {code} 110000000")));
        assert_eq!((lzs::compress(&raw), lzs::decompress(&packed).unwrap()), (packed, raw));
    }
    assert_eq!(lzs::decompress(&hex("209088381c21e25c1580")).unwrap(), b"ABAAAAAACABABABA");
    assert_eq!(lzs::decompress(&bits("0 01000001 10 00000000001 00 110000000")).unwrap(), b"AAA");
    assert_eq!(fault(lzs::Decoder::new(), &bits("0 01000001 10 00000000000 00")), (b"A".into(), 3));
}

#[test]
fn an_lzs_packet_may_refer_to_the_one_before() {
    let (mut decoder, mut room) = (lzs::Decoder::new(), [0; 5]);
    let mut output = Output::new(&mut room);
    for packet in [lzs::compress(b"abc"), bits("11 0000011 00 110000000")] {
        assert_eq!(
            decoder.step(&mut Input::new(&packet), &mut output, Then::Finish),
            Ok(Status::Done)
        );
        decoder.start_next_packet();
    }
    assert_eq!(&room, b"abcab");
}

#[test]
fn lzrw1_reads_its_authors_program() {
    let packed = hex(
        "0000000000a0746f206265206f72206e6f7420040d2e0f01ffff0f100f100f100f100f100f100f100f100f100f10\
         0f100f100f100f100f100210030014091c162c2074686174206973207468652000007175657374696f6e",
    );
    let raw =
        [&b"to be or not to be"[..], &[b'.'; 260], b"to be or not to be, that is the question"];
    assert_eq!(lzrw1::decompress(&packed).unwrap(), raw.concat());
    assert_eq!(lzrw1::decompress(b"\x01junstored").unwrap(), b"stored");
    assert_eq!(fault(lzrw1::Decoder::new(), b"\x02\0\0\0"), (vec![], 4));
}

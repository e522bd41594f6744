//! Damage is an error that says what is wrong, and in which block.

use super::{craft::Craft, encoder};
use crate::common::prose;
use bwt::bzip2::{Decoder, blocks, compress, decompress};
use bwt::{Coder, ErrorKind};

#[test]
fn each_broken_rule_has_its_own_error() {
    let good = || Craft::new(b"banana", b"banana");
    let table = |length| vec![vec![3; 5], vec![3, 3, length, 3, 3]];
    let cases = [
        (Craft { origin: 6, ..good() }, "its origin is row 6 of 6"),
        (Craft { symbols: vec![4], ..good() }, "its origin is row 3 of 0"),
        (Craft { alphabet: vec![], ..good() }, "it uses no bytes"),
        (Craft { tables: vec![vec![3; 5]], ..good() }, "it has 1 tables, not 2 to 6"),
        (Craft { tables: vec![vec![3; 5]; 7], ..good() }, "it has 7 tables, not 2 to 6"),
        (Craft { selectors: vec![2], ..good() }, "a selector names a table that is not there"),
        (Craft { selectors: vec![], ..good() }, "its symbols outnumber its selectors"),
        (Craft { symbols: vec![2; 51], ..good() }, "its symbols outnumber its selectors"),
        (Craft { tables: table(0), ..good() }, "a code length is 0, not 1 to 20"),
        (Craft { tables: table(21), ..good() }, "a code length is 21, not 1 to 20"),
        (
            Craft { selectors: vec![1], tables: vec![vec![3; 5], vec![9; 5]], ..good() },
            "a code word is not in its table",
        ),
        (Craft { symbols: vec![1; 50], ..good() }, "it is over the 900000 bytes of its level"),
        (
            Craft { level: 1, ..good().with_column(&[7; 100_001], 0) },
            "it is over the 100000 bytes of its level",
        ),
        (good().with_column(b"aaaa", 0), "it ends before the count of a run"),
    ];
    for (craft, reason) in cases {
        let error = decompress(&craft.bytes()).unwrap_err();
        assert_eq!(error.to_string(), format!("corrupt input at byte 4: block 1: {reason}"));
    }
}

#[test]
fn a_wrong_header_is_told_apart() {
    let kinds =
        [&b"BZ0"[..], b"BZh0", b"\0BZh9", b"BZh"].map(|it| decompress(it).unwrap_err().kind());
    assert_eq!(
        kinds,
        [ErrorKind::Unsupported, ErrorKind::Corrupt, ErrorKind::Corrupt, ErrorKind::Truncated]
    );
}

#[test]
fn damage_names_its_block_after_the_good_ones() {
    let raw = prose(250_000);
    let packed = encoder(1).code_to_vec(&raw).unwrap();
    let start = blocks::find(&packed, 33).unwrap() as usize / 8;
    let first = blocks::Unpacker::new().unpack(&packed, 32).unwrap();
    let mut good = Vec::new();
    first.append_raw(&mut good).unwrap();
    for offset in [0, 7, 12, 15, 40, 400, 3000, 9000] {
        let (mut damaged, mut output) = (packed.clone(), Vec::new());
        damaged[start + offset] ^= 0x10;
        let error = Decoder::new().code_append(&damaged, &mut output).unwrap_err();
        assert!(error.reason().starts_with("block 2: "), "{error}");
        assert_eq!(error.offset(), Some(start as u64));
        assert!(good.len() > 90_000 && output.starts_with(&good) && raw.starts_with(&good));
    }
    let error = decompress(&packed[..start + 100]).unwrap_err();
    assert_eq!(error.reason(), "the input ends inside block 2");
}

#[test]
fn the_streams_crc_is_checked_after_all_the_data() {
    let mut packed = compress(b"banana").unwrap();
    *packed.last_mut().unwrap() ^= 1;
    for (size, kind) in
        [(packed.len(), ErrorKind::BadChecksum), (packed.len() - 1, ErrorKind::ShortChecksum)]
    {
        let mut raw = Vec::new();
        assert_eq!(Decoder::new().code_append(&packed[..size], &mut raw).unwrap_err().kind(), kind);
        assert_eq!(raw, b"banana");
    }
}

#[test]
fn no_flipped_bit_gives_wrong_bytes() {
    let (raw, mut decoder) = (prose(1500), Decoder::new());
    let packed = compress(&raw).unwrap();
    for bit in 0..8 * packed.len() {
        let mut damaged = packed.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(decoder.code_to_vec(&damaged).ok().is_none_or(|back| back == raw), "bit {bit}");
    }
}

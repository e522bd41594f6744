//! What real archives do, and what damaged ones do.

use crate::build::*;
use crate::support::*;
use archive::{Archive, Limits, Method};
use std::io::{Cursor, Read, read_to_string};
use std::time::{Duration, SystemTime};

fn extra(tag: u16, field: &[u8]) -> Vec<u8> {
    [&fields![tag, field.len() as u16], field].concat()
}

#[test]
fn the_old_methods_and_bcj2_give_known_answers() {
    assert_eq!(
        contents(&zip(&[shrunk(), imploded()])),
        ["shrunk=abababacdcdab", r"imploded=abababa\x00\x00"]
    );
    let (packed, header) = bcj2();
    assert_eq!(contents(&seal(&packed, &header)), [r"code=a\xe8\xff\x00\x00\x00z"]);
}

#[test]
fn names_are_utf8_if_they_can_be_and_else_cp437() {
    let unicode =
        |of: &[u8]| extra(0x7075, &[&fields![1u8, crc32fast::hash(of)], "€".as_bytes()].concat());
    let members = [
        file("é", ""),
        file(b"\x99l", ""),
        Member { extra: unicode(b"_"), ..file("_", "") },
        Member { extra: unicode(b"old"), ..file("renamed", "") },
        file(r"dos\path", ""),
        Member { mode: Some(0o100_644), ..file(r"unix\x2dname", "") },
    ];
    assert_eq!(
        contents(&zip(&members)),
        ["é=", "Öl=", "€=", "renamed=", "dos/path=", r"unix\x2dname="]
    );
}

#[test]
fn exact_times_come_from_extra_fields() {
    let ticks = (11_644_473_600u64 + 1000) * 10_000_000 + 5;
    let extras = [
        extra(0x5455, &fields![1u8, -7i32]),
        extra(0x5855, &fields![1u32, 2u32]),
        extra(0x000a, &fields![0u32, 1u16, 24u16, ticks, 0u64, 0u64]),
    ];
    let bytes = zip(&extras.map(|extra| Member { extra, ..file("a", "") }));
    let times = Vec::from_iter(open(&bytes).entries().iter().map(|it| it.modified().unwrap()));
    let (epoch, seconds) = (SystemTime::UNIX_EPOCH, Duration::from_secs);
    assert_eq!(times, [epoch - seconds(7), epoch + seconds(2), epoch + Duration::new(1000, 500)]);
}

#[test]
fn data_may_stand_before_and_after() {
    let inner = zip(&[file("inner", "")]);
    for bytes in [zip(&[file("a", &inner)]), seven(&[("a", &inner)])] {
        let padded = [&noise(70_000), &bytes[..], b"PK\x05\x06", &[0; 100_000]].concat();
        assert_eq!(contents(&padded), [format!("a={}", inner.escape_ascii())]);
    }
}

#[test]
fn a_cut_archive_is_not_taken_for_one_that_is_stored_in_it() {
    let bytes = zip(&[file("a", zip(&[file("inner", "")]))]);
    assert_refused(&bytes[..bytes.len() - 10], "no central directory");
}

#[test]
fn a_wrong_size_name_or_crc_fails_that_entry_alone() {
    let (stored, packed) = (file("a", "four"), deflated("a", b"four"));
    for (member, reason) in [
        (Member { raw_bytes: 3, ..stored.clone() }, "more than the 3 bytes"),
        (Member { raw_bytes: 3, ..packed.clone() }, "more than the 3 bytes"),
        (Member { raw_bytes: 0, crc: 0, ..packed.clone() }, "more than the 0 bytes"),
        (Member { raw_bytes: 5, ..stored.clone() }, "holds 4 bytes, and its header says 5"),
        (Member { raw_bytes: u32::MAX - 1, ..packed.clone() }, "holds 4 bytes"),
        (Member { crc: 1, ..packed }, "its header says 00000001"),
        (Member { crc: 1, ..file("a", "") }, "its header says 00000001"),
        (Member { local_name: Some("b".into()), ..stored.clone() }, "another name"),
        (Member { flags: 1, ..stored.clone() }, "it is encrypted"),
        (Member { method: 98, ..stored.clone() }, "method ppmd-i"),
        (Member { method: 77, ..stored }, "method 77"),
    ] {
        let found = contents(&zip(&[member, file("b", "good")]));
        assert!(found[0].starts_with("a!") && found[0].contains(reason), "{found:?}");
        assert_eq!(found[1], "b=good");
    }
}

#[test]
fn a_reader_that_takes_just_the_stated_size_hears_of_a_wrong_crc() {
    let bytes = zip(&[Member { crc: 1, ..file("a", "four") }]);
    let error = open(&bytes).reader().open(0).unwrap().read_exact(&mut [0; 4]).unwrap_err();
    assert_eq!(archive::fault(&error).unwrap().kind(), archive::ErrorKind::BadChecksum);
}

#[test]
fn entries_cannot_share_bytes() {
    let kernel = deflated("k", &[0; 1000]);
    let twin = Member { offset: Some(0), ..kernel.clone() };
    let found = contents(&zip(&[kernel.clone(), twin.clone(), twin]));
    assert!(found[0].starts_with("k=") && found[1..].iter().all(|it| it.contains("overlaps")));

    let quoted = Member { offset: Some(31), ..kernel.clone() };
    let found = contents(&zip(&[file("q", kernel.local()), quoted]));
    assert!(found[0].contains("overlaps") && found[1].starts_with("k="));
}

#[test]
fn counts_and_sizes_in_headers_are_not_believed() {
    let mut bytes = zip(&[file("a", "")]);
    let end = bytes.split_off(bytes.len() - 22);
    let (at, many) = (bytes.len() as u64, 1u64 << 60);
    let record = fields![44u64, 45u16, 45u16, 0u64, many, many, 47u64, 31u64];
    let wide = [&bytes[..], b"PK\x06\x06", &record, b"PK\x06\x07", &fields![0u32, at, 1u32], &end];
    assert_refused(&wide.concat(), "has 1 entries, and its end says 1152921504606846976");

    let many = number(usize::MAX / 2);
    for (before, reason) in [
        (&[1, 5][..], "numbers of files and of streams"),
        (&[1, 4, 6, 0], "counts more things"),
        (&[1, 4, 7, 11], "counts more things"),
        (&[1, 4, 6, 0, 1, 9, 0, 0, 7, 11, 1, 0, 1, 1, 0, 12, 0, 0, 8, 13], "do not add up"),
    ] {
        assert_refused(&seal(&[], &[before, &many, &[0, 0, 0]].concat()), reason);
    }
    let packed_header = [&[23, 6, 0, 1, 9, 1, 0, 7, 11, 1, 0, 1, 1, 0, 12], &many[..], &[0, 0]];
    assert_refused(&seal(&[1], &packed_header.concat()), "it holds 1 bytes");
}

#[test]
fn split_archives_are_named_as_such() {
    let mut last = zip(&[file("a", "")]);
    let disk = last.len() - 18;
    last[disk] = 2;
    assert_refused(&last, "split");
    assert_refused(&[b"PK\x07\x08", &file("a", "").local()[..]].concat(), "split");
    assert_refused(&seven(&[("a", b"one")])[..40], "split");
    assert_refused(b"plain text", "not a ZIP or 7z archive");
}

#[test]
fn a_solid_block_is_read_in_any_order_and_past_a_bad_file() {
    let mut bytes = seven(&[("a", b"one"), ("b", b"two"), ("c", b"three")]);
    let archive = open(&bytes);
    let mut reader = archive.reader();
    let found = [2, 0, 0, 1].map(|index| read_to_string(reader.open(index).unwrap()).unwrap());
    assert_eq!(found, ["three", "one", "one", "two"]);
    drop(reader);

    bytes[35] ^= 1;
    let found = contents(&bytes);
    assert!(found[0] == "a=one" && found[1].contains("CRC") && found[2] == "c=three", "{found:?}");
}

#[test]
fn coders_that_feed_each_other_are_refused() {
    let (packed, header) = solid(&[3, 1, 0, 1, 0, 1, 0, 0, 1, 1, 1], &[b"a"], &[("a", b"a")]);
    assert_refused(&seal(&packed, &header), "do not make a tree");
}

#[test]
fn memory_is_limited_for_the_whole_archive_however_many_threads_share_it() {
    let raw = text(2 << 20);
    let xz = |name| Member { method: 95, packed: fast_xz(&raw), ..file(name, &raw) };
    let bytes = zip(&["a", "b", "c", "d"].map(xz));
    let within = |max_bytes| {
        Archive::with_limits(
            Cursor::new(&bytes),
            Limits::default().with_max_memory_bytes(max_bytes),
        )
    };
    assert!(within(100).unwrap_err().to_string().contains("the list of entries"));

    let failures = within(1 << 20).unwrap().test(&threads(4)).unwrap().failures;
    assert_eq!(failures.len(), 4);
    assert!(archive::fault(&failures[0].error).unwrap().needed_memory_bytes().is_some());
    let archive = within(5 << 20).unwrap();
    assert_eq!(archive.entries()[0].method(), Method::Xz);
    archive.test(&threads(4)).unwrap().into_result().unwrap();
}

fn fast_xz(raw: &[u8]) -> Vec<u8> {
    let options = lzma::xz::Options::default().with_level(lzma::Level::new(0).unwrap());
    let mut encoder = lzma::xz::Encoder::new(options.with_window_bits(21)).unwrap();
    lzma::Coder::code_to_vec(&mut encoder, raw).unwrap()
}

//! `auto`, and version 2 of the container.

use crate::support::{Folder, noise, text};
use bitpress::bitio::laws::{Law, Laws};
use bitpress::container::{self, Options};
use bitpress::{Coder, Error, ErrorKind, catalog::Spec};

fn spec(level: u8) -> Spec {
    format!("auto:level={level}").parse().unwrap()
}

fn in_chunks(level: u8, raw: &[u8], chunk_bytes: usize) -> (Vec<u8>, container::Summary) {
    let (options, mut file) =
        (Options::default().with_chunk_bytes(chunk_bytes.try_into().unwrap()), Vec::new());
    let summary = container::compress(
        &spec(level),
        raw,
        &mut file,
        &options.with_threads(3.try_into().unwrap()),
    );
    (file, summary.unwrap())
}

fn read(file: &[u8]) -> Result<Vec<u8>, Error> {
    let (options, mut raw) = (Options::default().with_threads(3.try_into().unwrap()), Vec::new());
    let whole = container::decompress(file, &mut raw, &options)
        .map_err(|it| it.downcast::<Error>().unwrap());
    let alone = bitpress::bitio::decode_all(spec(1).decoder().unwrap(), file);
    assert_eq!(whole.is_ok(), alone.as_ref() == Ok(&raw));
    whole.map(|_| raw)
}

/// x86 that calls a few functions from everywhere.
fn program(bytes: usize) -> Vec<u8> {
    let mut code = Vec::new();
    for pair in noise(bytes / 4).chunks_exact(2) {
        code.extend([0x48, 0x89, 0xc0 + pair[0] % 8, 0xe8]);
        code.extend((1000 * i32::from(pair[1] % 16) - code.len() as i32).to_le_bytes());
    }
    code
}

#[test]
fn keeps_the_laws() {
    for level in [1, 6] {
        let laws = Laws::new(|| spec(level).encoder().unwrap(), || spec(level).decoder().unwrap());
        // A chunk is delivered whole, and the sample is less than one.
        let laws = laws.with_sample_bytes(20_000).with_heap_bytes(32 << 20);
        let is_kept = |law: &&_| ![Law::GoodBytesFirst].contains(*law);
        Law::ALL.iter().filter(is_kept).for_each(|&law| laws.check(law).unwrap());
    }
}

#[test]
fn hello_is_as_the_format_page_shows() {
    let mut right = b"\x89BP\x1a\x02\x06\x1a\x80\x00\x05\x86\xa6\x10\x36".to_vec();
    right.extend(crc32fast::hash(&right).to_le_bytes());
    right.extend(b"hello");
    assert_eq!(Folder::with(&[]).pipe("", b"hello"), right);
    assert_eq!((right.len(), read(&right)), (23, Ok(b"hello".into())));
}

#[test]
fn each_kind_of_chunk_gets_its_codec() {
    let raw = [text(100_000), program(100_000), noise(100_000)].concat();
    for (level, choices) in [
        (1, "stored zstd"),
        (4, "stored zstd zstd+x86"),
        (6, "bwt lzma2+x86 stored"),
        (9, "cm stored"),
    ] {
        let (file, summary) = in_chunks(level, &raw, 100_000);
        assert_eq!(Vec::from_iter(summary.choices.keys().map(String::as_str)).join(" "), choices);
        assert!(read(&file).unwrap() == raw && container::inspect(&file[..]).unwrap() == summary);
    }
}

#[test]
fn a_repeat_costs_little_however_far_back_it_is() {
    for once in [noise(300_001), program(300_000)] {
        let thrice = [&once[..], b"a", &once, b"bc", &once].concat();
        let (file, alone) = (in_chunks(6, &thrice, 70_000).0, in_chunks(6, &once, 70_000).0);
        assert!(file.len() < alone.len() + 1500, "{} and {}", file.len(), alone.len());
        assert!(read(&file).unwrap() == thrice);
    }
}

#[test]
fn the_coder_and_any_number_of_threads_write_the_same_bytes() {
    let raw = text(4 << 20);
    for size in [0, 1, 2 << 20, (2 << 20) + 1, 4 << 20] {
        let alone = spec(1).encoder().unwrap().code_to_vec(&raw[..size]).unwrap();
        assert!(Folder::with(&[]).pipe("-1 -T3", &raw[..size]) == alone, "{size}");
        assert!(read(&alone).unwrap() == raw[..size]);
    }
}

#[test]
fn any_cut_or_changed_bit_is_an_error() {
    let (file, _) = in_chunks(6, &[text(700), text(700), noise(100)].concat(), 600);
    for index in 0..file.len() {
        assert_eq!(read(&file[..index]).unwrap_err().kind(), ErrorKind::Truncated, "{index}");
        let mut copy = file.clone();
        copy[index] ^= 1 << (index % 8);
        assert!(read(&copy).is_err(), "{index}");
    }
}

#[test]
fn a_chunk_from_another_file_is_seen() {
    let [a, b] = [0, 1].map(|skip| in_chunks(1, &noise(301)[skip..][..300], 100).0);
    let first_bytes = 7 + 11 + 100;
    let error = read(&[&a[..first_bytes], &b[first_bytes..]].concat()).unwrap_err();
    assert_eq!(
        error.to_string(),
        "corrupt input at byte 118: chunk 2: it is missing or out of order"
    );
}

#[test]
fn both_versions_join() {
    let folder = Folder::with(&[]);
    let parts = ["-6", "-a rle", "-1"].map(|flags| folder.pipe(flags, flags.as_bytes()));
    assert_eq!((parts[0][4], parts[1][4]), (2, 1));
    assert_eq!(folder.pipe("-d", &parts.concat()), b"-6-a rle-1");
}

#[test]
fn info_says_what_was_chosen_in_a_table_and_in_json() {
    let folder = Folder::with(&[("a", &text(5000))]);
    folder.ok("a");
    folder.ok("-a xz a");
    assert!(String::from_utf8(folder.ok("-l a.bp")).unwrap().contains("auto:level=6 (1 bwt)"));
    let files: serde_json::Value =
        serde_json::from_slice(&folder.ok("info --json a.bp a.xz")).unwrap();
    assert_eq!(files[0]["choices"], serde_json::json!({ "bwt": 1 }));
    assert_eq!((&files[1]["format"], &files[1]["raw_bytes"]), (&"xz".into(), &5000.into()));
    assert_eq!(files[1]["packed_bytes"], folder.read("a.xz").len());
}

//! `list`, `extract` and `archive`, and the other subcommands on archives.

use crate::support::{Folder, assert_failed, noise, text};
use archive::{Compression, Header, Kind, Writer};
use serde_json::{Value, json};

fn project() -> Folder {
    Folder::with(&[("p/a.txt", &text(5000)), ("p/sub/b", &noise(100)), ("p/subway", b"c")])
}

fn stored(files: &[(&str, &str)]) -> Vec<u8> {
    let mut writer = Writer::new(Vec::new(), Compression::Store);
    for (name, content) in files {
        writer.add(&Header::new(*name, Kind::File), content.as_bytes()).unwrap();
    }
    writer.finish().unwrap()
}

fn column(folder: &Folder, archive: &str, key: &str) -> Value {
    let rows: Vec<Value> =
        serde_json::from_slice(&folder.ok(&format!("list --json {archive}"))).unwrap();
    rows.iter().map(|row| row[key].clone()).collect()
}

#[test]
fn a_folder_goes_in_and_comes_out_with_each_codec() {
    let folder = project();
    for (options, method) in [
        ("", "deflate"),
        ("-0", "store"),
        ("-a bzip2", "bzip2"),
        ("-a lzma -1", "lzma"),
        ("-a xz:level=1", "xz"),
        ("-a zstd -19", "zstd"),
    ] {
        folder.ok(&format!("archive -f x.zip p {options}"));
        assert_eq!(
            column(&folder, "x.zip", "method"),
            json!(["store", method, "store", "store", "store"])
        );
        folder.ok(&format!("extract x.zip -C {method}"));
        assert_eq!(folder.read(format!("{method}/p/a.txt")), text(5000));
    }
    assert_eq!(
        column(&folder, "x.zip", "name"),
        json!(["p/", "p/a.txt", "p/sub/", "p/sub/b", "p/subway"])
    );
    for wrong in ["y.zip p -a lz4", "y.zip p -a zstd:long", "y.zip p -99", "y.7z p", "y.zip"] {
        assert_eq!(folder.run(&format!("archive {wrong}"), b"").status.code(), Some(2), "{wrong}");
    }
}

#[test]
fn an_archive_never_holds_itself_and_is_replaced_only_by_a_whole_one() {
    let folder = Folder::with(&[("a", b"one")]);
    folder.ok("archive x.zip .");
    let first = folder.read("x.zip");
    folder.fails("archive x.zip .", "-f overwrites it");
    folder.fails("archive -f x.zip a missing", "missing");
    folder.fails("archive -f x.zip x.zip", "the old one is kept");
    assert_eq!(folder.read("x.zip"), first);
    folder.ok("archive -f x.zip .");
    assert_eq!((folder.read("x.zip"), folder.names()), (first, "a x.zip".into()));

    let output = std::fs::File::create(folder.path("x.zip")).unwrap();
    assert!(folder.bitpress("archive - .").stdout(output).status().unwrap().success());
    assert_eq!(column(&folder, "x.zip", "name"), json!(["a"]));
}

#[test]
fn pipes_work_both_ways_and_names_pick_entries() {
    let folder = project();
    let bytes = folder.ok("archive - p");
    folder.pipe("extract - -C out p/sub/", &bytes);
    assert_failed(&folder.run("extract - -C out p/a.txt p/su", &bytes), "no entry named p/su");
    assert_eq!(folder.names(), "out/p/a.txt out/p/sub/b p/a.txt p/sub/b p/subway");
}

#[test]
fn bad_entries_are_named_and_the_rest_come_out() {
    let folder = Folder::with(&[
        ("x.zip", &stored(&[("../evil", "x"), ("old", "new"), ("good", "y")])),
        ("out/old", b"old"),
    ]);
    let output = folder.run("extract x.zip -C out", b"");
    for reason in
        ["x.zip: ../evil: its path has `..`", "x.zip: old: it exists; -f", "2 of 3 entries failed"]
    {
        assert_failed(&output, reason);
    }
    assert_eq!(
        (folder.names(), folder.read("out/old")),
        ("out/good out/old x.zip".into(), b"old".into())
    );
    folder.ok("extract x.zip -fC out old");
    assert_eq!(folder.read("out/old"), b"new");
}

#[test]
fn limits_hold_for_the_whole_archive() {
    let folder = Folder::with(&[("x.zip", &stored(&[("a", "123"), ("b", "456")]))]);
    for command in ["extract", "test"] {
        folder.fails(&format!("{command} x.zip --max-output 5"), "the entries hold 6 bytes");
        folder.fails(&format!("{command} x.zip --max-memory 100"), "the list of entries");
    }
    assert_eq!(folder.names(), "x.zip");
}

#[test]
fn control_characters_in_a_name_never_reach_the_terminal() {
    let name = "../\x1b[2J\n\u{9b}\x7f";
    let folder = Folder::with(&[("x.zip", &stored(&[(name, "")]))]);
    for (command, lines) in [("list x.zip", 2), ("list --json x.zip", 3), ("extract x.zip", 2)] {
        let output = folder.run(command, b"");
        let shown = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(
            shown.matches(char::is_control).collect::<String>(),
            "\n".repeat(lines),
            "{shown:?}"
        );
    }
    assert_eq!(column(&folder, "x.zip", "name"), json!([name]));
}

#[test]
fn test_and_info_know_archives_and_decompress_points_to_extract() {
    let bytes = stored(&[("a", "123"), ("b", "456")]);
    let mut damaged = bytes.clone();
    damaged[31] ^= 1;
    let folder = Folder::with(&[
        ("x.zip", &bytes),
        ("stub", &[b"#!/bin/sh\n", &bytes[..]].concat()),
        ("bad.zip", &damaged),
    ]);
    folder.ok("test x.zip stub");
    folder.fails("test -r .", "bad.zip: a: bad checksum");
    folder.fails("decompress -c x.zip", "try `bitpress extract`");
    let info: Value = serde_json::from_slice(&folder.ok("info --json x.zip")).unwrap();
    let facts =
        ["format", "raw_bytes", "packed_bytes", "entries", "codecs"].map(|key| &info[0][key]);
    assert_eq!(json!(facts), json!(["zip", 6, bytes.len(), 2, ["store"]]));
    let table = String::from_utf8(folder.ok("list x.zip")).unwrap();
    assert!(
        table.ends_with("-rw-r--r--            3            3  store      1980-01-01 00:00  b\n"),
        "{table}"
    );
}

//! Snapshots of what the command prints, and of its exit status.

use crate::support::Folder;
use bitpress::catalog::codecs;

/// Each run with its output and status. A speed, which never repeats, becomes `_`.
fn transcript(folder: &Folder, runs: &[&str]) -> String {
    let steady = |line: &str| match line.strip_suffix(" MB/s)").and_then(|l| l.rsplit_once(' ')) {
        Some((start, _)) => format!("{start} _ MB/s)"),
        None => line.to_owned(),
    };
    let mut text = String::new();
    for arguments in runs {
        let output = folder.run(arguments, b"");
        text += &format!("$ bitpress {arguments}\n{}", String::from_utf8_lossy(&output.stdout));
        let errors = String::from_utf8(output.stderr).unwrap();
        text.extend(
            errors.lines().map(|line| format!("! {}", steady(line)).trim_end().to_owned() + "\n"),
        );
        text += &format!("status {}\n\n", output.status.code().unwrap());
    }
    text.replace("bitpress.exe", "bitpress")
}

#[test]
fn work_that_succeeds() {
    let folder = Folder::with(&[("a", &[b'a'; 1000]), ("b", b"abc"), ("empty", b"")]);
    let runs = [
        "compress -v -a packbits a b empty",
        "compress -a lzw-z a",
        "-v -a gzip:level=0 b",
        "info a.bp b.bp empty.bp a.Z b.gz",
        "test a.bp",
        "-tv a.bp a.Z b.gz",
        "decompress -v a.bp -o back",
        "decompress -v -q -f a.Z",
    ];
    insta::assert_snapshot!(transcript(&folder, &runs));
}

#[test]
fn work_that_fails() {
    let folder = Folder::with(&[("a", &[b'a'; 1000]), ("empty", b""), ("b.bz3", b"BZ3v1")]);
    let packed = folder.ok("-a packbits -c a");
    let mut changed = packed.clone();
    changed[40] ^= 1;
    folder.write("a.bp", &packed);
    folder.write("changed.bp", &changed);
    folder.write("cut.bp", &packed[..45]);
    folder.write("newer.bp", b"\x89BP\x1a\x03");
    let runs = [
        "test changed.bp cut.bp newer.bp a.bp",
        "decompress a b.bz3 empty",
        "decompress a.bp",
        "decompress a.bp -f -o a.bp",
        "test --max-output 999 a.bp",
        "compress --raw -a lzw-gif:min-code-size=2 a",
    ];
    insta::assert_snapshot!(transcript(&folder, &runs));
}

#[test]
fn wrong_usage() {
    let folder = Folder::with(&[("a", b""), ("b", b"")]);
    let runs = [
        "compress -a hufman a",
        "compress -a lzw:maxbits=12 a",
        "compress -a lzw:max-bits=40 a",
        "compress -a rle --best a",
        "compress a b -o c",
        "compress -a lzw-z -c a b",
        "decompress --raw a",
        "decompress --max-output lots a",
        "decompres a",
        "-v compress a",
        "compress -a \x1b[2J",
    ];
    insta::assert_snapshot!(transcript(&folder, &runs).replace('\x1b', "ESC"));
    assert_eq!(folder.names(), "a b");
}

#[test]
fn help() {
    insta::assert_snapshot!(transcript(&Folder::with(&[]), &["compress -h", "decompress -h"]));
}

#[test]
fn the_codec_list_is_the_catalog() {
    let folder = Folder::with(&[]);
    let json: Vec<serde_json::Value> = serde_json::from_slice(&folder.ok("codecs --json")).unwrap();
    assert!(json.iter().map(|entry| &entry["name"]).eq(codecs().map(|codec| codec.name())));
    let gif = json.iter().find(|entry| entry["name"] == "lzw-gif").unwrap();
    assert_eq!(gif["crate"], "lzw");
    assert_eq!(gif["summary"], "LZW as in GIF, without the sub-blocks");
    assert_eq!(gif["options"][0]["default"], "8");
    let list = String::from_utf8(folder.ok("codecs")).unwrap();
    let names = list.lines().filter_map(|line| line.split(' ').next()).filter(|n| !n.is_empty());
    assert!(names.eq(codecs().map(|codec| codec.name())));
}

#[test]
fn completions_and_the_man_page_cover_commands_options_and_codecs() {
    let folder = Folder::with(&[]);
    for shell in ["bash", "zsh", "fish"] {
        let script = String::from_utf8(folder.ok(&format!("completions {shell}"))).unwrap();
        assert!(["decompress", "max-output", "lzw-gif"].iter().all(|word| script.contains(word)));
    }
    let page = String::from_utf8(folder.ok("man")).unwrap();
    let parts =
        [".TH bitpress 1", ".SH \"BITPRESS DECOMPRESS\"", r"\-\-max\-output", "EXIT STATUS"];
    assert!(parts.iter().all(|part| page.contains(part)));
}

#[test]
fn input_that_the_codec_refuses_is_stored_with_a_warning() {
    let raw = [&b"ACGT".repeat(300_000)[..], b"N"].concat();
    let folder = Folder::with(&[("a", &raw)]);
    let output = folder.run("compress -a genome-algs4 --rm a", b"");
    let warning = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{warning}");
    assert!(
        warning.contains("stored uncompressed: cannot encode input at byte 1200000"),
        "{warning}"
    );
    assert_eq!(folder.names(), "a.bp");
    assert!(folder.ok("decompress -c a.bp") == raw);
}

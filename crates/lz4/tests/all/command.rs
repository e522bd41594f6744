//! Both ways against the `lz4` command.

use crate::support::{LEVELS, encode, options, random, repetitive};
use lz4::{BlockSize, Checksums, Coder, Decoder, Dictionary, Linking};
use std::path::{Path, PathBuf};
use std::{env, fs, process::Command};

/// A file that no other test uses. The command writes a size only if it reads a file.
fn file(name: &str, bytes: &[u8]) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("lz4-{name}"));
    fs::write(&path, bytes).unwrap();
    path
}

fn is_installed() -> bool {
    let is_installed = Command::new("lz4").arg("-V").output().is_ok();
    assert!(
        is_installed || env::var_os("BITPRESS_REQUIRE_TOOLS").is_none(),
        "lz4 is not installed"
    );
    is_installed
}

fn lz4(flags: &str, dictionary: Option<&Path>, input: &Path) -> Vec<u8> {
    let mut command = Command::new("lz4");
    command.arg("-c").args(flags.split_whitespace());
    if let Some(dictionary) = dictionary {
        command.arg("-D").arg(dictionary);
    }
    let output = command.arg(input).output().unwrap();
    assert!(output.status.success(), "lz4 {flags}: {}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

/// A dictionary, and data that is like it and has a block to store.
fn sample() -> (Vec<u8>, Vec<u8>) {
    let mut dictionary = repetitive(1, 230_000);
    let raw = dictionary.split_off(80_000);
    (dictionary, [&raw[..], &random(2, 132_000), &raw[..9000]].concat())
}

#[test]
fn it_reads_every_level_and_option() {
    if !is_installed() {
        return;
    }
    let (bytes, raw) = sample();
    let (dictionary, path) =
        (Dictionary::new(&bytes).unwrap().with_id(5), file("our-dictionary", &bytes));
    let checksums = [Checksums::None, Checksums::Content, Checksums::Blocks, Checksums::Both];
    let shapes =
        [Linking::Independent, Linking::Linked].map(|linking| [(linking, false), (linking, true)]);
    for (index, level) in LEVELS.into_iter().enumerate() {
        for &(linking, has_dictionary) in shapes.as_flattened() {
            let mut options =
                options(level).with_linking(linking).with_checksums(checksums[index % 4]);
            options = options.with_block_size(BlockSize::ALL[[0, 1, 0, 2, 0, 3, 0][index % 7]]);
            if index % 3 == 0 {
                options = options.with_content_bytes(raw.len() as u64);
            }
            if has_dictionary {
                options = options.with_dictionary(&dictionary);
            }
            let packed = file("ours", &encode(options.clone(), &raw));
            assert!(lz4("-d", has_dictionary.then_some(&path), &packed) == raw, "{options:?}");
        }
    }
}

#[test]
fn we_read_every_level_and_flag() {
    if !is_installed() {
        return;
    }
    let (bytes, raw) = sample();
    let (input, path) = (file("raw", &raw), file("their-dictionary", &bytes));
    let levels = (1..=12).map(|level| format!("-{level}"));
    let flags = "--fast=9,-B4,-B5,-B6,-B7,-B999,-B4 -BD,-B4 -BX,--content-size,--no-frame-crc,-l,\
                 -12 --favor-decSpeed,-9 -B4 -BD -BX --content-size";
    for flags in levels.chain(flags.split(',').map(String::from)) {
        assert!(lz4::decompress(&lz4(&flags, None, &input)).unwrap() == raw, "{flags}");
    }
    let mut decoder = Decoder::with_dictionary(&Dictionary::new(&bytes).unwrap());
    for flags in ["-1", "-B4", "-B4 -BD", "-9 -B4", "-9 -B4 -BD"] {
        assert!(decoder.code_to_vec(&lz4(flags, Some(&path), &input)).unwrap() == raw, "{flags}");
    }
}

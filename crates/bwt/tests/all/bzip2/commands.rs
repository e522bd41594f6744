//! Other programs read what we write, and we read theirs.

use super::{encoder, runs};
use crate::common::{cycle, prose, random};
use bwt::bzip2::decompress;
use bwt::{Coder, textbook};
use std::io::Write;
use std::process::{Command, Stdio};

/// What the command `line` makes of `input`, or `None` if it is not installed.
pub(super) fn run(line: &str, input: &[u8]) -> Option<Vec<u8>> {
    let words: Vec<&str> = line.split(' ').collect();
    let mut command = Command::new(words[0]);
    let child = command.args(&words[1..]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
    if child.is_err() && std::env::var_os("BITPRESS_REQUIRE_TOOLS").is_none() {
        return None;
    }
    let mut child = child.unwrap_or_else(|error| panic!("{line}: {error}"));
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.to_vec());
    let feeder = std::thread::spawn(move || stdin.write_all(&input));
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && feeder.join().unwrap().is_ok(), "{line} failed");
    Some(output.stdout)
}

fn both_ways(compress: &str, uncompress: &str) {
    let mixed = [prose(120_000), runs(300), random(70_000, 256, 0), cycle(b"abc", 50_000)].concat();
    for raw in [&mixed[..], &mixed[..700], b"a", b""] {
        let Some(theirs) = run(compress, raw) else { return };
        assert!(decompress(&theirs).unwrap() == raw, "{compress}");
    }
    // Short streams of many sizes need every amount of padding.
    let mut parts: Vec<&[u8]> = (0..40).map(|size| &mixed[..size * size]).collect();
    parts.push(&mixed);
    let mut ours: Vec<u8> =
        parts.iter().flat_map(|raw| encoder(1).code_to_vec(raw).unwrap()).collect();
    ours.extend(textbook::bzip2::stages(&mixed[..900]).unwrap().packed);
    parts.push(&mixed[..900]);
    assert!(run(uncompress, &ours).unwrap() == parts.concat(), "{uncompress}");
}

#[test]
fn bzip2_both_ways() {
    both_ways("bzip2 -1", "bzip2 -d");
}

#[test]
fn lbzip2_both_ways() {
    both_ways("lbzip2 -n1 -2", "lbzip2 -n1 -d");
}

#[test]
fn seven_zip_both_ways() {
    both_ways("7z a -tbzip2 -mx3 -mmt1 -si -so -an", "7z x -tbzip2 -si -so");
}

#[test]
fn a_full_block_is_read_and_is_no_larger_than_bzip2s() {
    for raw in [prose(900_100), random(900_100, 256, 0)] {
        let ours = encoder(9).code_to_vec(&raw).unwrap();
        let Some(theirs) = run("bzip2 -9", &raw) else { return };
        assert!(ours.len() <= theirs.len(), "{} and {}", ours.len(), theirs.len());
        assert!(run("bzip2 -d", &ours).unwrap() == raw);
    }
}

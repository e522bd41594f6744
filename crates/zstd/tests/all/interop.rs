//! The `zstd` command reads what we write, and we read what it writes.

use crate::support::{STRATEGIES, at, mixed, pack, records};
use std::io::Write;
use std::process::{Command, Stdio};
use zstd::{Coder, Decoder, Dictionary, Options, decompress};

/// What the command makes of `input`, if it is installed.
fn command(flags: &[&str], input: &[u8]) -> Option<Vec<u8>> {
    let child = Command::new("zstd")
        .arg("-qc")
        .args(flags)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn();
    let Ok(mut child) = child else {
        assert!(std::env::var_os("BITPRESS_REQUIRE_TOOLS").is_none(), "zstd is not installed");
        return None;
    };
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    assert!(output.status.success(), "zstd {flags:?} failed");
    Some(output.stdout)
}

#[test]
fn every_level_works_both_ways_at_about_its_size() {
    let raw = mixed(150_000, 5);
    let size = format!("--stream-size={}", raw.len());
    for level in [-50, -5, -1].into_iter().chain(1..=22) {
        let flag = if level < 0 { format!("--fast={}", -level) } else { format!("-{level}") };
        let Some(theirs) = command(&["--ultra", &flag, &size], &raw) else { return };
        assert!(decompress(&theirs).unwrap() == raw, "level {level}");
        let ours = pack(at(level), &raw);
        assert!(command(&["-d"], &ours).unwrap() == raw, "level {level}");
        assert!(
            level < 0 || ours.len() < theirs.len() * 106 / 100,
            "level {level}: {} and {}",
            ours.len(),
            theirs.len()
        );
    }
}

#[test]
fn we_read_every_flag_that_changes_the_format() {
    let raw = mixed(700_000, 6);
    let flags: [&[&str]; 9] = [
        &[],
        &["--no-check"],
        &["--stream-size=700000", "--no-content-size"],
        &["--long=24"],
        &["--zstd=wlog=10"],
        &["--no-compress-literals"],
        &["--target-compressed-block-size=1400"],
        &["-T2", "-B256K", "--rsyncable"],
        &["--zstd=strat=7,mml=3,wlog=17,slog=1,tlen=8"],
    ];
    for flags in flags {
        let Some(packed) = command(flags, &raw) else { return };
        assert!(decompress(&packed).unwrap() == raw, "{flags:?}");
    }
}

#[test]
fn it_reads_every_option_that_changes_the_format() {
    let raw = mixed(700_000, 7);
    let options: [Options; 5] = [
        at(1).with_checksum(false),
        at(1).with_content_bytes(700_000),
        at(3).with_window_bits(10),
        at(3).with_long(true),
        at(5).with_window_bits(30),
    ];
    for options in options {
        let Some(read) = command(&["-d"], &pack(options.clone(), &raw)) else { return };
        assert!(read == raw, "{options:?}");
    }
}

#[test]
fn dictionaries_work_both_ways() {
    let samples = records(400, 1);
    let path = format!("{}/dictionary-{}", env!("CARGO_TARGET_TMPDIR"), std::process::id());
    for dictionary in [zstd::train::train(&samples, 3000), Dictionary::new(&samples.concat())] {
        let dictionary = dictionary.unwrap();
        std::fs::write(&path, dictionary.as_bytes()).unwrap();
        let mut decoder = Decoder::new().with_dictionary(dictionary.clone());
        for (count, level) in [1, 2000, 1, 30, 2, 1, 300].into_iter().zip(STRATEGIES) {
            let raw = records(count, 2).concat();
            let Some(theirs) = command(&["-D", &path, &format!("-{}", level.abs())], &raw) else {
                break;
            };
            assert!(decoder.code_to_vec(&theirs).unwrap() == raw, "level {level}");
            let ours = pack(at(level).with_dictionary(dictionary.clone()), &raw);
            assert!(command(&["-d", "-D", &path], &ours).unwrap() == raw, "level {level}");
        }
    }
    std::fs::remove_file(path).unwrap();
}

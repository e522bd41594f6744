//! `xz`, `lzip` and `7z` read what we write, and we read theirs.

use crate::support::{command, level, noise, sample, step, xz_file, xz_level};
use lzma::bitio::Then;
use lzma::xz::{self, Architecture, Check, Filter};
use lzma::{Coder, Ending, Level, Properties, lzip, lzma2};

fn mixed() -> Vec<u8> {
    [sample(30_000), noise(70_000), sample(40_000)].concat()
}

#[track_caller]
fn it_reads(line: &str, packed: &[u8], raw: &[u8]) {
    assert!(command(line, packed).is_none_or(|read| read == raw), "`{line}` read other bytes");
}

#[track_caller]
fn we_read(line: &str, mut decoder: impl Coder, raw: &[u8]) {
    if let Some(packed) = command(line, raw) {
        assert!(decoder.code_to_vec(&packed).unwrap() == raw, "we misread `{line}`");
    }
}

#[test]
fn xz_files_go_both_ways() {
    let raw = mixed();
    let odd = Properties::new(1, 3, 4).unwrap();
    for (options, flags) in [
        (xz_level(0).with_check(Check::None), "-0 -Cnone"),
        (
            xz_level(3).with_check(Check::Crc32).with_block_bytes(50_000),
            "-1 -Ccrc32 -T2 --block-size=50000",
        ),
        (xz_level(6).with_check(Check::Sha256), "-6e -Csha256"),
        (xz_level(5).with_properties(odd).with_window_bits(12), "--lzma2=lc=1,lp=3,pb=4,dict=4k"),
    ] {
        let file = xz_file(options, &raw);
        it_reads("xz -d", &file, &raw);
        it_reads("7z x -txz -si -so", &file, &raw);
        we_read(&format!("xz {flags}"), xz::Decoder::new(), &raw);
    }
    we_read("7z a -txz -an -mx1 -si -so", xz::Decoder::new(), &raw);
}

/// Noise, in which every other byte is part of some architecture's branch.
fn branches() -> Vec<u8> {
    const OPCODES: [u8; 16] =
        [0xe8, 0xe9, 0, 0xff, 0xeb, 0xf0, 0xf8, 0x94, 0x90, 0x48, 1, 0x40, 0x7f, 0x16, 0x50, 0];
    let pick =
        |pair: &[u8]| if pair[0] < 128 { OPCODES[usize::from(pair[1] % 16)] } else { pair[1] };
    noise(60_006).chunks(2).map(pick).collect()
}

/// `xz` takes off the LZMA2 alone, so that the filtered bytes themselves are compared.
#[test]
fn filters_do_what_those_of_xz_do() {
    let raw = branches();
    for (filter, flag) in [
        (Filter::delta(3).unwrap(), "--delta=dist=3"),
        (Filter::delta(256).unwrap(), "--delta=dist=256"),
        (Filter::branch(Architecture::X86), "--x86"),
        (
            Filter::Branch { architecture: Architecture::X86, start: 0xffff_f001 },
            "--x86=start=4294963201",
        ),
        (Filter::branch(Architecture::Arm), "--arm"),
        (Filter::branch(Architecture::ArmThumb), "--armthumb"),
        (
            Filter::Branch { architecture: Architecture::Arm64, start: 1 << 28 },
            "--arm64=start=256MiB",
        ),
        (Filter::branch(Architecture::PowerPc), "--powerpc"),
        (Filter::branch(Architecture::Sparc), "--sparc"),
        (Filter::branch(Architecture::Ia64), "--ia64"),
    ] {
        it_reads("xz -d", &xz_file(xz_level(0).with_filters(&[filter]), &raw), &raw);
        let Some(packed) = command(&format!("xz -Fraw {flag} --lzma2=preset=0"), &raw) else {
            return;
        };
        let mut filtered = raw.clone();
        filter.encode(&mut filtered);
        assert!(filtered != raw, "{flag} found nothing to do");
        assert!(lzma2::Decoder::new(1 << 18).code_to_vec(&packed).unwrap() == filtered, "{flag}");
    }
    we_read("xz --x86 --delta=dist=2 --armthumb --lzma2=preset=0", xz::Decoder::new(), &raw);
}

#[test]
fn xz_reads_a_flushed_file() {
    let raw = sample(20_000);
    for filters in [&[][..], &[Filter::delta(1).unwrap()], &[Filter::branch(Architecture::X86)]] {
        let (mut encoder, mut file) =
            (xz::Encoder::new(xz_level(1).with_filters(filters)).unwrap(), Vec::new());
        for (piece, last) in
            raw.chunks(777).map(|piece| (piece, Then::Flush)).chain([(&[][..], Then::Finish)])
        {
            file.extend(step(&mut encoder, piece, last));
        }
        it_reads("xz -d", &file, &raw);
    }
}

#[test]
fn lzma_files_go_both_ways() {
    let raw = mixed();
    for (number, ending) in [(1, Ending::Marker), (6, Ending::Size(raw.len() as u64))] {
        let file = lzma::Encoder::new(level(number))
            .unwrap()
            .with_ending(ending)
            .code_to_vec(&raw)
            .unwrap();
        it_reads("xz -d", &file, &raw);
        it_reads("7z x -tlzma -si -so", &file, &raw);
        we_read(&format!("xz -Flzma -{number}"), lzma::Decoder::new(), &raw);
    }
}

#[test]
fn lz_files_go_both_ways() {
    let raw = mixed();
    for level in [Level::FAST, Level::DEFAULT] {
        let mut encoder = lzip::Encoder::new(lzip::Options::default().with_level(level)).unwrap();
        let file =
            [encoder.code_to_vec(&raw).unwrap(), encoder.code_to_vec(b"!").unwrap()].concat();
        it_reads("lzip -d", &file, &[&raw, &b"!"[..]].concat());
        we_read(&format!("lzip -{}", level.get()), lzip::Decoder::new(), &raw);
    }
}

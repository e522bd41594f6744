//! gzip's flags under our own name, and the command linked as each tool, beside the real one.
#![cfg(unix)]

use crate::support::{BITPRESS, Folder, assert_failed, lacks, succeeded, text};
use std::process::{Command, Output, Stdio};

/// Runs `script` in `folder`, with the links in `bin` ahead of the real tools if there are any.
fn shell(folder: &Folder, bin: Option<&Folder>, script: &str) -> Output {
    let mut path = std::env::var_os("PATH").unwrap();
    if let Some(bin) = bin {
        path = std::env::join_paths([bin.path("")].into_iter().chain(std::env::split_paths(&path)))
            .unwrap();
    }
    let mut command = Command::new("sh");
    command
        .args(["-c", script])
        .env("PATH", path)
        .current_dir(folder.path(""))
        .stdin(Stdio::null());
    command.output().unwrap()
}

fn links(names: &str) -> Folder {
    let bin = Folder::with(&[]);
    names.split(' ').for_each(|name| std::os::unix::fs::symlink(BITPRESS, bin.path(name)).unwrap());
    bin
}

/// `$T` is the tool, `$U` and `$C` its names for decompressing and for that to standard output, and
/// `$S` its suffix. `a` is plain, and `b.$S` is the real tool's.
const EVERY_TOOL: &[&str] = &[
    "$T a",
    "$T -k a",
    "$T -9 -c a | $T -dc",
    "$T <a | $U",
    "$T -d b.$S; cat b",
    "$U b.$S",
    "$C b.$S b.$S",
    "$T -t b.$S",
    "$T -dcf a",
    "$T b.$S",
    "mv b.$S c; $T -d c",
    "ln -s a l; $T l",
    "ln a l; $T l",
    "ln a l; $T -f l",
    "touch a.$S; $T a",
    "touch a.$S; $T -f a",
    "$T missing",
    "$T --no-such-flag",
    "cp a test; $T test",
];
/// lz4 has dozens of statuses, and leaves its output behind on a failure.
const BUT_LZ4: &[&str] = &[
    "mkdir d; $T d",
    "mkdir d; $T d missing a",
    "ln -s a l; $T -k l",
    "cp a c.$S; $T -d c.$S",
    "head -c 30 b.$S >c.$S; $T -d c.$S",
    "echo some garbage here >>b.$S; $T -t b.$S",
    ": >e.$S; $T -d e.$S",
    "chmod u+s a; $T a",
];
const GZIP: &[&str] = &[
    "$T -f b.gz",
    "$T -d b",
    "$T -S .x a; ls; $T -d -S .x a.x",
    "$T -l b.gz b.gz | cut -c1-40,47-",
    "$T -9n <a | head -c 8 | od -An -tx1",
    "touch -d @86400 a; $T a; head -c 8 a.gz | od -An -tx1; mv a.gz c.gz; touch c.gz; $U -N c.gz; stat -c %Y a",
    "echo some garbage here >>b.gz; $T -d b.gz",
    "mkdir d; cp a b.gz d; $T -r d; ls d; $T -dr d",
    "mkfifo p; $T p",
    "$T --rsyncable <a | $U",
    "tar -czf t.tgz a; rm a; tar -xzf t.tgz; $U t.tgz",
    "zgrep -c 'square of 1' b.gz a",
    "printf '%s/a {\\ncompress\\ncompresscmd %s\\nrotate 2\\n}' $PWD $(command -v gzip) >c; /usr/sbin/logrotate -fs s c; $C a.1.gz",
];

#[test]
fn linked_as_another_tool_it_does_what_that_does() {
    for (names, suffix, lists) in [
        ("gzip gunzip zcat", "gz", &[EVERY_TOOL, BUT_LZ4, GZIP][..]),
        ("bzip2 bunzip2 bzcat", "bz2", &[EVERY_TOOL, BUT_LZ4]),
        ("xz unxz xzcat", "xz", &[EVERY_TOOL, BUT_LZ4]),
        ("zstd unzstd zstdcat", "zst", &[EVERY_TOOL, BUT_LZ4]),
        ("lz4 unlz4 lz4cat", "lz4", &[EVERY_TOOL]),
    ] {
        let [tool, un, cat] = Vec::from_iter(names.split(' '))[..] else { unreachable!() };
        if lacks(tool) {
            continue;
        }
        // Before 1.10, lz4 writes to standard output whenever that is no terminal, unless given -m.
        let (bin, many) = (links(names), if tool == "lz4" { " -m" } else { "" });
        for script in lists.concat() {
            if script.contains("logrotate") && lacks("/usr/sbin/logrotate") {
                continue;
            }
            let many = if script.contains('|') { "" } else { many };
            let [real, ours] = [None, Some(&bin)].map(|bin| {
                let folder = Folder::with(&[("a", &text(500))]);
                succeeded(shell(&folder, None, &format!("{tool} -c a >b.{suffix}")));
                let names = format!("T='{tool}{many}' U='{un}{many}' C={cat} S={suffix}");
                let output = shell(&folder, bin, &format!("{names}; {script}"));
                (
                    output.status.code(),
                    String::from_utf8_lossy(&output.stdout).into_owned(),
                    folder.names(),
                )
            });
            assert_eq!(ours, real, "{tool}: {script}");
        }
    }
}

#[test]
fn lz4_takes_its_second_name_for_the_output() {
    let (folder, bin) = (Folder::with(&[("a", b"text")]), links("lz4"));
    assert_eq!(
        succeeded(shell(&folder, Some(&bin), "lz4 a b.lz4 && lz4 b.lz4 c && cat c")),
        b"text"
    );
    assert_eq!(folder.names(), "a b.lz4 c");
}

#[test]
fn a_number_is_the_codecs_level() {
    let (folder, raw) = (Folder::with(&[]), text(20_000));
    for (flags, spec) in [
        ("-a gzip -9n", "gzip:level=9"),
        ("-a zstd -19", "zstd:level=19"),
        ("-9 -c2", "auto:level=2"),
        ("-3 --best", "auto:level=9"),
        ("compress --fast", "auto:level=1"),
        ("", "auto:level=6"),
    ] {
        assert!(folder.pipe(flags, &raw) == folder.pipe(&format!("-a {spec}"), &raw), "{flags}");
    }
    assert_eq!(folder.run("-a rle -5", &raw).status.code(), Some(2));
    assert_eq!(folder.run("-19", &raw).status.code(), Some(2));
}

#[test]
fn the_outputs_suffix_picks_the_format_and_a_false_one_gets_a_warning() {
    let folder = Folder::with(&[("a", b"text")]);
    folder.ok("a -o b.TGZ");
    assert!(folder.read("b.TGZ").starts_with(b"\x1f\x8b"));
    let warned = |arguments| {
        let output = folder.run(arguments, b"");
        assert!(output.status.success());
        String::from_utf8(output.stderr).unwrap()
    };
    assert_eq!(
        warned("a -a xz -o c.gz"),
        "bitpress: c.gz: it will hold .xz data, whatever its name says\n"
    );
    assert_eq!(warned("b.TGZ"), "bitpress: b.TGZ: it was compressed already, as .gz\n");
}

#[test]
fn plain_input_is_copied_only_with_dcf_and_a_bare_name_finds_its_file() {
    let folder = Folder::with(&[("m", b"text")]);
    assert_eq!(folder.ok("-dcf m"), b"text");
    folder.fails("-dc m", "this is not a");
    folder.fails("-df m", "this is not a");
    folder.fails("-dcf m --max-output 3", "larger than 3");
    folder.ok("-a gzip --rm m");
    folder.ok("-d m");
    assert_eq!((folder.names(), folder.read("m")), ("m m.gz".into(), b"text".into()));
}

#[test]
fn a_recorded_name_cannot_leave_the_folder_or_replace_a_file() {
    let named = |name: &[u8]| {
        let header = lz77::gzip::Header::default().with_name(name);
        let mut encoder =
            lz77::gzip::Encoder::new(lz77::gzip::Options::default().with_header(header)).unwrap();
        lz77::Coder::code_to_vec(&mut encoder, b"text").unwrap()
    };
    let folder = Folder::with(&[
        ("d/a.gz", &named(b"../x")),
        ("d/b.gz", &named(b"..")),
        ("d/c.gz", &named(b"c.gz")),
    ]);
    folder.ok("-dN d/a.gz d/b.gz");
    assert_failed(&folder.run("-dNf d/c.gz", b""), "it is an input");
    assert_eq!(folder.names(), "d/a.gz d/b d/b.gz d/c.gz d/x");
}

//! Other programs read what is written here, and what they write is read here.

use crate::support::*;
use crate::writing::{archive_of, sample_tree};
use archive::{Compression, Existing, Header, Kind, Writer};
use std::fs;
use std::path::Path;
use std::process::Command;

/// Runs `line` in `folder`, with `@` for `archive`. Returns false if the program is not there.
fn run(line: &str, folder: &Path, archive: &Path) -> bool {
    let mut words =
        line.split(' ').map(|word| if word == "@" { archive.as_os_str() } else { word.as_ref() });
    let Ok(output) = Command::new(words.next().unwrap()).args(words).current_dir(folder).output()
    else {
        assert!(std::env::var_os("BITPRESS_REQUIRE_TOOLS").is_none(), "cannot run {line}");
        return false;
    };
    assert!(output.status.success(), "{line}: {output:?}");
    true
}

const PYTHON: &str = "python3 -m zipfile -e @ .";

fn assert_read_by(lines: &[&str], bytes: &[u8], expected: &[String]) {
    let archive = tempfile::NamedTempFile::new().unwrap();
    fs::write(&archive, bytes).unwrap();
    let copy = tempfile::tempdir().unwrap();
    extract(bytes, copy.path(), Existing::Keep).into_result().unwrap();
    assert_eq!(listing(copy.path()), expected);
    for &line in lines {
        let copy = tempfile::tempdir().unwrap();
        if run(line, copy.path(), archive.path()) {
            // Python makes a link a file.
            let expected = expected
                .iter()
                .map(|it| if line == PYTHON { it.replace("->", "=") } else { it.clone() });
            assert_eq!(listing(copy.path()), Vec::from_iter(expected), "{line}");
        }
    }
}

/// Some versions of 7-Zip refuse to make a link that has `..` in it.
fn tame_tree() -> tempfile::TempDir {
    let source = sample_tree();
    fs::remove_file(source.path().join("d/link")).unwrap();
    std::os::unix::fs::symlink("empty", source.path().join("d/link")).unwrap();
    source
}

#[test]
fn every_method_is_read_by_the_programs_that_have_it() {
    let source = tame_tree();
    let all = ["unzip -q @", PYTHON, "7z x @", "bsdtar -xf @"];
    let check = |compression, readers: &[&str], folder: &Path| {
        assert_read_by(readers, &archive_of(folder, compression, 2), &listing(folder));
    };
    check(Compression::default(), &all, source.path());
    check(Compression::Store, &all, source.path());
    let (small, fast) = (source.path().join("d"), lzma::Level::new(1).unwrap());
    check(Compression::Bzip2(bwt::bzip2::Level::DEFAULT), &all[1..], &small);
    check(Compression::Lzma(fast), &all[1..], &small);
    check(Compression::Xz(fast), &all[2..], &small);
    check(Compression::Zstd(zstd::Level::DEFAULT), &all[3..], &small);

    let (mut writer, raw) = (Writer::new(Vec::new(), Compression::default()), text(600_000));
    writer.add(&Header::new("streamed", Kind::File), &raw[..]).unwrap();
    assert_read_by(
        &all,
        &writer.finish().unwrap(),
        &[format!("streamed={:08x}", crc32fast::hash(&raw))],
    );
}

#[test]
fn what_other_programs_write_comes_out() {
    let source = tame_tree();
    let folder = source.path().join("d");
    let program = fs::read(std::env::current_exe().unwrap()).unwrap();
    fs::write(
        folder.join("code"),
        [&program[program.len() / 2..][..60_000], &noise(20_000)].concat(),
    )
    .unwrap();
    let zips = ["Deflate64", "BZip2", "LZMA", "xz"].map(|it| format!("7z a -tzip -snl -mm={it}"));
    let methods =
        ["LZMA", "PPMd", "BZip2", "Deflate", "Copy"].map(|it| format!("7z a -t7z -snl -m0={it}"));
    let filters = ["BCJ", "BCJ2", "ARM", "ARMT", "PPC", "SPARC", "IA64", "Delta:3"]
        .map(|it| format!("7z a -t7z -snl -mf={it}"));
    let others = [
        "zip -ry",
        "zip -ry -fz",
        "bsdtar --format zip -cf",
        "bsdtar --format 7zip -cf",
        "7z a -t7z -snl -ms=off -mhc=off",
    ];
    for line in zips.iter().chain(&methods).chain(&filters).map(String::as_str).chain(others) {
        let home = tempfile::tempdir().unwrap();
        let (archive, copy) = (home.path().join("a.x"), home.path().join("copy"));
        if run(&format!("{line} @ ."), &folder, &archive) {
            extract(&fs::read(archive).unwrap(), &copy, Existing::Keep).into_result().expect(line);
            assert_eq!(listing(&copy), listing(&folder), "{line}");
        }
    }
}

#[test]
fn encryption_is_named() {
    let source = tame_tree();
    let written = |line: &str| {
        let archive = source.path().join(format!("{line}.x"));
        run(&format!("{line} @ text"), source.path(), &archive).then(|| fs::read(archive).unwrap())
    };
    for bytes in ["zip -P a", "7z a -tzip -pa -mem=AES256", "7z a -t7z -mx1 -pa"]
        .into_iter()
        .filter_map(written)
    {
        assert!(open(&bytes).entries()[0].is_encrypted());
        assert_eq!(contents(&bytes), ["text!unsupported input: it is encrypted"]);
    }
    if let Some(bytes) = written("7z a -t7z -mx1 -pa -mhe=on") {
        assert_refused(&bytes, "encrypted, names and all");
    }
}

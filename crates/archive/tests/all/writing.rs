//! Writing ZIP.

use crate::support::*;
use archive::{Archive, Compression, Existing, Header, Kind, Method, Tree, Writer};
use std::fs;
use std::io::{self, Read};
use std::path::Path;
use std::time::{Duration, SystemTime};

/// Files of one piece and of many: some shrink, some do not, and one only after its start.
pub(crate) fn sample_tree() -> tempfile::TempDir {
    let home = tempfile::tempdir().unwrap();
    let path = |name: &str| home.path().join(name);
    fs::create_dir_all(path("d/hollow")).unwrap();
    for (name, content) in [
        ("d/empty", Vec::new()),
        ("d/short noise", noise(300)),
        ("d/short text", text(3000)),
        ("late", [noise(600_000), text(500_000)].concat()),
        ("noise", noise(700_000)),
        ("text", text(1 << 20)),
    ] {
        fs::write(path(name), content).unwrap();
    }
    #[cfg(unix)]
    std::os::unix::fs::symlink("../text", path("d/link")).unwrap();
    home
}

pub(crate) fn archive_of(folder: &Path, compression: Compression, thread_count: usize) -> Vec<u8> {
    let mut tree = Tree::default();
    tree.add(folder, "", |_, _| true).unwrap();
    let mut writer = Writer::new(Vec::new(), compression);
    writer.add_tree(&tree, &threads(thread_count)).unwrap();
    writer.finish().unwrap()
}

#[test]
fn a_tree_has_the_same_bytes_on_any_threads_and_comes_back_with_its_times() {
    let (source, copy) = (sample_tree(), tempfile::tempdir().unwrap());
    let late = SystemTime::UNIX_EPOCH + Duration::from_secs(3_000_000_001);
    fs::File::options()
        .write(true)
        .open(source.path().join("text"))
        .unwrap()
        .set_modified(late)
        .unwrap();
    let bytes = archive_of(source.path(), Compression::default(), 1);
    assert!(bytes == archive_of(source.path(), Compression::default(), 4));

    let archive = open(&bytes);
    let deflated = archive.entries().iter().filter(|it| it.method() == Method::Deflate);
    assert_eq!(Vec::from_iter(deflated.map(|it| it.name())), ["d/short text", "late", "text"]);
    extract(&bytes, copy.path(), Existing::Keep).into_result().unwrap();
    assert_eq!(listing(copy.path()), listing(source.path()));
    assert_eq!(copy.path().join("text").metadata().unwrap().modified().unwrap(), late);
    assert!(bytes == archive_of(copy.path(), Compression::default(), 2));
}

#[test]
fn a_small_archive_is_these_bytes() {
    let time = SystemTime::UNIX_EPOCH + Duration::from_secs(1_000_000_000);
    let mut writer = Writer::new(Vec::new(), Compression::default());
    writer.add(&Header::new("é", Kind::File).with_modified(time), &b"a"[..]).unwrap();
    // UTF-8, stored, 01:46:40 on 9 September 2001, the CRC of "a", the sizes, the lengths.
    let common =
        b"\x14\0\0\x08\0\0\xd4\x0d\x29\x2b\x43\xbe\xb7\xe8\x01\0\0\0\x01\0\0\0\x02\0\x09\0";
    let name = b"\xc3\xa9UT\x05\0\x01\x00\xca\x9a\x3b";
    let local = [&b"PK\x03\x04"[..], common, name, b"a"].concat();
    let central =
        [&b"PK\x01\x02\x3f\x03"[..], common, b"\0\0\0\0\0\0\0\0\xa4\x81\0\0\0\0", name].concat();
    let end = b"PK\x05\x06\0\0\0\0\x01\0\x01\0\x39\0\0\0\x2a\0\0\0\0\0";
    assert_eq!(writer.finish().unwrap(), [&local[..], &central, end].concat());
}

#[test]
fn more_than_65535_entries_take_zip64() {
    let mut writer = Writer::new(Vec::new(), Compression::Store);
    (0..70_000)
        .for_each(|n| writer.add(&Header::new(n.to_string(), Kind::File), io::empty()).unwrap());
    let bytes = writer.finish().unwrap();
    assert!(bytes[bytes.len() - 98..].starts_with(b"PK\x06\x06"));
    assert_eq!(open(&bytes).entries()[69_999].name(), "69999");
}

#[test]
fn an_entry_that_fails_part_way_spoils_the_archive() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("broken"))
        }
    }
    let mut writer = Writer::new(Vec::new(), Compression::Store);
    assert!(
        writer
            .add(&Header::new("a", Kind::File), io::repeat(0).take(1 << 20).chain(Broken))
            .is_err()
    );
    assert!(writer.finish().unwrap_err().to_string().contains("part way"));
}

#[test]
fn a_large_file_that_changes_size_is_an_error_that_names_it() {
    for size_bytes in [100, 2 << 20] {
        let (source, mut tree) = (sample_tree(), Tree::default());
        tree.add(source.path(), "", |_, _| true).unwrap();
        fs::write(source.path().join("noise"), vec![0; size_bytes]).unwrap();
        let error =
            Writer::new(io::sink(), Compression::Store).add_tree(&tree, &threads(3)).unwrap_err();
        assert!(
            error.to_string().ends_with("noise: cannot encode input: it changed while it was read"),
            "{error}"
        );
    }
}

#[test]
fn names_lose_their_root_and_a_file_given_twice_goes_in_once() {
    let (source, mut tree) = (sample_tree(), Tree::default());
    let mut add = |file: &str, name: &str| tree.add(source.path().join(file), name, |_, _| true);
    add("d/empty", "/x/../y/./z").unwrap();
    add("d/../d/empty", "y/z").unwrap();
    assert!(add("text", "../y/z").unwrap_err().to_string().contains("the same name"));
    let mut writer = Writer::new(Vec::new(), Compression::Store);
    writer.add_tree(&tree, &threads(1)).unwrap();
    assert_eq!(contents(&writer.finish().unwrap()), ["y/z="]);
}

#[test]
fn a_large_file_in_another_method_is_stored_only_if_none_of_it_shrinks() {
    let home = tempfile::tempdir().unwrap();
    let noise = noise((16 << 20) + 1);
    fs::write(home.path().join("a"), &noise).unwrap();
    fs::write(home.path().join("b"), [noise, text(100_000)].concat()).unwrap();
    let bytes = archive_of(home.path(), Compression::Zstd(zstd::Level::new(1).unwrap()), 2);
    let archive = open(&bytes);
    assert_eq!(
        [0, 1].map(|index| archive.entries()[index].method()),
        [Method::Store, Method::Zstd]
    );
    archive.test(&threads(2)).unwrap().into_result().unwrap();
}

#[test]
#[ignore = "it writes over 4 GiB"]
fn an_entry_and_an_offset_may_pass_4_gib() {
    let size_bytes = (4 << 30) + 5;
    let mut writer = Writer::new(tempfile::tempfile().unwrap(), Compression::Store);
    writer.add(&Header::new("huge", Kind::File), io::repeat(7).take(size_bytes)).unwrap();
    writer.add(&Header::new("after", Kind::File), &b"end"[..]).unwrap();
    let archive = Archive::new(writer.finish().unwrap()).unwrap();
    let report = archive.test(&threads(2)).unwrap();
    assert_eq!((report.raw_bytes, report.failures.len()), (size_bytes + 3, 0));
}

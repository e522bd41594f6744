//! Sample data, and short ways to read a whole archive.

use archive::{Archive, Existing, Report, Work};
use rand::{Rng, SeedableRng, rngs::Xoshiro256PlusPlus};
use std::io::{Cursor, Read};
use std::path::Path;

pub(crate) fn noise(bytes: usize) -> Vec<u8> {
    let mut noise = vec![0; bytes];
    Xoshiro256PlusPlus::seed_from_u64(bytes as u64).fill_bytes(&mut noise);
    noise
}

pub(crate) fn text(bytes: usize) -> Vec<u8> {
    (0u64..)
        .flat_map(|n| format!("line {} of many\n", n * n % 977).into_bytes())
        .take(bytes)
        .collect()
}

pub(crate) fn threads(count: usize) -> Work {
    Work::default().with_threads(count.try_into().unwrap())
}

pub(crate) fn open(bytes: &[u8]) -> Archive<Cursor<&[u8]>> {
    Archive::new(Cursor::new(bytes)).unwrap()
}

#[track_caller]
pub(crate) fn assert_refused(bytes: &[u8], reason: &str) {
    let error = Archive::new(Cursor::new(bytes)).unwrap_err().to_string();
    assert!(error.contains(reason), "{error}");
}

/// Each entry as `name=content`, or as `name!error`.
pub(crate) fn contents(bytes: &[u8]) -> Vec<String> {
    let archive = open(bytes);
    let mut reader = archive.reader();
    let show = |(index, entry): (usize, &archive::Entry)| {
        let mut content = Vec::new();
        match reader.open(index).and_then(|mut it| it.read_to_end(&mut content)) {
            Ok(_) => format!("{}={}", entry.name(), content.escape_ascii()),
            Err(error) => format!("{}!{error}", entry.name()),
        }
    };
    archive.entries().iter().enumerate().map(show).collect()
}

pub(crate) fn extract(bytes: &[u8], folder: &Path, existing: Existing) -> Report {
    open(bytes).extract(folder, |_| true, existing, &threads(3)).unwrap()
}

/// All that is in `folder`, in order: `folder/`, `link->target`, or `file=content` with a CRC for
/// long content.
pub(crate) fn listing(folder: &Path) -> Vec<String> {
    let show = |found: walkdir::DirEntry| {
        let name = found
            .path()
            .strip_prefix(folder)
            .unwrap()
            .to_string_lossy()
            .replace(std::path::MAIN_SEPARATOR, "/");
        if found.file_type().is_dir() {
            return format!("{name}/");
        } else if let Ok(target) = found.path().read_link() {
            return format!("{name}->{}", target.display());
        }
        match std::fs::read(found.path()).unwrap() {
            short if short.len() < 40 => format!("{name}={}", short.escape_ascii()),
            long => format!("{name}={:08x}", crc32fast::hash(&long)),
        }
    };
    let walk = walkdir::WalkDir::new(folder).min_depth(1).sort_by_file_name();
    walk.into_iter().map(Result::unwrap).map(show).collect()
}

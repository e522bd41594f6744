//! Deciding from the names alone what goes where, so that the order of threads cannot matter.

use super::Existing;
use crate::{Entry, Error, Failure, Kind, MAX_DEPTH};
use std::{borrow::Cow, io};

pub(super) struct Plan<'a> {
    /// For each entry that comes out: plain parts, with one `/` between them.
    paths: Vec<Cow<'a, str>>,
    /// Each after its parent.
    pub folders: Vec<usize>,
    /// Files and links, in the archive's order.
    pub others: Vec<usize>,
}

fn refusal(reason: &'static str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, reason)
}

impl<'a> Plan<'a> {
    pub(super) fn new(
        entries: &'a [Entry],
        indices: &[usize],
        existing: Existing,
        failures: &mut Vec<Failure>,
    ) -> Self {
        let (mut paths, mut order) = (vec![Cow::Borrowed(""); entries.len()], Vec::new());
        for &index in indices {
            match clean(&entries[index]) {
                // That is the destination itself.
                Ok(path) if path.is_empty() => {}
                Ok(path) => {
                    paths[index] = path;
                    order.push(index);
                }
                Err(error) => failures.push(Failure { index, error }),
            }
        }
        if existing == Existing::Replace {
            order.reverse();
        }
        // With `/` as the lowest letter, all that lies within a name comes straight after it.
        let key =
            |index: usize| paths[index].bytes().map(|byte| if byte == b'/' { 0 } else { byte });
        order.sort_by(|&a, &b| key(a).cmp(key(b)));

        let (mut folders, mut others, mut last) = (Vec::new(), Vec::new(), None::<usize>);
        for index in order {
            let is_folder = |index: usize| entries[index].kind == Kind::Folder;
            let rest = last.and_then(|last| {
                Some((paths[index].strip_prefix(&*paths[last])?, is_folder(last)))
            });
            let reason = match rest {
                Some(("", was_folder))
                    if existing == Existing::Replace || was_folder && is_folder(index) =>
                {
                    continue;
                }
                Some(("", _)) => "an earlier entry has the same name",
                Some((rest, false)) if rest.starts_with('/') => {
                    "its path goes through a link or a file of the archive"
                }
                _ => {
                    if is_folder(index) { &mut folders } else { &mut others }.push(index);
                    last = Some(index);
                    continue;
                }
            };
            failures.push(Failure { index, error: refusal(reason) });
        }
        others.sort_unstable();
        Self { paths, folders, others }
    }

    pub(super) fn path(&self, index: usize) -> &str {
        &self.paths[index]
    }
}

/// The name, less empty parts and `.`. The checks are made on what is left.
fn clean(entry: &Entry) -> io::Result<Cow<'_, str>> {
    let name = entry.name.trim_end_matches('/');
    let is_plain = |part: &&str| !matches!(*part, "" | ".");
    let path = match name.split('/').all(|part| is_plain(&part)) {
        true => Cow::Borrowed(name),
        false => Cow::Owned(Vec::from_iter(name.split('/').filter(is_plain)).join("/")),
    };
    // A backslash is a letter on Unix, but no honest name needs one for these.
    let mut parts = path.split(['/', '\\']);
    let is_drive =
        |part: &str| matches!(part.as_bytes(), [letter, b':'] if letter.is_ascii_alphabetic());
    let reason = if name.starts_with(['/', '\\']) {
        "its path is absolute"
    } else if parts.clone().any(|part| part == "..") {
        "its path has `..` in it"
    } else if parts.next().is_some_and(is_drive) {
        "its path starts with a drive letter"
    } else if path.contains('\0') || cfg!(windows) && path.split('/').any(misleads_windows) {
        "its name is not one that a file can have here"
    } else if entry.kind == Kind::Folder && entry.raw_bytes > 0 {
        "it is named as a folder, but has content"
    } else if entry.kind != Kind::Folder && path.is_empty() {
        "it has no name"
    } else if path.split('/').count() > MAX_DEPTH {
        return Err(Error::limit(format!("its path has more than {MAX_DEPTH} parts")).into());
    } else {
        return Ok(path);
    };
    Err(refusal(reason))
}

/// Windows takes these for a drive, a stream or a separator, or trims them to another name.
fn misleads_windows(part: &str) -> bool {
    part.contains([':', '\\']) || part.ends_with(['.', ' '])
}

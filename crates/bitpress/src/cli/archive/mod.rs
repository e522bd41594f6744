//! `bitpress list`, `extract` and `archive`, and what `test` and `info` do with an archive.

pub(super) mod create;
pub(super) mod extract;
pub(super) mod list;
mod watch;

use super::batch::Batch;
use super::convert::Coded;
use super::decoding::{Decoding, refuse_terminal};
use super::format::{self, Format};
use super::{report, source::Source, tool};
use anyhow::{Context, Result, ensure};
use archive::{DEFAULT_MAX_MEMORY_BYTES, Failure, Kind, Limits, Report};
use std::collections::BTreeSet;
use std::{fs::File, io, path::Path};
use watch::Watch;

pub(super) type Archive = archive::Archive<File>;

fn limits(max_output: Option<u64>, max_memory: Option<u64>) -> Limits {
    let limits = Limits::default().with_max_output_bytes(max_output.unwrap_or(u64::MAX));
    limits.with_max_memory_bytes(max_memory.unwrap_or(DEFAULT_MAX_MEMORY_BYTES))
}

/// An archive is read from its end, so one that comes through a pipe is first kept in a file.
fn open(source: &mut Source, limits: Limits) -> Result<Archive> {
    refuse_terminal(source)?;
    let file = match source.named_file() {
        Some((path, _)) => File::open(path)?,
        None => {
            let mut file = tempfile::tempfile().context("cannot make a temporary file")?;
            io::copy(source, &mut file).context("cannot copy it to a temporary file")?;
            file
        }
    };
    Ok(Archive::with_limits(file, limits)?)
}

/// Whether `-r` is to take this file for an archive.
pub(super) fn has_suffix(path: &Path) -> bool {
    tool::current().is_none() && ["zip", "7z"].iter().any(|it| format::has_suffix(path, it))
}

/// `source` as an archive, if it is one.
pub(super) fn recognize(source: &mut Source, decoding: &Decoding) -> Result<Option<Archive>> {
    if decoding.raw || tool::current().is_some() || source.is_terminal() {
        return Ok(None);
    }
    let limits = limits(decoding.max_output, decoding.max_memory);
    if archive::Format::detect(source.peek(6)?).is_some() {
        return open(source, limits).map(Some);
    }
    // It may be a self-extracting one. If not, the caller says what else it is not.
    let may_have_stub = source.named_file().is_some() && Format::recognize(source)?.is_none();
    Ok(may_have_stub.then(|| open(source, limits).ok()).flatten())
}

/// The sizes and methods that the directory states.
pub(super) fn facts(archive: &Archive) -> Coded {
    let raw_bytes = raw_bytes(archive.entries());
    let codec = Vec::from_iter(methods(archive)).join(" + ");
    Coded {
        read_bytes: archive.size_bytes(),
        written_bytes: raw_bytes,
        raw_bytes,
        codec,
        remark: None,
    }
}

pub(super) fn methods(archive: &Archive) -> BTreeSet<String> {
    let files = archive.entries().iter().filter(|entry| entry.kind() == Kind::File);
    files.map(|entry| entry.method().to_string()).collect()
}

fn raw_bytes<'a>(entries: impl IntoIterator<Item = &'a archive::Entry>) -> u64 {
    entries.into_iter().fold(0, |sum, entry| sum.saturating_add(entry.raw_bytes()))
}

pub(super) fn test(archive: &Archive, name: &str, batch: &Batch) -> Result<Coded> {
    let (watch, coded) = (Watch { threads: batch.threads, quiet: batch.quiet }, facts(archive));
    let report = watch.run(name, coded.raw_bytes, |work| archive.test(&work))?;
    conclude(archive, name, &report).map(|()| coded)
}

/// Prints a line for each entry that failed, and fails if there is one.
fn conclude(archive: &Archive, name: &str, report: &Report) -> Result<()> {
    for Failure { index, error, .. } in &report.failures {
        let advice = match archive::fault(error).and_then(archive::Error::needed_memory_bytes) {
            Some(_) => "; see --max-memory",
            None if error.kind() == io::ErrorKind::AlreadyExists => "; -f overwrites it",
            None => "",
        };
        report::say(format!("{name}: {}: {error}{advice}", archive.entries()[*index].name()));
    }
    ensure!(
        report.failures.is_empty(),
        "{} of {} entries failed",
        report.failures.len(),
        report.entries
    );
    Ok(())
}

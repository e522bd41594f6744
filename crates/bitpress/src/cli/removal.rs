//! Removing sources, each only once its output would outlast a crash.
//!
//! A sync costs about as much for a hundred small files as for one, so they wait in a batch.

use super::source::Original;
use super::{os, temporary};
use anyhow::{Context, Result};
use std::collections::{BTreeMap, BTreeSet};
use std::{fs::File, io, path::PathBuf};

/// Each holds a descriptor, and macOS allows 256.
const MAX_FILES: usize = 200;
/// Sources that wait take disk space that `--rm` is meant to free.
const MAX_BYTES: u64 = 32 << 20;
/// For fewer, syncing a whole file system would mostly wait for other programs' files.
const MIN_FILES_TO_SYNC_AT_ONCE: usize = 16;

/// A finished output, under its own name, and its source.
pub(super) struct Pair {
    pub(super) output: File,
    pub(super) destination: PathBuf,
    pub(super) source: Original,
}

#[derive(Default)]
pub(super) struct Removals {
    waiting: Vec<Pair>,
    waiting_bytes: u64,
}

impl Removals {
    /// Returns the failures of the batch, if this fills one.
    pub(super) fn add(&mut self, pair: Pair) -> Vec<anyhow::Error> {
        self.waiting_bytes += pair.source.size_bytes();
        self.waiting.push(pair);
        let is_full = self.waiting.len() >= max_files() || self.waiting_bytes >= MAX_BYTES;
        if is_full { self.settle() } else { Vec::new() }
    }

    /// Syncs the outputs that wait, and removes their sources. Returns the failures.
    pub(super) fn settle(&mut self) -> Vec<anyhow::Error> {
        let waiting = std::mem::take(self).waiting;
        let mut by_device = BTreeMap::<_, Vec<_>>::new();
        waiting
            .into_iter()
            .for_each(|pair| by_device.entry(os::device(&pair.output)).or_default().push(pair));

        let mut failures = Vec::new();
        for pairs in by_device.into_values() {
            // If that fails, each file's own sync shows whose failure it was.
            let is_synced = pairs.len() >= MIN_FILES_TO_SYNC_AT_ONCE
                && os::sync_file_system(&pairs[0].output).is_some_and(|result| result.is_ok());
            let mut synced_folders = BTreeSet::new();
            for pair in &pairs {
                let synced = if is_synced { Ok(()) } else { sync(pair, &mut synced_folders) };
                let removed: Result<()> =
                    synced.context("it is kept, since its output could not be synced");
                let removed = removed.and_then(|()| pair.source.remove());
                failures.extend(removed.with_context(|| pair.source.name()).err());
            }
        }
        failures
    }
}

fn sync<'a>(pair: &'a Pair, synced_folders: &mut BTreeSet<&'a std::path::Path>) -> io::Result<()> {
    os::sync_file(&pair.output)?;
    // Every output of the batch has its name already.
    let folder = temporary::folder(&pair.destination);
    if !synced_folders.contains(folder) {
        os::sync_folder(folder, &pair.output)?;
        synced_folders.insert(folder);
    }
    Ok(())
}

/// A low limit on open files makes for smaller batches.
fn max_files() -> usize {
    #[cfg(unix)]
    if let Some(limit) = rustix::process::getrlimit(rustix::process::Resource::Nofile).current {
        return MAX_FILES.min(limit.saturating_sub(32).try_into().unwrap_or(MAX_FILES));
    }
    MAX_FILES
}

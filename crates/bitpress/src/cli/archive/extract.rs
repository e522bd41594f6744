//! `bitpress extract`: the entries of an archive, into a folder.

use super::Watch;
use crate::cli::{batch::Batch, decoding::parse_size, text};
use anyhow::{Result, ensure};
use archive::{Entry, Existing};
use std::collections::{BTreeSet, HashSet};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex};

#[derive(Debug, clap::Args)]
pub(in crate::cli) struct Args {
    /// Extract into this folder, which is made if need be
    #[arg(short = 'C', long, value_name = "DIR", default_value = ".")]
    directory: PathBuf,
    /// Overwrite files that exist
    #[arg(short, long)]
    force: bool,
    /// Fail, with nothing written, if the entries hold more than this in all, such as 10G
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_output: Option<u64>,
    /// Use no more memory than this on all threads, or fail [default: 4G]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_memory: Option<u64>,
    #[command(flatten)]
    watch: Watch,
    /// A ZIP or 7z archive; - is standard input
    archive: PathBuf,
    /// Extract only these entries, and what is in these folders
    #[arg(value_name = "NAME")]
    names: Vec<String>,
}

/// A signal sets the first and waits for the second, so that unfinished files are removed.
static STOP: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static WRITING: Mutex<()> = Mutex::new(());

fn trimmed(name: &str) -> &str {
    name.trim_start_matches("./").trim_end_matches('/')
}

/// The name of `entry`, and of each folder that it is in.
fn lineage(entry: &Entry) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(trimmed(entry.name())), |name| Some(name.rsplit_once('/')?.0))
}

pub(in crate::cli) fn run(args: Args) -> Result<()> {
    Batch::with_source(&args.archive, |source| {
        let archive = super::open(source, super::limits(args.max_output, args.max_memory))?;
        let names = BTreeSet::from_iter(args.names.iter().map(|name| trimmed(name)));
        let wanted =
            |entry: &Entry| names.is_empty() || lineage(entry).any(|it| names.contains(it));
        let raw_bytes = super::raw_bytes(archive.entries().iter().filter(|entry| wanted(entry)));
        let existing = if args.force { Existing::Replace } else { Existing::Keep };

        #[cfg(unix)]
        crate::cli::os::on_interrupt(|| {
            STOP.store(true, Ordering::Relaxed);
            WRITING.lock()
        })?;
        let report = args.watch.run(source.name(), raw_bytes, |work| {
            let _writing = WRITING.lock();
            archive.extract(&args.directory, wanted, existing, &work.with_stop(Arc::clone(&STOP)))
        });
        // The signal is about to end the process, with the status that belongs to it.
        while STOP.load(Ordering::Relaxed) {
            std::thread::park();
        }
        let report = report?;
        super::conclude(&archive, source.name(), &report)?;

        let found = archive.entries().iter().flat_map(lineage).filter(|it| names.contains(it));
        let found = HashSet::<_>::from_iter(found);
        let missing = Vec::from_iter(names.iter().copied().filter(|name| !found.contains(name)));
        ensure!(missing.is_empty(), "it has no entry named {}", missing.join(", or "));
        let (entries, folder) = (report.entries, text::path(&args.directory));
        args.watch.summarize(&format!(
            "{} -> {folder}: {entries} entries, {raw_bytes} bytes",
            source.name()
        ));
        Ok(())
    })
}

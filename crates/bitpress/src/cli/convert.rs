//! What `compress` and `decompress` share: from each input to its output, losing nothing.

use super::batch::{Batch, Screen, Work};
use super::sink::{Protected, Sink, Target};
use super::source::{Source, is_standard};
use super::{report, temporary::Existing, text};
use anyhow::{Result, bail};
use std::path::{Path, PathBuf};
use std::time::Instant;

#[derive(Debug, clap::Args)]
pub(super) struct Convert {
    /// Write to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write to standard output
    #[arg(short = 'c', long, conflicts_with = "output")]
    stdout: bool,
    /// Overwrite existing files
    #[arg(short, long)]
    force: bool,
    /// Remove each source once its output is safely on disk
    #[arg(long, overrides_with = "keep")]
    rm: bool,
    /// Keep each source (the default)
    #[arg(short, long, overrides_with = "rm")]
    keep: bool,
    #[command(flatten)]
    pub(super) batch: Batch,
}

/// Compressing or decompressing.
pub(super) trait Direction {
    /// Whether to take this file, found in a folder.
    fn wants(&self, path: &Path) -> bool;
    fn output_name(&self, path: &Path) -> PathBuf;
    fn code(&self, source: &mut Source, sink: &mut Sink, work: &Work) -> Result<Coded>;
}

/// What came of one input.
#[derive(Debug)]
pub(super) struct Coded {
    pub(super) read_bytes: u64,
    pub(super) written_bytes: u64,
    /// Which of the two is the uncompressed size.
    pub(super) raw_bytes: u64,
    pub(super) codec: String,
    pub(super) remark: Option<Remark>,
}

/// Something to say about output that is whole.
#[derive(Debug)]
pub(super) enum Remark {
    /// Input follows a bare stream, as is usual for one cut from a larger file.
    Unread(String),
    /// Input follows a file's data, and may be more data, damaged. This is a failure.
    Garbage(String),
    /// The codec could not take some of the input, which is stored instead.
    Stored(String),
    /// A lenient decoder let a fault pass.
    Forgiven(String),
}

impl Convert {
    /// Whether the outputs of several inputs would follow each other on standard output.
    pub(super) fn joins_outputs(&self) -> bool {
        self.is_to_stdout() && self.has_many_inputs()
    }

    fn is_to_stdout(&self) -> bool {
        self.stdout || self.output.as_deref().is_some_and(is_standard)
    }

    fn has_many_inputs(&self) -> bool {
        let Batch { files, recursive, .. } = &self.batch;
        files.len() > 1 || *recursive && files.iter().any(|path| path.is_dir())
    }

    /// No output may take the place of `dictionary`.
    pub(super) fn run(
        &self,
        direction: &impl Direction,
        dictionary: Option<&PathBuf>,
    ) -> Result<()> {
        if self.output.is_some() && !self.is_to_stdout() && self.has_many_inputs() {
            return Err(report::usage("-o takes one input; -c joins several on standard output"));
        }
        let mut protected = Protected::default();
        for path in self.batch.files.iter().filter(|path| !is_standard(path)).chain(dictionary) {
            protected.add_path(path);
        }
        self.batch.for_each(
            |path| direction.wants(path),
            |path, source| {
                let target = match &self.output {
                    _ if self.is_to_stdout() => Target::Stdout,
                    Some(output) => Target::Named(output.clone()),
                    None if is_standard(path) => Target::Stdout,
                    None => Target::Derived(direction.output_name(path)),
                };
                self.convert(direction, source, &target, &mut protected)
            },
        )
    }

    fn convert(
        &self,
        direction: &impl Direction,
        source: &mut Source,
        target: &Target,
        protected: &mut Protected,
    ) -> Result<()> {
        let start = Instant::now();
        protected.add(source.id());
        let existing = if self.force { Existing::Replace } else { Existing::Keep };
        let mut sink = Sink::open(target, existing, protected)?;
        let screen = if sink.may_reach_screen() { Screen::Taken } else { Screen::Free };
        let coded = self
            .batch
            .work(source, screen, |source, work| direction.code(source, &mut sink, work))?;

        if let Err(error) = sink.copy_metadata(source.named_file()) {
            self.batch.warn(source, format!("its mode or time was not carried over: {error}"));
        }
        let remove = self.rm && self.may_remove(source, &sink, &coded);
        if remove { sink.finish_synced() } else { sink.finish() }?;
        if let Some(destination) = sink.destination() {
            protected.add_path(destination);
        }
        match &coded.remark {
            Some(Remark::Garbage(remark)) => {
                bail!("{remark}; all before them is in {}", sink.name())
            }
            Some(Remark::Unread(remark) | Remark::Stored(remark) | Remark::Forgiven(remark)) => {
                self.batch.warn(source, remark)
            }
            None => {}
        }
        if remove {
            source.remove()?;
        }
        self.batch.summarize(screen, &summary(source, &sink, &coded, start));
        Ok(())
    }

    fn may_remove(&self, source: &Source, sink: &Sink, coded: &Coded) -> bool {
        let obstacle = match source.named_file() {
            None => return false,
            _ if sink.destination().is_none() => "its output is not a file",
            _ if matches!(
                coded.remark,
                Some(Remark::Unread(_) | Remark::Garbage(_) | Remark::Forgiven(_))
            ) =>
            {
                "not all of it was decoded"
            }
            _ => return true,
        };
        self.batch.warn(source, format!("it is kept, since {obstacle}"));
        false
    }
}

fn summary(source: &Source, sink: &Sink, coded: &Coded, start: Instant) -> String {
    let Coded { read_bytes, written_bytes, raw_bytes, codec, .. } = coded;
    let packed_bytes = read_bytes + written_bytes - raw_bytes;
    let speed_mb_s = *raw_bytes as f64 / 1e6 / start.elapsed().as_secs_f64();
    format!(
        "{} -> {}: {read_bytes} -> {written_bytes} bytes, {} ({codec}, {speed_mb_s:.1} MB/s)",
        source.name(),
        sink.name(),
        text::percent(packed_bytes, *raw_bytes),
    )
}

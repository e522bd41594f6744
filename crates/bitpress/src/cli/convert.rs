//! What `compress` and `decompress` share: from each input to its output, losing nothing.

use super::batch::{Batch, Screen, Work};
use super::removal::{Pair, Removals};
use super::sink::{Protected, Sink, Target};
use super::source::{Source, is_standard};
use super::standin::{self, Licence};
use super::tool::{self, Trouble, Troubled};
use super::{os, report, temporary::Existing, text};
use anyhow::{Result, bail};
use std::path::{Path, PathBuf};
use std::time::{Instant, SystemTime};

#[derive(Debug, clap::Args)]
pub(super) struct Convert {
    /// Write to this file
    #[arg(short, long, value_name = "FILE")]
    pub(super) output: Option<PathBuf>,
    /// Write to standard output
    #[arg(short = 'c', long, alias = "to-stdout", conflicts_with = "output")]
    pub(super) stdout: bool,
    /// Overwrite existing files; with -dc, copy input that is not compressed
    #[arg(short, long)]
    pub(super) force: bool,
    /// Remove each source once its output is safely on disk
    #[arg(long, overrides_with = "keep")]
    pub(super) rm: bool,
    /// Keep each source (the default)
    #[arg(short, long, overrides_with = "rm")]
    pub(super) keep: bool,
    /// Compressed files end in this, such as .z
    #[arg(short = 'S', long, value_name = "SUFFIX", value_parser = parse_suffix)]
    suffix: Option<String>,
    /// Record the name and time in a .gz file, or restore them from one
    #[arg(short = 'N', long, overrides_with = "no_name")]
    pub(super) name: bool,
    /// Do neither (the default)
    #[arg(short = 'n', long, overrides_with = "name")]
    pub(super) no_name: bool,
    #[command(flatten)]
    pub(super) batch: Batch,
}

fn parse_suffix(text: &str) -> Result<String, &'static str> {
    let is_valid = !text.is_empty() && !text.contains(std::path::is_separator);
    is_valid.then(|| text.into()).ok_or("a suffix is not empty, and names no folder")
}

/// Compressing or decompressing.
pub(super) trait Direction {
    /// Whether to take this file, found in a folder.
    fn wants(&self, path: &Path) -> bool;

    /// The file that an argument stands for.
    fn input_name(&self, path: &Path) -> PathBuf {
        path.into()
    }

    fn output_name(&self, path: &Path) -> Result<PathBuf>;

    /// What the source says of its content, where that is wanted.
    fn recorded(&self, _: &mut Source) -> Result<Recorded> {
        Ok(Recorded::default())
    }

    fn code(&self, source: &mut Source, sink: &mut Sink, work: &Work) -> Result<Coded>;
}

#[derive(Debug, Default)]
pub(super) struct Recorded {
    /// One part, with no folder.
    pub(super) name: Option<PathBuf>,
    pub(super) modified: Option<SystemTime>,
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

/// Something to say about output that is kept.
#[derive(Debug)]
pub(super) enum Remark {
    /// Nothing is amiss with it.
    Note(String),
    /// Not all of a bare stream's input is in it, as is usual for one cut from a larger file.
    Unread(String),
    /// Input follows a file's data, and may be more data, damaged. This is a failure.
    Garbage(String),
    /// It is what could be saved. This is a failure.
    Lost(String),
}

/// What one run must remember from file to file.
#[derive(Default)]
struct Run {
    protected: Protected,
    removals: Removals,
    /// Whether a source could not be removed.
    has_failed: bool,
}

impl Run {
    fn report(&mut self, failures: Vec<anyhow::Error>) {
        self.has_failed |= !failures.is_empty();
        failures.iter().for_each(|failure| report::say(format!("{failure:#}")));
    }
}

impl Convert {
    /// Whether the outputs of several inputs would follow each other on standard output.
    pub(super) fn joins_outputs(&self) -> bool {
        self.is_to_stdout() && self.has_many_inputs()
    }

    fn is_to_stdout(&self) -> bool {
        self.stdout || self.output.as_deref().is_some_and(is_standard)
    }

    pub(super) fn is_to_stdout_from(&self, source: &Source) -> bool {
        self.is_to_stdout() || self.output.is_none() && source.is_standard()
    }

    fn has_many_inputs(&self) -> bool {
        let Batch { files, recursive, .. } = &self.batch;
        files.len() > 1 || *recursive && files.iter().any(|path| path.is_dir())
    }

    /// `path` with the suffix of `-S`, if that was given.
    pub(super) fn with_suffix(&self, path: &Path) -> Option<PathBuf> {
        let mut name = path.as_os_str().to_owned();
        name.push(self.suffix.as_ref()?);
        Some(name.into())
    }

    /// `path` without the suffix of `-S`, if it has that.
    pub(super) fn without_suffix(&self, path: &Path) -> Option<PathBuf> {
        let stem =
            path.file_name()?.as_encoded_bytes().strip_suffix(self.suffix.as_ref()?.as_bytes())?;
        (!stem.is_empty()).then(|| path.with_file_name(os::name_from_bytes(stem)))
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
        let mut run = Run::default();
        for path in self.batch.files.iter().filter(|path| !is_standard(path)).chain(dictionary) {
            run.protected.add_path(&direction.input_name(path));
        }
        let licence = match () {
            () if self.is_to_stdout() => Licence::Read,
            () if self.force => Licence::Forced,
            () if self.rm => Licence::Replace,
            () => Licence::Write,
        };
        let outcome = self.batch.for_each_path(
            |path| direction.wants(path),
            |path| {
                let path = if is_standard(path) { path.into() } else { direction.input_name(path) };
                standin::admit(&path, licence).map_err(|error| error.context(text::path(&path)))?;
                Batch::with_source(&path, |source| self.convert(direction, &path, source, &mut run))
            },
        );
        let failures = run.removals.settle();
        run.report(failures);
        if run.has_failed { Err(report::Exit::Status(1).into()) } else { outcome }
    }

    fn convert(
        &self,
        direction: &impl Direction,
        path: &Path,
        source: &mut Source,
        run: &mut Run,
    ) -> Result<()> {
        let start = Instant::now();
        let recorded = direction.recorded(source)?;
        let target = match (&self.output, recorded.name) {
            _ if self.is_to_stdout_from(source) => Target::Stdout,
            (Some(output), _) => Target::Named(output.clone()),
            (None, Some(name)) => {
                Target::Derived(direction.output_name(path)?.with_file_name(name))
            }
            (None, None) => Target::Derived(direction.output_name(path)?),
        };
        run.protected.add(source.id());
        let existing = if self.force { Existing::Replace } else { Existing::Keep };
        let mut sink = Sink::open(&target, existing, &run.protected)?;
        let screen = if sink.may_reach_screen() { Screen::Taken } else { Screen::Free };
        let coded = self
            .batch
            .work(source, screen, |source, work| direction.code(source, &mut sink, work))?;

        let metadata = source.named_file().map(|(_, metadata)| metadata);
        if let Err(error) = sink.copy_metadata_with(metadata, recorded.modified) {
            self.batch.warn(source, format!("its mode or time was not carried over: {error}"));
        }
        sink.finish()?;
        run.protected.add(sink.id());
        let (name, line) = (sink.name().to_owned(), summary(source, &sink, &coded, start));
        if self.rm && self.may_remove(source, &sink, &coded) {
            if let Some(((output, destination), source)) = sink.into_file().zip(source.original()) {
                let failures = run.removals.add(Pair { output, destination, source });
                run.report(failures);
            }
        } else if source.has_changed() {
            self.batch.warn(source, "it changed while it was read");
        }
        match &coded.remark {
            Some(Remark::Garbage(remark)) => {
                bail!(Troubled(Trouble::Garbage, format!("{remark}; all before them is in {name}")))
            }
            Some(Remark::Lost(remark)) => bail!("{remark}; all the rest is in {name}"),
            Some(Remark::Unread(remark) | Remark::Note(remark)) => self.batch.warn(source, remark),
            None => {}
        }
        self.batch.summarize(screen, &line);
        Ok(())
    }

    fn may_remove(&self, source: &Source, sink: &Sink, coded: &Coded) -> bool {
        let obstacle = match (source.named_file(), &coded.remark) {
            (None, _) => return false,
            _ if sink.destination().is_none() => "its output is not a file",
            // To gzip and bzip2 it is no more than a warning.
            (_, Some(Remark::Garbage(_)))
                if tool::status(Trouble::Garbage).is_some_and(|it| it != 1) =>
            {
                return true;
            }
            (_, Some(Remark::Unread(_) | Remark::Garbage(_) | Remark::Lost(_))) => {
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

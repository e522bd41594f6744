//! Going through the input files, and the options of every subcommand that does.

use super::report::{self, Exit};
use super::tool::{self, Trouble, Troubled};
use super::{progress, source::Source, text};
use anyhow::{Context, Result, anyhow};
use bitpress::container;
use std::io::{self, IsTerminal};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock, atomic::AtomicU64};
use walkdir::WalkDir;

#[derive(Debug, clap::Args)]
pub(super) struct Batch {
    /// Go through the files in folders too
    #[arg(short, long)]
    pub(super) recursive: bool,
    /// Use up to N threads; 0 is one for each core
    #[arg(short = 'T', long, value_name = "N", default_value_t = 0)]
    pub(super) threads: u16,
    /// Print errors only
    #[arg(short, long, overrides_with = "verbose")]
    pub(super) quiet: bool,
    /// Print a line for each file, even when not on a terminal
    #[arg(short, long, overrides_with = "quiet")]
    verbose: bool,
    /// The input; none, or -, is standard input
    #[arg(value_name = "FILE", default_value = "-", hide_default_value = true)]
    pub(super) files: Vec<PathBuf>,
}

/// What coding one file may use.
pub(super) struct Work {
    threads: u16,
    /// Input bytes done, if someone is watching.
    pub(super) progress: Option<Arc<AtomicU64>>,
}

impl Work {
    pub(super) fn options(&self) -> container::Options {
        static CORES: OnceLock<NonZeroUsize> = OnceLock::new();
        let count_cores = || std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
        let threads = NonZeroUsize::new(self.threads.into())
            .unwrap_or_else(|| *CORES.get_or_init(count_cores));
        let options = container::Options::default().with_threads(threads);
        match &self.progress {
            Some(counter) => options.with_progress(Arc::clone(counter)),
            None => options,
        }
    }
}

/// Whether the output of some work appears on the terminal, or may through a pipe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Screen {
    Free,
    Taken,
}

impl Batch {
    /// Runs `each` on every input, and on those files in folders that are `wanted`. A failure is
    /// reported and does not stop the rest.
    pub(super) fn for_each(
        &self,
        wanted: impl Fn(&Path) -> bool,
        mut each: impl FnMut(&Path, &mut Source) -> Result<()>,
    ) -> Result<()> {
        self.for_each_path(wanted, |path| Self::with_source(path, |source| each(path, source)))
    }

    /// Runs `work` on the file at `path`, and puts its name before any error.
    pub(super) fn with_source(
        path: &Path,
        work: impl FnOnce(&mut Source) -> Result<()>,
    ) -> Result<()> {
        let mut source = Source::open(path)?;
        work(&mut source).with_context(|| source.name().to_owned())
    }

    /// As [`for_each`](Self::for_each), and leaves the opening to `each`.
    pub(super) fn for_each_path(
        &self,
        wanted: impl Fn(&Path) -> bool,
        mut each: impl FnMut(&Path) -> Result<()>,
    ) -> Result<()> {
        let mut outcome = 0;
        for path in self.files.iter().flat_map(|path| self.expand(path, &wanted)) {
            match path.and_then(|path| each(&path)) {
                Ok(()) => {}
                Err(error) if report::is_closed_pipe(&error) => break,
                Err(error) => {
                    let status = report::status(&error);
                    if !self.quiet || tool::is_error(status) {
                        report::say(format!("{error:#}"));
                    }
                    outcome = tool::worse(outcome, status);
                }
            }
        }
        if outcome == 0 { Ok(()) } else { Err(Exit::Status(outcome).into()) }
    }

    /// A folder is listed whole before any file in it is written. Links and devices in it are
    /// passed over.
    fn expand(&self, path: &Path, wanted: impl Fn(&Path) -> bool) -> Vec<Result<PathBuf>> {
        if super::source::is_standard(path) || !path.is_dir() {
            return vec![Ok(path.to_owned())];
        }
        if !self.recursive {
            let message = format!("{}: this is a folder; -r goes through it", text::path(path));
            return vec![Err(Troubled(Trouble::Folder, message).into())];
        }
        let listed = |entry: Result<walkdir::DirEntry, walkdir::Error>| match entry {
            Ok(entry) => {
                (entry.file_type().is_file() && wanted(entry.path())).then(|| Ok(entry.into_path()))
            }
            Err(error) => {
                let name = text::path(error.path().unwrap_or(path));
                let cause = error.into_io_error().unwrap_or(io::ErrorKind::Other.into());
                Some(Err(anyhow!(cause).context(name)))
            }
        };
        WalkDir::new(path).sort_by_file_name().into_iter().filter_map(listed).collect()
    }

    /// Runs `code` on `source`, under a progress bar if someone is watching.
    pub(super) fn work<T>(
        &self,
        source: &mut Source,
        screen: Screen,
        code: impl FnOnce(&mut Source, &Work) -> T,
    ) -> T {
        let has_bar = self.is_watched(screen) && !source.is_terminal();
        let work = Work { threads: self.threads, progress: has_bar.then(Arc::default) };
        match &work.progress {
            Some(counter) => progress::show(source, counter, |source| code(source, &work)),
            None => code(source, &work),
        }
    }

    fn is_watched(&self, screen: Screen) -> bool {
        !self.quiet && screen == Screen::Free && io::stderr().is_terminal()
    }

    /// Prints the one line that sums up a file.
    pub(super) fn summarize(&self, screen: Screen, line: &str) {
        if self.verbose || self.is_watched(screen) && tool::current().is_none() {
            report::line(line);
        }
    }

    pub(super) fn warn(&self, source: &Source, message: impl std::fmt::Display) {
        self.warn_of(source.name(), message);
    }

    pub(super) fn warn_of(&self, name: &str, message: impl std::fmt::Display) {
        if !self.quiet {
            report::say(format!("{name}: {message}"));
        }
    }
}

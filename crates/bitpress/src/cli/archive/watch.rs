//! Threads, progress and the closing line, for work on a whole archive.

use crate::cli::report;
use archive::Work;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{self, IsTerminal};
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, mpsc};
use std::{thread, time::Duration};

const TICK: Duration = Duration::from_millis(100);
/// Work that is shorter than this gets no bar.
const DELAY_TICKS: usize = 5;

#[derive(Debug, clap::Args)]
pub(super) struct Watch {
    /// Use up to N threads; 0 is one for each core
    #[arg(short = 'T', long, value_name = "N", default_value_t = 0)]
    pub threads: u16,
    /// Print errors only
    #[arg(short, long)]
    pub quiet: bool,
}

impl Watch {
    fn is_watched(&self) -> bool {
        !self.quiet && io::stderr().is_terminal()
    }

    /// Runs `job`, under a bar that counts up to `raw_bytes` if someone is watching.
    pub(super) fn run<T>(&self, name: &str, raw_bytes: u64, job: impl FnOnce(Work) -> T) -> T {
        let threads = NonZeroUsize::new(self.threads.into());
        let work = threads.map_or_else(Work::default, |it| Work::default().with_threads(it));
        if !self.is_watched() {
            return job(work);
        }
        let done_bytes = &Arc::<AtomicU64>::default();
        thread::scope(|scope| {
            let (_working, ended) = mpsc::channel::<()>();
            let style = ProgressStyle::with_template(
                "{bar:24} {bytes} of {total_bytes}, {elapsed}  {wide_msg}",
            );
            let style = style.expect("the template is valid");
            // With no thread to spare there is no bar.
            let _ = thread::Builder::new().spawn_scoped(scope, move || {
                let bar =
                    ProgressBar::new(raw_bytes).with_style(style).with_message(name.to_owned());
                let tick = || {
                    (ended.recv_timeout(TICK) == Err(mpsc::RecvTimeoutError::Timeout)).then_some(())
                };
                for () in std::iter::from_fn(tick).skip(DELAY_TICKS) {
                    bar.set_position(done_bytes.load(Ordering::Relaxed));
                }
                bar.finish_and_clear();
            });
            job(work.with_progress(Arc::clone(done_bytes)))
        })
    }

    pub(super) fn summarize(&self, line: &str) {
        if self.is_watched() {
            report::line(line);
        }
    }
}

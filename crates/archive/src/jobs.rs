//! Going through many entries on many threads.

use crate::{Archive, Entry, Error, Reader};
use std::io::{self, Read, Seek, Write};
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;

/// A job ends at the first block boundary after this much. Neighbours tend to share a folder, so
/// threads that take runs of them seldom wait for one folder's lock.
const JOB_ENTRIES: usize = 32;
const JOB_BYTES: u64 = 1 << 20;
/// Decoded bytes pass through this much, which stays in a second-level cache.
const BUFFER_BYTES: usize = 256 << 10;

/// How to do long work: on how many threads, and who is watching.
#[derive(Clone, Debug, Default)]
pub struct Work {
    threads: Option<NonZeroUsize>,
    progress: Option<Arc<AtomicU64>>,
    stop: Option<Arc<AtomicBool>>,
}

impl Work {
    /// The most threads to use. The default is one for each core.
    pub fn with_threads(self, threads: NonZeroUsize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Adds to `raw_bytes` as content is done.
    pub fn with_progress(self, raw_bytes: Arc<AtomicU64>) -> Self {
        Self { progress: Some(raw_bytes), ..self }
    }

    /// Once `stop` is set, unfinished files are removed and the work ends with an error.
    pub fn with_stop(self, stop: Arc<AtomicBool>) -> Self {
        Self { stop: Some(stop), ..self }
    }

    pub(crate) fn threads(&self) -> usize {
        self.threads.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
    }

    /// Counts `raw_bytes` as done, and fails if the work is to stop.
    pub(crate) fn advance(&self, raw_bytes: u64) -> io::Result<()> {
        if let Some(progress) = &self.progress {
            progress.fetch_add(raw_bytes, Relaxed);
        }
        match self.stop.as_ref().is_some_and(|stop| stop.load(Relaxed)) {
            true => Err(io::Error::other("the work was stopped")),
            false => Ok(()),
        }
    }
}

/// An entry that could not be extracted or tested.
#[derive(Debug)]
#[non_exhaustive]
pub struct Failure {
    /// Its place in [`Archive::entries`].
    pub index: usize,
    /// Why.
    pub error: io::Error,
}

/// What came of extracting or testing. One bad entry does not stop the others.
#[derive(Debug)]
#[must_use = "some entries may have failed"]
#[non_exhaustive]
pub struct Report {
    /// How many entries were wanted, failures included.
    pub entries: usize,
    /// Their stated sizes, in all.
    pub raw_bytes: u64,
    /// In the archive's order.
    pub failures: Vec<Failure>,
}

impl Report {
    /// The error of the first failure, if there is one.
    pub fn into_result(self) -> io::Result<()> {
        self.failures.into_iter().next().map_or(Ok(()), |failure| Err(failure.error))
    }
}

/// One thread's means of reading.
pub(crate) struct Worker<'a> {
    reader: Reader<'a>,
    buffer: Vec<u8>,
    work: &'a Work,
}

impl Worker<'_> {
    /// Writes the content of an entry, and checks it.
    pub(crate) fn copy(&mut self, index: usize, sink: &mut dyn Write) -> io::Result<()> {
        let mut content = self.reader.open(index)?;
        let buffer = bitio::memory::scratch(&mut self.buffer, BUFFER_BYTES)?;
        loop {
            match content.read(buffer)? {
                0 => return Ok(()),
                count => sink.write_all(&buffer[..count]).and(self.work.advance(count as u64))?,
            }
        }
    }
}

impl<R: Read + Seek + Send> Archive<R> {
    /// Decodes and checks every entry, and keeps nothing.
    ///
    /// # Errors
    /// If the entries pass the limit on output, or the work is stopped. The faults of single
    /// entries are in the report.
    pub fn test(&self, work: &Work) -> io::Result<Report> {
        let (indices, mut report) = self.select(|_| true)?;
        let test =
            |worker: &mut Worker<'_>, (): &mut (), index| worker.copy(index, &mut io::sink());
        report.failures = self.for_each(&indices, work, &test)?;
        Ok(report)
    }

    /// The entries that are `wanted`, if they are within the limit.
    pub(crate) fn select(
        &self,
        mut wanted: impl FnMut(&Entry) -> bool,
    ) -> io::Result<(Vec<usize>, Report)> {
        let indices =
            Vec::from_iter((0..self.entries().len()).filter(|&it| wanted(&self.entries()[it])));
        let (raw_bytes, max_bytes) = (self.raw_bytes(&indices), self.max_output_bytes);
        if raw_bytes > max_bytes {
            let reason =
                format!("the entries hold {raw_bytes} bytes, and the limit is {max_bytes}");
            return Err(Error::limit(reason).into());
        }
        let report = Report { entries: indices.len(), raw_bytes, failures: Vec::new() };
        Ok((indices, report))
    }

    fn raw_bytes(&self, indices: &[usize]) -> u64 {
        indices.iter().fold(0, |sum, &index| sum.saturating_add(self.entries()[index].raw_bytes))
    }

    /// Cuts `indices` into runs that share no block, the longest first.
    fn jobs<'a>(&self, indices: &'a [usize]) -> Vec<&'a [usize]> {
        let (mut jobs, mut start, mut bytes, mut block) = (Vec::new(), 0, 0u64, None);
        for (at, &index) in indices.iter().enumerate() {
            let entry = &self.entries()[index];
            let is_boundary =
                entry.place.is_some_and(|it| block.replace(it.block) != Some(it.block));
            if is_boundary && (at - start >= JOB_ENTRIES || bytes >= JOB_BYTES) {
                jobs.push(&indices[start..at]);
                (start, bytes) = (at, 0);
            }
            bytes = bytes.saturating_add(entry.raw_bytes);
        }
        jobs.push(&indices[start..]);
        jobs.sort_by_cached_key(|job| std::cmp::Reverse(self.raw_bytes(job) / JOB_BYTES));
        jobs
    }

    /// Runs `each` on every one of `indices`, which ascend. Each thread has an `S` of its own.
    ///
    /// The threads share the memory evenly. What fails for want of more is done again afterwards,
    /// alone, so whether an archive opens does not depend on the number of cores.
    pub(crate) fn for_each<S: Default>(
        &self,
        indices: &[usize],
        work: &Work,
        each: &(impl Fn(&mut Worker<'_>, &mut S, usize) -> io::Result<()> + Sync),
    ) -> io::Result<Vec<Failure>> {
        let jobs = self.jobs(indices);
        let threads = work.threads().min(jobs.len());
        let jobs = Mutex::new(jobs.into_iter());
        let next_job = || jobs.lock().unwrap_or_else(PoisonError::into_inner).next();
        let run = || {
            let reader = self.reader_within(self.decoder_memory_bytes / threads as u64);
            let (mut worker, mut state) =
                (Worker { reader, buffer: Vec::new(), work }, S::default());
            let mine =
                std::iter::from_fn(next_job).flatten().take_while(|_| work.advance(0).is_ok());
            Vec::from_iter(mine.filter_map(|&index| {
                each(&mut worker, &mut state, index).err().map(|error| Failure { index, error })
            }))
        };
        let mut failures = thread::scope(|scope| {
            // If the system has no thread to spare, those that there are do all the jobs.
            let spawn = |_| thread::Builder::new().spawn_scoped(scope, run).ok();
            let others = Vec::from_iter((1..threads).map_while(spawn));
            let mut failures = run();
            for other in others {
                failures
                    .extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            failures
        });
        work.advance(0)?;
        failures.sort_by_key(|failure| failure.index);

        let lacks_memory = |failure: &mut Failure| {
            threads > 1
                && crate::fault(&failure.error).is_some_and(|it| it.needed_memory_bytes().is_some())
        };
        let again = Vec::from_iter(failures.extract_if(.., lacks_memory).map(|it| it.index));
        if !again.is_empty() {
            failures.extend(self.for_each(
                &again,
                &work.clone().with_threads(NonZeroUsize::MIN),
                each,
            )?);
            failures.sort_by_key(|failure| failure.index);
        }
        Ok(failures)
    }
}

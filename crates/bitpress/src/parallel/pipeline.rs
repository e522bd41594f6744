//! Jobs read in order, coded side by side, and written in order.
//!
//! Each thread does all three steps, so no bytes pass between cores on the way. A thread is added
//! only when all the others are coding, so work that waits on input or output stays small in
//! memory however many cores there are.

use crate::container::Options;
use bitio::cpu;
use std::collections::BTreeMap;
use std::io;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope};

/// How many coded jobs may wait for a slower one before their threads wait too.
const MAX_AHEAD_JOBS: usize = 4;

/// How many threads may work, and how many more jobs than threads there may be.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Threads {
    count: usize,
    ahead_jobs: usize,
}

impl From<usize> for Threads {
    fn from(count: usize) -> Self {
        Self { count, ahead_jobs: MAX_AHEAD_JOBS }
    }
}

impl Threads {
    /// As many as `options` allow and their memory limit holds, where each thread or waiting job
    /// takes `own_bytes`. `None` if not even one fits.
    pub(crate) fn within(options: &Options, shared_bytes: u64, own_bytes: u64) -> Option<Self> {
        let jobs = options.max_memory_bytes().checked_sub(shared_bytes)? / own_bytes.max(1);
        let count = jobs.min(options.threads() as u64);
        let ahead_jobs = (jobs - count).min(MAX_AHEAD_JOBS as u64) as usize;
        (count > 0).then_some(Self { count: count as usize, ahead_jobs })
    }

    /// Whether these stay within the memory limit with other needs.
    pub(crate) fn fit(self, options: &Options, shared_bytes: u64, own_bytes: u64) -> bool {
        let all_bytes = own_bytes.saturating_mul((self.count + self.ahead_jobs) as u64);
        all_bytes.saturating_add(shared_bytes) <= options.max_memory_bytes()
    }
}

/// Runs `read`, `code` and `write` on each job until `read` returns `false`. The result is the
/// error of the earliest job that has one; every job before it is written.
///
/// Jobs are reused. Each thread has a `Tool` of its own, and the caller's thread has `tool`.
pub(crate) fn run<Job: Default + Send, Tool: Default>(
    limit: Threads,
    tool: Tool,
    mut read: impl FnMut(&mut Job) -> io::Result<bool> + Send,
    code: impl Fn(&mut Tool, &mut Job) -> io::Result<()> + Sync,
    mut write: impl FnMut(&mut Job) -> io::Result<()> + Send,
) -> io::Result<()> {
    let pipeline = Pipeline {
        limit,
        reader: Mutex::new(Reader { read: &mut read, next_turn: Some(0) }),
        code: &code,
        write: Mutex::new(&mut write),
        state: Mutex::new(State {
            threads: 1,
            coding: 0,
            taken: 0,
            spare: Vec::new(),
            coded: BTreeMap::new(),
            turn: 0,
            stopped: false,
            result: Ok(()),
        }),
        changed: Condvar::new(),
    };
    thread::scope(|scope| pipeline.work(scope, tool));
    pipeline.state.into_inner().unwrap_or_else(PoisonError::into_inner).result
}

type Write<'a, Job> = &'a mut (dyn FnMut(&mut Job) -> io::Result<()> + Send);

struct Pipeline<'a, Job, Tool> {
    limit: Threads,
    reader: Mutex<Reader<'a, Job>>,
    code: &'a (dyn Fn(&mut Tool, &mut Job) -> io::Result<()> + Sync),
    write: Mutex<Write<'a, Job>>,
    /// Never held while reading, coding or writing.
    state: Mutex<State<Job>>,
    changed: Condvar,
}

struct Reader<'a, Job> {
    read: &'a mut (dyn FnMut(&mut Job) -> io::Result<bool> + Send),
    /// `None` once the input has ended or failed.
    next_turn: Option<u64>,
}

struct State<Job> {
    threads: usize,
    /// How many of the threads are coding.
    coding: usize,
    /// Jobs in use, at any step.
    taken: usize,
    spare: Vec<Job>,
    /// By turn. Whoever removes the entry for `turn` is the one writer.
    coded: BTreeMap<u64, io::Result<Job>>,
    turn: u64,
    /// Whether to take no more jobs.
    stopped: bool,
    result: io::Result<()>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<Job: Default + Send, Tool: Default> Pipeline<'_, Job, Tool> {
    fn work<'scope>(&'scope self, scope: &'scope Scope<'scope, '_>, mut tool: Tool) {
        let _stop = StopOnExit(self);
        while let Some(mut job) = self.take_job() {
            let Some((turn, read)) = self.read(&mut job) else { return };
            if self.start_coding() {
                // If the system has no thread to give, those running do the work.
                let level = cpu::level();
                let helper = move || cpu::with_limit(level, || self.work(scope, Tool::default()));
                let _ = thread::Builder::new().spawn_scoped(scope, helper);
            }
            let coded = read.and_then(|()| (self.code)(&mut tool, &mut job));
            self.deliver(turn, coded.map(|()| job));
        }
    }

    fn take_job(&self) -> Option<Job> {
        let must_wait = |state: &mut State<Job>| {
            !state.stopped && state.taken >= state.threads + self.limit.ahead_jobs
        };
        let state = self.changed.wait_while(lock(&self.state), must_wait);
        let mut state = state.unwrap_or_else(PoisonError::into_inner);
        state.taken += 1;
        (!state.stopped).then(|| state.spare.pop().unwrap_or_default())
    }

    /// Fills `job`, and returns its turn. A failure takes a turn too, behind the good jobs.
    fn read(&self, job: &mut Job) -> Option<(u64, io::Result<()>)> {
        let mut reader = lock(&self.reader);
        let turn = reader.next_turn.take()?;
        match (reader.read)(job) {
            Ok(true) => {
                reader.next_turn = Some(turn + 1);
                Some((turn, Ok(())))
            }
            Ok(false) => None,
            Err(error) => Some((turn, Err(error))),
        }
    }

    /// Returns whether to add a thread.
    fn start_coding(&self) -> bool {
        let mut state = lock(&self.state);
        state.coding += 1;
        let grow = state.coding == state.threads && state.threads < self.limit.count;
        state.threads += usize::from(grow);
        grow
    }

    /// Leaves a job to be written, then writes all whose turn has come.
    fn deliver(&self, turn: u64, coded: io::Result<Job>) {
        let mut state = lock(&self.state);
        state.coding -= 1;
        state.coded.insert(turn, coded);
        while let Some(coded) = state.next_to_write() {
            drop(state);
            let written = coded.and_then(|mut job| lock(&self.write)(&mut job).map(|()| job));
            state = lock(&self.state);
            match written {
                Ok(job) => {
                    state.spare.push(job);
                    state.taken -= 1;
                    state.turn += 1;
                }
                // The turn stays, so nothing more is written.
                Err(error) => (state.stopped, state.result) = (true, Err(error)),
            }
            self.changed.notify_all();
        }
    }
}

impl<Job> State<Job> {
    fn next_to_write(&mut self) -> Option<io::Result<Job>> {
        self.coded.remove(&self.turn)
    }
}

/// A thread leaves when there is nothing more to read, or by a panic. Either way the others must
/// not wait for a job.
struct StopOnExit<'a, 'b, Job, Tool>(&'a Pipeline<'b, Job, Tool>);

impl<Job, Tool> Drop for StopOnExit<'_, '_, Job, Tool> {
    fn drop(&mut self) {
        lock(&self.0.state).stopped = true;
        self.0.changed.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::Barrier;
    use std::sync::atomic::{AtomicU32, Ordering};
    use std::time::Duration;

    /// Runs jobs 1 to 200, and returns the result, those written, and how many were read.
    fn numbers(
        threads: usize,
        code: impl Fn(u32) -> io::Result<()> + Sync,
    ) -> (io::Result<()>, Vec<u32>, u32) {
        let (count, mut written) = (AtomicU32::new(0), Vec::new());
        let read = |job: &mut u32| {
            *job = count.fetch_add(1, Ordering::Relaxed) + 1;
            Ok(*job <= 200)
        };
        let write = |job: &mut u32| {
            written.push(*job);
            Ok(())
        };
        (run(threads.into(), (), read, |(), job| code(*job), write), written, count.into_inner())
    }

    #[test]
    fn slow_jobs_use_every_thread_and_stay_in_order() {
        let first_four = Barrier::new(4);
        let (result, written, _) = numbers(4, |job| {
            if job <= 4 {
                first_four.wait();
            }
            thread::sleep(Duration::from_micros(u64::from(job % 7) * 50));
            Ok(())
        });
        assert!(result.is_ok());
        assert_eq!(written, Vec::from_iter(1..=200));
    }

    #[test]
    fn a_limit_on_the_cpu_reaches_every_thread() {
        let all_three = Barrier::new(3);
        let code = |job| {
            if job <= 3 {
                all_three.wait();
            }
            assert_eq!(cpu::level(), cpu::Level::Portable);
            Ok(())
        };
        cpu::with_limit(cpu::Level::Portable, || numbers(3, code)).0.unwrap();
    }

    #[test]
    fn the_earliest_error_wins_and_reading_stays_close_behind_it() {
        let (result, written, read) = numbers(3, |job| {
            thread::sleep(Duration::from_millis(if job == 10 { 50 } else { 0 }));
            if job >= 10 { Err(io::Error::other(job.to_string())) } else { Ok(()) }
        });
        assert_eq!(result.unwrap_err().to_string(), "10");
        assert_eq!(written, Vec::from_iter(1..10));
        assert!(read as usize <= 9 + 3 + MAX_AHEAD_JOBS, "{read} jobs were read");
    }

    #[test]
    #[should_panic]
    fn a_panic_does_not_leave_the_other_threads_waiting() {
        let _ = numbers(3, |job| if job == 5 { panic!("a faulty codec") } else { Ok(()) });
    }
}

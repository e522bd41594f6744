//! Doing jobs on many threads, and taking their results in order.

use std::sync::{Mutex, PoisonError, mpsc::sync_channel};
use std::{io, thread};

/// Gives `take` the result of each job in turn, until it fails. Each thread works with what
/// `new_worker` gives it, and they run at most `lead` jobs ahead of `take`.
pub(super) fn for_each<J, T: Send, W: FnMut(J) -> T>(
    mut jobs: impl Iterator<Item = J> + Send,
    (threads, lead): (usize, usize),
    new_worker: impl Fn() -> W + Sync,
    mut take: impl FnMut(T) -> io::Result<()>,
) -> io::Result<()> {
    if threads == 1 {
        return jobs.map(new_worker()).try_for_each(take);
    }
    // A job is taken and its place in line is queued under one lock, so the line is in order.
    let queue = Mutex::new(&mut jobs);
    thread::scope(|scope| {
        let (line, places) = sync_channel(lead);
        for nth in 0..threads {
            let (line, queue, new_worker) = (line.clone(), &queue, &new_worker);
            let next = move || {
                let mut jobs = queue.lock().unwrap_or_else(PoisonError::into_inner);
                let (job, (result, place)) = (jobs.next()?, sync_channel(1));
                line.send(place).ok().map(|()| (job, result))
            };
            let spawned = thread::Builder::new().spawn_scoped(scope, move || {
                let mut worker = new_worker();
                while next().is_some_and(|(job, result)| result.send(worker(job)).is_ok()) {}
            });
            // One thread is enough, if the system has no more.
            if let (Err(error), 0) = (spawned, nth) {
                return Err(error);
            }
        }
        drop(line);
        // A place stays empty only if its worker has panicked, which the scope passes on.
        places.into_iter().map_while(|place| place.recv().ok()).try_for_each(&mut take)
    })
}

//! The worker threads, which help callers with their batches.
//!
//! A caller offers its job to the workers and starts on it at once. When it is done it withdraws the offer, and waits
//! only for the workers that took it. So it never waits for workers that are busy with another caller's job.
//!
//! Nothing here uses thread-local storage, which would keep the library from being unloaded.

use std::any::Any;
use std::collections::BTreeMap;
use std::num::NonZero;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use once_cell::race::{OnceBox, OnceNonZeroUsize};

use super::fork;
#[cfg(all(unix, feature = "jvm"))]
use super::thread::Thread;

#[cfg(not(all(unix, feature = "jvm")))]
type Thread = thread::JoinHandle<()>;

const WAIT_BETWEEN_POLLS: Duration = Duration::from_millis(5);

type Work<'a> = &'a (dyn Fn() + Sync);

#[derive(Default)]
struct Pool {
    /// The [`fork::identity`] of the process that has the threads.
    process: u64,
    /// A forked child has none of its parent's threads, and may find the lock held for good, so it starts a new pool.
    successor: OnceBox<Pool>,
    state: Mutex<State>,
    job_offered: Condvar,
    worker_finished: Condvar,
}

#[derive(Default)]
struct State {
    /// By number, so the oldest comes first.
    jobs: BTreeMap<u64, Job>,
    next_job: u64,
    threads: Vec<Thread>,
    is_stopping: bool,
}

struct Job {
    work: Work<'static>,
    /// How many more workers may start on it.
    vacancies: usize,
    running: usize,
    panic: Option<Box<dyn Any + Send>>,
}

pub fn cores() -> usize {
    static CORES: OnceNonZeroUsize = OnceNonZeroUsize::new();
    CORES.get_or_init(|| thread::available_parallelism().unwrap_or(NonZero::<usize>::MIN)).get()
}

/// Lets up to `workers` idle threads call `work` while this thread calls `own_work`, which must be able to do the whole
/// job alone. Then waits for the threads that started, and calls `poll` every few milliseconds meanwhile.
///
/// `own_work` and `poll` both get `context`.
pub fn share<C>(workers: usize, work: Work<'_>, context: &mut C, own_work: impl FnOnce(&mut C), poll: impl Fn(&mut C)) {
    #[expect(unsafe_code, reason = "long-lived threads borrow from the caller's stack")]
    // SAFETY: a worker uses `work` only while it counts as `running`. This function neither returns nor unwinds before
    // `offer` is dropped, which stops workers from starting and waits until none is running.
    let work = unsafe { std::mem::transmute::<Work<'_>, Work<'static>>(work) };
    let offer = Pool::current().offer(work, workers);
    own_work(context);
    while !offer.withdraw() {
        poll(context);
    }
    let panic = offer.pool.lock().job(offer.number).panic.take();
    if let Some(panic) = panic {
        panic::resume_unwind(panic);
    }
}

/// Stops the threads and waits for them, so that the library can be unloaded.
#[cfg(feature = "jvm")]
pub fn stop() {
    let pool = Pool::current();
    let mut state = pool.lock();
    state.is_stopping = true;
    let threads = std::mem::take(&mut state.threads);
    drop(state);
    pool.job_offered.notify_all();
    for thread in threads {
        #[cfg(unix)]
        thread.join();
        #[cfg(not(unix))]
        drop(thread.join());
    }
    *pool.lock() = State::default();
}

/// `None` if the system has no thread to give.
fn start_thread(pool: &'static Pool, index: usize) -> Option<Thread> {
    let name = format!("jeval-{index}");
    #[cfg(all(unix, feature = "jvm"))]
    return Thread::start(name, || pool.serve());
    #[cfg(not(all(unix, feature = "jvm")))]
    thread::Builder::new().name(name).spawn(|| pool.serve()).ok()
}

impl Pool {
    fn current() -> &'static Self {
        static FIRST: OnceBox<Pool> = OnceBox::new();
        fork::watch();
        let process = fork::identity();
        let new = || Box::new(Self { process, ..Self::default() });
        let mut pool = FIRST.get_or_init(new);
        while pool.process != process {
            pool = pool.successor.get_or_init(new);
        }
        pool
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn offer(&'static self, work: Work<'static>, workers: usize) -> Offer {
        let mut state = self.lock();
        // One thread for each core but the caller's.
        while state.threads.len() < (cores() - 1).max(1) {
            let Some(thread) = start_thread(self, state.threads.len()) else { break };
            state.threads.push(thread);
        }
        let number = state.next_job;
        state.next_job += 1;
        state.jobs.insert(number, Job { work, vacancies: workers, running: 0, panic: None });
        let wants_all = workers >= state.threads.len();
        drop(state);
        if wants_all {
            self.job_offered.notify_all();
        } else {
            (0..workers).for_each(|_| self.job_offered.notify_one());
        }
        Offer { pool: self, number }
    }

    /// The life of a worker.
    fn serve(&self) {
        let mut state = self.lock();
        while !state.is_stopping {
            let Some((&number, job)) = state.jobs.iter_mut().find(|(_, job)| job.vacancies > 0) else {
                state = self.job_offered.wait(state).unwrap_or_else(PoisonError::into_inner);
                continue;
            };
            job.vacancies -= 1;
            job.running += 1;
            let work = job.work;
            drop(state);
            let outcome = panic::catch_unwind(AssertUnwindSafe(work));
            state = self.lock();
            let job = state.job(number);
            job.running -= 1;
            if let Err(panic) = outcome {
                job.panic = Some(panic);
            }
            if job.running == 0 {
                self.worker_finished.notify_all();
            }
        }
    }
}

impl State {
    fn job(&mut self, number: u64) -> &mut Job {
        self.jobs.get_mut(&number).expect("a job stays until its offer is dropped")
    }
}

/// A job that workers may take, until this is dropped.
struct Offer {
    pool: &'static Pool,
    number: u64,
}

impl Offer {
    /// Stops more workers from starting, and waits a little for those that have. Says whether all have finished.
    fn withdraw(&self) -> bool {
        let mut state = self.pool.lock();
        state.job(self.number).vacancies = 0;
        let is_running = |state: &mut State| state.job(self.number).running > 0;
        let waited = self.pool.worker_finished.wait_timeout_while(state, WAIT_BETWEEN_POLLS, is_running);
        !waited.unwrap_or_else(PoisonError::into_inner).1.timed_out()
    }
}

impl Drop for Offer {
    fn drop(&mut self) {
        while !self.withdraw() {}
        self.pool.lock().jobs.remove(&self.number);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
    use std::time::Instant;

    use super::*;

    fn wait_until(is_true: impl Fn() -> bool) {
        let start = Instant::now();
        while !is_true() {
            assert!(start.elapsed() < Duration::from_secs(20), "gave up waiting");
            thread::sleep(Duration::from_millis(1));
        }
    }

    #[test]
    fn a_caller_does_not_wait_for_workers_that_are_busy_elsewhere() {
        let workers = (cores() - 1).max(1);
        let (busy, has_polled, may_finish) = (AtomicUsize::new(0), AtomicBool::new(false), AtomicBool::new(false));
        let occupy = || {
            busy.fetch_add(1, SeqCst);
            wait_until(|| may_finish.load(SeqCst));
            busy.fetch_sub(1, SeqCst);
        };
        thread::scope(|scope| {
            // This caller ends its own part early, and polls while it waits.
            let slow = scope.spawn(|| {
                let own_work = |_: &mut _| wait_until(|| busy.load(SeqCst) == workers);
                share(workers, &occupy, &mut (), own_work, |()| has_polled.store(true, SeqCst));
                busy.load(SeqCst)
            });
            wait_until(|| has_polled.load(SeqCst));
            share(workers, &|| panic!("no worker is free"), &mut (), |()| {}, |()| panic!("the caller waited"));
            may_finish.store(true, SeqCst);
            assert_eq!(slow.join().unwrap(), 0, "the slow caller left its workers behind");
        });
    }

    #[test]
    fn a_panic_of_a_worker_reaches_the_caller() {
        let has_started = AtomicBool::new(false);
        let work = || {
            has_started.store(true, SeqCst);
            panic!("from a worker");
        };
        let call = || share(1, &work, &mut (), |()| wait_until(|| has_started.load(SeqCst)), |()| {});
        assert_eq!(panic::catch_unwind(call).unwrap_err().downcast_ref(), Some(&"from a worker"));
    }
}

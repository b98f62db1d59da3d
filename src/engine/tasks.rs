//! Spreads rows over threads. The caller's thread is one of them, and the only one that talks to the host.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use super::{Host, pool};
use crate::error::{Error, Result};
use crate::limits;
use crate::program::Program;
use crate::value::Value;

/// The work that a thread takes at a time: about 50 µs, in the tenths of a nanosecond of a plan's cost.
const TASK_COST: usize = 500_000;
/// Waking a worker pays from about this many tasks.
const FEWEST_SHARED_TASKS: usize = 4;
/// Nothing is known about the time of a row with loops.
const INTERPRETED_TASK_ROWS: usize = 64;

/// How many rows a thread takes at a time, given the cost of one if that is known.
pub fn rows_per_task(cost: Option<usize>) -> usize {
    cost.map_or(INTERPRETED_TASK_ROWS, |cost| (TASK_COST / cost).next_power_of_two())
}

/// How many of the `allowed` threads may run rows of `program`.
pub fn threads_for(program: &Program, allowed: usize) -> usize {
    let calls_host = !program.hosts().is_empty() || program.uses_console;
    if calls_host { 1 } else { allowed.min(pool::cores().max(2)) }
}

/// Cuts `output` into tasks of `rows` rows, and calls `work` on up to `threads` threads. It does tasks until none is left.
pub fn spread(
    output: &mut [f64],
    rows: usize,
    threads: usize,
    host: &mut dyn Host,
    work: &(dyn Fn(&Tasks<'_>, &mut dyn Host) + Sync),
) -> Result<()> {
    let count = output.len().div_ceil(rows);
    let tasks = Tasks {
        remaining: Mutex::new(output.chunks_mut(rows).enumerate()),
        rows,
        first_failure: Mutex::new(None),
        is_interrupted: AtomicBool::new(false),
    };
    let own_work = |relay: &mut Relay<'_>| work(&tasks, relay);
    let mut relay = Relay { host: Some(host), is_interrupted: &tasks.is_interrupted };
    if threads > 1 && count >= FEWEST_SHARED_TASKS {
        let help = || own_work(&mut Relay { host: None, is_interrupted: &tasks.is_interrupted });
        pool::share(threads.min(count) - 1, &help, &mut relay, own_work, |relay| _ = relay.is_interrupted());
    } else {
        own_work(&mut relay);
    }
    match tasks.first_failure.into_inner().unwrap_or_else(PoisonError::into_inner) {
        Some((_, error)) => Err(error),
        None => Ok(()),
    }
}

/// Many short rows add up to a long run, which must notice an interrupt too.
#[derive(Default)]
pub struct Poller {
    steps: u64,
}

impl Poller {
    /// What a task counts as on the columns engine.
    pub const PLANNED_TASK_STEPS: u64 = limits::STEPS_PER_POLL / 16;

    pub fn count(&mut self, steps: u64, program: &Program, host: &mut dyn Host) -> Result<()> {
        self.steps += steps;
        if self.steps < limits::STEPS_PER_POLL {
            return Ok(());
        }
        self.steps = 0;
        if host.is_interrupted() { Err(program.error_at(0, limits::interrupted)) } else { Ok(()) }
    }
}

/// Hands out runs of rows, in order, until they end or one fails.
pub struct Tasks<'a> {
    remaining: Mutex<std::iter::Enumerate<std::slice::ChunksMut<'a, f64>>>,
    rows: usize,
    /// Of the tasks that failed, the one with the earliest rows, and why. So the error does not depend on timing.
    first_failure: Mutex<Option<(usize, Error)>>,
    is_interrupted: AtomicBool,
}

impl<'a> Tasks<'a> {
    /// The next task's first row, and its part of the output.
    pub fn next(&self) -> Option<(usize, &'a mut [f64])> {
        let (task, output) = self.remaining.lock().unwrap_or_else(PoisonError::into_inner).next()?;
        Some((task * self.rows, output))
    }

    /// Records the failure of the task that starts at `row`, and hands out no more tasks.
    pub fn fail(&self, row: usize, error: Error) {
        *self.remaining.lock().unwrap_or_else(PoisonError::into_inner) = [].chunks_mut(1).enumerate();
        let mut first = self.first_failure.lock().unwrap_or_else(PoisonError::into_inner);
        if first.as_ref().is_none_or(|&(first_row, _)| row < first_row) {
            *first = Some((row, error));
        }
    }
}

/// Lets workers see an interrupt that the caller's thread has seen.
struct Relay<'a> {
    host: Option<&'a mut dyn Host>,
    is_interrupted: &'a AtomicBool,
}

impl Relay<'_> {
    fn caller(&mut self) -> &mut dyn Host {
        *self.host.as_mut().expect("a batch that calls its host stays on the caller's thread")
    }
}

impl Host for Relay<'_> {
    fn call(&mut self, function: usize, arguments: &[f64]) -> Result<f64> {
        self.caller().call(function, arguments)
    }

    fn call_values(&mut self, function: usize, arguments: &[Value], memory_limit: usize) -> Result<Value> {
        self.caller().call_values(function, arguments, memory_limit)
    }

    fn print(&mut self, line: &str) -> Result<()> {
        self.caller().print(line)
    }

    fn input(&mut self, memory_limit: usize) -> Result<Option<String>> {
        self.caller().input(memory_limit)
    }

    fn is_interrupted(&mut self) -> bool {
        if !self.is_interrupted.load(Ordering::Relaxed) && self.host.as_mut().is_some_and(|host| host.is_interrupted())
        {
            self.is_interrupted.store(true, Ordering::Relaxed);
        }
        self.is_interrupted.load(Ordering::Relaxed)
    }
}

//! Runs many rows: on the columns engine where the code allows, else on the interpreter, and on several threads when
//! there is enough work. The caller's thread is one of them, and the only one that talks to the host.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use smallvec::SmallVec;

use super::Source;
use super::budget::Budget;
use super::columns::{Column, Plan};
use super::interpreter::{Machine, Store};
use super::random::Stream;
use super::{Host, pool};
use crate::error::{Error, Result};
use crate::limits;
use crate::program::Program;
use crate::value::Value;

/// The work that a thread takes at a time: about 50 µs, in the tenths of a nanosecond of [`Plan::cost`].
const TASK_COST: usize = 500_000;
/// The work of each thread while a Java array is pinned, which holds up the garbage collector: about 4 ms.
#[cfg(feature = "jvm")]
const PIN_COST: usize = 40_000_000;
/// Waking a worker pays from about this many tasks.
const FEWEST_SHARED_TASKS: usize = 4;
/// Nothing is known about the time of a row with loops.
const INTERPRETED_TASK_ROWS: usize = 64;

/// A program made ready for many rows.
pub struct Batch<'a> {
    pub program: &'a Program,
    /// Where each of the program's variables gets its value.
    sources: Vec<Source>,
    /// Set if the rows need cells that hold values.
    values: Option<Start>,
    plan: Option<Plan>,
    step_limit: u64,
    random: Stream,
    threads: usize,
}

/// What each row of a run on values starts from.
pub struct Start {
    /// The value of each of the program's variables that no column gives.
    pub variables: SmallVec<[Value; 8]>,
    pub store: Store,
}

/// Hands out runs of rows, in order, until they end or one fails.
struct Tasks<'a> {
    remaining: Mutex<std::iter::Enumerate<std::slice::ChunksMut<'a, f64>>>,
    rows: usize,
    /// Of the tasks that failed, the one with the earliest rows, and why. So the error does not depend on timing.
    first_failure: Mutex<Option<(usize, Error)>>,
    is_interrupted: AtomicBool,
}

impl<'a> Tasks<'a> {
    /// The next task's first row, and its part of the output.
    fn next(&self) -> Option<(usize, &'a mut [f64])> {
        let (task, output) = self.remaining.lock().unwrap_or_else(PoisonError::into_inner).next()?;
        Some((task * self.rows, output))
    }

    /// Records the failure of the task that starts at `row`, and hands out no more tasks.
    fn fail(&self, row: usize, error: Error) {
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

impl<'a> Batch<'a> {
    pub fn new(
        program: &'a Program,
        sources: Vec<Source>,
        values: Option<Start>,
        step_limit: u64,
        random: Stream,
        threads: usize,
    ) -> Self {
        let plan =
            if values.is_none() { Plan::new(program, &program.routines[0], &[], &sources, step_limit) } else { None };
        let calls_host = !program.hosts().is_empty() || program.uses_console;
        let threads = if calls_host { 1 } else { threads.min(pool::cores().max(2)) };
        Self { program, sources, values, plan, step_limit, random, threads }
    }

    /// How many rows may run while an array is pinned. `None` if rows can take long or call the host.
    #[cfg(feature = "jvm")]
    pub fn rows_per_pin(&self) -> Option<usize> {
        self.plan.as_ref().map(|plan| (PIN_COST / plan.cost()).max(1) * self.threads)
    }

    /// Runs the rows from `first_row` on, which `columns` and `output` start with.
    pub fn run(&self, first_row: usize, columns: &[Column<'_>], output: &mut [f64], host: &mut dyn Host) -> Result<()> {
        let rows =
            self.plan.as_ref().map_or(INTERPRETED_TASK_ROWS, |plan| (TASK_COST / plan.cost()).next_power_of_two());
        let count = output.len().div_ceil(rows);
        let tasks = Tasks {
            remaining: Mutex::new(output.chunks_mut(rows).enumerate()),
            rows,
            first_failure: Mutex::new(None),
            is_interrupted: AtomicBool::new(false),
        };
        let work = |relay: &mut Relay<'_>| self.work(&tasks, self.random.after(first_row), columns, relay);
        let mut relay = Relay { host: Some(host), is_interrupted: &tasks.is_interrupted };
        if self.threads > 1 && count >= FEWEST_SHARED_TASKS {
            let help = || work(&mut Relay { host: None, is_interrupted: &tasks.is_interrupted });
            pool::share(self.threads.min(count) - 1, &help, &mut relay, work, |relay| _ = relay.is_interrupted());
        } else {
            work(&mut relay);
        }
        match tasks.first_failure.into_inner().unwrap_or_else(PoisonError::into_inner) {
            Some((_, error)) => Err(error),
            None => Ok(()),
        }
    }

    /// Does tasks until none is left.
    fn work(&self, tasks: &Tasks<'_>, random: Stream, columns: &[Column<'_>], host: &mut Relay<'_>) {
        let mut planned = self.plan.as_ref().map(|plan| (plan, plan.scratch()));
        let mut machine = Machine::new(self.program, SmallVec::new(), Budget::new(0, 0), random);
        let mut work_since_poll = 0;
        while let Some((start, output)) = tasks.next() {
            let columns: SmallVec<[Column<'_>; 8]> = columns.iter().map(|column| column.from(start)).collect();
            let outcome = if let Some((plan, scratch)) = &mut planned {
                plan.run(&columns, output, random.after(start), scratch);
                self.poll(&mut work_since_poll, limits::STEPS_PER_POLL / 16, host)
            } else {
                output.iter_mut().enumerate().try_for_each(|(row, result)| {
                    *result = self.row(&mut machine, &columns, row, *result, random.after(start + row), host)?;
                    let steps = machine.budget.taken + u64::from(self.program.routines[0].steps);
                    self.poll(&mut work_since_poll, steps, host)
                })
            };
            if let Err(error) = outcome {
                tasks.fail(start, error);
            }
        }
    }

    /// `old` is what the output holds in this row.
    fn row(
        &self,
        machine: &mut Machine<'_>,
        columns: &[Column<'_>],
        row: usize,
        old: f64,
        random: Stream,
        host: &mut dyn Host,
    ) -> Result<f64> {
        machine.variables.clear();
        machine.variables.extend(self.sources.iter().map(|source| match *source {
            Source::Uniform(value) => value,
            Source::Input(column) => match columns[column as usize] {
                Column::Values(values) => values[row],
                Column::Output => old,
            },
        }));
        (machine.budget, machine.random) = (Budget::new(self.step_limit, 0), random);
        let Some(start) = &self.values else { return machine.run(host) };
        let mut variables = start.variables.clone();
        for ((value, &number), source) in variables.iter_mut().zip(&machine.variables).zip(&self.sources) {
            if let Source::Input(_) = source {
                *value = number.into();
            }
        }
        let mut on_values = Machine::with_store(self.program, variables, machine.budget, random, start.store.clone());
        let result = on_values.run(host)?;
        machine.budget = on_values.budget;
        self.program.number_from(&result)
    }

    /// Many short rows add up to a long run, which must notice an interrupt too.
    fn poll(&self, since_poll: &mut u64, steps: u64, host: &mut dyn Host) -> Result<()> {
        *since_poll += steps;
        if *since_poll < limits::STEPS_PER_POLL {
            return Ok(());
        }
        *since_poll = 0;
        if host.is_interrupted() { Err(self.program.error_at(0, limits::interrupted)) } else { Ok(()) }
    }
}

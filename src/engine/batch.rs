//! Runs many rows: on the columns engine where the code allows, else on the interpreter, and on several threads when
//! there is enough work.

use smallvec::SmallVec;

use super::budget::Budget;
use super::columns::{Column, Plan};
use super::interpreter::{Machine, Store};
use super::random::Stream;
use super::tasks::{self, Poller, Tasks};
use super::{Host, Source};
use crate::error::Result;
use crate::program::Program;
use crate::value::Value;

/// The work of each thread while a Java array is pinned, which holds up the garbage collector: about 4 ms.
#[cfg(feature = "jvm")]
const PIN_COST: usize = 40_000_000;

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
        let threads = tasks::threads_for(program, threads);
        Self { program, sources, values, plan, step_limit, random, threads }
    }

    /// How many rows may run while an array is pinned. `None` if rows can take long or call the host.
    #[cfg(feature = "jvm")]
    pub fn rows_per_pin(&self) -> Option<usize> {
        self.plan.as_ref().map(|plan| (PIN_COST / plan.cost()).max(1) * self.threads)
    }

    /// Runs the rows from `first_row` on, which `columns` and `output` start with.
    pub fn run(&self, first_row: usize, columns: &[Column<'_>], output: &mut [f64], host: &mut dyn Host) -> Result<()> {
        let rows = tasks::rows_per_task(self.plan.as_ref().map(Plan::cost));
        let random = self.random.after(first_row);
        tasks::spread(output, rows, self.threads, host, &|tasks, host| self.work(tasks, random, columns, host))
    }

    /// Does tasks until none is left.
    fn work(&self, tasks: &Tasks<'_>, random: Stream, columns: &[Column<'_>], host: &mut dyn Host) {
        let mut planned = self.plan.as_ref().map(|plan| (plan, plan.scratch()));
        let mut machine = Machine::new(self.program, SmallVec::new(), Budget::new(0, 0), random);
        let mut poller = Poller::default();
        while let Some((start, output)) = tasks.next() {
            let columns: SmallVec<[Column<'_>; 8]> = columns.iter().map(|column| column.from(start)).collect();
            let outcome = if let Some((plan, scratch)) = &mut planned {
                plan.run(&columns, output, random.after(start), scratch);
                poller.count(Poller::PLANNED_TASK_STEPS, self.program, host)
            } else {
                output.iter_mut().enumerate().try_for_each(|(row, result)| {
                    *result = self.row(&mut machine, &columns, row, *result, random.after(start + row), host)?;
                    let steps = machine.budget.taken + u64::from(self.program.routines[0].steps);
                    poller.count(steps, self.program, host)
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
}

//! Runs a program once for each row of a table, whose columns may hold any values.
//!
//! Columns of plain numbers go to a `Batch`. Others go through probes, and `interpreted` runs the rows that those leave.
//! `scope` says what each name means.

mod interpreted;
mod scope;

use std::sync::{Mutex, PoisonError};

use super::defaults::Defaults;
use super::rows::unequal_columns;
use super::state::{Settings, State};
use super::storage::Storage;
use super::{Vm, Wanted};
use crate::compile::choice::{self, Choice};
use crate::compile::refuse_totals;
use crate::engine::batch::Batch;
use crate::engine::columns::Column;
use crate::engine::interpreter::Store;
use crate::engine::probes::{Input, Probed};
use crate::engine::random::Stream;
use crate::engine::table::TableColumn;
use crate::engine::tasks::{self, Poller, Tasks};
use crate::engine::{Host, Source, pool};
use crate::error::Result;
use crate::limits;
use crate::program::Program;
use crate::value::{Meter, Value};
use interpreted::Interpreted;
use scope::Scope;

/// Beyond the memory limit, results may take this many bytes for each row.
const RESULT_BYTES_PER_ROW: usize = 1 << 10;

/// The columns for a run over rows, and what the caller asks of it.
pub struct Table<'a> {
    /// By name. Each has as many rows as the output.
    pub columns: &'a [(&'a str, TableColumn<'a>)],
    /// What a row may give.
    pub wanted: Wanted,
    /// Whether a one-argument `sum`, `avg`, `min`, `max` or `prod` of a column of numbers is a `type` error.
    pub refuses_totals: bool,
}

/// What the numbers in the output of a run over rows stand for.
#[derive(Debug, PartialEq)]
pub enum Results {
    /// Themselves. If any kind was wanted, these rows are null, in order. They hold NaN.
    Numbers {
        /// The rows whose result is null.
        nulls: Vec<usize>,
    },
    /// Indexes into these values, which may repeat, and some of which no row may have.
    Indexes(Vec<Value>),
}

impl Program {
    /// Runs once for each row of `output`, with the default limits. Only `pi` and `e` have defaults.
    pub fn run_table(&self, table: &Table<'_>, output: &mut [f64], host: &mut dyn Host) -> Result<Results> {
        let mut settings = State::new().settings;
        let random = settings.take_runs(self, output.len());
        let scope = Scope::new(table.columns, Defaults::Constants);
        Run::new(self, table, scope, Store::default(), &settings, random).run(output, host)
    }
}

impl<S: Storage> Vm<S> {
    /// Runs a program once for each row of `output`. Other variables come from the VM, which does not change.
    pub fn run_table(
        &self,
        program: &Program,
        table: &Table<'_>,
        output: &mut [f64],
        host: &mut dyn Host,
    ) -> Result<Results> {
        let mut frame = self.lock()?;
        let mut scope = Scope::new(table.columns, Defaults::of(program, &frame));
        let reading = choice::choose(program, &mut scope.typical_kinds()).map(|choice| choice.program);
        let reading = reading.unwrap_or_else(|_| {
            // A VM may have very many names, so they are copied only for an error.
            scope.suggestible = frame.suggestible_names().map(String::from).collect();
            program
        });
        let random = frame.state.settings.take_runs(reading, output.len());
        let run = Run::new(program, table, scope, frame.store(), &frame.state.settings, random);
        drop(frame);
        run.run(output, host)
    }
}

struct Run<'a> {
    program: &'a Program,
    table: &'a Table<'a>,
    scope: Scope<'a>,
    store: Store,
    step_limit: u64,
    threads: usize,
    random: Stream,
}

/// The results of the interpreter that the output cannot hold as they are.
#[derive(Default)]
struct SetAside {
    values: Vec<(usize, Value)>,
    bytes: usize,
}

impl<'a> Run<'a> {
    fn new(
        program: &'a Program,
        table: &'a Table<'a>,
        scope: Scope<'a>,
        store: Store,
        settings: &Settings,
        random: Stream,
    ) -> Self {
        let is_private = |(_, column): &(&str, TableColumn<'_>)| matches!(column, TableColumn::Entries(entries) if !entries.is_shareable());
        let allowed =
            if table.columns.iter().any(is_private) { 1 } else { settings.threads.unwrap_or_else(pool::cores) };
        let threads = tasks::threads_for(program, allowed);
        Self { program, table, scope, store, step_limit: settings.step_limit, threads, random }
    }

    fn run(&self, output: &mut [f64], host: &mut dyn Host) -> Result<Results> {
        let rows = output.len();
        for (name, column) in self.table.columns {
            if let Some(length) = column.rows().filter(|&length| length != rows) {
                return Err(unequal_columns(name, length, rows));
            }
        }
        let mixed = self.scope.mixed_columns(self.program);
        let typical = choice::choose(self.program, &mut self.scope.typical_kinds());
        // With mixed columns, each row has kinds of its own, and so its own errors.
        let may_suit_some_row = || {
            !mixed.is_empty() && (rows > 0 || choice::choose(self.program, &mut self.scope.kinds(|_| false)).is_ok())
        };
        if let Err(error) = &typical
            && !may_suit_some_row()
        {
            return Err(error.clone());
        }
        if self.table.refuses_totals {
            refuse_totals(self.program, &|variable| self.scope.summand(variable))?;
        }
        let reading = match typical {
            Ok(typical) if mixed.is_empty() && !typical.needs_values => {
                return self.run_on_numbers(typical, output, host);
            }
            Ok(typical) if mixed.is_empty() => Some(typical.program),
            _ => self.program.settled_reading(&mut |name| Ok(self.scope.has(name)))?,
        };
        let probed =
            reading.filter(|reading| !reading.is_decimal).map_or(Ok(None), |reading| self.probed(reading, host))?;
        let aside = Mutex::new(SetAside::default());
        let task_rows = tasks::rows_per_task(probed.as_ref().map(Probed::cost));
        tasks::spread(output, task_rows, self.threads, host, &|tasks, host| {
            self.work(tasks, probed.as_ref(), Interpreted::new(self, &mixed), &aside, rows, host);
        })?;
        let mut aside = aside.into_inner().unwrap_or_else(PoisonError::into_inner).values;
        aside.sort_unstable_by_key(|&(row, _)| row);
        Ok(gather(output, probed.and_then(|probed| probed.constants), aside))
    }

    fn run_on_numbers(&self, choice: Choice<'a>, output: &mut [f64], host: &mut dyn Host) -> Result<Results> {
        let (mut sources, mut columns) = (Vec::new(), Vec::new());
        for input in self.scope.inputs(choice.program, &mut self.scope.typical_kinds())? {
            sources.push(match input {
                Input::Column(index, _) if let TableColumn::Numbers(numbers) = self.table.columns[index].1 => {
                    columns.push(Column::Values(numbers));
                    Source::Input(columns.len() as u32 - 1)
                }
                Input::Uniform(Value::Number(number), _) => Source::Uniform(number),
                _ => Source::Uniform(f64::NAN),
            });
        }
        let batch = Batch::new(choice.program, sources, None, self.step_limit, self.random, self.threads);
        batch.run(0, &columns, output, host)?;
        Ok(Results::Numbers { nulls: Vec::new() })
    }

    fn probed(&self, reading: &Program, host: &mut dyn Host) -> Result<Option<Probed<'a>>> {
        let Ok(inputs) = self.scope.inputs(reading, &mut self.scope.kinds(|_| false)) else { return Ok(None) };
        let columns: Vec<&TableColumn<'_>> = self.table.columns.iter().map(|(_, column)| column).collect();
        let limits = Meter::new(self.store.memory_limit, self.step_limit);
        let takes_any = self.table.wanted == Wanted::Any;
        let mut poller = Poller::default();
        let poll = &mut |steps| poller.count(steps, self.program, host);
        let probed = Probed::new(reading, &inputs, &columns, limits, takes_any, poll)?;
        Ok(probed.filter(|probed| takes_any || probed.constants.is_none()))
    }

    /// Does tasks until none is left.
    fn work(
        &self,
        tasks: &Tasks<'_>,
        probed: Option<&Probed<'_>>,
        mut interpreted: Interpreted<'_>,
        aside: &Mutex<SetAside>,
        rows: usize,
        host: &mut dyn Host,
    ) {
        let holds_indexes = probed.is_some_and(|probed| probed.constants.is_some());
        let most_bytes = self.store.memory_limit.saturating_add(rows.saturating_mul(RESULT_BYTES_PER_ROW));
        let mut probed = probed.map(|probed| (probed, probed.workspace()));
        let mut poller = Poller::default();
        let mut task = |start: usize, output: &mut [f64]| {
            let left = match &mut probed {
                Some((probed, workspace)) => {
                    poller.count(Poller::PLANNED_TASK_STEPS, self.program, host)?;
                    let poll = &mut |steps| poller.count(steps, self.program, host);
                    probed.run(start, output, self.random.after(start), workspace, poll)?
                }
                None => (start..start + output.len()).collect(),
            };
            for row in left {
                let (result, steps) = interpreted.run(row, host)?;
                output[row - start] = result.as_number().unwrap_or(f64::NAN);
                if holds_indexes || !matches!(result, Value::Number(_)) {
                    let mut aside = aside.lock().unwrap_or_else(PoisonError::into_inner);
                    aside.bytes = aside.bytes.saturating_add(result.size());
                    if aside.bytes > most_bytes {
                        return Err(self.program.locate(limits::too_much_memory(self.store.memory_limit)));
                    }
                    aside.values.push((row, result));
                }
                poller.count(steps, self.program, host)?;
            }
            Ok(())
        };
        while let Some((start, output)) = tasks.next() {
            if let Err(error) = task(start, output) {
                tasks.fail(start, error);
            }
        }
    }
}

/// Joins the output with the results that were set aside, which are in the order of their rows.
fn gather(output: &mut [f64], constants: Option<Vec<Value>>, aside: Vec<(usize, Value)>) -> Results {
    if let Some(mut values) = constants {
        for (row, value) in aside {
            output[row] = values.len() as f64;
            values.push(value);
        }
        return Results::Indexes(values);
    }
    if aside.iter().all(|(_, value)| value.is_null()) {
        return Results::Numbers { nulls: aside.into_iter().map(|(row, _)| row).collect() };
    }
    let mut values = Vec::with_capacity(output.len());
    for (row, result) in output.iter_mut().enumerate() {
        values.push(Value::Number(std::mem::replace(result, row as f64)));
    }
    for (row, value) in aside {
        values[row] = value;
    }
    Results::Indexes(values)
}

//! Runs a program once on the host's objects, and reads of them only what the run reaches.
//!
//! `names` finds the variables and chooses the reading. `fetcher` answers the run's requests. `assumptions` says
//! what a kernel may expect of other data.

#[cfg(feature = "jvm")]
mod assumptions;
mod fetcher;
mod names;

use smallvec::SmallVec;

use super::Vm;
use super::defaults::Defaults;
use super::storage::Storage;
use crate::compile::choice::{self, Held};
use crate::engine::budget::Budget;
use crate::engine::interpreter::{Machine, Store};
use crate::engine::random::Stream;
use crate::engine::{Host, UNSET};
use crate::error::{Error, Result};
use crate::limits;
use crate::program::Program;
use crate::value::{Value, expect_number};
use fetcher::Fetcher;
pub(crate) use names::Names;

/// A value of the host's. A list or a record stays with the host, which gives it a number for the length of the run.
#[derive(Clone)]
pub enum Part {
    /// A value that has been copied: usually null, a number or a text.
    Value(Value),
    /// A list.
    List(u32),
    /// A record, or an object that is no value at all and says so when it is read.
    Record(u32),
}

/// The host's variables for one run, and the lists and records that they lead to. Names of variables are normalized.
pub trait Objects {
    /// What a variable holds. `None` if there is one, and only a getter could tell what it holds.
    fn peek(&mut self, name: &str) -> Result<Option<Held>>;

    /// The names to suggest for one that has no value.
    fn names(&mut self) -> Vec<String>;

    /// Reads a variable that exists.
    fn variable(&mut self, name: &str) -> Result<Part>;

    /// Reads one field of a record, if it has that field.
    fn field(&mut self, record: u32, name: &str) -> Result<Option<Part>>;

    /// The names of a record's fields, in order.
    fn field_names(&mut self, record: u32) -> Result<Vec<String>>;

    /// How many elements a list has.
    fn length(&mut self, list: u32) -> Result<usize>;

    /// Reads one element of a list. The index is below its length.
    fn element(&mut self, list: u32, index: usize) -> Result<Part>;

    /// Copies all of a list or a record, which may take up to `memory_limit` bytes.
    fn copy(&mut self, object: u32, memory_limit: usize) -> Result<Value>;
}

/// What a run has beside its variables.
struct Limits {
    store: Store,
    steps: u64,
    /// `None` if the run has no VM.
    random: Option<Stream>,
}

impl Program {
    /// Runs on the host's objects, with the default limits. Only `pi` and `e` have defaults, and what a script assigns is
    /// dropped. A getter runs only when the run reaches it, unless the choice between two readings needs its kind.
    pub fn run_on_objects(&self, objects: &mut dyn Objects, host: &mut dyn Host) -> Result<Value> {
        let limits = Limits { store: Store::default(), steps: limits::DEFAULT_STEPS, random: None };
        run(self, Names::new(objects, Defaults::Constants), limits, host)
    }
}

impl<S: Storage> Vm<S> {
    /// As [`Program::run_on_objects`], with this VM's limits, and its variables behind the objects. It does not change.
    pub fn run_on_objects(&self, program: &Program, objects: &mut dyn Objects, host: &mut dyn Host) -> Result<Value> {
        let mut frame = self.lock()?;
        let (defaults, store) = (Defaults::of(program, &frame), frame.store());
        let settings = &mut frame.state.settings;
        let random = settings.take_runs(program.full().unwrap_or(program), 1);
        let limits = Limits { store, steps: settings.step_limit, random: Some(random) };
        drop(frame);
        run(program, Names::new(objects, defaults), limits, host)
    }
}

fn run(program: &Program, mut names: Names<'_>, limits: Limits, host: &mut dyn Host) -> Result<Value> {
    let choice = names.choose(program)?;
    let (reading, budget) = (choice.program, Budget::new(limits.steps, 0));
    let random = limits.random.unwrap_or_else(|| Stream::unseeded(reading.uses_random));
    let mut roots = Vec::with_capacity(reading.variables.len());
    for variable in &reading.variables {
        roots.push(if variable.input_at.is_some() { choice::find_root(variable, &mut names)? } else { None });
    }
    let mut fetcher = Fetcher::new(names, roots, limits.store.memory_limit, reading.is_decimal, host);
    let mut variables = SmallVec::<[Value; 8]>::new();
    for (index, variable) in (0..).zip(&reading.variables) {
        let value = if variable.is_assigned || !choice.needs_values {
            let located = |error: Error| reading.locate(error.at(variable.input_at.unwrap_or_default()));
            fetcher.whole_variable(index).map_err(located)?
        } else {
            None
        };
        variables.push(value.unwrap_or(Value::Number(f64::from_bits(UNSET))));
    }
    if !choice.needs_values {
        let numbers = variables.iter().map(expect_number).collect::<Result<_>>()?;
        return Machine::new(reading, numbers, budget, random).run(&mut fetcher).map(Value::Number);
    }
    Machine::with_store(reading.fetching(), variables, budget, random, limits.store).run(&mut fetcher)
}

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
use crate::compile::choice::{self, Choice, Held};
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

    /// Whether only runs in the full reading have set a variable, which then hides no function.
    fn is_from_full_runs(&mut self, _name: &str) -> bool {
        false
    }

    /// Reads a variable that exists.
    fn variable(&mut self, name: &str) -> Result<Part>;

    /// Reads one field of a record, if it has that field.
    fn field(&mut self, record: u32, name: &str) -> Result<Option<Part>>;

    /// The names of a record's fields, in order.
    fn field_names(&mut self, record: u32) -> Result<Vec<String>>;

    /// How many elements a list has.
    fn length(&mut self, list: u32) -> Result<usize>;

    /// As [`Self::length`], when no element may be read afterwards. A host need not copy a set for this.
    fn count(&mut self, list: u32) -> Result<usize> {
        self.length(list)
    }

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
        self.prepare_on_objects(objects, host)?.run().map(|outcome| outcome.result)
    }

    /// The first half of [`Self::run_on_objects`], for a host that also wants what a script assigns.
    #[inline(always)]
    pub(crate) fn prepare_on_objects<'a>(
        &'a self,
        objects: &'a mut dyn Objects,
        host: &'a mut dyn Host,
    ) -> Result<Prepared<'a>> {
        let limits = Limits { store: Store::default(), steps: limits::DEFAULT_STEPS, random: None };
        Prepared::new(self, Names::new(objects, Defaults::Constants), limits, host)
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
        Prepared::new(program, Names::new(objects, defaults), limits, host)?.run().map(|outcome| outcome.result)
    }
}

/// A run whose reading has been chosen.
pub struct Prepared<'a> {
    pub reading: &'a Program,
    /// What it starts with. A run on values has only those that it assigns, and fetches the others.
    pub variables: SmallVec<[Value; 8]>,
    needs_values: bool,
    fetcher: Fetcher<'a, 'a>,
    limits: Limits,
}

/// How a run has ended.
#[cfg_attr(not(feature = "jvm"), expect(dead_code, reason = "only Java's script engine keeps more than the result"))]
pub struct Outcome {
    pub result: Value,
    /// As the run left them, in the order of its reading's.
    pub variables: SmallVec<[Value; 8]>,
    pub steps: u64,
}

impl<'a> Prepared<'a> {
    // This and `run` are inlined, as a short rule would spend much of its time moving their results.
    #[inline(always)]
    fn new(program: &'a Program, mut names: Names<'a>, limits: Limits, host: &'a mut dyn Host) -> Result<Self> {
        let Choice { program: reading, needs_values } = names.choose(program)?;
        let mut roots = Vec::with_capacity(reading.variables.len());
        for variable in &reading.variables {
            roots.push(choice::find_input(variable, &mut names)?);
        }
        let mut fetcher = Fetcher::new(names, roots, limits.store.memory_limit, reading.is_decimal, host);
        let mut variables = SmallVec::new();
        for (index, variable) in (0..).zip(&reading.variables) {
            let value = if variable.is_assigned || !needs_values {
                let located = |error: Error| reading.locate(error.at(variable.input_at.unwrap_or_default()));
                fetcher.whole_variable(index).map_err(located)?
            } else {
                None
            };
            variables.push(value.unwrap_or(Value::Number(f64::from_bits(UNSET))));
        }
        Ok(Self { reading, variables, needs_values, fetcher, limits })
    }

    /// The variables, if the run needs only numbers.
    #[cfg(feature = "jvm")]
    pub fn numbers(&self) -> Option<SmallVec<[f64; 8]>> {
        if self.needs_values { None } else { self.variables.iter().map(Value::as_number).collect() }
    }

    #[inline(always)]
    pub fn run(self) -> Result<Outcome> {
        let Self { reading, variables, needs_values, mut fetcher, limits } = self;
        let budget = Budget::new(limits.steps, 0);
        let random = limits.random.unwrap_or_else(|| Stream::unseeded(reading.uses_random));
        if needs_values {
            let mut machine = Machine::with_store(reading.fetching(), variables, budget, random, limits.store);
            let result = machine.run(&mut fetcher)?;
            return Ok(Outcome { result, variables: machine.variables, steps: machine.budget.taken });
        }
        let numbers = variables.iter().map(expect_number).collect::<Result<_>>()?;
        let mut machine = Machine::new(reading, numbers, budget, random);
        let result = machine.run(&mut fetcher)?.into();
        let variables = machine.variables.into_iter().map(Value::Number).collect();
        Ok(Outcome { result, variables, steps: machine.budget.taken })
    }
}

//! The state that programs run against: a [`Vm`] holds variables, and a [`Calculator`] adds `ans` and a cache.
//!
//! `state` is what a VM's lock guards, `storage` says where its numbers live, and `frame` joins the two while it is locked.

mod calculator;
mod frame;
mod names;
mod recent;
mod state;
mod storage;

use foldhash::HashMap;
use smallvec::SmallVec;
use try_lock::TryLock;

use crate::engine::Source;
use crate::engine::batch::Batch;
use crate::engine::budget::Budget;
use crate::engine::columns::Column;
use crate::engine::interpreter::{Machine, plain};
use crate::engine::random::{self, Stream};
use crate::engine::{Host, NoHost, UNSET, pool};
use crate::error::{Error, Result, quoted};
use crate::limits;
use crate::program::{Program, Variable};
use crate::syntax::characters;
pub use calculator::Calculator;
use frame::Frame;
pub(crate) use names::PRESETS;
pub(crate) use state::State;
use storage::Own;
pub(crate) use storage::Storage;

/// Variables, and the settings for runs.
///
/// It is for one thread at a time: a call that meets another fails with [`ErrorKind::Busy`](crate::ErrorKind::Busy). It
/// is not held while a host function runs, so that may use it.
pub struct Vm<S = Own> {
    pub(crate) storage: S,
}

impl Default for Vm {
    fn default() -> Self {
        Self::new()
    }
}

impl Vm {
    /// A VM with the default variables and an unpredictable seed.
    pub fn new() -> Self {
        Self::owning(State { numbers: PRESETS.map(|(_, value)| value).into(), ..State::new() })
    }

    fn owning(state: State) -> Self {
        Self { storage: Own(TryLock::new(state)) }
    }

    /// An independent VM with the same variables and settings.
    pub fn try_clone(&self) -> Result<Self> {
        let state = self.lock()?.state;
        let (names, numbers, settings) = (state.names.clone(), state.numbers.clone(), state.settings.clone());
        Ok(Self::owning(State { names, numbers, settings, ..State::new() }))
    }
}

impl<S: Storage> Vm<S> {
    #[inline]
    pub(crate) fn lock(&self) -> Result<Frame<'_, S>> {
        Frame::lock(&self.storage)
    }

    /// Sets a variable, creating it if it is new.
    #[inline]
    pub fn set_var(&self, name: &str, value: f64) -> Result<()> {
        self.lock()?.set_var(name, value).map(drop)
    }

    /// The value of a variable.
    pub fn get_var(&self, name: &str) -> Result<f64> {
        let frame = self.lock()?;
        frame.slot_with_value(name).map(|slot| frame.get(slot))
    }

    /// Every variable that has a value, oldest first.
    pub fn variables(&self) -> Result<Vec<(String, f64)>> {
        Ok(self.lock()?.variables().map(|(name, value)| (name.to_owned(), value)).collect())
    }

    /// Sets how many steps one run, or one row, may take.
    pub fn set_step_limit(&self, steps: i64) -> Result<()> {
        let steps = u64::try_from(steps).map_err(|_| Error::argument("the step limit cannot be negative"))?;
        self.lock()?.state.settings.step_limit = steps;
        Ok(())
    }

    /// Makes `random` repeatable from here on.
    pub fn set_seed(&self, seed: i64) -> Result<()> {
        let settings = &mut self.lock()?.state.settings;
        settings.seed = seed.cast_unsigned();
        settings.is_seeded = true;
        settings.runs = 0;
        Ok(())
    }

    /// Sets the most threads that [`Self::run_all`] uses. The default is one for each core.
    pub fn set_threads(&self, threads: i64) -> Result<()> {
        if threads < 1 {
            return Err(Error::argument("at least one thread is needed"));
        }
        self.lock()?.state.settings.threads = Some(usize::try_from(threads).unwrap_or(usize::MAX));
        Ok(())
    }

    /// Runs a program that calls no host function.
    #[inline]
    pub fn run(&self, program: &Program) -> Result<f64> {
        self.run_with(program, &mut NoHost)
    }

    /// Runs a program. If that fails, no variable has changed.
    #[inline]
    pub fn run_with(&self, program: &Program, host: &mut dyn Host) -> Result<f64> {
        let frame = self.lock()?;
        match frame.state.recent.program(program.id) {
            Some(slots) => Ok(plain::run(program, |variable| frame.get(slots[variable]))),
            None => self.bind_and_run(frame, program, host),
        }
    }

    #[inline(never)]
    fn bind_and_run(&self, mut frame: Frame<'_, S>, program: &Program, host: &mut dyn Host) -> Result<f64> {
        let slots = frame.bind(program)?;
        if !plain::suffices(program) {
            return self.run_unlocked(frame, program, &slots, host);
        }
        // Only plain programs are remembered, which saves asking each time.
        frame.state.recent.remember_program(program.id, &slots);
        Ok(plain::run(program, |variable| frame.get(slots[variable])))
    }

    /// Works on a copy of the variables, and holds the VM only to take that and to put it back.
    #[inline(never)]
    fn run_unlocked(
        &self,
        mut frame: Frame<'_, S>,
        program: &Program,
        slots: &[u32],
        host: &mut dyn Host,
    ) -> Result<f64> {
        let load = |(variable, &slot): (&Variable, &u32)| {
            if variable.needed_at.is_some() { frame.get(slot) } else { f64::from_bits(UNSET) }
        };
        let before: SmallVec<[f64; 8]> = program.variables.iter().zip(slots).map(load).collect();
        let settings = &mut frame.state.settings;
        let budget = Budget::new(settings.step_limit, 0);
        let mut machine = Machine::new(program, before.clone(), budget, settings.take_runs(program, 1));
        drop(frame);
        let result = machine.run(host)?;
        let mut frame = self.lock()?;
        frame.state.steps_taken = machine.budget.taken;
        // Only what the run changed, so that what a host function set meanwhile stays.
        for ((&slot, before), &after) in slots.iter().zip(&before).zip(&machine.variables) {
            if after.to_bits() != before.to_bits() {
                frame.set(slot, after);
            }
        }
        Ok(result)
    }

    /// Runs a program once for each row of `output`. Other variables come from the VM, which does not change.
    pub fn run_all(
        &self,
        program: &Program,
        columns: &[(&str, Column<'_>)],
        output: &mut [f64],
        host: &mut dyn Host,
    ) -> Result<()> {
        let length = |column| if let Column::Values(values) = column { values.len() } else { output.len() };
        let lengths: Vec<(&str, usize)> = columns.iter().map(|&(name, column)| (name, length(column))).collect();
        let columns: Vec<Column<'_>> = columns.iter().map(|&(_, column)| column).collect();
        self.batch(program, &lengths, output.len())?.run(0, &columns, output, host)
    }

    /// Checks the names and lengths of columns, and makes `program` ready for them.
    pub(crate) fn batch<'a>(&self, program: &'a Program, columns: &[(&str, usize)], rows: usize) -> Result<Batch<'a>> {
        if let Some((name, length)) = columns.iter().find(|&&(_, length)| length != rows) {
            let name = quoted(name);
            return Err(Error::argument(format!("columns differ in length: {name} has {length} rows, not {rows}")));
        }
        let names: HashMap<_, u32> = columns.iter().map(|(name, _)| characters::normalize(name)).zip(0..).collect();
        let mut frame = self.lock()?;
        let sources = program.variables.iter().map(|variable| {
            match (names.get(&variable.name), frame.find_set(&variable.name)) {
                (Some(&column), _) => Ok(Source::Input(column)),
                (None, Some(slot)) => Ok(Source::Uniform(frame.get(slot))),
                (None, None) if variable.needed_at.is_none() => Ok(Source::Uniform(f64::NAN)),
                (None, None) => {
                    Err(program.unknown(variable, columns.iter().map(|&(name, _)| name).chain(frame.names())))
                }
            }
        });
        let sources = sources.collect::<Result<_>>()?;
        let settings = &mut frame.state.settings;
        let (step_limit, threads) = (settings.step_limit, settings.threads.unwrap_or_else(pool::cores));
        Ok(Batch::new(program, sources, step_limit, settings.take_runs(program, rows), threads))
    }
}

impl Program {
    /// Runs with no VM, so from any thread. `values` go with the program's variables, in their order.
    pub(crate) fn run_alone(&self, values: &[f64], host: &mut dyn Host) -> Result<f64> {
        if plain::suffices(self) {
            return Ok(plain::run(self, |variable| values[variable]));
        }
        let random = Stream { seed: random::fresh_seed(), ..Stream::default() };
        Machine::new(self, values.into(), Budget::new(limits::DEFAULT_STEPS, 0), random).run(host)
    }
}

//! The interpreter: one row at a time. It is the reference for what every instruction means.
//!
//! `plain` runs the instructions that touch only cells. [`Machine`] adds variables, steps and calls, and keeps its
//! frames on the heap, so that recursion needs no stack. Both are generic over what a `cell` holds. For cells that hold
//! any value, `values` has the further instructions, `quick` their commonest cases, `handlers` the catching of errors, and `store` the memory limit.

mod cell;
mod handlers;
pub mod plain;
mod quick;
mod store;
mod values;

use smallvec::SmallVec;

use super::budget::Budget;
use super::random::Stream;
use super::{Host, columns};
use crate::error::Result;
use crate::limits;
use crate::operation::{Series, counter};
use crate::program::Program;
use crate::program::instruction::{Call, Instruction, RESULT, Routine, Site, Target, ValueInstruction};
use crate::program::tuned::Tuned;
pub use cell::Content;
pub use store::Store;

/// What the live calls hold, as the limits count it.
#[derive(Clone, Copy, Default)]
pub struct Live {
    pub depth: u32,
    pub registers: u32,
}

struct Frame<'a> {
    routine: &'a Routine,
    next: usize,
    /// Where its cells start.
    base: usize,
    live: Live,
    /// Set if it computes a term.
    series: Option<Terms>,
}

#[derive(Clone, Copy)]
struct Terms {
    series: Series,
    /// Where the bounds, and then the captured values, lie among the cells.
    arguments: usize,
    from: f64,
    to: f64,
    round: f64,
    total: f64,
    site: Site,
}

pub struct Machine<'a, V: Content = f64> {
    pub program: &'a Program,
    /// In the order of the program's.
    pub variables: SmallVec<[V; 8]>,
    pub budget: Budget,
    pub random: Stream,
    pub store: V::Store,
    /// Where the variables are among the cells, while tuned code runs.
    variables_at: Option<usize>,
    value_instructions: &'a [ValueInstruction],
    cells: Vec<V>,
    frames: Vec<Frame<'a>>,
}

impl<'a> Machine<'a> {
    /// A machine for a program on numbers alone.
    pub fn new(program: &'a Program, variables: SmallVec<[f64; 8]>, budget: Budget, random: Stream) -> Self {
        Self::with_store(program, variables, budget, random, ())
    }
}

impl<'a, V: Content> Machine<'a, V> {
    pub fn with_store(
        program: &'a Program,
        variables: SmallVec<[V; 8]>,
        budget: Budget,
        random: Stream,
        store: V::Store,
    ) -> Self {
        let (value_instructions, cells, frames) = (&program.value_instructions[..], Vec::new(), Vec::new());
        Self { program, variables, budget, random, store, variables_at: None, value_instructions, cells, frames }
    }

    /// Runs the main code: natively, if the program is hot and the build has that engine.
    #[inline]
    pub fn run(&mut self, host: &mut dyn Host) -> Result<V> {
        #[cfg(feature = "native")]
        return super::native::run(self, host);
        #[cfg(not(feature = "native"))]
        self.interpret(host)
    }

    pub fn interpret(&mut self, host: &mut dyn Host) -> Result<V> {
        V::admit_variables(self)?;
        let live = Live { depth: 0, registers: self.program.routines[0].registers };
        match self.program.tuned() {
            Some(tuned) => self.run_tuned(tuned, live, host),
            None => self.run_routine(0, &[], live, host),
        }
    }

    /// The variables move into the main code's cells for the length of the run.
    fn run_tuned(&mut self, tuned: &'a Tuned, live: Live, host: &mut dyn Host) -> Result<V> {
        let places = tuned.variables_at..tuned.variables_at + self.variables.len();
        self.reset(&[]);
        self.cells.resize(places.start, V::from(0.0));
        self.cells.extend(self.variables.drain(..).chain(tuned.constants.iter().map(V::from_constant)));
        self.frames.push(Frame { routine: &tuned.main, next: 0, base: 0, live, series: None });
        (self.variables_at, self.value_instructions) = (Some(places.start), &tuned.value_instructions);
        let outcome = self.drive(host);
        (self.variables_at, self.value_instructions) = (None, &self.program.value_instructions);
        self.variables.extend(self.cells.drain(places));
        outcome
    }

    /// The variables, perhaps with other cells after them.
    fn current_variables(&self) -> &[V] {
        self.variables_at.map_or(&self.variables, |at| &self.cells[at..])
    }

    /// Runs a routine whose call has been paid for, and which `live` includes.
    pub fn run_routine(&mut self, routine: u32, arguments: &[V], live: Live, host: &mut dyn Host) -> Result<V> {
        self.reset(arguments);
        self.push(&self.program.routines[routine as usize], 0, live, None);
        self.drive(host)
    }

    /// Makes one call on behalf of a kernel or of native code, whose own calls hold `live`.
    #[cfg(any(feature = "jvm", feature = "native"))]
    pub fn run_call(&mut self, call: &Call, arguments: &[V], live: Live, host: &mut dyn Host) -> Result<V> {
        self.reset(arguments);
        self.start(call, 0, live, host)?.map_or_else(|| self.drive(host), Ok)
    }

    fn reset(&mut self, arguments: &[V]) {
        self.frames.clear();
        self.cells.clear();
        self.cells.reserve(self.program.routines[0].cells as usize);
        self.cells.extend_from_slice(arguments);
    }

    /// Runs until the first frame ends, or until an error that nothing catches.
    fn drive(&mut self, host: &mut dyn Host) -> Result<V> {
        loop {
            match self.run_frames(host) {
                Ok(value) => return Ok(value),
                Err(error) => V::recover(self, error, host)?,
            }
        }
    }

    /// Runs until the first frame ends, or until any error.
    fn run_frames(&mut self, host: &mut dyn Host) -> Result<V> {
        let program = self.program;
        loop {
            let returned = match self.run_frame(host)? {
                Some(call) => {
                    let &Frame { base, live, .. } = self.frames.last().expect("a frame made the call");
                    let arguments = self.cells.len();
                    for &argument in program.arguments(call) {
                        self.cells.push(self.cells[base + argument as usize].clone());
                    }
                    self.start(call, arguments, live, host)?
                }
                None => self.leave(host)?,
            };
            let Some(value) = returned else { continue };
            let Some(caller) = self.frames.last() else { return Ok(value) };
            let Instruction::Call(call) = caller.routine.code[caller.next - 1] else { unreachable!("it is in a call") };
            self.cells.truncate(caller.base + caller.routine.cells as usize);
            self.cells[caller.base + program.calls[call as usize].to as usize].put(value);
        }
    }

    /// Runs the top frame until it calls or ends.
    #[inline]
    fn run_frame(&mut self, host: &mut dyn Host) -> Result<Option<&'a Call>> {
        loop {
            let frame = self.frames.last_mut().expect("a frame is running");
            let (code, base, mut next) = (&frame.routine.code[..], frame.base, frame.next);
            let (below, cells) = self.cells.split_at_mut(base);
            // Tuned main code has no instruction that names a variable.
            let variables = self.variables_at.and_then(|at| below.get_mut(at..)).unwrap_or(&mut self.variables);
            let instruction = loop {
                let load = |index: usize, cell: &mut V| cell.copy_from(&variables[index]);
                let Some(effect) = plain::advance(code, &mut next, cells, load) else {
                    return Ok(None);
                };
                match *effect {
                    Instruction::Store { from, variable } => {
                        variables[variable as usize].copy_from(&cells[from as usize]);
                    }
                    Instruction::Random { bound, to } if let Some(bound) = cells[bound as usize].number() => {
                        cells[to as usize].set_number(self.random.next(bound));
                    }
                    Instruction::Charge { steps, site } => {
                        self.budget.charge(steps.into(), self.program, site, host)?
                    }
                    Instruction::Value(index)
                        if V::run_quickly(&self.value_instructions[index as usize], self.program, cells, variables) => {
                    }
                    _ => break effect,
                }
            };
            frame.next = next;
            if let Instruction::Call(call) = *instruction {
                return Ok(Some(&self.program.calls[call as usize]));
            }
            V::run(self, instruction, base, host)?;
        }
    }

    /// Starts a call whose arguments are the cells from `arguments` on. Gives its value if that needs no frame.
    fn start(&mut self, call: &Call, arguments: usize, live: Live, host: &mut dyn Host) -> Result<Option<V>> {
        let program = self.program;
        match call.target {
            Target::Host(function) => V::call_host(self, function as usize, arguments, host).map(Some),
            Target::Function(routine) => {
                let routine = &program.routines[routine as usize];
                let live = self.admit(routine, Live { depth: live.depth + 1, ..live }, call.site, host)?;
                self.push(routine, arguments, live, None);
                Ok(None)
            }
            Target::Series(series, routine) => {
                let routine = &program.routines[routine as usize];
                if live.registers + routine.registers <= limits::LIVE_REGISTERS
                    && let (Some(cells), Some(variables)) =
                        (V::as_doubles(&self.cells), V::as_doubles(self.current_variables()))
                    && let Some(plan) = columns::SeriesPlan::new(program, routine, &cells[arguments..], variables)
                {
                    let charge = |terms: u64| {
                        self.budget.charge(terms.saturating_mul(routine.steps.into()), program, call.site, host)
                    };
                    return Ok(Some(plan.combine(series, charge)?.into()));
                }
                let (from, to) = (self.cells[arguments].expect_number()?, self.cells[arguments + 1].expect_number()?);
                let terms =
                    Terms { series, arguments, from, to, round: 0.0, total: series.identity(), site: call.site };
                self.next_term(routine, terms, live, host)
            }
        }
    }

    /// Pays for entering `routine`, and gives what is then live.
    fn admit(&mut self, routine: &Routine, live: Live, site: Site, host: &mut dyn Host) -> Result<Live> {
        self.budget.charge(routine.steps.into(), self.program, site, host)?;
        let registers = live.registers + routine.registers;
        if live.depth > limits::CALL_DEPTH {
            Err(self.program.error_at(site, limits::calls_too_deep))
        } else if registers > limits::LIVE_REGISTERS {
            Err(self.program.error_at(site, limits::too_many_registers))
        } else {
            Ok(Live { registers, ..live })
        }
    }

    /// Makes the cells from `base` on the first registers of a new frame.
    fn push(&mut self, routine: &'a Routine, base: usize, live: Live, series: Option<Terms>) {
        self.cells.insert(base + RESULT as usize, V::from(0.0));
        self.cells.resize(base + routine.cells as usize, V::from(0.0));
        self.frames.push(Frame { routine, next: 0, base, live, series });
    }

    /// Starts the frame for a term, or gives the total.
    fn next_term(&mut self, routine: &'a Routine, terms: Terms, live: Live, host: &mut dyn Host) -> Result<Option<V>> {
        let Some(counter) = counter(terms.from, terms.to, terms.round) else { return Ok(Some(terms.total.into())) };
        let live = self.admit(routine, live, terms.site, host)?;
        let base = self.cells.len();
        self.cells.push(counter.into());
        self.cells.extend_from_within(terms.arguments + 2..base);
        self.push(routine, base, live, Some(terms));
        Ok(None)
    }

    /// Ends the top frame. Gives the call's value, unless another term has started.
    fn leave(&mut self, host: &mut dyn Host) -> Result<Option<V>> {
        let Frame { routine, base, live, series, .. } = self.frames.pop().expect("a frame ended");
        let value = std::mem::replace(&mut self.cells[base + routine.result as usize], V::from(0.0));
        let Some(terms) = series else { return Ok(Some(value)) };
        self.cells.truncate(base);
        let terms = Terms {
            round: terms.round + 1.0,
            total: terms.series.combine(terms.total, value.expect_number()?),
            ..terms
        };
        self.next_term(routine, terms, Live { registers: live.registers - routine.registers, ..live }, host)
    }
}

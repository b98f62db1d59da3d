//! Compiles hot programs of numbers to the processor's own code, with Cranelift.
//!
//! `tier` decides when, and `assemble` makes the code: `body` and `calls` turn routines into Cranelift's functions,
//! and `operations` the arithmetic. `run` enters the code, and does for it what it leaves to Rust.
//!
//! These programs call no host function, so a run has no effect until it ends. A run that gets hot therefore just starts
//! again, natively, and no code is needed to enter a loop in the middle.

mod assemble;
mod body;
mod calls;
mod operations;
mod run;
mod tier;

use smallvec::SmallVec;

use super::Host;
use super::interpreter::{Content, Machine, plain};
use crate::error::Result;
use crate::limits;
use crate::program::Program;
use crate::program::instruction::{Instruction, Target};
use crate::program::native::Code;
#[cfg(feature = "c")]
pub use run::formula;
pub use run::run_formula;
pub use tier::Tier;

/// The variables of most formulas fit an array of this length.
const FEW_VARIABLES: usize = 8;

/// The value of a plain program, if it has native code.
#[inline(always)]
pub fn run_plain(program: &Program, variable: impl Fn(usize) -> f64) -> Option<f64> {
    let code = program.native.code()?;
    // For the commonest counts, a loop would cost more than the formula.
    match code.inputs {
        1 => run_formula(code, &[variable(0)]),
        2 => run_formula(code, &[variable(0), variable(1)]),
        _ => gather_and_run(code, variable),
    }
}

#[inline(never)]
fn gather_and_run(code: &Code, variable: impl Fn(usize) -> f64) -> Option<f64> {
    let mut few = [0.0; FEW_VARIABLES];
    let Some(numbers) = few.get_mut(..code.inputs) else {
        return run_formula(code, &(0..code.inputs).map(variable).collect::<SmallVec<[f64; 32]>>());
    };
    for (index, number) in numbers.iter_mut().enumerate() {
        *number = variable(index);
    }
    run_formula(code, numbers)
}

/// Interprets a plain program that has no native code, and counts the run.
#[inline(never)]
pub fn warm_up_plain(program: &Program, variable: impl Fn(usize) -> f64) -> f64 {
    Tier::of(program).count_run();
    plain::interpret(program, variable)
}

/// Does the run that `machine` is ready for, natively if its program is hot or gets so.
#[inline]
pub fn run<V: Content>(machine: &mut Machine<'_, V>, host: &mut dyn Host) -> Result<V> {
    match machine.program.native.code.get() {
        Some(Some(code)) => run_code(code, machine, host),
        None if assemble::is_on_numbers(machine.program) => warm_up(machine, host),
        _ => machine.interpret(host),
    }
}

#[inline]
fn run_code<V: Content>(code: &Code, machine: &mut Machine<'_, V>, host: &mut dyn Host) -> Result<V> {
    let Machine { program, variables, budget, random, .. } = machine;
    if let Some(numbers) = V::as_doubles_mut(variables) {
        return run::run_script(code, program, numbers, budget, random, host).map(V::from);
    }
    let Some(mut numbers) = numbers(variables) else { return machine.interpret(host) };
    let result = run::run_script(code, program, &mut numbers, budget, random, host)?;
    *variables = numbers.into_iter().map(V::from).collect();
    Ok(result.into())
}

fn numbers<V: Content>(variables: &[V]) -> Option<SmallVec<[f64; FEW_VARIABLES]>> {
    variables.iter().map(V::number).collect()
}

/// Interprets a cold program, and counts its work.
#[inline(never)]
fn warm_up<V: Content>(machine: &mut Machine<'_, V>, host: &mut dyn Host) -> Result<V> {
    let Some(variables) = numbers(&machine.variables) else { return machine.interpret(host) };
    let (program, random, taken) = (machine.program, machine.random, machine.budget.taken);
    let mut watcher = Watcher { host, program, has_stopped_the_run: false };
    let outcome = machine.interpret(&mut watcher);
    if let Some(code) = program.native.code().filter(|_| watcher.has_stopped_the_run) {
        machine.variables = variables.into_iter().map(V::from).collect();
        machine.random = random;
        machine.budget.rewind(taken);
        return run_code(code, machine, host);
    }
    Tier::of(program).count_steps((machine.budget.taken - taken) % limits::STEPS_PER_POLL);
    outcome
}

/// Counts a long run's work each time that it polls, and stops it once there is native code.
struct Watcher<'a> {
    host: &'a mut dyn Host,
    program: &'a Program,
    has_stopped_the_run: bool,
}

impl Host for Watcher<'_> {
    fn is_interrupted(&mut self) -> bool {
        if self.host.is_interrupted() {
            return true;
        }
        if !is_long_only_in_columns(self.program) {
            Tier::of(self.program).count_steps(limits::STEPS_PER_POLL);
            self.has_stopped_the_run = self.program.native.code().is_some();
        }
        self.has_stopped_the_run
    }
}

/// Whether all its steps are terms of series that the columns engine sums, which native code would not speed up.
fn is_long_only_in_columns(program: &Program) -> bool {
    let is_plain_series =
        |target| matches!(target, Target::Series(_, body) if program.routines[body as usize].is_plain);
    program.calls.iter().all(|call| is_plain_series(call.target))
        && !program.routines[0].code.iter().any(|instruction| matches!(instruction, Instruction::Charge { .. }))
}

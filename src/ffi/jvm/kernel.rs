//! Natives that make kernels, and those that kernels call.

use super::compiler::ProgramHandle;
use super::env::Jvm;
use super::handle::Handle;
use super::host::JavaHost;
use super::members::{PROGRESS_DRAWS, PROGRESS_STEPS};
use super::types::{Array, JavaString, Object};
use crate::algebra::Function;
use crate::engine::Host;
use crate::engine::budget::Budget;
use crate::engine::interpreter::{Content, Live, Machine, Store};
use crate::engine::kernel::{Entry, kernel_class, math_class};
use crate::engine::random::Stream;
use crate::error::Result;
use crate::operation::{Binary, Unary};
use crate::program::Program;
use crate::value::Value;

fn class_file(jvm: &Jvm, package: JavaString, program: &Program, entry: Entry<'_>) -> Result<Array<u8>> {
    match kernel_class(&jvm.string(package), program, entry) {
        Some(bytes) => jvm.new_array(&bytes),
        None => Ok(Array::default()),
    }
}

natives! {
    /// `package`, here and below, is that of Jeval's classes, with slashes.
    fn mathClass(jvm, package: JavaString) -> Array<u8> {
        jvm.new_array(&math_class(&jvm.string(package)))
    }

    /// Null if this reading of the program can have no kernel.
    fn kernelClass(jvm, package: JavaString, program: ProgramHandle, reading: u64) -> Array<u8> {
        class_file(jvm, package, program.reading(reading), Entry::Vm { commands: program.classes().len() })
    }

    /// Null if the formula can have no kernel. Unless it takes an array, it has one or two parameters.
    fn functionClass(jvm, package: JavaString, function: Handle<Function>, takes_array: bool) -> Array<u8> {
        let entry = match function.arity {
            arity if takes_array => Entry::Array(&function.sources, arity),
            1 => Entry::Unary(&function.sources),
            _ => Entry::Binary(&function.sources),
        };
        class_file(jvm, package, &function.program, entry)
    }

    fn unary(_, op: i32, a: f64) -> f64 {
        Ok(Unary::ALL[op as usize].apply(a))
    }

    fn binary(_, op: i32, a: f64, b: f64) -> f64 {
        Ok(Binary::ALL[op as usize].apply(a, b))
    }

    fn random(_, seed: u64, run: u64, draws: u64, bound: f64) -> f64 {
        Ok(Stream { seed, run, draws }.next(bound))
    }

    /// Fails if the run is past its limit or interrupted.
    fn checkBudget(jvm, program: ProgramHandle, reading: u64, site: u32, limit: u64, taken: u64) -> () {
        Budget::new(limit, taken).check(program.reading(reading), site, &mut JavaHost::new(jvm, &program, Array::default()))
    }

    /// Goes on with a kernel's run: runs a routine or makes a call. `variables` is null if no routine reads any.
    /// `progress` is a `Run.Progress`, which is brought up to date.
    fn interpret(
        jvm,
        program: ProgramHandle,
        reading: u64,
        functions: Array<Object>,
        step_limit: u64,
        seed: u64,
        run: u64,
        progress: Object,
        variables: Array<f64>,
        is_call: bool,
        index: u32,
        arguments: Array<f64>,
        live_depth: u32,
        live_registers: u32,
    ) -> f64 {
        let program = program.reading(reading);
        let budget = Budget::new(step_limit, jvm.long_field(progress, &PROGRESS_STEPS)?.cast_unsigned());
        let random = Stream { seed, run, draws: jvm.long_field(progress, &PROGRESS_DRAWS)?.cast_unsigned() };
        let variables = if variables.is_null() { Vec::new() } else { jvm.values(variables)? };
        let handed = Handed { is_call, index, live: Live { depth: live_depth, registers: live_registers } };
        let (arguments, host) = (jvm.values(arguments)?, &mut JavaHost::new(jvm, program, functions));
        let (outcome, taken, draws) = if program.has_values {
            // Only a machine on values handles errors.
            let variables = variables.into_iter().map(Value::Number).collect();
            handed.run(Machine::with_store(program, variables, budget, random, Store::default()), program, &arguments, host)
        } else {
            handed.run(Machine::new(program, variables.into(), budget, random), program, &arguments, host)
        };
        // The kernel may catch an error, and then goes on counting. With an exception pending, no field may be set.
        if jvm.check().is_ok() {
            jvm.set_long_field(progress, &PROGRESS_STEPS, taken.cast_signed())?;
            jvm.set_long_field(progress, &PROGRESS_DRAWS, draws.cast_signed())?;
        }
        outcome
    }
}

/// A routine or a call that a kernel has handed to the interpreter.
struct Handed {
    is_call: bool,
    index: u32,
    live: Live,
}

impl Handed {
    /// Gives the outcome, and the steps and the random numbers that the run has taken by then.
    fn run<V: Content>(
        &self,
        mut machine: Machine<'_, V>,
        program: &Program,
        arguments: &[f64],
        host: &mut dyn Host,
    ) -> (Result<f64>, u64, u64) {
        let arguments: Vec<V> = arguments.iter().map(|&number| number.into()).collect();
        let outcome = if self.is_call {
            machine.run_call(&program.calls[self.index as usize], &arguments, self.live, host)
        } else {
            machine.run_routine(self.index, &arguments, self.live, host)
        };
        (outcome.and_then(|value| value.expect_number()), machine.budget.taken, machine.random.draws)
    }
}

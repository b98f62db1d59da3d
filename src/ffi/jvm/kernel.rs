//! Natives that make kernels, and those that kernels call.

use super::compiler::ProgramHandle;
use super::env::Jvm;
use super::handle::Handle;
use super::host::JavaHost;
use super::members::{PROGRESS_DRAWS, PROGRESS_STEPS};
use super::types::{Array, JavaString, Object};
use crate::algebra::Function;
use crate::engine::budget::Budget;
use crate::engine::interpreter::{Live, Machine};
use crate::engine::kernel::{Entry, kernel_class, math_class};
use crate::engine::random::Stream;
use crate::error::Result;
use crate::operation::{Binary, Unary};
use crate::program::Program;

fn new_bytes(jvm: &Jvm, bytes: Vec<u8>) -> Result<Array<i8>> {
    jvm.new_array(&bytes.into_iter().map(u8::cast_signed).collect::<Vec<_>>())
}

fn class_file(jvm: &Jvm, package: JavaString, program: &Program, entry: Entry<'_>) -> Result<Array<i8>> {
    match kernel_class(&jvm.string(package), program, entry) {
        Some(bytes) => new_bytes(jvm, bytes),
        None => Ok(Array::default()),
    }
}

natives! {
    /// `package`, here and below, is that of Jeval's classes, with slashes.
    fn mathClass(jvm, package: JavaString) -> Array<i8> {
        new_bytes(jvm, math_class(&jvm.string(package)))
    }

    /// Null if the program can have no kernel.
    fn kernelClass(jvm, package: JavaString, program: ProgramHandle) -> Array<i8> {
        class_file(jvm, package, &program, Entry::Vm)
    }

    /// Null if the formula can have no kernel. Unless it takes an array, it has one or two parameters.
    fn functionClass(jvm, package: JavaString, function: Handle<Function>, takes_array: bool) -> Array<i8> {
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
    fn checkBudget(jvm, program: ProgramHandle, site: u32, limit: u64, taken: u64) -> () {
        Budget::new(limit, taken).check(&program, site, &mut JavaHost { jvm, functions: Array::default() })
    }

    /// Goes on with a kernel's run: runs a routine or makes a call. `variables` is null if no routine reads any.
    /// `progress` is a `Run.Progress`, which is brought up to date.
    fn interpret(
        jvm,
        program: ProgramHandle,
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
        let budget = Budget::new(step_limit, jvm.long_field(progress, &PROGRESS_STEPS)?.cast_unsigned());
        let random = Stream { seed, run, draws: jvm.long_field(progress, &PROGRESS_DRAWS)?.cast_unsigned() };
        let variables = if variables.is_null() { Vec::new() } else { jvm.values(variables)? };
        let mut machine = Machine::new(&program, variables.into(), budget, random);
        let (arguments, host) = (jvm.values(arguments)?, &mut JavaHost { jvm, functions });
        let live = Live { depth: live_depth, registers: live_registers };
        let value = if is_call {
            machine.run_call(&program.calls[index as usize], &arguments, live, host)?
        } else {
            machine.run_routine(index, &arguments, live, host)?
        };
        jvm.set_long_field(progress, &PROGRESS_STEPS, machine.budget.taken.cast_signed())?;
        jvm.set_long_field(progress, &PROGRESS_DRAWS, machine.random.draws.cast_signed())?;
        Ok(value)
    }
}

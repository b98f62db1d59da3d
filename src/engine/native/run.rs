//! Enters native code, and does what that leaves to Rust: polling, random numbers, and calls for the interpreter.

#![expect(unsafe_code, reason = "calls of generated code, and its calls back")]

use std::mem::{offset_of, transmute};
use std::panic::{self, AssertUnwindSafe};
use std::{slice, thread};

use crate::engine::Host;
use crate::engine::budget::Budget;
use crate::engine::interpreter::{Live, Machine};
use crate::engine::random::Stream;
use crate::error::{Error, Result};
use crate::program::Program;
use crate::program::instruction::Site;
use crate::program::native::Code;

type Formula = unsafe extern "C" fn(inputs: *const f64) -> f64;
type Script = unsafe extern "C" fn(run: *mut Run<'_>) -> f64;

/// One run of native code. That code reads the fields whose offsets are below, and writes `steps_left`.
pub struct Run<'a> {
    /// The steps until the budget's next checkpoint. The code keeps them in a register between its calls of Rust. If they
    /// are negative after such a call, the run has failed.
    steps_left: i64,
    /// The greatest [`pack`]ed state in which a function may be entered natively.
    most_live: u64,
    addresses: *const usize,
    variables: *mut f64,
    program: &'a Program,
    budget: &'a mut Budget,
    random: &'a mut Stream,
    host: &'a mut dyn Host,
    /// An error, or a panic, which must not unwind through native code.
    failure: Option<thread::Result<Error>>,
}

pub const STEPS_LEFT: i32 = offset_of!(Run<'_>, steps_left) as i32;
pub const MOST_LIVE: i32 = offset_of!(Run<'_>, most_live) as i32;
pub const ADDRESSES: i32 = offset_of!(Run<'_>, addresses) as i32;
pub const VARIABLES: i32 = offset_of!(Run<'_>, variables) as i32;

/// Both counts in one word, so that one addition updates them and one comparison checks the registers.
pub const fn pack(live: Live) -> u64 {
    (live.registers as u64) << u32::BITS | live.depth as u64
}

fn unpack(live: u64) -> Live {
    Live { registers: (live >> u32::BITS) as u32, depth: live as u32 }
}

/// `None` unless the code is plain and takes just so many numbers. It may be called while `code` lives.
#[inline(always)]
pub fn formula(code: &Code, inputs: usize) -> Option<Formula> {
    // SAFETY: the entry of plain code has this signature.
    (code.is_plain && code.inputs == inputs).then(|| unsafe { transmute::<usize, Formula>(code.entry) })
}

/// `None` unless the code is plain and takes just so many numbers.
#[inline(always)]
pub fn run_formula(code: &Code, numbers: &[f64]) -> Option<f64> {
    // SAFETY: `code` lives, and it only reads its inputs, whose count was checked.
    formula(code, numbers.len()).map(|formula| unsafe { formula(numbers.as_ptr()) })
}

/// Runs the code of `program`. After an error, what the variables hold is unspecified.
#[inline]
pub fn run_script(
    code: &Code,
    program: &Program,
    variables: &mut [f64],
    budget: &mut Budget,
    random: &mut Stream,
    host: &mut dyn Host,
) -> Result<f64> {
    if let Some(result) = run_formula(code, variables) {
        return Ok(result);
    }
    assert!(variables.len() == code.inputs && variables.len() == program.variables.len());
    let (variables, addresses) = (variables.as_mut_ptr(), code.addresses.as_ptr());
    let (steps_left, most_live) = (budget.steps_left(), pack(Live { registers: code.most_registers, depth: u32::MAX }));
    let mut run = Run { steps_left, most_live, addresses, variables, program, budget, random, host, failure: None };
    // SAFETY: the entry of code that is not plain has this signature. It stays within the variables, whose count
    // was checked, and passes the run only to the functions below.
    let result = unsafe { transmute::<usize, Script>(code.entry)(&raw mut run) };
    match run.failure {
        None => {
            run.budget.set_steps_left(run.steps_left);
            Ok(result)
        }
        Some(Ok(error)) => Err(error),
        Some(Err(panic)) => panic::resume_unwind(panic),
    }
}

impl Run<'_> {
    /// Does work that counts steps, and that may end the run.
    fn attempt(&mut self, work: impl FnOnce(&mut Self) -> Result<f64>) -> f64 {
        self.budget.set_steps_left(self.steps_left);
        self.failure = match panic::catch_unwind(AssertUnwindSafe(|| work(self))) {
            Ok(Ok(result)) => {
                self.steps_left = self.budget.steps_left();
                return result;
            }
            Ok(Err(error)) => Some(Ok(error)),
            Err(panic) => Some(Err(panic)),
        };
        self.steps_left = -1;
        f64::NAN
    }
}

/// Called when the steps have passed the checkpoint.
pub extern "C" fn poll(run: &mut Run<'_>, site: u64) {
    run.attempt(|run| run.budget.check(run.program, site as Site, run.host).map(|()| 0.0));
}

pub extern "C" fn random(run: &mut Run<'_>, bound: f64) -> f64 {
    run.random.next(bound)
}

/// Has the interpreter make the call at this index of the program's, with all its checks.
///
/// # Safety
/// `arguments` points to the call's arguments.
pub unsafe extern "C" fn interpret(run: &mut Run<'_>, call: usize, arguments: *const f64, live: u64) -> f64 {
    run.attempt(|run| {
        let call = &run.program.calls[call];
        // SAFETY: the caller vouches for the arguments.
        let arguments = unsafe { slice::from_raw_parts(arguments, call.arguments.len()) };
        // SAFETY: `run_script` borrows so many variables, and the native code waits meanwhile.
        let variables = unsafe { slice::from_raw_parts_mut(run.variables, run.program.variables.len()) };
        let mut machine = Machine::new(run.program, variables[..].into(), *run.budget, *run.random);
        let outcome = machine.run_call(call, arguments, unpack(live), run.host);
        variables.copy_from_slice(&machine.variables);
        (*run.budget, *run.random) = (machine.budget, machine.random);
        outcome
    })
}

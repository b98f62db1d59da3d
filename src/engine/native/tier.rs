//! Decides when a program is compiled: once interpreting it has cost about as much as compiling will.

use std::sync::atomic::Ordering::Relaxed;

use super::assemble;
use crate::engine::{Source, fork};
use crate::program::Program;
use crate::program::native::Native;

/// Heat is counted in interpreted instructions, of a nanosecond or two.
const HEAT_OF_A_RUN: u64 = 4;
const HEAT_OF_A_STEP: u64 = 12;
const HEAT_TO_COMPILE: u64 = 500_000;
const HEAT_TO_COMPILE_AN_INSTRUCTION: u64 = 5_000;

/// Which engine runs a program. It is public only for tests.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Tier<'a> {
    program: &'a Program,
    native: &'a Native,
    /// Set for the code of a function: where each variable comes from, and how many arguments there are.
    parameters: Option<(&'a [Source], usize)>,
}

impl<'a> Tier<'a> {
    #[inline]
    pub(crate) fn of(program: &'a Program) -> Self {
        Self { program, native: &program.native, parameters: None }
    }

    /// For a plain program as a function, whose code reads the caller's arguments in place.
    #[inline]
    pub(crate) fn of_function(program: &'a Program, native: &'a Native, sources: &'a [Source], arity: usize) -> Self {
        Self { program, native, parameters: Some((sources, arity)) }
    }

    /// Counts one interpreted run.
    #[inline]
    pub(crate) fn count_run(self) {
        self.count_steps(0);
    }

    /// Counts an interpreted run, or a part of one, that took so many steps.
    #[inline]
    pub(crate) fn count_steps(self, steps: u64) {
        if self.native.code.get().is_some() {
            return;
        }
        let added = HEAT_OF_A_RUN + self.program.routines[0].code.len() as u64 + steps * HEAT_OF_A_STEP;
        // Threads that race lose some heat, which costs less than an atomic addition does.
        let heat = self.native.heat.load(Relaxed) + added;
        self.native.heat.store(heat, Relaxed);
        if heat >= HEAT_TO_COMPILE {
            self.compile_if_due(heat);
        }
    }

    #[inline(never)]
    fn compile_if_due(self, heat: u64) {
        if !assemble::may_fit(self.program) {
            self.forbid();
        } else if heat >= HEAT_TO_COMPILE + assemble::size(self.program) as u64 * HEAT_TO_COMPILE_AN_INSTRUCTION {
            self.compile();
        }
    }

    /// Compiles now, unless another thread is at it: nobody waits for that. Says whether there is native code.
    pub fn compile(self) -> bool {
        // A forked child has none of its parent's threads, so their claims do not hold in it.
        fork::watch();
        let process = fork::identity() | 1;
        if self.native.claim.swap(process, Relaxed) != process {
            self.native.code.get_or_init(|| Box::new(assemble::assemble(self.program, self.parameters)));
        }
        self.is_native()
    }

    /// Leaves a program that has no native code yet to the interpreter for good.
    pub fn forbid(self) {
        self.native.code.get_or_init(|| Box::new(None));
    }

    /// Whether it has native code.
    pub fn is_native(self) -> bool {
        self.native.code().is_some()
    }
}

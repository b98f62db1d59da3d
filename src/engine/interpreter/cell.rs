//! What the interpreter's cells may hold: `f64` for programs on numbers alone, or any [`Value`](crate::Value).

use super::Machine;
use crate::engine::Host;
use crate::error::{Error, Result};
use crate::program::Program;
use crate::program::instruction::{Instruction, ValueInstruction};
use crate::value::Value;

pub trait Content: Clone + From<f64> {
    /// What a run keeps beside its cells.
    type Store;

    /// The number that it is. Null is none.
    fn number(&self) -> Option<f64>;

    /// A constant of a program whose cells are of this type.
    fn from_constant(constant: &Value) -> Self;

    fn set_number(&mut self, number: f64);

    /// As `*self = value`.
    fn put(&mut self, value: Self);

    /// As `*self = other.clone()`.
    #[inline(always)]
    fn copy_from(&mut self, other: &Self) {
        match other.number() {
            Some(number) => self.set_number(number),
            None => self.put(other.clone()),
        }
    }

    /// Runs an instruction on values if it is a common one that costs nothing and cannot fail. Says whether it did.
    #[inline(always)]
    fn run_quickly(_: &ValueInstruction, _: &Program, _cells: &mut [Self], _variables: &mut [Self]) -> bool {
        false
    }

    /// As arithmetic takes it.
    fn expect_number(&self) -> Result<f64>;

    /// The same cells as doubles, if that is their type.
    fn as_doubles(cells: &[Self]) -> Option<&[f64]>;

    #[cfg(feature = "native")]
    fn as_doubles_mut(_: &mut [Self]) -> Option<&mut [f64]> {
        None
    }

    /// Makes the variables what the program takes them as, before a run.
    fn admit_variables(_: &mut Machine<'_, Self>) -> Result<()> {
        Ok(())
    }

    /// Runs an instruction on values, or one on numbers that has met another kind, in the frame that starts at `base`.
    fn run(machine: &mut Machine<'_, Self>, instruction: &Instruction, base: usize, host: &mut dyn Host) -> Result<()>;

    /// Calls a host function on the cells from `arguments` on.
    fn call_host(
        machine: &mut Machine<'_, Self>,
        function: usize,
        arguments: usize,
        host: &mut dyn Host,
    ) -> Result<Self>;

    /// Moves on to the code that handles an error in the top frame, or gives the error back.
    fn recover(machine: &mut Machine<'_, Self>, error: Error, host: &mut dyn Host) -> Result<()>;
}

impl Content for f64 {
    type Store = ();

    #[inline(always)]
    fn number(&self) -> Option<f64> {
        Some(*self)
    }

    fn from_constant(constant: &Value) -> Self {
        constant.as_number().expect("a program on numbers has no other constants")
    }

    #[inline(always)]
    fn set_number(&mut self, number: f64) {
        *self = number;
    }

    #[inline(always)]
    fn put(&mut self, value: Self) {
        *self = value;
    }

    #[inline(always)]
    fn expect_number(&self) -> Result<f64> {
        Ok(*self)
    }

    fn as_doubles(cells: &[Self]) -> Option<&[f64]> {
        Some(cells)
    }

    #[cfg(feature = "native")]
    fn as_doubles_mut(cells: &mut [Self]) -> Option<&mut [f64]> {
        Some(cells)
    }

    fn run(_: &mut Machine<'_, Self>, _: &Instruction, _: usize, _: &mut dyn Host) -> Result<()> {
        unreachable!("a program with instructions on values gets cells that hold values")
    }

    fn call_host(
        machine: &mut Machine<'_, Self>,
        function: usize,
        arguments: usize,
        host: &mut dyn Host,
    ) -> Result<Self> {
        host.call(function, &machine.cells[arguments..])
    }

    /// Only code that runs on values can catch an error.
    fn recover(_: &mut Machine<'_, Self>, error: Error, _: &mut dyn Host) -> Result<()> {
        Err(error)
    }
}

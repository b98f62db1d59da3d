//! The kernel engine: a [`Program`] in, the class file of a JVM class that runs it out.
//!
//! `entry` writes the class and the method that Java calls, and `routine` and `operations` write instructions as
//! bytecode. The hot math functions are in one shared class, from `math_class`.
//! `members` lists all that a kernel uses of the Java side.

mod class_writer;
mod entry;
mod math_class;
mod math_graph;
mod members;
mod operations;
mod routine;

use super::Source;
use crate::program::Program;
pub use math_class::math_class;

/// HotSpot never compiles a longer method, and would be slower on it than the interpreter.
const MOST_METHOD_BYTES: usize = 8_000;
/// These keep a class inside the class-file format's limits, and a kernel's frames small.
const MOST_INSTRUCTIONS: usize = 4_000;
const MOST_ARGUMENTS: usize = 100;
const MOST_REGISTERS: u32 = 500;

/// How Java calls a kernel.
#[derive(Clone, Copy)]
pub enum Entry<'a> {
    /// As a `Kernel`, with a VM and the array of commands.
    Vm,
    /// As a `DoubleUnaryOperator`. Each of the program's variables is a constant or an argument.
    Unary(&'a [Source]),
    Binary(&'a [Source]),
    /// As a `ToDoubleFunction<double[]>` of this many values.
    Array(&'a [Source], usize),
}

/// The class for `program`, or `None` if it is too large and stays in the interpreter.
pub fn kernel_class(package: &str, program: &Program, entry: Entry<'_>) -> Option<Vec<u8>> {
    let instructions: usize = program.routines.iter().map(|routine| 1 + routine.code.len()).sum();
    let arguments: usize = program.calls.iter().map(|call| call.arguments.len()).sum();
    let fits = instructions + arguments <= MOST_INSTRUCTIONS
        && program.variables.len() <= MOST_REGISTERS as usize
        && program.calls.iter().all(|call| call.arguments.len() <= MOST_ARGUMENTS)
        && program.routines.iter().all(|r| r.registers <= MOST_REGISTERS && r.parameters as usize <= MOST_ARGUMENTS);
    fits.then(|| entry::write(package, program, entry))?
}

//! The kernel engine: a [`Program`] in, the class file of a JVM class that runs it out.
//!
//! `class` writes the class, `entry` the method that Java calls, and `routine` a method for each function. `parts`
//! splits code that is too long for one method. `body` and `operations` write instructions as bytecode, and `handlers`
//! the catching of errors. The hot math functions are in one shared class, from `math_class`. `members` lists all that
//! a kernel uses of the Java side. `rule` writes the classes that run on the caller's own objects.

mod body;
mod class;
mod class_writer;
mod commands;
mod entry;
mod handlers;
mod math_class;
mod math_graph;
mod members;
mod operations;
mod parts;
mod routine;
pub mod rule;
mod values;

use super::Source;
use crate::program::Program;
use class_writer::{Code, Member};
pub use math_class::math_class;

/// HotSpot never compiles a longer method, and would be slower on it than the interpreter.
const MOST_METHOD_BYTES: usize = 8_000;
/// This keeps a kernel's frames small.
const MOST_CELLS_IN_LOCALS: usize = 500;

// These keep a class inside the class-file format's limits, and bound the time that writing it takes.
const MOST_INSTRUCTIONS: usize = 200_000;
const MOST_ARGUMENTS: usize = 100;
const MOST_ROUTINES: usize = 2_000;
const MOST_HOSTS: usize = 1_000;
const MOST_VARIABLES: usize = 30_000;
/// Far below the limit on live registers, which a kernel does not check.
const MOST_REGISTERS: u32 = 1 << 16;

/// How Java calls a kernel.
#[derive(Clone, Copy)]
pub enum Entry<'a> {
    /// As a `Kernel`, with a VM and the array of commands. Those are the whole program's, of which this is one reading.
    Vm {
        commands: usize,
    },
    /// As a `DoubleUnaryOperator`. Each of the program's variables is a constant or an argument.
    Unary(&'a [Source]),
    Binary(&'a [Source]),
    /// As a `ToDoubleFunction<double[]>` of this many values.
    Array(&'a [Source], usize),
}

impl Entry<'_> {
    /// The method that Java calls.
    fn method(self) -> Member<'static> {
        match self {
            Self::Vm { .. } => members::KERNEL_RUN,
            Self::Unary(_) => members::functional(1),
            Self::Binary(_) => members::functional(2),
            Self::Array(..) => members::functional(0),
        }
    }
}

/// The class for `program`, or `None` if it is too large and stays in the interpreter.
pub fn kernel_class(package: &str, program: &Program, entry: Entry<'_>) -> Option<Vec<u8>> {
    if fits_a_class(program) { class::write(package, program, entry) } else { None }
}

fn fits_a_class(program: &Program) -> bool {
    let instructions: usize = program.routines.iter().map(|routine| routine.code.len()).sum();
    let arguments: usize = program.calls.iter().map(|call| call.arguments.len()).sum();
    (!program.has_values || program.stays_on_numbers())
        && instructions + arguments <= MOST_INSTRUCTIONS
        && program.routines.len() <= MOST_ROUTINES
        && program.hosts().len() <= MOST_HOSTS
        && program.variables.len() <= MOST_VARIABLES
        && program.calls.iter().all(|call| call.arguments.len() <= MOST_ARGUMENTS)
        && program.routines.iter().all(|routine| routine.parameters as usize <= MOST_ARGUMENTS)
        && program.routines.iter().all(|routine| routine.registers <= MOST_REGISTERS)
}

/// Adds a method to its class, unless it is too long for HotSpot to compile.
fn finish_method(code: Code<'_>, program: &Program) -> Option<()> {
    if !code.is_within(MOST_METHOD_BYTES) {
        return None;
    }
    let most_arguments = program.calls.iter().map(|call| call.arguments.len()).max().unwrap_or(0);
    code.finish(10 + 2 * most_arguments as u16);
    Some(())
}

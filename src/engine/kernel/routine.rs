//! Writes a routine as one method where it fits, and otherwise as a method that calls its parts.

use std::collections::BTreeMap;

use ristretto_classfile::MethodAccessFlags as Method;
use ristretto_classfile::attributes::Instruction as J;

use super::body::{Body, Context, Variables, hand_over};
use super::class_writer::{ClassWriter, Code, Local, Type};
use super::members as m;
use super::parts::{self, Part};
use super::{MOST_CELLS_IN_LOCALS, MOST_METHOD_BYTES, finish_method};
use crate::program::Program;
use crate::program::instruction::{FIRST_REGISTER, Routine};

/// Calls go on in the interpreter once they hold this many registers: 80 small frames, or about 40 KiB of stack.
/// So a kernel never meets the limits on depth and registers itself.
const MOST_LIVE_REGISTERS: i32 = 1_280;
/// The shortest bytecode of an instruction.
const FEWEST_INSTRUCTION_BYTES: usize = 3;

/// Whether it is worth trying to write the routine as one method.
pub fn may_fit_a_method(routine: &Routine) -> bool {
    routine.cells as usize <= MOST_CELLS_IN_LOCALS && routine.code.len() * FEWEST_INSTRUCTION_BYTES <= MOST_METHOD_BYTES
}

/// Writes a function or the body of a series.
pub fn write_function(class: &mut ClassWriter, program: &Program, index: usize) -> Option<()> {
    if may_fit_a_method(&program.routines[index]) && function_method(class, program, index, None).is_some() {
        return Some(());
    }
    let parts = parts::write(class, program, index)?;
    function_method(class, program, index, Some(&parts))
}

fn function_method(class: &mut ClassWriter, program: &Program, index: usize, parts: Option<&[Part]>) -> Option<()> {
    let routine = &program.routines[index];
    let (name, descriptor) = m::routine_method(index, routine.parameters);
    let mut code = class.method(Method::PRIVATE | Method::STATIC, &name, &descriptor);
    let (run, live) = (code.local(Type::Object(m::RUN)), code.local(Type::Long));
    let parameters: Vec<Local> = (0..routine.parameters).map(|_| code.local(Type::Double)).collect();
    let has_room = code.label();
    code.load(live);
    code.op(J::L2i);
    code.int(MOST_LIVE_REGISTERS);
    code.jump(J::If_icmple, has_room);
    hand_over(&mut code, m::INTERPRET_ROUTINE, index, &parameters, run, live);
    code.op(J::Dreturn);
    code.place(has_room);
    let context = Context { run: Some(run), live: Some(live), variables: Variables::Shared };
    let result = match parts {
        Some(parts) => parts::call(&mut code, routine, parts, &parameters, context),
        None => write_whole(&mut code, program, routine, &parameters, context),
    };
    code.load(result);
    code.op(J::Dreturn);
    finish_method(code, program)
}

/// Writes all of a routine's instructions, and gives the local that holds its value at the end.
pub fn write_whole(
    code: &mut Code<'_>,
    program: &Program,
    routine: &Routine,
    parameters: &[Local],
    context: Context,
) -> Local {
    let mut cells: BTreeMap<_, _> = (FIRST_REGISTER..).zip(parameters.iter().copied()).collect();
    for cell in 0..routine.cells {
        cells.entry(cell).or_insert_with(|| code.zero());
    }
    let result = cells[&routine.result];
    // The only jumps out of a whole routine are to its end.
    for exit in Body::new(code, program, &routine.code, &routine.handlers, cells, context).write(0).into_values() {
        code.place(exit);
    }
    result
}

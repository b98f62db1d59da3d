//! Splits a routine that is too long for one method into parts that HotSpot compiles.
//!
//! The routine's cells are then an array. A part copies those that it uses into locals, runs a range of instructions,
//! copies back those that it wrote, and returns the position at which to go on. The routine's own method only calls
//! the part that holds that position. So a part may end anywhere, even inside a loop.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use ristretto_classfile::MethodAccessFlags as Method;
use ristretto_classfile::attributes::Instruction as J;

use super::body::{Body, Context, Variables};
use super::class_writer::{ClassWriter, Code, Local, Type};
use super::members::{self as m, THIS};
use super::{finish_method, values};
use crate::program::Program;
use crate::program::instruction::{Cell, FIRST_REGISTER, Instruction, LOOP_CELLS, Routine};

/// A part starts with this many instructions, and is halved until it fits a method.
const MOST_INSTRUCTIONS: u32 = 512;
/// It takes the run, what is live, the variables, the cells and the position to start at.
const DESCRIPTOR: &str = "(LJeval/Run;J[D[DI)I";

pub struct Part {
    name: String,
    range: Range<u32>,
    /// Whether it may go on in an earlier part.
    jumps_back: bool,
}

/// The first and the last instruction that jump to each position.
type JumpSources = BTreeMap<u32, (u32, u32)>;

/// Writes the methods that hold a routine's instructions. One that has handlers cannot be split.
pub fn write(class: &mut ClassWriter, program: &Program, routine: usize) -> Option<Vec<Part>> {
    if !program.routines[routine].handlers.is_empty() {
        return None;
    }
    let instructions = &program.routines[routine].code;
    let mut sources = JumpSources::new();
    for (at, instruction) in (0..).zip(instructions) {
        if let Some(target) = instruction.target() {
            sources.entry(target).or_insert((at, at)).1 = at;
        }
    }
    let (mut parts, mut start, end) = (Vec::new(), 0, instructions.len() as u32);
    while start < end {
        let mut length = MOST_INSTRUCTIONS.min(end - start);
        let part = loop {
            if let Some(part) = write_part(class, program, routine, start..start + length, &sources) {
                break part;
            }
            if length == 1 {
                return None;
            }
            length /= 2;
        };
        start = part.range.end;
        parts.push(part);
    }
    Some(parts)
}

/// Writes the code that runs a routine by calling its parts, and gives the local that holds its value at the end.
pub fn call(code: &mut Code<'_>, routine: &Routine, parts: &[Part], parameters: &[Local], context: Context) -> Local {
    let cells = values::new_array(code, routine.cells as usize);
    for (cell, &parameter) in (FIRST_REGISTER..routine.cells).zip(parameters) {
        values::set_element(code, cells, cell, parameter);
    }
    code.int(0);
    let position = code.keep(Type::Int);
    let first_part = code.label();
    code.place(first_part);
    for part in parts {
        let next_part = code.label();
        code.load(position);
        code.int(part.range.end.cast_signed());
        code.jump(J::If_icmpge, next_part);
        load_context(code, context);
        code.load(cells);
        code.load(position);
        code.member(J::Invokestatic, (THIS, &part.name, DESCRIPTOR));
        code.store(position);
        if part.jumps_back {
            code.load(position);
            code.int(part.range.start.cast_signed());
            code.jump(J::If_icmplt, first_part);
        }
        code.place(next_part);
    }
    values::push_element(code, cells, routine.result);
    code.keep(Type::Double)
}

/// Pushes the first three arguments of a part, with null or 0 for what the routine has no use for.
fn load_context(code: &mut Code<'_>, context: Context) {
    match context.run {
        Some(run) => code.load(run),
        None => code.op(J::Aconst_null),
    }
    match context.live {
        Some(live) => code.load(live),
        None => code.op(J::Lconst_0),
    }
    match context.variables {
        Variables::Array(variables) => code.load(variables),
        Variables::Shared => code.op(J::Aconst_null),
        Variables::Locals { .. } => unreachable!("a part cannot reach its caller's locals"),
    }
}

/// Gives `None` if the range is too long for a method.
fn write_part(
    class: &mut ClassWriter,
    program: &Program,
    routine: usize,
    range: Range<u32>,
    sources: &JumpSources,
) -> Option<Part> {
    let name = format!("routine{routine}from{}", range.start);
    let instructions = &program.routines[routine].code[range.start as usize..range.end as usize];
    let used = UsedCells::of(program, instructions);
    if used.all.len() > super::MOST_CELLS_IN_LOCALS {
        return None;
    }

    let mut code = class.method(Method::PRIVATE | Method::STATIC, &name, DESCRIPTOR);
    let [run, live, variables, cells, position] =
        [Type::Object(m::RUN), Type::Long, values::ARRAY, values::ARRAY, Type::Int].map(|kind| code.local(kind));
    let variables = if routine == 0 { Variables::Array(variables) } else { Variables::Shared };
    // The first instruction of a method must not be jumped to.
    code.op(J::Nop);
    let mut locals = BTreeMap::new();
    for &cell in &used.all {
        values::push_element(&mut code, cells, cell);
        locals.insert(cell, code.keep(Type::Double));
    }

    let context = Context { run: Some(run), live: Some(live), variables };
    let mut body = Body::new(&mut code, program, instructions, &[], locals.clone(), context);
    for (&entry, &(first_source, last_source)) in sources.range(range.start + 1..range.end) {
        if first_source < range.start || last_source >= range.end {
            body.jump_if_at(position, entry);
        }
    }
    let exits = body.write(range.start);

    let leave = code.label();
    code.int(range.end.cast_signed());
    code.store(position);
    for (&target, &exit) in &exits {
        code.jump(J::Goto, leave);
        code.place(exit);
        code.int(target.cast_signed());
        code.store(position);
    }
    code.place(leave);
    for cell in &used.written {
        values::set_element(&mut code, cells, *cell, locals[cell]);
    }
    code.load(position);
    code.op(J::Ireturn);
    finish_method(code, program)?;
    let jumps_back = exits.keys().any(|&target| target < range.start);
    Some(Part { name, range, jumps_back })
}

#[derive(Default)]
struct UsedCells {
    all: BTreeSet<Cell>,
    written: BTreeSet<Cell>,
}

impl UsedCells {
    fn of(program: &Program, instructions: &[Instruction]) -> Self {
        use Instruction as I;
        let mut used = Self::default();
        for &instruction in instructions {
            match instruction {
                I::Load { to, .. } | I::Const { to, .. } => used.add(&[], [to]),
                I::Store { from: a, .. } | I::JumpUnless { condition: a, .. } => used.add(&[a], []),
                I::Move { from: a, to }
                | I::AddConst { a, to, .. }
                | I::MulConst { a, to, .. }
                | I::Unary { a, to, .. }
                | I::Random { bound: a, to } => used.add(&[a], [to]),
                I::Binary { a, b, to, .. } => used.add(&[a, b], [to]),
                I::Jump { .. } | I::Charge { .. } => {}
                I::ForStart { from, to, state } => used.add(&[from, to], state..state + LOOP_CELLS),
                I::ForNext { state, counter, .. } => used.add(&[], (state..state + LOOP_CELLS).chain([counter])),
                I::Value(_) => unreachable!("a kernel meets these only in a routine that has handlers"),
                I::Call(index) => {
                    let call = &program.calls[index as usize];
                    used.add(program.arguments(call), [call.to]);
                }
            }
        }
        used
    }

    fn add(&mut self, read: &[Cell], written: impl IntoIterator<Item = Cell>) {
        self.all.extend(read);
        for cell in written {
            self.all.insert(cell);
            self.written.insert(cell);
        }
    }
}

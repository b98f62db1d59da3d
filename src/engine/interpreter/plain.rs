//! The instructions that touch only cells, and the short path for programs that have no others.

use super::Content;
#[cfg(feature = "native")]
use crate::engine::native;
use crate::operation::{Unary, counter, is_true};
use crate::program::Program;
use crate::program::instruction::Instruction;

/// The result and the default registers.
const CELLS: usize = 20;

/// Whether [`run`] can run `program`.
#[inline]
pub fn suffices(program: &Program) -> bool {
    let main = &program.routines[0];
    main.is_plain && !program.has_values && main.cells as usize <= CELLS
}

/// Runs a program that cannot fail: natively, if it is hot and the build has that engine.
#[inline(always)]
pub fn run(program: &Program, variable: impl Fn(usize) -> f64 + Copy) -> f64 {
    #[cfg(feature = "native")]
    return native::run_plain(program, variable).unwrap_or_else(|| native::warm_up_plain(program, variable));
    #[cfg(not(feature = "native"))]
    interpret(program, variable)
}

/// As [`run`], always in the interpreter. It allocates nothing.
#[inline]
pub fn interpret(program: &Program, variable: impl Fn(usize) -> f64) -> f64 {
    let (main, mut cells) = (&program.routines[0], [0.0; CELLS]);
    advance(&main.code, &mut 0, &mut cells, |index, cell| *cell = variable(index));
    cells[main.result as usize]
}

/// Runs from `next` to the end, or up to and past an instruction that is not plain or whose operands are not all
/// numbers. It gives that one to the caller. `load` copies a variable into a cell.
#[inline(always)]
pub fn advance<'a, V: Content>(
    code: &'a [Instruction],
    next: &mut usize,
    cells: &mut [V],
    load: impl Fn(usize, &mut V),
) -> Option<&'a Instruction> {
    use Instruction as I;
    loop {
        let instruction = code.get(*next)?;
        *next += 1;
        // With doubles for cells, this never leaves.
        macro_rules! number {
            ($cell:expr) => {
                match cells[$cell as usize].number() {
                    Some(number) => number,
                    None => return Some(instruction),
                }
            };
        }
        let (to, value) = match *instruction {
            I::Load { variable, to } => {
                load(variable as usize, &mut cells[to as usize]);
                continue;
            }
            I::Const { value, to } => (to, value),
            I::Move { from, to } => match cells[from as usize].number() {
                Some(number) => (to, number),
                None => {
                    let value = cells[from as usize].clone();
                    cells[to as usize].put(value);
                    continue;
                }
            },
            I::AddConst { a, value, to } => (to, number!(a) + value),
            I::MulConst { a, value, to } => (to, number!(a) * value),
            I::Unary { op: Unary::Sqrt, a, to } => (to, Unary::Sqrt.apply_inline(number!(a))),
            I::Unary { op, a, to } => (to, op.apply(number!(a))),
            I::Binary { op, a, b, to } => (to, op.apply_common_inline(number!(a), number!(b))),
            I::Jump { target } => {
                *next = target as usize;
                continue;
            }
            I::JumpUnless { condition, target } => {
                if !is_true(number!(condition)) {
                    *next = target as usize;
                }
                continue;
            }
            I::ForStart { from, to, state } => {
                let start = [number!(from), number!(to), 0.0].map(V::from);
                cells[state as usize..][..start.len()].clone_from_slice(&start);
                continue;
            }
            I::ForNext { state, counter: to, target } => {
                let round = number!(state + 2);
                let Some(value) = counter(number!(state), number!(state + 1), round) else {
                    *next = target as usize;
                    continue;
                };
                cells[state as usize + 2].set_number(round + 1.0);
                (to, value)
            }
            I::Store { .. } | I::Random { .. } | I::Charge { .. } | I::Call(_) | I::Value(_) => {
                return Some(instruction);
            }
        };
        cells[to as usize].set_number(value);
    }
}

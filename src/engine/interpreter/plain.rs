//! The instructions that touch only cells, and the short path for programs that have no others.

use super::Content;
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

/// Runs a program that cannot fail, and allocates nothing.
#[inline]
pub fn run(program: &Program, variable: impl Fn(usize) -> f64) -> f64 {
    let (main, mut cells) = (&program.routines[0], [0.0; CELLS]);
    advance(&main.code, &mut 0, &mut cells, variable);
    cells[main.result as usize]
}

/// Runs from `next` to the end, or up to and past an instruction that is not plain or whose operands are not all
/// numbers. It gives that one to the caller.
#[inline(always)]
pub fn advance<'a, V: Content>(
    code: &'a [Instruction],
    next: &mut usize,
    cells: &mut [V],
    variable: impl Fn(usize) -> V,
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
            I::Load { variable: index, to } => (to, variable(index as usize)),
            I::Const { value, to } => (to, value.into()),
            I::Move { from, to } => (to, cells[from as usize].clone()),
            I::AddConst { a, value, to } => (to, (number!(a) + value).into()),
            I::MulConst { a, value, to } => (to, (number!(a) * value).into()),
            I::Unary { op: Unary::Sqrt, a, to } => (to, Unary::Sqrt.apply_inline(number!(a)).into()),
            I::Unary { op, a, to } => (to, op.apply(number!(a)).into()),
            I::Binary { op, a, b, to } => (to, op.apply_common_inline(number!(a), number!(b)).into()),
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
                cells[state as usize + 2] = (round + 1.0).into();
                (to, value.into())
            }
            I::Store { .. } | I::Random { .. } | I::Charge { .. } | I::Call(_) | I::Value(_) => {
                return Some(instruction);
            }
        };
        cells[to as usize] = value;
    }
}

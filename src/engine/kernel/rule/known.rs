//! Forward data-flow analysis: what is sure about the operands of each instruction.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use crate::operation::Binary;
use crate::program::Program;
use crate::program::instruction::{Instruction, ValueInstruction};
use crate::value::Value;

#[derive(Clone, Copy, PartialEq)]
pub enum Known<'a> {
    /// A number, which is not null.
    Number {
        may_be_nan: bool,
    },
    Literal(&'a Value),
    Anything,
}

const ANY_NUMBER: Known<'_> = Known::Number { may_be_nan: true };

impl<'a> Known<'a> {
    pub fn is_number(self) -> bool {
        matches!(self, Self::Number { .. })
    }

    pub fn literal(self) -> Option<&'a Value> {
        if let Self::Literal(value) = self { Some(value) } else { None }
    }

    /// Whether it is sure not to be a number or null.
    pub fn is_other_kind(self) -> bool {
        self.literal().is_some_and(|value| value.as_number().is_none())
    }

    fn join(self, other: Self) -> Self {
        match (self, other) {
            (Self::Number { may_be_nan: a }, Self::Number { may_be_nan: b }) => Self::Number { may_be_nan: a || b },
            (Self::Literal(a), Self::Literal(b)) if std::ptr::eq(a, b) => self,
            _ => Self::Anything,
        }
    }

    /// A literal with NaN in it does not equal itself.
    fn is(self, other: Self) -> bool {
        match (self, other) {
            (Self::Literal(a), Self::Literal(b)) => std::ptr::eq(a, b),
            _ => self == other,
        }
    }
}

/// For each instruction of the main code, what is known of the registers that it reads.
pub fn of_operands(program: &Program) -> Vec<SmallVec<[Known<'_>; 4]>> {
    let main = &program.routines[0];
    let mut found = vec![SmallVec::new(); main.code.len()];
    let mut at_targets: BTreeMap<u32, Vec<Known<'_>>> = BTreeMap::new();
    loop {
        let mut current = Some(vec![Known::Number { may_be_nan: false }; main.cells as usize]);
        let mut must_repeat = false;
        for (at, &instruction) in (0..).zip(&main.code) {
            if let Some(jumped) = at_targets.get_mut(&at) {
                current.inspect(|cells| _ = join(jumped, cells));
                current = Some(jumped.clone());
            }
            let (sources, to) = program.operands(instruction);
            let Some(cells) = &mut current else {
                found[at as usize] = sources.iter().map(|_| Known::Anything).collect();
                continue;
            };
            found[at as usize] = sources.iter().map(|&cell| cells[cell as usize]).collect();
            if let Some(target) = instruction.target() {
                let is_new = !at_targets.contains_key(&target);
                let has_changed = join(at_targets.entry(target).or_insert_with(|| cells.clone()), cells);
                must_repeat |= target <= at && (is_new || has_changed);
            }
            if let Some(to) = to {
                cells[to as usize] = result(program, instruction, &found[at as usize]);
            }
            current = current.filter(|_| !matches!(instruction, Instruction::Jump { .. }));
        }
        if !must_repeat {
            return found;
        }
    }
}

/// Gives whether `cells` changed.
fn join<'a>(cells: &mut [Known<'a>], others: &[Known<'a>]) -> bool {
    let mut has_changed = false;
    for (known, &other) in cells.iter_mut().zip(others) {
        let joined = known.join(other);
        has_changed |= !std::mem::replace(known, joined).is(joined);
    }
    has_changed
}

fn result<'a>(program: &'a Program, instruction: Instruction, operands: &[Known<'a>]) -> Known<'a> {
    use Instruction as I;
    let gives_number = match instruction {
        I::Const { value, .. } => return Known::Number { may_be_nan: value.is_nan() },
        I::Move { .. } => return operands[0],
        I::Load { .. } | I::Call(_) => false,
        I::AddConst { .. } | I::Binary { op: Binary::Add | Binary::BitAnd, .. } => {
            operands.iter().all(|known| known.is_number())
        }
        // To repeat a text of the host's is a surprise.
        I::MulConst { .. } | I::Binary { op: Binary::Mul, .. } => !operands.iter().any(|known| known.is_other_kind()),
        I::Value(index) => match &program.value_instructions[index as usize] {
            ValueInstruction::Literal { value, .. } => return Known::Literal(value),
            ValueInstruction::Operate { operation, .. } => operation.gives_number,
            ValueInstruction::DecimalUnary { .. } | ValueInstruction::DecimalBinary { .. }
                if !operands.iter().any(|known| known.is_other_kind()) =>
            {
                return Known::Number { may_be_nan: false };
            }
            _ => false,
        },
        _ => true,
    };
    if gives_number { ANY_NUMBER } else { Known::Anything }
}

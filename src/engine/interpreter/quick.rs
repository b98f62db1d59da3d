//! The cases of instructions on values that inner loops spend their time in. They need no meter, and cannot fail.

use super::cell::Content;
use crate::program::instruction::{Cell, ValueInstruction};
use crate::value::decimal::short;
use crate::value::{Operation, Value, operators};

/// `None` if this is not such a case. Nothing has changed then.
#[inline(always)]
pub fn run(
    instruction: &ValueInstruction,
    is_decimal: bool,
    cells: &mut [Value],
    variables: &mut [Value],
) -> Option<()> {
    match instruction {
        ValueInstruction::Literal { value, to } => cells[*to as usize].copy_from(value),
        ValueInstruction::Operate { operation, arguments, to } => {
            operate(operation, arguments, *to, is_decimal, cells)?
        }
        ValueInstruction::Update { operation, variable, arguments } if **operation == operators::SET_PART => {
            let &[key, value] = &arguments[..] else { return None };
            let value = cells[value as usize].number()?;
            *operators::number_at(&mut variables[*variable as usize], &cells[key as usize])? = value;
        }
        &ValueInstruction::DecimalBinary { op, a, b, to } => {
            let result = short::binary(op, cells[a as usize].number()?, cells[b as usize].number()?)?;
            cells[to as usize].set_number(result);
        }
        _ => return None,
    }
    Some(())
}

#[inline(always)]
fn operate(operation: &Operation, arguments: &[Cell], to: Cell, is_decimal: bool, cells: &mut [Value]) -> Option<()> {
    match *arguments {
        [whole, key] if (*operation == operators::INDEX || *operation == operators::INDEX_OR_NULL) && !is_decimal => {
            match operators::part_at(&cells[whole as usize], &cells[key as usize])? {
                &Value::Number(number) => cells[to as usize].set_number(number),
                Value::Text(text) => cells[to as usize] = Value::Text(text.clone()),
                _ => return None,
            }
        }
        [value] if *operation == operators::IS_MISSING => {
            let is_missing = cells[value as usize].is_missing();
            cells[to as usize].set_number(is_missing.into());
        }
        [whole, key, value] if *operation == operators::SET_PART && whole == to => {
            let value = cells[value as usize].number()?;
            let [whole, key] = cells.get_disjoint_mut([whole as usize, key as usize]).ok()?;
            *operators::number_at(whole, key)? = value;
        }
        _ => return None,
    }
    Some(())
}

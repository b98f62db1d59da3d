//! Folds constants, and drops operations that leave every value as it is.

use smallvec::SmallVec;

use super::draft::Draft;
use crate::compile::kinds::operation_of;
use crate::error::Result;
use crate::limits;
use crate::operation::{Binary, Unary, is_true};
use crate::syntax::builtin::Form;
use crate::syntax::tree::{NodeId, Op};
use crate::value::{self, Meter, Value, decimal, operators};

/// A folded value may be this many bytes larger than its operands. So `"ab" * 1e6` stays short.
const MOST_GROWTH: usize = 256;
/// All folding together may take this many steps. What is left over is done when the formula runs.
const MOST_STEPS: u64 = 1 << 20;

pub fn simplify(draft: &mut Draft, root: NodeId) -> Result<NodeId> {
    let mut meter = Meter::new(limits::SOURCE_BYTES, MOST_STEPS);
    let mut simplified: Vec<NodeId> = Vec::with_capacity(root as usize + 1);
    for id in 0..=root {
        let (op, span) = (draft.tree.op(id), draft.tree.span(id));
        let old = draft.tree.children(id);
        let child = |(position, &old): (usize, &NodeId)| {
            let new = simplified[old as usize];
            if keeps_its_role(draft, id, position, old, new) { new } else { old }
        };
        let children: SmallVec<[NodeId; 4]> = old.iter().enumerate().map(child).collect();
        let id = if children[..] == *old { id } else { draft.push(op, &children, span) };
        simplified.push(match folded(draft, id, &mut meter) {
            Some(value) => draft.push_value(&value, span)?,
            None => shortcut(draft, op, &children).unwrap_or(id),
        });
    }
    Ok(simplified[root as usize])
}

/// Whether `new` may stand for `old`, where the form of an operand matters to its parent as well as its value.
fn keeps_its_role(draft: &Draft, parent: NodeId, position: usize, old: NodeId, new: NodeId) -> bool {
    let tree = &draft.tree;
    match tree.op(parent) {
        Op::Bars { may_join: false } if position == 0 || draft.kinds.is_number(tree.children(parent)[0]) => true,
        Op::Bars { may_join: false } | Op::BadJoin => tree.op(new).is_logic() == tree.op(old).is_logic(),
        Op::Coalesce if position + 1 < tree.children(parent).len() => {
            tree.is_part_of_name(old) || !tree.is_part_of_name(new)
        }
        _ => true,
    }
}

/// The number that a node is, or that a link compares with.
fn number(draft: &Draft, id: NodeId) -> Option<f64> {
    match (draft.tree.op(id), draft.tree.children(id)) {
        (Op::Link(_), &[operand]) => draft.known_number(operand),
        _ => draft.known_number(id),
    }
}

fn folded(draft: &Draft, id: NodeId, meter: &mut Meter) -> Option<Value> {
    let (op, children) = (draft.tree.op(id), draft.tree.children(id));
    let first = number(draft, *children.first()?);
    match op {
        Op::Link(_) => None,
        // A variable of the function's name would make a product of it.
        Op::Builtin(builtin) if !builtin.is_released && children.len() == 1 && draft.kinds.is_number(children[0]) => {
            None
        }
        Op::And if first.is_some_and(|first| !is_true(first)) => Some(false.into()),
        Op::Or | Op::Bars { .. } if first.is_some_and(is_true) => Some(true.into()),
        Op::Bars { .. } if first.is_some() => Some(is_true(number(draft, children[1])?).into()),
        Op::Unary(_) | Op::Binary(_) | Op::Builtin(_) if draft.is_decimal => {
            folded_decimal(op, &draft.constants(children)?, meter)
        }
        _ if children.iter().all(|&child| number(draft, child).is_some())
            && let Some(result) = draft.tree.fold(id, |child| number(draft, child).unwrap_or(f64::NAN)) =>
        {
            Some(result.into())
        }
        Op::Field(name) => value::index(&draft.constant(children[0])?, &draft.tree.names[name].into(), meter).ok(),
        _ => {
            let (operation, operands) = (operation_of(op)?, draft.constants(children)?);
            let largest = operands.iter().map(Value::size).sum::<usize>() + MOST_GROWTH;
            // One that fails is left to fail when it runs.
            operation.apply(&operands, meter).ok().filter(|result| result.size() <= largest)
        }
    }
}

/// Of the functions, only those that are one primitive operation are folded.
fn folded_decimal(op: Op, operands: &[Value], meter: &mut Meter) -> Option<Value> {
    let form = match op {
        Op::Binary(op) if op.is_comparison() => return operators::behind(op)?.apply(operands, meter).ok(),
        Op::Unary(op) => Form::Unary(op),
        Op::Binary(op) => Form::Binary(op),
        Op::Builtin(builtin) => builtin.form,
        _ => return None,
    };
    match (form, operands) {
        (Form::Unary(op) | Form::Either(op, _), [a]) => decimal::unary(op, a, meter).ok(),
        (Form::Binary(op) | Form::Either(_, op), [a, b]) => decimal::binary(op, a, b, meter).ok(),
        _ => None,
    }
}

/// The operand that an operation comes to. `x+0` is none of these, as it turns -0 into 0, and `x*1` is one only if `x`
/// is sure to be a number.
fn shortcut(draft: &Draft, op: Op, children: &[NodeId]) -> Option<NodeId> {
    let is = |id, wanted: f64| number(draft, id).map(f64::to_bits) == Some(wanted.to_bits());
    let operand = match (op, children) {
        (Op::If, &[condition, a, b]) => return Some(if is_true(number(draft, condition)?) { a } else { b }),
        (Op::Coalesce, &[a, b]) => return Some(if draft.constant(a)?.is_missing() { b } else { a }),
        (Op::Binary(Binary::Mul | Binary::Div | Binary::Pow), &[x, one]) if is(one, 1.0) => x,
        (Op::Binary(Binary::Mul), &[one, x]) if is(one, 1.0) => x,
        (Op::Binary(Binary::Sub), &[x, zero]) if is(zero, 0.0) => x,
        (Op::Unary(Unary::Neg), &[inner]) if draft.tree.op(inner) == op => draft.tree.children(inner)[0],
        (Op::Positive, &[x]) => x,
        _ => return None,
    };
    draft.kinds.is_number(operand).then_some(operand)
}

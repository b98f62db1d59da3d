//! Computes the nodes that are arithmetic on numbers, without compiling them.

use smallvec::SmallVec;

use super::builtin::Primitives;
use super::tree::{NodeId, Op, Tree};
use crate::operation::{Binary, Unary, is_true};

impl Tree {
    /// The value of a node from those of its children, if it depends on nothing else. A link has its operand's.
    #[inline(always)]
    pub fn fold(&self, id: NodeId, value: impl Fn(NodeId) -> f64) -> Option<f64> {
        Some(match (self.op(id), self.children(id)) {
            (Op::Number(number), _) => number,
            (Op::Unary(op), &[a]) => op.apply(value(a)),
            (Op::Binary(op), &[a, b]) => op.apply_common_inline(value(a), value(b)),
            (Op::Builtin(builtin), arguments) if builtin.form.can_expand(arguments.len()) => {
                let values: SmallVec<[f64; 4]> = arguments.iter().map(|&argument| value(argument)).collect();
                builtin.form.expand(&mut Numbers, &values)
            }
            (Op::Link(_), &[operand]) => value(operand),
            (Op::Chain, operands) => f64::from(operands.windows(2).all(
                |pair| matches!(self.op(pair[1]), Op::Link(op) if is_true(op.apply(value(pair[0]), value(pair[1])))),
            )),
            (Op::And, &[a, b]) => f64::from(is_true(value(a)) && is_true(value(b))),
            (Op::Or, &[a, b]) => f64::from(is_true(value(a)) || is_true(value(b))),
            (Op::If, &[condition, a, b]) => value(if is_true(value(condition)) { a } else { b }),
            _ => return None,
        })
    }
}

/// Computes a built-in on doubles.
pub struct Numbers;

impl Primitives for Numbers {
    type Value = f64;

    fn number(&mut self, value: f64) -> f64 {
        value
    }

    fn unary(&mut self, op: Unary, a: f64) -> f64 {
        op.apply(a)
    }

    fn binary(&mut self, op: Binary, a: f64, b: f64) -> f64 {
        op.apply(a, b)
    }
}

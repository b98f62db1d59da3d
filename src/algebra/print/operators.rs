//! Writes operators. Some change their meaning by what stands beside them, so those operands are kept apart.

use super::{Brackets, Part, Printer, any, separated, text};
use crate::algebra::literal;
use crate::operation::{Binary, Unary};
use crate::syntax::notation::{Precedence as P, operator};
use crate::syntax::tree::{NodeId, Op};

/// What a comparison takes without brackets. A bare `&` or `|` there could be read as logic.
const COMPARED: P = P::Shift;

impl<'a> Printer<'a> {
    /// Lists the parts of an operator, and gives how tightly it binds. `None` if the node is written as a call.
    pub(super) fn operator(&self, id: NodeId, place: P, brackets: Brackets, parts: &mut Vec<Part<'a>>) -> Option<P> {
        let (op, children) = (self.tree.op(id), self.tree.children(id));
        let is_bare = brackets != Brackets::All;
        Some(match (op, children) {
            // It is how minus infinity is written, and must print as that does.
            (Op::Binary(Binary::Div), &[a, b]) if self.is_minus_one(a) && self.is_literal(b, 0.0) => {
                let (spelling, precedence) = literal::number(f64::NEG_INFINITY);
                parts.push(Part::Text(spelling.into()));
                precedence
            }
            (Op::Chain, _) => {
                parts.extend(children.iter().map(|&operand| Part::Node(operand, COMPARED)));
                P::Comparison
            }
            (Op::Link(_), &[operand]) => {
                parts.extend([infix(op, is_bare)?, Part::Node(operand, COMPARED)]);
                P::Atom
            }
            (Op::Unary(Unary::Not), &[operand]) if is_bare && place <= P::Not => {
                parts.extend([text("not "), Part::Node(operand, P::Not)]);
                P::Not
            }
            (Op::Positive, &[operand]) if self.kinds.is_number(operand) => {
                parts.push(Part::Node(operand, P::Atom));
                P::Atom
            }
            (Op::Unary(Unary::BitNot), &[operand]) if self.may_read_as_logic(operand) => {
                parts.extend([text("~+"), Part::Node(operand, P::Atom)]);
                P::Prefix
            }
            (Op::Unary(_) | Op::Positive, &[operand]) => self.unary(op, operand, parts)?,
            (Op::Bars { .. }, &[a, b]) if self.kinds.is_number(a) => self.binary(Op::Or, a, b, is_bare, parts)?,
            (Op::Bars { may_join }, &[a, b]) => self.bars(a, b, may_join, parts),
            (Op::Concat, _) => {
                separated(parts, children.iter().map(|&piece| Part::Node(piece, P::Shift)), "&");
                P::BitAnd
            }
            (Op::BadJoin, _) => {
                separated(parts, children.iter().map(|&piece| Part::Bare(piece, P::And)), "||");
                P::Or
            }
            (Op::In { is_bracketed }, &[x, whole]) => self.member(x, whole, is_bracketed, parts),
            (Op::InRange, &[x, low, high]) => {
                let [x, low, high] = [x, low, high].map(|operand| Part::Node(operand, COMPARED));
                parts.extend([x, text(" in "), low, text(".."), high]);
                P::Comparison
            }
            // Before `??`, `[e]` would be a group.
            (Op::Coalesce, &[a, _]) if self.tree.op(a) == Op::Lone => return None,
            (_, &[a, b]) => self.binary(op, a, b, is_bare, parts)?,
            _ => return None,
        })
    }

    fn unary(&self, op: Op, operand: NodeId, parts: &mut Vec<Part<'a>>) -> Option<P> {
        let (symbol, precedence) = operator(op)?;
        if precedence == P::Prefix {
            parts.extend([text(symbol), Part::Node(operand, P::Prefix)]);
        } else {
            let is_double_factorial = op == Op::Unary(Unary::Factorial) && self.tree.op(operand) == op;
            parts.extend([Part::Node(operand, if is_double_factorial { P::Atom } else { P::Postfix }), text(symbol)]);
        }
        Some(precedence)
    }

    fn binary(&self, op: Op, a: NodeId, b: NodeId, is_bare: bool, parts: &mut Vec<Part<'a>>) -> Option<P> {
        let (_, precedence) = operator(op)?;
        let (left, right) = match precedence {
            P::Power => (P::Postfix, P::Prefix),
            P::Comparison => (COMPARED, COMPARED),
            P::Coalesce => (P::Shift, P::Coalesce),
            // A literal text would make a join of all of `a & b & "c"`.
            P::BitAnd if matches!(self.tree.op(b), Op::Text(_)) => (P::Shift, P::Shift),
            _ => (precedence, precedence.tighter()),
        };
        parts.extend([Part::Node(a, left), infix(op, is_bare)?, Part::Node(b, right)]);
        Some(precedence)
    }

    /// A comparison or logic on the right is in brackets exactly if `||` may join.
    fn bars(&self, a: NodeId, b: NodeId, may_join: bool, parts: &mut Vec<Part<'a>>) -> P {
        let right = match (may_join, self.tree.op(b).is_logic()) {
            (true, true) => Part::Node(b, P::Atom),
            (true, false) => Part::Node(b, P::And),
            (false, _) => Part::Bare(b, P::And),
        };
        self.without_literal_text(a, Part::Node(a, P::Or), parts);
        parts.push(text("||"));
        self.without_literal_text(b, right, parts);
        P::Or
    }

    /// A literal text would make `||` join, whatever is on its left.
    fn without_literal_text(&self, id: NodeId, part: Part<'a>, parts: &mut Vec<Part<'a>>) {
        if matches!(self.tree.op(id), Op::Text(_)) {
            parts.extend([self.builtin("str"), text("("), part, text(")")]);
        } else {
            parts.push(part);
        }
    }

    /// Round brackets after `in` make a list of a number or a text, so they are neither added nor dropped.
    fn member(&self, x: NodeId, whole: NodeId, is_bracketed: bool, parts: &mut Vec<Part<'a>>) -> P {
        parts.extend([Part::Node(x, COMPARED), text(" in ")]);
        let op = self.tree.op(whole);
        let is_loose = op.is_logic() || matches!(op, Op::Bars { .. } | Op::BadJoin | Op::Positive);
        if is_bracketed {
            parts.extend([text("("), Part::Bare(whole, P::Choice), text(")")]);
        } else if is_loose {
            parts.extend([text("if(1,"), any(whole), text(",0)")]);
        } else {
            parts.push(Part::Bare(whole, P::Coalesce));
        }
        P::Comparison
    }

    /// Whether a `~` directly before it could be read as `!`.
    fn may_read_as_logic(&self, mut id: NodeId) -> bool {
        while let Op::Binary(Binary::BitAnd | Binary::BitOr) | Op::Positive = self.tree.op(id) {
            id = *self.tree.children(id).last().expect("an operator has operands");
        }
        let op = self.tree.op(id);
        op.is_logic() || op.is_test() || matches!(op, Op::Bars { .. } | Op::BadJoin)
    }

    pub(super) fn is_literal(&self, id: NodeId, wanted: f64) -> bool {
        let has_bits = matches!(self.tree.op(id), Op::Number(value) if value.to_bits() == wanted.to_bits());
        has_bits && !self.spellings.contains_key(&id)
    }

    fn is_minus_one(&self, id: NodeId) -> bool {
        self.tree.op(id) == Op::Unary(Unary::Neg) && self.is_literal(self.tree.children(id)[0], 1.0)
    }
}

/// Without brackets round its operands, `5%-3` would read as a percentage and `n!==m` as `!=`.
fn infix<'a>(op: Op, is_bare: bool) -> Option<Part<'a>> {
    Some(text(match op {
        Op::Binary(Binary::Rem) if is_bare => " % ",
        Op::Binary(Binary::Equal) | Op::Link(Binary::Equal) if is_bare => " ==",
        _ => operator(op)?.0,
    }))
}

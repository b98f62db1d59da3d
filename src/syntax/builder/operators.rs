//! Applies precedence: an operator waits until one that binds no more tightly comes.

use super::{Builder, Waiting};
use crate::error::Span;
use crate::operation::{Binary, Unary};
use crate::syntax::mistakes;
use crate::syntax::notation::{self, Precedence};
use crate::syntax::tree::Op;

impl Builder<'_> {
    #[inline(always)]
    pub fn infix(&mut self, op: Op, span: Span) {
        let (_, precedence) = notation::operator(op).expect("the lexer makes only operators infix");
        match precedence {
            Precedence::Power => {}
            Precedence::Comparison => return self.compare(op, span),
            Precedence::Coalesce => self.reduce_from(Precedence::BitOr),
            Precedence::Or | Precedence::BitAnd if self.is_full && self.continues_run(op, precedence) => return,
            _ => self.reduce_from(precedence),
        }
        self.wait(op, Some(precedence), span);
    }

    /// A run of `&` or of `||` waits as one operator, since a literal text anywhere in it makes all of it a join.
    fn continues_run(&mut self, op: Op, precedence: Precedence) -> bool {
        self.reduce_from(precedence.tighter());
        op != Op::Or && self.waiting.last().is_some_and(|run| run.op == Some(op) && run.precedence.is_some())
    }

    fn compare(&mut self, op: Op, span: Span) {
        self.reduce_from(Precedence::Coalesce);
        let precedence = Some(Precedence::Comparison);
        match self.waiting.last().copied().filter(|earlier| earlier.precedence == precedence) {
            None => self.wait(op, precedence, span),
            Some(earlier) if matches!((earlier.op, op), (Some(Op::Binary(_)), Op::Binary(_))) => {
                self.link(earlier);
                self.waiting.pop();
                self.waiting.push(Waiting { op: Some(op), span, ..earlier });
            }
            Some(_) => self.refuse(mistakes::chained_member(span)),
        }
    }

    fn link(&mut self, comparison: Waiting) {
        if let Some(Op::Binary(op)) = comparison.op {
            self.combine(Some(Op::Link(op)), self.top(1), comparison.span, 0);
        }
    }

    pub fn member(&mut self, is_negated: bool, span: Span) {
        self.compare(Op::In { is_bracketed: false }, span);
        self.waiting.last_mut().expect("a comparison is waiting").is_negated = is_negated;
    }

    /// `..` parts the bounds after `in`, be that the operator or in the heading of a series or a loop.
    pub fn range(&mut self, span: Span) {
        self.reduce_from(Precedence::Coalesce);
        if let Some(member @ Waiting { op: Some(Op::In { .. }), .. }) = self.waiting.last_mut() {
            member.op = Some(Op::InRange);
            return;
        }
        self.reduce_all();
        let is_heading = |open: &Waiting| matches!(open.op, Some(Op::Over(..) | Op::For(_)));
        if !self.waiting.last().is_some_and(|open| is_heading(open) && self.count_from(open.base) == 1) {
            self.refuse(mistakes::misplaced_range(span));
        }
    }

    pub fn bare_comma(&mut self, span: Span) {
        if mistakes::is_between_digits(self.source, span) {
            return self.refuse(mistakes::decimal_comma(span));
        }
        self.reduce_from(Precedence::Choice);
        let precedence = Some(Precedence::Tuple);
        if self.waiting.last().is_none_or(|open| open.precedence != precedence) {
            self.wait(Op::List, precedence, span);
        }
    }

    /// Applies every operator back to the innermost bracket or statement.
    #[inline(always)]
    pub fn reduce_all(&mut self) {
        self.reduce_from(Precedence::Assignment);
    }

    /// Applies the waiting operators that bind at least as tightly as `loosest`.
    #[inline(always)]
    pub fn reduce_from(&mut self, loosest: Precedence) {
        while self.waiting.last().is_some_and(|operator| operator.precedence >= Some(loosest)) {
            self.reduce();
        }
    }

    fn reduce(&mut self) {
        let last = self.waiting.len() - 1;
        if let Waiting {
            op: Some(Op::Binary(op)), precedence: Some(Precedence::Sum | Precedence::Product), span, ..
        } = self.waiting[last]
            && !self.is_full
        {
            self.waiting.truncate(last);
            self.combine_in_line(Some(Op::Binary(op)), self.top(2), span, 0);
        } else {
            let operator = self.waiting.remove(last);
            self.apply(operator);
        }
    }

    fn apply(&mut self, operator: Waiting) {
        let Waiting { op, base, span, precedence, is_negated } = operator;
        if self.is_full {
            self.group_operands(operator);
        }
        match (precedence, op) {
            (_, Some(Op::In { .. })) => {
                let is_bracketed = self.bare_op_of(base + 1).is_none();
                self.combine(Some(Op::In { is_bracketed }), base, span, 0);
            }
            (Some(Precedence::Comparison), Some(Op::Binary(_))) if self.count_from(base) > 2 => {
                self.link(operator);
                self.combine(Some(Op::Chain), base, span, 0);
            }
            (Some(Precedence::Or | Precedence::BitAnd), Some(op)) if self.is_full && op != Op::Or => {
                self.end_run(op, base, span);
            }
            (Some(Precedence::Prefix | Precedence::Not | Precedence::Power | Precedence::Coalesce), _)
            | (_, Some(Op::If)) => self.combine(op, base, span, 1),
            _ => self.combine(op, base, span, 0),
        }
        if is_negated {
            self.combine(Some(Op::Unary(Unary::Not)), base, span, 0);
        }
    }

    /// Ends a run of `&` or of `||`.
    fn end_run(&mut self, op: Op, base: u32, span: Span) {
        let operands = base..self.top(0);
        let is_logic = |builder: &Self, operand| builder.bare_op_of(operand).is_some_and(Op::is_logic);
        if operands.clone().any(|operand| matches!(self.op_of(operand), Op::Text(_))) {
            let is_beside_logic = op != Op::Binary(Binary::BitAnd) && operands.into_iter().any(|at| is_logic(self, at));
            return self.combine(Some(if is_beside_logic { Op::BadJoin } else { Op::Concat }), base, span, 0);
        }
        for right in self.operands.split_off(base as usize + 1) {
            self.operands.push(right);
            let op = if let Op::Bars { .. } = op { Op::Bars { may_join: !is_logic(self, base + 1) } } else { op };
            self.combine(Some(op), base, right.span, 0);
        }
    }

    /// Makes a group of each `[e]` that stands where no list could.
    fn group_operands(&mut self, operator: Waiting) {
        use Binary::{Div, FloorDiv, Mul, Pow, Rem, Sub};
        let grouped = match operator.op {
            Some(Op::Binary(Mul | Sub | Div | FloorDiv | Rem | Pow) | Op::Positive) => self.count_from(operator.base),
            Some(Op::Unary(_)) if operator.precedence == Some(Precedence::Prefix) => 1,
            Some(Op::In { .. } | Op::Coalesce) => 1,
            Some(Op::InRange) => 3,
            _ => 0,
        };
        for operand in (operator.base..).take(grouped) {
            self.group(operand);
        }
    }

    /// If an operand is written `[e]`, makes it `e`.
    pub fn group(&mut self, operand: u32) {
        while self.op_of(operand) == Op::Lone {
            let operand = &mut self.operands[operand as usize];
            operand.node = self.script.tree.unwrap(operand.node);
        }
    }
}

//! Turns the tokens that the grammar accepts into a tree, applying precedence with a stack of waiting operators.
//!
//! So only brackets make the parser recurse, however long a run of operators is. `operators` applies precedence,
//! `brackets` ends calls, lists and indexes, and `statements` has the keywords and assignments.

mod brackets;
mod operators;
mod statements;

use super::notation::Precedence;
use super::reading::Reading;
use super::script::Script;
use super::token::{Kind, Token};
use super::tree::{NodeId, Op};
use crate::error::{Error, Result, Span};
use crate::limits;
use crate::operation::{Binary, Unary};

#[derive(Clone, Copy)]
struct Operand {
    node: NodeId,
    /// With any brackets around it.
    span: Span,
    /// As the language's limit counts it.
    nesting: u32,
    depth: u32,
}

/// An operator or an opened bracket whose operands start at `base`.
#[derive(Clone, Copy)]
struct Waiting {
    /// `None` for plain brackets and for a plain `+x`, which make no node.
    op: Option<Op>,
    /// `None` for whatever ends at a token of its own.
    precedence: Option<Precedence>,
    base: u32,
    span: Span,
    /// Whether it is `not in`.
    is_negated: bool,
}

pub struct Builder<'a> {
    source: &'a str,
    script: &'a mut Script,
    operands: Vec<Operand>,
    waiting: Vec<Waiting>,
    accepted: usize,
    /// The first mistake that the grammar cannot see. No token is accepted after it.
    mistake: Option<Error>,
    is_full: bool,
}

impl<'a> Builder<'a> {
    pub fn new(source: &'a str, script: &'a mut Script, tokens: usize) -> Self {
        script.tree.reserve(tokens);
        let (operands, waiting) = (Vec::with_capacity(16), Vec::with_capacity(16));
        let is_full = script.reading == Reading::Full;
        Self { source, script, operands, waiting, accepted: 0, mistake: None, is_full }
    }

    /// Takes the token at `index`. After a failure chumsky goes back and offers earlier ones again; those are refused.
    #[inline(always)]
    pub fn accept(&mut self, index: usize, &Token { ref kind, span }: &Token) -> Option<()> {
        if index != self.accepted || self.mistake.is_some() {
            return None;
        }
        self.accepted += 1;
        match *kind {
            Kind::Leaf(op) => self.leaf(op, span),
            Kind::Infix(op) => self.infix(Op::Binary(op), span),
            Kind::Open { .. } => self.open(None, None, span),
            Kind::Call(op) => self.open(Some(op), None, span),
            Kind::Close | Kind::CloseBlock => self.close(span),
            _ => self.accept_rare(*kind, span),
        }
        Some(())
    }

    #[inline(never)]
    fn accept_rare(&mut self, kind: Kind, span: Span) {
        match kind {
            Kind::And => self.infix(Op::And, span),
            Kind::Or => self.infix(Op::Or, span),
            Kind::Bars => self.infix(Op::Bars { may_join: true }, span),
            Kind::Coalesce => self.infix(Op::Coalesce, span),
            Kind::Member { is_negated } => self.member(is_negated, span),
            Kind::Range => self.range(span),
            Kind::Plus => self.open(self.is_full.then_some(Op::Positive), Some(Precedence::Prefix), span),
            Kind::Prefix(op) => self.open(Some(Op::Unary(op)), Some(Precedence::Prefix), span),
            Kind::Not => self.open(Some(Op::Unary(Unary::Not)), Some(Precedence::Not), span),
            Kind::Postfix(op) => self.postfix(Op::Unary(op), span),
            Kind::Suffix(op) => self.combine(Some(op), self.top(1), span, 1),
            Kind::Superscript(exponent) => self.superscript(exponent, span),
            Kind::Question => {
                self.reduce_from(Precedence::Or);
                self.wait(Op::If, None, span);
            }
            Kind::Colon => {
                self.reduce_all();
                self.waiting.last_mut().expect("`?` came first").precedence = Some(Precedence::Choice);
            }
            Kind::Series(aggregate, counter) => self.open(Some(Op::Over(aggregate, counter)), None, span),
            Kind::Method(op) => self.wait(op, None, span),
            Kind::Index => self.wait(Op::Index, None, span),
            Kind::SliceColon => self.slice_colon(span),
            Kind::Comma => self.comma(span),
            Kind::BareComma => self.bare_comma(span),
            _ => self.statement_token(kind, span),
        }
    }

    fn superscript(&mut self, exponent: f64, span: Span) {
        self.group(self.top(1));
        self.leaf(Op::Number(exponent.abs()), span);
        if exponent.is_sign_negative() {
            self.combine(Some(Op::Unary(Unary::Neg)), self.top(1), span, 0);
        }
        self.combine(Some(Op::Binary(Binary::Pow)), self.top(2), span, 1);
    }

    fn postfix(&mut self, op: Op, span: Span) {
        self.group(self.top(1));
        self.combine(Some(op), self.top(1), span, 1);
    }

    /// Sets the script's root. `explain` gets the index of the token where a failed parse stopped.
    pub fn finish(&mut self, parsed: bool, explain: impl FnOnce(usize) -> Error) -> Result<()> {
        if parsed && self.mistake.is_none() {
            self.reduce_all();
            if self.operands.len() > 1 {
                self.combine(Some(Op::Block), 0, self.operands[0].span, 0);
            }
            (self.script.root, self.script.depth) = (self.operands[0].node, self.operands[0].depth);
        }
        match self.mistake.take() {
            Some(mistake) => Err(mistake),
            None if parsed => Ok(()),
            None => Err(explain(self.accepted)),
        }
    }

    #[cold]
    fn refuse(&mut self, mistake: Error) {
        self.mistake.get_or_insert(mistake);
    }

    /// The index of the first of the last `count` operands.
    fn top(&self, count: usize) -> u32 {
        (self.operands.len() - count) as u32
    }

    /// How many operands there are from `base` on.
    fn count_from(&self, base: u32) -> usize {
        self.operands.len() - base as usize
    }

    fn op_of(&self, operand: u32) -> Op {
        self.script.tree.op(self.operands[operand as usize].node)
    }

    /// The operation of an operand, unless it has brackets around it.
    fn bare_op_of(&self, operand: u32) -> Option<Op> {
        let Operand { node, span, .. } = self.operands[operand as usize];
        (self.script.tree.span(node) == span).then(|| self.script.tree.op(node))
    }

    #[inline(always)]
    fn leaf(&mut self, op: Op, span: Span) {
        let node = self.script.tree.push(op, [], span);
        self.operands.push(Operand { node, span, nesting: 0, depth: 0 });
    }

    /// Starts something whose operands are all still to come.
    #[inline(always)]
    fn open(&mut self, op: Option<Op>, precedence: Option<Precedence>, span: Span) {
        self.waiting.push(Waiting { op, precedence, base: self.top(0), span, is_negated: false });
    }

    /// Starts something whose first operand is the latest one.
    #[inline(always)]
    fn wait(&mut self, op: Op, precedence: Option<Precedence>, span: Span) {
        self.waiting.push(Waiting { op: Some(op), precedence, base: self.top(1), span, is_negated: false });
    }

    /// Replaces the operands from `base` on with one node. With no `op`, the one operand stays.
    #[inline(never)]
    fn combine(&mut self, op: Option<Op>, base: u32, span: Span, levels: u32) {
        self.combine_in_line(op, base, span, levels);
    }

    #[inline(always)]
    fn combine_in_line(&mut self, op: Option<Op>, base: u32, mut span: Span, levels: u32) {
        let children = &self.operands[base as usize..];
        let (mut nesting, mut depth) = (0, 0);
        for (index, child) in children.iter().enumerate() {
            span = span.to(child.span);
            nesting = nesting.max(child.nesting);
            let is_looped_over = index == 0 && op.is_none_or(Op::chains_left);
            depth = depth.max(child.depth + u32::from(!is_looped_over));
        }
        nesting += levels;
        let node = match op {
            Some(op) => self.script.tree.push(op, children.iter().map(|child| child.node), span),
            None => children[0].node,
        };
        if nesting > limits::NESTING {
            self.refuse(limits::nested_too_deeply(span));
        }
        self.operands.truncate(base as usize);
        self.operands.push(Operand { node, span, nesting, depth });
    }
}

//! Builds statements. A keyword or an assignment opens one, and the grammar says where it ends.

use super::{Builder, Waiting};
use crate::error::Span;
use crate::operation::Binary;
use crate::syntax::mistakes;
use crate::syntax::names::Name;
use crate::syntax::notation::Precedence;
use crate::syntax::token::Kind;
use crate::syntax::tree::Op;

impl Builder<'_> {
    pub fn statement_token(&mut self, kind: Kind, span: Span) {
        self.reduce_all();
        let opened = match kind {
            Kind::Assign(name, op) => return self.assign(name, op, span),
            Kind::AssignTo(op) => return self.wait(Op::AssignTo(op), None, span),
            Kind::As(name) => return self.combine(Some(Op::As(name)), self.top(1), span, 0),
            Kind::Finally => return self.wait(Op::Finally, None, span),
            Kind::OpenBlock => {
                self.check_plain_loop();
                Op::Block
            }
            Kind::DefineFormula(index) | Kind::DefineBlock(index) => Op::Define(index),
            Kind::If => Op::Branch,
            Kind::While => Op::While,
            Kind::DoWhile => Op::DoWhile,
            Kind::Count(name) => Op::For(name),
            Kind::Return => Op::Return,
            Kind::Break => Op::Break,
            Kind::Continue => Op::Continue,
            Kind::Do => Op::Do,
            Kind::Step => Op::Step,
            Kind::With => Op::With,
            Kind::Try => Op::Try,
            Kind::Except(kind, name) => Op::Except(kind, name),
            Kind::Elif | Kind::Else | Kind::Separator => return,
            _ => unreachable!("the grammar takes no {kind:?}"),
        };
        self.open(Some(opened), None, span);
    }

    /// Before a block: in the plain reading a `for` has two bounds, and no loop has an `else`.
    fn check_plain_loop(&mut self) {
        let Some(&Waiting { op, base, span, .. }) = self.waiting.last().filter(|_| !self.is_full) else { return };
        let count = self.count_from(base);
        let has_block = count > 0 && self.op_of(self.top(1)) == Op::Block;
        match op {
            Some(Op::For(_)) if count != 2 || has_block => self.refuse(mistakes::bad_loop(span)),
            Some(Op::While) if has_block => self.refuse(mistakes::bad_loop(span)),
            _ => {}
        }
    }

    /// Ends the statement that a keyword or an assignment opened, which the grammar says ends before token `end`.
    pub fn close_statement(&mut self, end: usize) -> Option<()> {
        if end != self.accepted || self.mistake.is_some() {
            return None;
        }
        self.reduce_all();
        let Waiting { op, base, span, .. } = self.waiting.pop()?;
        match op {
            Some(Op::Define(index)) => self.script.functions[index as usize].body = self.operands.last()?.node,
            Some(Op::AssignTo(Some(op))) if op != Binary::Add => self.group(self.top(1)),
            _ => {}
        }
        self.combine(op, base, span, 0);
        Some(())
    }

    fn assign(&mut self, name: Name, op: Option<Binary>, span: Span) {
        self.open(Some(Op::Assign(name)), None, span);
        if let Some(op) = op {
            self.open(Some(Op::Binary(op)), Some(Precedence::Assignment), span);
            let length = self.script.tree.names[name].len() as u32;
            self.leaf(Op::Variable(name), Span { end: span.end.min(span.start + length), ..span });
        }
    }
}

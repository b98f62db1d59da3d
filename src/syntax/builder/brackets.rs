//! Ends what brackets enclose, and checks what the grammar leaves open there.

use foldhash::HashSet;

use super::{Builder, Waiting};
use crate::error::{Error, Span, quoted};
use crate::operation::Unary;
use crate::syntax::mistakes;
use crate::syntax::tree::{Aggregate, Op};

impl Builder<'_> {
    #[inline]
    pub fn close(&mut self, end: Span) {
        self.reduce_all();
        let Waiting { mut op, base, span, .. } = self.waiting.pop().expect("the grammar pairs brackets");
        let span = span.to(end);
        if let Some(special @ (Op::Over(..) | Op::Index | Op::Slice | Op::Record | Op::And | Op::Or)) = op {
            op = Some(self.settle(special, base, span));
        }
        self.combine(op, base, span, 1);
    }

    /// The operation of a node whose operands, from `base` on, are all there.
    fn settle(&mut self, op: Op, base: u32, span: Span) -> Op {
        match (op, self.count_from(base)) {
            (Op::Over(aggregate, counter), 3) if let Some(series) = Aggregate::series(aggregate) => {
                return Op::Series(series, counter);
            }
            (Op::Over(..), _) if !self.is_full => self.refuse(mistakes::bad_series(span)),
            (Op::Index, 1) => self.refuse(mistakes::empty_index(span)),
            (Op::Slice, 2) => self.leaf(Op::Number(f64::INFINITY), span),
            (Op::Record, _) => self.check_keys(base),
            (Op::And | Op::Or, 1) => return Op::Unary(Unary::Truth),
            _ => {}
        }
        op
    }

    fn check_keys(&mut self, base: u32) {
        let mut seen = HashSet::default();
        for key in (base..self.top(0)).step_by(2) {
            if let Op::Text(name) = self.op_of(key)
                && !seen.insert(name)
            {
                let message = format!("the field {} is repeated", quoted(&self.script.tree.names[name]));
                return self.refuse(Error::syntax(message, self.operands[key as usize].span));
            }
        }
    }

    pub fn comma(&mut self, span: Span) {
        self.reduce_all();
        // `and(a, b, c)` is `(a and b) and c`.
        if let Some(&Waiting { op: op @ Some(Op::And | Op::Or), base, .. }) = self.waiting.last()
            && self.count_from(base) == 2
        {
            self.combine(op, base, span, 0);
        }
    }

    pub fn slice_colon(&mut self, span: Span) {
        self.reduce_all();
        let index = self.waiting.last_mut().expect("`[` came first");
        index.op = Some(Op::Slice);
        let base = index.base;
        if self.count_from(base) == 1 {
            self.leaf(Op::Number(0.0), span);
        }
    }
}

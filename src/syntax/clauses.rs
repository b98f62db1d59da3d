//! Names the children of the statements that have optional clauses.

use super::names::Name;
use super::tree::{NodeId, Op, Tree};

/// A test or a value in the heading of a statement.
#[derive(Clone, Copy)]
pub struct Test {
    pub value: NodeId,
    /// The name that `as` gives it.
    pub name: Option<Name>,
}

pub struct Loop<'a> {
    /// The test of a `while`, or the list or the two bounds of a `for`.
    pub heading: &'a [NodeId],
    pub block: NodeId,
    /// The block of a `do` after it.
    pub step: Option<NodeId>,
    pub otherwise: Option<NodeId>,
}

/// A piece of an `if` statement. Each runs only if no test before it has held.
#[derive(Clone, Copy)]
pub enum Piece {
    Arm(Test, NodeId),
    Step(NodeId),
    Otherwise(NodeId),
}

pub struct Try<'a> {
    pub block: NodeId,
    /// The `Except` nodes.
    pub handlers: &'a [NodeId],
    pub otherwise: Option<NodeId>,
}

impl Tree {
    pub fn test(&self, id: NodeId) -> Test {
        match self.op(id) {
            Op::As(name) => Test { value: self.children(id)[0], name: Some(name) },
            _ => Test { value: id, name: None },
        }
    }

    pub fn loop_clauses(&self, id: NodeId) -> Loop<'_> {
        let children = self.children(id);
        let position = children.iter().position(|&child| self.op(child) == Op::Block).expect("a loop has a block");
        let later = |wanted: Op| children[position + 1..].iter().copied().find(|&child| self.op(child) == wanted);
        Loop {
            heading: &children[..position],
            block: children[position],
            step: later(Op::Step).map(|step| self.children(step)[0]),
            otherwise: later(Op::Block),
        }
    }

    pub fn branch_pieces(&self, id: NodeId) -> impl Iterator<Item = Piece> {
        let mut children = self.children(id).iter().copied();
        std::iter::from_fn(move || {
            let child = children.next()?;
            Some(match self.op(child) {
                Op::Step => Piece::Step(self.children(child)[0]),
                Op::Block => Piece::Otherwise(child),
                _ => Piece::Arm(self.test(child), children.next()?),
            })
        })
    }

    pub fn try_clauses(&self, id: NodeId) -> Try<'_> {
        let (&block, rest) = self.children(id).split_first().expect("a `try` has a block");
        match *rest {
            [ref handlers @ .., last] if self.op(last) == Op::Block => Try { block, handlers, otherwise: Some(last) },
            _ => Try { block, handlers: rest, otherwise: None },
        }
    }
}

//! The syntax tree: a flat arena in which children come before their parents.
//!
//! So a pass over a formula is a loop, and nothing recurses to drop, compare or print one.

use super::builtin::Builtin;
use super::names::{Name, Names};
use crate::error::{ErrorKind, Span};
use crate::limits;
use crate::operation::{Binary, Series, Unary};

pub type NodeId = u32;

/// What a node does with its children.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Op {
    Number(f64),
    Variable(Name),
    /// The counter of an enclosing series.
    Counter(Name),
    Unary(Unary),
    Binary(Binary),
    Builtin(&'static Builtin),
    /// `a < b <= c`: the first operand, then a `Link` for each further one.
    Chain,
    Link(Binary),
    And,
    Or,
    If,
    /// With no child, the upper bound, or both bounds.
    Random,
    /// From, to, body.
    Series(Series, Name),
    Call(Callee),

    // The expressions that only the full reading has.
    Null,
    /// A literal of a decimal compiler that no double spells, or that is no decimal at all. The name is its spelling.
    Decimal(Name),
    Text(Name),
    List,
    /// `[e]`, which is a list unless the values beside it say otherwise during the run.
    Lone,
    /// A `Text` and a value for each field.
    Record,
    Field(Name),
    Index,
    /// The sequence and both bounds. A bound that was left out is 0 or infinity.
    Slice,
    /// `$v`.
    Dollar,
    /// `+x`, which insists on a number.
    Positive,
    /// `a || b`, which joins or is `or`. It may not join if `b` is a comparison or logic without brackets.
    Bars {
        may_join: bool,
    },
    /// A run of `&` or of `||` that has a literal text among its operands.
    Concat,
    /// Such a run of `||` that also has a comparison or logic without brackets. It fails when it runs.
    BadJoin,
    /// `x in a`. Round brackets around `a` make a list of a number or a text.
    In {
        is_bracketed: bool,
    },
    /// `x in from..to`.
    InRange,
    /// `a ?? b`, with any number of operands.
    Coalesce,
    /// A list and the body, or two bounds and the body. A sum or a product over a range is a `Series`.
    Over(Aggregate, Name),

    // Statements. `clauses` names the children of those that have optional ones.
    Assign(Name),
    /// A part of a variable or a `$` variable, then the value. The operation is that of `+=` and the like.
    AssignTo(Option<Binary>),
    Block,
    /// Tests and blocks in turn, with `Step`s between the pairs, then perhaps the `else` block.
    Branch,
    While,
    /// A `while` that takes its first test as true.
    DoWhile,
    For(Name),
    Break,
    Continue,
    Return,
    /// Its child is the body of that one of the script's functions.
    Define(u32),
    /// A block, and perhaps the statement that it leads.
    Do,
    /// A `do` block that follows the block of a branch or a loop.
    Step,
    /// A test or a value, and its name in the block that follows.
    As(Name),
    /// A value, a block, and perhaps the `else` block.
    With,
    /// A block, its `Except`s, and perhaps the `else` block.
    Try,
    /// The kind of error that it catches, or any, and its name for the error. Its child is the block.
    Except(Option<ErrorKind>, Option<Name>),
    /// A statement, and the block that runs however that is left.
    Finally,
}

/// An index into a script's `functions` or `imports`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Callee {
    Own(u32),
    Imported(u32),
}

/// What a function such as `max(x in xs, body)` makes of its terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aggregate {
    Sum,
    Product,
    Min,
    Max,
    Average,
    Count,
    Any,
    All,
    Map,
    Filter,
    Sort,
}

impl Aggregate {
    /// The first row of each gives its usual name.
    const NAMES: [(Self, &str); 13] = [
        (Self::Sum, "sum"),
        (Self::Product, "prod"),
        (Self::Min, "min"),
        (Self::Max, "max"),
        (Self::Average, "avg"),
        (Self::Average, "average"),
        (Self::Average, "mean"),
        (Self::Count, "count"),
        (Self::Any, "any"),
        (Self::All, "all"),
        (Self::Map, "map"),
        (Self::Filter, "filter"),
        (Self::Sort, "sort"),
    ];

    pub fn of(builtin: &Builtin) -> Option<Self> {
        Self::NAMES.iter().find(|row| row.1 == builtin.name).map(|row| row.0)
    }

    pub fn name(self) -> &'static str {
        Self::NAMES.iter().find(|row| row.0 == self).expect("each has a row").1
    }

    /// The series that it is over a range.
    pub fn series(self) -> Option<Series> {
        match self {
            Self::Sum => Some(Series::Sum),
            Self::Product => Some(Series::Product),
            _ => None,
        }
    }

    /// Whether its terms are conditions.
    pub fn tests(self) -> bool {
        matches!(self, Self::Count | Self::Any | Self::All | Self::Filter)
    }
}

impl From<Series> for Aggregate {
    fn from(series: Series) -> Self {
        match series {
            Series::Sum => Self::Sum,
            Series::Product => Self::Product,
        }
    }
}

impl Op {
    pub fn is_statement(self) -> bool {
        use Op::{Assign, AssignTo, Block, Branch, Break, Continue, Define, Do, DoWhile, Except, Finally};
        use Op::{For, Return, Step, Try, While, With};
        matches!(self, Assign(_) | AssignTo(_) | Block | Branch | While | DoWhile | For(_) | Break | Continue)
            || matches!(self, Return | Define(_) | Do | Step | With | Try | Except(..) | Finally)
    }

    pub fn variable(self) -> Option<Name> {
        if let Op::Variable(name) = self { Some(name) } else { None }
    }

    /// Whether a flat run of these (`1+1+…`) makes a tree that is deep on its left.
    pub fn chains_left(self) -> bool {
        matches!(self, Op::Binary(_) | Op::And | Op::Or | Op::Bars { .. })
    }

    /// Whether it is a call of `fail`, after which nothing runs.
    pub fn is_fail(self) -> bool {
        matches!(self, Op::Builtin(builtin) if builtin.name == "fail")
    }

    /// Whether it is a comparison or logic.
    pub fn is_logic(self) -> bool {
        match self {
            Op::Binary(op) => op.is_comparison(),
            _ => matches!(self, Op::Chain | Op::And | Op::Or | Op::Unary(Unary::Not) | Op::In { .. } | Op::InRange),
        }
    }

    /// Whether it calls a built-in that gives true or false.
    pub fn is_test(self) -> bool {
        match self {
            Op::Builtin(builtin) => matches!(builtin.name, "contains" | "startsWith" | "endsWith" | "matches"),
            _ => matches!(self, Op::Over(Aggregate::Any | Aggregate::All, _)),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub op: Op,
    pub span: Span,
    edges: (u32, u32),
}

#[derive(Clone, Default)]
pub struct Tree {
    pub nodes: Vec<Node>,
    edges: Vec<NodeId>,
    pub names: Names,
}

impl Tree {
    pub fn reserve(&mut self, nodes: usize) {
        self.nodes.reserve(nodes);
        self.edges.reserve(nodes);
    }

    #[inline(always)]
    pub fn push(&mut self, op: Op, children: impl IntoIterator<Item = NodeId>, span: Span) -> NodeId {
        let start = self.edges.len() as u32;
        self.edges.extend(children);
        self.nodes.push(Node { op, span, edges: (start, self.edges.len() as u32) });
        self.nodes.len() as NodeId - 1
    }

    /// Gives the only child of a node that is not wanted after all. A number that nothing refers to takes its place.
    pub fn unwrap(&mut self, id: NodeId) -> NodeId {
        let child = self.children(id)[0];
        let node = &mut self.nodes[id as usize];
        node.op = Op::Number(0.0);
        node.edges = (0, 0);
        child
    }

    pub fn op(&self, id: NodeId) -> Op {
        self.nodes[id as usize].op
    }

    pub fn span(&self, id: NodeId) -> Span {
        self.nodes[id as usize].span
    }

    pub fn children(&self, id: NodeId) -> &[NodeId] {
        let (start, end) = self.nodes[id as usize].edges;
        &self.edges[start as usize..end as usize]
    }

    /// The first node of [`Self::subtree`].
    pub fn leftmost(&self, id: NodeId) -> NodeId {
        let mut first = id;
        while let Some(&child) = self.children(first).first() {
            first = child;
        }
        first
    }

    /// A parsed node and everything under it, which the parser stores side by side.
    pub fn subtree(&self, id: NodeId) -> &[Node] {
        &self.nodes[self.leftmost(id) as usize..=id as usize]
    }

    /// The value that a chain of fields, indexes and slices starts from.
    pub fn whole(&self, part: NodeId) -> NodeId {
        let mut whole = part;
        while matches!(self.op(whole), Op::Field(_) | Op::Index | Op::Slice) {
            whole = self.children(whole)[0];
        }
        whole
    }

    /// Whether a node is a name with or without fields and indexes. Before `??`, that may be missing.
    pub fn is_part_of_name(&self, part: NodeId) -> bool {
        matches!(self.op(self.whole(part)), Op::Variable(_) | Op::Counter(_))
    }

    /// `a.b.c`, if a node is a variable with or without fields.
    pub fn chain(&self, mut id: NodeId) -> Option<String> {
        let mut names = Vec::new();
        while let Op::Field(name) = self.op(id)
            && names.len() < limits::CHAINED_FIELDS
        {
            names.push(&self.names[name]);
            id = self.children(id)[0];
        }
        names.push(&self.names[self.op(id).variable()?]);
        names.reverse();
        Some(names.join("."))
    }
}

//! Writes a tree as text that parses back to it. The work to do waits on a list, so nothing recurses.
//!
//! `operators` and `values` list the parts that each node is written as.

mod operators;
mod values;

use std::borrow::Cow;

use super::literal::{self, Spellings};
use crate::compile::kinds::Inference;
use crate::operation::Unary;
use crate::syntax::definitions::Definitions;
use crate::syntax::notation::Precedence;
use crate::syntax::reading::{self, Reading};
use crate::syntax::script::Callable;
use crate::syntax::tree::{Callee, NodeId, Op, Tree};
use crate::syntax::{self, names::Name};

#[derive(Clone, Copy, PartialEq)]
pub enum Brackets {
    /// Around every operation.
    All,
    Needed,
    /// Also around each index and call that the plain reading takes as a product, so that it stays one factor there.
    AroundProducts,
}

/// Where a list of one is written `[e]` and not `[e,]`, so that the plain reading has it as a group.
#[derive(Clone, Copy, PartialEq)]
pub enum Groups {
    Nowhere,
    /// Where the full reading is sure to take it as a list.
    WhereSafe,
    /// The caller checks what the full reading makes of it.
    Everywhere,
}

pub struct Printer<'a> {
    pub tree: &'a Tree,
    /// The reading that the text is meant for.
    pub reading: Reading,
    pub groups: Groups,
    pub spellings: &'a Spellings,
    /// The functions whose calls with one argument are written `x.name()`.
    pub methods: &'a [&'static str],
    /// The kinds of the nodes. The plain reading needs none.
    pub kinds: &'a Inference,
    pub imports: &'a [Callable],
    /// What the text will be parsed with, which may hide the names of built-ins.
    pub definitions: &'a Definitions,
}

enum Part<'a> {
    Text(Cow<'a, str>),
    /// A node, in a place that takes nothing looser than this without brackets.
    Node(NodeId, Precedence),
    /// The same, in a place where brackets that are not needed would change the meaning.
    Bare(NodeId, Precedence),
}

fn text(text: &str) -> Part<'_> {
    Part::Text(text.into())
}

fn any<'a>(id: NodeId) -> Part<'a> {
    Part::Node(id, Precedence::Choice)
}

/// Adds `items` with `separator` between them.
fn separated<'a>(parts: &mut Vec<Part<'a>>, items: impl IntoIterator<Item = Part<'a>>, separator: &'a str) {
    for (index, item) in items.into_iter().enumerate() {
        parts.extend((index > 0).then(|| text(separator)));
        parts.push(item);
    }
}

/// A name, in back quotes if it needs them.
fn spelled_name(name: &str) -> Part<'_> {
    if syntax::is_name(name) { text(name) } else { Part::Text(format!("`{name}`").into()) }
}

impl<'a> Printer<'a> {
    /// `None` if the text would be longer than `most_bytes`.
    pub fn print(&self, root: NodeId, brackets: Brackets, most_bytes: usize) -> Option<String> {
        let mut output = String::new();
        let (mut waiting, mut parts) = (vec![any(root)], Vec::new());
        while let Some(part) = waiting.pop() {
            match part {
                Part::Text(text) => output.push_str(&text),
                Part::Node(id, place) | Part::Bare(id, place) => {
                    let precedence = self.parts(id, place, brackets, &mut parts);
                    let is_enclosed = match (part, brackets) {
                        (Part::Node(..), Brackets::All) => precedence < Precedence::Atom,
                        (Part::Node(..), Brackets::AroundProducts) if self.is_plain_product(id) => {
                            (Precedence::Product..Precedence::Atom).contains(&place)
                        }
                        _ => precedence < place,
                    };
                    if is_enclosed {
                        output.push('(');
                        waiting.push(text(")"));
                    }
                    waiting.extend(parts.drain(..).rev());
                }
            }
            if output.len() > most_bytes {
                return None;
            }
        }
        Some(output)
    }

    /// Lists what a node is written as, and gives how tightly that binds.
    fn parts(&self, id: NodeId, place: Precedence, brackets: Brackets, parts: &mut Vec<Part<'a>>) -> Precedence {
        let (op, children) = (self.tree.op(id), self.tree.children(id));
        match op {
            Op::Number(_) | Op::Null if let Some(spelling) = self.spellings.get(&id) => parts.push(text(spelling)),
            Op::Number(value) => {
                let (spelling, precedence) = literal::number(value);
                parts.push(Part::Text(spelling.into()));
                return precedence;
            }
            Op::Decimal(spelling) => {
                let (spelling, precedence) = literal::decimal(&self.tree.names[spelling]);
                parts.push(text(spelling));
                return precedence;
            }
            Op::Variable(name) => parts.push(self.variable(name)),
            Op::Counter(name) => parts.push(spelled_name(&self.tree.names[name])),
            Op::Series(series, counter) => self.series(series.name(), counter, children, parts),
            Op::Over(aggregate, counter) => self.series(aggregate.name(), counter, children, parts),
            Op::Null | Op::Text(_) | Op::List | Op::Lone | Op::Record | Op::Dollar => self.value(id, place, parts),
            Op::Field(_) | Op::Index | Op::Slice => self.part(id, parts),
            Op::Builtin(builtin) if children.len() == 1 && self.methods.contains(&builtin.name) => {
                self.receiver(children[0], parts);
                parts.extend([text("."), self.builtin(builtin.name), text("()")]);
            }
            _ if let Some(precedence) = self.operator(id, place, brackets, parts) => return precedence,
            _ => self.call(op, children, parts),
        }
        Precedence::Atom
    }

    fn variable(&self, name: Name) -> Part<'a> {
        let name = &self.tree.names[name];
        if self.reading == Reading::Full && reading::constant(name).is_some() {
            return Part::Text(format!("`{name}`").into());
        }
        spelled_name(name)
    }

    fn is_plain_product(&self, id: NodeId) -> bool {
        match self.tree.op(id) {
            Op::Builtin(builtin) => !builtin.is_released && self.tree.children(id).len() == 1,
            op => op == Op::Index,
        }
    }

    /// An operand in a place where a bare `in` would be taken for the heading of a series.
    fn apart_from_heading(&self, id: NodeId) -> Part<'a> {
        let may_show_in = self.reading == Reading::Full;
        Part::Node(id, if may_show_in { Precedence::Shift } else { Precedence::Choice })
    }

    fn series(&self, name: &'static str, counter: Name, children: &[NodeId], parts: &mut Vec<Part<'a>>) {
        let (&body, source) = children.split_last().expect("a series has a body");
        parts.extend([self.builtin(name), text("("), spelled_name(&self.tree.names[counter]), text(" in ")]);
        separated(parts, source.iter().map(|&bound| self.apart_from_heading(bound)), "..");
        parts.extend([text(","), any(body), text(")")]);
    }

    fn call(&self, op: Op, arguments: &[NodeId], parts: &mut Vec<Part<'a>>) {
        let is_aggregate = matches!(op, Op::Builtin(builtin) if syntax::tree::Aggregate::of(builtin).is_some());
        let argument = |(index, &id)| if index == 0 && is_aggregate { self.apart_from_heading(id) } else { any(id) };
        parts.extend([self.function(op), text("(")]);
        separated(parts, arguments.iter().enumerate().map(argument), ",");
        parts.push(text(")"));
    }

    fn function(&self, op: Op) -> Part<'a> {
        self.builtin(match op {
            Op::Call(Callee::Imported(index)) => return spelled_name(self.imports[index as usize].resolve().name()),
            Op::Builtin(builtin) => builtin.name,
            // It comes from `and` or `or` with one argument, and has no name of its own in a formula.
            Op::Unary(Unary::Truth) => "and",
            Op::Unary(op) => op.name(),
            Op::Binary(op) => op.name(),
            Op::If => "if",
            Op::Random => "random",
            Op::Coalesce => "coalesce",
            _ => unreachable!("a formula has no {op:?}"),
        })
    }

    /// A definition replaces a built-in in one spelling only, so another one reaches it.
    fn builtin(&self, name: &'static str) -> Part<'a> {
        let spelling = |capitals: u32| -> String {
            let letter = |(at, c): (usize, char)| if capitals >> at & 1 == 1 { c.to_ascii_uppercase() } else { c };
            name.char_indices().map(letter).collect()
        };
        if self.definitions.get(name).is_none() {
            return text(name);
        }
        let free = (1..1 << name.len()).rev().map(spelling).find(|spelling| self.definitions.get(spelling).is_none());
        free.map_or(text(name), |spelling| Part::Text(spelling.into()))
    }
}

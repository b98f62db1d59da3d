//! The syntax tree as a list of labels, for showing to people.

use super::script::Script;
use super::tree::{NodeId, Op};
use super::{notation, number};
use crate::operation::Unary;
use crate::value::quote;

/// A node of a syntax tree. In an outline each node is followed by its children, and they by theirs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OutlineNode {
    /// The number, name, operator or keyword.
    pub label: String,
    /// How many children it has.
    pub children: usize,
}

pub fn outline(script: &Script) -> Vec<OutlineNode> {
    let (mut nodes, mut waiting) = (Vec::new(), vec![script.root]);
    while let Some(id) = waiting.pop() {
        let children = script.tree.children(id);
        nodes.push(OutlineNode { label: label(script, id), children: children.len() });
        waiting.extend(children.iter().rev());
    }
    nodes
}

fn label(script: &Script, id: NodeId) -> String {
    let (op, names) = (script.tree.op(id), &script.tree.names);
    let operator_or = |name| notation::operator(op).map_or(name, |(spelling, _)| spelling).into();
    match op {
        Op::Number(value) => number::shortest(value).to_string(),
        Op::Variable(name) | Op::Counter(name) | Op::Decimal(name) => names[name].into(),
        // As `!`, it would look like the factorial.
        Op::Unary(Unary::Not) => "not".into(),
        Op::Unary(op) => operator_or(op.name()),
        Op::Binary(op) | Op::Link(op) => operator_or(op.name()),
        Op::Builtin(builtin) => builtin.name.into(),
        Op::Chain => "chain".into(),
        Op::And => "and".into(),
        Op::Or => "or".into(),
        Op::If | Op::Branch => "if".into(),
        Op::Random => "random".into(),
        Op::Series(series, counter) => format!("{} {} in", series.name(), &names[counter]),
        Op::Over(aggregate, counter) => format!("{} {} in", aggregate.name(), &names[counter]),
        Op::Null => "null".into(),
        Op::Text(text) => quote(&names[text]),
        Op::List | Op::Lone => "list".into(),
        Op::Record => "record".into(),
        Op::Field(name) => format!(".{}", &names[name]),
        Op::Index => "index".into(),
        Op::Slice => "slice".into(),
        Op::Dollar => "$".into(),
        Op::Positive => "+".into(),
        Op::Bars { .. } | Op::BadJoin => "||".into(),
        Op::Concat => "join".into(),
        Op::In { .. } => "in".into(),
        Op::InRange => "in range".into(),
        Op::Coalesce => "??".into(),
        Op::Call(callee) => script.resolve(callee).name().into(),
        Op::Assign(name) => format!("{} =", &names[name]),
        Op::AssignTo(None) => "=".into(),
        Op::AssignTo(Some(op)) => format!("{}=", notation::operator(Op::Binary(op)).map_or("", |(sign, _)| sign)),
        Op::Block => "block".into(),
        Op::Do | Op::Step => "do".into(),
        Op::DoWhile => "do while".into(),
        Op::As(name) => format!("as {}", &names[name]),
        Op::With => "with".into(),
        Op::Try => "try".into(),
        Op::Except(kind, name) => {
            let kind = kind.map(|kind| format!(" {}", kind.name())).unwrap_or_default();
            format!("except{kind}{}", name.map(|name| format!(" as {}", &names[name])).unwrap_or_default())
        }
        Op::Finally => "finally".into(),
        Op::While => "while".into(),
        Op::For(counter) => format!("for {} in", &names[counter]),
        Op::Break => "break".into(),
        Op::Continue => "continue".into(),
        Op::Return => "return".into(),
        Op::Define(index) => {
            let function = &script.functions[index as usize];
            let parameters: Vec<&str> = function.parameters.iter().map(|&name| &names[name]).collect();
            format!("def {}({})", &names[function.name], parameters.join(", "))
        }
    }
}

//! Lowers lists and records, reads of their parts, and `in`.

use compact_str::CompactString;
use foldhash::HashSet;

use super::Lowering;
use crate::compile::emitter::Operand;
use crate::error::Span;
use crate::limits;
use crate::operation::{Binary, Unary};
use crate::program::command::Access;
use crate::syntax::builtin::Primitives;
use crate::syntax::is_quotable;
use crate::syntax::tree::{NodeId, Op};
use crate::value::{Meter, Value, operators};

/// `x in [a, b, …]` on numbers is written out as comparisons up to this length, so that every engine can run it.
const LONGEST_COMPARED_LIST: usize = 256;

impl<'a> Lowering<'a> {
    /// The list or record `id`, whose children have been lowered. One that is all literals is built once, here.
    pub fn collection(&mut self, id: NodeId, operands: &[Operand]) -> Operand {
        let tree = &self.scope.script.tree;
        let operation = if tree.op(id) == Op::Record { &operators::RECORD } else { &operators::LIST };
        // A parameter may be a constant too, but folding those would let a short text spell a huge value.
        let is_literal = |&child: &NodeId| {
            use Op::{List, Lone, Null, Number, Record, Text};
            matches!(
                tree.op(child),
                Number(_) | Op::Decimal(_) | Text(_) | Null | List | Lone | Record | Op::Unary(Unary::Neg)
            )
        };
        if self.emitter.optimize
            && tree.children(id).iter().all(is_literal)
            && let Some(values) =
                operands.iter().map(|&each| self.emitter.constant(each)).collect::<Option<Vec<Value>>>()
            && let Ok(value) = operation.apply(&values, &mut Meter::default())
        {
            return self.emitter.literal(value);
        }
        self.emitter.operate(operation, operands)
    }

    /// The left operand of `??`. If that is a name with or without fields and indexes, what is missing is null.
    pub fn optional(&mut self, id: NodeId) -> Operand {
        let tree = &self.scope.script.tree;
        match tree.op(tree.whole(id)) {
            Op::Variable(_) | Op::Counter(_) => self.part(id, true),
            _ => self.expression(id),
        }
    }

    pub fn part(&mut self, id: NodeId, is_optional: bool) -> Operand {
        let tree = &self.scope.script.tree;
        self.point_at(id);
        match tree.op(id) {
            Op::Variable(name)
                if is_optional && !self.emitter.assumes_numbers && !self.scope.bindings.contains_key(&name) =>
            {
                self.emitter.read(Access { is_chain: false, is_optional }, &tree.names[name])
            }
            Op::Field(_) if let Some(chain) = self.chain_of_fields(id) => {
                let is_chain = !self.is_assigned(&chain);
                self.emitter.read(Access { is_chain, is_optional }, &chain)
            }
            op @ (Op::Field(_) | Op::Index | Op::Slice) => {
                let mut operands = vec![self.part(tree.children(id)[0], is_optional)];
                operands.extend(self.keys(id));
                self.point_at_part(id);
                let operation = match op {
                    Op::Slice => &operators::SLICE,
                    _ if is_optional => &operators::INDEX_OR_NULL,
                    _ => &operators::INDEX,
                };
                self.emitter.operate(operation, &operands)
            }
            _ => self.expression(id),
        }
    }

    /// The name of a field, an index, or the bounds of a slice.
    pub fn keys(&mut self, part: NodeId) -> Vec<Operand> {
        let tree = &self.scope.script.tree;
        match tree.op(part) {
            Op::Field(name) => vec![self.emitter.literal(tree.names[name].into())],
            _ => self.expressions(&tree.children(part)[1..]),
        }
    }

    /// Has the errors of the next commands point at the `.f` or `[i]` of a part.
    fn point_at_part(&mut self, part: NodeId) {
        self.point_at(part);
        if self.scope.caller.is_none() {
            let tree = &self.scope.script.tree;
            self.emitter.span = Span { start: tree.span(tree.children(part)[0]).end, ..tree.span(part) };
        }
    }

    /// `a.b.c` as one name, if `a` is a variable that the run only reads. The host may then fetch just that part, or
    /// have a variable of the whole name.
    fn chain_of_fields(&mut self, mut id: NodeId) -> Option<CompactString> {
        let tree = &self.scope.script.tree;
        let mut names = Vec::new();
        while let Op::Field(name) = tree.op(id)
            && names.len() < limits::CHAINED_FIELDS
        {
            names.push(&tree.names[name]);
            id = tree.children(id)[0];
        }
        let root = tree.op(id).variable().filter(|root| !self.scope.bindings.contains_key(root))?;
        names.push(&tree.names[root]);
        names.reverse();
        let can_be_joined = names.iter().all(|name| is_quotable(name) && !name.contains('.'));
        (can_be_joined && !self.is_assigned(names[0])).then(|| names.join(".").into())
    }

    /// Whether the main code assigns a variable of the VM, or a part of it.
    fn is_assigned(&mut self, name: &str) -> bool {
        let main = self.main;
        let assigned = self.assigned.get_or_insert_with(|| {
            let tree = &main.tree;
            let (mut names, mut waiting) = (HashSet::default(), vec![main.root]);
            while let Some(id) = waiting.pop() {
                match tree.op(id) {
                    Op::Assign(name) => _ = names.insert(&tree.names[name]),
                    Op::AssignTo(_) => {
                        names
                            .extend(tree.op(tree.whole(tree.children(id)[0])).variable().map(|name| &tree.names[name]));
                    }
                    Op::Define(_) => {}
                    op if op.is_statement() => waiting.extend(tree.children(id)),
                    _ => {}
                }
            }
            names
        });
        assigned.contains(name)
    }

    /// `x in whole`.
    pub fn member(&mut self, id: NodeId, is_bracketed: bool) -> Operand {
        let tree = &self.scope.script.tree;
        let &[left, right] = tree.children(id) else { unreachable!("`in` has two operands") };
        let x = self.expression(left);
        let is_list = matches!(tree.op(right), Op::List | Op::Lone);
        let elements = if is_list { self.operands(right).into_vec() } else { vec![self.expression(right)] };
        let are_numbers = elements.iter().chain([&x]).all(|&value| self.emitter.is_number(value));
        if are_numbers && (is_list || is_bracketed) && elements.len() <= LONGEST_COMPARED_LIST {
            let mut found = Operand::Number(0.0);
            for element in elements {
                let is_equal = self.emitter.binary(Binary::Equal, x, element);
                found = self.emitter.binary(Binary::Add, found, is_equal);
            }
            return self.emitter.binary(Binary::Greater, found, Operand::Number(0.0));
        }
        let whole = match (is_list, is_bracketed) {
            (true, _) => self.collection(right, &elements),
            (false, true) => self.emitter.operate(&operators::ENCLOSE, &elements),
            (false, false) => elements[0],
        };
        self.point_between(left, right);
        self.emitter.operate(&operators::IN, &[x, whole])
    }

    /// `x in low..high`.
    pub fn member_of_range(&mut self, id: NodeId) -> Operand {
        let [x, low, high] = self.operands(id)[..] else { unreachable!("a range has two bounds") };
        let above = self.emitter.operator(Binary::LessOrEqual, low, x);
        let below = self.emitter.operator(Binary::LessOrEqual, x, high);
        self.emitter.binary(Binary::Mul, above, below)
    }
}

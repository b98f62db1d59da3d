//! Lowers assignments. Those that grow a value or change a part of it are written so that it changes in place.

use super::Lowering;
use crate::compile::emitter::Operand;
use crate::operation::Binary;
use crate::program::Variable;
use crate::program::command::{Command, Effect};
use crate::syntax::names::Name;
use crate::syntax::tree::{NodeId, Op};
use crate::value::{Operation, operators};

impl Lowering<'_> {
    /// Gives the value assigned, if that `is_wanted`.
    pub fn assign(&mut self, name: Name, source: NodeId, is_wanted: bool) -> Operand {
        if let Some(variable) = self.grow(name, source) {
            return if is_wanted { self.expression(variable) } else { Operand::Number(0.0) };
        }
        let value = self.expression(source);
        match self.scope.bindings.get(&name) {
            Some(&Operand::Register(local)) => self.emitter.copy(value, local),
            _ => {
                self.emitter.store(&self.scope.script.tree.names[name], value);
                self.mark_assignment(name);
            }
        }
        value
    }

    fn mark_assignment(&mut self, name: Name) {
        let name = &self.scope.script.tree.names[name];
        if self.marked.contains(name) {
            let one = self.emitter.register(Operand::Number(1.0));
            self.emitter.emit(Command::SetVar(one, format!("{}{name}", Variable::MARKER).into()));
        }
    }

    /// Lowers `x += e` and the like, if `x` may be a text or a list. Gives the node of that `x`.
    fn grow(&mut self, name: Name, source: NodeId) -> Option<NodeId> {
        let tree = &self.scope.script.tree;
        let (&variable, others) = tree.children(source).split_first()?;
        let is_local = self.scope.bindings.contains_key(&name);
        let is_number = self.emitter.assumes_numbers || (!is_local && self.emitter.holds_number(&tree.names[name]));
        if is_number || tree.op(variable) != Op::Variable(name) {
            return None;
        }
        let (operation, operands) = match tree.op(source) {
            Op::Concat => (&operators::CONCAT, self.expressions(others)),
            Op::Binary(Binary::Add) => match self.side(Binary::Add, others[0]) {
                added if added.is_lone => {
                    (&operators::BESIDE_PLUS, vec![added.value, Operand::Number(operators::lone_mask(false, true))])
                }
                added => (&operators::PLUS, vec![added.value]),
            },
            _ => return None,
        };
        self.point_between(variable, others[0]);
        self.update(variable, operation, &operands);
        Some(variable)
    }

    /// Changes the variable or local at the node `variable` in place.
    fn update(&mut self, variable: NodeId, operation: &'static Operation, operands: &[Operand]) {
        let tree = &self.scope.script.tree;
        let name = tree.op(variable).variable().expect("only a variable is changed");
        match self.scope.bindings.get(&name) {
            Some(&Operand::Register(local)) => self.emitter.update(local, operation, operands),
            _ => {
                self.emitter.update_variable(&tree.names[name], self.scope.span(variable), operation, operands);
                self.mark_assignment(name);
            }
        }
    }

    /// Assigns a part of a variable, or a `$` variable or a part of one. Gives the value assigned, if that `is_wanted`.
    pub fn assign_to(&mut self, target: NodeId, op: Option<Binary>, source: NodeId, is_wanted: bool) -> Operand {
        let tree = &self.scope.script.tree;
        let root = tree.whole(target);
        let dollar = match tree.op(root) {
            Op::Variable(_) => None,
            Op::Dollar => Some(self.expression(tree.children(root)[0])),
            _ => Some(self.expression(root)),
        };
        let outwards = std::iter::successors(Some(target), |&part| (part != root).then(|| tree.children(part)[0]));
        let parts: Vec<NodeId> = outwards.filter(|&part| part != root).collect();
        let keys: Vec<Operand> = parts.iter().rev().flat_map(|&part| self.keys(part)).collect();
        let given = self.side(op.unwrap_or(Binary::Mul), source);
        self.point_between(target, source);
        let place = Place { root, dollar, keys: &keys };
        let (operation, value) = match op {
            None if tree.op(target) == Op::Slice => (&operators::SET_SLICE, given.value),
            None => (&operators::SET_PART, given.value),
            Some(Binary::Add) if !keys.is_empty() && given.is_lone => {
                let old = self.current(place);
                (&operators::ADD_TO_PART, self.emitter.operate(&operators::BESIDE_PART, &[given.value, old]))
            }
            Some(Binary::Add) if !keys.is_empty() => (&operators::ADD_TO_PART, given.value),
            Some(op) => {
                let old = self.current(place);
                (&operators::SET_PART, self.operator(op, old.into(), given))
            }
        };
        let is_sum = *operation == operators::ADD_TO_PART;
        // The value or a key may be the very local that is about to change.
        let value = if is_wanted && !is_sum { Operand::Register(self.emitter.own_copy(value)) } else { value };
        self.write(place, operation, value);
        if is_wanted && is_sum { self.current(place) } else { value }
    }

    fn current(&mut self, place: Place<'_>) -> Operand {
        let span = self.emitter.span;
        let whole = match place.dollar {
            Some(key) => self.emitter.effect(Effect::GetDollar, &[key]),
            None => self.expression(place.root),
        };
        self.emitter.span = span;
        place.keys.iter().fold(whole, |whole, &key| self.emitter.operate(&operators::INDEX, &[whole, key]))
    }

    fn write(&mut self, place: Place<'_>, operation: &'static Operation, mut value: Operand) {
        let operands: Vec<Operand> = place.keys.iter().copied().chain([value]).collect();
        let Some(key) = place.dollar else { return self.update(place.root, operation, &operands) };
        if !place.keys.is_empty() {
            let whole = self.emitter.effect(Effect::GetDollar, &[key]);
            value = self.emitter.operate(operation, &[&[whole], &operands[..]].concat());
        }
        self.emitter.effect(Effect::SetDollar, &[key, value]);
    }
}

/// What an assignment changes.
#[derive(Clone, Copy)]
struct Place<'a> {
    root: NodeId,
    /// The name of the `$` variable that `root` is, if it is one.
    dollar: Option<Operand>,
    /// The fields, indexes and bounds that lead from the root to the part.
    keys: &'a [Operand],
}

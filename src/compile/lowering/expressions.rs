//! Lowers operators and calls of built-ins. Flat runs of operators are walked in a loop, so only nesting recurses.

use smallvec::SmallVec;

use super::Lowering;
use super::operands::{Arm, Side};
use crate::compile::emitter::Operand;
use crate::operation::Binary;
use crate::program::command::{Command, Effect};
use crate::syntax::builtin::{Builtin, Form, Primitives};
use crate::syntax::number;
use crate::syntax::tree::{NodeId, Op};
use crate::value::{Decimal, Value, operators};

impl Lowering<'_> {
    pub fn expression(&mut self, id: NodeId) -> Operand {
        let tree = &self.scope.script.tree;
        let mut run: SmallVec<[NodeId; 4]> = SmallVec::new();
        let mut leftmost = id;
        while tree.op(leftmost).chains_left() {
            run.push(leftmost);
            leftmost = tree.children(leftmost)[0];
        }
        let mut left = match run.last().map(|&link| tree.op(link)) {
            Some(Op::Binary(op)) => self.side(op, leftmost),
            _ => self.operand(leftmost).into(),
        };
        for &link in run.iter().rev() {
            let &[left_node, right] = tree.children(link) else { unreachable!("an operator has two operands") };
            left = Side::from(match tree.op(link) {
                Op::Binary(op) => {
                    let right_side = self.side(op, right);
                    self.point_between(left_node, right);
                    self.operator(op, left, right_side)
                }
                op => {
                    self.point_between(left_node, right);
                    self.logic(op, left.value, right)
                }
            });
        }
        left.value
    }

    pub fn expressions(&mut self, ids: &[NodeId]) -> Vec<Operand> {
        ids.iter().map(|&id| self.expression(id)).collect()
    }

    /// Lowers an operand of `op`.
    pub fn side(&mut self, op: Binary, id: NodeId) -> Side {
        let tree = &self.scope.script.tree;
        let is_lone = tree.op(id) == Op::Lone && (op == Binary::Add || op.is_comparison());
        Side { value: self.expression(if is_lone { tree.children(id)[0] } else { id }), is_lone }
    }

    pub fn operator(&mut self, op: Binary, mut left: Side, mut right: Side) -> Operand {
        let are_numbers = self.emitter.is_number(left.value) && self.emitter.is_number(right.value);
        match (op, left.is_lone, right.is_lone) {
            (_, false, false) => {}
            _ if are_numbers => {}
            (Binary::Add, ..) => {
                let marks = Operand::Number(operators::lone_mask(left.is_lone, right.is_lone));
                return self.emitter.operate(&operators::BESIDE_PLUS, &[left.value, right.value, marks]);
            }
            (_, true, false) => {
                left.value = self.emitter.operate(&operators::BESIDE_COMPARISON, &[left.value, right.value])
            }
            (_, false, true) => {
                right.value = self.emitter.operate(&operators::BESIDE_COMPARISON, &[right.value, left.value])
            }
            (_, true, true) => {}
        }
        self.emitter.operator(op, left.value, right.value)
    }

    fn operand(&mut self, id: NodeId) -> Operand {
        let tree = &self.scope.script.tree;
        self.point_at(id);
        if self.emitter.is_full() {
            return Operand::Number(0.0);
        }
        let children = tree.children(id);
        match tree.op(id) {
            Op::Number(number) => Operand::Number(number),
            Op::Variable(name) | Op::Counter(name) => match self.scope.bindings.get(&name) {
                Some(&value) => value,
                None => self.emitter.load(&tree.names[name]),
            },
            Op::Unary(op) => {
                let a = self.operands(id)[0];
                self.emitter.unary(op, a)
            }
            Op::Builtin(builtin) => self.builtin(id, builtin),
            Op::If => {
                let condition = self.expression(children[0]);
                self.point_at(children[0]);
                self.choose(condition, Arm::Value(children[1]), Arm::Value(children[2]))
            }
            Op::Chain => self.chain(children),
            Op::Random => self.random(id),
            Op::Series(series, counter) if self.emitter.is_decimal => self.aggregate(id, series.into(), counter),
            Op::Series(series, counter) => self.series(id, series, counter),
            Op::Call(callee) => self.call(id, callee),
            op => self.operand_of_full_reading(id, op),
        }
    }

    /// Apart from [`Self::operand`], which keeps the frames of a deep plain formula small.
    #[inline(never)]
    fn operand_of_full_reading(&mut self, id: NodeId, op: Op) -> Operand {
        let tree = &self.scope.script.tree;
        match op {
            Op::Null => self.emitter.literal(Value::Null),
            Op::Decimal(spelling) => match Decimal::parse(&tree.names[spelling]) {
                Ok(decimal) => self.emitter.literal(decimal.into()),
                Err(_) => {
                    self.emitter.checked(Operand::Number(number::parse(&tree.names[spelling]).unwrap_or(f64::NAN)))
                }
            },
            Op::Text(text) => self.emitter.literal(tree.names[text].into()),
            Op::List | Op::Lone | Op::Record => {
                let operands = self.operands(id);
                self.collection(id, &operands)
            }
            Op::Field(_) | Op::Index | Op::Slice => self.part(id, false),
            Op::In { is_bracketed } => self.member(id, is_bracketed),
            Op::InRange => self.member_of_range(id),
            Op::Coalesce => self.coalesce(tree.children(id)),
            Op::Over(aggregate, counter) => self.aggregate(id, aggregate, counter),
            _ => {
                let operands = self.operands(id);
                match op {
                    Op::Dollar => self.emitter.effect(Effect::GetDollar, &operands),
                    Op::Positive => self.emitter.as_number(operands[0]),
                    Op::Concat => self.emitter.operate(&operators::CONCAT, &operands),
                    Op::BadJoin => self.emitter.operate(&operators::BAD_JOIN, &[]),
                    _ => unreachable!("the grammar allows no {op:?} in an expression"),
                }
            }
        }
    }

    /// Lowers the children of a node, and has the errors of the next commands point at it.
    pub fn operands(&mut self, id: NodeId) -> SmallVec<[Operand; 4]> {
        let operands = self.scope.script.tree.children(id).iter().map(|&child| self.expression(child)).collect();
        self.point_at(id);
        operands
    }

    fn builtin(&mut self, id: NodeId, builtin: &'static Builtin) -> Operand {
        let form = builtin.form;
        if matches!(form, Form::Ifs | Form::Switch) {
            return self.first_that_applies(self.scope.script.tree.children(id), form == Form::Switch);
        }
        let arguments = self.operands(id);
        let are_numbers = arguments.iter().all(|&argument| self.emitter.is_number(argument));
        match (form, form.spread()) {
            (Form::Values(operation), _) => self.emitter.operate(operation, &arguments),
            (Form::Print, _) => self.emitter.effect(Effect::Print, &arguments),
            (Form::Input, _) => self.emitter.effect(Effect::Input, &arguments),
            (_, Some(spread)) if self.emitter.is_decimal => self.emitter.operate(spread, &arguments),
            (Form::Lcm, _) if self.emitter.is_decimal => Form::List(Binary::Lcm).expand(&mut self.emitter, &arguments),
            _ if self.emitter.is_decimal && form.is_composite() => self.emitter.composite(builtin, &arguments),
            (_, Some(spread)) if !are_numbers || !form.can_expand(arguments.len()) => {
                self.emitter.operate(spread, &arguments)
            }
            _ => form.expand(&mut self.emitter, &arguments),
        }
    }

    fn random(&mut self, id: NodeId) -> Operand {
        let bounds = self.operands(id);
        let bound = self.emitter.register(if let [bound] = bounds[..] { bound } else { Operand::Number(1.0) });
        let drawn = self.emitter.fresh();
        self.emitter.emit(Command::Random(bound, drawn));
        let drawn = self.emitter.mark_number(drawn);
        let [low, high] = bounds[..] else { return self.emitter.checked(drawn) };
        let emitter = &mut self.emitter;
        // By halves, as the width itself may overflow.
        let (half_low, half_high) = (
            emitter.binary(Binary::Div, low, Operand::Number(2.0)),
            emitter.binary(Binary::Div, high, Operand::Number(2.0)),
        );
        let half_width = emitter.binary(Binary::Sub, half_high, half_low);
        let half_step = emitter.binary(Binary::Mul, half_width, drawn);
        let middle = emitter.binary(Binary::Add, low, half_step);
        let value = emitter.binary(Binary::Add, middle, half_step);
        // Rounding can reach the upper bound, which is left out.
        let (reaches, ascends) =
            (emitter.binary(Binary::GreaterOrEqual, value, high), emitter.binary(Binary::Less, low, high));
        let is_outside = emitter.binary(Binary::Mul, reaches, ascends);
        // An infinite value reaches it too, and then this is NaN.
        let nothing = emitter.binary(Binary::Sub, value, value);
        let fallback = emitter.binary(Binary::Add, low, nothing);
        self.choose(is_outside, Arm::Given(fallback), Arm::Given(value))
    }
}

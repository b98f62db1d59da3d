//! Lowers the expressions that loop: a series, and the functions that run over a list or a range.

use super::Lowering;
use super::operands::Arm;
use crate::compile::emitter::Operand;
use crate::operation::{Binary, Series, Unary};
use crate::program::command::{Command, Register};
use crate::syntax::builtin::Primitives;
use crate::syntax::names::Name;
use crate::syntax::tree::{Aggregate, NodeId};
use crate::value::{Value, functions, operators};

/// What a `.for` runs over, ready for its first round.
pub struct Rounds {
    first: Register,
    last: Register,
    elements: Elements,
}

/// How the element of a round follows from the counter of the `.for`.
#[derive(Clone, Copy)]
enum Elements {
    Counter,
    OfList(Operand),
    /// The counter is added to this. A `.for` counts in doubles, so decimal code has it count from 0.
    From(Operand),
}

impl Lowering<'_> {
    pub fn series(&mut self, id: NodeId, series: Series, name: Name) -> Operand {
        let children = self.scope.script.tree.children(id);
        let bounds = self.expressions(&children[..2]);
        self.point_at(id);
        let mark = self.emitter.mark();
        let (counter, total) = self.emitter.start_series(series, bounds[0], bounds[1]);
        let term = self.with_binding(Some(name), counter, |lowering| lowering.expression(children[2]));
        self.emitter.set_result(term);
        self.emitter.end_routine();
        self.emitter.forget_since(mark);
        total
    }

    /// Lowers the two bounds or the list in `heading`.
    pub fn rounds(&mut self, heading: &[NodeId]) -> Rounds {
        let (first, last, elements) = match self.expressions(heading)[..] {
            [first, last] if self.emitter.is_decimal => {
                self.point_between(heading[0], heading[1]);
                let first = Operand::Register(self.emitter.own_copy(first));
                let width = self.emitter.binary(Binary::Sub, last, first);
                (Operand::Number(0.0), self.emitter.unary(Unary::Floor, width), Elements::From(first))
            }
            [first, last] => (first, last, Elements::Counter),
            ref whole => {
                self.point_at(heading[0]);
                let list = self.emitter.operate(&operators::ELEMENTS, whole);
                let length = self.emitter.operate(&functions::LEN, &[list]);
                (
                    Operand::Number(0.0),
                    self.emitter.binary(Binary::Sub, length, Operand::Number(1.0)),
                    Elements::OfList(list),
                )
            }
        };
        Rounds { first: self.emitter.register(first), last: self.emitter.register(last), elements }
    }

    /// Opens a `.for`. Gives its counter, and the element of each round.
    pub fn start_rounds(&mut self, rounds: Rounds) -> (Register, Operand) {
        let counter = self.emitter.fresh();
        self.emitter.emit(Command::For(rounds.first, rounds.last, counter));
        let position = self.emitter.mark_number(counter);
        let element = match rounds.elements {
            Elements::Counter => position,
            Elements::OfList(list) => self.emitter.operate(&operators::INDEX, &[list, position]),
            Elements::From(first) => self.emitter.binary(Binary::Add, first, position),
        };
        (counter, element)
    }

    pub fn aggregate(&mut self, id: NodeId, aggregate: Aggregate, name: Name) -> Operand {
        use Aggregate::{All, Any, Average, Count, Filter, Map, Max, Min, Product, Sort, Sum};
        let (&body, heading) = self.scope.script.tree.children(id).split_last().expect("it has a body");
        let rounds = self.rounds(heading);
        self.point_at(id);
        let start = match aggregate {
            Sum | Average | Count | Any => Operand::Number(0.0),
            Product | All => Operand::Number(1.0),
            Min => Operand::Number(f64::INFINITY),
            Max => Operand::Number(f64::NEG_INFINITY),
            Map | Filter | Sort => self.emitter.literal(Value::list(Vec::new()).expect("an empty list is small")),
        };
        let total = self.emitter.own_copy(start);
        // What `avg`, `min` and `max` need beside the total is the count of terms, and what `sort` needs is their list.
        let extra = match aggregate {
            Average | Min | Max => self.emitter.own_copy(Operand::Number(0.0)),
            Sort => self.emitter.own_copy(start),
            _ => total,
        };
        let mark = self.emitter.mark();
        let (_, element) = self.start_rounds(rounds);
        let term = self.with_binding(Some(name), element, |lowering| lowering.expression(body));
        self.point_at(body);
        self.take_term(aggregate, element, term, total, extra);
        self.emitter.emit(Command::End);
        self.emitter.forget_since(mark);
        self.point_at(id);
        let (total, extra) = (Operand::Register(total), Operand::Register(extra));
        match aggregate {
            Average => self.emitter.binary(Binary::Div, total, extra),
            Min | Max => {
                let found = self.choose(extra, Arm::Given(total), Arm::Given(Operand::Number(f64::NAN)));
                self.emitter.checked(found)
            }
            Sort => self.emitter.operate(&operators::SORT_BY, &[total, extra]),
            Sum | Product | Count | Any | All | Map | Filter => total,
        }
    }

    fn take_term(&mut self, aggregate: Aggregate, element: Operand, term: Operand, total: Register, extra: Register) {
        use Aggregate::{All, Any, Average, Count, Filter, Map, Max, Min, Product, Sort, Sum};
        match aggregate {
            Sum | Average => self.emitter.accumulate(Binary::Add, total, term),
            Product => self.emitter.accumulate(Binary::Mul, total, term),
            Min => self.emitter.accumulate(Binary::Min, total, term),
            Max => self.emitter.accumulate(Binary::Max, total, term),
            Count => {
                let holds = self.emitter.unary(Unary::Truth, term);
                self.emitter.accumulate(Binary::Add, total, holds);
            }
            Any | All => {
                let decides = if aggregate == Any { term } else { self.emitter.unary(Unary::Not, term) };
                self.start_if(decides);
                self.emitter.copy(Operand::Number(f64::from(aggregate == Any)), total);
                self.emitter.emit(Command::Break);
                self.emitter.emit(Command::End);
            }
            Map => self.emitter.update(total, &operators::APPEND, &[term]),
            Filter => {
                self.start_if(term);
                self.emitter.update(total, &operators::APPEND, &[element]);
                self.emitter.emit(Command::End);
            }
            Sort => {
                self.emitter.update(total, &operators::APPEND, &[element]);
                self.emitter.update(extra, &operators::APPEND, &[term]);
            }
        }
        if matches!(aggregate, Average | Min | Max) {
            self.emitter.accumulate(Binary::Add, extra, Operand::Number(1.0));
        }
    }
}

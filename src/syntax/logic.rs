//! Finds the `&`, `|` and `~` that stand among comparisons, and makes them `and`, `or` and `!`.
//!
//! People who come from pandas or R write `x > 1 & y < 5`. By precedence alone that would be `x > (1 & y) < 5`.

use super::mistakes;
use super::token::{Kind, Token};
use super::tree::Op;
use crate::error::{Error, Result};
use crate::operation::{Binary, Unary};

/// What stands between two `&` or `|` of a chain, or at its ends.
#[derive(Clone, Copy, Default)]
struct Side {
    /// The index of the `&` or `|` before it.
    operator: usize,
    has_comparison: bool,
    has_member: bool,
    shape: Shape,
    /// The index of the token at which its first operand starts.
    start: usize,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Shape {
    #[default]
    Empty,
    /// Nothing but `~` so far.
    Tildes,
    /// It starts with `!`, and has had no looser operator.
    Negation,
    /// It starts with `not`.
    Not,
    /// A comparison or logic in brackets, or a call that gives true or false.
    Bracketed,
    /// One operand with its parts, which a call such as `.contains(x)` may follow.
    Operand,
    Other,
}

impl Side {
    fn add(&mut self, kind: Kind, index: usize) {
        if matches!(self.shape, Shape::Empty | Shape::Tildes) {
            self.start = index;
        }
        self.shape = self.shape.after(kind);
    }

    fn is_logic(&self) -> bool {
        self.has_comparison || matches!(self.shape, Shape::Negation | Shape::Not | Shape::Bracketed)
    }
}

/// What has been read inside one pair of brackets.
#[derive(Default)]
struct Group {
    /// The index of its opening token.
    open: usize,
    /// The sides of the current chain before `side`.
    earlier: Vec<Side>,
    side: Side,
    has_logic: bool,
    /// Whether it has a `?` or a comma, so that its value need not be 0 or 1.
    has_choice: bool,
}

pub fn correct(tokens: &mut [Token]) -> Result<()> {
    let (mut outer, mut group) = (Vec::new(), Group::default());
    for index in 0..tokens.len() {
        match tokens[index].kind {
            Kind::Open { .. } | Kind::Call(_) | Kind::Method(_) | Kind::Index | Kind::Series(..) => {
                outer.push(std::mem::replace(&mut group, Group { open: index, ..Group::default() }));
            }
            Kind::Close => {
                group.end_chain(tokens)?;
                let inner = std::mem::replace(&mut group, outer.pop().unwrap_or_default());
                group.bracket(&inner, index, tokens);
            }
            Kind::Infix(Binary::BitAnd | Binary::BitOr) => {
                group.earlier.push(group.side);
                group.side = Side { operator: index, ..Side::default() };
            }
            Kind::Infix(op) if op.is_comparison() => group.side.has_comparison = true,
            Kind::Member { .. } => {
                group.side.has_comparison = true;
                group.side.has_member = true;
            }
            // A range goes on after `in`, but in a heading it parts two expressions.
            Kind::Range if group.side.has_member => {}
            Kind::And | Kind::Or | Kind::Bars => {
                group.end_chain(tokens)?;
                group.has_logic = true;
            }
            kind if is_in_chain(kind) => group.side.add(kind, index),
            _ => {
                group.end_chain(tokens)?;
                group.has_choice = true;
            }
        }
    }
    group.end_chain(tokens)
}

fn is_in_chain(kind: Kind) -> bool {
    use Kind::{Coalesce, Infix, Leaf, Not, Plus, Postfix, Prefix, Suffix, Superscript};
    matches!(kind, Leaf(_) | Infix(_) | Coalesce | Not | Plus | Prefix(_) | Postfix(_) | Superscript(_) | Suffix(_))
}

impl Shape {
    fn after(self, kind: Kind) -> Self {
        match (self, kind) {
            (Self::Empty | Self::Tildes, Kind::Prefix(Unary::BitNot)) => Self::Tildes,
            (Self::Empty, Kind::Prefix(Unary::Not)) | (Self::Negation, Kind::Infix(Binary::Pow)) => Self::Negation,
            (Self::Empty, Kind::Not) | (Self::Not, _) => Self::Not,
            (Self::Negation, Kind::Infix(_) | Kind::Coalesce) => Self::Other,
            (Self::Negation, _) => Self::Negation,
            (Self::Empty | Self::Tildes, Kind::Leaf(_) | Kind::Call(_) | Kind::Open { .. } | Kind::Series(..))
            | (Self::Operand, Kind::Index | Kind::Method(_) | Kind::Suffix(Op::Field(_))) => Self::Operand,
            _ => Self::Other,
        }
    }
}

impl Group {
    /// Takes in the brackets `inner`, which end at `close`.
    fn bracket(&mut self, inner: &Self, close: usize, tokens: &mut [Token]) {
        let opening = tokens[inner.open].kind;
        let is_logic = match opening {
            Kind::Open { .. } | Kind::Call(Op::Lone) => inner.has_logic && !inner.has_choice,
            Kind::Call(op) => matches!(op, Op::And | Op::Or | Op::Unary(Unary::Not)) || op.is_test(),
            Kind::Series(aggregate, counter) => Op::Over(aggregate, counter).is_test(),
            Kind::Method(op) => op.is_test() && self.side.shape == Shape::Operand,
            _ => false,
        };
        let is_method = matches!(opening, Kind::Method(_));
        let binds_tighter = |next: &Token| {
            use Kind::{Index, Infix, Method, Postfix, Suffix, Superscript};
            matches!(next.kind, Infix(Binary::Pow) | Postfix(_) | Superscript(_) | Suffix(_) | Method(_) | Index)
        };
        if is_logic && !tokens.get(close + 1).is_some_and(binds_tighter) {
            let start = if is_method { self.side.start } else { inner.open };
            let before = tokens[..start].iter_mut().rev();
            for tilde in before.take_while(|token| token.kind == Kind::Prefix(Unary::BitNot)) {
                tilde.kind = Kind::Prefix(Unary::Not);
            }
        }
        if is_logic && (is_method || matches!(self.side.shape, Shape::Empty | Shape::Tildes)) {
            self.side.shape = Shape::Bracketed;
        } else {
            self.side.add(opening, inner.open);
        }
    }

    /// Settles each `&` and `|` of the chain that ends here.
    fn end_chain(&mut self, tokens: &mut [Token]) -> Result<()> {
        self.earlier.push(std::mem::take(&mut self.side));
        let sides = &self.earlier;
        let first_comparison = sides.iter().position(|side| side.has_comparison);
        let last_comparison = sides.iter().rposition(|side| side.has_comparison);
        for position in 1..sides.len() {
            let (left, right) = (sides[position - 1], sides[position]);
            let operator = &mut tokens[right.operator];
            if first_comparison.is_some() && left.is_logic() && right.is_logic() {
                operator.kind = if operator.kind == Kind::Infix(Binary::BitAnd) { Kind::And } else { Kind::Or };
            } else if first_comparison < Some(position) && Some(position) <= last_comparison {
                let message = "several `&` or `|` stand between two comparisons";
                return Err(Error::syntax(message, operator.span)
                    .with_help("write `and` or `or` for logic, and put brackets around what works on bits"));
            } else if right.shape == Shape::Not {
                return Err(mistakes::misplaced_not(tokens[right.operator + 1].span));
            }
        }
        self.has_logic |= first_comparison.is_some() || sides.iter().all(Side::is_logic);
        self.earlier.clear();
        Ok(())
    }
}

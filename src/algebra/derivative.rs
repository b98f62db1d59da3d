//! Differentiates by the chain rule, from the partial derivatives in the table of operations.

use foldhash::HashMap;
use once_cell::sync::Lazy;
use smallvec::SmallVec;

use super::draft::Draft;
use crate::error::{Error, Result, quoted};
use crate::operation::{Binary, Series, Unary};
use crate::syntax::builtin::{Builtin, Form, Primitives};
use crate::syntax::definitions::Definitions;
use crate::syntax::names::Name;
use crate::syntax::script::Resolved;
use crate::syntax::tree::{Aggregate, NodeId, Op, Tree};
use crate::{math, syntax};

/// The table's derivatives, parsed.
static PARTIALS: Lazy<HashMap<&str, Tree>> = Lazy::new(|| {
    let unary = Unary::ALL.iter().flat_map(|op| op.derivatives());
    let texts = unary.chain(Binary::ALL.iter().flat_map(|op| op.derivatives())).filter(|text| !text.is_empty());
    let parse = |text| syntax::parse(text, &Definitions::default()).expect("the table's derivatives parse").tree;
    texts.map(|&text| (text, parse(text))).collect()
});

/// A node's derivative, or the node under it that has none. That is an error only if the result needs it.
type Slope = std::result::Result<NodeId, NodeId>;

struct Calculus<'a> {
    draft: &'a mut Draft,
    variable: &'a str,
    slopes: Vec<Slope>,
    /// By node: whether it mentions the counter of a series.
    counts: Vec<bool>,
    zero: NodeId,
    one: NodeId,
}

pub fn derivative(draft: &mut Draft, root: NodeId, variable: &str) -> Result<NodeId> {
    let (zero, one) = (draft.number(0.0), draft.number(1.0));
    let mut calculus = Calculus { draft, variable, slopes: Vec::new(), counts: Vec::new(), zero, one };
    for id in 0..=root {
        let tree = &calculus.draft.tree;
        let counts = tree.children(id).iter().any(|&child| calculus.counts[child as usize]);
        calculus.counts.push(counts || matches!(tree.op(id), Op::Counter(_)));
        let slope = if calculus.draft.depends[id as usize] { calculus.slope(id) } else { Ok(zero) };
        calculus.slopes.push(slope);
        calculus.draft.check_size()?;
    }
    calculus.slopes[root as usize].map_err(|id| no_derivative(calculus.draft, id, variable))
}

fn no_derivative(draft: &Draft, id: NodeId, variable: &str) -> Error {
    let what = match draft.tree.op(id) {
        Op::Call(callee) => match draft.callee(callee) {
            Resolved::Host(host) => format!("the host function {}", quoted(&host.name)),
            Resolved::User(user) => format!("{}, which recurses or has statements,", quoted(user.name())),
        },
        Op::Series(..) | Op::Over(Aggregate::Sum | Aggregate::Average, _) => {
            "a series whose start or list depends on the variable".into()
        }
        Op::Over(aggregate, _) => format!("{} over a list or a range", quoted(aggregate.name())),
        Op::Builtin(builtin) if builtin.form.spread().is_some() => {
            format!("{} of a list, or of so many numbers,", quoted(builtin.name))
        }
        Op::Builtin(builtin) => quoted(builtin.name),
        Op::Unary(op) => quoted(op.name()),
        Op::Binary(op) if draft.kinds.is_number(id) => quoted(op.name()),
        Op::Random => "`random`".into(),
        Op::Variable(_) => "the whole of a record".into(),
        Op::Field(_) | Op::Index | Op::Slice => "a part of a value that depends on the variable".into(),
        Op::Dollar => "a `$` variable".into(),
        _ => "what is not a number".into(),
    };
    Error::name(format!("{what} has no derivative by {}", quoted(variable)), draft.tree.span(id))
}

impl Calculus<'_> {
    fn slope(&mut self, id: NodeId) -> Slope {
        let children: SmallVec<[NodeId; 4]> = self.draft.tree.children(id).into();
        let slope = |child: NodeId| self.slopes[child as usize];
        match (self.draft.tree.op(id), &children[..]) {
            (Op::Variable(_) | Op::Field(_), _)
                if self.draft.tree.chain(id).is_some_and(|name| name == self.variable) =>
            {
                Ok(self.one)
            }
            (Op::Binary(_) | Op::Bars { .. }, _) if !self.draft.kinds.kinds(id).may_be_arithmetic() => Err(id),
            (Op::Chain | Op::Link(_) | Op::And | Op::Or | Op::Bars { .. } | Op::In { .. } | Op::InRange, _)
            | (Op::Over(Aggregate::Count | Aggregate::Any | Aggregate::All, _), _) => Ok(self.zero),
            (Op::Positive | Op::Lone, &[operand]) => slope(operand),
            (Op::Coalesce, _) => self.coalesce(&children),
            (Op::Builtin(builtin), _) if matches!(builtin.form, Form::Ifs | Form::Switch) => {
                self.cases(builtin, &children)
            }
            (Op::Over(aggregate @ (Aggregate::Sum | Aggregate::Average), counter), &[first, .., body])
                if slope(first) == Ok(self.zero) =>
            {
                let (mut operands, term) = (children.clone(), slope(body)?);
                operands[children.len() - 1] = term;
                Ok(if term == self.zero { term } else { self.push(Op::Over(aggregate, counter), &operands) })
            }
            (Op::If, &[condition, a, b]) => Ok(self.choice(condition, slope(a)?, slope(b)?)),
            (Op::Binary(op @ (Binary::Min | Binary::Max)), &[a, b]) => {
                let (if_first, otherwise) = (slope(a)?, slope(b)?);
                let is_first = self.partial(op.derivatives()[0], &children);
                Ok(self.choice(is_first, if_first, otherwise))
            }
            // `hypot` is the one function of numbers that is not spelled out.
            (Op::Builtin(builtin), arguments) if builtin.form == Form::Hypot => {
                let mut total = self.zero;
                for &argument in arguments {
                    let term = self.binary(Binary::Mul, argument, self.slopes[argument as usize]?);
                    total = self.binary(Binary::Add, total, term);
                }
                Ok(if total == self.zero { total } else { self.binary(Binary::Div, total, id) })
            }
            // The constant term of a power series would otherwise give 0 times infinity where the base is 0.
            (Op::Binary(op @ Binary::Pow), &[_, exponent])
                if self.counts[exponent as usize] && slope(exponent) == Ok(self.zero) =>
            {
                let by_the_rule = self.chain_rule(id, op.derivatives(), &children)?;
                Ok(self.choice(exponent, by_the_rule, self.zero))
            }
            (Op::Unary(op), _) => self.chain_rule(id, op.derivatives(), &children),
            (Op::Binary(op), _) => self.chain_rule(id, op.derivatives(), &children),
            (Op::Series(series, counter), &[from, to, body]) if slope(from) == Ok(self.zero) => {
                Ok(self.series(series, counter, [from, to, body], slope(body)?))
            }
            _ => Err(id),
        }
    }

    /// The slope of the first operand that is not missing.
    fn coalesce(&mut self, operands: &[NodeId]) -> Slope {
        let (&last, earlier) = operands.split_last().expect("`??` has operands");
        let mut result = self.slopes[last as usize]?;
        for &operand in earlier.iter().rev() {
            let null = self.push(Op::Null, &[]);
            let value = self.push(Op::Coalesce, &[operand, null]);
            let is_missing = self.push(Op::Binary(Binary::Equal), &[value, null]);
            result = self.choice(is_missing, result, self.slopes[operand as usize]?);
        }
        Ok(result)
    }

    /// `ifs` or `switch`, with slopes for its results.
    fn cases(&mut self, builtin: &'static Builtin, arguments: &[NodeId]) -> Slope {
        let mut changed: SmallVec<[NodeId; 4]> = arguments.into();
        let (pairs, otherwise) = changed[usize::from(builtin.form == Form::Switch)..].as_chunks_mut::<2>();
        let mut is_flat = true;
        for result in pairs.iter_mut().map(|[_, result]| result).chain(otherwise) {
            *result = self.slopes[*result as usize]?;
            is_flat &= *result == self.zero;
        }
        Ok(if is_flat { self.zero } else { self.push(Op::Builtin(builtin), &changed) })
    }

    fn chain_rule(&mut self, id: NodeId, partials: &[&str], operands: &[NodeId]) -> Slope {
        let mut total = self.zero;
        for (&text, &operand) in partials.iter().zip(operands) {
            if text == "0" || self.slopes[operand as usize] == Ok(self.zero) {
                continue;
            } else if text.is_empty() {
                return Err(id);
            }
            let (inner, outer) = (self.slopes[operand as usize]?, self.partial(text, operands));
            let term = self.binary(Binary::Mul, outer, inner);
            total = self.binary(Binary::Add, total, term);
        }
        Ok(total)
    }

    /// One of the table's formulas, with `operands` for `a` and `b`.
    fn partial(&mut self, text: &str, operands: &[NodeId]) -> NodeId {
        let tree = &PARTIALS[text];
        let mut copies: SmallVec<[NodeId; 16]> = SmallVec::new();
        for id in 0..tree.nodes.len() as NodeId {
            let children: SmallVec<[NodeId; 2]> =
                tree.children(id).iter().map(|&child| copies[child as usize]).collect();
            copies.push(match (tree.op(id), &children[..]) {
                (Op::Variable(name), _) => operands[usize::from(&tree.names[name] == "b")],
                (Op::Number(value), _) => self.number(value),
                (Op::Unary(Unary::Neg), &[a]) => self.negate(a),
                (Op::Binary(op), &[a, b]) => self.binary(op, a, b),
                (op, _) => self.push(op, &children),
            });
        }
        copies[copies.len() - 1]
    }

    fn choice(&mut self, condition: NodeId, a: NodeId, b: NodeId) -> NodeId {
        if (a, b) == (self.zero, self.zero) { a } else { self.push(Op::If, &[condition, a, b]) }
    }

    fn series(&mut self, series: Series, counter: Name, [from, to, body]: [NodeId; 3], slope: NodeId) -> NodeId {
        if slope == self.zero {
            return slope;
        } else if series == Series::Sum {
            return self.push(Op::Series(series, counter), &[from, to, slope]);
        }
        // Each factor in turn is replaced by its slope. Dividing by the factor would fail where it is zero.
        let turn = self.draft.fresh_name("j");
        let counters = [self.push(Op::Counter(counter), &[]), self.push(Op::Counter(turn), &[])];
        let is_its_turn = self.push(Op::Binary(Binary::Equal), &counters);
        let factor = self.push(Op::If, &[is_its_turn, slope, body]);
        let product = self.push(Op::Series(series, counter), &[from, to, factor]);
        self.push(Op::Series(Series::Sum, turn), &[from, to, product])
    }

    fn push(&mut self, op: Op, children: &[NodeId]) -> NodeId {
        self.draft.push(op, children, self.draft.span)
    }

    fn number(&mut self, value: f64) -> NodeId {
        match value {
            0.0 => self.zero,
            1.0 => self.one,
            _ => self.draft.number(value),
        }
    }

    fn operands(&self, id: NodeId, op: Op) -> Option<(NodeId, NodeId)> {
        let children = self.draft.tree.children(id);
        (self.draft.tree.op(id) == op).then(|| (children[0], children[children.len() - 1]))
    }

    fn value(&self, id: NodeId) -> Option<f64> {
        let (id, sign) = self.operands(id, Op::Unary(Unary::Neg)).map_or((id, 1.0), |(inner, _)| (inner, -1.0));
        self.draft.known_number(id).map(|value| sign * value)
    }

    /// The node without its minus sign, and whether it had one.
    fn unsigned(&mut self, id: NodeId) -> (NodeId, bool) {
        match (self.operands(id, Op::Unary(Unary::Neg)), self.value(id)) {
            (Some((inner, _)), _) => (inner, true),
            (None, Some(value)) if value < 0.0 => (self.number(-value), true),
            _ => (id, false),
        }
    }

    fn negate(&mut self, id: NodeId) -> NodeId {
        match (self.unsigned(id), self.value(id)) {
            (_, Some(value)) => self.number(-value),
            ((inner, true), _) => inner,
            _ => self.draft.unary(Unary::Neg, id),
        }
    }

    /// Doubles give the result that decimals would only on small whole numbers.
    fn may_fold(&self, op: Binary, a: f64, b: f64) -> bool {
        const LARGEST_EXACT: f64 = 1e15;
        let is_exact = |number: f64| math::is_whole(number) && number.abs() < LARGEST_EXACT;
        !self.draft.is_decimal || (is_exact(a) && is_exact(b) && is_exact(op.apply(a, b)))
    }

    /// An operation, without the clutter of zeros, ones and doubled signs.
    fn binary(&mut self, op: Binary, a: NodeId, b: NodeId) -> NodeId {
        match (op, self.value(a), self.value(b)) {
            (Binary::Add | Binary::Sub | Binary::Mul | Binary::Pow, Some(a), Some(b)) if self.may_fold(op, a, b) => {
                self.number(op.apply(a, b))
            }
            (Binary::Add, Some(0.0), _) => b,
            (Binary::Add | Binary::Sub, _, Some(0.0)) | (Binary::Div | Binary::Pow, _, Some(1.0)) => a,
            (Binary::Mul, Some(0.0), _) | (Binary::Mul, _, Some(0.0)) => self.zero,
            (Binary::Pow, _, Some(0.0)) => self.one,
            (Binary::Add, ..) => {
                let (b, is_negative) = self.unsigned(b);
                self.draft.binary(if is_negative { Binary::Sub } else { op }, a, b)
            }
            (Binary::Mul, ..) => {
                let ((a, first_sign), (b, second_sign)) = (self.unsigned(a), self.unsigned(b));
                let product = self.product(a, b);
                if first_sign == second_sign { product } else { self.negate(product) }
            }
            _ => self.draft.binary(op, a, b),
        }
    }

    /// A product with its number first, and with `1/q` as a division.
    fn product(&mut self, a: NodeId, b: NodeId) -> NodeId {
        let (a, b) = if self.value(b).is_some() { (b, a) } else { (a, b) };
        let divisor = |id| self.operands(id, Op::Binary(Binary::Div)).filter(|&(one, _)| one == self.one);
        let scaled = self.operands(b, Op::Binary(Binary::Mul)).and_then(|(k, rest)| Some((self.value(k)?, rest)));
        match (self.value(a), divisor(a), divisor(b), scaled) {
            (Some(1.0), ..) => b,
            (_, Some((_, divisor)), ..) => self.draft.binary(Binary::Div, b, divisor),
            (_, _, Some((_, divisor)), _) => self.draft.binary(Binary::Div, a, divisor),
            (Some(first), _, _, Some((second, rest)))
                if (first * second).is_normal() && self.may_fold(Binary::Mul, first, second) =>
            {
                let factor = self.number(first * second);
                if factor == self.one { rest } else { self.draft.binary(Binary::Mul, factor, rest) }
            }
            _ => self.draft.binary(Binary::Mul, a, b),
        }
    }
}

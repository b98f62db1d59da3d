//! Spells out the functions of numbers in primitive operations, which every engine runs.

use super::Form;
use crate::math::{STDEV_RANGE, STDEV_SCALE};
use crate::operation::{Binary, DEGREE, Unary};

/// The sorting network of a longer `median` would be out of proportion to its source.
const LONGEST_MEDIAN: usize = 32;

/// What a built-in is spelled out in: numbers when folding, registers when compiling, nodes when differentiating.
pub trait Primitives {
    type Value: Copy;
    /// False if steps that only guard against overflow would clutter the result.
    const GUARDS_RANGE: bool = true;
    fn number(&mut self, value: f64) -> Self::Value;
    fn unary(&mut self, op: Unary, a: Self::Value) -> Self::Value;
    fn binary(&mut self, op: Binary, a: Self::Value, b: Self::Value) -> Self::Value;
}

impl Form {
    /// Whether `expand` suits a call with `count` arguments. A long `median` is left to [`Form::spread`].
    pub fn can_expand(self, count: usize) -> bool {
        match self {
            Self::If | Self::Random | Self::Values(_) | Self::Ifs | Self::Switch | Self::Coalesce => false,
            Self::Over | Self::Print | Self::Input => false,
            Self::Median => count <= LONGEST_MEDIAN,
            _ => true,
        }
    }

    /// Spells out a call on numbers.
    pub fn expand<P: Primitives>(self, target: &mut P, arguments: &[P::Value]) -> P::Value {
        match (self, arguments) {
            (Self::Unary(op) | Self::Either(op, _), &[a]) => target.unary(op, a),
            (Self::Binary(op) | Self::Either(_, op), &[a, b]) => target.binary(op, a, b),
            (Self::List(op), &[first, ref rest @ ..]) => rest.iter().fold(first, |a, &b| target.binary(op, a, b)),
            (Self::Average, _) => {
                let total = Self::List(Binary::Add).expand(target, arguments);
                with_number(target, Binary::Div, total, arguments.len() as f64)
            }
            (Self::Hypot, &[only]) => only,
            // By halves, so that the error grows with the logarithm of the count.
            (Self::Hypot, _) => {
                let (left, right) = arguments.split_at(arguments.len().div_ceil(2));
                let (a, b) = (self.expand(target, left), self.expand(target, right));
                target.binary(Binary::Hypot, a, b)
            }
            (Self::Clamp, &[x, low, high]) => {
                let raised = target.binary(Binary::Max, x, low);
                target.binary(Binary::Min, raised, high)
            }
            (Self::Reciprocal(op), &[x]) => {
                let value = target.unary(op, x);
                reciprocal(target, value)
            }
            (Self::OfReciprocal(op), &[x]) => {
                let inverse = reciprocal(target, x);
                target.unary(op, inverse)
            }
            (Self::ToDegrees, &[x]) => with_number(target, Binary::Div, x, DEGREE),
            (Self::Gcd, _) => Self::List(Binary::Gcd).expand(target, arguments),
            (Self::Lcm, &[a, b, ref rest @ ..]) => {
                let first = target.binary(Binary::Lcm, a, b);
                rest.iter().fold(first, |multiple, &next| {
                    // A multiple that was rounded has other divisors. `x | 0` is NaN where that can have happened.
                    let exact = with_number(target, Binary::BitOr, multiple, 0.0);
                    target.binary(Binary::Lcm, exact, next)
                })
            }
            (Self::Median, _) => median(target, arguments),
            (Self::Stdev, _) if P::GUARDS_RANGE => scaled_stdev(target, arguments),
            (Self::Stdev, _) => stdev(target, arguments),
            (Self::Pi, _) => target.number(std::f64::consts::PI),
            _ => unreachable!("{self:?} is not spelled out, or the parser checked its arguments"),
        }
    }
}

fn with_number<P: Primitives>(target: &mut P, op: Binary, a: P::Value, b: f64) -> P::Value {
    let b = target.number(b);
    target.binary(op, a, b)
}

fn reciprocal<P: Primitives>(target: &mut P, x: P::Value) -> P::Value {
    let one = target.number(1.0);
    target.binary(Binary::Div, one, x)
}

/// As `math::median`. Every output of a sorting network depends on every input, so NaN passes on.
fn median<P: Primitives>(target: &mut P, arguments: &[P::Value]) -> P::Value {
    let count = arguments.len();
    let (lower, upper) = ((count - 1) / 2, count / 2);
    // From the end back, keep the halves of the comparisons that lead to the middle.
    let mut is_needed = vec![false; count];
    is_needed[lower..=upper].fill(true);
    let mut kept = Vec::new();
    for (i, j) in sorting_network(count).into_iter().rev() {
        if is_needed[i] || is_needed[j] {
            kept.push((i, j, is_needed[i], is_needed[j]));
            (is_needed[i], is_needed[j]) = (true, true);
        }
    }
    let mut values = arguments.to_vec();
    for (i, j, needs_min, needs_max) in kept.into_iter().rev() {
        let (a, b) = (values[i], values[j]);
        if needs_min {
            values[i] = target.binary(Binary::Min, a, b);
        }
        if needs_max {
            // Swapped, so that at a tie the derivatives of `min` and `max` follow different operands.
            values[j] = target.binary(Binary::Max, b, a);
        }
    }
    if lower == upper {
        return values[lower];
    }
    let [a, b] = [lower, upper].map(|place| with_number(target, Binary::Mul, values[place], 0.5));
    target.binary(Binary::Add, a, b)
}

/// The pairs of places that Batcher's odd-even merge sort compares, in order.
fn sorting_network(count: usize) -> Vec<(usize, usize)> {
    let mut pairs = Vec::new();
    let mut run = 1;
    while run < count {
        let mut gap = run;
        while gap > 0 {
            for start in (gap % run..count).step_by(2 * gap) {
                let candidates = (start..start + gap).map(|i| (i, i + gap));
                pairs.extend(candidates.filter(|&(i, j)| j < count && i / (2 * run) == j / (2 * run)));
            }
            gap /= 2;
        }
        run *= 2;
    }
    pairs
}

/// As `math::stdev`.
fn scaled_stdev<P: Primitives>(target: &mut P, arguments: &[P::Value]) -> P::Value {
    let sizes: Vec<_> = arguments.iter().map(|&x| target.unary(Unary::Abs, x)).collect();
    let largest = Form::List(Binary::Max).expand(target, &sizes);
    let is_small = with_number(target, Binary::Less, largest, STDEV_RANGE.0);
    let scales = [
        with_number(target, Binary::Mul, is_small, STDEV_SCALE),
        with_number(target, Binary::LessOrEqual, largest, STDEV_RANGE.1),
        target.number(1.0 / STDEV_SCALE),
    ];
    let scale = Form::List(Binary::Max).expand(target, &scales);
    let scaled: Vec<_> = arguments.iter().map(|&x| target.binary(Binary::Mul, x, scale)).collect();
    let deviation = stdev(target, &scaled);
    target.binary(Binary::Div, deviation, scale)
}

fn stdev<P: Primitives>(target: &mut P, arguments: &[P::Value]) -> P::Value {
    let offsets: Vec<_> = arguments.iter().map(|&x| target.binary(Binary::Sub, x, arguments[0])).collect();
    let mean = Form::Average.expand(target, &offsets);
    let mut squares = Vec::new();
    for offset in offsets {
        let deviation = target.binary(Binary::Sub, offset, mean);
        squares.push(target.binary(Binary::Mul, deviation, deviation));
    }
    let total = Form::List(Binary::Add).expand(target, &squares);
    let variance = with_number(target, Binary::Div, total, arguments.len() as f64 - 1.0);
    target.unary(Unary::Sqrt, variance)
}

//! One node over one block of rows. Simple operations are plain loops that the compiler vectorizes for each level.

use fearless_simd::{Level, dispatch};

use super::node::{Node, Scaled};
use crate::engine::random::Stream;
use crate::math::simd;
use crate::operation::{Binary, Unary, is_true};

/// Expands to a `match` whose arm for each listed operation sees it as the constant `$op`.
macro_rules! specialized {
    ($value:expr, $set:ident[$($variant:ident),+], $op:ident => $body:expr, _ => $otherwise:expr) => {
        match $value {
            $($set::$variant => {
                const $op: $set = $set::$variant;
                $body
            })+
            _ => $otherwise,
        }
    };
}

/// Fills `out`. `operand` gives the rows of an operand, as many as `out` has.
pub fn run<'a>(level: Level, node: &Node, operand: &dyn Fn(u32) -> &'a [f64], random: Stream, out: &mut [f64]) {
    match *node {
        Node::Column(_) => unreachable!("columns are read in place"),
        Node::Fill(value) => dispatch!(level, _ => out.fill(value)),
        Node::Scale(a) => {
            let values = operand(a.node);
            dispatch!(level, _ => each(values, out, |x| a.apply(x)));
        }
        Node::Arithmetic { op, a, b, then_sqrt } => {
            let (a, b) = ((a, operand(a.node)), (b, operand(b.node)));
            dispatch!(level, _ => arithmetic(op, a, b, then_sqrt, out));
        }
        Node::Unary(op, a) => unary(level, op, operand(a), out),
        Node::Binary(op, a, b) => binary(level, op, operand(a), operand(b), out),
        Node::PowBy(a, exponent) => simd::pow_by(level, operand(a), exponent, out),
        Node::Select(conditions, a, b) => {
            let (conditions, a, b) = (operand(conditions), operand(a), operand(b));
            dispatch!(level, _ => select(conditions, a, b, out));
        }
        Node::Random(bounds, draws) => {
            for (row, ((out, &bound), &draws)) in out.iter_mut().zip(operand(bounds)).zip(operand(draws)).enumerate() {
                *out = Stream { draws: draws as u64, ..random.after(row) }.next(bound);
            }
        }
    }
}

#[inline(always)]
fn arithmetic(op: Binary, (a, xs): (Scaled, &[f64]), (b, ys): (Scaled, &[f64]), then_sqrt: bool, out: &mut [f64]) {
    specialized!(op, Binary[Add, Sub, Mul, Div], OP => {
        if then_sqrt {
            pairs(xs, ys, out, |x, y| Unary::Sqrt.apply_inline(OP.apply_inline(a.apply(x), b.apply(y))));
        } else {
            pairs(xs, ys, out, |x, y| OP.apply_inline(a.apply(x), b.apply(y)));
        }
    }, _ => unreachable!("{op:?} is not arithmetic"));
}

fn unary(level: Level, op: Unary, xs: &[f64], out: &mut [f64]) {
    match op {
        Unary::Sin => simd::sin(level, xs, out),
        Unary::Cos => simd::cos(level, xs, out),
        Unary::Tan => simd::tan(level, xs, out),
        Unary::Exp => simd::exp(level, xs, out),
        Unary::Ln => simd::ln(level, xs, out),
        Unary::Log10 => simd::log10(level, xs, out),
        Unary::Log2 => simd::log2(level, xs, out),
        _ => dispatch!(level, _ => specialized!(
            op,
            Unary[Not, Truth, Abs, IsNan, Floor, Ceil, Trunc, Sqrt],
            OP => each(xs, out, |x| OP.apply_inline(x)),
            _ => each(xs, out, |x| op.apply(x))
        )),
    }
}

fn binary(level: Level, op: Binary, xs: &[f64], ys: &[f64], out: &mut [f64]) {
    match op {
        Binary::Pow => simd::pow(level, xs, ys, out),
        _ => dispatch!(level, _ => specialized!(
            op,
            Binary[FloorDiv, Min, Max, Less, LessOrEqual, Greater, GreaterOrEqual, Equal, NotEqual],
            OP => pairs(xs, ys, out, |x, y| OP.apply_inline(x, y)),
            _ => pairs(xs, ys, out, |x, y| op.apply(x, y))
        )),
    }
}

#[inline(always)]
fn select(conditions: &[f64], xs: &[f64], ys: &[f64], out: &mut [f64]) {
    for (((out, &condition), &x), &y) in out.iter_mut().zip(conditions).zip(xs).zip(ys) {
        // With `if`, the compiler picks an address to load from, by a branch that mixed rows mispredict.
        *out = std::hint::select_unpredictable(is_true(condition), x, y);
    }
}

#[inline(always)]
fn each(xs: &[f64], out: &mut [f64], function: impl Fn(f64) -> f64) {
    for (out, &x) in out.iter_mut().zip(xs) {
        *out = function(x);
    }
}

#[inline(always)]
fn pairs(xs: &[f64], ys: &[f64], out: &mut [f64], function: impl Fn(f64, f64) -> f64) {
    for ((out, &x), &y) in out.iter_mut().zip(xs).zip(ys) {
        *out = function(x, y);
    }
}

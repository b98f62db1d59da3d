//! Reads the number literals of a decimal compiler again, with all their digits.

use compact_str::{CompactString, ToCompactString, format_compact};

use super::characters::plain;
use super::number;
use super::tree::{Op, Tree};
use crate::value::{Decimal, Value};

/// Makes an [`Op::Decimal`] of each literal that its double does not spell.
pub fn read_literals(source: &str, tree: &mut Tree) {
    for node in &mut tree.nodes {
        let Op::Number(double) = node.op else { continue };
        let typed = &source[node.span.range()];
        let spelling = match typed.chars().next().map(plain) {
            Some('0'..='9' | '.') => spell(typed, double),
            // `NaN` and `Infinity`, which fail when they are reached.
            Some('N' | 'I') if !double.is_finite() => number::shortest(double).into(),
            _ => continue,
        };
        node.op = match Decimal::parse(&spelling).map(Value::from) {
            Ok(Value::Number(number)) => Op::Number(number),
            Ok(long) => Op::Decimal(tree.names.intern(&long.to_string())),
            Err(_) => Op::Decimal(tree.names.intern(if double.is_nan() { "NaN" } else { "Infinity" })),
        };
    }
}

/// A literal as [`Decimal::parse`] takes it.
fn spell(typed: &str, double: f64) -> CompactString {
    if number::read_with_base(typed).is_some() {
        let radix = if typed[1..].starts_with(['x', 'X']) { 16 } else { 2 };
        let whole = u128::from_str_radix(&typed[2..].replace('_', ""), radix);
        return whole.map_or_else(|_| format_compact!("{double:.0}"), |whole| whole.to_compact_string());
    }
    let (spelling, length) = number::spell(typed, true);
    if length < typed.len() { number::hundredth(&spelling).unwrap_or(spelling) } else { spelling }
}

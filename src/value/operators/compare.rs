//! Equality, order and membership.

use std::cmp::Ordering;

use crate::error::{Error, Result};
use crate::operation::Binary;
use crate::value::{Arguments, List, Meter, Value, decimal};

/// The language's `==`. Its time is in proportion to the smaller size.
#[inline]
pub fn equal(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Number(a), Value::Number(b)) => a == b,
        (Value::Text(a), Value::Text(b)) => a == b,
        (Value::Null, other) | (other, Value::Null) => other.is_missing(),
        (Value::Decimal(_), _) | (_, Value::Decimal(_)) => decimal::order(a, b) == Some(Ordering::Equal),
        _ => equal_parts(a, b),
    }
}

/// Sharing memory does not make two values equal, as they may hold NaN. Equal values have equal sizes, though.
fn equal_parts(a: &Value, b: &Value) -> bool {
    a.size() == b.size() && parts_match(a, b, equal)
}

/// As [`equal`], in decimal code. The host's lists and records still hold its doubles, so sizes may differ, and NaN is null.
fn equal_decimals(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::List(_), Value::List(_)) | (Value::Record(_), Value::Record(_)) => parts_match(a, b, equal_decimals),
        _ => (a.is_missing() && b.is_missing()) || equal(a, b),
    }
}

#[inline(always)]
fn parts_match(a: &Value, b: &Value, equal: impl Fn(&Value, &Value) -> bool) -> bool {
    match (a, b) {
        (Value::List(a), Value::List(b)) => a.len() == b.len() && a.iter().zip(b.iter()).all(|(a, b)| equal(a, b)),
        (Value::Record(a), Value::Record(b)) => {
            a.len() == b.len() && a.iter().all(|(name, a)| b.field(name).is_some_and(|b| equal(a, b)))
        }
        _ => false,
    }
}

#[inline]
pub fn metered_equal(a: &Value, b: &Value, meter: &mut Meter) -> Result<bool> {
    if meter.is_decimal && a.depth() > 0 {
        meter.work(a.size().min(b.size()))?;
        return Ok(equal_decimals(a, b));
    }
    if a.size() == b.size() {
        meter.work(a.size())?;
    }
    Ok(equal(a, b))
}

/// One of `< <= > >=`, given as the primitive for numbers and as the test of an order for texts.
#[inline(always)]
pub fn order(operands: Arguments<'_>, op: Binary, holds: fn(Ordering) -> bool, meter: &mut Meter) -> Result<Value> {
    match (operands.get(0), operands.get(1)) {
        (&Value::Number(a), &Value::Number(b)) => Ok(op.apply_inline(a, b).into()),
        (Value::Text(a), Value::Text(b)) => {
            meter.work(a.len().min(b.len()))?;
            // UTF-8 sorts in the order of its code points.
            Ok(holds(a.as_str().cmp(b)).into())
        }
        (Value::Null, _) | (_, Value::Null) => Ok(false.into()),
        (a, b) if a.is_number() && b.is_number() => Ok(decimal::order(a, b).is_some_and(holds).into()),
        (a, b) => Err(cannot_order(a, b)),
    }
}

pub fn is_in(x: &Value, whole: &Value, meter: &mut Meter) -> Result<bool> {
    match (x, whole) {
        (_, Value::List(list)) => Ok(place_in_list(x, list, meter)?.is_some()),
        (Value::Text(piece), Value::Text(text)) => {
            meter.work(text.len() + piece.len())?;
            Ok(text.contains(piece.as_str()))
        }
        (Value::Text(name), Value::Record(record)) => {
            meter.work(name.len())?;
            Ok(record.field(name).is_some())
        }
        (_, Value::Null) => Ok(false),
        _ => Err(cannot_search(x, whole)),
    }
}

pub fn place_in_list(x: &Value, list: &List, meter: &mut Meter) -> Result<Option<usize>> {
    let most_read = list.own_size().saturating_add(x.size().saturating_mul(list.len()));
    meter.work(most_read.min(list.size()))?;
    if meter.is_decimal && x.depth() > 0 {
        return Ok(list.iter().position(|element| equal_decimals(x, element)));
    }
    Ok(list.iter().position(|element| equal(x, element)))
}

#[cold]
fn cannot_order(a: &Value, b: &Value) -> Error {
    let help = match (a, b) {
        (Value::Text(_), other) | (other, Value::Text(_)) if other.is_number() => "`num(t)` reads the number in a text",
        _ => "only two numbers or two texts have an order; `len(x)` gives a length to compare",
    };
    Error::type_error(format!("cannot order {} and {}", a.describe(), b.describe())).with_help(help)
}

#[cold]
fn cannot_search(x: &Value, whole: &Value) -> Error {
    let help = match (x, whole) {
        _ if whole.is_number() => "search a list, as in `x in [1, 2]`, or a range, as in `x in 1..5`",
        (Value::Null, _) => "give null a stand-in with `??`, or test `x != null` first",
        _ => "only a text can be found there; `str(x)` gives the text of any value",
    };
    Error::type_error(format!("cannot look for {} in {}", x.kind_name(), whole.kind_name())).with_help(help)
}

//! `+`, `*` and `&`: arithmetic on numbers, and joining or repeating on texts and lists.

use std::iter::once;

use compact_str::CompactString;
use smallvec::SmallVec;

use crate::error::{Error, Result};
use crate::math;
use crate::operation::Binary;
use crate::value::{Arguments, List, Meter, Text, Value, decimal};

/// The value in arithmetic or as a condition, where null counts as NaN.
#[inline]
pub fn expect_number(value: &Value) -> Result<f64> {
    value.as_number().ok_or_else(|| not_a_number(value))
}

/// What a text or a number adds to a join.
pub enum Piece<'a> {
    Text(&'a str),
    Number(CompactString),
}

impl AsRef<str> for Piece<'_> {
    #[inline]
    fn as_ref(&self) -> &str {
        match self {
            Self::Text(text) => text,
            Self::Number(digits) => digits,
        }
    }
}

#[inline]
pub fn as_piece<'a>(value: &'a Value, meter: &mut Meter) -> Result<Piece<'a>> {
    if let Value::Text(text) = value {
        return Ok(Piece::Text(text));
    }
    // Finding the digits takes about as long as a step.
    meter.take_steps(1)?;
    let value = meter.admit(value.clone())?;
    value.digits().map(Piece::Number).ok_or_else(|| cannot_join(&value))
}

/// The texts and numbers in `values` as one text.
pub fn join_pieces<'a>(values: impl Iterator<Item = &'a Value>, separator: &str, meter: &mut Meter) -> Result<Text> {
    let mut joined = CompactString::default();
    meter.allocate_text(0)?;
    for (place, value) in values.enumerate() {
        let (separator, piece) = (if place > 0 { separator } else { "" }, as_piece(value, meter)?);
        let added = separator.len() + piece.as_ref().len();
        meter.check_size(Text::size_for(joined.len() + added))?;
        meter.allocate(added)?;
        joined.push_str(separator);
        joined.push_str(piece.as_ref());
    }
    Ok(Text::new(joined))
}

/// `a += b`. `outside` is the size of the rest of the value that `a` is a part of.
#[inline]
pub fn add(a: &mut Value, b: &Value, outside: usize, meter: &mut Meter) -> Result<()> {
    if let (Value::Number(a), Value::Number(b), false) = (&mut *a, b, meter.is_decimal) {
        *a += b;
        return Ok(());
    }
    add_other_kinds(a, b, outside, meter)
}

fn add_other_kinds(a: &mut Value, b: &Value, outside: usize, meter: &mut Meter) -> Result<()> {
    match (&mut *a, b) {
        (Value::Text(text), Value::Text(_) | Value::Number(_) | Value::Decimal(_)) => {
            return text.append(&[as_piece(b, meter)?], outside, meter);
        }
        (Value::List(list), Value::List(other)) => return list.splice(list.len()..list.len(), other, outside, meter),
        (number, Value::Text(text)) if let Some(digits) = number.digits() => {
            let mut joined = Text::new(digits);
            meter.allocate_text(joined.len())?;
            joined.append(&[text.as_str()], outside, meter)?;
            *a = joined.into();
        }
        (x, y) if are_operands(x, y) => *a = compute(Binary::Add, x, y, meter)?,
        _ => return Err(cannot_add(a, b)),
    }
    Ok(())
}

/// Whether both are numbers or null.
#[inline]
pub fn are_operands(a: &Value, b: &Value) -> bool {
    [a, b].iter().all(|value| value.is_number() || value.is_null())
}

/// `a op b`, where [`are_operands`] holds.
#[inline]
fn compute(op: Binary, a: &Value, b: &Value, meter: &mut Meter) -> Result<Value> {
    if meter.is_decimal {
        return decimal::binary(op, a, b, meter);
    }
    Ok(op.apply_common_inline(expect_number(a)?, expect_number(b)?).into())
}

const LEFT: u8 = 1;
const RIGHT: u8 = 2;

/// Tells [`add_bracketed`] which sides are written `[e]`.
pub fn lone_mask(is_left_lone: bool, is_right_lone: bool) -> f64 {
    f64::from(LEFT * u8::from(is_left_lone) + RIGHT * u8::from(is_right_lone))
}

/// `+` beside `[e]`: the brackets group if both sides are then numbers or null, and otherwise make a list.
pub fn add_bracketed(a: &mut Value, rest: Arguments<'_>, meter: &mut Meter) -> Result<()> {
    let (b, mask) = (rest.get(0), rest.get(1).as_number().unwrap_or(0.0) as u8);
    if are_operands(a, b) {
        return add(a, b, 0, meter);
    }
    if let (Value::List(list), RIGHT) = (&mut *a, mask) {
        return list.push(b, meter);
    }
    let mut as_written = |value: &Value, side: u8| -> Result<Value> {
        Ok(if mask & side == 0 { value.clone() } else { List::of(once(value), meter)?.into() })
    };
    let (mut left, right) = (as_written(a, LEFT)?, as_written(b, RIGHT)?);
    add(&mut left, &right, 0, meter)?;
    *a = left;
    Ok(())
}

#[inline]
pub fn multiply(a: &Value, b: &Value, meter: &mut Meter) -> Result<Value> {
    match (a, b) {
        _ if are_operands(a, b) => compute(Binary::Mul, a, b, meter),
        (Value::Text(text), count) | (count, Value::Text(text)) if count.is_number() => repeat(text, count, meter),
        _ => Err(cannot_multiply(a, b)),
    }
}

fn repeat(text: &str, times: &Value, meter: &mut Meter) -> Result<Value> {
    let count = expect_number(times)?;
    let is_whole = if let Value::Decimal(long) = times { long.is_whole() } else { math::is_whole(count) };
    if count < 0.0 || !is_whole {
        return Err(Error::value_error(format!("a text cannot be repeated {times} times"))
            .with_help("the count must be whole and not negative; to multiply the number in a text, write `num(t)`"));
    }
    meter.allocate_text(text.len().saturating_mul(count as usize))?;
    Ok(if text.is_empty() { "".into() } else { text.repeat(count as usize).into() })
}

pub fn ampersand(a: &mut Value, b: &Value, meter: &mut Meter) -> Result<()> {
    if are_operands(a, b) {
        *a = compute(Binary::BitAnd, a, b, meter)?;
        return Ok(());
    }
    if a.as_text().is_some() || b.as_text().is_some() {
        return add(a, b, 0, meter);
    }
    let help = (a.as_list().is_some() && b.as_list().is_some()).then(|| "join two lists with `+`".into());
    Err(Error::type_error(format!("`&` cannot combine {} and {}", a.kind_name(), b.kind_name())).with_any_help(help))
}

pub fn concatenate(first: &mut Value, rest: Arguments<'_>, meter: &mut Meter) -> Result<()> {
    if let Value::Text(text) = first {
        let pieces: Result<SmallVec<[Piece<'_>; 4]>> = rest.iter().map(|value| as_piece(value, meter)).collect();
        return text.append(&pieces?, 0, meter);
    }
    let mut text = join_pieces(once(&*first), "", meter).map(Value::Text)?;
    concatenate(&mut text, rest, meter)?;
    *first = text;
    Ok(())
}

#[cold]
pub fn ambiguous_join(left: Option<&Value>) -> Error {
    let left = left.map_or("a text or a list", Value::kind_name);
    Error::type_error(format!("`||` has {left} on its left, so it joins, but it stands beside a comparison or logic"))
        .with_help("to join, add brackets: `(a || b) == c`; for a choice, write `x in [a, b]`")
}

const FOR_NULL: &str = "give null a stand-in with `??`, as in `(x ?? \"\")`";
const FOR_OTHERS: &str = "`str(x)` gives the text of any value";

#[cold]
fn not_a_number(value: &Value) -> Error {
    let help = match value {
        Value::Text(_) => "`num(t)` reads the number in a text; as a condition, compare it: `t != \"\"`",
        Value::List(_) => "take an element with `xs[0]`, or count them with `len(xs)`; a decimal is written `1.5`",
        _ => "read a field with `r.name`; as a condition, compare it: `r != null`",
    };
    Error::type_error(format!("a number is needed, not {}", value.describe())).with_help(help)
}

#[cold]
fn cannot_join(value: &Value) -> Error {
    Error::type_error(format!("only texts and numbers can be joined, not {}", value.describe()))
        .with_help(if value.is_null() { FOR_NULL } else { FOR_OTHERS })
}

#[cold]
fn cannot_add(a: &Value, b: &Value) -> Error {
    let help = match (a, b) {
        (Value::Text(_), Value::Null) | (Value::Null, Value::Text(_)) => FOR_NULL,
        (Value::List(_), Value::Null) | (Value::Null, Value::List(_)) => {
            "give null a stand-in with `??`, as in `(x ?? [])`"
        }
        (Value::List(_), _) => "to add an element to a list, write `xs + [x]`",
        (Value::Text(_), _) | (_, Value::Text(_)) => FOR_OTHERS,
        (_, Value::List(_)) => "to put an element before a list, write `[x,] + xs`; to add up a list, `sum(xs)`",
        _ => "read a field of a record with `r.name`, and set one with `r.name = v`",
    };
    Error::type_error(format!("cannot add or join {} and {}", a.kind_name(), b.kind_name())).with_help(help)
}

#[cold]
fn cannot_multiply(a: &Value, b: &Value) -> Error {
    let help = match (a, b) {
        (Value::List(_), _) | (_, Value::List(_)) => "to multiply each element, write `map(x in xs, x * 2)`",
        (Value::Record(_), _) | (_, Value::Record(_)) => "read a field of a record with `r.name`",
        (Value::Null, _) | (_, Value::Null) => "give null a stand-in with `??`, as in `t * (n ?? 0)`",
        _ => "`num(t)` reads the number in a text",
    };
    Error::type_error(format!("cannot multiply {} by {}", a.kind_name(), b.kind_name())).with_help(help)
}

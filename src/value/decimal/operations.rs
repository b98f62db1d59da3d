//! The primitive operations as decimal code has them. Where doubles would give NaN or an infinity, these fail.

use std::cmp::Ordering;

use super::arithmetic::Direction;
use super::{Decimal, HIGHEST_PLACE, LARGE, LOWEST_PLACE, short, too_large};
use crate::error::{Error, Result};
use crate::operation::{Binary, Unary};
use crate::value::{Meter, Value, expect_number};

/// What the slow operations cost, in steps.
const ROUNDED_STEPS: u64 = 2;
const ROOT_STEPS: u64 = 100;
const POWER_STEPS: u64 = 20;
/// A longer exponent makes the library go by logarithms.
const LONGEST_MULTIPLIED_EXPONENT: i32 = 8;
const LOGARITHM_STEPS: u64 = 10_000;

/// A value as it comes into decimal code from a variable, a part or the host: NaN is null, and no zero has a sign.
#[inline]
pub fn entering(value: Value) -> Result<Value> {
    match value {
        Value::Number(number) if number.is_nan() => Ok(Value::Null),
        Value::Number(number) => finite(number),
        _ => Ok(value),
    }
}

/// The result of a computation in doubles, by its shortest spelling.
#[inline]
pub fn finite(number: f64) -> Result<Value> {
    if number.abs() < LARGE { Ok(Value::Number(number + 0.0)) } else { operand(&number.into()).map(Value::from) }
}

/// A value as arithmetic takes it.
#[inline]
pub fn operand(value: &Value) -> Result<Decimal> {
    Decimal::of(value).ok_or_else(|| not_an_operand(value))
}

/// The order of two numbers, of which one or both may be long. `None` if one is NaN or of another kind.
#[inline]
pub fn order(a: &Value, b: &Value) -> Option<Ordering> {
    match (a, b) {
        (Value::Number(a), Value::Number(b)) => a.partial_cmp(b),
        (Value::Number(number), Value::Decimal(_)) if number.is_infinite() => number.partial_cmp(&0.0),
        (Value::Decimal(_), Value::Number(number)) if number.is_infinite() => 0.0.partial_cmp(number),
        _ => Some(Decimal::of(a)?.cmp(&Decimal::of(b)?)),
    }
}

pub fn unary(op: Unary, value: &Value, meter: &mut Meter) -> Result<Value> {
    if matches!(op, Unary::Not | Unary::Truth | Unary::IsNan) {
        let number = if let Value::Decimal(_) = value { 1.0 } else { expect_number(value)? };
        return Ok(op.apply(number).into());
    }
    let a = operand(value)?;
    let result = match op {
        Unary::Neg => Some(a.negated()),
        Unary::Abs => Some(a.abs()),
        Unary::Sign => Some(a.sign()),
        Unary::Floor => a.round(0, Direction::Floor),
        Unary::Ceil => a.round(0, Direction::Ceiling),
        Unary::Trunc => a.round(0, Direction::TowardsZero),
        Unary::Round => a.round(0, Direction::Nearest),
        Unary::Sqrt => meter.take_steps(ROOT_STEPS).map(|()| a.sqrt())?,
        Unary::BitNot | Unary::Factorial if !is_a_double(a) => None,
        Unary::Cbrt if vanishes(a) => None,
        _ => Decimal::from_double(op.apply(a.to_double())),
    };
    result.map(Value::from).ok_or_else(|| no_result(&format!("{}({a})", op.name())))
}

/// `op` is no comparison: those are the same as in any other code.
pub fn binary(op: Binary, left: &Value, right: &Value, meter: &mut Meter) -> Result<Value> {
    if let (&Value::Number(a), &Value::Number(b)) = (left, right)
        && let Some(result) = short::binary(op, a, b)
    {
        return Ok(result.into());
    }
    // The infinities start a search for the least or the greatest, and so are let through.
    if matches!(op, Binary::Min | Binary::Max)
        && let Some(order) = order(left, right)
    {
        return Ok(if order.is_le() == (op == Binary::Min) { left } else { right }.clone());
    }
    let (a, b) = (operand(left)?, operand(right)?);
    meter.take_steps(price(op, a, b))?;
    let result = match op {
        Binary::Add => a.plus(b),
        Binary::Sub => a.plus(b.negated()),
        Binary::Mul => a.times(b),
        Binary::Div => a.over(b),
        Binary::FloorDiv => a.floor_over(b),
        Binary::Rem => a.remainder(b),
        Binary::Mod => a.modulo(b),
        Binary::Pow if b.is_whole() => a.power(b),
        Binary::RoundTo if b.is_whole() => a.round(decimals(b), Direction::Nearest),
        Binary::Gcd => a.gcd(b),
        Binary::Lcm => a.lcm(b),
        Binary::Pow if vanishes(a) => None,
        _ if needs_every_digit(op) && !(is_a_double(a) && is_a_double(b)) => None,
        _ => Decimal::from_double(op.apply(a.to_double(), b.to_double())),
    };
    match result {
        Some(decimal) => Ok(paid_for(decimal.into(), meter)?),
        None => Err(no_binary_result(op, a, b)),
    }
}

/// Whether it comes back from a double unchanged.
fn is_a_double(number: Decimal) -> bool {
    Decimal::from_double(number.to_double()) == Some(number)
}

/// Whether it is too small for a double. Its root need not be.
fn vanishes(number: Decimal) -> bool {
    !number.is_zero() && number.to_double() == 0.0
}

/// For these, a nearby operand does not give a nearby result.
fn needs_every_digit(op: Binary) -> bool {
    use Binary::{BitAnd, BitOr, Combinations, Permutations, ShiftLeft, ShiftRight, Xor};
    matches!(op, BitAnd | BitOr | Xor | ShiftLeft | ShiftRight | Combinations | Permutations)
}

/// A long result has mostly been rounded by the library, and takes memory.
#[inline]
fn paid_for(result: Value, meter: &mut Meter) -> Result<Value> {
    if let Value::Decimal(_) = result {
        meter.take_steps(ROUNDED_STEPS)?;
        meter.allocate(result.size())?;
    }
    Ok(result)
}

#[inline]
fn price(op: Binary, a: Decimal, b: Decimal) -> u64 {
    // A remainder takes one division for each place by which the exponents differ.
    let places = u64::from(a.exponent.abs_diff(b.exponent));
    match op {
        Binary::Rem | Binary::Mod => places / 8,
        Binary::Gcd | Binary::Lcm => places + u64::from(a.digits().min(b.digits())),
        Binary::FloorDiv => ROUNDED_STEPS,
        Binary::Pow if b.first_place() > LONGEST_MULTIPLIED_EXPONENT => LOGARITHM_STEPS,
        Binary::Pow => POWER_STEPS,
        _ => 0,
    }
}

/// A whole number of decimals, held to where it can make a difference.
fn decimals(count: Decimal) -> i32 {
    (count.to_double() as i32).clamp(-HIGHEST_PLACE - 2, -LOWEST_PLACE)
}

/// The text of `x` with exactly so many decimals.
pub fn fixed(x: &Value, decimals: usize) -> Result<String> {
    let mut text = String::new();
    let rounded = operand(x)?.round(decimals as i32, Direction::Nearest).ok_or_else(too_large)?;
    rounded.write_plain(&mut text, decimals).expect("writing to a string succeeds");
    Ok(text)
}

/// `None` if there are no numbers.
pub fn median(mut numbers: Vec<Decimal>) -> Option<Decimal> {
    let count = numbers.len();
    if count == 0 {
        return None;
    }
    let (below, &mut middle, _) = numbers.select_nth_unstable(count / 2);
    if count % 2 == 1 {
        return Some(middle);
    }
    below.iter().max()?.midpoint(middle)
}

#[cold]
fn not_an_operand(value: &Value) -> Error {
    match expect_number(value) {
        Err(error) => error,
        Ok(_) if value.is_null() => {
            Error::value_error("decimal arithmetic cannot take null").with_help("give it a stand-in, as in `x ?? 0`")
        }
        Ok(number) if number.is_nan() => Error::value_error("this has no value as a decimal")
            .with_help("check that no list is empty, and that each argument is in its function's range"),
        Ok(_) => Error::value_error("a decimal cannot be infinite")
            .with_help("decimals stay below `1e6145`, and most functions work in doubles, which stay below `1.8e308`"),
    }
}

#[cold]
fn no_binary_result(op: Binary, a: Decimal, b: Decimal) -> Error {
    match op {
        Binary::Div | Binary::FloorDiv | Binary::Rem | Binary::Mod if b.is_zero() => {
            Error::value_error(format!("cannot divide {a} by zero"))
                .with_help("test the divisor first, as in `b == 0 ? 0 : a / b`")
        }
        Binary::Add | Binary::Sub | Binary::Mul | Binary::Div | Binary::FloorDiv => too_large(),
        Binary::Lcm if a.is_whole() && b.is_whole() => {
            Error::value_error(format!("the least common multiple of {a} and {b} has more than 34 digits"))
        }
        _ => no_result(&format!("{}({a}, {b})", op.name())),
    }
}

#[cold]
fn no_result(call: &str) -> Error {
    Error::value_error(format!("`{call}` has no value as a decimal")).with_help(
        "a decimal is never NaN or infinite, and most functions keep to the digits and the range of doubles; \
        test the arguments first, or catch this with `try`",
    )
}

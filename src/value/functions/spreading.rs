//! Functions of one or more numbers that spread the lists among their arguments, one level deep.
//!
//! On plain numbers each gives the bits of the primitives that the compiler spells it out in.

use crate::error::{Error, Result};
use crate::limits::BYTES_PER_STEP;
use crate::math;
use crate::operation::Binary;
use crate::value::list::ELEMENT_BYTES;
use crate::value::{Arguments, Meter, Operation, Value, decimal, expect_number};

macro_rules! spreading {
    ($name:literal, $function:expr) => {
        Operation {
            name: $name,
            arity: 1..=usize::MAX,
            gives_number: true,
            call: |arguments, meter| $function($name, arguments, meter),
            in_place: None,
            manual: None,
        }
    };
}

pub static SUM: Operation = spreading!("sum", |name, x, meter| fold(name, x, Binary::Add, 0.0, meter));
pub static PROD: Operation = spreading!("prod", |name, x, meter| fold(name, x, Binary::Mul, 1.0, meter));
pub static MIN: Operation = spreading!("min", |name, x, meter| fold(name, x, Binary::Min, f64::NAN, meter));
pub static MAX: Operation = spreading!("max", |name, x, meter| fold(name, x, Binary::Max, f64::NAN, meter));
pub static AVG: Operation = spreading!("avg", average);
pub static MEDIAN: Operation = spreading!("median", median);
pub static STDEV: Operation = spreading!("stdev", stdev);

fn spread(argument: &Value) -> &[Value] {
    argument.as_list().unwrap_or(std::slice::from_ref(argument))
}

fn count(arguments: Arguments<'_>) -> usize {
    arguments.iter().map(|argument| spread(argument).len()).fold(0, usize::saturating_add)
}

/// Each number or null among the arguments, once they have been paid for.
#[inline]
fn numbers<'a>(
    name: &'static str,
    arguments: Arguments<'a>,
    meter: &mut Meter,
) -> Result<impl Iterator<Item = Result<&'a Value>> + use<'a>> {
    let cost = if meter.is_decimal { BYTES_PER_STEP } else { ELEMENT_BYTES };
    meter.work(count(arguments).saturating_mul(cost))?;
    let checked = move |value: &'a Value| {
        if value.is_number() || value.is_null() { Ok(value) } else { Err(not_a_number(name, value)) }
    };
    Ok(arguments.iter().flat_map(spread).map(checked))
}

/// A result that was computed in doubles.
fn result(number: f64, meter: &Meter) -> Result<Value> {
    if meter.is_decimal { decimal::finite(number) } else { Ok(number.into()) }
}

/// Starts from the first number, not from `if_none`, which would lose the sign of a zero.
#[inline(always)]
fn fold(name: &'static str, arguments: Arguments<'_>, op: Binary, if_none: f64, meter: &mut Meter) -> Result<Value> {
    let mut numbers = numbers(name, arguments, meter)?;
    let Some(first) = numbers.next().transpose()? else { return result(if_none, meter) };
    if meter.is_decimal {
        let first = Value::from(decimal::operand(first)?);
        return numbers.try_fold(first, |total, next| decimal::binary(op, &total, next?, meter));
    }
    let combine = |total, next: Result<&Value>| Ok(op.apply_inline(total, expect_number(next?)?));
    numbers.try_fold(expect_number(first)?, combine).map(Value::Number)
}

fn average(name: &'static str, arguments: Arguments<'_>, meter: &mut Meter) -> Result<Value> {
    let (total, count) = (fold(name, arguments, Binary::Add, f64::NAN, meter)?, count(arguments) as f64);
    if meter.is_decimal {
        return decimal::binary(Binary::Div, &total, &count.into(), meter);
    }
    Ok((expect_number(&total)? / count).into())
}

fn median(name: &'static str, arguments: Arguments<'_>, meter: &mut Meter) -> Result<Value> {
    if meter.is_decimal {
        let middle = decimal::median(gather(name, arguments, decimal::operand, meter)?);
        return middle.map_or(result(f64::NAN, meter), |middle| Ok(middle.into()));
    }
    Ok(math::median(gather(name, arguments, expect_number, meter)?).into())
}

fn stdev(name: &'static str, arguments: Arguments<'_>, meter: &mut Meter) -> Result<Value> {
    result(math::stdev(gather(name, arguments, expect_number, meter)?), meter)
}

fn gather<T>(
    name: &'static str,
    arguments: Arguments<'_>,
    read: impl Fn(&Value) -> Result<T>,
    meter: &mut Meter,
) -> Result<Vec<T>> {
    meter.allocate(count(arguments).saturating_mul(size_of::<T>()))?;
    let mut gathered = Vec::with_capacity(count(arguments));
    for number in numbers(name, arguments, meter)? {
        gathered.push(read(number?)?);
    }
    Ok(gathered)
}

#[cold]
fn not_a_number(name: &str, value: &Value) -> Error {
    let term = match value {
        Value::Text(_) => "num(x)".into(),
        Value::List(_) => format!("{name}(x)"),
        _ => "x.price".into(),
    };
    Error::type_error(format!("`{name}` needs numbers, but met {}", value.describe()))
        .with_help(format!("say which number to take from each element, as in `{name}(map(x in xs, {term}))`"))
}

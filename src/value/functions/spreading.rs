//! Functions of one or more numbers that spread the lists among their arguments, one level deep.
//!
//! On plain numbers each gives the bits of the primitives that the compiler spells it out in.

use crate::error::{Error, Result};
use crate::math;
use crate::value::list::ELEMENT_BYTES;
use crate::value::{Arguments, Meter, Operation, Value};

macro_rules! spreading {
    ($name:literal, $function:expr) => {
        Operation {
            name: $name,
            arity: 1..=usize::MAX,
            gives_number: true,
            call: |arguments, meter| Ok(Value::Number($function($name, arguments, meter)?)),
            in_place: None,
            manual: None,
        }
    };
}

pub static SUM: Operation = spreading!("sum", |name, x, meter| fold(name, x, |a, b| a + b, 0.0, meter));
pub static PROD: Operation = spreading!("prod", |name, x, meter| fold(name, x, |a, b| a * b, 1.0, meter));
pub static MIN: Operation = spreading!("min", |name, x, meter| fold(name, x, math::min, f64::NAN, meter));
pub static MAX: Operation = spreading!("max", |name, x, meter| fold(name, x, math::max, f64::NAN, meter));
pub static AVG: Operation = spreading!("avg", average);
pub static MEDIAN: Operation = spreading!("median", |name, x, meter| gather(name, x, meter).map(math::median));
pub static STDEV: Operation = spreading!("stdev", |name, x, meter| gather(name, x, meter).map(math::stdev));

fn spread(argument: &Value) -> &[Value] {
    argument.as_list().unwrap_or(std::slice::from_ref(argument))
}

fn count(arguments: Arguments<'_>) -> usize {
    arguments.iter().map(|argument| spread(argument).len()).fold(0, usize::saturating_add)
}

#[inline]
fn for_each(name: &str, arguments: Arguments<'_>, meter: &mut Meter, mut visit: impl FnMut(f64)) -> Result<()> {
    meter.work(count(arguments).saturating_mul(ELEMENT_BYTES))?;
    for argument in arguments.iter() {
        for value in spread(argument) {
            visit(value.as_number().ok_or_else(|| not_a_number(name, value))?);
        }
    }
    Ok(())
}

/// Starts from the first number, not from `if_none`, which would lose the sign of a zero.
#[inline]
fn fold(
    name: &str,
    arguments: Arguments<'_>,
    combine: impl Fn(f64, f64) -> f64,
    if_none: f64,
    meter: &mut Meter,
) -> Result<f64> {
    let mut total = None;
    for_each(name, arguments, meter, |number| total = Some(total.map_or(number, |total| combine(total, number))))?;
    Ok(total.unwrap_or(if_none))
}

fn average(name: &str, arguments: Arguments<'_>, meter: &mut Meter) -> Result<f64> {
    Ok(fold(name, arguments, |a, b| a + b, f64::NAN, meter)? / count(arguments) as f64)
}

fn gather(name: &str, arguments: Arguments<'_>, meter: &mut Meter) -> Result<Vec<f64>> {
    meter.allocate(count(arguments).saturating_mul(size_of::<f64>()))?;
    let mut numbers = Vec::with_capacity(count(arguments));
    for_each(name, arguments, meter, |number| numbers.push(number))?;
    Ok(numbers)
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

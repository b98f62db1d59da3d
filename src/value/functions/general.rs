//! Conversions between texts and numbers, and `fail`.

use crate::error::{Error, Result};
use crate::limits;
use crate::math;
use crate::value::functions::convert::{Number, wrong_kind};
use crate::value::{Decimal, Meter, Text, Value, decimal};

/// Spelling a value takes about this many times as long as copying it.
const SPELLING_COST: usize = 4;
const MOST_DECIMALS: f64 = 100.0;

function! {
    STR = "str", str(value) -> Text,
    "A text as it is; anything else as source text that reads back",
    r#"str([1, null])"# => r#""[1, null]""#,
}
fn str(value: &Value, meter: &mut Meter) -> Result<Text> {
    if let Value::Text(text) = value {
        return Ok(text.clone());
    }
    meter.work(value.size().saturating_mul(SPELLING_COST))?;
    let source = meter.admit_whole(value)?.source_within(meter.memory_limit);
    let source = source.map_err(|_| limits::too_much_memory(meter.memory_limit))?;
    meter.allocate_text(source.len())?;
    Ok(source.into())
}

function! {
    NUM = "num", num(value) -> Value,
    "The number that a text spells; a number as it is",
    r#"num(" -1.5e3 ")"# => "-1500",
}
fn num(value: &Value, meter: &mut Meter) -> Result<Value> {
    let text = match value {
        Value::Number(_) | Value::Decimal(_) => return Ok(value.clone()),
        Value::Text(text) => text,
        _ => return Err(wrong_kind("num", "value", "a text or a number", value)),
    };
    meter.work(text.len())?;
    let number = Some(text.trim())
        .filter(|digits| decimal::has_only_digits_and_signs(digits))
        .and_then(|digits| digits.parse().ok());
    if meter.is_decimal && number.is_some() {
        return Decimal::parse(text.trim()).map(Value::from);
    }
    number.map(Value::Number).ok_or_else(|| {
        let help = if text.contains(',') {
            "for a decimal comma, write `num(replace(t, \",\", \".\"))`; for one between thousands, replace it by `\"\"`"
        } else {
            "it must be one decimal number, such as `-1.5e3`"
        };
        Error::value_error(format!("{} is not a number", value.describe())).with_help(help)
    })
}

function! {
    FIXED = "fixed", fixed(x, decimals) -> Text,
    "The text of a number, rounded to exactly that many decimals",
    "fixed(2.5, 2)" => r#""2.50""#,
}
fn fixed(Number(x): Number<'_>, Number(decimals): Number<'_>, meter: &mut Meter) -> Result<Text> {
    let decimals = match *decimals {
        Value::Number(count) if math::is_whole(count) && (0.0..=MOST_DECIMALS).contains(&count) => count as usize,
        _ => {
            let message = format!("`fixed` takes a whole number of decimals from 0 to 100, not {decimals}");
            return Err(Error::value_error(message));
        }
    };
    // A double is rounded by its shortest spelling, as `round` does it.
    let text = if Decimal::of(x).is_some() { decimal::fixed(x, decimals)? } else { x.to_string() };
    meter.take_steps(1)?;
    meter.allocate_text(text.len())?;
    Ok(text.into())
}

function! {
    FAIL = "fail", fail(message) -> Value,
    "Stops with a value error that has this message",
    r#"fail("no stock")"# => "value error",
}
fn fail(message: &str, meter: &mut Meter) -> Result<Value> {
    meter.allocate_text(message.len())?;
    Err(Error::value_error(message))
}

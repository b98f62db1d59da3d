//! Reads elements, code points, fields and slices.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

use crate::error::suggest::{MOST_CANDIDATES, did_you_mean};
use crate::error::{Error, Result, quoted};
use crate::limits::{BYTES_PER_STEP, STEPS_PER_SUGGESTION};
use crate::math::is_whole;
use crate::value::{Decimal, List, Meter, Record, Text, Value};

/// `whole[key]`.
#[inline]
pub fn index(whole: &Value, key: &Value, meter: &mut Meter) -> Result<Value> {
    match find(whole, key, meter)? {
        Some(part) => meter.admit(part),
        None => Err(missing(whole, key, meter)),
    }
}

/// `whole[key]`, or null if the field is missing or the index is outside.
#[inline]
pub fn index_or_null(whole: &Value, key: &Value, meter: &mut Meter) -> Result<Value> {
    let part = find(whole, key, meter)?;
    meter.admit(part.unwrap_or_default())
}

/// An element or a field, if it is there and finding it costs no step.
#[inline(always)]
pub fn part_at<'a>(whole: &'a Value, key: &Value) -> Option<&'a Value> {
    match (whole, key) {
        (Value::List(list), &Value::Number(index)) => list.get(place(index, list.len()).ok()??),
        (Value::Record(record), Value::Text(name)) if name.len() < BYTES_PER_STEP => record.field(name),
        _ => None,
    }
}

#[inline(always)]
fn find(whole: &Value, key: &Value, meter: &mut Meter) -> Result<Option<Value>> {
    match (whole, key) {
        (Value::List(list), &Value::Number(index)) => Ok(place(index, list.len())?.map(|place| list[place].clone())),
        (Value::Record(record), Value::Text(name)) => {
            meter.work(name.len())?;
            Ok(record.field(name).cloned())
        }
        (Value::Text(text), &Value::Number(index)) => code_point(text, index, meter),
        (Value::List(_) | Value::Text(_), Value::Decimal(long)) => check_whole(**long).map(|()| None),
        (Value::Null, _) => Ok(Some(Value::Null)),
        _ => Err(no_such_part(whole, key)),
    }
}

fn code_point(text: &Text, index: f64, meter: &mut Meter) -> Result<Option<Value>> {
    let Some(place) = place(index, text.code_points())? else { return Ok(None) };
    let piece = text.piece(place..place + 1, meter)?;
    meter.allocate_text(piece.len())?;
    Ok(piece.chars().next().map(|c| Text::of_char(c).into()))
}

/// Where `index` points among `length` parts, unless that is outside.
#[inline(always)]
pub fn place(index: f64, length: usize) -> Result<Option<usize>> {
    let whole = index as i64;
    if whole as f64 != index {
        return if is_whole(index) { Ok(None) } else { Err(not_whole(&index.into())) };
    }
    let from_start = if whole < 0 { whole + length as i64 } else { whole };
    Ok(usize::try_from(from_start).ok().filter(|&place| place < length))
}

/// A long decimal that is whole lies outside every list and text.
pub fn check_whole(index: Decimal) -> Result<()> {
    if index.is_whole() { Ok(()) } else { Err(not_whole(&index.into())) }
}

/// `whole[from:to]`.
pub fn slice(whole: &Value, from: &Value, to: &Value, meter: &mut Meter) -> Result<Value> {
    match whole {
        Value::List(list) => Ok(List::of(list[bounds(from, to, list.len())?].iter(), meter)?.into()),
        Value::Text(text) => {
            let piece = text.piece(bounds(from, to, text.code_points())?, meter)?;
            meter.allocate_text(piece.len())?;
            Ok(piece.into())
        }
        Value::Null => Ok(Value::Null),
        _ => Err(Error::type_error(format!("only a list or a text has slices, not {}", whole.describe()))),
    }
}

/// The bounds of a slice, clamped to `length` parts.
pub fn bounds(from: &Value, to: &Value, length: usize) -> Result<Range<usize>> {
    let clamped = |bound: &Value| match *bound {
        Value::Number(bound) if is_whole(bound) || bound.is_infinite() => {
            let from_start = if bound < 0.0 { bound + length as f64 } else { bound };
            Ok((from_start as usize).min(length))
        }
        Value::Number(_) => Err(not_whole(bound)),
        Value::Decimal(ref long) => check_whole(**long).map(|()| if long.coefficient() < 0 { 0 } else { length }),
        _ => Err(Error::type_error(format!("the bound of a slice must be a number, not {}", bound.describe()))),
    };
    let (start, end) = (clamped(from)?, clamped(to)?);
    Ok(start..end.max(start))
}

#[cold]
fn not_whole(index: &Value) -> Error {
    let is_finite = index.as_number().is_some_and(f64::is_finite);
    let help = is_finite.then(|| "round it with `floor(i)`, or divide with `//`".into());
    Error::value_error(format!("an index must be a whole number, not {index}")).with_any_help(help)
}

/// The error for a key of the right kind that finds nothing.
#[cold]
pub fn missing(whole: &Value, key: &Value, meter: &mut Meter) -> Error {
    let (kind, length) = match (whole, key) {
        (Value::Record(record), Value::Text(name)) => return missing_field(record, name, meter),
        (Value::Text(text), _) => ("text", text.code_points()),
        _ => ("list", whole.as_list().map_or(0, <[_]>::len)),
    };
    outside(kind, key, length)
}

/// The error for an index outside a `"text"` or a `"list"`.
#[cold]
pub fn outside(kind: &str, key: &Value, length: usize) -> Error {
    let help = match length {
        0 => "it is empty; `a[i] ?? x` gives `x` where there is no such part".into(),
        _ => format!("indexes run from 0 to {}, and from -1 at the end to -{length}", length - 1),
    };
    Error::value_error(format!("the index {key} is outside a {kind} of length {length}")).with_help(help)
}

fn missing_field(record: &Record, name: &str, meter: &mut Meter) -> Error {
    const MOST_LISTED: usize = 8;
    // A script can catch this error in a loop, so the search for a near name is paid for.
    if let Err(error) = meter.take_steps(record.len().min(MOST_CANDIDATES) as u64 * STEPS_PER_SUGGESTION) {
        return error;
    }
    let names = record.iter().map(|(name, _)| name.as_str());
    let help = other_spelling(name, names.clone()).or_else(|| did_you_mean(name, names.clone())).unwrap_or_else(|| {
        let default = "`r.name ?? x` gives `x` where a field is missing";
        if record.is_empty() || record.len() > MOST_LISTED {
            return default.into();
        }
        format!("it has {}; {default}", names.map(quoted).collect::<Vec<_>>().join(", "))
    });
    Error::value_error(format!("the record has no field {}", quoted(name))).with_help(help)
}

/// Help for a field that looks the same as `name`, and has other code points.
fn other_spelling<'a>(name: &str, fields: impl Iterator<Item = &'a str>) -> Option<String> {
    const LONGEST: usize = 256;
    let mut candidates = fields.take(MOST_CANDIDATES).filter(|field| field.len().max(name.len()) <= LONGEST);
    let field = candidates.find(|field| field.nfc().eq(name.nfc()))?;
    let escaped: String = field.encode_utf16().map(|unit| format!("\\u{unit:04X}")).collect();
    Some(format!("it has that name in another Unicode form; write `r[\"{escaped}\"]`, or normalize the keys to NFC"))
}

pub const HELP_FOR_PUSH: &str = "values never change; write `xs += [x]` for a longer list";

/// The error for a key of the wrong kind, or a value that has no parts.
#[cold]
pub fn no_such_part(whole: &Value, key: &Value) -> Error {
    let (message, help) = match (whole, key) {
        _ if whole.is_number() && key.is_number() => {
            (format!("{} has no elements", whole.describe()), Some(format!("to multiply, write `x*{key}`")))
        }
        (_, Value::Text(name)) => {
            let help = match (whole, name.as_str()) {
                (Value::Number(_) | Value::Decimal(_), _) => None,
                (_, "length" | "size" | "len" | "count") => Some("write `len(x)`"),
                (Value::List(_), "push" | "append") => Some(HELP_FOR_PUSH),
                (_, "equals") => Some("write `a == b`"),
                (Value::List(_), _) => Some("to read a field of each element, write `map(x in xs, x.name)`"),
                _ => None,
            };
            (format!("{} has no field {}", whole.describe(), quoted(name)), help.map(String::from))
        }
        (Value::Record(_), _) => (
            format!("the name of a field must be a text, not {}", key.describe()),
            Some("write `r[str(k)]` for the field that a value names, or `values(r)[i]` for one by its place".into()),
        ),
        (Value::Number(_) | Value::Decimal(_), _) => (format!("{} has no parts", whole.describe()), None),
        _ => (format!("the index of {} must be a number, not {}", whole.kind_name(), key.describe()), None),
    };
    Error::type_error(message).with_any_help(help)
}

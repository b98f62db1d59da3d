//! Makes lists and records.

use crate::error::{Error, Result};
use crate::value::list::{ELEMENT_BYTES, LIST_BYTES};
use crate::value::meter::check_depth;
use crate::value::record::{FIELD_BYTES, RECORD_BYTES};
use crate::value::{Arguments, Decimal, List, Meter, Record, Text, Value};

pub fn record(operands: Arguments<'_>, meter: &mut Meter) -> Result<Value> {
    let count = operands.len() / 2;
    let field = |place: usize| match operands.get(2 * place) {
        Value::Text(name) => Some((name.clone(), operands.get(2 * place + 1).clone())),
        _ => None,
    };
    if operands.len() != 2 * count || operands.iter().step_by(2).any(|name| name.as_text().is_none()) {
        return Err(Error::type_error("a record is made of pairs of a text and a value"));
    }
    let own_size = RECORD_BYTES + count * FIELD_BYTES;
    check_depth(operands.iter().map(Value::depth).max().unwrap_or(0) + 1)?;
    meter.check_size(operands.iter().map(Value::size).fold(own_size, usize::saturating_add))?;
    meter.work(operands.iter().step_by(2).map(Value::size).sum())?;
    meter.allocate(own_size)?;
    Ok(Record::new((0..count).filter_map(field)).into())
}

pub fn append(list: &mut Value, element: &Value, meter: &mut Meter) -> Result<()> {
    match list {
        Value::List(list) => list.push(element, meter),
        _ => Err(Error::type_error(format!("cannot append to {}", list.kind_name()))),
    }
}

pub fn elements(whole: &Value, meter: &mut Meter) -> Result<List> {
    match whole {
        Value::List(list) => Ok(list.clone()),
        Value::Text(text) => {
            let elements = text.chars().map(Text::of_char);
            list_of_pieces(elements, text.code_points(), text.len(), meter)
        }
        Value::Record(record) => keys(record, meter),
        Value::Null => List::of([].iter(), meter),
        Value::Number(_) | Value::Decimal(_) => Err(Error::type_error(format!("cannot run over {}", whole.describe()))
            .with_help("to count, write a range: `k in 1..n`")),
    }
}

/// A list of `count` new texts that have `bytes` in all.
pub fn list_of_pieces(
    texts: impl Iterator<Item = Text>,
    count: usize,
    bytes: usize,
    meter: &mut Meter,
) -> Result<List> {
    meter.allocate(count.saturating_mul(ELEMENT_BYTES + Text::size_for(0)).saturating_add(LIST_BYTES + bytes))?;
    let mut elements = Vec::with_capacity(count);
    elements.extend(texts.map(Value::Text));
    Ok(List::new(elements))
}

/// The list is smaller than the record, so it is within the limits.
pub fn keys(record: &Record, meter: &mut Meter) -> Result<List> {
    meter.allocate(LIST_BYTES + record.len() * ELEMENT_BYTES)?;
    Ok(List::new(record.iter().map(|(name, _)| name.clone().into()).collect()))
}

pub fn sort_by_keys(operands: Arguments<'_>, meter: &mut Meter) -> Result<Value> {
    match (operands.get(0), operands.get(1)) {
        (Value::List(elements), Value::List(keys)) if elements.len() == keys.len() => {
            Ok(sort_by(elements, keys, meter)?.into())
        }
        _ => Err(Error::type_error("sorting needs a list of elements, and a list of as many keys")),
    }
}

/// A stable sort. There are as many `keys` as `elements`.
pub fn sort_by(elements: &List, keys: &List, meter: &mut Meter) -> Result<List> {
    let rounds = keys.len().max(1).ilog2() as usize + 1;
    meter.work(keys.size().saturating_mul(rounds))?;
    meter.allocate(elements.own_size())?;
    let sorted = if let Some(Value::Text(_)) = keys.first() {
        sorted_by(elements, keys, Value::as_text)?
    } else if meter.is_decimal {
        sorted_by(elements, keys, Decimal::of)?
    } else {
        sorted_by(elements, keys, |key| if let Value::Number(number) = key { Some(rank(*number)) } else { None })?
    };
    Ok(List::new(sorted))
}

fn sorted_by<'a, K: Ord>(elements: &List, keys: &'a List, read: impl Fn(&'a Value) -> Option<K>) -> Result<Vec<Value>> {
    let mut pairs = Vec::with_capacity(keys.len());
    for (key, element) in keys.iter().zip(elements.iter()) {
        pairs.push((read(key).ok_or_else(|| cannot_sort(&keys[0], key))?, element));
    }
    pairs.sort_by(|a, b| a.0.cmp(&b.0));
    Ok(pairs.into_iter().map(|(_, element)| element.clone()).collect())
}

/// An integer that sorts as the number does, with the two zeros equal and NaN last.
fn rank(number: f64) -> i64 {
    if number.is_nan() {
        return i64::MAX;
    }
    let size = number.abs().to_bits() as i64;
    if number < 0.0 { -size } else { size }
}

#[cold]
fn cannot_sort(first: &Value, other: &Value) -> Error {
    let met = match other {
        Value::Number(_) | Value::Decimal(_) | Value::Text(_) => {
            format!("{} and {}", first.describe(), other.describe())
        }
        _ => other.describe(),
    };
    let help = match other {
        Value::Null => "give null a stand-in, as in `sort(x in xs, x ?? 0)`",
        Value::Number(_) | Value::Decimal(_) | Value::Text(_) => {
            "to sort them all as texts, write `sort(x in xs, str(x))`"
        }
        _ => "say what to sort by, as in `sort(x in xs, x.price)` or `sort(x in xs, x[0])`",
    };
    Error::type_error(format!("`sort` needs all numbers or all texts, but met {met}")).with_help(help)
}

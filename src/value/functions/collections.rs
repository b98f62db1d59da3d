//! Functions on lists and records, some of which take texts too.

use super::convert::wrong_kind;
use crate::error::Result;
use crate::value::{List, Meter, Record, Value, operators};

function! {
    LEN = "len", len(value) -> f64,
    "How many code points a text has, elements a list, or fields a record; of a number, the length of its text",
    r#"len("héllo")"# => "5",
}
fn len(value: &Value, _: &mut Meter) -> Result<f64> {
    let length = match value {
        Value::Text(text) => text.code_points(),
        Value::List(list) => list.len(),
        Value::Record(record) => record.len(),
        Value::Number(_) | Value::Decimal(_) => value.digits().map_or(0, |digits| digits.len()),
        Value::Null => return Err(wrong_kind("len", "value", "a text, a list, a record or a number", value)),
    };
    Ok(length as f64)
}

function! {
    CONTAINS = "contains", contains(whole, x) -> bool,
    "Whether a list has this element, a text this piece, or a record this field",
    r#"contains("Hello", "ell")"# => "1",
}
fn contains(whole: &Value, x: &Value, meter: &mut Meter) -> Result<bool> {
    operators::is_in(x, whole, meter)
}

function! {
    INDEX_OF = "indexOf", index_of(whole, x) -> f64,
    "The first place of an element in a list or of a piece in a text, or -1",
    "indexOf([7, 8, 9], 9)" => "2",
}
fn index_of(whole: &Value, x: &Value, meter: &mut Meter) -> Result<f64> {
    let place = match (whole, x) {
        (Value::List(list), _) => operators::place_in_list(x, list, meter)?,
        (Value::Text(text), Value::Text(piece)) => {
            meter.work(text.len() + piece.len())?;
            text.find(piece.as_str()).map(|offset| text[..offset].chars().count())
        }
        (Value::Text(_), _) => return Err(wrong_kind("indexOf", "x", "a text", x)),
        _ => return Err(wrong_kind("indexOf", "whole", "a list or a text", whole)),
    };
    Ok(place.map_or(-1.0, |place| place as f64))
}

function! {
    SORT = "sort", sort(list) -> List,
    "Numbers or texts in ascending order; `sort(x in xs, key)` orders any elements by a key",
    "sort([10, 1, 2])" => "[1, 2, 10]",
}
fn sort(list: &List, meter: &mut Meter) -> Result<List> {
    operators::sort_by(list, list, meter)
}

function! {
    REVERSE = "reverse", reverse(whole) -> Value,
    "A list or a text from its end to its start",
    "reverse([1, 2, 3])" => "[3, 2, 1]",
}
fn reverse(whole: &Value, meter: &mut Meter) -> Result<Value> {
    match whole {
        Value::List(list) => Ok(List::of(list.iter().rev(), meter)?.into()),
        Value::Text(text) => {
            meter.allocate_text(text.len())?;
            Ok(text.chars().rev().collect::<String>().into())
        }
        _ => Err(wrong_kind("reverse", "whole", "a list or a text", whole)),
    }
}

function! {
    KEYS = "keys", keys(record) -> List,
    "The names of a record's fields, in order",
    "keys({b: 1, a: 2})" => r#"["b", "a"]"#,
}
fn keys(record: &Record, meter: &mut Meter) -> Result<List> {
    operators::keys(record, meter)
}

function! {
    VALUES = "values", values(record) -> List,
    "The values of a record's fields, in order",
    "values({b: 1, a: 2})" => "[1, 2]",
}
fn values(record: &Record, meter: &mut Meter) -> Result<List> {
    List::of(record.iter().map(|(_, value)| value), meter)
}

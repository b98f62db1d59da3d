//! Exports for [`Value`].

use std::ffi::c_char;
use std::mem::MaybeUninit;

use super::pointers::{JevalName, array, c_string, free, names, required, text};
use super::status::{JevalError, JevalStatus, guard};
use crate::error::{Error, Result, Span, quoted};
use crate::value::{Decimal, Value};

/// A number, a text, a list, a record or null. It never changes, and threads may share it.
pub struct JevalValue(pub(super) Value);

/// What a value is.
#[repr(C)]
pub enum JevalKind {
    /// No value.
    Null = 0,
    /// A double or a decimal.
    Number = 1,
    /// A sequence of Unicode code points.
    Text = 2,
    /// A sequence of values.
    List = 3,
    /// Named values, in order.
    Record = 4,
}

/// Runs the body of an export that stores a new value through its parameter `result`.
pub(super) fn give(
    result: Option<&mut MaybeUninit<Box<JevalValue>>>,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
    body: impl FnOnce() -> Result<Value>,
) -> JevalStatus {
    guard(error, || {
        let result = required(result, "result")?;
        result.write(Box::new(JevalValue(body()?)));
        Ok(())
    })
}

/// # Safety
/// `values` is null, or points to `count` handles, each null or live.
unsafe fn values_at(values: *const *const JevalValue, count: usize) -> Result<Vec<Value>> {
    // SAFETY: the caller vouches for the array, and an `Option` of a reference has the layout of a pointer.
    let handles = unsafe { array(values.cast::<Option<&JevalValue>>(), count, "values") }?;
    handles.iter().map(|&handle| Ok(required(handle, "values[i]")?.0.clone())).collect()
}

/// No VM's limit applies yet. Without one, a list that holds a list twice, fifty times over, would be small to make, and
/// endless to spell or compare.
fn within_size(value: Value) -> Result<Value> {
    const MOST_BYTES: usize = 1 << 30;
    let message = "a value is larger than the limit of 1 GiB, with each shared part counted every time";
    if value.size() <= MOST_BYTES { Ok(value) } else { Err(Error::limit(message, Span::default())) }
}

fn wrong_kind(wanted: &str, value: &Value) -> Error {
    Error::type_error(format!("{wanted} is wanted, and the value is {}", value.describe()))
}

/// Makes null.
#[unsafe(no_mangle)]
pub extern "C" fn jeval_value_new_null(
    result: Option<&mut MaybeUninit<Box<JevalValue>>>,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    give(result, error, || Ok(Value::Null))
}

/// Makes a number. Decimal code takes it by its shortest spelling.
#[unsafe(no_mangle)]
pub extern "C" fn jeval_value_new_number(
    number: f64,
    result: Option<&mut MaybeUninit<Box<JevalValue>>>,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    give(result, error, || Ok(number.into()))
}

/// Makes a number from text such as `-19.99` or `1.5e30`, exact to 34 digits. Code that is not decimal gets the nearest
/// double.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn jeval_value_new_decimal(
    digits: *const c_char,
    length: usize,
    result: Option<&mut MaybeUninit<Box<JevalValue>>>,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    // SAFETY: the caller vouches for `length` bytes, which are only read.
    give(result, error, || Ok(Decimal::parse(unsafe { text(digits, length, "digits") }?)?.into()))
}

/// Makes a text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn jeval_value_new_text(
    content: *const c_char,
    length: usize,
    result: Option<&mut MaybeUninit<Box<JevalValue>>>,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    // SAFETY: the caller vouches for `length` bytes, and the value keeps a copy.
    give(result, error, || Ok(unsafe { text(content, length, "content") }?.into()))
}

/// Makes a list. The caller still owns `values`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn jeval_value_new_list(
    values: *const *const JevalValue,
    count: usize,
    result: Option<&mut MaybeUninit<Box<JevalValue>>>,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    // SAFETY: the caller vouches for `count` handles.
    give(result, error, || Value::list(unsafe { values_at(values, count) }?).and_then(within_size))
}

/// Makes a record, in which the last value of a repeated name counts. The caller still owns `values`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn jeval_value_new_record(
    fields: *const JevalName,
    values: *const *const JevalValue,
    count: usize,
    result: Option<&mut MaybeUninit<Box<JevalValue>>>,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    give(result, error, || {
        // SAFETY: the caller vouches for `count` names, which the record copies, and as many handles.
        let (fields, values) = unsafe { (names(fields, count, "fields")?, values_at(values, count)?) };
        Value::record(fields.into_iter().zip(values)).and_then(within_size)
    })
}

/// What a value is. A null pointer counts as null.
#[unsafe(no_mangle)]
pub extern "C" fn jeval_value_kind(value: Option<&JevalValue>) -> JevalKind {
    match value.map(|handle| &handle.0) {
        None | Some(Value::Null) => JevalKind::Null,
        Some(Value::Number(_) | Value::Decimal(_)) => JevalKind::Number,
        Some(Value::Text(_)) => JevalKind::Text,
        Some(Value::List(_)) => JevalKind::List,
        Some(Value::Record(_)) => JevalKind::Record,
    }
}

/// Gives a number as the nearest double, and null as NaN.
#[unsafe(no_mangle)]
pub extern "C" fn jeval_value_number(
    value: Option<&JevalValue>,
    number: Option<&mut MaybeUninit<f64>>,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    guard(error, || {
        let value = &required(value, "value")?.0;
        required(number, "number")?.write(value.as_number().ok_or_else(|| wrong_kind("a number", value))?);
        Ok(())
    })
}

/// Gives the bytes of a text. The value owns them, and no NUL follows them.
#[unsafe(no_mangle)]
pub extern "C" fn jeval_value_text(
    value: Option<&JevalValue>,
    content: Option<&mut MaybeUninit<*const c_char>>,
    length: Option<&mut MaybeUninit<usize>>,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    guard(error, || {
        let value = &required(value, "value")?.0;
        let (content, length) = (required(content, "content")?, required(length, "length")?);
        let text = value.as_text().ok_or_else(|| wrong_kind("a text", value))?;
        content.write(text.as_ptr().cast());
        length.write(text.len());
        Ok(())
    })
}

/// Gives source text that reads back as the value. For a number of decimal code, those are its exact digits.
#[unsafe(no_mangle)]
pub extern "C" fn jeval_value_source(
    value: Option<&JevalValue>,
    source: Option<&mut MaybeUninit<*mut c_char>>,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    guard(error, || {
        required(source, "source")?.write(c_string(required(value, "value")?.0.to_source()).into_raw());
        Ok(())
    })
}

/// Gives the number of a list's elements or of a record's fields.
#[unsafe(no_mangle)]
pub extern "C" fn jeval_value_count(
    value: Option<&JevalValue>,
    count: Option<&mut MaybeUninit<usize>>,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    guard(error, || {
        required(count, "count")?.write(match &required(value, "value")?.0 {
            Value::List(list) => list.len(),
            Value::Record(record) => record.len(),
            other => return Err(wrong_kind("a list or a record", other)),
        });
        Ok(())
    })
}

/// Gives an element of a list, counted from 0.
#[unsafe(no_mangle)]
pub extern "C" fn jeval_value_element(
    value: Option<&JevalValue>,
    index: usize,
    result: Option<&mut MaybeUninit<Box<JevalValue>>>,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    give(result, error, || {
        let value = &required(value, "value")?.0;
        let list = value.as_list().ok_or_else(|| wrong_kind("a list", value))?;
        // A negative index has wrapped around on its way here.
        let written = index.cast_signed();
        let missing = || Error::value_error(format!("there is no element {written} in a list of {}", list.len()));
        list.get(index).cloned().ok_or_else(missing)
    })
}

/// Gives a field of a record.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn jeval_value_field(
    value: Option<&JevalValue>,
    name: *const c_char,
    length: usize,
    result: Option<&mut MaybeUninit<Box<JevalValue>>>,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    give(result, error, || {
        // SAFETY: the caller vouches for `length` bytes of name, which are only looked up.
        let name = unsafe { text(name, length, "name") }?;
        let value = &required(value, "value")?.0;
        let record = value.as_record().ok_or_else(|| wrong_kind("a record", value))?;
        let missing = || Error::value_error(format!("there is no field {} in {}", quoted(name), value.describe()));
        record.get(name).cloned().ok_or_else(missing)
    })
}

/// Gives the names of a record's fields, in order, as a list of texts.
#[unsafe(no_mangle)]
pub extern "C" fn jeval_value_keys(
    value: Option<&JevalValue>,
    result: Option<&mut MaybeUninit<Box<JevalValue>>>,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    give(result, error, || {
        let value = &required(value, "value")?.0;
        let record = value.as_record().ok_or_else(|| wrong_kind("a record", value))?;
        Value::list(record.iter().map(|(name, _)| name.clone().into()).collect())
    })
}

/// 1 if two values have the same kind and content, and otherwise 0. The order of fields counts, and NaN equals nothing.
/// A double equals the decimal that is its shortest spelling or its exact value. A null pointer counts as null.
#[unsafe(no_mangle)]
pub extern "C" fn jeval_value_equals(left: Option<&JevalValue>, right: Option<&JevalValue>) -> i32 {
    let [left, right] = [left, right].map(|handle| handle.map_or(&Value::Null, |handle| &handle.0));
    are_equal(left, right).into()
}

fn are_equal(left: &Value, right: &Value) -> bool {
    match (left, right) {
        (double @ Value::Number(number), Value::Decimal(long))
        | (Value::Decimal(long), double @ Value::Number(number)) => {
            // The shortest spelling of 2^62 ends in zeros, and an integer of the caller's has every digit.
            let exact = || Decimal::parse(&format!("{number:.0}")).ok().filter(|_| number.fract() == 0.0);
            Decimal::of(double) == Some(**long) || exact() == Some(**long)
        }
        (Value::List(left), Value::List(right)) => {
            left.len() == right.len() && left.iter().zip(right.iter()).all(|(left, right)| are_equal(left, right))
        }
        (Value::Record(left), Value::Record(right)) => {
            let mut pairs = left.iter().zip(right.iter());
            left.len() == right.len() && pairs.all(|(left, right)| left.0 == right.0 && are_equal(left.1, right.1))
        }
        _ => left == right,
    }
}

/// Frees a value. The values that it was made of, or that were taken from it, stay valid.
#[unsafe(no_mangle)]
pub extern "C" fn jeval_value_free(value: Option<Box<JevalValue>>) {
    free(value);
}

//! Assigns to parts, at any depth.
//!
//! The walk down copies the lists and records that are shared, which changes nothing that can be seen. The limits are
//! checked at the bottom, before the one real change, and sizes are corrected on the way back up.

use super::join::add;
use super::parts::{bounds, check_whole, missing, no_such_part, place};
use crate::error::{Error, Result};
use crate::limits::BYTES_PER_STEP;
use crate::value::meter::check_depth;
use crate::value::{Arguments, Meter, Value};

/// What happens to the part at the end of the path.
#[derive(Clone, Copy)]
enum Change<'a> {
    Set(&'a Value),
    Add(&'a Value),
    Splice { from: &'a Value, to: &'a Value, list: &'a Value },
}

/// As [`part_at`](super::part_at), for a number in a value with one owner. Setting it to another changes no size.
#[inline(always)]
pub fn number_at<'a>(whole: &'a mut Value, key: &Value) -> Option<&'a mut f64> {
    match (whole, key) {
        (Value::List(list), &Value::Number(index)) => list.number_mut(place(index, list.len()).ok()??),
        (Value::Record(record), Value::Text(name)) if name.len() < BYTES_PER_STEP => record.number_mut(name),
        _ => None,
    }
}

pub fn set_part(root: &mut Value, rest: Arguments<'_>, meter: &mut Meter) -> Result<()> {
    let (path, value) = rest.split_at(rest.len() - 1);
    assign(root, path, Change::Set(value.get(0)), meter)
}

pub fn add_to_part(root: &mut Value, rest: Arguments<'_>, meter: &mut Meter) -> Result<()> {
    let (path, value) = rest.split_at(rest.len() - 1);
    assign(root, path, Change::Add(value.get(0)), meter)
}

pub fn set_slice(root: &mut Value, rest: Arguments<'_>, meter: &mut Meter) -> Result<()> {
    let (path, last) = rest.split_at(rest.len() - 3);
    assign(root, path, Change::Splice { from: last.get(0), to: last.get(1), list: last.get(2) }, meter)
}

#[inline(always)]
fn assign(root: &mut Value, path: Arguments<'_>, change: Change<'_>, meter: &mut Meter) -> Result<()> {
    let (Change::Set(value) | Change::Add(value) | Change::Splice { list: value, .. }) = change;
    if value.depth() > 0 {
        check_depth(path.len() + value.depth())?;
    }
    let root_size = root.size();
    if path.is_empty() { apply(root, change, root_size, meter) } else { descend(root, path, &change, root_size, meter) }
}

/// Follows the first key of `path`.
fn descend(whole: &mut Value, path: Arguments<'_>, change: &Change, root_size: usize, meter: &mut Meter) -> Result<()> {
    let (key, rest) = (path.get(0), path.split_at(1).1);
    let go_on = |part: &mut Value, meter: &mut Meter| {
        if rest.is_empty() {
            apply(part, *change, root_size, meter)
        } else {
            descend(part, rest, change, root_size, meter)
        }
    };
    match (&mut *whole, key) {
        (Value::List(list), &Value::Number(index)) => match place(index, list.len())? {
            Some(place) => list.update(place, meter, go_on),
            None if index == list.len() as f64 && rest.is_empty() => {
                Err(missing(whole, key, meter).with_help("to add an element at the end, write `xs += [x]`"))
            }
            None => Err(missing(whole, key, meter)),
        },
        (Value::List(_), Value::Decimal(long)) => check_whole(**long).and_then(|()| Err(missing(whole, key, meter))),
        (Value::Record(record), Value::Text(name)) => {
            meter.work(name.len())?;
            match (record.place_of(name), change) {
                (Some(place), _) => record.update(place, meter, go_on),
                (None, Change::Set(value)) if rest.is_empty() => {
                    record.add(name, value, root_size - record.size(), meter)
                }
                (None, _) => Err(missing(whole, key, meter)),
            }
        }
        (Value::Text(_) | Value::Null, _) => Err(not_assignable(whole)),
        (Value::Number(_) | Value::Decimal(_), _) => Err(no_such_part(whole, key).with_any_help(None)),
        _ => Err(no_such_part(whole, key)),
    }
}

#[inline(always)]
fn apply(part: &mut Value, change: Change<'_>, root_size: usize, meter: &mut Meter) -> Result<()> {
    let outside = root_size - part.size();
    match change {
        Change::Set(value) => {
            meter.check_size(outside.saturating_add(value.size()))?;
            *part = value.clone();
            Ok(())
        }
        Change::Add(value) => add(part, value, outside, meter),
        Change::Splice { from, to, list } => splice(part, [from, to, list], outside, meter),
    }
}

fn splice(part: &mut Value, [from, to, new]: [&Value; 3], outside: usize, meter: &mut Meter) -> Result<()> {
    let Value::List(list) = part else { return Err(not_assignable(part)) };
    let Value::List(new) = new else {
        return Err(Error::type_error(format!("a slice can only be set to a list, not to {}", new.describe()))
            .with_help("for a list of one element, write `[x,]`"));
    };
    list.splice(bounds(from, to, list.len())?, new, outside, meter)
}

#[cold]
fn not_assignable(whole: &Value) -> Error {
    let help = match whole {
        Value::Text(_) => Some("make a new text, as in `s = s[:i] + \"x\" + s[i+1:]`"),
        Value::Null => Some("first set it to a record or a list, such as `{}` or `[0, 0]`"),
        _ => None,
    };
    Error::type_error(format!("cannot assign to this part of {}", whole.kind_name()))
        .with_any_help(help.map(String::from))
}

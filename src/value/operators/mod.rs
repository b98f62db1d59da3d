//! The operators on values. On two numbers, each gives what the primitive operation does.

mod assign;
mod build;
mod compare;
mod join;
mod parts;

use std::cmp::Ordering;
use std::ops::RangeInclusive;

pub use assign::number_at;
pub(super) use build::{keys, list_of_pieces, sort_by};
pub(super) use compare::{is_in, place_in_list};
pub(super) use join::join_pieces;
pub use join::{expect_number, lone_mask};
pub(super) use parts::slice;
pub use parts::{HELP_FOR_PUSH, index, index_or_null, outside, part_at, place};

use super::operation::{Call, InPlace};
use super::{Arguments, List, Meter, Operation, Value, decimal};
use crate::error::Result;
use crate::operation::Binary;

const MANY: usize = usize::MAX;

pub static ALL: &[&Operation] = &[
    &NUMBER,
    &PLUS,
    &BESIDE_PLUS,
    &BESIDE_PART,
    &TIMES,
    &AMP,
    &CONCAT,
    &BAD_JOIN,
    &EQ,
    &NE,
    &LT,
    &LE,
    &GT,
    &GE,
    &IN,
    &BESIDE_COMPARISON,
    &INDEX,
    &INDEX_OR_NULL,
    &SLICE,
    &LIST,
    &RECORD,
    &ENCLOSE,
    &ELEMENTS,
    &APPEND,
    &SORT_BY,
    &IS_SEQUENCE,
    &IS_MISSING,
    &IS_NULL,
    &HOLDS,
    &SET_PART,
    &ADD_TO_PART,
    &SET_SLICE,
];

const fn operator(name: &'static str, arity: RangeInclusive<usize>, call: Call) -> Operation {
    Operation { name, arity, gives_number: false, call, in_place: None, manual: None }
}

/// An operator that gives a number: mostly 1 or 0.
const fn test(name: &'static str, operands: usize, call: Call) -> Operation {
    Operation { gives_number: true, ..operator(name, operands..=operands, call) }
}

/// An operator that is written as a change to its first operand.
macro_rules! in_place {
    ($name:literal, $arity:expr, $change:expr) => {
        Operation {
            in_place: Some($change),
            ..operator($name, $arity, |operands, meter| change_copy($change, operands, meter))
        }
    };
}

#[inline(always)]
fn change_copy(change: InPlace, operands: Arguments<'_>, meter: &mut Meter) -> Result<Value> {
    let mut result = operands.get(0).clone();
    change(&mut result, operands.split_at(1).1, meter)?;
    Ok(result)
}

/// The operation behind an operator on numbers that takes other kinds too.
#[inline]
pub fn behind(op: Binary) -> Option<&'static Operation> {
    Some(match op {
        Binary::Add => &PLUS,
        Binary::Mul => &TIMES,
        Binary::BitAnd => &AMP,
        Binary::Equal => &EQ,
        Binary::NotEqual => &NE,
        Binary::Less => &LT,
        Binary::LessOrEqual => &LE,
        Binary::Greater => &GT,
        Binary::GreaterOrEqual => &GE,
        _ => return None,
    })
}

/// The operand of arithmetic, or a condition, as a number.
pub static NUMBER: Operation = test("number", 1, |x, meter| {
    if meter.is_decimal {
        decimal::operand(x.get(0)).map(Value::from)
    } else {
        expect_number(x.get(0)).map(Value::from)
    }
});
/// `a + b`.
pub static PLUS: Operation = in_place!("plus", 2..=2, |a, rest, meter| join::add(a, rest.get(0), 0, meter));
/// `besidePlus(a, b, mask)`: `+` where `mask`, from [`lone_mask`], says which sides were written `[e]`.
pub static BESIDE_PLUS: Operation = in_place!("besidePlus", 3..=3, join::add_bracketed);
/// `besidePart(e, part)`: what `[e]` stands for in `part += [e]`.
pub static BESIDE_PART: Operation = operator("besidePart", 2..=2, |x, meter| {
    Ok(if join::are_operands(x.get(0), x.get(1)) {
        x.get(0).clone()
    } else {
        List::of(x.iter().take(1), meter)?.into()
    })
});
/// `a * b`.
pub static TIMES: Operation = operator("times", 2..=2, |x, meter| join::multiply(x.get(0), x.get(1), meter));
/// `a & b`.
pub static AMP: Operation = in_place!("amp", 2..=2, |a, rest, meter| join::ampersand(a, rest.get(0), meter));
/// A run of `&` or `||` that has a literal text, and so joins throughout.
pub static CONCAT: Operation = in_place!("concat", 1..=MANY, join::concatenate);
/// The error for a join by `||` beside a comparison or logic. Its first operand, if any, is the left side.
pub static BAD_JOIN: Operation = operator("badJoin", 0..=2, |x, _| Err(join::ambiguous_join(x.iter().next())));

pub static EQ: Operation = test("eq", 2, |x, meter| Ok(compare::metered_equal(x.get(0), x.get(1), meter)?.into()));
pub static NE: Operation = test("ne", 2, |x, meter| Ok((!compare::metered_equal(x.get(0), x.get(1), meter)?).into()));
pub static LT: Operation = test("lt", 2, |x, meter| compare::order(x, Binary::Less, Ordering::is_lt, meter));
pub static LE: Operation = test("le", 2, |x, meter| compare::order(x, Binary::LessOrEqual, Ordering::is_le, meter));
pub static GT: Operation = test("gt", 2, |x, meter| compare::order(x, Binary::Greater, Ordering::is_gt, meter));
pub static GE: Operation = test("ge", 2, |x, meter| compare::order(x, Binary::GreaterOrEqual, Ordering::is_ge, meter));
/// `x in a`.
pub static IN: Operation = test("in", 2, |x, meter| Ok(is_in(x.get(0), x.get(1), meter)?.into()));
/// `besideComparison(e, other)`: what `[e]` stands for when it is compared with `other`.
pub static BESIDE_COMPARISON: Operation = operator("besideComparison", 2..=2, |x, meter| match x.get(1) {
    Value::List(_) => Ok(List::of(x.iter().take(1), meter)?.into()),
    _ => Ok(x.get(0).clone()),
});

/// `a[i]` and `r.f`.
pub static INDEX: Operation = operator("index", 2..=2, |x, meter| index(x.get(0), x.get(1), meter));
/// The same on the left of `??`.
pub static INDEX_OR_NULL: Operation =
    operator("indexOrNull", 2..=2, |x, meter| index_or_null(x.get(0), x.get(1), meter));
/// `a[i:j]`. A bound that is left out is 0 or infinity.
pub static SLICE: Operation = operator("slice", 3..=3, |x, meter| slice(x.get(0), x.get(1), x.get(2), meter));

/// `[a, b, …]`.
pub static LIST: Operation = operator("list", 0..=MANY, |x, meter| Ok(List::of(x.iter(), meter)?.into()));
/// `record(name, value, name, value, …)`.
pub static RECORD: Operation = operator("record", 0..=MANY, build::record);
/// What `(e)` stands for after `in`.
pub static ENCLOSE: Operation = operator("enclose", 1..=1, |x, meter| match x.get(0) {
    Value::Number(_) | Value::Decimal(_) | Value::Text(_) => Ok(List::of(x.iter(), meter)?.into()),
    other => Ok(other.clone()),
});
/// The list that a loop or a series runs over.
pub static ELEMENTS: Operation = operator("elements", 1..=1, |x, meter| Ok(build::elements(x.get(0), meter)?.into()));
/// `append(list, x)`.
pub static APPEND: Operation = in_place!("append", 2..=2, |list, rest, meter| build::append(list, rest.get(0), meter));
/// `sortBy(elements, keys)`: the elements in the order of their keys.
pub static SORT_BY: Operation = operator("sortBy", 2..=2, build::sort_by_keys);

/// Whether `||` joins, given its left side.
pub static IS_SEQUENCE: Operation =
    test("isSequence", 1, |x, _| Ok(matches!(x.get(0), Value::Text(_) | Value::List(_)).into()));
/// Whether `??` takes its right side.
pub static IS_MISSING: Operation = test("isMissing", 1, |x, _| Ok(x.get(0).is_missing().into()));
pub static IS_NULL: Operation = test("isNull", 1, |x, _| Ok(x.get(0).is_null().into()));
/// Whether a test with `as` holds.
pub static HOLDS: Operation = test("holds", 1, |x, _| Ok(x.get(0).as_condition().unwrap_or(true).into()));

/// `setPart(root, key…, v)`: `root[key]… = v`.
pub static SET_PART: Operation = in_place!("setPart", 3..=MANY, assign::set_part);
/// `addToPart(root, key…, v)`: `root[key]… += v`.
pub static ADD_TO_PART: Operation = in_place!("addToPart", 3..=MANY, assign::add_to_part);
/// `setSlice(root, key…, i, j, list)`: `root[key]…[i:j] = list`.
pub static SET_SLICE: Operation = in_place!("setSlice", 4..=MANY, assign::set_slice);

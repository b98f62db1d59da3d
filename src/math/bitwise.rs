//! Bit operators, in two's complement, on whole numbers up to 2^53 in size. Any other operand or result gives NaN.

const LARGEST: u64 = 1 << 53;

/// `~x`.
pub fn bit_not(x: f64) -> f64 {
    to_double(to_integer(x).map(|x| !x))
}

/// `a & b`.
pub fn bit_and(a: f64, b: f64) -> f64 {
    combine(a, b, |a, b| Some(a & b))
}

/// `a | b`.
pub fn bit_or(a: f64, b: f64) -> f64 {
    combine(a, b, |a, b| Some(a | b))
}

/// `xor(a, b)`.
pub fn bit_xor(a: f64, b: f64) -> f64 {
    combine(a, b, |a, b| Some(a ^ b))
}

/// `a << count`; NaN for a negative count.
pub fn shift_left(a: f64, count: f64) -> f64 {
    combine(a, count, |a, count| i64::try_from(i128::from(a) << shift_distance(count)?).ok())
}

/// `a >> count`, which rounds down; NaN for a negative count.
pub fn shift_right(a: f64, count: f64) -> f64 {
    combine(a, count, |a, count| Some(a >> shift_distance(count)?))
}

/// A shift by 63 already moves every bit out of range.
fn shift_distance(count: i64) -> Option<i64> {
    if count >= 0 { Some(count.min(63)) } else { None }
}

fn combine(a: f64, b: f64, operation: impl Fn(i64, i64) -> Option<i64>) -> f64 {
    to_double(to_integer(a).zip(to_integer(b)).and_then(|(a, b)| operation(a, b)))
}

fn to_integer(x: f64) -> Option<i64> {
    let integer = x as i64;
    if integer as f64 == x && integer.unsigned_abs() <= LARGEST { Some(integer) } else { None }
}

fn to_double(result: Option<i64>) -> f64 {
    result.filter(|integer| integer.unsigned_abs() <= LARGEST).map_or(f64::NAN, |integer| integer as f64)
}

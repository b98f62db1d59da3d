//! The numbers of a decimal compiler: 34 digits, in the range of IEEE 754's decimal128.
//!
//! In decimal code a [`Value::Number`] stands for the shortest spelling of its double, so `0.1` is exactly a tenth. That
//! keeps order and equality, and so indexes, sorting and printing are the same as for doubles. Only a decimal that no
//! double spells is a [`Value::Decimal`]. `arithmetic` computes with decimals, `operations` with the values that
//! hold them, and `short` is a quicker way for everyday amounts. `guarded` is that of kernels.

mod arithmetic;
#[cfg(feature = "jvm")]
pub mod guarded;
mod operations;
pub mod short;

use std::cmp::Ordering;
use std::fmt;
use std::ops::Deref;

use compact_str::format_compact;
pub use operations::{binary, entering, finite, fixed, median, operand, order, unary};
use short::Short;
use triomphe::Arc;

use super::Value;
use crate::error::{Error, Result, quoted};
use crate::math;

const DIGITS: u32 = 34;
/// The places of the first digit of the largest decimal, and of the last digit of the smallest.
const HIGHEST_PLACE: i32 = 6144;
const LOWEST_PLACE: i32 = -6176;
/// Every decimal of at most this many digits has a double of its own, and some of up to two more.
const DIGITS_OF_A_DOUBLE: u32 = 15;
/// From here on a double is printed with an exponent, which does not suit an amount or a long number.
const LARGE: f64 = 1e16;
/// What a [`LongDecimal`] takes on the heap.
pub(super) const LONG_DECIMAL_BYTES: usize = 48;

const POWERS_OF_TEN: [i128; 39] = {
    let (mut powers, mut place) = ([1; 39], 1);
    while place < powers.len() {
        powers[place] = powers[place - 1] * 10;
        place += 1;
    }
    powers
};

/// `coefficient × 10^exponent`. The coefficient does not end in a zero, so equal numbers have equal parts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Decimal {
    coefficient: i128,
    exponent: i32,
}

/// A decimal that no double spells.
#[derive(Clone, PartialEq)]
pub struct LongDecimal(Arc<Decimal>);

impl Deref for LongDecimal {
    type Target = Decimal;

    fn deref(&self) -> &Decimal {
        &self.0
    }
}

impl Decimal {
    /// `coefficient × 10^exponent`, rounded to 34 digits. It is a `value` error if that is too large.
    #[inline]
    pub fn new(coefficient: i128, exponent: i32) -> Result<Self> {
        Self::exact(coefficient, exponent).map_or_else(|| Self::parse(&format!("{coefficient}e{exponent}")), Ok)
    }

    /// Reads a number such as `-1.5e3`, rounded to 34 digits, in time linear in its length.
    pub fn parse(text: &str) -> Result<Self> {
        if !has_only_digits_and_signs(text) {
            return Err(not_a_decimal(text));
        }
        arithmetic::parse(text).ok_or_else(|| not_a_decimal(text))?.ok_or_else(too_large)
    }

    /// The decimal that a number stands for in decimal code. `None` for NaN, the infinities and the other kinds.
    #[inline]
    pub fn of(value: &Value) -> Option<Self> {
        match value {
            Value::Number(number) => Self::from_double(*number),
            Value::Decimal(long) => Some(**long),
            _ => None,
        }
    }

    /// Its digits and its sign. It is 0, or does not end in a zero.
    pub fn coefficient(self) -> i128 {
        self.coefficient
    }

    /// The power of ten by which the coefficient is multiplied.
    pub fn exponent(self) -> i32 {
        self.exponent
    }

    /// The nearest double.
    #[inline]
    pub fn to_double(self) -> f64 {
        // Both operands are exact, so the one operation rounds correctly.
        if self.coefficient.unsigned_abs() < 1 << f64::MANTISSA_DIGITS
            && let Some(scale) = math::exact_power_of_ten(self.exponent.unsigned_abs())
        {
            let coefficient = self.coefficient as i64 as f64;
            return if self.exponent < 0 { coefficient / scale } else { coefficient * scale };
        }
        format_compact!("{}e{}", self.coefficient, self.exponent).parse().expect("this spells a number")
    }

    /// `None` if the number would have to be rounded, or is out of range.
    #[inline]
    fn exact(mut coefficient: i128, mut exponent: i32) -> Option<Self> {
        if coefficient == 0 {
            return Some(Self::default());
        }
        // Division is several times faster on 64 bits.
        if let Ok(mut short) = i64::try_from(coefficient) {
            while short % 10 == 0 {
                (short, exponent) = (short / 10, exponent.checked_add(1)?);
            }
            coefficient = short.into();
        } else {
            while coefficient % 10 == 0 {
                (coefficient, exponent) = (coefficient / 10, exponent.checked_add(1)?);
            }
        }
        let decimal = Self { coefficient, exponent };
        let is_in_range = (LOWEST_PLACE..=HIGHEST_PLACE).contains(&exponent)
            && (exponent < HIGHEST_PLACE - DIGITS as i32 || decimal.first_place() <= HIGHEST_PLACE);
        (is_in_range && decimal.has_at_most(DIGITS)).then_some(decimal)
    }

    /// By its shortest spelling.
    #[inline]
    fn from_double(number: f64) -> Option<Self> {
        match Short::of(number) {
            Some(Short { units, scale }) => Self::exact((units as i64).into(), if scale == 1e2 { -2 } else { -6 }),
            None => Self::from_spelling(number),
        }
    }

    #[inline(never)]
    fn from_spelling(number: f64) -> Option<Self> {
        let spelling = format_compact!("{number:e}");
        let (mantissa, first_place) = spelling.split_once('e')?;
        let digits = mantissa.bytes().filter(u8::is_ascii_digit).map(|digit| i128::from(digit - b'0'));
        let size = digits.clone().fold(0, |size, digit| size * 10 + digit);
        let exponent = first_place.parse::<i32>().ok()? + 1 - digits.count() as i32;
        Self::exact(if number < 0.0 { -size } else { size }, exponent)
    }

    #[inline]
    fn has_at_most(self, digits: u32) -> bool {
        self.coefficient.unsigned_abs() < POWERS_OF_TEN[digits as usize].unsigned_abs()
    }

    fn digits(self) -> u32 {
        self.coefficient.unsigned_abs().checked_ilog10().map_or(1, |log| log + 1)
    }

    /// The power of ten of its first digit.
    fn first_place(self) -> i32 {
        self.exponent + self.digits() as i32 - 1
    }

    /// Writes it with no exponent, and with at least so many decimals.
    fn write_plain(self, out: &mut impl fmt::Write, decimals: usize) -> fmt::Result {
        let own_decimals = usize::try_from(-self.exponent).unwrap_or(0);
        let zeros = usize::try_from(self.exponent).unwrap_or(0);
        let digits = format!("{:01$}{2:0<zeros$}", self.coefficient.unsigned_abs(), own_decimals + 1, "");
        let (whole, fraction) = digits.split_at(digits.len() - own_decimals);
        let sign = if self.coefficient < 0 { "-" } else { "" };
        let point = if own_decimals.max(decimals) > 0 { "." } else { "" };
        write!(out, "{sign}{whole}{point}{fraction:0<decimals$}")
    }
}

impl From<Decimal> for Value {
    #[inline]
    fn from(decimal: Decimal) -> Self {
        if decimal.has_at_most(DIGITS_OF_A_DOUBLE + 2) {
            let number = decimal.to_double();
            let is_spelled = (decimal.has_at_most(DIGITS_OF_A_DOUBLE) && number.is_normal())
                || Decimal::from_double(number) == Some(decimal);
            if is_spelled && number.abs() < LARGE {
                return Self::Number(number);
            }
        }
        Self::Decimal(LongDecimal(Arc::new(decimal)))
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        let padded = |decimal: &Self| decimal.coefficient.abs() * POWERS_OF_TEN[(DIGITS - decimal.digits()) as usize];
        let by_size = (self.first_place(), padded(self)).cmp(&(other.first_place(), padded(other)));
        let by_sign = self.coefficient.signum().cmp(&other.coefficient.signum());
        by_sign.then(if self.coefficient < 0 { by_size.reverse() } else { by_size })
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// As a double is printed, except that up to 34 digits before the point need no exponent.
impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let first_place = self.first_place();
        if (-5..DIGITS as i32).contains(&first_place) {
            return self.write_plain(f, 0);
        }
        Self { exponent: self.exponent - first_place, ..*self }.write_plain(f, 0)?;
        write!(f, "e{first_place}")
    }
}

impl Value {
    /// This value with the nearest double for each long decimal in it, or `None` if it has none.
    pub fn in_doubles(&self) -> Option<Self> {
        let converted = |part: &Self| part.in_doubles().unwrap_or_else(|| part.clone());
        self.has_long_decimal().then(|| match self {
            Self::Decimal(long) => Self::Number(long.to_double()),
            Self::List(list) => super::List::new(list.iter().map(converted).collect()).into(),
            Self::Record(record) => {
                super::Record::new(record.iter().map(|(name, value)| (name.clone(), converted(value)))).into()
            }
            Self::Null | Self::Number(_) | Self::Text(_) => self.clone(),
        })
    }

    /// As [`Self::in_doubles`], giving the value itself if that changes nothing.
    #[inline]
    pub fn into_doubles(self) -> Self {
        if matches!(self, Self::Null | Self::Number(_) | Self::Text(_)) {
            self
        } else {
            self.in_doubles().unwrap_or(self)
        }
    }

    /// This value with the numbers of decimal code, or else those of other code.
    #[inline]
    pub(crate) fn for_code(self, is_decimal: bool) -> Self {
        if is_decimal { self } else { self.into_doubles() }
    }

    pub(crate) fn has_long_decimal(&self) -> bool {
        match self {
            Self::Decimal(_) => true,
            Self::List(list) => list.iter().any(Self::has_long_decimal),
            Self::Record(record) => record.iter().any(|(_, value)| value.has_long_decimal()),
            Self::Null | Self::Number(_) | Self::Text(_) => false,
        }
    }
}

/// Rust and the library would also read `inf` and `nan` as numbers.
pub fn has_only_digits_and_signs(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit() || b"+-.eE".contains(&byte))
}

#[cold]
fn not_a_decimal(text: &str) -> Error {
    Error::value_error(format!("{} is not a decimal number", quoted(text)))
}

#[cold]
fn too_large() -> Error {
    Error::value_error("this number is too large for a decimal").with_help("decimals stay below `1e6145`")
}

//! The commonest operations on amounts of a few digits, computed with whole numbers that doubles hold exactly.

use super::DIGITS_OF_A_DOUBLE;
use crate::math;
use crate::operation::Binary;

const LIMIT: f64 = 10u64.pow(DIGITS_OF_A_DOUBLE) as f64;

/// The whole number `units`, divided by the power of ten `scale`.
#[derive(Clone, Copy)]
pub struct Short {
    pub units: f64,
    pub scale: f64,
}

impl Short {
    /// The shortest spelling of a double, if that has few digits and at most six decimals.
    #[inline(always)]
    pub fn of(number: f64) -> Option<Self> {
        let at = |scale: f64| {
            let units = math::round(number * scale);
            (units.abs() < LIMIT && units / scale == number).then_some(Self { units, scale })
        };
        at(1e2).or_else(|| at(1e6))
    }

    /// The double that spells it. Below the limit, `units` has been computed exactly.
    #[inline(always)]
    fn to_double(self) -> Option<f64> {
        (self.units.abs() < LIMIT).then(|| self.units / self.scale + 0.0)
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Option<f64> {
        let scale = self.scale.max(other.scale);
        let [a, b] = [self, other].map(|term| if term.scale == scale { term.units } else { term.units * 1e4 });
        Self { units: a + b, scale }.to_double().filter(|_| a.abs() < LIMIT && b.abs() < LIMIT)
    }
}

/// `a op b` in decimals, if the operands and the result are all short.
#[inline]
pub fn binary(op: Binary, a: f64, b: f64) -> Option<f64> {
    let x = Short::of(a)?;
    match op {
        Binary::Add => x.plus(Short::of(b)?),
        Binary::Sub => x.plus(Short::of(-b)?),
        Binary::Mul => {
            Short::of(b).and_then(|y| Short { units: x.units * y.units, scale: x.scale * y.scale }.to_double())
        }
        // This rounds the shortest spelling.
        Binary::RoundTo => Some(math::round_to(a, b) + 0.0).filter(|rounded| rounded.abs() < LIMIT),
        _ => None,
    }
}

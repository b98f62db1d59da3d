//! Arithmetic on decimals. What is exact in 128 bits is done here, and whatever must be rounded by `libdecnumber`.
//!
//! Each operation gives `None` where its result is not a finite number.

use dec::{Context, Rounding};

use super::{DIGITS, Decimal, HIGHEST_PLACE, LOWEST_PLACE, POWERS_OF_TEN};

/// The library keeps a coefficient in units of three digits, the lowest first.
const UNIT: u128 = 1000;
const UNITS: usize = 12;
const NEGATIVE_BIT: u8 = 0x80;
type Number = dec::Decimal<UNITS>;

/// A quotient with up to this many more digits than its dividend is found without the library.
const QUOTIENT_DIGITS: i32 = 9;

fn context() -> Context<Number> {
    let mut context = Context::<Number>::default();
    context.set_precision(DIGITS as usize).expect("the units have room");
    context.set_max_exponent(HIGHEST_PLACE as isize).expect("this is in the library's range");
    context.set_min_exponent((LOWEST_PLACE + DIGITS as i32 - 1) as isize).expect("this is in the library's range");
    context.set_rounding(Rounding::HalfEven);
    context
}

fn to_library(decimal: Decimal) -> Number {
    let (mut units, mut rest) = ([0; UNITS], decimal.coefficient.unsigned_abs());
    for unit in &mut units {
        (*unit, rest) = ((rest % UNIT) as u16, rest / UNIT);
    }
    let sign = if decimal.coefficient < 0 { NEGATIVE_BIT } else { 0 };
    Number::from_raw_parts(decimal.digits(), decimal.exponent, sign, units)
}

fn from_library(number: &Number) -> Option<Decimal> {
    if !number.is_finite() {
        return None;
    }
    let size = number.coefficient_units().iter().rev().fold(0, |size, &unit| size * UNIT as i128 + i128::from(unit));
    Decimal::exact(if number.is_negative() { -size } else { size }, number.exponent())
}

#[inline(never)]
fn rounded(a: Decimal, b: Decimal, operation: fn(&mut Context<Number>, &mut Number, &Number)) -> Option<Decimal> {
    let (mut result, mut context) = (to_library(a), context());
    operation(&mut context, &mut result, &to_library(b));
    // A power that overflows on the way may be left as 1.
    if context.status().overflow() { None } else { from_library(&result) }
}

/// `None` if the text is no number, and `Some(None)` if the number is too large.
pub fn parse(text: &str) -> Option<Option<Decimal>> {
    context().parse(text).ok().map(|number| from_library(&number))
}

/// What happens to the digits that [`Decimal::round`] drops.
#[derive(Clone, Copy)]
pub enum Direction {
    Floor,
    Ceiling,
    TowardsZero,
    /// To the nearest, and halves away from zero.
    Nearest,
}

impl Decimal {
    pub(super) const ONE: Self = Self { coefficient: 1, exponent: 0 };

    pub(super) fn is_zero(self) -> bool {
        self.coefficient == 0
    }

    pub(crate) fn is_whole(self) -> bool {
        self.exponent >= 0
    }

    pub(super) fn negated(self) -> Self {
        Self { coefficient: -self.coefficient, ..self }
    }

    pub(super) fn abs(self) -> Self {
        Self { coefficient: self.coefficient.abs(), ..self }
    }

    pub(super) fn sign(self) -> Self {
        Self { coefficient: self.coefficient.signum(), exponent: 0 }
    }

    /// The coefficient that it has with a lower exponent.
    #[inline]
    fn scaled_to(self, exponent: i32) -> Option<i128> {
        self.coefficient.checked_mul(*POWERS_OF_TEN.get((self.exponent - exponent) as usize)?)
    }

    #[inline]
    pub(super) fn plus(self, other: Self) -> Option<Self> {
        let exponent = self.exponent.min(other.exponent);
        let exact = || Self::exact(self.scaled_to(exponent)?.checked_add(other.scaled_to(exponent)?)?, exponent);
        exact().or_else(|| rounded(self, other, Context::<Number>::add))
    }

    #[inline]
    pub(super) fn times(self, other: Self) -> Option<Self> {
        let exact = || Self::exact(self.coefficient.checked_mul(other.coefficient)?, self.exponent + other.exponent);
        exact().or_else(|| rounded(self, other, Context::<Number>::mul))
    }

    pub(super) fn over(self, divisor: Self) -> Option<Self> {
        let exact = || {
            let exponent = self.exponent - QUOTIENT_DIGITS;
            let (a, b) = (i64::try_from(self.scaled_to(exponent)?).ok()?, i64::try_from(divisor.coefficient).ok()?);
            if a.checked_rem(b)? == 0 { Self::exact((a / b).into(), exponent - divisor.exponent) } else { None }
        };
        exact().or_else(|| rounded(self, divisor, Context::<Number>::div))
    }

    /// The floor of the exact quotient. Rounding the quotient down cannot take it past a whole number.
    pub(super) fn floor_over(self, divisor: Self) -> Option<Self> {
        let quotient = rounded(self, divisor, |context, a, b| {
            context.set_rounding(Rounding::Floor);
            context.div(a, b);
        })?;
        // A quotient with no decimals left is rounded as any other result is.
        if quotient.first_place() >= DIGITS as i32 { self.over(divisor) } else { quotient.round(0, Direction::Floor) }
    }

    /// With the sign of `self`. It is always exact, whereas the library refuses a quotient of more than 34 digits.
    pub(super) fn remainder(self, divisor: Self) -> Option<Self> {
        if self.abs() < divisor.abs() {
            return Some(self);
        }
        let exponent = self.exponent.min(divisor.exponent);
        let modulus = divisor.scaled_to(exponent)?;
        let mut rest = self.coefficient.checked_rem(modulus)?;
        for _ in exponent..self.exponent {
            rest = rest * 10 % modulus;
        }
        Self::exact(rest, exponent)
    }

    /// With the sign of `divisor`.
    pub(super) fn modulo(self, divisor: Self) -> Option<Self> {
        let rest = self.remainder(divisor)?;
        if rest.sign() == divisor.sign().negated() { rest.plus(divisor) } else { Some(rest) }
    }

    /// `exponent` is whole.
    pub(super) fn power(self, exponent: Self) -> Option<Self> {
        if exponent.is_zero() {
            return Some(Self::ONE);
        }
        // The library refuses a negative base if the exponent is very large.
        let size = rounded(self.abs(), exponent, Context::<Number>::pow)?;
        let is_odd = exponent.exponent == 0 && exponent.coefficient % 2 != 0;
        Some(if is_odd && self.coefficient < 0 { size.negated() } else { size })
    }

    /// Their mean, rounded once.
    pub(super) fn midpoint(self, other: Self) -> Option<Self> {
        rounded(self, other, |rounding, a, b| {
            let (half, mut b, mut exact) = (to_library(Self { coefficient: 5, exponent: -1 }), *b, context());
            exact.set_precision(DIGITS as usize + 1).expect("the units have room");
            exact.mul(a, &half);
            exact.mul(&mut b, &half);
            rounding.add(a, &b);
        })
    }

    pub(super) fn sqrt(self) -> Option<Self> {
        rounded(self, self, |context, number, _| context.sqrt(number))
    }

    /// To so many decimals.
    #[inline]
    pub(super) fn round(self, decimals: i32, direction: Direction) -> Option<Self> {
        let Ok(dropped @ 1..) = usize::try_from(-decimals - self.exponent) else { return Some(self) };
        let unit = POWERS_OF_TEN[dropped.min(DIGITS as usize + 1)];
        let (kept, rest) = match (i64::try_from(self.coefficient), i64::try_from(unit)) {
            (Ok(short), Ok(unit)) => ((short / unit).into(), (short % unit).into()),
            _ => (self.coefficient / unit, self.coefficient % unit),
        };
        let goes_outwards = match direction {
            Direction::Floor => rest < 0,
            Direction::Ceiling => rest > 0,
            Direction::TowardsZero => false,
            Direction::Nearest => 2 * i128::abs(rest) >= unit,
        };
        Self::exact(if goes_outwards { kept + self.coefficient.signum() } else { kept }, -decimals)
    }

    pub(super) fn gcd(self, other: Self) -> Option<Self> {
        if !self.is_whole() || !other.is_whole() {
            return None;
        }
        let (mut a, mut b) = (self.abs(), other.abs());
        while !b.is_zero() {
            (a, b) = (b, a.remainder(b)?);
        }
        Some(a)
    }

    pub(super) fn lcm(self, other: Self) -> Option<Self> {
        let divisor = self.gcd(other)?;
        if divisor.is_zero() {
            return Some(divisor);
        }
        // A rounded multiple would have other divisors.
        let part = self.over(divisor)?;
        Self::exact(part.coefficient.checked_mul(other.coefficient)?.abs(), part.exponent + other.exponent)
    }
}

//! Functions that need neither tables of their own nor fused arithmetic.

use super::tables::whole::FACTORIALS;

/// The inverse hyperbolic cosine.
pub fn acosh(x: f64) -> f64 {
    // For some negative arguments `libm` returns a number.
    if x < 1.0 { f64::NAN } else { libm::acosh(x) }
}

/// -1 or 1; zeros and NaN pass through.
#[inline]
pub fn sign(x: f64) -> f64 {
    if x == 0.0 { x } else { x.signum() }
}

/// The smaller value. NaN passes on, and -0 is below 0.
#[inline]
pub fn min(a: f64, b: f64) -> f64 {
    // The two choices differ only for zeros and NaN, where joining their bits keeps the minus sign or the NaN.
    let (one, other) = (if a < b { a } else { b }, if b < a { b } else { a });
    f64::from_bits(one.to_bits() | other.to_bits())
}

/// The larger value. NaN passes on, and 0 is above -0.
#[inline]
pub fn max(a: f64, b: f64) -> f64 {
    -min(-a, -b)
}

/// The remainder with the divisor's sign.
pub fn modulo(a: f64, b: f64) -> f64 {
    let remainder = libm::fmod(a, b);
    if remainder == 0.0 {
        0f64.copysign(b)
    } else if (remainder < 0.0) == (b < 0.0) {
        remainder
    } else {
        remainder + b
    }
}

/// `n!`, correctly rounded; NaN unless `n` is a whole number that is not negative.
pub fn factorial(n: f64) -> f64 {
    if n >= 0.0 && is_whole(n) { FACTORIALS.get(n as usize).copied().unwrap_or(f64::INFINITY) } else { f64::NAN }
}

/// The gamma function, which on whole numbers agrees with `factorial`.
pub fn tgamma(x: f64) -> f64 {
    if x >= 1.0 && is_whole(x) { factorial(x - 1.0) } else { libm::tgamma(x) }
}

/// Infinities are not whole.
pub fn is_whole(x: f64) -> bool {
    x - libm::trunc(x) == 0.0
}

//! The four basic operations on everyday amounts, with no branch, so that kernels can have them as bytecode.
//!
//! An amount here has at most eight decimals and 15 digits, and is computed as a whole number of units.

use crate::math::real::{Guarded, Real};

const UNITS_IN_ONE: f64 = 1e8;
/// A decimal with fewer units is the shortest spelling of its double.
const MOST_UNITS: f64 = 1e15;
/// Adding this and taking it away again rounds to a whole number.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;

pub fn sum<R: Real>(a: R, b: R) -> Guarded<R> {
    let (a, b) = (units(a), units(b));
    amount(a.value + b.value, a.valid & b.valid)
}

pub fn product<R: Real>(a: R, b: R) -> Guarded<R> {
    let guess = nearest_units(a * b);
    let (a, b) = (units(a), units(b));
    amount(guess, a.valid & b.valid & is_product(guess, a.value, b.value))
}

/// A divisor of zero makes the guess no number, and then every check fails.
pub fn quotient<R: Real>(a: R, b: R) -> Guarded<R> {
    let guess = nearest_units(a / b);
    let (a, b) = (units(a), units(b));
    amount(guess, a.valid & b.valid & is_product(a.value, guess, b.value))
}

fn nearest_units<R: Real>(number: R) -> R {
    let rounder = number.constant(ROUNDER);
    number * number.constant(UNITS_IN_ONE) + rounder - rounder
}

fn units<R: Real>(number: R) -> Guarded<R> {
    let value = nearest_units(number);
    let valid = value.abs().below(MOST_UNITS) & is_zero(value / number.constant(UNITS_IN_ONE) - number);
    Guarded { value, valid }
}

fn amount<R: Real>(units: R, valid: R::Test) -> Guarded<R> {
    Guarded { value: units / units.constant(UNITS_IN_ONE), valid: valid & units.abs().below(MOST_UNITS) }
}

/// Whether `product` is exactly `a` times `b`, all in units. Each side is compared by how far it lies from one double.
fn is_product<R: Real>(product: R, a: R, b: R) -> R::Test {
    let one = product.constant(UNITS_IN_ONE);
    let rounded = product * one;
    is_zero(a.fma(b, -rounded) - product.fma(one, -rounded))
}

fn is_zero<R: Real>(number: R) -> R::Test {
    number.abs().below(f64::from_bits(1))
}

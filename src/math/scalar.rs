//! The functions that rest on fused multiply-add, for one double: the fast paths, and what rare inputs need.

use super::generic::{self, LARGEST_SHORT_EXPONENT, Sum, TWO_TO_52};
use super::real::Real;
use super::single::Single;

/// Defines functions that are compiled with and without the FMA instruction, and choose when they are called.
/// In a body, the first name is the [`Single`] type of that build.
macro_rules! with_fma {
    ($number:ident; $($(#[$doc:meta])* pub fn $name:ident($($argument:ident),+) $body:block)*) => {
        mod builds {
            use super::*;
            $(
                #[inline(always)]
                pub fn $name<const HARDWARE_FMA: bool>($($argument: f64),+) -> f64 {
                    let $number = Single::<HARDWARE_FMA>;
                    $body
                }
            )*
        }

        $(
            $(#[$doc])*
            #[inline]
            pub fn $name($($argument: f64),+) -> f64 {
                #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
                if is_x86_feature_detected!("fma") {
                    #[target_feature(enable = "fma")]
                    fn fused($($argument: f64),+) -> f64 {
                        builds::$name::<true>($($argument),+)
                    }
                    #[expect(unsafe_code, reason = "choosing the instruction set at run time")]
                    // SAFETY: the processor has FMA, which is all that `fused` requires.
                    return unsafe { fused($($argument),+) };
                }
                #[inline(never)]
                fn baseline($($argument: f64),+) -> f64 {
                    builds::$name::<{ cfg!(target_arch = "aarch64") }>($($argument),+)
                }
                baseline($($argument),+)
            }
        )*
    };
}

/// The fast path's value where that is valid, else the second expression.
macro_rules! fast_or {
    ($fast:expr, $rare:expr) => {{
        let fast = $fast;
        if fast.valid { fast.value.0 } else { out_of_line(move || $rare) }
    }};
}

with_fma! {
    number;

    /// The sine of an angle in radians.
    pub fn sin(x) { fast_or!(generic::sin(number(x)), libm::sin(x)) }
    /// The cosine of an angle in radians.
    pub fn cos(x) { fast_or!(generic::cos(number(x)), libm::cos(x)) }
    /// The tangent of an angle in radians.
    pub fn tan(x) { fast_or!(generic::tan(number(x)), libm::tan(x)) }
    /// `e^x`.
    pub fn exp(x) { fast_or!(generic::exp(number(x)), libm::exp(x)) }
    /// The natural logarithm.
    pub fn ln(x) { fast_or!(generic::ln(number(x)), libm::log(x)) }
    /// The logarithm to base 10.
    pub fn log10(x) { fast_or!(generic::log10(number(x)), libm::log10(x)) }
    /// The logarithm to base 2.
    pub fn log2(x) { fast_or!(generic::log2(number(x)), libm::log2(x)) }

    /// `x^y`. The exponents 2, 1 and -1 give exactly `x*x`, `x` and `1/x`.
    pub fn pow(x, y) {
        let fast = match short_exponent(y) {
            Some(-1) => return 1.0 / x,
            Some(0) => return 1.0,
            Some(1) => return x,
            Some(2) => return x * x,
            Some(n) => generic::whole_power(number(x), n),
            None if y == 0.5 => generic::square_root(number(x)),
            None if x < 0.0 => generic::signed_pow(number(x), number(y)),
            None => generic::pow(number(x), number(y)),
        };
        fast_or!(fast, rare_pow(x, y))
    }

    /// The logarithm of `x` to any base; exact when it is a whole number.
    pub fn log_base(x, base) {
        let is_ordinary = |value: f64| value > 0.0 && value < f64::INFINITY && value != 1.0;
        if is_ordinary(x) && is_ordinary(base) {
            precise_ln(number(x)).over(precise_ln(number(base))).0
        } else {
            super::ln(x) / super::ln(base)
        }
    }

    /// `sqrt(a² + b²)` without overflow on the way; exact when a double holds it.
    pub fn hypot(a, b) {
        let (large, small) = if a.abs() < b.abs() { (b.abs(), a.abs()) } else { (a.abs(), b.abs()) };
        if !(small > 0.0 && large < f64::INFINITY) {
            return libm::hypot(a, b);
        }
        let doublings = if large > 1e100 { -600 } else if large < 1e-100 { 600 } else { 0 };
        let (large, small) = (number(large * two_to(doublings)), number(small * two_to(doublings)));
        let root = large.fma(large, small * small).sqrt();
        // One Newton step, on a residual that is free of rounding error.
        let (root_2, large_2) = (Sum::product(root, root), Sum::product(large, large));
        let residual = small.fma(small, large_2.head - root_2.head) + (large_2.tail - root_2.tail);
        (root + residual / (root + root)).0 * two_to(-doublings)
    }
}

/// The exponent as an integer, if it is a whole number small enough for a short path.
#[inline(always)]
pub fn short_exponent(y: f64) -> Option<i32> {
    if y.abs() <= f64::from(LARGEST_SHORT_EXPONENT) && f64::from(y as i32) == y { Some(y as i32) } else { None }
}

#[cold]
#[inline(never)]
fn out_of_line(rare: impl FnOnce() -> f64) -> f64 {
    rare()
}

#[inline(always)]
fn two_to(exponent: i64) -> f64 {
    f64::from_bits((1023 + exponent).cast_unsigned() << 52)
}

/// The logarithm of a positive finite number, which may be subnormal.
#[inline(always)]
fn precise_ln<const HARDWARE_FMA: bool>(x: Single<HARDWARE_FMA>) -> Sum<Single<HARDWARE_FMA>> {
    let (normal, halvings) = if x.0 < f64::MIN_POSITIVE { (Single(x.0 * TWO_TO_52), 52.0) } else { (x, 0.0) };
    let Sum { head, tail } = generic::precise_ln(normal, halvings);
    Sum::of(head, tail)
}

/// `x^y` for any arguments. `libm` serves only the special values: it errs by hundreds of ULP for bases near 1.
fn rare_pow(x: f64, y: f64) -> f64 {
    /// Past this, the exponential is zero or infinite.
    const LARGEST_LOGARITHM: f64 = 750.0;

    if x == 0.0 || !x.is_finite() || !y.is_finite() {
        return libm::pow(x, y);
    }
    if x < 0.0 && libm::trunc(y) != y {
        return f64::NAN;
    }
    let logarithm = precise_ln(Single::<false>(x.abs())).times(Single(y));
    let size = match logarithm.head.0 {
        head if head > LARGEST_LOGARITHM => f64::INFINITY,
        head if head < -LARGEST_LOGARITHM => 0.0,
        head => {
            // Overflow and underflow are left to the last multiplication.
            let doublings = if head > 0.0 { -512 } else { 512 };
            generic::exp_of_sum(logarithm, doublings).0 * two_to(-doublings)
        }
    };
    if x < 0.0 && libm::fmod(y, 2.0) != 0.0 { -size } else { size }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::tests::{Binary, Unary, arguments, assert_same, pairs};

    #[test]
    fn the_build_without_hardware_fma_gives_the_same_bits() {
        let unary: [(Unary, Unary); 7] = [
            (sin, builds::sin::<false>),
            (cos, builds::cos::<false>),
            (tan, builds::tan::<false>),
            (exp, builds::exp::<false>),
            (ln, builds::ln::<false>),
            (log10, builds::log10::<false>),
            (log2, builds::log2::<false>),
        ];
        for x in arguments() {
            unary.iter().for_each(|(chosen, portable)| assert_same(portable(x), chosen(x), x));
        }
        let binary: [(Binary, Binary); 3] =
            [(pow, builds::pow::<false>), (log_base, builds::log_base::<false>), (hypot, builds::hypot::<false>)];
        for (x, y) in pairs() {
            binary.iter().for_each(|(chosen, portable)| assert_same(portable(x, y), chosen(x, y), (x, y)));
        }
    }
}

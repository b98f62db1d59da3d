//! Mathematical functions: doubles in, doubles out, with the same bits on every machine and in every engine.
//!
//! The hot functions are written once, in [`generic`], over the operations of [`real::Real`]. `scalar` runs them on one
//! double, [`simd`] on vectors, and the kernel engine turns them into bytecode.

mod bitwise;
mod general;
pub mod generic;
mod lanes;
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
mod lanes_x86;
pub mod real;
mod rounding;
mod scalar;
pub mod simd;
mod single;
mod statistics;
mod tables;
#[cfg(test)]
mod tests;
mod whole;

pub use bitwise::{bit_and, bit_not, bit_or, bit_xor, shift_left, shift_right};
pub use general::{acosh, factorial, is_whole, max, min, modulo, sign, tgamma};
pub use libm::{acos, asin, asinh, atan, atan2, atanh, cbrt, cosh, erf, erfc, expm1, lgamma, log1p, sinh, tanh};
pub use rounding::{exact_power_of_ten, round, round_to};
pub use scalar::{cos, exp, hypot, ln, log_base, log2, log10, pow, sin, tan};
pub use statistics::{STDEV_RANGE, STDEV_SCALE, median, stdev};
pub use whole::{combinations, gcd, lcm, permutations};

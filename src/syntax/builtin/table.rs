//! The built-ins that are not functions on values, which describe themselves in `value::functions`.
//!
//! A row has the reading that the function belongs to, its name and parameters, its form, a summary and an example. The
//! full reading has the plain one's functions too. The plain reading is closed: a name added to it would turn a product
//! into a call.

use super::{Builtin, Form};
use crate::operation::{Binary as B, Unary as U};
use crate::value::Example;

macro_rules! builtins {
    (@is_released plain) => { true };
    (@is_released full) => { false };
    ($($reading:ident $name:literal $parameters:literal = $form:expr, $summary:literal,
        $source:literal => $result:literal;)+) => {
        &[$(Builtin {
            name: $name,
            form: $form,
            is_released: builtins!(@is_released $reading),
            usage: concat!($name, $parameters),
            summary: $summary,
            example: Example { source: $source, result: $result },
        }),+]
    };
}

pub static NUMBERS: &[Builtin] = builtins! {
    // Trigonometry
    plain "sin" "(x)" = Form::Unary(U::Sin), "The sine of an angle in radians", "sin(pi/2)" => "1";
    plain "cos" "(x)" = Form::Unary(U::Cos), "The cosine of an angle in radians", "cos(pi)" => "-1";
    plain "tan" "(x)" = Form::Unary(U::Tan), "The tangent of an angle in radians", "tan(0)" => "0";
    full "cot" "(x)" = Form::Reciprocal(U::Tan), "The cotangent, `1/tan(x)`", "round(cot(1), 4)" => "0.6421";
    full "sec" "(x)" = Form::Reciprocal(U::Cos), "The secant, `1/cos(x)`", "sec(0)" => "1";
    full "csc" "(x)" = Form::Reciprocal(U::Sin), "The cosecant, `1/sin(x)`", "csc(pi/2)" => "1";
    plain "asin" "(x)" = Form::Unary(U::Asin), "The inverse sine, in radians", "asin(1)/pi" => "0.5";
    plain "acos" "(x)" = Form::Unary(U::Acos), "The inverse cosine, in radians", "acos(-1)/pi" => "1";
    plain "atan" "(x)" = Form::Unary(U::Atan), "The inverse tangent, in radians", "atan(1)/pi" => "0.25";
    plain "atan2" "(y, x)" = Form::Binary(B::Atan2), "The angle of the point (x, y), from -π to π",
        "atan2(1, 0)/pi" => "0.5";
    full "acot" "(x)" = Form::OfReciprocal(U::Atan), "The inverse cotangent, `atan(1/x)`", "acot(1)/pi" => "0.25";
    plain "sinh" "(x)" = Form::Unary(U::Sinh), "The hyperbolic sine", "round(sinh(1), 4)" => "1.1752";
    plain "cosh" "(x)" = Form::Unary(U::Cosh), "The hyperbolic cosine", "cosh(0)" => "1";
    plain "tanh" "(x)" = Form::Unary(U::Tanh), "The hyperbolic tangent", "round(tanh(1), 4)" => "0.7616";
    full "coth" "(x)" = Form::Reciprocal(U::Tanh), "The hyperbolic cotangent, `1/tanh(x)`",
        "round(coth(1), 4)" => "1.313";
    full "sech" "(x)" = Form::Reciprocal(U::Cosh), "The hyperbolic secant, `1/cosh(x)`", "sech(0)" => "1";
    full "csch" "(x)" = Form::Reciprocal(U::Sinh), "The hyperbolic cosecant, `1/sinh(x)`",
        "round(csch(1), 4)" => "0.8509";
    plain "asinh" "(x)" = Form::Unary(U::Asinh), "The inverse hyperbolic sine", "round(asinh(1), 4)" => "0.8814";
    plain "acosh" "(x)" = Form::Unary(U::Acosh), "The inverse hyperbolic cosine", "acosh(1)" => "0";
    plain "atanh" "(x)" = Form::Unary(U::Atanh), "The inverse hyperbolic tangent", "round(atanh(0.5), 4)" => "0.5493";
    full "acoth" "(x)" = Form::OfReciprocal(U::Atanh), "The inverse hyperbolic cotangent, `atanh(1/x)`",
        "round(acoth(2), 4)" => "0.5493";
    full "rad" "(degrees)" = Form::Unary(U::Degrees), "Degrees as radians, as `°` gives them", "rad(180)/pi" => "1";
    full "deg" "(radians)" = Form::ToDegrees, "Radians as degrees", "deg(pi)" => "180";
    full "pi" "()" = Form::Pi, "π", "pi()" => "3.141592653589793";
    // Powers and logarithms
    plain "sqrt" "(x)" = Form::Unary(U::Sqrt), "The square root", "sqrt(16)" => "4";
    plain "cbrt" "(x)" = Form::Unary(U::Cbrt), "The cube root", "cbrt(-27)" => "-3";
    plain "pow" "(x, y)" = Form::Binary(B::Pow), "`x^y`", "pow(2, 10)" => "1024";
    full "power" "(x, y)" = Form::Binary(B::Pow), "The same as `pow`", "power(2, 3)" => "8";
    plain "hypot" "(a, b, …)" = Form::Hypot, "The root of the sum of the squares, without overflow on the way",
        "hypot(3, 4)" => "5";
    plain "pyt" "(a, b, …)" = Form::Hypot, "The same as `hypot`", "pyt(5, 12)" => "13";
    plain "exp" "(x)" = Form::Unary(U::Exp), "`e^x`", "exp(0)" => "1";
    full "expm1" "(x)" = Form::Unary(U::Expm1), "`exp(x) - 1`, accurate near 0", "expm1(1e-20)" => "1e-20";
    plain "ln" "(x)" = Form::Unary(U::Ln), "The natural logarithm", "ln(e)" => "1";
    full "log1p" "(x)" = Form::Unary(U::Log1p), "`ln(1 + x)`, accurate near 0", "log1p(1e-20)" => "1e-20";
    plain "log" "(x[, base])" = Form::Either(U::Log10, B::LogBase), "The logarithm, to base 10 unless another is given",
        "log(1000)" => "3";
    plain "log10" "(x)" = Form::Unary(U::Log10), "The logarithm to base 10", "log10(0.01)" => "-2";
    plain "log2" "(x)" = Form::Unary(U::Log2), "The logarithm to base 2", "log2(8)" => "3";
    // Rounding and signs
    plain "round" "(x[, decimals])" = Form::Either(U::Round, B::RoundTo), "Rounds, with halves going away from zero",
        "round(1.005, 2)" => "1.01";
    plain "floor" "(x)" = Form::Unary(U::Floor), "Rounds down", "floor(-2.5)" => "-3";
    plain "ceil" "(x)" = Form::Unary(U::Ceil), "Rounds up", "ceil(2.1)" => "3";
    full "ceiling" "(x)" = Form::Unary(U::Ceil), "The same as `ceil`", "ceiling(2.1)" => "3";
    plain "trunc" "(x)" = Form::Unary(U::Trunc), "Rounds towards zero", "trunc(-2.5)" => "-2";
    plain "abs" "(x)" = Form::Unary(U::Abs), "The absolute value", "abs(-3)" => "3";
    plain "sign" "(x)" = Form::Unary(U::Sign), "-1, 0 or 1", "sign(-3)" => "-1";
    full "signum" "(x)" = Form::Unary(U::Sign), "The same as `sign`", "signum(3)" => "1";
    plain "clamp" "(x, low, high)" = Form::Clamp, "The nearest number between two bounds", "clamp(12, 0, 10)" => "10";
    plain "isnan" "(x)" = Form::Unary(U::IsNan), "Whether a number is NaN", "isnan(0/0)" => "1";
    // Whole numbers
    plain "mod" "(a, b)" = Form::Binary(B::Mod), "The remainder, with the sign of the divisor", "mod(-5, 3)" => "1";
    plain "xor" "(a, b)" = Form::Binary(B::Xor), "The bitwise exclusive or", "xor(6, 3)" => "5";
    full "gcd" "(a, b, …)" = Form::Gcd, "The greatest common divisor", "gcd(12, 18)" => "6";
    full "lcm" "(a, b, …)" = Form::Lcm, "The least common multiple", "lcm(12, 18)" => "36";
    plain "fac" "(n)" = Form::Unary(U::Factorial), "`n!`", "fac(5)" => "120";
    full "fact" "(n)" = Form::Unary(U::Factorial), "The same as `fac`", "fact(4)" => "24";
    full "factorial" "(n)" = Form::Unary(U::Factorial), "The same as `fac`", "factorial(3)" => "6";
    full "nCr" "(n, k)" = Form::Binary(B::Combinations), "The number of ways to choose k of n",
        "nCr(52, 5)" => "2598960";
    full "nPr" "(n, k)" = Form::Binary(B::Permutations), "The number of ways to choose k of n in order",
        "nPr(5, 2)" => "20";
    // Special functions
    full "tgamma" "(x)" = Form::Unary(U::Gamma), "The gamma function", "tgamma(5)" => "24";
    full "lgamma" "(x)" = Form::Unary(U::LogGamma), "The natural logarithm of the gamma function's size",
        "lgamma(2)" => "0";
    full "erf" "(x)" = Form::Unary(U::Erf), "The error function", "round(erf(1), 4)" => "0.8427";
    full "erfc" "(x)" = Form::Unary(U::Erfc), "`1 - erf(x)`, accurate for large x", "erfc(0)" => "1";
    // Statistics and chance
    plain "sum" "(a, …)" = Form::List(B::Add), "The sum of numbers and lists, or of a series",
        "sum(k in 1..100, k)" => "5050";
    plain "prod" "(a, …)" = Form::List(B::Mul), "The product of numbers and lists, or of a series",
        "prod(2, 3, 4)" => "24";
    plain "min" "(a, …)" = Form::List(B::Min), "The least of numbers and lists, or of a series", "min(3, 1, 2)" => "1";
    plain "max" "(a, …)" = Form::List(B::Max), "The greatest of numbers and lists, or of a series",
        "max(3, 1, 2)" => "3";
    plain "avg" "(a, …)" = Form::Average, "The mean of numbers and lists, or of a series", "avg(1, 2, 6)" => "3";
    full "average" "(a, …)" = Form::Average, "The same as `avg`", "average(1, 2)" => "1.5";
    full "mean" "(a, …)" = Form::Average, "The same as `avg`", "mean(1, 3)" => "2";
    full "median" "(a, …)" = Form::Median, "The middle one of numbers and lists", "median(4, 1, 3, 2)" => "2.5";
    full "stdev" "(a, …)" = Form::Stdev, "The standard deviation of a sample", "stdev(1, 3, 5)" => "2";
    plain "random" "([[low, ]high])" = Form::Random, "A random number from 0 or `low`, and below 1 or `high`",
        "random(6) < 6" => "1";
    full "rand" "([[low, ]high])" = Form::Random, "The same as `random`", "rand() < 1" => "1";
};

/// Functions that decide which of their arguments run, or that reach the host.
pub static CONTROL: &[Builtin] = builtins! {
    plain "if" "(condition, a, b)" = Form::If, "One of two values; the other is not evaluated",
        "if(2 > 1, 10, 20)" => "10";
    full "ifs" "(condition, a, …[, otherwise])" = Form::Ifs, "The value after the first condition that holds",
        r#"ifs(0, "a", 1, "b")"# => r#""b""#;
    full "switch" "(value, key, a, …[, otherwise])" = Form::Switch, "The value after the first key that is equal",
        r#"switch("FR", "DE", 19, "FR", 20)"# => "20";
    full "coalesce" "(a, b, …)" = Form::Coalesce, "The first value that is not null, NaN or missing",
        "coalesce(null, 3)" => "3";
    full "count" "(x in xs, term)" = Form::Over, "How many terms are true", "count(x in [1, 5, 9], x > 2)" => "2";
    full "any" "(x in xs, term)" = Form::Over, "Whether a term is true", "any(x in [1, 5], x > 2)" => "1";
    full "all" "(x in xs, term)" = Form::Over, "Whether every term is true", "all(x in [1, 5], x > 2)" => "0";
    full "map" "(x in xs, term)" = Form::Over, "The list of the terms", "map(k in 1..3, k^2)" => "[1, 4, 9]";
    full "filter" "(x in xs, term)" = Form::Over, "The elements whose term is true",
        "filter(k in 1..5, k > 3)" => "[4, 5]";
    full "print" "(a, …)" = Form::Print, "Writes a line, where the host allows it", r#"print("total:", 5)"# => "null";
    full "input" "()" = Form::Input, "The next line of input, or null at the end, where the host allows it",
        r#"input() ?? "nothing""# => r#""nothing""#;
};

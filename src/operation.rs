//! The primitive operations. Each is one row: its name in machine code, its meaning, and its derivative.
//!
//! A derivative is a formula in the operands `a` and `b`. An empty one means that there is none.

use crate::math;

/// One degree in radians.
pub const DEGREE: f64 = std::f64::consts::PI / 180.0;

/// Zero and NaN are false.
#[inline(always)]
pub fn is_true(value: f64) -> bool {
    value.abs() > 0.0
}

#[inline(always)]
fn flag(condition: bool) -> f64 {
    if condition { 1.0 } else { 0.0 }
}

macro_rules! operations {
    ($set:ident($($operand:ident),+): $($variant:ident $name:literal => $meaning:expr, $derivative:expr;)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $set {
            $($variant),+
        }

        impl $set {
            /// In the order of the discriminants.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name),+
                }
            }

            pub fn named(name: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|operation| operation.name() == name)
            }

            /// The partial derivative by each operand.
            pub fn derivatives(self) -> &'static [&'static str] {
                match self {
                    $(Self::$variant => &$derivative),+
                }
            }

            /// For callers that name the operation in their source: it folds to the meaning alone.
            #[inline(always)]
            pub fn apply_inline(self, $($operand: f64),+) -> f64 {
                match self {
                    $(Self::$variant => $meaning),+
                }
            }

            #[inline(never)]
            pub fn apply(self, $($operand: f64),+) -> f64 {
                self.apply_inline($($operand),+)
            }
        }
    };
}

operations! { Unary(a):
    Neg "neg" => -a, ["-1"];
    Not "not" => flag(!is_true(a)), ["0"];
    Truth "truth" => flag(is_true(a)), ["0"];
    BitNot "bitNot" => math::bit_not(a), [""];
    Degrees "degrees" => a * DEGREE, ["1°"];
    Abs "abs" => a.abs(), ["sign(a)"];
    Sign "sign" => math::sign(a), ["0"];
    IsNan "isnan" => flag(a.is_nan()), ["0"];
    Floor "floor" => a.floor(), ["0"];
    Ceil "ceil" => a.ceil(), ["0"];
    Trunc "trunc" => a.trunc(), ["0"];
    Round "round" => math::round(a), ["0"];
    Factorial "fac" => math::factorial(a), [""];
    Sqrt "sqrt" => a.sqrt(), ["1/(2sqrt(a))"];
    Cbrt "cbrt" => math::cbrt(a), ["1/(3cbrt(a)^2)"];
    Exp "exp" => math::exp(a), ["exp(a)"];
    Ln "ln" => math::ln(a), ["1/a"];
    Log10 "log" => math::log10(a), ["1/(a ln(10))"];
    Log2 "log2" => math::log2(a), ["1/(a ln(2))"];
    Sin "sin" => math::sin(a), ["cos(a)"];
    Cos "cos" => math::cos(a), ["-sin(a)"];
    Tan "tan" => math::tan(a), ["1/cos(a)^2"];
    Asin "asin" => math::asin(a), ["1/sqrt(1-a^2)"];
    Acos "acos" => math::acos(a), ["-(1/sqrt(1-a^2))"];
    Atan "atan" => math::atan(a), ["1/(1+a^2)"];
    Sinh "sinh" => math::sinh(a), ["cosh(a)"];
    Cosh "cosh" => math::cosh(a), ["sinh(a)"];
    Tanh "tanh" => math::tanh(a), ["1/cosh(a)^2"];
    Asinh "asinh" => math::asinh(a), ["1/hypot(a,1)"];
    Acosh "acosh" => math::acosh(a), ["1/sqrt(a^2-1)"];
    Atanh "atanh" => math::atanh(a), ["1/(1-a^2)"];
    Expm1 "expm1" => math::expm1(a), ["exp(a)"];
    Log1p "log1p" => math::log1p(a), ["1/(1+a)"];
    Gamma "tgamma" => math::tgamma(a), [""];
    LogGamma "lgamma" => math::lgamma(a), [""];
    Erf "erf" => math::erf(a), ["1.1283791670955126 exp(-a^2)"];
    Erfc "erfc" => math::erfc(a), ["-(1.1283791670955126 exp(-a^2))"];
}

operations! { Binary(a, b):
    Add "add" => a + b, ["1", "1"];
    Sub "sub" => a - b, ["1", "-1"];
    Mul "mul" => a * b, ["b", "a"];
    Div "div" => a / b, ["1/b", "-(a/b^2)"];
    FloorDiv "floorDiv" => (a / b).floor(), ["0", "0"];
    Rem "rem" => libm::fmod(a, b), ["1", "-trunc(a/b)"];
    Mod "mod" => math::modulo(a, b), ["1", "-floor(a/b)"];
    Pow "pow" => math::pow(a, b), ["b a^(b-1)", "a^b ln(a)"];
    Atan2 "atan2" => math::atan2(a, b), ["b/(a^2+b^2)", "-(a/(a^2+b^2))"];
    Hypot "hypot" => math::hypot(a, b), ["a/hypot(a,b)", "b/hypot(a,b)"];
    LogBase "log" => math::log_base(a, b), ["1/(a ln(b))", "-(log(a,b)/(b ln(b)))"];
    RoundTo "round" => math::round_to(a, b), ["0", "0"];
    Min "min" => math::min(a, b), ["a<=b", "a>b"];
    Max "max" => math::max(a, b), ["a>=b", "a<b"];
    Less "lt" => flag(a < b), ["0", "0"];
    LessOrEqual "le" => flag(a <= b), ["0", "0"];
    Greater "gt" => flag(a > b), ["0", "0"];
    GreaterOrEqual "ge" => flag(a >= b), ["0", "0"];
    Equal "eq" => flag(a == b), ["0", "0"];
    NotEqual "ne" => flag(a != b), ["0", "0"];
    BitAnd "bitAnd" => math::bit_and(a, b), ["", ""];
    BitOr "bitOr" => math::bit_or(a, b), ["", ""];
    Xor "xor" => math::bit_xor(a, b), ["", ""];
    ShiftLeft "shl" => math::shift_left(a, b), ["", ""];
    ShiftRight "shr" => math::shift_right(a, b), ["", ""];
    Gcd "gcd" => math::gcd(a, b), ["", ""];
    Lcm "lcm" => math::lcm(a, b), ["", ""];
    Combinations "nCr" => math::combinations(a, b), ["", ""];
    Permutations "nPr" => math::permutations(a, b), ["", ""];
}

impl Binary {
    /// As `apply`, with no call for the commonest operations.
    #[inline(always)]
    pub fn apply_common_inline(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add | Self::Sub | Self::Mul | Self::Div => self.apply_inline(a, b),
            Self::Less | Self::LessOrEqual | Self::Greater | Self::GreaterOrEqual => self.apply_inline(a, b),
            _ => self.apply(a, b),
        }
    }

    pub fn is_comparison(self) -> bool {
        use Binary::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
        matches!(self, Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual)
    }
}

/// How the terms of a series combine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Series {
    Sum,
    Product,
}

impl Series {
    pub fn name(self) -> &'static str {
        match self {
            Self::Sum => "sum",
            Self::Product => "prod",
        }
    }

    /// The value of an empty range.
    pub fn identity(self) -> f64 {
        match self {
            Self::Sum => 0.0,
            Self::Product => 1.0,
        }
    }

    #[inline(always)]
    pub fn combine(self, total: f64, term: f64) -> f64 {
        match self {
            Self::Sum => total + term,
            Self::Product => total * term,
        }
    }
}

/// The counter of a series or a `for` loop in a round, counted from 0, unless the range has ended.
#[inline(always)]
pub fn counter(from: f64, to: f64, round: f64) -> Option<f64> {
    Some(from + round).filter(|&counter| counter <= to)
}

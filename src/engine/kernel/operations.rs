//! Writes the primitive operations. Only what the JVM specifies to the bit is left to it; the rest goes to the shared
//! math class, or to Rust.

use ristretto_classfile::attributes::Instruction as J;

use super::class_writer::{Code, Label, Local};
use super::math_class::decimal_method;
use super::members as m;
use crate::operation::{Binary, DEGREE, Unary};

/// Without the instruction, `Math.fma` is slower by far than a call into Rust.
fn has_fma() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("fma");
    #[cfg(not(target_arch = "x86_64"))]
    cfg!(target_arch = "aarch64")
}

pub fn unary(code: &mut Code<'_>, op: Unary, a: Local, to: Local) {
    let method = match op {
        Unary::Not | Unary::Truth => {
            let is_false = code.label();
            jump_unless(code, a, is_false);
            return flag(code, op == Unary::Truth, is_false, to, None);
        }
        Unary::IsNan => return compare(code, Binary::NotEqual, [a, a, to], None),
        Unary::Neg | Unary::Degrees => {
            code.load(a);
            if op == Unary::Degrees {
                code.double(DEGREE);
            }
            code.op(if op == Unary::Degrees { J::Dmul } else { J::Dneg });
            return code.store(to);
        }
        Unary::Abs | Unary::Sqrt | Unary::Floor | Unary::Ceil => Some((m::MATH, op.name())),
        Unary::Sign => Some((m::MATH, "signum")),
        Unary::Log10 if has_fma() => Some((m::KERNEL_MATH, "log10")),
        Unary::Sin | Unary::Cos | Unary::Tan | Unary::Exp | Unary::Ln | Unary::Log2 if has_fma() => {
            Some((m::KERNEL_MATH, op.name()))
        }
        _ => None,
    };
    if method.is_none() {
        code.int(op as i32);
    }
    code.load(a);
    code.member(J::Invokestatic, method.map_or(m::NATIVE_UNARY, |(class, name)| (class, name, "(D)D")));
    code.store(to);
}

pub fn binary(code: &mut Code<'_>, op: Binary, [a, b, to]: [Local; 3]) {
    let (instruction, method) = match op {
        _ if op.is_comparison() => return compare(code, op, [a, b, to], None),
        Binary::Add => (Some(J::Dadd), None),
        Binary::Sub => (Some(J::Dsub), None),
        Binary::Mul => (Some(J::Dmul), None),
        Binary::Div => (Some(J::Ddiv), None),
        Binary::Rem => (Some(J::Drem), None),
        Binary::FloorDiv => (Some(J::Ddiv), Some((m::MATH, "floor", "(D)D"))),
        Binary::Min | Binary::Max => (None, Some((m::MATH, op.name(), "(DD)D"))),
        Binary::Pow if has_fma() => (None, Some((m::KERNEL_MATH, "pow", "(DD)D"))),
        _ => {
            code.int(op as i32);
            (None, Some(m::NATIVE_BINARY))
        }
    };
    code.load(a);
    code.load(b);
    if let Some(instruction) = instruction {
        code.op(instruction);
    }
    if let Some(method) = method {
        code.member(J::Invokestatic, method);
    }
    code.store(to);
}

/// Pushes `a op b` in decimals, or NaN if no double spells that. `op` is no comparison.
pub fn push_decimal(code: &mut Code<'_>, op: Binary, operands: [Local; 2]) {
    let method = decimal_method(op).filter(|_| has_fma());
    if method.is_none() {
        code.int(op as i32);
    }
    code.load_all(&operands);
    code.member(J::Invokestatic, method.as_deref().map_or(m::DECIMAL_BINARY, |name| (m::KERNEL_MATH, name, "(DD)D")));
}

/// Sets `to` to 1 or 0, and goes on at `if_false` when that is given and the comparison fails.
pub fn compare(code: &mut Code<'_>, op: Binary, [a, b, to]: [Local; 3], if_false: Option<Label>) {
    // `dcmpg` gives 1 for NaN and `dcmpl` gives -1, so that only `!=` holds for it.
    let (comparison, unless): (J, fn(u16) -> J) = match op {
        Binary::Less => (J::Dcmpg, J::Ifge),
        Binary::LessOrEqual => (J::Dcmpg, J::Ifgt),
        Binary::Greater => (J::Dcmpl, J::Ifle),
        Binary::GreaterOrEqual => (J::Dcmpl, J::Iflt),
        Binary::Equal => (J::Dcmpl, J::Ifne),
        _ => (J::Dcmpl, J::Ifeq),
    };
    let fails = code.label();
    code.load(a);
    code.load(b);
    code.op(comparison);
    code.jump(unless, fails);
    flag(code, true, fails, to, if_false);
}

pub fn jump_unless(code: &mut Code<'_>, condition: Local, target: Label) {
    code.load(condition);
    code.member(J::Invokestatic, (m::MATH, "abs", "(D)D"));
    code.double(0.0);
    code.op(J::Dcmpl);
    code.jump(J::Ifle, target);
}

/// Copies a loop's bounds into its state, and sets its round to 0.
pub fn start_loop(code: &mut Code<'_>, bounds: [Local; 2], [from, to, round]: [Local; 3]) {
    code.load_all(&bounds);
    code.store(to);
    code.store(from);
    code.double(0.0);
    code.store(round);
}

/// As `operation::counter`: sets the counter to `from + round` and counts the round, or jumps to `done`.
pub fn next_round(code: &mut Code<'_>, [from, to, round]: [Local; 3], counter: Local, done: Label) {
    code.load_all(&[from, round]);
    code.op(J::Dadd);
    code.load(to);
    code.op(J::Dcmpg);
    code.jump(J::Ifgt, done);
    binary(code, Binary::Add, [from, round, counter]);
    code.load(round);
    code.double(1.0);
    code.op(J::Dadd);
    code.store(round);
}

/// Sets `to` to `here` on the path that runs on, and to its opposite on the path to `other`, which then goes to `then`.
fn flag(code: &mut Code<'_>, here: bool, other: Label, to: Local, then: Option<Label>) {
    let end = code.label();
    code.double(f64::from(here));
    code.store(to);
    code.jump(J::Goto, end);
    code.place(other);
    code.double(f64::from(!here));
    code.store(to);
    if let Some(target) = then {
        code.jump(J::Goto, target);
    }
    code.place(end);
}

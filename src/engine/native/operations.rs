//! Writes the primitive operations. Only what IEEE 754 specifies to the bit becomes an instruction. The rest are calls
//! of the functions that the interpreter calls.

use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{InstBuilder, Value};

use super::body::Body;
use crate::operation::{Binary, DEGREE, Unary, is_true};

/// What is known about a number while its code is written.
#[derive(Clone, Copy)]
pub enum Known {
    Constant(f64),
    /// It is 1 or 0, as this condition holds.
    Flag(Value),
}

impl Body<'_> {
    pub fn constant(&mut self, number: f64) -> Value {
        let value = self.builder.ins().f64const(number);
        self.known.insert(value, Known::Constant(number));
        value
    }

    pub fn as_constant(&self, value: Value) -> Option<f64> {
        if let Some(&Known::Constant(number)) = self.known.get(&value) { Some(number) } else { None }
    }

    /// The condition that a number is true.
    pub fn truth(&mut self, value: Value) -> Value {
        match self.known.get(&value) {
            Some(&Known::Flag(condition)) => condition,
            Some(&Known::Constant(number)) => self.builder.ins().iconst(I8, i64::from(is_true(number))),
            None => {
                let (size, zero) = (self.builder.ins().fabs(value), self.constant(0.0));
                self.builder.ins().fcmp(FloatCC::GreaterThan, size, zero)
            }
        }
    }

    fn flag(&mut self, condition: Value) -> Value {
        // A selection between doubles would be a branch, which real data makes hard to predict.
        let whole = self.builder.ins().uextend(I64, condition);
        let value = self.builder.ins().fcvt_from_sint(F64, whole);
        self.known.insert(value, Known::Flag(condition));
        value
    }

    fn compare(&mut self, relation: FloatCC, a: Value, b: Value) -> Value {
        let condition = self.builder.ins().fcmp(relation, a, b);
        self.flag(condition)
    }

    pub fn unary(&mut self, op: Unary, a: Value) -> Value {
        if let Some(a) = self.as_constant(a) {
            return self.constant(op.apply(a));
        }
        match op {
            Unary::Neg => self.builder.ins().fneg(a),
            Unary::Abs => self.builder.ins().fabs(a),
            Unary::Sqrt => self.builder.ins().sqrt(a),
            Unary::Floor => self.builder.ins().floor(a),
            Unary::Ceil => self.builder.ins().ceil(a),
            Unary::Trunc => self.builder.ins().trunc(a),
            Unary::Degrees => self.with_constant(Binary::Mul, a, DEGREE),
            Unary::IsNan => self.compare(FloatCC::Unordered, a, a),
            Unary::Truth => {
                let holds = self.truth(a);
                self.flag(holds)
            }
            Unary::Not => {
                let (holds, one) = (self.truth(a), self.builder.ins().iconst(I8, 1));
                let fails = self.builder.ins().bxor(holds, one);
                self.flag(fails)
            }
            _ => {
                let index = self.word(op as u64);
                self.call_rust(unary_function(op) as *const (), &[a, index])
            }
        }
    }

    pub fn with_constant(&mut self, op: Binary, a: Value, number: f64) -> Value {
        let b = self.constant(number);
        self.binary(op, a, b)
    }

    pub fn binary(&mut self, op: Binary, a: Value, b: Value) -> Value {
        if let (Some(a), Some(b)) = (self.as_constant(a), self.as_constant(b)) {
            return self.constant(op.apply(a, b));
        }
        match op {
            Binary::Add => self.builder.ins().fadd(a, b),
            Binary::Sub => self.builder.ins().fsub(a, b),
            Binary::Mul => self.builder.ins().fmul(a, b),
            Binary::Div => self.builder.ins().fdiv(a, b),
            Binary::FloorDiv => {
                let quotient = self.builder.ins().fdiv(a, b);
                self.builder.ins().floor(quotient)
            }
            // Cranelift's also pass NaN on, and put -0 below 0.
            Binary::Min => self.builder.ins().fmin(a, b),
            Binary::Max => self.builder.ins().fmax(a, b),
            Binary::Less => self.compare(FloatCC::LessThan, a, b),
            Binary::LessOrEqual => self.compare(FloatCC::LessThanOrEqual, a, b),
            Binary::Greater => self.compare(FloatCC::GreaterThan, a, b),
            Binary::GreaterOrEqual => self.compare(FloatCC::GreaterThanOrEqual, a, b),
            Binary::Equal => self.compare(FloatCC::Equal, a, b),
            Binary::NotEqual => self.compare(FloatCC::NotEqual, a, b),
            _ => {
                let index = self.word(op as u64);
                self.call_rust(binary_function(op) as *const (), &[a, b, index])
            }
        }
    }
}

/// The commonest operations have functions of their own, which need not look at the index that they are given.
fn unary_function(op: Unary) -> extern "C" fn(f64, usize) -> f64 {
    extern "C" fn any(a: f64, index: usize) -> f64 {
        Unary::ALL[index].apply(a)
    }
    extern "C" fn only<const INDEX: usize>(a: f64, _: usize) -> f64 {
        const { Unary::ALL[INDEX] }.apply_inline(a)
    }
    match op {
        Unary::Sin => only::<{ Unary::Sin as usize }>,
        Unary::Cos => only::<{ Unary::Cos as usize }>,
        Unary::Tan => only::<{ Unary::Tan as usize }>,
        Unary::Exp => only::<{ Unary::Exp as usize }>,
        Unary::Ln => only::<{ Unary::Ln as usize }>,
        Unary::Log10 => only::<{ Unary::Log10 as usize }>,
        _ => any,
    }
}

fn binary_function(op: Binary) -> extern "C" fn(f64, f64, usize) -> f64 {
    extern "C" fn any(a: f64, b: f64, index: usize) -> f64 {
        Binary::ALL[index].apply(a, b)
    }
    extern "C" fn pow(a: f64, b: f64, _: usize) -> f64 {
        Binary::Pow.apply_inline(a, b)
    }
    if op == Binary::Pow { pow } else { any }
}

//! Writes the bytecode that makes and uses arrays of doubles.

use ristretto_classfile::attributes::{ArrayType, Instruction as J};

use super::class_writer::{Code, Local, Type};

pub const ARRAY: Type = Type::Object("[D");

/// Makes an array of zeros in a new local.
pub fn new_array(code: &mut Code<'_>, length: usize) -> Local {
    code.int(length as i32);
    code.op(J::Newarray(ArrayType::Double));
    code.keep(ARRAY)
}

/// Pushes a new array of `values`.
pub fn push_array(code: &mut Code<'_>, values: &[Local]) {
    code.int(values.len() as i32);
    code.op(J::Newarray(ArrayType::Double));
    for (index, &value) in (0..).zip(values) {
        code.op(J::Dup);
        code.int(index);
        code.load(value);
        code.op(J::Dastore);
    }
}

pub fn push_element(code: &mut Code<'_>, array: Local, index: u32) {
    code.load(array);
    code.int(index.cast_signed());
    code.op(J::Daload);
}

pub fn set_element(code: &mut Code<'_>, array: Local, index: u32, value: Local) {
    code.load(array);
    code.int(index.cast_signed());
    code.load(value);
    code.op(J::Dastore);
}

//! Writes the check that an array still holds the commands that the kernel was made from.

use ristretto_classfile::MethodAccessFlags as Method;
use ristretto_classfile::attributes::Instruction as J;

use super::class_writer::{ClassWriter, Code, Label, Local, Type};
use super::members::{self as m, THIS};

pub const ARRAY: Type = Type::Object("[LJeval/Command;");
/// Up to this many commands are compared one by one with constants, which is far quicker than a loop.
const MOST_UNROLLED: usize = 320;
/// So many comparisons fit a method that HotSpot inlines.
const COMPARISONS_PER_METHOD: usize = 30;
const DESCRIPTOR: &str = "([LJeval/Command;)Z";

/// How many commands the class holds as constants: all or none.
pub fn constants(length: usize) -> usize {
    if length <= MOST_UNROLLED { length } else { 0 }
}

/// Writes the methods that each compare a stretch of the array.
pub fn write_comparisons(class: &mut ClassWriter, length: usize) {
    let commands = constants(length);
    for first in (0..commands).step_by(COMPARISONS_PER_METHOD) {
        let mut code = class.method(Method::PRIVATE | Method::STATIC, &method_name(first), DESCRIPTOR);
        let (array, differs) = (code.local(ARRAY), code.label());
        for index in first..commands.min(first + COMPARISONS_PER_METHOD) {
            let (name, descriptor) = m::command_field(index);
            code.load(array);
            code.int(index as i32);
            code.op(J::Aaload);
            code.member(J::Getstatic, (THIS, &name, &descriptor));
            code.jump(J::If_acmpne, differs);
        }
        code.int(1);
        code.op(J::Ireturn);
        code.place(differs);
        code.int(0);
        code.op(J::Ireturn);
        code.finish(2);
    }
}

pub fn jump_if_edited(code: &mut Code<'_>, length: usize, array: Local, edited: Label) {
    let commands = constants(length);
    if commands == 0 {
        code.member(J::Getstatic, m::PROGRAM);
        code.load(array);
        code.member(J::Invokevirtual, m::MATCHES);
        code.jump(J::Ifeq, edited);
        return;
    }
    code.load(array);
    code.op(J::Arraylength);
    code.int(commands as i32);
    code.jump(J::If_icmpne, edited);
    for first in (0..commands).step_by(COMPARISONS_PER_METHOD) {
        code.load(array);
        code.member(J::Invokestatic, (THIS, &method_name(first), DESCRIPTOR));
        code.jump(J::Ifeq, edited);
    }
}

fn method_name(first: usize) -> String {
    format!("holds{first}")
}

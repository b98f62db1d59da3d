//! Writes a kernel's class: its constants, its constructor, and then its methods.

use ristretto_classfile::attributes::Instruction as J;
use ristretto_classfile::{FieldAccessFlags as Field, MethodAccessFlags as Method};

use super::class_writer::{ClassWriter, Member, Type};
use super::members::{self as m, THIS};
use super::{Entry, commands, entry, routine};
use crate::program::Program;

pub fn write(package: &str, program: &Program, entry: Entry<'_>) -> Option<Vec<u8>> {
    let mut class;
    if let Entry::Vm { commands } = entry {
        class = ClassWriter::new(package, THIS, m::KERNEL, &[]);
        constants(&mut class, program, commands::constants(commands));
        kernel_constructor(&mut class, program);
        commands::write_comparisons(&mut class, commands);
    } else {
        let (interface, ..) = entry.method();
        class = ClassWriter::new(package, THIS, m::FORMULA_FUNCTION, &[interface]);
        constants(&mut class, program, 0);
        function_constructor(&mut class);
    }
    for index in 1..program.routines.len() {
        routine::write_function(&mut class, program, index)?;
    }
    entry::write(&mut class, program, entry)?;
    class.finish()
}

/// Static final fields, which HotSpot treats as constants: the program, its commands and its host functions.
fn constants(class: &mut ClassWriter, program: &Program, commands: usize) {
    struct Constant {
        name: String,
        descriptor: String,
        /// The array of the Java `Program` that holds it, and where.
        array: Member<'static>,
        index: usize,
    }
    let mut constants = Vec::new();
    for index in 0..commands {
        let (name, descriptor) = m::command_field(index);
        constants.push(Constant { name, descriptor, array: m::COMMANDS, index });
    }
    for (index, host) in program.hosts().iter().enumerate() {
        let (name, descriptor) = m::host_field(index, host.arity);
        constants.push(Constant { name, descriptor, array: m::HOSTS, index });
    }

    let flags = Field::PRIVATE | Field::STATIC | Field::FINAL;
    let (_, program_name, program_descriptor) = m::PROGRAM;
    class.field(flags, program_name, program_descriptor);
    for constant in &constants {
        class.field(flags, &constant.name, &constant.descriptor);
    }

    let mut code = class.method(Method::STATIC, "<clinit>", "()V");
    code.member(J::Invokestatic, m::LOOKUP);
    code.member(J::Invokestatic, m::PROGRAM_OF);
    code.member(J::Putstatic, m::PROGRAM);
    for Constant { name, descriptor, array, index } in &constants {
        code.member(J::Getstatic, m::PROGRAM);
        code.member(J::Getfield, *array);
        code.int(*index as i32);
        code.op(J::Aaload);
        // The descriptor of a class is its name between `L` and `;`.
        code.class(J::Checkcast, &descriptor[1..descriptor.len() - 1]);
        code.member(J::Putstatic, (THIS, name, descriptor));
    }
    code.op(J::Return);
    code.finish(2);
}

/// A kernel is made with the slot of each variable in one VM. A small one copies them to fields, which are quicker.
fn kernel_constructor(class: &mut ClassWriter, program: &Program) {
    const DESCRIPTOR: &str = "(LJeval/Program;[I)V";
    let fields = if entry::may_fit_a_method(program) { program.variables.len() } else { 0 };
    for variable in 0..fields {
        class.field(Field::PRIVATE | Field::FINAL, &m::slot_field(variable), "I");
    }
    let mut code = class.method(Method::empty(), "<init>", DESCRIPTOR);
    let [this, java_program, slots] = [THIS, "Jeval/Program", "[I"].map(|name| code.local(Type::Object(name)));
    code.load(this);
    code.load(java_program);
    code.load(slots);
    code.member(J::Invokespecial, (m::KERNEL, "<init>", DESCRIPTOR));
    for variable in 0..fields {
        code.load(this);
        code.load(slots);
        code.int(variable as i32);
        code.op(J::Iaload);
        code.member(J::Putfield, (THIS, &m::slot_field(variable), "I"));
    }
    code.op(J::Return);
    code.finish(3);
}

/// A function is made with its stored form.
fn function_constructor(class: &mut ClassWriter) {
    const DESCRIPTOR: &str = "(Ljava/io/Serializable;)V";
    let mut code = class.method(Method::empty(), "<init>", DESCRIPTOR);
    let [this, recipe] = [THIS, "java/io/Serializable"].map(|name| code.local(Type::Object(name)));
    code.load(this);
    code.load(recipe);
    code.member(J::Invokespecial, (m::FORMULA_FUNCTION, "<init>", DESCRIPTOR));
    code.op(J::Return);
    code.finish(2);
}

//! Writes a kernel's class: its constants, and the method that Java calls, which holds the main code.

use ristretto_classfile::attributes::Instruction as J;
use ristretto_classfile::{FieldAccessFlags as Field, MethodAccessFlags as Method};

use super::Entry;
use super::class_writer::{ClassWriter, Code, Local, Type};
use super::members::{self as m, THIS};
use super::routine::{self, Body, Variables};
use crate::engine::Source;
use crate::engine::UNSET;
use crate::limits;
use crate::program::instruction::{Instruction, Target};
use crate::program::{Program, Variable};
use crate::syntax::definitions::HostFunction;

/// Up to this many commands are compared one by one with constants, which is far quicker than a loop.
const MOST_UNROLLED: usize = 320;
/// So many comparisons fit a method that HotSpot inlines.
const COMPARISONS_PER_METHOD: usize = 30;
const COMMAND: &str = "LJeval/Command;";
const COMMANDS: Type = Type::Object("[LJeval/Command;");
const CHECK: &str = "([LJeval/Command;)Z";

pub fn write(package: &str, program: &Program, entry: Entry<'_>) -> Option<Vec<u8>> {
    let signature = match entry {
        Entry::Vm => (m::KERNEL, "run", "(LJeval/VM;[LJeval/Command;)D"),
        Entry::Unary(_) => m::functional(1),
        Entry::Binary(_) => m::functional(2),
        Entry::Array(..) => m::functional(0),
    };
    let length = program.classes().len();
    let (mut class, unrolled) = match entry {
        Entry::Vm => {
            (ClassWriter::new(package, THIS, m::KERNEL, &[]), if length <= MOST_UNROLLED { length } else { 0 })
        }
        _ => (ClassWriter::new(package, THIS, m::FORMULA_FUNCTION, &[signature.0]), 0),
    };
    constants(&mut class, program, unrolled);
    constructor(&mut class, program, entry);
    comparisons(&mut class, unrolled);
    for index in 1..program.routines.len() {
        routine::method(&mut class, program, index)?;
    }
    let mut code = class.method(Method::PUBLIC, signature.1, signature.2);
    let this = code.local(Type::Object(THIS));
    match entry {
        Entry::Vm => run_in_vm(code, program, this, unrolled),
        Entry::Unary(sources) | Entry::Binary(sources) | Entry::Array(sources, _) => {
            apply(code, program, entry, sources)
        }
    }?;
    Some(class.finish())
}

/// Static final fields, which HotSpot treats as constants: the program, its commands and its host functions.
fn constants(class: &mut ClassWriter, program: &Program, commands: usize) {
    let command = |index| (m::COMMANDS, index, (format!("command{index}"), COMMAND.to_owned()));
    let host = |(index, host): (usize, &HostFunction)| (m::HOSTS, index, m::host_field(index, host.arity));
    let fields: Vec<_> = (0..commands).map(command).chain(program.hosts().iter().enumerate().map(host)).collect();
    let constant = Field::PRIVATE | Field::STATIC | Field::FINAL;
    class.field(constant, m::PROGRAM.1, m::PROGRAM.2);
    fields.iter().for_each(|(.., (name, descriptor))| class.field(constant, name, descriptor));

    let mut code = class.method(Method::STATIC, "<clinit>", "()V");
    code.member(J::Invokestatic, m::LOOKUP);
    code.member(J::Invokestatic, m::PROGRAM_OF);
    code.member(J::Putstatic, m::PROGRAM);
    for (array, index, (name, descriptor)) in &fields {
        code.member(J::Getstatic, m::PROGRAM);
        code.member(J::Getfield, *array);
        code.int(*index as i32);
        code.op(J::Aaload);
        code.class(J::Checkcast, &descriptor[1..descriptor.len() - 1]);
        code.member(J::Putstatic, (THIS, name, descriptor));
    }
    code.op(J::Return);
    code.finish(2);
}

fn slot_field(variable: usize) -> String {
    format!("slot{variable}")
}

/// A kernel for a VM is made with the slot of each variable there. A function is made with its stored form.
fn constructor(class: &mut ClassWriter, program: &Program, entry: Entry<'_>) {
    let (parent, descriptor, slots) = match entry {
        Entry::Vm => (m::KERNEL, "(LJeval/Program;[I)V", program.variables.len()),
        _ => (m::FORMULA_FUNCTION, "(Ljava/io/Serializable;)V", 0),
    };
    (0..slots).for_each(|variable| class.field(Field::PRIVATE | Field::FINAL, &slot_field(variable), "I"));
    let mut code = class.method(Method::empty(), "<init>", descriptor);
    let [this, first, second] = [THIS, "java/lang/Object", "[I"].map(|name| code.local(Type::Object(name)));
    code.load(this);
    code.load(first);
    code.member(J::Invokespecial, (parent, "<init>", &descriptor.replace("[I", "")));
    for variable in 0..slots {
        code.load(this);
        code.load(second);
        code.int(variable as i32);
        code.op(J::Iaload);
        code.member(J::Putfield, (THIS, &slot_field(variable), "I"));
    }
    code.op(J::Return);
    code.finish(3);
}

/// Methods that say whether a part of an array holds the commands that the kernel was made from.
fn comparisons(class: &mut ClassWriter, commands: usize) {
    for first in (0..commands).step_by(COMPARISONS_PER_METHOD) {
        let mut code = class.method(Method::PRIVATE | Method::STATIC, &format!("holds{first}"), CHECK);
        let (array, differs) = (code.local(COMMANDS), code.label());
        for index in first..commands.min(first + COMPARISONS_PER_METHOD) {
            code.load(array);
            code.int(index as i32);
            code.op(J::Aaload);
            code.member(J::Getstatic, (THIS, &format!("command{index}"), COMMAND));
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

fn run_in_vm(mut code: Code<'_>, program: &Program, this: Local, unrolled: usize) -> Option<()> {
    let (vm, array) = (code.local(Type::Object(m::VM)), code.local(COMMANDS));
    let differs = code.label();
    if unrolled > 0 {
        code.load(array);
        code.op(J::Arraylength);
        code.int(unrolled as i32);
        code.jump(J::If_icmpne, differs);
    } else {
        code.member(J::Getstatic, m::PROGRAM);
        code.load(array);
        code.member(J::Invokevirtual, m::MATCHES);
        code.jump(J::Ifeq, differs);
    }
    for first in (0..unrolled).step_by(COMPARISONS_PER_METHOD) {
        code.load(array);
        code.member(J::Invokestatic, (THIS, &format!("holds{first}"), CHECK));
        code.jump(J::Ifeq, differs);
    }
    let slot = |code: &mut Code<'_>, variable| {
        code.load(vm);
        code.member(J::Getfield, m::NUMBERS);
        code.load(this);
        code.member(J::Getfield, (THIS, &slot_field(variable), "I"));
    };
    let start = |code: &mut Code<'_>| {
        code.load(vm);
        start_arguments(code, program);
        code.member(J::Invokevirtual, m::START_IN_VM);
    };
    let before: Vec<Local> = (0..program.variables.len())
        .map(|variable| {
            if program.variables[variable].needed_at.is_some() {
                slot(&mut code, variable);
                code.op(J::Daload);
            } else {
                code.double(f64::from_bits(UNSET));
            }
            routine::keep(&mut code, Type::Double)
        })
        .collect();
    let (result, variables) = main_code(&mut code, program, &before, start);
    // As `Vm::run_with` does, it stores only what the run changed.
    for index in (0..variables.len()).filter(|&index| program.variables[index].is_assigned) {
        let skip = code.label();
        for value in [before[index], variables[index]] {
            code.load(value);
            code.member(J::Invokestatic, m::RAW_BITS);
        }
        code.op(J::Lcmp);
        code.jump(J::Ifeq, skip);
        slot(&mut code, index);
        code.load(variables[index]);
        code.op(J::Dastore);
        code.place(skip);
    }
    code.load(result);
    code.op(J::Dreturn);
    code.place(differs);
    code.load(vm);
    code.load(array);
    code.member(J::Invokestatic, m::DETOUR);
    code.op(J::Dreturn);
    routine::finish(code, program)
}

fn apply(mut code: Code<'_>, program: &Program, entry: Entry<'_>, sources: &[Source]) -> Option<()> {
    let parameters: Vec<Local> = match entry {
        Entry::Array(_, arity) => {
            let (object, array) = (code.local(Type::Object("java/lang/Object")), code.local(Type::Object("[D")));
            code.load(object);
            code.int(arity as i32);
            code.member(J::Invokestatic, m::VALUES_OF);
            code.store(array);
            vec![array]
        }
        Entry::Binary(_) => vec![code.local(Type::Double), code.local(Type::Double)],
        _ => vec![code.local(Type::Double)],
    };
    let read = |code: &mut Code<'_>, source: Source| match (source, entry) {
        (Source::Uniform(value), _) => code.double(value),
        (Source::Input(position), Entry::Array(..)) => {
            code.load(parameters[0]);
            code.int(position.cast_signed());
            code.op(J::Daload);
        }
        (Source::Input(position), _) => code.load(parameters[position as usize]),
    };
    let start = |code: &mut Code<'_>| {
        start_arguments(code, program);
        code.long(limits::DEFAULT_STEPS.cast_signed());
        code.member(J::Invokestatic, m::START_ALONE);
    };
    let keep = |&source: &Source| {
        read(&mut code, source);
        routine::keep(&mut code, Type::Double)
    };
    let variables: Vec<Local> = sources.iter().map(keep).collect();
    let (result, _) = main_code(&mut code, program, &variables, start);
    code.load(result);
    code.op(J::Dreturn);
    routine::finish(code, program)
}

fn start_arguments(code: &mut Code<'_>, program: &Program) {
    code.member(J::Getstatic, m::PROGRAM);
    code.int(program.uses_random.into());
    code.long(limits::STEPS_PER_POLL.cast_signed());
}

/// Writes the main code, whose variables start as `before`. `start` pushes a `Run`, if one is needed.
/// Gives the locals of the result and of the variables at the end.
fn main_code(
    code: &mut Code<'_>,
    program: &Program,
    before: &[Local],
    start: impl Fn(&mut Code<'_>),
) -> (Local, Vec<Local>) {
    let working = |(variable, &before): (&Variable, &Local)| {
        if !variable.is_assigned {
            return before;
        }
        code.load(before);
        routine::keep(code, Type::Double)
    };
    let variables: Vec<Local> = program.variables.iter().zip(before).map(working).collect();
    let main = &program.routines[0];
    let counts = main.code.iter().any(|instruction| matches!(instruction, Instruction::Charge { .. }));
    let calls = program.calls.iter().any(|call| !matches!(call.target, Target::Host(_)));
    let run = (counts || calls || program.uses_random).then(|| {
        start(code);
        routine::keep(code, Type::Object(m::RUN))
    });
    let mut others = program.routines[1..].iter().flat_map(|routine| &routine.code);
    let shares = others.any(|instruction| matches!(instruction, Instruction::Load { .. }));
    let shared = run.filter(|_| shares);
    if let Some(run) = shared {
        code.load(run);
        routine::array(code, &variables);
        code.member(J::Putfield, m::VARIABLES);
    }
    let live = calls.then(|| {
        code.long(main.registers.into());
        routine::keep(code, Type::Long)
    });
    let storage = Variables::Locals { locals: &variables, are_shared: shared.is_some() };
    let result = Body::write(code, program, main, Vec::new(), storage, run, live);
    (result, variables)
}

//! Writes the method that Java calls. It reads the variables, runs the main code, and stores what that assigned.
//!
//! A small program keeps its variables in locals. A large one keeps them in an array, which its parts share.

use ristretto_classfile::MethodAccessFlags as Method;
use ristretto_classfile::attributes::Instruction as J;

use super::body::{Context, Variables};
use super::class_writer::{ClassWriter, Code, Local, Type};
use super::members::{self as m, THIS};
use super::parts::{self, Part};
use super::{Entry, MOST_CELLS_IN_LOCALS, commands, finish_method, routine, values};
use crate::engine::{Source, UNSET};
use crate::limits;
use crate::program::Program;
use crate::program::instruction::{Instruction, Target};

/// So many variables are copied by one method of a large program.
const VARIABLES_PER_METHOD: usize = 500;
/// That method takes the caller's values, the slots if those are a VM's, and the array to fill.
const COPY_DESCRIPTOR: &str = "([D[I[D)V";

/// The parameters of the method that Java calls.
enum Caller {
    Vm { this: Local, vm: Local },
    Arguments(Vec<Local>),
    Array(Local),
}

pub fn may_fit_a_method(program: &Program) -> bool {
    program.variables.len() <= MOST_CELLS_IN_LOCALS && routine::may_fit_a_method(&program.routines[0])
}

pub fn write(class: &mut ClassWriter, program: &Program, entry: Entry<'_>) -> Option<()> {
    let sources = sources(program, entry);
    if may_fit_a_method(program) {
        let whole = method(class, program, entry, |code, caller| run_whole(code, program, caller, &sources));
        if whole.is_some() {
            return whole;
        }
    }
    let parts = parts::write(class, program, 0)?;
    write_copying(class, &sources, entry);
    method(class, program, entry, |code, caller| run_in_parts(code, program, caller, &parts))
}

/// What each variable starts as. For a VM, an input's index is that of the variable.
fn sources(program: &Program, entry: Entry<'_>) -> Vec<Source> {
    match entry {
        Entry::Unary(sources) | Entry::Binary(sources) | Entry::Array(sources, _) => sources.to_vec(),
        Entry::Vm { .. } => (0..)
            .zip(&program.variables)
            .map(|(index, variable)| match variable.needed_at {
                Some(_) => Source::Input(index),
                None => Source::Uniform(f64::from_bits(UNSET)),
            })
            .collect(),
    }
}

/// Writes the method around `run`, which gives the local of the result. Gives `None` if it is too long.
fn method(
    class: &mut ClassWriter,
    program: &Program,
    entry: Entry<'_>,
    run: impl FnOnce(&mut Code<'_>, &Caller) -> Local,
) -> Option<()> {
    let (_, name, descriptor) = entry.method();
    let mut code = class.method(Method::PUBLIC, name, descriptor);
    let this = code.local(Type::Object(THIS));
    let mut if_edited = None;
    let caller = match entry {
        Entry::Vm { commands } => {
            let (vm, array) = (code.local(Type::Object(m::VM)), code.local(commands::ARRAY));
            let edited = code.label();
            commands::jump_if_edited(&mut code, commands, array, edited);
            if_edited = Some((edited, vm, array));
            Caller::Vm { this, vm }
        }
        Entry::Unary(_) => Caller::Arguments(vec![code.local(Type::Double)]),
        Entry::Binary(_) => Caller::Arguments(vec![code.local(Type::Double), code.local(Type::Double)]),
        Entry::Array(_, arity) => {
            let object = code.local(Type::Object("java/lang/Object"));
            code.load(object);
            code.int(arity as i32);
            code.member(J::Invokestatic, m::VALUES_OF);
            Caller::Array(code.keep(values::ARRAY))
        }
    };
    let result = run(&mut code, &caller);
    code.load(result);
    code.op(J::Dreturn);
    if let Some((edited, vm, array)) = if_edited {
        code.place(edited);
        code.load(vm);
        code.load(array);
        code.member(J::Invokevirtual, m::RUN_WITHOUT_KERNEL);
        code.op(J::Dreturn);
    }
    finish_method(code, program)
}

fn run_whole(code: &mut Code<'_>, program: &Program, caller: &Caller, sources: &[Source]) -> Local {
    let (mut before, mut locals) = (Vec::new(), Vec::new());
    for (&source, variable) in sources.iter().zip(&program.variables) {
        push_source(code, caller, source);
        let mut local = code.keep(Type::Double);
        before.push(local);
        if variable.is_assigned {
            code.load(local);
            local = code.keep(Type::Double);
        }
        locals.push(local);
    }
    let (run, live) = start_run(code, program, caller);
    let shared_with = run.filter(|_| functions_read_variables(program));
    if let Some(run) = shared_with {
        code.load(run);
        values::push_array(code, &locals);
        code.member(J::Putfield, m::VARIABLES);
    }
    let variables = Variables::Locals { locals: &locals, are_shared: shared_with.is_some() };
    let result = routine::write_whole(code, program, &program.routines[0], &[], Context { run, live, variables });
    if let Caller::Vm { this, vm } = *caller {
        for (index, variable) in program.variables.iter().enumerate() {
            if variable.is_assigned {
                store_if_changed(code, this, vm, index, [before[index], locals[index]]);
            }
        }
    }
    result
}

fn push_source(code: &mut Code<'_>, caller: &Caller, source: Source) {
    match (source, caller) {
        (Source::Uniform(value), _) => code.double(value),
        (Source::Input(index), Caller::Arguments(arguments)) => code.load(arguments[index as usize]),
        (Source::Input(index), &Caller::Array(array)) => values::push_element(code, array, index),
        (Source::Input(index), &Caller::Vm { this, vm }) => {
            push_numbers_and_slot(code, this, vm, index as usize);
            code.op(J::Daload);
        }
    }
}

/// The VM's array is fetched each time, as a host function may have made it grow.
fn push_numbers_and_slot(code: &mut Code<'_>, this: Local, vm: Local, variable: usize) {
    code.load(vm);
    code.member(J::Getfield, m::NUMBERS);
    code.load(this);
    code.member(J::Getfield, (THIS, &m::slot_field(variable), "I"));
}

/// As `Vm::run_with` does, it stores only what the run changed, so that what a host function set meanwhile stays.
fn store_if_changed(code: &mut Code<'_>, this: Local, vm: Local, variable: usize, [before, after]: [Local; 2]) {
    let unchanged = code.label();
    for value in [before, after] {
        code.load(value);
        code.member(J::Invokestatic, m::RAW_BITS);
    }
    code.op(J::Lcmp);
    code.jump(J::Ifeq, unchanged);
    push_numbers_and_slot(code, this, vm, variable);
    code.load(after);
    code.op(J::Dastore);
    code.place(unchanged);
}

fn copy_method(first: usize) -> String {
    format!("copy{first}")
}

/// Writes the methods that fill a large program's array of variables.
fn write_copying(class: &mut ClassWriter, sources: &[Source], entry: Entry<'_>) {
    for first in (0..sources.len()).step_by(VARIABLES_PER_METHOD) {
        let mut code = class.method(Method::PRIVATE | Method::STATIC, &copy_method(first), COPY_DESCRIPTOR);
        let [from, slots, to] = [values::ARRAY, Type::Object("[I"), values::ARRAY].map(|kind| code.local(kind));
        for (variable, &source) in sources.iter().enumerate().skip(first).take(VARIABLES_PER_METHOD) {
            code.load(to);
            code.int(variable as i32);
            match source {
                Source::Uniform(value) => code.double(value),
                Source::Input(index) if matches!(entry, Entry::Vm { .. }) => {
                    code.load(from);
                    code.load(slots);
                    code.int(index.cast_signed());
                    code.op(J::Iaload);
                    code.op(J::Daload);
                }
                Source::Input(index) => values::push_element(&mut code, from, index),
            }
            code.op(J::Dastore);
        }
        code.op(J::Return);
        code.finish(5);
    }
}

fn run_in_parts(code: &mut Code<'_>, program: &Program, caller: &Caller, parts: &[Part]) -> Local {
    let variables = values::new_array(code, program.variables.len());
    for first in (0..program.variables.len()).step_by(VARIABLES_PER_METHOD) {
        push_values_and_slots(code, caller);
        code.load(variables);
        code.member(J::Invokestatic, (THIS, &copy_method(first), COPY_DESCRIPTOR));
    }
    let mut before = None;
    if program.variables.iter().any(|variable| variable.is_assigned) {
        code.load(variables);
        code.int(program.variables.len() as i32);
        code.member(J::Invokestatic, m::COPY_OF);
        before = Some(code.keep(values::ARRAY));
    }
    let (run, live) = start_run(code, program, caller);
    if let Some(run) = run
        && functions_read_variables(program)
    {
        code.load(run);
        code.load(variables);
        code.member(J::Putfield, m::VARIABLES);
    }
    let context = Context { run, live, variables: Variables::Array(variables) };
    let result = parts::call(code, &program.routines[0], parts, &[], context);
    if let (&Caller::Vm { this, vm }, Some(before)) = (caller, before) {
        code.load_all(&[this, vm, before, variables]);
        code.member(J::Invokevirtual, m::STORE_CHANGED);
    }
    result
}

/// Pushes the first two arguments of a method that copies variables.
fn push_values_and_slots(code: &mut Code<'_>, caller: &Caller) {
    match *caller {
        Caller::Vm { this, vm } => {
            code.load(vm);
            code.member(J::Getfield, m::NUMBERS);
            code.load(this);
            code.member(J::Getfield, m::SLOTS);
        }
        Caller::Arguments(ref arguments) => {
            values::push_array(code, arguments);
            code.op(J::Aconst_null);
        }
        Caller::Array(array) => {
            code.load(array);
            code.op(J::Aconst_null);
        }
    }
}

fn functions_read_variables(program: &Program) -> bool {
    let mut instructions = program.routines[1..].iter().flat_map(|routine| &routine.code);
    instructions.any(|instruction| matches!(instruction, Instruction::Load { .. }))
}

/// Gives the locals of the `Run` and of what is live, each if the main code needs it.
fn start_run(code: &mut Code<'_>, program: &Program, caller: &Caller) -> (Option<Local>, Option<Local>) {
    let main = &program.routines[0];
    let counts_steps = main.code.iter().any(|instruction| matches!(instruction, Instruction::Charge { .. }));
    let calls_routines = program.calls.iter().any(|call| !matches!(call.target, Target::Host(_)));
    if !counts_steps && !calls_routines && !program.uses_random && main.handlers.is_empty() {
        return (None, None);
    }
    if let Caller::Vm { vm, .. } = *caller {
        code.load(vm);
    }
    code.member(J::Getstatic, m::PROGRAM);
    code.long(program.id.cast_signed());
    code.int(program.uses_random.into());
    code.long(limits::STEPS_PER_POLL.cast_signed());
    if let Caller::Vm { .. } = caller {
        code.member(J::Invokevirtual, m::START_IN_VM);
    } else {
        code.long(limits::DEFAULT_STEPS.cast_signed());
        code.member(J::Invokestatic, m::START_ALONE);
    }
    let run = code.keep(Type::Object(m::RUN));
    if !calls_routines {
        return (Some(run), None);
    }
    code.long(main.registers.into());
    (Some(run), Some(code.keep(Type::Long)))
}

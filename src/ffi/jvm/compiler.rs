//! Natives for `Compiler`, `Program` and `Command`.

use std::sync::Arc;

use super::handle::Handle;
use super::types::{Array, JavaString, Object};
use crate::compile::{Compiler, Trial};
use crate::program::Program;
use crate::program::command::CommandClass;

pub type ProgramHandle = Handle<Arc<Program>>;

/// What a program's dozen small allocations take beyond their contents, as measured with glibc.
const PROGRAM_OVERHEAD_BYTES: usize = 400;

pub fn program_handle(program: impl Into<Arc<Program>>) -> ProgramHandle {
    let program = program.into();
    let bytes = program.footprint() + PROGRAM_OVERHEAD_BYTES;
    Handle::new(program, bytes)
}

pub fn borrowed(strings: &[String]) -> Vec<&str> {
    strings.iter().map(String::as_str).collect()
}

natives! {
    fn newCompiler(_, is_decimal: bool) -> Handle<Compiler> {
        Ok(Handle::new(if is_decimal { Compiler::decimal() } else { Compiler::new() }, 0))
    }

    fn copyCompiler(_, base: Handle<Compiler>) -> Handle<Compiler> {
        Ok(Handle::new(Compiler::clone(&base), 0))
    }

    fn closeCompiler(_, compiler: Handle<Compiler>) -> () {
        compiler.clear();
        Ok(())
    }

    fn compile(jvm, compiler: Handle<Compiler>, source: JavaString) -> ProgramHandle {
        jvm.with_source(source, |source| compiler.compile(source)).map(program_handle)
    }

    /// It counts as no bytes, as its program and its functions count themselves.
    fn trial(jvm, compiler: Handle<Compiler>, source: JavaString) -> Handle<Trial> {
        let trial = jvm.with_source(source, |source| compiler.trial(source))?;
        Ok(Handle::new(trial, 0))
    }

    fn trialProgram(_, trial: Handle<Trial>) -> ProgramHandle {
        Ok(program_handle(trial.program().clone()))
    }

    fn trialSucceeded(_, trial: Handle<Trial>, compiler: Handle<Compiler>) -> () {
        trial.succeeded(&compiler);
        Ok(())
    }

    fn define(jvm, compiler: Handle<Compiler>, source: JavaString) -> () {
        jvm.with_source(source, |source| compiler.define(source))
    }

    fn defineHost(jvm, compiler: Handle<Compiler>, name: JavaString, arity: i32, key: i64) -> () {
        compiler.define_host(&jvm.string(name), arity as usize, key.cast_unsigned())
    }

    fn defineValues(jvm, compiler: Handle<Compiler>, name: JavaString, arity: i32, key: i64) -> () {
        compiler.define_values(&jvm.string(name), arity.into(), key.cast_unsigned())
    }

    fn check(jvm, compiler: Handle<Compiler>, source: JavaString, known: Array<JavaString>) -> Array<Object> {
        let known = jvm.strings(known)?;
        let errors = jvm.with_source(source, |source| Ok(compiler.check(source, &borrowed(&known))));
        jvm.new_objects(&errors.unwrap_or_else(|error| vec![error]), |error| jvm.exception(error))
    }

    fn decode(jvm, compiler: Handle<Compiler>, text: JavaString) -> ProgramHandle {
        compiler.decode(&jvm.string(text)).map(program_handle)
    }

    /// Decodes the text of an array of commands, which may call the host functions of the programs they came from.
    fn assemble(jvm, text: JavaString, origins: Array<i64>) -> ProgramHandle {
        let origins: Vec<ProgramHandle> = jvm.values(origins)?.into_iter().map(Handle::at).collect();
        let hosts = origins.iter().flat_map(|origin| origin.hosts());
        Program::relink(&jvm.string(text), hosts).map(program_handle)
    }

    fn mayRunLong(_, program: ProgramHandle) -> bool {
        Ok(program.may_run_long())
    }

    fn isDecimal(_, program: ProgramHandle) -> bool {
        Ok(program.is_decimal())
    }

    /// The keys of its host functions.
    fn hostKeys(jvm, program: ProgramHandle) -> Array<i64> {
        jvm.new_array(&program.hosts().iter().map(|host| host.key.cast_signed()).collect::<Vec<_>>())
    }

    /// The number of each command's class.
    fn commandClasses(jvm, program: ProgramHandle) -> Array<i32> {
        jvm.new_array(&program.classes().map(|class| class as i32).collect::<Vec<_>>())
    }

    fn encode(jvm, program: ProgramHandle) -> JavaString {
        jvm.new_string(&program.encode())
    }

    fn compiledLine(jvm, program: ProgramHandle, index: i32) -> JavaString {
        jvm.new_string(&program.line(index as usize).expect("a command knows its place"))
    }

    fn writtenLine(jvm, class_name: JavaString, name: JavaString, number: f64, integers: Array<i32>) -> JavaString {
        let class_name = jvm.string(class_name);
        let class = CommandClass::ALL.iter().find(|class| class.name() == class_name).expect("Java has the same classes");
        let integers: Vec<i64> = jvm.values(integers)?.into_iter().map(i64::from).collect();
        jvm.new_string(&class.line(&jvm.string(name), number, &integers)?)
    }
}

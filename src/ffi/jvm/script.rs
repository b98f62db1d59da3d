//! Natives for the `javax.script` engine.

use super::compiler::{ProgramHandle, borrowed};
use super::types::{Array, JavaString, Object};
use crate::syntax::characters;

natives! {
    /// The variables that need a value when a run starts.
    fn programInputs(jvm, program: ProgramHandle) -> Array<Object> {
        jvm.new_objects(&program.inputs(), |name| jvm.new_string(name))
    }

    /// The variables that a run may assign.
    fn programOutputs(jvm, program: ProgramHandle) -> Array<Object> {
        let assigned: Vec<_> = program.variables.iter().filter(|variable| variable.is_assigned).collect();
        jvm.new_objects(&assigned, |variable| jvm.new_string(&variable.name))
    }

    /// Fails if the program needs a variable that is neither `known` nor a constant.
    fn requireInputs(jvm, program: ProgramHandle, known: Array<JavaString>) -> () {
        program.check(&borrowed(&jvm.strings(known)?)).into_iter().next().map_or(Ok(()), Err)
    }

    fn normalizeName(jvm, name: JavaString) -> JavaString {
        jvm.new_string(&characters::normalize(&jvm.string(name)))
    }
}

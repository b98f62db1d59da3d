//! The natives of the `javax.script` engine.

use foldhash::HashSet;
use jni::sys::jvalue;

use super::env::Jvm;
use super::handle::Handle;
use super::host::JavaHost;
use super::members::RUN_KERNEL;
use super::rule::Rule;
use super::types::{Array, Object};
use crate::compile::Compiler;
use crate::error::Result;
use crate::limits;
use crate::program::Variable;
use crate::syntax::definitions::Definitions;
use crate::syntax::host::{Console, Dialect};
use crate::value::Value;
use crate::vm::{Outcome, Prepared, is_identical};

/// `None` if the reading needs more than numbers, or can have no kernel.
fn run_on_kernel(jvm: &Jvm, data: Object, prepared: &Prepared<'_>) -> Result<Option<Outcome>> {
    let Some(mut cells) = prepared.numbers() else { return Ok(None) };
    // The last cell gets the result.
    cells.push(0.0);
    let (reading, cells) = (jvalue { j: prepared.reading.id.cast_signed() }, jvm.new_array(&cells)?);
    if jvm.call_for_int(&RUN_KERNEL, &[jvalue { l: data.0 }, reading, jvalue { l: cells.0 }])? == 0 {
        return Ok(None);
    }
    let mut variables: Vec<Value> = jvm.values(cells)?.into_iter().map(Value::Number).collect();
    let result = variables.pop().unwrap_or_default();
    Ok(Some(Outcome { result, variables: variables.into(), steps: 0 }))
}

natives! {
    fn newScriptCompiler(_) -> Handle<Compiler> {
        let dialect = Dialect { console: Console::Print, marks_assignments: true, ..Dialect::default() };
        Ok(Handle::new(Compiler::with(Definitions::of(&[], dialect)), 0))
    }

    /// A new compiler with the functions of both. Those of `top` hide those of `base`.
    fn layerCompilers(_, top: Handle<Compiler>, base: Handle<Compiler>) -> Handle<Compiler> {
        let (top, mut both) = (top.definitions(), base.definitions());
        top.names().filter_map(|name| top.get(name)).for_each(|function| both.insert(function.clone()));
        Ok(Handle::new(Compiler::with(both), 0))
    }

    /// Runs a program on a `ScriptData`, and gives the packed list that `ScriptData.run` describes.
    fn runScript(jvm, rule: Handle<Rule>, data: Object, peeked: Array<u8>, output: Object, is_hot: bool) -> Array<u8> {
        let objects = &mut rule.objects(jvm, data, peeked, limits::DEFAULT_MEMORY)?;
        let host = &mut JavaHost::printing_to(jvm, output);
        let prepared = rule.program.prepare_on_objects(objects, host)?;
        let (reading, before) = (prepared.reading, prepared.variables.clone());
        let on_kernel = if is_hot { run_on_kernel(jvm, data, &prepared)? } else { None };
        let outcome = on_kernel.map_or_else(|| prepared.run(), Ok)?;
        let mut parts = vec![outcome.result, (outcome.steps as f64).into(), reading.readings.is_full.into()];
        // An input that was assigned what it held has not changed, but its marker has.
        let assigned: HashSet<&str> = (reading.variables.iter().zip(before.iter().zip(&outcome.variables)))
            .filter(|(variable, (before, after))| variable.is_assigned && !is_identical(before, after))
            .map(|(variable, _)| variable.name.trim_start_matches(Variable::MARKER))
            .collect();
        for (variable, after) in reading.variables.iter().zip(outcome.variables) {
            if variable.is_assigned && assigned.contains(variable.name.as_str()) {
                parts.extend([variable.name.as_str().into(), after]);
            }
        }
        jvm.pack_all(&parts, false)
    }
}

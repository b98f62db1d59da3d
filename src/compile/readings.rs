//! Compiles the readings of a text: at once those that its machine code needs, and the others when a run first does.

use std::sync::Arc;

use foldhash::HashSet;

use super::lowering::{Lowered, Options, lower};
use crate::error::Result;
use crate::program::Program;
use crate::program::readings::{Origin, Variant};
use crate::syntax;
use crate::syntax::definitions::Definitions;
use crate::syntax::reading::{Reading, Role};
use crate::syntax::script::{Library, Script};

fn options(reading: Reading, optimize: bool) -> Options<'static> {
    let is_plain = reading == Reading::Plain;
    Options { shadows: if is_plain { None } else { Some(&[]) }, assumes_numbers: is_plain, optimize, hosts: &[] }
}

/// Compiles a text so that each run gets the reading that its variables call for.
pub fn compile(library: &Library, optimize: bool) -> Result<Program> {
    let script = &library.script;
    let lowered = lower(script, &library.source, options(script.reading, optimize))?;
    let needs_both = script.reading == Reading::Plain && reads_a_word(&lowered);
    let Lowered { mut program, words } = lowered;
    if needs_both {
        let options = Options { hosts: program.hosts(), ..options(Reading::Full, optimize) };
        match library.in_full(&[]).and_then(|full| lower(full, &library.source, options).ok()) {
            Some(Lowered { program: full, .. }) => program = Program::of_both(program, full),
            None => program.mark_full_as_lacking(),
        }
    }
    program.mark_as_indexed(words.iter().filter(|word| word.1 == Role::Indexed).map(|word| word.0.into()).collect());
    program.readings.origin = Some(Origin { imports: script.imports.clone(), dialect: script.dialect, optimize });
    Ok(program)
}

/// Compiles a script in the reading that it was parsed in, and no other.
pub fn compile_alone(library: &Library) -> Result<Program> {
    Ok(lower(&library.script, &library.source, options(library.script.reading, true))?.program)
}

/// Whether a plain reading needs a variable that is a built-in or a spelling of the full reading.
fn reads_a_word(plain: &Lowered<'_>) -> bool {
    if plain.words.is_empty() {
        return false;
    }
    let words: HashSet<&str> = plain.words.iter().filter(|word| word.1 != Role::Indexed).map(|word| word.0).collect();
    plain
        .program
        .variables
        .iter()
        .any(|variable| variable.needed_at.is_some() && words.contains(variable.name.as_str()))
}

/// The reading that applies when every variable is a number, and none is named like a built-in or a keyword.
pub fn default_reading(library: &Library) -> &Script {
    let script = &library.script;
    let may_differ = script.reading == Reading::Plain && !(script.words.is_empty() && script.imports.is_empty());
    if may_differ
        && lower(script, &library.source, options(Reading::Plain, true)).is_ok_and(|plain| reads_a_word(&plain))
    {
        return library.in_full(&[]).unwrap_or(script);
    }
    script
}

/// The definitions to keep after one run of `program`. `xs[i] = 0` defines a function only in the plain reading.
pub fn library_that_ran(library: Arc<Library>, program: &Program) -> Arc<Library> {
    let script = &library.script;
    let ran_in_full = program.readings.variants.values().any(Result::is_ok);
    if ran_in_full
        && !program.readings.indexed.is_empty()
        && let Ok(full) = syntax::parse_full(&library.source, &Definitions::of(&script.imports, script.dialect), &[])
        && full.functions.len() < script.functions.len()
    {
        return Arc::new(Library::new(library.source.clone(), full));
    }
    library
}

/// A compilation of the full reading of `program`, which was compiled from `origin`. It is made once.
pub fn variant<'a>(program: &'a Program, origin: &Origin, wanted: &Variant) -> Result<&'a Program> {
    if program.readings.is_full && *wanted == Variant::default() {
        return Ok(program);
    }
    let compile = || {
        let script =
            syntax::parse_full(&program.source, &Definitions::of(&origin.imports, origin.dialect), &wanted.shadows)?;
        let options = Options {
            shadows: Some(&wanted.shadows),
            assumes_numbers: wanted.assumes_numbers,
            optimize: origin.optimize,
            hosts: program.hosts(),
        };
        Ok(Arc::new(lower(&script, &program.source, options)?.program))
    };
    program.readings.variants.get_or_insert_with(wanted, compile).as_deref().map_err(Clone::clone)
}

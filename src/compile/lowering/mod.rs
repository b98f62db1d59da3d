//! Walks a tree in one reading, and writes its commands.
//!
//! `expressions` has the operators and calls, `choices` whatever skips a part, `collections` the lists, records and their
//! parts, and `series` the expressions that loop. `statements` and `assignments` have the rest of a script, and
//! `functions` decides what is inlined.

mod assignments;
mod choices;
mod collections;
mod expressions;
mod functions;
mod operands;
mod series;
mod statements;

use std::sync::Arc;

use compact_str::CompactString;
use foldhash::{HashMap, HashSet};

use super::emitter::{Emitter, Operand};
use crate::error::{Result, Span};
use crate::program::Program;
use crate::program::command::Command;
use crate::stack;
use crate::syntax::characters::plain;
use crate::syntax::host::HostFunction;
use crate::syntax::names::Name;
use crate::syntax::reading::{Role, Shadows};
use crate::syntax::script::Script;
use crate::syntax::tree::NodeId;
use functions::Functions;

#[derive(Clone, Copy)]
pub struct Options<'a> {
    /// The built-ins that variables hide in the full reading, or `None` for the plain reading.
    pub shadows: Option<&'a Shadows>,
    /// Whether every variable is taken to be a number, as it always is in the plain reading.
    pub assumes_numbers: bool,
    pub optimize: bool,
    /// The host functions of the text's other readings.
    pub hosts: &'a [HostFunction],
}

pub struct Lowered<'a> {
    pub program: Program,
    /// The words of every text that it was compiled from.
    pub words: Vec<(&'a str, Role)>,
}

pub fn lower<'a>(script: &'a Script, source: &'a Arc<str>, options: Options<'a>) -> Result<Lowered<'a>> {
    let lowered = lower_marking(script, source, options, HashSet::default())?;
    if !script.dialect.marks_assignments {
        return Ok(lowered);
    }
    // Only the linker knows the inputs. Any other variable starts with no value, and so is its own marker.
    let inputs = lowered.program.variables.iter().filter(|each| each.is_assigned && each.input_at.is_some());
    let marked: HashSet<CompactString> = inputs.map(|input| input.name.clone()).collect();
    if marked.is_empty() { Ok(lowered) } else { lower_marking(script, source, options, marked) }
}

fn lower_marking<'a>(
    script: &'a Script,
    source: &'a Arc<str>,
    options: Options<'a>,
    marked: HashSet<CompactString>,
) -> Result<Lowered<'a>> {
    let mut lowering = Lowering {
        main: script,
        source,
        scope: Scope::new(script, None),
        emitter: Emitter::new(options.optimize, options.assumes_numbers, script.dialect.is_decimal),
        functions: Functions::new(options.shadows),
        assigned: None,
        marked,
        has_hosts: !options.hosts.is_empty(),
    };
    stack::with_depth(script.depth, || lowering.program());
    let Lowering { emitter, functions, .. } = lowering;
    let (mut commands, mut spans) = emitter.finish().map_err(|error| error.within(source.clone()))?;
    let (mut words, mut guarded) = (Vec::new(), HashSet::default());
    for text in [script].into_iter().chain(functions.entered.values().copied()) {
        for word in &text.words {
            let name = &text.tree.names[word.name];
            words.push((name, word.role));
            if !options.assumes_numbers
                && matches!(word.role, Role::NumberFunction | Role::Constant)
                && guarded.insert(name)
            {
                commands.insert(0, Command::BuiltIn(name.into()));
                spans.insert(0, if std::ptr::eq(text, script) { word.span } else { Span::default() });
            }
        }
    }
    if script.dialect.is_decimal {
        commands.insert(0, Command::UseDecimals);
        spans.insert(0, Span::default());
    }
    let mut program = Program::link(commands, &spans, source.clone(), &|label| functions.host(label), options.hosts)?;
    program.readings.is_full = options.shadows.is_some();
    program.ends_in_definition = script.ends_in_definition();
    Ok(Lowered { program, words })
}

/// The state of one compilation.
struct Lowering<'a> {
    main: &'a Script,
    source: &'a str,
    scope: Scope<'a>,
    emitter: Emitter<'a>,
    functions: Functions<'a>,
    /// The variables of the VM that the main code assigns, once they have been asked for.
    assigned: Option<HashSet<&'a str>>,
    /// The variables whose assignments set a marker.
    marked: HashSet<CompactString>,
    /// Whether another reading of the text is known to call a host function.
    has_hosts: bool,
}

/// The top level, or the inside of a function.
struct Scope<'a> {
    script: &'a Script,
    /// Parameters, locals and counters. Any other name is a variable of the VM.
    bindings: HashMap<Name, Operand>,
    /// For a function from an earlier text: the call in this text, where its errors are reported.
    caller: Option<Span>,
}

impl<'a> Scope<'a> {
    fn new(script: &'a Script, caller: Option<Span>) -> Self {
        Self { script, bindings: HashMap::default(), caller }
    }

    fn span(&self, id: NodeId) -> Span {
        self.caller.unwrap_or_else(|| self.script.tree.span(id))
    }
}

impl Lowering<'_> {
    /// Runs `body` with `name`, if there is one, meaning `value`.
    fn with_binding<T>(&mut self, name: Option<Name>, value: Operand, body: impl FnOnce(&mut Self) -> T) -> T {
        let Some(name) = name else { return body(self) };
        let shadowed = self.scope.bindings.insert(name, value);
        let result = body(self);
        match shadowed {
            Some(value) => self.scope.bindings.insert(name, value),
            None => self.scope.bindings.remove(&name),
        };
        result
    }

    /// Has the errors of the next commands point at a node.
    fn point_at(&mut self, id: NodeId) {
        self.emitter.span = self.scope.span(id);
    }

    /// Has the errors of the next commands point at the operator between two nodes, or at both if none is written.
    fn point_between(&mut self, left: NodeId, right: NodeId) {
        if self.emitter.assumes_numbers {
            return;
        }
        let (left, right) = (self.scope.span(left), self.scope.span(right));
        let gap = self.source.get(left.end as usize..right.start as usize).unwrap_or_default();
        let is_padding = |c| matches!(plain(c), '(' | ')' | '[' | ']') || plain(c).is_whitespace();
        let rest = gap.trim_start_matches(is_padding);
        let (start, length) = (right.start as usize - rest.len(), rest.trim_end_matches(is_padding).len());
        self.emitter.span = if length == 0 { left.to(right) } else { Span::new(start, start + length) };
    }
}

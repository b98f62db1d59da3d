//! Lowers calls: small formula functions are inlined, and the others are written once, after the main code.

use std::ptr;

use compact_str::{CompactString, format_compact};
use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;

use super::{Lowering, Scope};
use crate::compile::emitter::Operand;
use crate::error::Span;
use crate::program::command::Command;
use crate::stack;
use crate::syntax::host::HostFunction;
use crate::syntax::reading::Shadows;
use crate::syntax::script::{Resolved, Script, UserFunction};
use crate::syntax::tree::{Callee, NodeId, Op};

/// A function is inlined if it has at most this many nodes, counting those of the functions that it calls.
const LARGEST_INLINED: usize = 64;
/// Past this many commands nothing is inlined, so that inlining cannot take a program over the limit.
const MOST_COMMANDS_TO_INLINE: usize = 50_000;

#[derive(Default)]
pub struct Functions<'a> {
    /// `None` in the plain reading.
    shadows: Option<&'a Shadows>,
    /// The earlier texts whose functions have been written or inlined, by address.
    pub entered: IndexMap<usize, &'a Script, foldhash::fast::RandomState>,
    /// By the address of the function.
    labels: HashMap<usize, CompactString>,
    inlined_sizes: HashMap<usize, usize>,
    /// How many functions of each name have labels.
    versions: HashMap<&'a str, u32>,
    /// The labels given out. A name in back quotes may look like another's later version.
    taken: HashSet<CompactString>,
    hosts: HashMap<CompactString, &'a HostFunction>,
    unwritten: Vec<(UserFunction<'a>, Option<Span>)>,
}

impl<'a> Functions<'a> {
    pub fn new(shadows: Option<&'a Shadows>) -> Self {
        Self { shadows, ..Self::default() }
    }

    pub fn is_full(&self) -> bool {
        self.shadows.is_some()
    }

    pub fn host(&self, label: &str) -> Option<HostFunction> {
        self.hosts.get(label).map(|&host| host.clone())
    }

    /// The function that a call in `script` reaches, in the reading being compiled.
    fn resolve(&self, script: &'a Script, callee: Callee) -> Resolved<'a> {
        match self.shadows {
            Some(shadows) => script.resolve_in_full(callee, shadows),
            None => script.resolve(callee),
        }
    }

    /// Its name in machine code, and whether that is new. Older code may call an older function of the same name.
    fn label<T>(&mut self, function: &T, name: &'a str) -> (CompactString, bool) {
        let count = self.labels.len();
        let label = self.labels.entry(ptr::from_ref(function).addr()).or_insert_with(|| {
            loop {
                let version = self.versions.entry(name).and_modify(|version| *version += 1).or_insert(1);
                let label = if *version == 1 { name.into() } else { format_compact!("{name}.{version}") };
                if self.taken.insert(label.clone()) {
                    break label;
                }
            }
        });
        (label.clone(), self.labels.len() > count)
    }

    /// The nodes that inlining would write, or `usize::MAX` if it is not inlined. `room` bounds the recursion.
    fn inlined_size(&mut self, callee: UserFunction<'a>, room: usize) -> usize {
        let address = ptr::from_ref(callee.function).addr();
        if let Some(&size) = self.inlined_sizes.get(&address) {
            return size;
        }
        self.inlined_sizes.insert(address, usize::MAX);
        let Some(body) = callee.formula() else { return usize::MAX };
        let nodes = callee.script.tree.subtree(body);
        let mut size = nodes.len();
        for node in nodes {
            size = size.saturating_add(callee.script.weight(node.op) - 1);
            if size > room {
                return usize::MAX;
            }
            if let Op::Call(inner) = node.op
                && let Resolved::User(inner) = self.resolve(callee.script, inner)
            {
                size = size.saturating_add(self.inlined_size(inner, room - size));
            }
        }
        self.inlined_sizes.insert(address, size);
        size
    }
}

impl<'a> Lowering<'a> {
    pub fn call(&mut self, id: NodeId, callee: Callee) -> Operand {
        let script = self.scope.script;
        let arguments = self.expressions(script.tree.children(id));
        let span = self.scope.span(id);
        self.emitter.span = span;
        let resolved = self.functions.resolve(script, callee);
        let (label, command): (_, fn(_, _, _) -> _) = match resolved {
            Resolved::Host(host) => {
                let (label, _) = self.functions.label(host, &host.name);
                self.functions.hosts.insert(label.clone(), host);
                (label, Command::Host)
            }
            Resolved::User(user) => {
                let caller = (!ptr::eq(user.script, self.main)).then_some(span);
                let has_room = self.emitter.optimize && self.emitter.len() < MOST_COMMANDS_TO_INLINE;
                if has_room && self.functions.inlined_size(user, LARGEST_INLINED) <= LARGEST_INLINED {
                    let body = user.formula().expect("only formulas are inlined");
                    return self.inside(user, caller, arguments, |lowering| lowering.expression(body));
                }
                let (label, is_new) = self.functions.label(user.function, user.name());
                self.functions.unwritten.extend(is_new.then_some((user, caller)));
                (label, Command::Call)
            }
        };
        let registers = arguments.into_iter().map(|argument| self.emitter.register(argument)).collect();
        let to = self.emitter.fresh();
        self.emitter.emit(command(label, registers, to));
        if matches!(resolved, Resolved::Host(host) if !host.takes_values) && !self.emitter.is_decimal {
            self.emitter.mark_number(to);
        }
        Operand::Register(to)
    }

    /// Writes every function that has been called, and those that they call.
    pub fn called_functions(&mut self) {
        while let Some((user, caller)) = self.functions.unwritten.pop() {
            let function = user.function;
            let (label, _) = self.functions.label(function, user.name());
            self.emitter.forget_since(0);
            self.emitter.span = caller.unwrap_or(user.script.tree.span(function.body));
            let heading = Command::Function(label, function.parameters.len() as u32);
            let registers = self.emitter.start_function(heading, function.parameters.len() + function.locals.len());
            let values = registers.into_iter().map(Operand::Register).collect();
            self.inside(user, caller, values, |lowering| lowering.statement(function.body, true));
            self.emitter.end_routine();
        }
    }

    /// Runs `body` in a function's scope, with `values` for its parameters and then its locals.
    fn inside<T>(
        &mut self,
        user: UserFunction<'a>,
        caller: Option<Span>,
        values: Vec<Operand>,
        body: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let mut scope = Scope::new(user.script, caller);
        scope.bindings.extend(user.function.parameters.iter().chain(&user.function.locals).copied().zip(values));
        let outer = std::mem::replace(&mut self.scope, scope);
        let result = if caller.is_some() {
            self.functions.entered.insert(ptr::from_ref(user.script).addr(), user.script);
            // Its full reading may be deeper than the plain one, for which the stack was sized.
            stack::with_depth(if user.script.depth > self.main.depth { user.script.depth } else { 0 }, || body(self))
        } else {
            body(self)
        };
        self.scope = outer;
        result
    }
}

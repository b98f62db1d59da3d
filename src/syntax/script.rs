//! A parsed text: its tree, the functions that it defines, and those that it calls.

use std::ops::RangeInclusive;
use std::sync::Arc;

use compact_str::CompactString;

use super::host::{Dialect, HostFunction};
use super::names::Name;
use super::reading::{Reading, Word};
use super::tree::{Callee, Node, NodeId, Op, Tree};
use crate::footprint::Counted;
use crate::memo::Memo;

/// A function that a script defines.
pub struct Function {
    pub name: Name,
    pub parameters: Vec<Name>,
    /// The names that it assigns, other than parameters.
    pub locals: Vec<Name>,
    pub body: NodeId,
}

/// A parsed formula or script.
#[derive(Default)]
pub struct Script {
    pub tree: Tree,
    pub root: NodeId,
    pub functions: Vec<Function>,
    /// The functions from outside that it calls.
    pub imports: Vec<Callable>,
    /// How deep the compiler recurses, in this script or in any function that it reaches.
    pub depth: u32,
    /// The reading that it was parsed in.
    pub reading: Reading,
    /// The words whose meaning depends on the variables of a run.
    pub words: Vec<Word>,
    pub dialect: Dialect,
    /// Whether it has square brackets, and an assignment or a call that they could be given to.
    pub may_have_list_of_one: bool,
}

impl Script {
    pub fn is_formula(&self) -> bool {
        !self.tree.op(self.root).is_statement()
    }

    /// Whether its last statement is a definition, which has no value worth keeping.
    pub fn ends_in_definition(&self) -> bool {
        let last = match (self.tree.op(self.root), self.tree.children(self.root)) {
            (Op::Block, &[.., last]) => last,
            _ => self.root,
        };
        matches!(self.tree.op(last), Op::Define(_))
    }

    /// Roughly how many bytes it holds.
    pub fn footprint(&self) -> usize {
        size_of::<Self>() + self.tree.nodes.capacity() * (size_of::<Node>() + size_of::<NodeId>())
    }

    /// What it costs to write a node out in another place: 1, or more if it has a long name or text.
    pub fn weight(&self, op: Op) -> usize {
        let name = match op {
            Op::Variable(name) | Op::Counter(name) | Op::Series(_, name) | Op::Over(_, name) => &self.tree.names[name],
            Op::Text(name) | Op::Field(name) | Op::Decimal(name) => &self.tree.names[name],
            Op::Call(callee) => self.resolve(callee).name(),
            _ => "",
        };
        1 + name.len() / size_of::<Node>()
    }

    /// Whether it calls a function that has no plain reading.
    #[inline]
    pub fn imports_need_values(&self) -> bool {
        self.imports.iter().any(|import| match import {
            Callable::Host(host) => host.takes_values,
            Callable::User(library, _) => library.script.reading == Reading::Full,
        })
    }

    pub fn resolve(&self, callee: Callee) -> Resolved<'_> {
        match callee {
            Callee::Own(index) => {
                Resolved::User(UserFunction { script: self, function: &self.functions[index as usize] })
            }
            Callee::Imported(index) => self.imports[index as usize].resolve(),
        }
    }
}

/// A script whose functions outlive its compilation. They keep calling what they were compiled with.
pub struct Library {
    pub source: Arc<str>,
    pub script: Script,
    /// The source in the full reading, by those shadows that bear on it. `None` if it has no such reading.
    pub(super) full_readings: Memo<Vec<CompactString>, Option<Script>>,
    _counted: Counted,
}

impl Library {
    pub fn new(source: impl Into<Arc<str>>, script: Script) -> Self {
        let source: Arc<str> = source.into();
        let bytes = if script.functions.is_empty() { 0 } else { source.len() + script.footprint() };
        Self { source, script, full_readings: Memo::default(), _counted: Counted::new(bytes) }
    }

    /// Gives up its hold on other libraries.
    fn take_imports(&mut self) -> Vec<Callable> {
        // The other readings import the same functions, so they go first.
        self.full_readings = Memo::default();
        std::mem::take(&mut self.script.imports)
    }
}

impl Drop for Library {
    /// Each redefinition can add a link to a chain of libraries, so the chain is taken apart in a loop.
    fn drop(&mut self) {
        let mut imports = self.take_imports();
        while let Some(import) = imports.pop() {
            if let Callable::User(library, _) = import
                && let Some(mut last_owned) = Arc::into_inner(library)
            {
                imports.append(&mut last_owned.take_imports());
            }
        }
    }
}

/// A function from outside a text.
#[derive(Clone)]
pub enum Callable {
    Host(Arc<HostFunction>),
    /// An index into the library's functions.
    User(Arc<Library>, u32),
}

impl Callable {
    pub fn resolve(&self) -> Resolved<'_> {
        match self {
            Self::Host(host) => Resolved::Host(host),
            Self::User(library, index) => library.script.resolve(Callee::Own(*index)),
        }
    }
}

/// The function that a call reaches.
#[derive(Clone, Copy)]
pub enum Resolved<'a> {
    Host(&'a HostFunction),
    User(UserFunction<'a>),
}

#[derive(Clone, Copy)]
pub struct UserFunction<'a> {
    pub script: &'a Script,
    pub function: &'a Function,
}

impl<'a> Resolved<'a> {
    pub fn name(self) -> &'a str {
        match self {
            Self::Host(host) => &host.name,
            Self::User(user) => user.name(),
        }
    }

    /// How many arguments it takes.
    pub fn arity(self) -> RangeInclusive<usize> {
        match self {
            Self::Host(host) => host.arities(),
            Self::User(user) => user.function.parameters.len()..=user.function.parameters.len(),
        }
    }

    /// Equal for the very same definition.
    pub fn address(self) -> usize {
        match self {
            Self::Host(host) => std::ptr::from_ref(host).addr(),
            Self::User(user) => std::ptr::from_ref(user.function).addr(),
        }
    }
}

impl<'a> UserFunction<'a> {
    pub fn name(self) -> &'a str {
        &self.script.tree.names[self.function.name]
    }

    /// The expression that is its whole body, if it has no other statement.
    pub fn formula(self) -> Option<NodeId> {
        let (tree, mut id) = (&self.script.tree, self.function.body);
        while let (Op::Block | Op::Return, &[only]) = (tree.op(id), tree.children(id)) {
            id = only;
        }
        (!tree.op(id).is_statement()).then_some(id)
    }
}

//! The functions that a text may call beside the built-ins.

use std::ops::RangeInclusive;
use std::sync::Arc;

use compact_str::CompactString;
use foldhash::HashMap;

use super::builtin::{self, Builtin, Form};
use super::library::Library;
use super::script::Resolved;
use super::tree::Callee;
use crate::footprint::Counted;

/// A function of the host program. The core knows it by a key, and the binding keeps the function itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HostFunction {
    /// What formulas call it.
    pub name: String,
    /// How many arguments it takes, or [`Self::ANY_ARITY`].
    pub arity: usize,
    /// The binding's own number for it.
    pub key: u64,
    /// Whether it takes and gives values of any kind, and not only numbers.
    pub takes_values: bool,
}

impl HostFunction {
    /// The `arity` of a function that takes any number of arguments.
    pub const ANY_ARITY: usize = usize::MAX;

    /// How many arguments a call may have.
    pub fn arities(&self) -> RangeInclusive<usize> {
        if self.arity == Self::ANY_ARITY { 0..=usize::MAX } else { self.arity..=self.arity }
    }
}

/// Which of the built-ins `print` and `input` a host offers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Console {
    /// Neither.
    #[default]
    None,
    /// Only `print`.
    Print,
    /// Both.
    PrintAndInput,
}

/// What a compiler makes of a text, beside the functions that it knows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Dialect {
    pub console: Console,
    /// Whether its numbers are decimals.
    pub is_decimal: bool,
}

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

/// Functions by name. A clone is cheap and independent.
#[derive(Clone, Default)]
pub struct Definitions {
    table: Option<Arc<(HashMap<CompactString, Callable>, Counted)>>,
    pub dialect: Dialect,
}

impl Definitions {
    /// Just what a parsed text needs to be parsed again.
    pub fn of(imports: &[Callable], dialect: Dialect) -> Self {
        let mut definitions = Self { table: None, dialect };
        imports.iter().for_each(|import| definitions.insert(import.clone()));
        definitions
    }

    pub fn get(&self, name: &str) -> Option<&Callable> {
        self.table.as_ref()?.0.get(name)
    }

    /// The built-in of this name, unless it is `print` or `input` and the host offers none.
    pub fn builtin(&self, name: &str) -> Option<&'static Builtin> {
        builtin::find(name).filter(|builtin| match builtin.form {
            Form::Print => self.dialect.console != Console::None,
            Form::Input => self.dialect.console == Console::PrintAndInput,
            _ => true,
        })
    }

    pub fn insert(&mut self, callable: Callable) {
        let (map, counted) = Arc::make_mut(self.table.get_or_insert_default());
        map.insert(callable.resolve().name().into(), callable);
        *counted = Counted::new(map.capacity() * size_of::<(CompactString, Callable)>());
    }

    pub fn insert_all(&mut self, library: &Arc<Library>) {
        for index in 0..library.script.functions.len() {
            self.insert(Callable::User(library.clone(), index as u32));
        }
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.table.iter().flat_map(|table| table.0.keys()).map(CompactString::as_str)
    }
}

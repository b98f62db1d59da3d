//! The functions that a text may call beside the built-ins.

use std::sync::Arc;

use compact_str::CompactString;
use foldhash::HashMap;

use super::builtin::{self, Builtin, Form};
use super::host::{Console, Dialect};
use super::script::{Callable, Library};
use crate::footprint::Counted;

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

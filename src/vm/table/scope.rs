//! What each name means in a run over rows: a column, or else a variable.

use compact_str::CompactString;
use foldhash::HashMap;

use crate::compile::choice::{self, Held, Kinds};
use crate::engine::probes::Input;
use crate::engine::table::TableColumn;
use crate::error::Result;
use crate::program::{CONSTANTS, Program};
use crate::syntax::characters::normalize;
use crate::value::Value;
use crate::vm::binding::Witness;
use crate::vm::frame::Frame;
use crate::vm::storage::Storage;

enum Meaning {
    Column(usize),
    Variable { value: Value, is_from_full_runs: bool },
}

pub struct Scope<'a> {
    columns: &'a [(&'a str, TableColumn<'a>)],
    meanings: HashMap<CompactString, Meaning>,
    /// The variables to suggest for a name that has no value.
    suggestible: Vec<String>,
}

impl<'a> Scope<'a> {
    /// The columns, and behind them `pi` and `e`.
    pub fn with_constants(columns: &'a [(&'a str, TableColumn<'a>)]) -> Self {
        let mut scope = Self::of(columns);
        for (name, number) in CONSTANTS {
            scope.add(name.into(), number.into(), false);
            scope.suggestible.push(name.into());
        }
        scope
    }

    /// The columns, and behind them a copy of those variables that `program` may read.
    pub fn with_variables<S: Storage>(
        columns: &'a [(&'a str, TableColumn<'a>)],
        program: &Program,
        frame: &Frame<'_, S>,
    ) -> Self {
        let (mut scope, mut vm) = (Self::of(columns), Witness::new(frame));
        for name in program.names_read() {
            if let Some(value) = frame.state.names.find(&name).and_then(|slot| frame.value_at(slot)) {
                let is_from_full_runs = vm.is_from_full_runs(&name);
                scope.add(name, value, is_from_full_runs);
            }
        }
        // A VM may have very many names, so they are copied only for an error.
        if choice::choose(program, &mut scope.typical_kinds()).is_err() {
            scope.suggestible = vm.names();
        }
        scope
    }

    fn of(columns: &'a [(&'a str, TableColumn<'a>)]) -> Self {
        let read = columns.iter().enumerate().filter(|(_, (_, column))| !matches!(column, TableColumn::Unread));
        let meanings = read.map(|(index, (name, _))| (normalize(name), Meaning::Column(index))).collect();
        Self { columns, meanings, suggestible: Vec::new() }
    }

    fn add(&mut self, name: CompactString, value: Value, is_from_full_runs: bool) {
        self.meanings.entry(name).or_insert(Meaning::Variable { value, is_from_full_runs });
    }

    pub fn has(&self, name: &str) -> bool {
        self.meanings.contains_key(name)
    }

    fn index_of(&self, name: &str) -> Option<usize> {
        if let Meaning::Column(index) = self.meanings.get(name)? { Some(*index) } else { None }
    }

    /// The column of this name, unless it is a scalar.
    pub fn varying_column(&self, name: &str) -> Option<&TableColumn<'a>> {
        Some(&self.columns[self.index_of(name)?].1).filter(|column| column.rows().is_some())
    }

    /// The columns that `program` may read and whose rows may differ in kind.
    pub fn mixed_columns(&self, program: &Program) -> Vec<usize> {
        let names = program.names_read();
        names.iter().filter_map(|name| self.index_of(name)).filter(|&index| self.columns[index].1.is_mixed()).collect()
    }

    /// The kinds in a row where `is_number` tells which of the mixed columns hold numbers.
    pub fn kinds<F: Fn(usize) -> bool>(&self, is_number: F) -> RowKinds<'_, F> {
        RowKinds { scope: self, is_number }
    }

    /// The kinds in a row with no gaps.
    pub fn typical_kinds(&self) -> impl Kinds {
        self.kinds(|index| self.columns[index].1.is_numeric())
    }

    /// Where each variable of a reading gets its value.
    pub fn inputs(&self, reading: &Program, kinds: &mut dyn Kinds) -> Result<Vec<Input>> {
        let mut inputs = Vec::new();
        for variable in &reading.variables {
            let root = if variable.input_at.is_some() { choice::find_root(variable, kinds)? } else { None };
            inputs.push(root.map_or(Input::Missing, |root| match &self.meanings[&root.name] {
                Meaning::Variable { value, .. } => Input::Uniform(value.clone(), root.fields),
                &Meaning::Column(index) => match &self.columns[index].1 {
                    TableColumn::Scalar(value) => Input::Uniform(value.clone(), root.fields),
                    _ => Input::Column(index, root.fields),
                },
            }));
        }
        Ok(inputs)
    }
}

pub struct RowKinds<'a, F> {
    scope: &'a Scope<'a>,
    is_number: F,
}

impl<F: Fn(usize) -> bool> Kinds for RowKinds<'_, F> {
    fn kind(&mut self, name: &str) -> Result<Held> {
        let is_number = match self.scope.meanings.get(name) {
            None => return Ok(Held::Nothing),
            Some(Meaning::Variable { value, .. }) => matches!(value, Value::Number(_)),
            Some(&Meaning::Column(index)) => match &self.scope.columns[index].1 {
                TableColumn::Numbers(_) => true,
                TableColumn::Scalar(value) => matches!(value, Value::Number(_)),
                _ => (self.is_number)(index),
            },
        };
        Ok(if is_number { Held::Number } else { Held::Other })
    }

    fn names(&mut self) -> Vec<String> {
        let columns = self.scope.columns.iter().map(|(name, _)| normalize(name).into());
        columns.chain(self.scope.suggestible.iter().cloned()).collect()
    }

    fn is_from_full_runs(&mut self, name: &str) -> bool {
        matches!(self.scope.meanings.get(name), Some(Meaning::Variable { is_from_full_runs: true, .. }))
    }
}

//! What each name means in a run over rows: a column, or else a variable.

use compact_str::CompactString;
use foldhash::HashMap;

use crate::compile::Summand;
use crate::compile::choice::{self, Held, Kinds};
use crate::engine::probes::Input;
use crate::engine::table::TableColumn;
use crate::error::Result;
use crate::program::{Program, Variable};
use crate::syntax::characters::normalize;
use crate::vm::defaults::{Defaults, held};

pub struct Scope<'a> {
    columns: &'a [(&'a str, TableColumn<'a>)],
    /// The index of each column that is read.
    indexes: HashMap<CompactString, usize>,
    defaults: Defaults,
    /// More variables to suggest for a name that has no value.
    pub suggestible: Vec<String>,
}

impl<'a> Scope<'a> {
    pub fn new(columns: &'a [(&'a str, TableColumn<'a>)], defaults: Defaults) -> Self {
        let read = columns.iter().enumerate().filter(|(_, (_, column))| !matches!(column, TableColumn::Unread));
        let indexes = read.map(|(index, (name, _))| (normalize(name), index)).collect();
        Self { columns, indexes, defaults, suggestible: Vec::new() }
    }

    pub fn has(&self, name: &str) -> bool {
        self.indexes.contains_key(name) || self.defaults.value(name).is_some()
    }

    fn index_of(&self, name: &str) -> Option<usize> {
        self.indexes.get(name).copied()
    }

    /// What a variable or a chain of fields holds, as far as totals are concerned. `None` if it has no value.
    pub fn summand(&self, variable: &Variable) -> Option<Summand> {
        let root = choice::find_root(variable, &mut self.typical_kinds()).ok()??;
        let varies = self.index_of(&root.name).is_some_and(|index| self.columns[index].1.rows().is_some());
        Some(Summand { is_number: root.held == Held::Number, varies })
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
            let root = choice::find_input(variable, kinds)?;
            inputs.push(root.map_or(Input::Missing, |root| match self.index_of(&root.name) {
                Some(index) if let TableColumn::Scalar(value) = &self.columns[index].1 => {
                    Input::Uniform(value.clone().for_code(reading.is_decimal), root.fields)
                }
                Some(index) => Input::Column(index, root.fields),
                None => Input::Uniform(self.defaults.value(&root.name).unwrap_or_default(), root.fields),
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
        let Some(index) = self.scope.index_of(name) else {
            return Ok(self.scope.defaults.value(name).as_ref().map_or(Held::Nothing, held));
        };
        Ok(match &self.scope.columns[index].1 {
            TableColumn::Scalar(value) => held(value),
            TableColumn::Numbers(_) => Held::Number,
            _ if (self.is_number)(index) => Held::Number,
            _ => Held::Other,
        })
    }

    fn names(&mut self) -> Vec<String> {
        let columns = self.scope.columns.iter().map(|(name, _)| normalize(name).into());
        columns.chain(self.scope.defaults.names()).chain(self.scope.suggestible.iter().cloned()).collect()
    }

    fn is_from_full_runs(&mut self, name: &str) -> bool {
        self.scope.index_of(name).is_none() && self.scope.defaults.is_from_full_runs(name)
    }
}

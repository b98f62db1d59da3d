//! Runs a program once for each row of some columns.

use compact_str::CompactString;
use foldhash::HashMap;
use smallvec::SmallVec;

use super::Vm;
use super::bind::Witness;
use super::storage::Storage;
use crate::compile::choice::{self, Held, Kinds};
use crate::engine::batch::{Batch, Start};
use crate::engine::columns::Column;
use crate::engine::{Host, Source, UNSET, pool};
use crate::error::{Error, Result, quoted};
use crate::program::Program;
use crate::syntax::characters::normalize;
use crate::value::Value;

/// The columns, and behind them the VM's variables.
struct RowKinds<'a, K> {
    columns: &'a HashMap<CompactString, u32>,
    vm: K,
}

impl<K: Kinds> Kinds for RowKinds<'_, K> {
    fn kind(&mut self, name: &str) -> Result<Held> {
        if self.columns.contains_key(name) { Ok(Held::Number) } else { self.vm.kind(name) }
    }

    fn names(&mut self) -> Vec<String> {
        self.columns.keys().map(CompactString::to_string).chain(self.vm.names()).collect()
    }

    fn is_from_full_runs(&mut self, name: &str) -> bool {
        !self.columns.contains_key(name) && self.vm.is_from_full_runs(name)
    }
}

impl<S: Storage> Vm<S> {
    /// Runs a program once for each row of `output`. Other variables come from the VM, which does not change.
    pub fn run_all(
        &self,
        program: &Program,
        columns: &[(&str, Column<'_>)],
        output: &mut [f64],
        host: &mut dyn Host,
    ) -> Result<()> {
        let length = |column| if let Column::Values(values) = column { values.len() } else { output.len() };
        let lengths: Vec<(&str, usize)> = columns.iter().map(|&(name, column)| (name, length(column))).collect();
        let columns: Vec<Column<'_>> = columns.iter().map(|&(_, column)| column).collect();
        self.batch(program, &lengths, output.len())?.run(0, &columns, output, host)
    }

    /// Checks the names and lengths of columns, and makes `program` ready for them.
    pub(crate) fn batch<'a>(&self, program: &'a Program, columns: &[(&str, usize)], rows: usize) -> Result<Batch<'a>> {
        if let Some((name, length)) = columns.iter().find(|&&(_, length)| length != rows) {
            return Err(unequal_columns(name, *length, rows));
        }
        let columns: HashMap<_, u32> = columns.iter().map(|(name, _)| normalize(name)).zip(0..).collect();
        let mut frame = self.lock()?;
        let mut kinds = RowKinds { columns: &columns, vm: Witness::new(&frame) };
        let choice = choice::choose(program, &mut kinds)?;
        let (mut sources, mut start) = (Vec::new(), Start { variables: SmallVec::new(), store: frame.store() });
        for variable in &choice.program.variables {
            let root = choice::find_root(variable, &mut kinds)?;
            let column = root.as_ref().and_then(|root| columns.get(&root.name));
            let value =
                root.as_ref().and_then(|root| frame.value_for(program.is_decimal, frame.state.names.find(&root.name)?));
            let number = value.as_ref().and_then(Value::as_number).unwrap_or(f64::NAN);
            sources.push(column.map_or(Source::Uniform(number), |&column| Source::Input(column)));
            start.variables.push(value.unwrap_or(Value::Number(f64::from_bits(UNSET))));
            start.store.fields_read.push(root.map_or(0, |root| root.fields as u8));
        }
        drop(kinds);
        let settings = &mut frame.state.settings;
        let (step_limit, threads) = (settings.step_limit, settings.threads.unwrap_or_else(pool::cores));
        let random = settings.take_runs(choice.program, rows);
        Ok(Batch::new(choice.program, sources, choice.needs_values.then_some(start), step_limit, random, threads))
    }
}

pub(super) fn unequal_columns(name: &str, length: usize, rows: usize) -> Error {
    Error::argument(format!("columns differ in length: {} has {length} rows, not {rows}", quoted(name)))
}

//! Runs a program over columns. `Peval._tables` finds them in what the caller passes, and shapes the result.

mod arrow;
mod buffer;
mod column;
mod description;
mod objects;

use jeval::{Results, Table, TableColumn, Value, Wanted};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString, PyTuple};

use crate::callback::{self, Imported, call};
use crate::error::OrRaise;
use crate::import::Target;
use crate::number::Precision;
use crate::program::Program;
use crate::vm::Vm;
use crate::{caller, convert, export};
use buffer::Buffer;
use column::{Column, Doubles};
use description::Description;

/// Fewer commands than this, over all rows, take about as long as handing over the GIL.
const LONG_WORK: usize = 50_000;

/// The rows whose result is null, and if the results are not all numbers or null, the values that they are indexes of.
type Outcome<'py> = (Vec<usize>, Option<Vec<Bound<'py, PyAny>>>);

/// Whether the data of a call is a table.
pub fn is_table(data: Option<&Bound<'_, PyAny>>) -> PyResult<bool> {
    static IS_TABLE: Imported = Imported::new("Peval._values", "is_table");
    match data {
        Some(data) if callback::is_indexable(data) => call(IS_TABLE.get(data.py())?, (data,))?.extract(),
        _ => Ok(false),
    }
}

/// Whether this is a dict with an array among its values.
pub fn has_column(entries: Option<&Bound<'_, PyAny>>) -> PyResult<bool> {
    static IS_ARRAY: Imported = Imported::new("Peval._columns", "is_array");
    let Some(entries) = entries.and_then(|entries| entries.cast::<PyDict>().ok()) else { return Ok(false) };
    let is_common = |value: &Bound<'_, PyAny>| {
        value.is_exact_instance_of::<PyString>()
            || value.is_exact_instance_of::<PyList>()
            || value.is_exact_instance_of::<PyTuple>()
    };
    // They are collected first, as Python code could change the dict.
    let candidates =
        entries.iter().map(|(_, value)| value).filter(|value| callback::is_indexable(value) && !is_common(value));
    for candidate in candidates.collect::<Vec<_>>() {
        if call(IS_ARRAY.get(entries.py())?, (candidate,))?.extract()? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// What an array beside a table is.
#[derive(Clone, Copy, PartialEq)]
pub enum Arrays {
    Columns,
    Lists,
}

/// Runs a program with no VM on the columns in `data` and `keywords`, and gives a column of their kind.
pub fn run_formula<'py>(
    py: Python<'py>,
    program: Program,
    data: Option<&Bound<'py, PyAny>>,
    keywords: Option<&Bound<'py, PyDict>>,
    arrays: Arrays,
) -> PyResult<Bound<'py, PyAny>> {
    static RUN_FORMULA: Imported = Imported::new("Peval._tables", "run_formula");
    call(RUN_FORMULA.get(py)?, (program, data, keywords, arrays == Arrays::Columns))
}

/// Whether `run_columns` can use this buffer of doubles in place.
#[pyfunction]
pub fn is_plain(buffer: &Bound<'_, PyAny>) -> bool {
    Buffer::<f64>::of(buffer).is_ok()
}

/// Whether a run of `program` may read each of these names.
#[pyfunction]
pub fn reads_names(program: &Program, names: Vec<Bound<'_, PyString>>) -> Vec<bool> {
    program.core.reads_names(&names.iter().map(|name| name.to_str().unwrap_or_default()).collect::<Vec<_>>())
}

/// Run `program` for each row of `out`, a plain buffer of doubles. Without a VM, only `pi` and `e` have defaults.
#[pyfunction]
#[expect(unsafe_code, reason = "the output is written in place")]
pub fn run_columns<'py>(
    vm: Option<&Vm>,
    program: &Program,
    columns: Vec<Description<'py>>,
    out: &Bound<'py, PyAny>,
    takes_any_kind: bool,
) -> PyResult<Outcome<'py>> {
    let (py, vm, mut output) = (out.py(), vm.map(Vm::open).transpose()?, Buffer::<f64>::of(out)?);
    let memory_limit = vm.map_or(Ok(jeval::DEFAULT_MEMORY), jeval::Vm::memory_limit).or_raise(py)?;
    let is_decimal = program.core.is_decimal();
    let target = Target { memory_limit, precision: Precision::of(is_decimal) };
    let (mut names, mut inputs) = (Vec::new(), Vec::new());
    for (name, layout, content) in &columns {
        // A name that is not read only serves for suggestions.
        let name = convert::name(name).unwrap_or_default();
        names.push(name);
        inputs.push(description::read(name, layout.to_str()?, content, target)?);
    }
    let is_output = |column: &Column| matches!(column, Column::Numbers(own) if own.addresses() == output.addresses());
    let are_numbers = inputs.iter().all(|column| matches!(column, Column::Numbers(_) | Column::Unread));
    let in_place = vm.filter(|_| !takes_any_kind && are_numbers && inputs.iter().any(is_output));
    let stay: Vec<bool> = inputs.iter().map(|column| in_place.is_some() && is_output(column)).collect();
    for (column, _) in inputs.iter_mut().zip(&stay).filter(|(_, stays)| !**stays) {
        copy_if_overlapping(column, &output);
    }
    let is_long = output.len().saturating_mul(program.core.classes().len()) >= LONG_WORK;
    let columns = inputs.iter().zip(&stay).map(|(column, &stays)| (!stays).then(|| column.borrowed()));
    let columns: Vec<(&str, Option<TableColumn<'_>>)> = names.into_iter().zip(columns).collect();
    // SAFETY: each column that overlaps the output has been copied, or is `None` in `columns`.
    let results = unsafe { output.as_mut_slice() }?;
    let wanted = if takes_any_kind { Wanted::Any } else { Wanted::Number };
    let meaning = caller::run(py, program.functions(), is_long, |host| {
        if let Some(vm) = in_place {
            return run_in_place(vm, &program.core, &columns, results, host);
        }
        let columns: Vec<_> = columns.into_iter().filter_map(|(name, column)| Some((name, column?))).collect();
        let table = Table { columns: &columns, wanted, refuses_totals: vm.is_none() };
        match vm {
            Some(vm) => vm.run_table(&program.core, &table, results, host),
            None => program.core.run_table(&table, results, host),
        }
    })?;
    match meaning {
        Results::Numbers { .. } if is_decimal && takes_any_kind => {
            // In decimal code only null is NaN, and that is how it is exported.
            let values =
                results.iter().map(|&number| export::object(py, &number.into(), true)).collect::<PyResult<_>>()?;
            results.iter_mut().zip(0u64..).for_each(|(result, row)| *result = row as f64);
            Ok((Vec::new(), Some(values)))
        }
        Results::Numbers { nulls } => Ok((nulls, None)),
        Results::Indexes(values) => outcome_of_indexes(py, results, &values, is_decimal),
    }
}

/// Results would overwrite rows that are still to be read.
fn copy_if_overlapping(column: &mut Column, output: &Buffer<f64>) {
    if let Column::Numbers(numbers) = column {
        let (own, written) = (numbers.addresses(), output.addresses());
        if own.start < written.end && written.start < own.end {
            *numbers = Doubles::Owned(numbers.as_slice().to_vec());
        }
    }
}

/// For columns of numbers, of which those that are `None` are the output itself.
fn run_in_place(
    vm: &jeval::Vm,
    program: &jeval::Program,
    columns: &[(&str, Option<TableColumn<'_>>)],
    output: &mut [f64],
    host: &mut dyn jeval::Host,
) -> jeval::Result<Results> {
    let columns = columns.iter().filter_map(|(name, column)| match column {
        None => Some((*name, jeval::Column::Output)),
        Some(TableColumn::Numbers(numbers)) => Some((*name, jeval::Column::Values(numbers))),
        Some(_) => None,
    });
    vm.run_all(program, &columns.collect::<Vec<_>>(), output, host)?;
    Ok(Results::Numbers { nulls: Vec::new() })
}

/// Only the values that some row has decide what kind of column the caller gets. The others become `None`.
fn outcome_of_indexes<'py>(
    py: Python<'py>,
    results: &mut [f64],
    values: &[Value],
    is_decimal: bool,
) -> PyResult<Outcome<'py>> {
    let mut is_used = vec![false; values.len()];
    for &index in &*results {
        is_used[index as usize] = true;
    }
    let used = values.iter().zip(is_used).map(|(value, is_used)| if is_used { value } else { &Value::Null });
    if is_decimal || used.clone().any(|value| value.as_number().is_none()) {
        return Ok((
            Vec::new(),
            Some(used.map(|value| export::object(py, value, is_decimal)).collect::<PyResult<_>>()?),
        ));
    }
    let nulls = (0..results.len()).filter(|&row| values[results[row] as usize].is_null()).collect();
    for result in results {
        *result = values[*result as usize].as_number().unwrap_or(f64::NAN);
    }
    Ok((nulls, None))
}

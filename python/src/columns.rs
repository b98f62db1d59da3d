//! Runs a program over buffers of doubles, in place. `Peval._columns` turns other inputs into such buffers.

use std::ffi::CStr;
use std::ops::Range;
use std::ptr::NonNull;

use jeval::Column;
use pyo3::buffer::PyUntypedBuffer;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::caller;
use crate::convert;
use crate::program::Program;
use crate::vm::Vm;

/// Fewer commands than this, over all rows, take about as long as handing over the GIL.
const LONG_WORK: usize = 50_000;

/// The ways in which a buffer's format can spell a double in this machine's byte order.
const NATIVE_DOUBLES: [&CStr; 4] = [c"d", c"@d", c"=d", if cfg!(target_endian = "little") { c"<d" } else { c">d" }];

/// Contiguous, aligned doubles. Their owner can neither free nor resize them while this lives.
struct Doubles {
    buffer: PyUntypedBuffer,
    memory: NonNull<[f64]>,
}

impl Doubles {
    fn of(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        let buffer = PyUntypedBuffer::get(object)?;
        let is_native = NATIVE_DOUBLES.contains(&buffer.format());
        let is_plain = is_native && buffer.item_size() == size_of::<f64>() && buffer.is_c_contiguous();
        // An empty buffer may point anywhere.
        let start: Option<NonNull<f64>> =
            if buffer.len_bytes() == 0 { Some(NonNull::dangling()) } else { NonNull::new(buffer.buf_ptr().cast()) };
        match start.filter(|start| is_plain && start.is_aligned()) {
            Some(start) => Ok(Self { memory: NonNull::slice_from_raw_parts(start, buffer.item_count()), buffer }),
            None => Err(PyTypeError::new_err("expected contiguous, aligned float64 values")),
        }
    }

    fn addresses(&self) -> Range<usize> {
        let start = self.memory.addr().get();
        start..start + self.buffer.len_bytes()
    }
}

/// Whether `run_columns` can use this buffer in place.
#[pyfunction]
pub fn is_plain(buffer: &Bound<'_, PyAny>) -> bool {
    Doubles::of(buffer).is_ok()
}

/// Where a column lies, seen from the output.
enum Input<'a> {
    Apart(&'a [f64]),
    /// A copy, because results would overwrite rows that are still to be read.
    Overlapping(Vec<f64>),
    Same,
}

#[expect(unsafe_code, reason = "the column is read in place")]
fn input<'a>(column: &'a Doubles, output: &Doubles) -> Input<'a> {
    let (own, written) = (column.addresses(), output.addresses());
    if own == written {
        return Input::Same;
    }
    // SAFETY: `Doubles` keeps the memory valid for 'a, and the slice outlives this call only if it lies apart from
    // the output. As with NumPy's own loops, callers must not write to a column meanwhile; its values index nothing.
    let values = unsafe { column.memory.as_ref() };
    if own.start < written.end && written.start < own.end {
        Input::Overlapping(values.to_vec())
    } else {
        Input::Apart(values)
    }
}

/// Run `program` for each row of `out`. It and the columns are contiguous, aligned float64 buffers.
#[pyfunction]
#[expect(unsafe_code, reason = "the output is written in place")]
pub fn run_columns(
    vm: &Vm,
    program: &Program,
    columns: Vec<(Bound<'_, PyString>, Bound<'_, PyAny>)>,
    out: &Bound<'_, PyAny>,
) -> PyResult<()> {
    let names = columns.iter().map(|(name, _)| convert::name(name)).collect::<PyResult<Vec<_>>>()?;
    let buffers = columns.iter().map(|(_, values)| Doubles::of(values)).collect::<PyResult<Vec<_>>>()?;
    let mut output = Doubles::of(out)?;
    if output.buffer.readonly() {
        return Err(PyTypeError::new_err("`out` is read-only"));
    }
    let inputs: Vec<Input<'_>> = buffers.iter().map(|column| input(column, &output)).collect();
    let sources = inputs.iter().map(|input| match input {
        Input::Apart(values) => Column::Values(values),
        Input::Overlapping(values) => Column::Values(values),
        Input::Same => Column::Output,
    });
    let columns: Vec<(&str, Column<'_>)> = names.into_iter().zip(sources).collect();
    // SAFETY: the buffer is writable and held to the end of this function, and no slice in `columns` overlaps it.
    let results = unsafe { output.memory.as_mut() };
    let is_long = results.len().saturating_mul(program.core.classes().len()) >= LONG_WORK;
    let vm = vm.open()?;
    caller::run(out.py(), &program.callables, is_long, |host| vm.run_all(&program.core, &columns, results, host))
}

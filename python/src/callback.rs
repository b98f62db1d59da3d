//! Calls that run the user's Python code, made so that the process can exit during one.
//!
//! Before 3.14, Python ends a daemon thread that wants the GIL at exit by unwinding its stack, and the process aborts
//! if that passes through Rust. These calls stop the unwinding and leave the thread asleep, as later Pythons do.
//! Code that PyO3's other calls run in passing, such as the `__eq__` of a key or a collection of garbage, has no guard.
#![expect(unsafe_code, reason = "PyO3 declares these functions as never unwinding")]

use std::hint::black_box;
use std::mem;
use std::sync::OnceLock;
use std::time::Duration;

use pyo3::ffi::{self, PyObject};
use pyo3::prelude::*;
use pyo3::types::{PyString, PyTuple};

struct SleepForever;

impl Drop for SleepForever {
    fn drop(&mut self) {
        loop {
            std::thread::sleep(Duration::from_secs(3600));
        }
    }
}

/// Dropping any reference can run a `__del__`. PyO3 drops them all with `_Py_DecRef`, and `build.rs` has the linker
/// send those calls here. Only glibc ends a thread by unwinding.
///
/// # Safety
/// The caller holds the GIL, and gives up a reference to `object`.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[unsafe(export_name = "__wrap__Py_DecRef")]
unsafe extern "C-unwind" fn drop_reference(object: *mut PyObject) {
    unsafe extern "C-unwind" {
        fn __real__Py_DecRef(object: *mut PyObject);
    }
    let guard = SleepForever;
    // SAFETY: the linker makes this Python's own function, whose conditions the caller meets.
    unsafe { __real__Py_DecRef(object) };
    mem::forget(guard);
}

/// Calls a function of Python's C interface that takes one object.
///
/// # Safety
/// `function` accepts any object while the GIL is held.
#[inline]
unsafe fn apply<T>(function: unsafe extern "C" fn(*mut PyObject) -> T, object: &Bound<'_, PyAny>) -> T {
    // SAFETY: the two conventions differ only in allowing unwinding. `black_box` keeps the optimiser from seeing
    // through the cast and removing the guard.
    let function: unsafe extern "C-unwind" fn(*mut PyObject) -> T = unsafe { mem::transmute(black_box(function)) };
    let guard = SleepForever;
    // SAFETY: a `Bound` is a live object, and proof of the GIL.
    let result = unsafe { function(object.as_ptr()) };
    mem::forget(guard);
    result
}

/// `callable(*arguments)`
#[inline]
pub fn call<'py>(
    callable: &Bound<'py, PyAny>,
    arguments: impl IntoPyObject<'py, Target = PyTuple, Output = Bound<'py, PyTuple>, Error: Into<PyErr>>,
) -> PyResult<Bound<'py, PyAny>> {
    type Declared = unsafe extern "C" fn(*mut PyObject, *mut PyObject) -> *mut PyObject;
    type Unwinding = unsafe extern "C-unwind" fn(*mut PyObject, *mut PyObject) -> *mut PyObject;
    let arguments = arguments.into_pyobject(callable.py()).map_err(Into::into)?;
    // SAFETY: as in `apply`.
    let function = unsafe { mem::transmute::<Declared, Unwinding>(black_box(ffi::PyObject_CallObject)) };
    let guard = SleepForever;
    // SAFETY: both objects are alive, the second is a tuple, and the GIL is held.
    let result = unsafe { function(callable.as_ptr(), arguments.as_ptr()) };
    mem::forget(guard);
    // SAFETY: the result is a new reference, or null with an exception set.
    unsafe { Bound::from_owned_ptr_or_err(callable.py(), result) }
}

/// `float(value)`, for a number.
#[inline]
pub fn float(value: &Bound<'_, PyAny>) -> PyResult<f64> {
    // SAFETY: it accepts any object.
    let number = unsafe { apply(ffi::PyFloat_AsDouble, value) };
    if number == -1.0
        && let Some(error) = PyErr::take(value.py())
    {
        return Err(error);
    }
    Ok(number)
}

/// Whether an object converts to a number and has no elements. This runs no Python code.
#[inline]
pub fn is_scalar_number(value: &Bound<'_, PyAny>) -> bool {
    // SAFETY: it accepts any object.
    (unsafe { ffi::PyNumber_Check(value.as_ptr()) }) != 0 && !is_indexable(value)
}

/// Whether an object, not being a dict, has `__getitem__`. This runs no Python code.
#[inline]
pub fn is_indexable(value: &Bound<'_, PyAny>) -> bool {
    // SAFETY: it accepts any object.
    unsafe { ffi::PySequence_Check(value.as_ptr()) != 0 }
}

/// `len(collection)`
pub fn length(collection: &Bound<'_, PyAny>) -> PyResult<usize> {
    // SAFETY: it accepts any object.
    usize::try_from(unsafe { apply(ffi::PyObject_Size, collection) }).map_err(|_| PyErr::fetch(collection.py()))
}

/// The items of an iterable.
pub fn items<'py>(
    iterable: &Bound<'py, PyAny>,
) -> PyResult<impl Iterator<Item = PyResult<Bound<'py, PyAny>>> + use<'py>> {
    let py = iterable.py();
    // SAFETY: it accepts any object, and gives a new reference, or null with an exception set.
    let iterator = unsafe { Bound::from_owned_ptr_or_err(py, apply(ffi::PyObject_GetIter, iterable)) }?;
    Ok(std::iter::from_fn(move || {
        // SAFETY: the object is an iterator. The result is a new reference, or null at the end or on an exception.
        match unsafe { Bound::from_owned_ptr_or_opt(py, apply(ffi::PyIter_Next, &iterator)) } {
            Some(item) => Some(Ok(item)),
            None => PyErr::take(py).map(Err),
        }
    }))
}

/// A function or a class of a Python module, which is imported when first called.
pub struct Imported {
    module: &'static str,
    name: &'static str,
    callable: OnceLock<Py<PyAny>>,
}

impl Imported {
    pub const fn new(module: &'static str, name: &'static str) -> Self {
        Self { module, name, callable: OnceLock::new() }
    }

    pub fn get<'py>(&self, py: Python<'py>) -> PyResult<&Bound<'py, PyAny>> {
        if let Some(callable) = self.callable.get() {
            return Ok(callable.bind(py));
        }
        // The import comes before the lock, as it lets other threads run, and one of them could fork.
        let name = PyString::new(py, self.module);
        // SAFETY: it takes a string, and gives a new reference, or null with an exception set.
        let module = unsafe { Bound::from_owned_ptr_or_err(py, apply(ffi::PyImport_Import, &name)) }?;
        let callable = module.getattr(self.name)?.unbind();
        Ok(self.callable.get_or_init(|| callable).bind(py))
    }
}

//! The memory of a Python buffer, as a slice.
#![expect(unsafe_code, reason = "buffers are read and written in place")]

use std::ops::Range;
use std::ptr::NonNull;

use pyo3::buffer::PyUntypedBuffer;
use pyo3::exceptions::PyTypeError;
use pyo3::ffi::PyObject;
use pyo3::prelude::*;

/// A type for which any bits are valid, and the letters by which a buffer's format may name it.
pub trait Element: Copy {
    const LETTERS: &[u8];
}

impl Element for f64 {
    const LETTERS: &[u8] = b"d";
}

impl Element for i32 {
    const LETTERS: &[u8] = b"il";
}

impl Element for u8 {
    const LETTERS: &[u8] = b"?";
}

impl Element for *mut PyObject {
    const LETTERS: &[u8] = b"O";
}

/// The marks with which a format can name this machine's byte order.
const NATIVE_ORDER: [u8; 3] = [b'@', b'=', if cfg!(target_endian = "little") { b'<' } else { b'>' }];

/// Contiguous, aligned elements. Their owner can neither free nor resize them while this lives.
pub struct Buffer<T> {
    buffer: PyUntypedBuffer,
    memory: NonNull<[T]>,
}

impl<T: Element> Buffer<T> {
    pub fn of(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        let buffer = PyUntypedBuffer::get(object)?;
        let is_native = match buffer.format().to_bytes() {
            [letter] => T::LETTERS.contains(letter),
            [order, letter] => NATIVE_ORDER.contains(order) && T::LETTERS.contains(letter),
            _ => false,
        };
        let is_plain = is_native && buffer.item_size() == size_of::<T>() && buffer.is_c_contiguous();
        // An empty buffer may point anywhere.
        let start: Option<NonNull<T>> =
            if buffer.len_bytes() == 0 { Some(NonNull::dangling()) } else { NonNull::new(buffer.buf_ptr().cast()) };
        match start.filter(|start| is_plain && start.is_aligned()) {
            Some(start) => Ok(Self { memory: NonNull::slice_from_raw_parts(start, buffer.item_count()), buffer }),
            None => Err(PyTypeError::new_err("expected contiguous, aligned values")),
        }
    }

    pub fn len(&self) -> usize {
        self.memory.len()
    }

    pub fn addresses(&self) -> Range<usize> {
        let start = self.memory.addr().get();
        start..start + self.buffer.len_bytes()
    }

    /// As with NumPy's own loops, callers must not write to a column during a run.
    pub fn as_slice(&self) -> &[T] {
        // SAFETY: the buffer keeps the memory valid, and any bits are a `T`.
        unsafe { self.memory.as_ref() }
    }

    /// # Safety
    /// No slice of another buffer may overlap the result while it lives.
    pub unsafe fn as_mut_slice(&mut self) -> PyResult<&mut [T]> {
        if self.buffer.readonly() {
            return Err(PyTypeError::new_err("`out` is read-only"));
        }
        // SAFETY: the buffer is writable and keeps the memory valid.
        Ok(unsafe { self.memory.as_mut() })
    }
}

impl Buffer<*mut PyObject> {
    /// The object that a row holds now. The caller must run no Python code while it only borrows it.
    #[inline]
    pub fn object<'a, 'py>(&'a self, py: Python<'py>, row: usize) -> Option<Borrowed<'a, 'py, PyAny>> {
        // SAFETY: an array of objects holds a reference to each, or null, and the GIL keeps it from changing.
        unsafe { Borrowed::from_ptr_or_opt(py, *self.as_slice().get(row)?) }
    }
}

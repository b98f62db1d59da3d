//! The Arrow C stream interface, by which polars, pyarrow and pandas lend a column without copying it.
//!
//! The three structures are those of <https://arrow.apache.org/docs/format/CDataInterface.html>. A producer is trusted
//! to give buffers as long as its format and length call for. What they hold is checked as it is used.
#![expect(unsafe_code, reason = "this is a C interface")]

use std::ffi::{CStr, c_char, c_int, c_void};
use std::mem::MaybeUninit;
use std::ptr::NonNull;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

#[repr(C)]
pub struct Schema {
    format: *const c_char,
    name: *const c_char,
    metadata: *const c_char,
    flags: i64,
    n_children: i64,
    children: *mut *mut Self,
    dictionary: *mut Self,
    release: Option<unsafe extern "C" fn(*mut Self)>,
    private_data: *mut c_void,
}

#[repr(C)]
pub struct Array {
    length: i64,
    null_count: i64,
    offset: i64,
    n_buffers: i64,
    n_children: i64,
    buffers: *const *const u8,
    children: *mut *mut Self,
    dictionary: *mut Self,
    release: Option<unsafe extern "C" fn(*mut Self)>,
    private_data: *mut c_void,
}

#[repr(C)]
struct Stream {
    get_schema: Option<unsafe extern "C" fn(*mut Self, *mut Schema) -> c_int>,
    get_next: Option<unsafe extern "C" fn(*mut Self, *mut Array) -> c_int>,
    get_last_error: Option<unsafe extern "C" fn(*mut Self) -> *const c_char>,
    release: Option<unsafe extern "C" fn(*mut Self)>,
    private_data: *mut c_void,
}

// SAFETY: an array never changes, and through a shared reference it is only read.
unsafe impl Sync for Array {}

impl Drop for Schema {
    fn drop(&mut self) {
        if let Some(release) = self.release {
            // SAFETY: the producer gave us this schema to release, once.
            unsafe { release(self) }
        }
    }
}

impl Drop for Array {
    fn drop(&mut self) {
        if let Some(release) = self.release {
            // SAFETY: the producer gave us this array to release, once.
            unsafe { release(self) }
        }
    }
}

/// The type and the chunks of the column in a capsule from `__arrow_c_stream__`. They outlive the capsule.
pub fn read_stream(capsule: &Bound<'_, PyAny>) -> PyResult<(Schema, Vec<Array>)> {
    let stream: NonNull<Stream> = capsule.cast::<PyCapsule>()?.pointer_checked(Some(c"arrow_array_stream"))?.cast();
    // SAFETY: a capsule of this name holds a stream.
    let &Stream { get_schema: Some(get_schema), get_next: Some(get_next), release: Some(_), .. } =
        (unsafe { stream.as_ref() })
    else {
        return Err(malformed());
    };
    // SAFETY: both callbacks belong to this stream, which is not released, and zeros are a released schema or array.
    let schema = unsafe { fetch(stream, get_schema) }?;
    let mut chunks = Vec::new();
    loop {
        // SAFETY: as above.
        let chunk = unsafe { fetch(stream, get_next) }?;
        if chunk.release.is_none() {
            return Ok((schema, chunks));
        }
        chunks.push(chunk);
    }
}

/// # Safety
/// `get` is a callback of `stream`, which is live, and zeros are a valid `T`.
unsafe fn fetch<T>(stream: NonNull<Stream>, get: unsafe extern "C" fn(*mut Stream, *mut T) -> c_int) -> PyResult<T> {
    let mut fetched = MaybeUninit::zeroed();
    // SAFETY: the caller's promise.
    unsafe {
        if get(stream.as_ptr(), fetched.as_mut_ptr()) == 0 { Ok(fetched.assume_init()) } else { Err(malformed()) }
    }
}

pub fn malformed() -> PyErr {
    PyValueError::new_err("an Arrow column could not be read")
}

impl Schema {
    pub fn format(&self) -> &[u8] {
        // SAFETY: a schema that is not released has a format.
        self.release.map_or(&[], |_| unsafe { CStr::from_ptr(self.format) }.to_bytes())
    }

    pub fn dictionary(&self) -> Option<&Self> {
        // SAFETY: it is null, or lives as long as its parent.
        unsafe { self.dictionary.as_ref() }
    }
}

/// Bits, of which the lowest of each byte comes first.
#[derive(Clone, Copy)]
pub struct Bits<'a> {
    bytes: &'a [u8],
    offset: usize,
}

impl Bits<'_> {
    #[inline]
    pub fn get(self, row: usize) -> bool {
        let bit = self.offset + row;
        self.bytes[bit / 8] >> (bit % 8) & 1 != 0
    }
}

impl Array {
    pub fn len(&self) -> usize {
        self.length as usize
    }

    pub fn buffer_count(&self) -> usize {
        self.n_buffers as usize
    }

    pub fn dictionary(&self) -> Option<&Self> {
        // SAFETY: it is null, or lives as long as its parent.
        unsafe { self.dictionary.as_ref() }
    }

    /// The first `length` bytes of a buffer. There are none if it is missing.
    ///
    /// # Safety
    /// The array's format gives that buffer at least so many.
    #[inline]
    pub unsafe fn bytes(&self, buffer: usize, length: usize) -> &[u8] {
        // SAFETY: there are `n_buffers` pointers, each null or valid while the array is.
        unsafe {
            let start = if buffer < self.buffer_count() { *self.buffers.add(buffer) } else { std::ptr::null() };
            if start.is_null() { &[] } else { std::slice::from_raw_parts(start, length) }
        }
    }

    /// The elements of the second buffer, from the array's first row on. They need not be aligned.
    ///
    /// # Safety
    /// The array's format puts elements of `N` bytes there, one for each row and `extra` more.
    #[inline]
    pub unsafe fn elements<const N: usize>(&self, extra: usize) -> &[[u8; N]] {
        let (offset, rows) = (self.offset as usize, self.len());
        // SAFETY: the caller's promise. An empty array need not have even its extra elements.
        let bytes = if rows == 0 { &[] } else { unsafe { self.bytes(1, (offset + rows + extra) * N) } };
        bytes.as_chunks().0.get(offset..).unwrap_or_default()
    }

    /// # Safety
    /// The array's format puts a bit for each row in that buffer.
    #[inline]
    pub unsafe fn bits(&self, buffer: usize) -> Option<Bits<'_>> {
        let offset = self.offset as usize;
        // SAFETY: the caller's promise.
        let bytes = unsafe { self.bytes(buffer, (offset + self.len()).div_ceil(8)) };
        (!bytes.is_empty()).then_some(Bits { bytes, offset })
    }

    /// Which rows are not gaps, unless all are. Not for unions, which have no such buffer.
    #[inline]
    pub fn validity(&self) -> Option<Bits<'_>> {
        // SAFETY: the first buffer of every format that is read here.
        if self.null_count == 0 { None } else { unsafe { self.bits(0) } }
    }
}

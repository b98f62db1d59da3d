//! Checks the pointers that C passes in, and makes those that it gets back.

use std::ffi::{CStr, CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::error::{Error, ErrorKind, Result, Span};

/// As the length of a text: it ends at its first NUL.
pub(super) const JEVAL_NUL_TERMINATED: usize = usize::MAX;

/// The name of a field or a parameter.
#[repr(C)]
pub struct JevalName {
    /// Its first byte.
    pub text: *const c_char,
    /// Its length in bytes, or `JEVAL_NUL_TERMINATED`.
    pub length: usize,
}

#[cold]
fn null(parameter: &str) -> Error {
    Error::argument(format!("`{parameter}` is null"))
}

/// A handle, or the place for a result. Exports take both before they work, so that a null one changes nothing.
#[inline]
pub fn required<T>(pointer: Option<T>, parameter: &str) -> Result<T> {
    pointer.ok_or_else(|| null(parameter))
}

/// Refuses what cannot be an array. An empty one may be null, as an empty `std::vector`'s is.
#[inline]
pub fn check_array<T>(pointer: *const T, length: usize, parameter: &str) -> Result<()> {
    if length == 0 {
        Ok(())
    } else if pointer.is_null() {
        Err(null(parameter))
    } else if !pointer.is_aligned() {
        Err(Error::argument(format!("`{parameter}` is not aligned for its type")))
    } else if length > isize::MAX.cast_unsigned() / size_of::<T>() {
        Err(too_long(parameter))
    } else {
        Ok(())
    }
}

#[cold]
fn too_long(parameter: &str) -> Error {
    Error::argument(format!("`{parameter}` is longer than any array; was its length negative?"))
}

/// # Safety
/// `pointer` is null, or points to `length` items that do not change for `'a`.
#[inline]
pub unsafe fn array<'a, T>(pointer: *const T, length: usize, parameter: &str) -> Result<&'a [T]> {
    check_array(pointer, length, parameter)?;
    // SAFETY: it is aligned and not null, and the caller vouches for the items.
    Ok(if length == 0 { &[] } else { unsafe { std::slice::from_raw_parts(pointer, length) } })
}

/// # Safety
/// As for [`array`]; with [`JEVAL_NUL_TERMINATED`], up to a NUL.
#[inline]
pub unsafe fn text<'a>(pointer: *const c_char, length: usize, parameter: &str) -> Result<&'a str> {
    let bytes = if length == JEVAL_NUL_TERMINATED && !pointer.is_null() {
        // SAFETY: this length promises a NUL.
        unsafe { CStr::from_ptr(pointer) }.to_bytes()
    } else {
        // SAFETY: the caller vouches for `length` bytes.
        unsafe { array(pointer.cast::<u8>(), length, parameter) }?
    };
    // Unlike `from_utf8` this is inlined, which counts for a one-letter name in a hot loop.
    if bytes.is_ascii() {
        // SAFETY: ASCII is UTF-8.
        return Ok(unsafe { str::from_utf8_unchecked(bytes) });
    }
    str::from_utf8(bytes).map_err(|problem| not_utf8(bytes, problem))
}

/// # Safety
/// As for [`array`], and for each name as for [`text`].
pub unsafe fn names<'a>(pointer: *const JevalName, count: usize, parameter: &str) -> Result<Vec<&'a str>> {
    // SAFETY: the caller vouches for the array.
    let names = unsafe { array(pointer, count, parameter) }?;
    // SAFETY: the caller vouches for each name.
    names.iter().map(|name| unsafe { text(name.text, name.length, "text") }).collect()
}

#[cold]
fn not_utf8(bytes: &[u8], problem: std::str::Utf8Error) -> Error {
    let start = problem.valid_up_to();
    let end = problem.error_len().map_or(bytes.len(), |length| start + length);
    // One `?` for each bad byte keeps the offsets.
    let mut shown = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        shown.push_str(chunk.valid());
        shown.extend(chunk.invalid().iter().map(|_| '?'));
    }
    Error::new(ErrorKind::Syntax, format!("the byte 0x{:02X} is not valid UTF-8", bytes[start]), Span::new(start, end))
        .with_help("convert the text to UTF-8")
        .within(shown)
}

/// Freeing has no status to report a panic by, and a leak is better than an abort.
pub fn free<T>(handle: Option<Box<T>>) {
    drop(catch_unwind(AssertUnwindSafe(|| drop(handle))));
}

pub fn c_string(text: String) -> CString {
    let text = if text.contains('\0') { text.replace('\0', "\u{FFFD}") } else { text };
    CString::new(text).unwrap_or_default()
}

/// Frees a string that a call stored through a `char **`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn jeval_string_free(string: *mut c_char) {
    if !string.is_null() {
        // SAFETY: every such string comes from `CString::into_raw`, and the caller gives it up.
        drop(unsafe { CString::from_raw(string) });
    }
}

//! The one place where errors and panics become a status and a `JevalError`.

use std::ffi::{CString, c_char};
use std::mem::MaybeUninit;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{ptr, thread};

use super::pointers::{c_string, free};
use crate::error::{Error, ErrorKind, Result};
use crate::ffi::panic_message;

/// How a call ended.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JevalStatus {
    /// It succeeded.
    Ok = 0,
    /// The text is not a formula, a script or machine code.
    Syntax = 1,
    /// A function is unknown, or a variable has no value.
    Name = 2,
    /// A function got the wrong number of arguments.
    Arity = 3,
    /// A limit was passed.
    Limit = 4,
    /// The caller passed a bad argument, such as a null pointer.
    Argument = 5,
    /// Another thread is using the VM.
    Busy = 6,
    /// Jeval has a bug.
    Internal = 7,
    /// An operator or a function met a kind of value that it does not take.
    Type = 8,
    /// A value is of the right kind but cannot be used.
    Value = 9,
}

/// Why a call failed.
pub struct JevalError {
    report: CString,
    span: Range<usize>,
}

/// Runs the body of an export.
#[inline(always)]
pub fn guard(error: Option<&mut MaybeUninit<Box<JevalError>>>, body: impl FnOnce() -> Result<()>) -> JevalStatus {
    match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => JevalStatus::Ok,
        Ok(Err(failure)) => fail(error, Ok(failure)),
        Err(panic) => fail(error, Err(panic)),
    }
}

#[cold]
#[inline(never)]
fn fail(error: Option<&mut MaybeUninit<Box<JevalError>>>, failure: thread::Result<Error>) -> JevalStatus {
    // Rendering a report is Rust code too, and could panic.
    let explain = |failure: Error| (status_of(failure.kind()), failure.to_string(), failure.span());
    let (status, report, span) = failure
        .and_then(|failure| catch_unwind(AssertUnwindSafe(|| explain(failure))))
        .unwrap_or_else(|panic| (JevalStatus::Internal, panic_message(&*panic), 0..0));
    if let Some(error) = error {
        error.write(Box::new(JevalError { report: c_string(report), span }));
    }
    status
}

fn status_of(kind: ErrorKind) -> JevalStatus {
    match kind {
        ErrorKind::Syntax => JevalStatus::Syntax,
        ErrorKind::Name => JevalStatus::Name,
        ErrorKind::Arity => JevalStatus::Arity,
        ErrorKind::Limit => JevalStatus::Limit,
        ErrorKind::Argument => JevalStatus::Argument,
        ErrorKind::Busy => JevalStatus::Busy,
        ErrorKind::Type => JevalStatus::Type,
        ErrorKind::Value => JevalStatus::Value,
        // C has no way to define a host function.
        ErrorKind::Host => JevalStatus::Internal,
    }
}

/// The source line, a marker, the message and any help, in UTF-8. The error owns it. Null gives null.
#[unsafe(no_mangle)]
pub extern "C" fn jeval_error_report(error: Option<&JevalError>) -> *const c_char {
    error.map_or(ptr::null(), |error| error.report.as_ptr())
}

/// The offset of the cause's first byte in the text, or 0 if it has no place.
#[unsafe(no_mangle)]
pub extern "C" fn jeval_error_start(error: Option<&JevalError>) -> usize {
    error.map_or(0, |error| error.span.start)
}

/// The offset just past the cause's last byte, or 0 if it has no place.
#[unsafe(no_mangle)]
pub extern "C" fn jeval_error_end(error: Option<&JevalError>) -> usize {
    error.map_or(0, |error| error.span.end)
}

/// Frees an error and its report.
#[unsafe(no_mangle)]
pub extern "C" fn jeval_error_free(error: Option<Box<JevalError>>) {
    free(error);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_status_and_a_report() {
        let mut error = MaybeUninit::uninit();
        assert_eq!(guard(Some(&mut error), || panic!("out of cheese")), JevalStatus::Internal);
        // SAFETY: the failed call stored a box there.
        let error = unsafe { error.assume_init() };
        assert!(error.report.to_str().unwrap().ends_with("out of cheese"));
    }
}

//! The one place where errors and panics become exceptions.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use jni::sys::jvalue;

use super::env::{Jvm, call_jni};
use super::members::EXCEPTION;
use super::thrown::exception_in;
use super::types::Object;
use crate::error::{Error, ErrorKind, Result};
use crate::ffi::panic_message;

impl Jvm {
    /// Runs the body of a native method. If that fails, it throws, and Java never sees the value that it gives.
    #[inline(always)]
    pub fn guard<T: Default>(&self, body: impl FnOnce(&Self) -> Result<T>) -> T {
        match catch_unwind(AssertUnwindSafe(|| body(self))) {
            Ok(Ok(value)) => return value,
            Ok(Err(error)) => self.throw_error(&error),
            Err(panic) => self.throw_panic(&panic_message(&*panic)),
        }
        T::default()
    }

    /// An exception that is pending already is left to go on, and a host function's is thrown as it was.
    #[cold]
    fn throw_error(&self, error: &Error) {
        if self.check().is_ok() {
            let exception = || exception_in(error).map_or_else(|| self.exception(error), Ok);
            match catch_unwind(AssertUnwindSafe(exception)) {
                Ok(exception) => self.throw(exception),
                Err(panic) => self.throw_panic(&panic_message(&*panic)),
            }
        }
    }

    #[cold]
    fn throw_panic(&self, message: &str) {
        if self.check().is_ok() {
            self.throw(self.new_exception("panic", message, 0..0));
        }
    }

    /// If the exception could not be made, the reason for that is pending instead.
    fn throw(&self, exception: Result<Object>) {
        if let Ok(exception) = exception {
            // SAFETY: it is one that was thrown before, or that `Native.exception` gave.
            unsafe { call_jni!(self, Throw, exception.0) };
        }
    }

    /// The exception for an error, not yet thrown.
    pub fn exception(&self, error: &Error) -> Result<Object> {
        debug_assert_ne!(error.kind(), ErrorKind::Host, "a host's exception is pending instead");
        self.new_exception(error.kind().name(), &error.to_string(), error.utf16_span())
    }

    fn new_exception(&self, kind: &str, report: &str, span: Range<usize>) -> Result<Object> {
        let (kind, report) = (self.new_string(kind)?, self.new_string(report)?);
        let [start, end] = [span.start, span.end].map(|index| jvalue { i: index as i32 });
        let exception =
            self.call_for_object(&EXCEPTION, &[jvalue { l: kind.0 }, jvalue { l: report.0 }, start, end])?;
        self.release(kind);
        self.release(report);
        Ok(exception)
    }
}

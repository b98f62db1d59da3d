//! A host function's exception, carried in an [`Error`] so that a script may catch it.

use std::ptr;
use std::sync::Arc;

use jni::sys::{JavaVM, jobject, jvalue};

use super::env::{Jvm, call_jni};
use super::members::CATCHABLE_MESSAGE;
use super::types::{JavaString, Object};
use crate::error::{Error, Result};

/// A global reference, as a loop may catch more exceptions than there is room for local ones.
struct Thrown {
    java: *mut JavaVM,
    exception: jobject,
}

// SAFETY: the JVM's address and a global reference are valid on every thread.
unsafe impl Send for Thrown {}
// SAFETY: as above, and neither ever changes.
unsafe impl Sync for Thrown {}

impl Drop for Thrown {
    fn drop(&mut self) {
        // SAFETY: an error ends with the native call that made it, so this is the running JVM.
        if let Some(jvm) = unsafe { super::attached(self.java) } {
            // SAFETY: it is a global reference that only this owns, and may be deleted with an exception pending.
            unsafe { call_jni!(jvm, DeleteGlobalRef, self.exception) };
        }
    }
}

impl Jvm {
    /// As [`Self::check`], after a call of the user's code. An exception that a script may catch moves into the error.
    #[inline]
    pub fn check_host(&self) -> Result<()> {
        self.check().map_err(|_| self.take_exception())
    }

    #[cold]
    fn take_exception(&self) -> Error {
        // SAFETY: it may be called at any time.
        let exception = Object::new(unsafe { call_jni!(self, ExceptionOccurred) });
        self.clear_exception();
        let error = self.carry(exception).unwrap_or_else(|_| {
            self.clear_exception();
            // SAFETY: it is the exception that was pending.
            unsafe { call_jni!(self, Throw, exception.0) };
            Error::host()
        });
        self.release(exception);
        error
    }

    /// Fails if no script may catch the exception, or if there is no stack or memory left to ask.
    fn carry(&self, exception: Object) -> Result<Error> {
        let string: JavaString = self.call_for_object(&CATCHABLE_MESSAGE, &[jvalue { l: exception.0 }])?;
        if string.is_null() {
            return Err(Error::host());
        }
        let message = self.string(string);
        self.release(string);
        let mut java = ptr::null_mut();
        // SAFETY: `java` has room for the address.
        unsafe { call_jni!(self, GetJavaVM, &mut java) };
        // SAFETY: it is a live reference.
        let exception = unsafe { call_jni!(self, NewGlobalRef, exception.0) };
        if exception.is_null() {
            return Err(Error::host());
        }
        Ok(Error::host_exception(message, Arc::new(Thrown { java, exception })))
    }

    fn clear_exception(&self) {
        // SAFETY: it may be called at any time.
        unsafe { call_jni!(self, ExceptionClear) };
    }
}

/// The exception that an error carries. It is valid as long as the error.
pub fn exception_in(error: &Error) -> Option<Object> {
    Some(Object::new(error.exception()?.downcast_ref::<Thrown>()?.exception))
}

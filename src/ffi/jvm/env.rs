//! The JVM as one native call sees it. `strings`, `arrays`, `members` and `exceptions` add the safe methods.
//!
//! Every call goes straight through the function table. The safe methods of `jni` cost more than a run, and call Java
//! to look at an exception, which crashes the JVM when that exception is a stack overflow.

use jni::sys::{JNIEnv, jclass};

use super::types::Reference;
use crate::error::{Error, Result};

/// Calls a function of the JNI table. It is unsafe as that function is.
macro_rules! call_jni {
    ($jvm:expr, $function:ident $(, $argument:expr)*) => {
        ((**$jvm.env).v1_4.$function)($jvm.env $(, $argument)*)
    };
}
pub(super) use call_jni;

/// The JVM, for the length of one native call. A method that fails leaves an exception pending.
pub struct Jvm {
    pub(super) env: *mut JNIEnv,
    /// The class `Native`.
    pub(super) class: jclass,
}

impl Jvm {
    /// # Safety
    /// `env` belongs to this thread, which is inside a call from the JVM, and `class` is a reference to `Native`.
    pub unsafe fn new(env: *mut JNIEnv, class: jclass) -> Self {
        Self { env, class }
    }

    /// Fails if an exception is pending.
    pub fn check(&self) -> Result<()> {
        // SAFETY: it may be called at any time.
        if unsafe { call_jni!(self, ExceptionCheck) } { Err(Error::host()) } else { Ok(()) }
    }

    /// Makes room for another local reference.
    pub fn release<T>(&self, reference: Reference<T>) {
        if !reference.is_null() {
            // SAFETY: it is a local reference, and its callers do not use it again.
            unsafe { call_jni!(self, DeleteLocalRef, reference.0) }
        }
    }
}

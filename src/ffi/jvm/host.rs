//! The JVM as a run's host.

use jni_sys::jvalue;

use super::env::{Jvm, call_jni};
use super::members::{CALL_HOST, IS_INTERRUPTED};
use super::types::{Array, Object};
use crate::engine::Host;
use crate::error::Result;

pub struct JavaHost<'a> {
    pub jvm: &'a Jvm,
    /// The program's host functions. They come with each call, as a global reference could keep them for good.
    pub functions: Array<Object>,
}

impl Host for JavaHost<'_> {
    fn call(&mut self, function: usize, arguments: &[f64]) -> Result<f64> {
        let (a, b, all) = match *arguments {
            [a] => (a, 0.0, Array::default()),
            [a, b] => (a, b, Array::default()),
            _ => (0.0, 0.0, self.jvm.new_array(arguments)?),
        };
        let [function, arity] = [function, arguments.len()].map(|count| jvalue { i: count as i32 });
        let values =
            [jvalue { l: self.functions.0 }, function, arity, jvalue { d: a }, jvalue { d: b }, jvalue { l: all.0 }];
        let method = self.jvm.static_method(&CALL_HOST)?;
        // SAFETY: the values match the descriptor of `CALL_HOST`.
        let result = unsafe { call_jni!(self.jvm, CallStaticDoubleMethodA, self.jvm.class, method, values.as_ptr()) };
        self.jvm.check()?;
        self.jvm.release(all);
        Ok(result)
    }

    /// An exception from asking, such as a stack overflow, ends the run too.
    fn is_interrupted(&mut self) -> bool {
        let Ok(method) = self.jvm.check().and_then(|()| self.jvm.static_method(&IS_INTERRUPTED)) else { return true };
        // SAFETY: `IS_INTERRUPTED` takes no argument.
        let answer = unsafe { call_jni!(self.jvm, CallStaticBooleanMethodA, self.jvm.class, method, std::ptr::null()) };
        self.jvm.check().is_err() || answer
    }
}

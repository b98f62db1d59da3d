//! The JVM as a run's host.

use jni::sys::jvalue;

use super::env::{Jvm, call_jni};
use super::members::{CALL_HOST, CALL_VALUES, IS_INTERRUPTED, PRINT};
use super::types::{Array, Object};
use crate::engine::{Host, NoHost};
use crate::error::Result;
use crate::program::Program;
use crate::value::Value;

pub struct JavaHost<'a> {
    jvm: &'a Jvm,
    /// The program's host functions. They come with each call, as a global reference could keep them for good.
    functions: Array<Object>,
    /// The `Appendable` that `print` writes to, or null if there is no `print`.
    output: Object,
    is_decimal: bool,
}

impl<'a> JavaHost<'a> {
    pub fn new(jvm: &'a Jvm, program: &Program, functions: Array<Object>) -> Self {
        Self { jvm, functions, output: Object::default(), is_decimal: program.is_decimal() }
    }

    /// A host with `print` and no functions.
    pub fn printing_to(jvm: &'a Jvm, output: Object) -> Self {
        Self { jvm, functions: Array::default(), output, is_decimal: false }
    }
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
        let outcome = self.jvm.check_host();
        self.jvm.release(all);
        outcome.map(|()| result)
    }

    fn call_values(&mut self, function: usize, arguments: &[Value], memory_limit: usize) -> Result<Value> {
        let arguments = self.jvm.pack_all(arguments, self.is_decimal)?;
        let (function, limit) = (jvalue { i: function as i32 }, i64::try_from(memory_limit).unwrap_or(i64::MAX));
        let values = [jvalue { l: self.functions.0 }, function, jvalue { l: arguments.0 }, jvalue { j: limit }];
        let packed = self.jvm.call_for_object(&CALL_VALUES, &values);
        self.jvm.release(arguments);
        self.jvm.check_host()?;
        let packed = packed?;
        let result = self.jvm.unpack(packed, memory_limit, self.is_decimal);
        self.jvm.release(packed);
        result
    }

    /// A writer that fails ends the run.
    fn print(&mut self, line: &str) -> Result<()> {
        if self.output.is_null() {
            return NoHost.print(line);
        }
        let line = self.jvm.new_string(line)?;
        self.jvm.call_for_nothing(&PRINT, &[jvalue { l: self.output.0 }, jvalue { l: line.0 }])?;
        self.jvm.release(line);
        Ok(())
    }

    /// An exception from asking, such as a stack overflow, ends the run too.
    fn is_interrupted(&mut self) -> bool {
        let Ok(method) = self.jvm.check().and_then(|()| self.jvm.static_method(&IS_INTERRUPTED)) else { return true };
        // SAFETY: `IS_INTERRUPTED` takes no argument.
        let answer = unsafe { call_jni!(self.jvm, CallStaticBooleanMethodA, self.jvm.class, method, std::ptr::null()) };
        self.jvm.check().is_err() || answer
    }
}

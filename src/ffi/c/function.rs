//! Exports for [`Function`].

use std::ffi::c_char;
use std::mem::MaybeUninit;
use std::ptr::NonNull;

use super::compiler::JevalCompiler;
use super::pointers::{JevalName, array, free, names, required, text};
use super::status::{JevalError, JevalStatus, guard};
use crate::algebra::Function;
use crate::engine::NoHost;

/// A formula that takes its variables as arguments. It has no state, and threads may share it.
pub struct JevalFunction(Function);

/// Compiles a formula as a function of `parameters`. It may read no other variable but `pi` and `e`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn jeval_compiler_function(
    compiler: Option<&JevalCompiler>,
    source: *const c_char,
    length: usize,
    parameters: *const JevalName,
    parameter_count: usize,
    function: Option<&mut MaybeUninit<Box<JevalFunction>>>,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    guard(error, || {
        // SAFETY: the caller vouches for `length` bytes of source, and the function keeps a copy.
        let source = unsafe { text(source, length, "source") }?;
        // SAFETY: the caller vouches for `parameter_count` names, which are only looked up.
        let parameters = unsafe { names(parameters, parameter_count, "parameters") }?;
        let (compiler, function) = (required(compiler, "compiler")?, required(function, "function")?);
        function.write(Box::new(JevalFunction(compiler.0.parse(source)?.function(&parameters)?)));
        Ok(())
    })
}

/// Calls a function with one number for each parameter, under the default limits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn jeval_function_call(
    function: Option<&JevalFunction>,
    arguments: *const f64,
    argument_count: usize,
    result: *mut f64,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    guard(error, || {
        // SAFETY: the caller vouches for `argument_count` numbers.
        let arguments = unsafe { array(arguments, argument_count, "arguments") }?;
        let (function, result) = (required(function, "function")?, required(NonNull::new(result), "result")?);
        let value = function.0.call(arguments, &mut NoHost)?;
        // SAFETY: the caller vouches for the place. It may be that of an argument, which is no longer read.
        unsafe { result.write(value) };
        Ok(())
    })
}

/// The function's native code, which takes an array of `argument_count` numbers and cannot fail. Any thread may call it
/// until the function is freed. Null if the count is wrong, or if there is no such code: a formula of arithmetic gets
/// it after some ten thousand calls.
#[unsafe(no_mangle)]
#[cfg_attr(not(feature = "native"), expect(unused_variables, reason = "this build has no native code"))]
pub extern "C" fn jeval_function_native(
    function: Option<&JevalFunction>,
    argument_count: usize,
) -> Option<unsafe extern "C" fn(arguments: *const f64) -> f64> {
    #[cfg(feature = "native")]
    return crate::engine::native::formula(function?.0.native.code()?, argument_count);
    #[cfg(not(feature = "native"))]
    None
}

/// Frees a function.
#[unsafe(no_mangle)]
pub extern "C" fn jeval_function_free(function: Option<Box<JevalFunction>>) {
    free(function);
}

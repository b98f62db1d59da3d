//! Exports that evaluate text in one call, with state for each thread.

use std::cell::RefCell;
use std::ffi::c_char;
use std::mem::MaybeUninit;
use std::thread::LocalKey;

use super::console::StandardOutput;
use super::pointers::{required, text};
use super::status::{JevalError, JevalStatus, guard};
use crate::compile::Compiler;
use crate::error::{Error, Result};
use crate::syntax::host::Console;
use crate::vm::{Calculator, Vm};

thread_local! {
    static CALCULATOR: RefCell<Calculator> = RefCell::new(Calculator::with_console(Console::Print));
    static COMPILER_AND_VM: RefCell<(Compiler, Vm)> = RefCell::default();
}

/// A C++ destructor can call after the thread's state is gone.
fn with_state<T>(state: &'static LocalKey<RefCell<T>>, body: impl FnOnce(&mut T) -> Result<f64>) -> Result<f64> {
    let gone = |_| Error::argument("this thread is ending and its variables are gone; use a compiler and a VM");
    state.try_with(|state| body(&mut state.borrow_mut())).map_err(gone)?
}

/// Interprets a formula or a script. Each thread remembers `ans`, assignments and definitions, unless the call fails.
/// `print` writes to `stdout`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn jeval_eval(
    source: *const c_char,
    length: usize,
    result: Option<&mut MaybeUninit<f64>>,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    guard(error, || {
        // SAFETY: the caller vouches for `length` bytes of source, and the calculator copies what it keeps.
        let source = unsafe { text(source, length, "source") }?;
        let result = required(result, "result")?;
        result.write(with_state(&CALCULATOR, |calculator| calculator.eval(source, &mut StandardOutput))?);
        Ok(())
    })
}

/// Compiles a formula or a script and runs it, with a compiler and a VM that each thread has for this function alone.
/// If the call fails, no variable or definition has changed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn jeval_compile_and_run(
    source: *const c_char,
    length: usize,
    result: Option<&mut MaybeUninit<f64>>,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    guard(error, || {
        // SAFETY: the caller vouches for `length` bytes of source, and the compiler copies what it keeps.
        let source = unsafe { text(source, length, "source") }?;
        let result = required(result, "result")?;
        result.write(with_state(&COMPILER_AND_VM, |(compiler, vm)| {
            compiler.trial(source)?.run(compiler, |program| vm.run(program))
        })?);
        Ok(())
    })
}

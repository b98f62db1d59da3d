//! Exports for [`Compiler`].

use std::ffi::c_char;
use std::mem::MaybeUninit;

use super::pointers::{free, required, text};
use super::program::JevalProgram;
use super::status::{JevalError, JevalStatus, guard};
use crate::compile::Compiler;

/// Compiles formulas and scripts, and keeps the functions that they define. Threads may share one.
pub struct JevalCompiler(pub(super) Compiler);

/// Makes a compiler that knows only the built-in functions.
#[unsafe(no_mangle)]
pub extern "C" fn jeval_compiler_new(
    compiler: Option<&mut MaybeUninit<Box<JevalCompiler>>>,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    guard(error, || {
        required(compiler, "compiler")?.write(Box::new(JevalCompiler(Compiler::new())));
        Ok(())
    })
}

/// Makes a compiler whose numbers are decimals of 34 digits.
#[unsafe(no_mangle)]
pub extern "C" fn jeval_compiler_new_decimal(
    compiler: Option<&mut MaybeUninit<Box<JevalCompiler>>>,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    guard(error, || {
        required(compiler, "compiler")?.write(Box::new(JevalCompiler(Compiler::decimal())));
        Ok(())
    })
}

/// Makes a compiler that starts with the functions of `compiler` and never changes it.
#[unsafe(no_mangle)]
pub extern "C" fn jeval_compiler_clone(
    compiler: Option<&JevalCompiler>,
    copy: Option<&mut MaybeUninit<Box<JevalCompiler>>>,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    guard(error, || {
        required(copy, "copy")?.write(Box::new(JevalCompiler(required(compiler, "compiler")?.0.clone())));
        Ok(())
    })
}

/// Compiles a formula or a script, and keeps the script's functions.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn jeval_compiler_compile(
    compiler: *mut JevalCompiler,
    source: *const c_char,
    length: usize,
    program: Option<&mut MaybeUninit<Box<JevalProgram>>>,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    // SAFETY: the handle is null or live. It is only shared, as the compiler has a lock of its own.
    let compiler = unsafe { compiler.as_ref() };
    guard(error, || {
        // SAFETY: the caller vouches for `length` bytes of source, and the program keeps a copy.
        let source = unsafe { text(source, length, "source") }?;
        let program = required(program, "program")?;
        program.write(JevalProgram::new(required(compiler, "compiler")?.0.compile(source)?));
        Ok(())
    })
}

/// Frees a compiler. Its programs stay valid.
#[unsafe(no_mangle)]
pub extern "C" fn jeval_compiler_free(compiler: Option<Box<JevalCompiler>>) {
    free(compiler);
}

//! The native methods of `Jeval.Native`. Each is a safe function, which `natives!` wraps for JNI.
//!
//! `Native` is package-private, and its callers pass no null but where a method says so, and only live handles of the
//! right kind. The wrappers rely on that.

// Safe wrappers of JNI.
#[macro_use]
mod register;
mod arrays;
mod env;
mod exceptions;
mod members;
mod strings;
mod types;

// What Java holds of Rust's, and Rust of Java's.
mod handle;
mod host;
mod storage;

// The native methods.
mod columns;
mod compiler;
mod expression;
mod kernel;
mod script;
mod vm;

use std::ffi::c_void;
use std::panic::catch_unwind;
use std::ptr;

use jni_sys::{JNI_ERR, JNI_OK, JNI_VERSION_1_8, JavaVM, jint};

use types::JavaString;

#[unsafe(no_mangle)]
extern "system" fn JNI_OnLoad(java: *mut JavaVM, _: *mut c_void) -> jint {
    members::forget_all();
    let mut env = ptr::null_mut();
    // SAFETY: the JVM passes itself, on a thread that is attached to it.
    if unsafe { ((**java).v1_2.GetEnv)(java, &mut env, JNI_VERSION_1_8) } != JNI_OK {
        return JNI_ERR;
    }
    let natives = [
        NATIVES,
        columns::NATIVES,
        compiler::NATIVES,
        expression::NATIVES,
        kernel::NATIVES,
        script::NATIVES,
        vm::NATIVES,
    ];
    // SAFETY: the environment is this thread's.
    match unsafe { register::register(env.cast(), &natives) } {
        Ok(()) => JNI_VERSION_1_8,
        Err(_) => JNI_ERR,
    }
}

/// The class loader is gone, and with it every Java object that held a handle.
#[unsafe(no_mangle)]
extern "system" fn JNI_OnUnload(_: *mut JavaVM, _: *mut c_void) {
    drop(catch_unwind(|| {
        crate::engine::pool::stop();
        handle::free_all();
    }));
}

natives! {
    fn libraryVersion(jvm) -> JavaString {
        jvm.new_string(env!("CARGO_PKG_VERSION"))
    }

    fn free(_, address: i64) -> () {
        handle::free(address);
        Ok(())
    }

    fn footprint(_) -> i64 {
        Ok(crate::footprint::total() as i64)
    }
}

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
mod objects;
mod packed;
mod storage;
mod thrown;

// The native methods.
mod columns;
mod compiler;
mod expression;
mod kernel;
mod rows;
mod rule;
mod script;
mod vm;

use std::ffi::c_void;
use std::panic::catch_unwind;
use std::ptr;

use jni::sys::{JNI_ERR, JNI_OK, JNI_VERSION_1_8, JavaVM, jint};

use env::Jvm;
use types::{JavaString, Object};

#[unsafe(no_mangle)]
extern "system" fn JNI_OnLoad(java: *mut JavaVM, _: *mut c_void) -> jint {
    members::forget_all();
    let natives = [
        NATIVES,
        columns::NATIVES,
        compiler::NATIVES,
        expression::NATIVES,
        kernel::NATIVES,
        rows::NATIVES,
        rule::NATIVES,
        script::NATIVES,
        vm::NATIVES,
    ];
    // SAFETY: the JVM passes itself.
    match unsafe { attached(java) }.map(|jvm| register::register(jvm, &natives)) {
        Some(Ok(())) => JNI_VERSION_1_8,
        _ => JNI_ERR,
    }
}

/// The class loader is gone, and with it every Java object that could pass a handle.
#[unsafe(no_mangle)]
extern "system" fn JNI_OnUnload(java: *mut JavaVM, _: *mut c_void) {
    drop(catch_unwind(|| {
        crate::engine::pool::stop();
        // SAFETY: the JVM passes itself.
        if let Some(jvm) = unsafe { attached(java) } {
            handle::free_all(&jvm);
        }
    }));
}

/// The JVM as this thread sees it, without the class `Native`.
///
/// # Safety
/// `java` is the running JVM, which has called this thread's current function.
unsafe fn attached(java: *mut JavaVM) -> Option<Jvm> {
    let mut env = ptr::null_mut();
    // SAFETY: the caller vouches for `java`.
    let status = unsafe { ((**java).v1_2.GetEnv)(java, &mut env, JNI_VERSION_1_8) };
    if status == JNI_OK { Some(Jvm { env: env.cast(), class: ptr::null_mut() }) } else { None }
}

natives! {
    fn libraryVersion(jvm) -> JavaString {
        jvm.new_string(env!("CARGO_PKG_VERSION"))
    }

    /// Gives the bytes of native memory that there are afterwards.
    fn own(jvm, owner: Object, address: i64) -> i64 {
        handle::own(jvm, owner, address)?;
        Ok(crate::footprint::total() as i64)
    }

    /// Frees an object that never got an owner.
    fn free(_, address: i64) -> () {
        handle::free(address);
        Ok(())
    }

    fn footprint(_) -> i64 {
        Ok(crate::footprint::total() as i64)
    }
}

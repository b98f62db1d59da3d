//! Ties the native methods to the class `Native` as the library is loaded.
//!
//! Exported symbols would have the package in their names, and so would not be found in a jar whose classes were
//! relocated, as Maven Shade does. So Java says what the class is called, and the methods are registered with it.

use std::ffi::{CStr, CString, c_void};

use jni::sys::{JNINativeMethod, jvalue};

use super::env::{Jvm, call_jni};
use super::types::JavaString;
use crate::error::{Error, Result};

/// The system property in which `NativeLoader` puts the name of the class while it loads the library.
const CLASS_PROPERTY: &str = "jeval.loading";

pub struct NativeMethod {
    pub name: &'static str,
    /// Each appends the descriptor of a type.
    pub parameters: &'static [fn(&mut String)],
    pub result: fn(&mut String),
    pub function: *mut c_void,
}

/// Defines static native methods of `Native`, and lists them in `NATIVES`. An error or a panic becomes an exception.
macro_rules! natives {
    ($($(#[$doc:meta])* fn $name:ident($jvm:pat $(, $parameter:ident: $type:ty)* $(,)?) -> $result:ty $body:block)+) => {
        $(
            $(#[$doc])*
            #[allow(non_snake_case, reason = "it has its Java name")]
            extern "system" fn $name(
                env: *mut jni::sys::JNIEnv,
                class: jni::sys::jclass,
                $($parameter: $type),*
            ) -> $result {
                // SAFETY: the JVM passes this thread's environment, and the class that declares the method.
                let jvm = unsafe { $crate::ffi::jvm::env::Jvm::new(env, class) };
                jvm.guard(|$jvm| -> $crate::error::Result<$result> { $body })
            }
        )+

        pub const NATIVES: &[$crate::ffi::jvm::register::NativeMethod] = &[$(
            $crate::ffi::jvm::register::NativeMethod {
                name: stringify!($name),
                parameters: &[$(<$type as $crate::ffi::jvm::types::JavaType>::describe),*],
                result: <$result as $crate::ffi::jvm::types::JavaType>::describe,
                function: $name as *mut std::ffi::c_void,
            }
        ),+];
    };
}

/// Registers the methods that the class declares with the same signature. In a jar of another version some are missing,
/// which `NativeLoader` explains once it has asked for the library's version.
pub fn register(mut jvm: Jvm, groups: &[&[NativeMethod]]) -> Result<()> {
    let class_name = c_string(system_property(&jvm, CLASS_PROPERTY)?.replace('.', "/"))?;
    // SAFETY: the name ends in a zero. Inside `JNI_OnLoad`, the search is made by the loader that loads the library.
    jvm.class = unsafe { call_jni!(jvm, FindClass, class_name.as_ptr()) };
    jvm.check()?;
    for method in groups.iter().copied().flatten() {
        let (name, descriptor) = (c_string(method.name.to_owned())?, c_string(method.descriptor())?);
        let entry = JNINativeMethod {
            name: name.as_ptr().cast_mut(),
            signature: descriptor.as_ptr().cast_mut(),
            fnPtr: method.function,
        };
        // SAFETY: the descriptor was made from the function's own signature, and the JVM only reads the strings.
        unsafe { call_jni!(jvm, RegisterNatives, jvm.class, &entry, 1) };
        if jvm.check().is_err() {
            // SAFETY: it may be called at any time.
            unsafe { call_jni!(jvm, ExceptionClear) };
        }
    }
    Ok(())
}

impl NativeMethod {
    fn descriptor(&self) -> String {
        let mut descriptor = String::from("(");
        for describe in self.parameters {
            describe(&mut descriptor);
        }
        descriptor.push(')');
        (self.result)(&mut descriptor);
        descriptor
    }
}

fn system_property(jvm: &Jvm, key: &str) -> Result<String> {
    const DESCRIPTOR: &CStr = c"(Ljava/lang/String;)Ljava/lang/String;";
    let argument = jvalue { l: jvm.new_string(key)?.0 };
    // SAFETY: the name ends in a zero.
    let system = unsafe { call_jni!(jvm, FindClass, c"java/lang/System".as_ptr()) };
    jvm.check()?;
    // SAFETY: both strings end in a zero.
    let method = unsafe { call_jni!(jvm, GetStaticMethodID, system, c"getProperty".as_ptr(), DESCRIPTOR.as_ptr()) };
    jvm.check()?;
    // SAFETY: the argument matches the descriptor.
    let value = JavaString::new(unsafe { call_jni!(jvm, CallStaticObjectMethodA, system, method, &argument) });
    jvm.check()?;
    if value.is_null() {
        return Err(Error::argument("the library was not loaded by Jeval"));
    }
    Ok(jvm.string(value))
}

fn c_string(text: String) -> Result<CString> {
    CString::new(text).map_err(|error| Error::argument(error.to_string()))
}

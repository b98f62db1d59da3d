//! The Java methods and fields that Rust uses, each looked up by name when it is first needed.

use std::ffi::{CStr, c_char, c_void};
use std::ptr;
use std::sync::atomic::{AtomicPtr, Ordering};

use jni::sys::{jclass, jfieldID, jmethodID, jvalue};

use super::env::{Jvm, call_jni};
use super::types::{Object, Reference};
use crate::error::Result;

pub struct Member {
    name: &'static CStr,
    descriptor: &'static CStr,
    id: AtomicPtr<c_void>,
}

macro_rules! members {
    ($($member:ident: $name:literal $descriptor:literal;)+) => {
        $(pub static $member: Member =
            Member { name: $name, descriptor: $descriptor, id: AtomicPtr::new(ptr::null_mut()) };)+

        /// The system may keep the library mapped, and then give it to another class loader, with other classes.
        pub fn forget_all() {
            $($member.id.store(ptr::null_mut(), Ordering::Relaxed);)+
        }
    };
}

members! {
    // Static methods of `Native`.
    EXCEPTION: c"exception" c"(Ljava/lang/String;Ljava/lang/String;II)Ljava/lang/RuntimeException;";
    CALL_HOST: c"callHost" c"([Ljava/lang/Object;IIDD[D)D";
    CALL_VALUES: c"callValues" c"([Ljava/lang/Object;I[BJ)[B";
    CATCHABLE_MESSAGE: c"catchableMessage" c"(Ljava/lang/Throwable;)Ljava/lang/String;";
    PRINT: c"print" c"(Ljava/lang/Object;Ljava/lang/String;)V";
    RUN_KERNEL: c"runKernel" c"(Ljava/lang/Object;J[D)I";
    RULE_ANSWER: c"ruleAnswer" c"(Ljava/lang/Object;IIILjava/lang/String;J)[B";
    IS_INTERRUPTED: c"isInterrupted" c"()Z";
    FORGET_BINDINGS: c"forgetBindings" c"(Ljava/lang/Object;)V";
    // Fields of `VM`.
    VM_HANDLE: c"handle" c"J";
    VM_NUMBERS: c"numbers" c"[D";
    // Fields of `Run.Progress`.
    PROGRESS_STEPS: c"steps" c"J";
    PROGRESS_DRAWS: c"draws" c"J";
}

impl Member {
    #[inline]
    fn id(&self, look_up: impl FnOnce(*const c_char, *const c_char) -> Result<*mut c_void>) -> Result<*mut c_void> {
        let mut id = self.id.load(Ordering::Relaxed);
        if id.is_null() {
            id = look_up(self.name.as_ptr(), self.descriptor.as_ptr())?;
            self.id.store(id, Ordering::Relaxed);
        }
        Ok(id)
    }
}

impl Jvm {
    /// The id of a static method of `Native`.
    pub fn static_method(&self, method: &Member) -> Result<jmethodID> {
        let id = method.id(|name, descriptor| {
            // SAFETY: both strings end in a zero.
            let id = unsafe { call_jni!(self, GetStaticMethodID, self.class, name, descriptor) };
            self.check().map(|()| id.cast())
        });
        id.map(<*mut c_void>::cast)
    }

    /// Calls a static method of `Native` that gives a reference. `arguments` must match its descriptor.
    pub fn call_for_object<T>(&self, method: &Member, arguments: &[jvalue]) -> Result<Reference<T>> {
        let method = self.static_method(method)?;
        // SAFETY: the callers, all in this module, pass the arguments of the method that they name.
        let result = unsafe { call_jni!(self, CallStaticObjectMethodA, self.class, method, arguments.as_ptr()) };
        self.check().map(|()| Reference::new(result))
    }

    /// As [`Self::call_for_object`], for a method that gives an `int`.
    pub fn call_for_int(&self, method: &Member, arguments: &[jvalue]) -> Result<i32> {
        let method = self.static_method(method)?;
        // SAFETY: as in `call_for_object`.
        let result = unsafe { call_jni!(self, CallStaticIntMethodA, self.class, method, arguments.as_ptr()) };
        self.check().map(|()| result)
    }

    /// As [`Self::call_for_object`], for a method that gives nothing.
    pub fn call_for_nothing(&self, method: &Member, arguments: &[jvalue]) -> Result<()> {
        let method = self.static_method(method)?;
        // SAFETY: as in `call_for_object`.
        unsafe { call_jni!(self, CallStaticVoidMethodA, self.class, method, arguments.as_ptr()) };
        self.check()
    }

    /// The id of a field of `object`, whose class is the same each time.
    pub fn field(&self, object: Object, field: &Member) -> Result<jfieldID> {
        let id = field.id(|name, descriptor| {
            // SAFETY: the object is not null.
            let class: jclass = unsafe { call_jni!(self, GetObjectClass, object.0) };
            // SAFETY: both strings end in a zero.
            let id = unsafe { call_jni!(self, GetFieldID, class, name, descriptor) };
            self.check()?;
            self.release(Object::new(class));
            Ok(id.cast())
        });
        id.map(<*mut c_void>::cast)
    }

    /// Reads a field that is declared as `J`.
    pub fn long_field(&self, object: Object, field: &Member) -> Result<i64> {
        debug_assert_eq!(field.descriptor, c"J");
        let field = self.field(object, field)?;
        // SAFETY: the object has this field, which is a `long`.
        Ok(unsafe { call_jni!(self, GetLongField, object.0, field) })
    }

    /// Writes a field that is declared as `J`.
    pub fn set_long_field(&self, object: Object, field: &Member, value: i64) -> Result<()> {
        debug_assert_eq!(field.descriptor, c"J");
        let field = self.field(object, field)?;
        // SAFETY: the object has this field, which is a `long`.
        unsafe { call_jni!(self, SetLongField, object.0, field, value) };
        Ok(())
    }
}

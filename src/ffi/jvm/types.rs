//! The Rust types that stand for Java's in the signature of a native method.

use std::marker::PhantomData;
use std::ptr;

use jni::sys::jobject;

/// A local reference to a Java object, of the type that `T` stands for.
#[repr(transparent)]
pub struct Reference<T>(pub jobject, PhantomData<T>);

/// Jeval's own classes are passed as this too, so that no signature names the package, which a build may relocate.
pub type Object = Reference<()>;
pub type JavaString = Reference<String>;
/// An array of a primitive type, or of references.
pub type Array<T> = Reference<Vec<T>>;

impl<T> Reference<T> {
    pub fn new(object: jobject) -> Self {
        Self(object, PhantomData)
    }

    pub fn is_null(self) -> bool {
        self.0.is_null()
    }

    pub fn erased(self) -> Object {
        Object::new(self.0)
    }
}

impl<T> Clone for Reference<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Reference<T> {}

/// Null.
impl<T> Default for Reference<T> {
    fn default() -> Self {
        Self::new(ptr::null_mut())
    }
}

/// A type that JNI passes as it is.
pub trait JavaType {
    /// Appends the Java type's descriptor.
    fn describe(descriptor: &mut String);
}

macro_rules! descriptors {
    ($($type:ty => $descriptor:literal,)+) => {$(
        impl JavaType for $type {
            fn describe(descriptor: &mut String) {
                descriptor.push_str($descriptor);
            }
        }
    )+};
}

descriptors! {
    () => "V",
    bool => "Z",
    u8 => "B",
    i32 => "I",
    u32 => "I",
    i64 => "J",
    u64 => "J",
    f64 => "D",
    Object => "Ljava/lang/Object;",
    JavaString => "Ljava/lang/String;",
}

impl<T: JavaType> JavaType for Array<T> {
    fn describe(descriptor: &mut String) {
        descriptor.push('[');
        T::describe(descriptor);
    }
}

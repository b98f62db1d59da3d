//! Java's arrays, read and made.

use std::ptr;

use jni::sys::{jobject, jsize};

use super::env::{Jvm, call_jni};
use super::types::{Array, Object, Reference};
use crate::error::{Error, Result, Span};

/// A primitive type, with its functions in the JNI table.
pub trait Primitive: Copy + Default {
    fn new_array(jvm: &Jvm, length: jsize) -> jobject;
    fn read(jvm: &Jvm, array: Array<Self>, start: usize, values: &mut [Self]);
    fn write(jvm: &Jvm, array: Array<Self>, start: usize, values: &[Self]);
}

macro_rules! primitives {
    ($($type:ty: $new:ident $get:ident $set:ident;)+) => {$(
        impl Primitive for $type {
            fn new_array(jvm: &Jvm, length: jsize) -> jobject {
                // SAFETY: it takes only a length.
                unsafe { call_jni!(jvm, $new, length) }
            }

            fn read(jvm: &Jvm, array: Array<Self>, start: usize, values: &mut [Self]) {
                // SAFETY: the array has this element type, the JVM checks the range, and `values` has room for it.
                unsafe { call_jni!(jvm, $get, array.0, start as jsize, values.len() as jsize, values.as_mut_ptr().cast()) }
            }

            fn write(jvm: &Jvm, array: Array<Self>, start: usize, values: &[Self]) {
                // SAFETY: the array has this element type, the JVM checks the range, and `values` fills it.
                unsafe { call_jni!(jvm, $set, array.0, start as jsize, values.len() as jsize, values.as_ptr().cast()) }
            }
        }
    )+};
}

primitives! {
    u8: NewByteArray GetByteArrayRegion SetByteArrayRegion;
    i32: NewIntArray GetIntArrayRegion SetIntArrayRegion;
    i64: NewLongArray GetLongArrayRegion SetLongArrayRegion;
    u64: NewLongArray GetLongArrayRegion SetLongArrayRegion;
    f64: NewDoubleArray GetDoubleArrayRegion SetDoubleArrayRegion;
}

impl Jvm {
    pub fn length<T>(&self, array: Array<T>) -> usize {
        // SAFETY: it is an array.
        unsafe { call_jni!(self, GetArrayLength, array.0) as usize }
    }

    pub fn element<T>(&self, array: Array<Reference<T>>, index: usize) -> Result<Reference<T>> {
        // SAFETY: it is an array of references, and the JVM checks the index.
        let element = unsafe { call_jni!(self, GetObjectArrayElement, array.0, index as jsize) };
        self.check().map(|()| Reference::new(element))
    }

    pub fn with_element<T, R>(
        &self,
        array: Array<Reference<T>>,
        index: usize,
        read: impl FnOnce(Reference<T>) -> R,
    ) -> Result<R> {
        let element = self.element(array, index)?;
        let result = read(element);
        self.release(element);
        Ok(result)
    }

    /// An `Object[]` of what `convert` makes of each item.
    pub fn new_objects<I, T>(
        &self,
        items: &[I],
        convert: impl Fn(&I) -> Result<Reference<T>>,
    ) -> Result<Array<Object>> {
        // SAFETY: the name ends in a zero.
        let class = Object::new(unsafe { call_jni!(self, FindClass, c"java/lang/Object".as_ptr()) });
        self.check()?;
        // SAFETY: it is a class, and the first value of the elements may be null.
        let array = unsafe { call_jni!(self, NewObjectArray, items.len() as jsize, class.0, ptr::null_mut()) };
        self.check()?;
        self.release(class);
        let array: Array<Object> = Array::new(array);
        for (index, item) in (0..).zip(items) {
            let element = convert(item)?;
            // SAFETY: the array takes any object, and the JVM checks the index.
            unsafe { call_jni!(self, SetObjectArrayElement, array.0, index, element.0) };
            self.check()?;
            self.release(element);
        }
        Ok(array)
    }

    pub fn values<T: Primitive>(&self, array: Array<T>) -> Result<Vec<T>> {
        let mut values = vec![T::default(); self.length(array)];
        T::read(self, array, 0, &mut values);
        self.check().map(|()| values)
    }

    pub fn new_array<T: Primitive>(&self, values: &[T]) -> Result<Array<T>> {
        let too_long = |_| Error::limit("this is too large for a Java array", Span::default());
        let array = Reference::new(T::new_array(self, jsize::try_from(values.len()).map_err(too_long)?));
        self.check()?;
        T::write(self, array, 0, values);
        self.check().map(|()| array)
    }
}

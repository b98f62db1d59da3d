//! Native objects that Java holds by address.
//!
//! Java frees a handle only once its owner is unreachable, and fences the owner after each call. So a handle that
//! arrives in a call stays valid for that call, whatever other threads do.

use std::marker::PhantomData;
use std::ops::Deref;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use foldhash::HashMap;

use super::types::JavaType;
use crate::footprint::Counted;

type Objects = Option<HashMap<i64, (Arc<dyn Send + Sync>, Counted)>>;

/// Owns every object, with its size, so that one function frees any, and unloading frees all.
static OBJECTS: Mutex<Objects> = Mutex::new(None);

/// A Java `long` that is the address of a `T`.
#[repr(transparent)]
pub struct Handle<T>(i64, PhantomData<T>);

impl<T: Send + Sync + 'static> Handle<T> {
    /// `bytes` is roughly what the object holds, by which Java tells when its collector has fallen behind.
    pub fn new(object: T, bytes: usize) -> Self {
        let object = Arc::new(object);
        let address = Arc::as_ptr(&object).expose_provenance() as i64;
        objects().get_or_insert_default().insert(address, (object, Counted::new(bytes)));
        Self(address, PhantomData)
    }
}

impl<T> Handle<T> {
    /// A handle that Java passed in an array or a field.
    pub fn at(address: i64) -> Self {
        Self(address, PhantomData)
    }
}

impl<T> JavaType for Handle<T> {
    fn describe(descriptor: &mut String) {
        i64::describe(descriptor);
    }
}

/// What a native method returns beside an exception. Java never sees it.
impl<T> Default for Handle<T> {
    fn default() -> Self {
        Self(0, PhantomData)
    }
}

impl<T> Deref for Handle<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        // SAFETY: the address came from `new`, and Java keeps its owner reachable, and so unfreed, during the call.
        unsafe { &*std::ptr::with_exposed_provenance(self.0 as usize) }
    }
}

pub fn free(address: i64) {
    let removed = objects().as_mut().and_then(|objects| objects.remove(&address));
    // Outside the lock, as a large object takes a while.
    drop(removed);
}

pub fn free_all() {
    *objects() = None;
}

fn objects() -> MutexGuard<'static, Objects> {
    OBJECTS.lock().unwrap_or_else(PoisonError::into_inner)
}

//! Native objects that Java holds by address.
//!
//! An object is freed only once its Java owner is unreachable, and Java keeps the owner reachable during each call. So
//! a handle that arrives in a call stays valid for that call, whatever other threads do.
//!
//! Whoever adds an object first looks for dead ones, so adding cannot outrun freeing. The list is here and not in Java
//! because a virtual thread that waits for a Java lock makes way for the next, until all of them are on the heap.

use std::collections::VecDeque;
use std::marker::PhantomData;
use std::ops::Deref;
use std::ptr;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use foldhash::HashMap;
use jni::sys::jweak;

use super::env::{Jvm, call_jni};
use super::types::{JavaType, Object};
use crate::error::{Error, Result};
use crate::footprint::{self, Counted};

/// What any object costs beside itself: its place in the list, its weak reference, and the allocator's share.
const OVERHEAD_BYTES: usize = 96;
/// A search for dead objects ends after this many live ones, and one more for each `BYTES_PER_LIVE_OBJECT` that native
/// memory has grown since the last. So a few large dead objects cannot hide among many small live ones.
const FEWEST_LIVE_OBJECTS: usize = 2;
const BYTES_PER_LIVE_OBJECT: usize = 1 << 10;

static OBJECTS: Mutex<Option<Objects>> = Mutex::new(None);

/// Every object, so that unloading can free them all.
#[derive(Default)]
struct Objects {
    /// Those that have no Java owner yet, by address.
    unowned: HashMap<i64, Allocation>,
    /// In the order in which they are next looked at.
    owned: VecDeque<(Owner, Allocation)>,
    bytes_at_last_search: usize,
}

struct Allocation {
    _object: Arc<dyn Send + Sync>,
    _bytes: Counted,
}

/// A weak reference, which the collector clears once not even a finalizer can reach the owner.
struct Owner(jweak);

// SAFETY: a weak global reference is valid on every thread.
unsafe impl Send for Owner {}

/// A Java `long` that is the address of a `T`.
#[repr(transparent)]
pub struct Handle<T>(i64, PhantomData<T>);

impl<T: Send + Sync + 'static> Handle<T> {
    /// `bytes` is roughly what the object holds on the heap. Java must pass the handle to [`own`] or [`free`].
    pub fn new(object: T, bytes: usize) -> Self {
        let object = Arc::new(object);
        let address = Arc::as_ptr(&object).expose_provenance() as i64;
        let allocation = Allocation { _object: object, _bytes: Counted::new(OVERHEAD_BYTES + size_of::<T>() + bytes) };
        lock().get_or_insert_default().unowned.insert(address, allocation);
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
        unsafe { &*ptr::with_exposed_provenance(self.0 as usize) }
    }
}

impl Owner {
    fn is_dead(&self, jvm: &Jvm) -> bool {
        // SAFETY: it is a weak reference that has not been deleted.
        unsafe { call_jni!(jvm, IsSameObject, self.0, ptr::null_mut()) }
    }

    fn delete(self, jvm: &Jvm) {
        // SAFETY: it is a weak reference, and this consumes it.
        unsafe { call_jni!(jvm, DeleteWeakGlobalRef, self.0) }
    }
}

impl Objects {
    fn take_dead(&mut self, jvm: &Jvm) -> Vec<(Owner, Allocation)> {
        let growth = footprint::total().saturating_sub(self.bytes_at_last_search);
        self.bytes_at_last_search = footprint::total();
        let mut live_to_see = FEWEST_LIVE_OBJECTS + growth / BYTES_PER_LIVE_OBJECT;
        let mut dead = Vec::new();
        for _ in 0..self.owned.len() {
            if live_to_see == 0 {
                break;
            }
            if self.owned[0].0.is_dead(jvm) {
                dead.extend(self.owned.pop_front());
            } else {
                self.owned.rotate_left(1);
                live_to_see -= 1;
            }
        }
        if self.owned.capacity() > 4 * self.owned.len().max(1 << 10) {
            self.owned.shrink_to(2 * self.owned.len());
        }
        dead
    }
}

/// Has the object at `address` freed once `owner` is unreachable, and frees some whose owners are.
pub fn own(jvm: &Jvm, owner: Object, address: i64) -> Result<()> {
    // SAFETY: the owner is a live reference.
    let owner = Owner(unsafe { call_jni!(jvm, NewWeakGlobalRef, owner.0) });
    if owner.0.is_null() {
        return Err(Error::argument("the JVM has no memory for a reference"));
    }
    let mut guard = lock();
    let objects = guard.get_or_insert_default();
    let dead = objects.take_dead(jvm);
    let allocation = objects.unowned.remove(&address).expect("a handle gets one owner");
    objects.owned.push_back((owner, allocation));
    // Freeing is done outside the lock, as a large object takes a while.
    drop(guard);
    for (owner, _) in dead {
        owner.delete(jvm);
    }
    Ok(())
}

/// Frees an object that never got an owner.
pub fn free(address: i64) {
    let removed = lock().as_mut().and_then(|objects| objects.unowned.remove(&address));
    drop(removed);
}

pub fn free_all(jvm: &Jvm) {
    let objects = lock().take().unwrap_or_default();
    for (owner, _) in objects.owned {
        owner.delete(jvm);
    }
}

fn lock() -> MutexGuard<'static, Option<Objects>> {
    OBJECTS.lock().unwrap_or_else(PoisonError::into_inner)
}

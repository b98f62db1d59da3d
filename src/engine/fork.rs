//! Tells a forked child from its parent and its siblings, without a system call on each look.

use std::sync::atomic::{AtomicU64, Ordering};

static IDENTITY: AtomicU64 = AtomicU64::new(0);

/// Zero at first, and a different number in each child that is forked after [`watch`].
#[inline]
pub fn identity() -> u64 {
    IDENTITY.load(Ordering::Relaxed)
}

/// Starts to watch for forks, if that has not been done.
#[cfg(unix)]
pub fn watch() {
    use std::hash::{DefaultHasher, Hash, Hasher};
    use std::sync::atomic::AtomicBool;

    extern "C" fn in_child() {
        let mut hasher = DefaultHasher::new();
        // The time tells apart two children that get the same process id.
        (identity(), std::process::id(), std::time::SystemTime::now()).hash(&mut hasher);
        IDENTITY.store(hasher.finish(), Ordering::Relaxed);
    }

    // Not a `Once`, which a fork could leave locked. If two threads race, the handler runs twice, which is harmless.
    static IS_WATCHING: AtomicBool = AtomicBool::new(false);
    if !IS_WATCHING.load(Ordering::Acquire) {
        #[expect(unsafe_code, reason = "the standard library has no hook for forks")]
        // SAFETY: the handler neither allocates nor locks, so it may run in the child of a threaded process.
        let status = unsafe { libc::pthread_atfork(None, None, Some(in_child)) };
        IS_WATCHING.store(status == 0, Ordering::Release);
    }
}

/// Only Unix can fork.
#[cfg(not(unix))]
pub fn watch() {}

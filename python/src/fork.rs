//! Keeps a fork from copying a lock that another thread holds, which would stay locked in the child.
//!
//! The core takes locks while it compiles or prints. Python forks with the GIL held, so only work that has let go of
//! the GIL can be in the way. A fork waits for that work, and meanwhile new work keeps the GIL.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::time::Duration;

use pyo3::prelude::*;

static PENDING_FORKS: AtomicUsize = AtomicUsize::new(0);
static DETACHED_WORK: AtomicUsize = AtomicUsize::new(0);

/// Counts as work in progress until it is dropped.
struct Detached;

impl Drop for Detached {
    fn drop(&mut self) {
        DETACHED_WORK.fetch_sub(1, SeqCst);
    }
}

/// Does work that may take the core's locks, without the GIL unless a fork is near.
pub fn detach<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> T {
    if PENDING_FORKS.load(SeqCst) > 0 {
        return work();
    }
    DETACHED_WORK.fetch_add(1, SeqCst);
    py.detach(|| {
        let _detached = Detached;
        work()
    })
}

#[pyfunction]
pub fn before_fork() {
    PENDING_FORKS.fetch_add(1, SeqCst);
    while DETACHED_WORK.load(SeqCst) > 0 {
        std::thread::sleep(Duration::from_micros(200));
    }
    // A run is not waited for, as it may never end. It holds a shared lock only while it first fills the table of
    // built-ins or picks the SIMD level, and a small run of our own waits for both.
    if let Ok(program) = jeval::Compiler::new().compile("sin(x)") {
        _ = jeval::Vm::new().run_all(&program, &[("x", jeval::Column::Output)], &mut [0.0], &mut jeval::NoHost);
    }
}

#[pyfunction]
pub fn after_fork_in_parent() {
    // A fork that was under way when Peval was imported has not been counted.
    _ = PENDING_FORKS.fetch_update(SeqCst, SeqCst, |forks| forks.checked_sub(1));
}

#[pyfunction]
pub fn after_fork_in_child() {
    PENDING_FORKS.store(0, SeqCst);
}

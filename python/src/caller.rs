//! Python as the core's [`Host`]: it calls host functions, notices Ctrl-C, and lets go of the GIL on long work.
//!
//! Taking the GIL back from a busy thread costs 5 ms, so a run keeps it until the core's first poll shows that the
//! run is long. `Python::detach` cannot start in the middle of a call, hence the raw functions.

use std::ptr::NonNull;
use std::time::{Duration, Instant};

use jeval::{Error, Host};
use pyo3::exceptions::PyRecursionError;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::convert::number;
use crate::error::{OrRaise, exception};
use crate::{callback, fork};

const TIME_BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(50);
/// The stack that a host function needs to call Peval again. Python's recursion limit counts calls, not bytes.
const STACK_FOR_A_CALL: usize = 96 << 10;
/// A text of this many bytes takes about 0.2 ms to compile.
pub const LONG_TEXT: usize = 2048;

/// Does work whose time grows with `bytes` of text, without the GIL if there are many.
pub fn on_text<T: Send>(py: Python<'_>, bytes: usize, work: impl FnOnce() -> jeval::Result<T> + Send) -> PyResult<T> {
    if bytes < LONG_TEXT { work() } else { fork::detach(py, work) }.or_raise(py)
}

/// Does a run that may call `callables`. If it `is_long`, the GIL is released before it starts.
///
/// `work` is `Send` so that it holds no token for the GIL, which may be gone at any point in it.
#[inline]
pub fn run<T>(
    py: Python<'_>,
    callables: &[Py<PyAny>],
    is_long: bool,
    work: impl FnOnce(&mut dyn Host) -> jeval::Result<T> + Send,
) -> PyResult<T> {
    let mut caller = Caller { py, callables, released: None, last_release: None, raised: None };
    if is_long {
        caller.release();
    }
    let outcome = work(&mut caller);
    caller.acquire();
    match caller.raised.take() {
        Some(raised) => Err(*raised),
        None => outcome.map_err(|error| exception(py, &error)),
    }
}

struct Caller<'a> {
    /// Valid only while `released` is `None`.
    py: Python<'a>,
    callables: &'a [Py<PyAny>],
    released: Option<NonNull<ffi::PyThreadState>>,
    last_release: Option<Instant>,
    /// What a host function or a signal handler raised.
    raised: Option<Box<PyErr>>,
}

#[expect(unsafe_code, reason = "the GIL is released and taken in the middle of a run")]
impl Caller<'_> {
    fn release(&mut self) {
        if self.released.is_none() {
            // SAFETY: this thread holds the GIL, as `released` is `None`. Until `acquire`, only the core runs on it.
            let thread = unsafe { ffi::PyEval_SaveThread() };
            self.released = NonNull::new(thread);
            self.last_release = Some(Instant::now());
        }
    }

    #[inline]
    fn acquire(&mut self) {
        if let Some(thread) = self.released.take() {
            // SAFETY: `release` saved this state on this thread, as a `Caller` is not `Send`, and it is used once.
            unsafe { ffi::PyEval_RestoreThread(thread.as_ptr()) };
        }
    }
}

impl Drop for Caller<'_> {
    /// A panic must find the GIL held.
    #[inline]
    fn drop(&mut self) {
        self.acquire();
    }
}

impl Host for Caller<'_> {
    fn call(&mut self, function: usize, arguments: &[f64]) -> jeval::Result<f64> {
        self.acquire();
        let call = || {
            if stacker::remaining_stack().is_some_and(|bytes| bytes < STACK_FOR_A_CALL) {
                return Err(PyRecursionError::new_err("too little stack is left to call a host function"));
            }
            // A function written in C does not look for Ctrl-C itself.
            self.py.check_signals()?;
            number(&callback::call(self.callables[function].bind(self.py), PyTuple::new(self.py, arguments)?)?)
        };
        call().map_err(|raised| {
            self.raised = Some(Box::new(raised));
            Error::host()
        })
    }

    fn is_interrupted(&mut self) -> bool {
        // A waiting thread asks for the GIL only after 5 ms without a release. Were it released more often, and taken
        // back at once for a host function, that thread would starve.
        let is_due = self.last_release.is_none_or(|since| since.elapsed() >= TIME_BETWEEN_SIGNAL_CHECKS);
        if is_due && self.raised.is_none() {
            self.acquire();
            self.raised = self.py.check_signals().err().map(Box::new);
            self.release();
        }
        self.raised.is_some()
    }
}

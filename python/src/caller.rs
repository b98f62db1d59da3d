//! Python as the core's [`Host`]: it calls host functions, notices Ctrl-C, and lets go of the GIL on long work.
//!
//! Taking the GIL back from a busy thread costs 5 ms, so a run keeps it until the core's first poll shows that the
//! run is long. `Python::detach` cannot start in the middle of a call, hence the raw functions.

use std::cell::{Cell, RefCell};
use std::ptr::NonNull;
use std::sync::Arc;
use std::time::{Duration, Instant};

use jeval::{Error, Host, Value};
use pyo3::exceptions::PyRecursionError;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::callback::Imported;
use crate::error::{OrRaise, exception};
use crate::import::{Place, Target};
use crate::number::{Precision, double};
use crate::{callback, export, fork, import};

static WRITE: Imported = Imported::new("Peval._host", "write");
static MESSAGE_IF_CATCHABLE: Imported = Imported::new("Peval._host", "message_if_catchable");

const TIME_BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(50);
/// The stack that a host function needs to call Peval again. Python's recursion limit counts calls, not bytes.
const STACK_FOR_A_CALL: usize = 96 << 10;
/// A text of this many bytes takes about 0.2 ms to compile.
pub const LONG_TEXT: usize = 2048;

/// Does work whose time grows with `bytes` of text, without the GIL if there are many.
pub fn on_text<T: Send>(py: Python<'_>, bytes: usize, work: impl FnOnce() -> jeval::Result<T> + Send) -> PyResult<T> {
    if bytes < LONG_TEXT { work() } else { fork::detach(py, work) }.or_raise(py)
}

/// The host functions of a program.
#[derive(Clone, Copy, Default)]
pub struct Functions<'a> {
    pub callables: &'a [Py<PyAny>],
    /// Whether those that take values get and give decimals.
    pub is_decimal: bool,
}

impl<'a> Functions<'a> {
    #[inline]
    pub fn of(program: &jeval::Program, callables: &'a [Py<PyAny>]) -> Self {
        Self { callables, is_decimal: program.is_decimal() }
    }
}

/// Does a run that may call `functions`. If it `is_long`, the GIL is released before it starts.
///
/// `work` is `Send` so that it holds no token for the GIL, which may be gone at any point in it.
#[inline]
pub fn run<T>(
    py: Python<'_>,
    functions: Functions<'_>,
    is_long: bool,
    work: impl FnOnce(&mut dyn Host) -> jeval::Result<T> + Send,
) -> PyResult<T> {
    let caller = Caller::new(py, functions);
    if is_long {
        caller.release();
    }
    let outcome = work(&mut &caller);
    caller.finish(outcome)
}

/// The host of one run. The GIL may be gone from its first poll until [`Self::finish`], except in [`Self::attached`].
pub struct Caller<'a, 'py> {
    py: Python<'py>,
    functions: Functions<'a>,
    released: Cell<Option<NonNull<ffi::PyThreadState>>>,
    last_release: Cell<Option<Instant>>,
    raised: RefCell<Option<Box<Raised>>>,
}

#[derive(Default)]
struct Raised {
    /// What ends the run, whatever the script does.
    fatal: Option<PyErr>,
    /// What a script may catch, each with the ticket that the core's error holds in its place. The core drops an error
    /// at any time, and an exception must not be dropped without the GIL.
    catchable: Vec<(Arc<()>, PyErr)>,
}

impl<'a, 'py> Caller<'a, 'py> {
    #[inline]
    pub fn new(py: Python<'py>, functions: Functions<'a>) -> Self {
        Self { py, functions, released: Cell::new(None), last_release: Cell::new(None), raised: RefCell::new(None) }
    }

    /// Takes the GIL back, and gives the result of the run or the exception that ended it.
    #[inline]
    pub fn finish<T>(&self, outcome: jeval::Result<T>) -> PyResult<T> {
        self.acquire();
        match self.raised.take() {
            None => outcome.or_raise(self.py),
            Some(raised) => self.finish_after(*raised, outcome),
        }
    }

    #[cold]
    fn finish_after<T>(&self, Raised { fatal, catchable }: Raised, outcome: jeval::Result<T>) -> PyResult<T> {
        if let Some(fatal) = fatal {
            return Err(fatal);
        }
        outcome.map_err(|error| {
            let ticket = error.exception().map(|ticket| Arc::as_ptr(ticket).cast::<()>());
            let original = catchable.into_iter().find(|(held, _)| Some(Arc::as_ptr(held)) == ticket);
            original.map_or_else(|| exception(self.py, &error), |(_, original)| original)
        })
    }

    /// Does work with the GIL in the middle of a run. An exception ends the run.
    #[inline]
    pub fn attached<T>(&self, work: impl FnOnce(Python<'py>) -> PyResult<T>) -> jeval::Result<T> {
        self.acquire();
        work(self.py).map_err(|raised| self.fatal(raised))
    }

    #[cold]
    fn fatal(&self, raised: PyErr) -> Error {
        self.raised.borrow_mut().get_or_insert_default().fatal.get_or_insert(raised);
        Error::host()
    }

    /// The error for an exception of a host function.
    #[cold]
    fn failure(&self, raised: PyErr) -> Error {
        let message = MESSAGE_IF_CATCHABLE.get(self.py).and_then(|ask| callback::call(ask, (raised.value(self.py),)));
        match message.and_then(|message| message.extract::<Option<String>>()) {
            Ok(Some(message)) => {
                let (mut all, ticket) = (self.raised.borrow_mut(), Arc::new(()));
                let catchable = &mut all.get_or_insert_default().catchable;
                catchable.retain(|(earlier, _)| Arc::strong_count(earlier) > 1);
                catchable.push((ticket.clone(), raised));
                Error::host_exception(message, ticket)
            }
            Ok(None) => self.fatal(raised),
            Err(interrupt) => self.fatal(interrupt),
        }
    }

    #[inline]
    fn call_function<T>(
        &self,
        function: usize,
        call: impl FnOnce(&Bound<'py, PyAny>) -> PyResult<T>,
    ) -> jeval::Result<T> {
        self.attached(|py| {
            if stacker::remaining_stack().is_some_and(|bytes| bytes < STACK_FOR_A_CALL) {
                return Err(PyRecursionError::new_err("too little stack is left to call a host function"));
            }
            // A function written in C does not look for Ctrl-C itself.
            py.check_signals()
        })?;
        call(self.functions.callables[function].bind(self.py)).map_err(|raised| self.failure(raised))
    }

    fn has_failed(&self) -> bool {
        self.raised.borrow().as_ref().is_some_and(|raised| raised.fatal.is_some())
    }
}

#[expect(unsafe_code, reason = "the GIL is released and taken in the middle of a run")]
impl Caller<'_, '_> {
    /// Lets other threads run, until something needs the GIL.
    pub fn release(&self) {
        if self.released.get().is_none() {
            // SAFETY: this thread holds the GIL, as `released` is `None`. Until `acquire`, only the core runs on it.
            let thread = unsafe { ffi::PyEval_SaveThread() };
            self.released.set(NonNull::new(thread));
            self.last_release.set(Some(Instant::now()));
        }
    }

    #[inline]
    fn acquire(&self) {
        if let Some(thread) = self.released.take() {
            // SAFETY: `release` saved this state on this thread, as a `Caller` is not `Send`, and it is used once.
            unsafe { ffi::PyEval_RestoreThread(thread.as_ptr()) };
        }
    }
}

impl Drop for Caller<'_, '_> {
    /// A panic must find the GIL held.
    #[inline]
    fn drop(&mut self) {
        self.acquire();
    }
}

impl Host for &Caller<'_, '_> {
    fn call(&mut self, function: usize, arguments: &[f64]) -> jeval::Result<f64> {
        self.call_function(function, |callable| double(&callback::call(callable, PyTuple::new(self.py, arguments)?)?))
    }

    fn call_values(&mut self, function: usize, arguments: &[Value], memory_limit: usize) -> jeval::Result<Value> {
        let is_decimal = self.functions.is_decimal;
        self.call_function(function, |callable| {
            let arguments = arguments
                .iter()
                .map(|value| export::object(self.py, value, is_decimal))
                .collect::<PyResult<Vec<_>>>()?;
            let result = callback::call(callable, PyTuple::new(self.py, arguments)?)?;
            import::value(&result, Place::HostResult, Target { memory_limit, precision: Precision::of(is_decimal) })
        })
    }

    fn print(&mut self, line: &str) -> jeval::Result<()> {
        self.attached(|py| callback::call(WRITE.get(py)?, (line,)).map(drop))
    }

    fn is_interrupted(&mut self) -> bool {
        // A waiting thread asks for the GIL only after 5 ms without a release. Were it released more often, and taken
        // back at once for a host function, that thread would starve.
        let is_due = self.last_release.get().is_none_or(|since| since.elapsed() >= TIME_BETWEEN_SIGNAL_CHECKS);
        if is_due && !self.has_failed() {
            _ = self.attached(Python::check_signals);
            self.release();
        }
        self.has_failed()
    }
}

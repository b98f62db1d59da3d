//! A [`Program`](crate::Program) and its variables in, numbers out, with the same bits from each engine.
//!
//! `interpreter` defines what instructions mean. `columns` runs them over blocks of rows with SIMD, `kernel` writes
//! them as a JVM class, and `native` as the processor's own code. `batch` runs many rows of numbers, on `columns` where
//! it can, and `tasks` spreads them over threads. A `table` has columns of any kind, which `probes` turn into numbers.

pub mod batch;
pub mod budget;
pub mod columns;
pub mod dollars;
mod fork;
pub mod interpreter;
#[cfg(feature = "jvm")]
pub mod kernel;
#[cfg(feature = "native")]
pub mod native;
pub mod pool;
pub mod probes;
pub mod random;
pub mod table;
pub mod tasks;
#[cfg(all(unix, feature = "jvm"))]
mod thread;

use crate::error::{Error, Result};
use crate::program::instruction::Fetch;
use crate::value::{Meter, Value};

/// Marks a variable that a script may assign but has not yet. It is a quiet NaN, so engines carry it unharmed.
pub const UNSET: u64 = 0x7FFD_5E7A_11A5_516E;

/// From this many terms on, generated code leaves a series to the columns engine, which repays the call into Rust.
#[cfg(any(feature = "jvm", feature = "native"))]
const FEWEST_COLUMN_TERMS: f64 = 1_000.0;

/// Where the value of a variable comes from, when code is made ready for many rows or calls.
#[derive(Clone, Copy)]
pub enum Source {
    /// It is the same every time.
    Uniform(f64),
    /// The index of a column, or of an argument.
    Input(u32),
}

/// What a run needs from the program that embeds it. It is called on the thread that started the run.
pub trait Host {
    /// Calls the function at this index of [`Program::hosts`](crate::Program::hosts). If the function fails, return
    /// [`Error::host_exception`], which a script may catch, or [`Error::host`], which ends the run. It may use any VM, this one too.
    fn call(&mut self, function: usize, arguments: &[f64]) -> Result<f64> {
        let _ = (function, arguments);
        Err(Error::argument("the program calls a host function, and no host was given"))
    }

    /// As [`Self::call`], for a function that takes values. Its result may take up to `memory_limit` bytes.
    fn call_values(&mut self, function: usize, arguments: &[Value], memory_limit: usize) -> Result<Value> {
        let _ = (function, arguments, memory_limit);
        Err(Error::argument("the program calls a host function, and no host was given"))
    }

    /// Writes what `print` has made, which ends in a line end.
    fn print(&mut self, line: &str) -> Result<()> {
        let _ = line;
        Err(Error::argument("the program calls `print`, and this host has none"))
    }

    /// The decimal sign of the numbers that `print` is given. Those in a list or a record are source text, and keep theirs.
    fn decimal_sign(&self) -> &str {
        "."
    }

    /// The next line for `input`, without its line end, or `None` at the end. It need not read past `memory_limit` bytes.
    fn input(&mut self, memory_limit: usize) -> Result<Option<String>> {
        let _ = memory_limit;
        Err(Error::argument("the program calls `input`, and this host has none"))
    }

    /// Answers a program that reads the host's data as it goes. Only Jeval's own host runs one.
    #[doc(hidden)]
    fn fetch(&mut self, _: Fetching<'_>) -> Result<Value> {
        unreachable!("a program that fetches runs with a `Fetcher`")
    }

    /// Asked now and then during a long run, which ends in a `limit` error if the answer is yes.
    fn is_interrupted(&mut self) -> bool {
        false
    }
}

/// A request for the host's data, with the cells of the routine that makes it.
pub struct Fetching<'a> {
    pub(crate) fetch: &'a Fetch,
    pub(crate) cells: &'a [Value],
    pub(crate) meter: &'a mut Meter,
}

/// A host with no functions, which never interrupts.
pub struct NoHost;

impl Host for NoHost {}

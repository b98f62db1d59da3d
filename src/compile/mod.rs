//! Syntax tree in, [`Program`] out.
//!
//! `readings` decides which readings of a text are compiled, and `choice` which of them a run uses. `lowering` walks a
//! tree. It writes through `emitter`, which folds constants and reuses common subexpressions, into an unbounded set of
//! registers that `allocate` then packs. `kinds` infers the kinds of values, for checks and for algebra.

mod allocate;
pub(crate) mod choice;
mod emitter;
pub(crate) mod kinds;
mod lowering;
mod names;
mod readings;
mod totals;
mod trial;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::error::{Error, Result, quoted};
use crate::limits;
use crate::program::Program;
use crate::syntax::builtin::{Builtin, BuiltinHelp};
use crate::syntax::definitions::Definitions;
use crate::syntax::host::{Console, Dialect, HostFunction};
use crate::syntax::outline::{OutlineNode, outline};
use crate::syntax::script::{Callable, Library};
use crate::syntax::tree::Op;
use crate::syntax::{self, builtin, characters};
#[cfg(feature = "jvm")]
pub(crate) use names::NameSet;
pub(crate) use readings::{compile, compile_alone, default_reading, library_that_ran};
pub(crate) use totals::{Summand, refuse_totals};
pub use trial::Trial;

/// Compiles formulas and scripts, and keeps the functions that they define. Threads may share one.
#[derive(Default)]
pub struct Compiler {
    definitions: Mutex<Definitions>,
}

impl Clone for Compiler {
    /// A compiler that starts with this one's functions and never changes it.
    fn clone(&self) -> Self {
        Self::with(self.definitions())
    }
}

impl Compiler {
    /// A compiler that knows only the built-in functions.
    pub fn new() -> Self {
        Self::default()
    }

    /// A compiler whose numbers are decimals of 34 digits.
    pub fn decimal() -> Self {
        Self::with(Definitions::of(&[], Dialect { is_decimal: true, ..Dialect::default() }))
    }

    /// Whether its numbers are decimals.
    pub fn is_decimal(&self) -> bool {
        self.lock().dialect.is_decimal
    }

    /// Compiles a formula or a script, and keeps the script's functions.
    pub fn compile(&self, source: &str) -> Result<Program> {
        let library = parse(source, &self.definitions())?;
        let program = compile(&library, true)?;
        self.keep(library);
        Ok(program)
    }

    /// Compiles a formula in prefix notation, such as `- (* 10 10) (+ 1 1 1)`.
    pub fn compile_prefix(&self, source: &str) -> Result<Program> {
        compile_alone(&Library::new(source, syntax::prefix::parse(source, &self.definitions())?))
    }

    /// The syntax tree of a formula or a script, root first. Keeps nothing.
    pub fn outline(&self, source: &str) -> Result<Vec<OutlineNode>> {
        let library = parse(source, &self.definitions())?;
        Ok(outline(default_reading(&library)))
    }

    /// The syntax tree of a formula in prefix notation, root first.
    pub fn outline_prefix(&self, source: &str) -> Result<Vec<OutlineNode>> {
        Ok(outline(&syntax::prefix::parse(source, &self.definitions())?))
    }

    /// Compiles without folding, sharing or inlining, for tests to compare with. Keeps nothing.
    #[doc(hidden)]
    pub fn compile_unoptimized(&self, source: &str) -> Result<Program> {
        compile(&parse(source, &self.definitions())?, false)
    }

    /// Compiles the full reading, even of a text that has a plain one, for tests to compare with. Keeps nothing.
    #[doc(hidden)]
    pub fn compile_full(&self, source: &str) -> Result<Program> {
        compile_alone(&Library::new(source, syntax::parse_full(source, &self.definitions(), &[])?))
    }

    /// Compiles the plain reading alone, for tests to compare with. Keeps nothing.
    #[doc(hidden)]
    pub fn compile_plain(&self, source: &str) -> Result<Program> {
        compile_alone(&Library::new(source, syntax::parse_plain(source, &self.definitions())?))
    }

    /// Keeps the functions of a text that holds nothing but definitions.
    pub fn define(&self, source: &str) -> Result<()> {
        let library = parse(source, &self.definitions())?;
        let (tree, root) = (&library.script.tree, library.script.root);
        let statements = if tree.op(root) == Op::Block { tree.children(root) } else { &[root] };
        if let Some(&other) = statements.iter().find(|&&id| !matches!(tree.op(id), Op::Define(_))) {
            let error = Error::syntax("this is not a definition", tree.span(other));
            return Err(error.with_help("write `f(x, y) = x * y`").within(source));
        }
        self.keep(library);
        Ok(())
    }

    /// Makes a function of the host callable. The binding finds it again by `key`, in [`Program::hosts`].
    pub fn define_host(&self, name: &str, arity: usize, key: u64) -> Result<()> {
        self.add_host(HostFunction { name: characters::normalize(name).into(), arity, key, takes_values: false })
    }

    /// As [`Self::define_host`], for a function that takes and gives values of any kind. An arity of -1 means any number.
    pub fn define_values(&self, name: &str, arity: i64, key: u64) -> Result<()> {
        let arity = match arity {
            -1 => HostFunction::ANY_ARITY,
            _ => usize::try_from(arity)
                .map_err(|_| Error::argument("an arity is -1, for any number, or not negative"))?,
        };
        self.add_host(HostFunction { name: characters::normalize(name).into(), arity, key, takes_values: true })
    }

    fn add_host(&self, host: HostFunction) -> Result<()> {
        if !syntax::is_name(&host.name) {
            return Err(Error::argument(format!("{} cannot be the name of a function", quoted(&host.name))));
        }
        if host.arity > limits::LIVE_REGISTERS as usize && !(host.takes_values && host.arity == HostFunction::ANY_ARITY)
        {
            return Err(Error::argument("a function takes at most 1,000,000 arguments"));
        }
        self.lock().insert(Callable::Host(Arc::new(host)));
        Ok(())
    }

    /// Says whether the texts compiled from now on may call `print` and `input`, which the run's host then serves.
    pub fn set_console(&self, console: Console) {
        self.lock().dialect.console = console;
    }

    /// Reads and checks machine code, which may call this compiler's host functions.
    pub fn decode(&self, text: &str) -> Result<Program> {
        let definitions = self.definitions();
        Program::decode_with(text, &|name| match definitions.get(name)? {
            Callable::Host(host) => Some(HostFunction::clone(host)),
            Callable::User(..) => None,
        })
    }

    /// What is wrong with a formula or script when `known`, `pi` and `e` have values. Runs and keeps nothing.
    pub fn check(&self, source: &str, known: &[&str]) -> Vec<Error> {
        let checked = parse(source, &self.definitions())
            .and_then(|library| Ok(check(&library, &compile(&library, true)?, known)));
        checked.unwrap_or_else(|error| vec![error])
    }

    /// Forgets every function.
    pub fn clear(&self) {
        let mut definitions = self.lock();
        *definitions = Definitions::of(&[], definitions.dialect);
    }

    /// The names of the functions that a formula may call: the built-ins and its own, sorted.
    pub fn function_names(&self) -> Vec<String> {
        let definitions = self.definitions();
        let built_in = builtin::names().filter(|name| definitions.builtin(name).is_some());
        let mut names: Vec<String> = built_in.chain(definitions.names()).map(String::from).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// The built-in functions that a formula may call, in the order of the manual.
    pub fn builtins(&self) -> Vec<BuiltinHelp> {
        let definitions = self.definitions();
        builtin::names().filter_map(|name| definitions.builtin(name)).map(Builtin::help).collect()
    }

    pub(crate) fn with(definitions: Definitions) -> Self {
        Self { definitions: Mutex::new(definitions) }
    }

    pub(crate) fn definitions(&self) -> Definitions {
        self.lock().clone()
    }

    fn lock(&self) -> MutexGuard<'_, Definitions> {
        self.definitions.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn keep(&self, library: Library) {
        if !library.script.functions.is_empty() {
            self.lock().insert_all(&Arc::new(library));
        }
    }
}

pub(crate) fn parse(source: &str, definitions: &Definitions) -> Result<Library> {
    Ok(Library::new(source, syntax::parse(source, definitions)?))
}

/// The variables of `program` that are not `known`, and the operations of its text that can only fail, in text order.
pub(crate) fn check(library: &Library, program: &Program, known: &[&str]) -> Vec<Error> {
    let mut errors = program.check(known);
    let mistakes = kinds::mistakes(default_reading(library));
    if !mistakes.is_empty() {
        errors.extend(mistakes.into_iter().map(|error| program.locate(error)));
        errors.sort_by_key(|error| error.span().start);
        Error::share_positions(&mut errors);
    }
    errors
}

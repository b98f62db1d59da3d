//! Syntax tree in, [`Program`] out.
//!
//! `statements` and `expressions` walk the tree. They write through `emitter`, which folds constants and shares
//! repeated work, into an unbounded set of registers that `allocate` then packs. `functions` decides what is inlined.

mod allocate;
mod emitter;
mod expressions;
mod functions;
mod statements;
mod trial;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use foldhash::HashMap;

use crate::error::{Error, Result, Span, quoted};
use crate::program::Program;
use crate::syntax::definitions::{Callable, Definitions, HostFunction, Library};
use crate::syntax::outline::{OutlineNode, outline};
use crate::syntax::tree::{Name, NodeId, Op, Script};
use crate::syntax::{self, builtin, characters};
use crate::{limits, stack};
use emitter::{Emitter, Value};
use functions::Functions;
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

    /// Compiles a formula or a script, and keeps the script's functions.
    pub fn compile(&self, source: &str) -> Result<Program> {
        let library = parse(source, &self.definitions())?;
        let program = compile(&library, true)?;
        self.keep(library);
        Ok(program)
    }

    /// Compiles a formula in prefix notation, such as `- (* 10 10) (+ 1 1 1)`.
    pub fn compile_prefix(&self, source: &str) -> Result<Program> {
        compile(&Library::new(source, syntax::prefix::parse(source, &self.definitions())?), true)
    }

    /// The syntax tree of a formula or a script, root first. Keeps nothing.
    pub fn outline(&self, source: &str) -> Result<Vec<OutlineNode>> {
        Ok(outline(&syntax::parse(source, &self.definitions())?))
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
        let name = characters::normalize(name);
        if !syntax::is_name(&name) {
            return Err(Error::argument(format!("{} cannot be the name of a function", quoted(&name))));
        }
        if arity > limits::LIVE_REGISTERS as usize {
            return Err(Error::argument("a function takes at most 1,000,000 arguments"));
        }
        self.lock().insert(Callable::Host(Arc::new(HostFunction { name: name.into(), arity, key })));
        Ok(())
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
        match parse(source, &self.definitions()).and_then(|library| compile(&library, true)) {
            Ok(program) => program.check(known),
            Err(error) => vec![error],
        }
    }

    /// Forgets every function.
    pub fn clear(&self) {
        *self.lock() = Definitions::default();
    }

    /// The names of the functions that a formula may call: the built-ins and its own, sorted.
    pub fn function_names(&self) -> Vec<String> {
        let mut names: Vec<String> = builtin::released_names().chain(self.lock().names()).map(String::from).collect();
        names.sort_unstable();
        names.dedup();
        names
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

pub(crate) fn compile(library: &Library, optimize: bool) -> Result<Program> {
    let script = &library.script;
    let mut lowering = Lowering {
        main: script,
        scope: Scope::new(script, None),
        emitter: Emitter::new(optimize),
        functions: Functions::default(),
    };
    stack::with_depth(script.depth, || lowering.program());
    let Lowering { emitter, functions, .. } = lowering;
    let (commands, spans) = emitter.finish().map_err(|error| error.within(library.source.clone()))?;
    Program::link(commands, &spans, library.source.clone(), &|label| functions.host(label))
}

/// The state of one compilation.
struct Lowering<'a> {
    main: &'a Script,
    scope: Scope<'a>,
    emitter: Emitter<'a>,
    functions: Functions<'a>,
}

/// The top level, or the inside of a function.
struct Scope<'a> {
    script: &'a Script,
    /// Parameters, locals and counters. Any other name is a variable of the VM.
    bindings: HashMap<Name, Value>,
    /// For a function from an earlier text: the call in this text, where its errors are reported.
    caller: Option<Span>,
}

impl<'a> Scope<'a> {
    fn new(script: &'a Script, caller: Option<Span>) -> Self {
        Self { script, bindings: HashMap::default(), caller }
    }

    fn span(&self, id: NodeId) -> Span {
        self.caller.unwrap_or_else(|| self.script.tree.span(id))
    }
}

impl Lowering<'_> {
    /// Runs `body` with `name` meaning `value`.
    fn with_binding<T>(&mut self, name: Name, value: Value, body: impl FnOnce(&mut Self) -> T) -> T {
        let shadowed = self.scope.bindings.insert(name, value);
        let result = body(self);
        match shadowed {
            Some(value) => self.scope.bindings.insert(name, value),
            None => self.scope.bindings.remove(&name),
        };
        result
    }
}

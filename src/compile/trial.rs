//! Compiling a script whose definitions are kept only if its run succeeds.

use std::sync::Arc;

use super::{Compiler, compile, library_that_ran, parse};
use crate::error::Result;
use crate::program::Program;
use crate::syntax::script::Library;

/// A compiled script, and the functions that it defines, which no compiler knows yet.
pub struct Trial {
    program: Arc<Program>,
    /// `None` if the script defines no function.
    library: Option<Arc<Library>>,
}

impl Compiler {
    /// Compiles a formula or a script, and leaves this compiler as it is. [`Trial::run`] keeps the script's functions.
    pub fn trial(&self, source: &str) -> Result<Trial> {
        let library = parse(source, &self.definitions())?;
        let program = Arc::new(compile(&library, true)?);
        let library = if library.script.functions.is_empty() { None } else { Some(Arc::new(library)) };
        Ok(Trial { program, library })
    }
}

impl Trial {
    /// The compiled script.
    pub fn program(&self) -> &Arc<Program> {
        &self.program
    }

    /// Calls `run` on the program, and gives `compiler` the script's functions if that succeeds.
    pub fn run<T, E>(
        &self,
        compiler: &Compiler,
        run: impl FnOnce(&Arc<Program>) -> std::result::Result<T, E>,
    ) -> std::result::Result<T, E> {
        let result = run(&self.program)?;
        self.succeeded(compiler);
        Ok(result)
    }

    /// The second half of [`Self::run`], for a host that runs the program itself.
    pub fn succeeded(&self, compiler: &Compiler) {
        if let Some(library) = &self.library {
            compiler.lock().insert_all(&library_that_ran(library.clone(), &self.program));
        }
    }
}

//! Formulas as values: an [`Expression`] in, another out.
//!
//! Each operation copies the tree into a `draft`, rewrites it there in one loop (`simplify`, `derivative`), then
//! `print`s it and parses that. So a result meets the same limits as typed text, and its errors have a text to point
//! at. `saved` is the stored form, and `function` fixes the order of a formula's variables.

mod derivative;
mod draft;
mod function;
mod print;
mod saved;
mod simplify;

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use compact_str::CompactString;
use foldhash::HashMap;
use once_cell::sync::OnceCell;

use crate::compile::{self, Compiler};
use crate::engine::Host;
use crate::error::{Error, Result, Span};
use crate::program::{CONSTANTS, Program};
use crate::syntax;
use crate::syntax::characters::normalize;
use crate::syntax::definitions::Definitions;
use crate::syntax::library::Library;
use crate::syntax::script::Script;
use crate::syntax::tree::Op;
use draft::{Copying, Draft};
pub use function::Function;
use print::{Brackets, Printer};

/// A parsed formula. It never changes, and a clone is cheap.
#[derive(Clone)]
pub struct Expression(Arc<Parsed>);

struct Parsed {
    library: Library,
    definitions: Definitions,
    text: OnceCell<String>,
    program: OnceCell<Arc<Program>>,
}

impl Compiler {
    /// Parses a formula that may call this compiler's functions.
    pub fn parse(&self, source: &str) -> Result<Expression> {
        Expression::parse_with(source, self.definitions())
    }
}

impl Expression {
    /// Parses a formula that calls only built-in functions.
    pub fn parse(source: &str) -> Result<Self> {
        Self::parse_with(source, Definitions::default())
    }

    fn parse_with(source: &str, definitions: Definitions) -> Result<Self> {
        let library = compile::parse(source, &definitions)?;
        let Script { tree, root, .. } = &library.script;
        if !library.script.is_formula() {
            let first = if tree.op(*root) == Op::Block { tree.children(*root)[0] } else { *root };
            return Err(Error::syntax("an Expression is one formula, and this is a script", tree.span(first))
                .with_help("compile a script with a Compiler")
                .within(source));
        }
        Ok(Self(Arc::new(Parsed { library, definitions, text: OnceCell::new(), program: OnceCell::new() })))
    }

    fn script(&self) -> &Script {
        &self.0.library.script
    }

    /// The text that `Display` writes: every operation in brackets, unless that would pass a limit.
    pub fn text(&self) -> &str {
        self.0.text.get_or_init(|| {
            let Script { tree, root, imports, .. } = self.script();
            let printer = Printer { tree, imports, definitions: &self.0.definitions };
            let full = printer.print(*root, Brackets::All, crate::limits::SOURCE_BYTES);
            let parses = |text: &String| syntax::parse(text, &self.0.definitions).is_ok();
            full.filter(parses).or_else(|| printer.print(*root, Brackets::Needed, usize::MAX)).unwrap_or_default()
        })
    }

    /// The compiled formula. It is compiled once.
    pub fn compile(&self) -> Result<&Arc<Program>> {
        self.0.program.get_or_try_init(|| compile::compile(&self.0.library, true).map(Arc::new))
    }

    /// The variables that it reads, in order of first use, without `pi` and `e`.
    pub fn variables(&self) -> Result<Vec<&str>> {
        let mut names = self.compile()?.inputs();
        names.retain(|name| CONSTANTS.iter().all(|(constant, _)| constant != name));
        Ok(names)
    }

    /// An error for each of [`Self::variables`] that is not in `known`.
    pub fn check(&self, known: &[&str]) -> Vec<Error> {
        self.compile().map_or_else(|error| vec![error], |program| program.check(known))
    }

    /// Its value. Only `pi` and `e` have defaults. `host` calls the host functions of [`Self::compile`].
    pub fn evaluate(&self, values: &[(&str, f64)], host: &mut dyn Host) -> Result<f64> {
        let (names, values): (Vec<&str>, Vec<f64>) = values.iter().copied().unzip();
        self.function(&names)?.call(&values, host)
    }

    /// Parses a formula that may call the functions that this one may.
    pub fn parse_beside(&self, source: &str) -> Result<Self> {
        Self::parse_with(source, self.0.definitions.clone())
    }

    /// A formula that is just `value`.
    pub fn number(value: f64) -> Self {
        Self::parse(&print::number(value)).expect("a printed number parses")
    }

    /// This formula with `replacement` wherever it reads `variable`.
    pub fn substitute(&self, variable: &str, replacement: &Self) -> Result<Self> {
        self.rewrite(|draft| {
            let value = draft.import(replacement.script())?;
            let replacements = HashMap::from_iter([(normalize(variable), value)]);
            draft.copy(self.script(), Copying::Replace(&replacements))
        })
    }

    /// This formula with `values` filled in and its constant parts folded. No result changes.
    pub fn simplify(&self, values: &[(&str, f64)]) -> Result<Self> {
        self.rewrite(|draft| {
            let number = |&(name, value)| (normalize(name), draft.push(Op::Number(value), &[], Span::default()));
            let replacements: HashMap<CompactString, _> = values.iter().map(number).collect();
            let root = draft.copy(self.script(), Copying::Replace(&replacements))?;
            Ok(simplify::simplify(draft, root))
        })
    }

    /// The derivative by `variable`. Where a function has a jump or a corner, it is that of the piece in force.
    pub fn derivative(&self, variable: &str) -> Result<Self> {
        let variable = normalize(variable);
        self.rewrite(|draft| {
            let root = draft.copy(self.script(), Copying::Expose(&variable))?;
            derivative::derivative(draft, root, &variable)
        })
    }

    fn rewrite(&self, change: impl FnOnce(&mut Draft) -> Result<u32>) -> Result<Self> {
        let mut draft = Draft::default();
        let written = change(&mut draft).and_then(|root| draft.finish(root, self.0.definitions.clone()));
        let (source, definitions) = written.map_err(|error| error.within(self.0.library.source.clone()))?;
        Self::parse_with(&source, definitions)
    }

    /// Roughly how many bytes it holds, once printed and compiled.
    pub fn footprint(&self) -> usize {
        size_of::<Parsed>() + 3 * self.0.library.source.len() + 128 * self.script().tree.nodes.len()
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.text())
    }
}

impl fmt::Debug for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl PartialEq for Expression {
    /// The same tree, calling the same definitions.
    fn eq(&self, other: &Self) -> bool {
        self.text() == other.text() && saved::functions(self.script()) == saved::functions(other.script())
    }
}

impl Eq for Expression {}

impl Hash for Expression {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.text().hash(state);
    }
}

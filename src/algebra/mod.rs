//! Formulas as values: an [`Expression`] in, another out.
//!
//! Each operation has `copy` put the tree into a `draft`, rewrites it there in one loop (`simplify`, `derivative`), then
//! `print`s it and parses that. So a result meets the same limits as typed text, and its errors have a text to point
//! at. `replace` and `text` see to it that a result and a printed form keep both readings, and `literal` spells numbers.
//! `saved` is the stored form, and `function` fixes the order of a formula's variables.

mod copy;
mod derivative;
mod draft;
mod function;
mod literal;
mod print;
mod replace;
mod saved;
mod simplify;
mod text;

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use once_cell::sync::OnceCell;

use crate::compile::kinds::KindSet;
use crate::compile::{self, Compiler};
use crate::engine::Host;
use crate::error::{Error, Result};
use crate::program::{CONSTANTS, Program};
use crate::syntax;
use crate::syntax::characters::normalize;
use crate::syntax::definitions::Definitions;
use crate::syntax::reading::Reading;
use crate::syntax::script::{Callable, Library, Script};
use crate::syntax::tree::{Node, Op};
use crate::value::{Decimal, Value};
use copy::{Copier, Copying, Formula};
use draft::Draft;
pub use function::Function;
use print::{Brackets, Groups};
use replace::Change;

/// A parsed formula. It never changes, and a clone is cheap.
#[derive(Clone)]
pub struct Expression(Arc<Parsed>);

struct Parsed {
    library: Library,
    definitions: Definitions,
    /// Whether it comes from a stored form of version 1 or 2, which has only the plain reading.
    is_always_plain: bool,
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
        Self::parse_as(source, definitions, false)
    }

    fn parse_as(source: &str, definitions: Definitions, is_always_plain: bool) -> Result<Self> {
        let library = parse_library(source, &definitions, is_always_plain)?;
        let Script { tree, root, .. } = &library.script;
        if !library.script.is_formula() {
            let first = if tree.op(*root) == Op::Block { tree.children(*root)[0] } else { *root };
            return Err(Error::syntax("an Expression is one formula, and this is a script", tree.span(first))
                .with_help("compile a script with a Compiler")
                .within(source));
        }
        Ok(Self(Arc::new(Parsed {
            library,
            definitions,
            is_always_plain,
            text: OnceCell::new(),
            program: OnceCell::new(),
        })))
    }

    fn script(&self) -> &Script {
        &self.0.library.script
    }

    /// Whether its numbers are decimals. Whatever is made from it keeps that.
    pub fn is_decimal(&self) -> bool {
        self.0.definitions.dialect.is_decimal
    }

    fn source(&self) -> Arc<str> {
        self.0.library.source.clone()
    }

    /// The reading that applies when every variable is a number, and none is named like a built-in.
    fn default_reading(&self) -> &Script {
        if self.0.is_always_plain { self.script() } else { compile::default_reading(&self.0.library) }
    }

    /// The text that `Display` writes, which parses back to a formula with the same results on any data. Every
    /// operation is in brackets, unless that would pass a limit or change a reading.
    pub fn text(&self) -> &str {
        self.0.text.get_or_init(|| text::text(self))
    }

    /// The compiled formula. It is compiled once.
    pub fn compile(&self) -> Result<&Arc<Program>> {
        let Parsed { library, is_always_plain, program, .. } = &*self.0;
        program.get_or_try_init(|| {
            if *is_always_plain { compile::compile_alone(library) } else { compile::compile(library, true) }
                .map(Arc::new)
        })
    }

    /// The variables that it reads, in order of first use, without `pi`, `e` and the constants. A chain of fields is
    /// given whole.
    pub fn variables(&self) -> Result<Vec<&str>> {
        let mut names = self.compile()?.inputs();
        names.retain(|name| CONSTANTS.iter().all(|(constant, _)| constant != name));
        Ok(names)
    }

    /// An error for each of [`Self::variables`] that is not in `known`, and for each operation that can take none of
    /// the kinds that it may get. A chain of fields is known if any start of it is.
    pub fn check(&self, known: &[&str]) -> Vec<Error> {
        match self.compile() {
            Ok(program) if self.0.is_always_plain => program.check(known),
            Ok(program) => compile::check(&self.0.library, program, known),
            Err(error) => vec![error],
        }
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
        Self::parse(&literal::number(value).0).expect("a printed number parses")
    }

    /// This formula with `replacement` wherever it reads `variable`, which may be a chain of fields.
    pub fn substitute(&self, variable: &str, replacement: &Self) -> Result<Self> {
        if replacement.is_decimal() != self.is_decimal() && !replacement.suits_decimal_code() {
            return Err(Error::argument("one formula cannot compute both in decimals and in doubles")
                .with_help("parse both formulas with the same compiler"));
        }
        self.changed(Change::Substitute(variable, replacement))
    }

    /// Whether it is a formula on doubles that calls no function on them, and has lost no digit that was typed.
    fn suits_decimal_code(&self) -> bool {
        let (script, source) = (self.script(), &self.0.library.source);
        let is_rounded = |node: &Node| match (node.op, Decimal::parse(&source[node.span.range()])) {
            (Op::Number(number), Ok(typed)) => {
                typed.to_double() == number && Decimal::of(&number.into()) != Some(typed)
            }
            _ => false,
        };
        !self.is_decimal()
            && !script.imports.iter().any(|import| matches!(import, Callable::User(..)))
            && !script.tree.nodes.iter().any(is_rounded)
    }

    /// As [`Self::simplify_values`], for numbers.
    pub fn simplify(&self, values: &[(&str, f64)]) -> Result<Self> {
        self.simplify_values(&values.iter().map(|&(name, number)| (name, number.into())).collect::<Vec<_>>())
    }

    /// This formula with `values` filled in and its constant parts folded. No result changes.
    pub fn simplify_values(&self, values: &[(&str, Value)]) -> Result<Self> {
        self.changed(Change::Simplify(values))
    }

    /// The derivative by `variable`. Where a function has a jump or a corner, it is that of the piece in force.
    pub fn derivative(&self, variable: &str) -> Result<Self> {
        let (source, definitions) =
            self.derivative_text(&normalize(variable)).map_err(|error| error.within(self.source()))?;
        Self::parse_as(&source, definitions, self.0.is_always_plain)
    }

    fn derivative_text(&self, variable: &str) -> Result<(String, Definitions)> {
        let formula = Formula { script: self.default_reading(), source: &self.0.library.source };
        let mut draft = Draft::new(formula.script.reading, self.is_decimal(), KindSet::NUMBER);
        let root = Copier::new(&mut draft, Copying::Expose(variable), &[]).copy(formula)?;
        let root = derivative::derivative(&mut draft, root, variable)?;
        let definitions = draft.finish(self.0.definitions.clone())?;
        let source = draft.print(root, &definitions, Brackets::Needed, Groups::Nowhere)?;
        Ok((if draft.reading == Reading::Full { replace::in_full(source, &definitions) } else { source }, definitions))
    }

    /// Roughly how many bytes it holds, once printed and compiled.
    pub fn footprint(&self) -> usize {
        size_of::<Parsed>() + 3 * self.0.library.source.len() + 128 * self.script().tree.nodes.len()
    }
}

fn parse_library(source: &str, definitions: &Definitions, is_always_plain: bool) -> Result<Library> {
    if is_always_plain {
        return Ok(Library::new(source, syntax::parse_plain(source, definitions)?));
    }
    compile::parse(source, definitions)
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
        self.text() == other.text()
            && self.is_decimal() == other.is_decimal()
            && saved::functions(self.script()) == saved::functions(other.script())
    }
}

impl Eq for Expression {}

impl Hash for Expression {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.text().hash(state);
    }
}

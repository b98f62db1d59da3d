//! The variables of a program: which of them a run starts with, and the errors for those that it lacks.

use compact_str::CompactString;
use foldhash::HashSet;

use super::Program;
use crate::error::{Error, Span};
use crate::limits;
use crate::syntax::characters::normalize;
use crate::syntax::unknown;

/// The variables that have a value even where there is no VM.
pub const CONSTANTS: [(&str, f64); 2] = [("pi", std::f64::consts::PI), ("e", std::f64::consts::E)];

/// Beyond this many, the errors of a check come without suggestions, which cost a search each.
const MOST_SUGGESTIONS: usize = 100;

#[derive(Clone, Default)]
pub(crate) struct Variable {
    pub name: CompactString,
    /// Whether its name is that of a variable and its fields, with points between them.
    pub is_chain: bool,
    /// The first use that may see the value that it has when the run starts.
    pub input_at: Option<Span>,
    /// The first such use that cannot do without one.
    pub needed_at: Option<Span>,
    /// Whether `.initVar` reads it, in code that is right only for numbers.
    pub needs_number: bool,
    pub is_assigned: bool,
    roots_of_chain: Box<[CompactString]>,
}

impl Variable {
    /// Before the name of an input, it names the variable that is set when that is assigned. No text can spell it.
    pub const MARKER: char = '`';

    pub fn new(name: &str, is_chain: bool) -> Self {
        let mut variable = Self { name: name.into(), is_chain, ..Self::default() };
        if is_chain {
            let ends = name.match_indices('.').map(|(at, _)| at).take(limits::CHAINED_FIELDS).chain([name.len()]);
            variable.roots_of_chain = ends.map(|end| normalize(&name[..end])).collect();
        }
        variable
    }

    /// The names under which its value may be kept, shortest first: `a`, `a.b` and `a.b.c` for that chain.
    #[inline]
    pub fn roots(&self) -> &[CompactString] {
        if self.is_chain { &self.roots_of_chain } else { std::slice::from_ref(&self.name) }
    }
}

impl Program {
    /// The variables whose values a run starts from, in order of first use. A chain of fields is given whole.
    pub fn inputs(&self) -> Vec<&str> {
        let mut seen = HashSet::default();
        self.in_order().into_iter().map(|variable| variable.name.as_str()).filter(|&name| seen.insert(name)).collect()
    }

    /// An error for each input that is needed, and is neither in `known` nor `pi` or `e`. A chain of fields is known if
    /// any start of it is.
    pub fn check(&self, known: &[&str]) -> Vec<Error> {
        let mut names: Vec<CompactString> = known.iter().map(|name| normalize(name)).collect();
        names.extend(CONSTANTS.map(|(name, _)| name.into()));
        let is_known: HashSet<&CompactString> = names.iter().collect();
        let is_missing = |variable: &&Variable| {
            variable.needed_at.is_some() && !variable.roots().iter().any(|root| is_known.contains(root))
        };
        if self.plain().is_some_and(|plain| !plain.variables.iter().any(|variable| is_missing(&variable))) {
            return Vec::new();
        }
        let explain = |(count, variable)| {
            let candidates = if count < MOST_SUGGESTIONS { &names[..] } else { &[] };
            self.unknown(variable, candidates.iter().map(CompactString::as_str))
        };
        let mut missing: Vec<&Variable> = self.variables.iter().filter(is_missing).collect();
        missing.sort_by_key(|variable| variable.needed_at.map(|span| span.start));
        let mut errors: Vec<Error> = missing.into_iter().enumerate().map(explain).collect();
        Error::share_positions(&mut errors);
        errors
    }

    fn in_order(&self) -> Vec<&Variable> {
        let mut inputs: Vec<&Variable> = self.variables.iter().filter(|variable| variable.input_at.is_some()).collect();
        inputs.sort_by_key(|variable| variable.input_at.map(|span| span.start));
        inputs
    }

    /// The error for `variable` having no value, when the variables `known` have one.
    pub(crate) fn unknown<'a>(&self, variable: &Variable, known: impl Iterator<Item = &'a str>) -> Error {
        let span = variable.needed_at.unwrap_or_default();
        let error = unknown::variable(&variable.name, span, &self.source, known);
        let partly = match self.source.get(span.range().end..) {
            Some(after) if self.has_values && unknown::assigns_part(after) => {
                "only a variable that has a value has parts; first set it to a record or a list, such as `{}` or `[0, 0]`"
            }
            Some(after) if unknown::updates(after) => "give it a value first, as in `x = 0`",
            _ => "it is assigned, but not on every path to this use",
        };
        self.locate(if variable.is_assigned { error.with_help(partly) } else { error })
    }
}

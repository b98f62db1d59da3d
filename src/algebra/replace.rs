//! Puts formulas or values in the place of variables, so that the result keeps both readings of the text.
//!
//! Each reading is rewritten by itself. The result is the full reading's text, if its plain reading is the other result.

use compact_str::CompactString;
use foldhash::HashMap;

use super::copy::{Copier, Copying, Formula};
use super::draft::Draft;
use super::print::{Brackets, Groups};
use super::{Expression, simplify, text};
use crate::compile::kinds::KindSet;
use crate::compile::{self, default_reading};
use crate::error::{Error, Result, Span};
use crate::program::Program;
use crate::syntax::characters::normalize;
use crate::syntax::definitions::Definitions;
use crate::syntax::reading::{self, Reading, Shadows};
use crate::syntax::script::Library;
use crate::syntax::tree::{NodeId, Op};
use crate::value::Value;

/// The plain reading has no such comment, so a text that ends in one is always read in full.
const ONLY_IN_FULL: &str = " /* full reading */";

#[derive(Clone, Copy)]
pub enum Change<'a> {
    Substitute(&'a str, &'a Expression),
    /// Fills in the values, and simplifies.
    Simplify(&'a [(&'a str, Value)]),
}

impl Change<'_> {
    /// The names of the built-ins that the replaced variables hide.
    fn shadows(self) -> Vec<CompactString> {
        let mut shadows: Vec<CompactString> = match self {
            Self::Substitute(variable, _) => vec![normalize(variable)],
            Self::Simplify(values) => {
                let hides = |name, value: &Value| value.is_number() || reading::constant(name).is_some();
                values.iter().filter(|(name, value)| hides(name, value)).map(|(name, _)| normalize(name)).collect()
            }
        };
        shadows.sort_unstable();
        shadows
    }

    /// Whether all that it puts in is plain, when variables are numbers.
    fn is_plain(self) -> bool {
        match self {
            Self::Substitute(_, replacement) => replacement.is_usually_plain(),
            Self::Simplify(values) => values.iter().all(|(_, value)| value.is_number()),
        }
    }
}

/// One reading of a formula after a change.
struct Rewritten {
    draft: Draft,
    root: NodeId,
    definitions: Definitions,
}

impl Rewritten {
    /// Its text, for a formula that has a plain reading.
    fn text(&self, brackets: Brackets) -> Result<String> {
        self.draft.print(self.root, &self.definitions, brackets, Groups::WhereSafe)
    }

    /// Whether the result still has such a node.
    fn any_node(&self, is_wanted: impl Fn(NodeId) -> bool) -> bool {
        let mut is_used = vec![false; self.root as usize + 1];
        is_used[self.root as usize] = true;
        (0..=self.root).rev().any(|id| {
            let used = is_used[id as usize];
            self.draft.tree.children(id).iter().for_each(|&child| is_used[child as usize] |= used);
            used && is_wanted(id)
        })
    }

    /// Whether it indexes a number, which only the plain reading can make sense of.
    fn indexes_a_number(&self) -> bool {
        let Draft { tree, kinds, .. } = &self.draft;
        self.any_node(|id| tree.op(id) == Op::Index && kinds.is_number(tree.children(id)[0]))
    }

    fn reads_variables(&self) -> bool {
        self.any_node(|id| matches!(self.draft.tree.op(id), Op::Variable(_) | Op::Call(_)))
    }
}

impl Expression {
    pub(super) fn changed(&self, change: Change<'_>) -> Result<Self> {
        // Printed again, it might be spelled otherwise, and so not be equal.
        if matches!(change, Change::Substitute(..)) && !self.is_reached_by(change) {
            return Ok(self.clone());
        }
        if self.0.is_always_plain && !change.is_plain() {
            return self.parse_beside(self.text())?.changed(change);
        }
        let (source, definitions) = self.changed_text(change).map_err(|error| error.within(self.source()))?;
        Self::parse_as(&source, definitions, self.0.is_always_plain)
    }

    fn changed_text(&self, change: Change<'_>) -> Result<(String, Definitions)> {
        let plain = self.rewritten(Reading::Plain, change)?;
        let full = if self.0.is_always_plain { None } else { self.rewritten(Reading::Full, change)? };
        match (plain, full) {
            (Some(plain), Some(full)) => {
                let brings_words = match change {
                    Change::Substitute(variable, replacement) => {
                        !replacement.is_usually_plain() && self.mentions(variable)
                    }
                    Change::Simplify(_) => false,
                };
                let is_usually_plain = !brings_words && (self.is_usually_plain() || self.hides_a_word(change));
                let unchanged =
                    || (!self.is_reached_by(change)).then(|| (self.source().to_string(), self.0.definitions.clone()));
                for_both_readings(plain, full, change, is_usually_plain, unchanged)
            }
            (Some(plain), None) => Ok((plain.text(Brackets::Needed)?, plain.definitions)),
            (None, Some(full)) => for_full_reading(full),
            (None, None) => {
                let message = "a variable that is named like a function makes a product of its call here";
                Err(Error::name(message, Span::default()).with_help("rename the variable"))
            }
        }
    }

    fn is_usually_plain(&self) -> bool {
        self.default_reading().reading == Reading::Plain
    }

    /// Whether the plain reading, or a function that it calls, may read a variable.
    fn mentions(&self, variable: &str) -> bool {
        let reads = |plain: &Program| plain.inputs().contains(&normalize(variable).as_str());
        self.compile().ok().is_none_or(|program| program.plain().is_some_and(reads))
    }

    /// Whether the plain reading calls a function where a value with parts in `variable` would be indexed.
    fn indexes(&self, variable: &str) -> bool {
        self.compile().is_ok_and(|program| program.readings.indexed.contains(&normalize(variable)))
    }

    /// Whether a run may read a variable that a change replaces.
    fn is_reached_by(&self, change: Change<'_>) -> bool {
        let names = match change {
            Change::Substitute(variable, _) => vec![variable],
            Change::Simplify(values) => values.iter().map(|&(name, _)| name).collect(),
        };
        self.compile().ok().is_none_or(|program| program.reads_names(&names).contains(&true))
    }

    /// Whether a replaced variable is named like a built-in that the text would otherwise use.
    fn hides_a_word(&self, change: Change<'_>) -> bool {
        let (script, shadows) = (self.script(), change.shadows());
        script.words.iter().any(|word| shadows.iter().any(|name| *name == script.tree.names[word.name]))
    }

    /// `None` if the formula, or what is put into it, has no such reading.
    fn rewritten(&self, reading: Reading, change: Change<'_>) -> Result<Option<Rewritten>> {
        let shadows = change.shadows();
        let Some(formula) = self.formula_for(reading, &shadows) else { return Ok(None) };
        let variables = if self.0.is_always_plain { KindSet::NUMBER } else { KindSet::ANY };
        let (mut draft, mut replacements) = (Draft::new(reading, self.is_decimal(), variables), HashMap::default());
        match change {
            Change::Substitute(variable, replacement) => {
                if let Some(formula) = replacement.formula_for(reading, &[]) {
                    let root = Copier::new(&mut draft, Copying::Replace(&HashMap::default()), &[]).copy(formula)?;
                    replacements.insert(normalize(variable), root);
                } else if self.mentions(variable) || self.indexes(variable) {
                    return Ok(None);
                }
            }
            Change::Simplify(values) => {
                for (name, value) in values {
                    if reading == Reading::Plain && !value.is_number() && self.indexes(name) {
                        return Ok(None);
                    }
                    replacements.insert(normalize(name), draft.push_value(value, Span::default())?);
                }
            }
        }
        let mut root = Copier::new(&mut draft, Copying::Replace(&replacements), &shadows).copy(formula)?;
        let definitions = draft.finish(self.0.definitions.clone())?;
        let mut rewritten = Rewritten { draft, root, definitions };
        let is_value = |id| matches!(rewritten.draft.tree.op(id), Op::Null | Op::Text(_) | Op::List | Op::Record);
        if reading == Reading::Plain && rewritten.any_node(is_value) {
            return Ok(None);
        }
        if let Change::Simplify(_) = change {
            root = simplify::simplify(&mut rewritten.draft, root)?;
        }
        Ok(Some(Rewritten { root, ..rewritten }))
    }

    /// The tree to copy into a draft for `reading`. That of a formula which is only plain serves for both.
    fn formula_for(&self, reading: Reading, shadows: &Shadows) -> Option<Formula<'_>> {
        let library = &self.0.library;
        let in_full =
            if reading == Reading::Full && !text::is_only_plain(self) { text::full(library, shadows) } else { None };
        Some(Formula { script: in_full.or(text::plain(library))?, source: &library.source })
    }
}

/// `is_usually_plain` says which reading the formula has, with its replacements, when other variables are numbers.
/// `unchanged` gives the formula as it was typed, if nothing has been replaced in it.
fn for_both_readings(
    plain: Rewritten,
    full: Rewritten,
    change: Change<'_>,
    is_usually_plain: bool,
    unchanged: impl FnOnce() -> Option<(String, Definitions)>,
) -> Result<(String, Definitions)> {
    let reads_as_plain = |source: &str, definitions| {
        compile::parse(source, definitions).is_ok_and(|parsed| default_reading(&parsed).reading == Reading::Plain)
    };
    let wanted = plain.text(Brackets::Needed)?;
    let plain_will_do = || is_usually_plain && reads_as_plain(&wanted, &plain.definitions);
    let is_constant = !plain.reads_variables() && !full.reads_variables();
    if (is_constant || full.indexes_a_number()) && plain_will_do() {
        return Ok((wanted, plain.definitions));
    }
    for groups in [Groups::WhereSafe, Groups::Everywhere] {
        for brackets in [Brackets::Needed, Brackets::AroundProducts] {
            let candidate = full.draft.print(full.root, &full.definitions, brackets, groups)?;
            let keeps_plain =
                candidate == wanted || plain_text(&candidate, &full.definitions, change).as_ref() == Some(&wanted);
            if keeps_plain
                && (is_usually_plain || !reads_as_plain(&candidate, &full.definitions))
                && (groups == Groups::WhereSafe || keeps_full(&candidate, &full))
            {
                return Ok((candidate, full.definitions));
            }
        }
    }
    if let Some(original) = unchanged() {
        return Ok(original);
    }
    // No text has both meanings, so it gets the one that it has on numbers.
    if plain_will_do() { Ok((wanted, plain.definitions)) } else { for_full_reading(full) }
}

/// Whether the full reading of a text is `full`, with no list of one turned into a group.
fn keeps_full(source: &str, full: &Rewritten) -> bool {
    let in_full = |source: &str| {
        let parsed = Expression::parse_with(source, full.definitions.clone()).ok()?;
        let script = text::full(&parsed.0.library, &[])?;
        let (mut draft, nothing) = (Draft::new(Reading::Full, parsed.is_decimal(), KindSet::ANY), HashMap::default());
        let root = Copier::new(&mut draft, Copying::Replace(&nothing), &[]).copy(Formula { script, source }).ok()?;
        draft.print(root, &full.definitions, Brackets::All, Groups::Nowhere).ok()
    };
    let wanted = full.text(Brackets::Needed).ok().and_then(|safe| in_full(&safe));
    wanted.is_some() && in_full(source) == wanted
}

/// The plain reading of a result, in the form that the same change would leave it in.
fn plain_text(source: &str, definitions: &Definitions, change: Change<'_>) -> Option<String> {
    let result = Expression::parse_with(source, definitions.clone()).ok()?;
    match change {
        Change::Simplify(_) => {
            result.rewritten(Reading::Plain, Change::Simplify(&[])).ok()??.text(Brackets::Needed).ok()
        }
        Change::Substitute(..) => {
            text::printed(text::plain(&result.0.library)?, source, definitions, Brackets::Needed, usize::MAX)
        }
    }
}

fn for_full_reading(full: Rewritten) -> Result<(String, Definitions)> {
    let source = full.draft.print(full.root, &full.definitions, Brackets::Needed, Groups::Nowhere)?;
    Ok((in_full(source, &full.definitions), full.definitions))
}

/// Marks a text that was printed for the full reading, if on numbers it would be read as something else.
pub fn in_full(source: String, definitions: &Definitions) -> String {
    let differs = |library: Library| {
        let print = |script| text::printed(script, &source, definitions, Brackets::All, usize::MAX);
        let usual = default_reading(&library);
        usual.reading == Reading::Plain && print(usual) != text::full(&library, &[]).and_then(print)
    };
    if compile::parse(&source, definitions).is_ok_and(differs) { source + ONLY_IN_FULL } else { source }
}

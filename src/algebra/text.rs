//! Chooses the printed form of a formula: the first spelling that means the same in every reading.
//!
//! Two trees are compared by printing them with all their brackets.

use compact_str::CompactString;

use super::Expression;
use super::literal::kept_spellings;
use super::print::{Brackets, Groups, Printer};
use crate::compile::kinds::{Inference, KindSet};
use crate::compile::{self, default_reading};
use crate::limits;
use crate::syntax::definitions::Definitions;
use crate::syntax::reading::{Reading, Role};
use crate::syntax::script::{Library, Script};
use crate::syntax::tree::{Op, Tree};

/// One reading of a text, printed. `None` if that would be longer than `most_bytes`.
pub fn printed(
    script: &Script,
    source: &str,
    definitions: &Definitions,
    brackets: Brackets,
    most_bytes: usize,
) -> Option<String> {
    let Script { tree, root, imports, reading, .. } = script;
    let kinds = kinds_to_print(tree, *reading);
    let spellings = kept_spellings(script, source);
    let printer = Printer {
        tree,
        reading: *reading,
        groups: Groups::Nowhere,
        spellings: &spellings,
        methods: &[],
        kinds: &kinds,
        imports,
        definitions,
    };
    printer.print(*root, brackets, most_bytes)
}

/// Only operators of the full reading are printed by the kinds of their operands.
pub fn kinds_to_print(tree: &Tree, reading: Reading) -> Inference {
    if reading == Reading::Full { Inference::of(tree, KindSet::ANY) } else { Inference::new(KindSet::ANY) }
}

/// The plain reading of a text, if it has one.
pub fn plain(library: &Library) -> Option<&Script> {
    (library.script.reading == Reading::Plain).then_some(&library.script)
}

/// The full reading of a text, if it has one that is a formula.
pub fn full<'a>(library: &'a Library, shadows: &[CompactString]) -> Option<&'a Script> {
    library.in_full(shadows).filter(|script| script.is_formula())
}

/// What a text means for each sort of data.
#[derive(PartialEq)]
struct Meanings {
    /// When every name in it is a variable that holds a number.
    on_numbers: Option<String>,
    /// In the full reading, when variables hide all the built-ins that they can.
    hidden: Option<String>,
    /// In the full reading, when they hide none.
    full: Option<String>,
}

impl Meanings {
    fn of(library: &Library, definitions: &Definitions) -> Self {
        let print = |script: &Script| printed(script, &library.source, definitions, Brackets::All, usize::MAX);
        let in_full = full(library, &[]);
        let mut shadows: Vec<CompactString> = Vec::new();
        if let Some(script) = in_full {
            let calls = script.words.iter().filter(|word| word.role == Role::NumberFunction);
            shadows.extend(calls.map(|word| script.tree.names[word.name].into()));
            shadows.sort_unstable();
        }
        let without_shadows = in_full.and_then(print);
        let hidden = if shadows.is_empty() { without_shadows.clone() } else { full(library, &shadows).and_then(print) };
        Self { on_numbers: plain(library).map_or_else(|| hidden.clone(), print), hidden, full: without_shadows }
    }
}

/// Whether every run uses the plain reading, or fails for want of another.
pub fn is_only_plain(expression: &Expression) -> bool {
    let library = &expression.0.library;
    let reads_nothing = |script: &Script| {
        script.words.is_empty()
            && !script.tree.nodes.iter().any(|node| matches!(node.op, Op::Variable(_) | Op::Call(_)))
    };
    expression.0.is_always_plain
        || plain(library).is_some_and(|script| reads_nothing(script) || full(library, &[]).is_none())
}

/// The text with every operation in brackets. If that passes a limit or changes a reading, one with fewer brackets, and
/// in the last resort the text as it was typed.
pub fn text(expression: &Expression) -> String {
    let Some((text, brackets)) = spelling(expression) else { return expression.0.library.source.to_string() };
    if brackets == Brackets::All {
        return text;
    }
    // A `+` sign that is left out may leave brackets behind. Equal formulas must print alike, so those go too.
    let reread = Expression::parse_as(&text, expression.0.definitions.clone(), expression.0.is_always_plain);
    reread.ok().and_then(|reread| spelling(&reread)).map_or(text, |(text, _)| text)
}

/// The first printed form that means the same as the formula, and the brackets that it has.
fn spelling(expression: &Expression) -> Option<(String, Brackets)> {
    let (library, definitions) = (&expression.0.library, &expression.0.definitions);
    let only_plain = is_only_plain(expression);
    let meanings = (!only_plain).then(|| Meanings::of(library, definitions));
    let means_the_same = |text: &String| {
        compile::parse(text, definitions).is_ok_and(|parsed| {
            meanings.as_ref().is_none_or(|meanings| *meanings == Meanings::of(&parsed, definitions))
        })
    };
    let usual = if only_plain { &library.script } else { default_reading(library) };
    let other = full(library, &[]).filter(|&script| !only_plain && !std::ptr::eq(script, usual));
    for brackets in [Brackets::All, Brackets::Needed, Brackets::AroundProducts] {
        for script in [usual].into_iter().chain(other) {
            let candidate = printed(script, &library.source, definitions, brackets, limits::SOURCE_BYTES);
            if let Some(text) = candidate.filter(means_the_same) {
                return Some((text, brackets));
            }
        }
    }
    None
}

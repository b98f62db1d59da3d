//! How numbers and constants are written. Every number in a printed formula is spelled here.

use compact_str::CompactString;
use foldhash::HashMap;

use crate::syntax::characters::normalize;
use crate::syntax::notation::Precedence;
use crate::syntax::number::{read_with_base, shortest};
use crate::syntax::reading::{self, Reading};
use crate::syntax::script::Script;
use crate::syntax::tree::{NodeId, Op};

/// The literals that keep the spelling that they were typed in. No rewrite folds them.
pub type Spellings = HashMap<NodeId, CompactString>;

/// A number as a formula, without outer brackets, and how tightly that binds.
pub fn number(value: f64) -> (String, Precedence) {
    match value {
        f64::INFINITY => ("1/0".into(), Precedence::Product),
        f64::NEG_INFINITY => ("-1/0".into(), Precedence::Product),
        _ if value.is_nan() => ("0/0".into(), Precedence::Product),
        _ if value.is_sign_negative() => (shortest(value), Precedence::Prefix),
        _ => (shortest(value), Precedence::Atom),
    }
}

/// A decimal that no double spells keeps all its digits.
pub fn decimal(spelling: &str) -> (&str, Precedence) {
    (spelling, if spelling.starts_with('-') { Precedence::Prefix } else { Precedence::Atom })
}

/// The spelling of a literal whose value does not say all: a variable may hide `PI`, or make a product of `0xFF`.
pub fn kept_spelling(script: &Script, source: &str, id: NodeId) -> Option<CompactString> {
    if script.reading == Reading::Plain || !matches!(script.tree.op(id), Op::Number(_) | Op::Null) {
        return None;
    }
    let typed = normalize(&source[script.tree.span(id).range()]);
    (reading::constant(&typed).is_some() || read_with_base(&typed).is_some()).then_some(typed)
}

pub fn kept_spellings(script: &Script, source: &str) -> Spellings {
    let ids = 0..script.tree.nodes.len() as NodeId;
    ids.filter_map(|id| Some((id, kept_spelling(script, source, id)?))).collect()
}

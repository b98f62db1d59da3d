//! Writes texts, lists and records, and reads of their parts.

use super::{Groups, Part, Printer, any, separated, text};
use crate::syntax::characters::{is_identifier, normalize};
use crate::syntax::notation::Precedence;
use crate::syntax::tree::{NodeId, Op};
use crate::syntax::{is_name, is_quotable};
use crate::value::quote;

fn quoted<'a>(content: &str) -> Part<'a> {
    Part::Text(quote(content).into())
}

impl<'a> Printer<'a> {
    pub(super) fn value(&self, id: NodeId, place: Precedence, parts: &mut Vec<Part<'a>>) {
        let children = self.tree.children(id);
        match self.tree.op(id) {
            Op::Text(content) => parts.push(quoted(&self.tree.names[content])),
            Op::Lone => parts.extend([text("["), any(children[0]), text("]")]),
            Op::List => {
                parts.push(text("["));
                separated(parts, children.iter().copied().map(any), ",");
                // Without the comma, the brackets could be read as a group.
                let needs_comma = match self.groups {
                    _ if children.len() != 1 => false,
                    Groups::Nowhere => true,
                    Groups::WhereSafe => place != Precedence::Choice,
                    Groups::Everywhere => false,
                };
                parts.push(text(if needs_comma { ",]" } else { "]" }));
            }
            Op::Record => {
                parts.push(text("{"));
                for (index, &[key, value]) in children.as_chunks().0.iter().enumerate() {
                    parts.extend((index > 0).then(|| text(",")));
                    parts.extend([self.key(key), text(":"), any(value)]);
                }
                parts.push(text("}"));
            }
            Op::Dollar => parts.extend([text("$("), any(children[0]), text(")")]),
            _ => parts.push(text("null")),
        }
    }

    fn key(&self, id: NodeId) -> Part<'a> {
        let Op::Text(name) = self.tree.op(id) else { unreachable!("a key is a text") };
        let name = &self.tree.names[name];
        if name.is_ascii() && is_name(name) { text(name) } else { quoted(name) }
    }

    /// The value before a point or an index.
    pub(super) fn receiver(&self, id: NodeId, parts: &mut Vec<Part<'a>>) {
        if matches!(self.tree.op(id), Op::Number(_) | Op::Decimal(_) | Op::Positive) {
            parts.extend([text("("), Part::Bare(id, Precedence::Choice), text(")")]);
        } else {
            parts.push(Part::Node(id, Precedence::Atom));
        }
    }

    /// A field, an index or a slice.
    pub(super) fn part(&self, id: NodeId, parts: &mut Vec<Part<'a>>) {
        let children = self.tree.children(id);
        self.receiver(children[0], parts);
        match (self.tree.op(id), children) {
            (Op::Field(name), _) => parts.extend(field(&self.tree.names[name])),
            (_, &[_, from, to]) => {
                let bound = |id, implied| (!self.is_literal(id, implied)).then(|| any(id));
                let pieces = [Some(text("[")), bound(from, 0.0), Some(text(":")), bound(to, f64::INFINITY)];
                parts.extend(pieces.into_iter().flatten().chain([text("]")]));
            }
            _ => parts.extend([text("["), any(children[1]), text("]")]),
        }
    }
}

fn field(name: &str) -> [Part<'_>; 3] {
    if is_identifier(name) && normalize(name) == name {
        [text("."), text(name), text("")]
    } else if is_quotable(name) {
        [text(".`"), text(name), text("`")]
    } else {
        [text("["), quoted(name), text("]")]
    }
}

//! Finds the texts in which `[e]` must be a list, although the plain reading would take it as a group.
//!
//! That is so where a variable or a parameter is given a bare `[e]`, and is also indexed or gets `+= [`. The plain
//! reading would make 0 of `xs = [5]; xs[0]`.

use foldhash::{HashMap, HashSet};

use super::names::Name;
use super::script::{Resolved, Script};
use super::tree::{NodeId, Op};
use crate::operation::Binary;

/// A name, and the function in which it is a parameter or a local.
type Place = (Option<u32>, Name);

/// Whether a script in the full reading treats a `[e]` as a list.
pub fn has_list_of_one(script: &Script) -> bool {
    let tree = &script.tree;
    let own = used_as_lists(script);
    // By the address of a script whose functions this one calls.
    let mut imported: HashMap<usize, HashSet<Place>> = HashMap::default();
    let mut found = false;
    visit(script, |id, place_of| match (tree.op(id), tree.children(id)) {
        (Op::Assign(name), &[value]) if tree.op(value) == Op::Lone => found |= own.contains(&place_of(name)),
        (Op::Call(callee), arguments) if let Resolved::User(user) = script.resolve_in_full(callee, &[]) => {
            let given = arguments.iter().zip(&user.function.parameters);
            for (_, &parameter) in given.filter(|&(&argument, _)| tree.op(argument) == Op::Lone) {
                let address = std::ptr::from_ref(user.script).addr();
                let lists = imported.entry(address).or_insert_with(|| used_as_lists(user.script));
                found |= lists
                    .contains(&(user.script.functions.element_offset(user.function).map(|at| at as u32), parameter));
            }
        }
        _ => {}
    });
    found
}

/// The variables that are indexed or get `+= [`.
fn used_as_lists(script: &Script) -> HashSet<Place> {
    let tree = &script.tree;
    let mut places = HashSet::default();
    visit(script, |id, place_of| {
        let whole = match (tree.op(id), tree.children(id)) {
            (Op::Index | Op::Slice, &[whole, ..]) => whole,
            // In `x += e` the sum starts where the statement does.
            (Op::Assign(_), &[sum])
                if tree.span(sum).start == tree.span(id).start
                    && let (Op::Binary(Binary::Add), &[whole, added]) = (tree.op(sum), tree.children(sum))
                    && matches!(tree.op(added), Op::Lone | Op::List) =>
            {
                whole
            }
            _ => return,
        };
        places.extend(tree.op(whole).variable().map(place_of));
    });
    places
}

/// Calls `visitor` on each node, with a way to tell which variable a name means there.
fn visit(script: &Script, mut visitor: impl FnMut(NodeId, &dyn Fn(Name) -> Place)) {
    let mut next = 0;
    for (index, function) in (0..).zip(&script.functions) {
        let first = script.tree.leftmost(function.body);
        (next..first).for_each(|id| visitor(id, &|name| (None, name)));
        let own: HashSet<Name> = function.parameters.iter().chain(&function.locals).copied().collect();
        (first..=function.body).for_each(|id| visitor(id, &|name| (own.contains(&name).then_some(index), name)));
        next = function.body + 1;
    }
    (next..script.tree.nodes.len() as NodeId).for_each(|id| visitor(id, &|name| (None, name)));
}

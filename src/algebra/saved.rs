//! The stored form of an expression: source text, with that of every function that it reaches.
//!
//! After the heading come entries, each after those it calls. The last is the formula. An import is the index of an
//! entry and a function's name, and a length counts the bytes of the text on the next line.
//!
//! ```text
//! jeval expression 1
//! host net 1
//! text 17 0:net
//! f(x) = 2 * net(x)
//! text 8 1:f
//! f(x) + 1
//! ```
//!
//! A text may import a host function for a definition that the formula never reaches. That entry starts with
//! `unreached`, and the binding stores no function for it. Such a form has version 2, and all others keep version 1.

use std::fmt::Write;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::Expression;
use crate::compile;
use crate::error::{Error, Result, quoted};
use crate::syntax::definitions::{Callable, Definitions, HostFunction};
use crate::syntax::script::{Resolved, Script};
use crate::syntax::tree::Op;

const HEADING: &str = "jeval expression ";
const VERSIONS: [&str; 2] = ["1", "2"];
/// The key of a host function that was not stored.
const NO_KEY: u64 = u64::MAX;

/// The entries for all that a script calls.
#[derive(Default, PartialEq)]
pub struct Entries {
    text: String,
    hosts: Vec<HostFunction>,
    /// The script's own imports.
    imports: String,
    has_unreached_host: bool,
}

fn address(callable: &Callable) -> usize {
    match callable {
        Callable::Host(host) => Arc::as_ptr(host).addr(),
        Callable::User(library, _) => Arc::as_ptr(library).addr(),
    }
}

/// The addresses of the host functions that a formula calls, directly or through other functions.
fn reached_hosts(formula: &Script) -> HashSet<usize> {
    let (mut hosts, mut visited) = (HashSet::default(), HashSet::default());
    let mut bodies = vec![(formula, formula.root)];
    while let Some((script, body)) = bodies.pop() {
        for node in script.tree.subtree(body) {
            let Op::Call(callee) = node.op else { continue };
            match script.resolve(callee) {
                Resolved::Host(host) => _ = hosts.insert(std::ptr::from_ref(host).addr()),
                Resolved::User(user) => {
                    if visited.insert(std::ptr::from_ref(user.function)) {
                        bodies.push((user.script, user.function.body));
                    }
                }
            }
        }
    }
    hosts
}

pub fn functions(script: &Script) -> Entries {
    let reached = reached_hosts(script);
    let mut entries = Entries::default();
    // The index of each entry, by the address of its host function or library.
    let mut indices: HashMap<usize, usize> = HashMap::default();
    // A depth-first walk in post-order. It keeps its own stack, as a chain of redefinitions can be very long.
    let mut waiting: Vec<(&Callable, bool)> = script.imports.iter().map(|import| (import, false)).collect();
    while let Some((callable, are_imports_written)) = waiting.pop() {
        if indices.contains_key(&address(callable)) {
            continue;
        }
        match callable {
            Callable::User(library, _) if !are_imports_written => {
                waiting.push((callable, true));
                waiting.extend(library.script.imports.iter().map(|import| (import, false)));
                continue;
            }
            Callable::User(library, _) => {
                write_text(&mut entries.text, &library.source, &import_list(&library.script, &indices))
            }
            Callable::Host(host) if reached.contains(&address(callable)) => {
                entries.text += &format!("host {} {}\n", host.name, host.arity);
                entries.hosts.push(HostFunction::clone(host));
            }
            Callable::Host(host) => {
                entries.text += &format!("unreached {} {}\n", host.name, host.arity);
                entries.has_unreached_host = true;
            }
        }
        indices.insert(address(callable), indices.len());
    }
    Entries { imports: import_list(script, &indices), ..entries }
}

fn import_list(script: &Script, indices: &HashMap<usize, usize>) -> String {
    script.imports.iter().map(|import| format!(" {}:{}", indices[&address(import)], import.resolve().name())).collect()
}

fn write_text(saved: &mut String, source: &str, imports: &str) {
    writeln!(saved, "text {}{imports}\n{source}", source.len()).expect("writing to a string succeeds");
}

impl Expression {
    /// The stored form, and the host functions that the binding must store beside it.
    pub fn save(&self) -> (String, Vec<HostFunction>) {
        let Entries { text, hosts, imports, has_unreached_host } = functions(self.script());
        let version = if has_unreached_host { "2" } else { "1" };
        let mut saved = format!("{HEADING}{version}\n{text}");
        write_text(&mut saved, &self.0.library.source, &imports);
        (saved, hosts)
    }

    /// Reads and checks a stored form. `host_keys` has a key for each host function that [`Self::save`] gave.
    pub fn load(saved: &str, host_keys: &[u64]) -> Result<Self> {
        let damaged = || Error::argument("the stored expression is damaged");
        let (heading, mut rest) = saved.split_once('\n').ok_or_else(damaged)?;
        let version = heading.strip_prefix(HEADING).ok_or_else(damaged)?;
        if !VERSIONS.contains(&version) {
            return Err(Error::argument(format!(
                "the stored expression has version {}, which needs a later Jeval",
                quoted(version)
            )));
        }
        let (mut entries, mut keys): (Vec<Definitions>, _) = (Vec::new(), host_keys.iter());
        loop {
            let (line, after) = rest.split_once('\n').ok_or_else(damaged)?;
            let mut entry = Definitions::default();
            rest = after;
            match line.split(' ').collect::<Vec<_>>()[..] {
                [kind @ ("host" | "unreached"), name, arity] => {
                    let arity = arity.parse().map_err(|_| damaged())?;
                    let key = if kind == "host" { *keys.next().ok_or_else(damaged)? } else { NO_KEY };
                    entry.insert(Callable::Host(Arc::new(HostFunction {
                        name: name.into(),
                        arity,
                        key,
                        takes_values: false,
                    })));
                }
                ["text", length, ref imports @ ..] => {
                    let parts = length.parse().ok().and_then(|length| rest.split_at_checked(length));
                    let (source, after) = parts.ok_or_else(damaged)?;
                    rest = after.strip_prefix('\n').ok_or_else(damaged)?;
                    let definitions = imported(imports, &entries).ok_or_else(damaged)?;
                    if rest.is_empty() {
                        let formula = Self::parse_with(source, definitions)?;
                        let lacks_a_host = functions(formula.script()).hosts.iter().any(|host| host.key == NO_KEY);
                        return if lacks_a_host { Err(damaged()) } else { Ok(formula) };
                    }
                    entry.insert_all(&Arc::new(compile::parse(source, &definitions)?));
                }
                _ => return Err(damaged()),
            }
            entries.push(entry);
        }
    }
}

fn imported(imports: &[&str], entries: &[Definitions]) -> Option<Definitions> {
    let mut definitions = Definitions::default();
    for import in imports {
        let (index, name) = import.split_once(':')?;
        definitions.insert(entries.get(index.parse::<usize>().ok()?)?.get(name)?.clone());
    }
    Some(definitions)
}

//! The stored form of an expression: source text, with that of every function that it reaches.
//!
//! After the heading come entries, each after those it calls. The last is the formula. An import is the index of an
//! entry and a function's name, and a length counts the bytes of the text on the next line.
//!
//! ```text
//! jeval expression 3
//! host net 1
//! text 17 0:net
//! f(x) = 2 * net(x)
//! text 8 1:f
//! f(x) + 1
//! ```
//!
//! A host function on values has `values` after its arity, and `any` stands for any arity. A text may import a host
//! function for a definition that the formula never reaches. That entry starts with `unreached`, and the binding stores
//! no function for it.
//!
//! The line `decimal` after the heading says that every text is that of a decimal compiler.
//!
//! The texts of versions 1 and 2 have only the plain reading, and so does what is made from them. Version 1 has no
//! `unreached`.

use std::fmt::Write;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::{Expression, parse_library};
use crate::error::{Error, Result, quoted};
use crate::limits;
use crate::syntax::definitions::Definitions;
use crate::syntax::host::{Dialect, HostFunction};
use crate::syntax::script::{Callable, Resolved, Script};
use crate::syntax::tree::Op;

const HEADING: &str = "jeval expression ";
const VERSIONS: [&str; 3] = ["1", "2", "3"];
const DECIMAL: &str = "decimal\n";
const ANY_ARITY: &str = "any";
/// Spaces separate imports, and no name has a back quote.
const SPACE_IN_NAME: &str = "`";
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
                entries.text += &format!("host {}\n", signature(host));
                entries.hosts.push(HostFunction::clone(host));
            }
            Callable::Host(host) => {
                entries.text += &format!("unreached {}\n", signature(host));
                entries.has_unreached_host = true;
            }
        }
        indices.insert(address(callable), indices.len());
    }
    Entries { imports: import_list(script, &indices), ..entries }
}

fn signature(host: &HostFunction) -> String {
    let arity = if host.arity == HostFunction::ANY_ARITY { ANY_ARITY.into() } else { host.arity.to_string() };
    format!("{} {arity}{}", host.name, if host.takes_values { " values" } else { "" })
}

/// Reads what [`signature`] wrote.
fn host_function(signature: &[&str], key: u64) -> Option<HostFunction> {
    let (name, arity, takes_values) = match *signature {
        [name, ANY_ARITY, "values"] => {
            return Some(HostFunction { name: name.into(), arity: HostFunction::ANY_ARITY, key, takes_values: true });
        }
        [name, arity, "values"] => (name, arity, true),
        [name, arity] => (name, arity, false),
        _ => return None,
    };
    let arity = arity.parse().ok().filter(|&arity| arity <= limits::LIVE_REGISTERS as usize)?;
    Some(HostFunction { name: name.into(), arity, key, takes_values })
}

fn import_list(script: &Script, indices: &HashMap<usize, usize>) -> String {
    let name = |import: &Callable| import.resolve().name().replace(' ', SPACE_IN_NAME);
    script.imports.iter().map(|import| format!(" {}:{}", indices[&address(import)], name(import))).collect()
}

fn write_text(saved: &mut String, source: &str, imports: &str) {
    writeln!(saved, "text {}{imports}\n{source}", source.len()).expect("writing to a string succeeds");
}

impl Expression {
    /// The stored form, and the host functions that the binding must store beside it.
    pub fn save(&self) -> (String, Vec<HostFunction>) {
        let Entries { text, hosts, imports, has_unreached_host } = functions(self.script());
        let version = match (self.0.is_always_plain, has_unreached_host) {
            (true, false) => "1",
            (true, true) => "2",
            (false, _) => "3",
        };
        let dialect = if self.is_decimal() { DECIMAL } else { "" };
        let mut saved = format!("{HEADING}{version}\n{dialect}{text}");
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
        let is_plain = version != "3";
        let dialect = Dialect { is_decimal: !is_plain && rest.starts_with(DECIMAL), ..Dialect::default() };
        if dialect.is_decimal {
            rest = &rest[DECIMAL.len()..];
        }
        let (mut entries, mut keys): (Vec<Definitions>, _) = (Vec::new(), host_keys.iter());
        loop {
            let (line, after) = rest.split_once('\n').ok_or_else(damaged)?;
            let mut entry = Definitions::default();
            rest = after;
            match line.split(' ').collect::<Vec<_>>()[..] {
                [kind @ ("host" | "unreached"), ref signature @ ..] => {
                    let key = if kind == "host" { *keys.next().ok_or_else(damaged)? } else { NO_KEY };
                    let host = host_function(signature, key).filter(|host| !(is_plain && host.takes_values));
                    entry.insert(Callable::Host(Arc::new(host.ok_or_else(damaged)?)));
                }
                ["text", length, ref imports @ ..] => {
                    let parts = length.parse().ok().and_then(|length| rest.split_at_checked(length));
                    let (source, after) = parts.ok_or_else(damaged)?;
                    rest = after.strip_prefix('\n').ok_or_else(damaged)?;
                    let definitions = imported(imports, &entries, dialect).ok_or_else(damaged)?;
                    if rest.is_empty() {
                        let formula = Self::parse_as(source, definitions, is_plain)?;
                        let lacks_a_host = functions(formula.script()).hosts.iter().any(|host| host.key == NO_KEY);
                        return if lacks_a_host { Err(damaged()) } else { Ok(formula) };
                    }
                    entry.insert_all(&Arc::new(parse_library(source, &definitions, is_plain)?));
                }
                _ => return Err(damaged()),
            }
            entries.push(entry);
        }
    }
}

fn imported(imports: &[&str], entries: &[Definitions], dialect: Dialect) -> Option<Definitions> {
    let mut definitions = Definitions::of(&[], dialect);
    for import in imports {
        let (index, name) = import.split_once(':')?;
        definitions.insert(entries.get(index.parse::<usize>().ok()?)?.get(&name.replace(SPACE_IN_NAME, " "))?.clone());
    }
    Some(definitions)
}

//! Executes an entry: a script, or a directive such as `:vars`.

use jeval::Host;

use crate::failure::{Failure, Outcome};
use crate::inspect;
use crate::output::{print, print_value};
use crate::session::Session;

/// The name, argument and purpose of each.
pub const DIRECTIVES: [(&str, &str, &str); 5] = [
    (":help", "", "this text"),
    (":vars", "", "the variables and their values"),
    (":code", "EXPR", "the machine code of a formula"),
    (":tree", "EXPR", "the syntax tree of a formula"),
    (":quit", "", "leave"),
];

const INTRODUCTION: &str = "\
Type a formula (2sin(pi/4)), an assignment (x = 3) or a definition (f(x) = x^2).
The last result is `ans`. An open bracket or a last operator continues the line.
";
const KEYS: &str = "\
Tab completes a name, Up and Ctrl-R recall earlier entries,
Ctrl-C abandons a line or stops a run, and Ctrl-D leaves.
";

pub enum Next {
    Continue,
    Quit,
}

/// A directive's name and the text after it.
pub fn split(entry: &str) -> Option<(&str, &str)> {
    let entry = entry.trim();
    if !entry.starts_with(':') {
        return None;
    }
    Some(entry.split_once(char::is_whitespace).unwrap_or((entry, "")))
}

pub fn execute(session: &mut Session, entry: &str, host: &mut dyn Host) -> Outcome<Next> {
    match split(entry) {
        None => print_value(session.evaluate(entry, host)?),
        Some((":help", _)) => print(&help()),
        Some((":vars", _)) => print(&variables(session)?),
        Some((":code", formula)) => print(&session.compile(formula)?.encode()),
        Some((":tree", formula)) => print(&inspect::tree(&session.outline(formula)?)),
        Some((":quit", _)) => return Ok(Next::Quit),
        Some((name, _)) => Err(Failure::Input(format!("there is no `{}`; try `:help`", name.escape_debug()))),
    }
    .map(|()| Next::Continue)
}

fn help() -> String {
    let rows = DIRECTIVES.map(|(name, argument, purpose)| format!("  {name} {argument:6} {purpose}\n"));
    format!("{INTRODUCTION}\n{}\n{KEYS}", rows.concat())
}

fn variables(session: &Session) -> Outcome<String> {
    let row = |(name, value)| format!("{name} = {value}\n");
    Ok(session.vm().variables()?.into_iter().map(row).collect())
}

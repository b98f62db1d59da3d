//! Executes an entry: a script, or a directive such as `:vars`.

use jeval::{BuiltinHelp, Value};

use super::words::spelled;
use crate::failure::{Failure, Outcome};
use crate::inspect;
use crate::output::print;
use crate::session::{Numbers, Session};
use crate::streams::Keyboard;

/// The name, argument and purpose of each.
pub const DIRECTIVES: [(&str, &str, &str); 6] = [
    (":help", "", "this text"),
    (":vars", "", "the variables and their values"),
    (":functions", "[WORD]", "the built-in functions, or those that a word finds"),
    (":code", "EXPR", "the machine code of a formula"),
    (":tree", "EXPR", "the syntax tree of a formula"),
    (":quit", "", "leave"),
];

const INTRODUCTION: &str = "\
Type a formula (2sin(pi/4)), an assignment (x = 3) or a definition (f(x) = x^2).
Values are numbers, texts (\"a\"), lists ([1, 2]), records ({a: 1}) and null.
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

/// What people type who do not know the directives. A variable or a function of that name comes first.
fn bare_word(session: &Session, entry: &str) -> Option<(&'static str, &'static str)> {
    let entry = entry.trim();
    let word = entry.strip_suffix("()").unwrap_or(entry);
    let directive = match word {
        "help" => ":help",
        "exit" | "quit" => ":quit",
        _ => return None,
    };
    let is_function = word != entry && session.compiler().function_names().iter().any(|name| name == word);
    (!is_function && session.vm().get_value(word).is_err()).then_some((directive, ""))
}

pub fn execute(session: &mut Session, entry: &str, keyboard: Option<&mut dyn Keyboard>) -> Outcome<Next> {
    match split(entry).or_else(|| bare_word(session, entry)) {
        None => session.evaluate(entry, keyboard).and_then(|value| session.print(&value)),
        Some((":help", _)) => print(&help()),
        Some((":vars", _)) => print(&variables(session)?),
        Some((":functions", word)) => print(&functions(&session.compiler().builtins(), word.trim())),
        Some((":code", formula)) => print(&session.compile(formula)?.encode()),
        Some((":tree", formula)) => print(&inspect::tree(&session.outline(formula)?)),
        Some((":quit", _)) => return Ok(Next::Quit),
        Some((name, _)) => Err(Failure::Input(format!("there is no `{}`; try `:help`", name.escape_debug()))),
    }
    .map(|()| Next::Continue)
}

fn help() -> String {
    let rows = DIRECTIVES.map(|(name, argument, purpose)| format!("  {:18} {purpose}\n", format!("{name} {argument}")));
    format!("{INTRODUCTION}\n{}\n{KEYS}", rows.concat())
}

fn variables(session: &Session) -> Outcome<String> {
    let row = |(name, value): (String, Value)| {
        let value = if session.numbers == Numbers::Decimals { session.vm().get_exact_value(&name)? } else { value };
        Ok(format!("{} = {}\n", spelled(&name), value.to_source()))
    };
    session.vm().variables()?.into_iter().map(row).collect()
}

/// The function that `word` names, with its example, or else a line for each that mentions it.
fn functions(builtins: &[BuiltinHelp], word: &str) -> String {
    if let Some(named) = builtins.iter().find(|builtin| builtin.name.eq_ignore_ascii_case(word)) {
        return format!("{}  {}\n  {} gives {}\n", named.usage, named.summary, named.example, named.result);
    }
    let rows = builtins.iter().map(|builtin| format!("{:24}  {}\n", builtin.usage, builtin.summary));
    let found: String = rows.filter(|row| row.to_lowercase().contains(&word.to_lowercase())).collect();
    if found.is_empty() { format!("no built-in function mentions `{}`\n", word.escape_debug()) } else { found }
}

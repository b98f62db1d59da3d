//! Explains a variable that has no value.

use super::builtin;
use super::characters::plain;
use crate::error::suggest::{MOST_CANDIDATES, did_you_mean};
use crate::error::{Error, Span, quoted};

/// The error for the variable `name` at `span` in `source`, when only the variables `known` have values.
pub fn variable<'a>(name: &str, span: Span, source: &str, known: impl Iterator<Item = &'a str>) -> Error {
    let known: Vec<&str> = known.take(MOST_CANDIDATES).collect();
    let rest = source.get(span.end as usize..).unwrap_or_default();
    if rest.chars().map(plain).find(|&c| c != ' ').is_some_and(|c| c == '(' || c == '[') {
        let help = did_you_mean(name, builtin::names().chain(known.iter().copied()));
        return Error::name(format!("there is no function or variable {}", quoted(name)), span).with_any_help(help);
    }
    let help = as_call(name, &known)
        .or_else(|| did_you_mean(name, known.iter().copied()))
        .or_else(|| as_product(name, &known));
    Error::name(format!("the variable {} has no value", quoted(name)), span).with_any_help(help)
}

/// Each way to cut a short name in two.
fn halves(name: &str) -> impl DoubleEndedIterator<Item = (&str, &str)> {
    (1..name.len().min(64)).filter_map(|at| name.split_at_checked(at))
}

fn as_call(name: &str, known: &[&str]) -> Option<String> {
    if let Some(function) = builtin::find(name) {
        return Some(format!("a function needs its brackets: write `{}(x)`", function.name));
    }
    let is_argument = |text: &str| known.contains(&text) || text.bytes().all(|byte| byte.is_ascii_digit());
    let (function, argument) =
        halves(name).rfind(|&(function, argument)| builtin::find(function).is_some() && is_argument(argument))?;
    Some(format!("write {}", quoted(&format!("{function}({argument})"))))
}

fn as_product(name: &str, known: &[&str]) -> Option<String> {
    let (left, right) = halves(name).find(|(left, right)| known.contains(left) && known.contains(right))?;
    Some(format!("write {} for a product", quoted(&format!("{left} {right}"))))
}

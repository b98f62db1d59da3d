//! Explains a variable that has no value.
//!
//! `f(x)` is a product unless `f` is a function, so an unknown function of one argument is found here too.

use super::builtin::{self, Form};
use super::characters::{continues_name, is_identifier};
use super::habits::{self, NO_CELLS, Place, call_of, first_word, function_meant};
use super::is_name;
use crate::error::suggest::{MOST_CANDIDATES, did_you_mean};
use crate::error::{Error, Span, quoted};

/// What other languages call the constants, in lower case.
const OTHER_CONSTANTS: [(&str, &str); 6] = [
    ("none", "null"),
    ("nil", "null"),
    ("undefined", "null"),
    ("inf", "Infinity"),
    ("infinity", "Infinity"),
    ("nan", "NaN"),
];

/// The error for the variable `name` at `span` in `source`, when only the variables `known` have values.
pub fn variable<'a>(name: &str, span: Span, source: &str, known: impl Iterator<Item = &'a str>) -> Error {
    let known: Vec<&str> = known.take(MOST_CANDIDATES).collect();
    let place = Place::new(source, span.range());
    let between_values = || habits::infix_word(name).filter(|_| place.follows_value() && place.after.starts_with(' '));
    let of_habit = in_namespace(name, place).or_else(|| part_of_longer_name(place, &known)).or_else(between_values);
    let near_variable = || did_you_mean(name, known.iter().copied());
    if matches!(place.next_sign(), Some('(' | '[')) {
        let help = of_habit
            .or_else(near_variable)
            .or_else(|| habits::not_a_function(name))
            .or_else(|| by_meaning(name, place))
            .or_else(|| as_product_with_call(name, &known))
            .or_else(|| did_you_mean(name, builtin::names()))
            .or_else(|| as_product(name, &known));
        return Error::name(format!("there is no function or variable {}", quoted(name)), span).with_any_help(help);
    }
    let help = of_habit
        .or_else(|| as_counter(name, place))
        .or_else(|| as_call(name, place, &known))
        .or_else(near_variable)
        .or_else(|| as_product(name, &known))
        .or_else(|| as_literal(name, place, source));
    Error::name(format!("the variable {} has no value", quoted(name)), span).with_any_help(help)
}

/// Whether the text `after` a name goes on to assign a field or an element of it.
pub fn assigns_part(after: &str) -> bool {
    let Some((parts, value)) = after.split_once('=') else { return false };
    let is_one_statement = !parts.contains([';', '\n', '<', '!']);
    is_one_statement && parts.starts_with(['.', '[', '-']) && parts.trim().len() > 1 && !value.starts_with('=')
}

/// Whether the text `after` a name goes on with `+=` or the like.
pub fn updates(after: &str) -> bool {
    after.trim_start().strip_prefix(['+', '-', '*', '/']).is_some_and(|rest| rest.starts_with('='))
}

/// Whether other languages keep their functions of numbers under this name.
pub fn is_namespace(name: &str) -> bool {
    ["math", "mathf", "np", "numpy"].iter().any(|namespace| name.eq_ignore_ascii_case(namespace))
}

/// `Math.PI` and `Math.max(a, b)`.
fn in_namespace(name: &str, place: Place<'_>) -> Option<String> {
    let (namespace, member) =
        name.split_once('.').or_else(|| Some((name, first_word(place.after.strip_prefix('.')?))))?;
    if !is_namespace(namespace) {
        return None;
    }
    Some(match member.to_ascii_lowercase().as_str() {
        constant @ ("pi" | "e") => format!("write `{constant}` alone"),
        _ => format!("write `{}(…)` alone", function_meant(member)?.name),
    })
}

/// `Unit Price` or `unit-price` where a variable has that name, and `[Unit Price]` anywhere.
fn part_of_longer_name(place: Place<'_>, known: &[&str]) -> Option<String> {
    let is_typed_here = |longer: &&&str| {
        let around = |(at, _)| {
            place.before.ends_with(&longer[..at]) && place.after.starts_with(&longer[at + place.typed.len()..])
        };
        !place.typed.is_empty()
            && **longer != place.typed
            && !is_identifier(longer)
            && longer.match_indices(place.typed).any(around)
    };
    let bracketed = || place.words_between('[', ']').filter(|words| words.contains(' '));
    let longer = known
        .iter()
        .filter(|longer| longer.len() <= habits::REACH)
        .find(is_typed_here)
        .map(ToString::to_string)
        .or_else(bracketed)?;
    Some(format!("if this is one name, {}", habits::as_variable(&longer)))
}

/// A call with one argument of what has another name here, or takes other arguments.
fn by_meaning(name: &str, place: Place<'_>) -> Option<String> {
    if let Some((_, method)) = name.rsplit_once('.') {
        return Some(format!("did you mean `{}`?", function_meant(method)?.usage));
    }
    let function = function_meant(name)?;
    let inside = place.after.trim_start().strip_prefix('(')?.split_once(')').map(|(inside, _)| inside);
    let argument = inside.filter(|inside| inside.chars().all(|c| continues_name(c) || c == '.')).unwrap_or("x");
    Some(match function.form {
        Form::Over => {
            let counting =
                if function.name == "count" { format!(", or `len({argument})` for all") } else { String::new() };
            let (term, list) = (if function.name == "map" { "v * 2" } else { "v > 0" }, argument);
            format!("name the elements: write `{}(v in {list}, {term})`{counting}", function.name)
        }
        Form::Print | Form::Input => format!("this host does not offer `{}`", function.name),
        _ => format!("write {}", call_of(function, argument)),
    })
}

/// The `i` of `sum(i, 1, n, term)`.
fn as_counter(name: &str, place: Place<'_>) -> Option<String> {
    let function = habits::last_word(place.before.trim_end().strip_suffix('(')?).to_ascii_lowercase();
    let is_series = matches!(&*function, "sum" | "prod") && place.next_sign() == Some(',');
    (is_series && place.after.matches(',').count() >= 3)
        .then(|| format!("for a series, write {}", quoted(&format!("{function}({name} in from..to, term)"))))
}

/// Each way to cut a short name in two.
fn halves(name: &str) -> impl DoubleEndedIterator<Item = (&str, &str)> {
    (1..name.len().min(64)).filter_map(|at| name.split_at_checked(at))
}

/// `sin x` and `sinx`.
fn as_call(name: &str, place: Place<'_>, known: &[&str]) -> Option<String> {
    let next = Some(first_word(place.after.trim_start())).filter(|next| is_name(next));
    let function = if next.is_some() { function_meant(name) } else { builtin::find(name) };
    if let Some(function) = function.filter(|function| function.form != Form::Pi) {
        if place.after.starts_with(['^', '²', '³', '⁻']) {
            return Some(format!(
                "put a power after the brackets, as in `{}(x)^2`; an inverse has its own name, such as `asin`",
                function.name
            ));
        }
        return Some(format!("a function needs its brackets: write {}", call_of(function, next.unwrap_or("x"))));
    }
    let is_argument = |text: &str| known.contains(&text) || text.bytes().all(|byte| byte.is_ascii_digit());
    let takes_one = |function| builtin::find(function).is_some_and(|function| function.form.arity().contains(&1));
    let (function, argument) =
        halves(name).rfind(|&(function, argument)| takes_one(function) && is_argument(argument))?;
    Some(format!("write {}", quoted(&format!("{function}({argument})"))))
}

fn as_product(name: &str, known: &[&str]) -> Option<String> {
    let (left, right) = halves(name).find(|(left, right)| known.contains(left) && known.contains(right))?;
    Some(format!("write {} for a product", quoted(&format!("{left} {right}"))))
}

/// `xsin(y)`.
fn as_product_with_call(name: &str, known: &[&str]) -> Option<String> {
    let (left, right) = halves(name).find(|(left, right)| known.contains(left) && builtin::find(right).is_some())?;
    Some(format!("write {} for a product", quoted(&format!("{left} {right}(…)"))))
}

/// Another language's constant or comment, a cell, or a text without its quotes.
fn as_literal(name: &str, place: Place<'_>, source: &str) -> Option<String> {
    if let Some((_, ours)) = OTHER_CONSTANTS.iter().find(|row| row.0.eq_ignore_ascii_case(name)) {
        return Some(format!("write `{ours}`"));
    }
    if source.starts_with('=') && habits::is_cell(name) {
        return Some(NO_CELLS.into());
    }
    if place.before.ends_with("// ") {
        return Some("`//` divides; a comment starts with `#`".into());
    }
    let is_compared = ["==", "!=", "<>"].iter().any(|sign| place.before.trim_end().ends_with(sign));
    is_compared.then(|| format!("if it is a text, write {}", quoted(&format!("\"{name}\""))))
}

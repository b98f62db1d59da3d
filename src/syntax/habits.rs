//! Recognises the spellings of other tools at the place of an error, and says what to write here.
//!
//! This looks only at the text around an error that has already been found, so a valid text pays nothing for it.

use super::builtin::{self, Builtin, Form};
use super::characters::{continues_name, is_identifier, normalize, plain};
use super::tree::Aggregate;
use super::{is_name, is_quotable};
use crate::error::{Error, ErrorKind, quoted};
use crate::value::operators::HELP_FOR_PUSH;

/// How far to look on each side of an error, in bytes.
pub const REACH: usize = 80;

/// How two sorts of message start. [`explain`] knows them by that.
pub const MISSING_OPERATOR: &str = "an operator is missing";
pub const MISSING_VALUE: &str = "a value is missing";

/// Words that other languages put between two values.
const INFIX_WORDS: &[(&str, &str)] = &[
    ("mod", "write `mod(a, b)`, or `a % b`"),
    ("xor", "write `xor(a, b)` for bits, or `a != b` for conditions"),
    ("div", "write `a // b`"),
    ("between", "write `x in low..high`"),
    ("like", "write `matches(t, \"a.*\")`, `startsWith(t, \"a\")` or `\"a\" in t`"),
    ("is", "write `x == null`, or `x != null`"),
    ("then", CHOICE),
    ("in", "write `in` in lower case"),
    ("eq", "write `==`"),
    ("ne", "write `!=`"),
    ("lt", "write `<`"),
    ("le", "write `<=`"),
    ("gt", "write `>`"),
    ("ge", "write `>=`"),
    ("contains", "write `contains(a, x)`, or `x in a`"),
];

/// Functions of other tools whose work is done here by an operator or a statement.
const NOT_FUNCTIONS: &[(&[&str], &str)] = &[
    (&["concat", "concatenate"], "write `a & b` to join texts, or `join(list, \"\")`"),
    (&["isnull", "isblank"], "write `x == null`"),
    (&["isempty", "isnullorempty"], "write `len(x ?? \"\") == 0`"),
    (
        &["iferror"],
        "write `y == 0 ? b : x / y` for a division, `a ?? b` for NaN or null, or `try { a } except { b }` for an error",
    ),
    (&["vlookup", "xlookup"], "keep the table in a record, and write `table[key]`"),
    (&["push", "append"], HELP_FOR_PUSH),
    (&["range"], "write a range after `in`, with both its ends: `for i in 0..4 { … }` or `map(i in 0..4, i)`"),
    (&["roundup"], "write `sign(x) * ceil(abs(x))`"),
    (&["randbetween"], "write `floor(random(low, high + 1))`"),
    (&["sumproduct"], "write `sum(i in 0..len(xs) - 1, xs[i] * ys[i])`"),
    (&["mid"], "write `t[start - 1 : start - 1 + count]`"),
    (&["left"], "write `t[:count]`"),
    (&["right"], "write `t[max(len(t) - count, 0):]`"),
    (&["substr"], "write `t[start : start + count]`"),
    (&["sumif"], "write `sum(x in xs, x > 0 ? x : 0)`"),
    (&["fold", "reduce"], "write `sum(x in xs, term)`, or a `for` loop"),
];

const CHOICE: &str = "write `if(condition, a, b)`, or `condition ? a : b`";
pub const NO_CELLS: &str = "there are no cells or ranges: name each variable, or pass a list, as in `SUM(amounts)`";

/// The text at an error and on both sides of it.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub before: &'a str,
    pub typed: &'a str,
    pub after: &'a str,
}

impl<'a> Place<'a> {
    /// Empty if `span` is not in `source`.
    pub fn new(source: &'a str, span: std::ops::Range<usize>) -> Self {
        let Some(typed) = source.get(span.clone()) else { return Self { before: "", typed: "", after: "" } };
        let before = &source[source.ceil_char_boundary(span.start.saturating_sub(REACH))..span.start];
        Self { before, typed, after: &source[span.end..source.floor_char_boundary(span.end + REACH)] }
    }

    /// The next character that is no space, in its plain form.
    pub fn next_sign(self) -> Option<char> {
        self.after.chars().map(plain).find(|&c| c != ' ')
    }

    /// Whether a name, a number, a text or a bracket ends before it.
    pub fn follows_value(self) -> bool {
        self.before.trim_end().ends_with(|c| continues_name(c) || matches!(c, ')' | ']' | '"' | '\'' | '`'))
    }

    /// The words between the brackets `open` and `close` that it stands in, if there is nothing else between them.
    pub fn words_between(self, open: char, close: char) -> Option<String> {
        let (left, right) = (self.before.rsplit_once(open)?.1, self.after.split_once(close)?.0);
        let words = format!("{left}{}{right}", self.typed).trim().to_owned();
        words.split([' ', '.']).all(|word| is_identifier(&normalize(word))).then_some(words)
    }
}

/// The name or the digits that `text` ends in.
pub fn last_word(text: &str) -> &str {
    &text[text.trim_end_matches(continues_name).len()..]
}

pub fn first_word(text: &str) -> &str {
    &text[..text.len() - text.trim_start_matches(continues_name).len()]
}

/// Whether a word is spelled like the cell `B12` of a spreadsheet.
pub fn is_cell(word: &str) -> bool {
    let row = word.trim_start_matches(|c: char| c.is_ascii_uppercase());
    (1..=3).contains(&(word.len() - row.len())) && !row.is_empty() && row.bytes().all(|byte| byte.is_ascii_digit())
}

pub fn infix_word(word: &str) -> Option<String> {
    INFIX_WORDS.iter().find(|row| row.0.eq_ignore_ascii_case(word)).map(|row| row.1.into())
}

pub fn not_a_function(name: &str) -> Option<String> {
    let is_it = |other: &&str| other.eq_ignore_ascii_case(name);
    NOT_FUNCTIONS.iter().find(|row| row.0.iter().any(is_it)).map(|row| row.1.into())
}

/// The built-in that is called `name` here or elsewhere.
pub fn function_meant(name: &str) -> Option<&'static Builtin> {
    builtin::find(name).or_else(|| builtin::find(builtin::suggest_by_meaning(name)?))
}

/// A call of `function`: on `argument` if it can take one, and otherwise as the manual has it.
pub fn call_of(function: &Builtin, argument: &str) -> String {
    match function.form {
        Form::Over => format!("`{}(x in xs, x > 0)`", function.name),
        form if form.arity().contains(&1) => quoted(&format!("{}({argument})", function.name)),
        _ => format!("`{}`", function.usage),
    }
}

/// How to write the variable `name`.
pub fn as_variable(name: &str) -> String {
    if is_name(name) {
        format!("write {}", quoted(name))
    } else {
        format!("write it in back quotes, as {}", quoted(name))
    }
}

/// Gives an error the help that fits another tool's spelling, if it is at one.
#[cold]
pub fn explain(error: Error, source: &str) -> Error {
    let place = Place::new(source, error.span());
    if error.kind() == ErrorKind::Arity {
        return with_usage(error, place.typed);
    } else if error.kind() != ErrorKind::Syntax {
        return error;
    }
    let lacks_operator = error.message().starts_with(MISSING_OPERATOR);
    let lacks_value = error.message().starts_with(MISSING_VALUE);
    let help = comparison(place)
        .or_else(|| placeholder(place))
        .or_else(|| cells(place))
        .or_else(|| lacks_operator.then(|| juxtaposed(place, source)).flatten())
        .or_else(|| other_sign(place, lacks_value));
    match help {
        Some(help) => error.with_help(help),
        None => error,
    }
}

/// Shows how a built-in is called, unless the `call` may have a decimal comma. A user's function may have its name, so
/// the help says which is meant.
fn with_usage(error: Error, call: &str) -> Error {
    let has_decimal_comma = call.match_indices(',').any(|(at, _)| {
        let before_digits = call[..at].trim_end_matches(|c: char| c.is_ascii_digit());
        let follows_whole_number = before_digits.len() < at && !before_digits.ends_with('.');
        follows_whole_number && call[at + 1..].starts_with(|c: char| c.is_ascii_digit())
    });
    match builtin::find(first_word(call)) {
        _ if has_decimal_comma && error.help().is_some() => error,
        Some(function) if function.form == Form::If => {
            error.with_help("write `if(condition, a, b)`, or `ifs(condition, a)` for null otherwise")
        }
        Some(function) => error.with_help(format!("the built-in is written `{}`", function.usage)),
        None => error,
    }
}

/// `=>`, `=<`, `===` and `!==`.
fn comparison(Place { before, typed, after }: Place<'_>) -> Option<String> {
    let (before, sign) = match typed {
        "=" if before.ends_with("==") => return Some("write `==`, which never converts a text to a number".into()),
        "=" if before.ends_with("!=") => return Some("write `!=`, which never converts a text to a number".into()),
        "=" => (before, after.get(..1)?),
        _ => (before.strip_suffix('=').filter(|rest| !rest.ends_with(['=', '!', '<', '>']))?, typed),
    };
    match sign {
        ">" => lambda(before.trim_end()).or_else(|| Some("write `>=`".into())),
        "<" => Some("write `<=`".into()),
        _ => None,
    }
}

/// `filter(x => …`, `filter((x) => …` and `reduce((a, b) => …`, given the text before the arrow.
fn lambda(before: &str) -> Option<String> {
    let (call, parameters) = match before.strip_suffix(')') {
        Some(bracketed) => bracketed.rsplit_once('(')?,
        None => before.split_at(before.len() - last_word(before).len()),
    };
    let parameter = parameters.split(',').next().map(str::trim).filter(|parameter| is_name(parameter))?;
    let name = last_word(call.trim_end().strip_suffix('(')?);
    match function_meant(name) {
        Some(function) if Aggregate::of(function).is_some() => {
            Some(format!("write {}", quoted(&format!("{}({parameter} in xs, …)", function.name))))
        }
        Some(_) => None,
        None => not_a_function(name),
    }
}

/// `{price}`, `${price}` and `%price%`.
fn placeholder(place: Place<'_>) -> Option<String> {
    let (marks, name) = match place.typed {
        "%" if !place.follows_value() => ("`%` signs", place.after.split_once('%')?.0.to_owned()),
        "$" => ("`${ }`", place.after.strip_prefix('{')?.split_once('}')?.0.trim().to_owned()),
        // Any other brace opens a block.
        _ if place
            .before
            .trim_end()
            .strip_suffix('{')
            .is_some_and(|before| !(Place { before, ..place }).follows_value()) =>
        {
            ("braces", place.words_between('{', '}')?)
        }
        _ => return None,
    };
    (is_quotable(&name) && is_identifier(first_word(&name))).then(|| {
        let is_chain = name.split('.').all(is_name);
        let advice = if is_chain { format!("write {}", quoted(&name)) } else { as_variable(&name) };
        format!("a variable needs no {marks}: {advice}")
    })
}

/// `A1:A3` and `$A$1`.
fn cells(Place { before, typed, after }: Place<'_>) -> Option<String> {
    let is_reference = match typed {
        ":" => is_cell(last_word(before)) && is_cell(first_word(after)),
        "$" => is_cell(&format!("{}{}", last_word(before), first_word(after))),
        _ => false,
    };
    is_reference.then(|| NO_CELLS.into())
}

/// `10 mod 3`, `sin 30` and `+ 1 2`.
fn juxtaposed(place: Place<'_>, source: &str) -> Option<String> {
    let before = place.before.trim_end();
    let word = last_word(before);
    let is_infix = Place { before: &before[..before.len() - word.len()], ..place }.follows_value();
    let start = source.trim_start_matches(['(', ' ']);
    if let Some(help) = infix_word(place.typed).or_else(|| infix_word(word).filter(|_| is_infix)) {
        Some(help)
    } else if let Some(function) = function_meant(word) {
        Some(format!("a function needs its brackets: write {}", call_of(function, place.typed)))
    } else if start.starts_with(['+', '-', '*', '/', '^']) && start[1..].starts_with([' ', '(']) {
        Some("if this is prefix notation, put each operator between its values, as in `1 + 2`".into())
    } else {
        None
    }
}

fn other_sign(Place { before, typed, after }: Place<'_>, lacks_value: bool) -> Option<String> {
    Some(match typed {
        ":" if lacks_value && before.ends_with('?') => "write `a ?? b` for a stand-in where `a` is null".into(),
        _ if typed.starts_with('.') && before.ends_with('?') => "write `a.b`; any field of null is null".into(),
        "catch" => "write `except { … }`, or `except as error { … }`".into(),
        "if" if !lacks_value && after.contains(" else ") => CHOICE.into(),
        "|" if lacks_value => "write `abs(x)` for an absolute value".into(),
        "+" | "-" if lacks_value && before.ends_with(typed) => format!("write `x {typed}= 1` to change a variable"),
        "$" if before.trim_end().ends_with(|c: char| c.is_ascii_digit()) => {
            "write an amount without its currency sign".into()
        }
        "." if after.starts_with(['"', '\'']) => "write `r[\"unit price\"]` for a field with such a name".into(),
        "=" if assigns_twice(before) => {
            "assign one variable at a time, as in `y = 1; x = y`; or compare with `==`".into()
        }
        _ => return None,
    })
}

/// Whether `before` ends in `x = y`.
fn assigns_twice(before: &str) -> bool {
    let before = before.trim_end();
    let name = last_word(before);
    let rest = before[..before.len() - name.len()].trim_end().strip_suffix('=');
    is_name(name) && rest.is_some_and(|rest| is_name(last_word(rest.trim_end())))
}

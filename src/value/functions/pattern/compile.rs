//! Compiles a pattern in RE2's syntax, from which the library's differs in a few escapes and in classes.

use std::str::Chars;

use regex_automata::nfa::thompson::pikevm::PikeVM;
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_syntax::hir::{Hir, Look};

use crate::error::{Error, Result, Span, quoted};
use crate::value::Meter;

const LONGEST_PATTERN: usize = 10_000;
const LARGEST_AUTOMATON: usize = 1 << 20;
/// Compiling recurses, and has to fit a small stack.
const DEEPEST_NESTING: u32 = 50;
const STEPS_PER_BYTE: usize = 4;
/// Ignoring case in a wide class visits every code point, which takes milliseconds.
const STEPS_PER_FOLDED_CLASS: usize = 20_000;
const MOST_FOLDED_CLASSES: usize = 100;

/// An automaton that matches up to the end of a text.
pub fn compile(source: &str, meter: &mut Meter) -> Result<PikeVM> {
    if source.len() > LONGEST_PATTERN {
        return Err(too_large());
    }
    let folded_classes = if may_ignore_case(source) { count_wide_classes(source) } else { 0 };
    if folded_classes > MOST_FOLDED_CLASSES {
        return Err(too_large());
    }
    meter.take_steps((source.len() * STEPS_PER_BYTE + folded_classes * STEPS_PER_FOLDED_CLASS) as u64)?;

    let mut parser = regex_syntax::ParserBuilder::new().nest_limit(DEEPEST_NESTING).build();
    let tree = parser.parse(&translate(source)).map_err(|error| bad_pattern(source, &error))?;
    let config = thompson::Config::new().which_captures(WhichCaptures::None).nfa_size_limit(Some(LARGEST_AUTOMATON));
    let automaton =
        thompson::Compiler::new().configure(config).build_from_hir(&Hir::concat(vec![tree, Hir::look(Look::End)]));
    meter.take_steps(automaton.as_ref().map_or(LARGEST_AUTOMATON, thompson::NFA::memory_usage) as u64 / 8)?;
    automaton.ok().and_then(|automaton| PikeVM::new_from_nfa(automaton).ok()).ok_or_else(too_large)
}

fn may_ignore_case(source: &str) -> bool {
    source.split("(?").skip(1).any(|flags| flags.chars().take_while(char::is_ascii_alphabetic).any(|flag| flag == 'i'))
}

/// An upper bound on the parts of classes that reach beyond ASCII.
fn count_wide_classes(source: &str) -> usize {
    const STARTS: [&str; 9] = ["[:^", r"\p", r"\P", r"\D", r"\S", r"\W", r"-\x", r"-\u", r"-\U"];
    let ranges = source.split('-').skip(1).filter(|end| end.starts_with(|c: char| !c.is_ascii())).count();
    ranges + STARTS.iter().map(|start| source.matches(start).count()).sum::<usize>()
}

/// The same pattern in the library's syntax.
fn translate(source: &str) -> String {
    let (mut out, mut chars) = (String::new(), source.chars());
    while let Some(c) = chars.next() {
        match c {
            '\\' => translate_escape(&mut chars, &mut out),
            '[' => translate_class(&mut chars, &mut out),
            // The braces of `\p{L}` and `\x{e9}` went with their escapes.
            '{' if !starts_count(chars.as_str()) => out.push_str(r"\{"),
            _ => out.push(c),
        }
    }
    out
}

/// Whether `rest`, which follows a `{`, starts with `2}`, `2,}` or `2,5}`.
fn starts_count(rest: &str) -> bool {
    let after_numbers = rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == ',');
    rest.starts_with(|c: char| c.is_ascii_digit()) && after_numbers.starts_with('}')
}

/// What follows a backslash.
fn translate_escape(chars: &mut Chars<'_>, out: &mut String) {
    match chars.next() {
        Some('d') => out.push_str("[0-9]"),
        Some('D') => out.push_str("[^0-9]"),
        Some('w') => out.push_str("[0-9A-Za-z_]"),
        Some('W') => out.push_str("[^0-9A-Za-z_]"),
        Some('s') => out.push_str(r"[\t\n\f\r\x20]"),
        Some('S') => out.push_str(r"[^\t\n\f\r\x20]"),
        Some('b') => out.push_str(r"(?-u:\b)"),
        Some('B') => out.push_str(r"(?-u:\B)"),
        Some(literal @ ('<' | '>')) => out.push(literal),
        Some('Q') => {
            let (literal, rest) = chars.as_str().split_once(r"\E").unwrap_or((chars.as_str(), ""));
            regex_syntax::escape_into(literal, out);
            *chars = rest.chars();
        }
        Some(letter @ ('p' | 'P')) if let Some(rest) = chars.as_str().strip_prefix("{^") => {
            out.push_str(if letter == 'p' { r"\P{" } else { r"\p{" });
            *chars = rest.chars();
            copy_through(chars, "}", out);
        }
        Some(letter @ ('p' | 'P' | 'x' | 'u')) if chars.as_str().starts_with('{') => {
            out.extend(['\\', letter]);
            copy_through(chars, "}", out);
        }
        Some(letter @ ('p' | 'P')) => out.extend(['\\', letter].into_iter().chain(chars.next())),
        // Alone, any digit but 0 would be a backreference.
        Some(first @ '0'..='7') if first == '0' || chars.as_str().starts_with(|c: char| c.is_digit(8)) => {
            let more = chars.clone().take(2).take_while(|c| c.is_digit(8)).count();
            let digits = std::iter::once(first).chain(chars.take(more)).filter_map(|c| c.to_digit(8));
            out.push_str(&format!(r"\x{{{:x}}}", digits.fold(0, |code, digit| code * 8 + digit)));
        }
        other => out.extend(std::iter::once('\\').chain(other)),
    }
}

/// What follows a `[`. In RE2, classes do not nest and have no operators such as `&&`.
fn translate_class(chars: &mut Chars<'_>, out: &mut String) {
    out.push('[');
    if chars.as_str().starts_with('^') {
        out.extend(chars.next());
    }
    let mut is_first = true;
    while let Some(c) = chars.next() {
        match c {
            ']' if !is_first => return out.push(c),
            '[' if chars.as_str().starts_with(':') && chars.as_str().contains(":]") => {
                out.push(c);
                copy_through(chars, ":]", out);
            }
            '\\' => {
                let is_set = chars.as_str().starts_with(['d', 'D', 'w', 'W', 's', 'S', 'p', 'P']);
                translate_escape(chars, out);
                // A set cannot start a range, so in `[\w-.]` the hyphen is itself.
                if is_set && chars.as_str().starts_with('-') {
                    out.push('\\');
                    out.extend(chars.next());
                }
            }
            '[' | ']' | '&' | '~' => out.extend(['\\', c]),
            '-' if is_first => out.push_str(r"\-"),
            '-' if chars.as_str().starts_with('-') => {
                chars.next();
                out.push_str(r"-\-");
            }
            _ => out.push(c),
        }
        is_first = false;
    }
}

fn copy_through(chars: &mut Chars<'_>, end: &str, out: &mut String) {
    let rest = chars.as_str();
    let (copied, rest) = rest.split_at(rest.find(end).map_or(rest.len(), |at| at + end.len()));
    out.push_str(copied);
    *chars = rest.chars();
}

fn bad_pattern(source: &str, error: &regex_syntax::Error) -> Error {
    let reason = match error {
        regex_syntax::Error::Parse(error) => error.kind().to_string(),
        regex_syntax::Error::Translate(error) => error.kind().to_string(),
        other => other.to_string(),
    };
    Error::value_error(format!("the pattern {} is not valid: {reason}", quoted(source)))
        .with_help("the syntax is RE2's; a backslash makes a sign such as `(` or `.` stand for itself")
}

fn too_large() -> Error {
    Error::limit("the pattern is too large", Span::default())
        .with_help("shorten it, or lower its counts, such as the one in `{1000}`")
}

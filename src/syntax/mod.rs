//! Text in, syntax tree out.
//!
//! `lexer` makes tokens. `layout` matches brackets and finds statements and definitions. `resolve` tells calls from
//! products, and `logic` tells `&` on bits from `&` on comparisons. `grammar` reads the result with chumsky and drives
//! `builder`, which applies precedence and fills the `tree` of a `script`. `rules` then checks what a grammar cannot,
//! and `mistakes` puts a failed parse into words, with `habits` for the spellings of other tools. The same
//! passes serve both kinds of `reading`.
//!
//! `prefix` reads another notation onto the same tree. `outline` and `continuation` serve interactive tools.

mod builder;
pub mod builtin;
pub mod characters;
pub mod clauses;
pub mod continuation;
pub mod definitions;
mod exact;
pub mod fold;
mod grammar;
mod habits;
pub mod host;
mod in_full;
mod indexed;
mod layout;
pub(crate) mod lexer;
mod logic;
mod mistakes;
pub mod names;
pub mod notation;
pub mod number;
pub mod outline;
pub mod prefix;
pub mod reading;
mod resolve;
mod rules;
pub mod script;
mod token;
pub mod tree;
pub mod unknown;

use crate::error::{Result, Span, is_line_end};
use crate::{limits, stack};
use definitions::Definitions;
use layout::cells;
use reading::{Reading, Shadows};
use script::{Callable, Script};

/// Parses a formula or a script that may call `definitions`: in the plain reading if it has one, else in the full.
pub fn parse(source: &str, definitions: &Definitions) -> Result<Script> {
    if definitions.dialect.is_decimal {
        return parse_full(source, definitions, &[]);
    }
    match read(source, definitions, Reading::Plain, &[]) {
        Ok(plain) if plain.imports_need_values() => parse_full(source, definitions, &[]),
        Ok(plain) if plain.may_have_list_of_one => {
            Ok(read(source, definitions, Reading::Full, &[]).ok().filter(indexed::has_list_of_one).unwrap_or(plain))
        }
        Ok(plain) => Ok(plain),
        Err(_) => parse_full(source, definitions, &[]),
    }
}

/// Parses a text in the plain reading alone.
pub fn parse_plain(source: &str, definitions: &Definitions) -> Result<Script> {
    read(source, definitions, Reading::Plain, &[]).map_err(|error| error.within(source))
}

/// Parses a text in the full reading, where variables hide the built-ins named in `shadows`.
pub fn parse_full(source: &str, definitions: &Definitions, shadows: &Shadows) -> Result<Script> {
    read(source, definitions, Reading::Full, shadows).map_err(|error| habits::explain(error.within(source), source))
}

/// The names that stand before an opening bracket or as a suffix on a literal, each once. A host looks these up to find
/// the functions in its data.
pub fn called_names(source: &str) -> Vec<String> {
    let mut names = names::Names::default();
    let tokens = check_length(source).and_then(|()| {
        lexer::tokens(source, &mut names, Reading::Full).or_else(|_| lexer::tokens(source, &mut names, Reading::Plain))
    });
    let tokens = tokens.unwrap_or_default();
    let called = tokens.windows(2).filter_map(|pair| match (pair[0].kind, pair[1].kind) {
        (token::Kind::Name(name) | token::Kind::Field(name), token::Kind::Open { .. }) => Some(&names[name]),
        (token::Kind::Number(_) | token::Kind::Text(_), token::Kind::Name(name))
            if pair[0].span.end == pair[1].span.start =>
        {
            Some(&names[name])
        }
        _ => None,
    });
    let mut called: Vec<String> = called.filter(|name| is_name(name)).map(ToString::to_string).collect();
    called.sort_unstable();
    called.dedup();
    called
}

/// Whether a formula could mention the normalized `name` without back quotes.
pub fn is_name(name: &str) -> bool {
    characters::is_identifier(name) && lexer::keyword(name).is_none()
}

/// Whether a formula could mention `name` in back quotes.
pub fn is_quotable(name: &str) -> bool {
    !name.is_empty() && !name.contains(|c| characters::plain(c) == '`' || is_line_end(c))
}

fn read(source: &str, definitions: &Definitions, reading: Reading, shadows: &Shadows) -> Result<Script> {
    check_length(source)?;
    let mut script = Script { reading, dialect: definitions.dialect, ..Script::default() };
    let mut tokens = lexer::tokens(source, &mut script.tree.names, reading)?;
    if reading == Reading::Full && cells::has_semicolon_arguments(&tokens) {
        tokens = lexer::tokens_with_decimal_commas(source, &mut script.tree.names)?;
        cells::separate_by_semicolons(&mut tokens)?;
    }
    let layout = layout::arrange(source, &mut tokens, &mut script, definitions)?;
    let tokens = resolve::resolve(source, &tokens, &layout, &mut script, definitions, shadows)?;
    stack::with_depth(layout.depth, || {
        grammar::read(source, &tokens, layout.has_statements, &mut script)?;
        if layout.has_statements { rules::check(&script) } else { Ok(()) }
    })?;
    script.may_have_list_of_one = layout.has_square_brackets && (layout.has_statements || !script.imports.is_empty());
    if script.words.len() > 1 {
        script.words.sort_by_key(|word| (word.name, word.role as u8));
        script.words.dedup_by_key(|word| (word.name, word.role));
    }
    if script.dialect.is_decimal {
        exact::read_literals(source, &mut script.tree);
    }
    add_depth_of_imports(&mut script);
    Ok(script)
}

#[inline]
fn check_length(source: &str) -> Result<()> {
    if source.len() > limits::SOURCE_BYTES {
        return Err(limits::source_too_long(Span::new(limits::SOURCE_BYTES, limits::SOURCE_BYTES + 1)));
    }
    Ok(())
}

#[inline]
fn add_depth_of_imports(script: &mut Script) {
    for import in &script.imports {
        if let Callable::User(library, _) = import {
            script.depth = script.depth.max(library.script.depth);
        }
    }
}

//! Text in, syntax tree out.
//!
//! `lexer` makes tokens. `layout` matches brackets and finds statements and definitions. `resolve` tells calls from
//! products. `grammar` reads the result with chumsky and drives `builder`, which applies precedence and fills the
//! `tree`. `rules` then checks what a grammar cannot, and `mistakes` puts a failed parse into words.
//!
//! `prefix` reads another notation onto the same tree. `outline` and `continuation` serve interactive tools.

mod builder;
#[allow(dead_code, unused_imports)]
pub mod builtin;
pub mod characters;
pub mod continuation;
pub mod definitions;
mod grammar;
mod layout;
mod lexer;
mod mistakes;
pub mod notation;
pub mod number;
pub mod outline;
pub mod prefix;
mod resolve;
mod rules;
mod token;
pub mod tree;
pub mod unknown;

use crate::error::{Result, Span};
use crate::{limits, stack};
use definitions::{Callable, Definitions};
use tree::Script;

/// Parses a formula or a script that may call `definitions`.
pub fn parse(source: &str, definitions: &Definitions) -> Result<Script> {
    read(source, definitions).map_err(|error| error.within(source))
}

/// Whether a formula could mention the normalized `name`.
pub fn is_name(name: &str) -> bool {
    characters::is_identifier(name) && lexer::keyword(name).is_none()
}

fn read(source: &str, definitions: &Definitions) -> Result<Script> {
    check_length(source)?;
    let mut script = Script::default();
    let mut tokens = lexer::tokens(source, &mut script.tree.names)?;
    let layout = layout::arrange(source, &mut tokens, &mut script, definitions)?;
    let tokens = resolve::resolve(source, &tokens, &layout, &mut script, definitions)?;
    stack::with_depth(layout.depth, || {
        grammar::read(source, &tokens, layout.has_statements, &mut script)?;
        if layout.has_statements { rules::check(&script) } else { Ok(()) }
    })?;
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

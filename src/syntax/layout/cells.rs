//! Spellings from spreadsheets: `f(a; b)` with decimal commas, and `15%`.

use super::Pass;
use crate::error::{Error, Result, Span};
use crate::syntax::token::{Kind, Token};
use crate::syntax::{mistakes, number};

/// Whether a `;` stands directly inside the brackets of a call.
pub fn has_semicolon_arguments(tokens: &[Token]) -> bool {
    let mut is_call = Vec::new();
    let mut previous = Kind::Separator;
    for token in tokens {
        match token.kind {
            Kind::Open { .. } => {
                is_call.push(matches!(previous, Kind::Name(_) | Kind::Field(_) | Kind::If | Kind::And | Kind::Or));
            }
            Kind::OpenBlock => is_call.push(false),
            Kind::Close | Kind::CloseBlock => _ = is_call.pop(),
            Kind::Separator if is_call.last() == Some(&true) => return true,
            _ => {}
        }
        previous = token.kind;
    }
    false
}

/// Makes a comma of each `;` inside brackets or a record, in tokens whose decimal commas have been read.
pub fn separate_by_semicolons(tokens: &mut [Token]) -> Result<()> {
    // For each open bracket or brace: whether it holds arguments, elements or fields, and not statements.
    let mut holds_values = Vec::new();
    for index in 0..tokens.len() {
        let token = tokens[index];
        match token.kind {
            Kind::Open { .. } => holds_values.push(true),
            Kind::OpenBlock => holds_values.push(starts_with_key(&tokens[index + 1..])),
            Kind::Close | Kind::CloseBlock => _ = holds_values.pop(),
            Kind::Separator if holds_values.last() == Some(&true) => tokens[index].kind = Kind::Comma,
            Kind::Comma => {
                let message = "where `;` separates arguments, a comma can only be a decimal comma";
                return Err(
                    Error::syntax(message, token.span).with_help("separate all arguments by `;`, or all by `,`")
                );
            }
            _ => {}
        }
    }
    Ok(())
}

fn starts_with_key(tokens: &[Token]) -> bool {
    tokens.iter().filter(|token| token.kind != Kind::LineEnd).nth(1).is_some_and(|token| token.kind == Kind::Colon)
}

impl Pass<'_> {
    /// In a cell, makes a percentage of the number that the `%` at `span` touches, where that cannot be a remainder.
    pub fn take_percent(&mut self, span: Span) -> bool {
        let Some(&literal) = self.tokens[..self.kept].last().filter(|_| self.layout.is_cell) else { return false };
        if !matches!(literal.kind, Kind::Number(_)) || literal.span.end != span.start {
            return false;
        }
        let around: Vec<Token> =
            [literal].into_iter().chain(self.tokens[self.next - 1..].iter().copied().take(2)).collect();
        if mistakes::check_percent(self.source, &around, 1).is_ok() {
            return false;
        }
        let Some(value) = number::percent(&self.source[literal.span.range()]) else { return false };
        self.tokens[self.kept - 1] = Token { kind: Kind::Number(value), span: literal.span.to(span) };
        true
    }
}

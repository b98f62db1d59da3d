//! Finds `do as try except finally with`, which are keywords only where a statement has a place for them.

use super::Pass;
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::operation::Binary;
use crate::syntax::names::Name;
use crate::syntax::token::{Kind, Token};

/// An `except` or a `finally`, up to its block.
pub struct Clause {
    /// The index of the word after `except`, if that is not `as`.
    kind: Option<usize>,
    name: Option<Name>,
    /// The index of the token after it.
    end: usize,
}

impl Pass<'_> {
    /// Gives the keyword that the name just read starts, and reads the rest of it; or else the name.
    pub fn keyword_or_name(&mut self, token: Token) -> Result<Token> {
        let index = self.next - 1;
        let after_block = self.last() == Some(Kind::CloseBlock);
        let kind = match &self.source[token.span.range()] {
            "do" if self.at_statement_start() && self.kind_at(self.next) == Kind::While => {
                self.next += 1;
                Kind::DoWhile
            }
            "do" if self.at_statement_start() && self.block_follows(self.next) => Kind::Do,
            "do" if after_block && self.block_follows(self.next) => Kind::Step,
            "try" if self.at_statement_start() && self.block_follows(self.next) => Kind::Try,
            "with" if self.at_statement_start() && self.value_and_block_follow() => Kind::With,
            "finally" if self.closing_clause(index).is_some() => Kind::Finally,
            "except" if let Some(clause) = self.closing_clause(index) => {
                self.next = clause.end;
                Kind::Except(clause.kind.map(|kind| self.caught_kind(kind)).transpose()?, clause.name)
            }
            "as" if self.statement.heading.is_some()
                && let Some(name) = self.alias(index) =>
            {
                self.next += 1;
                Kind::As(name)
            }
            _ => return Ok(token),
        };
        Ok(Token { kind, span: token.span.to(self.tokens[self.next - 1].span) })
    }

    /// The `except` or `finally` clause that starts at `index`, straight after a block.
    pub fn closing_clause(&self, index: usize) -> Option<Clause> {
        if self.last() != Some(Kind::CloseBlock) {
            return None;
        }
        let mut clause = Clause { kind: None, name: None, end: index + 1 };
        if self.word_at(index) == "except" {
            if matches!(self.kind_at(clause.end), Kind::Name(_)) && self.alias(clause.end).is_none() {
                clause.kind = Some(clause.end);
                clause.end += 1;
            }
            if let Some(name) = self.alias(clause.end) {
                clause.name = Some(name);
                clause.end += 2;
            }
        } else if self.word_at(index) != "finally" {
            return None;
        }
        self.block_follows(clause.end).then_some(clause)
    }

    /// The name in an `as name {` that starts at `index`.
    fn alias(&self, index: usize) -> Option<Name> {
        let Kind::Name(name) = self.kind_at(index + 1) else { return None };
        (self.word_at(index) == "as" && self.block_follows(index + 2)).then_some(name)
    }

    fn caught_kind(&self, index: usize) -> Result<ErrorKind> {
        let word = self.word_at(index);
        ErrorKind::CATCHABLE.into_iter().find(|kind| kind.name() == word).ok_or_else(|| {
            Error::syntax(
                format!("{} is not a kind of error that can be caught", quoted(word)),
                self.tokens[index].span,
            )
            .with_help("write `except type`, `except value` or `except host`; or `except as e` for all three")
        })
    }

    /// A token as it was typed, so a name in back quotes is never a keyword.
    fn word_at(&self, index: usize) -> &str {
        self.tokens.get(index).map_or("", |token| &self.source[token.span.range()])
    }

    fn block_follows(&self, index: usize) -> bool {
        self.kind_at(self.skip_line_ends(index)) == Kind::OpenBlock
    }

    /// Whether the rest of the statement is a value and then a block.
    fn value_and_block_follow(&self) -> bool {
        let first = self.kind_at(self.next);
        if first.is_infix() && !matches!(first, Kind::Infix(Binary::Add | Binary::Sub)) {
            return false;
        }
        let (mut depth, mut after_value) = (0, false);
        for index in self.next..self.tokens.len() {
            match self.tokens[index].kind {
                Kind::OpenBlock if depth == 0 && after_value => return true,
                Kind::LineEnd if depth == 0 && after_value => return self.block_follows(index),
                Kind::LineEnd if index == self.next => return false,
                Kind::Separator | Kind::Equals(_) | Kind::Close | Kind::CloseBlock if depth == 0 => return false,
                Kind::Open { .. } | Kind::OpenBlock => depth += 1,
                Kind::Close | Kind::CloseBlock => {
                    depth -= 1;
                    after_value = true;
                }
                Kind::LineEnd | Kind::Bang => {}
                kind => after_value = kind.ends_value(),
            }
        }
        false
    }
}

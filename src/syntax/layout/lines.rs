//! Decides which line ends separate statements.

use super::{Pass, Statement};
use crate::error::{Error, Result, Span};
use crate::operation::Binary;
use crate::syntax::characters::{is_zero_width, plain};
use crate::syntax::token::{Kind, Shape, Token};

/// Deeper indents count as this, so that a line of many statements is not measured again for each.
const WIDEST_INDENT: usize = 200;

impl Pass<'_> {
    pub fn line_end(&mut self, span: Span) {
        self.line_start = span.end;
        if self.ends_statement() {
            self.separate(span);
        }
    }

    fn ends_statement(&self) -> bool {
        let Some(next) = self.tokens.get(self.next).filter(|next| next.kind != Kind::LineEnd) else { return false };
        if self.in_brackets() || self.last().is_some_and(Kind::needs_value) {
            return false;
        }
        match next.kind {
            Kind::Infix(Binary::Sub) if self.statement.acts => {
                !self.source[next.span.end as usize..].starts_with(|c| plain(c).is_whitespace())
            }
            Kind::OpenBlock => self.is_full && self.statement.heading.is_none(),
            Kind::Elif | Kind::Else | Kind::Field(_) => false,
            Kind::In => !self.is_full,
            Kind::Not => !self.is_full || self.kind_at(self.next + 1) != Kind::In,
            Kind::Name(_) if self.is_full => self.closing_clause(self.next).is_none(),
            Kind::And | Kind::Or if self.is_full => self.has_several_arguments(self.next + 1),
            kind => !kind.is_infix(),
        }
    }

    /// Whether the token at `open` starts round brackets that have a comma of their own.
    fn has_several_arguments(&self, open: usize) -> bool {
        if !self.kind_at(open).opens(Shape::Round) {
            return false;
        }
        let mut depth = 0;
        for token in &self.tokens[open..] {
            match token.kind {
                Kind::Open { .. } | Kind::OpenBlock => depth += 1,
                Kind::Close | Kind::CloseBlock if depth == 1 => break,
                Kind::Close | Kind::CloseBlock => depth -= 1,
                Kind::Comma if depth == 1 => return true,
                _ => {}
            }
        }
        false
    }

    pub fn separate(&mut self, span: Span) {
        if !self.at_statement_start() {
            self.keep(Token { kind: Kind::Separator, span });
            self.statement = Statement { start: self.kept, indent: self.statement.indent, ..Statement::default() };
            if self.brackets.is_empty() {
                self.function = None;
            }
        }
    }

    pub fn start_statement(&mut self, first: Token) -> Result<()> {
        let previous = self.tokens[..self.kept].last();
        self.layout.has_statements |= previous.is_some();
        let before = self.source[self.line_start as usize..first.span.start as usize].chars().take(WIDEST_INDENT);
        let indent = before.filter(|&c| !is_zero_width(c)).count();
        if previous.is_none_or(|previous| previous.span.start < self.line_start) {
            let is_ambiguous = matches!(first.kind, Kind::Infix(Binary::Sub) | Kind::Open { .. });
            if is_ambiguous && self.statement.indent.is_some_and(|before| indent > before) {
                return Err(Error::syntax(
                    "this line is indented like a continuation, but starts a statement",
                    first.span,
                )
                .with_help("to continue the line above, start with an operator and a space; else unindent it"));
            }
            self.statement.indent = Some(indent);
        }
        self.statement.indent.get_or_insert(indent);
        Ok(())
    }
}

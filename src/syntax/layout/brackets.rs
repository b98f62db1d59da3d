//! Matches brackets and blocks, refuses deep nesting, and reads the keys of records.

use super::{Pass, Statement};
use crate::error::{Error, Result, Span};
use crate::limits;
use crate::syntax::characters::{normalize, plain, starts_name};
use crate::syntax::mistakes;
use crate::syntax::token::{Kind, Shape, Token};

impl Pass<'_> {
    fn innermost(&self) -> Option<Token> {
        self.brackets.last().map(|&open| self.tokens[open as usize])
    }

    /// `None` directly inside a block, and at the top level.
    pub fn innermost_shape(&self) -> Option<Shape> {
        if let Kind::Open { shape, .. } = self.innermost()?.kind { Some(shape) } else { None }
    }

    pub fn in_brackets(&self) -> bool {
        self.innermost_shape().is_some()
    }

    /// Notes the opening token that is kept next.
    #[inline(always)]
    pub fn open(&mut self, span: Span) -> Result<()> {
        self.brackets.push(self.kept as u32);
        let depth = self.brackets.len() as u32;
        self.layout.depth = self.layout.depth.max(depth);
        if depth > limits::NESTING { Err(limits::nested_too_deeply(span)) } else { Ok(()) }
    }

    pub fn count_argument(&mut self) {
        if let Some(&open) = self.brackets.last()
            && let Kind::Open { arguments, .. } = &mut self.tokens[open as usize].kind
        {
            *arguments += 1;
        }
    }

    /// Notes the closing bracket that is kept next.
    #[inline(always)]
    pub fn close(&mut self, span: Span) -> Result<()> {
        let open = self.brackets.pop().map(|open| open as usize);
        match open.map(|open| (open, &mut self.tokens[open])) {
            Some((open, Token { kind: Kind::Open { close, arguments, .. }, .. })) => {
                *close = self.kept as u32;
                *arguments += u32::from(self.kept > open + 1);
                Ok(())
            }
            _ => Err(never_opened(span)),
        }
    }

    /// In the full reading: settles brackets of two shapes, and drops the last comma of a list.
    pub fn check_closing(&mut self, span: Span) -> Result<()> {
        let Some(open @ Token { kind: Kind::Open { arguments: commas, shape, .. }, .. }) = self.innermost() else {
            return Ok(());
        };
        let index = self.brackets[self.brackets.len() - 1] as usize;
        let is_square = self.source[span.range()].starts_with(|c| plain(c) == ']');
        let closes = if is_square { Shape::Square } else { Shape::Round };
        if shape == closes {
            if is_square && self.last() == Some(Kind::Comma) && self.kept > index + 2 {
                // It stays counted, which tells `[e,]` from `[e]`.
                self.kept -= 1;
            }
        } else if commas == 0 && shape != Shape::Curly {
            self.tokens[index].kind = Kind::open(Shape::Round);
        } else {
            return Err(Error::syntax("this bracket is closed by one of another shape", open.span.to(span))
                .with_help("end a list with `]` and a record with `}`; write `0 <= x < 1` for an interval"));
        }
        Ok(())
    }

    pub fn open_block(&mut self, span: Span) -> Result<()> {
        self.acts();
        self.statement.heading = None;
        let start = self.statement.start;
        if let [Token { kind: Kind::Def, span: keyword }, ..] = self.tokens[start..self.kept] {
            let index = self.define(start + 1)?.ok_or_else(|| mistakes::bad_definition(keyword))?;
            self.replace_statement(Kind::DefineBlock(index), keyword);
        }
        self.open(span)?;
        self.outer_statements.push(self.statement);
        self.statement = Statement { start: self.kept + 1, ..Statement::default() };
        Ok(())
    }

    pub fn close_block(&mut self, span: Span) -> Result<()> {
        if let Some(open) = self.innermost().filter(|_| self.in_brackets()) {
            let help = format!("add `{}` before the `}}`", closing(open.kind));
            return Err(Error::syntax("this bracket is never closed", open.span).with_help(help));
        }
        self.brackets.pop();
        self.statement = self.outer_statements.pop().ok_or_else(|| never_opened(span))?;
        Ok(())
    }

    pub fn check_all_closed(&self) -> Result<()> {
        let Some(open) = self.innermost() else { return Ok(()) };
        Err(Error::syntax("this bracket is never closed", open.span)
            .with_help(format!("add `{}` where it should end", closing(open.kind))))
    }

    /// A record is kept as a list of keys and values in turn.
    pub fn open_record(&mut self, span: Span) -> Result<()> {
        self.open(span)?;
        self.keep(Token { kind: Kind::open(Shape::Curly), span });
        self.key()
    }

    pub fn next_field(&mut self, comma: Token) -> Result<()> {
        if self.kind_at(self.skip_line_ends(self.next)) == Kind::CloseBlock {
            return Ok(());
        }
        self.keep(comma);
        self.key()
    }

    /// Reads `key:`, unless the record ends here.
    fn key(&mut self) -> Result<()> {
        let index = self.skip_line_ends(self.next);
        let Some(&key) = self.tokens.get(index).filter(|key| key.kind != Kind::CloseBlock) else { return Ok(()) };
        let typed = &self.source[key.span.range()];
        let names = &mut self.script.tree.names;
        let name = match key.kind {
            Kind::Text(text) => Some(text),
            _ if typed.starts_with('`') => Some(names.intern(typed.trim_matches('`'))),
            // Reserved words too.
            _ if typed.starts_with(|c| starts_name(plain(c))) => Some(names.intern(&normalize(typed))),
            _ => None,
        };
        let colon = self.skip_line_ends(index + 1);
        let Some(name) = name.filter(|_| self.kind_at(colon) == Kind::Colon) else {
            return Err(mistakes::bad_field(key.span));
        };
        let separator = Token { kind: Kind::Comma, ..self.tokens[colon] };
        self.next = colon + 1;
        self.keep(Token { kind: Kind::Text(name), ..key });
        self.keep(separator);
        Ok(())
    }
}

fn closing(opening: Kind) -> char {
    match opening {
        Kind::Open { shape: Shape::Round, .. } => ')',
        Kind::Open { shape: Shape::Square, .. } => ']',
        _ => '}',
    }
}

fn never_opened(span: Span) -> Error {
    Error::syntax("this bracket closes nothing", span).with_help("remove it, or add the opening bracket")
}

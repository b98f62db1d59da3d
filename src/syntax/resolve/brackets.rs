//! The tokens of the full reading whose meaning depends on the brackets around them or the value before them.

use super::Pass;
use crate::error::{Result, Span};
use crate::operation::{Binary, Unary};
use crate::syntax::builtin::Form;
use crate::syntax::characters::{plain, starts_name};
use crate::syntax::mistakes;
use crate::syntax::token::{Kind, Shape, Token};
use crate::syntax::tree::{Aggregate, Op};

/// A bracket or a block that is open.
#[derive(Clone, Copy)]
pub struct Bracket {
    pub inside: Inside,
    /// The position of the argument being read.
    pub argument: u32,
    pub arguments: u32,
    /// How many `?` were waiting for their `:` when it opened.
    pub questions_outside: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Inside {
    Block,
    /// A group, a list or a record.
    Values,
    Index,
    Call(Op),
    Series(Aggregate),
}

impl Bracket {
    /// Whether an `in` or a `=` here looks like the heading of a series, and is none.
    fn mimics_series(&self) -> bool {
        self.argument == 0 && matches!(self.inside, Inside::Call(Op::Builtin(f)) if Aggregate::of(f).is_some())
    }

    /// Whether an argument here that starts `name =` may have been meant as a named one.
    fn mimics_named_argument(&self) -> bool {
        match self.inside {
            Inside::Block | Inside::Values | Inside::Index => false,
            Inside::Series(aggregate) => self.argument > 0 && !aggregate.tests(),
            Inside::Call(Op::And | Op::Or | Op::Unary(Unary::Not)) => false,
            Inside::Call(Op::If) => self.argument > 0,
            Inside::Call(Op::Builtin(builtin)) if builtin.form == Form::Ifs => {
                self.argument % 2 == 1 || self.argument + 1 == self.arguments
            }
            Inside::Call(_) => true,
        }
    }
}

impl Pass<'_> {
    pub fn opening(&mut self, close: u32, arguments: u32, shape: Shape) -> Kind {
        let before = self.input[..self.next - 1].last().map(|token| token.kind);
        let is_suffix = matches!(self.last(), Kind::Suffix(Op::Call(_)));
        let has_parts = matches!(before, Some(Kind::Name(_) | Kind::Text(_) | Kind::Field(_) | Kind::Close))
            || self.last() == Kind::Close;
        let kind = match shape {
            Shape::Square if self.after_value && has_parts && !is_suffix => Kind::Index,
            Shape::Square if arguments == 1 => Kind::Call(Op::Lone),
            Shape::Round if arguments <= 1 => Kind::Open { close, arguments, shape },
            Shape::Square | Shape::Round => Kind::Call(Op::List),
            Shape::Curly => Kind::Call(Op::Record),
        };
        self.enter(if kind == Kind::Index { Inside::Index } else { Inside::Values }, arguments);
        kind
    }

    pub fn comma(&mut self) -> Kind {
        match self.brackets.last_mut() {
            None | Some(Bracket { inside: Inside::Block, .. }) => Kind::BareComma,
            Some(bracket) => {
                bracket.argument += 1;
                self.counters.enter_series_body(self.depth);
                Kind::Comma
            }
        }
    }

    pub fn colon(&mut self) -> Kind {
        let bracket = self.brackets.last();
        if self.open_questions > bracket.map_or(0, |bracket| bracket.questions_outside) {
            self.open_questions -= 1;
        } else if bracket.is_some_and(|bracket| bracket.inside == Inside::Index) {
            return Kind::SliceColon;
        }
        Kind::Colon
    }

    pub fn member(&self, is_negated: bool, span: Span) -> Result<Kind> {
        if self.brackets.last().is_some_and(Bracket::mimics_series) {
            return Err(mistakes::bad_series_heading(span));
        }
        Ok(Kind::Member { is_negated })
    }

    pub fn lone_equals(&self, span: Span) -> Result<Kind> {
        let Some(bracket) = self.brackets.last() else { return Ok(Kind::Infix(Binary::Equal)) };
        if bracket.mimics_series() {
            return Err(mistakes::bad_series_heading(span));
        }
        if let [.., start, Token { kind: Kind::Leaf(Op::Variable(_) | Op::Counter(_)), .. }] = self.output[..]
            && matches!(start.kind, Kind::Call(_) | Kind::Method(_) | Kind::Comma)
            && bracket.mimics_named_argument()
            && !self.layout.is_cell
        {
            return Err(mistakes::named_argument(span));
        }
        Ok(Kind::Infix(Binary::Equal))
    }

    /// Reads the word `and` or `or` as a call, if a value is expected and a bracket follows.
    pub fn logic_call(&mut self, word: Token) -> Result<Option<Kind>> {
        let is_word = self.source[word.span.range()].starts_with(|c| starts_name(plain(c)));
        if self.after_value || !is_word || !self.peek(0).opens(Shape::Round) {
            return Ok(None);
        }
        self.call(if word.kind == Kind::And { Op::And } else { Op::Or }, 1..=usize::MAX, word.span).map(Some)
    }

    /// Writes `$v` as a call, whether or not `v` has brackets of its own.
    pub fn dollar(&mut self, span: Span) -> Result<()> {
        let next = self.input.get(self.next).copied().unwrap_or(Token { kind: Kind::Separator, span });
        let key = match next.kind {
            Kind::Open { arguments, shape: Shape::Round, .. } if arguments > 1 => {
                return Err(mistakes::bad_dollar(span));
            }
            Kind::Open { arguments, shape: Shape::Round | Shape::Square, .. } if arguments == 1 => {
                self.next += 1;
                self.enter(Inside::Values, arguments);
                self.push_read(Kind::Call(Op::Dollar), span);
                return Ok(());
            }
            Kind::Number(value) => Op::Number(value),
            Kind::Text(text) => Op::Text(text),
            Kind::Name(name) => self.value_of(name, next.span),
            _ => return Err(mistakes::bad_dollar(span)),
        };
        self.next += 1;
        self.push(Kind::Call(Op::Dollar), span);
        self.push(Kind::Leaf(key), next.span);
        self.push(Kind::Close, next.span);
        Ok(())
    }
}

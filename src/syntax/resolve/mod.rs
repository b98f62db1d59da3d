//! Gives each token its meaning in context: a name becomes a variable, a constant, a call or a suffix; a sign becomes
//! a prefix; a bracket a group, a list or an index; juxtaposition becomes `*`. After this pass one token of lookahead is
//! enough.
//!
//! `functions` finds the function that a name means, `names` reads names and calls, `counters` follows the scopes of
//! series and loops, and `brackets` has the tokens whose meaning depends on the brackets around them.

mod brackets;
mod counters;
pub mod functions;
mod names;

use super::definitions::Definitions;
use super::layout::Layout;
use super::reading::{Reading, Shadows};
use super::script::Script;
use super::token::{Kind, Shape, Token};
use super::tree::Op;
use super::{logic, mistakes};
use crate::error::{Result, Span};
use crate::limits;
use crate::operation::{Binary, Unary};
use brackets::{Bracket, Inside};
use counters::Counters;
use functions::Functions;

struct Pass<'a> {
    source: &'a str,
    input: &'a [Token],
    next: usize,
    output: Vec<Token>,
    script: &'a mut Script,
    layout: &'a Layout,
    shadows: &'a Shadows,
    functions: Functions<'a>,
    counters: Counters,
    /// How many brackets and blocks are open.
    depth: u32,
    /// What they are. Only the full reading needs to know.
    brackets: Vec<Bracket>,
    /// Whether the last token written ends a value.
    after_value: bool,
    open_questions: u32,
    /// Whether there is a `&`, a `|` or a `~`, which may mean logic.
    has_bitwise: bool,
    is_full: bool,
}

pub fn resolve(
    source: &str,
    input: &[Token],
    layout: &Layout,
    script: &mut Script,
    definitions: &Definitions,
    shadows: &Shadows,
) -> Result<Vec<Token>> {
    let mut pass = Pass {
        source,
        input,
        next: 0,
        output: Vec::with_capacity(input.len() + 2),
        is_full: script.reading == Reading::Full,
        script,
        layout,
        shadows,
        functions: Functions::new(definitions, layout.scopes.as_deref()),
        counters: Counters::default(),
        depth: 0,
        brackets: Vec::new(),
        after_value: false,
        open_questions: 0,
        has_bitwise: false,
    };
    while let Some(token) = input.get(pass.next) {
        pass.next += 1;
        if pass.is_full { pass.full_token(*token)? } else { pass.token(token)? }
    }
    if !pass.is_full {
        pass.note_plain_words();
    }
    if pass.has_bitwise {
        logic::correct(&mut pass.output)?;
    }
    Ok(pass.output)
}

impl Pass<'_> {
    /// Each arm writes its own token: built in one variable, they would stall the processor's stores.
    #[inline(always)]
    fn token(&mut self, token: &Token) -> Result<()> {
        let span = token.span;
        match token.kind {
            Kind::Number(_) if self.after_value && self.last() != Kind::Close => {
                return Err(mistakes::number_after_value(self.source, &self.input[..self.next]));
            }
            Kind::Number(value) => self.push(Kind::Leaf(Op::Number(value)), span),
            Kind::Name(name) if self.is_simply_a_variable() => self.push(Kind::Leaf(Op::Variable(name)), span),
            Kind::Open { close, arguments, shape } => {
                self.depth += 1;
                self.push(Kind::Open { close, arguments, shape }, span);
            }
            Kind::Close => {
                self.close();
                self.push(Kind::Close, span);
            }
            Kind::Infix(Binary::Add) if !self.after_value => self.push(Kind::Plus, span),
            Kind::Infix(Binary::Sub) if !self.after_value => self.push(Kind::Prefix(Unary::Neg), span),
            Kind::Infix(op) if !matches!(op, Binary::Rem | Binary::BitAnd | Binary::BitOr) => {
                self.push(Kind::Infix(op), span);
            }
            _ => {
                let kind = self.in_context(*token)?;
                self.push_read(kind, span);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn is_simply_a_variable(&self) -> bool {
        !self.is_full && !self.after_value && self.counters.is_unused() && !matches!(self.peek(0), Kind::Open { .. })
    }

    #[inline(never)]
    fn full_token(&mut self, token: Token) -> Result<()> {
        let after_text = matches!(self.last(), Kind::Leaf(Op::Text(_)));
        let written = self.output.len();
        let kind = match token.kind {
            Kind::Text(_) | Kind::Dollar if self.after_value => {
                return Err(mistakes::missing_operator(self.source, token));
            }
            Kind::Text(text) => Kind::Leaf(Op::Text(text)),
            Kind::Dollar => return self.dollar(token.span),
            Kind::Field(name) => self.field(name, token.span)?,
            Kind::Open { close, arguments, shape } => self.opening(close, arguments, shape),
            Kind::Comma => self.comma(),
            Kind::Colon => self.colon(),
            Kind::In if self.after_value => self.member(false, token.span)?,
            Kind::Not if self.after_value && self.peek(0) == Kind::In => {
                self.next += 1;
                self.member(true, token.span)?
            }
            Kind::LoneEquals => self.lone_equals(token.span)?,
            Kind::And | Kind::Or if let Some(call) = self.logic_call(token)? => call,
            _ => {
                self.token(&token)?;
                return self.check_no_factor_after_text(after_text, written, token);
            }
        };
        self.push_read(kind, token.span);
        self.check_no_factor_after_text(after_text, written, token)
    }

    /// Two tokens written for one are a product by juxtaposition.
    fn check_no_factor_after_text(&self, after_text: bool, written: usize, token: Token) -> Result<()> {
        if after_text && self.output.len() == written + 2 {
            return Err(mistakes::missing_operator(self.source, token));
        }
        Ok(())
    }

    #[inline(always)]
    fn push(&mut self, kind: Kind, span: Span) {
        use Kind::{Call, Leaf, Open, Prefix, Series};
        if self.after_value && matches!(kind, Leaf(_) | Open { .. } | Call(_) | Series(..) | Prefix(Unary::Sqrt)) {
            self.output.push(Token { kind: Kind::Infix(Binary::Mul), span });
        }
        self.after_value = kind.ends_value();
        self.output.push(Token { kind, span });
    }

    /// Writes one token for all that have been read since the one at `first`.
    fn push_read(&mut self, kind: Kind, first: Span) {
        self.push(kind, Span { end: self.input[self.next - 1].span.end, ..first });
    }

    fn last(&self) -> Kind {
        self.output.last().map_or(Kind::Separator, |last| last.kind)
    }

    fn peek(&self, ahead: usize) -> Kind {
        self.input.get(self.next + ahead).map_or(Kind::Separator, |token| token.kind)
    }

    fn in_context(&mut self, token: Token) -> Result<Kind> {
        let last = self.last();
        match token.kind {
            Kind::Name(_) if last == Kind::Postfix(Unary::Degrees) => return Err(mistakes::unit(token.span)),
            Kind::Name(name) => return self.name(name, token.span),
            Kind::Infix(Binary::Rem) => mistakes::check_percent(self.source, self.input, self.next - 1)?,
            Kind::Infix(Binary::BitAnd | Binary::BitOr) | Kind::Prefix(Unary::BitNot) => self.has_bitwise = true,
            Kind::Postfix(Unary::Factorial) if last == token.kind => {
                return Err(mistakes::double_factorial(token.span));
            }
            Kind::Not if self.layout.is_cell && !self.after_value && self.peek(0).opens(Shape::Round) => {
                return self.call(Op::Unary(Unary::Not), 1..=1, token.span);
            }
            // After `&` or `|` it is right if they turn out to be logic.
            Kind::Not if matches!(last, Kind::Infix(Binary::BitAnd | Binary::BitOr)) => {}
            Kind::Not if matches!(last, Kind::Infix(_) | Kind::Prefix(_) | Kind::Plus) => {
                return Err(mistakes::misplaced_not(token.span));
            }
            Kind::Not if matches!(last, Kind::Coalesce | Kind::Member { .. }) => {
                return Err(mistakes::misplaced_not(token.span));
            }
            Kind::Question if self.open_questions == limits::NESTING => {
                return Err(limits::nested_too_deeply(token.span));
            }
            Kind::Question => self.open_questions += 1,
            Kind::Colon => self.open_questions = self.open_questions.saturating_sub(1),
            Kind::Comma => self.counters.enter_series_body(self.depth),
            Kind::If => return self.keyword_if(token.span),
            _ => return self.statement_token(token),
        }
        Ok(token.kind)
    }

    /// `if` starts a call or a statement, or makes `elif` of an `else`.
    fn keyword_if(&mut self, span: Span) -> Result<Kind> {
        let last = self.last();
        if last == Kind::Else {
            self.output.pop();
            return Ok(Kind::Elif);
        }
        let starts_statement = matches!(last, Kind::Separator | Kind::OpenBlock | Kind::CloseBlock);
        if let Kind::Open { close, arguments, shape } = self.peek(0)
            && !(self.is_full && starts_statement && shape != Shape::Round)
            && (!starts_statement || arguments != 1 || close as usize + 1 == self.input.len())
        {
            return self.call(Op::If, 3..=3, span);
        }
        Ok(Kind::If)
    }

    fn statement_token(&mut self, token: Token) -> Result<Kind> {
        match token.kind {
            Kind::OpenBlock => {
                self.enter(Inside::Block, 0);
                self.counters.enter_block(self.depth);
            }
            Kind::CloseBlock => self.close(),
            Kind::Separator if self.depth == 0 => self.functions.current = None,
            Kind::DefineFormula(index) | Kind::DefineBlock(index) => self.functions.current = Some(index),
            Kind::For => {
                let name = self.counter(false).ok_or_else(|| mistakes::bad_loop(token.span))?;
                return Ok(Kind::Count(name));
            }
            Kind::As(name) | Kind::Except(_, Some(name)) => {
                self.counters.expect(name, self.depth + 1, false, self.script.tree.names.len());
                if !self.is_in_heading_of_while() {
                    self.counters.end_latest_with_its_block();
                }
            }
            Kind::Step => self.counters.resume(),
            _ => {}
        }
        Ok(token.kind)
    }

    fn is_in_heading_of_while(&self) -> bool {
        let mut heading =
            self.output.iter().rev().take_while(|token| !matches!(token.kind, Kind::OpenBlock | Kind::CloseBlock));
        heading.any(|token| matches!(token.kind, Kind::While | Kind::DoWhile))
    }

    fn enter(&mut self, inside: Inside, arguments: u32) {
        self.depth += 1;
        if self.is_full {
            self.brackets.push(Bracket { inside, argument: 0, arguments, questions_outside: self.open_questions });
        }
    }

    #[inline(always)]
    fn close(&mut self) {
        self.counters.leave(self.depth);
        self.brackets.pop();
        self.depth -= 1;
    }
}

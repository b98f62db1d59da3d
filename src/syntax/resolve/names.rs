//! Reads a name as a variable, a constant, a call, a method or a suffix.

use std::f64::consts::PI;
use std::ops::RangeInclusive;

use super::Pass;
use super::brackets::Inside;
use super::functions::signature;
use crate::error::{Error, ErrorKind, Result, Span};
use crate::syntax::builtin::{self, Builtin, Form};
use crate::syntax::characters::plain;
use crate::syntax::names::Name;
use crate::syntax::reading::{self, Role, Word};
use crate::syntax::token::{Kind, Shape, Token};
use crate::syntax::tree::{Aggregate, Op};
use crate::syntax::{mistakes, number};

impl Pass<'_> {
    pub fn name(&mut self, name: Name, span: Span) -> Result<Kind> {
        let touched = self.output.last().copied().filter(|literal| literal.span.end == span.start);
        if let Some(Token { kind: Kind::Leaf(Op::Number(0.0)), span: zero }) = touched
            && number::read_with_base(&self.source[zero.start as usize..]).is_some()
        {
            self.note(name, Role::Spelling, span);
        }
        match self.peek(0) {
            Kind::Open { shape: Shape::Square, .. } if self.is_full => {}
            Kind::Open { arguments, shape, .. } => {
                if let Some(call) = self.name_before_bracket(name, span, arguments)? {
                    if shape == Shape::Square {
                        self.note(name, Role::Indexed, span);
                    }
                    return Ok(call);
                }
            }
            _ if matches!(touched, Some(Token { kind: Kind::Leaf(Op::Number(_) | Op::Text(_)), .. }))
                && !self.is_bound(name)
                && let Some((op, _)) = self.functions.defined(self.script, name, Some(1)) =>
            {
                return Ok(Kind::Suffix(op));
            }
            _ => {}
        }
        Ok(Kind::Leaf(self.value_of(name, span)))
    }

    /// What a name that is not called stands for.
    pub fn value_of(&mut self, name: Name, span: Span) -> Op {
        if self.counters.counts_series(name) {
            return Op::Counter(name);
        }
        if self.is_full
            && let Some(constant) = reading::constant(&self.script.tree.names[name])
            && !self.is_bound(name)
            && !self.is_shadowed(name)
            && !self.source[span.range()].starts_with('`')
        {
            self.note(name, Role::Constant, span);
            return constant;
        }
        Op::Variable(name)
    }

    /// Reads a call, or gives `None` if the name and the bracket are a product.
    fn name_before_bracket(&mut self, name: Name, span: Span, arguments: u32) -> Result<Option<Kind>> {
        if let Some((op, arity)) = self.functions.defined(self.script, name, None) {
            return self.call(op, arity, span).map(Some);
        }
        let text = &self.script.tree.names[name];
        match self.functions.definitions.builtin(text) {
            Some(builtin) if builtin.is_released || (self.is_full && arguments != 1) => {
                self.builtin_call(builtin, span, arguments).map(Some)
            }
            Some(builtin) if arguments == 1 => self.call_or_product(builtin, name, span),
            None if arguments == 1 => Ok(None),
            // As a spreadsheet's `TRUE()`.
            None if self.is_full
                && arguments == 0
                && let Some(constant) = reading::constant(text) =>
            {
                self.next += 2;
                Ok(Some(Kind::Leaf(constant)))
            }
            _ if self.is_full => Err(mistakes::unknown_function(name, span, self.script, self.functions.definitions)),
            // The full reading is tried next, and explains.
            _ => Err(Error::new(ErrorKind::Name, "", span)),
        }
    }

    /// `name(e)`, where only the full reading has a built-in of that name.
    fn call_or_product(&mut self, builtin: &'static Builtin, name: Name, span: Span) -> Result<Option<Kind>> {
        if self.is_full && Aggregate::of(builtin).is_some() && self.peek(2) == Kind::In {
            return self.builtin_call(builtin, span, 1).map(Some);
        }
        // The full reading takes `[x)` as round brackets.
        let ends_round = || self.source[self.closing_bracket().range()].starts_with(|c| plain(c) == ')');
        if !builtin.form.arity().contains(&1) || !(self.peek(0).opens(Shape::Round) || ends_round()) {
            return Ok(None);
        }
        let role = if builtin.is_of_numbers() { Role::NumberFunction } else { Role::Function };
        if !self.is_full {
            self.note(name, role, span);
            return Ok(None);
        }
        if role == Role::NumberFunction {
            if self.is_parameter_or_counter(name) || self.is_shadowed(name) {
                return Ok(None);
            }
            self.note(name, role, span);
        }
        self.builtin_call(builtin, span, 1).map(Some)
    }

    fn builtin_call(&mut self, builtin: &'static Builtin, name: Span, arguments: u32) -> Result<Kind> {
        if self.peek(2) == Kind::In
            && matches!(self.peek(1), Kind::Name(_))
            && let Some(aggregate) = Aggregate::of(builtin)
            && (self.is_full || aggregate.series().is_some())
        {
            if arguments != 2 {
                return Err(mistakes::bad_series(name.to(self.closing_bracket())));
            }
            self.next += 1;
            let counter = self.counter(true).expect("a name and `in` come next");
            self.enter(Inside::Series(aggregate), arguments);
            return Ok(Kind::Series(aggregate, counter));
        }
        match builtin.form {
            Form::Over => Err(mistakes::bad_aggregate(builtin, name.to(self.closing_bracket()))),
            Form::Pi if arguments == 0 => {
                self.next += 2;
                Ok(Kind::Leaf(Op::Number(PI)))
            }
            _ => {
                let (op, arity) = signature(builtin);
                self.call(op, if self.is_full { arity } else { builtin.released_arity() }, name)
            }
        }
    }

    /// The bracket that closes the next token.
    fn closing_bracket(&self) -> Span {
        let Kind::Open { close, .. } = self.peek(0) else { unreachable!("a call has its bracket") };
        self.input[close as usize].span
    }

    /// Reads the opening bracket after a function's name.
    pub fn call(&mut self, op: Op, arity: RangeInclusive<usize>, name: Span) -> Result<Kind> {
        let Kind::Open { arguments, .. } = self.peek(0) else { unreachable!("a call has its bracket") };
        if !arity.contains(&(arguments as usize)) {
            let call = name.to(self.closing_bracket());
            return Err(mistakes::wrong_arity(&self.source[name.range()], &arity, arguments as usize, call));
        }
        self.next += 1;
        self.enter(Inside::Call(op), arguments);
        Ok(Kind::Call(op))
    }

    /// Reads `.name`: a field, or a call whose first argument is the value before it.
    pub fn field(&mut self, name: Name, span: Span) -> Result<Kind> {
        let field = Kind::Suffix(Op::Field(name));
        let Kind::Open { arguments, shape: Shape::Round, .. } = self.peek(0) else { return Ok(field) };
        let found = self.functions.defined(self.script, name, None).or_else(|| {
            let text = &self.script.tree.names[name];
            let means_len = arguments == 0 && ["length", "size"].iter().any(|alias| text.eq_ignore_ascii_case(alias));
            let builtin = if means_len { builtin::find("len") } else { self.functions.definitions.builtin(text) };
            builtin.filter(|builtin| builtin.form != Form::Over).map(signature)
        });
        let given = arguments as usize + 1;
        match found {
            Some((op, arity)) if arity.contains(&given) => {
                self.next += 1;
                self.enter(Inside::Call(op), arguments + 1);
                self.brackets.last_mut().expect("it was just entered").argument = 1;
                Ok(Kind::Method(op))
            }
            Some((_, arity)) => {
                let (receiver, call) = (self.output.last().copied(), span.to(self.closing_bracket()));
                Err(mistakes::wrong_method(self.source, receiver, &self.script.tree.names[name], &arity, given, call))
            }
            None if arguments == 1 => Ok(field),
            None => Err(mistakes::unknown_function(name, span, self.script, self.functions.definitions)),
        }
    }

    /// Reads `k in`, if that comes next.
    pub fn counter(&mut self, is_series: bool) -> Option<Name> {
        let (Kind::Name(name), Kind::In) = (self.peek(0), self.peek(1)) else { return None };
        self.next += 2;
        self.counters.expect(name, self.depth + 1, is_series, self.script.tree.names.len());
        Some(name)
    }

    fn is_bound(&self, name: Name) -> bool {
        let is_bound_in = |scope| self.layout.scopes.as_ref().is_some_and(|all| all.bound.contains(&(scope, name)));
        is_bound_in(None) || is_bound_in(self.functions.current) || self.counters.binds(name)
    }

    fn is_parameter_or_counter(&self, name: Name) -> bool {
        let key = (self.functions.current, name);
        self.counters.binds(name) || self.layout.scopes.as_ref().is_some_and(|all| all.parameters.contains(&key))
    }

    fn is_shadowed(&self, name: Name) -> bool {
        self.shadows.binary_search_by(|shadow| shadow.as_str().cmp(&self.script.tree.names[name])).is_ok()
    }

    fn note(&mut self, name: Name, role: Role, span: Span) {
        self.script.words.push(Word { name, role, span });
    }

    /// Notes the variables of a plain text that are constants or keywords in the full reading.
    #[inline]
    pub fn note_plain_words(&mut self) {
        for name in 0..self.script.tree.names.len() as Name {
            let text = &self.script.tree.names[name];
            if reading::constant(text).is_some() {
                self.note(name, Role::Constant, Span::default());
            } else if self.layout.has_statements && text == "as" {
                self.note(name, Role::Spelling, Span::default());
            }
        }
    }
}

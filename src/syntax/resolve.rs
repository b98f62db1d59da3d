//! Gives each token its meaning in context: a name becomes a variable, a counter, a call or a suffix; a sign becomes
//! a prefix; juxtaposition becomes `*`. After this pass one token of lookahead is enough.

use foldhash::HashMap;

use super::builtin::{self, Builtin, Form};
use super::definitions::Definitions;
use super::layout::{Layout, Scopes};
use super::mistakes;
use super::token::{Kind, Token};
use super::tree::{Callee, Name, Op, Script};
use crate::error::{Result, Span};
use crate::limits;
use crate::operation::{Binary, Series, Unary};

enum Function {
    Builtin(&'static Builtin),
    Defined { callee: Callee, arity: usize },
}

/// A series or a `for` loop whose end has not been reached.
struct Counter {
    name: Name,
    /// The bracket depth of its body.
    depth: u32,
    is_series: bool,
    /// False while its bounds are being read.
    in_scope: bool,
}

/// How many enclosing series and loops count with each name.
type Counts = Vec<[u32; 2]>;

struct Pass<'a> {
    source: &'a str,
    input: &'a [Token],
    next: usize,
    output: Vec<Token>,
    script: &'a mut Script,
    scopes: Option<&'a Scopes>,
    definitions: &'a Definitions,
    imports: Option<HashMap<Name, u32>>,
    counters: Vec<Counter>,
    counts: Counts,
    depth: u32,
    /// Whether the last token written ends a value.
    after_value: bool,
    open_questions: u32,
    function: Option<u32>,
}

pub fn resolve(
    source: &str,
    input: &[Token],
    layout: &Layout,
    script: &mut Script,
    definitions: &Definitions,
) -> Result<Vec<Token>> {
    let mut pass = Pass {
        source,
        input,
        next: 0,
        output: Vec::with_capacity(input.len() + 2),
        script,
        scopes: layout.scopes.as_deref(),
        definitions,
        imports: None,
        counters: Vec::new(),
        counts: Counts::new(),
        depth: 0,
        after_value: false,
        open_questions: 0,
        function: None,
    };
    while let Some(token) = input.get(pass.next) {
        pass.next += 1;
        pass.token(token)?;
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
                return Err(mistakes::number_after_value(self.source, &self.input[self.next - 2..self.next]));
            }
            Kind::Number(value) => self.push(Kind::Leaf(Op::Number(value)), span),
            Kind::Name(name)
                if !self.after_value && self.counts.is_empty() && !matches!(self.peek(0), Kind::Open { .. }) =>
            {
                self.push(Kind::Leaf(Op::Variable(name)), span);
            }
            Kind::Open { close, arguments } => {
                self.depth += 1;
                self.push(Kind::Open { close, arguments }, span);
            }
            Kind::Close => {
                self.close();
                self.push(Kind::Close, span);
            }
            Kind::Infix(Binary::Add) if !self.after_value => self.push(Kind::Plus, span),
            Kind::Infix(Binary::Sub) if !self.after_value => self.push(Kind::Prefix(Unary::Neg), span),
            Kind::Infix(op) if op != Binary::Rem => self.push(Kind::Infix(op), span),
            _ => {
                let kind = self.in_context(*token)?;
                self.push(kind, Span { end: self.input[self.next - 1].span.end, ..span });
            }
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

    fn last(&self) -> Kind {
        self.output.last().map_or(Kind::Separator, |last| last.kind)
    }

    fn in_context(&mut self, token: Token) -> Result<Kind> {
        let last = self.last();
        match token.kind {
            Kind::Name(_) if last == Kind::Postfix(Unary::Degrees) => return Err(mistakes::unit(token.span)),
            Kind::Name(name) => return self.name(name, token.span),
            Kind::Infix(Binary::Rem) => mistakes::check_percent(self.source, self.input, self.next - 1)?,
            Kind::Postfix(Unary::Factorial) if last == token.kind => {
                return Err(mistakes::double_factorial(token.span));
            }
            Kind::Not if matches!(last, Kind::Infix(_) | Kind::Prefix(_) | Kind::Plus) => {
                return Err(mistakes::misplaced_not(token.span));
            }
            Kind::Question if self.open_questions == limits::NESTING => {
                return Err(limits::nested_too_deeply(token.span));
            }
            Kind::Question => self.open_questions += 1,
            Kind::Colon => self.open_questions = self.open_questions.saturating_sub(1),
            Kind::Comma => self.enter_scope(true),
            Kind::OpenBlock => {
                self.depth += 1;
                self.enter_scope(false);
            }
            Kind::CloseBlock => self.close(),
            Kind::Separator if self.depth == 0 => self.function = None,
            Kind::DefineFormula(index) | Kind::DefineBlock(index) => self.function = Some(index),
            Kind::If if last == Kind::Else => {
                self.output.pop();
                return Ok(Kind::Elif);
            }
            Kind::If => {
                let starts_statement = matches!(last, Kind::Separator | Kind::OpenBlock);
                if let Kind::Open { close, arguments } = self.peek(0)
                    && (!starts_statement || arguments != 1 || close as usize + 1 == self.input.len())
                {
                    let builtin = builtin::find_released("if").expect("`if` is a built-in");
                    return self.call(Function::Builtin(builtin), token.span, close, arguments);
                }
            }
            Kind::For => {
                let name = self.counter(false).ok_or_else(|| mistakes::bad_loop(token.span))?;
                return Ok(Kind::Count(name));
            }
            _ => {}
        }
        Ok(token.kind)
    }

    fn peek(&self, ahead: usize) -> Kind {
        self.input.get(self.next + ahead).map_or(Kind::Separator, |token| token.kind)
    }

    fn name(&mut self, name: Name, span: Span) -> Result<Kind> {
        if let Kind::Open { close, arguments } = self.peek(0) {
            match self.function(name) {
                Some(function) => return self.call(function, span, close, arguments),
                None if arguments == 1 => {}
                None => return Err(mistakes::unknown_function(name, span, self.script, self.definitions)),
            }
        } else if matches!(self.output.last(), Some(Token { kind: Kind::Leaf(Op::Number(_)), span: number }) if number.end == span.start)
            && !self.is_bound(name)
            && let Some(Function::Defined { callee, .. }) = self.defined(name, Some(1))
        {
            return Ok(Kind::Suffix(Op::Call(callee)));
        }
        let in_series = self.counts.get(name as usize).is_some_and(|counts| counts[1] > 0);
        Ok(Kind::Leaf(if in_series { Op::Counter(name) } else { Op::Variable(name) }))
    }

    fn is_bound(&self, name: Name) -> bool {
        let is_bound_in = |scope| self.scopes.is_some_and(|scopes| scopes.bound.contains(&(scope, name)));
        is_bound_in(None) || is_bound_in(self.function) || self.counts.get(name as usize).is_some_and(|c| *c != [0, 0])
    }

    fn function(&mut self, name: Name) -> Option<Function> {
        self.defined(name, None)
            .or_else(|| builtin::find_released(&self.script.tree.names[name]).map(Function::Builtin))
    }

    /// The user's or host's function of this name, if it takes `wanted` arguments.
    fn defined(&mut self, name: Name, wanted: Option<usize>) -> Option<Function> {
        let text = &self.script.tree.names[name];
        let fits = |arity| wanted.is_none_or(|wanted| wanted == arity);
        if let Some(&index) = self.scopes.and_then(|scopes| scopes.functions.get(&name)) {
            let arity = self.script.functions[index as usize].parameters.len();
            let means_builtin = self.function == Some(index) && builtin::find_released(text).is_some();
            return (!means_builtin && fits(arity)).then_some(Function::Defined { callee: Callee::Own(index), arity });
        }
        let callable = self.definitions.get(text).filter(|callable| fits(callable.resolve().arity()))?;
        let index = *self.imports.get_or_insert_default().entry(name).or_insert_with(|| {
            self.script.imports.push(callable.clone());
            self.script.imports.len() as u32 - 1
        });
        Some(Function::Defined { callee: Callee::Imported(index), arity: callable.resolve().arity() })
    }

    /// Reads the opening bracket after a function's name.
    fn call(&mut self, function: Function, name: Span, close: u32, arguments: u32) -> Result<Kind> {
        self.next += 1;
        let (op, arity) = match function {
            Function::Defined { callee, arity } => (Op::Call(callee), arity..=arity),
            Function::Builtin(builtin) => {
                if let Form::List(op @ (Binary::Add | Binary::Mul)) = builtin.form
                    && let Some(counter) = self.counter(true)
                {
                    self.depth += 1;
                    let series = if op == Binary::Add { Series::Sum } else { Series::Product };
                    let span = name.to(self.input[close as usize].span);
                    return if arguments == 2 {
                        Ok(Kind::Series(series, counter))
                    } else {
                        Err(mistakes::bad_series(span))
                    };
                }
                let op = match builtin.form {
                    Form::If => Op::If,
                    Form::Random => Op::Random,
                    _ => Op::Builtin(builtin),
                };
                (op, builtin.released_arity())
            }
        };
        self.depth += 1;
        if arity.contains(&(arguments as usize)) {
            return Ok(Kind::Call(op));
        }
        let call = name.to(self.input[close as usize].span);
        Err(mistakes::wrong_arity(&self.source[name.range()], &arity, arguments as usize, call))
    }

    /// Reads `k in`, if that comes next.
    fn counter(&mut self, is_series: bool) -> Option<Name> {
        let (Kind::Name(name), Kind::In) = (self.peek(0), self.peek(1)) else { return None };
        self.next += 2;
        self.counters.push(Counter { name, depth: self.depth + 1, is_series, in_scope: false });
        self.counts.resize(self.script.tree.names.len(), [0, 0]);
        Some(name)
    }

    fn enter_scope(&mut self, is_series: bool) {
        if let Some(counter) = self.counters.last_mut()
            && (counter.depth, counter.is_series, counter.in_scope) == (self.depth, is_series, false)
        {
            counter.in_scope = true;
            self.counts[counter.name as usize][usize::from(is_series)] += 1;
        }
    }

    #[inline(always)]
    fn close(&mut self) {
        if let Some(counter) = self.counters.pop_if(|counter| counter.depth == self.depth)
            && counter.in_scope
        {
            self.counts[counter.name as usize][usize::from(counter.is_series)] -= 1;
        }
        self.depth -= 1;
    }
}

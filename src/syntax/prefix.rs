//! Prefix notation, as in `- (* 10 10) (+ 1 1 1)`: a second grammar over the same tokens, onto the same tree.

use chumsky::prelude::*;

use super::definitions::Definitions;
use super::names::Name;
use super::notation::{self, Precedence};
use super::reading::Reading;
use super::resolve::functions::{Functions, Signature, signature};
use super::script::Script;
use super::token::{Kind, Token};
use super::tree::{NodeId, Op};
use super::{lexer, mistakes};
use crate::error::{Error, ErrorKind, Result, Span, quoted};
use crate::operation::{Binary, Unary};
use crate::{limits, stack};

const HELP: &str = "write an operator or function, then its operands, as in `- (* 10 10) 3`";

/// An operator, a function or a value, and the operands after it.
struct Form {
    head: Token,
    /// Whether it opens the text or a bracket. Only there can a name be a function.
    may_call: bool,
    operands: Vec<Form>,
}

/// Parses a formula in prefix notation that may call `definitions`.
pub fn parse(source: &str, definitions: &Definitions) -> Result<Script> {
    read(source, definitions).map_err(|error| error.within(source))
}

fn read(source: &str, definitions: &Definitions) -> Result<Script> {
    super::check_length(source)?;
    let mut script = Script { dialect: definitions.dialect, ..Script::default() };
    let tokens = mark_signs(&lexer::tokens(source, &mut script.tree.names, Reading::Plain)?);
    stack::with_depth(bracket_depth(&tokens)?, || {
        let failed_at = |errors: Vec<Cheap>| errors.first().map_or(0, |error| error.span().start);
        let parsed = grammar().parse(&tokens).into_result();
        let form = parsed.map_err(|errors| unexpected(source, tokens.get(failed_at(errors))))?;
        let mut writer = Writer { source, functions: Functions::new(definitions, None), script: &mut script };
        let root = writer.form(&form)?;
        (script.root, script.depth) = (root.node, root.depth);
        Ok(())
    })?;
    super::add_depth_of_imports(&mut script);
    if script.dialect.is_decimal {
        super::exact::read_literals(source, &mut script.tree);
    }
    if script.imports_need_values() || script.dialect.is_decimal {
        script.reading = Reading::Full;
    }
    Ok(script)
}

/// Drops line ends, and makes a sign of each `-` that touches the number or name after it and no value before it.
fn mark_signs(tokens: &[Token]) -> Vec<Token> {
    let touch = |left: &Token, right: &Token| left.span.end == right.span.start;
    let marked = tokens.iter().enumerate().map(|(index, token)| {
        let is_signed = |next: &Token| touch(token, next) && matches!(next.kind, Kind::Number(_) | Kind::Name(_));
        let is_sign = token.kind == Kind::Infix(Binary::Sub)
            && tokens.get(index + 1).is_some_and(is_signed)
            && !tokens[..index].last().is_some_and(|before| before.kind.ends_value() && touch(before, token));
        if is_sign { Token { kind: Kind::Prefix(Unary::Neg), ..*token } } else { *token }
    });
    marked.filter(|token| token.kind != Kind::LineEnd).collect()
}

/// Checks that brackets pair up within the limit, before anything recurses on them.
fn bracket_depth(tokens: &[Token]) -> Result<u32> {
    let (mut open, mut depth) = (Vec::new(), 0);
    for token in tokens {
        match token.kind {
            Kind::Open { .. } if open.len() as u32 == limits::NESTING => {
                return Err(limits::nested_too_deeply(token.span));
            }
            Kind::Open { .. } => open.push(token.span),
            Kind::Close if open.pop().is_none() => {
                return Err(Error::syntax("this bracket closes nothing", token.span));
            }
            _ => {}
        }
        depth = depth.max(open.len() as u32);
    }
    open.pop().map_or(Ok(depth), |span| Err(Error::syntax("this bracket is never closed", span)))
}

fn grammar<'a>() -> impl Parser<'a, &'a [Token], Form, extra::Err<Cheap>> {
    let token = |fits: fn(Kind) -> bool| any().filter(move |token: &Token| fits(token.kind));
    recursive(move |form| {
        let value = token(|kind| matches!(kind, Kind::Number(_) | Kind::Name(_)));
        let value = value.map(|head| Form { head, may_call: false, operands: Vec::new() });
        let negated = token(|kind| kind == Kind::Prefix(Unary::Neg)).then(value);
        let operand = choice((
            value,
            negated.map(|(head, value)| Form { head, may_call: false, operands: vec![value] }),
            form.delimited_by(token(|kind| matches!(kind, Kind::Open { .. })), token(|kind| kind == Kind::Close)),
        ));
        let applied = token(is_head).then(operand.clone().repeated().collect());
        applied.map(|(head, operands)| Form { head, may_call: true, operands }).or(operand)
    })
}

fn is_head(kind: Kind) -> bool {
    use Kind::{And, Bang, If, Infix, Name, Not, Or, Prefix};
    matches!(kind, Name(_) | If | Infix(_) | And | Or | Not | Bang | Prefix(Unary::Sqrt | Unary::BitNot))
}

fn unexpected(source: &str, found: Option<&Token>) -> Error {
    let Some(&Token { kind, span }) = found else {
        return Error::syntax("the formula is empty", Span::default()).with_help(HELP);
    };
    let typed = quoted(&source[span.range()]);
    let message = match kind {
        Kind::Close => "these brackets are empty".to_owned(),
        Kind::Number(_) | Kind::Name(_) | Kind::Open { .. } | Kind::Prefix(Unary::Neg) => {
            format!("no operator or function takes the operand at {typed}")
        }
        _ if is_head(kind) => format!("{typed} must come first, or first in its own brackets"),
        _ => format!("{typed} has no meaning in prefix notation"),
    };
    Error::syntax(message, span).with_help(HELP)
}

#[derive(Clone, Copy)]
struct Written {
    node: NodeId,
    /// As [`Script::depth`] counts it.
    depth: u32,
}

/// Writes forms into a script's tree.
struct Writer<'a> {
    source: &'a str,
    functions: Functions<'a>,
    script: &'a mut Script,
}

impl Writer<'_> {
    fn form(&mut self, form: &Form) -> Result<Written> {
        let (Token { kind, span }, count) = (form.head, form.operands.len());
        let (op, arity) = match kind {
            Kind::Number(value) => (Op::Number(value), 0..=0),
            Kind::Name(name) => match form.may_call.then(|| self.function(name, count)).flatten() {
                Some((op, arity)) if count > 0 || arity.contains(&0) => (op, arity),
                _ if count == 0 => (Op::Variable(name), 0..=0),
                _ => return Err(mistakes::unknown_function(name, span, self.script, self.functions.definitions)),
            },
            Kind::Infix(Binary::Add | Binary::Mul) if count == 1 => return self.form(&form.operands[0]),
            Kind::Infix(Binary::Sub) if count == 1 => (Op::Unary(Unary::Neg), 1..=1),
            Kind::Infix(op) => match notation::operator(Op::Binary(op)) {
                Some((_, Precedence::Power | Precedence::Comparison)) => (Op::Binary(op), 2..=2),
                _ => (Op::Binary(op), 2..=usize::MAX),
            },
            Kind::And => (Op::And, 2..=usize::MAX),
            Kind::Or => (Op::Or, 2..=usize::MAX),
            Kind::If => (Op::If, 3..=3),
            Kind::Prefix(op) => (Op::Unary(op), 1..=1),
            _ => (Op::Unary(Unary::Not), 1..=1),
        };
        if !arity.contains(&count) {
            let error = mistakes::wrong_arity(&self.source[span.range()], &arity, count, span);
            // Its help is about commas, which this notation does not have.
            return Err(Error::new(ErrorKind::Arity, error.message(), span));
        }
        let mut children = Vec::new();
        for operand in &form.operands {
            if op.chains_left() && children.len() == 2 {
                children = vec![self.node(op, &children, span)];
            }
            children.push(self.form(operand)?);
        }
        Ok(self.node(op, &children, span))
    }

    fn node(&mut self, op: Op, children: &[Written], head: Span) -> Written {
        let tree = &mut self.script.tree;
        let span = children.iter().fold(head, |span, child| span.to(tree.span(child.node)));
        let depth_through = |(index, child): (usize, &Written)| child.depth + u32::from(index > 0 || !op.chains_left());
        let depth = children.iter().enumerate().map(depth_through).max().unwrap_or(0);
        Written { node: tree.push(op, children.iter().map(|child| child.node), span), depth }
    }

    /// The notation has only numbers. With no operands, a name that the plain reading leaves free is a variable.
    fn function(&mut self, name: Name, operands: usize) -> Option<Signature> {
        self.functions.defined(self.script, name, None).or_else(|| {
            let builtin = self.functions.definitions.builtin(&self.script.tree.names[name])?;
            (builtin.is_released || (builtin.is_of_numbers() && operands > 0)).then(|| signature(builtin))
        })
    }
}

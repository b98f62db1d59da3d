//! The grammar, in chumsky, over resolved tokens.
//!
//! One token of lookahead decides every choice, so each accepted token goes straight to the [`Builder`], and the
//! first token that it never saw is where a parse failed. Errors therefore carry nothing, which is the cheap way.

use chumsky::extra::{Full, SimpleState};
use chumsky::prelude::*;
use chumsky::primitive::select_ref;

use super::builder::Builder;
use super::mistakes;
use super::script::Script;
use super::token::{Kind, Token};
use crate::error::Result;

type Extra<'a> = Full<EmptyErr, SimpleState<Builder<'a>>, ()>;

trait Rule<'a>: Parser<'a, &'a [Token], (), Extra<'a>> + Clone + 'a {}

impl<'a, P: Parser<'a, &'a [Token], (), Extra<'a>> + Clone + 'a> Rule<'a> for P {}

/// One token whose kind matches the pattern. It is handed to the builder.
macro_rules! token {
    ($pattern:pat) => {
        select_ref::<_, &'a [Token], (), Extra<'a>>(|token: &Token, extra| match token.kind {
            $pattern => {
                let index = extra.span().start;
                extra.state().accept(index, token)
            }
            _ => None,
        })
    };
}

pub fn read(source: &str, tokens: &[Token], has_statements: bool, script: &mut Script) -> Result<()> {
    let mut builder = SimpleState(Builder::new(source, script, tokens.len()));
    let parsed = if has_statements {
        statements(expression()).parse_with_state(tokens, &mut builder).has_output()
    } else {
        tuple(expression()).parse_with_state(tokens, &mut builder).has_output()
    };
    builder.0.finish(parsed, |accepted| mistakes::unexpected(source, tokens, accepted))
}

fn expression<'a>() -> impl Rule<'a> {
    recursive(|expression| {
        let close = token!(Kind::Close);
        let arguments = expression.clone().separated_by(token!(Kind::Comma)).ignore_then(close);
        let operand = choice((
            token!(Kind::Leaf(_)),
            token!(Kind::Open { .. }).then(expression.clone()).ignore_then(close),
            token!(Kind::Call(_) | Kind::Series(..)).ignore_then(arguments.clone()),
        ));
        let bound = expression.clone().or_not();
        let postfix = choice((
            token!(Kind::Postfix(_) | Kind::Superscript(_) | Kind::Suffix(_)),
            token!(Kind::Method(_)).ignore_then(arguments),
            group((token!(Kind::Index), bound.clone(), token!(Kind::SliceColon).then(bound).or_not()))
                .ignore_then(close),
        ));
        let term = token!(Kind::Prefix(_) | Kind::Plus | Kind::Not).repeated().then(operand).then(postfix.repeated());
        let infix = choice((
            token!(Kind::Infix(_) | Kind::And | Kind::Or | Kind::Bars | Kind::Coalesce),
            token!(Kind::Member { .. } | Kind::Range),
            token!(Kind::Question).then(expression).ignore_then(token!(Kind::Colon)),
        ));
        term.separated_by(infix).at_least(1)
    })
}

/// An expression, or a list without brackets.
fn tuple<'a>(expression: impl Rule<'a>) -> impl Rule<'a> {
    expression.separated_by(token!(Kind::BareComma)).at_least(1)
}

/// `rule`, after which the builder ends the statement or clause that the rule's first token opened.
fn closed<'a, O: 'a>(rule: impl Parser<'a, &'a [Token], O, Extra<'a>> + 'a) -> impl Rule<'a> {
    let with_end = rule.try_map_with(|_, extra| {
        let SimpleSpan { end, .. } = extra.span();
        let builder: &mut SimpleState<Builder<'a>> = extra.state();
        builder.close_statement(end).ok_or_else(EmptyErr::default)
    });
    with_end.boxed()
}

fn statements<'a>(expression: impl Rule<'a>) -> impl Rule<'a> {
    recursive(|statements| {
        let value = tuple(expression.clone()).boxed();
        let block = token!(Kind::OpenBlock).then(statements).ignore_then(token!(Kind::CloseBlock)).boxed();
        let simple = closed(choice((
            token!(Kind::Assign(..) | Kind::DefineFormula(_) | Kind::Return).ignore_then(value.clone()),
            token!(Kind::DefineBlock(_)).ignore_then(block.clone()),
            token!(Kind::Break | Kind::Continue),
        )));
        let assignment = closed(token!(Kind::AssignTo(_)).then(value.clone()));
        let statement = choice((simple, compound(expression, block), value.then_ignore(assignment.or_not())));
        statement.separated_by(token!(Kind::Separator)).allow_trailing()
    })
}

/// The statements that have blocks.
fn compound<'a>(expression: impl Rule<'a>, block: impl Rule<'a>) -> impl Rule<'a> {
    let tested_block = group((expression.clone(), token!(Kind::As(_)).or_not(), block.clone())).ignored().boxed();
    let step = closed(token!(Kind::Step).then(block.clone())).or_not();
    let otherwise = token!(Kind::Else).then(block.clone()).or_not();
    let branch = group((
        token!(Kind::If).then(tested_block.clone()).then(step.clone()),
        token!(Kind::Elif).then(tested_block.clone()).then(step.clone()).repeated(),
    ));
    let heading_and_block = choice((
        token!(Kind::While | Kind::DoWhile).ignore_then(tested_block.clone()),
        token!(Kind::Count(_)).then(expression).ignore_then(block.clone()),
    ));
    let branch_or_loop =
        closed(choice((branch.ignored(), heading_and_block.then_ignore(step))).then(otherwise.clone()));
    let handlers = closed(token!(Kind::Except(..)).then(block.clone())).repeated();
    let statement = choice((
        branch_or_loop.clone(),
        closed(group((token!(Kind::Do), block.clone(), branch_or_loop.or_not()))),
        closed(group((token!(Kind::Try), block.clone(), handlers, otherwise.clone()))),
        closed(group((token!(Kind::With), tested_block, otherwise))),
    ));
    statement.then_ignore(closed(token!(Kind::Finally).then(block)).or_not())
}

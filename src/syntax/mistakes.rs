//! Puts mistakes into words, with help where the likely intent is clear.

use std::ops::RangeInclusive;

use super::builtin::{self, Builtin};
use super::characters::plain;
use super::definitions::Definitions;
use super::habits::{self, MISSING_OPERATOR, MISSING_VALUE};
use super::names::Name;
use super::script::Script;
use super::token::{Kind, Token};
use super::tree::Op;
use super::unknown;
use crate::error::suggest::did_you_mean;
use crate::error::{Error, ErrorKind, Result, Span, quoted};
use crate::operation::Binary;

const SERIES_HELP: &str = "write `sum(k in 1..n, body)` or `sum(x in list, body)`";

fn typed(source: &str, token: &Token) -> String {
    quoted(&source[token.span.range()])
}

fn is_keyword(kind: Kind) -> bool {
    use Kind::{And, Break, Continue, Def, Elif, Else, For, If, In, Not, Or, Return, While};
    matches!(kind, If | Elif | Else | While | For | In | Def | Return | Break | Continue | And | Or | Not)
}

/// The grammar took the tokens before `index` and no more.
pub fn unexpected(source: &str, tokens: &[Token], index: usize) -> Error {
    let found = tokens.get(index).filter(|token| token.kind != Kind::Separator);
    let before = index.checked_sub(1).map(|index| &tokens[index]);
    let wants_value = before.is_none_or(|before| !before.kind.ends_value() && before.kind != Kind::CloseBlock);
    match (before, found) {
        (_, Some(token)) if token.kind == Kind::Def => bad_definition(token.span),
        (_, Some(token)) if matches!(token.kind, Kind::Elif | Kind::Else) => {
            Error::syntax(format!("{} must follow the block of an `if`", typed(source, token)), token.span)
        }
        (Some(before), _) if matches!(before.kind, Kind::Else | Kind::DefineBlock(_)) => missing_block(before.span),
        (Some(before), Some(token)) if matches!(before.kind, Kind::CloseBlock | Kind::Break | Kind::Continue) => {
            Error::syntax(format!("the statement should end before {}", typed(source, token)), token.span)
                .with_help("separate statements with `;` or a line end")
        }
        (Some(before), Some(token)) if matches!((before.kind, token.kind), (Kind::Open { .. }, Kind::Close)) => {
            Error::syntax("these brackets are empty", before.span.to(token.span))
        }
        (_, Some(token)) if wants_value => {
            let help = is_keyword(token.kind).then(|| format!("{} is a reserved word", typed(source, token)));
            Error::syntax(format!("{MISSING_VALUE} before {}", typed(source, token)), token.span).with_any_help(help)
        }
        (Some(before), None) if wants_value => {
            Error::syntax(format!("{MISSING_VALUE} after {}", typed(source, before)), before.span)
        }
        _ => after_value(source, tokens, index),
    }
}

/// A value is complete, and what follows it does not fit the innermost unfinished construct.
fn after_value(source: &str, tokens: &[Token], index: usize) -> Error {
    let mut unfinished: Vec<&Token> = Vec::new();
    for token in &tokens[..index] {
        use Kind::{Call, Close, CloseBlock, Colon, Count, DoWhile, Elif, If, Index, Method, Open, OpenBlock};
        use Kind::{Question, Series, While, With};
        if matches!(token.kind, Close | CloseBlock | Colon | OpenBlock) {
            unfinished.pop_if(|top| token.kind != OpenBlock || top.kind != OpenBlock);
        }
        let is_bracket = matches!(token.kind, Open { .. } | Call(_) | Method(_) | Index | Series(..) | OpenBlock);
        if is_bracket || matches!(token.kind, Question | If | Elif | While | DoWhile | With | Count(_)) {
            unfinished.push(token);
        }
    }
    let found = &tokens[index.min(tokens.len() - 1)];
    match (unfinished.last().map(|token| (token.kind, token.span)), found.kind) {
        (Some((Kind::Question, span)), _) => {
            Error::syntax("this `?` has no `:`", span).with_help("write `condition ? a : b`")
        }
        (Some((Kind::Count(_), span)), _) => bad_loop(span),
        (Some((Kind::While, span)), _) if follows_block(tokens, span) => {
            Error::syntax("this `while` has no block", span)
                .with_help("write `do while (condition) { … }` for a loop that runs at least once")
        }
        (Some((Kind::If | Kind::Elif | Kind::While | Kind::DoWhile | Kind::With, span)), _) => missing_block(span),
        (_, Kind::Comma) => Error::syntax("an index is one value", found.span).with_help("write `a[i][j]`"),
        (_, Kind::SliceColon) => Error::syntax("a slice has two bounds, and no step", found.span)
            .with_help("write `a[i:j]`, or `reverse(a)` to turn it round"),
        (_, Kind::Colon) => Error::syntax("this `:` has no `?`", found.span).with_help("write `/` to divide"),
        (_, Kind::OpenBlock) => Error::syntax("a block belongs after `if`, `while`, `for` or `def`", found.span)
            .with_help("group values with `( )`"),
        (_, Kind::Separator) => {
            Error::syntax("a statement cannot end inside brackets", found.span).with_help("separate arguments with `,`")
        }
        _ => Error::syntax(format!("{MISSING_OPERATOR} before {}", typed(source, found)), found.span),
    }
}

fn follows_block(tokens: &[Token], keyword: Span) -> bool {
    tokens.windows(2).any(|pair| pair[0].kind == Kind::CloseBlock && pair[1].span == keyword)
}

fn missing_block(span: Span) -> Error {
    Error::syntax("this needs a block in `{ }`", span)
        .with_help("write `if (x > 0) { … } else { … }`, or `if(x > 0, a, b)` for a value")
}

pub fn bad_definition(span: Span) -> Error {
    Error::syntax("`def` needs a name, parameters and a block", span).with_help("write `def f(x, y) { return x * y }`")
}

pub fn bad_loop(span: Span) -> Error {
    Error::syntax("`for` needs a counter, a range or a list, and a block", span)
        .with_help("write `for i in 1..10 { … }` or `for x in list { … }`")
}

pub fn bad_series(span: Span) -> Error {
    Error::syntax("a series needs a range or a list, and exactly one body", span).with_help(SERIES_HELP)
}

/// An `in` or a `=` in the first argument of `sum` and the like, after something other than one name.
pub fn bad_series_heading(span: Span) -> Error {
    Error::syntax("a series starts with one name and `in`", span)
        .with_help(format!("{SERIES_HELP}; to pass a comparison, put it in brackets"))
}

/// A call of `count`, `map` and the like that is no series.
pub fn bad_aggregate(builtin: &Builtin, span: Span) -> Error {
    Error::syntax(format!("`{}` runs over a list, and needs a name for its elements", builtin.name), span)
        .with_help(format!("write `{}`", builtin.example.source))
}

pub fn misplaced_range(span: Span) -> Error {
    Error::syntax("`..` belongs after `in`", span)
        .with_help("write `x in 1..9`, `sum(k in 1..n, body)` or `for k in 1..n { … }`")
}

pub fn chained_member(span: Span) -> Error {
    Error::syntax("`in` does not chain with other comparisons", span).with_help("put brackets around one of them")
}

pub fn empty_index(span: Span) -> Error {
    Error::syntax("this index is empty", span).with_help("write `a[0]` for the first element")
}

pub fn named_argument(span: Span) -> Error {
    Error::syntax("arguments have no names", span).with_help("write only the value, or `==` to compare")
}

pub fn missing_operator(source: &str, token: Token) -> Error {
    Error::syntax(format!("{MISSING_OPERATOR} before {}", typed(source, &token)), token.span)
        .with_help("write `+` to join, or `*` for a product")
}

pub fn bad_field(key: Span) -> Error {
    Error::syntax("a field of a record is a name, a colon and a value", key)
        .with_help("write `{name: value}` for a record, or group values with `( )`")
}

pub fn bad_dollar(span: Span) -> Error {
    Error::syntax("`$` needs a literal, a name or one value in brackets after it", span)
        .with_help("write `$\"key\"`, `$key` or `$(key)`")
}

pub fn is_between_digits(source: &str, span: Span) -> bool {
    let is_digit = |c| plain(c).is_ascii_digit();
    source[..span.start as usize].ends_with(is_digit) && source[span.end as usize..].starts_with(is_digit)
}

pub fn decimal_comma(span: Span) -> Error {
    Error::syntax("a comma between two digits is neither a decimal point nor a separator", span)
        .with_help("write `1.5` for a decimal comma, `1000` or `1_000` for a thousands separator, or `1, 5` for a list")
}

/// `target` stands before the `=` at `span`.
pub fn bad_target(source: &str, target: &[Token], span: Span) -> Error {
    match target {
        [word] if is_keyword(word.kind) => {
            Error::syntax(format!("{} is a reserved word and cannot be assigned", typed(source, word)), word.span)
        }
        _ => Error::syntax("only a name, or a part of one, at the start of a statement can be assigned", span)
            .with_help("write `==` to compare"),
    }
}

/// `tokens` end with a value and the number after it.
pub fn number_after_value(source: &str, tokens: &[Token]) -> Error {
    let pair = &tokens[tokens.len() - 2..];
    let touches = pair[0].span.end == pair[1].span.start;
    let help = match pair[0].kind {
        Kind::Number(_) if touches => "a number has at most one point",
        Kind::Number(_) => "write `*` for a product, or `1000` or `1_000` for one number",
        _ if touches && source[pair[1].span.range()].starts_with('.') => {
            "write `*` for a product; a name or a field with a digit after its point needs back quotes"
        }
        _ => "write `*` for a product, or put the number first",
    };
    Error::syntax(format!("{MISSING_OPERATOR} before {}", typed(source, &pair[1])), pair[1].span).with_help(help)
}

pub fn unit(span: Span) -> Error {
    Error::syntax("`°` turns degrees into radians, and a name cannot follow it", span)
        .with_help("values have no units; write `*` for a product")
}

pub fn double_factorial(span: Span) -> Error {
    Error::syntax("there is no double factorial", span).with_help("write `(n!)!` for the factorial of a factorial")
}

pub fn misplaced_not(span: Span) -> Error {
    Error::syntax("`not` needs brackets after a tighter operator", span).with_help("write `(not x)`")
}

/// Refuses a `%` at `index` that was probably meant as "per cent".
pub fn check_percent(source: &str, tokens: &[Token], index: usize) -> Result<()> {
    let (percent, next) = (tokens[index], tokens.get(index + 1));
    let touches_number = tokens[..index]
        .last()
        .is_some_and(|before| matches!(before.kind, Kind::Number(_)) && before.span.end == percent.span.start);
    let operand_touches = next.is_some_and(|next| {
        use Kind::{If, Name, Number, Open, Prefix};
        next.span.start == percent.span.end && matches!(next.kind, Number(_) | Name(_) | Open { .. } | Prefix(_) | If)
    });
    let before_plus = next.is_some_and(|next| next.kind == Kind::Infix(Binary::Add));
    if before_plus || (touches_number && !operand_touches) {
        let message = format!("{} is the remainder of a division, not a percentage", typed(source, &percent));
        return Err(Error::syntax(message, percent.span).with_help("write `15/100` for 15 per cent, or `a % b`"));
    }
    Ok(())
}

pub fn unknown_function(name: Name, span: Span, script: &Script, definitions: &Definitions) -> Error {
    let names = &script.tree.names;
    if let Some(function) = builtin::find(&names[name]).filter(|function| function.form == builtin::Form::Over) {
        return Error::name(format!("{} cannot be called in this way", quoted(&names[name])), span)
            .with_help(format!("name the elements: write {}", habits::call_of(function, "xs")));
    }
    let own = script.functions.iter().map(|function| &names[function.name]);
    let by_meaning = builtin::suggest_by_meaning(&names[name])
        .and_then(|ours| definitions.builtin(ours))
        .map(|ours| format!("did you mean `{}`?", ours.usage));
    let by_spelling = || did_you_mean(&names[name], builtin::names().chain(own).chain(definitions.names()));
    Error::name(format!("there is no function {}", quoted(&names[name])), span).with_any_help(
        habits::infix_word(&names[name])
            .or_else(|| habits::not_a_function(&names[name]))
            .or(by_meaning)
            .or_else(by_spelling),
    )
}

/// `receiver.name(…)`, whose `given` arguments include the receiver, does not fit the function.
pub fn wrong_method(
    source: &str,
    receiver: Option<Token>,
    name: &str,
    arity: &RangeInclusive<usize>,
    given: usize,
    span: Span,
) -> Error {
    if let Some(receiver @ Token { kind: Kind::Leaf(Op::Variable(_)), .. }) = receiver
        && unknown::is_namespace(&source[receiver.span.range()])
    {
        return Error::name(format!("functions do not belong to {}", typed(source, &receiver)), receiver.span)
            .with_help(format!("write `{name}(…)` alone"));
    }
    wrong_arity(name, arity, given, span).with_help("the value before the point is the first argument")
}

pub fn wrong_arity(name: &str, arity: &RangeInclusive<usize>, given: usize, span: Span) -> Error {
    let count = |n: usize| format!("{n} argument{}", if n == 1 { "" } else { "s" });
    let wanted = match (*arity.start(), *arity.end()) {
        (least, usize::MAX) => format!("at least {}", count(least)),
        (least, most) if least == most => count(most),
        (least, most) if least + 1 == most => format!("{least} or {most} arguments"),
        (least, most) => format!("{least} to {most} arguments"),
    };
    let help = (given > *arity.end()).then(|| "in a call a comma always separates; write decimals as `1.5`".into());
    Error::new(ErrorKind::Arity, format!("{} takes {wanted}, not {given}", quoted(name)), span).with_any_help(help)
}

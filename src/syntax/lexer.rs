//! Characters in, tokens out. Spans refer to the text as typed.

use super::characters::{continues_name, normalize, plain, starts_name};
use super::names::Names;
use super::number;
use super::reading::Reading;
use super::token::{Kind, Shape, Token};
use crate::error::{Error, Result, Span, quoted};
use crate::operation::{Binary, Unary};
use crate::value;

pub fn tokens(source: &str, names: &mut Names, reading: Reading) -> Result<Vec<Token>> {
    scan(Lexer { source, at: 0, is_full: reading == Reading::Full, has_decimal_commas: false }, names)
}

/// The tokens of a text in which a comma between two digits is a decimal comma.
pub fn tokens_with_decimal_commas(source: &str, names: &mut Names) -> Result<Vec<Token>> {
    scan(Lexer { source, at: 0, is_full: true, has_decimal_commas: true }, names)
}

fn scan(mut lexer: Lexer<'_>, names: &mut Names) -> Result<Vec<Token>> {
    let source = lexer.source;
    let mut tokens = Vec::with_capacity(source.len().min(40));
    while lexer.at < source.len() {
        let start = lexer.at;
        let span = |end: usize| Span { start: start as u32, end: end as u32 };
        // The commonest tokens are each written in place: built in one variable, they stall the processor's stores.
        if let Some(kind) = lone_character(&source.as_bytes()[start..]) {
            lexer.at += 1;
            tokens.push(Token { kind: *kind, span: span(lexer.at) });
        } else if !lexer.is_full
            && let Some((value, length)) = number::read_short(&source.as_bytes()[start..])
        {
            lexer.at += length;
            tokens.push(Token { kind: Kind::Number(value), span: span(lexer.at) });
        } else if let Some(name) = lexer.ascii_name() {
            tokens.push(Token { kind: Kind::Name(names.intern(name)), span: span(lexer.at) });
        } else if !lexer.eat(' ')
            && let Some(kind) = lexer.token(names)?
        {
            tokens.push(Token { kind, span: span(lexer.at) });
        }
    }
    Ok(tokens)
}

/// The token that the first character of `text` is, where it is plain that the next one is no part of it.
#[inline(always)]
fn lone_character(text: &[u8]) -> Option<&'static Kind> {
    let stands_alone = text.get(1).is_none_or(|next| next.is_ascii() && !matches!(next, b'=' | b'*' | b'/' | b'>'));
    Some(match text[0] {
        b'(' => &const { Kind::open(Shape::Round) },
        b')' => &Kind::Close,
        b'^' => &Kind::Infix(Binary::Pow),
        b'+' if stands_alone => &Kind::Infix(Binary::Add),
        b'-' if stands_alone => &Kind::Infix(Binary::Sub),
        b'*' if stands_alone => &Kind::Infix(Binary::Mul),
        b'/' if stands_alone => &Kind::Infix(Binary::Div),
        _ => return None,
    })
}

/// The token for a reserved word.
#[inline(always)]
pub fn keyword(word: &str) -> Option<Kind> {
    Some(match word {
        _ if word.len() < 2 => return None,
        "if" => Kind::If,
        "elif" => Kind::Elif,
        "else" => Kind::Else,
        "while" => Kind::While,
        "for" => Kind::For,
        "in" => Kind::In,
        "def" => Kind::Def,
        "return" => Kind::Return,
        "break" => Kind::Break,
        "continue" => Kind::Continue,
        _ if word.eq_ignore_ascii_case("and") => Kind::And,
        _ if word.eq_ignore_ascii_case("or") => Kind::Or,
        _ if word.eq_ignore_ascii_case("not") => Kind::Not,
        _ => return None,
    })
}

struct Lexer<'a> {
    source: &'a str,
    at: usize,
    is_full: bool,
    has_decimal_commas: bool,
}

impl<'a> Lexer<'a> {
    /// Reads a name that is all ASCII and no keyword.
    #[inline(always)]
    fn ascii_name(&mut self) -> Option<&'a str> {
        let rest = &self.source.as_bytes()[self.at..];
        let length = rest.iter().position(|&byte| !byte.is_ascii_alphanumeric() && byte != b'_').unwrap_or(rest.len());
        let is_whole = rest[0].is_ascii_alphabetic() && rest.get(length).is_none_or(u8::is_ascii);
        let name = is_whole.then(|| &self.source[self.at..self.at + length]).filter(|name| keyword(name).is_none())?;
        self.at += length;
        Some(name)
    }

    /// The next plain character and its length as typed, which is 0 at the end.
    #[inline(always)]
    fn peek(&self) -> (char, usize) {
        match self.source.as_bytes().get(self.at) {
            Some(&byte) if byte.is_ascii() => (char::from(byte), 1),
            Some(_) => self.peek_wide(),
            None => ('\0', 0),
        }
    }

    #[cold]
    fn peek_wide(&self) -> (char, usize) {
        self.source[self.at..].chars().next().map_or(('\0', 0), |c| (plain(c), c.len_utf8()))
    }

    #[inline(always)]
    fn eat_if(&mut self, wanted: impl Fn(char) -> bool) -> bool {
        let (c, length) = self.peek();
        let found = length > 0 && wanted(c);
        if found {
            self.at += length;
        }
        found
    }

    #[inline(always)]
    fn eat(&mut self, wanted: char) -> bool {
        self.eat_if(|c| c == wanted)
    }

    /// Reads any one token, or skips a space or a comment.
    #[inline(never)]
    fn token(&mut self, names: &mut Names) -> Result<Option<Kind>> {
        let start = self.at;
        let (c, length) = self.peek();
        self.at += length;
        Ok(Some(match c {
            ' ' | '\t' | '\x0B' | '\x0C' => return Ok(None),
            '#' => {
                while self.eat_if(|c| c != '\n' && c != '\r') {}
                return Ok(None);
            }
            '\n' | '\r' => Kind::LineEnd,
            '.' if self.eat('.') => Kind::Range,
            '.' if self.is_full && self.starts_field() => self.field(names)?,
            '-' if self.is_full && self.eat('>') => self.field_after_arrow(start, names)?,
            '/' if self.is_full && self.eat('*') => return self.skip_comment(start).map(|()| None),
            '?' if self.is_full && self.eat('?') => Kind::Coalesce,
            '<' if self.is_full && self.eat('>') => Kind::Infix(Binary::NotEqual),
            '|' if self.is_full && self.eat('|') => Kind::Bars,
            '$' if self.is_full => Kind::Dollar,
            '`' if self.is_full => Kind::Name(names.intern(&normalize(self.back_quoted(start)?))),
            '"' | '\'' | '“' | '‘' if self.is_full => self.text(start, names)?,
            '0'..='9' | '.' => self.number(c, start)?,
            '(' => Kind::open(Shape::Round),
            '[' => Kind::open(Shape::Square),
            ')' | ']' => Kind::Close,
            '{' => Kind::OpenBlock,
            '}' => Kind::CloseBlock,
            ',' => Kind::Comma,
            ';' => Kind::Separator,
            '?' => Kind::Question,
            ':' => Kind::Colon,
            '+' => self.arithmetic(Binary::Add),
            '-' => self.arithmetic(Binary::Sub),
            '*' if self.eat('*') => Kind::Infix(Binary::Pow),
            '*' => self.arithmetic(Binary::Mul),
            '/' if self.eat('/') => Kind::Infix(Binary::FloorDiv),
            '/' => self.arithmetic(Binary::Div),
            '%' => Kind::Infix(Binary::Rem),
            '^' => Kind::Infix(Binary::Pow),
            '<' if self.eat('<') => Kind::Infix(Binary::ShiftLeft),
            '<' if self.eat('=') => Kind::Infix(Binary::LessOrEqual),
            '<' => Kind::Infix(Binary::Less),
            '>' if self.eat('>') => Kind::Infix(Binary::ShiftRight),
            '>' if self.eat('=') => Kind::Infix(Binary::GreaterOrEqual),
            '>' => Kind::Infix(Binary::Greater),
            '=' if self.eat('=') => Kind::Infix(Binary::Equal),
            '=' => Kind::Equals(None),
            '!' if self.eat('=') => Kind::Infix(Binary::NotEqual),
            '!' => Kind::Bang,
            '&' if self.eat('&') => Kind::And,
            '&' => Kind::Infix(Binary::BitAnd),
            '|' if self.eat('|') => Kind::Or,
            '|' => Kind::Infix(Binary::BitOr),
            '~' => Kind::Prefix(Unary::BitNot),
            _ if starts_name(c) => {
                while self.eat_if(continues_name) {}
                word(&self.source[start..self.at], names)
            }
            '≤' => Kind::Infix(Binary::LessOrEqual),
            '≥' => Kind::Infix(Binary::GreaterOrEqual),
            '≠' => Kind::Infix(Binary::NotEqual),
            '√' => Kind::Prefix(Unary::Sqrt),
            '°' => Kind::Postfix(Unary::Degrees),
            'π' => Kind::Name(names.intern("pi")),
            _ if lowered(c).is_some() => self.superscript(start)?,
            _ => return Err(self.unexpected(c, start)),
        }))
    }

    #[inline(always)]
    fn arithmetic(&mut self, op: Binary) -> Kind {
        if self.eat('=') { Kind::Equals(Some(op)) } else { Kind::Infix(op) }
    }

    fn number(&mut self, first: char, start: usize) -> Result<Kind> {
        let rest = &self.source[start..];
        let mut found = None;
        if self.is_full {
            found = number::read_with_base(rest);
        }
        if found.is_none() && self.has_decimal_commas {
            found = number::read_with_comma(rest);
        }
        let (value, length) = found.or_else(|| number::read(rest)).ok_or_else(|| self.unexpected(first, start))?;
        self.at = start + length;
        Ok(Kind::Number(value))
    }

    fn text(&mut self, start: usize, names: &mut Names) -> Result<Kind> {
        let (text, length) = value::read_literal(&self.source[start..]).map_err(|error| error.moved_by(start))?;
        self.at = start + length;
        Ok(Kind::Text(names.intern(&text)))
    }

    /// Reads on to the back quote that closes the one at `start`, and gives what is between them.
    fn back_quoted(&mut self, start: usize) -> Result<&'a str> {
        let first = self.at;
        while self.eat_if(|c| !matches!(c, '`' | '\n' | '\r')) {}
        let name = &self.source[first..self.at];
        if !self.eat('`') {
            return Err(Error::syntax("this back quote is never closed", Span::new(start, first))
                .with_help("a name in back quotes ends on its line, as in `Unit Price`"));
        }
        if name.is_empty() {
            return Err(Error::syntax("this name is empty", Span::new(start, self.at)));
        }
        Ok(name)
    }

    fn starts_field(&self) -> bool {
        let (next, _) = self.peek();
        next == '`' || starts_name(next)
    }

    /// Reads the name of a field. Any word will do, and one in back quotes is taken exactly as typed.
    fn field(&mut self, names: &mut Names) -> Result<Kind> {
        let start = self.at;
        if self.eat('`') {
            return Ok(Kind::Field(names.intern(self.back_quoted(start)?)));
        }
        while self.eat_if(continues_name) {}
        Ok(Kind::Field(names.intern(&normalize(&self.source[start..self.at]))))
    }

    fn field_after_arrow(&mut self, start: usize, names: &mut Names) -> Result<Kind> {
        let arrow = Span::new(start, self.at);
        while self.eat(' ') {}
        if !self.starts_field() {
            return Err(Error::syntax("the name of a field must follow `->`", arrow).with_help("write `order->total`"));
        }
        self.field(names)
    }

    fn skip_comment(&mut self, start: usize) -> Result<()> {
        let opening = Span::new(start, self.at);
        while self.at < self.source.len() {
            if !self.eat('*') {
                self.eat_if(|_| true);
            } else if self.eat('/') {
                return Ok(());
            }
        }
        Err(Error::syntax("this comment is never closed", opening).with_help("end it with `*/`"))
    }

    fn superscript(&mut self, start: usize) -> Result<Kind> {
        while self.eat_if(|c| lowered(c).is_some()) {}
        let spelling: String = self.source[start..self.at].chars().filter_map(lowered).collect();
        let not_a_number = || Error::syntax("a raised exponent must be a whole number", Span::new(start, self.at));
        number::parse(&spelling).map(Kind::Superscript).ok_or_else(not_a_number)
    }

    #[cold]
    fn unexpected(&self, c: char, start: usize) -> Error {
        let typed = &self.source[start..self.at];
        let shown = if c.is_control() { format!("the character U+{:04X}", c as u32) } else { quoted(typed) };
        let help = match c {
            '.' => Some("a point belongs in a number, as in `1.5`, or before a field, as in `order.total`"),
            '”' | '’' => Some("this quote closes a text; open one with `\"`"),
            '€' | '£' | '¥' | '￥' => Some("write an amount without its currency sign"),
            _ => None,
        };
        Error::syntax(format!("{shown} has no meaning in a formula"), Span::new(start, self.at))
            .with_any_help(help.map(String::from))
    }
}

#[inline]
fn word(typed: &str, names: &mut Names) -> Kind {
    let mut kind_of = |word: &str| keyword(word).unwrap_or_else(|| Kind::Name(names.intern(word)));
    if typed.is_ascii() { kind_of(typed) } else { kind_of(&normalize(typed)) }
}

/// The ordinary form of a superscript digit or sign.
fn lowered(c: char) -> Option<char> {
    "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻".chars().zip("0123456789+-".chars()).find(|&(raised, _)| raised == c).map(|(_, low)| low)
}

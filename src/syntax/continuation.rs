//! Tells whether text that arrives line by line needs another line.

use std::borrow::Cow;

use super::names::Names;
use super::reading::Reading;
use super::token::{Kind, Token};
use super::{lexer, mistakes};
use crate::operation::Binary;

/// Follows the lines of one script. Each is read once, so a long script takes linear time.
#[derive(Clone, Debug, Default)]
pub struct Continuation {
    open_brackets: usize,
    last: Option<Kind>,
    /// No further line can mend the text.
    is_broken: bool,
    is_in_comment: bool,
    /// Whether the last token is a `try` that starts a statement outside all brackets.
    is_after_try: bool,
    /// Whether nothing has followed the block of such a `try`.
    lacks_handler: bool,
}

impl Continuation {
    /// Reads one or more whole lines.
    pub fn read(&mut self, lines: &str) {
        let lines = &*if self.is_in_comment { Cow::Owned(format!("/* {lines}")) } else { Cow::Borrowed(lines) };
        let Some(tokens) = self.tokens(lines) else {
            self.is_broken = true;
            return;
        };
        for (index, token) in tokens.iter().enumerate() {
            if self.open_brackets == 0 && token.kind != Kind::LineEnd {
                let starts_statement = matches!(self.last, None | Some(Kind::Separator | Kind::CloseBlock));
                self.lacks_handler = self.is_after_try && token.kind == Kind::OpenBlock;
                self.is_after_try = starts_statement && &lines[token.span.range()] == "try";
            }
            match token.kind {
                Kind::LineEnd => continue,
                Kind::Open { .. } | Kind::OpenBlock => self.open_brackets += 1,
                Kind::Close | Kind::CloseBlock if self.open_brackets == 0 => self.is_broken = true,
                Kind::Close | Kind::CloseBlock => self.open_brackets -= 1,
                Kind::Infix(Binary::Rem) => self.is_broken |= mistakes::check_percent(lines, &tokens, index).is_err(),
                // A factorial ends a value, like the token before it.
                Kind::Bang if self.last.is_some_and(Kind::ends_value) => continue,
                _ => {}
            }
            self.last = Some(token.kind);
        }
    }

    /// The tokens before any comment that `lines` leave open, or `None` if they have a mistake.
    fn tokens(&mut self, lines: &str) -> Option<Vec<Token>> {
        let scan = |text| lexer::tokens(text, &mut Names::default(), Reading::Full);
        self.is_in_comment = false;
        let span = match scan(lines) {
            Ok(tokens) => return Some(tokens),
            Err(error) => error.within(lines).span(),
        };
        self.is_in_comment = &lines[span.clone()] == "/*";
        if self.is_in_comment { scan(&lines[..span.start]).ok() } else { None }
    }

    /// Whether a bracket, block or comment is open, a `try` lacks its handler, or the text ends with an operator.
    pub fn is_incomplete(&self) -> bool {
        let wants_more = |last: Kind| last.needs_value() || matches!(last, Kind::Bang | Kind::Equals(_) | Kind::Else);
        let is_open = self.open_brackets > 0 || self.is_in_comment || self.lacks_handler;
        !self.is_broken && (is_open || self.last.is_some_and(wants_more))
    }

    /// Whether the text has nothing but spaces and comments.
    pub fn is_blank(&self) -> bool {
        !self.is_broken && !self.is_in_comment && self.last.is_none()
    }
}

//! Tells whether text that arrives line by line needs another line.

use super::names::Names;
use super::reading::Reading;
use super::token::Kind;
use super::{lexer, mistakes};
use crate::operation::Binary;

/// Follows the lines of one script. Each is read once, so a long script takes linear time.
#[derive(Clone, Debug, Default)]
pub struct Continuation {
    open_brackets: usize,
    last: Option<Kind>,
    /// No further line can mend the text.
    is_broken: bool,
}

impl Continuation {
    /// Reads one or more whole lines.
    pub fn read(&mut self, lines: &str) {
        let Ok(tokens) = lexer::tokens(lines, &mut Names::default(), Reading::Full) else {
            self.is_broken = true;
            return;
        };
        for (index, token) in tokens.iter().enumerate() {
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

    /// Whether a bracket or block is open, or the text ends with an operator.
    pub fn is_incomplete(&self) -> bool {
        let wants_more = |last: Kind| last.needs_value() || matches!(last, Kind::Bang | Kind::Equals(_) | Kind::Else);
        !self.is_broken && (self.open_brackets > 0 || self.last.is_some_and(wants_more))
    }

    /// Whether the text has nothing but spaces and comments.
    pub fn is_blank(&self) -> bool {
        !self.is_broken && self.last.is_none()
    }
}

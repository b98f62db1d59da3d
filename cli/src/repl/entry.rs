//! Joins lines until they make a complete script or directive.

use jeval::Continuation;

use super::directives;

#[derive(Default)]
pub struct Entry {
    text: String,
    continuation: Continuation,
}

impl Entry {
    /// Adds a line, unless it is blank or a comment and would be the first.
    pub fn push(&mut self, line: &str) {
        if self.is_blank() {
            let directive = directives::split(line);
            self.continuation.read(directive.map_or(line, |(_, formula)| formula));
            if directive.is_some() || !self.continuation.is_blank() {
                self.text.push_str(line);
            }
        } else {
            self.continuation.read(line);
            self.text.extend(["\n", line]);
            if self.continuation.is_blank() && directives::split(&self.text).is_none() {
                // It was only a comment of several lines.
                self.text.clear();
            }
        }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn is_blank(&self) -> bool {
        self.text.is_empty()
    }

    pub fn is_complete(&self) -> bool {
        !self.is_blank() && !self.continuation.is_incomplete()
    }
}

//! The `TEXT` operand of machine code: a value, written as `str` writes it inside a list.

use crate::limits;
use crate::syntax::{characters, number};
use crate::value::{self, Decimal, Value};

/// The value that all of `source` spells.
pub fn read(source: &str) -> Option<Value> {
    let mut reader = Reader { rest: source };
    let value = reader.value(0)?;
    reader.rest.trim().is_empty().then_some(value)
}

/// The length of the value that `line` starts with.
pub fn length(line: &str) -> Option<usize> {
    let mut reader = Reader { rest: line };
    reader.value(0)?;
    Some(line.len() - reader.rest.len())
}

struct Reader<'a> {
    rest: &'a str,
}

impl<'a> Reader<'a> {
    fn value(&mut self, depth: usize) -> Option<Value> {
        if depth > limits::VALUE_DEPTH {
            return None;
        }
        if self.eat('[') {
            return Value::list(self.items(']', |reader| reader.value(depth + 1))?).ok();
        }
        if self.eat('{') {
            return Value::record(self.items('}', |reader| reader.field(depth + 1))?).ok();
        }
        if self.rest.starts_with('"') {
            return self.text().map(Value::from);
        }
        match self.word() {
            "null" => Some(Value::Null),
            word => {
                let double = number::parse(word)?;
                // Decimal code needs all the digits, and the linker rounds them for other code.
                let long =
                    Decimal::parse(word).ok().map(Value::from).filter(|exact| matches!(exact, Value::Decimal(_)));
                Some(long.unwrap_or(Value::Number(double)))
            }
        }
    }

    /// What stands before `closing`, with commas between and perhaps one after.
    fn items<T>(&mut self, closing: char, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(closing) {
            items.push(item(self)?);
            if !self.eat(',') && !self.rest.starts_with(closing) {
                return None;
            }
        }
        Some(items)
    }

    fn field(&mut self, depth: usize) -> Option<(String, Value)> {
        let name = if self.rest.starts_with('"') {
            self.text()?
        } else {
            Some(self.word()).filter(|word| characters::is_identifier(word))?.to_owned()
        };
        if self.eat(':') { Some((name, self.value(depth)?)) } else { None }
    }

    fn text(&mut self) -> Option<String> {
        let (text, length) = value::read_literal(self.rest).ok()?;
        self.rest = &self.rest[length..];
        Some(text)
    }

    fn word(&mut self) -> &'a str {
        let length = self.rest.find([' ', ',', ':', ']', '}']).unwrap_or(self.rest.len());
        let (word, rest) = self.rest.split_at(length);
        self.rest = rest;
        word
    }

    /// Skips spaces, and then `wanted` if that comes next.
    fn eat(&mut self, wanted: char) -> bool {
        self.rest = self.rest.trim_start();
        let rest = self.rest.strip_prefix(wanted);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }
}

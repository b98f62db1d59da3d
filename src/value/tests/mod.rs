//! Tests of values, written as calls of operations by their names in machine code: `index([1, 2], 0)`.

mod cases;
mod limits;
mod spelling;
mod updates;

use super::{Meter, Operation, Value, read_literal};
use crate::error::Result;

/// Evaluates literals and calls, without the compiler.
fn evaluate(source: &str) -> Result<Value> {
    let mut reader = Reader { rest: source };
    let value = reader.value()?;
    assert_eq!(reader.rest, "", "in {source}");
    Ok(value)
}

fn value(source: &str) -> Value {
    evaluate(source).unwrap_or_else(|error| panic!("{source}: {error}"))
}

/// The result as source text, or the kind of error.
fn outcome(source: &str) -> String {
    evaluate(source).map_or_else(|error| format!("{} error", error.kind().name()), |value| value.to_source())
}

fn call(name: &str, arguments: &[Value], meter: &mut Meter) -> Result<Value> {
    let operation = Operation::named(name).unwrap_or_else(|| panic!("no operation {name}"));
    assert!(operation.arity.contains(&arguments.len()), "{name} cannot take {arguments:?}");
    operation.apply(arguments, meter)
}

/// Calls the form of an operation that changes `target`.
fn change(name: &str, target: &mut Value, rest: &[Value], meter: &mut Meter) -> Result<()> {
    let positions: Vec<u32> = (0..rest.len() as u32).collect();
    let in_place = Operation::named(name).and_then(|operation| operation.in_place).expect(name);
    in_place(target, super::Arguments { cells: rest, positions: &positions }, meter)
}

struct Reader<'a> {
    rest: &'a str,
}

impl<'a> Reader<'a> {
    fn skip(&mut self, sign: char) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(sign).inspect(|rest| self.rest = rest).is_some()
    }

    fn word(&mut self) -> &'a str {
        let end = self.rest.find(|c| "(),:]}".contains(c)).unwrap_or(self.rest.len());
        let (word, rest) = self.rest.split_at(end);
        self.rest = rest;
        word
    }

    fn values(&mut self, closing: char) -> Result<Vec<Value>> {
        let mut values = Vec::new();
        while !self.skip(closing) {
            values.push(self.value()?);
            let _ = self.skip(',') || self.skip(':');
        }
        Ok(values)
    }

    fn value(&mut self) -> Result<Value> {
        let meter = &mut Meter::default();
        if self.skip('[') {
            return call("list", &self.values(']')?, meter);
        }
        if self.skip('{') {
            return call("record", &self.values('}')?, meter);
        }
        if self.rest.starts_with(['"', '\'']) {
            let (text, length) = read_literal(self.rest)?;
            self.rest = &self.rest[length..];
            return Ok(text.into());
        }
        let word = self.word();
        if self.skip('(') {
            return call(word, &self.values(')')?, meter);
        }
        Ok(if word == "null" { Value::Null } else { word.parse().map_or_else(|_| word.into(), Value::Number) })
    }
}

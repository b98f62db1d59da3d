//! Converts between values and the Rust types that functions take and give.

use crate::error::{Error, Result};
use crate::value::{Arguments, List, Record, Text, Value};

/// A type that a parameter can have.
pub trait Parameter<'a>: Sized {
    /// What a message says that it must be.
    const KIND: &'static str;

    fn from_value(value: &'a Value) -> Option<Self>;
}

/// A value that is a double, or in decimal code a decimal.
#[derive(Clone, Copy)]
pub struct Number<'a>(pub &'a Value);

macro_rules! parameters {
    ($($type:ty, $kind:literal: $pattern:pat => $content:expr;)+) => {
        $(impl<'a> Parameter<'a> for $type {
            const KIND: &'static str = $kind;

            #[inline]
            fn from_value(value: &'a Value) -> Option<Self> {
                if let $pattern = value { Some($content) } else { None }
            }
        })+
    };
}

parameters! {
    Number<'a>, "a number": number @ (Value::Number(_) | Value::Decimal(_)) => Number(number);
    &'a str, "a text": Value::Text(text) => text.as_str();
    &'a List, "a list": Value::List(list) => list;
    &'a Record, "a record": Value::Record(record) => record;
}

impl<'a> Parameter<'a> for &'a Value {
    const KIND: &'static str = "any value";

    #[inline]
    fn from_value(value: &'a Value) -> Option<Self> {
        Some(value)
    }
}

/// A type that a function can give.
pub trait Output: Into<Value> {
    const IS_NUMBER: bool = false;
}

impl Output for f64 {
    const IS_NUMBER: bool = true;
}

impl Output for bool {
    const IS_NUMBER: bool = true;
}

impl Output for Text {}
impl Output for List {}
impl Output for Value {}

/// Hands out the arguments of a call in turn.
pub struct Reader<'a> {
    function: &'static str,
    rest: Arguments<'a>,
}

impl<'a> Reader<'a> {
    #[inline]
    pub fn new(function: &'static str, arguments: Arguments<'a>) -> Self {
        Self { function, rest: arguments }
    }

    #[inline]
    pub fn next<T: Parameter<'a>>(&mut self, parameter: &str) -> Result<T> {
        let value = self.rest.get(0);
        self.rest = self.rest.split_at(1).1;
        T::from_value(value).ok_or_else(|| wrong_kind(self.function, parameter, T::KIND, value))
    }

    pub fn next_if_given<T: Parameter<'a>>(&mut self, parameter: &str) -> Result<Option<T>> {
        if self.rest.is_empty() { Ok(None) } else { self.next(parameter).map(Some) }
    }
}

#[cold]
pub fn wrong_kind(function: &str, parameter: &str, wanted: &str, value: &Value) -> Error {
    let help = match value {
        Value::Null => Some("give null a stand-in with `??`"),
        Value::Text(_) if wanted == Number::KIND => Some("`num(t)` reads the number in a text"),
        Value::Text(_) if wanted == <&List>::KIND => Some("`split(t, \"\")` gives the code points of a text as a list"),
        Value::Record(_) if wanted == <&List>::KIND => Some("`keys(r)` and `values(r)` give a record as a list"),
        _ if wanted.contains(<&str>::KIND) => Some("`str(x)` gives the text of any value"),
        _ => None,
    };
    Error::type_error(format!("`{function}` needs {wanted} as its `{parameter}`, not {}", value.describe()))
        .with_any_help(help.map(String::from))
}

//! Values as text: source text that reads back, JSON, and short descriptions for errors.

use std::fmt::{self, Write};

use compact_str::{CompactString, ToCompactString, format_compact};

use super::Value;
use super::literal::write_quoted;
use crate::error::quoted;

/// The fewest digits that read back as `value`, with no `.0`: `109`, `0.5`, `1e22`, `NaN`, `-Infinity`.
pub fn shortest(value: f64) -> String {
    spell_number(value).into()
}

pub(super) fn spell_number(value: f64) -> CompactString {
    match value.abs() {
        f64::INFINITY => if value < 0.0 { "-Infinity" } else { "Infinity" }.into(),
        // Integers print several times faster, and with the same digits.
        size if (1.0..1e15).contains(&size) && value as i64 as f64 == value => (value as i64).to_compact_string(),
        size if size == 0.0 || (1e-5..1e16).contains(&size) => format_compact!("{value}"),
        _ => format_compact!("{value:e}"),
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Notation {
    Source,
    Json,
}

impl Value {
    /// The text of a number.
    pub(super) fn digits(&self) -> Option<CompactString> {
        match self {
            Self::Number(number) => Some(spell_number(*number)),
            Self::Decimal(long) => Some((**long).to_compact_string()),
            _ => None,
        }
    }

    /// Source text that reads back as this value.
    pub fn to_source(&self) -> String {
        format!("{self:?}")
    }

    /// What `str` gives, but a number has this decimal sign.
    pub fn to_text_with(&self, decimal_sign: &str) -> String {
        let text = self.to_string();
        let is_number = !matches!(self, Self::Text(_) | Self::List(_) | Self::Record(_));
        if is_number && decimal_sign != "." { text.replace('.', decimal_sign) } else { text }
    }

    /// JSON, in which NaN and the infinities are `null`.
    pub fn to_json(&self) -> String {
        fmt::from_fn(|f| write(f, self, Notation::Json)).to_string()
    }

    /// The kind and the start of the value, for a message: ``the text `"abc"` ``.
    pub fn describe(&self) -> String {
        /// More than a message shows.
        const ENOUGH: usize = 80;
        let kind = match self {
            Self::Null => return "null".into(),
            Self::Number(number) => return format!("the number {}", spell_number(*number)),
            Self::Decimal(long) => return format!("the number {}", **long),
            Self::Text(_) => "text",
            Self::List(_) => "list",
            Self::Record(_) => "record",
        };
        let (Ok(start) | Err(start)) = self.source_within(ENOUGH);
        format!("the {kind} {}", quoted(&start))
    }

    /// The source text, or as an error the start of it, if it is longer than `most` bytes.
    pub(super) fn source_within(&self, most: usize) -> Result<String, String> {
        let mut out = Bounded { text: String::new(), most };
        if write(&mut out, self, Notation::Source).is_ok() { Ok(out.text) } else { Err(out.text) }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Self::Text(text) = self { f.write_str(text) } else { write(f, self, Notation::Source) }
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write(f, self, Notation::Source)
    }
}

fn write(out: &mut impl Write, value: &Value, notation: Notation) -> fmt::Result {
    match value {
        Value::Null => out.write_str("null"),
        Value::Number(number) if notation == Notation::Json && !number.is_finite() => out.write_str("null"),
        Value::Number(number) => out.write_str(&spell_number(*number)),
        Value::Decimal(long) => write!(out, "{}", **long),
        Value::Text(text) => write_quoted(out, text),
        Value::List(list) => {
            out.write_char('[')?;
            for (place, element) in list.iter().enumerate() {
                out.write_str(if place > 0 { ", " } else { "" })?;
                write(out, element, notation)?;
            }
            // Without the comma, the brackets could be read as grouping.
            out.write_str(if list.len() == 1 && notation == Notation::Source { ",]" } else { "]" })
        }
        Value::Record(record) => {
            out.write_char('{')?;
            for (place, (name, value)) in record.iter().enumerate() {
                out.write_str(if place > 0 { ", " } else { "" })?;
                if notation == Notation::Source && is_bare_name(name) {
                    out.write_str(name)?;
                } else {
                    write_quoted(out, name)?;
                }
                out.write_str(": ")?;
                write(out, value, notation)?;
            }
            out.write_char('}')
        }
    }
}

/// Whether a field's name needs no quotes. Outside ASCII, the lexer would normalise it.
fn is_bare_name(name: &str) -> bool {
    const KEYWORDS: [&str; 13] =
        ["and", "or", "not", "if", "elif", "else", "while", "for", "in", "def", "return", "break", "continue"];
    /// A longer one is quoted unread, so that describing a record takes constant time.
    const LONGEST: usize = 256;
    name.len() <= LONGEST
        && name.starts_with(|c: char| !c.is_ascii_digit())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
        && !KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(name))
}

/// A string that fails when it is full.
struct Bounded {
    text: String,
    most: usize,
}

impl Write for Bounded {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        let fitting = piece.floor_char_boundary(self.most - self.text.len());
        self.text.push_str(&piece[..fitting]);
        if fitting == piece.len() { Ok(()) } else { Err(fmt::Error) }
    }
}

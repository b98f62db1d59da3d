//! Functions on texts.

use super::convert::{Number, wrong_kind};
use crate::error::{Error, Result};
use crate::value::{List, Meter, Text, Value, operators};

/// Looking up a code point's case, or stopping at a match, takes about as long as copying this many bytes.
const LOOKUP_COST: usize = 16;

function! {
    UPPER = "upper", upper(text) -> Text,
    "In upper case, by Unicode's rules",
    r#"upper("straße")"# => r#""STRASSE""#,
}
fn upper(text: &str, meter: &mut Meter) -> Result<Text> {
    pay_for_case(text, char::to_uppercase, meter)?;
    Ok(text.to_uppercase().into())
}

function! {
    LOWER = "lower", lower(text) -> Text,
    "In lower case, by Unicode's rules",
    r#"lower("TITLE")"# => r#""title""#,
}
fn lower(text: &str, meter: &mut Meter) -> Result<Text> {
    pay_for_case(text, char::to_lowercase, meter)?;
    Ok(text.to_lowercase().into())
}

/// Outside ASCII, a change of case can change the length.
fn pay_for_case<I: Iterator<Item = char>>(text: &str, change: fn(char) -> I, meter: &mut Meter) -> Result<()> {
    if text.is_ascii() {
        return meter.allocate_text(text.len());
    }
    meter.work(text.len().saturating_mul(LOOKUP_COST))?;
    meter.allocate_text(text.chars().flat_map(change).map(char::len_utf8).sum())
}

function! {
    TRIM = "trim", trim(text) -> Text,
    "Without the white space at both ends",
    r#"trim("  a b ")"# => r#""a b""#,
}
fn trim(text: &str, meter: &mut Meter) -> Result<Text> {
    meter.work(text.len())?;
    let trimmed = text.trim();
    meter.allocate_text(trimmed.len())?;
    Ok(trimmed.into())
}

function! {
    STARTS_WITH = "startsWith", starts_with(text, start) -> bool,
    "Whether a text starts with another",
    r#"startsWith("Ada", "A")"# => "1",
}
fn starts_with(text: &str, start: &str, meter: &mut Meter) -> Result<bool> {
    meter.work(start.len().min(text.len()))?;
    Ok(text.starts_with(start))
}

function! {
    ENDS_WITH = "endsWith", ends_with(text, end) -> bool,
    "Whether a text ends with another",
    r#"endsWith("a.csv", ".csv")"# => "1",
}
fn ends_with(text: &str, end: &str, meter: &mut Meter) -> Result<bool> {
    meter.work(end.len().min(text.len()))?;
    Ok(text.ends_with(end))
}

function! {
    SUBSTRING = "substring", substring(text, from; to) -> Value,
    "The slice `text[from:to]`, counted from 0",
    r#"substring("Hello", 2, 4)"# => r#""ll""#,
}
fn substring(text: &Value, from: Number<'_>, to: Option<Number<'_>>, meter: &mut Meter) -> Result<Value> {
    if !matches!(text, Value::Text(_) | Value::Null) {
        return Err(wrong_kind("substring", "text", "a text", text));
    }
    operators::slice(text, from.0, to.map_or(&Value::Number(f64::INFINITY), |to| to.0), meter)
}

function! {
    REPLACE = "replace", replace(text, old, new) -> Text,
    "With every occurrence of one piece replaced by another",
    r#"replace("a.b.c", ".", "-")"# => r#""a-b-c""#,
}
fn replace(text: &str, old: &str, new: &str, meter: &mut Meter) -> Result<Text> {
    if old.is_empty() {
        return Err(Error::value_error("`replace` cannot look for an empty text")
            .with_help("to put a text between all code points, write `join(split(t, \"\"), new)`"));
    }
    let count = count_occurrences(text, old, meter)?;
    meter.allocate_text((text.len() - count * old.len()).saturating_add(count.saturating_mul(new.len())))?;
    Ok(text.replace(old, new).into())
}

function! {
    SPLIT = "split", split(text, separator) -> List,
    "The pieces between the separators, empty ones too; with an empty separator, the code points",
    r#"split("a,,b", ",")"# => r#"["a", "", "b"]"#,
}
fn split(text: &str, separator: &str, meter: &mut Meter) -> Result<List> {
    if separator.is_empty() {
        return operators::list_of_pieces(text.chars().map(Text::of_char), text.chars().count(), text.len(), meter);
    }
    let count = count_occurrences(text, separator, meter)?;
    let bytes = text.len() - count * separator.len();
    // Pieces are mostly short, and a general search is slow to start.
    match *separator.as_bytes() {
        [byte] => {
            let pieces = text.split(|c| c == char::from(byte));
            operators::list_of_pieces(pieces.map(Text::from), count + 1, bytes, meter)
        }
        _ => operators::list_of_pieces(text.split(separator).map(Text::from), count + 1, bytes, meter),
    }
}

/// Pays for this search, and for the one that will use its result.
fn count_occurrences(text: &str, piece: &str, meter: &mut Meter) -> Result<usize> {
    meter.work((text.len() + piece.len()).saturating_mul(2))?;
    let count = match *piece.as_bytes() {
        [wanted] => text.bytes().filter(|&byte| byte == wanted).count(),
        _ => text.matches(piece).count(),
    };
    meter.work(count.saturating_mul(LOOKUP_COST))?;
    Ok(count)
}

function! {
    JOIN = "join", join(list, separator) -> Text,
    "The texts and numbers of a list as one text",
    r#"join([1, "a"], ", ")"# => r#""1, a""#,
}
fn join(list: &List, separator: &str, meter: &mut Meter) -> Result<Text> {
    meter.work(list.size())?;
    operators::join_pieces(list.iter(), separator, meter)
}

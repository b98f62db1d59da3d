//! Text literals, read and written.

use std::fmt::{self, Write};

use crate::error::{Error, Result, Span, is_line_end};

/// The length of `\uXXXX`.
const UNICODE_ESCAPE: usize = 6;
const PIECE_BYTES: usize = 128;

/// A literal that reads back as `text`. It is valid JSON too.
pub fn quote(text: &str) -> String {
    fmt::from_fn(|f| write_quoted(f, text)).to_string()
}

pub(super) fn write_quoted(out: &mut impl Write, text: &str) -> fmt::Result {
    out.write_char('"')?;
    // In pieces, so that a writer that wants only the start ends the search for escapes.
    let mut rest = text;
    while !rest.is_empty() {
        let (piece, later) = rest.split_at(rest.floor_char_boundary(PIECE_BYTES));
        write_escaped(out, piece)?;
        rest = later;
    }
    out.write_char('"')
}

fn write_escaped(out: &mut impl Write, text: &str) -> fmt::Result {
    let mut written = 0;
    for (at, c) in text.char_indices().filter(|&(_, c)| matches!(c, '"' | '\\') || c.is_control() || is_line_end(c)) {
        out.write_str(&text[written..at])?;
        written = at + c.len_utf8();
        match c {
            '"' => out.write_str("\\\"")?,
            '\\' => out.write_str("\\\\")?,
            '\n' => out.write_str("\\n")?,
            '\r' => out.write_str("\\r")?,
            '\t' => out.write_str("\\t")?,
            _ => write!(out, "\\u{:04x}", u32::from(c))?,
        }
    }
    out.write_str(&text[written..])
}

/// Reads the literal that `source` starts with. Gives its text, and how many bytes of `source` it takes.
pub fn read_literal(source: &str) -> Result<(String, usize)> {
    let (opening, closing) = match source.chars().next() {
        Some(straight @ ('"' | '\'')) => (straight, straight),
        Some('“') => ('“', '”'),
        Some('‘') => ('‘', '’'),
        other => return Err(Error::syntax("expected a text in quotes", Span::new(0, other.map_or(0, char::len_utf8)))),
    };
    let (mut text, mut at) = (String::new(), opening.len_utf8());
    while let Some(c) = source[at..].chars().next().filter(|&c| !is_line_end(c)) {
        let after = at + c.len_utf8();
        let (meant, length) = if c == '\\' {
            read_escape(source, at)?
        } else if c != closing {
            (c, c.len_utf8())
        } else if opening == closing && source[after..].starts_with(closing) {
            (c, 2)
        } else {
            return Ok((text, after));
        };
        text.push(meant);
        at += length;
    }
    let help = if source[..at].ends_with(&format!("\\{closing}")) {
        "a backslash before a quote takes the quote into the text; write `\\\\` for a backslash".into()
    } else {
        format!("end it with `{closing}` on the same line; write `\\n` for a line break")
    };
    Err(Error::syntax("this text has no closing quote", Span::new(0, at)).with_help(help))
}

/// The character that the backslash at `at` starts, and the length of its spelling.
fn read_escape(source: &str, at: usize) -> Result<(char, usize)> {
    Ok(match source.as_bytes().get(at + 1) {
        Some(b'n') => ('\n', 2),
        Some(b'r') => ('\r', 2),
        Some(b't') => ('\t', 2),
        Some(&itself @ (b'\\' | b'"' | b'\'')) => (itself.into(), 2),
        _ => match utf16_unit(&source[at..]) {
            Some(first) => {
                let units = std::iter::once(first).chain(utf16_unit(&source[at + UNICODE_ESCAPE..]));
                let Some(Ok(c)) = char::decode_utf16(units).next() else {
                    let span = Span::new(at, at + UNICODE_ESCAPE);
                    return Err(Error::syntax("this is half of a surrogate pair", span)
                        .with_help("write both halves, as in `\\uD83D\\uDE00`, or the character itself"));
                };
                (c, c.len_utf16() * UNICODE_ESCAPE)
            }
            None => ('\\', 1),
        },
    })
}

fn utf16_unit(source: &str) -> Option<u16> {
    let digits = source.strip_prefix("\\u")?.get(..4)?;
    if digits.bytes().all(|digit| digit.is_ascii_hexdigit()) { u16::from_str_radix(digits, 16).ok() } else { None }
}

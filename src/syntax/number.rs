//! Reads and spells numbers.

use compact_str::CompactString;

use super::characters::plain;
pub use crate::value::shortest;

/// The value and the length in bytes of the number that `text` starts with.
#[inline]
pub fn read(text: &str) -> Option<(f64, usize)> {
    read_short(text.as_bytes()).or_else(|| read_any(text))
}

/// Up to 15 ASCII digits and a point: the digits and the power of ten are exact, so one division rounds correctly.
#[inline(always)]
pub fn read_short(bytes: &[u8]) -> Option<(f64, usize)> {
    let (mut digits, mut scale, mut length, mut after_point) = (0i64, 1i64, 0, false);
    for &byte in bytes {
        match byte {
            b'0'..=b'9' if length < 15 => {
                digits = digits * 10 + i64::from(byte - b'0');
                scale *= if after_point { 10 } else { 1 };
            }
            b'.' if !after_point && bytes.get(length + 1).is_some_and(u8::is_ascii_digit) => after_point = true,
            b'0'..=b'9' | b'.' | b'_' | b'e' | b'E' | 0x80.. => return None,
            _ => break,
        }
        length += 1;
    }
    (length > 0).then(|| (if after_point { digits as f64 / scale as f64 } else { digits as f64 }, length))
}

fn read_any(text: &str) -> Option<(f64, usize)> {
    let mut reader = Reader { rest: text, spelling: CompactString::default() };
    reader.digits();
    if reader.peek(0) == '.' && reader.peek(1) != '.' {
        reader.take();
        reader.digits();
    }
    let signed = usize::from(matches!(reader.peek(1), '+' | '-'));
    if matches!(reader.peek(0), 'e' | 'E') && reader.peek(1 + signed).is_ascii_digit() {
        (0..=signed).for_each(|_| reader.take());
        reader.digits();
    }
    Some((reader.spelling.parse().ok()?, text.len() - reader.rest.len()))
}

struct Reader<'a> {
    rest: &'a str,
    spelling: CompactString,
}

impl Reader<'_> {
    fn peek(&self, ahead: usize) -> char {
        self.rest.chars().nth(ahead).map_or('\0', plain)
    }

    fn take(&mut self) {
        let mut chars = self.rest.chars();
        self.spelling.extend(chars.next().map(plain).filter(|&c| c != '_'));
        self.rest = chars.as_str();
    }

    fn digits(&mut self) {
        while self.peek(0).is_ascii_digit() {
            self.take();
            if self.peek(0) == '_' && self.peek(1).is_ascii_digit() {
                self.take();
            }
        }
    }
}

/// A number that may have a sign, or be `NaN` or `Infinity`, and fills `text`.
pub fn parse(text: &str) -> Option<f64> {
    let mut chars = text.chars();
    let (sign, unsigned) = match chars.next().map(plain) {
        Some('-') => (-1.0, chars.as_str()),
        Some('+') => (1.0, chars.as_str()),
        _ => (1.0, text),
    };
    match unsigned {
        "NaN" => Some(f64::NAN),
        "Infinity" => Some(sign * f64::INFINITY),
        _ => read(unsigned).filter(|&(_, length)| length == unsigned.len()).map(|(value, _)| sign * value),
    }
}

/// The fewest digits, in Java's style: `5.0`, `1.0E7`.
pub fn java_style(value: f64) -> String {
    let with_point = |digits: &str| if digits.contains('.') { digits.to_owned() } else { format!("{digits}.0") };
    match value.abs() {
        size if size.is_nan() => "NaN".into(),
        f64::INFINITY => if value < 0.0 { "-Infinity" } else { "Infinity" }.into(),
        size if size == 0.0 || (1e-3..1e7).contains(&size) => with_point(&value.to_string()),
        _ => {
            let scientific = format!("{value:e}");
            let (digits, exponent) = scientific.split_once('e').expect("scientific notation has an exponent");
            format!("{}E{exponent}", with_point(digits))
        }
    }
}

//! Reads and spells numbers.

use compact_str::{CompactString, format_compact};

use super::characters::{continues_name, plain};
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
    let (spelling, length) = spell(text, false);
    Some((spelling.parse().ok()?, length))
}

/// As [`read`], where a comma between two digits may stand for the point.
pub fn read_with_comma(text: &str) -> Option<(f64, usize)> {
    let (spelling, length) = spell(text, true);
    Some((spelling.parse().ok()?, length))
}

/// The ASCII spelling of the decimal number that `text` starts with, and its length as typed.
pub fn spell(text: &str, takes_comma: bool) -> (CompactString, usize) {
    let mut reader = Reader { rest: text, spelling: CompactString::default() };
    reader.digits();
    let is_point = reader.peek(0) == '.' && reader.peek(1) != '.';
    if is_point || (takes_comma && reader.peek(0) == ',' && reader.peek(1).is_ascii_digit()) {
        reader.take();
        reader.digits();
    }
    let signed = usize::from(matches!(reader.peek(1), '+' | '-'));
    if matches!(reader.peek(0), 'e' | 'E') && reader.peek(1 + signed).is_ascii_digit() {
        (0..=signed).for_each(|_| reader.take());
        reader.digits();
    }
    (reader.spelling, text.len() - reader.rest.len())
}

/// The value and the length of the `0xFF` or `0b101` that `text` starts with, if that is a whole word.
pub fn read_with_base(text: &str) -> Option<(f64, usize)> {
    let bits_per_digit = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => 4,
        [b'0', b'b' | b'B', ..] => 1,
        _ => return None,
    };
    let word = text[2..].split(|c| !continues_name(plain(c))).next()?;
    if word.split('_').any(str::is_empty) {
        return None;
    }
    // Digits beyond the first 120 bits decide only the scale, and which way a tie rounds.
    let (mut leading, mut scale) = (0u128, 1.0);
    for c in word.chars().filter(|&c| c != '_') {
        let digit = u128::from(c.to_digit(1 << bits_per_digit)?);
        if leading >> 120 == 0 {
            leading = leading << bits_per_digit | digit;
        } else {
            leading |= u128::from(digit != 0);
            scale *= f64::from(1 << bits_per_digit);
        }
    }
    Some((leading as f64 * scale, 2 + word.len()))
}

/// A hundredth of the decimal number `literal`, rounded once: `1.1%` is what `0.011` reads as.
pub fn percent(literal: &str) -> Option<f64> {
    let (spelling, length) = spell(literal, true);
    if length < literal.len() {
        return None;
    }
    hundredth(&spelling)?.parse().ok()
}

/// The spelling of a hundredth of the number that `spelling` spells.
pub fn hundredth(spelling: &str) -> Option<CompactString> {
    let (digits, exponent) = spelling.split_once(['e', 'E']).unwrap_or((spelling, "0"));
    Some(format_compact!("{digits}e{}", exponent.parse::<i64>().ok()?.checked_sub(2)?))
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
        match chars.next().map(plain) {
            None | Some('_') => {}
            Some(',') => self.spelling.push('.'),
            Some(c) => self.spelling.push(c),
        }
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

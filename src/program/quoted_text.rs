//! The `TEXT` operand of machine code: any text, in double quotes, on one line.

use crate::error::is_line_end;

/// The letter after a backslash, and the character that the two stand for. `\uXXXX` spells any other.
const ESCAPES: [(char, char); 5] = [('"', '"'), ('\\', '\\'), ('n', '\n'), ('r', '\r'), ('t', '\t')];

pub fn quote(text: &str) -> String {
    let mut word = String::from('"');
    for c in text.chars() {
        if let Some(&(letter, _)) = ESCAPES.iter().find(|&&(_, meaning)| meaning == c) {
            word.extend(['\\', letter]);
        } else if c.is_control() || is_line_end(c) {
            word.push_str(&format!("\\u{:04X}", u32::from(c)));
        } else {
            word.push(c);
        }
    }
    word.push('"');
    word
}

/// The length of the quoted text that `line` starts with, or of the whole line if the quote is never closed.
pub fn length(line: &str) -> usize {
    let mut bytes = line.bytes().enumerate().skip(1);
    while let Some((index, byte)) = bytes.next() {
        if byte == b'"' {
            return index + 1;
        }
        if byte == b'\\' {
            bytes.next();
        }
    }
    line.len()
}

/// The text that `word` spells, or `None` if it is not a well-formed quoted text.
pub fn unquote(word: &str) -> Option<String> {
    let mut chars = word.strip_prefix('"')?.strip_suffix('"')?.chars();
    // In UTF-16, so that two escapes can make a surrogate pair.
    let mut units = Vec::new();
    while let Some(mut c) = chars.next() {
        if c == '\\' {
            let letter = chars.next()?;
            if letter == 'u' {
                let unit = (0..4).try_fold(0, |unit, _| Some(unit * 16 + chars.next()?.to_digit(16)?))?;
                units.push(unit as u16);
                continue;
            }
            c = ESCAPES.iter().find(|&&(known, _)| known == letter)?.1;
        }
        units.extend_from_slice(c.encode_utf16(&mut [0; 2]));
    }
    String::from_utf16(&units).ok()
}

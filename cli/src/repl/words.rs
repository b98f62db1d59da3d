//! Finds and writes names in a line.

/// A name as a formula writes it: in back quotes, unless it is one word.
pub fn spelled(name: &str) -> String {
    if !name.is_empty() && last_word(name) == name { name.into() } else { format!("`{name}`") }
}

pub fn continues_name(c: char) -> bool {
    c.is_alphanumeric() && c != 'π' || c == '_'
}

/// The name that `text` ends with. In `2si` that is `si`.
pub fn last_word(text: &str) -> &str {
    let before = text.trim_end_matches(continues_name);
    if before.trim_start() == ":" {
        text.trim_start()
    } else {
        text[before.len()..].trim_start_matches(char::is_numeric)
    }
}

//! Values to text and back.

use super::value;
use crate::value::{quote, read_literal, shortest};

#[test]
fn literals_are_read() {
    for (source, text, length) in [
        (r#""a" + 1"#, "a", 3),
        ("''", "", 2),
        ("'it''s'", "it's", 7),
        ("“a\"b”x", "a\"b", 9),
        ("‘a’’", "a", 7),
        (r#""\n\r\t\\\"\'""#, "\n\r\t\\\"'", 14),
        (r#""\d\u12\users""#, r"\d\u12\users", 14),
        (r#""\uD83D\uDE00\u00e9\u0041""#, "😀éA", 26),
    ] {
        assert_eq!(read_literal(source).unwrap(), (text.into(), length), "{source}");
    }
}

#[test]
fn bad_literals_point_at_the_cause() {
    for (source, span) in
        [("\"open", 0..5), ("'a\nb'", 0..2), ("\"a\\\"", 0..4), (r#""a\uD83Dx""#, 2..8), (r#""\uDE00\uD83D""#, 1..7)]
    {
        assert_eq!(read_literal(source).unwrap_err().within(source).span(), span, "{source}");
    }
}

#[test]
fn every_code_point_reads_back() {
    let text: String = ('\0'..=char::MAX).collect();
    let literal = quote(&text);
    assert!(read_literal(&literal).unwrap() == (text, literal.len()));
}

#[test]
fn source_and_json() {
    let record = value(r#"{a: [NaN], "in": "\n", "1x": {}, "": 1e22}"#);
    assert_eq!(record.to_source(), r#"{a: [NaN,], "in": "\n", "1x": {}, "": 1e22}"#);
    assert_eq!(record.to_json(), r#"{"a": [null], "in": "\n", "1x": {}, "": 1e22}"#);
    assert_eq!(value("'a'").to_string(), "a");
}

#[test]
fn numbers_have_the_fewest_digits() {
    for spelling in ["0", "-0", "-7", "0.5", "999999999999999", "9007199254740992", "1e16", "1e-6", "NaN", "-Infinity"]
    {
        assert_eq!(shortest(spelling.parse().unwrap()), spelling);
    }
}

#[test]
fn a_description_is_short() {
    let description = value("split(times('é', 100000), '')").describe();
    assert!(description.starts_with("the list `[\"é\", ") && description.ends_with("…`") && description.len() < 90);
}

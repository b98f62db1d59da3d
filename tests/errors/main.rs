//! Errors point at their cause and say what to do.

#[path = "../common/mod.rs"]
mod common;
mod help;

use common::{error, eval, vm_with};
use jeval::{Compiler, ErrorKind, ReportStyle};

#[test]
fn each_mistake_has_its_place_and_words() {
    for (source, cause, words) in [
        ("sqr(4)", "sqr", "did you mean `sqrt`?"),
        ("mx(1, 2)", "mx", "there is no function `mx`"),
        ("atan3(1, 2)", "atan3", "did you mean `atan"),
        ("ee", "ee", "write `e e` for a product"),
        ("2sine", "sine", "write `sin(e)`"),
        ("sin + 1", "sin", "write `sin(x)`"),
        ("Pi", "Pi", "did you mean `pi`?"),
        ("2 * (1 + (3)", "(", "this bracket is never closed"),
        ("1 + 2)", ")", "closes nothing"),
        ("1 +", "+", "a value is missing after `+`"),
        ("1 + * 2", "*", "a value is missing before `*`"),
        ("5/()", "()", "empty"),
        ("1,5", ",", "decimal comma"),
        ("1,000", ",", "thousands separator"),
        ("15% C", "%", "remainder"),
        ("1 000", "000", "`1_000`"),
        ("1 + 'abc", "'abc", "no closing quote"),
        ("'abc' - 1", "-", "`num(t)`"),
        ("5€", "€", "currency"),
        ("1 ? 2", "?", "has no `:`"),
        ("1 : 2", ":", "has no `?`"),
        ("(1; 2)", ";", "separate arguments with `,`"),
        ("2 * not 0", "not", "needs brackets"),
        ("sqrt(1, 5)", "sqrt(1, 5)", "takes 1 argument, not 2"),
        ("sum(k in 1..3)", "sum(k in 1..3)", "exactly one body"),
        ("sum(k in 1, 2)", "1", "write a range"),
        ("C + 1 = 2", "=", "write `==`"),
        ("round(C, n = 2)", "=", "arguments have no names"),
        ("if (C) 2", "if", "needs a block"),
        ("for i in 3 { }", "3", "a range"),
        ("for i { }", "for", "needs a counter"),
        ("else { 1 }", "else", "must follow"),
        ("if (C) { 1 } 2", "2", "should end before"),
        ("2 + while", "while", "reserved"),
        ("a = 1\n  -2", "-", "indented"),
        ("a = 1\nC + 1\nD", "C + 1", "never used"),
        ("if (C) { f(x) = 1 }", "f", "top level"),
        ("def f(x) { if (x) { t = 1 }; t }", "t", "the local `t`"),
        ("if (C) { y = 1 }; 2y", "y", "not on every path"),
        ("a = 1; while (1) { a += 1 }", "while (1) { a += 1 }", "step limit of 100000000"),
        ("f(x) = 1 + f(x); f(1)", "f(x)", "call depth"),
        ("单价×（１＋", "（", "never closed"),
        ("1 + \0", "\0", "U+0000"),
    ] {
        let error = error(source);
        assert_eq!(&source[error.span()], cause, "{error}");
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_report_has_the_file_line_and_column() {
    let error = error("a = 1\r\nb = 2\rc = 3\n单价 = nope + 1");
    let report = error.report(ReportStyle { file: Some("price.jev"), ..ReportStyle::default() });
    assert!(report.starts_with("name error: the variable `nope` has no value\n"), "{report}");
    assert!(report.contains("price.jev:4:6") && report.contains("4 │ 单价 = nope + 1"), "{report}");
    let far_down = common::error(&("\n".repeat(99) + "1 +")).to_string();
    assert!(far_down.contains("\n     │\n 100 │ 1 +\n     │   ┬"), "{far_down}");
    assert_eq!((error.char_span(), error.span()), (24..28, 28..32));
    assert!(
        !report.contains('\x1b')
            && error.report(ReportStyle { color: true, ..ReportStyle::default() }).contains('\x1b')
    );
}

#[test]
fn a_report_on_a_huge_line_shows_a_window() {
    let report = error(&format!("{}nope{}", "1+".repeat(100_000), "+1".repeat(100_000))).to_string();
    assert!(report.len() < 1_000 && report.contains(":1:200001") && report.contains("…1+1"), "{report}");
    assert!(error(&"x".repeat(100_000)).to_string().len() < 1_500);
}

#[test]
fn control_characters_stay_out_of_reports() {
    assert!(!error("nope # \x1b[2J\x07").to_string().contains(['\x1b', '\x07']));
}

#[test]
fn an_error_in_an_earlier_definition_points_at_the_call() {
    let compiler = Compiler::new();
    compiler.define("          small(x) = x + rate; def large(x) { t = x; t + rate }").unwrap();
    for source in ["1 + small(2)", "1 + large(2)"] {
        let error = vm_with(&[("x", 1.0)]).run(&compiler.compile(source).unwrap()).unwrap_err();
        assert_eq!((error.kind(), error.span()), (ErrorKind::Name, 4..12));
    }
}

#[test]
fn text_that_fails_to_compile_defines_nothing() {
    let compiler = Compiler::new();
    assert!(compiler.compile("f(a, b) = 1; 1 +").is_err());
    assert_eq!(compiler.define("f(a, b) = 1; 2").unwrap_err().kind(), ErrorKind::Syntax);
    assert_eq!(compiler.compile("f(1, 2)").err().unwrap().kind(), ErrorKind::Name);
}

#[test]
fn no_short_run_of_tokens_panics() {
    let tokens = [
        "1", "C", "f", "-", "*", "^", "<", "!", "²", "(", ")", "{", "}", ",", ";", "\n", "=", "?", ":", "..", "if",
        "else", "def", "for", "in", "not", "sum", "return",
    ];
    let mut parsed = 0;
    for mut index in 0..tokens.len().pow(4) {
        let mut source = String::new();
        for _ in 0..4 {
            source += tokens[index % tokens.len()];
            source.push(' ');
            index /= tokens.len();
        }
        match Compiler::new().compile(&source) {
            Ok(_) => parsed += usize::from(eval(&source).is_ok()),
            Err(error) => assert!(error.span().end <= source.len()),
        }
    }
    assert!(parsed > 1_000, "{parsed}");
}

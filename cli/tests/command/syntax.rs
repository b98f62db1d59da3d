//! What the core offers for the command: prefix notation and continuation lines.

use std::thread;

use jeval::{Compiler, Continuation, ErrorKind, Result, Vm};

fn prefix(source: &str) -> Result<f64> {
    let compiler = Compiler::new();
    compiler.define("twice(x) = 2x")?;
    Vm::new().run(&compiler.compile_prefix(source)?)
}

#[test]
fn prefix_forms_have_their_values() {
    for (source, value) in [
        ("+ 5 6", 11.0),
        ("- (* 10 10) (+ 1 1 1)", 97.0),
        ("% 10 6", 4.0),
        ("^ 4 2", 16.0),
        ("min 1 5 3", 1.0),
        ("- 5", -5.0),
        ("+ 1 -2", -1.0),
        ("-5", -5.0),
        ("(- 10 1 2)", 7.0),
        ("× -C [twice 4]", -16.0),
        ("if (and (< 1 2) (not 0)) D 4", 3.0),
        ("floor (random)", 0.0),
    ] {
        assert_eq!(prefix(source).unwrap(), value, "{source}");
    }
}

#[test]
fn prefix_and_infix_give_the_same_tree() {
    let compiler = Compiler::new();
    let infix = compiler.outline("-x + max(1, 2^y, 3) + 4").unwrap();
    assert_eq!(compiler.outline_prefix("+ -x (max 1 (^ 2 y) 3) 4").unwrap(), infix);
}

#[test]
fn prefix_errors_point_into_the_text() {
    use ErrorKind::{Arity, Name, Syntax};
    for (source, kind, span) in [
        ("", Syntax, 0..0),
        ("1 + 2", Syntax, 2..3),
        ("+ 1-2", Syntax, 3..4),
        ("+ 1 (* 2", Syntax, 4..5),
        ("+ 1 2)", Syntax, 5..6),
        ("+ (max 1, 2) 3", Syntax, 8..9),
        ("+ 1 (sqr 4)", Name, 5..8),
        ("+ 1 nope", Name, 4..8),
        ("+ 1 (sin 1 2)", Arity, 5..8),
        ("/ 1", Arity, 0..1),
    ] {
        let error = prefix(source).unwrap_err();
        assert_eq!((error.kind(), error.span()), (kind, span), "{source}");
    }
}

#[test]
fn prefix_keeps_to_the_limits_on_a_small_stack() {
    let check = || {
        let nested = |head: &str, depth| format!("{}1{}", format!("({head} ").repeat(depth), ")".repeat(depth));
        for depth in [32, 1000] {
            assert_eq!(prefix(&nested("+ 1", depth)).unwrap(), depth as f64 + 1.0);
            assert_eq!(prefix(&nested("abs", depth)).unwrap(), 1.0);
        }
        assert_eq!(prefix(&nested("+ 1", 1001)).unwrap_err().kind(), ErrorKind::Limit);
        assert_eq!(prefix(&format!("+{}", " B".repeat(100_000))).unwrap(), 100_000.0);
        assert_eq!(prefix(&" ".repeat((4 << 20) + 1)).unwrap_err().kind(), ErrorKind::Limit);
    };
    thread::Builder::new().stack_size(256 << 10).spawn(check).unwrap().join().unwrap();
}

#[test]
fn every_short_prefix_text_gives_a_value_or_a_report() {
    const WORDS: [&str; 12] = ["(", ")", "-", "+ ", "1 ", "e ", "if ", "hypot ", "random ", "twice ", "!", "< "];
    for number in 0..WORDS.len().pow(4) {
        let source: String = (0..4).map(|place| WORDS[number / WORDS.len().pow(place) % WORDS.len()]).collect();
        if let Err(error) = prefix(&source) {
            assert!(!error.span().is_empty(), "{source}: {error}");
        }
    }
}

#[test]
fn only_text_that_a_line_can_finish_is_incomplete() {
    let is_incomplete = |text: &str| {
        let mut continuation = Continuation::default();
        text.lines().for_each(|line| continuation.read(line));
        continuation.is_incomplete()
    };
    for text in ["(1", "1 +", "1 + # more\n\n", "def f() {\n1", "x =", "not", "1 + !", "if (1) {} else", "5 %", "（1"]
    {
        assert!(is_incomplete(text), "{text}");
    }
    for text in ["", "1", "5!", "(1\n)", "1 # (", "1) + (", "50%", "(@", "while (0) {\n}"] {
        assert!(!is_incomplete(text), "{text}");
    }
}

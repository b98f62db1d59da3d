//! Formulas as arguments and on a pipe.

use std::io::{BufRead, BufReader, Write};

use crate::support::{jeval, piped, start};

#[test]
fn a_leading_minus_is_not_a_flag() {
    assert_eq!(jeval(&["-16+5^(8-5)"]).success(), "109");
    assert_eq!(jeval(&["-h*2", "h=2"]).success(), "-4");
    assert_eq!(jeval(&["--5"]).success(), "5");
    assert_eq!(jeval(&["--", "--ab", "ab=2"]).success(), "2");
    assert_eq!(jeval(&["simplify", "-x*(1+1)", "x=-3"]).success(), "6");
}

#[test]
fn bad_formulas_end_with_1_and_bad_usage_with_2() {
    jeval(&[""]).assert_fails(1, "empty");
    jeval(&["sqr(4)"]).assert_fails(1, "did you mean `sqrt`");
    jeval(&["sum(k in 1..100, k)", "--steps", "10"]).assert_fails(1, "step limit of 10");
    jeval(&["simplify", "x = 1; x"]).assert_fails(1, "script");
    jeval(&["--bogus"]).assert_fails(2, "no flag");
    jeval(&["1", "+", "2"]).assert_fails(2, "quotes");
    jeval(&["x", "x=1+"]).assert_fails(2, "x=1+");
    jeval(&["x", "2x=1"]).assert_fails(2, "name of a variable");
    jeval(&["diff", "x", "2"]).assert_fails(2, "name of a variable");
    jeval(&["--prefix", "tree", "+ 1 2"]).assert_fails(2, "write `tree` first");
    jeval(&["tree"]).assert_fails(2, "EXPR");
}

#[test]
fn a_seed_makes_random_repeatable() {
    let [first, again, other] = ["1", "1", "2"].map(|seed| jeval(&["random()", "--seed", seed]));
    assert_eq!(first.success(), again.success());
    assert_ne!(first.success(), other.success());
}

#[test]
fn check_reports_each_unknown_variable_up_to_a_limit() {
    let many: Vec<String> = (0..25).map(|index| format!("v{index}")).collect();
    let run = jeval(&["check", &many.join("+"), "--vars", "v0,v1"]);
    run.assert_fails(1, "and 3 more");
    assert_eq!(run.errors.matches("name error").count(), 20);
}

#[test]
fn the_tree_of_a_long_sum_grows_linearly() {
    let run = jeval(&["tree", &["1"; 10_000].join("+")]);
    assert!(run.success().ends_with("19999 nodes: 10000 leaves, 9999 branches"));
    assert!(run.output.len() < 200 * 20_000);
}

#[test]
fn a_pipe_keeps_its_state_and_goes_on_after_an_error() {
    let run = piped(&[], b"x = 2\r\n\r\n# a note\r\nx = nope\r\n(x +\r\n1)\rans *\n2\n50%\n(1");
    assert_eq!(run.output, "2\n3\n6\n");
    run.assert_fails(1, "input:4:");
    run.assert_fails(1, "not a percentage");
    run.assert_fails(1, "never closed");
    assert_eq!(piped(&["--prefix"], b"+ 1 (* 2\n3)\n* ans 2").success(), "7\n14");
    assert_eq!(piped(&[], b"").success(), "");
}

#[test]
fn a_pipe_refuses_a_script_that_never_ends() {
    piped(&[], format!("({}", "1 +\n".repeat(1_100_000)).as_bytes()).assert_fails(1, "4 MiB");
    piped(&[], &vec![b'1'; 5 << 20]).assert_fails(1, "4 MiB");
}

#[test]
fn a_pipe_answers_at_once_and_ends_quietly_when_closed() {
    let mut child = start(&[]);
    let (mut input, mut answer) = (child.stdin.take().unwrap(), String::new());
    input.write_all(b"6*7\n").unwrap();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut answer).unwrap();
    assert_eq!(answer, "42\n");
    while input.write_all(b"1\n").is_ok() {}
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), ended.stderr), (Some(0), Vec::new()));
}

#[test]
fn a_pipe_skips_only_the_script_with_a_line_that_is_not_utf8() {
    let run = piped(&[], b"\xFF\nx = 1\n# gr\xF6\xDFe\nif (1) {\nx = 2 # \xE9\nx = 3\n}\n1\0\nx + 10\n");
    run.assert_fails(1, "0xE9 on line 5 is not UTF-8");
    assert_eq!(run.output, "1\n11\n");
}

#[test]
fn the_step_limit_error_names_its_flag() {
    let endless = "while (1) {}";
    jeval(&[endless, "--steps", "9"]).assert_fails(1, "`--steps N`");
    jeval(&["x", "x=sum(k in 1..99, k)", "--steps", "9"]).assert_fails(2, "`--steps N`");
    jeval(&["plot", endless, "--steps", "9"]).assert_fails(1, "`--steps N`");
    piped(&["--steps", "9"], endless.as_bytes()).assert_fails(1, "`--steps N`");
    piped(&["run", "-", "--steps", "9"], endless.as_bytes()).assert_fails(1, "`--steps N`");
    assert!(!jeval(&["f(x) = f(x); f(1)"]).errors.contains("--steps"));
}

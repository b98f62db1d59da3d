//! A text that is valid on numbers alone keeps that meaning, whatever its variables are called.

mod common;

use common::generate::{check, formula, rows, script};
use common::{fingerprint, vm_with};
use jeval::{Calculator, Compiler, NoHost, Program, Result, Value, Vm};
use proptest::sample::{select, subsequence};

/// Names that the full reading has a meaning for.
const WORDS: [&str; 16] = [
    "len", "cot", "mean", "count", "str", "true", "NULL", "PI", "NaN", "try", "do", "as", "with", "finally", "xFF",
    "b1",
];
/// Spellings that the two readings take differently. `@` and `$` are formulas, and `x`, `y` and `z` become words.
const AMBIGUOUS: [&str; 10] = [
    "x(@) + $",
    "1/x[@] - y[$]^2",
    "z(x)(y)[2] + [@]",
    "[@] + [$] < [x]",
    "sin[@] max[x, $]",
    "0x + 0 y + @",
    "(@) || ($) || z",
    "if (1) x y { z = @ }; z",
    "f[z] = @; f[$]",
    "x = x(@); x(y)",
];

fn seeded(names: &[&str], row: [f64; 3]) -> Vm {
    let vm = vm_with(&names.iter().copied().zip(row).collect::<Vec<_>>());
    vm.set_seed(7).and(vm.set_step_limit(1_000_000)).unwrap();
    vm
}

/// Replaces the variables `x`, `y` and `z`.
fn renamed(source: &str, names: &[&str]) -> String {
    let is_letter = |c: Option<char>| c.is_some_and(char::is_alphabetic);
    let rename = |(at, c): (usize, char)| {
        let is_alone = !is_letter(source[..at].chars().next_back()) && !is_letter(source[at..].chars().nth(1));
        "xyz".find(c).filter(|_| is_alone).map_or(c.to_string(), |index| names[index].into())
    };
    source.char_indices().map(rename).collect()
}

#[test]
fn variables_named_like_words_get_the_plain_reading() {
    let texts = (select(&AMBIGUOUS[..]), formula(), formula(), subsequence(&WORDS[..], 3), rows());
    check(1500, texts, |(shape, a, b, names, rows)| {
        let source = renamed(&shape.replace('@', &a).replace('$', &b), &names);
        let run = |program: Result<Program>| fingerprint(&seeded(&names, rows[0]).run(&program.unwrap()));
        let expected = run(Compiler::new().compile_plain(&source));
        // `0xFF` would also need a variable `xFF`.
        if expected == Err("name") {
            return;
        }
        let program = || Compiler::new().compile(&source);
        assert_eq!(run(program()), expected, "{source}");
        assert_eq!(run(Program::decode(&program().unwrap().encode())), expected, "{source}");
    });
}

#[test]
fn the_full_reading_agrees_where_nothing_is_ambiguous() {
    let agree = |(source, rows): (String, Vec<[f64; 3]>)| {
        let (plain, full) = (Compiler::new().compile_plain(&source), Compiler::new().compile_full(&source));
        let (plain, full) = (plain.unwrap(), full.unwrap());
        for row in rows {
            let run = |program| fingerprint(&seeded(&["x", "y", "z"], row).run(program));
            assert_eq!(run(&full), run(&plain), "{source}");
        }
    };
    check(2000, (formula(), rows()), agree);
    check(500, (script(), rows()), agree);
}

#[test]
fn a_program_follows_a_variable_that_changes_its_kind() {
    let (vm, program) = (Vm::new(), Compiler::new().compile("x[1]").unwrap());
    let list = Value::list(vec![7.0.into(), 8.0.into()]).unwrap();
    for _ in 0..40 {
        vm.set_var("x", 5.0).unwrap();
        (0..20).for_each(|_| assert_eq!(vm.run(&program).unwrap(), 5.0));
        vm.set_value("x", list.clone()).unwrap();
        assert_eq!(vm.run(&program).unwrap(), 8.0);
    }
}

#[test]
fn a_variable_hides_a_function_only_if_the_host_or_a_plain_run_set_it() {
    let mut calculator = Calculator::new();
    let mut eval = |source| calculator.eval(source, &mut NoHost).unwrap();
    assert_eq!([eval("deg = deg(pi)"), eval("deg = deg(pi)"), eval("deg(pi)")], [180.0; 3]);
    assert_eq!([eval("deg = 2"), eval("deg(3)")], [2.0, 6.0]);
}

#[test]
fn a_definition_leaves_ans_alone() {
    let mut calculator = Calculator::new();
    let results = ["1+2", "f(x)=x^2", "f(ans)"].map(|source| calculator.eval(source, &mut NoHost).unwrap());
    assert_eq!(results[2], 9.0);
}

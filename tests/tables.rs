//! Runs over columns of texts, gaps and other values give what single runs on the same data give.

mod common;

use common::case::Variables;
use jeval::{
    Compiler, Entries, Entry, Error, ErrorKind, NoHost, Program, Result, Results, Table, TableColumn, Value, Vm, Wanted,
};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

const RULE: &str =
    "(country == 'DE' || country == 'FR') && tier != 'none' && price*qty > 100 ? price*qty*0.9 : price*qty";

struct Listed(Vec<Value>);

impl Entries for Listed {
    fn rows(&self) -> usize {
        self.0.len()
    }

    fn is_numeric(&self) -> bool {
        matches!(self.0[0], Value::Number(_))
    }

    fn entry(&self, row: usize) -> Result<Entry<'_>> {
        Ok(match &self.0[row] {
            Value::Null => Entry::Null,
            &Value::Number(number) => Entry::Number(number),
            Value::Text(text) => Entry::Text(text),
            other => Entry::Value(other.clone()),
        })
    }
}

fn compile(source: &str) -> Program {
    Compiler::new().compile(source).unwrap()
}

fn run(program: &Program, columns: &[(&str, TableColumn<'_>)], rows: usize, wanted: Wanted) -> Result<Vec<Value>> {
    let mut output = vec![0.0; rows];
    let results = program.run_table(&Table { columns, wanted, refuses_totals: false }, &mut output, &mut NoHost)?;
    let value = |(row, &number): (usize, &f64)| match &results {
        Results::Numbers { nulls } if nulls.contains(&row) => Value::Null,
        Results::Numbers { .. } => number.into(),
        Results::Indexes(values) => values[number as usize].clone(),
    };
    Ok(output.iter().enumerate().map(value).collect())
}

fn spelled(outcome: Result<Vec<Value>>) -> String {
    let describe = |error: Error| format!("{:?} {} {:?}", error.kind(), error.message(), error.span());
    outcome.map_or_else(describe, |values| format!("{values:?}"))
}

fn formulas() -> impl Strategy<Value = String> {
    let leaves = [
        "x",
        "y",
        "n",
        "0",
        "2",
        "null",
        "(t == 'a')",
        "('b' != u)",
        "(t in ['a', 'bc'])",
        "(x in [1, null])",
        "(t == u)",
        "(t == null)",
        "len(t ?? '')",
        "(r.k ?? 7)",
        "r.k",
        "(absent ?? 3)",
        "(s == 'a')",
        "`a.b`",
        "a.b",
        "x[2]",
        "(t < 'b')",
        "(u != null and startsWith(upper(u), 'B'))",
        "(x > 1 ? 'hi' : 'lo')",
        "(t == 2)",
        "m",
        "(m == 'a')",
        "true",
    ];
    select(leaves.to_vec()).prop_map(String::from).prop_recursive(3, 12, 3, |inner| {
        let operators = select(vec!["+", "*", "-", "==", "!=", "<", ">=", "and", "or", "||", "??"]);
        let functions = select(vec!["max", "min", "sum", "avg", "round"]);
        prop_oneof![
            4 => (inner.clone(), operators, inner.clone()).prop_map(|(a, op, b)| format!("({a} {op} {b})")),
            1 => (functions, inner.clone(), inner.clone()).prop_map(|(f, a, b)| format!("{f}({a}, {b})")),
            2 => (inner.clone(), inner.clone(), inner.clone()).prop_map(|(c, a, b)| format!("({c} ? {a} : {b})")),
            1 => (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("ifs({a}, 'gold', {b}, 'silver')")),
            1 => inner.prop_map(|a| format!("(not {a})")),
        ]
    })
}

#[test]
fn rows_give_the_results_and_errors_of_single_runs() {
    const ROWS: usize = 6;
    let record = |number: f64| Value::record([("k", number.into())]).unwrap();
    let column = |values: Vec<Value>| proptest::collection::vec(select(values), ROWS);
    let numbers = || column(vec![0.0.into(), 1.0.into(), 2.5.into(), 2.5.into(), f64::NAN.into(), Value::Null]);
    let texts = || column(vec!["a".into(), "b".into(), "bc".into(), "".into(), Value::Null]);
    let records = column(vec![record(1.0), record(4.0), Value::Null]);
    let mixture = column(vec![1.0.into(), 2.0.into(), 3.0.into(), "a".into()]);
    let cases = (
        formulas(),
        numbers(),
        numbers(),
        texts(),
        texts(),
        records,
        mixture,
        select(vec![Wanted::Any, Wanted::Number]),
    );
    let config = Config { cases: 4_000, failure_persistence: None, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let outcome = runner.run(&cases, |(source, x, y, t, u, r, m, wanted)| {
        let Ok(program) = Compiler::new().compile(&source) else { return Ok(()) };
        let plain = [3.0, -1.0, 0.0, f64::NAN, 2.5, 1.0];
        let single = |row: usize| {
            let listed = [("x", &x), ("y", &y), ("t", &t), ("u", &u), ("r", &r), ("m", &m)];
            let mut data = Variables(listed.map(|(name, column)| (name.into(), column[row].clone())).into());
            data.0.extend([
                ("n".into(), plain[row].into()),
                ("a.b".into(), plain[row].into()),
                ("s".into(), "a".into()),
            ]);
            let value = data.run(&program)?;
            if wanted == Wanted::Any { Ok(value) } else { program.number_from(&value).map(Value::Number) }
        };
        let expected: Result<Vec<Value>> = (0..ROWS).map(single).collect();
        let listed = [&x, &t, &r, &m].map(|values| Listed(values.clone()));
        let codes = [0, 1, 2, 3, 4, 5];
        let mut columns: Vec<_> =
            ["x", "t", "r", "m"].into_iter().zip(listed.iter().map(|each| TableColumn::Entries(each))).collect();
        columns.extend([
            ("y", TableColumn::Coded(&codes, &y)),
            ("u", TableColumn::Coded(&codes, &u)),
            ("n", TableColumn::Numbers(&plain)),
            ("a.b", TableColumn::Numbers(&plain)),
            ("s", TableColumn::Scalar("a".into())),
        ]);
        let (actual, expected) = (spelled(run(&program, &columns, ROWS, wanted)), spelled(expected));
        // The place of this error is that of the reading that ran.
        let is_unwanted = |outcome: &str| outcome.starts_with("Type a number is wanted");
        prop_assert!(
            actual == expected || (is_unwanted(&actual) && is_unwanted(&expected)),
            "{source}: {actual} {expected}"
        );
        Ok(())
    });
    outcome.unwrap();
}

/// A column of texts that only a probe can read.
struct OnlyProbed(Vec<&'static str>);

impl Entries for OnlyProbed {
    fn rows(&self) -> usize {
        self.0.len()
    }

    fn is_numeric(&self) -> bool {
        false
    }

    fn entry(&self, _: usize) -> Result<Entry<'_>> {
        Err(Error::argument("a row was left to the interpreter"))
    }

    fn find(&self, texts: &[&str], start: usize, flags: &mut [f64], _: &mut Vec<usize>) {
        for (flag, text) in flags.iter_mut().zip(&self.0[start..]) {
            *flag = f64::from(texts.contains(text));
        }
    }
}

#[test]
fn a_rule_on_texts_runs_without_the_interpreter() {
    const ROWS: usize = 60_000;
    let countries = OnlyProbed(["DE", "US", "FR"].repeat(ROWS / 3));
    let (tiers, prices) = ([0, 0, -1].repeat(ROWS / 3), vec![50.0; ROWS]);
    let gold = ["gold".into()];
    let columns = [
        ("country", TableColumn::Entries(&countries)),
        ("tier", TableColumn::Coded(&tiers, &gold)),
        ("price", TableColumn::Numbers(&prices)),
        ("qty", TableColumn::Scalar(4.0.into())),
        ("notes", TableColumn::Unread),
    ];
    let repeats = |source: &str, expected: [Value; 3]| {
        let results = run(&compile(source), &columns, ROWS, Wanted::Any).unwrap();
        assert!(results.chunks(3).all(|three| three == expected), "{source}");
    };
    repeats(RULE, [180.0, 200.0, 180.0].map(Value::from));
    repeats("country in ['DE', 'US'] ? 'near' : 'far'", ["near", "near", "far"].map(Value::from));
    repeats("net = max(price, 60); if (country == 'US') { net *= 2 }; net", [60.0, 120.0, 60.0].map(Value::from));

    let missing = run(&compile("note + 1"), &columns, ROWS, Wanted::Any).unwrap_err();
    assert!(missing.kind() == ErrorKind::Name && missing.help().unwrap().contains("notes"), "{missing:?}");
    assert_eq!(compile(RULE).reads_names(&["tier", "notes"]), [true, false]);
}

#[test]
fn a_vm_gives_the_other_variables_and_the_limits() {
    let vm = Vm::new();
    vm.set_value("home", "DE".into()).unwrap();
    let countries = Listed(vec!["DE".into(), Value::Null]);
    let columns = [("country", TableColumn::Entries(&countries))];
    let table = Table { columns: &columns, wanted: Wanted::Number, refuses_totals: true };
    let mut output = [0.0; 2];
    vm.run_table(&compile("(country == home) + 1 + 0 X"), &table, &mut output, &mut NoHost).unwrap();
    assert_eq!(output, [2.0, 1.0]);
    let without_presets = compile("X").run_table(&table, &mut output, &mut NoHost);
    assert_eq!(without_presets.unwrap_err().kind(), ErrorKind::Name);

    vm.set_step_limit(3).unwrap();
    let too_long = vm.run_table(&compile("(country == home) + sum(k in 1..9, k)"), &table, &mut output, &mut NoHost);
    assert_eq!(too_long.unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(vm.run_table(&compile("1"), &table, &mut [0.0], &mut NoHost).unwrap_err().kind(), ErrorKind::Argument);
}

#[test]
fn the_total_of_a_column_of_numbers_is_refused() {
    let lists = Listed(vec![Value::list(vec![1.0.into(), 2.0.into()]).unwrap()]);
    let columns = [
        ("x", TableColumn::Numbers(&[4.0])),
        ("xs", TableColumn::Entries(&lists)),
        ("k", TableColumn::Scalar(2.0.into())),
        ("o.t", TableColumn::Numbers(&[4.0])),
    ];
    let table = Table { columns: &columns, wanted: Wanted::Number, refuses_totals: true };
    let outcome =
        |source: &str| compile(source).run_table(&table, &mut [0.0], &mut NoHost).map_err(|error| error.kind());
    for source in ["x / sum(x)", "AVG(x * k)", "mean(x)", "min(x ?? 0)", "max(x > 1 ? x : 0)", "prod(-x)"] {
        assert_eq!(outcome(source), Err(ErrorKind::Type), "{source}");
    }
    for source in ["x - median(x)", "x / stdev(x)"] {
        assert_eq!(outcome(source), Err(ErrorKind::Type), "{source}");
    }
    for source in ["o.t / sum(o.t)", "sum(2 o.t + 1)", "t = x; sum(t)", "t = 0; t += x; sum(t)", "x = x / sum(x); x"] {
        assert_eq!(outcome(source), Err(ErrorKind::Type), "{source}");
    }
    for source in ["x = [x, 1]; sum(x)", "t = x; t = xs; sum(t)", "t = k; sum(t)", "f(x) = sum(x); f([1, 2])"] {
        assert!(outcome(source).is_ok(), "{source}");
    }
    for source in ["max(x, 1)", "sum(xs)", "sum(k)", "sum([x, 1])", "sum(i in 1..x, i)", "sum(xs + [x])"] {
        assert!(outcome(source).is_ok(), "{source}");
    }
}

#[test]
fn a_column_of_gaps_may_stand_for_records() {
    let program = compile("customer != null and customer.age > 18");
    let columns = [("customer", TableColumn::Coded(&[-1, -1], &[]))];
    assert_eq!(run(&program, &columns, 2, Wanted::Number).unwrap(), [0.0, 0.0].map(Value::from));
    assert_eq!(run(&program, &[("customer", TableColumn::Coded(&[], &[]))], 0, Wanted::Number).unwrap(), []);
    let misspelled = run(&program, &[("client", TableColumn::Coded(&[], &[]))], 0, Wanted::Number);
    assert_eq!(misspelled.unwrap_err().kind(), ErrorKind::Name);
}

#[test]
fn a_row_fails_for_what_its_result_does_not_use() {
    let (texts, mixture) = (Listed(vec!["a".into(), "b".into()]), Listed(vec![Value::Null, 5.0.into()]));
    let columns = [
        ("c", TableColumn::Entries(&texts)),
        ("o", TableColumn::Entries(&mixture)),
        ("vip", TableColumn::Scalar(1.0.into())),
    ];
    for (source, kind) in [
        ("t = num(c); 1", ErrorKind::Value),
        ("t = c.p; 1", ErrorKind::Type),
        ("t = upper(c)[5]; c == 'a'", ErrorKind::Value),
        ("f(t) = 1; f(c[3])", ErrorKind::Value),
        ("vip ? 1 : o.total", ErrorKind::Name),
    ] {
        assert_eq!(
            run(&compile(source), &columns, 2, Wanted::Any).map_err(|error| error.kind()),
            Err(kind),
            "{source}"
        );
    }
}

#[test]
fn an_interrupt_is_noticed_between_slow_rows() {
    struct Interrupted;
    impl jeval::Host for Interrupted {
        fn call(&mut self, _: usize, _: &[f64]) -> Result<f64> {
            unreachable!("the formula calls no function")
        }

        fn is_interrupted(&mut self) -> bool {
            true
        }
    }
    let texts: Vec<Value> = (0..40).map(|row| "ab".repeat(2_000 + row).into()).collect();
    let (codes, listed): (Vec<i32>, _) = ((0..40).collect(), Listed(texts.clone()));
    for column in [TableColumn::Coded(&codes, &texts), TableColumn::Entries(&listed)] {
        let table = Table { columns: &[("t", column)], wanted: Wanted::Number, refuses_totals: false };
        let outcome = compile("matches(t, '(a|b)*c')").run_table(&table, &mut [0.0; 40], &mut Interrupted);
        assert!(outcome.unwrap_err().message().contains("interrupted"));
    }
}

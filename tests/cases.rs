//! Every case, through every way that Rust has to run it.

mod common;

use common::case::{Case, Variables, cases, spelled};
use common::{project_path, run_all};
use jeval::{Calculator, Console, NoHost, Program, Result, Value, Vm};

fn run(case: &Case, program: Result<Program>) -> Result<Value> {
    case.variables.vm().run_value(&program?, &mut NoHost)
}

fn compiled(case: &Case) -> Result<Program> {
    case.compiler().compile(&case.source)
}

/// The outcome of the last of so many evaluations.
fn calculated(case: &Case, times: usize) -> Result<Value> {
    let mut calculator = if case.is_decimal { Calculator::decimal(Console::None) } else { Calculator::new() };
    let mut once = || {
        calculator.vm().set_var("ans", 0.0)?;
        case.variables.set_in(calculator.vm());
        calculator.eval_value(&case.source, &mut NoHost)
    };
    (1..times).fold(once(), |_, _| once())
}

/// With the numbers as columns, and the other variables in the VM.
fn on_columns(case: &Case) -> Result<Value> {
    let (vm, mut numbers) = (Vm::new(), Vec::new());
    for (name, value) in &case.variables.0 {
        match value {
            Value::Number(number) => numbers.push((name.as_str(), [*number; 3])),
            _ => vm.set_value(name, value.clone())?,
        }
    }
    let columns: Vec<_> = numbers.iter().map(|(name, rows)| (*name, &rows[..])).collect();
    Ok(run_all(&vm, &compiled(case)?, &columns, 3)?[2].into())
}

fn outcomes(case: &Case) -> Vec<(&'static str, Result<Value>)> {
    let mut outcomes = vec![
        ("compiled", run(case, compiled(case))),
        ("unoptimized", run(case, case.compiler().compile_unoptimized(&case.source))),
        ("calculator", calculated(case, 1)),
    ];
    let data = Variables(case.variables.vm().variables().unwrap());
    outcomes.push(("on data", compiled(case).and_then(|program| data.run(&program))));
    if matches!(outcomes[0].1, Ok(Value::Number(_)) | Err(_)) {
        outcomes.push(("columns", on_columns(case)));
    }
    let decoded = run(case, compiled(case).and_then(|program| Program::decode(&program.encode())));
    if !is_beyond_machine_code(case, &decoded) {
        outcomes.push(("decoded", decoded));
    }
    if let Ok(expression) = case.compiler().parse(&case.source) {
        outcomes.push(("cached", calculated(case, 3)));
        outcomes.push(("printed", run(case, case.compiler().compile(expression.text()))));
    }
    outcomes
}

/// The machine code of a text such as `a + b` is for numbers, and must refuse other kinds.
fn is_beyond_machine_code(case: &Case, decoded: &Result<Value>) -> bool {
    let has_other_kinds = case.variables.0.iter().any(|(_, value)| !matches!(value, Value::Number(_)));
    has_other_kinds && case.compiler().compile_plain(&case.source).is_ok() && spelled(decoded) == "!type"
}

fn check(cases: &[Case]) {
    assert!(!cases.is_empty());
    let mut failures = Vec::new();
    for case in cases {
        let Ok(outcomes) = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| outcomes(case))) else {
            failures.push(format!("{}: panicked", case.place));
            continue;
        };
        let is_wrong = |(_, outcome): &&(&str, _)| !case.holds(outcome) || spelled(outcome) != spelled(&outcomes[0].1);
        if let Some((way, outcome)) = outcomes.iter().find(is_wrong) {
            let got = outcome.as_ref().map_err(|error| (error.kind(), error.message()));
            failures.push(format!("{} ({way}): expected {}, got {got:?}", case.place, case.expected));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn the_language_cases_hold() {
    check(&cases(&project_path("tests/cases")));
}

#[test]
#[cfg(feature = "native")]
fn the_language_cases_hold_in_native_code() {
    let mut count = 0;
    for case in cases(&project_path("tests/cases")) {
        if let Ok(program) = compiled(&case)
            && common::make_native(&case.variables.vm(), &program)
        {
            assert_eq!(spelled(&run(&case, Ok(program))), spelled(&run(&case, compiled(&case))), "{}", case.place);
            count += 1;
        }
    }
    assert!(count > 400, "only {count} cases had native code");
}

#[test]
fn the_corpus_holds_where_present() {
    let corpus = project_path("../shared/corpus");
    if corpus.is_dir() { check(&cases(&corpus)) } else { eprintln!("no corpus at {}", corpus.display()) }
}

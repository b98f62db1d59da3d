//! The cases that every binding runs, each through the command: as a formula, and as machine code.

use std::path::Path;
use std::{fs, thread};

use serde_json::Value as Json;

use crate::support::{Run, jeval, piped};

fn unescape(text: &str) -> String {
    serde_json::from_str(&format!("\"{}\"", text.replace('"', "\\u0022"))).unwrap()
}

/// As the case files compare: numbers by their bits, and fields in any order.
fn is_same(left: &Json, right: &Json) -> bool {
    match (left, right) {
        (Json::Number(a), Json::Number(b)) => a.as_f64().map(f64::to_bits) == b.as_f64().map(f64::to_bits),
        (Json::Array(a), Json::Array(b)) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_same(a, b)),
        (Json::Object(a), Json::Object(b)) => {
            a.len() == b.len() && a.iter().all(|(name, a)| b.get(name).is_some_and(|b| is_same(a, b)))
        }
        _ => left == right,
    }
}

fn is_json(expected: &str) -> bool {
    expected.starts_with(['"', '[', '{']) || expected == "null"
}

fn holds(expected: &str, is_decimal: bool, run: &Run) -> bool {
    if let Some(kind) = expected.strip_prefix('!') {
        return run.status == Some(1) && run.errors.starts_with(&format!("{kind} error"));
    }
    if is_json(expected) {
        let expected = serde_json::from_str(expected).unwrap();
        return serde_json::from_str(&run.output).is_ok_and(|result| is_same(&result, &expected));
    }
    if is_decimal {
        return run.output.trim_end() == expected;
    }
    let Ok(value) = run.output.trim_end().parse::<f64>() else { return false };
    let number = |text: &str| text.parse::<f64>().unwrap();
    match (expected.strip_prefix('~'), expected.split_once('±')) {
        (Some(near), _) => value.to_bits().abs_diff(number(near).to_bits()) <= 2,
        (_, Some((middle, distance))) => (value - number(middle)).abs() <= number(distance),
        _ => value.to_bits() == number(expected).to_bits() || value.is_nan() && expected == "NaN",
    }
}

/// What is wrong with the case on this line, if anything.
fn fault(line: &str, is_decimal: bool) -> Option<String> {
    let [expected, variables, source] = line.splitn(3, '\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
    let (source, data) = (unescape(source), tempfile::NamedTempFile::new().unwrap());
    let dialect = Vec::from_iter(is_decimal.then_some("--decimal"));
    let (mut flags, mut values) = (dialect.clone(), Vec::new());
    if variables.starts_with('{') {
        fs::write(&data, variables).unwrap();
        flags.extend(["--data", data.path().to_str().unwrap()]);
    } else {
        values.extend(variables.split_whitespace());
    }
    // JSON has no NaN and no infinities, so numbers are read as they are printed without it.
    let is_finite_number = expected.parse().is_ok_and(|number: f64| number.is_finite() && number != 0.0);
    flags.extend((is_json(expected) || is_finite_number).then_some("--json"));
    let run_file = |text: &str| piped(&[&["run", "-"], &flags[..], &values].concat(), text.as_bytes());
    // An argument cannot hold a zero byte, and a file with one is refused as binary.
    if source.contains('\0') {
        return (run_file(&source).status != Some(1)).then(|| format!("{line}: not refused"));
    }
    let run = jeval(&[&flags[..], &["--", &source], &values].concat());
    if !holds(expected, is_decimal, &run) {
        return Some(format!("{line}: {run:?}"));
    }
    let code = jeval(&[&["code"], &dialect[..], &["--", &source]].concat());
    let decoded = if code.status == Some(0) { run_file(&code.output) } else { code };
    // The machine code of a text such as `a + b` is for numbers, and refuses other kinds.
    let is_refused =
        variables.starts_with('{') && decoded.errors.contains("machine code") && holds("!type", is_decimal, &decoded);
    (!holds(expected, is_decimal, &decoded) && !is_refused).then(|| format!("{line}, as machine code: {decoded:?}"))
}

#[test]
fn the_language_cases_hold() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/cases");
    let check_file = |path: &Path| {
        let text = fs::read_to_string(path).unwrap();
        let lines: Vec<&str> = text.lines().filter(|line| !line.is_empty() && !line.starts_with("##")).collect();
        assert!(!lines.is_empty());
        lines.into_iter().filter_map(|line| fault(line, path.ends_with("decimals.tsv"))).collect::<Vec<_>>()
    };
    let faults: Vec<String> = thread::scope(|scope| {
        let files = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
        let checks: Vec<_> = files.map(|path| scope.spawn(move || check_file(&path))).collect();
        assert!(!checks.is_empty());
        checks.into_iter().flat_map(|check| check.join().unwrap()).collect()
    });
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

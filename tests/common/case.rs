//! Reads the case files, and says whether an outcome is what a case expects.

use std::path::Path;

use jeval::{Compiler, Decimal, Expression, NoHost, Program, Result, Value, Vm};
use serde_json::Value as Json;

use super::watched::Watched;
use super::{bits, unescape};

pub struct Case {
    pub place: String,
    pub expected: String,
    pub variables: Variables,
    pub source: String,
    /// Whether it is for a decimal compiler.
    pub is_decimal: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Variables(pub Vec<(String, Value)>);

/// The cases of every `.tsv` file in `folder`.
pub fn cases(folder: &Path) -> Vec<Case> {
    let mut cases = Vec::new();
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let text = std::fs::read_to_string(&path).unwrap();
        for (number, line) in text.lines().enumerate().filter(|(_, line)| !line.is_empty() && !line.starts_with("##")) {
            let [expected, variables, source] = line.splitn(3, '\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
            cases.push(Case {
                place: format!("{}:{}: {source}", path.file_name().unwrap().display(), number + 1),
                expected: expected.into(),
                variables: Variables::read(variables),
                source: unescape(source),
                is_decimal: path.ends_with("decimals.tsv"),
            });
        }
    }
    cases
}

pub fn from_json(json: &Json) -> Value {
    match json {
        Json::Null => Value::Null,
        Json::Bool(flag) => (*flag).into(),
        Json::Number(number) => number.as_f64().unwrap().into(),
        Json::String(text) => text.as_str().into(),
        Json::Array(elements) => Value::list(elements.iter().map(from_json).collect()).unwrap(),
        Json::Object(fields) => {
            Value::record(fields.iter().map(|(name, value)| (name.as_str(), from_json(value)))).unwrap()
        }
    }
}

/// What must agree between engines: the value as source text, in which `-0` and `"1"` stand out, or the kind of error.
pub fn spelled(outcome: &Result<Value>) -> String {
    match outcome {
        Ok(Value::Number(number)) => format!("{number:?}"),
        Ok(value) => format!("{} {value}", value.kind_name()),
        Err(error) => format!("!{}", error.kind().name()),
    }
}

impl Variables {
    /// Reads a JSON object, or `name=number` with spaces between.
    pub fn read(text: &str) -> Self {
        // JSON has no infinity.
        if let Some(name) = text.strip_prefix("{\"").and_then(|rest| rest.strip_suffix("\": Infinity}")) {
            return Self(vec![(name.into(), f64::INFINITY.into())]);
        }
        if text.starts_with('{') {
            let fields: serde_json::Map<String, Json> = serde_json::from_str(text).unwrap();
            return Self(fields.iter().map(|(name, value)| (name.clone(), from_json(value))).collect());
        }
        let pairs = text.split(' ').filter_map(|pair| pair.split_once('='));
        Self(pairs.map(|(name, number)| (name.into(), Value::Number(number.parse().unwrap()))).collect())
    }

    pub fn set_in(&self, vm: &Vm) {
        for (name, value) in &self.0 {
            vm.set_value(name, value.clone()).unwrap();
        }
    }

    pub fn vm(&self) -> Vm {
        let vm = Vm::new();
        self.set_in(&vm);
        vm
    }

    /// Runs a program on these as the host's own data.
    pub fn run(&self, program: &Program) -> Result<Value> {
        let record = Value::record(self.0.iter().map(|(name, value)| (name.as_str(), value.clone())))?;
        program.run_on_objects(&mut Watched::of_map(record), &mut NoHost)
    }

    pub fn value_of(&self, expression: &Expression) -> Result<Value> {
        self.run(expression.compile()?)
    }
}

impl Case {
    pub fn compiler(&self) -> Compiler {
        if self.is_decimal { Compiler::decimal() } else { Compiler::new() }
    }

    pub fn holds(&self, outcome: &Result<Value>) -> bool {
        let expected = self.expected.as_str();
        if expected.starts_with('!') {
            return spelled(outcome) == expected;
        }
        if expected.starts_with(['"', '[', '{']) || expected == "null" {
            return spelled(outcome) == spelled(&Ok(from_json(&serde_json::from_str(expected).unwrap())));
        }
        if self.is_decimal {
            return outcome.as_ref().is_ok_and(|value| *value == Decimal::parse(expected).unwrap().into());
        }
        let Ok(Value::Number(value)) = *outcome else { return false };
        let number = |text: &str| text.parse::<f64>().unwrap();
        match (expected.strip_prefix('~'), expected.split_once('±')) {
            (Some(near), _) => value.to_bits().abs_diff(number(near).to_bits()) <= 2,
            (_, Some((middle, distance))) => (value - number(middle)).abs() <= number(distance),
            _ => bits(value) == bits(number(expected)),
        }
    }
}

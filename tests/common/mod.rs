//! What the integration tests share: each way to run a formula.
#![allow(dead_code, reason = "each test crate uses a part")]

pub mod case;
pub mod generate;
pub mod grammar;
pub mod large;
pub mod watched;

use std::path::{Path, PathBuf};

use jeval::{Column, Compiler, Error, NoHost, Program, Result, Vm};

pub fn project_path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

pub fn unescape(text: &str) -> String {
    let (mut chars, mut plain) = (text.chars(), String::new());
    while let Some(c) = chars.next() {
        plain.push(match if c == '\\' { chars.next() } else { None } {
            None => c,
            Some('n') => '\n',
            Some('r') => '\r',
            Some('t') => '\t',
            Some('u') => {
                let digits: String = chars.by_ref().take(4).collect();
                char::from_u32(u32::from_str_radix(&digits, 16).unwrap()).unwrap()
            }
            Some(other) => other,
        });
    }
    plain
}

/// The bits of a number, with all NaNs alike.
pub fn bits(value: f64) -> u64 {
    if value.is_nan() { f64::NAN } else { value }.to_bits()
}

/// What must agree between engines.
pub fn fingerprint(outcome: &Result<f64>) -> std::result::Result<u64, &'static str> {
    outcome.as_ref().map(|&value| bits(value)).map_err(|error| error.kind().name())
}

pub fn vm_with(variables: &[(impl AsRef<str>, f64)]) -> Vm {
    let vm = Vm::new();
    variables.iter().for_each(|(name, value)| vm.set_var(name.as_ref(), *value).unwrap());
    vm
}

pub fn compile(source: &str) -> Program {
    Compiler::new().compile(source).unwrap()
}

/// Gives a program native code before its first run on `vm`, and says whether it has any.
#[cfg(feature = "native")]
pub fn make_native(vm: &Vm, program: &Program) -> bool {
    vm.try_clone().unwrap().tier(program).is_ok_and(jeval::Tier::compile)
}

pub fn eval(source: &str) -> Result<f64> {
    Vm::new().run(&Compiler::new().compile(source)?)
}

pub fn error(source: &str) -> Error {
    eval(source).expect_err(source)
}

pub fn run_all(vm: &Vm, program: &Program, columns: &[(&str, &[f64])], rows: usize) -> Result<Vec<f64>> {
    let columns: Vec<_> = columns.iter().map(|&(name, values)| (name, Column::Values(values))).collect();
    let mut output = vec![f64::MIN; rows];
    vm.run_all(program, &columns, &mut output, &mut NoHost).map(|()| output)
}

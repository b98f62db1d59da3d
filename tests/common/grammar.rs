//! Writes a script on values from bytes, each of which picks a choice in `tests/data/grammar.tsv`.

use std::sync::LazyLock;

use jeval::{Compiler, NoHost, Program, Vm};

const DEPTH: u32 = 6;

static RULES: LazyLock<Vec<Vec<&str>>> =
    LazyLock::new(|| include_str!("../data/grammar.tsv").lines().map(|line| line.split('\t').collect()).collect());

pub fn script(bytes: &[u8]) -> String {
    let mut text = String::new();
    write(&mut text, "script", DEPTH, &mut bytes.iter());
    text
}

fn write(text: &mut String, rule: &str, depth: u32, bytes: &mut std::slice::Iter<'_, u8>) {
    let choices = &RULES.iter().find(|row| row[0] == rule).unwrap()[1..];
    let pick = if depth == 0 { 0 } else { usize::from(*bytes.next().unwrap_or(&0)) };
    let mut rest = choices[pick % choices.len()];
    while let Some(start) = rest.match_indices('<').map(|(at, _)| at).find(|&at| !rest[at + 1..].starts_with(' ')) {
        let (inner, after) = rest[start + 1..].split_once('>').unwrap();
        text.push_str(&rest[..start]);
        write(text, inner, depth.saturating_sub(1), bytes);
        rest = after;
    }
    text.push_str(rest);
}

/// A VM with the variables that the scripts start from.
pub fn vm() -> Vm {
    let (vm, start) =
        (Vm::new(), r#"x = 1; s = "ab"; xs = [3, 1, 2]; r = {a: 2, b: null, t: "t", l: [4, 5]}; n = null"#);
    vm.run_value(&Compiler::new().compile(start).unwrap(), &mut NoHost).unwrap();
    vm.set_step_limit(20_000).and(vm.set_memory_limit(1 << 20)).unwrap();
    vm
}

/// The result or the kind of error, and then the variables. `None` at a limit, as costs depend on the code.
fn outcome(program: &Program) -> Option<String> {
    let vm = vm();
    let state = || format!("{:?}", vm.variables().unwrap());
    let before = state();
    match vm.run_value(program, &mut NoHost) {
        Ok(value) => Some(format!("{value:?} {}", state())),
        Err(error) => {
            assert_eq!(state(), before, "a run that fails changes nothing");
            assert!(!error.to_string().is_empty());
            Some(error.kind().name().to_owned()).filter(|kind| kind != "limit")
        }
    }
}

/// Checks that a script does the same optimised or not and through machine code, and gives what it does.
pub fn check_script(compiler: fn() -> Compiler, source: &str) -> Option<String> {
    let program = compiler().compile(source).unwrap_or_else(|error| panic!("{error}"));
    let decoded = Program::decode(&program.encode()).unwrap();
    assert_eq!(decoded.encode(), program.encode());
    let expected = outcome(&program);
    assert_eq!(outcome(&decoded), expected, "{source}");
    if let (Some(expected), Some(plain)) = (&expected, outcome(&compiler().compile_unoptimized(source).unwrap())) {
        assert_eq!(*expected, plain, "{source}");
    }
    expected
}

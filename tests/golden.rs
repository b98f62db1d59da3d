//! The bits and the machine code that every binding must agree on, and data that earlier versions stored.
//!
//! After a change to the compiler's output, `JEVAL_WRITE_GOLDEN=1 cargo test --test golden` rewrites the machine code
//! in `golden.tsv`. The files in `tests/data/stored` are never rewritten.

mod common;

use common::{bits, compile, project_path, unescape, vm_with};
use jeval::{Compiler, Expression, NoHost, Program};

/// Each line as its bits, a VM with its variables, its source and its machine code.
fn rows(text: &str) -> impl Iterator<Item = (u64, jeval::Vm, String, String)> {
    text.lines().map(|line| {
        let [expected, variables, source, code] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let variables = variables.split(' ').filter_map(|pair| pair.split_once('='));
        let variables: Vec<_> = variables.map(|(name, value)| (name, value.parse().unwrap())).collect();
        (u64::from_str_radix(expected, 16).unwrap(), vm_with(&variables), unescape(source), unescape(code))
    })
}

#[test]
fn sources_give_the_golden_bits_and_code() {
    let path = project_path("tests/data/golden.tsv");
    let text = std::fs::read_to_string(&path).unwrap();
    if std::env::var_os("JEVAL_WRITE_GOLDEN").is_some() {
        let rewritten = text.lines().zip(rows(&text)).map(|(line, (_, vm, source, _))| {
            let (program, fields) = (compile(&source), line.split('\t').collect::<Vec<_>>());
            let code = program.encode().replace('\n', "\\n");
            format!("{:016x}\t{}\t{}\t{code}\n", bits(vm.run(&program).unwrap()), fields[1], fields[2])
        });
        return std::fs::write(path, rewritten.collect::<String>()).unwrap();
    }
    for (expected, vm, source, code) in rows(&text) {
        assert_eq!(compile(&source).encode(), code, "{source}");
        assert_eq!(bits(vm.run(&compile(&source)).unwrap()), expected, "{source}");
    }
}

#[test]
fn scripts_and_machine_code_of_version_1_run() {
    for (expected, vm, source, code) in rows(include_str!("data/stored/programs-1.tsv")) {
        assert_eq!(bits(vm.try_clone().unwrap().run(&compile(&source)).unwrap()), expected, "{source}");
        assert_eq!(bits(vm.run(&Program::decode(&code).unwrap()).unwrap()), expected, "{code}");
    }
}

#[test]
fn an_expression_of_version_1_loads() {
    let stored = "jeval expression 1\ntext 10\nf(x) = x+1\ntext 14 0:f\ng(x) = 2 f(x)\n\ntext 8 1:g\ng(y) + 1\n";
    let expression = Expression::load(stored, &[]).unwrap();
    assert_eq!(expression.evaluate(&[("y", 3.0)], &mut NoHost).unwrap(), 9.0);

    let compiler = Compiler::new();
    ["f(x) = x+1", "g(x) = 2 f(x)\n", "f(x) = 0"].iter().for_each(|text| compiler.define(text).unwrap());
    assert_eq!(compiler.parse("g(y) + 1").unwrap(), expression);
    assert_eq!(expression.save().0, stored);
    for length in 0..stored.len() {
        assert!(Expression::load(&stored[..length], &[]).is_err(), "{length}");
    }
}

#[test]
fn an_expression_of_version_2_needs_only_the_host_functions_that_it_reaches() {
    let stored = "jeval expression 2\nunreached net 1\ntext 25 0:net\nf(x) = x+1; g(x) = net(x)\ntext 4 1:f\nf(y)\n";
    assert_eq!(Expression::load(stored, &[]).unwrap().evaluate(&[("y", 3.0)], &mut NoHost).unwrap(), 4.0);
    assert!(Expression::load(&stored.replace("1:f\nf(y)", "1:g\ng(y)"), &[]).is_err());

    let compiler = Compiler::new();
    compiler.define_host("net", 1, 7).unwrap();
    compiler.define("f(x) = x+1; g(x) = net(x)").unwrap();
    assert_eq!(compiler.parse("f(y)").unwrap().save(), (stored.into(), vec![]));
    assert_eq!(compiler.parse("f(y)").unwrap(), Expression::load(stored, &[]).unwrap());
    assert_eq!(compiler.parse("g(y)").unwrap().save().1[0].key, 7);
}

//! The bits and the machine code that every binding must agree on, and data that earlier versions stored.
//!
//! After a change to the compiler's output, `JEVAL_WRITE_GOLDEN=1 cargo test --test golden` rewrites the machine code
//! in `golden.tsv`. The files in `tests/data/stored` are never rewritten.

mod common;

use common::case::Variables;
use common::{bits, compile, project_path, unescape, vm_with};
use jeval::{Compiler, ErrorKind, Expression, NoHost, Program};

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
#[cfg(feature = "native")]
fn native_code_gives_the_golden_bits() {
    for (expected, vm, source, _) in rows(include_str!("data/golden.tsv")) {
        let program = compile(&source);
        assert!(common::make_native(&vm, &program), "{source}");
        assert_eq!(bits(vm.run(&program).unwrap()), expected, "{source}");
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
fn stored_scripts_and_machine_code_on_values_and_decimals_run() {
    for line in include_str!("data/stored/programs-2.tsv").lines() {
        let fields: Vec<String> = line.split('\t').map(unescape).collect();
        let [numbers, expected, source, code] = &fields[..] else { panic!("{line}") };
        let compiler = if numbers == "decimals" { Compiler::decimal() } else { Compiler::new() };
        for program in [compiler.compile(source).unwrap(), Program::decode(code).unwrap()] {
            let result = jeval::Vm::new().run_value(&program, &mut NoHost).unwrap();
            assert_eq!(&result.to_source(), expected, "{source}");
        }
    }
}

#[test]
fn stored_scripts_and_machine_code_on_variables_run() {
    for line in include_str!("data/stored/programs-3.tsv").lines() {
        let fields: Vec<String> = line.split('\t').map(unescape).collect();
        let [variables, expected, source, code] = &fields[..] else { panic!("{line}") };
        for program in [compile(source), Program::decode(code).unwrap()] {
            let result = Variables::read(variables).vm().run_value(&program, &mut NoHost).unwrap();
            assert_eq!(&result.to_source(), expected, "{source}");
        }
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
    assert_eq!(Expression::load(stored, &[]).unwrap().save(), (stored.into(), vec![]));
    assert_eq!(compiler.parse("f(y)").unwrap().save(), (stored.replace("expression 2", "expression 3"), vec![]));
    assert_eq!(compiler.parse("f(y)").unwrap(), Expression::load(stored, &[]).unwrap());
    assert_eq!(compiler.parse("g(y)").unwrap().save().1[0].key, 7);
}

#[test]
fn an_expression_of_version_1_is_always_plain() {
    let load = |source: &str| {
        Expression::load(&format!("jeval expression 1\ntext {}\n{source}\n", source.len()), &[]).unwrap()
    };
    let product = load("mean(1+x) + true");
    assert_eq!((product.text(), product.variables().unwrap()), ("((mean*(1+x))+true)", vec!["mean", "x", "true"]));
    assert_eq!(product.evaluate(&[("x", 1.0)], &mut NoHost).unwrap_err().kind(), ErrorKind::Name);
    let slope = product.derivative("x").unwrap();
    assert_eq!((slope.text(), slope.save().0.starts_with("jeval expression 1")), ("mean", true));
    assert_eq!(load("x*1").simplify(&[]).unwrap().text(), "x");
    let texts = Variables::read(r#"{"a": "x", "b": "y"}"#);
    assert_eq!(texts.value_of(&load("a + b")).unwrap_err().kind(), ErrorKind::Type);
    let joined = load("a + b").simplify_values(&[("a", "z".into())]).unwrap();
    assert_eq!(texts.value_of(&joined).unwrap(), "zy".into());
}

#[test]
fn an_expression_of_version_3_loads_with_its_host_functions_on_values() {
    let stored = include_str!("data/stored/expression-3.txt");
    let compiler = Compiler::new();
    compiler.define_values("lookup", 1, 5).unwrap();
    compiler.define_values("first", -1, 6).unwrap();
    compiler.define_host("net", 1, 7).unwrap();
    compiler.define("rate(o) = net(lookup(o.country))").unwrap();
    let expression = compiler.parse("first(rate(order), 'none', xs[0])").unwrap();
    let (saved, hosts) = expression.save();
    assert_eq!(saved, stored);
    let keys: Vec<u64> = hosts.iter().map(|host| host.key).collect();
    let loaded = Expression::load(stored, &keys).unwrap();
    assert_eq!((loaded.save().1, &loaded), (hosts, &expression));
    assert!(Expression::load(&stored.replace("expression 3", "expression 2"), &keys).is_err());
}

#[test]
fn a_decimal_expression_of_version_3_loads() {
    let stored = include_str!("data/stored/expression-3-decimal.txt");
    let money = Compiler::decimal();
    money.define("f(x) = x + 0.2").unwrap();
    assert_eq!(money.parse("f(0.1)").unwrap().save().0, stored);
    assert_eq!(Expression::load(stored, &[]).unwrap().evaluate(&[], &mut NoHost).unwrap(), 0.3);
}

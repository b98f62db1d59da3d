//! The limits on texts, programs and runs.

use jeval::{Column, Compiler, ErrorKind, Expression, NoHost, Program, Vm};

use crate::common::large::{FAMILIES, repeat};
use crate::common::{self, compile, eval};
use crate::{MEMORY, assert_limit, on_small_stack};

const MIB_4: usize = 4 << 20;

#[test]
fn source() {
    on_small_stack(|| {
        let longest = "C+".repeat(MIB_4 / 2 - 1) + "C ";
        assert_eq!(eval(&longest).unwrap(), MIB_4 as f64);
        assert_limit(eval(&(longest + " ")), "4 MiB");
    });
}

#[test]
fn nesting() {
    on_small_stack(|| {
        for (open, close) in [
            ("(", ")"),
            ("abs[", "]"),
            ("max(1, 0 or 1 and 0 < 1 | 0 & 1 << 0 + 1 * ", ")"),
            ("-", ""),
            ("not ", ""),
            ("", "°"),
            ("B^", ""),
            ("A ? 0 : ", ""),
            ("B ? ", " : 0"),
            ("sum(k in 1..1, k + ", ")"),
            ("if (B) { ", " }"),
            ("for i in 1..1 { ", " }"),
        ] {
            let nested = |depth| open.repeat(depth) + "B" + &close.repeat(depth);
            let program = compile(&nested(1_000));
            let value = Vm::new().run(&program).unwrap();
            assert_eq!(Vm::new().run(&Program::decode(&program.encode()).unwrap()).unwrap(), value);
            assert_eq!(common::run_all(&Vm::new(), &program, &[("B", &[1.0])], 1).unwrap(), [value]);
            if let Ok(expression) = Expression::parse(&nested(1_000)) {
                assert_eq!(Expression::parse(expression.text()).unwrap(), expression, "{open}");
            }
            assert_limit(eval(&nested(1_001)), "nesting");
            assert_limit(eval(&nested(MIB_4 / 64)), "nesting");
        }
    });
}

#[test]
fn commands() {
    on_small_stack(|| {
        assert!(Program::decode(&".pass\n".repeat(4_000_000)).is_ok());
        assert_limit(Program::decode(&".pass\n".repeat(4_000_001)), "4,000,000 commands");
        assert_limit(eval(&("B&&".repeat(1_300_000) + "B")), "4,000,000 commands");
    });
}

#[test]
fn registers() {
    on_small_stack(|| {
        let run = |count| {
            let code = format!(".call f -> r0\n.function f 0\n.initReg {count}\n.end");
            Vm::new().run(&Program::decode(&code)?)
        };
        assert!(run(1_000_000 - 16).is_ok());
        assert_limit(run(1_000_000 - 15), "1,000,000");
    });
}

#[test]
fn steps() {
    on_small_stack(|| {
        assert!(eval("sum(k in 1..1e8, 1)").is_ok());
        assert_limit(eval("sum(k in 0..1e8, 1)"), "step limit");
        let (vm, long_body) = (Vm::new(), "random()+".repeat(20));
        for (source, steps) in [
            ("for i in 1..10 { }".into(), 10),
            ("n = 0; while (n < 10) { n += 1 }".into(), 10),
            ("def f(n) { if (n) { f(n - 1) } }; f(9)".into(), 10),
            ("sum(k in 1..300, k)".into(), 300),
            (format!("sum(k in 1..10, {long_body}k)"), 20),
        ] {
            vm.set_step_limit(steps).and(vm.run(&compile(&source))).unwrap();
            assert_limit(vm.set_step_limit(steps - 1).and(vm.run(&compile(&source))), "step limit");
        }
    });
}

#[test]
fn call_depth() {
    on_small_stack(|| {
        let recurse = |depth| eval(&format!("f(n) = if(n > 1, 1 + f(n - 1), 1); f({depth})"));
        assert_eq!(recurse(1_000).unwrap(), 1_000.0);
        assert_limit(recurse(1_001), "call depth");
    });
}

#[test]
fn definitions_that_double_at_each_level() {
    on_small_stack(|| {
        let compiler = Compiler::new();
        compiler
            .define(&("f0(x) = x + 1\n".to_owned() + &repeat(200, |n| format!("f{}(x) = f{n}(x) + f{n}(-x)\n", n + 1))))
            .unwrap();
        let (program, vm) = (compiler.compile("f200(C)").unwrap(), Vm::new());
        assert!(program.classes().len() < 5_000);
        vm.set_step_limit(100_000).unwrap();
        assert_limit(vm.run(&program), "step limit");
        assert_limit(common::run_all(&vm, &program, &[("C", &[1.0])], 1), "step limit");
        assert_limit(compiler.parse("f30(x)").unwrap().derivative("x"), "4 MiB");
        // These leave almost no nodes behind, however long they take.
        compiler
            .define(&("g0(a) = a\n".to_owned() + &repeat(30, |n| format!("g{}(a) = g{n}(g{n}(a))\n", n + 1))))
            .unwrap();
        assert_limit(compiler.parse("g30(x)").unwrap().derivative("x"), "4 MiB");
    });
}

#[test]
fn a_long_chain_of_redefinitions_compiles_saves_and_drops() {
    on_small_stack(|| {
        let compiler = Compiler::new();
        compiler.define("f(x) = x").unwrap();
        (0..20_000).for_each(|_| ["g(x) = f(x)", "f(x) = g(x)"].iter().for_each(|text| compiler.define(text).unwrap()));
        let expression = compiler.parse("f(1)").unwrap();
        assert_limit(Vm::new().run(expression.compile().unwrap()), "call depth");
        assert_eq!(Expression::load(&expression.save().0, &[]).unwrap(), expression);
    });
}

#[test]
fn a_million_variables() {
    on_small_stack(|| {
        let vm = Vm::new();
        (0..1_000_000).for_each(|n| vm.set_var(&format!("v{n}"), f64::from(n)).unwrap());
        assert_eq!(vm.run(&compile("v999999 - v1")).unwrap(), 999_998.0);
        assert_eq!(vm.run(&compile("v1000000")).unwrap_err().kind(), ErrorKind::Name);
        let errors = Compiler::new().check(&(repeat(50_000, |n| format!("v{n}+")) + "1"), &[]);
        assert_eq!(errors.iter().filter(|error| error.to_string().contains("has no value")).count(), 50_000);
    });
}

#[test]
fn expressions_at_the_limits() {
    on_small_stack(|| {
        let long = Expression::parse(&("x-".repeat(MIB_4 / 2 - 1) + "x")).unwrap();
        assert_eq!(Expression::parse(long.text()).unwrap(), long);
        assert_limit(long.substitute("x", &long), "4 MiB");
        drop(long);
        let deep = Expression::parse(&("sin(".repeat(1_000) + "x" + &")".repeat(1_000))).unwrap();
        assert_limit(deep.substitute("x", &deep), "nesting");
        assert_limit(Expression::parse(&("x*".repeat(10_000) + "x")).unwrap().derivative("x"), "4 MiB");
    });
}

#[test]
fn ten_times_the_text_takes_about_ten_times_the_memory() {
    on_small_stack(|| {
        for (name, text) in FAMILIES {
            let [small, large] = [2_000, 20_000].map(|size| {
                let (source, before) = (text(size), MEMORY.total_allocated());
                common::large::exercise(&source);
                (MEMORY.total_allocated() - before) as f64 / source.len() as f64
            });
            assert!(large < 2.5 * small, "{name}: {small} then {large} bytes for each byte");
        }
    });
}

#[test]
fn columns_take_no_more_memory_for_more_rows() {
    on_small_stack(|| {
        for source in ["if(C > 1, sin(C), ln(C))", "sum(k in 1..2, k C)"] {
            let (vm, program) = (Vm::new(), compile(source));
            let [_, few, many] = [400_000, 400_000, 4_000_000].map(|rows| {
                let mut values = vec![2.0; rows];
                let before = MEMORY.total_allocated();
                vm.run_all(&program, &[("C", Column::Output)], &mut values, &mut NoHost).unwrap();
                MEMORY.total_allocated() - before
            });
            assert!(many < few + 100_000, "{source}: {few} then {many} bytes");
        }
    });
}

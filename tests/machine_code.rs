//! What the compiler writes, and what `decode` takes and refuses.

mod common;

use common::compile;
use jeval::{ErrorKind, Program, Vm};

fn run(code: &str) -> f64 {
    Vm::new().run(&Program::decode(code).unwrap()).unwrap()
}

#[test]
fn constants_fold_and_the_documented_code_is_exact() {
    assert_eq!(compile("(1+2*(5-9))*5").encode(), ".retNum -35.0\n");
    assert_eq!(compile("if(1 < 2 < 3 and not 0, max(1, 2), 5) + (3 < 2 < 4)").encode(), ".retNum 2.0\n");
    assert_eq!(
        compile("5sin(0.5pi)").encode(),
        ".initVar pi -> r0\n.time 0.5 -> r0\n.sin r0 -> r0\n.time 5.0 -> r0\n.return r0\n"
    );
}

#[test]
fn work_is_shared_until_an_assignment_spoils_it() {
    let count = |source: &str, command: &str| compile(source).encode().matches(command).count();
    assert_eq!(count("sin(x+1) * sin(x+1) + if(x, sin(x+1), 2)", ".sin"), 1);
    assert_eq!(count("a = sin(x); x = a; sin(x)", ".sin"), 2);
    assert_eq!(count("random() + random()", ".random"), 2);
    assert_eq!(count("f(a, b) = a b; f(x, y)", ".call"), 0);
    assert_eq!(count("sum(k in 1..3, 1)", ".series"), 1);
}

#[test]
fn a_longer_register_file_is_asked_for_first() {
    let nested = (1..40).fold("C".to_owned(), |inner, level| format!("sin(C+{level})*({inner})"));
    assert!(compile(&nested).encode().starts_with(".initReg 4"));
    assert!(
        !compile(&(1..99).map(|n| format!("sin(C/{n})")).collect::<Vec<_>>().join("+")).encode().contains(".initReg")
    );
}

#[test]
fn numbers_are_spelled_as_java_does_with_the_fewest_digits() {
    for (source, spelling) in [
        ("5", "5.0"),
        ("9999999", "9999999.0"),
        ("1e7", "1.0E7"),
        ("2e23", "2.0E23"),
        ("0.001", "0.001"),
        ("0.00012", "1.2E-4"),
        ("-0", "-0.0"),
        ("-1/0", "-Infinity"),
        ("0/0", "NaN"),
    ] {
        let code = compile(source).encode();
        assert_eq!(code, format!(".retNum {spelling}\n"));
        assert_eq!(Program::decode(&code).unwrap().encode(), code);
    }
}

#[test]
fn older_and_looser_forms_are_read() {
    let code = "\u{feff}# older\r\n\r\n  .const 2_0.5e-1 -> 0\n.opposite -> r0 # negate\n.pass\n.toInt r0 -> r1\n\
                .abs r1 -> r2\n.return r2\n.min r2 r0 -> r3";
    assert_eq!(run(code), 3.0);
    assert_eq!(run(".initReg 3\n.acc .5 -> r15\n.return r15"), 0.5);
    assert_eq!(run(".pass"), 0.0);
    assert_eq!(run(".retNum 1\n.exit\n.retNum 2"), 1.0);
}

#[test]
fn bad_code_is_refused_at_its_line() {
    for (bad, kind) in [
        (".return r16", ErrorKind::Syntax),
        (".return r-1", ErrorKind::Syntax),
        (".return r99999999999", ErrorKind::Syntax),
        (".retrun r0", ErrorKind::Syntax),
        (".add r0 -> r0", ErrorKind::Syntax),
        (".return r0 r1", ErrorKind::Syntax),
        (".const x -> r0", ErrorKind::Syntax),
        (".initVar 2x -> r0", ErrorKind::Syntax),
        (".apply nope r0 -> r0", ErrorKind::Syntax),
        (".apply pow r0 -> r0", ErrorKind::Syntax),
        (".series sum r0 -> r0", ErrorKind::Syntax),
        (".initReg 1.5", ErrorKind::Syntax),
        (".initReg 1000001", ErrorKind::Limit),
        (".end", ErrorKind::Syntax),
        (".else", ErrorKind::Syntax),
        (".if r0", ErrorKind::Syntax),
        (".while r0", ErrorKind::Syntax),
        (".loop\n.end", ErrorKind::Syntax),
        (".break", ErrorKind::Syntax),
        (".call f -> r0", ErrorKind::Syntax),
        (".call f -> r0\n.function f 1\n.end", ErrorKind::Arity),
        (".host net r0 -> r0", ErrorKind::Name),
    ] {
        let error = Program::decode(&format!(".retNum 1\n\n{bad}\n")).err().expect(bad);
        assert_eq!(error.kind(), kind, "{error}");
        assert!(error.to_string().contains("formula:3:"), "{error}");
    }
    for bad in [
        "",
        "# nothing",
        ".function f 0\n.setVar r0 -> x\n.end",
        ".function f 0\n.end\n.function f 0\n.end",
        ".if r0\n.function f 0\n.end\n.end",
        ".loop\n.continue\n.while r0\n.end",
        ".loop\n.if r0\n.while r0\n.end\n.end",
        ".for r0 r0 -> r0\n.series sum r0 r0 -> r0\n.break\n.end\n.end",
        ".initReg 20\n.function f 0\n.return r19\n.end",
    ] {
        assert_eq!(Program::decode(bad).err().expect(bad).kind(), ErrorKind::Syntax, "{bad}");
    }
}

#[test]
fn hand_written_loops_and_recursion_meet_the_limits() {
    let vm = Vm::new();
    vm.set_step_limit(1_000_000).unwrap();
    for (endless, limit) in [
        (".const 1 -> r0\n.loop\n.while r0\n.continue\n.end", "step limit"),
        (".call f -> r0\n.function f 0\n.call f -> r0\n.end", "call depth"),
        (".call f -> r0\n.function f 0\n.initReg 9999\n.call f -> r0\n.end", "registers"),
    ] {
        assert!(vm.run(&Program::decode(endless).unwrap()).unwrap_err().message().contains(limit));
    }
}

#[test]
fn relinking_refuses_only_a_called_name_that_means_two_functions() {
    let with_key = |key| {
        let compiler = jeval::Compiler::new();
        compiler.define_host("h", 1, key).unwrap();
        compiler.compile("h(1)").unwrap()
    };
    let (first, second) = (with_key(1), with_key(2));
    let joined = first.encode() + &second.encode();
    let both = || first.hosts().iter().chain(second.hosts());

    assert_eq!(Program::relink(&joined, first.hosts()).unwrap().hosts(), first.hosts());
    assert_eq!(Program::relink(&joined, both()).err().unwrap().kind(), ErrorKind::Name);
    assert!(Program::relink(".retNum 1", both()).unwrap().hosts().is_empty());
}

#[test]
fn a_trial_keeps_its_functions_only_if_its_run_succeeds() {
    let (compiler, vm) = (jeval::Compiler::new(), Vm::new());
    let run = |source| compiler.trial(source)?.run(&compiler, |program| vm.run(program));
    assert_eq!(run("f(x) = 2x; f(1)").unwrap(), 2.0);
    assert!(run("f(x) = 3x; f(missing)").is_err());
    assert_eq!(run("f(1)").unwrap(), 2.0);
}

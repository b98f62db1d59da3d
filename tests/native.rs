//! Native code does what the interpreter does: the bits, the steps, the polls and the errors.

mod common;

use std::thread;

use common::generate::{awkward, check, formula, rows, script, script_with_clauses};
use common::large::{FAMILIES, repeat};
use common::{bits, compile, run_all, vm_with};
use jeval::{Compiler, Expression, Host, NoHost, Program, Vm};
use proptest::strategy::Strategy;

/// Counts its polls, and interrupts at one of them.
#[derive(Default)]
struct Polled {
    polls: u32,
    interrupts_at: Option<u32>,
}

impl Host for Polled {
    fn is_interrupted(&mut self) -> bool {
        self.polls += 1;
        self.interrupts_at == Some(self.polls)
    }
}

/// All that a caller can see of a run: its bits or its whole report, the variables after it, and the count of polls.
type Seen = (Result<u64, String>, Vec<(String, u64)>, u32);

fn observe(vm: &Vm, program: &Program, interrupts_at: Option<u32>) -> Seen {
    let (vm, mut host) = (vm.try_clone().unwrap(), Polled { polls: 0, interrupts_at });
    let outcome = vm.run_with(program, &mut host).map(bits).map_err(|error| error.to_string());
    let variables = vm.variables().unwrap().into_iter().map(|(name, value)| (name, bits(value.as_number().unwrap())));
    (outcome, variables.collect(), host.polls)
}

fn seeded(row: [f64; 3]) -> Vm {
    let vm = vm_with(&[("x", row[0]), ("y", row[1]), ("z", row[2])]);
    vm.set_seed(7).unwrap();
    vm
}

/// Two copies of a program: one that the interpreter keeps, and one with native code unless it is refused that.
fn twins(vm: &Vm, make: impl Fn() -> Program) -> Option<[Program; 2]> {
    let (interpreted, native) = (make(), make());
    let vm = vm.try_clone().unwrap();
    vm.tier(&interpreted).unwrap().forbid();
    vm.tier(&native).unwrap().compile().then_some([interpreted, native])
}

fn twins_of(vm: &Vm, source: &str) -> [Program; 2] {
    twins(vm, || compile(source)).unwrap_or_else(|| panic!("no native code for {source}"))
}

/// The lowest step limit under which a run ends well, or else the default.
fn steps_needed(vm: &Vm, program: &Program) -> i64 {
    let (mut too_few, mut enough) = (-1, 100_000_000);
    while enough - too_few > 1 {
        let middle = i64::midpoint(too_few, enough).min(2 * too_few + 4);
        vm.set_step_limit(middle).unwrap();
        if observe(vm, program, None).0.is_ok() { enough = middle } else { too_few = middle }
    }
    enough
}

/// Checks so many sources, and gives how many of them had native code.
fn agree(cases: u32, sources: impl Strategy<Value = String>) -> u32 {
    let compiled = std::cell::Cell::new(0);
    check(cases, (sources, rows()), |(source, rows)| {
        let Some([interpreted, native]) = twins(&seeded(rows[0]), || compile(&source)) else { return };
        compiled.set(compiled.get() + 1);
        for &row in &rows {
            let vm = seeded(row);
            vm.set_step_limit(1_000_000).unwrap();
            let (actual, expected) = (observe(&vm, &native, None), observe(&vm, &interpreted, None));
            assert_eq!(actual.0, expected.0);
            assert_eq!(actual.1, expected.1);
        }
        let (vm, xs) = (seeded(rows[0]), rows.iter().map(|row| row[0]).collect::<Vec<_>>());
        let needed = steps_needed(&vm, &interpreted);
        for limit in [needed, (needed - 1).max(0), needed / 2] {
            vm.set_step_limit(limit).unwrap();
            assert_eq!(observe(&vm, &native, None).0, observe(&vm, &interpreted, None).0, "with {limit} steps");
            let column = |program| {
                let outcome = run_all(&vm.try_clone().unwrap(), program, &[("x", &xs)], xs.len());
                outcome
                    .map(|values| values.into_iter().map(bits).collect::<Vec<_>>())
                    .map_err(|error| error.to_string())
            };
            assert_eq!(column(&native), column(&interpreted));
        }
    });
    compiled.get()
}

#[test]
fn formulas_agree() {
    assert_eq!(agree(600, formula()), 600);
}

#[test]
fn scripts_agree() {
    let compiled = agree(200, script());
    assert!(compiled > 190, "only {compiled} had native code");
}

#[test]
fn scripts_with_clauses_agree() {
    let compiled = agree(100, script_with_clauses());
    assert!(compiled > 50, "only {compiled} had native code");
}

#[test]
fn every_operation_agrees_on_awkward_numbers() {
    let unary = "-x; !x; ~x; x°; x!; x and 1; !(x < 1); abs(x); sign(x); isnan(x); floor(x); ceil(x); trunc(x); round(x); \
                 sqrt(x); cbrt(x); exp(x); ln(x); log(x); log2(x); sin(x); cos(x); tan(x); asin(x); erfc(x); x + 0; x * 2";
    let binary = "x+y; x-y; x*y; x/y; x//y; x%y; mod(x, y); x^y; atan2(x, y); round(x, y); min(x, y); max(x, y); x<y; \
                  x<=y; x>y; x>=y; x==y; x!=y; x<<y; nPr(x, y); x<y ? x : y; x>y ? x : y; x ? y : 2; x or y; -x * -y";
    let numbers = awkward();
    for source in unary.split(';').chain(binary.split(';')) {
        let function = || Expression::parse(source).unwrap().function(&["y", "x"]).unwrap();
        let (interpreted, native) = (function(), function());
        interpreted.tier().forbid();
        assert!(native.tier().compile(), "{source}");
        for arguments in numbers.iter().flat_map(|&y| numbers.iter().map(move |&x| [y, x])) {
            let expected = interpreted.call(&arguments, &mut NoHost).unwrap();
            assert_eq!(native.call_if_hot(&arguments).map(bits), Some(bits(expected)), "{source} at {arguments:?}");
        }
        assert!(native.call(&[1.0], &mut NoHost).unwrap_err().message().contains("takes 2 values"));
    }
}

const LONG_RUNS: [&str; 6] = [
    "t = 0; for i in 1..300000 { t += random(i) }; t",
    "n = 0; while (n < 700) { n += 1; for i in 1..n { x += sin(i) } }; x",
    "f(k) = if(k < 2, k + random(), f(k-1) + f(k-2)); f(25)",
    "sum(i in 1..600, sum(k in 1..i, random(k)))",
    "t = 0; for i in 1..200000 { try { t += i } except { t = 0 } }; t",
    "def walk(n) { t = 0; for i in 1..n { t += y }; t }; for k in 1..700 { y = walk(k) / k + 1 }",
];

#[test]
fn a_long_run_polls_and_stops_at_the_same_steps() {
    for source in LONG_RUNS {
        let vm = seeded([1.0, 2.0, 3.0]);
        let [interpreted, native] = twins_of(&vm, source);
        let polls = observe(&vm, &interpreted, None).2;
        assert!(polls >= 10, "{source}");
        for (limit, interrupts_at) in [(i64::MAX, None), (150_000, None), (i64::MAX, Some(1)), (i64::MAX, Some(polls))]
        {
            vm.set_step_limit(limit).unwrap();
            let expected = observe(&vm, &interpreted, interrupts_at);
            assert_eq!(expected.0.is_ok(), limit == i64::MAX && interrupts_at.is_none());
            assert_eq!(observe(&vm, &native, interrupts_at), expected, "{source}");

            // This copy gets hot in its first run, which starts again unseen.
            let cold = compile(source);
            assert_eq!(observe(&vm, &cold, interrupts_at), expected, "{source}");
            assert_eq!(vm.try_clone().unwrap().tier(&cold).unwrap().is_native(), interrupts_at != Some(1), "{source}");
        }
    }
}

#[test]
fn a_program_is_compiled_only_once_it_is_hot() {
    let vm = seeded([1.0, 2.0, 3.0]);
    let many_variables = repeat(40, |n| format!("v{n} * {n} + ")) + "x";
    (0..40).for_each(|n| vm.set_var(&format!("v{n}"), f64::from(n)).unwrap());
    for source in ["sqrt((x+1)(x+2))", "t = 0; for i in 1..10 { t += i }; t", &many_variables] {
        let program = compile(source);
        let first = vm.run(&program).unwrap();
        for (runs, is_native) in [(100, false), (100_000, true)] {
            (0..runs).for_each(|_| assert_eq!(vm.run(&program).unwrap(), first));
            assert_eq!(vm.tier(&program).unwrap().is_native(), is_native, "{source}");
        }
    }
    let series = compile("sum(k in 1..1e6, k)");
    assert_eq!(vm.run(&series).unwrap(), 500_000_500_000.0);
    assert!(!vm.tier(&series).unwrap().is_native(), "the columns engine does its work");
}

#[test]
fn a_hot_script_still_takes_variables_of_other_kinds() {
    let vm = seeded([1.0, 2.0, 3.0]);
    let [_, native] = twins_of(&vm, "t = x; for i in 1..3 { t += x }; t");
    assert_eq!(vm.run(&native).unwrap(), 4.0);
    vm.set_value("x", "a".into()).unwrap();
    assert_eq!(vm.run_value(&native, &mut NoHost).unwrap(), "aaaa".into());
}

fn on_tiny_stack(work: impl FnOnce() + Send) {
    thread::scope(|scope| _ = thread::Builder::new().stack_size(96 << 10).spawn_scoped(scope, work).unwrap());
}

#[test]
fn recursion_fits_a_tiny_stack_and_meets_the_same_limits() {
    let terms = repeat(150, |n| format!("sin(n + {n}) + "));
    let sources = [
        "f(n) = if(n < 1, random(), 1 + f(n - 1)); f(x)".into(),
        "f(n) = if(n < 1, y, sum(k in 1..1, f(n - k))); y = 5; f(x)".into(),
        format!("f(n) = if(n < 1, 0, {terms} f(n - 1)); f(x)"),
    ];
    let vm = seeded([0.0; 3]);
    let mut codes = sources.map(|source: String| compile(&source).encode()).to_vec();
    codes.push(codes[0].replace(".function f 1\n", ".function f 1\n.initReg 2000\n"));
    assert_ne!(codes[3], codes[0]);
    on_tiny_stack(|| {
        for code in &codes {
            let [interpreted, native] = twins(&vm, || Program::decode(code).unwrap()).expect(code);
            for depth in [0.0, 20.0, 498.0, 499.0, 999.0, 1_000.0, 1e9] {
                vm.set_var("x", depth).unwrap();
                assert_eq!(observe(&vm, &native, None), observe(&vm, &interpreted, None), "{depth} in {code}");
            }
            assert!(observe(&vm, &native, None).0.unwrap_err().contains("limit of 1,000"));
        }
    });
}

#[test]
fn a_large_program_is_left_to_the_interpreter() {
    for (name, family) in FAMILIES {
        let (small, large) = (family(12), family(5_000));
        let vm = Vm::new();
        let [interpreted, native] = twins_of(&vm, &small);
        assert_eq!(observe(&vm, &native, None), observe(&vm, &interpreted, None), "{name}");
        assert!(!vm.tier(&compile(&large)).unwrap().compile(), "{name}");
    }
}

#[test]
fn programs_on_values_and_those_that_call_the_host_are_not_compiled() {
    let (compiler, vm) = (Compiler::new(), Vm::new());
    compiler.define_host("host", 1, 0).unwrap();
    for program in [compiler.compile("host(A)"), compiler.compile("[A, 2][B]"), Compiler::decimal().compile("A / 3")] {
        assert!(!vm.tier(&program.unwrap()).unwrap().compile());
    }
}

#[test]
fn a_panic_in_the_host_passes_native_code() {
    struct Panicking;
    impl Host for Panicking {
        fn is_interrupted(&mut self) -> bool {
            std::panic::resume_unwind(Box::new("from the host"))
        }
    }
    let vm = seeded([0.0; 3]);
    let [_, native] = twins_of(&vm, LONG_RUNS[2]);
    let panic = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| vm.run_with(&native, &mut Panicking)));
    assert_eq!(panic.unwrap_err().downcast_ref(), Some(&"from the host"));
}

#[test]
fn threads_share_a_function_while_it_gets_hot() {
    let function = Expression::parse("x * pi + sin(y)").unwrap().function(&["x", "y"]).unwrap();
    let call_often = || {
        for x in (0..200_000).map(f64::from) {
            assert_eq!(function.call(&[x, 0.0], &mut NoHost).unwrap(), x * std::f64::consts::PI);
        }
    };
    thread::scope(|scope| (0..4).for_each(|_| _ = scope.spawn(call_often)));
    assert!(function.tier().is_native());
}

//! Values that grow without end get a `limit` error and change nothing.

use jeval::{Compiler, Host, NoHost, Program, Result, Value, Vm};

use crate::common::large::repeat;
use crate::common::{self, compile};
use crate::{MEMORY, assert_limit, on_small_stack};

fn run(vm: &Vm, source: &str) -> Result<Value> {
    vm.run_value(&Compiler::new().compile(source)?, &mut NoHost)
}

#[test]
fn endless_growth_ends_at_a_limit_that_nothing_catches() {
    on_small_stack(|| {
        for (source, limit) in [
            ("s = 'a'; while (1) { s += s }", "memory limit"),
            ("s = 'a' * 1e18", "memory limit"),
            ("a = [1, 2]; for i in 1..60 { a = [a, a] }; str(a)", "memory limit"),
            ("a = []; while (1) { a = [a, 0] }", "depth of a value"),
            ("r = {}; while (1) { r = {next: r} }", "depth of a value"),
            ("xs = []; while (1) { xs += [1] }", "memory limit"),
            ("s = 'a' * 1e6; i = 0; while (1) { i += 1; $i = s + i }", "memory limit"),
            ("def f(s) { t = s + 1; len(f(t) + t) }; f('a' * 1e6)", "memory limit"),
            ("s = 'a' * 1e7; while (1) { t = upper(s) }", "step limit"),
            ("replace('a' * 1e5, 'a', 'b' * 1e5)", "memory limit"),
            ("while (1) { try { fail('x') } except { } }", "step limit"),
        ] {
            let vm = Vm::new();
            vm.set_step_limit(10_000_000).unwrap();
            let before = vm.variables().unwrap();
            let guarded = source.replace("f('a' * 1e6)", "try { f('a' * 1e6) } except { 0 }");
            assert_limit(run(&vm, &format!("A = 7; $0 = 7; {guarded}")), limit);
            assert_eq!(vm.variables().unwrap(), before, "{source}");
            assert_eq!(run(&vm, "$0").unwrap(), 0.0.into());
        }
    });
}

#[test]
fn a_pathological_pattern_takes_linear_time() {
    on_small_stack(|| {
        let vm = Vm::new();
        vm.set_step_limit(1_000_000).unwrap();
        assert_eq!(run(&vm, "matches('a' * 5000, '(a*)*b')").unwrap(), false.into());
        assert!(run(&vm, "matches('a', '((a{1000}){1000}){1000}')").is_err());
        assert!(run(&vm, "matches('a', '(' * 1e5 + ')' * 1e5)").is_err());
    });
}

#[test]
fn the_memory_limit_covers_all_of_a_vm() {
    on_small_stack(|| {
        let vm = Vm::new();
        vm.set_memory_limit(1 << 20).unwrap();
        run(&vm, "a = 'a' * 4e5; $1 = 'b' * 4e5").unwrap();
        assert_limit(run(&vm, "c = 'c' * 4e5"), "1 MiB");
        assert_limit(vm.set_value("c", "c".repeat(400_000).into()), "1 MiB");
        run(&vm, "a = 0; c = 'c' * 4e5").unwrap();
        vm.clear().unwrap();
        run(&vm, "d = 'd' * 9e5").unwrap();
    });
}

#[test]
fn an_interrupt_does_not_wait_for_finally() {
    struct Impatient;
    impl Host for Impatient {
        fn is_interrupted(&mut self) -> bool {
            true
        }
    }
    on_small_stack(|| {
        let source =
            "try { try { while (1) { s = 'a' } } finally { while (1) { } } } except { 1 } finally { fail('late') }";
        assert_limit(Vm::new().run_value(&compile(source), &mut Impatient), "interrupted");
    });
}

#[test]
fn nesting() {
    on_small_stack(|| {
        for (open, close) in [
            ("len([", ", 0])"),
            ("{a: ", "}.a"),
            ("[0, 1][", "]"),
            ("null ?? ", ""),
            ("$(", ")"),
            ("sum(k in [1,], ", ")"),
            ("ifs(1, ", ")"),
            ("'' || (", ")"),
            ("try { ", " } except { }"),
            ("try { x = 'a' } finally { ", " }"),
            ("for i in 1..1 { try { if (A) { break }; ", " } finally { } }"),
            ("with 'a' as v { ", " }"),
            ("do { ", " }"),
        ] {
            let nested = |depth| open.repeat(depth) + "B" + &close.repeat(depth);
            let program = compile(&nested(300));
            let value = Vm::new().run_value(&program, &mut NoHost).unwrap();
            assert_eq!(Vm::new().run_value(&Program::decode(&program.encode()).unwrap(), &mut NoHost).unwrap(), value);
            assert!(program.classes().len() < 300 * 30, "{open}");
            for depth in [499, 999] {
                if let Err(error) = run(&Vm::new(), &nested(depth)) {
                    assert!(error.message().contains("nesting"), "{open}: {}", error.message());
                }
            }
            assert_limit(run(&Vm::new(), &nested(50_000)), "nesting");
        }
        for link in [".a", "[0]", "[:]", ".trim()"] {
            assert_limit(run(&Vm::new(), &format!("null{}", link.repeat(50_000))), "nesting");
        }
    });
}

#[test]
fn changing_a_value_in_a_loop_takes_constant_work() {
    on_small_stack(|| {
        for (start, change) in [
            ("v = []", "v += [i]"),
            ("v = ''", "v += 'ab'"),
            ("v = ''", "v = v & i & ','"),
            ("v = map(k in 0..n, 0)", "v[i] = v[i - 1] + 1"),
            ("v = {xs: []}", "v.xs += [i]"),
            ("v = [map(k in 0..n, 0),]", "v[0][i] = len(v[0])"),
            ("v = {}", "v[str(i)] = (v[str(i - 1)] ?? 0) + 1"),
        ] {
            let body = format!("{start}; for i in 1..n {{ {change} }}; len(v)");
            for source in [body.clone(), format!("def f() {{ {body} }}; f()")] {
                let [few, many] = [2_000.0, 20_000.0].map(|rounds| {
                    let (vm, before) = (common::vm_with(&[("n", rounds)]), MEMORY.total_allocated());
                    vm.set_step_limit(20 * rounds as i64).and_then(|()| run(&vm, &source)).expect(&source);
                    MEMORY.total_allocated() - before
                });
                assert!(many < 25 * few, "{source}: {few} then {many} bytes");
            }
        }
    });
}

#[test]
fn ten_times_the_text_takes_about_ten_times_the_memory() {
    on_small_stack(|| {
        let families: [fn(usize) -> String; 7] = [
            |size| format!("len([{}0])", repeat(size, |n| format!("C + {n}, "))),
            |size| format!("len({{{}}})", repeat(size, |n| format!("f{n}: C, "))),
            |size| format!("len(''{})", repeat(size, |n| format!(" & {n}"))),
            |size| format!("len(''{})", repeat(size, |_| " + 'a'".into())),
            |size| format!("switch(C, {}0)", repeat(size, |n| format!("'k{n}', {n}, "))),
            |size| {
                repeat(size, |n| format!("try {{ v{n} = num('1') }} except {{ v{n} = 0 }} finally {{ A += 1 }}\n"))
                    + "v0"
            },
            |size| format!("r = {{}}\n{}len(r)", repeat(size, |n| format!("r.f{n} = cot({n}) + true\n"))),
        ];
        for text in families {
            let [small, large] = [1_000, 10_000].map(|size| {
                let (source, before) = (text(size), MEMORY.total_allocated());
                common::large::exercise(&source);
                (MEMORY.total_allocated() - before) as f64 / source.len() as f64
            });
            assert!(large < 2.5 * small, "{}: {small} then {large} bytes for each byte", text(1));
        }
    });
}

#[test]
fn a_list_that_is_cut_short_gives_its_room_back() {
    on_small_stack(|| {
        let (vm, before) = (Vm::new(), MEMORY.allocated());
        run(&vm, "xs = []; for i in 1..20 { y = map(k in 1..1e5, k); y[1:] = []; xs += [y] }").unwrap();
        assert!(MEMORY.allocated().saturating_sub(before) < 4 << 20);
    });
}

/// Were the long value read for each message, these would take hours.
#[test]
fn an_error_reads_only_the_start_of_a_long_value() {
    on_small_stack(|| {
        for mistake in ["s - 1", "r - 1", "num(r)", "r.b", "s[0.5]", "[1, 2][s]", "if (s) { 1 }"] {
            let vm = Vm::new();
            vm.set_step_limit(5_000_000).unwrap();
            let source = format!("s = 'a' * 1e7; r = {{}}; r[s] = 1; while (1) {{ try {{ {mistake} }} except {{ }} }}");
            assert_limit(run(&vm, &source), "step limit");
        }
    });
}

#[test]
fn counting_choices_costs_steps() {
    let vm = Vm::new();
    vm.set_step_limit(1_000).unwrap();
    run(&vm, "for i in 1..100 { x = gcd(1000 + i, 500) }").unwrap();
    assert_limit(run(&vm, "for i in 1..100 { x = nCr(1000 + i, 500) }"), "step limit");
}

/// To count the memory anew in each round, which reads every `$` variable, would take hours.
#[test]
fn storing_a_shared_value_is_no_new_memory() {
    const SOURCE: &str = "for k in 1..100000 { $k = 1 }; big = 'x' * 3e7; for k in 1..1e6 { $(0) = big }; 1";
    on_small_stack(|| assert_eq!(run(&Vm::new(), SOURCE).unwrap(), 1.0.into()));
}

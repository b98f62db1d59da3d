//! The columns engine at each SIMD level, on any number of threads.

mod common;

use common::generate::awkward;
use common::{bits, compile, run_all};
use jeval::{ErrorKind, Vm};

const SOURCES: &[&str] = &[
    "sqrt((x+1)(x+2)) - (3-x)/(2y-1)",
    "sin(x)*exp(-x/500)+ln(x) + cos(y) tan(y) + log(x) log2(y)",
    "x^y + x^3 + x^-2 + x^0.3 + 2^x",
    "if(x < y, floor(x) + ceil(y), trunc(x) + x // y) + (x == y) + (x != y) + (not x) + isnan(y)",
    "min(x, y) / max(x, y) + abs(x) + round(y) + x % y",
    "cot(x) + sech(y) + acot(x) deg(y) + median(x, y, 1, 2) + stdev(x, y, 3)",
    "expm1(x) + log1p(y) + erf(x) erfc(y) + tgamma(x) / lgamma(y)",
    "gcd(round(x), round(y), 12) + lcm(round(x), round(y), 2) + nCr(round(x), round(y)) / nPr(round(x), 2)",
    "def f(a) { if (a > 1) { if (a > y) { return a }; a = -a }; a + random() }; t = f(x); if (t) { t = f(y) }; t",
];

#[test]
fn rows_have_the_bits_of_single_runs() {
    let values: Vec<f64> = awkward().into_iter().chain((0..180).map(|step| f64::from(step) * 0.77 - 40.0)).collect();
    let (xs, ys): (Vec<f64>, Vec<f64>) = values.iter().flat_map(|&x| values.iter().map(move |&y| (x, y))).unzip();
    for source in SOURCES {
        let (program, vm) = (compile(source), Vm::new());
        vm.set_seed(1).unwrap();
        let single = |(&x, &y): (&f64, &f64)| {
            vm.set_var("x", x).and(vm.set_var("y", y)).and(vm.run(&program)).map(bits).unwrap()
        };
        let expected: Vec<u64> = xs.iter().zip(&ys).map(single).collect();
        for (threads, rows) in [(1, 0), (1, 1), (1, 13), (1, xs.len()), (2, xs.len()), (5, xs.len() - 1)] {
            vm.set_seed(1).and(vm.set_threads(threads)).unwrap();
            let results = run_all(&vm, &program, &[("x", &xs[..rows]), ("y", &ys[..rows])], rows).unwrap();
            assert_eq!(results.into_iter().map(bits).zip(&expected).position(|(a, &b)| a != b), None, "{source}");
        }
    }
}

/// The level is read once for a process, so each gets its own. One that the machine lacks means its best.
#[test]
fn that_holds_at_every_simd_level() {
    for level in ["avx512", "avx2", "neon", "scalar"] {
        let mut child = std::process::Command::new(std::env::current_exe().unwrap());
        let output = child.args(["--exact", "rows_have_the_bits_of_single_runs"]).env("JEVAL_SIMD", level).output();
        let output = String::from_utf8(output.unwrap().stdout).unwrap();
        assert!(output.contains("ok. 1 passed"), "{level}: {output}");
    }
}

#[test]
fn the_step_limit_is_for_each_row() {
    let vm = Vm::new();
    vm.set_step_limit(10).unwrap();
    let mut xs = vec![10.0; 5_000];
    let program = compile("sum(k in 1..x, k)");
    assert_eq!(run_all(&vm, &program, &[("x", &xs)], xs.len()).unwrap(), [55.0; 5_000]);
    xs[4_321] = 11.0;
    assert_eq!(run_all(&vm, &program, &[("x", &xs)], xs.len()).unwrap_err().kind(), ErrorKind::Limit);

    vm.set_step_limit(0).unwrap();
    let calls = compile("def f(a) { t = a; t }; if(x > 10, f(x), 0)");
    assert!(run_all(&vm, &calls, &[("x", &[1.0, 2.0])], 2).is_ok());
    assert!(run_all(&vm, &calls, &[("x", &[1.0, 20.0])], 2).is_err());
}

#[test]
fn random_numbers_are_even_and_in_range() {
    let vm = Vm::new();
    vm.set_seed(0).unwrap();
    let mut counts = [0u32; 100];
    for cell in run_all(&vm, &compile("10 floor(random(10)) + floor(10 random(0))"), &[], 100_000).unwrap() {
        counts[cell as usize] += 1;
    }
    assert!(counts.iter().all(|count| (850..1150).contains(count)), "{counts:?}");
}

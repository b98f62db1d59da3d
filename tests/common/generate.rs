//! Seeded random formulas and scripts over `x`, `y` and `z`.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

fn shapes(kinds: &[&str]) -> Vec<&'static str> {
    let lines = || include_str!("../data/shapes.tsv").lines().filter_map(|line| line.split_once('\t'));
    kinds.iter().flat_map(|kind| lines().find(|(name, _)| name == kind).unwrap().1.split('\t')).collect()
}

pub fn awkward() -> Vec<f64> {
    shapes(&["awkward"]).iter().map(|text| text.parse().unwrap()).collect()
}

/// Runs `test` on `cases` values, the same ones every time.
pub fn check<S: Strategy>(cases: u32, strategy: S, test: impl Fn(S::Value)) {
    let config = Config { cases, failure_persistence: None, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let outcome = runner.run(&strategy, |value| {
        test(value);
        Ok(())
    });
    outcome.unwrap();
}

fn nested(leaves: Vec<&'static str>, shapes: Vec<&'static str>, depth: u32) -> BoxedStrategy<String> {
    let node = move |inner: BoxedStrategy<String>| {
        (select(shapes.clone()), inner.clone(), inner).prop_map(|(shape, a, b)| shape.replace('@', &a).replace('$', &b))
    };
    select(leaves).prop_map(String::from).prop_recursive(depth, 24, 2, node).boxed()
}

pub fn formula() -> BoxedStrategy<String> {
    nested(shapes(&["leaf"]), shapes(&["unary", "binary", "binary"]), 4)
}

/// A formula that has a derivative nearly everywhere.
pub fn smooth_formula() -> BoxedStrategy<String> {
    nested(vec!["x", "x", "x", "y", "2", "0.3"], shapes(&["smooth"]), 3)
}

fn statements(kinds: &[&str], value: BoxedStrategy<String>, exit: &'static str) -> BoxedStrategy<String> {
    let assignment = (select(&["x", "y", "z"][..]), select(&["=", "+=", "*="][..]), value.clone())
        .prop_map(|(name, op, value)| format!("{name} {op} {value}"));
    let shapes = [shapes(kinds), vec!["@\n$", exit]].concat();
    let node = move |inner: BoxedStrategy<String>| {
        (select(shapes.clone()), inner.clone(), inner, value.clone())
            .prop_map(|(shape, a, b, value)| shape.replace('@', &a).replace('$', &b).replace('#', &value))
    };
    assignment.prop_recursive(3, 8, 2, node).boxed()
}

pub fn script() -> impl Strategy<Value = String> {
    script_of(&["statement"], "if (#) { return y }; @")
}

/// A script on numbers that needs the full reading.
pub fn script_with_clauses() -> impl Strategy<Value = String> {
    script_of(&["statement", "clause"], "if (#) { @; return y } finally { y += cot(z) }; $")
}

fn script_of(kinds: &[&str], exit: &'static str) -> impl Strategy<Value = String> + use<> {
    let small = || nested(shapes(&["leaf"]), shapes(&["unary", "binary", "binary"]), 2);
    let calls = nested(shapes(&["leaf"]), shapes(&["binary", "call", "call", "call", "call", "call", "call"]), 2);
    (small(), statements(kinds, small(), exit), statements(kinds, calls.clone(), "@; $; @"), calls).prop_map(
        |(f, g, main, last)| {
            let h = "h(n) = if(0 < n < 4, h(n-1) + x, n)";
            format!("f(x, z) = {f}\ndef g(x, y, z) {{ {g}; x + 2y + 3z }}\n{h}\nw = g(x, y, z)\n{main}\n0 + {last}")
        },
    )
}

pub fn rows() -> impl Strategy<Value = Vec<[f64; 3]>> {
    let value = || prop_oneof![select(awkward()), -10.0..10.0];
    prop::collection::vec([value(), value(), value()], 1..12)
}

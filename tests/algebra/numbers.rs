//! Formulas on numbers.

use crate::common::generate::{check, formula, rows, smooth_formula};
use crate::common::{self, bits};
use crate::parse;
use jeval::{Compiler, ErrorKind, Expression, NoHost};

fn at(expression: &Expression, [x, y, z]: [f64; 3]) -> f64 {
    let vm = common::vm_with(&[("x", x), ("y", y), ("z", z)]);
    vm.set_seed(3).unwrap();
    vm.run(expression.compile().unwrap()).unwrap()
}

#[test]
fn every_operation_is_printed_in_brackets() {
    for (source, printed) in [
        ("2 * x + 1", "((2*x)+1)"),
        ("-2^x²!", "(-(2^((x^2)!)))"),
        ("1 < x <= 3 and not y", "((1<x<=3) and (!y))"),
        ("x ? POW(1e22, .50) : √30°", "if(x,pow(1e22,0.5),sqrt((30°)))"),
        ("sum(k in 1..n, k) % 1e400", "(sum(k in 1..n,k)%(1/0))"),
    ] {
        assert_eq!(parse(source).text(), printed);
    }
    let special = parse("a + b + c + d").simplify(&[("b", f64::NAN), ("c", f64::NEG_INFINITY), ("d", -0.0)]).unwrap();
    assert_eq!(special.text(), "(((a+(0/0))+(-1/0))+(-0))");
    assert_eq!(parse(special.text()), special);
}

#[test]
fn printing_and_simplifying_change_no_result() {
    check(2000, (formula(), rows()), |(source, rows)| {
        let original = parse(&source);
        assert_eq!(parse(original.text()), original);
        // An unused replacement takes the text through the printer that writes only the brackets needed.
        assert_eq!(original.substitute("unused", &parse("1")).unwrap(), original);
        let filled = original.simplify(&[("y", rows[0][1])]).unwrap();
        assert_eq!(bits(at(&filled, rows[0])), bits(at(&original, rows[0])), "{filled}");
    });
}

#[test]
fn substitution_captures_nothing() {
    let substituted = |source, variable, value| parse(source).substitute(variable, &parse(value)).unwrap();
    assert_eq!(substituted("2 * x + 1", "x", "4 * x").text(), "((2*(4*x))+1)");
    assert_eq!(substituted("sum(k in 1..k, k)", "k", "3").text(), "sum(k in 1..3,k)");
    assert_eq!(substituted("sum(k in 1..3, k)", "x", "k").text(), "sum(k in 1..3,k)");
    let under_a_series = substituted("sum(y in 1..3, x y)", "x", "y");
    assert_eq!(at(&under_a_series, [0.0, 10.0, 0.0]), 60.0);
    assert_eq!(under_a_series.variables().unwrap(), ["y"]);
}

#[test]
fn simplifying_folds_constants_but_no_effect() {
    let simplified = parse("x * (y * atan(1))").simplify(&[("y", 4.0)]).unwrap();
    assert_eq!((simplified.text(), simplified.variables().unwrap()), ("(x*3.141592653589793)", vec!["x"]));
    assert_eq!(parse("0 random(1+1) + 0x + (x+0) + pi").simplify(&[]).unwrap(), parse("0 random(2) + 0x + (x+0) + pi"));
    assert_eq!(parse("if(1 < 2 < 3, --sin(x)*1, y)").simplify(&[]).unwrap(), parse("sin(x)"));
}

#[test]
fn derivatives_read_as_a_person_writes_them() {
    for (source, derivative) in [
        ("x^3", "3x^2"),
        ("5x^2 - 3x + y", "10x - 3"),
        ("sin(2x)", "2cos(2x)"),
        ("cos(x)", "-sin(x)"),
        ("x sin(x)", "sin(x) + x cos(x)"),
        ("ln(x)", "1/x"),
        ("1/x", "-(1/x^2)"),
        ("x/y", "1/y"),
        ("exp(-x)", "-exp(-x)"),
        ("if(x! > 2, x^2, y)", "if(x! > 2, 2x, 0)"),
        ("sum(k in 1..3, k x)", "sum(k in 1..3, k)"),
        ("sum(x in 1..3, x) + y!", "0"),
    ] {
        assert_eq!(parse(source).derivative("x").unwrap(), parse(derivative), "{source}");
    }
    for (source, slope) in [("sum(k in 0..3, x^k)", 1.0), ("hypot(x, y, 1)", 0.0)] {
        assert_eq!(at(&parse(source).derivative("x").unwrap(), [0.0; 3]), slope, "{source}");
    }
    assert_eq!(at(&parse("prod(k in 1..3, x - k)").derivative("x").unwrap(), [1.0; 3]), 2.0);
}

#[test]
fn derivatives_match_numeric_differences() {
    let compared = std::cell::Cell::new(0);
    check(3000, (smooth_formula(), 0.1..2.0, 0.1..2.0), |(source, x, y)| {
        let function = parse(&source);
        let value = |x| at(&function, [x, y, 0.0]);
        let slope = |left: f64, right: f64| (value(x + right) - value(x - left)) / (left + right);
        let (central, exact) = (slope(1e-6, 1e-6), at(&function.derivative("x").unwrap(), [x, y, 0.0]));
        let is_near = |other: f64| (other - central).abs() <= 1e-3 * (1.0 + central.abs());
        // Differences mean nothing near a jump or a pole, and at a constant on the edge of a domain (`sqrt(x-x)`) the
        // chain rule gives infinity times zero.
        let is_smooth = value(x).abs() < 1e4 && is_near(slope(1e-5, 0.0)) && is_near(slope(0.0, 1e-5));
        if is_smooth && exact.is_finite() {
            assert!(is_near(exact), "{exact}, not {central}");
            compared.set(compared.get() + 1);
        }
    });
    assert!(compared.get() > 1_800, "{}", compared.get());
}

#[test]
fn what_has_no_derivative_is_named() {
    let compiler = Compiler::new();
    compiler.define_host("net", 1, 0).unwrap();
    compiler.define("r(n) = if(n < 1, 1, r(n - 1))").unwrap();
    for (source, cause) in [("1 + fac(x)", "fac(x)"), ("2net(x)", "net(x)"), ("x & 1", "x & 1"), ("r(x)", "r(x)")] {
        let error = compiler.parse(source).unwrap().derivative("x").unwrap_err();
        assert_eq!(&source[error.span()], cause);
        assert!(error.message().contains("has no derivative"), "{error}");
    }
    assert_eq!(compiler.parse("x net(y)").unwrap().derivative("x").unwrap().text(), "net(y)");
}

#[test]
fn rewriting_reaches_into_formula_functions() {
    let compiler = Compiler::new();
    compiler.define("cos(a) = 99; area(r) = y r^2; total(a) = sum(k in 1..2, a k)").unwrap();
    let area = compiler.parse("area(x) + sin(x)").unwrap();
    assert_eq!(area.variables().unwrap(), ["y", "x"]);
    assert_eq!(at(&area.derivative("x").unwrap(), [0.0, 5.0, 0.0]), 1.0);
    assert_eq!(at(&area.derivative("y").unwrap(), [3.0, 5.0, 0.0]), 9.0);
    assert_eq!(area.simplify(&[("y", 2.0)]).unwrap().evaluate(&[("x", 0.0)], &mut NoHost).unwrap(), 0.0);
    let nested = compiler.parse("sum(k in 1..3, total(k x))").unwrap();
    assert_eq!(at(&nested.derivative("x").unwrap(), [0.0; 3]), 18.0);
}

#[test]
fn a_script_is_no_expression() {
    for script in ["a = 1", "f(x) = x; f(1)", "if (x) { 1 }"] {
        let error = Expression::parse(script).unwrap_err();
        assert!(error.kind() == ErrorKind::Syntax && error.message().contains("script"), "{error}");
    }
}

#[test]
fn a_name_with_any_character_prints_as_itself() {
    for c in ('\u{80}'..='\u{323AF}').filter(|c| !('\u{3400}'..='\u{D7A3}').contains(c)) {
        for expression in [format!("{c}"), format!("a{c}b")].iter().filter_map(|text| Expression::parse(text).ok()) {
            assert_eq!(Expression::parse(expression.text()).ok(), Some(expression), "{c:?}");
        }
    }
}

#[test]
fn the_derivatives_of_spelled_out_and_special_functions_match_differences() {
    const STEP: f64 = 1e-6;
    let names = "cot sec csc coth sech csch acot acoth rad deg expm1 log1p erf erfc".split(' ');
    // The median is at a tie of two arguments that both move with `x`.
    let others = ["median(x, 0, x, 9)", "median(x, 2x, 1)", "stdev(x, 2, 5x)"].map(String::from);
    for source in names.map(|name| format!("{name}(x)")).chain(others) {
        let function = parse(&source);
        let [below, above] = [-STEP, STEP].map(|step| at(&function, [1.3 + step, 0.0, 0.0]));
        let slope = at(&function.derivative("x").unwrap(), [1.3, 0.0, 0.0]);
        assert!((slope - (above - below) / (2.0 * STEP)).abs() < 1e-7, "{source}");
    }
}

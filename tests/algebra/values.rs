//! Formulas on texts, lists and records, and those that have two readings.

use jeval::{Compiler, Decimal, ErrorKind, Expression, Value};

use crate::common::case::{Variables, spelled};
use crate::parse;

fn on(expression: &Expression, data: &str) -> String {
    spelled(&Variables::read(data).value_of(expression))
}

fn simplified(expression: &Expression, data: &str) -> Expression {
    let Variables(values) = Variables::read(data);
    expression
        .simplify_values(&values.iter().map(|(name, value)| (&name[..], value.clone())).collect::<Vec<_>>())
        .unwrap()
}

#[test]
fn a_spelling_with_two_readings_is_kept() {
    for (source, printed) in [
        ("x[2] + 1", "(x[2]+1)"),
        ("a || b", "(a||b)"),
        ("xs == [5]", "(xs==[5])"),
        ("len(s) > 2", "(len(s)>2)"),
        ("2 PI r and true", "(((2*PI)*r) and true)"),
        ("0xFF + 1", "(0xFF+1)"),
        ("(xs[0])^2", "(xs[0])^2"),
        // These mean the same in both readings.
        ("2[x + 1]", "(2*(x+1))"),
        ("x > 1 || y < 2", "((x>1) or (y<2))"),
        ("[1 + 2]", "(1+2)"),
    ] {
        assert_eq!(parse(source).text(), printed);
    }
}

#[test]
fn values_and_their_parts_are_printed() {
    for (source, printed) in [
        ("country in ['DE', 'FR']", r#"(country in ["DE","FR"])"#),
        ("x not in (1)", "(!(x in (1)))"),
        ("`Unit Price` * `in` * `true`", "((`Unit Price`*`in`)*`true`)"),
        ("order->items[1:].`a b` ?? {n: 1, 'if': [2,]}", r#"(order.items[1:].`a b`??{n:1,"if":[2,]})"#),
        ("name.upper() || 'x' || 1", r#"(upper(name)&"x"&1)"#),
        ("sum(i in items, i.price * i.qty)", "sum(i in items,(i.price*i.qty))"),
        ("=IF(x = 1; 2,5; 15%)", "if((x==1),2.5,0.15)"),
    ] {
        assert_eq!(parse(source).text(), printed);
    }
}

#[test]
fn variables_are_whole_chains_without_constants() {
    let rule = parse("order.total > 5 and true and name != null and len(xs) > cot(x) and (bonus ?? 0)");
    assert_eq!(rule.variables().unwrap(), ["order.total", "name", "xs", "x", "bonus"]);
    assert!(rule.check(&["order", "name", "xs", "x"]).is_empty());
    assert!(rule.check(&["order.total", "name", "xs", "x"]).is_empty());
    assert_eq!(rule.check(&["order.sum", "name", "xs", "x"]).len(), 1);
    assert_eq!(parse("mean(x) + PI").variables().unwrap(), ["x"]);
}

#[test]
fn check_reports_the_kinds_that_no_data_can_mend() {
    for (source, place, message) in [
        (r#""a" - 1"#, r#""a""#, "a number is needed, not a text"),
        ("sqrt(upper(x))", "upper(x)", "a number is needed, not a text"),
        ("1 + len(x).a", "len(x).a", "a number has no fields"),
        ("[x, 1] * 2", "[x, 1] * 2", "`*` cannot take a list, with a number"),
        ("upper(x - 1)", "upper(x - 1)", "`upper` cannot take a number"),
    ] {
        let errors = parse(source).check(&["x"]);
        let found: Vec<_> = errors.iter().map(|error| (error.kind(), &source[error.span()], error.message())).collect();
        assert_eq!(found, [(ErrorKind::Type, place, message)]);
    }
    for source in ["x[2]", "x + 'a'", "[x] + [1] > 2 and true", "num('a') + 1", "if(x, 'a', 1) - 1", "null + 1"] {
        assert!(parse(source).check(&["x"]).is_empty(), "{source}");
    }
    let script = "try { y = 'a' - 1 } except { y = 0 }; z + [1, 2] / y";
    let errors = Compiler::new().check(script, &[]);
    assert_eq!(errors.iter().map(|error| &script[error.span()]).collect::<Vec<_>>(), ["z", "[1, 2]"]);
}

#[test]
fn simplifying_takes_any_values() {
    for (source, data, result) in [
        ("if(country in ['DE', 'FR'], net * 1.19, net)", r#"{"country": "DE"}"#, "(net*1.19)"),
        ("order.total * rate + len(order.items)", r#"{"order": {"total": 5, "items": [1, 2]}}"#, "((5*rate)+2)"),
        ("order.total * order.rate", r#"{"order.total": 5}"#, "(5*order.rate)"),
        ("order.bonus ?? x", r#"{"order": {}}"#, "x"),
        ("upper(name) + rest", r#"{"name": "a"}"#, r#"("A"+rest)"#),
        ("xs[i + 1] + 1/2", r#"{"i": 1}"#, "(xs[2]+0.5)"),
        ("x[2] + y", r#"{"x": 3}"#, "(6+y)"),
        ("mean(1 + x) + true", r#"{"mean": 2, "true": 3}"#, "((2*(1+x))+3)"),
        ("t * 1e6", r#"{"t": "ab"}"#, r#"("ab"*1000000)"#),
        // Each of these fails on a list, and makes NaN of null.
        ("x*1 + --y + z/1", "{}", "(((x*1)+(-(-y)))+(z/1))"),
    ] {
        assert_eq!(simplified(&parse(source), data).text(), result);
    }
    let lookup = simplified(&parse("rates[country] ?? 0"), r#"{"rates": {"DE": 19}}"#);
    assert_eq!([r#"{"country": "DE"}"#, r#"{"country": "CH"}"#].map(|data| on(&lookup, data)), ["19.0", "0.0"]);
    let wrong = simplified(&parse("if(c == 'a', xs[0], 1)"), r#"{"c": "a"}"#);
    assert_eq!([r#"{"xs": [7]}"#, r#"{"xs": 7}"#].map(|data| on(&wrong, data)), ["7.0", "!type"]);
}

#[test]
fn a_replacement_keeps_the_meaning_of_what_is_around_it() {
    for (source, replacement, data, result) in [
        ("~v", "x > 1", "x=2", "-2.0"),
        ("x > 1 & v", "y < 5", "x=2 y=1", "1.0"),
        ("x & y & v", "'a'", "x=6 y=3", "a text 2a"),
        ("x || v", "'a'", "x=1", "1.0"),
        ("1/v", "mean(x)", "mean=2 x=4", "0.125"),
        ("1/v", "mean(x)", "x=4", "0.25"),
        ("v + [2]", "[x,]", "x=1", "a list [1, 2]"),
        ("if(c, [v], 0)", "2x", r#"{"c": 1, "x": "a"}"#, r#"a list ["aa",]"#),
        ("if(c, [v], 0)", "2x", "c=1 x=3", "6.0"),
        ("xs[v]", "i + 1", r#"{"xs": [5, 7], "i": 0}"#, "7.0"),
        ("map(x in 1..2, x + v)", "x", "x=10", "a list [11, 12]"),
    ] {
        assert_eq!(on(&parse(source).substitute("v", &parse(replacement)).unwrap(), data), result, "{source}");
    }
}

#[test]
fn a_sign_that_is_not_printed_leaves_no_brackets_behind() {
    let formula = parse("a++-x[2]^x & 1 == 3");
    assert_eq!(formula.text(), "(a+-x[2]^x&1) ==3");
    assert_eq!(parse(formula.text()), formula);
}

#[test]
fn logic_with_one_argument_survives_a_rewrite() {
    for (source, result) in [("and(v) + 1", "2.0"), ("=IF(OR(v > 1), 7, 8)", "7.0"), ("not and(v - 3)", "1.0")] {
        let original = parse(source);
        assert_eq!(on(&original.substitute("v", &parse("x + 1")).unwrap(), "x=2"), result, "{source}");
        assert_eq!(on(&simplified(&original, "{}"), "v=3"), result, "{source}");
    }
    assert_eq!(on(&parse("x * or(x)").derivative("x").unwrap(), "x=3"), "1.0");
}

#[test]
fn a_formula_changes_only_if_it_has_the_replaced_variable() {
    for source in ["['a']", "code in [5]", "name.trim().length()", "sqrt[16]", "2x"] {
        assert_eq!(parse(source).substitute("zz", &parse("1")).unwrap(), parse(source));
    }
    for (source, variable, changed) in [
        ("if(0, x, 1)", "x", "if(0, 5, 1)"),
        ("0 and x", "x", "0 and 5"),
        ("1 ?? x", "x", "1 ?? 5"),
        ("sum(i in 1..0, x)", "x", "sum(i in 1..0, 5)"),
        ("2pi", "pi", "2*5"),
        ("true + 1", "true", "5 + 1"),
        ("a.b.c + 'x'", "a.b.c", "5 + 'x'"),
        ("(a).b + 'x'", "a.b", "5 + 'x'"),
        ("a.b ?? 'x'", "a.b", "5 ?? 'x'"),
    ] {
        assert_eq!(parse(source).substitute(variable, &parse("5")).unwrap(), parse(changed), "{source}");
    }
}

#[test]
fn a_list_of_one_keeps_both_readings_through_a_rewrite() {
    let rows = [r#"{"a": 1, "xs": [7], "k": 2}"#, r#"{"a": null, "xs": 3, "k": 2}"#, "a=1 xs=7 k=2"];
    for source in ["[a] || xs", "[a k] || xs", "[a] | xs + k", "min([xs], k)", "([a] || xs) == [k] * [a]"] {
        let original = parse(source);
        let replaced =
            [original.substitute("zz", &parse("1")).unwrap(), original.substitute("k", &parse("2")).unwrap()];
        for rewritten in replaced.into_iter().chain([simplified(&original, "{}"), simplified(&original, "k=2")]) {
            assert_eq!(
                rows.map(|data| on(&rewritten, data)),
                rows.map(|data| on(&original, data)),
                "{source} as {rewritten}"
            );
        }
    }
}

#[test]
fn rewriting_reaches_into_functions_in_their_full_reading() {
    let compiler = Compiler::new();
    compiler.define("first(xs) = xs[0] * k").unwrap();
    compiler.define("cost(o) = o.price^2 + len(o.tag)").unwrap();
    let first = simplified(&compiler.parse("first(ys)").unwrap(), "k=2");
    assert_eq!([r#"{"ys": [4]}"#, "ys=4"].map(|data| on(&first, data)), ["8.0", "0.0"]);
    let slope = compiler.parse("cost(order)").unwrap().derivative("order.price").unwrap();
    assert_eq!(slope.text(), "(2*order.price)");
}

#[test]
fn derivatives_pass_through_choices_and_sums_over_lists() {
    let data = r#"{"x": 3, "c": "DE", "xs": [1, 2], "gap": null}"#;
    for (source, slope) in [
        ("if(c == 'DE', x^2, x)", "6.0"),
        ("switch(c, 'FR', x, 'DE', 5x, 0)", "5.0"),
        ("ifs(x in [1, 2], x, true, -x)", "-1.0"),
        ("(gap ?? absent ?? 2x) + (x ?? 7x)", "3.0"),
        ("sum(k in xs, k x^2) + avg(k in xs, k x) + count(k in xs, k < x)", "19.5"),
        ("max(xs[1], +x) len(c)", "2.0"),
        ("[x] + [2x] + null * 0 * 0 ?? [x] + [2x]", "3.0"),
    ] {
        assert_eq!(on(&parse(source).derivative("x").unwrap(), data), slope, "{source}");
    }
    for (source, cause) in [
        ("1 + len(x)", "len(x)"),
        ("x + 'a'", "x + 'a'"),
        ("avg([1, 2], x)", "avg([1, 2], x)"),
        ("2 max(k in xs, k x)", "max(k in xs, k x)"),
        ("tgamma(x)", "tgamma(x)"),
        ("gcd(x, 2)", "gcd(x, 2)"),
        ("[1, x][0]", "[1, x][0]"),
    ] {
        let error = parse(source).derivative("x").unwrap_err();
        assert_eq!(&source[error.span()], cause);
        assert!(error.message().contains("has no derivative"), "{error}");
    }
}

#[test]
fn an_outline_names_the_nodes_of_values() {
    let outline = Compiler::new().outline("a.b[1:] ?? {k: 'v' in [x, null]}").unwrap();
    let labels: Vec<&str> = outline.iter().map(|node| node.label.as_str()).collect();
    let expected = ["??", "slice", ".b", "a", "1", "Infinity", "record", "\"k\"", "in", "\"v\"", "list", "x", "null"];
    assert_eq!(labels, expected);
}

#[test]
fn decimals_stay_exact_through_every_rewrite() {
    let money = Compiler::decimal();
    let exact = |source| money.parse(source).unwrap();
    let long = exact("x * 0.1234567890123456789012345 + 1e20");
    assert_eq!(long.text(), "((x*0.1234567890123456789012345)+100000000000000000000)");
    assert_eq!(long.derivative("x").unwrap(), exact("0.1234567890123456789012345"));
    assert_eq!(simplified(&exact("(x + 0.2) y + round(1/3, 20)"), "x=0.1"), exact("0.3 y + 0.33333333333333333333"));
    assert_eq!(on(&exact("0.1 x^3").derivative("x").unwrap(), "x=1"), "0.3");
    assert_eq!(on(&exact("x + 0.2").substitute("x", &Expression::number(0.1)).unwrap(), "{}"), "0.3");
    assert_eq!(on(&simplified(&exact("1/x"), "x=0"), "{}"), "!value");
    let negative = Value::from(Decimal::parse("-1.00000000000000000001").unwrap());
    assert_eq!(exact("x^y").simplify_values(&[("x", negative)]).unwrap(), exact("(-1.00000000000000000001)^y"));
    assert_ne!(exact("x + 1"), parse("x + 1"));
    assert_eq!(parse("3x").substitute("x", &exact("0.1 + 0.2")).unwrap_err().kind(), ErrorKind::Argument);
    assert_eq!(exact("x").substitute("x", &parse("0.1234567890123456789012")).unwrap_err().kind(), ErrorKind::Argument);
    money.define("f(x) = x / 3").unwrap();
    assert_eq!(parse("x").substitute("x", &exact("f(1)")).unwrap_err().kind(), ErrorKind::Argument);
}

#[test]
fn a_long_value_in_many_places_is_a_limit_error() {
    let (long, places) = ("a".repeat(1 << 20), |place: &str| format!("[{}]", format!("{place},").repeat(100_000)));
    let text = [("x", Value::from(long.as_str()))];
    assert_eq!(parse(&places("x")).simplify_values(&text).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(parse(&places("[x, 0][0]")).simplify_values(&text).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(parse(&places("x.a")).substitute("x", &parse(&long)).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_list_that_is_named_like_a_function_stays_indexed() {
    let data = r#"{"max": [7, 8], "i": 1}"#;
    assert_eq!(on(&simplified(&parse("max[i]"), data), ""), "8.0");
    assert_eq!(on(&simplified(&parse("max[i]"), r#"{"max": [7, 8]}"#), "i=1"), "8.0");
    assert_eq!(on(&parse("max[i]").substitute("max", &parse("[7, 8]")).unwrap(), "i=1"), "8.0");
    for formula in [
        simplified(&parse("max[0] + k"), "k=1"),
        simplified(&parse("max[0] + 1"), ""),
        parse("max[0] + k").substitute("k", &parse("1")).unwrap(),
        parse("k + 1").substitute("k", &parse("max[0]")).unwrap(),
    ] {
        assert_eq!([on(&formula, data), on(&formula, "")], ["8.0", "1.0"], "{formula}");
    }
}

#[test]
fn a_counter_hides_no_function_or_constant_that_is_put_in() {
    let substituted = |source, replacement| parse(source).substitute("x", &parse(replacement)).unwrap();
    assert_eq!(on(&substituted("sum(mean in 1..3, mean * x)", "mean(a)"), "a=10"), "60.0");
    assert_eq!(on(&substituted("sum(true in 1..3, x)", "true"), ""), "3.0");
    let compiler = Compiler::new();
    compiler.define("f(a) = mean(a) * y").unwrap();
    let formula = compiler.parse("sum(mean in 1..3, f(mean))").unwrap();
    assert_eq!(on(&simplified(&formula, "y=1"), ""), "6.0");
    assert_eq!(on(&formula.derivative("y").unwrap(), "y=1"), "6.0");
}

#[test]
fn a_method_stays_a_call_beside_a_variable_of_its_name() {
    assert_eq!(on(&simplified(&parse("xs.mean() - mean"), ""), r#"{"xs": [1, 2, 3], "mean": 2}"#), "0.0");
    assert_eq!(on(&simplified(&parse("(s + 1).len() + len + k"), "k=1"), "s=123 len=2"), "6.0");
    assert_eq!(on(&simplified(&parse("mean(s) + k"), "k=1"), "s=3 mean=2"), "7.0");
}

#[test]
fn an_argument_that_fails_is_not_dropped() {
    let compiler = Compiler::new();
    compiler.define("f(a) = y").unwrap();
    let error = compiler.parse("f(fail('no'))").unwrap().simplify(&[("y", 1.0)]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Name);
}

#[test]
fn a_function_may_have_any_name_in_back_quotes() {
    let compiler = Compiler::new();
    compiler.define("`my f`(x) = 2x").unwrap();
    let formula = compiler.parse("`my f`(2)").unwrap();
    assert_eq!(Expression::load(&formula.save().0, &[]).unwrap(), formula);

    for definition in ["def f(x) { 1 }", "def g(x) { f(x) }", "def f(x) { 10 }", "def `f.2`(x) { 100 }"] {
        compiler.define(definition).unwrap();
    }
    assert_eq!(on(&compiler.parse("f(0) + g(0) + `f.2`(0)").unwrap(), ""), "111.0");
}

#[test]
fn a_call_in_brackets_of_two_shapes_stays_a_call() {
    let formula = simplified(&parse("mean[x) + k"), "k=1");
    assert_eq!([on(&formula, "x=3"), on(&formula, "x=3 mean=2")], ["4.0", "7.0"]);
    assert_eq!(formula.variables().unwrap(), ["x"]);
}

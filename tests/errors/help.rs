//! The spellings of other tools that are errors here get help, and following the help works.

use crate::common::case::{Variables, spelled};
use jeval::{Compiler, Result, Value, Vm};

const DATA: &str = r#"{"x": 2, "y": 3, "a": 4, "b": 5, "price": 5, "Unit Price": 7, "net-total": 9, "xs": [1, 2],
    "amounts": [1, 2, 3], "t": "abc", "r": {"unit price": 1}}"#;

fn run(source: &str) -> Result<Value> {
    Variables::read(DATA).run(&Compiler::new().compile(source)?)
}

/// Each row has a mistake, its kind, its help, and the text that the help leads to with its result.
fn check(rows: &[(&str, &str, &str, &str, &str)]) {
    let mut failures = Vec::new();
    for &(mistake, kind, help, mended, result) in rows {
        let error = run(mistake).expect_err(mistake);
        let outcome = run(mended).map_or_else(|error| error.message().into(), |value| value.to_source());
        let found = (error.kind().name(), error.help().unwrap_or_default(), outcome.as_str());
        if found != (kind, help, result) {
            failures.push(format!("{mistake}: {found:?}"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn names_as_templates_and_spreadsheets_write_them() {
    let cells = "there are no cells or ranges: name each variable, or pass a list, as in `SUM(amounts)`";
    let one_name = "if this is one name, write it in back quotes, as `Unit Price`";
    check(&[
        ("{price} * 2", "syntax", "a variable needs no braces: write `price`", "price * 2", "10"),
        ("2 * ${price}", "syntax", "a variable needs no `${ }`: write `price`", "2 * price", "10"),
        ("2 * %price%", "syntax", "a variable needs no `%` signs: write `price`", "2 * price", "10"),
        (
            "{Unit Price}",
            "syntax",
            "a variable needs no braces: write it in back quotes, as `Unit Price`",
            "`Unit Price`",
            "7",
        ),
        (
            "${Unit Price}",
            "syntax",
            "a variable needs no `${ }`: write it in back quotes, as `Unit Price`",
            "`Unit Price`",
            "7",
        ),
        ("[Unit Price] * 2", "name", one_name, "`Unit Price` * 2", "14"),
        ("Unit Price * 2", "name", one_name, "`Unit Price` * 2", "14"),
        ("net-total", "name", "if this is one name, write it in back quotes, as `net-total`", "`net-total`", "9"),
        (
            "r.\"unit price\"",
            "syntax",
            "write `r[\"unit price\"]` for a field with such a name",
            "r[\"unit price\"]",
            "1",
        ),
        ("SUM(A1:A3)", "syntax", cells, "SUM(amounts)", "6"),
        ("=SUM($A$1:$A$3)", "syntax", cells, "=SUM(amounts)", "6"),
        ("=A1+B1", "name", cells, "=a+b", "9"),
    ]);
}

#[test]
fn operators_of_other_languages() {
    let prefix = "if this is prefix notation, put each operator between its values, as in `1 + 2`";
    let xor = "write `xor(a, b)` for bits, or `a != b` for conditions";
    check(&[
        ("x => 1", "syntax", "write `>=`", "x >= 1", "1"),
        ("x + y => 1", "syntax", "write `>=`", "x + y >= 1", "1"),
        ("if(x =< 1, 1, 2)", "syntax", "write `<=`", "if(x <= 1, 1, 2)", "2"),
        ("xs.map(v => v * 2)", "syntax", "write `map(v in xs, …)`", "map(v in xs, v * 2)", "[2, 4]"),
        ("x === 1", "syntax", "write `==`, which never converts a text to a number", "x == 1", "0"),
        ("if(x !== 1, 1, 2)", "syntax", "write `!=`, which never converts a text to a number", "x != 1", "1"),
        ("10 mod 3", "syntax", "write `mod(a, b)`, or `a % b`", "mod(10, 3)", "1"),
        ("y MOD x", "name", "write `mod(a, b)`, or `a % b`", "y % x", "1"),
        ("6 xor 3", "syntax", xor, "xor(6, 3)", "5"),
        ("7 div 2", "syntax", "write `a // b`", "7 // 2", "3"),
        ("x between 1 and 3", "syntax", "write `x in low..high`", "x in 1..3", "1"),
        ("x is null", "name", "write `x == null`, or `x != null`", "x == null", "0"),
        ("x IN (1)", "name", "write `in` in lower case", "x in (1)", "0"),
        ("x IN (1, 2)", "name", "write `in` in lower case", "x in (1, 2)", "1"),
        ("'a' IN t", "syntax", "write `in` in lower case", "'a' in t", "1"),
        (
            "if x > 1 then 2 else 3",
            "syntax",
            "write `if(condition, a, b)`, or `condition ? a : b`",
            "if(x > 1, 2, 3)",
            "2",
        ),
        ("|x - 5|", "syntax", "write `abs(x)` for an absolute value", "abs(x - 5)", "3"),
        ("2|x - 5|", "syntax", "write `abs(x)` for an absolute value", "2abs(x - 5)", "6"),
        ("x++", "syntax", "write `x += 1` to change a variable", "x += 1", "3"),
        (
            "x = y = 1",
            "syntax",
            "assign one variable at a time, as in `y = 1; x = y`; or compare with `==`",
            "y = 1; x = y",
            "1",
        ),
        ("x gt 1", "syntax", "write `>`", "x > 1", "1"),
        ("t ?: 'none'", "syntax", "write `a ?? b` for a stand-in where `a` is null", "t ?? 'none'", "\"abc\""),
        ("null?.name", "syntax", "write `a.b`; any field of null is null", "null.name", "null"),
        ("1 if x > 1 else 2", "syntax", "write `if(condition, a, b)`, or `condition ? a : b`", "x > 1 ? 1 : 2", "1"),
        ("10 // ten", "name", "`//` divides; a comment starts with `#`", "10 # ten", "10"),
        ("5$", "syntax", "write an amount without its currency sign", "5", "5"),
        ("+ 1 2", "syntax", prefix, "1 + 2", "3"),
        ("- (* 10 10) (+ 1 1 1)", "syntax", prefix, "(10 * 10) - (1 + 1 + 1)", "97"),
        ("x[2] + len(t)", "type", "to multiply, write `x*2`", "x*2 + len(t)", "7"),
    ]);
}

#[test]
fn functions_and_constants_of_other_languages() {
    let longer = "values never change; write `xs += [x]` for a longer list";
    check(&[
        ("sqrt y", "name", "a function needs its brackets: write `sqrt(y)`", "sqrt(y + 1)", "2"),
        ("sqrt 4", "syntax", "a function needs its brackets: write `sqrt(4)`", "sqrt(4)", "2"),
        ("lg 100", "syntax", "a function needs its brackets: write `log10(100)`", "log10(100)", "2"),
        ("mod + 1", "name", "a function needs its brackets: write `mod(a, b)`", "mod(a, b) + 1", "5"),
        ("Math.pow(2, 3)", "name", "write `pow(…)` alone", "pow(2, 3)", "8"),
        ("Math.max(2, 3)", "name", "write `max(…)` alone", "max(2, 3)", "3"),
        ("Math.toRadians(0)", "name", "write `rad(…)` alone", "rad(0)", "0"),
        ("Math.PI", "name", "write `pi` alone", "pi", "3.141592653589793"),
        ("any(xs)", "name", "name the elements: write `any(v in xs, v > 0)`", "any(v in xs, v > 0)", "1"),
        ("count(xs)", "name", "name the elements: write `count(v in xs, v > 0)`, or `len(xs)` for all", "len(xs)", "2"),
        ("size(xs)", "name", "write `len(xs)`", "len(xs)", "2"),
        ("gamma(5)", "name", "write `tgamma(5)`", "tgamma(5)", "24"),
        ("lg(100)", "name", "write `log10(100)`", "log10(100)", "2"),
        ("STR_UPPER(t)", "name", "write `upper(t)`", "upper(t)", "\"ABC\""),
        ("gcd(4)", "name", "write `gcd(a, b, …)`", "gcd(4, 6)", "2"),
        ("roundTo(2.55, 1)", "name", "did you mean `round(x[, decimals])`?", "round(2.55, 1)", "2.6"),
        ("x.toFixed(2)", "name", "did you mean `fixed(x, decimals)`?", "fixed(x, 2)", "\"2.00\""),
        (
            "=IF(x > 5, 1)",
            "arity",
            "write `if(condition, a, b)`, or `ifs(condition, a)` for null otherwise",
            "ifs(x > 5, 1)",
            "null",
        ),
        ("=CEILING(7, 5)", "arity", "the built-in is written `ceiling(x)`", "=CEILING(7/5)*5", "10"),
        ("sqrt(2,25)", "arity", "in a call a comma always separates; write decimals as `1.5`", "sqrt(2.25)", "1.5"),
        ("=CONCATENATE(t, x)", "name", "write `a & b` to join texts, or `join(list, \"\")`", "=t & x", "\"abc2\""),
        ("=ISBLANK(x)", "name", "write `x == null`", "=x == null", "0"),
        ("t.isEmpty()", "name", "write `len(x ?? \"\") == 0`", "len(t ?? \"\") == 0", "0"),
        (
            "=IFERROR(num(t), 0)",
            "name",
            "write `y == 0 ? b : x / y` for a division, `a ?? b` for NaN or null, or `try { a } except { b }` for an error",
            "try { num(t) } except { 0 }",
            "0",
        ),
        (
            "cos^2(0)",
            "name",
            "put a power after the brackets, as in `cos(x)^2`; an inverse has its own name, such as `asin`",
            "cos(0)^2",
            "1",
        ),
        ("split(t)", "name", "write `split(text, separator)`", "split(t, 'b')", "[\"a\", \"c\"]"),
        ("xs.push(3)", "type", longer, "xs += [3]", "[1, 2, 3]"),
        ("xs.append(3); xs", "syntax", longer, "xs += [3]; xs", "[1, 2, 3]"),
        (
            "xs.reverse(); xs",
            "syntax",
            "values never change; keep the result, as in `xs = reverse(…)`",
            "xs = reverse(xs); xs",
            "[2, 1]",
        ),
        ("t.equals('abc')", "type", "write `a == b`", "t == 'abc'", "1"),
        (
            "range(5)",
            "name",
            "write a range after `in`, with both its ends: `for i in 0..4 { … }` or `map(i in 0..4, i)`",
            "map(i in 0..4, i)",
            "[0, 1, 2, 3, 4]",
        ),
        (
            "try { 1 } catch { 2 }",
            "syntax",
            "write `except { … }`, or `except as error { … }`",
            "try { 1 } except { 2 }",
            "1",
        ),
        ("throw 'no'", "syntax", "a function needs its brackets: write `fail('no')`", "fail('no')", "no"),
        ("print(x)", "name", "this host does not offer `print`", "x", "2"),
        ("2ab(a + b)", "name", "write `a b` for a product", "2a b(a + b)", "360"),
        ("xsqrt(4)", "name", "write `x sqrt(…)` for a product", "x sqrt(4)", "4"),
        ("ln(E)", "name", "did you mean `e`?", "ln(e)", "1"),
        ("x == None", "name", "write `null`", "x == null", "0"),
        ("t == Class1", "name", "if it is a text, write `\"Class1\"`", "t == \"Class1\"", "0"),
    ]);
}

#[test]
fn a_field_in_another_unicode_form() {
    let help = r#"it has that name in another Unicode form; write `r["\u0065\u0301"]`, or normalize the keys to NFC"#;
    check(&[(r#"r = {"e\u0301": 3}; r.é"#, "value", help, r#"r = {"e\u0301": 3}; r["\u0065\u0301"]"#, "3")]);
}

#[test]
fn no_preset_is_suggested_until_it_has_been_set() {
    let (vm, program) = (Vm::new(), |source| Compiler::new().compile(source).unwrap());
    for source in ["x + 1", "m", "XY", "sinX", "anz"] {
        assert_eq!(vm.run(&program(source)).unwrap_err().help(), None, "{source}");
    }
    vm.set_var("X", 5.0).unwrap();
    assert_eq!(vm.run(&program("x + 1")).unwrap_err().help(), Some("did you mean `X`?"));
}

/// Formulas of the kinds that users of other evaluators have reported as failing there.
#[test]
fn what_trips_other_evaluators_works() {
    for (source, data, result) in [
        ("( -1)^2 + 3*-(2+2)", "", "-11.0"),
        ("-12^2 + abs(-101^2 + 2*101 - 3)", "", "9858.0"),
        ("-1 / 2 a + 0 * -3", "a=4", "-2.0"),
        ("false || !(true &&true)", "", "0.0"),
        ("ROUND(350,-2) + ROUND(ROUND(0.2456,2),2)", "", "400.25"),
        (" (15=15)   &&  (aaa=xyz)  ", r#"{"aaa": "1", "xyz": "1"}"#, "1.0"),
        ("[null != null, text != null, 20 == null, text > null]", r#"{"text": null}"#, "a list [0, 0, 0, 0]"),
        ("(customer ?? null) == null", "", "1.0"),
        ("length * width + PIe + EBE/CEX + _x", "length=2 width=3 PIe=1 EBE=4 CEX=2 _x=1", "10.0"),
        ("org > 5 and android < 1", "org=10 android=0", "1.0"),
        ("m(2 - 7) + m(2m)", "m=2", "-2.0"),
        ("204.97-0.0000-0.00", "", "204.97"),
        ("5^-25", "", "3.3554432e-18"),
        ("3E-27 * 4E-28 > 0 and 1e-7 + .1e3 + 5e+30 == 5e30", "", "1.0"),
        ("IF (TRUE, 1, 2 ) + IF(A1>0, A2/A1,0)", "A1=2 A2=6", "4.0"),
        (r#"=IF(A1="a", "1a", "2")"#, r#"{"A1": "a"}"#, "a text 1a"),
        ("if(var1 < var2; 23; 8)", "var1=1 var2=2", "23.0"),
        ("=AND(1, 1,)", "", "!syntax"),
        ("2^2^3", "", "256.0"),
        ("round(5*(1.05)^(33.5), 3)", "", "25.634"),
    ] {
        let outcome = Compiler::new().compile(source).and_then(|program| Variables::read(data).run(&program));
        assert_eq!(spelled(&outcome), result, "{source}");
    }
}

#[test]
fn looking_for_help_never_cuts_a_character_in_two() {
    let pieces = ["é", "＝", "=", ">", "%", "$", "{", "}", "[", "(", ".", " ", "A1", ":", "sin", "Math", "'", "1", "-"];
    let padding = "é".repeat(39);
    let mut helped = 0;
    for index in 0..pieces.len().pow(3) {
        let middle: String = (0..3).map(|place| pieces[index / pieces.len().pow(place) % pieces.len()]).collect();
        for source in [format!("{padding} {middle} {padding}"), middle] {
            helped += usize::from(run(&source).is_err_and(|error| error.help().is_some()));
        }
    }
    assert!(helped > 1_000, "{helped}");
}

#[test]
fn help_fits_what_was_typed() {
    let parts =
        "only a variable that has a value has parts; first set it to a record or a list, such as `{}` or `[0, 0]`";
    let lone = "`[x]` is a list: leave the brackets out, or compare it, as in `len(v) > 0`";
    let before = "to put an element before a list, write `[x,] + xs`; to add up a list, `sum(xs)`";
    let digit = "write `*` for a product; a name or a field with a digit after its point needs back quotes";
    let series = "for a series, write `sum(i in from..to, term)`";
    check(&[
        ("player.level = 3; 1", "name", parts, "player = {}; player.level = 3; player", "{level: 3}"),
        ("if([x], 'a', 'b')", "type", lone, "if(x, 'a', 'b')", "\"a\""),
        ("[a] + [b] + xs", "type", before, "[a,] + [b,] + xs", "[4, 5, 1, 2]"),
        ("=TRUNC(1.55,1)", "arity", "the built-in is written `trunc(x)`", "=TRUNC(1.55)", "1"),
        ("Item.001", "syntax", digit, "`Item.001` ?? 0", "0"),
        ("{r.size} > 4", "syntax", "a variable needs no braces: write `r.size`", "(r.size ?? 0) > 4", "0"),
        ("xs.count()", "name", "name the elements: write `count(x in xs, x > 0)`", "count(x in xs, x > 0)", "2"),
        ("sum(i, 1, 3, i)", "name", series, "sum(i in 1..3, i)", "6"),
    ]);
}

#[test]
fn signs_beside_a_call_that_gives_true_or_false_are_logic() {
    for (source, result) in [
        ("t == 'abc' & contains(t, 'a')", 1.0),
        ("t != 'abc' & t.contains('x')", 0.0),
        ("endsWith(t, 'x') & x < 5", 0.0),
        ("x > 5 | [t, t][0].trim().matches('a.*')", 1.0),
        ("~startsWith(t, 'a')", 0.0),
        ("~t.upper().startsWith('A')", 0.0),
        ("~any(i in xs, i > 1) | x > 5", 0.0),
        ("~+contains(t, 'a')", -2.0),
        ("len('x' & contains(t, 'a'))", 2.0),
        ("2 + t.contains('a') & 6 == 2", 1.0),
    ] {
        assert_eq!(run(source).unwrap(), result.into(), "{source}");
        let printed = jeval::Expression::parse(source).unwrap();
        assert_eq!(run(printed.text()).unwrap(), result.into(), "{}", printed.text());
    }
}

#[test]
fn lambdas_and_functions_that_count_otherwise_elsewhere() {
    let parts = "first set it to a record or a list, such as `{}` or `[0, 0]`";
    let stand_in = "give null a stand-in with `??`, as in `t * (n ?? 0)`";
    let products = "sum(i in 0..len(xs) - 1, xs[i] * xs[i])";
    check(&[
        ("xs.sum(v => v * 2)", "syntax", "write `sum(v in xs, …)`", "sum(v in xs, v * 2)", "6"),
        ("xs.filter((v) => v > 1)", "syntax", "write `filter(v in xs, …)`", "filter(v in xs, v > 1)", "[2,]"),
        ("xs.reduce((a, b) => a + b)", "syntax", "write `sum(x in xs, term)`, or a `for` loop", "sum(x in xs, x)", "3"),
        ("if(x => 1, 2, 3)", "syntax", "write `>=`", "if(x >= 1, 2, 3)", "2"),
        ("roundup(-1.5)", "name", "write `sign(x) * ceil(abs(x))`", "sign(-1.5) * ceil(abs(-1.5))", "-2"),
        ("randbetween(6, 6)", "name", "write `floor(random(low, high + 1))`", "floor(random(6, 6 + 1))", "6"),
        ("sumproduct(xs, xs)", "name", "write `sum(i in 0..len(xs) - 1, xs[i] * ys[i])`", products, "5"),
        ("mid(t, 1, 1)", "name", "write `t[start - 1 : start - 1 + count]`", "t[1 - 1 : 1 - 1 + 1]", "\"a\""),
        ("right(t, 2)", "name", "write `t[max(len(t) - count, 0):]`", "t[max(len(t) - 2, 0):]", "\"bc\""),
        ("m += 1; m", "name", "give it a value first, as in `x = 0`", "m = 0; m += 1; m", "1"),
        ("m = null; m[0] = 1; m", "type", parts, "m = [0, 0]; m[0] = 1; m", "[1, 0]"),
        ("t * null", "type", stand_in, "t * (null ?? 0)", "\"\""),
    ]);
}

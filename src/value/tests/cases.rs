//! What each operation gives.

use super::{call, change, evaluate, outcome, value};
use crate::error::ErrorKind;
use crate::operation::Binary;
use crate::value::{Meter, Operation, Value, functions};

/// Each line is a call, ` => `, and its result.
fn check(cases: &str) {
    for line in cases.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let (source, expected) = line.split_once(" => ").expect(line);
        assert_eq!(outcome(source), expected, "{source}");
    }
}

#[test]
fn joining() {
    check(
        r#"
        plus("a", "b") => "ab"
        plus(0.5, "x") => "0.5x"
        plus("x", -0) => "x-0"
        plus(null, 1) => NaN
        plus([1, 2], [3]) => [1, 2, 3]
        plus("a", null) => type error
        plus([1], 2) => type error
        plus({}, {}) => type error
        times(2, "ab") => "abab"
        times("", 1e300) => ""
        times("ab", 1.5) => value error
        times("ab", -1) => value error
        times("ab", Infinity) => value error
        times("ab", null) => type error
        times([1], 1) => type error
        amp(6, 3) => 2
        amp(6, "3") => "63"
        amp([1], [2]) => type error
        concat(2026, 3, "-") => "20263-"
        concat("a", null) => type error
        badJoin("a", 1) => type error
        besidePlus(1, 2, 3) => 3
        besidePlus(5, null, 3) => NaN
        besidePlus([1], 2, 2) => [1, 2]
        besidePlus(0, [1], 1) => [0, 1]
        besidePlus("a", "b", 3) => ["a", "b"]
        besidePlus([1, 2], [3, 4], 3) => [[1, 2], [3, 4]]
        besidePlus("a", 1, 2) => type error
        number(null) => NaN
        number("4") => type error
        "#,
    );
}

#[test]
fn comparing() {
    check(
        r#"
        eq("1", 1) => 0
        eq(null, NaN) => 1
        eq(NaN, NaN) => 0
        eq(null, 0) => 0
        eq([null, 0], [NaN, -0]) => 1
        eq([NaN], [NaN]) => 0
        eq({a: 1, b: [2]}, {b: [2], a: 1}) => 1
        eq({a: null}, {b: null}) => 0
        ne([1, 2], [2, 1]) => 1
        lt("10", "9") => 1
        lt("\uFF5E", "😀") => 1
        ge("a", "a") => 1
        le(null, null) => 0
        gt([1], null) => 0
        lt("10", 9) => type error
        lt([1], [2]) => type error
        in("FR", ["DE", "FR"]) => 1
        in(null, [1, NaN]) => 1
        in("ell", "Hello") => 1
        in("a", {a: null}) => 1
        in(1, null) => 0
        in(1, "123") => type error
        in(1, 5) => type error
        besideComparison(5, [5]) => [5,]
        besideComparison(5, "a") => 5
        enclose("a") => ["a",]
        enclose(null) => null
        isSequence("") => 1
        isSequence({}) => 0
        isMissing(NaN) => 1
        isNull(NaN) => 0
        holds("") => 1
        holds(null) => 0
        holds(0) => 0
        "#,
    );
}

#[test]
fn parts() {
    check(
        r#"
        index("a😀b", 1) => "😀"
        index("a😀b", -1) => "b"
        index([1, 2], -0) => 1
        index([1, 2], 2) => value error
        index([1, 2], -3) => value error
        index([1, 2], 0.5) => value error
        index([1, 2], NaN) => value error
        index([1, 2], null) => type error
        index([1, 2], "a") => type error
        index({a: 1}, "b") => value error
        index(null, "a") => null
        index(7, 2) => type error
        indexOrNull([1], -1e300) => null
        indexOrNull([1], 9223372036854775808) => null
        indexOrNull({a: 1}, "b") => null
        indexOrNull([1], 0.5) => value error
        indexOrNull(7, "a") => type error
        slice("aé😀b", 1, -1) => "é😀"
        slice("aé😀b", -99, Infinity) => "aé😀b"
        slice([1, 2, 3], 2, 1) => []
        slice([1, 2, 3], 0, -2) => [1,]
        slice([1, 2], 0.5, 1) => value error
        slice(null, 0, 1) => null
        slice({}, 0, 1) => type error
        elements("aé") => ["a", "é"]
        elements({b: 1, a: 2}) => ["b", "a"]
        elements(null) => []
        elements(5) => type error
        record("a") => type error
        "#,
    );
}

#[test]
fn assigning() {
    check(
        r#"
        setPart([1, 2], -1, "x") => [1, "x"]
        setPart({a: {}}, "a", "b", 1) => {a: {b: 1}}
        setPart({a: 1, b: 2}, "a", 3) => {a: 3, b: 2}
        setPart({}, "a", "b", 1) => value error
        setPart([1, 2], 2, 3) => value error
        setPart("abc", 0, "x") => type error
        setPart({a: null}, "a", "b", 1) => type error
        addToPart([[1, 2]], 0, 1, 5) => [[1, 7],]
        addToPart({xs: [1]}, "xs", [2]) => {xs: [1, 2]}
        addToPart({}, "n", 1) => value error
        setSlice([1, 2, 3, 4], 2, 3, [7, 8]) => [1, 2, 7, 8, 4]
        setSlice({xs: [1, 2]}, "xs", 1, 0, [9]) => {xs: [1, 9, 2]}
        setSlice([1], 0, 1, 5) => type error
        setSlice("ab", 0, 1, []) => type error
        append([1], [2]) => [1, [2,]]
        "#,
    );
}

#[test]
fn functions_on_values() {
    check(
        r#"
        len(-1.5) => 4
        len(null) => type error
        str({a: [5], "b c": null}) => "{a: [5,], \"b c\": null}"
        num("+.5") => 0.5
        num("1,5") => value error
        num("") => value error
        num("inf") => value error
        num("1+1") => value error
        fixed(1.005, 2) => "1.01"
        fixed(-0.001, 2) => "0.00"
        fixed(2.5, 0) => "3"
        fixed(0.1, 20) => "0.10000000000000000000"
        fixed(1e22, 1) => "10000000000000000000000.0"
        fixed(-Infinity, 2) => "-Infinity"
        fixed(1, 101) => value error
        lower("ΟΔΟΣ") => "οδος"
        upper(1) => type error
        trim("\t a b\u00a0") => "a b"
        contains(null, 1) => 0
        indexOf("😀ab", "b") => 2
        indexOf([1, 2], 3) => -1
        substring("Hello", -2) => "lo"
        substring(null, 1) => null
        replace("aaa", "aa", "b") => "ba"
        replace("a", "", "b") => value error
        split("", ",") => ["",]
        split("aé", "") => ["a", "é"]
        split("a→b→", "→") => ["a", "b", ""]
        join([], ",") => ""
        join([1, null], ",") => type error
        sort([NaN, 2, 0, -0, -Infinity]) => [-Infinity, 0, -0, 2, NaN]
        sort(["a", "B"]) => ["B", "a"]
        sort([1, "a"]) => type error
        sortBy(["x", "y", "z"], [1, 0, 1]) => ["y", "x", "z"]
        reverse("a😀b") => "b😀a"
        max([1, 2], 10, [3]) => 10
        sum([]) => 0
        sum([-0]) => -0
        sum([1, null]) => NaN
        prod([]) => 1
        avg([], []) => NaN
        median([]) => NaN
        stdev([0.1, 0.1, 0.1]) => 0
        sum([1, "2"]) => type error
        sum([[1]]) => type error
        "#,
    );
}

#[test]
fn patterns() {
    check(
        r#"
        matches("xAB-123", "[A-Z]{2}-\d+") => 0
        matches("ab", "a|ab") => 1
        matches(".", "[--/]") => 1
        matches("-.é", "[\pL-.]+") => 1
        matches("aα", "\p{^Greek}\P{^Greek}") => 1
        matches("α", "\p{^Greek}") => 0
        matches("\nA8", "\012\1018") => 1
        matches("ab", "a|b") => 0
        matches("a\n", "a") => 0
        matches("a\nb", "(?m)a$") => 0
        matches("😀", ".") => 1
        matches("٣", "\d") => 0
        matches("٣", "[^\d]") => 1
        matches("é", "\w") => 0
        matches("é", "[\W]") => 1
        matches("\u00a0", "\s") => 0
        matches("aé", "a\bé") => 1
        matches("Éva", "\p{Lu}\pL+") => 1
        matches("αβ", "\p{Greek}+") => 1
        matches("É", "(?i)é") => 1
        matches("a.b(", "a\Q.b(\E") => 1
        matches("axb", "a\Q.b") => 0
        matches("a-.", "[\w-.]+") => 1
        matches("[&]-", "[][&&a-z-]+") => 1
        matches("-", "[+--]") => 1
        matches("a1", "[[:alpha:][:digit:]]{2}") => 1
        matches("{é}", "{\x{e9}}") => 1
        matches("<a>", "\<a\>") => 1
        matches(times("a", 5000), "(a+)+b") => 0
        matches("a", "(") => value error
        matches("a", "a)(?:") => value error
        matches("aa", "(a)\1") => value error
        matches("a", "(?=a)a") => value error
        matches("a", "((a{1000}){1000}){1000}") => limit error
        "#,
    );
}

#[test]
fn the_examples_hold() {
    for function in functions::ALL {
        let example = function.manual.unwrap().example;
        assert_eq!(outcome(example.source), example.result, "{}", example.source);
    }
}

#[test]
fn errors_name_what_they_met_and_give_help() {
    for (source, message, help) in [
        (r#"index({total: 1}, "totl")"#, "no field `totl`", "did you mean `total`?"),
        ("index(7, 2)", "the number 7", "`x*2`"),
        ("index([1, 2], 5)", "5 is outside a list of length 2", "from 0 to 1"),
        ("plus([1], 2)", "a list and a number", "`xs + [x]`"),
        ("upper(null)", "`upper` needs a text as its `text`, not null", "`??`"),
        (r#"lt("10", 9)"#, "the text `\"10\"` and the number 9", "`num(t)`"),
    ] {
        let error = evaluate(source).unwrap_err();
        assert!(error.message().contains(message) && error.help().unwrap().contains(help), "{source}: {error}");
    }
}

#[test]
fn numbers_give_the_bits_of_the_primitives() {
    use Binary::{Add, BitAnd, Equal, Greater, GreaterOrEqual, Less, LessOrEqual, Mul, NotEqual};
    let numbers = [0.0, -0.0, 0.1, 3.0, -6.0, 1e308, f64::INFINITY, f64::NAN];
    let names = ["plus", "times", "amp", "eq", "ne", "lt", "le", "gt", "ge"];
    for (name, op) in names.iter().zip([Add, Mul, BitAnd, Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual])
    {
        for (a, b) in numbers.iter().flat_map(|&a| numbers.map(|b| (a, b))) {
            let result = call(name, &[a.into(), b.into()], &mut Meter::default()).unwrap();
            assert_eq!(result.to_source(), Value::from(op.apply(a, b)).to_source(), "{name}({a}, {b})");
        }
    }
}

/// Machine code can call any operation on any values.
#[test]
fn every_operation_is_sound_on_every_mix_of_kinds() {
    let samples = value(r#"[null, 0, -1, NaN, 1e300, "", "é", [], [[1], "a"], {"é": [2]}]"#);
    let samples = samples.as_list().unwrap();
    for operation in Operation::all() {
        assert_eq!(Operation::named(operation.name), Some(operation), "a name is used twice");
        for count in operation.arity.clone().take_while(|&count| count <= 4) {
            for choice in 0..samples.len().pow(count as u32) {
                let pick = |place| samples[choice / samples.len().pow(place) % samples.len()].clone();
                check_soundness(operation, &(0..count as u32).map(pick).collect::<Vec<_>>());
            }
        }
    }
}

fn check_soundness(operation: &Operation, arguments: &[Value]) {
    let result = operation.apply(arguments, &mut Meter::default());
    match &result {
        Ok(result) => assert!(!operation.gives_number || matches!(result, Value::Number(_)), "{operation:?}"),
        Err(error) => assert!(matches!(error.kind(), ErrorKind::Type | ErrorKind::Value | ErrorKind::Limit)),
    }
    if operation.in_place.is_some() {
        let mut target = value(&arguments[0].to_source());
        let has_changed = change(operation.name, &mut target, &arguments[1..], &mut Meter::default()).is_ok();
        assert_eq!(has_changed, result.is_ok());
        assert_eq!(target.to_source(), result.as_ref().unwrap_or(&arguments[0]).to_source(), "{operation:?}");
    }
}

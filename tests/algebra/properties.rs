//! On random formulas and data of every kind, no printing or rewriting changes a result.

use std::cell::Cell;

use jeval::{Expression, Value};
use proptest::prelude::*;
use proptest::sample::select;

use crate::common::case::{Variables, from_json, spelled};
use crate::common::generate::check;
use crate::parse;

const LEAVES: &str =
    r#"x ; y ; z ; x ; y ; z ; 0 ; 1 ; 2 ; (-1) ; "a" ; "" ; null ; true ; PI ; 0xF ; [] ; x.a ; y[0]"#;
/// `@` and `$` stand for two parts.
const SHAPES: &str = r#"@+$ ; (@+$) ; @*$ ; (@*$) ; @-$ ; @/$ ; (@/$) ; (@)^2 ; @*1 ; -@ ; --@ ; +@ ; !@ ; ~(@) ; (@ & $) ; @ & $ ;
    (@ | $) ; (@ || $) ; @ || $ ; (@ or $) ; (@ and $) ; (@ == $) ; @ == $ ; @ < $ ; (@ < $ <= 2) ; (@ ?? $) ; @ ?? $ ;
    coalesce(@, $, 1) ; (@ in $) ; (@ in ($)) ; (@ not in [$]) ; (@ in 0..$) ; [@] ; [@] ; [@, $] ; [@,] ; {a: @, "b c": $} ;
    (@).a ; (@).`b c` ; @[$] ; (@)[0] ; (@)[$:] ; (x[@] ?? $) ; (y.a.a ?? @) ; len(@) ; (@).size() ; str(@) ; mean(@) ;
    cot(@) ; max(@, $) ; sum(@) ; if(@, $, 1) ; if(1, @, $) ; ifs(@, $) ; switch(@, 1, $, 2) ; map(y in @, $) ;
    count(k in 1..2, @) ; sum(z in @, $) ; (@ <> $)"#;
const DATA: &str =
    r#"[0, 1, 2, 1, -1.5, 3, null, "a", "", [], [2], [1, "a"], {"a": 1}, {"a": {"a": "a"}, "b c": [0]}]"#;

fn formula(depth: u32) -> impl Strategy<Value = String> {
    let list = |text: &'static str| text.split(" ;").map(str::trim).collect::<Vec<_>>();
    let node = move |inner: BoxedStrategy<String>| {
        (select(list(SHAPES)), inner.clone(), inner).prop_map(|(shape, a, b)| shape.replace('@', &a).replace('$', &b))
    };
    let texts = select(list(LEAVES)).prop_map(String::from).prop_recursive(depth, 16, 2, node);
    texts.prop_filter("it must parse", |source| Expression::parse(source).is_ok())
}

/// Values for `x`, `y` and `z`. Half of the rows are all numbers, and some of those hide built-ins.
fn rows() -> impl Strategy<Value = Vec<Variables>> {
    let values = from_json(&serde_json::from_str(DATA).unwrap()).as_list().unwrap().to_vec();
    let named = |names: &'static [&str], values: &[Value]| {
        let named = |values: Vec<Value>| Variables(names.iter().map(|&name| name.into()).zip(values).collect());
        prop::collection::vec(select(values.to_vec()), names.len()).prop_map(named)
    };
    let row = prop_oneof![
        3 => named(&["x", "y", "z"], &values),
        2 => named(&["x", "y", "z"], &values[..6]),
        1 => named(&["x", "y", "z", "mean", "cot", "len", "str", "true", "PI", "xF"], &values[..6]),
    ];
    prop::collection::vec(row, 8)
}

fn outcome(expression: &Expression, data: &Variables) -> String {
    spelled(&data.value_of(expression))
}

#[test]
fn a_printed_formula_has_the_same_results() {
    let retyped = Cell::new(0);
    check(4000, (formula(3), rows()), |(source, rows)| {
        let original = parse(&source);
        let printed = parse(original.text());
        assert_eq!(printed.text(), original.text(), "{source}");
        for data in &rows {
            assert_eq!(outcome(&printed, data), outcome(&original, data), "{source} as {printed} on {data:?}");
        }
        retyped.set(retyped.get() + u32::from(original.text() == source && source.contains(' ')));
    });
    assert!(retyped.get() < 800, "{} kept their own text", retyped.get());
}

/// A run that fails may find another mistake first, or none if the failing part was folded away.
#[test]
fn filling_in_a_value_changes_no_result() {
    let compared = Cell::new(0);
    check(4000, (formula(3), rows()), |(source, rows)| {
        let original = parse(&source);
        for data in rows.iter().filter(|data| data.0.len() == 3) {
            let (expected, y) = (outcome(&original, data), &data.0[1].1);
            if expected.starts_with('!') {
                continue;
            }
            let simplified = original.simplify_values(&[("y", y.clone())]).unwrap();
            // A variable in a branch that was dropped no longer has a say in the choice of the reading.
            let was_dropped = |name: &str| source.contains(name) && !simplified.variables().unwrap().contains(&name);
            if !data.0.iter().any(|(name, value)| name != "y" && !value.is_number() && was_dropped(name)) {
                assert_eq!(outcome(&simplified, data), expected, "{source} as {simplified} on {data:?}");
            }
            let substituted = original.substitute("y", &parse(&y.to_source())).unwrap();
            assert_eq!(outcome(&substituted, data), expected, "{source} as {substituted} on {data:?}");
            compared.set(compared.get() + 1);
        }
    });
    assert!(compared.get() > 10_000, "{}", compared.get());
}

#[test]
fn check_reports_a_kind_only_where_no_data_could_help() {
    let reported = Cell::new(0);
    check(3000, (formula(2), rows()), |(source, rows)| {
        let may_skip = ["||", " or ", " and ", "??", "coalesce", "if", "switch", " in ", "<="];
        let expression = parse(&source);
        if !may_skip.iter().any(|word| source.contains(word)) && !expression.check(&["x", "y", "z"]).is_empty() {
            for data in rows.iter().filter(|data| data.0.len() == 3) {
                assert!(outcome(&expression, data).starts_with('!'), "{source} on {data:?}");
            }
            reported.set(reported.get() + 1);
        }
    });
    assert!(reported.get() > 100, "{}", reported.get());
}

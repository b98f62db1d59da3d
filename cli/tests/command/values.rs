//! Results of any kind, `--data`, `--json`, `--decimal`, `--locale`, and the REPL's words.

use crate::support::{Folder, Run, jeval, piped};

fn on_data(json: &str, arguments: &[&str]) -> Run {
    piped(&[&["--data", "-"], arguments].concat(), json.as_bytes())
}

#[test]
fn each_kind_of_result_is_printed_plainly_or_as_json() {
    for (formula, plain, json) in [
        ("'a\"b'", "a\"b\n", "\"a\\\"b\"\n"),
        ("''", "\n", "\"\"\n"),
        ("null", "", "null\n"),
        ("-1/0", "-Infinity\n", "null\n"),
        ("{a: ['x',], 'b c': 0/0}", "{a: [\"x\",], \"b c\": NaN}\n", "{\"a\": [\"x\"], \"b c\": null}\n"),
    ] {
        assert_eq!(jeval(&[formula]).output, plain);
        assert_eq!(jeval(&[formula, "--json"]).output, json);
    }
    assert_eq!(jeval(&["`a-b` + `c d`", "`a-b`='v'", "c d=1"]).success(), "v1");
}

#[test]
fn a_text_that_has_lost_its_quotes_gets_advice_that_works() {
    for text in ["Ada", "Ada Lovelace", "A8", "gold_plus", "a@b.c", "en-US"] {
        let advice = format!("name=\"{text}\"");
        jeval(&["name", &format!("name={text}")]).assert_fails(2, &format!("'{advice}'"));
        assert_eq!(jeval(&["name", &advice]).success(), text);
    }
    assert!(!jeval(&["x", "x=y+"]).errors.contains("needs quotes"));
}

#[test]
fn a_value_for_a_field_goes_into_its_record() {
    let json = r#"{"order": {"total": 1, "buyer": {"tier": 1}}, "n": 1, "none": null}"#;
    assert_eq!(on_data(json, &["order.total", "order.total=500"]).success(), "500");
    let changed = on_data(json, &["order", "order.buyer.tier=2", "order.total=order.total+2", "order.tax=4"]);
    assert_eq!(changed.success(), "{total: 3, buyer: {tier: 2}, tax: 4}");
    assert_eq!(on_data(json, &["n.x + q.r", "n.x=1", "q.r=2"]).success(), "3");
    on_data(json, &["none.x", "none.x=4"]).assert_fails(2, "no field `x` in null");
    on_data(json, &["1", "order.total.net=2"]).assert_fails(2, "no field `net`");
    on_data(json, &["1", "order.seller.tier=2"]).assert_fails(2, "no field `seller`");
    assert_eq!(jeval(&["simplify", "o.t", "o={t: 1}", "o.t=5"]).success(), "5");
}

#[test]
fn check_and_diff_take_decimals() {
    assert_eq!(jeval(&["check", "--decimal", "1"]).success(), "ok");
    assert_eq!(jeval(&["diff", "--decimal", "0.12345678901234567891x", "x"]).success(), "0.12345678901234567891");
    assert_eq!(jeval(&["diff", "0.12345678901234567891x", "x"]).success(), "0.12345678901234568");
    for command in ["diff", "simplify"] {
        assert!(jeval(&["help", command]).success().contains("A formula, in quotes"), "{command}");
    }
}

#[test]
fn data_replaces_the_presets_and_values_follow_it() {
    let json = r#"{"z": {"b": true, "a": null}, "Unit Price": 0.30000000000000004, "": 1, "a`b": 2, "n": 1, "n": 5}"#;
    assert_eq!(on_data(json, &["z, `Unit Price`, n"]).success(), "[{b: 1, a: null}, 0.30000000000000004, 5]");
    assert_eq!(on_data(json, &["n + floor(pi)", "n=2n"]).success(), "13");
    on_data(json, &["A"]).assert_fails(1, "`A` has no value");
    assert_eq!(on_data("\u{FEFF}{\"t\": \"\\ud83d\\ude00\"}", &["len(t)"]).success(), "1");
}

#[test]
fn bad_data_is_refused_with_its_cause() {
    let nested = |depth| format!("{{\"a\": {}{}}}", "[".repeat(depth), "]".repeat(depth));
    on_data("{\n\"a\": }", &["1"]).assert_fails(1, "line 2");
    on_data("[1]", &["1"]).assert_fails(1, "not a JSON object");
    on_data(r#"{"a": ["\ud83d"]}"#, &["1"]).assert_fails(1, "surrogate");
    let items = r#"{"a": 1, "items": [{"price": 1}, {"price": 1e999999999}]}"#;
    on_data(items, &["--decimal", "1"]).assert_fails(1, "as data: in `items[1].price`: ");
    on_data(&nested(65), &["1"]).assert_fails(1, "in `a[0][0][0][0][0][0][0]…`: ");
    on_data(r#"{"\ud83d": 1}"#, &["1"]).assert_fails(1, "surrogate");
    assert_eq!(on_data(&nested(64), &["len(a)"]).success(), "1");
    on_data(&nested(100_000), &["1"]).assert_fails(1, "limit of 64");
    jeval(&["--data", "lost.json", "1"]).assert_fails(2, "cannot read lost.json");
}

#[test]
fn a_locale_changes_only_the_numbers_that_are_printed() {
    for (locale, half) in [("de", "0,5"), ("de_DE.UTF-8", "0,5"), ("DE-ch", "0.5"), ("pt_BR", "0,5"), ("C", "0.5")] {
        assert_eq!(jeval(&["--locale", locale, "0.5"]).success(), half, "{locale}");
    }
    for norwegian in ["no", "no_NO", "no_NO.UTF-8", "nb", "nn"] {
        assert_eq!(jeval(&["--locale", norwegian, "0.5"]).success(), "0,5", "{norwegian}");
    }
    let script = "print(1.5, '1.5', [1.5, 2]); len(str(1.5)) / 2";
    assert_eq!(jeval(&["--locale", "fr", script]).success(), "1,5 1.5 [1.5, 2]\n1,5");
    assert_eq!(jeval(&["--locale", "fr", "--json", "1.5"]).success(), "1.5");
    jeval(&["--locale", "nowhere", "1"]).assert_fails(2, "no such locale");
}

#[test]
fn help_and_exit_give_way_to_variables() {
    assert!(piped(&[], b"help").success().contains(":functions"));
    assert_eq!(piped(&[], b"1\nexit\n2").success(), "1");
    assert_eq!(piped(&[], b"1\nquit()\n2").success(), "1");
    assert_eq!(piped(&[], b"exit = 5\nexit\nhelp = 'me'\nhelp").success(), "5\n5\nme\nme");
}

#[test]
fn the_repl_lists_values_and_functions() {
    assert!(piped(&[], b"`a b` = 'x'\n:vars").success().ends_with("`a b` = \"x\""));
    let all = piped(&[], b":functions");
    for usage in ["sin(x) ", "startsWith(", "input() "] {
        assert_eq!(all.success().lines().filter(|line| line.starts_with(usage)).count(), 1, "{usage}");
    }
    assert!(piped(&[], b":functions SIN").success().ends_with("sin(pi/2) gives 1"));
    assert!(piped(&[], b":functions sine").success().lines().all(|line| line.contains("sine")));
}

#[test]
fn a_pipe_waits_for_the_end_of_a_comment_and_the_rest_of_a_try() {
    assert_eq!(piped(&[], b"/* one (\ntwo */\n1 + /* it's\n*/ 2\n4").success(), "3\n4");
    assert_eq!(piped(&[], b"try {\nnum('x')\n}\nexcept { 7 }\ntry = 2\ntry").success(), "7\n2\n2");
    piped(&[], b"/* never closed").assert_fails(1, "syntax error");
}

#[test]
fn decimals_enter_and_leave_with_all_their_digits() {
    let json = r#"{"id": 12345678901234567891, "rates": [0.100000000000000000001], "zero": -0.0}"#;
    let exact = "[12345678901234567892, 0.200000000000000000002]";
    assert_eq!(on_data(json, &["--decimal", "--json", "[id + 1, 2rates[0]]"]).success(), exact);
    assert_eq!(on_data(json, &["id, rates, 1/zero"]).success(), "[1.2345678901234567e19, [0.1,], -Infinity]");
    assert_eq!(jeval(&["--decimal", "--locale", "de", "x", "x=1/3"]).success(), format!("0,{}", "3".repeat(34)));
    assert_eq!(
        piped(&["--decimal"], b"f(x) = x / 10; 1/3\nf(ans) * 0 + f(1) + f(2)").success().lines().last(),
        Some("0.3")
    );
    on_data(r#"{"a": 1e999999999}"#, &["--decimal", "1"]).assert_fails(1, "too large");
    assert_eq!(on_data(&format!(r#"{{"a": 0.{}}}"#, "9".repeat(1_000_000)), &["--decimal", "a"]).success(), "1");

    let code = |flags: &[&str]| jeval(&[&["code", "id + 1"], flags].concat()).output;
    let folder = Folder::with(&[("data", json), ("decimal.vm", &code(&["--decimal"])), ("double.vm", &code(&[]))]);
    let listed = piped(&["--decimal", "--data", folder.0.path().join("data").to_str().unwrap()], b":vars");
    assert!(listed.success().contains("id = 12345678901234567891"));
    assert_eq!(jeval(&["simplify", "--decimal", "x + 0.2", "x=0.1"]).success(), "0.3");
    assert_eq!(folder.jeval(&["decimal.vm", "--data", "data"]).success(), "12345678901234567892");
    folder.jeval(&["decimal.vm", "id=9007199254740993"]).assert_fails(2, "add `--decimal`");
    assert_eq!(folder.jeval(&["decimal.vm", "--decimal", "id=9007199254740993"]).success(), "9007199254740994");
    folder.jeval(&["double.vm", "--decimal", "id=1"]).assert_fails(2, "jeval code --decimal");
}

//! Values that would be too large, too deep or too slow.

use super::{call, change, outcome, value};
use crate::error::{ErrorKind, Result};
use crate::limits::{DEFAULT_MEMORY, VALUE_DEPTH};
use crate::value::{Importer, Meter, Value, operators};

#[track_caller]
fn assert_limit<T>(result: Result<T>, name: &str) {
    let error = result.err().expect("a limit is passed");
    assert!(error.kind() == ErrorKind::Limit && error.message().contains(name), "{error}");
}

#[test]
fn doubling_for_ever_meets_the_memory_limit() {
    for (name, start) in [("plus", "'ab'"), ("plus", "[1]"), ("list", "1")] {
        let double = |a: Value, _| call(name, &[a.clone(), a], &mut Meter::default());
        assert_limit((0..60).try_fold(value(start), double), "memory limit of 64 MiB");
    }
    assert_eq!(outcome("times('a', 1e15)"), "limit error");
    assert_limit(call("times", &["a".into(), 1e300.into()], &mut Meter::new(usize::MAX, u64::MAX)), "memory");
}

#[test]
fn results_that_outgrow_their_operands_meet_the_memory_limit() {
    let text = "times('ΐ', 400)";
    for (name, arguments) in [
        ("replace", format!("[{text}, 'ΐ', {text}]")),
        ("join", format!("[[1, 2, 3], {text}]")),
        ("concat", format!("[{text}, {text}]")),
        ("split", format!("[{text}, 'ΐ']")),
        ("elements", format!("[{text}]")),
        ("upper", format!("[{text}]")),
        ("record", format!("['a', {text}, 'b', {text}]")),
        ("str", r"[[times('\u0001', 400)]]".into()),
    ] {
        let arguments = value(&arguments);
        assert_limit(call(name, arguments.as_list().unwrap(), &mut Meter::new(1000, u64::MAX)), "1000 bytes");
    }
}

#[test]
fn long_work_meets_the_step_limit() {
    let (text, list) = (value("times('é', 100000)"), value("split(times('a', 10000), '')"));
    for (name, arguments) in [
        ("eq", vec![list.clone(), list.clone()]),
        ("in", vec![1.0.into(), list.clone()]),
        ("sort", vec![list.clone()]),
        ("sum", vec![list.clone()]),
        ("str", vec![list.clone()]),
        ("setPart", vec![list, 0.0.into(), Value::Null]),
        ("lt", vec![text.clone(), text.clone()]),
        ("index", vec![text.clone(), 50_000.0.into()]),
        ("matches", vec![text, ".*".into()]),
    ] {
        assert_limit(call(name, &arguments, &mut Meter::new(DEFAULT_MEMORY, 100)), "step limit");
    }
}

#[test]
fn the_deepest_values_and_patterns_fit_a_small_stack() {
    let work = || {
        let meter = &mut Meter::default();
        let mut deepest = (0..VALUE_DEPTH).fold(Value::Null, |inner, _| Value::record([("a", inner)]).unwrap());
        assert!(is_equal(&deepest, &deepest.clone()));
        assert_eq!(deepest.to_json().matches('{').count(), VALUE_DEPTH);
        assert_limit(call("list", &[deepest.clone()], meter), "depth");
        assert_limit(change("append", &mut value("[]"), &[deepest.clone()], meter), "depth");

        let path_and = |last: &str| [vec!["a".into(); VALUE_DEPTH], vec![value(last)]].concat();
        change("setPart", &mut deepest, &path_and("1"), meter).unwrap();
        assert_limit(change("setPart", &mut deepest, &path_and("[]"), meter), "depth");

        for (opening, closing) in [("(", ")"), ("(?:b|", ")*")] {
            let nested = |depth: usize| format!("matches('a', '{}a{}')", opening.repeat(depth), closing.repeat(depth));
            let outcomes: Vec<String> = (1..100).map(|depth| outcome(&nested(depth))).collect();
            assert!(outcomes[10] == "1" && outcomes[98].ends_with("error"), "{outcomes:?}");
        }
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn an_import_has_the_size_that_it_was_charged() {
    let import = |limit| {
        let mut importer = Importer::new(limit);
        importer.begin_record()?;
        importer.field("xs")?;
        importer.begin_list()?;
        importer.number(1.0)?;
        importer.null()?;
        importer.text("é")?;
        importer.end_list()?;
        importer.end_record()?;
        importer.finish()
    };
    let expected = value("{xs: [1, null, 'é']}");
    assert_eq!(import(expected.size()).unwrap(), expected);
    assert_limit(import(expected.size() - 1), "memory");
}

#[test]
fn an_import_of_endless_data_stops() {
    fn holds_itself_twice(importer: &mut Importer, levels: usize) -> Result<()> {
        importer.begin_list()?;
        for _ in 0..levels.min(1) * 2 {
            holds_itself_twice(importer, levels - 1)?;
        }
        importer.end_list()
    }
    assert_limit(holds_itself_twice(&mut Importer::new(DEFAULT_MEMORY), usize::MAX), "depth");
    assert_limit(holds_itself_twice(&mut Importer::new(DEFAULT_MEMORY), 60), "memory");
}

#[test]
fn events_out_of_order_are_an_error() {
    let mut importer = Importer::new(DEFAULT_MEMORY);
    assert!(importer.end_list().is_err() && importer.field("a").is_err());
    importer.begin_record().unwrap();
    assert!(importer.null().is_err());
    assert_eq!(importer.finish().unwrap_err().kind(), ErrorKind::Argument);
}

fn is_equal(a: &Value, b: &Value) -> bool {
    operators::EQ.apply(&[a.clone(), b.clone()], &mut Meter::default()).unwrap() == true.into()
}

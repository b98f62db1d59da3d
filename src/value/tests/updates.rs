//! Changes in place: they are cheap, they never reach another owner, and they keep sizes and depths exact.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{change, value};
use crate::value::{Meter, Value};

#[test]
fn a_value_with_one_owner_changes_in_place_at_no_cost_in_steps() {
    let (mut list, mut text, mut record) = (value("[]"), value("'é'"), value("{xs: [], n: 0}"));
    let addresses = [list.address(), text.address(), record.address()];
    let (deep, meter) = (value("[[1]]"), &mut Meter::default());
    for round in 0..10_000 {
        let round = Value::from(f64::from(round));
        change("besidePlus", &mut list, &[round.clone(), 2.0.into()], meter).unwrap();
        change("setPart", &mut list, &[round.clone(), deep.clone()], meter).unwrap();
        change("setPart", &mut list, &[round.clone(), round], meter).unwrap();
        change("plus", &mut text, &["ab".into()], meter).unwrap();
        change("addToPart", &mut record, &["xs".into(), deep.clone()], meter).unwrap();
        change("addToPart", &mut record, &["n".into(), 1.0.into()], meter).unwrap();
    }
    assert_eq!([list.address(), text.address(), record.address()], addresses);
    assert_eq!((list.depth(), record.depth(), meter.steps), (1, 3, 0));
    assert_eq!(record.as_record().unwrap().get("n"), Some(&10_000.0.into()));
}

#[test]
fn a_text_that_grows_forgets_its_hash() {
    let (mut name, record, meter) = (value("'a'"), value("{a: 1, ab: 2}"), &mut Meter::default());
    assert_eq!(crate::value::index(&record, &name, meter).unwrap(), 1.0.into());
    change("plus", &mut name, &["b".into()], meter).unwrap();
    assert_eq!(crate::value::index(&record, &name, meter).unwrap(), 2.0.into());
}

/// An operation, its keys, and whether its last operand is the target itself or else which sample.
fn changes() -> impl Strategy<Value = (&'static str, Vec<&'static str>, usize)> {
    let name = prop::sample::select(&["plus", "append", "setPart", "addToPart", "setSlice"][..]);
    (name, prop::collection::vec(prop::sample::select(&["0", "1", "-1", "'a'", "'b'"][..]), 1..4), 0..7usize)
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(13), failure_persistence: None, ..Config::default() })]

    #[test]
    fn sizes_and_depths_stay_exact(changes in prop::collection::vec(changes(), 1..60)) {
        const MEMORY: usize = 3000;
        let mut target = value("[{a: [1, 'x']}, [[2], 3]]");
        for (round, (name, keys, last)) in changes.into_iter().enumerate() {
            let mut rest: Vec<Value> = match name {
                "plus" | "append" => Vec::new(),
                "setSlice" => keys[1..].iter().chain(&["0", "1"]).map(|key| value(key)).collect(),
                _ => keys.iter().map(|key| value(key)).collect(),
            };
            let samples = ["5", "'text'", "[]", "[[['deep']]]", "{b: {}}", "null"];
            rest.push(samples.get(last).map_or_else(|| target.clone(), |sample| value(sample)));
            let (before, other_owner) = (target.to_source(), (round % 2 == 0).then(|| target.clone()));

            if change(name, &mut target, &rest, &mut Meter::new(MEMORY, u64::MAX)).is_err() {
                prop_assert_eq!(&target.to_source(), &before);
            }
            prop_assert!(other_owner.is_none_or(|other| other.to_source() == before));
            let rebuilt = value(&target.to_source());
            prop_assert_eq!((target.size(), target.depth()), (rebuilt.size(), rebuilt.depth()));
            prop_assert!(target.size() <= MEMORY);
        }
    }
}

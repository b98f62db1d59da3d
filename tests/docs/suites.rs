//! Runs the formulas of other evaluators' tests, where they are present.
//!
//! Each gives its own evaluator's result, or does so with the manual's lines for that tool, or has a reason in
//! `tests/data/differences.tsv`. With `--nocapture`, the counts are printed.

use std::collections::BTreeMap;

use crate::common::case::{Case, Variables, cases};
use crate::common::{compile, project_path};
use crate::manual::{blocks_in, page};
use jeval::{Compiler, Result, Value};

#[derive(Default)]
struct Counts {
    same: usize,
    restored: usize,
    refused: usize,
    differs: usize,
}

fn run(compiler: &Compiler, case: &Case) -> Result<Value> {
    case.variables.run(&compiler.clone().compile(&case.source)?)
}

/// A compiler with the definitions in the manual's section on a tool, if it has one.
fn with_habits(suite: &str) -> Compiler {
    let (compiler, text) = (Compiler::new(), page("docs/other-tools.md"));
    let section = text.split("\n### ").find(|section| section.starts_with(&format!("{suite}\n")));
    for block in blocks_in(section.unwrap_or_default(), "jeval") {
        let (definitions, _example) = block.trim_end().rsplit_once('\n').unwrap();
        compiler.define(definitions).unwrap();
    }
    compiler
}

fn matches(text: &str, pattern: &str) -> bool {
    let data = Variables(vec![("t".into(), text.into()), ("pattern".into(), pattern.into())]);
    data.run(&compile("matches(t, pattern)")).unwrap() == true.into()
}

fn differences() -> Vec<[&'static str; 4]> {
    let rows = include_str!("../data/differences.tsv").lines().filter(|line| !line.starts_with("##"));
    rows.map(|row| row.split('\t').collect::<Vec<_>>().try_into().unwrap()).collect()
}

fn reason(suite: &str, source: &str, outcome: &Result<Value>) -> Option<&'static str> {
    let happened = outcome.as_ref().map_or_else(|error| error.kind().name(), |_| "differs");
    let lists = |words: &str, word| words == "*" || words.split(' ').any(|listed| listed == word);
    let fits = |[suites, outcomes, pattern, _]: &[&str; 4]| {
        lists(suites, suite) && lists(outcomes, happened) && matches(source.trim(), pattern)
    };
    differences().into_iter().find(fits).map(|row| row[3])
}

#[test]
fn every_difference_from_another_evaluator_has_a_known_reason() {
    let folder = project_path("../shared/suites");
    if !folder.is_dir() {
        return eprintln!("skipped: there are no suites at {}", folder.display());
    }
    let (mut counts, mut compilers) = (BTreeMap::<&str, Counts>::new(), BTreeMap::new());
    let (cases, mut reasons, mut unexplained) = (cases(&folder), BTreeMap::<&str, usize>::new(), Vec::new());
    for case in &cases {
        let suite = case.place.split_once(".tsv").unwrap().0;
        let counts = counts.entry(suite).or_default();
        let outcome = run(compilers.entry(suite).or_insert_with(|| with_habits(suite)), case);
        if case.holds(&run(&Compiler::new(), case)) {
            if !case.holds(&outcome) {
                unexplained.push(format!("the manual's lines break {}", case.place));
            }
            counts.same += 1;
        } else if case.holds(&outcome) {
            counts.restored += 1;
        } else if let Some(reason) = reason(suite, &case.source, &outcome) {
            *if outcome.is_err() { &mut counts.refused } else { &mut counts.differs } += 1;
            *reasons.entry(reason).or_default() += 1;
        } else {
            let outcome = outcome.map_err(|error| (error.kind(), error.message().to_owned()));
            unexplained.push(format!("{}: expected {}, got {outcome:?}", case.place, case.expected));
        }
    }
    let row = |(suite, Counts { same, restored, refused, differs }): (&&str, &Counts)| {
        format!("| {suite} | {} | {same} | {restored} | {refused} | {differs} |\n", same + restored + refused + differs)
    };
    let table: String = counts.iter().map(row).collect();
    println!("{table}{reasons:#?}");
    assert!(unexplained.is_empty(), "{}", unexplained.join("\n"));
    let unused: Vec<&str> =
        differences().iter().map(|row| row[3]).filter(|reason| !reasons.contains_key(reason)).collect();
    assert!(unused.is_empty(), "no formula has these reasons: {unused:?}");
    assert!(page("docs/other-tools.md").contains(&table), "the manual's counts are stale");
}

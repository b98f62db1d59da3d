//! Random formulas and scripts give the same bits optimised or not, decoded, and by rows or by columns.

mod common;

use common::generate::{check, formula, rows, script, script_with_clauses};
use common::{bits, fingerprint, grammar, run_all, vm_with};
use jeval::{Compiler, Program, Vm};

fn seeded(row: [f64; 3]) -> Vm {
    let vm = vm_with(&[("x", row[0]), ("y", row[1]), ("z", row[2])]);
    vm.set_seed(7).unwrap();
    vm.set_step_limit(1_000_000).unwrap();
    vm
}

fn agree((source, rows): (String, Vec<[f64; 3]>)) {
    let program = Compiler::new().compile(&source).unwrap();
    let decoded = Program::decode(&program.encode()).unwrap();
    assert_eq!(decoded.encode(), program.encode());
    let unoptimized = Compiler::new().compile_unoptimized(&source).unwrap();
    for &row in &rows {
        let state = |program| {
            let vm = seeded(row);
            let outcome = fingerprint(&vm.run(program));
            (outcome, ["x", "y", "z", "w"].map(|name| fingerprint(&vm.get_var(name))))
        };
        assert_eq!(state(&program), state(&unoptimized), "{}", program.encode());
        assert_eq!(state(&program), state(&decoded));
    }

    // `z` stays a variable of the VM, so that uniform and varying values meet.
    let (vm, z) = (seeded(rows[0]), rows[0][2]);
    let one_by_one = rows.iter().map(|&[x, y, _]| {
        [("x", x), ("y", y), ("z", z)].into_iter().try_for_each(|(name, value)| vm.set_var(name, value))?;
        vm.run(&program).map(bits)
    });
    let expected = one_by_one.collect::<jeval::Result<Vec<_>>>().ok();
    let (xs, ys): (Vec<f64>, Vec<f64>) = rows.iter().map(|row| (row[0], row[1])).unzip();
    let columns = run_all(&seeded(rows[0]), &program, &[("x", &xs), ("y", &ys)], rows.len());
    assert_eq!(columns.ok().map(|values| values.into_iter().map(bits).collect()), expected);
}

#[test]
fn formulas_agree() {
    check(4000, (formula(), rows()), agree);
}

#[test]
fn scripts_agree() {
    check(1500, (script(), rows()), agree);
}

#[test]
fn scripts_with_clauses_agree() {
    check(500, (script_with_clauses(), rows()), agree);
}

#[test]
fn scripts_on_values_agree() {
    let finished = std::cell::Cell::new(0);
    check(2000, proptest::collection::vec(proptest::num::u8::ANY, 0..150), |bytes| {
        let source = grammar::script(&bytes);
        let outcome = grammar::check_script(Compiler::new, &source);
        finished.set(finished.get() + u32::from(outcome.is_some_and(|outcome| outcome.starts_with('['))));
        if bytes.len() % 4 == 0 {
            grammar::check_script(Compiler::decimal, &source);
        }
    });
    assert!(finished.get() > 1000, "most scripts should reach their end, and only {finished:?} did");
}

#[test]
fn a_series_has_the_bits_of_its_loop() {
    check(400, (formula(), rows()), |(body, rows)| {
        let run = |source: String| fingerprint(&seeded(rows[0]).run(&Compiler::new().compile(&source).unwrap()));
        let (series, in_a_loop) =
            (format!("sum(x in -2.5..300, {body})"), format!("t = 0; for x in -2.5..300 {{ t += {body} }}; t"));
        assert_eq!(run(series), run(in_a_loop));
    });
}

//! Any text compiles or gives a report, and a formula survives printing and rewriting.
#![no_main]

use jeval::{Compiler, Expression};
use jeval_fuzz::{check_error, outcomes};

libfuzzer_sys::fuzz_target!(|text: &str| {
    Compiler::new().check(text, &["x"]).iter().for_each(|error| check_error(error, text));
    let Ok(expression) = Expression::parse(text) else { return };
    assert_eq!(Expression::parse(expression.text()).unwrap(), expression);
    assert_eq!(Expression::load(&expression.save().0, &[]).unwrap(), expression);
    assert_eq!(expression.substitute("unused\0", &expression).unwrap(), expression);
    let replaced = expression.substitute("x", &Expression::parse("x").unwrap()).unwrap();
    if let [Some(before), Some(after)] = [&expression, &replaced].map(|formula| outcomes(formula.compile().unwrap())) {
        assert_eq!(before, after);
    }
    if let Err(error) = expression.derivative("x") {
        assert_ne!(error.kind(), jeval::ErrorKind::Syntax, "{error}");
    }
    // Dropping a branch that cannot run may drop an unknown variable, or a series that takes too long.
    let before = outcomes(expression.compile().unwrap()).filter(|rows| rows[0].is_ok());
    let after = outcomes(expression.simplify(&[("z", 7.0)]).unwrap().compile().unwrap());
    if let (Some(before), Some(after)) = (before, after) {
        assert_eq!(before, after);
    }
});

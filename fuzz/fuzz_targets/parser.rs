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
    if let Err(error) = expression.derivative("x") {
        assert_ne!(error.kind(), jeval::ErrorKind::Syntax, "{error}");
    }
    // A rewrite may drop an unknown variable, a series that takes too long, or a spelling that one reading refuses.
    let Some(before) = outcomes(expression.compile().unwrap()).filter(|rows| rows[0].is_ok()) else { return };
    let x = Expression::parse("x").unwrap();
    for rewritten in [expression.simplify(&[("z", 7.0)]), expression.substitute("x", &x)] {
        if let Some(after) = outcomes(rewritten.unwrap().compile().unwrap()) {
            assert_eq!(before, after);
        }
    }
});

//! Bytes choose among the shapes of scripts on values. Optimised code, plain code and machine code must then agree.
#![no_main]

#[path = "../../tests/common/grammar.rs"]
mod grammar;

use jeval::Compiler;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = grammar::script(bytes);
    grammar::check_script(Compiler::new, &source);
    grammar::check_script(Compiler::decimal, &source);
});

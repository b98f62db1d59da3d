//! Bytes choose among the shapes of valid scripts. Optimised and plain code, rows and columns, and native
//! code must then agree.
#![no_main]

use std::sync::LazyLock;

use jeval::Compiler;
use jeval_fuzz::{check_native, check_program, outcomes};

static SHAPES: LazyLock<Vec<Vec<&str>>> = LazyLock::new(|| {
    include_str!("../../tests/data/shapes.tsv").lines().map(|line| line.split('\t').collect()).collect()
});

struct Writer<'a>(std::slice::Iter<'a, u8>);

impl Writer<'_> {
    fn choose<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[usize::from(*self.0.next().unwrap_or(&0)) % choices.len()]
    }

    fn shape(&mut self, kind: &str) -> &'static str {
        self.choose(&SHAPES.iter().find(|row| row[0] == kind).unwrap()[1..])
    }

    fn formula(&mut self, depth: u32) -> String {
        match if depth == 0 { "leaf" } else { self.choose(&["leaf", "unary", "binary", "binary", "call"]) } {
            "leaf" => self.shape("leaf").into(),
            kind => self.shape(kind).replace('@', &self.formula(depth - 1)).replace('$', &self.formula(depth - 1)),
        }
    }

    fn statement(&mut self, depth: u32) -> String {
        if depth == 0 || self.choose(&[true, false, false]) {
            return format!("{} {}", self.choose(&["x =", "y =", "z =", "x +=", "y *="]), self.formula(2));
        }
        let kind = self.choose(&["statement", "statement", "clause"]);
        let shape = self.shape(kind).replace('#', &self.formula(1));
        shape.replace('@', &self.statement(depth - 1)).replace('$', &self.statement(depth - 1))
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut writer = Writer(bytes.iter());
    let (last, main, f, g) = (writer.formula(3), writer.statement(2), writer.formula(2), writer.statement(2));
    let functions = format!("f(x, z) = {f}\ndef g(x, y, z) {{ {g}; x + y }}\nh(n) = if(0 < n < 4, h(n-1) + x, n)");
    let source = format!("{functions}\n{main}\n0 + {last}");
    let program = Compiler::new().compile(&source).unwrap();
    check_program(&program);
    check_native(&program);
    let plain = outcomes(&Compiler::new().compile_unoptimized(&source).unwrap());
    if let (Some(optimized), Some(plain)) = (outcomes(&program), plain) {
        assert_eq!(optimized, plain, "{source}");
    }
});

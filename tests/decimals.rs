//! Decimal code beside other code: on one VM, with a host, and on bad input. The bindings compare its arithmetic with
//! Java's and Python's.

use jeval::{Compiler, Decimal, ErrorKind, Host, NoHost, Program, Result, Value, Vm};

const LONG: &str = "1234567890123456789.01";

fn exact(text: &str) -> Value {
    Decimal::parse(text).unwrap().into()
}

fn run(vm: &Vm, compiler: Compiler, source: &str) -> String {
    vm.run_value(&compiler.compile(source).unwrap(), &mut NoHost).unwrap().to_string()
}

#[test]
fn a_variable_is_exact_for_decimal_code_and_a_double_for_other_code() {
    let vm = Vm::new();
    vm.set_value("x", exact(LONG)).unwrap();
    vm.set_value("xs", Value::list(vec![exact(LONG)]).unwrap()).unwrap();
    assert_eq!(run(&vm, Compiler::decimal(), "[x, xs[0] + 1]"), format!("[{LONG}, 1234567890123456790.01]"));
    assert_eq!(run(&vm, Compiler::new(), "x in xs and x(2) == 2 * 1234567890123456789"), "1");
    assert!(!vm.get_value_and_dialect("x").unwrap().1);

    // The same double, set anew, has no further digits.
    vm.set_var("x", vm.get_var("x").unwrap()).unwrap();
    assert_eq!(run(&vm, Compiler::decimal(), "x"), "1234567890123456800");
}

#[test]
fn what_decimal_code_assigns_stays_exact() {
    let vm = Vm::new();
    run(&vm, Compiler::decimal(), "third = 1/3; $1 = [third, 2]");
    assert_eq!(vm.get_value("third").unwrap(), exact(&format!("0.{}", "3".repeat(34))));
    assert!(vm.get_value_and_dialect("third").unwrap().1);
    assert_eq!(run(&vm, Compiler::new(), "$1 == [1/3, 2] and third == 1/3"), "1");
    run(&vm, Compiler::new(), "third = 0.3");
    assert!(!vm.get_value_and_dialect("third").unwrap().1);
}

#[test]
fn a_host_function_takes_and_gives_decimals() {
    struct Echo;
    impl Host for Echo {
        fn call(&mut self, _: usize, _: &[f64]) -> Result<f64> {
            Ok(f64::NAN)
        }

        fn call_values(&mut self, _: usize, arguments: &[Value], _: usize) -> Result<Value> {
            Ok(arguments[0].clone())
        }
    }
    let compiler = Compiler::decimal();
    compiler.define_values("echo", 1, 0).and(compiler.define_host("gap", 0, 1)).unwrap();
    let program = compiler.compile(&format!("[echo({LONG}), gap()]")).unwrap();
    assert_eq!(Vm::new().run_value(&program, &mut Echo).unwrap().to_string(), format!("[{LONG}, null]"));
}

#[test]
fn prefix_notation_is_decimal_too() {
    let program = Compiler::decimal().compile_prefix(&format!("+ -0.01 {LONG}")).unwrap();
    assert_eq!(Vm::new().run_value(&program, &mut NoHost).unwrap(), exact("1234567890123456789"));
}

#[test]
fn a_million_digits_are_rounded_or_refused() {
    let digits = "7".repeat(1_000_000);
    assert_eq!(run(&Vm::new(), Compiler::decimal(), &format!("0.{digits}")), format!("0.{}8", "7".repeat(33)));
    for text in [&digits, &format!("1e{digits}"), "1e6145", "inf", "", "1e", "1\0"] {
        assert_eq!(Decimal::parse(text).unwrap_err().kind(), ErrorKind::Value);
    }
    assert_eq!(Decimal::new(1, i32::MIN).unwrap(), Decimal::default());
    assert!(Decimal::new(10, i32::MAX).is_err());
    assert_eq!(Decimal::new(i128::MIN, 0).unwrap().to_string(), "-1.701411834604692317316873037158841e38");
}

#[test]
fn slow_operations_cost_steps() {
    for operation in ["1e6000 % 7", "gcd(1e6000, 7)", "sqrt(2)", "1.0000000000000001^1e17"] {
        let (vm, program) =
            (Vm::new(), Compiler::decimal().compile(&format!("sum(k in 1..100, {operation})")).unwrap());
        assert_eq!(vm.set_step_limit(5_000).and(vm.run(&program)).unwrap_err().kind(), ErrorKind::Limit, "{operation}");
    }
}

#[test]
fn machine_code_for_doubles_is_refused() {
    let error = Program::decode(".useDecimals\n.acc 0.1 -> r0").err().unwrap();
    assert_eq!(error.message(), "this command is not for decimal code");
}

#[test]
fn a_median_is_rounded_once() {
    let source = "a = 6000000000000000000000000000000001
        [median(2/3, 2/3) == 2/3, median(a, a) == a, median(a, a + 1) - a, median(9e6144, 9e6144) == 9e6144]";
    assert_eq!(run(&Vm::new(), Compiler::decimal(), &source.replace('\n', ";")), "[1, 1, 1, 1]");
}

#[test]
fn a_power_whose_reciprocal_overflows_is_an_error() {
    for source in ["(1e-6145)^-1", "(-1e-6170)^-3"] {
        let program = Compiler::decimal().compile(source).unwrap();
        assert_eq!(Vm::new().run(&program).unwrap_err().kind(), ErrorKind::Value, "{source}");
    }
    assert_eq!(run(&Vm::new(), Compiler::decimal(), "[(1e-6144)^-1 == 1e6144, (1e6144)^-2]"), "[1, 0]");
}

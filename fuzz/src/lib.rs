//! What the fuzz targets check, beyond not crashing.

use jeval::{Column, Error, NoHost, Program, Vm};

const ROWS: [[f64; 2]; 4] = [[1.5, -2.0], [0.0, 3.0], [f64::NAN, -0.0], [f64::INFINITY, 1e-310]];

/// An error renders, and its span lies in the text.
pub fn check_error(error: &Error, text: &str) {
    assert!(!error.to_string().is_empty() && text.get(error.span()).is_some());
}

/// The bits of each row, or the kind of its error. A step limit gives `None`, as counts depend on the code.
pub fn outcomes(program: &Program) -> Option<Vec<Result<u64, &'static str>>> {
    let vm = new_vm();
    let row = |&[x, y]: &[f64; 2]| {
        // Each row starts from the same variables, and draws as the next run does.
        let row_vm = vm.try_clone().unwrap();
        let outcome = row_vm.set_var("x", x).and(row_vm.set_var("y", y)).and(row_vm.run(program));
        vm.run(&Program::decode(".random r0 -> r0").unwrap()).unwrap();
        outcome.map(bits).map_err(|error| error.kind().name())
    };
    Some(ROWS.iter().map(row).collect::<Vec<_>>()).filter(|rows| !rows.contains(&Err("limit")))
}

/// The program survives its own text, and columns give what single runs do.
pub fn check_program(program: &Program) {
    let (code, expected) = (program.encode(), outcomes(program));
    let decoded = Program::decode(&code).unwrap();
    assert_eq!(decoded.encode(), code);
    assert_eq!(outcomes(&decoded), expected);

    let (xs, mut ys) = (ROWS.map(|row| row[0]), ROWS.map(|row| row[1]));
    let outcome = new_vm().run_all(program, &[("x", Column::Values(&xs)), ("y", Column::Output)], &mut ys, &mut NoHost);
    let columns = outcome.map(|()| ys.map(bits).to_vec()).map_err(|error| error.kind().name());
    assert_eq!(columns, expected.map_or(Err("limit"), |rows| rows.into_iter().collect()));
}

/// Native code gives what the interpreter does, and fails at the same place when the steps run out.
pub fn check_native(program: &Program) {
    let [interpreted, native] = [(); 2].map(|()| Program::decode(&program.encode()).unwrap());
    for [x, y] in ROWS {
        let vm = new_vm();
        vm.set_var("x", x).and(vm.set_var("y", y)).unwrap();
        let (Ok(first), Ok(second)) = (vm.tier(&interpreted), vm.tier(&native)) else { return };
        first.forbid();
        if !second.compile() {
            return;
        }
        let state = |program| {
            let vm = vm.try_clone().unwrap();
            let outcome = vm.run(program).map(bits).map_err(|error| error.to_string());
            (outcome, ["x", "y", "z"].map(|name| vm.get_var(name).map(bits).ok()))
        };
        assert_eq!(state(&native), state(&interpreted));
    }
}

pub fn bits(value: f64) -> u64 {
    if value.is_nan() { f64::NAN } else { value }.to_bits()
}

fn new_vm() -> Vm {
    let vm = Vm::new();
    vm.set_step_limit(300).and(vm.set_seed(1)).and(vm.set_var("z", 7.0)).unwrap();
    vm
}

//! The variables and functions that formulas, files and the REPL share.

use jeval::{Calculator, Host, NoHost, OutlineNode, Program, ReportStyle, Result, Vm};

use crate::failure::{self, Failure, Outcome};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    Infix,
    Prefix,
}

pub struct Session {
    calculator: Calculator,
    notation: Notation,
}

impl Session {
    pub fn new(notation: Notation) -> Self {
        Self { calculator: Calculator::new(), notation }
    }

    pub fn vm(&self) -> &Vm {
        self.calculator.vm()
    }

    pub fn function_names(&self) -> Vec<String> {
        self.calculator.compiler().function_names()
    }

    /// Evaluates `source` and stores its value in `ans`. If that fails, nothing has changed.
    pub fn evaluate(&mut self, source: &str, host: &mut dyn Host) -> Result<f64> {
        match self.notation {
            Notation::Infix => self.calculator.eval(source, host),
            Notation::Prefix => self.run(&self.compile(source)?, host),
        }
    }

    /// Evaluates a script or machine code.
    pub fn evaluate_file(&mut self, text: &str) -> Result<f64> {
        if jeval::is_machine_code(text) {
            self.run(&Program::decode(text)?, &mut NoHost)
        } else {
            self.evaluate(text, &mut NoHost)
        }
    }

    /// Sets a variable from an argument such as `x=pi/2`, and gives its name and value.
    pub fn assign<'a>(&self, argument: &'a str) -> Outcome<(&'a str, f64)> {
        let shown = argument.escape_debug();
        let (name, formula) = argument.split_once('=').ok_or_else(|| {
            Failure::Usage(format!("`{shown}` is not NAME=VALUE; put a formula that has spaces in quotes"))
        })?;
        let set = || {
            let value = self.vm().run(&self.calculator.compiler().compile(formula)?)?;
            self.vm().set_var(name.trim(), value).map(|()| (name.trim(), value))
        };
        set().map_err(|error| {
            let report = failure::report(&error, ReportStyle::default());
            Failure::Usage(format!("in `{shown}`: {}", report.trim_end()))
        })
    }

    /// Compiles `source`, and keeps none of its definitions.
    pub fn compile(&self, source: &str) -> Result<Program> {
        match self.notation {
            Notation::Infix => self.calculator.compiler().compile(source),
            Notation::Prefix => self.calculator.compiler().compile_prefix(source),
        }
    }

    pub fn outline(&self, source: &str) -> Result<Vec<OutlineNode>> {
        match self.notation {
            Notation::Infix => self.calculator.compiler().outline(source),
            Notation::Prefix => self.calculator.compiler().outline_prefix(source),
        }
    }

    fn run(&self, program: &Program, host: &mut dyn Host) -> Result<f64> {
        let value = self.vm().run_with(program, host)?;
        self.vm().set_var("ans", value).map(|()| value)
    }
}

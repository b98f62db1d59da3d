//! The variables, functions and streams that formulas, files and the REPL share.

use jeval::{Calculator, Compiler, Console, OutlineNode, Program, Result, Value, Vm, Wanted};

use crate::failure::{Failure, Outcome};
use crate::names;
use crate::output::{self, Format};
use crate::streams::{Keyboard, Streams};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    Infix,
    Prefix,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Numbers {
    Doubles,
    Decimals,
}

pub struct Session {
    calculator: Calculator,
    notation: Notation,
    pub numbers: Numbers,
    /// Whether a `NAME=VALUE` has been computed in doubles.
    has_given_doubles: bool,
    pub format: Format,
    pub streams: Streams,
}

impl Session {
    pub fn new(notation: Notation, numbers: Numbers) -> Self {
        let calculator = match numbers {
            Numbers::Doubles => Calculator::with_console(Console::PrintAndInput),
            Numbers::Decimals => Calculator::decimal(Console::PrintAndInput),
        };
        let format = Format::Text { decimal_sign: "." };
        Self { calculator, notation, numbers, has_given_doubles: false, format, streams: Streams::standard() }
    }

    pub fn vm(&self) -> &Vm {
        self.calculator.vm()
    }

    /// A compiler that starts with the session's functions.
    pub fn compiler(&self) -> Compiler {
        self.calculator.compiler()
    }

    /// Evaluates `source` and stores its value in `ans`. If that fails, nothing has changed.
    pub fn evaluate(&mut self, source: &str, keyboard: Option<&mut dyn Keyboard>) -> Outcome<Value> {
        match self.notation {
            Notation::Infix => self.streams.serve(keyboard, |host| self.calculator.eval_value(source, host)),
            Notation::Prefix => self.answer(&self.compile(source)?, keyboard),
        }
    }

    /// Evaluates a script or machine code.
    pub fn evaluate_file(&mut self, text: &str) -> Outcome<Value> {
        if !jeval::is_machine_code(text) {
            return self.evaluate(text, None);
        }
        let program = Program::decode(text)?;
        if self.numbers == Numbers::Decimals && !program.is_decimal() {
            let advice = "make it with `jeval code --decimal`, or run it without `--decimal`";
            return Err(Failure::Usage(format!("this machine code computes in doubles; {advice}")));
        }
        if self.has_given_doubles && program.is_decimal() {
            let advice = "add `--decimal`, so that NAME=VALUE is exact too";
            return Err(Failure::Usage(format!("this machine code computes in decimals; {advice}")));
        }
        self.answer(&program, None)
    }

    pub fn print(&self, result: &Value) -> Outcome {
        output::print_value(result, self.format)
    }

    /// Sets a variable from an argument such as `x=pi/2`, and gives its name and value.
    pub fn assign<'a>(&mut self, argument: &'a str) -> Outcome<(&'a str, Value)> {
        let shown = argument.replace(char::is_control, " ");
        let (name, formula) = argument.split_once('=').ok_or_else(|| {
            Failure::Usage(format!("`{shown}` is not NAME=VALUE; put a formula that has spaces in quotes"))
        })?;
        let name = names::read(name)?;
        self.has_given_doubles = self.numbers == Numbers::Doubles;
        let outcome = self.streams.serve(None, |host| {
            let value = match (self.numbers, formula) {
                // No decimal formula gives these, but data may hold them. A run that reads one decides.
                (Numbers::Decimals, "NaN") => f64::NAN.into(),
                (Numbers::Decimals, "Infinity") => f64::INFINITY.into(),
                _ => self.calculator.vm().run_value(&self.calculator.compiler().compile(formula)?, host)?,
            };
            self.calculator.vm().set_value(name, value.clone()).map(|()| value)
        });
        outcome.map(|value| (name, value)).map_err(|failure| {
            let Failure::Formula(..) = failure else { return failure };
            let mut message = format!("in `{shown}`: {}", failure.text(false).trim_end());
            if !formula.is_empty() && formula.chars().all(|c| c.is_alphabetic() || c == ' ') {
                message += &format!("\nnote: a text needs quotes that the shell leaves, as in '{name}=\"{formula}\"'");
            }
            Failure::Usage(message)
        })
    }

    /// Compiles `source`, and keeps none of its definitions.
    pub fn compile(&self, source: &str) -> Result<Program> {
        match self.notation {
            Notation::Infix => self.compiler().compile(source),
            Notation::Prefix => self.compiler().compile_prefix(source),
        }
    }

    pub fn outline(&self, source: &str) -> Result<Vec<OutlineNode>> {
        match self.notation {
            Notation::Infix => self.compiler().outline(source),
            Notation::Prefix => self.compiler().outline_prefix(source),
        }
    }

    fn answer(&mut self, program: &Program, keyboard: Option<&mut dyn Keyboard>) -> Outcome<Value> {
        self.streams.serve(keyboard, |host| self.calculator.vm().answer(program, Wanted::Any, host))
    }
}

//! The variables, functions and streams that formulas, files and the REPL share.

use jeval::{Calculator, Compiler, Console, Error, OutlineNode, Program, Result, Value, Vm, Wanted};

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
    /// For a field of a record, as in `order.total=5`, those are the name and the value of the whole record.
    pub fn assign<'a>(&mut self, argument: &'a str) -> Outcome<(&'a str, Value)> {
        let shown = argument.replace(char::is_control, " ");
        let (name, formula) = argument.split_once('=').ok_or_else(|| {
            Failure::Usage(format!("`{shown}` is not NAME=VALUE; put a formula that has spaces in quotes"))
        })?;
        let name = names::read(name)?;
        self.has_given_doubles = self.numbers == Numbers::Doubles;
        let outcome = self.streams.serve(None, |host| {
            Ok(match (self.numbers, formula) {
                // No decimal formula gives these, but data may hold them. A run that reads one decides.
                (Numbers::Decimals, "NaN") => f64::NAN.into(),
                (Numbers::Decimals, "Infinity") => f64::INFINITY.into(),
                _ => self.calculator.vm().run_value(&self.calculator.compiler().compile(formula)?, host)?,
            })
        });
        outcome.and_then(|value| Ok(set(self.vm(), name, value)?)).map_err(|failure| {
            let Failure::Formula(..) = failure else { return failure };
            let mut message = format!("in `{shown}`: {}", failure.text(false).trim_end());
            if may_be_a_text(formula) {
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

/// A formula reads `a.b` from the record `a` before a variable of that whole name, so that is where the value goes.
/// A null `a` would hide such a variable too, and has no place for the value.
fn set<'a>(vm: &Vm, name: &'a str, value: Value) -> Result<(&'a str, Value)> {
    let holder = name.match_indices('.').find_map(|(at, _)| {
        let record =
            vm.get_exact_value(&name[..at]).ok().filter(|held| held.as_record().is_some() || held.is_null())?;
        Some((&name[..at], record, jeval::normalize_name(&name[at + 1..])))
    });
    let (name, value) = match holder {
        Some((root, record, path)) => (root, with_field(&record, &path, value)?),
        None => (name, value),
    };
    vm.set_value(name, value.clone()).map(|()| (name, value))
}

/// `holder` with `value` at a path such as `customer.tier`. As in a script, only the last field may be new.
fn with_field(holder: &Value, path: &str, value: Value) -> Result<Value> {
    let (name, rest) = path.split_once('.').map_or((path, None), |(name, rest)| (name, Some(rest)));
    let missing = || Error::value_error(format!("there is no field `{name}` in {}", holder.describe()));
    let record = holder.as_record().ok_or_else(missing)?;
    let value = match rest {
        Some(rest) => with_field(record.get(name).ok_or_else(missing)?, rest, value)?,
        None => value,
    };
    Value::record(record.iter().map(|(name, part)| (name.clone(), part.clone())).chain([(name.into(), value)]))
}

/// Whether a value looks like words, an identifier or an address that has lost its quotes to the shell.
fn may_be_a_text(formula: &str) -> bool {
    formula.contains(char::is_alphabetic) && formula.chars().all(|c| c.is_alphanumeric() || " _-.@".contains(c))
}

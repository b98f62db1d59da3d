//! A formula as a function of parameters in a fixed order.

use std::sync::Arc;

use compact_str::CompactString;
use foldhash::HashMap;
use smallvec::SmallVec;

use super::Expression;
use crate::compile::choice::{self, Held, Kinds};
use crate::engine::{Host, Source, UNSET};
use crate::error::{Error, Result, quoted};
use crate::program::{CONSTANTS, Program, Variable};
use crate::syntax::characters::normalize;

/// A compiled formula that takes its variables as arguments. It has no state, so threads may share it.
pub struct Function {
    pub(crate) program: Arc<Program>,
    /// For each of the program's variables: a constant, or the position of its argument.
    pub(crate) sources: Vec<Source>,
    pub(crate) arity: usize,
}

impl Expression {
    /// The formula as a function of `parameters`, which must include all of [`Self::variables`].
    pub fn function(&self, parameters: &[&str]) -> Result<Function> {
        let mut sources: HashMap<_, _> = HashMap::default();
        for (position, &name) in (0..).zip(parameters) {
            if sources.insert(normalize(name), Source::Input(position)).is_some() {
                return Err(Error::argument(format!("the variable {} is given twice", quoted(name))));
            }
        }
        for (name, value) in CONSTANTS {
            sources.entry(name.into()).or_insert(Source::Uniform(value));
        }
        let (compiled, mut numbers) = (self.compile()?, Numbers(sources));
        let reading = choice::choose(compiled, &mut numbers)?.program.id;
        let program = if reading == compiled.id { compiled } else { compiled.other_reading(reading) }.clone();
        // What is not found is on the left of `??`.
        let source = |variable: &Variable| numbers.0.get(&normalize(&variable.name)).copied();
        let sources =
            program.variables.iter().map(|each| source(each).unwrap_or(Source::Uniform(f64::from_bits(UNSET))));
        Ok(Function { sources: sources.collect(), program, arity: parameters.len() })
    }
}

/// The parameters and the constants.
struct Numbers(HashMap<CompactString, Source>);

impl Kinds for Numbers {
    fn kind(&mut self, name: &str) -> Result<Held> {
        Ok(if self.0.contains_key(name) { Held::Number } else { Held::Nothing })
    }

    fn names(&mut self) -> Vec<String> {
        self.0.keys().map(CompactString::to_string).collect()
    }
}

impl Function {
    /// Its value for `arguments`, one for each parameter.
    pub fn call(&self, arguments: &[f64], host: &mut dyn Host) -> Result<f64> {
        if arguments.len() != self.arity {
            return Err(Error::argument(format!("the function takes {} values, not {}", self.arity, arguments.len())));
        }
        let value = |source: &Source| match *source {
            Source::Uniform(value) => value,
            Source::Input(position) => arguments[position as usize],
        };
        self.program.run_alone(&self.sources.iter().map(value).collect::<SmallVec<[f64; 8]>>(), host)
    }
}

//! A formula as a function of parameters in a fixed order.

use std::sync::Arc;

use compact_str::CompactString;
use foldhash::HashMap;
use smallvec::SmallVec;

use super::Expression;
use crate::compile::choice::{self, Held, Kinds};
use crate::engine::interpreter::plain;
#[cfg(feature = "native")]
use crate::engine::native::{self, Tier};
use crate::engine::{Host, Source, UNSET};
use crate::error::{Error, Result, quoted};
#[cfg(feature = "native")]
use crate::program::native::Native;
use crate::program::{CONSTANTS, Program, Variable};
use crate::syntax::characters::normalize;

/// A compiled formula that takes its variables as arguments. It has no state, so threads may share it.
pub struct Function {
    pub(crate) program: Arc<Program>,
    /// For each of the program's variables: a constant, or the position of its argument.
    pub(crate) sources: Vec<Source>,
    pub(crate) arity: usize,
    /// For a plain program: code of its own, which reads the arguments in place.
    #[cfg(feature = "native")]
    pub(crate) native: Native,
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
        Ok(Function {
            sources: sources.collect(),
            program,
            arity: parameters.len(),
            #[cfg(feature = "native")]
            native: Native::default(),
        })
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
    #[inline]
    pub fn call(&self, arguments: &[f64], host: &mut dyn Host) -> Result<f64> {
        self.call_if_hot(arguments).map_or_else(|| self.call_program(arguments, host), Ok)
    }

    /// The short path of [`Self::call`], which needs no host and cannot fail. `None` if it does not apply.
    #[doc(hidden)]
    #[inline(always)]
    #[cfg_attr(not(feature = "native"), expect(unused_variables, reason = "only native code has such a path"))]
    pub fn call_if_hot(&self, arguments: &[f64]) -> Option<f64> {
        #[cfg(feature = "native")]
        return native::run_formula(self.native.code()?, arguments);
        #[cfg(not(feature = "native"))]
        None
    }

    /// For tests.
    #[cfg(feature = "native")]
    #[doc(hidden)]
    pub fn tier(&self) -> Tier<'_> {
        if plain::suffices(&self.program) {
            Tier::of_function(&self.program, &self.native, &self.sources, self.arity)
        } else {
            Tier::of(&self.program)
        }
    }

    fn call_program(&self, arguments: &[f64], host: &mut dyn Host) -> Result<f64> {
        if arguments.len() != self.arity {
            return Err(Error::argument(format!("the function takes {} values, not {}", self.arity, arguments.len())));
        }
        let value = |source: &Source| match *source {
            Source::Uniform(value) => value,
            Source::Input(position) => arguments[position as usize],
        };
        if plain::suffices(&self.program) {
            #[cfg(feature = "native")]
            self.tier().count_run();
            return Ok(plain::interpret(&self.program, |variable| value(&self.sources[variable])));
        }
        self.program.run_alone(&self.sources.iter().map(value).collect::<SmallVec<[f64; 8]>>(), host)
    }
}

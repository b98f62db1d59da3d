//! Runs a program with no VM, so from any thread: on numbers in order, or on the host's own data.

use smallvec::SmallVec;

use crate::compile::choice::{self, Held, Kinds};
use crate::engine::budget::Budget;
use crate::engine::interpreter::{Machine, Store, plain};
use crate::engine::random::Stream;
use crate::engine::{Host, UNSET};
use crate::error::Result;
use crate::limits;
use crate::program::{CONSTANTS, Program};
use crate::value::Value;

/// The host's variables for one run. It is asked only for those that the program names.
pub trait Data: Kinds {
    /// Copies a variable, or the part of it that `fields` lead to. Gives that, and how many of the fields it followed.
    ///
    /// It may stop at any of them, and should at one that is missing. The run then reads the rest, and reports what fails.
    fn read(&mut self, name: &str, fields: &[&str]) -> Result<(Value, usize)>;
}

/// The data, and behind it `pi` and `e`.
struct WithConstants<'a>(&'a mut dyn Data);

fn constant(name: &str) -> Option<f64> {
    CONSTANTS.iter().find(|constant| constant.0 == name).map(|constant| constant.1)
}

impl Kinds for WithConstants<'_> {
    fn kind(&mut self, name: &str) -> Result<Held> {
        Ok(match self.0.kind(name)? {
            Held::Nothing if constant(name).is_some() => Held::Number,
            held => held,
        })
    }

    fn names(&mut self) -> Vec<String> {
        self.0.names().into_iter().chain(CONSTANTS.map(|(name, _)| name.to_owned())).collect()
    }

    fn is_from_full_runs(&mut self, name: &str) -> bool {
        self.0.is_from_full_runs(name)
    }
}

impl Program {
    /// Runs on `data`, with the default limits. Only `pi` and `e` have defaults, and what a script assigns is dropped.
    pub fn run_on(&self, data: &mut dyn Data, host: &mut dyn Host) -> Result<Value> {
        let mut data = WithConstants(data);
        let choice = choice::choose(self, &mut data)?;
        let (mut variables, mut store) = (SmallVec::<[Value; 8]>::new(), Store::default());
        for variable in &choice.program.variables {
            let root = if variable.input_at.is_some() { choice::find_root(variable, &mut data)? } else { None };
            let (value, fields_read) = match root {
                None => (Value::Number(f64::from_bits(UNSET)), 0),
                Some(root)
                    if let Some(number) = constant(&root.name)
                        && data.0.kind(&root.name)? == Held::Nothing =>
                {
                    (number.into(), 0)
                }
                Some(root) => {
                    let fields = variable.name.split('.').skip(1 + root.fields).filter(|_| variable.is_chain);
                    let (value, followed) = data.0.read(&root.name, &fields.collect::<SmallVec<[&str; 4]>>())?;
                    (if self.is_decimal { value } else { value.into_doubles() }, root.fields + followed)
                }
            };
            variables.push(value);
            store.fields_read.push(fields_read as u8);
        }
        let reading = choice.program;
        let numbers: Option<SmallVec<[f64; 8]>> =
            if choice.needs_values { None } else { variables.iter().map(Value::as_number).collect() };
        match numbers {
            Some(numbers) => reading.run_alone(&numbers, host).map(Value::Number),
            None => {
                let random = Stream::unseeded(reading.uses_random);
                Machine::with_store(reading, variables, default_budget(), random, store).run(host)
            }
        }
    }

    /// Runs this very reading. `numbers` go with its variables, in their order.
    pub(crate) fn run_alone(&self, numbers: &[f64], host: &mut dyn Host) -> Result<f64> {
        if plain::suffices(self) {
            return Ok(plain::run(self, |variable| numbers[variable]));
        }
        let random = Stream::unseeded(self.uses_random);
        if !self.has_values {
            return Machine::new(self, numbers.into(), default_budget(), random).run(host);
        }
        let variables = numbers.iter().map(|&number| Value::Number(number)).collect();
        self.number_from(&Machine::with_store(self, variables, default_budget(), random, Store::default()).run(host)?)
    }
}

fn default_budget() -> Budget {
    Budget::new(limits::DEFAULT_STEPS, 0)
}

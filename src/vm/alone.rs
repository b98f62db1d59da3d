//! Runs a program with no VM, so from any thread, on numbers.

use crate::engine::Host;
use crate::engine::budget::Budget;
use crate::engine::interpreter::{Machine, Store, plain};
use crate::engine::random::Stream;
use crate::error::Result;
use crate::limits;
use crate::program::Program;
use crate::value::Value;

impl Program {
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

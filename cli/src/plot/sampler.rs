//! Runs a formula at many points, within one step budget and perhaps a deadline.

use std::time::Instant;

use jeval::{Column, Host, Program, Vm};

use super::Options;
use crate::failure::{Failure, Outcome};

const DEFAULT_STEPS: i64 = 100_000_000;

pub struct Sampler<'a> {
    program: &'a Program,
    vm: Vm,
    deadline: Deadline,
    steps: i64,
}

struct Deadline(Option<Instant>);

impl Host for Deadline {
    fn is_interrupted(&mut self) -> bool {
        self.0.is_some_and(|deadline| Instant::now() >= deadline)
    }
}

impl<'a> Sampler<'a> {
    /// The VM's limit is for each row, so each of the plot's `most_points` gets an equal share.
    pub fn new(program: &'a Program, most_points: usize, options: &Options<'_>) -> Outcome<Self> {
        let (vm, steps) = (Vm::new(), options.steps.unwrap_or(DEFAULT_STEPS));
        vm.set_step_limit(steps / most_points as i64)?;
        for (name, value) in &options.values {
            vm.set_value(name, value.clone())?;
        }
        // Straight code ends before a thread could start, and a server keeps its other cores for other requests.
        if options.deadline.is_some() || !program.may_run_long() {
            vm.set_threads(1)?;
        }
        Ok(Self { program, vm, deadline: Deadline(options.deadline), steps })
    }

    /// The value at each row of `columns`, of which there is at least one.
    pub fn run(&mut self, columns: &[(&str, &[f64])]) -> Outcome<Vec<f64>> {
        let mut results = vec![0.0; columns[0].1.len()];
        let columns: Vec<_> = columns.iter().map(|&(name, values)| (name, Column::Values(values))).collect();
        let Err(error) = self.vm.run_all(self.program, &columns, &mut results, &mut self.deadline) else {
            return Ok(results);
        };
        let note = if error.is_step_limit() {
            format!("the points of a plot share {} steps equally", self.steps)
        } else if self.deadline.is_interrupted() {
            "this plot takes too long for the server; `jeval plot` has no time limit".into()
        } else {
            return Err(error.into());
        };
        Err(Failure::Noted(error, note))
    }
}

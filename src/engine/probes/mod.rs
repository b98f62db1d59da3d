//! Runs code on values over columns, as code on numbers.
//!
//! Most rules are arithmetic around a few tests of the data. `lift` takes out each read of a column with what is done to
//! it, such as `upper(country) == "DE"`. That is a [`Probe`], which `pass` computes as a column of numbers. What remains
//! runs on the columns engine.
//!
//! Nothing here reports an error. A row that meets a surprise is left to the interpreter.

mod lift;
mod pass;

use super::Source;
use super::columns::{Column, Plan, Scratch};
use super::random::Stream;
use super::table::TableColumn;
use crate::error::Result;
use crate::operation::Binary;
use crate::program::Program;
use crate::value::{Meter, Operation, Value, functions};
pub use lift::Input;
use pass::{Pass, Poll};

const MOST_PROBES: usize = 1 << 10;
/// Under lower limits on steps or bytes than this, a row could fail for work that no probe counts.
const LOWEST_LIMIT: usize = 1 << 20;
/// A rough time for a probe of one row, in tenths of a nanosecond.
const PROBE_COST: usize = 20;

/// A value of a column, and the operations that it then goes through.
#[derive(Clone, PartialEq)]
pub struct Probe {
    column: usize,
    steps: Vec<Step>,
}

#[derive(Clone, PartialEq)]
struct Step {
    operation: &'static Operation,
    /// Constants, and `None` for the value so far.
    operands: Vec<Option<Value>>,
}

/// A program made ready for the columns of one table.
pub struct Probed<'a> {
    plan: Plan,
    /// They fill the columns of the plan.
    passes: Vec<Pass<'a>>,
    /// If set, the results are indexes into these.
    pub constants: Option<Vec<Value>>,
    /// Whether a result of NaN may stand for something else.
    doubts_nan: bool,
}

/// One thread's working memory.
pub struct Workspace {
    scratch: Scratch,
    numbers: Vec<Vec<f64>>,
}

impl<'a> Probed<'a> {
    /// `inputs` go with the program's variables. `limits` are those of one row. `None` if the interpreter must run all rows.
    pub fn new(
        program: &Program,
        inputs: &[Input],
        columns: &[&'a TableColumn<'a>],
        limits: Meter,
        keeps_null: bool,
        poll: Poll<'_>,
    ) -> Result<Option<Self>> {
        if limits.steps_left < LOWEST_LIMIT as u64 || limits.memory_limit < LOWEST_LIMIT {
            return Ok(None);
        }
        let share = Meter::new(limits.memory_limit / MOST_PROBES, limits.steps_left / MOST_PROBES as u64);
        let Some(lifted) = lift::lift(program, inputs, columns, share) else { return Ok(None) };
        let (mut sources, mut passes) = (Vec::new(), Vec::new());
        for probe in lifted.probes {
            sources.push(probe.as_ref().map_or(Source::Uniform(0.0), |_| Source::Input(passes.len() as u32)));
            passes.extend(probe.map(|probe| Pass::new(columns[probe.column], probe.steps, share, poll)).transpose()?);
        }
        let plan = Plan::new(program, &lifted.routine, &[], &sources, limits.steps_left);
        let doubts_nan = lifted.may_leave || (lifted.may_be_null && (keeps_null || lifted.constants.is_some()));
        Ok(plan.map(|plan| Self { plan, passes, constants: lifted.constants, doubts_nan }))
    }

    /// A rough time for a row, in tenths of a nanosecond.
    pub fn cost(&self) -> usize {
        self.plan.cost() + PROBE_COST * self.passes.len()
    }

    pub fn workspace(&self) -> Workspace {
        Workspace { scratch: self.plan.scratch(), numbers: vec![Vec::new(); self.passes.len()] }
    }

    /// Fills `output` with the rows from `start` on. Gives the rows that are left to the interpreter, in order.
    pub fn run(
        &self,
        start: usize,
        output: &mut [f64],
        random: Stream,
        workspace: &mut Workspace,
        poll: Poll<'_>,
    ) -> Result<Vec<usize>> {
        let mut surprises = Vec::new();
        let passes = self.passes.iter().zip(&mut workspace.numbers);
        let columns: Vec<Column<'_>> = passes
            .map(|(pass, numbers)| {
                pass.run(start..start + output.len(), numbers, &mut surprises, poll).map(Column::Values)
            })
            .collect::<Result<_>>()?;
        self.plan.run(&columns, output, random, &mut workspace.scratch);
        if self.doubts_nan {
            surprises.extend((start..).zip(&*output).filter(|(_, result)| result.is_nan()).map(|(row, _)| row));
        }
        surprises.sort_unstable();
        surprises.dedup();
        Ok(surprises)
    }
}

/// The primitive that a function such as `max` combines its arguments with, when none of them is a list.
pub fn folded_by(operation: &Operation) -> Option<Binary> {
    use functions::{MAX, MIN, PROD, SUM};
    let folds = [(&SUM, Binary::Add), (&PROD, Binary::Mul), (&MIN, Binary::Min), (&MAX, Binary::Max)];
    folds.into_iter().find(|fold| fold.0 == operation).map(|fold| fold.1)
}

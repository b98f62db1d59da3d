//! A long series: its terms as a column, combined in order.

use super::plan::{BLOCK_ROWS, Column, Plan};
use crate::engine::Source;
use crate::engine::random::Stream;
use crate::error::Result;
use crate::operation::{Series, counter};
use crate::program::Program;
use crate::program::instruction::Routine;

/// For a shorter series, making a plan takes longer than interpreting the terms.
const FEWEST_TERMS: f64 = 48.0;

pub struct SeriesPlan {
    plan: Plan,
    from: f64,
    terms: u64,
}

impl SeriesPlan {
    /// `arguments` are the bounds, then the captured values. `None` if the terms are better done one at a time.
    pub fn new(program: &Program, body: &Routine, arguments: &[f64], variables: &[f64]) -> Option<Self> {
        let [from, to, ref captured @ ..] = *arguments else { return None };
        // Making a plan reads every variable, so it pays only if there are more terms than variables.
        let is_long = counter(from, to, FEWEST_TERMS.max(variables.len() as f64)).is_some();
        if !is_long || !body.is_plain {
            return None;
        }
        let uniform = |&value: &f64| Source::Uniform(value);
        let arguments: Vec<Source> = [Source::Input(0)].into_iter().chain(captured.iter().map(uniform)).collect();
        let variables: Vec<Source> = variables.iter().map(uniform).collect();
        Some(Self { plan: Plan::new(program, body, &arguments, &variables, 0)?, from, terms: count(from, to) })
    }

    /// `charge` is asked to pay for each block of terms before it is computed.
    // Its buffers stay out of the interpreter's frame, which a host function that re-enters repeats.
    #[inline(never)]
    pub fn combine(&self, series: Series, mut charge: impl FnMut(u64) -> Result<()>) -> Result<f64> {
        let mut scratch = self.plan.scratch();
        let (mut counters, mut terms) = ([0.0; BLOCK_ROWS], [0.0; BLOCK_ROWS]);
        let mut total = series.identity();
        for first in (0..self.terms).step_by(BLOCK_ROWS) {
            let terms = &mut terms[..(self.terms - first).min(BLOCK_ROWS as u64) as usize];
            charge(terms.len() as u64)?;
            for (offset, counter) in (0i32..).zip(&mut counters) {
                *counter = self.from + (first as f64 + f64::from(offset));
            }
            self.plan.run(&[Column::Values(&counters)], terms, Stream::default(), &mut scratch);
            total = terms.iter().fold(total, |total, &term| series.combine(total, term));
        }
        Ok(total)
    }
}

/// The number of terms. `from + n` is rounded, so `to - from` may be off; it never falls, so bisection finds the count.
fn count(from: f64, to: f64) -> u64 {
    let (mut inside, mut outside) = (0u64, 1 << 53);
    if counter(from, to, outside as f64).is_some() {
        return u64::MAX;
    }
    while outside - inside > 1 {
        let middle = inside.midpoint(outside);
        if counter(from, to, middle as f64).is_some() { inside = middle } else { outside = middle }
    }
    outside
}

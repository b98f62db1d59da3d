//! Runs single rows of a table on the interpreter, each in the reading that its own values call for.

use foldhash::HashMap;
use smallvec::SmallVec;

use super::Run;
use crate::compile::choice::{self, Choice};
use crate::engine::budget::Budget;
use crate::engine::interpreter::Machine;
use crate::engine::probes::Input;
use crate::engine::{Host, UNSET};
use crate::error::Result;
use crate::value::{Value, expect_number};
use crate::vm::Wanted;

/// With gaps in many columns, every row could have a pattern of its own.
const MOST_PATTERNS: usize = 1 << 10;

/// Whether each of the mixed columns holds a number in a row.
type Pattern = SmallVec<[bool; 16]>;

pub struct Interpreted<'a> {
    run: &'a Run<'a>,
    /// The columns that the program may read and whose rows may differ in kind.
    mixed: &'a [usize],
    /// By column: the value in the current row, for those in `mixed`.
    values: Vec<Value>,
    prepared: HashMap<Pattern, (Choice<'a>, Vec<Input>)>,
}

impl<'a> Interpreted<'a> {
    pub(super) fn new(run: &'a Run<'a>, mixed: &'a [usize]) -> Self {
        Self { run, mixed, values: vec![Value::Null; run.table.columns.len()], prepared: HashMap::default() }
    }

    /// The result of a row, and the steps that it took.
    pub fn run(&mut self, row: usize, host: &mut dyn Host) -> Result<(Value, u64)> {
        let run = self.run;
        let pattern = self.prepare(row)?;
        let (choice, inputs) = &self.prepared[&pattern];
        let (mut variables, mut store) = (SmallVec::<[Value; 8]>::new(), run.store.clone());
        for input in inputs {
            let (value, fields_read) = match *input {
                Input::Column(index, fields) => {
                    let column = &run.table.columns[index].1;
                    (if column.is_mixed() { self.values[index].clone() } else { column.value(row)? }, fields)
                }
                Input::Uniform(ref value, fields) => (value.clone(), fields),
                Input::Missing => (f64::from_bits(UNSET).into(), 0),
            };
            variables.push(value.for_code(run.program.is_decimal));
            store.fields_read.push(fields_read as u8);
        }
        let (program, budget, random) = (choice.program, Budget::new(run.step_limit, 0), run.random.after(row));
        let (result, steps) = if choice.needs_values {
            let mut machine = Machine::with_store(program, variables, budget, random, store);
            (machine.run(host)?, machine.budget.taken)
        } else {
            let numbers = variables.iter().map(expect_number).collect::<Result<_>>()?;
            let mut machine = Machine::new(program, numbers, budget, random);
            (machine.run(host)?.into(), machine.budget.taken)
        };
        let result = if run.table.wanted == Wanted::Number { program.number_from(&result)?.into() } else { result };
        Ok((result, steps + u64::from(program.routines[0].steps)))
    }

    /// Reads the mixed columns of a row, and chooses the reading for their kinds.
    fn prepare(&mut self, row: usize) -> Result<Pattern> {
        let Run { program, table, scope, .. } = self.run;
        for &index in self.mixed {
            self.values[index] = table.columns[index].1.value(row)?;
        }
        let is_number = |index: usize| self.values[index].is_number();
        let pattern: Pattern = self.mixed.iter().map(|&index| is_number(index)).collect();
        if !self.prepared.contains_key(&pattern) {
            if self.prepared.len() == MOST_PATTERNS {
                self.prepared.clear();
            }
            let choice = choice::choose(program, &mut scope.kinds(is_number))?;
            self.prepared.insert(pattern.clone(), (choice, scope.inputs(choice.program, &mut scope.kinds(is_number))?));
        }
        Ok(pattern)
    }
}

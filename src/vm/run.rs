//! Runs a program once against a VM. A run works on a copy of the variables, and holds the VM only to take that and to
//! write back what it changed. So a run that fails changes nothing, and what a host function sets meanwhile stays.

use smallvec::SmallVec;

use super::Vm;
use super::binding::{Binding, NO_SLOT};
use super::frame::{Frame, Setter};
use super::names::ANS;
use super::storage::Storage;
use crate::engine::budget::Budget;
use crate::engine::dollars::RunDollars;
use crate::engine::interpreter::{Content, Machine, Store, plain};
use crate::engine::{Host, NoHost, UNSET};
use crate::error::Result;
use crate::program::{Program, Variable};
use crate::value::Value;

/// What the caller can take as the result of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    /// A number, or null as NaN. Any other kind is a `type` error, and the run then changes nothing.
    Number,
    /// A value of any kind.
    Any,
}

#[derive(Clone, Copy)]
struct Request {
    wanted: Wanted,
    sets_ans: bool,
}

impl<S: Storage> Vm<S> {
    /// Runs a program that calls no host function, for a number.
    #[inline]
    pub fn run(&self, program: &Program) -> Result<f64> {
        self.run_with(program, &mut NoHost)
    }

    /// Runs a program for a number. If that fails, no variable has changed.
    #[inline]
    pub fn run_with(&self, program: &Program, host: &mut dyn Host) -> Result<f64> {
        match self.run_if_hot(program) {
            Some(result) => Ok(result),
            None => program.number_from(&self.lock_and_run(program, Wanted::Number, host)?),
        }
    }

    /// Runs a program for a value of any kind. If that fails, no variable has changed.
    #[inline]
    pub fn run_value(&self, program: &Program, host: &mut dyn Host) -> Result<Value> {
        match self.run_if_hot(program) {
            Some(result) => Ok(result.into()),
            None => self.lock_and_run(program, Wanted::Any, host),
        }
    }

    /// The short path of a run, for a formula that this VM has run often. `None` if it does not apply.
    #[inline(always)]
    pub(crate) fn run_if_hot(&self, program: &Program) -> Option<f64> {
        self.storage.shortcuts()?.run(program)
    }

    fn lock_and_run(&self, program: &Program, wanted: Wanted, host: &mut dyn Host) -> Result<Value> {
        let frame = self.lock()?;
        let Some((reading, &slots)) = frame.state.recent.program(program.id) else {
            return self.bind_and_run(frame, program, Request { wanted, sets_ans: false }, host);
        };
        let reading = program.reading(reading);
        let slots = &slots[..reading.variables.len()];
        if !plain::suffices(reading) {
            return Ok(self.run_on_numbers(frame, reading, slots, host)?.0.into());
        }
        if let Some(shortcuts) = self.storage.make_shortcuts(&frame.state) {
            shortcuts.remember_formula(program, reading, slots);
        }
        Ok(plain::run(reading, |variable| frame.get(slots[variable])).into())
    }

    /// Runs a program as an interpreter does: its result is also stored in `ans`, unless its text ends in a definition.
    pub fn answer(&self, program: &Program, wanted: Wanted, host: &mut dyn Host) -> Result<Value> {
        self.bind_and_run(self.lock()?, program, Request { wanted, sets_ans: true }, host)
    }

    /// For tests: the tier of the reading of `program` that would run now.
    #[cfg(feature = "native")]
    #[doc(hidden)]
    pub fn tier<'p>(&self, program: &'p Program) -> Result<crate::engine::native::Tier<'p>> {
        Ok(crate::engine::native::Tier::of(program.reading(self.lock()?.bind(program)?.reading)))
    }

    #[inline(never)]
    fn bind_and_run<'a>(
        &'a self,
        mut frame: Frame<'a, S>,
        program: &Program,
        mut request: Request,
        host: &mut dyn Host,
    ) -> Result<Value> {
        let binding = frame.bind(program)?;
        let reading = program.reading(binding.reading);
        request.sets_ans &= !reading.ends_in_definition;
        if binding.needs_values {
            return self.run_on_values(frame, reading, &binding, request, host);
        }
        if binding.is_stable() {
            frame.state.recent.remember_program(program.id, reading.id, &binding.slots);
        }
        let result = if plain::suffices(reading) {
            plain::run(reading, |variable| frame.get(binding.slots[variable]))
        } else {
            let result;
            (result, frame) = self.run_on_numbers(frame, reading, &binding.slots, host)?;
            result
        };
        if request.sets_ans {
            frame.drop_other(ANS);
            frame.set(ANS, result);
        }
        Ok(result.into())
    }

    /// Gives the result, and the VM locked again.
    #[inline(never)]
    fn run_on_numbers(
        &self,
        mut frame: Frame<'_, S>,
        program: &Program,
        slots: &[u32],
        host: &mut dyn Host,
    ) -> Result<(f64, Frame<'_, S>)> {
        let load = |(variable, &slot): (&Variable, &u32)| {
            if variable.needed_at.is_some() { frame.get(slot) } else { f64::from_bits(UNSET) }
        };
        let before: SmallVec<[f64; 8]> = program.variables.iter().zip(slots).map(load).collect();
        let settings = &mut frame.state.settings;
        let budget = Budget::new(settings.step_limit, 0);
        let mut machine = Machine::new(program, before.clone(), budget, settings.take_runs(program, 1));
        drop(frame);
        let result = machine.run(host)?;
        let mut frame = self.lock()?;
        frame.state.steps_taken = machine.budget.taken;
        for ((&slot, before), &after) in slots.iter().zip(&before).zip(&machine.variables) {
            if after.to_bits() != before.to_bits() {
                frame.drop_other(slot);
                frame.set(slot, after);
            }
        }
        Ok((result, frame))
    }

    #[inline(never)]
    fn run_on_values(
        &self,
        mut frame: Frame<'_, S>,
        program: &Program,
        binding: &Binding,
        request: Request,
        host: &mut dyn Host,
    ) -> Result<Value> {
        let load = |(variable, &slot): (&Variable, &u32)| {
            let value = if variable.input_at.is_some() && slot != NO_SLOT {
                frame.value_for(program.is_decimal, slot)
            } else {
                None
            };
            value.unwrap_or(Value::Number(f64::from_bits(UNSET)))
        };
        let variables: SmallVec<[Value; 8]> = program.variables.iter().zip(&binding.slots).map(load).collect();
        let assigned = (0..variables.len()).filter(|&index| program.variables[index].is_assigned);
        let mut store = frame.store();
        store.fields_read.clone_from(&binding.fields_read);
        let settings = &mut frame.state.settings;
        let (budget, random) = (Budget::new(settings.step_limit, 0), settings.take_runs(program, 1));
        let mut machine = Machine::with_store(program, variables, budget, random, store);
        drop(frame);
        // The run would do this too, but then a NaN that it reads as null would look assigned.
        Value::admit_variables(&mut machine)?;
        let before: Vec<(usize, Value)> = assigned.map(|index| (index, machine.variables[index].clone())).collect();
        let result = machine.run(host)?;
        if request.wanted == Wanted::Number {
            program.number_from(&result)?;
        }
        let mut changes = Vec::new();
        for (index, before) in before {
            let (slot, after) = (binding.slots[index], std::mem::take(&mut machine.variables[index]));
            let gets_the_result = request.sets_ans && slot == ANS;
            if gets_the_result {
                continue;
            }
            if !is_identical(&before, &after) {
                changes.push((slot, after));
            } else if program.is_decimal {
                changes.extend(self.lock()?.to_make_decimal(slot).map(|value| (slot, value)));
            }
        }
        changes.extend(request.sets_ans.then(|| (ANS, result.clone())));
        if machine.budget.taken > 0 {
            self.lock()?.state.steps_taken = machine.budget.taken;
        }
        let dollars = machine.store.dollars.into_changes();
        if !changes.is_empty() || dollars.is_some() {
            let setter = if program.is_decimal { Setter::Decimals } else { Setter::Doubles };
            self.lock()?.commit(&mut changes, dollars, setter).map_err(|error| program.locate(error))?;
        }
        Ok(result)
    }
}

impl<S: Storage> Frame<'_, S> {
    /// The value of a variable that decimal code assigns and has left as it was, unless it is marked as a decimal already.
    /// Marking it all the same keeps the type that a host gets back from depending on the value.
    fn to_make_decimal(&self, slot: u32) -> Option<Value> {
        let has_decimal_form = |value: &Value| !matches!(value, Value::Number(number) if !number.is_finite());
        self.value_for(true, slot).filter(|value| !self.is_decimal(slot) && has_decimal_form(value))
    }

    /// What a run on values starts with, beside its variables.
    pub(super) fn store(&self) -> Store {
        let dollars = self.state.others.as_ref().and_then(|others| others.dollars.clone());
        Store::new(self.state.settings.memory_limit, RunDollars::new(dollars))
    }
}

pub fn is_identical(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Number(a), Value::Number(b)) => a.to_bits() == b.to_bits(),
        (Value::Null, Value::Null) => true,
        _ => a.address().is_some() && a.address() == b.address(),
    }
}

//! Takes an error to the `except` or `finally` block that handles it.

use super::Machine;
use crate::engine::Host;
use crate::error::{Error, Result};
use crate::limits;
use crate::program::instruction::{Handler, Handling, Pending};
use crate::value::Value;

pub fn recover(machine: &mut Machine<'_, Value>, mut error: Error, host: &mut dyn Host) -> Result<()> {
    if let Some(frame) = machine.frames.last() {
        error = machine
            .program
            .locate(error.at(frame.routine.spans.get(frame.next.wrapping_sub(1)).copied().unwrap_or_default()));
    }
    if !error.is_catchable() {
        return Err(error);
    }
    while let Some(frame) = machine.frames.last_mut() {
        let (routine, base, place) = (frame.routine, frame.base, frame.next as u32 - 1);
        let applies = |handler: &&Handler| {
            handler.code.contains(&place)
                && !matches!(handler.action, Handling::Catch(Some(kind), _) if kind != error.kind())
        };
        let Some(handler) = routine.handlers.iter().find(applies) else {
            machine.frames.pop();
            machine.budget.taken += routine.handlers.len() as u64 / u64::from(limits::COMMANDS_PER_STEP);
            continue;
        };
        frame.next = handler.target as usize;
        machine.cells.truncate(base + routine.cells as usize);
        let mut meter = machine.meter();
        meter.steps = limits::STEPS_PER_CATCH + routine.handlers.len() as u64 / u64::from(limits::COMMANDS_PER_STEP);
        meter.allocated = error.message().len();
        match handler.action {
            Handling::Catch(_, to) => {
                let fields = [("kind", error.kind().name().into()), ("message", error.message().into())];
                machine.cells[base + to as usize] = Value::record(fields)?;
            }
            Handling::Clean(pending) => {
                let cell = base + pending as usize;
                machine.cells[cell] = Pending::Error.number().into();
                forget_from(machine, cell);
                machine.store.pending.push((cell, error));
            }
        }
        let span = routine.spans[place as usize];
        return machine.pay(&meter, host).map_err(|error| machine.program.locate(error.at(span)));
    }
    Err(error)
}

/// At the end of a `finally` block whose pending cell is `cell`: fails with the error that led into it, if one did.
pub fn rethrow(machine: &mut Machine<'_, Value>, cell: usize) -> Result<()> {
    if machine.cells[cell] != Pending::Error.number().into() {
        return Ok(());
    }
    forget_from(machine, cell + 1);
    machine.store.pending.pop().map_or(Ok(()), |(_, error)| Err(error))
}

/// Drops the errors of `finally` blocks that a later error left unfinished. Inner blocks have later cells.
fn forget_from(machine: &mut Machine<'_, Value>, cell: usize) {
    while machine.store.pending.pop_if(|(pending, _)| *pending >= cell).is_some() {}
}

//! Binds a program to a VM: chooses its reading, and finds the slots of its variables.

use std::sync::Arc;

use smallvec::SmallVec;

use super::binding::{Binding, NO_SLOT};
use super::frame::Frame;
use super::storage::Storage;
use crate::compile::choice::{self, Held, Kinds};
use crate::error::Result;
use crate::program::Program;
use crate::syntax::builtin;

/// Answers for a VM's variables, and notes which of the answers could change unseen.
pub struct Witness<'a, 'f, S> {
    frame: &'a Frame<'f, S>,
    guards: SmallVec<[(u32, Held); 2]>,
    has_missed_a_name: bool,
}

impl<'a, 'f, S> Witness<'a, 'f, S> {
    pub fn new(frame: &'a Frame<'f, S>) -> Self {
        Self { frame, guards: SmallVec::new(), has_missed_a_name: false }
    }
}

impl<S: Storage> Kinds for Witness<'_, '_, S> {
    fn kind(&mut self, name: &str) -> Result<Held> {
        let Some(slot) = self.frame.state.names.find(name) else {
            self.has_missed_a_name = true;
            return Ok(Held::Nothing);
        };
        let held = self.frame.held(slot);
        if held == Held::Nothing || self.frame.is_mixed(slot) {
            self.guards.push((slot, held));
        }
        Ok(held)
    }

    fn names(&mut self) -> Vec<String> {
        self.frame.suggestible_names().map(String::from).collect()
    }

    fn is_from_full_runs(&mut self, name: &str) -> bool {
        let note = self.frame.state.names.find(name).and_then(|slot| self.frame.note(slot));
        note.is_some_and(|note| note.is_from_full_runs)
    }
}

impl<S: Storage> Frame<'_, S> {
    /// Fails if a variable that the program needs has no value.
    pub fn bind(&mut self, program: &Program) -> Result<Arc<Binding>> {
        if let Some(binding) = self.state.bindings.get(program)
            && binding.guards.iter().all(|&(slot, held)| self.held(slot) == held)
        {
            return Ok(binding.clone());
        }
        self.bind_anew(program)
    }

    #[inline(never)]
    fn bind_anew(&mut self, program: &Program) -> Result<Arc<Binding>> {
        let mut witness = Witness::new(self);
        let choice = choice::choose(program, &mut witness)?;
        let mut roots = Vec::new();
        for variable in choice.program.variables.iter().filter(|variable| variable.is_chain) {
            roots.push(choice::find_root(variable, &mut witness)?);
        }
        let Witness { mut guards, has_missed_a_name, .. } = witness;
        let (slots_before, mut roots) = (self.state.slots(), roots.into_iter());
        let (mut slots, mut fields_read) = (SmallVec::new(), SmallVec::new());
        for variable in &choice.program.variables {
            let (slot, fields) = match variable.is_chain.then(|| roots.next().flatten()) {
                None => (self.slot(&variable.name)?, 0),
                Some(Some(root)) => (self.slot(&root.name)?, root.fields),
                Some(None) => (NO_SLOT, 0),
            };
            if variable.is_assigned {
                self.note_assigner(slot, &variable.name, choice.program.readings.is_full)?;
            }
            slots.push(slot);
            fields_read.extend(choice.needs_values.then_some(fields as u8));
        }
        if has_missed_a_name && self.state.slots() > slots_before {
            // A name that was missed may have a slot now, which needs a guard.
            return self.bind_anew(program);
        }
        self.state.bindings.awaits_names |= has_missed_a_name;
        guards.sort_unstable_by_key(|guard| guard.0);
        guards.dedup();
        let binding =
            Binding { reading: choice.program.id, slots, needs_values: choice.needs_values, fields_read, guards };
        let binding = Arc::new(binding);
        self.state.bindings.insert(program, binding.clone());
        Ok(binding)
    }

    /// Keeps track of whether only runs in the full reading set a variable that is named like a function.
    fn note_assigner(&mut self, slot: u32, name: &str, is_full: bool) -> Result<()> {
        if !is_full {
            return self.note_ordinary_setter(slot);
        }
        if self.held(slot) == Held::Nothing
            && builtin::find(name).is_some_and(|builtin| !builtin.is_released)
            && !self.note(slot).is_some_and(|note| note.is_from_full_runs)
        {
            // A plain script that was bound earlier must say so when it runs again.
            self.forget_bindings()?;
            self.state.others.get_or_insert_default().note_mut(slot).is_from_full_runs = true;
        }
        Ok(())
    }
}

//! What a VM remembers of a program: the reading that runs, and the slots of its variables.

use std::sync::Arc;

use foldhash::HashMap;
use smallvec::SmallVec;

use crate::compile::choice::Held;
use crate::program::Program;

/// The slot of a chain of fields that has no variable.
pub const NO_SLOT: u32 = u32::MAX;

pub struct Binding {
    /// The id of the reading that runs. [`Program::reading`] finds it.
    pub reading: u64,
    /// The slot of each of that reading's variables, or of the variable that holds it if it is a chain of fields.
    pub slots: SmallVec<[u32; 6]>,
    /// Whether cells must hold values.
    pub needs_values: bool,
    /// If they must: how many fields of each chain are part of its variable's name.
    pub fields_read: SmallVec<[u8; 16]>,
    /// The slots that may change their kind with no notice to the caches, and what each held when this was made.
    pub guards: SmallVec<[(u32, Held); 2]>,
}

impl Binding {
    /// Whether it runs on numbers alone, and holds until the VM forgets its bindings. Only then may a host cache it.
    pub fn is_stable(&self) -> bool {
        !self.needs_values && self.is_unguarded()
    }

    /// Whether it holds until the VM forgets its bindings.
    pub fn is_unguarded(&self) -> bool {
        self.guards.is_empty()
    }
}

/// The bindings of the programs that have run, by their ids.
#[derive(Default)]
pub struct Bindings {
    by_program: HashMap<u64, Arc<Binding>>,
    /// Roughly how many words it holds.
    size: usize,
    /// Whether one of them relies on there being no variable of some name.
    pub awaits_names: bool,
}

impl Bindings {
    /// Beyond this size it starts again, as it cannot tell which programs have been dropped.
    const LARGEST: usize = 1 << 18;

    pub fn get(&self, program: &Program) -> Option<&Arc<Binding>> {
        self.by_program.get(&program.id)
    }

    pub fn insert(&mut self, program: &Program, binding: Arc<Binding>) {
        if self.size > Self::LARGEST {
            self.by_program.clear();
            self.size = 0;
        }
        self.size += size_of::<Binding>() / size_of::<usize>() + binding.slots.len();
        self.by_program.insert(program.id, binding);
    }
}

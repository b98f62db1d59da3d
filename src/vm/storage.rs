//! Where a VM's numbers live. They are in its own [`State`], except that Java keeps them in a `double[]`.

use std::sync::atomic::Ordering::Relaxed;

use once_cell::race::OnceBox;
use try_lock::TryLock;

use super::shortcuts::Shortcuts;
use super::state::State;
use crate::engine::UNSET;
use crate::error::Result;

/// A VM's state, and an array with a number for each of its slots. Only shortcuts touch it without the lock.
pub trait Storage {
    fn state(&self) -> &TryLock<State>;

    fn get(&self, state: &State, slot: u32) -> f64;

    fn set(&self, state: &mut State, slot: u32, value: f64);

    /// Makes the array at least `slots` long. What new slots hold is unspecified.
    fn reserve(&self, state: &mut State, slots: usize) -> Result<()>;

    /// Called each time the state is locked, as the array may have been replaced while it was not.
    #[inline]
    fn catch_up(&self, _state: &mut State) -> Result<()> {
        Ok(())
    }

    /// What may be done without the lock, once [`Self::make_shortcuts`] has made that.
    #[inline]
    fn shortcuts(&self) -> Option<&Shortcuts> {
        None
    }

    /// `None` if the host has shortcuts of its own.
    #[inline]
    fn make_shortcuts(&self, _state: &State) -> Option<&Shortcuts> {
        None
    }

    /// Has the host drop whatever it remembers about the slots of names and programs.
    fn forget_bindings(&self) -> Result<()> {
        Ok(())
    }
}

/// A NaN that happens to have the bits of [`UNSET`] becomes an ordinary one.
#[inline(always)]
pub fn storable(value: f64) -> f64 {
    if value.to_bits() == UNSET { f64::NAN } else { value }
}

/// The storage of a VM that keeps its own numbers.
pub struct Own {
    state: TryLock<State>,
    shortcuts: OnceBox<Shortcuts>,
}

impl Own {
    pub(super) fn new(state: State) -> Self {
        Self { state: TryLock::new(state), shortcuts: OnceBox::new() }
    }
}

impl Storage for Own {
    #[inline]
    fn state(&self) -> &TryLock<State> {
        &self.state
    }

    #[inline]
    fn get(&self, state: &State, slot: u32) -> f64 {
        match self.shortcuts().and_then(|shortcuts| shortcuts.place(slot)) {
            Some(place) => f64::from_bits(place.load(Relaxed)),
            None => state.numbers[slot as usize],
        }
    }

    #[inline]
    fn set(&self, state: &mut State, slot: u32, value: f64) {
        match self.shortcuts().and_then(|shortcuts| shortcuts.place(slot)) {
            Some(place) => place.store(value.to_bits(), Relaxed),
            None => state.numbers[slot as usize] = value,
        }
    }

    fn reserve(&self, state: &mut State, slots: usize) -> Result<()> {
        if state.numbers.len() < slots {
            state.numbers.resize(slots, f64::from_bits(UNSET));
        }
        Ok(())
    }

    #[inline]
    fn shortcuts(&self) -> Option<&Shortcuts> {
        self.shortcuts.get()
    }

    #[inline]
    fn make_shortcuts(&self, state: &State) -> Option<&Shortcuts> {
        Some(self.shortcuts.get_or_init(|| Box::new(Shortcuts::new(&state.numbers))))
    }

    fn forget_bindings(&self) -> Result<()> {
        self.shortcuts().inspect(|shortcuts| shortcuts.forget());
        Ok(())
    }
}

//! Where a VM's numbers live. They are in its own [`State`], except that Java keeps them in a `double[]`.

use try_lock::TryLock;

use super::state::State;
use crate::engine::UNSET;
use crate::error::Result;

/// A VM's state, and an array with a number for each of its slots. The array is touched only while the state is locked.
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

    /// Has the host drop whatever it remembers about the slots of names and programs.
    fn forget_bindings(&self) -> Result<()> {
        Ok(())
    }
}

/// The storage of a VM that keeps its own numbers.
pub struct Own(pub(super) TryLock<State>);

impl Storage for Own {
    #[inline]
    fn state(&self) -> &TryLock<State> {
        &self.0
    }

    #[inline]
    fn get(&self, state: &State, slot: u32) -> f64 {
        state.numbers[slot as usize]
    }

    #[inline]
    fn set(&self, state: &mut State, slot: u32, value: f64) {
        state.numbers[slot as usize] = value;
    }

    fn reserve(&self, state: &mut State, slots: usize) -> Result<()> {
        if state.numbers.len() < slots {
            state.numbers.resize(slots, f64::from_bits(UNSET));
        }
        Ok(())
    }
}

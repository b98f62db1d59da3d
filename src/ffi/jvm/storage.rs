//! A Java `VM` as a [`Vm`]: its state is behind its handle, and its numbers are in its own `double[]`.

use std::cell::Cell;

use jni::sys::jvalue;
use try_lock::TryLock;

use super::arrays::Primitive;
use super::env::{Jvm, call_jni};
use super::handle::Handle;
use super::members::{FORGET_BINDINGS, VM_HANDLE, VM_NUMBERS};
use super::types::{Array, Object};
use crate::engine::UNSET;
use crate::error::{Error, Result};
use crate::vm::{State, Storage, Vm};

pub type StateHandle = Handle<TryLock<State>>;
pub type JavaVm<'a> = Vm<InJava<'a>>;

pub struct InJava<'a> {
    jvm: &'a Jvm,
    /// The Java `VM`. As an argument of the call it stays reachable, so its handle stays valid.
    owner: Object,
    state: StateHandle,
    /// The array that the owner held when the state was last locked, and its length.
    numbers: Cell<Array<f64>>,
    length: Cell<usize>,
}

impl<'a> JavaVm<'a> {
    pub(super) fn of(jvm: &'a Jvm, owner: Object) -> Result<Self> {
        let state = Handle::at(jvm.long_field(owner, &VM_HANDLE)?);
        Ok(Self { storage: InJava { jvm, owner, state, numbers: Cell::default(), length: Cell::default() } })
    }
}

impl InJava<'_> {
    fn follow(&self, numbers: Array<f64>) {
        self.jvm.release(self.numbers.replace(numbers));
        self.length.set(self.jvm.length(numbers));
    }
}

/// Every slot has a place in the array. The checks below make sure that even otherwise no exception could go unseen.
impl Storage for InJava<'_> {
    fn state(&self) -> &TryLock<State> {
        &self.state
    }

    fn get(&self, _: &State, slot: u32) -> f64 {
        let mut number = [f64::from_bits(UNSET)];
        if (slot as usize) < self.length.get() {
            f64::read(self.jvm, self.numbers.get(), slot as usize, &mut number);
        }
        number[0]
    }

    fn set(&self, _: &mut State, slot: u32, value: f64) {
        if (slot as usize) < self.length.get() {
            f64::write(self.jvm, self.numbers.get(), slot as usize, &[value]);
        }
    }

    fn reserve(&self, _: &mut State, slots: usize) -> Result<()> {
        if slots <= self.length.get() {
            return Ok(());
        }
        let mut numbers = self.jvm.values(self.numbers.get())?;
        numbers.resize(slots.next_power_of_two(), f64::from_bits(UNSET));
        let grown = self.jvm.new_array(&numbers)?;
        let field = self.jvm.field(self.owner, &VM_NUMBERS)?;
        // SAFETY: the owner has this field, which is a `double[]`.
        unsafe { call_jni!(self.jvm, SetObjectField, self.owner.0, field, grown.0) };
        self.follow(grown);
        Ok(())
    }

    fn catch_up(&self, state: &mut State) -> Result<()> {
        // An array is replaced only when the slots outgrow it.
        if state.slots() > self.length.get() {
            let field = self.jvm.field(self.owner, &VM_NUMBERS)?;
            // SAFETY: the owner has this field, which is a `double[]`.
            let numbers = Array::new(unsafe { call_jni!(self.jvm, GetObjectField, self.owner.0, field) });
            // A VM that was handed to another thread by a race may not show its array yet.
            if numbers.is_null() {
                return Err(Error::argument("this VM was shared before it was made"));
            }
            self.follow(numbers);
        }
        Ok(())
    }

    fn forget_bindings(&self) -> Result<()> {
        self.jvm.call_for_nothing(&FORGET_BINDINGS, &[jvalue { l: self.owner.0 }])
    }
}

//! What a program keeps for the native engine, so that its code is freed with it.

use std::sync::atomic::AtomicU64;

use once_cell::race::OnceBox;

use crate::executable::Executable;

/// It has no lock, which a `fork` could leave locked.
#[derive(Default)]
pub struct Native {
    /// Roughly how many instructions the interpreter has run.
    pub heat: AtomicU64,
    /// Names the process in which a thread has started to compile.
    pub claim: AtomicU64,
    /// Empty while the program is cold, and `None` if it stays with the interpreter.
    pub code: OnceBox<Option<Code>>,
}

pub struct Code {
    /// The address of the main code.
    pub entry: usize,
    /// How many numbers the main code is given.
    pub inputs: usize,
    /// Whether it only computes: it counts no steps, draws no random numbers and assigns no variable.
    pub is_plain: bool,
    /// The address of each function, by the index of its routine, and last that of the code that polls.
    pub addresses: Box<[usize]>,
    /// With more registers live than this, a call could use too much stack, and goes to the interpreter.
    pub most_registers: u32,
    pub _memory: Executable,
}

impl Native {
    #[inline]
    pub fn code(&self) -> Option<&Code> {
        self.code.get()?.as_ref()
    }
}

//! What a VM's lock guards. A new one is a few hundred bytes, as a host may make one for each of a million threads.

use try_lock::{Locked, TryLock};

use super::binding::Bindings;
use super::names::Names;
use super::others::Others;
use super::recent::Recent;
use crate::engine::random::{self, Stream};
use crate::error::{Error, ErrorKind, Result, Span};
use crate::limits;
use crate::program::Program;

pub struct State {
    pub(super) names: Names,
    /// A number for each slot. It stays empty if the host keeps the numbers.
    pub(super) numbers: Vec<f64>,
    /// `None` until the VM holds anything but numbers.
    pub(super) others: Option<Box<Others>>,
    pub(super) bindings: Bindings,
    pub(super) recent: Recent,
    pub(crate) settings: Settings,
    /// The steps of the last run that could take any, by which Java tells how hot a script is.
    pub(crate) steps_taken: u64,
}

#[derive(Clone)]
pub struct Settings {
    pub step_limit: u64,
    pub memory_limit: usize,
    pub seed: u64,
    /// Whether the user set the seed. Only then does a forked child repeat its parent's random numbers.
    pub is_seeded: bool,
    /// How many runs have drawn random numbers since the seed was set.
    pub runs: u64,
    /// The most threads for a batch, or `None` for one on each core.
    pub threads: Option<usize>,
}

impl State {
    /// A state with the names of the presets and no numbers.
    pub fn new() -> Self {
        Self {
            names: Names::default(),
            numbers: Vec::new(),
            others: None,
            bindings: Bindings::default(),
            recent: Recent::default(),
            settings: Settings {
                step_limit: limits::DEFAULT_STEPS,
                memory_limit: limits::DEFAULT_MEMORY,
                seed: random::fresh_seed(),
                is_seeded: false,
                runs: 0,
                threads: None,
            },
            steps_taken: 0,
        }
    }

    /// Fails rather than waits if another thread has the lock.
    #[inline]
    pub fn lock(state: &TryLock<Self>) -> Result<Locked<'_, Self>> {
        state.try_lock().ok_or_else(|| Error::new(ErrorKind::Busy, "another thread is using this VM", Span::default()))
    }

    /// How many slots have names.
    pub fn slots(&self) -> usize {
        self.names.len()
    }
}

impl Settings {
    /// The random numbers of the first of the next `runs` runs of `program`.
    pub fn take_runs(&mut self, program: &Program, runs: usize) -> Stream {
        let seed = if self.is_seeded { self.seed } else { random::in_this_process(self.seed) };
        let first = Stream { seed, run: self.runs, draws: 0 };
        if program.uses_random {
            self.runs = first.after(runs).run;
        }
        first
    }
}

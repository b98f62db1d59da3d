//! Counts a run's steps, and looks for an interrupt now and then.

use super::Host;
use crate::error::{Result, Span};
use crate::limits;
use crate::program::Program;
use crate::program::instruction::Site;

#[derive(Clone, Copy)]
pub struct Budget {
    pub limit: u64,
    pub taken: u64,
    /// The count above which there is something to do.
    checkpoint: u64,
}

impl Budget {
    pub fn new(limit: u64, taken: u64) -> Self {
        Self { limit, taken, checkpoint: limit.min(taken.saturating_add(limits::STEPS_PER_POLL)) }
    }

    #[inline]
    pub fn charge(&mut self, steps: u64, program: &Program, site: Site, host: &mut dyn Host) -> Result<()> {
        self.taken = self.taken.saturating_add(steps);
        if self.taken > self.checkpoint { self.check(program, site, host) } else { Ok(()) }
    }

    /// As [`Self::charge`], for a caller that knows where to report an error.
    #[inline]
    pub fn spend(&mut self, steps: u64, host: &mut dyn Host) -> Result<()> {
        self.taken = self.taken.saturating_add(steps);
        if self.taken > self.checkpoint { self.poll(host) } else { Ok(()) }
    }

    #[cold]
    pub fn check(&mut self, program: &Program, site: Site, host: &mut dyn Host) -> Result<()> {
        self.poll(host).map_err(|error| program.error_at(site, |span| error.at(span)))
    }

    #[cold]
    fn poll(&mut self, host: &mut dyn Host) -> Result<()> {
        if self.taken > self.limit {
            return Err(limits::too_many_steps(self.limit, Span::default()));
        }
        if host.is_interrupted() {
            return Err(limits::interrupted(Span::default()));
        }
        *self = Self::new(self.limit, self.taken);
        Ok(())
    }
}

#[cfg(feature = "native")]
impl Budget {
    /// How many more steps may be taken before there is something to do. Native code counts these down.
    #[inline]
    pub fn steps_left(&self) -> i64 {
        self.checkpoint.wrapping_sub(self.taken).cast_signed()
    }

    #[inline]
    pub fn set_steps_left(&mut self, steps: i64) {
        self.taken = self.checkpoint.wrapping_sub(steps.cast_unsigned());
    }

    /// For a run that was stopped at a poll and starts again. The host is not asked again about the steps that it repeats.
    pub fn rewind(&mut self, taken: u64) {
        *self = Self { taken, ..Self::new(self.limit, self.taken) };
    }
}

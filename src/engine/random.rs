//! Random numbers as a function of the seed, the number of the run and the number of the draw within it.
//!
//! With no state to pass along, row `i` of a batch draws what the `i`th single run would, on any thread.

use std::hash::{BuildHasher, RandomState};

use super::fork;

/// The draws of one run.
#[derive(Clone, Copy, Default)]
pub struct Stream {
    pub seed: u64,
    pub run: u64,
    pub draws: u64,
}

impl Stream {
    /// For a run that has no VM. A seed costs as much as a short formula, so only a run that draws gets one.
    #[inline]
    pub fn unseeded(draws: bool) -> Self {
        Self { seed: if draws { fresh_seed() } else { 0 }, ..Self::default() }
    }

    /// A number in `[0, bound)`, with 0 taken as 1.
    #[inline]
    pub fn next(&mut self, bound: f64) -> f64 {
        let mut bits = mix(self.seed);
        for counter in [self.run, self.draws] {
            bits = mix(bits.wrapping_add(counter.wrapping_mul(GOLDEN_GAMMA)));
        }
        self.draws = self.draws.wrapping_add(1);
        (bits >> 11) as f64 / (1u64 << 53) as f64 * if bound == 0.0 { 1.0 } else { bound }
    }

    /// The stream of the run that comes `runs` later.
    pub fn after(self, runs: usize) -> Self {
        Self { run: self.run.wrapping_add(runs as u64), ..self }
    }
}

/// An unpredictable seed. A forked child inherits the keys of `RandomState`, so the process goes into the hash.
pub fn fresh_seed() -> u64 {
    fork::watch();
    RandomState::new().hash_one(fork::identity())
}

/// What a [`fresh_seed`] stands for in this process, so that forked children which inherit it draw different numbers.
#[inline]
pub fn in_this_process(seed: u64) -> u64 {
    seed.wrapping_add(fork::identity())
}

const GOLDEN_GAMMA: u64 = 0x9E37_79B9_7F4A_7C15;

/// One step of SplitMix64.
#[inline]
fn mix(state: u64) -> u64 {
    let mut z = state.wrapping_add(GOLDEN_GAMMA);
    z = (z ^ (z >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    z ^ (z >> 31)
}

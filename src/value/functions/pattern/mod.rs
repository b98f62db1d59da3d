//! `matches`: regular expressions, in time linear in the text.

mod compile;

use regex_automata::nfa::thompson::pikevm::{Cache, PikeVM};
use regex_automata::{Anchored, Input};
use try_lock::TryLock;

use crate::error::Result;
use crate::value::Meter;

/// Taking one byte of text through this many states of the automaton costs a step.
const STATES_PER_STEP: u64 = 8;
const CACHED_PATTERNS: usize = 16;

/// The patterns used last, the latest at the end. One is taken out while it is in use. Nothing waits for this lock, so a
/// fork cannot leave anyone stuck.
static RECENT: TryLock<Vec<Pattern>> = TryLock::new(Vec::new());

struct Pattern {
    source: String,
    matcher: PikeVM,
    scratch: Box<Cache>,
}

function! {
    MATCHES = "matches", matches(text, pattern) -> bool,
    "Whether a regular expression matches the whole text",
    r#"matches("AB-123", "[A-Z]{2}-\d+")"# => "1",
}
fn matches(text: &str, pattern: &str, meter: &mut Meter) -> Result<bool> {
    meter.work(pattern.len())?;
    let mut pattern = match take_recent(pattern) {
        Some(recent) => recent,
        None => {
            let matcher = compile::compile(pattern, meter)?;
            Pattern { source: pattern.into(), scratch: Box::new(matcher.create_cache()), matcher }
        }
    };
    let result = pattern.is_match(text, meter);
    if let Some(mut recent) = RECENT.try_lock() {
        if recent.len() == CACHED_PATTERNS {
            recent.remove(0);
        }
        recent.push(pattern);
    }
    result
}

fn take_recent(source: &str) -> Option<Pattern> {
    let mut recent = RECENT.try_lock()?;
    let place = recent.iter().rposition(|pattern| pattern.source == source)?;
    Some(recent.remove(place))
}

impl Pattern {
    fn is_match(&mut self, text: &str, meter: &mut Meter) -> Result<bool> {
        let states = self.matcher.get_nfa().states().len() as u64;
        meter.take_steps((text.len() as u64 + 1).saturating_mul(states).div_ceil(STATES_PER_STEP))?;
        Ok(self.matcher.is_match(&mut self.scratch, Input::new(text).anchored(Anchored::Yes)))
    }
}

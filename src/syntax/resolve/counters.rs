//! Follows the scopes of the names that series, `for` loops and `as` bind.

use crate::syntax::names::Name;

/// A name whose scope has not ended.
#[derive(Clone, Copy)]
struct Counter {
    name: Name,
    /// The bracket depth of its body.
    depth: u32,
    is_series: bool,
    /// False while its heading is being read.
    in_scope: bool,
    /// Whether it is bound in a `do` after its block too, as that of a loop is.
    resumes: bool,
}

#[derive(Default)]
pub struct Counters {
    open: Vec<Counter>,
    /// By name: how many enclosing statements, and how many enclosing series, bind it.
    counts: Vec<[u32; 2]>,
    /// That of the block which has just ended.
    latest: Option<Counter>,
}

impl Counters {
    #[inline]
    pub fn is_unused(&self) -> bool {
        self.counts.is_empty()
    }

    pub fn binds(&self, name: Name) -> bool {
        self.counts.get(name as usize).is_some_and(|counts| *counts != [0, 0])
    }

    pub fn counts_series(&self, name: Name) -> bool {
        self.counts.get(name as usize).is_some_and(|counts| counts[1] > 0)
    }

    /// Notes that `name` will be bound in the body at `depth`. The text has `names` names in all.
    pub fn expect(&mut self, name: Name, depth: u32, is_series: bool, names: usize) {
        self.open.push(Counter { name, depth, is_series, in_scope: false, resumes: true });
        self.counts.resize(names, [0, 0]);
    }

    /// Keeps the name that is expected last out of a `do` after its block.
    pub fn end_latest_with_its_block(&mut self) {
        if let Some(counter) = self.open.last_mut() {
            counter.resumes = false;
        }
    }

    /// The name that the latest block of a loop had is bound in the next one too.
    pub fn resume(&mut self) {
        let latest = self.latest.take().filter(|counter| counter.resumes);
        self.open.extend(latest.map(|counter| Counter { in_scope: false, ..counter }));
    }

    pub fn enter_series_body(&mut self, depth: u32) {
        self.enter(depth, true);
    }

    pub fn enter_block(&mut self, depth: u32) {
        self.enter(depth, false);
    }

    fn enter(&mut self, depth: u32, is_series: bool) {
        if let Some(counter) = self.open.last_mut()
            && (counter.depth, counter.is_series, counter.in_scope) == (depth, is_series, false)
        {
            counter.in_scope = true;
            self.counts[counter.name as usize][usize::from(is_series)] += 1;
        }
    }

    /// The bracket or block at `depth` ends. A `for` in whose heading it stood goes on waiting for its block.
    #[inline(always)]
    pub fn leave(&mut self, depth: u32) {
        self.latest = self.open.pop_if(|counter| counter.depth == depth && (counter.in_scope || counter.is_series));
        if let Some(counter) = self.latest.filter(|counter| counter.in_scope) {
            self.counts[counter.name as usize][usize::from(counter.is_series)] -= 1;
        }
    }
}

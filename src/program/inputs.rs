//! Finds the variables that need a value when a run starts: those not assigned on every path to a use.

use foldhash::HashSet;

use super::Variable;
use crate::assigned::{Assigned, Flow};
use crate::error::{Result, Span};

/// What a routine does, in the order of its text.
#[derive(Clone, Copy)]
pub enum Event {
    Read(Use),
    Assign(u32),
    /// A call of a function or a series.
    Enter(u32),
    Flow(Flow),
}

#[derive(Clone, Copy)]
pub struct Use {
    pub variable: u32,
    pub span: Span,
    /// Whether it reads a variable with no value as null.
    pub is_optional: bool,
}

struct Walk<'a> {
    events: &'a [Vec<Event>],
    variables: &'a mut [Variable],
    assigned: Assigned,
    /// A routine that was followed once needs following again only after a variable that it relied on is forgotten.
    followed_in: Vec<usize>,
    era: usize,
    /// Assigned variables that routines have relied on in this era.
    relied_on: HashSet<u32>,
    forgotten_when_checked: usize,
}

/// Sets each variable's `needed_at` and `input_at`. `events` has those of each routine, the main code's first.
pub fn find(events: &[Vec<Event>], variables: &mut [Variable]) -> Result<()> {
    let followed_in = vec![0; events.len()];
    let mut walk = Walk {
        events,
        variables,
        assigned: Assigned::default(),
        followed_in,
        era: 1,
        relied_on: HashSet::default(),
        forgotten_when_checked: 0,
    };
    for &event in &events[0] {
        match event {
            Event::Read(read) => walk.read(read),
            Event::Assign(variable) => walk.assigned.assign(variable),
            Event::Enter(routine) => walk.follow(routine)?,
            Event::Flow(flow) => walk.assigned.follow(flow)?,
        }
    }
    Ok(())
}

impl Walk<'_> {
    fn read(&mut self, read: Use) {
        if !self.assigned.contains(read.variable) {
            let variable = &mut self.variables[read.variable as usize];
            variable.input_at.get_or_insert(read.span);
            if !read.is_optional {
                variable.needed_at.get_or_insert(read.span);
            }
        }
    }

    /// Only the main code assigns, so all that a routine reads, at any depth, is read as things stand at its call.
    fn follow(&mut self, routine: u32) -> Result<()> {
        if self.assigned.is_unreachable() {
            return Ok(());
        }
        if self.assigned.forgotten() != self.forgotten_when_checked {
            self.forgotten_when_checked = self.assigned.forgotten();
            self.assigned.spend(self.relied_on.len())?;
            if !self.relied_on.iter().all(|&variable| self.assigned.contains(variable)) {
                self.era += 1;
                self.relied_on = HashSet::default();
            }
        }
        let mut waiting = vec![routine];
        while let Some(routine) = waiting.pop() {
            if std::mem::replace(&mut self.followed_in[routine as usize], self.era) == self.era {
                continue;
            }
            self.assigned.spend(self.events[routine as usize].len())?;
            for &event in &self.events[routine as usize] {
                match event {
                    Event::Read(read) if self.assigned.contains(read.variable) => {
                        self.relied_on.insert(read.variable);
                    }
                    Event::Read(read) => self.read(read),
                    Event::Enter(callee) => waiting.push(callee),
                    Event::Assign(_) | Event::Flow(_) => {}
                }
            }
        }
        Ok(())
    }
}

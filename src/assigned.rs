//! Definite assignment: which variables are assigned on every path to a point, while structured code is read in order.
//!
//! Conditions are not examined: any branch may run, any loop may not, and a `try` block may stop anywhere.

use foldhash::HashSet;

use crate::error::{Error, Result, Span};

/// How many variables may be looked at in all. Only code built to be slow here comes near it.
const MOST_WORK: usize = 100_000_000;

/// A point where control splits, jumps or joins.
#[derive(Clone, Copy)]
pub enum Flow {
    /// The first arm of an `if` or a `try` starts.
    Branch,
    /// Another arm starts, from the state before the first. An `if` with no `else` has an empty one.
    Arm,
    Loop {
        has_step: bool,
        has_else: bool,
    },
    /// The part of a loop starts that `continue` leads to.
    Step,
    /// The part of a loop starts that `break` skips.
    LoopElse,
    /// A statement starts that has a `finally`.
    Protect,
    Cleanup,
    /// The innermost branch, loop or `finally` ends.
    End,
    Break,
    Continue,
    /// Control leaves by a `return` or a call of `fail`.
    Exit,
}

/// The variables that several paths have all assigned since their block started, or `None` if there is no such path yet.
type Meeting = Option<Vec<u32>>;

/// A block that has not ended.
struct Block {
    /// The length of the trail at its start.
    start: usize,
    was_unreachable: bool,
    /// The paths that have reached its end: earlier arms, a loop's `break`s, or the statement before a cleanup.
    ended: Meeting,
    continued: Meeting,
    kind: Flow,
}

#[derive(Default)]
pub struct Assigned {
    set: HashSet<u32>,
    /// The assigned variables, oldest first.
    trail: Vec<u32>,
    unreachable: bool,
    blocks: Vec<Block>,
    /// The index of each block that `break` could leave.
    loops: Vec<usize>,
    forgotten: usize,
    work: usize,
}

impl Assigned {
    pub fn contains(&self, variable: u32) -> bool {
        self.unreachable || self.set.contains(&variable)
    }

    pub fn assign(&mut self, variable: u32) {
        if !self.unreachable && self.set.insert(variable) {
            self.trail.push(variable);
        }
    }

    pub fn is_unreachable(&self) -> bool {
        self.unreachable
    }

    /// How many variables have been forgotten so far. While this stays the same, what was assigned still is.
    pub fn forgotten(&self) -> usize {
        self.forgotten
    }

    /// Counts work that the caller has done towards the limit.
    pub fn spend(&mut self, work: usize) -> Result<()> {
        self.work += work;
        if self.work + self.forgotten > MOST_WORK {
            let message = "the branches and calls pass the limit on the work of checking variables";
            return Err(Error::limit(message, Span::default()));
        }
        Ok(())
    }

    pub fn follow(&mut self, flow: Flow) -> Result<()> {
        let innermost = self.blocks.len().wrapping_sub(1);
        match flow {
            Flow::Branch | Flow::Protect => self.open(flow),
            Flow::Loop { .. } => {
                self.loops.push(self.blocks.len());
                self.open(flow);
            }
            Flow::Arm | Flow::Cleanup => {
                let ended = self.blocks[innermost].ended.take();
                self.blocks[innermost].ended = self.meet(ended, innermost);
                self.back_to_start();
            }
            Flow::Step => {
                let continued = self.blocks[innermost].continued.take();
                self.join(continued);
            }
            Flow::LoopElse => {
                self.loops.pop();
                self.back_to_start();
            }
            Flow::End => self.end(),
            Flow::Break | Flow::Continue => self.jump(flow),
            Flow::Exit => self.unreachable = true,
        }
        self.spend(0)
    }

    fn open(&mut self, kind: Flow) {
        let (start, was_unreachable) = (self.trail.len(), self.unreachable);
        self.blocks.push(Block { start, was_unreachable, ended: None, continued: None, kind });
    }

    /// Only a loop with a part that the jump leads to or skips needs to know what was assigned before it.
    fn jump(&mut self, flow: Flow) {
        let index = *self.loops.last().expect("a jump is in a loop");
        match (flow, self.blocks[index].kind) {
            (Flow::Break, Flow::Loop { has_else: true, .. }) => {
                let ended = self.blocks[index].ended.take();
                self.blocks[index].ended = self.meet(ended, index);
            }
            (Flow::Continue, Flow::Loop { has_step: true, .. }) => {
                let continued = self.blocks[index].continued.take();
                self.blocks[index].continued = self.meet(continued, index);
            }
            _ => {}
        }
        self.unreachable = true;
    }

    fn end(&mut self) {
        let block = self.blocks.last_mut().expect("blocks are balanced");
        match (block.kind, block.ended.take()) {
            (Flow::Loop { has_else: false, .. }, _) => {
                self.loops.pop();
                self.back_to_start();
            }
            // After a cleanup, what the statement before it assigned holds again.
            (Flow::Protect, Some(variables)) => variables.into_iter().for_each(|variable| self.assign(variable)),
            (Flow::Protect, None) => self.unreachable = true,
            (_, ended) => self.join(ended),
        }
        self.blocks.pop();
    }

    /// Adds the current path to those that `others` stands for, in the block at `index`.
    fn meet(&mut self, others: Meeting, index: usize) -> Meeting {
        if self.unreachable {
            return others;
        }
        let mut variables = others.unwrap_or_else(|| self.trail[self.blocks[index].start..].to_vec());
        self.work += variables.len();
        variables.retain(|variable| self.set.contains(variable));
        Some(variables)
    }

    /// Goes on from where the current path meets `others`, in the innermost block.
    fn join(&mut self, others: Meeting) {
        if others.is_some() {
            let on_all = self.meet(others, self.blocks.len() - 1);
            self.back_to_start();
            on_all.into_iter().flatten().for_each(|variable| self.assign(variable));
        }
    }

    /// Goes back to the state at the start of the innermost block.
    fn back_to_start(&mut self) {
        let block = self.blocks.last().expect("blocks are balanced");
        self.unreachable = block.was_unreachable;
        self.forgotten += self.trail.len() - block.start;
        for variable in self.trail.drain(block.start..) {
            self.set.remove(&variable);
        }
    }
}

//! Turns branches and loops into jumps.

use super::open_blocks::{Block, Loop};
use super::{Linker, steps};
use crate::assigned::Flow;
use crate::error::{Error, Result, Span};
use crate::program::command::Register;
use crate::program::inputs::Event;
use crate::program::instruction::{Instruction, LOOP_CELLS, Pending};

impl Linker<'_> {
    pub fn start_if(&mut self, condition: Register) -> Result<()> {
        let condition = self.cell(condition)?;
        let jump = self.emit(Instruction::JumpUnless { condition, target: 0 });
        self.blocks.push((Block::If { jump, has_else: false }, self.span));
        self.flow(Flow::Branch);
        Ok(())
    }

    pub fn start_else(&mut self) -> Result<()> {
        let rest = match self.blocks.pop() {
            Some((Block::If { jump: skip_then, has_else: false }, span)) => {
                let jump = self.emit(Instruction::Jump { target: 0 });
                self.land(&[skip_then]);
                self.flow(Flow::Arm);
                (Block::If { jump, has_else: true }, span)
            }
            Some((Block::Loop, span)) => {
                let breaks = self.end_rounds(span, true)?;
                self.flow(Flow::LoopElse);
                (Block::LoopElse(breaks), span)
            }
            Some((Block::Try(mut open), span)) if open.end.is_none() => {
                open.end = Some(self.land(&[]));
                (Block::Try(open), span)
            }
            _ => return Err(Error::syntax("this `.else` has no `.if`, loop or `.try`", self.span)),
        };
        self.blocks.push(rest);
        Ok(())
    }

    pub fn start_while(&mut self) -> Result<()> {
        self.start_loop(self.current.hidden_cells);
        Ok(())
    }

    pub fn test_while(&mut self, condition: Register) -> Result<()> {
        if self.directly_in_loop().is_none_or(|open| open.test.is_some()) {
            return Err(Error::syntax("`.while` belongs directly in a `.loop`, once", self.span));
        }
        let condition = self.cell(condition)?;
        self.start_round(Instruction::JumpUnless { condition, target: 0 });
        Ok(())
    }

    pub fn start_for(&mut self, from: Register, to: Register, counter: Register) -> Result<()> {
        let (from, to, counter) = (self.cell(from)?, self.cell(to)?, self.cell(counter)?);
        let outside = self.current.hidden_cells;
        let state = self.hidden_cells(LOOP_CELLS);
        self.emit(Instruction::ForStart { from, to, state });
        self.start_loop(outside);
        self.start_round(Instruction::ForNext { state, counter, target: 0 });
        Ok(())
    }

    pub fn start_step(&mut self) -> Result<()> {
        let Some(open) = self.directly_in_loop().filter(|open| open.test.is_some() && !open.has_step) else {
            return Err(Error::syntax("`.step` belongs directly in a loop, once, after its test", self.span));
        };
        open.has_step = true;
        let continues = std::mem::take(&mut open.continues);
        self.land(&continues);
        self.flow(Flow::Step);
        Ok(())
    }

    fn directly_in_loop(&mut self) -> Option<&mut Loop> {
        self.current.loops.last_mut().filter(|_| matches!(self.blocks.last(), Some((Block::Loop, _))))
    }

    fn start_loop(&mut self, hidden_cells_outside: u32) {
        let start = self.land(&[]);
        self.current.loops.push(Loop {
            start,
            test: None,
            breaks: Vec::new(),
            continues: Vec::new(),
            has_step: false,
            event: self.events[self.current.index as usize].len(),
            protects: self.current.protects.len(),
            hidden_cells_outside,
            work_before: self.work + 1,
        });
        self.blocks.push((Block::Loop, self.span));
        self.flow(Flow::Loop { has_step: false, has_else: false });
    }

    fn start_round(&mut self, test: Instruction) {
        let test = self.emit(test);
        self.emit(Instruction::Charge { steps: 0, site: 0 });
        self.current.loops.last_mut().expect("a loop is open").test = Some(test);
    }

    /// Ends the part of a loop that repeats, and gives the jumps of its `.break`s.
    fn end_rounds(&mut self, span: Span, has_else: bool) -> Result<Vec<usize>> {
        let open = self.current.loops.pop().expect("a loop's block has its state");
        let test = open.test.ok_or_else(|| Error::syntax("this `.loop` has no `.while`", span))?;
        let steps = steps(self.work - open.work_before);
        self.current.routine.code[test + 1] = Instruction::Charge { steps, site: self.site(span) };
        self.emit(Instruction::Jump { target: open.start });
        self.aim(&open.continues, open.start);
        self.land(&[test]);
        self.current.hidden_cells = open.hidden_cells_outside;
        let flow = Flow::Loop { has_step: open.has_step, has_else };
        self.events[self.current.index as usize][open.event] = Event::Flow(flow);
        Ok(open.breaks)
    }

    /// A `.break` or a `.continue`.
    pub fn jump_in_loop(&mut self, flow: Flow) -> Result<()> {
        if !self.current.loops.last().is_some_and(|open| open.test.is_some() && !open.has_step) {
            let message = "this belongs in a `.for`, or in a `.loop` after its `.while`, and before any `.step`";
            return Err(Error::syntax(message, self.span));
        }
        self.leave(if matches!(flow, Flow::Break) { Pending::Break } else { Pending::Continue });
        self.flow(flow);
        Ok(())
    }

    pub fn exit(&mut self) -> Result<()> {
        self.leave(Pending::Exit);
        self.flow(Flow::Exit);
        Ok(())
    }

    /// Jumps out of the loop or the routine, or else to the first `finally` block on the way there.
    pub fn leave(&mut self, how: Pending) {
        let protects_outside = match self.current.loops.last() {
            Some(open) if how != Pending::Exit => open.protects,
            _ => 0,
        };
        if self.current.protects.len() > protects_outside {
            return self.jump_to_finally(how);
        }
        let jump = self.emit(Instruction::Jump { target: 0 });
        match (how, self.current.loops.last_mut()) {
            (Pending::Break, Some(open)) => open.breaks.push(jump),
            (Pending::Continue, Some(open)) => open.continues.push(jump),
            _ => self.current.exits.push(jump),
        }
    }

    pub fn end(&mut self) -> Result<()> {
        let (block, span) = self.blocks.pop().ok_or_else(|| Error::syntax("this `.end` closes nothing", self.span))?;
        match block {
            Block::If { jump, has_else } => {
                self.land(&[jump]);
                if !has_else {
                    self.flow(Flow::Arm);
                }
            }
            Block::Loop => {
                let breaks = self.end_rounds(span, false)?;
                self.land(&breaks);
            }
            Block::LoopElse(breaks) => _ = self.land(&breaks),
            Block::Try(open) => _ = self.land(&open.finished),
            Block::Protect => return Err(Error::syntax("this `.protect` has no `.finally`", span)),
            Block::Finally(open) => self.end_finally(open),
            Block::Routine => {
                self.finish_routine();
                return Ok(());
            }
        }
        self.flow(Flow::End);
        Ok(())
    }

    /// Points `jumps` at the next instruction, and gives its index.
    pub fn land(&mut self, jumps: &[usize]) -> u32 {
        self.current.last_target = self.current.routine.code.len();
        let here = self.current.last_target as u32;
        self.aim(jumps, here);
        here
    }

    fn aim(&mut self, jumps: &[usize], place: u32) {
        for &jump in jumps {
            if let Some(target) = self.current.routine.code[jump].target_mut() {
                *target = place;
            }
        }
    }
}

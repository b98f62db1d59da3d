//! Lowers `.try` and `.protect`. Entering either costs nothing: an error looks up its place in the routine's handlers.
//!
//! A `finally` block is written once. Each way into it notes in a pending cell what should happen after it, so code on
//! numbers alone stays jumps and arithmetic, which every engine runs.

use super::Linker;
use super::open_blocks::{Block, Protect, Try};
use crate::assigned::Flow;
use crate::error::{Error, ErrorKind, Result};
use crate::operation::Unary;
use crate::program::command::Register;
use crate::program::instruction::{Handler, Handling, Instruction, Pending, ValueInstruction};

/// The pending cell, and one in which to test it.
const PROTECT_CELLS: u32 = 2;

impl Linker<'_> {
    pub fn start_try(&mut self) -> Result<()> {
        let start = self.land(&[]);
        self.blocks.push((Block::Try(Try { start, end: None, finished: Vec::new() }), self.span));
        self.flow(Flow::Branch);
        Ok(())
    }

    pub fn start_catch(&mut self, kind: Option<ErrorKind>, to: Register) -> Result<()> {
        let Some((Block::Try(mut open), span)) = self.blocks.pop() else {
            return Err(Error::syntax("this `.catch` has no `.try`", self.span));
        };
        let end = *open.end.get_or_insert(self.current.routine.code.len() as u32);
        open.finished.push(self.emit(Instruction::Jump { target: 0 }));
        let handler =
            Handler { code: open.start..end, target: self.land(&[]), action: Handling::Catch(kind, self.cell(to)?) };
        self.current.routine.handlers.push(handler);
        self.program.has_values = true;
        self.blocks.push((Block::Try(open), span));
        self.flow(Flow::Arm);
        Ok(())
    }

    pub fn start_protect(&mut self) -> Result<()> {
        let (start, hidden_cells_outside) = (self.land(&[]), self.current.hidden_cells);
        let pending = self.hidden_cells(PROTECT_CELLS);
        let open = Protect { start, pending, hidden_cells_outside, jumps: Vec::new(), ways_out: Vec::new() };
        self.current.protects.push(open);
        self.blocks.push((Block::Protect, self.span));
        self.flow(Flow::Protect);
        Ok(())
    }

    pub fn jump_to_finally(&mut self, how: Pending) {
        let mut open = self.current.protects.pop().expect("a `.protect` is open");
        self.emit(Instruction::Const { value: how.number(), to: open.pending });
        open.jumps.push(self.emit(Instruction::Jump { target: 0 }));
        if !open.ways_out.contains(&how) {
            open.ways_out.push(how);
        }
        self.current.protects.push(open);
    }

    pub fn start_finally(&mut self) -> Result<()> {
        let Some((Block::Protect, span)) = self.blocks.pop() else {
            return Err(Error::syntax("this `.finally` has no `.protect`", self.span));
        };
        let open = self.current.protects.pop().expect("its block has its state");
        self.emit(Instruction::Const { value: Pending::End.number(), to: open.pending });
        let target = self.land(&open.jumps);
        if self.can_fail {
            let handler = Handler { code: open.start..target, target, action: Handling::Clean(open.pending) };
            self.current.routine.handlers.push(handler);
        }
        self.blocks.push((Block::Finally(open), span));
        self.flow(Flow::Cleanup);
        Ok(())
    }

    /// Goes on in the way that the pending cell says.
    pub fn end_finally(&mut self, open: Protect) {
        let (pending, test) = (open.pending, open.pending + 1);
        if self.can_fail {
            let rethrow = self.value_instruction(ValueInstruction::Rethrow { pending });
            self.emit(rethrow);
        }
        self.current.hidden_cells = open.hidden_cells_outside;
        self.land(&[]);
        for how in open.ways_out {
            self.emit(Instruction::AddConst { a: pending, value: -how.number(), to: test });
            self.emit(Instruction::Unary { op: Unary::Not, a: test, to: test });
            let skip = self.emit(Instruction::JumpUnless { condition: test, target: 0 });
            self.leave(how);
            self.land(&[skip]);
        }
    }
}

//! Lays out the cells of the main code, of functions and of series, and prices their steps.

use super::open_blocks::{Block, Loop, Protect};
use super::{Linker, steps};
use crate::error::{Error, Result};
use crate::limits;
use crate::operation::Series;
use crate::program::DEFAULT_REGISTERS;
use crate::program::command::Register;
use crate::program::inputs::Event;
use crate::program::instruction::{
    Call, Cell, FIRST_REGISTER, Handling, Instruction, RESULT, Routine, Target, ValueInstruction,
};

/// Hidden cells lie after the registers, whose number is known only at the routine's end. Until then they count from here.
const HIDDEN: Cell = 1 << 31;

/// A routine being lowered.
#[derive(Default)]
pub struct Open {
    pub index: u32,
    pub routine: Routine,
    /// The length of the register file at this point.
    registers: u32,
    /// How many hidden cells the open loops and `.protect` blocks hold, and the most that they ever did.
    pub hidden_cells: u32,
    most_hidden_cells: u32,
    pub loops: Vec<Loop>,
    pub protects: Vec<Protect>,
    pub exits: Vec<usize>,
    /// The latest place that a jump leads to. An instruction there cannot be merged into the one before it.
    pub last_target: usize,
    work_before: u64,
}

impl<'a> Linker<'a> {
    pub fn cell(&mut self, register: Register) -> Result<Cell> {
        if register >= self.current.registers {
            let message = format!("there is no register r{register}: the last is r{}", self.current.registers - 1);
            return Err(Error::syntax(message, self.span).with_help("`.initReg` makes the register file longer"));
        }
        self.current.routine.cells = self.current.routine.cells.max(FIRST_REGISTER + register + 1);
        Ok(FIRST_REGISTER + register)
    }

    pub fn cells(&mut self, registers: &[Register]) -> Result<Box<[Cell]>> {
        self.work += registers.len() as u64 / u64::from(limits::COMMANDS_PER_STEP);
        registers.iter().map(|&register| self.cell(register)).collect()
    }

    /// Takes `count` cells that no register names, and gives the first.
    pub fn hidden_cells(&mut self, count: u32) -> Cell {
        let first = HIDDEN + self.current.hidden_cells;
        self.current.hidden_cells += count;
        self.current.most_hidden_cells = self.current.most_hidden_cells.max(self.current.hidden_cells);
        first
    }

    /// Takes back a move that has just filled `cell`, and gives the cell that holds the value.
    fn take_move(&mut self, cell: Cell) -> Cell {
        let routine = &mut self.current.routine;
        match routine.code.last() {
            Some(&Instruction::Move { from, to }) if to == cell && self.current.last_target < routine.code.len() => {
                routine.code.pop();
                routine.spans.pop();
                from
            }
            _ => cell,
        }
    }

    pub fn moved_into(&mut self, register: Register) -> Result<Cell> {
        self.cell(register).map(|cell| self.take_move(cell))
    }

    pub fn resize(&mut self, count: u32) -> Result<()> {
        if count > limits::LIVE_REGISTERS {
            return Err(limits::too_many_registers(self.span));
        }
        self.current.registers = count.max(DEFAULT_REGISTERS);
        self.current.routine.registers = self.current.routine.registers.max(self.current.registers);
        Ok(())
    }

    pub fn call(&mut self, target: Target, arguments: &[Register], to: Register) -> Result<Instruction> {
        let start = self.program.arguments.len();
        let cells = self.cells(arguments)?;
        self.program.arguments.extend(cells);
        let call =
            Call { target, arguments: start..start + arguments.len(), to: self.cell(to)?, site: self.site(self.span) };
        self.program.calls.push(call);
        Ok(Instruction::Call(self.program.calls.len() as u32 - 1))
    }

    pub fn start_series(&mut self, series: Series, arguments: &[Register], to: Register) -> Result<()> {
        let routine = self.new_routine();
        self.event(Event::Enter(routine));
        let call = self.call(Target::Series(series, routine), arguments, to)?;
        self.emit(call);
        self.enter_routine(routine, arguments.len() as u32 - 1)
    }

    pub fn start_function(&mut self, name: &'a str, parameters: u32) -> Result<()> {
        let (routine, is_defined) = self.function(name);
        if is_defined || !self.blocks.is_empty() {
            return Err(Error::syntax("a function is defined once, outside every block", self.span));
        }
        self.functions.insert(name, (routine, true));
        self.enter_routine(routine, parameters)
    }

    pub fn new_routine(&mut self) -> u32 {
        self.program.routines.push(Routine::default());
        self.events.push(Vec::new());
        self.program.routines.len() as u32 - 1
    }

    pub fn start_routine(&self, index: u32, parameters: u32) -> Result<Open> {
        if parameters > limits::LIVE_REGISTERS {
            return Err(limits::too_many_registers(self.span));
        }
        let registers = parameters.max(DEFAULT_REGISTERS);
        let routine = Routine { parameters, cells: FIRST_REGISTER + parameters, registers, ..Routine::default() };
        Ok(Open { index, routine, registers, work_before: self.work + 1, ..Open::default() })
    }

    fn enter_routine(&mut self, index: u32, parameters: u32) -> Result<()> {
        let inner = self.start_routine(index, parameters)?;
        self.outer.push(std::mem::replace(&mut self.current, inner));
        self.blocks.push((Block::Routine, self.span));
        Ok(())
    }

    pub fn finish_routine(&mut self) {
        let exits = std::mem::take(&mut self.current.exits);
        if !exits.is_empty() {
            self.land(&exits);
        }
        let result = self.take_move(RESULT);
        let Open { index, mut routine, work_before, most_hidden_cells, .. } =
            std::mem::replace(&mut self.current, self.outer.pop().unwrap_or_default());
        if most_hidden_cells > 0 {
            self.place_hidden_cells(&mut routine);
            routine.cells += most_hidden_cells;
        }
        // Cells take memory, and time to clear, even in hand-written code that hardly uses them.
        let used = routine.cells - FIRST_REGISTER;
        routine.registers = routine.registers.max(used);
        routine.steps = steps(self.work.saturating_sub(work_before).max(u64::from(used)));
        routine.is_plain = routine.code.iter().all(Instruction::is_plain);
        self.program.routines[index as usize] = Routine { result, ..routine };
    }

    fn place_hidden_cells(&mut self, routine: &mut Routine) {
        let first = routine.cells;
        let place = |cell: &mut Cell| {
            if *cell >= HIDDEN {
                *cell = first + (*cell - HIDDEN);
            }
        };
        for instruction in &mut routine.code {
            match instruction {
                Instruction::ForStart { state, .. } | Instruction::ForNext { state, .. } => place(state),
                Instruction::Const { to: cell, .. } | Instruction::JumpUnless { condition: cell, .. } => place(cell),
                Instruction::AddConst { a, to, .. } | Instruction::Unary { a, to, .. } => {
                    place(a);
                    place(to);
                }
                Instruction::Value(index)
                    if let ValueInstruction::Rethrow { pending } =
                        &mut self.program.value_instructions[*index as usize] =>
                {
                    place(pending);
                }
                _ => {}
            }
        }
        for handler in &mut routine.handlers {
            if let Handling::Clean(pending) = &mut handler.action {
                place(pending);
            }
        }
    }
}

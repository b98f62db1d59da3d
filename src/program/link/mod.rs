//! Checks commands and lowers them to instructions. No engine checks anything again.
//!
//! `blocks` turns branches and loops into jumps, and `handlers` does so for `.try` and `.protect`. `routines` lays out
//! the cells and prices the steps of the main code, functions and series. `symbols` numbers what commands name, and
//! `values` lowers the commands on values.

mod blocks;
mod handlers;
mod open_blocks;
mod routines;
mod symbols;
mod values;

use foldhash::HashMap;

use super::Program;
use super::command::Command;
use super::inputs::{self, Event};
use super::instruction::{Instruction, RESULT, Site, Target};
use crate::assigned::Flow;
use crate::error::{Error, Result, Span};
use crate::operation::Binary;
use crate::syntax::host::HostFunction;
use open_blocks::Block;
use routines::Open;

/// `nCr` and `nPr` loop up to about 500 times, so they count as that many commands.
const WORK_OF_COUNTING_CHOICES: u64 = 512;

/// Finds a host function by its name in machine code.
pub type FindHost<'a> = &'a dyn Fn(&str) -> Option<HostFunction>;

struct Linker<'a> {
    program: &'a mut Program,
    find_host: FindHost<'a>,
    current: Open,
    outer: Vec<Open>,
    /// The blocks that have not met their `.end`, and where each starts.
    blocks: Vec<(Block, Span)>,
    /// By name, and by whether that is a chain of fields.
    variables: HashMap<(&'a str, bool), u32>,
    hosts: HashMap<&'a str, u32>,
    /// How many of the program's host functions it was given before linking.
    inherited_hosts: usize,
    /// The routine of each function, and whether its `.function` has been met.
    functions: HashMap<&'a str, (u32, bool)>,
    /// What each routine does that bears on which variables have values.
    events: Vec<Vec<Event>>,
    /// Whether a run can meet an error that a script may catch.
    can_fail: bool,
    /// Commands so far, with long lists of arguments counting for more.
    work: u64,
    span: Span,
}

/// Fills in `program`. Host functions that it has already keep their places.
pub fn link(program: &mut Program, commands: &[Command], spans: &[Span], find_host: FindHost<'_>) -> Result<()> {
    let can_fail = |command: &Command| {
        matches!(command, Command::Host(..) | Command::Literal(..) | Command::Operate(..) | Command::Read(..))
    };
    let is_decimal = commands.iter().any(|command| matches!(command, Command::UseDecimals));
    (program.is_decimal, program.has_values) = (is_decimal, is_decimal);
    let mut linker = Linker {
        inherited_hosts: program.hosts.len(),
        program,
        find_host,
        current: Open::default(),
        outer: Vec::new(),
        blocks: Vec::new(),
        variables: HashMap::default(),
        hosts: HashMap::default(),
        functions: HashMap::default(),
        events: Vec::new(),
        can_fail: is_decimal
            || commands.iter().any(|command| can_fail(command) || matches!(command, Command::Catch(..))),
        work: 0,
        span: Span::default(),
    };
    let main = linker.new_routine();
    linker.current = linker.start_routine(main, 0)?;
    let mut next = 0;
    while let Some(command) = commands.get(next) {
        linker.span = spans[next];
        let mut count = linker.update(&commands[next..], &spans[next..])?;
        if count == 0 {
            linker.command(command)?;
            count = 1;
        }
        linker.work += count as u64;
        if matches!(command, Command::Binary(Binary::Combinations | Binary::Permutations, ..)) {
            linker.work += WORK_OF_COUNTING_CHOICES;
        }
        next += count;
    }
    if let Some(&(_, span)) = linker.blocks.last() {
        return Err(Error::syntax("this block has no `.end`", span));
    }
    linker.finish_routine();
    linker.check_calls()?;
    inputs::find(&linker.events, &mut linker.program.variables)
}

impl<'a> Linker<'a> {
    fn command(&mut self, command: &'a Command) -> Result<()> {
        use Instruction as I;
        let instruction = match *command {
            _ if self.program.is_decimal
                && let Some(instruction) = self.in_decimals(command)? =>
            {
                instruction
            }
            Command::InitVar(ref name, to) => I::Load { variable: self.read_number(name), to: self.cell(to)? },
            Command::SetVar(from, ref name) => I::Store { from: self.cell(from)?, variable: self.assigned(name)? },
            Command::Const(value, to) => I::Const { value, to: self.cell(to)? },
            Command::Move(from, to) => I::Move { from: self.cell(from)?, to: self.cell(to)? },
            Command::Unary(op, a, to) => I::Unary { op, a: self.cell(a)?, to: self.cell(to)? },
            Command::Binary(op, a, b, to) => I::Binary { op, a: self.cell(a)?, b: self.cell(b)?, to: self.cell(to)? },
            Command::Accumulate(value, to) => I::AddConst { a: self.moved_into(to)?, value, to: self.cell(to)? },
            Command::Time(value, to) => I::MulConst { a: self.moved_into(to)?, value, to: self.cell(to)? },
            Command::Random(bound, to) => {
                self.program.uses_random = true;
                I::Random { bound: self.cell(bound)?, to: self.cell(to)? }
            }
            Command::Return(from) => I::Move { from: self.cell(from)?, to: RESULT },
            Command::ReturnNumber(value) => I::Const { value, to: RESULT },
            Command::Call(ref name, ref arguments, to) => {
                let (routine, _) = self.function(name);
                self.event(Event::Enter(routine));
                self.call(Target::Function(routine), arguments, to)?
            }
            Command::Host(ref name, ref arguments, to) => {
                let host = self.host(name, arguments.len())?;
                self.call(Target::Host(host), arguments, to)?
            }
            Command::Literal(ref value, to) => self.literal(value, to)?,
            Command::Operate(operator, ref arguments, to) => self.operate(operator, arguments, to)?,
            Command::Read(access, ref name, to) => self.read(access, name, to)?,

            Command::InitRegister(count) => return self.resize(count),
            Command::Series(series, ref arguments, to) => return self.start_series(series, arguments, to),
            Command::Function(ref name, parameters) => return self.start_function(name, parameters),
            Command::If(condition) => return self.start_if(condition),
            Command::Else => return self.start_else(),
            Command::Loop => return self.start_while(),
            Command::While(condition) => return self.test_while(condition),
            Command::For(from, to, counter) => return self.start_for(from, to, counter),
            Command::Step => return self.start_step(),
            Command::Break => return self.jump_in_loop(Flow::Break),
            Command::Continue => return self.jump_in_loop(Flow::Continue),
            Command::Exit => return self.exit(),
            Command::Try => return self.start_try(),
            Command::Catch(kind, to) => return self.start_catch(kind, to),
            Command::Protect => return self.start_protect(),
            Command::Finally => return self.start_finally(),
            Command::End => return self.end(),
            Command::Readings => return Err(Error::syntax("`.readings` belongs outside every block", self.span)),
            Command::UseDecimals => return Ok(()),
            Command::BuiltIn(ref name) => {
                self.program.readings.built_ins.push((name.clone(), self.span));
                return Ok(());
            }
            Command::Indexed(ref name) => {
                self.program.readings.indexed.push(name.clone());
                return Ok(());
            }
        };
        self.emit(instruction);
        Ok(())
    }

    /// Gives the instruction's index.
    fn emit(&mut self, instruction: Instruction) -> usize {
        let routine = &mut self.current.routine;
        routine.code.push(instruction);
        if self.can_fail {
            routine.spans.push(self.span);
        }
        routine.code.len() - 1
    }

    fn event(&mut self, event: Event) {
        self.events[self.current.index as usize].push(event);
    }

    fn flow(&mut self, flow: Flow) {
        self.event(Event::Flow(flow));
    }

    fn site(&mut self, span: Span) -> Site {
        self.program.sites.push(span);
        self.program.sites.len() as Site - 1
    }
}

/// What a round of a loop or a call costs, if it has so many commands.
fn steps(commands: u64) -> u32 {
    u32::try_from(commands.div_ceil(u64::from(crate::limits::COMMANDS_PER_STEP))).unwrap_or(u32::MAX).max(1)
}

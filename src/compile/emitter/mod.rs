//! Writes commands over an unbounded set of registers, and reuses common subexpressions.
//!
//! `arithmetic` adds the operations on numbers with their rewrites, and `values` the operations on other kinds.

mod arithmetic;
mod values;

use foldhash::HashMap;
use indexmap::IndexMap;

use super::allocate::{self, Draft, RoutineDraft};
use crate::error::{Result, Span};
use crate::limits;
use crate::operation::{Binary, Series, Unary};
use crate::program::command::{Access, Command, Register};
use crate::syntax::characters::normalize;
use crate::value::Value;

/// Where the value of an expression is.
#[derive(Clone, Copy, Debug)]
pub enum Operand {
    Number(f64),
    /// A constant of another kind, by its index among the emitter's.
    Literal(u32),
    Register(Register),
}

/// A value as part of a [`Key`]: the bits of a number, or a register and how often it has been assigned.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Identity {
    Number(u64),
    Literal(u32),
    Register(Register, u32),
}

/// Work whose result may be at hand.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key<'a> {
    /// By routine, as each has registers of its own.
    Variable(usize, &'a str),
    Unary(Unary, Identity),
    Binary(Binary, Identity, Identity),
}

#[derive(Clone, Copy)]
struct RegisterFacts {
    /// How many series enclose the routine that it belongs to.
    level: usize,
    version: u32,
    /// Whether it always holds 0 or 1.
    is_flag: bool,
    /// Whether it always holds a number.
    is_number: bool,
}

/// A routine being written.
struct Open {
    index: usize,
    /// Where its first command is.
    heading: usize,
    /// Registers of the enclosing routine, and the parameters through which a series gets their values.
    captures: HashMap<Register, Register>,
}

pub struct Emitter<'a> {
    pub optimize: bool,
    /// Whether every variable, argument and result of a call is taken to be a number.
    pub assumes_numbers: bool,
    /// Whether numbers are decimals, for which no rewrite made for doubles is right.
    pub is_decimal: bool,
    /// Where in the source the next commands come from.
    pub span: Span,
    draft: Draft,
    registers: Vec<RegisterFacts>,
    literals: Vec<Value>,
    open: Vec<Open>,
    /// Oldest first, so that leaving a branch is a truncation.
    known: IndexMap<Key<'a>, Operand, foldhash::fast::RandomState>,
    captures: usize,
    overflow: Option<Span>,
}

impl<'a> Emitter<'a> {
    pub fn new(optimize: bool, assumes_numbers: bool, is_decimal: bool) -> Self {
        Self {
            optimize,
            assumes_numbers,
            is_decimal,
            literals: Vec::new(),
            span: Span::default(),
            draft: Draft { routines: vec![RoutineDraft::default()], ..Draft::default() },
            registers: Vec::new(),
            open: vec![Open { index: 0, heading: 0, captures: HashMap::default() }],
            known: IndexMap::default(),
            captures: 0,
            overflow: None,
        }
    }

    pub fn finish(self) -> Result<(Vec<Command>, Vec<Span>)> {
        if let Some(span) = self.overflow {
            return Err(limits::too_many_commands(span));
        }
        let (commands, spans) = allocate::allocate(self.draft, self.registers.iter().map(|facts| facts.is_number));
        spans.get(limits::COMMANDS).copied().map_or(Ok((commands, spans)), |span| Err(limits::too_many_commands(span)))
    }

    pub fn len(&self) -> usize {
        self.draft.commands.len()
    }

    /// Whether the program is sure to be too long. Allocation drops at most every other command.
    pub fn is_full(&mut self) -> bool {
        if self.len() / 2 + self.captures > limits::COMMANDS {
            self.overflow.get_or_insert(self.span);
        }
        self.overflow.is_some()
    }

    pub fn emit(&mut self, command: Command) {
        self.draft.commands.push(command);
        self.draft.spans.push(self.span);
    }

    pub fn fresh(&mut self) -> Register {
        self.fresh_at(self.open.len() - 1)
    }

    fn fresh_at(&mut self, level: usize) -> Register {
        self.registers.push(RegisterFacts { level, version: 0, is_flag: false, is_number: self.assumes_numbers });
        self.registers.len() as Register - 1
    }

    /// Emits the command that `command` makes for a new destination.
    pub fn produce(&mut self, command: impl FnOnce(Register) -> Command) -> Operand {
        let to = self.fresh();
        self.emit(command(to));
        Operand::Register(to)
    }

    /// A register of the current routine that holds `value`.
    pub fn register(&mut self, value: Operand) -> Register {
        if let Operand::Register(register) = self.nearby(value) {
            return register;
        }
        self.own_copy(value)
    }

    /// A new register that holds `value`.
    pub fn own_copy(&mut self, value: Operand) -> Register {
        let to = self.fresh();
        self.registers[to as usize].is_number |= self.is_number(value);
        self.copy(value, to);
        to
    }

    /// Passes a value from outside the current series in through each one that lies between.
    fn nearby(&mut self, value: Operand) -> Operand {
        let Operand::Register(original) = value else { return value };
        let home = self.registers[original as usize].level;
        let passed_in = |level: usize| Some((level, *self.open[level].captures.get(&original)?));
        let (reached, mut register) = (home + 1..self.open.len()).rev().find_map(passed_in).unwrap_or((home, original));
        for level in reached + 1..self.open.len() {
            let parameter = self.fresh_at(level);
            self.registers[parameter as usize].is_number = self.registers[original as usize].is_number;
            let open = &mut self.open[level];
            open.captures.insert(original, parameter);
            self.draft.routines[open.index].pinned.push(parameter);
            if let Command::Series(_, arguments, _) = &mut self.draft.commands[open.heading] {
                arguments.push(register);
            }
            self.captures += 1;
            register = parameter;
        }
        Operand::Register(register)
    }

    pub fn copy(&mut self, value: Operand, to: Register) {
        self.registers[to as usize].version += 1;
        match self.nearby(value) {
            Operand::Number(number) => self.emit(Command::Const(number, to)),
            Operand::Literal(index) => self.emit(Command::Literal(self.literals[index as usize].clone(), to)),
            Operand::Register(from) => self.emit(Command::Move(from, to)),
        }
    }

    pub fn set_result(&mut self, value: Operand) {
        if let Operand::Number(number) = value {
            self.emit(Command::ReturnNumber(number));
        } else {
            let from = self.register(value);
            self.emit(Command::Return(from));
        }
    }

    pub fn load(&mut self, name: &'a str) -> Operand {
        let key = Key::Variable(self.open[self.open.len() - 1].index, name);
        self.shared(key, |emitter| emitter.read(Access::VARIABLE, name))
    }

    /// Reads a variable afresh.
    pub fn read(&mut self, access: Access, name: &str) -> Operand {
        if !self.assumes_numbers {
            return self.produce(|to| Command::Read(access, name.into(), to));
        }
        // Where all are numbers, a chain of fields can only be the name of one variable.
        let name = if access.is_chain { normalize(name) } else { name.into() };
        self.produce(|to| Command::InitVar(name, to))
    }

    /// The caller forgets what is known at the end of any branch or loop that this is in.
    pub fn store(&mut self, name: &'a str, value: Operand) {
        let from = self.register(value);
        self.emit(Command::SetVar(from, name.into()));
        self.known.insert(Key::Variable(0, name), value);
    }

    /// Marks what is known now. After code that may not run, [`Self::forget_since`] returns to it.
    pub fn mark(&self) -> usize {
        self.known.len()
    }

    pub fn forget_since(&mut self, mark: usize) {
        // `truncate` may rebuild the whole table.
        while self.known.len() > mark {
            self.known.pop();
        }
    }

    /// Keeps `register` from being reused before this point, for a loop that comes back to it.
    pub fn keep_until_here(&mut self, register: Register) {
        self.draft.kept.push((register, self.len()));
    }

    pub fn mark_flag(&mut self, register: Register) -> Operand {
        self.registers[register as usize].is_flag = true;
        self.mark_number(register)
    }

    pub fn mark_number(&mut self, register: Register) -> Operand {
        self.registers[register as usize].is_number = true;
        Operand::Register(register)
    }

    /// Whether it is a number in every run.
    #[inline]
    pub fn is_number(&self, value: Operand) -> bool {
        match value {
            Operand::Number(_) => true,
            Operand::Literal(_) => false,
            Operand::Register(register) => self.registers[register as usize].is_number,
        }
    }

    /// Starts a function. Gives the registers of its parameters, then of its locals.
    pub fn start_function(&mut self, heading: Command, registers: usize) -> Vec<Register> {
        self.start_routine(heading);
        let pinned: Vec<Register> = (0..registers).map(|_| self.fresh()).collect();
        self.draft.routines.last_mut().expect("it was just added").pinned.clone_from(&pinned);
        pinned
    }

    /// Starts the body of a series. Gives its counter, and the series' value.
    pub fn start_series(&mut self, series: Series, from: Operand, to: Operand) -> (Operand, Operand) {
        let bounds = vec![self.register(from), self.register(to)];
        let total = self.fresh();
        let counter = self.start_function(Command::Series(series, bounds, total), 1)[0];
        (self.mark_number(counter), self.mark_number(total))
    }

    fn start_routine(&mut self, heading: Command) {
        self.open.push(Open { index: self.draft.routines.len(), heading: self.len(), captures: HashMap::default() });
        self.draft.routines.push(RoutineDraft::default());
        self.emit(heading);
    }

    pub fn end_routine(&mut self) {
        let open = self.open.pop().expect("a routine is open");
        self.draft.routines[open.index].end = self.len();
        self.emit(Command::End);
    }

    fn identity(&self, value: Operand) -> Identity {
        match value {
            Operand::Number(number) => Identity::Number(number.to_bits()),
            Operand::Literal(index) => Identity::Literal(index),
            Operand::Register(register) => Identity::Register(register, self.registers[register as usize].version),
        }
    }

    fn shared(&mut self, key: Key<'a>, compute: impl FnOnce(&mut Self) -> Operand) -> Operand {
        if let Some(&value) = self.known.get(&key).filter(|_| self.optimize) {
            return value;
        }
        let value = compute(self);
        self.known.insert(key, value);
        value
    }
}

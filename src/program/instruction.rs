//! The form that the engines read: names are indices, blocks are jumps, and steps are counted.

use std::ops::Range;

use super::command::Effect;
use crate::error::{ErrorKind, Span};
use crate::operation::{Binary, Series, Unary};
use crate::syntax::builtin::Form;
use crate::value::{Operation, Value};

/// An index into a routine's values: its result, then its registers, then the state of its `for` loops and
/// `finally` blocks.
pub type Cell = u32;
pub const RESULT: Cell = 0;
/// The cell of `r0`, where the first argument arrives.
pub const FIRST_REGISTER: Cell = 1;
/// A `for` loop keeps its start, its end and the number of its round.
pub const LOOP_CELLS: u32 = 3;

/// An index into a program's `sites`: where in the source an error is reported.
pub type Site = u32;

#[derive(Clone, Copy, Debug)]
pub enum Instruction {
    Load {
        variable: u32,
        to: Cell,
    },
    Store {
        from: Cell,
        variable: u32,
    },
    Const {
        value: f64,
        to: Cell,
    },
    Move {
        from: Cell,
        to: Cell,
    },
    AddConst {
        a: Cell,
        value: f64,
        to: Cell,
    },
    MulConst {
        a: Cell,
        value: f64,
        to: Cell,
    },
    Unary {
        op: Unary,
        a: Cell,
        to: Cell,
    },
    Binary {
        op: Binary,
        a: Cell,
        b: Cell,
        to: Cell,
    },
    Random {
        bound: Cell,
        to: Cell,
    },
    /// A target at the end of the code leaves the routine.
    Jump {
        target: u32,
    },
    JumpUnless {
        condition: Cell,
        target: u32,
    },
    /// A loop starts a round.
    Charge {
        steps: u32,
        site: Site,
    },
    ForStart {
        from: Cell,
        to: Cell,
        state: Cell,
    },
    /// Sets the counter for the next round, or jumps to `target`.
    ForNext {
        state: Cell,
        counter: Cell,
        target: u32,
    },
    /// An index into the program's `calls`.
    Call(u32),
    /// An index into the program's `value_instructions`. Only the interpreter runs these, with cells that hold values.
    Value(u32),
}

#[derive(Clone, Debug)]
pub enum ValueInstruction {
    Literal {
        value: Value,
        to: Cell,
    },
    /// Reads a variable and then these fields of it.
    Read {
        variable: u32,
        fields: Box<[Value]>,
        is_optional: bool,
        to: Cell,
    },
    Operate {
        operation: &'static Operation,
        arguments: Box<[Cell]>,
        to: Cell,
    },
    /// Changes a variable in place. It is the operation's first operand, and `arguments` are the others.
    Update {
        operation: &'static Operation,
        variable: u32,
        arguments: Box<[Cell]>,
    },
    Effect {
        effect: Effect,
        arguments: Box<[Cell]>,
        to: Cell,
    },
    DecimalUnary {
        op: Unary,
        a: Cell,
        to: Cell,
    },
    DecimalBinary {
        op: Binary,
        a: Cell,
        b: Cell,
        to: Cell,
    },
    /// Computes a function in doubles.
    Composite {
        form: Form,
        arguments: Box<[Cell]>,
        to: Cell,
    },
    /// Ends a `finally` block: if an error led into it, that goes on.
    Rethrow {
        pending: Cell,
    },
    /// Only in a program that reads the host's data as it goes.
    Fetch(Fetch),
}

/// Why a `finally` block was entered, which its pending cell holds as a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pending {
    End,
    Break,
    Continue,
    Exit,
    Error,
}

impl Pending {
    pub fn number(self) -> f64 {
        f64::from(self as u8)
    }
}

/// Where an error in a stretch of code leads.
#[derive(Clone, Debug)]
pub struct Handler {
    pub code: Range<u32>,
    pub target: u32,
    pub action: Handling,
}

#[derive(Clone, Copy, Debug)]
pub enum Handling {
    /// Takes an error of this kind, or of any, and describes it in a cell.
    Catch(Option<ErrorKind>, Cell),
    /// Runs a `finally` block, which has this pending cell.
    Clean(Cell),
}

impl Instruction {
    /// Where it may jump to.
    pub fn target(&self) -> Option<u32> {
        match *self {
            Self::Jump { target } | Self::JumpUnless { target, .. } | Self::ForNext { target, .. } => Some(target),
            _ => None,
        }
    }

    pub fn target_mut(&mut self) -> Option<&mut u32> {
        match self {
            Self::Jump { target } | Self::JumpUnless { target, .. } | Self::ForNext { target, .. } => Some(target),
            _ => None,
        }
    }

    /// Whether it touches only cells, and reads variables. Every loop has a `Charge`, which is not plain.
    pub fn is_plain(&self) -> bool {
        !matches!(self, Self::Store { .. } | Self::Random { .. } | Self::Charge { .. } | Self::Call(_) | Self::Value(_))
    }
}

#[derive(Clone, Debug)]
pub struct Call {
    pub target: Target,
    /// A range of the program's `arguments`.
    pub arguments: Range<usize>,
    pub to: Cell,
    pub site: Site,
}

#[derive(Clone, Copy, Debug)]
pub enum Target {
    Function(u32),
    /// Its arguments are the bounds, then what the routine gets after the counter.
    Series(Series, u32),
    Host(u32),
}

/// The main code, a function, or the body of a series.
#[derive(Clone, Default)]
pub struct Routine {
    pub code: Vec<Instruction>,
    pub parameters: u32,
    /// How many cells its code touches.
    pub cells: u32,
    /// The length of its register file, which counts against the limit.
    pub registers: u32,
    /// The cell that holds its value at the end.
    pub result: Cell,
    /// What a call or a term costs.
    pub steps: u32,
    /// Whether all its instructions are plain: they touch only cells, and read variables.
    pub is_plain: bool,
    /// Where each instruction comes from. Code that only ever sees numbers has none, as its arithmetic cannot fail.
    pub spans: Vec<Span>,
    /// Innermost first.
    pub handlers: Vec<Handler>,
}

/// An instruction that may reach the host's data.
#[derive(Clone, Debug)]
pub struct Fetch {
    pub request: Request,
    /// Whether later code needs a copy of the result, should that be a list or a record of the host's.
    pub is_whole: bool,
    pub to: Cell,
}

#[derive(Clone, Debug)]
pub enum Request {
    /// A variable that the run never assigns, and then these fields of it.
    Variable { variable: u32, fields: Box<[Value]>, is_optional: bool },
    /// An operation whose first operand may be a list or a record of the host's.
    Part { operation: &'static Operation, arguments: Box<[Cell]> },
}

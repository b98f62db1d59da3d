//! Rewrites the main code of a program on values as code on numbers, whose inputs are probes.
//!
//! One pass follows the code forwards, and knows what each cell holds. Where an instruction has no counterpart on
//! numbers, the rows that reach it leave: they end with NaN, and the interpreter runs them.

use std::collections::{BTreeMap, BTreeSet};

use super::{MOST_PROBES, Probe, Step, folded_by};
use crate::engine::table::TableColumn;
use crate::operation::{Binary, Unary, is_true};
use crate::program::Program;
use crate::program::instruction::{Cell, Instruction, Routine, ValueInstruction};
use crate::value::{Meter, Operation, Value, operators};

/// Each jump copies what is known of all cells, so this bounds the product of the two.
const MOST_WORK: usize = 1 << 22;
const MOST_STEPS: usize = 32;

/// Where a variable gets its value.
#[derive(Clone)]
pub enum Input {
    /// A column, and how many fields of the variable's chain are part of its name.
    Column(usize, usize),
    /// As `Column`, for one value in every row.
    Uniform(Value, usize),
    Missing,
}

pub struct Lifted {
    /// Its variables are the probes.
    pub routine: Routine,
    /// `None` for one that need not be computed.
    pub probes: Vec<Option<Probe>>,
    /// If set, the result is an index into these.
    pub constants: Option<Vec<Value>>,
    pub may_leave: bool,
    pub may_be_null: bool,
}

/// What a cell of the program holds, and so what its counterpart does.
#[derive(Clone, Copy, PartialEq)]
enum Known {
    /// This number, by its bits.
    Exactly(u64),
    Number,
    /// The counterpart holds NaN for null.
    NumberOrNull,
    Null,
    /// This one of the constants. The counterpart holds its index.
    Constant(usize),
    /// One of the constants, or null as NaN.
    Choice,
    /// The value that this probe gives. The counterpart holds it as a number, if something asks for that.
    Probed(usize),
    Unknown,
}

/// The most that the code does with the value of a probe.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    Nothing,
    /// A longer probe goes on from it, and so meets its surprises.
    Continued,
    Number,
}

struct Lifter<'a> {
    program: &'a Program,
    inputs: &'a [Input],
    is_numeric: Vec<bool>,
    limits: Meter,
    /// The program's cells, then its variables, then two for scratch.
    cells: Vec<Known>,
    code: Vec<Instruction>,
    probes: Vec<(Probe, Use)>,
    /// The variables that are fields of a column, and that no probe reads yet.
    unread_chains: BTreeSet<u32>,
    constants: Vec<Value>,
    /// The jumps of the rows that leave.
    leaving: Vec<usize>,
}

/// `limits` are those of one operation on constants. `None` if no row would get through.
pub fn lift(program: &Program, inputs: &[Input], columns: &[&TableColumn<'_>], limits: Meter) -> Option<Lifted> {
    let main = &program.routines[0];
    let cells = main.cells as usize + inputs.len() + 2;
    if cells.saturating_mul(main.code.len()) > MOST_WORK {
        return None;
    }
    let mut lifter = Lifter {
        program,
        inputs,
        is_numeric: columns.iter().map(|column| column.is_numeric()).collect(),
        limits,
        cells: vec![Known::Exactly(0); cells],
        code: Vec::new(),
        probes: Vec::new(),
        unread_chains: BTreeSet::new(),
        constants: Vec::new(),
        leaving: Vec::new(),
    };
    for (variable, input) in (0..).zip(inputs) {
        let to = lifter.cell_of(variable);
        match input {
            &Input::Column(column, fields_read) => {
                if fields_read + 1 < program.variables[variable as usize].roots().len() {
                    lifter.unread_chains.insert(variable);
                }
                lifter.probe(Probe { column, steps: Vec::new() }, to)?;
            }
            Input::Uniform(value, _) => lifter.constant(value.clone(), to),
            Input::Missing => lifter.constant(Value::Null, to),
        }
    }
    lifter.follow(&main.code)?;
    // A row with a number in such a column lacks the variable, and no probe would notice.
    if lifter.unread_chains.is_empty() { lifter.finish(main) } else { None }
}

impl Lifter<'_> {
    /// `None` if every row leaves.
    fn follow(&mut self, code: &[Instruction]) -> Option<()> {
        // By target: the jumps to it, and what was known at each.
        let mut waiting: BTreeMap<u32, Vec<(usize, Vec<Known>)>> = BTreeMap::new();
        let mut is_reached = true;
        for at in 0..=code.len() as u32 {
            for (jump, cells) in waiting.remove(&at).into_iter().flatten() {
                self.land(jump);
                if std::mem::replace(&mut is_reached, true) {
                    self.merge(&cells);
                } else {
                    self.cells = cells;
                }
            }
            let Some(&instruction) = code.get(at as usize).filter(|_| is_reached) else { continue };
            let instruction = match instruction {
                Instruction::JumpUnless { condition, target } if let Known::Exactly(bits) = self.known(condition) => {
                    if is_true(f64::from_bits(bits)) {
                        continue;
                    }
                    Instruction::Jump { target }
                }
                other => other,
            };
            if self.instruction(instruction, at).is_none() {
                self.leaving.push(self.code.len());
                self.code.push(Instruction::Jump { target: 0 });
                is_reached = false;
            } else if let Instruction::Jump { target } | Instruction::JumpUnless { target, .. } = instruction {
                waiting.entry(target).or_default().push((self.code.len() - 1, self.cells.clone()));
                is_reached = matches!(instruction, Instruction::JumpUnless { .. });
            }
        }
        is_reached.then_some(())
    }

    fn finish(mut self, main: &Routine) -> Option<Lifted> {
        let is_index = matches!(self.known(main.result), Known::Constant(_) | Known::Choice);
        let may_be_null = is_index || self.number(main.result)?;
        let may_leave = !self.leaving.is_empty();
        if may_leave {
            self.code.push(Instruction::Jump { target: self.code.len() as u32 + 2 });
            for jump in std::mem::take(&mut self.leaving) {
                self.land(jump);
            }
            self.code.push(Instruction::Const { value: f64::NAN, to: main.result });
        }
        let routine =
            Routine { code: self.code, cells: self.cells.len() as u32, result: main.result, ..Routine::default() };
        let probes = self.probes.into_iter().map(|(probe, used)| to_compute(probe, used)).collect();
        Some(Lifted { routine, probes, constants: is_index.then_some(self.constants), may_leave, may_be_null })
    }

    fn land(&mut self, jump: usize) {
        let here = self.code.len() as u32;
        if let Instruction::Jump { target } | Instruction::JumpUnless { target, .. } = &mut self.code[jump] {
            *target = here;
        }
    }

    fn merge(&mut self, others: &[Known]) {
        use Known::{Choice, Constant, Exactly, Null, Number, NumberOrNull, Unknown};
        for (cell, &other) in others.iter().enumerate() {
            let mine = self.cells[cell];
            if mine != other {
                self.cells[cell] = match (self.settle(mine), self.settle(other)) {
                    (Exactly(_) | Number, Exactly(_) | Number) => Number,
                    (Exactly(_) | Number | NumberOrNull | Null, Exactly(_) | Number | NumberOrNull | Null) => {
                        NumberOrNull
                    }
                    (Constant(_) | Choice | Null, Constant(_) | Choice | Null) => Choice,
                    _ => Unknown,
                };
            }
        }
    }

    /// Takes a column of numbers as numbers from here on.
    fn settle(&mut self, known: Known) -> Known {
        match known {
            Known::Probed(index) if self.is_bare_number(index) => {
                self.probes[index].1 = Use::Number;
                Known::NumberOrNull
            }
            _ => known,
        }
    }

    fn is_bare_number(&self, probe: usize) -> bool {
        let Probe { column, steps } = &self.probes[probe].0;
        steps.is_empty() && self.is_numeric[*column]
    }

    fn known(&self, cell: Cell) -> Known {
        self.cells[cell as usize]
    }

    fn cell_of(&self, variable: u32) -> Cell {
        self.program.routines[0].cells + variable
    }

    fn scratch(&self) -> [Cell; 2] {
        [self.cells.len() as Cell - 2, self.cells.len() as Cell - 1]
    }

    fn emit(&mut self, instruction: Instruction, to: Cell, known: Known) {
        self.code.push(instruction);
        self.cells[to as usize] = known;
    }

    fn copy(&mut self, from: Cell, to: Cell) {
        self.emit(Instruction::Move { from, to }, to, self.known(from));
    }

    fn constant(&mut self, value: Value, to: Cell) {
        let (number, known) = match value {
            Value::Number(number) => (number, Known::Exactly(number.to_bits())),
            Value::Null => (f64::NAN, Known::Null),
            _ => {
                self.constants.push(value);
                ((self.constants.len() - 1) as f64, Known::Constant(self.constants.len() - 1))
            }
        };
        self.emit(Instruction::Const { value: number, to }, to, known);
    }

    fn value_of(&self, cell: Cell) -> Option<Value> {
        match self.known(cell) {
            Known::Exactly(bits) => Some(f64::from_bits(bits).into()),
            Known::Null => Some(Value::Null),
            Known::Constant(index) => Some(self.constants[index].clone()),
            _ => None,
        }
    }

    fn probe(&mut self, probe: Probe, to: Cell) -> Option<()> {
        if self.probes.len() == MOST_PROBES || probe.steps.len() > MOST_STEPS {
            return None;
        }
        let gives_number = probe.steps.last().is_some_and(|step| step.operation.gives_number);
        let known = if gives_number { Known::Number } else { Known::Probed(self.probes.len()) };
        self.emit(Instruction::Load { variable: self.probes.len() as u32, to }, to, known);
        self.probes.push((probe, if gives_number { Use::Number } else { Use::Nothing }));
        Some(())
    }

    /// Has the counterpart of `cell` hold its value as a number. Gives whether that may be null.
    fn number(&mut self, cell: Cell) -> Option<bool> {
        match self.known(cell) {
            Known::Exactly(_) | Known::Number => Some(false),
            Known::NumberOrNull | Known::Null => Some(true),
            Known::Probed(index) => {
                self.probes[index].1 = Use::Number;
                Some(true)
            }
            Known::Constant(_) | Known::Choice | Known::Unknown => None,
        }
    }

    /// Whether a cell is expected to hold a number or null.
    fn is_number(&self, cell: Cell) -> bool {
        match self.known(cell) {
            Known::Exactly(_) | Known::Number | Known::NumberOrNull | Known::Null => true,
            Known::Probed(index) => self.is_bare_number(index),
            Known::Constant(_) | Known::Choice | Known::Unknown => false,
        }
    }

    /// `None` if the rows must leave.
    fn instruction(&mut self, instruction: Instruction, at: u32) -> Option<()> {
        use Instruction as I;
        match instruction {
            I::Load { variable, to } => self.copy(self.cell_of(variable), to),
            I::Store { from, variable } => self.copy(from, self.cell_of(variable)),
            I::Move { from, to } => self.copy(from, to),
            I::Const { value, to } => self.constant(value.into(), to),
            I::AddConst { a, to, .. }
            | I::MulConst { a, to, .. }
            | I::Unary { a, to, .. }
            | I::Random { bound: a, to } => {
                self.number(a)?;
                self.emit(instruction, to, Known::Number);
            }
            I::Binary { op, a, b, to } => self.binary(op, a, b, to)?,
            I::Jump { target } if target > at => self.code.push(instruction),
            I::JumpUnless { condition, target } if target > at => {
                self.number(condition)?;
                self.code.push(instruction);
            }
            I::Value(index) => self.on_values(&self.program.value_instructions[index as usize])?,
            I::Jump { .. } | I::JumpUnless { .. } | I::Charge { .. } | I::ForStart { .. } | I::ForNext { .. } => {
                return None;
            }
            I::Call(_) => return None,
        }
        Some(())
    }

    fn binary(&mut self, op: Binary, a: Cell, b: Cell, to: Cell) -> Option<()> {
        let is_equality = matches!(op, Binary::Equal | Binary::NotEqual);
        let is_constant = |cell| self.value_of(cell).is_some();
        let are_numbers = self.is_number(a) && self.is_number(b);
        match (self.known(a), self.known(b)) {
            (Known::Null, _) if is_equality => self.operate(&operators::IS_MISSING, &[b], to)?,
            (_, Known::Null) if is_equality => self.operate(&operators::IS_MISSING, &[a], to)?,
            _ if is_equality && !are_numbers && (is_constant(a) || is_constant(b)) => {
                self.step(&operators::EQ, &[a, b], to)?;
            }
            _ => return self.arithmetic(op, a, b, to),
        }
        if op == Binary::NotEqual {
            self.emit(Instruction::Unary { op: Unary::Not, a: to, to }, to, Known::Number);
        }
        Some(())
    }

    fn arithmetic(&mut self, op: Binary, a: Cell, b: Cell, to: Cell) -> Option<()> {
        let is_constant = |cell| matches!(self.known(cell), Known::Constant(_));
        if is_constant(a) || is_constant(b) {
            return self.step(operators::behind(op)?, &[a, b], to);
        }
        let may_be_null = self.number(a)? | self.number(b)?;
        let is_never_nan = |cell| matches!(self.known(cell), Known::Exactly(bits) if !f64::from_bits(bits).is_nan());
        if matches!(op, Binary::Equal | Binary::NotEqual) && may_be_null && !is_never_nan(a) && !is_never_nan(b) {
            self.leave_if_both_are_nan(a, b);
        }
        self.emit(Instruction::Binary { op, a, b, to }, to, Known::Number);
        Some(())
    }

    /// Null equals null and NaN, and NaN equals no number.
    fn leave_if_both_are_nan(&mut self, a: Cell, b: Cell) {
        let [first, second] = self.scratch();
        self.code.extend([
            Instruction::Binary { op: Binary::Equal, a, b: a, to: first },
            Instruction::Binary { op: Binary::Equal, a: b, b, to: second },
            Instruction::Binary { op: Binary::Add, a: first, b: second, to: first },
            Instruction::JumpUnless { condition: first, target: 0 },
        ]);
        self.leaving.push(self.code.len() - 1);
    }

    fn on_values(&mut self, instruction: &ValueInstruction) -> Option<()> {
        match *instruction {
            ValueInstruction::Literal { ref value, to } => self.constant(value.clone(), to),
            ValueInstruction::Operate { operation, ref arguments, to } => self.operate(operation, arguments, to)?,
            ValueInstruction::Read { variable, ref fields, is_optional, to } => {
                let fields_read = match self.inputs[variable as usize] {
                    Input::Column(_, count) | Input::Uniform(_, count) => count,
                    Input::Missing => fields.len(),
                };
                let index = if is_optional { &operators::INDEX_OR_NULL } else { &operators::INDEX };
                let [name, _] = self.scratch();
                self.copy(self.cell_of(variable), to);
                for field in &fields[fields_read.min(fields.len())..] {
                    self.constant(field.clone(), name);
                    self.step(index, &[to, name], to)?;
                }
                self.unread_chains.remove(&variable);
            }
            ValueInstruction::Fetch(_)
            | ValueInstruction::Update { .. }
            | ValueInstruction::Effect { .. }
            | ValueInstruction::DecimalUnary { .. }
            | ValueInstruction::DecimalBinary { .. }
            | ValueInstruction::Composite { .. }
            | ValueInstruction::Rethrow { .. } => {
                return None;
            }
        }
        Some(())
    }

    fn operate(&mut self, operation: &'static Operation, arguments: &[Cell], to: Cell) -> Option<()> {
        let are_numbers = arguments.iter().all(|&cell| self.is_number(cell));
        match *arguments {
            [a] if *operation == operators::NUMBER => {
                self.number(a)?;
                self.emit(Instruction::Move { from: a, to }, to, Known::Number);
            }
            [a] if are_numbers && *operation == operators::IS_MISSING => {
                self.instruction(Instruction::Unary { op: Unary::IsNan, a, to }, 0)?;
            }
            [a] if are_numbers && *operation == operators::IS_SEQUENCE => {
                self.number(a)?;
                self.constant(false.into(), to);
            }
            [first, ref rest @ ..] if are_numbers && let Some(op) = folded_by(operation) => {
                let [total, _] = self.scratch();
                self.operate(&operators::NUMBER, &[first], total)?;
                rest.iter().try_for_each(|&next| self.arithmetic(op, total, next, total))?;
                self.copy(total, to);
            }
            _ => self.step(operation, arguments, to)?,
        }
        Some(())
    }

    /// An operation on constants is done now. One on constants and the value of a probe makes a longer probe.
    fn step(&mut self, operation: &'static Operation, arguments: &[Cell], to: Cell) -> Option<()> {
        let operands: Vec<Option<Value>> = arguments.iter().map(|&cell| self.value_of(cell)).collect();
        let mut varying = arguments.iter().zip(&operands).filter(|(_, value)| value.is_none());
        let Some((&first, _)) = varying.next() else {
            let operands: Vec<Value> = operands.into_iter().flatten().collect();
            let value = operation.apply(&operands, &mut self.limits).ok()?;
            self.constant(value, to);
            return Some(());
        };
        let Known::Probed(index) = self.known(first) else { return None };
        if varying.any(|(&cell, _)| self.known(cell) != self.known(first)) {
            return None;
        }
        let mut probe = self.probes[index].0.clone();
        probe.steps.push(Step { operation, operands });
        self.probe(probe, to)?;
        self.probes[index].1 = self.probes[index].1.max(Use::Continued);
        Some(())
    }
}

/// A value that nothing uses may still be an error. Its probe is kept, with a last step that takes any kind.
fn to_compute(mut probe: Probe, used: Use) -> Option<Probe> {
    match used {
        Use::Number => Some(probe),
        Use::Nothing if !probe.steps.is_empty() => {
            probe.steps.push(Step { operation: &operators::IS_NULL, operands: vec![None] });
            Some(probe)
        }
        Use::Nothing | Use::Continued => None,
    }
}

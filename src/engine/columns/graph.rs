//! Builds a data-flow graph by symbolic execution of code without loops, with calls inlined.
//!
//! Branches are removed by if-conversion: both sides are computed, and where they meet, each cell that differs becomes
//! a selection. That is sound because nothing here has a side effect.

use std::collections::BTreeMap;

use super::node::{Node, Scaled};
use crate::engine::Source;
use crate::limits;
use crate::operation::{Binary, Unary, is_true};
use crate::program::Program;
use crate::program::instruction::{FIRST_REGISTER, Instruction, Routine, Target};

/// Calls are followed by recursion, this deep at most.
const DEEPEST_CALL: u32 = 24;
/// Instructions followed and cells copied, beyond a few for each instruction. Past it the interpreter does the rows.
const SPARE_WORK: usize = 500_000;

/// What a cell holds: a number that is the same in all rows, or the output of a node.
#[derive(Clone, Copy)]
enum Value {
    Uniform(f64),
    Varying(Scaled),
}

impl Value {
    fn is(self, other: Self) -> bool {
        match (self, other) {
            (Self::Uniform(a), Self::Uniform(b)) => a.to_bits() == b.to_bits(),
            (Self::Varying(a), Self::Varying(b)) => {
                (a.node, a.scale.to_bits(), a.offset.to_bits()) == (b.node, b.scale.to_bits(), b.offset.to_bits())
            }
            _ => false,
        }
    }
}

/// The rows that take one path through a routine.
#[derive(Clone, Copy)]
struct Rows {
    /// A value that is true for just these rows.
    mask: Value,
    /// If they are one side of a branch: the rows that reached it, its condition, and the side.
    branch: Option<(usize, Value, bool)>,
}

/// The symbolic state of the rows that have reached an instruction.
#[derive(Clone)]
struct Path {
    /// An index into the graph's `rows`.
    rows: usize,
    cells: Vec<Value>,
    /// Empty unless the routine assigns.
    variables: Vec<Value>,
    /// How many random numbers each row has drawn.
    draws: Value,
}

/// What the calls in progress take up.
#[derive(Clone, Copy, Default)]
struct Stack {
    depth: u32,
    registers: u32,
}

pub struct Graph<'a> {
    program: &'a Program,
    nodes: Vec<Node>,
    rows: Vec<Rows>,
    work_left: usize,
    /// The step limit, less the steps of every call that any row could make.
    steps_left: u64,
}

impl<'a> Graph<'a> {
    /// The nodes for `routine` and the one that is its value, if it has no loop or host call and no row can fail.
    pub fn trace(
        program: &'a Program,
        routine: &Routine,
        arguments: &[Source],
        variables: &[Source],
        step_limit: u64,
    ) -> Option<(Vec<Node>, u32)> {
        let all = Rows { mask: Value::Uniform(1.0), branch: None };
        let work_left = SPARE_WORK + 4 * routine.code.len();
        let mut graph = Self { program, nodes: Vec::new(), rows: vec![all], work_left, steps_left: step_limit };
        let mut value_of = |source: &Source| match *source {
            Source::Uniform(value) => Value::Uniform(value),
            Source::Input(column) => graph.push(Node::Column(column)),
        };
        let arguments: Vec<Value> = arguments.iter().map(&mut value_of).collect();
        let variables: Vec<Value> = variables.iter().map(value_of).collect();
        let (result, _) = graph.routine(routine, &arguments, &variables, Value::Uniform(0.0), Stack::default())?;
        let result = graph.node(result);
        Some((graph.nodes, result))
    }

    /// Gives the routine's value and the count of draws after it.
    fn routine(
        &mut self,
        routine: &Routine,
        arguments: &[Value],
        variables: &[Value],
        draws: Value,
        stack: Stack,
    ) -> Option<(Value, Value)> {
        let stack = Stack { depth: stack.depth + 1, registers: stack.registers + routine.registers };
        if stack.depth > DEEPEST_CALL || stack.registers > limits::LIVE_REGISTERS {
            return None;
        }
        self.spend(routine.cells as usize + routine.code.len())?;
        let mut cells = vec![Value::Uniform(0.0); routine.cells as usize];
        cells[FIRST_REGISTER as usize..][..arguments.len()].copy_from_slice(arguments);
        let assigns = routine.code.iter().any(|instruction| matches!(instruction, Instruction::Store { .. }));
        let mut current =
            Some(Path { rows: 0, cells, variables: if assigns { variables.into() } else { vec![] }, draws });
        // The paths that have jumped ahead, by their targets.
        let mut waiting: BTreeMap<u32, Vec<Path>> = BTreeMap::new();
        for at in 0..=routine.code.len() {
            for other in waiting.remove(&(at as u32)).into_iter().flatten().rev() {
                current = Some(match current {
                    Some(path) => self.merge(path, &other),
                    None => other,
                });
            }
            let (Some(path), Some(&instruction)) = (&mut current, routine.code.get(at)) else { continue };
            let (target, jumping) = match instruction {
                Instruction::Jump { target } => (target, current.take()),
                Instruction::JumpUnless { condition, target } => match path.cells[condition as usize] {
                    Value::Uniform(condition) => (target, current.take_if(|_| !is_true(condition))),
                    condition => (target, Some(self.split(path, condition)?)),
                },
                _ => {
                    self.instruction(instruction, path, variables, stack)?;
                    continue;
                }
            };
            waiting.entry(target).or_default().extend(jumping);
        }
        current.map(|path| (path.cells[routine.result as usize], path.draws))
    }

    fn instruction(&mut self, instruction: Instruction, path: &mut Path, outer: &[Value], stack: Stack) -> Option<()> {
        use Instruction as I;
        let variables = if path.variables.is_empty() { outer } else { &path.variables };
        let cell = |cell: u32| path.cells[cell as usize];
        let (to, value) = match instruction {
            I::Load { variable, to } => (to, variables[variable as usize]),
            I::Store { from, variable } => {
                path.variables[variable as usize] = cell(from);
                return Some(());
            }
            I::Const { value, to } => (to, Value::Uniform(value)),
            I::Move { from, to } => (to, cell(from)),
            I::AddConst { a, value, to } => (to, self.binary(Binary::Add, cell(a), Value::Uniform(value))),
            I::MulConst { a, value, to } => (to, self.binary(Binary::Mul, cell(a), Value::Uniform(value))),
            I::Unary { op, a, to } => (to, self.unary(op, cell(a))),
            I::Binary { op, a, b, to } => (to, self.binary(op, cell(a), cell(b))),
            I::Random { bound, to } => {
                let draw = Node::Random(self.node(cell(bound)), self.node(path.draws));
                path.draws = self.binary(Binary::Add, path.draws, Value::Uniform(1.0));
                (to, self.push(draw))
            }
            I::Call(call) => {
                let call = &self.program.calls[call as usize];
                let Target::Function(routine) = call.target else { return None };
                let routine = &self.program.routines[routine as usize];
                self.steps_left = self.steps_left.checked_sub(routine.steps.into())?;
                let arguments: Vec<Value> =
                    self.program.arguments(call).iter().map(|&argument| cell(argument)).collect();
                let (value, draws) = self.routine(routine, &arguments, variables, path.draws, stack)?;
                path.draws = draws;
                (call.to, value)
            }
            I::Charge { .. } | I::ForStart { .. } | I::ForNext { .. } | I::Value(_) => return None,
            I::Jump { .. } | I::JumpUnless { .. } => unreachable!("`routine` follows the jumps"),
        };
        path.cells[to as usize] = value;
        Some(())
    }

    fn spend(&mut self, work: usize) -> Option<()> {
        self.work_left = self.work_left.checked_sub(work)?;
        Some(())
    }

    /// Narrows `path` to the rows where `condition` holds, and gives the path of the others.
    fn split(&mut self, path: &mut Path, condition: Value) -> Option<Path> {
        self.spend(path.cells.len() + path.variables.len())?;
        let (parent, none) = (path.rows, Value::Uniform(0.0));
        let reached = self.rows[parent].mask;
        for (side, if_true, if_false) in [(true, reached, none), (false, none, reached)] {
            let mask = self.select(condition, if_true, if_false);
            self.rows.push(Rows { mask, branch: Some((parent, condition, side)) });
        }
        path.rows = self.rows.len() - 2;
        Some(Path { rows: self.rows.len() - 1, ..path.clone() })
    }

    fn merge(&mut self, mut path: Path, other: &Path) -> Path {
        let (mine, theirs) = (self.rows[path.rows], self.rows[other.rows]);
        // Two sides of one branch are told apart by its condition, and then nothing reads their masks.
        let (condition, is_mine_if_true) = match (mine.branch, theirs.branch) {
            (Some((parent, condition, side)), Some(_)) if (path.rows - 1) ^ 1 == other.rows - 1 => {
                path.rows = parent;
                (condition, side)
            }
            _ => {
                let mask = self.select(theirs.mask, theirs.mask, mine.mask);
                path.rows = self.rows.len();
                // In pairs, so that the sides of a branch stay neighbours.
                self.rows.extend([Rows { mask, branch: None }; 2]);
                (theirs.mask, false)
            }
        };
        let values = path.cells.iter_mut().chain(&mut path.variables).chain([&mut path.draws]);
        for (mine, &theirs) in values.zip(other.cells.iter().chain(&other.variables).chain([&other.draws])) {
            *mine = if is_mine_if_true {
                self.select(condition, *mine, theirs)
            } else {
                self.select(condition, theirs, *mine)
            };
        }
        path
    }

    fn select(&mut self, condition: Value, if_true: Value, if_false: Value) -> Value {
        if if_true.is(if_false) {
            return if_true;
        }
        let node = Node::Select(self.node(condition), self.node(if_true), self.node(if_false));
        self.push(node)
    }

    fn unary(&mut self, op: Unary, a: Value) -> Value {
        match (op, a) {
            (_, Value::Uniform(a)) => Value::Uniform(op.apply(a)),
            (Unary::Neg, _) => self.binary(Binary::Mul, a, Value::Uniform(-1.0)),
            _ => {
                let node = Node::Unary(op, self.node(a));
                self.push(node)
            }
        }
    }

    fn binary(&mut self, op: Binary, a: Value, b: Value) -> Value {
        use Value::{Uniform, Varying};
        let node = match (op, a, b) {
            (_, Uniform(a), Uniform(b)) => return Uniform(op.apply(a, b)),
            (Binary::Add, Varying(x), Uniform(offset)) | (Binary::Add, Uniform(offset), Varying(x)) => {
                let x = if x.has_offset() { Scaled::unchanged(self.node(Varying(x))) } else { x };
                return Varying(Scaled { offset, ..x });
            }
            (Binary::Mul, x, Uniform(scale)) | (Binary::Mul, Uniform(scale), x) => {
                return Varying(Scaled { scale, ..Scaled::unchanged(self.node(x)) });
            }
            (Binary::Sub, _, Uniform(_)) | (Binary::Sub, Uniform(_), _) => {
                let negated = self.unary(Unary::Neg, b);
                return self.binary(Binary::Add, a, negated);
            }
            (Binary::Add | Binary::Sub | Binary::Mul | Binary::Div, ..) => {
                Node::Arithmetic { op, a: self.scaled(a), b: self.scaled(b), then_sqrt: false }
            }
            (Binary::Pow, _, Uniform(exponent)) => Node::PowBy(self.node(a), exponent),
            _ => Node::Binary(op, self.node(a), self.node(b)),
        };
        self.push(node)
    }

    fn scaled(&mut self, value: Value) -> Scaled {
        if let Value::Varying(scaled) = value { scaled } else { Scaled::unchanged(self.node(value)) }
    }

    /// A node whose output is `value`.
    fn node(&mut self, value: Value) -> u32 {
        self.nodes.push(match value {
            Value::Varying(scaled) if scaled.is_unchanged() => return scaled.node,
            Value::Varying(scaled) => Node::Scale(scaled),
            Value::Uniform(value) => Node::Fill(value),
        });
        self.nodes.len() as u32 - 1
    }

    fn push(&mut self, node: Node) -> Value {
        self.nodes.push(node);
        Value::Varying(Scaled::unchanged(self.nodes.len() as u32 - 1))
    }
}

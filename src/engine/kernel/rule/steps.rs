//! Chooses the code for each instruction, from what is known of its operands and what is asked of its result.

use super::known::{self, Known};
use super::{Assumptions, Form};
use crate::engine::probes::folded_by;
use crate::operation::{Binary, Unary};
use crate::program::Program;
use crate::program::flow::{self, Demand};
use crate::program::instruction::{Cell, Instruction, ValueInstruction};
use crate::value::{Operation, Value, functions, operators};

/// `x in ["a", "b", …]` is written out as comparisons up to this length.
const LONGEST_COMPARED_LIST: usize = 8;

/// The operations that a method of `RuleValues` has a quick way for. It takes objects.
const IN_JAVA: [(&Operation, &str, Form); 10] = [
    (&operators::IN, "isIn", Form::Flag),
    (&operators::IS_MISSING, "isMissing", Form::Flag),
    (&operators::IS_NULL, "isNull", Form::Flag),
    (&operators::HOLDS, "holds", Form::Flag),
    (&functions::CONTAINS, "contains", Form::Flag),
    (&functions::STARTS_WITH, "startsWith", Form::Flag),
    (&functions::ENDS_WITH, "endsWith", Form::Flag),
    (&functions::LEN, "length", Form::Number),
    (&functions::UPPER, "upper", Form::Object),
    (&functions::LOWER, "lower", Form::Object),
];

#[derive(Clone)]
pub enum Operand {
    Cell(Cell, Form),
    Constant(Value),
    Number(f64),
}

/// Code that pushes one value.
#[derive(Clone)]
pub enum Code {
    Push(Operand),
    Not(Box<Code>),
    Unary(Unary, Cell),
    Binary(Binary, Box<[Code; 2]>),
    /// In decimal code. Null, an error and a long result are surprises, here and in the next two.
    DecimalUnary(Unary, Cell),
    DecimalBinary(Binary, Box<[Code; 2]>),
    DecimalOperand(Cell),
    /// Whether any of these flags is set. All are computed.
    Any(Vec<Code>),
    /// A static method of `RuleValues`, and the form of its result.
    InJava(&'static str, Vec<Operand>, Form),
    InRust(&'static Operation, Vec<Operand>),
    /// A variable of the data, and then these fields, which may be missing if the flag is set.
    Read(u32, Box<[Value]>, bool),
    /// As `Read`, from the object in a cell.
    Fields(Cell, Box<[Value]>, bool),
}

#[derive(Clone)]
pub enum Step {
    /// Gives a cell the forms in `demand`. `is_whole` asks for a checked copy of what the host's data has given.
    Compute {
        code: Code,
        to: Cell,
        demand: Demand,
        is_whole: bool,
    },
    Copy {
        from: Cell,
        to: Cell,
        demand: Demand,
    },
    /// A jump, or a part of a loop. It comes with the demand on a loop's counter.
    Control(Instruction, Demand),
}

pub struct Steps {
    /// One for each instruction.
    pub steps: Vec<Step>,
    /// The demand on each cell at the start. The cells of the variables that the code assigns follow its own.
    pub at_start: Vec<Demand>,
    pub result: Form,
}

/// `None` if an instruction has an effect or calls a routine.
pub fn choose(assumptions: &Assumptions<'_>, result: Form) -> Option<Steps> {
    let program = assumptions.reading;
    let main = &program.routines[0];
    let (known, are_whole) = (known::of_operands(program), program.whole_results(main));
    let mut at_end = vec![0; main.cells as usize + program.variables.len()];
    at_end[main.result as usize] = result as Demand;
    let (mut steps, mut at_start) = (vec![None; main.code.len()], at_end.clone());
    flow::backwards(main, &at_end, |at, demands| {
        let chooser = Chooser { program, known: &known[at], demands, is_whole: are_whole[at] };
        steps[at] = chooser.step(main.code[at]);
        steps[at].iter().for_each(|step| step.ask(demands));
        if at == 0 {
            at_start.copy_from_slice(demands);
        }
    });
    Some(Steps { steps: steps.into_iter().collect::<Option<_>>()?, at_start, result })
}

impl Step {
    /// Turns the demands after it into those before it.
    fn ask(&self, demands: &mut [Demand]) {
        match *self {
            Self::Compute { ref code, to, .. } => {
                demands[to as usize] = 0;
                code.ask(demands);
            }
            Self::Copy { from, to, demand } => {
                demands[to as usize] = 0;
                demands[from as usize] |= demand;
            }
            Self::Control(Instruction::JumpUnless { condition, .. }, _) => {
                demands[condition as usize] |= Form::Flag as Demand
            }
            Self::Control(Instruction::ForStart { from, to, .. }, _) => {
                demands[from as usize] |= Form::Number as Demand;
                demands[to as usize] |= Form::Number as Demand;
            }
            Self::Control(Instruction::ForNext { counter, .. }, _) => demands[counter as usize] = 0,
            Self::Control(..) => {}
        }
    }
}

impl Code {
    fn ask(&self, demands: &mut [Demand]) {
        let mut ask = |operand: &Operand| {
            if let Operand::Cell(cell, form) = *operand {
                demands[cell as usize] |= form as Demand;
            }
        };
        match self {
            Self::Push(operand) => ask(operand),
            Self::Unary(_, cell) | Self::DecimalUnary(_, cell) | Self::DecimalOperand(cell) => ask(&number(*cell)),
            Self::Fields(cell, ..) => ask(&object(*cell)),
            Self::InJava(_, operands, _) | Self::InRust(_, operands) => operands.iter().for_each(ask),
            Self::Not(code) => code.ask(demands),
            Self::Binary(_, codes) | Self::DecimalBinary(_, codes) => codes.iter().for_each(|code| code.ask(demands)),
            Self::Any(codes) => codes.iter().for_each(|code| code.ask(demands)),
            Self::Read(..) => {}
        }
    }
}

fn number(cell: Cell) -> Operand {
    Operand::Cell(cell, Form::Number)
}

fn object(cell: Cell) -> Operand {
    Operand::Cell(cell, Form::Object)
}

fn arithmetic(op: Binary, a: Operand, b: Operand) -> Code {
    Code::Binary(op, Box::new([Code::Push(a), Code::Push(b)]))
}

struct Chooser<'a> {
    program: &'a Program,
    /// Of the registers that the instruction reads.
    known: &'a [Known<'a>],
    /// After the instruction.
    demands: &'a [Demand],
    is_whole: bool,
}

impl Chooser<'_> {
    fn step(&self, instruction: Instruction) -> Option<Step> {
        use Instruction as I;
        let (code, to) = match instruction {
            I::Load { variable, to } => return Some(self.read(variable, &[], false, to)),
            I::Store { from, variable } => return Some(self.copy(from, self.cell_of(variable))),
            I::Move { from, to } => return Some(self.copy(from, to)),
            I::Const { value, to } => (Code::Push(Operand::Number(value)), to),
            I::AddConst { a, value, to } => (self.with_constant(Binary::Add, a, value, to), to),
            I::MulConst { a, value, to } => (self.with_constant(Binary::Mul, a, value, to), to),
            I::Unary { op, a, to } => (self.unary(op, a), to),
            I::Binary { op, a, b, to } => (self.binary(op, a, b, to), to),
            I::ForNext { counter, .. } => return Some(Step::Control(instruction, self.demands[counter as usize])),
            I::Jump { .. } | I::JumpUnless { .. } | I::Charge { .. } | I::ForStart { .. } => {
                return Some(Step::Control(instruction, 0));
            }
            I::Random { .. } | I::Call(_) => return None,
            I::Value(index) => match self.program.value_instructions[index as usize] {
                ValueInstruction::Literal { ref value, .. } if value.has_long_decimal() => return None,
                ValueInstruction::DecimalUnary { op, a, to } => (self.unary(op, a), to),
                ValueInstruction::DecimalBinary { op, a, b, to } => (self.decimal_binary(op, a, b)?, to),
                ValueInstruction::Literal { ref value, to } => (Code::Push(Operand::Constant(value.clone())), to),
                ValueInstruction::Read { variable, ref fields, is_optional, to } => {
                    return Some(self.read(variable, fields, is_optional, to));
                }
                ValueInstruction::Operate { operation, ref arguments, to } => {
                    return self.operate(operation, arguments, to);
                }
                _ => return None,
            },
        };
        Some(self.compute(code, to, false))
    }

    fn cell_of(&self, variable: u32) -> Cell {
        self.program.routines[0].cells + variable
    }

    fn compute(&self, code: Code, to: Cell, is_whole: bool) -> Step {
        Step::Compute { code, to, demand: self.demands[to as usize], is_whole }
    }

    fn copy(&self, from: Cell, to: Cell) -> Step {
        Step::Copy { from, to, demand: self.demands[to as usize] }
    }

    fn read(&self, variable: u32, fields: &[Value], is_optional: bool, to: Cell) -> Step {
        if self.program.variables[variable as usize].is_assigned {
            return self.copy(self.cell_of(variable), to);
        }
        self.compute(Code::Read(variable, fields.into(), is_optional), to, self.is_whole)
    }

    fn unary(&self, op: Unary, a: Cell) -> Code {
        match op {
            Unary::Truth => Code::Push(Operand::Cell(a, Form::Flag)),
            Unary::Not => Code::Not(Code::Push(Operand::Cell(a, Form::Flag)).into()),
            _ if self.program.is_decimal && op != Unary::IsNan => Code::DecimalUnary(op, a),
            _ => Code::Unary(op, a),
        }
    }

    fn decimal_binary(&self, op: Binary, a: Cell, b: Cell) -> Option<Code> {
        if self.known.iter().any(|known| known.is_other_kind()) {
            return operators::behind(op).map(|_| Self::on_objects(op, vec![object(a), object(b)]));
        }
        Some(Code::DecimalBinary(op, Box::new([a, b].map(|cell| Code::Push(number(cell))))))
    }

    /// Whether `op` is expected to meet only numbers and null. If it does not, that is a surprise.
    fn is_arithmetic(&self, op: Binary, to: Cell) -> bool {
        let is_number = |known: &Known<'_>| known.is_number();
        match op {
            _ if operators::behind(op).is_none() || self.known.iter().all(is_number) => true,
            _ if self.known.iter().any(|known| known.is_other_kind()) => false,
            Binary::Add | Binary::BitAnd => {
                let demand = self.demands[to as usize];
                demand != 0 && !Form::Object.is_in(demand)
            }
            Binary::Mul => true,
            // Null equals NaN.
            Binary::Equal | Binary::NotEqual => self.known.contains(&Known::Number { may_be_nan: false }),
            _ => self.known.iter().any(is_number),
        }
    }

    fn with_constant(&self, op: Binary, a: Cell, value: f64, to: Cell) -> Code {
        if self.is_arithmetic(op, to) {
            return arithmetic(op, number(a), Operand::Number(value));
        }
        Self::on_objects(op, vec![object(a), Operand::Constant(value.into())])
    }

    fn binary(&self, op: Binary, a: Cell, b: Cell, to: Cell) -> Code {
        if self.is_arithmetic(op, to) {
            return arithmetic(op, number(a), number(b));
        }
        if !matches!(op, Binary::Equal | Binary::NotEqual) {
            return Self::on_objects(op, vec![object(a), object(b)]);
        }
        let is_equal = match (self.known[0].literal(), self.known[1].literal()) {
            (_, Some(constant)) => self.is_equal(a, constant, to),
            (Some(constant), _) => self.is_equal(b, constant, to),
            _ => Code::InJava("equal", vec![object(a), object(b)], Form::Flag),
        };
        if op == Binary::Equal { is_equal } else { Code::Not(is_equal.into()) }
    }

    fn on_objects(op: Binary, operands: Vec<Operand>) -> Code {
        match op {
            Binary::Add => Code::InJava("plus", operands, Form::Object),
            _ if op.is_comparison() => {
                let order = Code::InJava("order", operands, Form::Number);
                Code::Binary(op, Box::new([order, Code::Push(Operand::Number(0.0))]))
            }
            _ => Code::InRust(operators::behind(op).expect("any other operator is arithmetic"), operands),
        }
    }

    fn is_equal(&self, cell: Cell, constant: &Value, to: Cell) -> Code {
        let method = match constant {
            Value::Null => return self.is_missing(cell, to),
            Value::Text(_) => "isText",
            _ => "equal",
        };
        Code::InJava(method, vec![object(cell), Operand::Constant(constant.clone())], Form::Flag)
    }

    /// If later code takes the value as a number, it need not be boxed for this.
    fn is_missing(&self, cell: Cell, to: Cell) -> Code {
        if cell != to && Form::Number.is_in(self.demands[cell as usize]) {
            return arithmetic(Binary::NotEqual, number(cell), number(cell));
        }
        Code::InJava("isMissing", vec![object(cell)], Form::Flag)
    }

    fn operate(&self, operation: &'static Operation, arguments: &[Cell], to: Cell) -> Option<Step> {
        let is = |other: &Operation| operation == other;
        // The cost of a constant is known before the run.
        let operand =
            |(&cell, known): (&Cell, &Known<'_>)| known.literal().cloned().map_or(object(cell), Operand::Constant);
        let objects = || arguments.iter().zip(self.known).map(operand).collect::<Vec<_>>();
        let may_be_numbers = !self.known.iter().any(|known| known.is_other_kind());
        let code = match *arguments {
            // Each round would copy the list.
            _ if is(&operators::APPEND) => return None,
            [whole, key] if is(&operators::INDEX) || is(&operators::INDEX_OR_NULL) => {
                return Some(self.compute(self.index(whole, key, is(&operators::INDEX_OR_NULL)), to, self.is_whole));
            }
            [_] if is(&operators::ELEMENTS) => {
                return Some(self.compute(Code::InJava("elements", objects(), Form::Object), to, self.is_whole));
            }
            [a] if is(&operators::NUMBER) && self.program.is_decimal => Code::DecimalOperand(a),
            [a] if is(&operators::NUMBER) => Code::Push(number(a)),
            [a] if is(&operators::IS_MISSING) => self.is_missing(a, to),
            // Nothing is less than itself. This way a text on the left of `||` is a surprise.
            [a] if is(&operators::IS_SEQUENCE) && may_be_numbers => arithmetic(Binary::Less, number(a), number(a)),
            [x, _]
                if is(&operators::IN)
                    && let Some(texts) = self.known[1].literal().and_then(few_texts) =>
            {
                Code::Any(texts.iter().map(|text| self.is_equal(x, text, to)).collect())
            }
            [first, ref rest @ ..]
                if may_be_numbers
                    && !rest.is_empty()
                    && let Some(op) = folded_by(operation) =>
            {
                let binary = if self.program.is_decimal { Code::DecimalBinary } else { Code::Binary };
                let combine = |total, &next| binary(op, Box::new([total, Code::Push(number(next))]));
                rest.iter().fold(Code::Push(number(first)), combine)
            }
            _ if let Some(&(_, method, form)) = IN_JAVA.iter().find(|row| is(row.0)) => {
                Code::InJava(method, objects(), form)
            }
            _ => Code::InRust(operation, objects()),
        };
        Some(self.compute(code, to, false))
    }

    fn index(&self, whole: Cell, key: Cell, is_optional: bool) -> Code {
        let (on_number, on_object) = if is_optional { ("elementOrNull", "partOrNull") } else { ("element", "part") };
        match self.known[1] {
            Known::Literal(name @ Value::Text(_)) => Code::Fields(whole, [name.clone()].into(), is_optional),
            Known::Number { .. } => Code::InJava(on_number, vec![object(whole), number(key)], Form::Object),
            _ => Code::InJava(on_object, vec![object(whole), object(key)], Form::Object),
        }
    }
}

fn few_texts(list: &Value) -> Option<&[Value]> {
    let is_text = |value: &Value| value.as_text().is_some();
    list.as_list().filter(|list| (1..=LONGEST_COMPARED_LIST).contains(&list.len()) && list.iter().all(is_text))
}

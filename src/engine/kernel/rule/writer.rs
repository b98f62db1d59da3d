//! Writes the chosen steps as a method of a rule's class.

use std::collections::BTreeMap;

use ristretto_classfile::MethodAccessFlags as Method;
use ristretto_classfile::attributes::Instruction as J;

use super::budget::{MOST_LOOP_STEPS, round_length};
use super::steps::{Code, Operand, Step, Steps};
use super::{Assumptions, Constants, Entry, Form, OBJECT, value_field};
use crate::engine::kernel::class_writer::{self, ClassWriter, Label, Local, Type};
use crate::engine::kernel::members::{DECIMAL_UNARY, THIS};
use crate::engine::kernel::{MOST_METHOD_BYTES, operations};
use crate::operation::{Binary, is_true};
use crate::program::flow::Demand;
use crate::program::instruction::{Cell, Instruction};
use crate::value::{Operation, Value};

pub const VALUES: &str = "Jeval/RuleValues";
const DECIMALS: &str = "Jeval/RuleDecimals";
pub const OBJECT_CLASS: &str = "java/lang/Object";
const MOST_STACK: u16 = 12;

impl Form {
    pub fn descriptor(self) -> &'static str {
        match self {
            Self::Flag => "Z",
            Self::Number => "D",
            Self::Object => OBJECT,
        }
    }

    fn index(self) -> usize {
        (self as u8).ilog2() as usize
    }
}

pub struct Writer<'a, 'c> {
    pub code: class_writer::Code<'c>,
    pub constants: &'a mut Constants,
    pub assumptions: &'a Assumptions<'a>,
    pub data: Local,
    /// If the data is a map: what it has under each name. A name that is missing is a surprise even if it is not reached.
    pub entries: Vec<(&'a Entry, Local)>,
    /// By cell and form.
    locals: BTreeMap<Cell, [Local; 3]>,
    scratch: [Local; 2],
}

/// `None` if the method is too long for HotSpot to compile.
pub fn write(
    class: &mut ClassWriter,
    constants: &mut Constants,
    assumptions: &Assumptions<'_>,
    steps: &Steps,
    name: &str,
    takes_maps: bool,
) -> Option<()> {
    let mut code = class.method(Method::empty(), name, &format!("({OBJECT}){}", steps.result.descriptor()));
    let [_, data] = [THIS, OBJECT_CLASS].map(|name| code.local(Type::Object(name)));
    let scratch = [code.zero(), code.zero()];
    let mut writer =
        Writer { code, constants, assumptions, data, entries: Vec::new(), locals: BTreeMap::new(), scratch };
    if takes_maps {
        writer.read_map();
    } else {
        writer.check_shape();
    }
    writer.start(steps);
    writer.steps(&steps.steps);
    writer.code.load(writer.local(assumptions.reading.routines[0].result, steps.result));
    if steps.result == Form::Object {
        writer.convert("result");
    }
    writer.code.op([J::Ireturn, J::Dreturn, J::Areturn][steps.result.index()].clone());
    writer.code.is_within(MOST_METHOD_BYTES).then(|| writer.code.finish(MOST_STACK))
}

impl Writer<'_, '_> {
    pub fn is_decimal(&self) -> bool {
        self.assumptions.reading.is_decimal
    }

    /// Checks the kinds that matter, makes the locals, and reads the variables that the code assigns.
    fn start(&mut self, steps: &Steps) {
        let Assumptions { reading, inputs, kinds, .. } = self.assumptions;
        for (entry, is_number) in kinds {
            self.entry(entry, Form::Object);
            self.code.int((*is_number).into());
            self.in_java("requireKind", &[Form::Object, Form::Flag], None);
        }
        let own_cells = reading.routines[0].cells;
        let assigned = (own_cells..).zip(reading.variables.iter().zip(inputs)).filter(|(_, each)| each.0.is_assigned);
        for cell in (0..own_cells).chain(assigned.clone().map(|(cell, _)| cell)) {
            self.code.int(0);
            let (flag, number) = (self.code.keep(Type::Int), self.code.zero());
            self.code.op(J::Aconst_null);
            self.locals.insert(cell, [flag, number, self.code.keep(Type::Object(OBJECT_CLASS))]);
            if cell < own_cells && Form::Object.is_in(steps.at_start[cell as usize]) {
                self.fill(Form::Number, cell, Form::Object as Demand);
            }
        }
        for (cell, (_, input)) in assigned {
            if let Some((entry, _)) = input {
                self.entry(entry, Form::Object);
                self.admit();
                self.convert("whole");
                self.keep(Form::Object, cell, Form::Object as Demand | steps.at_start[cell as usize]);
            }
        }
    }

    fn steps(&mut self, steps: &[Step]) {
        self.code.int(MOST_LOOP_STEPS);
        let steps_left = self.code.keep(Type::Int);
        let mut labels = BTreeMap::new();
        let mut loops = Vec::new();
        for (at, step) in (0..).zip(steps) {
            if let Step::Control(instruction, _) = step {
                loops.extend(instruction.target().filter(|&target| target <= at).map(|start| start..at));
                labels.extend(instruction.target().map(|target| (target, self.code.label())));
            }
        }
        for (at, step) in (0..).zip(steps) {
            labels.get(&at).inspect(|&&label| self.code.place(label));
            match *step {
                Step::Compute { ref code, to, demand, is_whole } => {
                    let budget = loops.iter().any(|round| round.contains(&at)).then_some(steps_left);
                    self.compute(code, to, demand, is_whole, budget);
                }
                Step::Copy { from, to, demand } => {
                    for form in Form::ALL.into_iter().filter(|form| form.is_in(demand)) {
                        self.code.load(self.local(from, form));
                        self.code.store(self.local(to, form));
                    }
                }
                Step::Control(Instruction::Charge { .. }, _) => self.spend(round_length(steps, at), steps_left),
                Step::Control(instruction, demand) => self.control(instruction, demand, &labels),
            }
        }
        labels.get(&(steps.len() as u32)).inspect(|&&label| self.code.place(label));
    }

    fn control(&mut self, instruction: Instruction, demand: Demand, labels: &BTreeMap<u32, Label>) {
        let number = |cell: Cell| self.local(cell, Form::Number);
        match instruction {
            Instruction::Jump { target } => self.code.jump(J::Goto, labels[&target]),
            Instruction::JumpUnless { condition, target } => {
                self.code.load(self.local(condition, Form::Flag));
                self.code.jump(J::Ifeq, labels[&target]);
            }
            Instruction::ForStart { from, to, state } => {
                let (bounds, state) = ([from, to].map(number), [state, state + 1, state + 2].map(number));
                operations::start_loop(&mut self.code, bounds, state);
            }
            Instruction::ForNext { state, counter, target } => {
                let (state, [next, _]) = ([state, state + 1, state + 2].map(number), self.scratch);
                operations::next_round(&mut self.code, state, next, labels[&target]);
                self.code.load(next);
                self.keep(Form::Number, counter, demand);
            }
            _ => unreachable!("{instruction:?} is no jump or loop"),
        }
    }

    fn local(&self, cell: Cell, form: Form) -> Local {
        self.locals[&cell][form.index()]
    }

    /// `budget` has the steps that are left, if this is in a loop. Other code runs once, and its values are bounded.
    fn compute(&mut self, code: &Code, to: Cell, demand: Demand, is_whole: bool, budget: Option<Local>) {
        if let Some(steps_left) = budget {
            self.spend_on_operands(code, steps_left);
        }
        let wants_object = demand == 0 || Form::Object.is_in(demand);
        let form = match *code {
            Code::Push(Operand::Constant(_)) if demand == 0 => return,
            Code::Push(Operand::Number(number)) if demand == Form::Flag as Demand => {
                self.code.int(is_true(number).into());
                Form::Flag
            }
            Code::Read(..) | Code::Fields(..) | Code::InRust(..) | Code::InJava(_, _, Form::Object)
                if self.is_decimal() =>
            {
                self.push(code, Form::Object);
                self.admit();
                Form::Object
            }
            _ => self.push(code, if wants_object { Form::Object } else { Form::Number }),
        };
        if is_whole && wants_object {
            self.convert("whole");
            if let Some(steps_left) = budget {
                self.code.op(J::Dup);
                self.spend_on_object(true, steps_left);
            }
        }
        self.keep(form, to, demand);
    }

    /// Moves the top of the stack, which has the form `given`, into a cell.
    fn keep(&mut self, given: Form, to: Cell, demand: Demand) {
        self.code.store(self.local(to, given));
        self.fill(given, to, demand);
    }

    /// Makes the other forms of a cell from the one that it has.
    fn fill(&mut self, given: Form, cell: Cell, demand: Demand) {
        for wanted in Form::ALL.into_iter().filter(|&form| form != given && form.is_in(demand)) {
            self.code.load(self.local(cell, given));
            match given {
                Form::Flag => self.code.op(J::I2d),
                Form::Object => self.in_java("number", &[Form::Object], Some(Form::Number)),
                Form::Number => {}
            }
            match wanted {
                Form::Flag => self.in_java("isTrue", &[Form::Number], Some(Form::Flag)),
                Form::Object => {
                    self.code.member(J::Invokestatic, ("java/lang/Double", "valueOf", "(D)Ljava/lang/Double;"));
                }
                Form::Number => {}
            }
            self.code.store(self.local(cell, wanted));
        }
    }

    /// Pushes the value of `code`, and gives its form. A field is read in the form that is `preferred`.
    fn push(&mut self, code: &Code, preferred: Form) -> Form {
        match code {
            Code::Push(operand) => self.operand(operand),
            Code::Not(flag) => {
                self.push(flag, Form::Flag);
                self.code.int(1);
                self.code.op(J::Ixor);
                Form::Flag
            }
            Code::Any(flags) => {
                self.code.int(0);
                for flag in flags {
                    self.push(flag, Form::Flag);
                    self.code.op(J::Ior);
                }
                Form::Flag
            }
            &Code::Unary(op, a) => {
                let (a, [result, _]) = (self.local(a, Form::Number), self.scratch);
                operations::unary(&mut self.code, op, a, result);
                self.code.load(result);
                Form::Number
            }
            Code::Binary(op, operands) => self.binary(*op, operands),
            &Code::DecimalUnary(op, a) => {
                self.code.int(op as i32);
                self.code.load(self.local(a, Form::Number));
                self.code.member(J::Invokestatic, DECIMAL_UNARY);
                self.in_decimals("checked", Form::Number)
            }
            Code::DecimalBinary(op, operands) => {
                let operands = self.compute_both(operands);
                operations::push_decimal(&mut self.code, *op, operands);
                self.in_decimals("checked", Form::Number)
            }
            &Code::DecimalOperand(a) => {
                self.code.load(self.local(a, Form::Number));
                self.in_decimals("checked", Form::Number)
            }
            Code::InJava(method, operands, result) => {
                let forms: Vec<Form> = operands.iter().map(|operand| self.operand(operand)).collect();
                self.in_java(method, &forms, Some(*result));
                *result
            }
            Code::InRust(operation, operands) => self.in_rust(operation, operands),
            Code::Read(variable, fields, is_optional) => {
                let (entry, fields_read) =
                    self.assumptions.inputs[*variable as usize].as_ref().expect("it is an input");
                let fields = &fields[(*fields_read).min(fields.len())..];
                let form = self.entry(entry, if fields.is_empty() { preferred } else { Form::Object });
                if fields.is_empty() { form } else { self.fields(fields, *is_optional, preferred) }
            }
            Code::Fields(cell, fields, is_optional) => {
                self.code.load(self.local(*cell, Form::Object));
                self.fields(fields, *is_optional, preferred)
            }
        }
    }

    pub fn operand(&mut self, operand: &Operand) -> Form {
        match *operand {
            Operand::Cell(cell, form) => {
                self.code.load(self.local(cell, form));
                form
            }
            Operand::Constant(ref value) => {
                self.constant(value.clone());
                Form::Object
            }
            Operand::Number(number) => {
                self.code.double(number);
                Form::Number
            }
        }
    }

    /// The stack must be empty at a label, so the operands wait in locals. Only the first may be a `Binary` itself.
    fn compute_both(&mut self, operands: &[Code; 2]) -> [Local; 2] {
        for (code, local) in operands.iter().zip(self.scratch) {
            self.push(code, Form::Number);
            self.code.store(local);
        }
        self.scratch
    }

    fn binary(&mut self, op: Binary, operands: &[Code; 2]) -> Form {
        let [a, b] = self.compute_both(operands);
        if !op.is_comparison() {
            operations::binary(&mut self.code, op, [a, b, a]);
            self.code.load(a);
            return Form::Number;
        }
        self.code.load_all(&[a, b]);
        self.in_java(op.name(), &[Form::Number; 2], Some(Form::Flag));
        Form::Flag
    }

    fn in_rust(&mut self, operation: &Operation, operands: &[Operand]) -> Form {
        self.code.int(Operation::all().position(|each| each == operation).expect("each is listed") as i32);
        self.code.int(operands.len() as i32);
        self.code.class(J::Anewarray, OBJECT_CLASS);
        for (index, operand) in (0..).zip(operands) {
            self.code.op(J::Dup);
            self.code.int(index);
            self.operand(operand);
            self.code.op(J::Aastore);
        }
        let class = if self.is_decimal() { DECIMALS } else { VALUES };
        self.code.member(J::Invokestatic, (class, "inRust", &format!("(I[{OBJECT}){OBJECT}")));
        Form::Object
    }

    /// Passes the object on the stack through a method of which decimal code has its own.
    fn convert(&mut self, method: &str) {
        if self.is_decimal() {
            self.in_decimals(method, Form::Object);
        } else {
            self.in_java(method, &[Form::Object], Some(Form::Object));
        }
    }

    /// Passes the top of the stack through a method of `RuleDecimals`.
    pub fn in_decimals(&mut self, method: &str, form: Form) -> Form {
        self.code.member(J::Invokestatic, (DECIMALS, method, &format!("({0}){0}", form.descriptor())));
        form
    }

    pub fn in_java(&mut self, method: &str, parameters: &[Form], result: Option<Form>) {
        let parameters: String = parameters.iter().map(|form| form.descriptor()).collect();
        let descriptor = format!("({parameters}){}", result.map_or("V", Form::descriptor));
        self.code.member(J::Invokestatic, (VALUES, method, &descriptor));
    }

    pub fn constant(&mut self, value: Value) {
        self.code.member(J::Getstatic, (THIS, &value_field(self.constants.value(value)), OBJECT));
    }
}

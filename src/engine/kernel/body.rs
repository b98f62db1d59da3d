//! Writes a range of a routine's instructions as bytecode. Cells are locals, and HotSpot does the rest.

use std::collections::BTreeMap;

use ristretto_classfile::attributes::Instruction as J;

use super::class_writer::{Code, Label, Local, Member};
use super::handlers::Handlers;
use super::members::{self as m, THIS};
use super::{operations, values};
use crate::engine::FEWEST_COLUMN_TERMS;
use crate::operation::Series;
use crate::program::Program;
use crate::program::instruction::{Call, Cell, Handler, Instruction, LOOP_CELLS, Site, Target, ValueInstruction};

/// Where the program's variables are.
#[derive(Clone, Copy)]
pub enum Variables<'a> {
    /// For small main code. If other routines read them, it keeps the run's array up to date too.
    Locals { locals: &'a [Local], are_shared: bool },
    /// For large main code.
    Array(Local),
    /// In the array of the run, for every other routine, which only reads them.
    Shared,
}

/// What instructions reach beside their cells.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub variables: Variables<'a>,
    /// The Java `Run`, if the code counts steps, calls a routine or draws random numbers.
    pub run: Option<Local>,
    /// If the code calls a routine: the depth of the live calls in the high half, and their registers in the low half.
    pub live: Option<Local>,
}

pub struct Body<'a, 'c> {
    code: &'a mut Code<'c>,
    program: &'a Program,
    instructions: &'a [Instruction],
    cells: BTreeMap<Cell, Local>,
    context: Context<'a>,
    /// The round, total and counter of a series, if there is any.
    series_state: Option<[Local; 3]>,
    /// By the position that is jumped to.
    labels: BTreeMap<u32, Label>,
    handlers: Handlers<'a>,
}

/// Has the interpreter run a routine or make a call, and pushes the value.
pub fn hand_over(code: &mut Code<'_>, how: Member<'_>, index: usize, arguments: &[Local], run: Local, live: Local) {
    code.load(run);
    code.int(index as i32);
    values::push_array(code, arguments);
    code.load(live);
    code.member(J::Invokevirtual, how);
}

impl<'a, 'c> Body<'a, 'c> {
    /// `cells` holds every cell that the instructions use.
    pub fn new(
        code: &'a mut Code<'c>,
        program: &'a Program,
        instructions: &'a [Instruction],
        handlers: &'a [Handler],
        cells: BTreeMap<Cell, Local>,
        context: Context<'a>,
    ) -> Self {
        let is_series = |instruction: &Instruction| {
            let Instruction::Call(call) = *instruction else { return false };
            matches!(program.calls[call as usize].target, Target::Series(..))
        };
        let series_state =
            if instructions.iter().any(is_series) { Some([code.zero(), code.zero(), code.zero()]) } else { None };
        let mut labels = BTreeMap::new();
        let handlers = Handlers::new(code, handlers, &cells, &mut labels);
        for target in instructions.iter().filter_map(Instruction::target) {
            labels.entry(target).or_insert_with(|| code.label());
        }
        Self { code, program, instructions, cells, context, series_state, labels, handlers }
    }

    /// Starts at the instruction `entry` instead of the first, if that is what `position` holds.
    pub fn jump_if_at(&mut self, position: Local, entry: u32) {
        let label = *self.labels.entry(entry).or_insert_with(|| self.code.label());
        self.code.load(position);
        self.code.int(entry.cast_signed());
        self.code.jump(J::If_icmpeq, label);
    }

    /// Writes the instructions, the first of which is at `start` in its routine. Gives the labels of the positions
    /// outside them that they jump to, for the caller to place.
    pub fn write(mut self, start: u32) -> BTreeMap<u32, Label> {
        let mut instructions = (start..).zip(self.instructions).peekable();
        while let Some((at, &instruction)) = instructions.next() {
            if let Some(&label) = self.labels.get(&at) {
                self.code.place(label);
            }
            // A comparison and the jump that tests it become one branch.
            if let Instruction::Binary { op, a, b, to } = instruction
                && let Some(&(next, &Instruction::JumpUnless { condition, target })) = instructions.peek()
                && op.is_comparison()
                && condition == to
                && !self.labels.contains_key(&next)
            {
                let operands = [a, b, to].map(|cell| self.cells[&cell]);
                operations::compare(self.code, op, operands, Some(self.labels[&target]));
                instructions.next();
            } else {
                self.instruction(at, instruction);
            }
        }
        let range = start..start + self.instructions.len() as u32;
        self.labels.retain(|target, _| !range.contains(target));
        self.labels
    }

    fn run(&self) -> Local {
        self.context.run.expect("code that counts, calls or draws has a run")
    }

    fn live(&self) -> Local {
        self.context.live.expect("code that calls knows what is live")
    }

    fn instruction(&mut self, at: u32, instruction: Instruction) {
        use Instruction as I;
        let cell = |cell: Cell| self.cells[&cell];
        match instruction {
            I::Load { variable, to } => self.load_variable(variable, cell(to)),
            I::Store { from, variable } => self.store_variable(cell(from), variable),
            I::Const { value, to } => {
                self.code.double(value);
                self.code.store(cell(to));
            }
            I::Move { from, to } => self.copy(cell(from), cell(to)),
            I::AddConst { a, value, to } => self.with_constant(J::Dadd, cell(a), value, cell(to)),
            I::MulConst { a, value, to } => self.with_constant(J::Dmul, cell(a), value, cell(to)),
            I::Unary { op, a, to } => operations::unary(self.code, op, cell(a), cell(to)),
            I::Binary { op, a, b, to } => operations::binary(self.code, op, [cell(a), cell(b), cell(to)]),
            I::Random { bound, to } => {
                self.code.load(self.run());
                self.code.load(cell(bound));
                self.code.member(J::Invokevirtual, m::RANDOM);
                self.code.store(cell(to));
            }
            I::Jump { target } => self.code.jump(J::Goto, self.labels[&target]),
            I::JumpUnless { condition, target } => {
                operations::jump_unless(self.code, cell(condition), self.labels[&target]);
            }
            I::Charge { steps, site } => self.charge(steps, site),
            I::ForStart { from, to, state } => {
                let (from, to, state) = (cell(from), cell(to), self.loop_state(state));
                operations::start_loop(self.code, [from, to], state);
            }
            I::ForNext { state, counter, target } => {
                let (counter, state) = (cell(counter), self.loop_state(state));
                operations::next_round(self.code, state, counter, self.labels[&target]);
            }
            I::Call(index) => {
                let (call, start) = (&self.program.calls[index as usize], self.code.position());
                self.call(index as usize, call);
                self.handlers.guard(self.code, at, start, self.context.run, call.site);
            }
            I::Value(index) => match self.program.value_instructions[index as usize] {
                ValueInstruction::Rethrow { pending } => {
                    self.handlers.rethrow(self.code, at, pending, self.context.run)
                }
                _ => unreachable!("a program on values gets no kernel"),
            },
        }
    }

    fn load_variable(&mut self, variable: u32, to: Local) {
        match self.context.variables {
            Variables::Locals { locals, .. } => self.code.load(locals[variable as usize]),
            Variables::Array(array) => values::push_element(self.code, array, variable),
            Variables::Shared => {
                self.shared_variable(variable);
                self.code.op(J::Daload);
            }
        }
        self.code.store(to);
    }

    fn store_variable(&mut self, from: Local, variable: u32) {
        match self.context.variables {
            Variables::Locals { locals, are_shared } => {
                self.copy(from, locals[variable as usize]);
                if are_shared {
                    self.shared_variable(variable);
                    self.code.load(from);
                    self.code.op(J::Dastore);
                }
            }
            Variables::Array(array) => values::set_element(self.code, array, variable, from),
            Variables::Shared => unreachable!("only the main code assigns"),
        }
    }

    fn loop_state(&self, first: u32) -> [Local; LOOP_CELLS as usize] {
        std::array::from_fn(|offset| self.cells[&(first + offset as Cell)])
    }

    fn copy(&mut self, from: Local, to: Local) {
        self.code.load(from);
        self.code.store(to);
    }

    fn with_constant(&mut self, op: J, a: Local, value: f64, to: Local) {
        self.code.load(a);
        self.code.double(value);
        self.code.op(op);
        self.code.store(to);
    }

    fn shared_variable(&mut self, variable: u32) {
        self.code.load(self.run());
        self.code.member(J::Getfield, m::VARIABLES);
        self.code.int(variable.cast_signed());
    }

    fn charge(&mut self, steps: u32, site: Site) {
        self.code.load(self.run());
        self.code.int(steps.cast_signed());
        self.code.int(site.cast_signed());
        self.code.member(J::Invokevirtual, m::CHARGE);
    }

    fn call(&mut self, index: usize, call: &Call) {
        let arguments: Vec<Local> = self.program.arguments(call).iter().map(|cell| self.cells[cell]).collect();
        let to = self.cells[&call.to];
        match call.target {
            Target::Host(host) => {
                let (name, descriptor) = m::host_field(host as usize, arguments.len());
                self.code.member(J::Getstatic, (THIS, &name, &descriptor));
                let is_spread = matches!(arguments.len(), 1 | 2);
                if is_spread {
                    self.code.load_all(&arguments);
                } else {
                    values::push_array(self.code, &arguments);
                }
                let slots = if is_spread { 1 + 2 * arguments.len() as u8 } else { 2 };
                self.code.invoke_interface(m::functional(arguments.len()), slots);
                self.code.store(to);
            }
            Target::Function(routine) => {
                self.enter(routine, 1, &arguments, call.site);
                self.code.store(to);
            }
            Target::Series(series, routine) => self.series(index, series, routine, arguments, to),
        }
    }

    /// Pays for a routine and calls it, `depth` calls deeper.
    fn enter(&mut self, index: u32, depth: i64, arguments: &[Local], site: Site) {
        let routine = &self.program.routines[index as usize];
        self.charge(routine.steps, site);
        self.code.load(self.run());
        self.code.load(self.live());
        self.code.long(depth << 32 | i64::from(routine.registers));
        self.code.op(J::Ladd);
        self.code.load_all(arguments);
        let (name, descriptor) = m::routine_method(index as usize, routine.parameters);
        self.code.member(J::Invokestatic, (THIS, &name, &descriptor));
    }

    fn series(&mut self, call: usize, series: Series, routine: u32, mut arguments: Vec<Local>, result: Local) {
        let (from, to) = (arguments[0], arguments[1]);
        let [round, total, counter] = self.series_state.expect("a routine with a series has its state");
        let (start, done) = (self.code.label(), self.code.label());
        self.code.double(0.0);
        self.code.store(round);
        self.code.double(series.identity());
        self.code.store(total);
        if self.program.routines[routine as usize].is_plain {
            self.code.load(to);
            self.code.load(from);
            self.code.op(J::Dsub);
            self.code.double(FEWEST_COLUMN_TERMS);
            self.code.op(J::Dcmpl);
            self.code.jump(J::Iflt, start);
            let (run, live) = (self.run(), self.live());
            hand_over(self.code, m::INTERPRET_CALL, call, &arguments, run, live);
            self.code.store(total);
            self.code.jump(J::Goto, done);
        }
        self.code.place(start);
        operations::next_round(self.code, [from, to, round], counter, done);
        arguments.splice(..2, [counter]);
        self.enter(routine, 0, &arguments, self.program.calls[call].site);
        self.code.load(total);
        self.code.op(if series == Series::Sum { J::Dadd } else { J::Dmul });
        self.code.store(total);
        self.code.jump(J::Goto, start);
        self.code.place(done);
        self.copy(total, result);
    }
}

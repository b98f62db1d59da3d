//! Turns a routine into a function of Cranelift's. Cells become its variables, and so mostly the processor's registers.

use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{Block, Function, InstBuilder, MemFlagsData, Signature, UserFuncName, Value};
use cranelift_codegen::isa::{CallConv, TargetFrontendConfig};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Variable};
use foldhash::HashMap;

use super::calls::{function_signature, poll_signature, signature};
use super::operations::Known;
use super::run;
use crate::engine::Source;
use crate::engine::interpreter::Live;
use crate::operation::{Binary, is_true};
use crate::program::Program;
use crate::program::instruction::{Cell, FIRST_REGISTER, Instruction, Routine};

/// A program that is being compiled.
pub struct Unit<'a> {
    pub program: &'a Program,
    sources: &'a [Source],
    target: TargetFrontendConfig,
}

/// A function that is being written.
pub struct Body<'a> {
    pub unit: &'a Unit<'a>,
    pub builder: FunctionBuilder<'a>,
    pub known: HashMap<Value, Known>,
    /// The address of the [`run::Run`].
    pub run: Value,
    pub steps_left: Variable,
    /// The block that returns from a run that has failed.
    pub failed: Block,
    /// The address of the inputs.
    inputs: Value,
    /// The program's variables that the main code keeps to itself until it ends. The others stay in memory.
    private: Vec<Option<Variable>>,
}

/// A routine within a function: the function's own, or the body of a series in it.
pub struct Scope<'a> {
    routine: &'a Routine,
    cells: Vec<Variable>,
    /// By position, with one for the end: the block that starts there.
    blocks: Vec<Option<Block>>,
    /// What the live calls hold, packed.
    pub live: Value,
}

impl<'a> Unit<'a> {
    pub fn new(program: &'a Program, sources: &'a [Source], target: TargetFrontendConfig) -> Self {
        Self { program, sources, target }
    }

    /// The convention of `extern "C"`.
    pub fn c_convention(&self) -> CallConv {
        self.target.default_call_conv
    }

    /// The place of [`Self::poll`] among the addresses.
    pub fn poll_index(&self) -> usize {
        self.program.routines.len()
    }

    /// The main code of a plain program. It takes the inputs, and gives the result.
    pub fn formula(&self) -> Function {
        // It has no run, and no instruction that would use one.
        self.write(signature(self.c_convention(), &[I64], &[F64]), |body, parameters| {
            body.inputs = parameters[0];
            vec![body.main_routine()]
        })
    }

    /// The main code of any other. It takes the run, and gives the result.
    pub fn script(&self) -> Function {
        self.write(signature(self.c_convention(), &[I64], &[F64]), |body, _| {
            body.inputs = body.field(run::VARIABLES);
            body.load_steps();
            body.load_private_variables();
            let result = body.main_routine();
            body.store_steps();
            body.store_private_variables();
            vec![result]
        })
    }

    /// See [`function_signature`].
    pub fn function(&self, routine: u32) -> Function {
        let routine = &self.program.routines[routine as usize];
        self.write(function_signature(routine), |body, parameters| {
            let &[_, steps_left, live, ref arguments @ ..] = parameters else {
                unreachable!("its signature has these")
            };
            body.inputs = body.field(run::VARIABLES);
            body.builder.def_var(body.steps_left, steps_left);
            let result = body.routine(routine, arguments, live);
            vec![result, body.builder.use_var(body.steps_left)]
        })
    }

    /// Calls [`run::poll`], and keeps every register. So a loop need not spill its values for a call that it rarely makes.
    pub fn poll(&self) -> Function {
        self.write(poll_signature(), |body, parameters| {
            let address = body.address(run::poll as *const ());
            body.call(signature(self.c_convention(), &[I64, I64], &[]), address, parameters);
            Vec::new()
        })
    }

    /// `contents` is given the parameters, of which the first is the run. It gives what the function returns.
    fn write(&self, signature: Signature, contents: impl FnOnce(&mut Body<'_>, &[Value]) -> Vec<Value>) -> Function {
        let mut function = Function::with_name_signature(UserFuncName::default(), signature);
        let mut context = FunctionBuilderContext::new();
        let mut builder = FunctionBuilder::new(&mut function, &mut context);
        let (start, failed, steps_left) = (builder.create_block(), builder.create_block(), builder.declare_var(I64));
        builder.append_block_params_for_function_params(start);
        builder.switch_to_block(start);
        let parameters = builder.block_params(start).to_vec();
        let (run, known, private) = (parameters[0], HashMap::default(), vec![None; self.sources.len()]);
        let mut body = Body { unit: self, builder, known, run, steps_left, failed, inputs: run, private };
        let results = contents(&mut body, &parameters);
        body.builder.ins().return_(&results);

        body.builder.set_cold_block(failed);
        body.builder.switch_to_block(failed);
        // No result is looked at, and a negative count of steps tells a native caller of the failure.
        let failure = [body.constant(f64::NAN), body.builder.ins().iconst(I64, -1)];
        body.builder.ins().return_(&failure[..results.len()]);
        body.builder.seal_all_blocks();
        body.builder.finalize(self.target);
        function
    }
}

impl Body<'_> {
    fn main_routine(&mut self) -> Value {
        let main = &self.unit.program.routines[0];
        let live = self.word(run::pack(Live { depth: 0, registers: main.registers }));
        self.routine(main, &[], live)
    }

    /// Writes the code of a routine from the current block on, and gives its result.
    pub fn routine(&mut self, routine: &Routine, arguments: &[Value], live: Value) -> Value {
        let cells = (0..routine.cells).map(|_| self.builder.declare_var(F64)).collect();
        let scope = Scope { routine, cells, blocks: self.blocks(routine), live };
        let zero = self.constant(0.0);
        for cell in 0..routine.cells {
            let argument = cell.checked_sub(FIRST_REGISTER).and_then(|register| arguments.get(register as usize));
            self.set(&scope, cell, argument.copied().unwrap_or(zero));
        }
        let mut has_jumped = false;
        for (at, &block) in scope.blocks.iter().enumerate() {
            if let Some(block) = block {
                if !has_jumped {
                    self.jump(&scope, at);
                }
                self.builder.switch_to_block(block);
            }
            if let Some(&instruction) = routine.code.get(at) {
                self.instruction(&scope, at, instruction);
                has_jumped = instruction.target().is_some();
            }
        }
        self.get(&scope, routine.result)
    }

    /// A block starts at each target of a jump, and after each jump.
    fn blocks(&mut self, routine: &Routine) -> Vec<Option<Block>> {
        let mut blocks = vec![None; routine.code.len() + 1];
        for (at, instruction) in routine.code.iter().enumerate() {
            for start in instruction.target().into_iter().flat_map(|target| [target as usize, at + 1]) {
                blocks[start].get_or_insert_with(|| self.builder.create_block());
            }
        }
        blocks
    }

    fn instruction(&mut self, scope: &Scope<'_>, at: usize, instruction: Instruction) {
        use Instruction as I;
        let (read, written) = self.unit.program.operands(instruction);
        let operands: Vec<Value> = read.iter().map(|&cell| self.get(scope, cell)).collect();
        let result = match instruction {
            I::Load { variable, .. } => self.load_variable(variable as usize),
            I::Const { value, .. } => self.constant(value),
            I::Move { .. } => operands[0],
            I::AddConst { value, .. } => self.with_constant(Binary::Add, operands[0], value),
            I::MulConst { value, .. } => self.with_constant(Binary::Mul, operands[0], value),
            I::Unary { op, .. } => self.unary(op, operands[0]),
            I::Binary { op, .. } => self.binary(op, operands[0], operands[1]),
            I::Random { .. } => self.call_rust(run::random as *const (), &[self.run, operands[0]]),
            I::Call(index) => self.call_routine(index, &operands, scope.live),
            I::Store { variable, .. } => return self.store_variable(variable as usize, operands[0]),
            I::Charge { steps, site } => return self.charge(steps, site),
            I::Jump { target } => return self.jump(scope, target as usize),
            I::JumpUnless { target, .. } => return self.branch(scope, operands[0], at + 1, target as usize),
            I::ForStart { state, .. } => {
                for (cell, value) in (state..).zip([operands[0], operands[1], self.constant(0.0)]) {
                    self.set(scope, cell, value);
                }
                return;
            }
            I::ForNext { state, counter, target } => {
                let [from, to, round] = [0, 1, 2].map(|offset| scope.cells[(state + offset) as usize]);
                let (from, to) = (self.builder.use_var(from), self.builder.use_var(to));
                let value = self.next_counter(from, to, round, scope.block(target as usize));
                self.set(scope, counter, value);
                return self.jump(scope, at + 1);
            }
            I::Value(_) => unreachable!("a program with instructions on values is not compiled"),
        };
        self.set(scope, written.expect("an instruction with a result has a cell for it"), result);
    }

    /// Starts a round of a `for` loop or a series and gives its counter, or leaves for `end`.
    pub fn next_counter(&mut self, from: Value, to: Value, round: Variable, end: Block) -> Value {
        let rounds_before = self.builder.use_var(round);
        let counter = self.binary(Binary::Add, from, rounds_before);
        let (is_inside, inside) =
            (self.builder.ins().fcmp(FloatCC::LessThanOrEqual, counter, to), self.builder.create_block());
        self.builder.ins().brif(is_inside, inside, &[], end, &[]);
        self.builder.switch_to_block(inside);
        let rounds = self.with_constant(Binary::Add, rounds_before, 1.0);
        self.builder.def_var(round, rounds);
        counter
    }

    /// `and` and `or` leave a flag that is tested where their arms meet. Testing it in each arm instead (jump threading)
    /// saves making a number of it.
    fn jump(&mut self, scope: &Scope<'_>, to: usize) {
        if let Some(&Instruction::JumpUnless { condition, target }) = scope.routine.code.get(to) {
            let condition = self.get(scope, condition);
            return self.branch(scope, condition, to + 1, target as usize);
        }
        self.builder.ins().jump(scope.block(to), &[]);
    }

    fn branch(&mut self, scope: &Scope<'_>, condition: Value, if_true: usize, if_false: usize) {
        if let Some(number) = self.as_constant(condition) {
            self.builder.ins().jump(scope.block(if is_true(number) { if_true } else { if_false }), &[]);
        } else {
            let holds = self.truth(condition);
            self.builder.ins().brif(holds, scope.block(if_true), &[], scope.block(if_false), &[]);
        }
    }

    fn get(&mut self, scope: &Scope<'_>, cell: Cell) -> Value {
        self.builder.use_var(scope.cells[cell as usize])
    }

    fn set(&mut self, scope: &Scope<'_>, cell: Cell, value: Value) {
        self.builder.def_var(scope.cells[cell as usize], value);
    }

    fn load_variable(&mut self, variable: usize) -> Value {
        match (self.private[variable], self.unit.sources[variable]) {
            (Some(private), _) => self.builder.use_var(private),
            (None, Source::Uniform(number)) => self.constant(number),
            (None, Source::Input(input)) => {
                self.builder.ins().load(F64, MemFlagsData::trusted(), self.inputs, offset(input as usize))
            }
        }
    }

    /// Only plain code has sources of its own, so a variable that is assigned is the input of its own index.
    fn store_variable(&mut self, variable: usize, value: Value) {
        match self.private[variable] {
            Some(private) => self.builder.def_var(private, value),
            None => _ = self.builder.ins().store(MemFlagsData::trusted(), value, self.inputs, offset(variable)),
        }
    }

    /// A variable is private if no other routine names it, as any call may go to the interpreter.
    fn load_private_variables(&mut self) {
        let mut is_shared = vec![false; self.private.len()];
        for instruction in self.unit.program.routines[1..].iter().flat_map(|routine| &routine.code) {
            if let Instruction::Load { variable, .. } | Instruction::Store { variable, .. } = *instruction {
                is_shared[variable as usize] = true;
            }
        }
        for variable in (0..is_shared.len()).filter(|&variable| !is_shared[variable]) {
            let (value, private) = (self.load_variable(variable), self.builder.declare_var(F64));
            self.builder.def_var(private, value);
            self.private[variable] = Some(private);
        }
    }

    fn store_private_variables(&mut self) {
        for variable in 0..self.private.len() {
            if let Some(private) = self.private[variable].take()
                && self.unit.program.variables[variable].is_assigned
            {
                let value = self.builder.use_var(private);
                self.store_variable(variable, value);
            }
        }
    }
}

impl Scope<'_> {
    fn block(&self, at: usize) -> Block {
        self.blocks[at].expect("a block starts wherever a jump leads")
    }
}

/// Where a number or an address lies in an array.
pub fn offset(index: usize) -> i32 {
    (index * size_of::<f64>()) as i32
}

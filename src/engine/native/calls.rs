//! Writes calls, series and the counting of steps. Whatever may fail is left to Rust, so errors live in one place.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{
    AbiParam, InstBuilder, MemFlagsData, Signature, StackSlotData, StackSlotKind, Type, Value,
};
use cranelift_codegen::isa::CallConv;

use super::body::{Body, offset};
use super::run;
use crate::engine::FEWEST_COLUMN_TERMS;
use crate::engine::interpreter::Live;
use crate::limits;
use crate::operation::{Binary, Series};
use crate::program::instruction::{Routine, Site, Target};

pub fn signature(convention: CallConv, parameters: &[Type], results: &[Type]) -> Signature {
    let described = |types: &[Type]| types.iter().copied().map(AbiParam::new).collect();
    Signature { params: described(parameters), returns: described(results), call_conv: convention }
}

/// A function takes the run, the steps left, what is live, and its arguments. It gives its value and the steps left.
pub fn function_signature(routine: &Routine) -> Signature {
    let parameters = [vec![I64; 3], vec![F64; routine.parameters as usize]].concat();
    // Unlike some conventions of C, this one returns two values in registers.
    signature(CallConv::Tail, &parameters, &[F64, I64])
}

/// It takes the run and the site.
pub fn poll_signature() -> Signature {
    signature(CallConv::PreserveAll, &[I64, I64], &[])
}

impl Body<'_> {
    pub fn word(&mut self, word: u64) -> Value {
        self.builder.ins().iconst(I64, word.cast_signed())
    }

    pub fn address(&mut self, function: *const ()) -> Value {
        self.word(function.expose_provenance() as u64)
    }

    /// Reads the field of the run at this offset.
    pub fn field(&mut self, offset: i32) -> Value {
        self.builder.ins().load(I64, MemFlagsData::trusted(), self.run, offset)
    }

    pub fn load_steps(&mut self) {
        let steps_left = self.field(run::STEPS_LEFT);
        self.builder.def_var(self.steps_left, steps_left);
    }

    pub fn store_steps(&mut self) {
        let steps_left = self.builder.use_var(self.steps_left);
        self.builder.ins().store(MemFlagsData::trusted(), steps_left, self.run, run::STEPS_LEFT);
    }

    pub fn call(&mut self, signature: Signature, address: Value, arguments: &[Value]) -> &[Value] {
        let signature = self.builder.import_signature(signature);
        let call = self.builder.ins().call_indirect(signature, address, arguments);
        self.builder.inst_results(call)
    }

    /// Calls an `extern "C"` function that gives a double.
    pub fn call_rust(&mut self, function: *const (), arguments: &[Value]) -> Value {
        let types: Vec<Type> = arguments.iter().map(|&argument| self.builder.func.dfg.value_type(argument)).collect();
        let address = self.address(function);
        self.call(signature(self.unit.c_convention(), &types, &[F64]), address, arguments)[0]
    }

    fn call_native(&mut self, index: usize, signature: Signature, arguments: &[Value]) -> &[Value] {
        let addresses = self.field(run::ADDRESSES);
        let address = self.builder.ins().load(I64, MemFlagsData::trusted(), addresses, offset(index));
        self.call(signature, address, arguments)
    }

    fn is_out_of_steps(&mut self) -> Value {
        let steps_left = self.builder.use_var(self.steps_left);
        self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, steps_left, 0)
    }

    pub fn charge(&mut self, steps: u32, site: Site) {
        let before = self.builder.use_var(self.steps_left);
        let after = self.builder.ins().iadd_imm_s(before, -i64::from(steps));
        self.builder.def_var(self.steps_left, after);
        let (is_due, poll, paid) = (self.is_out_of_steps(), self.builder.create_block(), self.builder.create_block());
        self.builder.ins().brif(is_due, poll, &[], paid, &[]);

        self.builder.set_cold_block(poll);
        self.builder.switch_to_block(poll);
        self.store_steps();
        let site = self.word(site.into());
        self.call_native(self.unit.poll_index(), poll_signature(), &[self.run, site]);
        self.load_steps();
        let has_failed = self.is_out_of_steps();
        self.builder.ins().brif(has_failed, self.failed, &[], paid, &[]);
        self.builder.switch_to_block(paid);
    }

    /// Makes the call at this index of the program's: natively, or else in the interpreter.
    pub fn call_routine(&mut self, index: u32, arguments: &[Value], live: Value) -> Value {
        let program = self.unit.program;
        let call = &program.calls[index as usize];
        let (series, routine_index) = match call.target {
            Target::Function(routine) => (None, routine as usize),
            Target::Series(series, routine) => (Some(series), routine as usize),
            Target::Host(_) => unreachable!("a program that calls its host is not compiled"),
        };
        let routine = &program.routines[routine_index];
        let added = self.word(run::pack(Live { depth: series.is_none().into(), registers: routine.registers }));
        let live_inside = self.builder.ins().iadd(live, added);
        let is_for_interpreter = match series {
            None => {
                let most_live = self.field(run::MOST_LIVE);
                self.builder.ins().icmp(IntCC::UnsignedGreaterThan, live_inside, most_live)
            }
            Some(_) => self.is_series_for_interpreter(routine, arguments, live_inside),
        };
        let [interpreted, native, returned, succeeded] = [(); 4].map(|()| self.builder.create_block());
        let result = self.builder.declare_var(F64);
        self.builder.ins().brif(is_for_interpreter, interpreted, &[], native, &[]);

        self.builder.set_cold_block(interpreted);
        self.builder.switch_to_block(interpreted);
        let value = self.interpret(index, arguments, live);
        self.builder.def_var(result, value);
        self.builder.ins().jump(returned, &[]);

        self.builder.switch_to_block(native);
        let value = match series {
            None => self.call_function(routine_index, arguments, live_inside, call.site),
            Some(series) => self.series(series, routine, arguments, live_inside, call.site),
        };
        self.builder.def_var(result, value);
        self.builder.ins().jump(returned, &[]);

        self.builder.switch_to_block(returned);
        let has_failed = self.is_out_of_steps();
        self.builder.ins().brif(has_failed, self.failed, &[], succeeded, &[]);
        self.builder.switch_to_block(succeeded);
        self.builder.use_var(result)
    }

    /// The condition that a series passes the limit on registers, or is one for the columns engine.
    fn is_series_for_interpreter(&mut self, body: &Routine, arguments: &[Value], live_inside: Value) -> Value {
        let most_live = self.word(run::pack(Live { depth: u32::MAX, registers: limits::LIVE_REGISTERS }));
        let is_too_large = self.builder.ins().icmp(IntCC::UnsignedGreaterThan, live_inside, most_live);
        if !body.is_plain {
            return is_too_large;
        }
        let far_counter = self.with_constant(Binary::Add, arguments[0], FEWEST_COLUMN_TERMS);
        let is_long = self.builder.ins().fcmp(FloatCC::LessThanOrEqual, far_counter, arguments[1]);
        self.builder.ins().bor(is_too_large, is_long)
    }

    fn interpret(&mut self, call: u32, arguments: &[Value], live: Value) -> Value {
        let (size, alignment) = (offset(arguments.len()).cast_unsigned(), align_of::<f64>().ilog2() as u8);
        let array =
            self.builder.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, size, alignment));
        for (index, &argument) in arguments.iter().enumerate() {
            self.builder.ins().stack_store(I64, argument, array, offset(index));
        }
        let (call, array) = (self.word(call.into()), self.builder.ins().stack_addr(I64, array, 0));
        self.store_steps();
        let result = self.call_rust(run::interpret as *const (), &[self.run, call, array, live]);
        self.load_steps();
        result
    }

    fn call_function(&mut self, index: usize, arguments: &[Value], live: Value, site: Site) -> Value {
        let routine = &self.unit.program.routines[index];
        self.charge(routine.steps, site);
        let arguments = [&[self.run, self.builder.use_var(self.steps_left), live], arguments].concat();
        let &[result, steps_left] = self.call_native(index, function_signature(routine), &arguments) else {
            unreachable!("its signature has two results")
        };
        self.builder.def_var(self.steps_left, steps_left);
        result
    }

    /// Writes a loop around the series' body, which no other code calls.
    fn series(&mut self, series: Series, body: &Routine, arguments: &[Value], live: Value, site: Site) -> Value {
        let &[from, to, ref captured @ ..] = arguments else { unreachable!("a series has its bounds") };
        let [round, total] = [0.0, series.identity()].map(|start| {
            let (variable, start) = (self.builder.declare_var(F64), self.constant(start));
            self.builder.def_var(variable, start);
            variable
        });
        let (next_term, end) = (self.builder.create_block(), self.builder.create_block());
        self.builder.ins().jump(next_term, &[]);

        self.builder.switch_to_block(next_term);
        let counter = self.next_counter(from, to, round, end);
        self.charge(body.steps, site);
        let term = self.routine(body, &[&[counter], captured].concat(), live);
        let before = self.builder.use_var(total);
        let after = self.binary(if series == Series::Sum { Binary::Add } else { Binary::Mul }, before, term);
        self.builder.def_var(total, after);
        self.builder.ins().jump(next_term, &[]);

        self.builder.switch_to_block(end);
        self.builder.use_var(total)
    }
}

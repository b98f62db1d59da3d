//! Checks that a program suits native code, has Cranelift compile its functions, and lays them out in memory.

use std::panic::{self, AssertUnwindSafe};

use cranelift_codegen::Context;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::Function;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};

use super::body::Unit;
use crate::engine::Source;
use crate::executable::Executable;
use crate::limits;
use crate::program::instruction::Target;
use crate::program::native::Code;
use crate::program::{DEFAULT_REGISTERS, Program};

// These bound the time that compiling takes, which no interrupt cuts short.
const MOST_INSTRUCTIONS: usize = 4_000;
const MOST_ROUTINES: usize = 64;
const MOST_CELLS: u32 = 256;
/// Each value may be live in each block, and the time to allocate registers grows with that product.
const MOST_VALUES_TIMES_BRANCHES: usize = 20_000;

/// Enough for an unoptimised Cranelift. Pages that are never touched cost nothing.
const STACK_FOR_COMPILING: usize = 8 << 20;
/// What the main code may use of the caller's stack, and what all live calls may use besides.
const STACK_FOR_RUNNING: u32 = 8 << 10;
/// What a frame takes beside its own slots: the return address and the frame pointer.
const FRAME_LINKAGE: u32 = 16;
/// A cache line.
const ALIGNMENT: usize = 64;

/// Whether a run that starts from numbers meets nothing else, and has no effect but on its variables. Such a run raises
/// no error that a script can catch, so its `except` blocks are never entered.
#[inline]
pub fn is_on_numbers(program: &Program) -> bool {
    program.value_instructions.is_empty() && program.hosts().is_empty() && !program.is_decimal
}

pub fn size(program: &Program) -> usize {
    program.routines.iter().map(|routine| routine.code.len()).sum()
}

/// The quick part of [`fits`].
pub fn may_fit(program: &Program) -> bool {
    program.routines.len() <= MOST_ROUTINES && size(program) <= MOST_INSTRUCTIONS
}

fn fits(program: &Program) -> bool {
    if !may_fit(program) || program.routines.iter().any(|routine| routine.cells > MOST_CELLS) {
        return false;
    }
    let arguments: usize = program.calls.iter().map(|call| call.arguments.len()).sum();
    let jumps =
        program.routines.iter().flat_map(|routine| &routine.code).filter(|each| each.target().is_some()).count();
    let most_cells = program.routines.iter().map(|routine| routine.cells as usize).max().unwrap_or(0);
    let (values, branches) = (most_cells + program.variables.len(), jumps + program.calls.len());
    size(program) + arguments <= MOST_INSTRUCTIONS && values * branches <= MOST_VALUES_TIMES_BRANCHES
}

/// `None` if the program is for the interpreter, whatever the reason. Without `parameters`, the code is given the
/// program's variables.
pub fn assemble(program: &Program, parameters: Option<(&[Source], usize)>) -> Option<Code> {
    let is_turned_off = std::env::var_os("JEVAL_NATIVE").is_some_and(|setting| setting == "off");
    if is_turned_off || !Executable::is_available() || !is_on_numbers(program) || !fits(program) {
        return None;
    }
    let in_order: Vec<Source> = (0..program.variables.len() as u32).map(Source::Input).collect();
    let (sources, inputs) = parameters.unwrap_or((&in_order, in_order.len()));
    // Getting a stack panics if memory has run out. Neither that nor a fault in Cranelift need fail a run.
    let work = || stacker::grow(STACK_FOR_COMPILING, || compile(program, sources, inputs));
    panic::catch_unwind(AssertUnwindSafe(work)).ok()?
}

fn compile(program: &Program, sources: &[Source], inputs: usize) -> Option<Code> {
    // Clang's sanitizer reads the bytes before a function that is called through a pointer, so some must be mapped.
    let bytes = vec![0; ALIGNMENT];
    let mut image = Image { isa: this_processor()?, context: Context::new(), bytes };
    let unit = Unit::new(program, sources, image.isa.frontend_config());
    let (main, is_plain) = (&program.routines[0], program.routines[0].is_plain);
    let entry = image.add(if is_plain { unit.formula() } else { unit.script() })?.offset;
    let (mut offsets, mut largest_frame) = (vec![None; program.routines.len() + 1], FRAME_LINKAGE);
    if !is_plain {
        offsets[unit.poll_index()] = Some(image.add(unit.poll())?.offset);
        for call in &program.calls {
            if let Target::Function(routine) = call.target
                && offsets[routine as usize].is_none()
            {
                let function = image.add(unit.function(routine))?;
                offsets[routine as usize] = Some(function.offset);
                largest_frame = largest_frame.max(function.frame);
            }
        }
    }
    // Every call adds at least the default registers, so a bound on those bounds the depth too.
    let most_calls = (STACK_FOR_RUNNING / largest_frame).min(limits::CALL_DEPTH);
    let most_registers = (main.registers + most_calls * DEFAULT_REGISTERS).min(limits::LIVE_REGISTERS);
    let memory = Executable::new(&image.bytes)?;
    let addresses = offsets.iter().map(|offset| offset.map_or(0, |offset| memory.address(offset))).collect();
    Some(Code { entry: memory.address(entry), inputs, is_plain, addresses, most_registers, _memory: memory })
}

/// `None` if Cranelift does not know it.
fn this_processor() -> Option<OwnedTargetIsa> {
    let mut flags = settings::builder();
    let verifies = if cfg!(debug_assertions) { "true" } else { "false" };
    // A frame of over a page must touch each page, or it could step over the stack's guard.
    let probes = [("enable_probestack", "true"), ("probestack_strategy", "inline")];
    // Our compiler has folded and shared already. Cranelift's optimiser would add little, and it moves arithmetic that has
    // a constant operand down to its use, even into an inner loop.
    for (name, value) in [("opt_level", "none"), ("enable_verifier", verifies)].into_iter().chain(probes) {
        flags.set(name, value).expect("Cranelift's version is pinned");
    }
    let isa = cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()?;
    (isa.pointer_bits() == 64).then_some(isa)
}

/// The code of the functions that have been compiled so far.
struct Image {
    isa: OwnedTargetIsa,
    context: Context,
    bytes: Vec<u8>,
}

struct Placed {
    offset: usize,
    /// The bytes of stack that a call of it takes.
    frame: u32,
}

impl Image {
    fn add(&mut self, function: Function) -> Option<Placed> {
        // Arguments that find no register are on the stack too.
        let arguments = (function.signature.params.len() * size_of::<f64>()) as u32;
        self.context.clear();
        self.context.func = function;
        let compiled = self.context.compile(&*self.isa, &mut ControlPlane::default());
        debug_assert!(compiled.is_ok(), "{:?}", compiled.as_ref().err());
        let buffer = &compiled.ok()?.buffer;
        let frame = buffer.frame_layout()?.frame_to_fp_offset + FRAME_LINKAGE + arguments;
        // Our calls are all by address. A relocation is Cranelift's own call, for an instruction that is missing.
        if !buffer.relocs().is_empty() || frame > STACK_FOR_RUNNING {
            return None;
        }
        let offset = self.bytes.len().next_multiple_of(ALIGNMENT);
        self.bytes.resize(offset, 0);
        self.bytes.extend_from_slice(buffer.data());
        Some(Placed { offset, frame })
    }
}

//! Natives for `VM`, and for the interpreter behind `Jeval2.jeval`. A parameter called `vm` is a Java `VM`.

use try_lock::TryLock;

use super::compiler::ProgramHandle;
use super::handle::Handle;
use super::host::JavaHost;
use super::storage::{JavaVm, StateHandle};
use super::types::{Array, JavaString, Object};
use crate::engine::interpreter::plain;
use crate::error::{Error, ErrorKind, Span};
use crate::syntax::host::Console;
use crate::vm::{Calculator, PRESETS, State};

/// What each holds on the heap after a little use. More names in a VM take as much of the Java heap as of this one.
const VM_BYTES: usize = 128;
const CALCULATOR_BYTES: usize = 128;

/// As `NameCache.UNKNOWN`.
const NO_SLOT: i32 = -1;

type CalculatorHandle = Handle<TryLock<Calculator>>;

natives! {
    fn newVm(_) -> StateHandle {
        Ok(Handle::new(TryLock::new(State::new()), VM_BYTES))
    }

    /// The numbers that a new VM starts with.
    fn presets(jvm) -> Array<f64> {
        jvm.new_array(&PRESETS.map(|(_, value)| value))
    }

    /// If another thread is inside the VM, all of it waits for the collector.
    fn closeVm(jvm, vm: Object) -> () {
        match JavaVm::of(jvm, vm)?.lock() {
            Ok(mut frame) => frame.close(),
            Err(_) => Ok(()),
        }
    }

    /// Gives the variable's slot, or `NO_SLOT` if Java may not remember it.
    fn setVar(jvm, vm: Object, name: JavaString, value: f64) -> i32 {
        let (name, vm) = (jvm.name(name)?, JavaVm::of(jvm, vm)?);
        let mut frame = vm.lock()?;
        let slot = frame.set_var(&name, value)?;
        Ok(if frame.may_cache(slot) { slot.cast_signed() } else { NO_SLOT })
    }

    /// Gives as `setVar` does. Fails if the variable has no value.
    fn slotOf(jvm, vm: Object, name: JavaString) -> i32 {
        let (name, vm) = (jvm.name(name)?, JavaVm::of(jvm, vm)?);
        let frame = vm.lock()?;
        let slot = frame.slot_with_value(&name)?;
        Ok(if frame.may_cache(slot) { slot.cast_signed() } else { NO_SLOT })
    }

    fn getVar(jvm, vm: Object, name: JavaString) -> f64 {
        JavaVm::of(jvm, vm)?.get_var(&jvm.name(name)?)
    }

    fn setValue(jvm, vm: Object, name: JavaString, packed: Array<u8>) -> () {
        let vm = JavaVm::of(jvm, vm)?;
        let name = jvm.name(name)?;
        // There is no formula, so the report shows the name.
        let at_name = |error: Error| error.at(Span::new(0, name.len())).within(name.as_str());
        match jvm.unpack_both_forms(packed, vm.memory_limit()?).map_err(at_name)? {
            (exact, Some(in_doubles)) => vm.lock()?.set_both_forms(&name, in_doubles, exact),
            (value, None) => vm.set_value(&name, value),
        }
    }

    fn getValue(jvm, vm: Object, name: JavaString) -> Array<u8> {
        let (name, vm) = (jvm.name(name)?, JavaVm::of(jvm, vm)?);
        let (value, is_decimal) = vm.get_value_and_dialect(&name)?;
        jvm.pack(&value, is_decimal)
    }

    fn clear(jvm, vm: Object) -> () {
        JavaVm::of(jvm, vm)?.clear()
    }

    fn setMemoryLimit(jvm, vm: Object, bytes: i64) -> () {
        JavaVm::of(jvm, vm)?.set_memory_limit(bytes)
    }

    fn memoryLimit(jvm, vm: Object) -> u64 {
        Ok(JavaVm::of(jvm, vm)?.memory_limit()? as u64)
    }

    fn setStepLimit(jvm, vm: Object, steps: i64) -> () {
        JavaVm::of(jvm, vm)?.set_step_limit(steps)
    }

    fn setSeed(jvm, vm: Object, seed: i64) -> () {
        JavaVm::of(jvm, vm)?.set_seed(seed)
    }

    fn setThreads(jvm, vm: Object, threads: i32) -> () {
        JavaVm::of(jvm, vm)?.set_threads(threads.into())
    }

    fn stepLimit(jvm, vm: Object) -> u64 {
        Ok(JavaVm::of(jvm, vm)?.lock()?.state.settings.step_limit)
    }

    fn seed(jvm, vm: Object) -> u64 {
        Ok(JavaVm::of(jvm, vm)?.lock()?.state.settings.seed)
    }

    /// Gives a kernel's run, which draws random numbers, its number. `_vm` keeps the handle valid.
    fn takeRun(_, _vm: Object, state: StateHandle) -> u64 {
        let settings = &mut State::lock(&state)?.settings;
        let run = settings.runs;
        settings.runs = run.wrapping_add(1);
        Ok(run)
    }

    /// The steps of the last interpreted run, once. `_vm` keeps the handle valid.
    fn takeSteps(_, _vm: Object, state: StateHandle) -> u64 {
        Ok(state.try_lock().map_or(0, |mut state| std::mem::take(&mut state.steps_taken)))
    }

    /// What a Java `Binding` is made from, or null if a kernel cannot run the program on this VM as it is now.
    fn bind(jvm, vm: Object, program: ProgramHandle) -> Array<u64> {
        let vm = JavaVm::of(jvm, vm)?;
        let mut frame = vm.lock()?;
        let binding = frame.bind(&program)?;
        let reading = program.reading(binding.reading);
        let variables = reading.variables.iter().zip(&binding.slots);
        let mut assigned = variables.filter_map(|(variable, &slot)| variable.is_assigned.then_some(slot));
        // A kernel writes only the double, and would leave the decimal beside it.
        let assigns_a_decimal = assigned.clone().any(|slot| frame.exact(slot).is_some());
        if assigns_a_decimal || (binding.needs_values && !reading.stays_on_numbers()) {
            return Ok(Array::default());
        }
        let is_stable = binding.is_unguarded() && !assigned.any(|slot| frame.is_mixed(slot));
        let mut bound = vec![reading.id, is_stable.into(), plain::suffices(reading).into()];
        bound.extend(binding.slots.iter().map(|&slot| u64::from(slot)));
        jvm.new_array(&bound)
    }

    /// Runs any program, which may read and write any of the VM's numbers.
    fn run(jvm, vm: Object, program: ProgramHandle, functions: Array<Object>) -> f64 {
        JavaVm::of(jvm, vm)?.run_with(&program, &mut JavaHost::new(jvm, &program, functions))
    }

    fn runValue(jvm, vm: Object, program: ProgramHandle, functions: Array<Object>) -> Array<u8> {
        let result = JavaVm::of(jvm, vm)?.run_value(&program, &mut JavaHost::new(jvm, &program, functions))?;
        jvm.pack(&result, program.is_decimal())
    }

    /// Runs a plain reading on the values of its variables, of which it has at most four. `_owner` keeps the handle valid.
    fn runPlain(_, _owner: Object, program: ProgramHandle, reading: u64, a: f64, b: f64, c: f64, d: f64) -> f64 {
        let values = [a, b, c, d];
        Ok(plain::run(program.reading(reading), |variable| values[variable]))
    }

    fn newCalculator(_) -> CalculatorHandle {
        Ok(Handle::new(TryLock::new(Calculator::with_console(Console::Print)), CALCULATOR_BYTES))
    }

    /// `output` is what `print` writes to.
    fn calculate(jvm, calculator: CalculatorHandle, source: JavaString, output: Object) -> f64 {
        let mut calculator = calculator.try_lock().ok_or_else(calculator_in_use)?;
        jvm.with_source(source, |source| calculator.eval(source, &mut JavaHost::printing_to(jvm, output)))
    }

    fn calculateValue(jvm, calculator: CalculatorHandle, source: JavaString, output: Object) -> Array<u8> {
        let mut calculator = calculator.try_lock().ok_or_else(calculator_in_use)?;
        let host = &mut JavaHost::printing_to(jvm, output);
        jvm.pack(&jvm.with_source(source, |source| calculator.eval_value(source, host))?, false)
    }
}

/// Each thread has its own calculator, so only what `print` calls can meet it in use.
fn calculator_in_use() -> Error {
    Error::new(ErrorKind::Busy, "`jeval` cannot be called from the stream that it is printing to", Span::default())
}

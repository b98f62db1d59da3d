//! Natives for `VM`, and for the interpreter behind `Jeval2.jeval`. A parameter called `vm` is a Java `VM`.

use try_lock::TryLock;

use super::compiler::ProgramHandle;
use super::handle::Handle;
use super::host::JavaHost;
use super::storage::{JavaVm, StateHandle};
use super::types::{Array, JavaString, Object};
use crate::engine::interpreter::plain;
use crate::vm::{Calculator, PRESETS, State};

/// What each holds on the heap after a little use. More names in a VM take as much of the Java heap as of this one.
const VM_BYTES: usize = 128;
const CALCULATOR_BYTES: usize = 128;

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

    /// Gives the variable's slot.
    fn setVar(jvm, vm: Object, name: JavaString, value: f64) -> u32 {
        let name = jvm.string(name);
        JavaVm::of(jvm, vm)?.lock()?.set_var(&name, value)
    }

    /// Fails if the variable has no value.
    fn slotOf(jvm, vm: Object, name: JavaString) -> u32 {
        let name = jvm.string(name);
        JavaVm::of(jvm, vm)?.lock()?.slot_with_value(&name)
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

    /// The slot of each of the program's variables. Null means that only `run` may run it on this VM.
    fn bind(jvm, vm: Object, program: ProgramHandle) -> Array<i32> {
        let binding = JavaVm::of(jvm, vm)?.lock()?.bind(&program)?;
        if !binding.is_stable() || binding.reading != program.id {
            return Ok(Array::default());
        }
        jvm.new_array(&binding.slots.iter().map(|slot| slot.cast_signed()).collect::<Vec<_>>())
    }

    /// Runs any program, which may read and write any of the VM's numbers.
    fn run(jvm, vm: Object, program: ProgramHandle, functions: Array<Object>) -> f64 {
        JavaVm::of(jvm, vm)?.run_with(&program, &mut JavaHost { jvm, functions })
    }

    /// Whether a program only computes, and so needs no VM but for the values of at most so many variables.
    fn isPlain(_, program: ProgramHandle, most_variables: u32) -> bool {
        Ok(plain::suffices(&program) && program.variables.len() <= most_variables as usize)
    }

    /// Runs a plain program on the values of its variables, of which it has at most four. `_owner` keeps the handle valid.
    fn runPlain(_, _owner: Object, program: ProgramHandle, a: f64, b: f64, c: f64, d: f64) -> f64 {
        let values = [a, b, c, d];
        Ok(plain::run(&program, |variable| values[variable]))
    }

    fn newCalculator(_) -> Handle<TryLock<Calculator>> {
        Ok(Handle::new(TryLock::new(Calculator::new()), CALCULATOR_BYTES))
    }

    fn calculate(jvm, calculator: Handle<TryLock<Calculator>>, source: JavaString) -> f64 {
        let mut calculator = calculator.try_lock().expect("each thread has its own");
        jvm.with_source(source, |source| calculator.eval(source, &mut JavaHost { jvm, functions: Array::default() }))
    }
}

//! Exports for [`Vm`].

use std::ffi::c_char;
use std::mem::MaybeUninit;

use super::pointers::{array, check_array, free, required, text};
use super::program::JevalProgram;
use super::status::{JevalError, JevalStatus, guard};
use super::value::{JevalValue, give};
use crate::engine::NoHost;
use crate::error::Result;
use crate::ffi::column;
use crate::vm::Vm;

/// Variables, and the settings for runs. It is for one thread at a time.
pub struct JevalVm {
    core: Vm,
}

impl JevalVm {
    fn new(core: Vm) -> Box<Self> {
        Box::new(Self { core })
    }
}

/// The values of one variable, one for each row.
#[repr(C)]
pub struct JevalColumn {
    /// The variable's name.
    pub name: *const c_char,
    /// The length of the name in bytes, or `JEVAL_NUL_TERMINATED`.
    pub name_length: usize,
    /// The first row.
    pub values: *const f64,
}

/// Makes a VM with the default variables and an unpredictable seed.
#[unsafe(no_mangle)]
pub extern "C" fn jeval_vm_new(
    vm: Option<&mut MaybeUninit<Box<JevalVm>>>,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    guard(error, || {
        required(vm, "vm")?.write(JevalVm::new(Vm::new()));
        Ok(())
    })
}

/// Makes an independent VM with the same variables and settings.
#[unsafe(no_mangle)]
pub extern "C" fn jeval_vm_clone(
    vm: Option<&JevalVm>,
    copy: Option<&mut MaybeUninit<Box<JevalVm>>>,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    guard(error, || {
        required(copy, "copy")?.write(JevalVm::new(required(vm, "vm")?.core.try_clone()?));
        Ok(())
    })
}

/// Sets a variable, creating it if it is new.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn jeval_vm_set_var(
    vm: *mut JevalVm,
    name: *const c_char,
    length: usize,
    value: f64,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    // SAFETY: the VM is null or live, and locks its variables while one is set.
    let vm = unsafe { vm.as_ref() };
    if let Some(vm) = vm
        && !name.is_null()
        && length <= isize::MAX.cast_unsigned()
        // SAFETY: the caller vouches for `length` bytes of name, which are only looked up.
        && let bytes = unsafe { std::slice::from_raw_parts(name.cast(), length) }
        && vm.core.set_var_if_hot(bytes, value).is_some()
    {
        return JevalStatus::Ok;
    }
    // SAFETY: the caller vouches for the name.
    unsafe { set_var(vm, name, length, value, error) }
}

/// The rest of [`jeval_vm_set_var`]. As a function of its own with the same convention, it spares the short path a frame.
///
/// # Safety
/// As for [`text`].
#[inline(never)]
unsafe extern "C" fn set_var(
    vm: Option<&JevalVm>,
    name: *const c_char,
    length: usize,
    value: f64,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    guard(error, || {
        // SAFETY: the caller vouches for `length` bytes of name, and the VM copies a new one.
        let name = unsafe { text(name, length, "name") }?;
        let vm = required(vm, "vm")?;
        vm.core.set_var(name, value)
    })
}

/// Gives the number that a variable holds. Null is NaN, and another kind is `JEVAL_STATUS_TYPE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn jeval_vm_get_var(
    vm: Option<&JevalVm>,
    name: *const c_char,
    length: usize,
    value: Option<&mut MaybeUninit<f64>>,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    guard(error, || {
        // SAFETY: the caller vouches for `length` bytes of name, which are only looked up.
        let name = unsafe { text(name, length, "name") }?;
        required(value, "value")?.write(required(vm, "vm")?.core.get_var(name)?);
        Ok(())
    })
}

/// Sets a variable to a value of any kind, creating it if it is new. The caller still owns `value`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn jeval_vm_set_value(
    vm: *mut JevalVm,
    name: *const c_char,
    length: usize,
    value: Option<&JevalValue>,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    // SAFETY: the VM is null or live, and locks its variables while one is set.
    let vm = unsafe { vm.as_ref() };
    guard(error, || {
        // SAFETY: the caller vouches for `length` bytes of name, and the VM copies a new one.
        let name = unsafe { text(name, length, "name") }?;
        required(vm, "vm")?.core.set_value(name, required(value, "value")?.0.clone())
    })
}

/// Gives the value of a variable, of any kind.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn jeval_vm_get_value(
    vm: Option<&JevalVm>,
    name: *const c_char,
    length: usize,
    result: Option<&mut MaybeUninit<Box<JevalValue>>>,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    // SAFETY: the caller vouches for `length` bytes of name, which are only looked up.
    give(result, error, || required(vm, "vm")?.core.get_exact_value(unsafe { text(name, length, "name") }?))
}

/// Forgets every variable, the presets and the `$` variables too, and restores `pi` and `e`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn jeval_vm_clear(
    vm: *mut JevalVm,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    // SAFETY: the VM is null or live, and locks its variables while they are cleared.
    let vm = unsafe { vm.as_ref() };
    guard(error, || required(vm, "vm")?.core.clear())
}

/// Sets the greatest size of a value, and of all that a run or the variables hold. The default is 64 MiB.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn jeval_vm_set_memory_limit(
    vm: *mut JevalVm,
    bytes: i64,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    // SAFETY: the VM is null or live, and locks its settings while the limit is set.
    let vm = unsafe { vm.as_ref() };
    guard(error, || required(vm, "vm")?.core.set_memory_limit(bytes))
}

/// Sets how many steps one run, or one row, may take.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn jeval_vm_set_step_limit(
    vm: *mut JevalVm,
    steps: i64,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    // SAFETY: the VM is null or live, and locks its settings while the limit is set.
    let vm = unsafe { vm.as_ref() };
    guard(error, || required(vm, "vm")?.core.set_step_limit(steps))
}

/// Makes `random` repeatable from here on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn jeval_vm_set_seed(
    vm: *mut JevalVm,
    seed: i64,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    // SAFETY: the VM is null or live, and locks its settings while the seed is set.
    let vm = unsafe { vm.as_ref() };
    guard(error, || required(vm, "vm")?.core.set_seed(seed))
}

/// Sets the most threads that `jeval_vm_run_all` uses. The default is one for each core.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn jeval_vm_set_threads(
    vm: *mut JevalVm,
    threads: i64,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    // SAFETY: the VM is null or live, and locks its settings while the count is set.
    let vm = unsafe { vm.as_ref() };
    guard(error, || required(vm, "vm")?.core.set_threads(threads))
}

/// Runs a program for a number. Null is NaN, and another kind is `JEVAL_STATUS_TYPE`. If the call fails, no variable
/// has changed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn jeval_vm_run(
    vm: *mut JevalVm,
    program: Option<&JevalProgram>,
    result: Option<&mut MaybeUninit<f64>>,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    // SAFETY: the VM is null or live, and a racing run meets its lock.
    let vm = unsafe { vm.as_ref() };
    guard(error, || {
        let (vm, result) = (required(vm, "vm")?, required(result, "result")?);
        result.write(vm.core.run(&required(program, "program")?.program)?);
        Ok(())
    })
}

/// Runs a program for a value of any kind. If that fails, no variable has changed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn jeval_vm_run_value(
    vm: *mut JevalVm,
    program: Option<&JevalProgram>,
    result: Option<&mut MaybeUninit<Box<JevalValue>>>,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    // SAFETY: the VM is null or live, and a racing run meets its lock.
    let vm = unsafe { vm.as_ref() };
    give(result, error, || required(vm, "vm")?.core.run_value(&required(program, "program")?.program, &mut NoHost))
}

/// Runs a program once for each of `rows` rows. Variables that are not columns come from the VM.
///
/// `output` may be one of the columns, but may not overlap one otherwise. After a failure its contents are unspecified.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn jeval_vm_run_all(
    vm: *mut JevalVm,
    program: Option<&JevalProgram>,
    columns: *const JevalColumn,
    column_count: usize,
    output: *mut f64,
    rows: usize,
    error: Option<&mut MaybeUninit<Box<JevalError>>>,
) -> JevalStatus {
    // SAFETY: the VM is null or live, and the rows work on a copy of its variables.
    let vm = unsafe { vm.as_ref() };
    guard(error, || {
        let (vm, program) = (required(vm, "vm")?, required(program, "program")?);
        check_array(output, rows, "output")?;
        let read = |given: &JevalColumn| {
            check_array(given.values, rows, "values")?;
            // SAFETY: the caller vouches for each column's name.
            let name = unsafe { text(given.name, given.name_length, "name") }?;
            // SAFETY: the values are aligned and not null, and the caller vouches for `rows` of them.
            Ok((name, unsafe { column(given.values, output, rows) }?))
        };
        // SAFETY: the caller vouches for `column_count` columns.
        let columns = unsafe { array(columns, column_count, "columns") }?;
        let columns = columns.iter().map(read).collect::<Result<Vec<_>>>()?;
        // SAFETY: the output is aligned and not null, and `column` has borrowed nothing that overlaps it.
        let output = if rows == 0 { &mut [] } else { unsafe { std::slice::from_raw_parts_mut(output, rows) } };
        vm.core.run_all(&program.program, &columns, output, &mut NoHost)
    })
}

/// Frees a VM.
#[unsafe(no_mangle)]
pub extern "C" fn jeval_vm_free(vm: Option<Box<JevalVm>>) {
    free(vm);
}

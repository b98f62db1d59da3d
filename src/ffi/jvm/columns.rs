//! Natives for `runAll`. Memory is used in place where that is safe, and otherwise copied a slice at a time.

use std::ptr::{self, NonNull};
use std::slice;

use jni::sys::JNI_ABORT;

use super::arrays::Primitive;
use super::compiler::ProgramHandle;
use super::env::{Jvm, call_jni};
use super::host::JavaHost;
use super::storage::JavaVm;
use super::types::{Array, JavaString, Object};
use crate::engine::batch::Batch;
use crate::engine::columns::Column;
use crate::engine::{Host, NoHost};
use crate::error::{Error, Result};
use crate::limits;

/// Values in one slice of all the columns, when they are copied.
const COPIED_VALUES: usize = 1 << 16;
/// Each pinned array takes a local reference.
const MOST_PINNED: usize = 1_000;

/// The columns and the output, as places in one list of distinct arrays or buffers. The output is the first.
struct Table<'a> {
    batch: Batch<'a>,
    places: Vec<usize>,
    rows: usize,
}

impl<'a> Table<'a> {
    fn new(
        vm: &JavaVm<'_>,
        program: &'a ProgramHandle,
        names: &[String],
        places: Vec<usize>,
        lengths: &[usize],
    ) -> Result<Self> {
        let columns: Vec<(&str, usize)> =
            names.iter().zip(&places).map(|(name, &place)| (&**name, lengths[place])).collect();
        Ok(Self { batch: vm.batch(program, &columns, lengths[0])?, places, rows: lengths[0] })
    }

    /// # Safety
    /// Each address is that of `self.rows` aligned doubles, which stay in place. The first may be written.
    unsafe fn run_in_place(
        &self,
        addresses: &[*mut f64],
        start: usize,
        rows: usize,
        host: &mut dyn Host,
    ) -> Result<()> {
        let at = |place: usize| addresses[place].wrapping_add(start);
        // SAFETY: the caller vouches for the memory, and these rows lie within it.
        let columns = self.places.iter().map(|&place| unsafe { crate::ffi::column(at(place), at(0), rows) });
        let columns: Vec<Column<'_>> = columns.collect::<Result<_>>()?;
        // SAFETY: as above, and `column` has made sure that no input slice overlaps this one.
        self.batch.run(start, &columns, unsafe { slice::from_raw_parts_mut(at(0), rows) }, host)
    }

    fn run_on_copies(
        &self,
        read: impl Fn(usize, usize, &mut [f64]) -> Result<()>,
        write: impl Fn(usize, &[f64]) -> Result<()>,
        host: &mut dyn Host,
    ) -> Result<()> {
        let step = (COPIED_VALUES / (self.places.len() + 1)).clamp(1, self.rows.max(1));
        let (mut inputs, mut output) = (vec![0.0; step * self.places.len()], vec![0.0; step]);
        for start in (0..self.rows).step_by(step) {
            let rows = step.min(self.rows - start);
            self.check_interrupt(start, host)?;
            inputs
                .chunks_mut(step)
                .zip(&self.places)
                .try_for_each(|(input, &place)| read(place, start, &mut input[..rows]))?;
            let columns: Vec<Column<'_>> = inputs.chunks(step).map(Column::Values).collect();
            self.batch.run(start, &columns, &mut output[..rows], host)?;
            write(start, &output[..rows])?;
        }
        Ok(())
    }

    fn check_interrupt(&self, rows_done: usize, host: &mut dyn Host) -> Result<()> {
        if rows_done > 0 && host.is_interrupted() {
            Err(self.batch.program.error_at(0, limits::interrupted))
        } else {
            Ok(())
        }
    }
}

/// Arrays that the collector must not move. No other JNI call may be made while there are any.
struct Pins<'a> {
    jvm: &'a Jvm,
    arrays: &'a [Array<f64>],
    addresses: Vec<*mut f64>,
}

impl<'a> Pins<'a> {
    fn new(jvm: &'a Jvm, arrays: &'a [Array<f64>]) -> Option<Self> {
        let mut pins = Self { jvm, arrays, addresses: Vec::with_capacity(arrays.len()) };
        for array in arrays {
            // SAFETY: it is an array of doubles, and `drop` releases it.
            let address = unsafe { call_jni!(jvm, GetPrimitiveArrayCritical, array.0, ptr::null_mut()) };
            pins.addresses.push(NonNull::new(address)?.as_ptr().cast());
        }
        Some(pins)
    }
}

impl Drop for Pins<'_> {
    fn drop(&mut self) {
        for (place, (array, address)) in self.arrays.iter().zip(&self.addresses).enumerate().rev() {
            // Only the output is copied back, if the JVM made copies.
            let mode = if place == 0 { 0 } else { JNI_ABORT };
            // SAFETY: this address was given for this array, and is released once.
            unsafe { call_jni!(self.jvm, ReleasePrimitiveArrayCritical, array.0, address.cast(), mode) };
        }
    }
}

fn indices(jvm: &Jvm, array: Array<i32>) -> Result<Vec<usize>> {
    Ok(jvm.values(array)?.into_iter().map(|index| index as usize).collect())
}

natives! {
    fn runArrays(
        jvm,
        vm: Object,
        program: ProgramHandle,
        functions: Array<Object>,
        names: Array<JavaString>,
        places: Array<i32>,
        arrays: Array<Array<f64>>,
    ) -> () {
        let count = jvm.length(arrays);
        let lengths = (0..count).map(|place| jvm.with_element(arrays, place, |array| jvm.length(array)));
        let lengths: Vec<usize> = lengths.collect::<Result<_>>()?;
        let table = Table::new(&JavaVm::of(jvm, vm)?, &program, &jvm.strings(names)?, indices(jvm, places)?, &lengths)?;
        let host = &mut JavaHost::new(jvm, &program, functions);
        let Some(step) = table.batch.rows_per_pin().filter(|_| count <= MOST_PINNED) else {
            let copy = |place, copy: &mut dyn FnMut(Array<f64>)| jvm.with_element(arrays, place, copy).and(jvm.check());
            let read = |place, start, values: &mut [f64]| copy(place, &mut |array| f64::read(jvm, array, start, values));
            let write = |start, values: &[f64]| copy(0, &mut |array| f64::write(jvm, array, start, values));
            return table.run_on_copies(read, write, host);
        };
        // SAFETY: it takes only a count.
        unsafe { call_jni!(jvm, EnsureLocalCapacity, count as i32 + 16) };
        jvm.check()?;
        let arrays: Vec<Array<f64>> = (0..count).map(|place| jvm.element(arrays, place)).collect::<Result<_>>()?;
        for start in (0..table.rows).step_by(step) {
            table.check_interrupt(start, host)?;
            let pins = Pins::new(jvm, &arrays).ok_or_else(|| Error::argument("there is no memory to reach the columns"))?;
            // SAFETY: the arrays are pinned, and `Table::new` found them all to be `table.rows` long.
            unsafe { table.run_in_place(&pins.addresses, start, step.min(table.rows - start), &mut NoHost) }?;
        }
        Ok(())
    }

    /// The buffers are direct. `swapped` is 1 for each whose byte order is not the machine's.
    fn runBuffers(
        jvm,
        vm: Object,
        program: ProgramHandle,
        functions: Array<Object>,
        names: Array<JavaString>,
        buffers: Array<Object>,
        swapped: Array<i32>,
    ) -> () {
        // SAFETY: it is a direct buffer.
        let locate = |buffer: Object| unsafe {
            let address = call_jni!(jvm, GetDirectBufferAddress, buffer.0).cast::<f64>();
            (address, call_jni!(jvm, GetDirectBufferCapacity, buffer.0) as usize)
        };
        let (swapped, count) = (indices(jvm, swapped)?, jvm.length(buffers));
        let located = (0..count).map(|place| jvm.with_element(buffers, place, locate));
        let (addresses, lengths): (Vec<*mut f64>, Vec<usize>) = located.collect::<Result<_>>()?;
        let table = Table::new(&JavaVm::of(jvm, vm)?, &program, &jvm.strings(names)?, (1..count).collect(), &lengths)?;
        let host = &mut JavaHost::new(jvm, &program, functions);
        if table.rows == 0 {
            return Ok(());
        }
        addresses.iter().try_for_each(|&address| crate::ffi::is_output(address, addresses[0], table.rows).map(drop))?;
        // A host function could change a column while Rust holds it as a slice.
        if addresses.iter().all(|address| address.is_aligned()) && !swapped.contains(&1) && program.hosts().is_empty() {
            // SAFETY: Java keeps the buffers reachable, and `Table::new` found them all to be `table.rows` long.
            return unsafe { table.run_in_place(&addresses, 0, table.rows, host) };
        }
        let ordered = |place: usize, value: f64| if swapped[place] == 1 { f64::from_bits(value.to_bits().swap_bytes()) } else { value };
        let read = |place: usize, start: usize, values: &mut [f64]| {
            for (row, value) in (start..).zip(values) {
                // SAFETY: the row is within the buffer, which Java keeps reachable.
                *value = ordered(place, unsafe { addresses[place].add(row).read_unaligned() });
            }
            Ok(())
        };
        let write = |start: usize, values: &[f64]| {
            for (row, &value) in (start..).zip(values) {
                // SAFETY: the row is within the output, which Java found to be writable.
                unsafe { addresses[0].add(row).write_unaligned(ordered(0, value)) };
            }
            Ok(())
        };
        table.run_on_copies(read, write, host)
    }
}

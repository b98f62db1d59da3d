//! Arrow columns of numbers, booleans, texts and dictionaries of texts. Python converts the other types.
#![expect(unsafe_code, reason = "the format of an array says what its buffers hold")]

mod ffi;
mod texts;

use jeval::Value;
use pyo3::prelude::*;

use super::column::{self, Column, next_code};
use crate::error::OrRaise;
use ffi::{Array, Schema, malformed};
use texts::{Layout, Texts};

/// One array of aligned doubles with no gaps.
struct Doubles(Array);

impl AsRef<[f64]> for Doubles {
    fn as_ref(&self) -> &[f64] {
        // SAFETY: `read` has checked the format, and any bits are a double.
        unsafe { self.0.elements::<8>(0).align_to().1 }
    }
}

/// Reads the capsule that `__arrow_c_stream__` gives.
pub fn read(capsule: &Bound<'_, PyAny>) -> PyResult<Column> {
    let (schema, mut chunks) = ffi::read_stream(capsule)?;
    if let Some(dictionary) = schema.dictionary() {
        return coded(capsule.py(), &schema, Layout::of(dictionary.format()).ok_or_else(malformed)?, &chunks);
    }
    if let Some(layout) = Layout::of(schema.format()) {
        return Ok(Column::Entries(Box::new(Texts::new(layout, chunks))));
    }
    let has_gaps = chunks.iter().any(|chunk| chunk.validity().is_some());
    if schema.format() == b"g" && chunks.len() == 1 && !has_gaps {
        let doubles = Doubles(chunks.remove(0));
        if doubles.as_ref().len() == doubles.0.len() {
            return Ok(Column::Numbers(column::Doubles::Arrow(Box::new(doubles))));
        }
        chunks.push(doubles.0);
    }
    let mut numbers = Vec::with_capacity(chunks.iter().map(Array::len).sum());
    for chunk in &chunks {
        extend_numbers(&mut numbers, &schema, chunk, |number| number)?;
    }
    if !has_gaps {
        return Ok(Column::Numbers(column::Doubles::Owned(numbers)));
    }
    let mut gaps = Vec::with_capacity(numbers.len());
    for chunk in &chunks {
        let validity = chunk.validity();
        gaps.extend((0..chunk.len()).map(|row| validity.is_some_and(|validity| !validity.get(row))));
    }
    Ok(Column::with_gaps(numbers, gaps))
}

/// Each chunk has a dictionary of its own, and these are put end to end.
fn coded(py: Python<'_>, schema: &Schema, layout: Layout, chunks: &[Array]) -> PyResult<Column> {
    let (mut codes, mut values) = (Vec::with_capacity(chunks.iter().map(Array::len).sum()), Vec::new());
    for chunk in chunks {
        let (dictionary, first_code, first_row) =
            (chunk.dictionary().ok_or_else(malformed)?, next_code(&values)?, codes.len());
        for row in 0..dictionary.len() {
            values.push(Value::from(layout.entry(dictionary, row).or_raise(py)?));
        }
        extend_numbers(&mut codes, schema, chunk, |index| first_code.wrapping_add(index as i32))?;
        if let Some(validity) = chunk.validity() {
            for (row, code) in codes[first_row..].iter_mut().enumerate() {
                *code = if validity.get(row) { *code } else { -1 };
            }
        }
    }
    Ok(Column::Coded(codes, values))
}

/// Adds what `convert` makes of each number of a chunk, whether its row is a gap or not.
fn extend_numbers<T>(target: &mut Vec<T>, schema: &Schema, chunk: &Array, convert: impl Fn(f64) -> T) -> PyResult<()> {
    macro_rules! extend_by {
        ($number:ty) => {{
            // SAFETY: the format names this type.
            let elements = unsafe { chunk.elements(0) };
            target.extend(elements.iter().map(|&bytes| convert(<$number>::from_ne_bytes(bytes) as f64)));
        }};
    }
    let expected = target.len() + chunk.len();
    match schema.format() {
        b"c" => extend_by!(i8),
        b"C" => extend_by!(u8),
        b"s" => extend_by!(i16),
        b"S" => extend_by!(u16),
        b"i" => extend_by!(i32),
        b"I" => extend_by!(u32),
        b"l" => extend_by!(i64),
        b"L" => extend_by!(u64),
        b"f" => extend_by!(f32),
        b"g" => extend_by!(f64),
        // SAFETY: booleans are the bits of the second buffer.
        b"b" if let Some(bits) = unsafe { chunk.bits(1) } => {
            target.extend((0..chunk.len()).map(|row| convert(bits.get(row).into())));
        }
        _ => {}
    }
    if target.len() == expected { Ok(()) } else { Err(malformed()) }
}

//! Natives for `runRows`. Java's `Rows` encodes the columns.

use super::compiler::{ProgramHandle, borrowed};
use super::env::Jvm;
use super::host::JavaHost;
use super::storage::JavaVm;
use super::types::{Array, JavaString, Object};
use crate::engine::table::{Entries, Entry, TableColumn};
use crate::error::Result;
use crate::value::Value;
use crate::vm::{Table, Wanted};

/// The code of a row whose value is among the numbers. Any other code that is no index of a value is null.
const NUMBER: i32 = -2;

/// A slice of one column. With neither numbers nor codes, the program does not read it.
struct Encoded {
    numbers: Option<Vec<f64>>,
    codes: Option<Vec<i32>>,
    values: Vec<Value>,
}

struct Mixed<'a> {
    numbers: &'a [f64],
    codes: &'a [i32],
    values: &'a [Value],
}

impl Entries for Mixed<'_> {
    fn rows(&self) -> usize {
        self.codes.len()
    }

    fn is_numeric(&self) -> bool {
        self.values.iter().all(Value::is_number)
    }

    #[inline]
    fn entry(&self, row: usize) -> Result<Entry<'_>> {
        Ok(match self.codes[row] {
            NUMBER => Entry::Number(self.numbers[row]),
            code => match self.values.get(code as usize) {
                None => Entry::Null,
                Some(&Value::Number(number)) => Entry::Number(number),
                Some(Value::Text(text)) => Entry::Text(text),
                Some(other) => Entry::Value(other.clone()),
            },
        })
    }
}

impl Encoded {
    fn mixed(&self) -> Option<Mixed<'_>> {
        Some(Mixed { numbers: self.numbers.as_ref()?, codes: self.codes.as_ref()?, values: &self.values })
    }

    fn column<'a>(&'a self, mixed: &'a Option<Mixed<'a>>) -> TableColumn<'a> {
        match (mixed, &self.numbers, &self.codes) {
            (Some(mixed), ..) => TableColumn::Entries(mixed),
            (_, Some(numbers), _) => TableColumn::Numbers(numbers),
            (_, _, Some(codes)) => TableColumn::Coded(codes, &self.values),
            _ => TableColumn::Unread,
        }
    }
}

/// What `read` makes of an element, unless that is null.
fn element<T, R>(
    jvm: &Jvm,
    arrays: Array<Array<T>>,
    index: usize,
    read: impl FnOnce(Array<T>) -> Result<R>,
) -> Result<Option<R>> {
    jvm.with_element(arrays, index, |array| (!array.is_null()).then(|| read(array)).transpose())?
}

natives! {
    /// 1 for each name that a run may read.
    fn readsNames(jvm, program: ProgramHandle, names: Array<JavaString>) -> Array<i32> {
        let reads = program.reads_names(&borrowed(&jvm.strings(names)?));
        jvm.new_array(&reads.into_iter().map(i32::from).collect::<Vec<_>>())
    }

    /// `numbers`, `codes` and `values` go with `names`, and may have nulls.
    fn runRows(
        jvm,
        vm: Object,
        program: ProgramHandle,
        functions: Array<Object>,
        names: Array<JavaString>,
        numbers: Array<Array<f64>>,
        codes: Array<Array<i32>>,
        values: Array<Array<u8>>,
        rows: u32,
        refuses_totals: bool,
    ) -> Array<f64> {
        let (names, mut encoded) = (jvm.strings(names)?, Vec::new());
        for index in 0..names.len() {
            let unpack = |packed| jvm.unpack(packed, usize::MAX, program.is_decimal());
            let list = element(jvm, values, index, unpack)?.unwrap_or_default();
            encoded.push(Encoded {
                numbers: element(jvm, numbers, index, |array| jvm.values(array))?,
                codes: element(jvm, codes, index, |array| jvm.values(array))?,
                values: list.as_list().unwrap_or_default().to_vec(),
            });
        }
        let mixed: Vec<Option<Mixed<'_>>> = encoded.iter().map(Encoded::mixed).collect();
        let columns = encoded.iter().zip(&mixed).map(|(encoded, mixed)| encoded.column(mixed));
        let columns: Vec<(&str, TableColumn<'_>)> = borrowed(&names).into_iter().zip(columns).collect();
        let (table, mut output) = (Table { columns: &columns, wanted: Wanted::Number, refuses_totals }, vec![0.0; rows as usize]);
        JavaVm::of(jvm, vm)?.run_table(&program, &table, &mut output, &mut JavaHost::new(jvm, &program, functions))?;
        jvm.new_array(&output)
    }
}

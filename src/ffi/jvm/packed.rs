//! Values as they cross to and from Java: in one `byte[]`, which costs far less than a JNI call for each part.
//!
//! A tag byte starts each part. A number follows its tag as 8 bytes, and a text as its length in 4 bytes and its UTF-8,
//! both little-endian. A short decimal is its coefficient in 8 bytes and its exponent in 4, and a long one is spelled as a
//! text is. A list is its elements between two tags, and a record its names and values. Java's `Packer` may end early,
//! with a tag that says why.

use smallvec::SmallVec;

use super::arrays::Primitive;
use super::env::Jvm;
use super::types::Array;
use crate::error::{Error, Result};
use crate::limits;
use crate::value::decimal::Decimal;
use crate::value::{Importer, Value};

const NULL: u8 = b'0';
const NUMBER: u8 = b'n';
const SHORT_DECIMAL: u8 = b'd';
const LONG_DECIMAL: u8 = b'D';
const TEXT: u8 = b't';
const LIST: u8 = b'[';
const LIST_END: u8 = b']';
const RECORD: u8 = b'{';
const RECORD_END: u8 = b'}';
const FIELD: u8 = b':';
/// The message of a `type` error follows, as a text does.
const WRONG_TYPE: u8 = b'T';
const WRONG_VALUE: u8 = b'V';
const TOO_LARGE: u8 = b'L';

type Bytes = SmallVec<[u8; 128]>;

impl Jvm {
    /// `is_decimal` says that the value comes from decimal code, so that its numbers become `BigDecimal`s.
    pub fn pack(&self, value: &Value, is_decimal: bool) -> Result<Array<u8>> {
        let mut writer = Writer { bytes: Bytes::new(), is_decimal };
        writer.value(value);
        self.new_array(&writer.bytes)
    }

    /// Packs them as one list, which may be deeper than a value may.
    pub fn pack_all(&self, values: &[Value], is_decimal: bool) -> Result<Array<u8>> {
        let mut writer = Writer { bytes: Bytes::new(), is_decimal };
        writer.list(values);
        self.new_array(&writer.bytes)
    }

    pub fn unpack(&self, packed: Array<u8>, memory_limit: usize) -> Result<Value> {
        let mut bytes = Bytes::from_elem(0, self.length(packed));
        u8::read(self, packed, 0, &mut bytes);
        self.check()?;
        Reader(&bytes).value(memory_limit)
    }
}

struct Writer {
    bytes: Bytes,
    is_decimal: bool,
}

impl Writer {
    fn value(&mut self, value: &Value) {
        match value {
            Value::Null => self.bytes.push(NULL),
            Value::Number(number) if !self.is_decimal => {
                self.bytes.push(NUMBER);
                self.bytes.extend_from_slice(&number.to_le_bytes());
            }
            Value::Number(_) | Value::Decimal(_) => match Decimal::of(value) {
                Some(decimal) => self.decimal(decimal),
                // A host's NaN is null to decimal code.
                None => self.bytes.push(NULL),
            },
            Value::Text(text) => self.text(TEXT, text),
            Value::List(elements) => self.list(elements),
            Value::Record(record) => {
                self.bytes.push(RECORD);
                for (name, value) in record.iter() {
                    self.text(FIELD, name);
                    self.value(value);
                }
                self.bytes.push(RECORD_END);
            }
        }
    }

    fn decimal(&mut self, decimal: Decimal) {
        let Ok(coefficient) = i64::try_from(decimal.coefficient()) else {
            return self.text(LONG_DECIMAL, &decimal.to_string());
        };
        self.bytes.push(SHORT_DECIMAL);
        self.bytes.extend_from_slice(&coefficient.to_le_bytes());
        self.bytes.extend_from_slice(&decimal.exponent().to_le_bytes());
    }

    fn list(&mut self, elements: &[Value]) {
        self.bytes.push(LIST);
        for element in elements {
            self.value(element);
        }
        self.bytes.push(LIST_END);
    }

    /// A text whose length does not fit makes the whole too long for an array, which is refused.
    fn text(&mut self, tag: u8, text: &str) {
        self.bytes.push(tag);
        self.bytes.extend_from_slice(&(text.len() as u32).to_le_bytes());
        self.bytes.extend_from_slice(text.as_bytes());
    }
}

/// The bytes that are still to be read.
pub struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    /// Reads the next whole value.
    pub fn value(&mut self, memory_limit: usize) -> Result<Value> {
        let (mut importer, mut depth) = (Importer::new(memory_limit), 0);
        loop {
            let [tag] = self.take()?;
            match tag {
                NULL => importer.null()?,
                NUMBER => importer.number(f64::from_le_bytes(self.take()?))?,
                SHORT_DECIMAL => {
                    let (coefficient, exponent) = (i64::from_le_bytes(self.take()?), i32::from_le_bytes(self.take()?));
                    importer.decimal(Decimal::new(coefficient.into(), exponent)?)?;
                }
                LONG_DECIMAL => importer.decimal(Decimal::parse(self.text()?)?)?,
                TEXT => importer.text(self.text()?)?,
                FIELD => importer.field(self.text()?)?,
                LIST => importer.begin_list()?,
                LIST_END => importer.end_list()?,
                RECORD => importer.begin_record()?,
                RECORD_END => importer.end_record()?,
                WRONG_TYPE => return Err(Error::type_error(self.text()?)),
                WRONG_VALUE => return Err(Error::value_error(self.text()?)),
                TOO_LARGE => return Err(limits::too_much_memory(memory_limit)),
                _ => return Err(damaged()),
            }
            match tag {
                LIST | RECORD => depth += 1,
                LIST_END | RECORD_END => depth -= 1,
                _ => {}
            }
            if depth == 0 {
                return importer.finish();
            }
        }
    }

    fn take<const COUNT: usize>(&mut self) -> Result<[u8; COUNT]> {
        let (taken, rest) = self.0.split_first_chunk().ok_or_else(damaged)?;
        self.0 = rest;
        Ok(*taken)
    }

    fn text(&mut self) -> Result<&'a str> {
        let length = u32::from_le_bytes(self.take()?) as usize;
        let text = self.0.split_off(..length).ok_or_else(damaged)?;
        str::from_utf8(text).map_err(|_| damaged())
    }
}

fn damaged() -> Error {
    Error::argument("a packed value is damaged")
}

//! Values as they cross to and from Java: in one `byte[]`, which costs far less than a JNI call for each part.
//!
//! A tag byte starts each part. A number follows its tag as 8 bytes, and a text as its length in 4 bytes and its UTF-8,
//! both little-endian. A short decimal is its coefficient in 8 bytes and its exponent in 4, and a long one is spelled as a
//! text is. A list is its elements between two tags, and a record its names and values. Java's `Packer` may end early,
//! with a tag that says why.
//!
//! Java packs a number as it has it. The reader makes of it what the code takes: a decimal, or the nearest double.

use compact_str::format_compact;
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
/// Its 4 bytes follow.
const FLOAT: u8 = b'f';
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

    /// `is_decimal` says that the value is for decimal code.
    pub fn unpack(&self, packed: Array<u8>, memory_limit: usize, is_decimal: bool) -> Result<Value> {
        Reader::new(&self.bytes(packed)?, is_decimal).value(memory_limit)
    }

    /// The value for decimal code, and that for other code if it may differ.
    pub fn unpack_both_forms(&self, packed: Array<u8>, memory_limit: usize) -> Result<(Value, Option<Value>)> {
        let bytes = self.bytes(packed)?;
        let mut reader = Reader::new(&bytes, true);
        let exact = reader.value(memory_limit)?;
        Ok((exact, reader.has_met_decimals.then(|| Reader::new(&bytes, false).value(memory_limit)).transpose()?))
    }

    #[inline]
    pub fn bytes(&self, packed: Array<u8>) -> Result<Bytes> {
        let mut bytes = Bytes::from_elem(0, self.length(packed));
        u8::read(self, packed, 0, &mut bytes);
        self.check().map(|()| bytes)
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

pub struct Reader<'a> {
    /// The bytes that are still to be read.
    pub rest: &'a [u8],
    is_decimal: bool,
    /// Whether it has read a number that other code may take differently.
    has_met_decimals: bool,
}

impl<'a> Reader<'a> {
    /// `is_decimal` says that the values are for decimal code.
    pub fn new(bytes: &'a [u8], is_decimal: bool) -> Self {
        Self { rest: bytes, is_decimal, has_met_decimals: false }
    }

    /// Reads the next whole value.
    pub fn value(&mut self, memory_limit: usize) -> Result<Value> {
        let (mut importer, mut depth) = (Importer::new(memory_limit), 0);
        loop {
            let [tag] = self.take()?;
            match tag {
                NULL => importer.null()?,
                NUMBER => importer.number(f64::from_le_bytes(self.take()?))?,
                FLOAT | SHORT_DECIMAL | LONG_DECIMAL => importer.value(self.other_number(tag)?)?,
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

    fn other_number(&mut self, tag: u8) -> Result<Value> {
        self.has_met_decimals = true;
        let decimal = match tag {
            FLOAT => match f32::from_le_bytes(self.take()?) {
                float if self.is_decimal && float.is_finite() => Decimal::parse(&format_compact!("{float:e}"))?,
                float => return Ok(f64::from(float).into()),
            },
            SHORT_DECIMAL => {
                let (coefficient, exponent) = (i64::from_le_bytes(self.take()?), i32::from_le_bytes(self.take()?));
                Decimal::new(coefficient.into(), exponent)?
            }
            _ if self.is_decimal => Decimal::parse(self.text()?)?,
            // By way of a decimal it would be rounded twice, and might be out of range.
            _ => return self.text()?.parse().map(Value::Number).map_err(|_| damaged()),
        };
        Ok(if self.is_decimal { decimal.into() } else { decimal.to_double().into() })
    }

    fn take<const COUNT: usize>(&mut self) -> Result<[u8; COUNT]> {
        let (taken, rest) = self.rest.split_first_chunk().ok_or_else(damaged)?;
        self.rest = rest;
        Ok(*taken)
    }

    fn text(&mut self) -> Result<&'a str> {
        let length = u32::from_le_bytes(self.take()?) as usize;
        let text = self.rest.split_off(..length).ok_or_else(damaged)?;
        str::from_utf8(text).map_err(|_| damaged())
    }
}

fn damaged() -> Error {
    Error::argument("a packed value is damaged")
}

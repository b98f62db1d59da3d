//! A Java `RuleData` as the [`Objects`] of a run.

use jni::sys::jvalue;
use smallvec::SmallVec;

use super::env::Jvm;
use super::members::RULE_ANSWER;
use super::packed::Reader;
use super::types::{Array, JavaString, Object};
use crate::compile::NameSet;
use crate::compile::choice::Held;
use crate::error::{Error, Result};
use crate::limits;
use crate::value::{Value, expect_number};
use crate::vm::{Objects, Part};

// The tags that `RuleData` packs in place of a value.
const ABSENT: u8 = b'a';
const BEHIND_GETTER: u8 = b'g';
const NO_NUMBER: u8 = b'o';
/// It stands before a number that only runs in the full reading have set.
const FROM_FULL_RUNS: u8 = b'u';
const LIST: u8 = b'l';
const RECORD: u8 = b'r';

/// In the order of `RuleData`'s numbers for them.
#[derive(Clone, Copy)]
enum Request {
    Variable,
    Field,
    Element,
    Length,
    FieldNames,
    Copy,
    Suggestions,
    Count,
}

/// What Java has told of a name before the run.
enum Peeked {
    Value(Value),
    FromFullRuns(Value),
    Kind(Option<Held>),
}

pub struct JavaObjects<'a> {
    jvm: &'a Jvm,
    data: Object,
    names: &'a NameSet,
    /// In the order of `names`.
    peeked: SmallVec<[Peeked; 8]>,
    memory_limit: usize,
    is_decimal: bool,
}

impl<'a> JavaObjects<'a> {
    pub fn new(
        jvm: &'a Jvm,
        data: Object,
        names: &'a NameSet,
        packed: Array<u8>,
        memory_limit: usize,
        is_decimal: bool,
    ) -> Result<Self> {
        let (bytes, mut peeked) = (jvm.bytes(packed)?, SmallVec::new());
        let mut reader = Reader::new(&bytes, is_decimal);
        for _ in names {
            let Some((&tag @ (ABSENT | BEHIND_GETTER | NO_NUMBER | FROM_FULL_RUNS), rest)) = reader.rest.split_first()
            else {
                peeked.push(Peeked::Value(reader.value(limits::DEFAULT_MEMORY)?));
                continue;
            };
            reader.rest = rest;
            peeked.push(match tag {
                ABSENT => Peeked::Kind(Some(Held::Nothing)),
                BEHIND_GETTER => Peeked::Kind(None),
                NO_NUMBER => Peeked::Kind(Some(Held::Other)),
                _ => Peeked::FromFullRuns(reader.value(limits::DEFAULT_MEMORY)?),
            });
        }
        Ok(Self { jvm, data, names, peeked, memory_limit, is_decimal })
    }

    /// `None` for a field that is missing.
    fn ask(&self, request: Request, subject: u32, index: usize, name: Option<&str>) -> Result<Option<Part>> {
        let jvm = self.jvm;
        let name = name.map_or(Ok(JavaString::default()), |name| jvm.new_string(name))?;
        let [request, subject, index] = [request as i32, subject as i32, index as i32].map(|i| jvalue { i });
        let limit = jvalue { j: i64::try_from(self.memory_limit).unwrap_or(i64::MAX) };
        let arguments = [jvalue { l: self.data.0 }, request, subject, index, jvalue { l: name.0 }, limit];
        let packed = jvm.call_for_object(&RULE_ANSWER, &arguments);
        jvm.release(name);
        let packed: Array<u8> = packed.map_err(|error| jvm.check_host().err().unwrap_or(error))?;
        if packed.is_null() {
            return Ok(None);
        }
        let bytes = jvm.bytes(packed);
        jvm.release(packed);
        let id = |rest| Ok::<_, Error>(expect_number(&Reader::new(rest, false).value(0)?)? as u32);
        Ok(Some(match &bytes?[..] {
            [LIST, rest @ ..] => Part::List(id(rest)?),
            [RECORD, rest @ ..] => Part::Record(id(rest)?),
            whole => Part::Value(Reader::new(whole, self.is_decimal).value(self.memory_limit)?),
        }))
    }

    fn ask_for_part(&self, request: Request, subject: u32, index: usize) -> Result<Part> {
        Ok(self.ask(request, subject, index, None)?.expect("only a field can be missing"))
    }

    fn ask_for_value(&self, request: Request, subject: u32) -> Result<Value> {
        let Part::Value(value) = self.ask_for_part(request, subject, 0)? else { unreachable!("Java packs it whole") };
        Ok(value)
    }

    /// They come as a record of nulls.
    fn ask_for_names(&self, request: Request, subject: u32) -> Result<Vec<String>> {
        let names = self.ask_for_value(request, subject)?;
        Ok(names.as_record().iter().flat_map(|record| record.iter()).map(|(name, _)| name.as_str().into()).collect())
    }
}

impl Objects for JavaObjects<'_> {
    fn peek(&mut self, name: &str) -> Result<Option<Held>> {
        Ok(match self.names.get_index_of(name).map(|index| &self.peeked[index]) {
            None => Some(Held::Nothing),
            Some(Peeked::Value(value)) => Some(if value.is_number() { Held::Number } else { Held::Other }),
            Some(Peeked::FromFullRuns(_)) => Some(Held::Number),
            Some(&Peeked::Kind(kind)) => kind,
        })
    }

    fn names(&mut self) -> Vec<String> {
        self.jvm.check().and_then(|()| self.ask_for_names(Request::Suggestions, 0)).unwrap_or_default()
    }

    fn is_from_full_runs(&mut self, name: &str) -> bool {
        self.names.get_index_of(name).is_some_and(|index| matches!(self.peeked[index], Peeked::FromFullRuns(_)))
    }

    fn variable(&mut self, name: &str) -> Result<Part> {
        let index = self.names.get_index_of(name).expect("it exists");
        match &self.peeked[index] {
            Peeked::Value(value) | Peeked::FromFullRuns(value) => Ok(Part::Value(value.clone())),
            Peeked::Kind(_) => self.ask_for_part(Request::Variable, index as u32, 0),
        }
    }

    fn field(&mut self, record: u32, name: &str) -> Result<Option<Part>> {
        self.ask(Request::Field, record, 0, Some(name))
    }

    fn field_names(&mut self, record: u32) -> Result<Vec<String>> {
        self.ask_for_names(Request::FieldNames, record)
    }

    fn length(&mut self, list: u32) -> Result<usize> {
        Ok(expect_number(&self.ask_for_value(Request::Length, list)?)? as usize)
    }

    fn count(&mut self, list: u32) -> Result<usize> {
        Ok(expect_number(&self.ask_for_value(Request::Count, list)?)? as usize)
    }

    fn element(&mut self, list: u32, index: usize) -> Result<Part> {
        self.ask_for_part(Request::Element, list, index)
    }

    fn copy(&mut self, object: u32, _: usize) -> Result<Value> {
        self.ask_for_value(Request::Copy, object)
    }
}

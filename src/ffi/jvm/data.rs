//! A Java `HostData` as the [`Data`] of a run.

use jni::sys::jvalue;

use super::env::Jvm;
use super::members::{DATA_IS_FROM_FULL_RUNS, DATA_KIND, DATA_NAMES, DATA_READ, Member};
use super::types::{JavaString, Object};
use crate::compile::choice::{Held, Kinds};
use crate::error::Result;
use crate::limits;
use crate::syntax::characters;
use crate::value::Value;
use crate::vm::Data;

/// By the number that `HostData.kind` gives.
const KINDS: [Held; 3] = [Held::Nothing, Held::Number, Held::Other];

pub struct JavaData<'a> {
    jvm: &'a Jvm,
    data: Object,
    /// What is left of the memory limit.
    room: usize,
}

impl<'a> JavaData<'a> {
    pub fn new(jvm: &'a Jvm, data: Object) -> Self {
        Self { jvm, data, room: limits::DEFAULT_MEMORY }
    }

    fn ask(&self, question: &Member, name: &str) -> Result<i32> {
        // An earlier question that cannot fail may have left an exception.
        self.jvm.check()?;
        let name = self.jvm.new_string(name)?;
        let answer = self.jvm.call_for_int(question, &[jvalue { l: self.data.0 }, jvalue { l: name.0 }]);
        self.jvm.release(name);
        answer
    }
}

impl Kinds for JavaData<'_> {
    fn kind(&mut self, name: &str) -> Result<Held> {
        Ok(KINDS[self.ask(&DATA_KIND, name)? as usize])
    }

    fn names(&mut self) -> Vec<String> {
        let names = self.jvm.check().and_then(|()| self.jvm.call_for_object(&DATA_NAMES, &[jvalue { l: self.data.0 }]));
        names.and_then(|names| self.jvm.strings(names)).unwrap_or_default()
    }

    fn is_from_full_runs(&mut self, name: &str) -> bool {
        self.ask(&DATA_IS_FROM_FULL_RUNS, name).is_ok_and(|answer| answer != 0)
    }
}

impl Data for JavaData<'_> {
    fn read(&mut self, name: &str, fields: &[&str]) -> Result<(Value, usize)> {
        let jvm = self.jvm;
        jvm.check()?;
        let (name, followed) = (jvm.new_string(name)?, jvm.new_array(&[0i32])?);
        let fields = jvm.new_objects(fields, |field| jvm.new_string(field))?;
        let [data, name_value, fields_value, followed_value] =
            [self.data.0, name.0, fields.0, followed.0].map(|object| jvalue { l: object });
        let room = jvalue { j: self.room as i64 };
        let packed = jvm.call_for_object(&DATA_READ, &[data, name_value, fields_value, followed_value, room])?;
        let (value, count) = (jvm.unpack(packed, limits::DEFAULT_MEMORY)?, jvm.values(followed)?[0]);
        for reference in [name.erased(), fields.erased(), followed.erased(), packed.erased()] {
            jvm.release(reference);
        }
        self.room = self.room.saturating_sub(value.size());
        Ok((value, count as usize))
    }
}

natives! {
    fn normalizeName(jvm, name: JavaString) -> JavaString {
        jvm.new_string(&characters::normalize(&jvm.string(name)))
    }
}

//! The variables behind the host's data, in a run that does not hold a VM.

use compact_str::CompactString;
use foldhash::HashMap;

use super::bind::Witness;
use super::frame::Frame;
use super::storage::Storage;
use crate::compile::choice::{Held, Kinds};
use crate::program::{CONSTANTS, Program};
use crate::value::Value;

pub enum Defaults {
    /// `pi` and `e`.
    Constants,
    /// Each with whether only runs in the full reading have set it.
    Copied(HashMap<CompactString, (Value, bool)>),
}

impl Defaults {
    /// A copy of those variables of a VM that `program` may read.
    pub(super) fn of<S: Storage>(program: &Program, frame: &Frame<'_, S>) -> Self {
        let (mut copies, mut vm) = (HashMap::default(), Witness::new(frame));
        for name in program.names_read() {
            if let Some(value) =
                frame.state.names.find(&name).and_then(|slot| frame.value_for(program.is_decimal, slot))
            {
                let is_from_full_runs = vm.is_from_full_runs(&name);
                copies.insert(name, (value, is_from_full_runs));
            }
        }
        Self::Copied(copies)
    }

    pub fn value(&self, name: &str) -> Option<Value> {
        match self {
            Self::Constants => CONSTANTS.iter().find(|constant| constant.0 == name).map(|constant| constant.1.into()),
            Self::Copied(copies) => copies.get(name).map(|copy| copy.0.clone()),
        }
    }

    pub fn is_from_full_runs(&self, name: &str) -> bool {
        matches!(self, Self::Copied(copies) if copies.get(name).is_some_and(|copy| copy.1))
    }

    pub fn names(&self) -> Vec<String> {
        match self {
            Self::Constants => CONSTANTS.map(|(name, _)| name.to_owned()).into(),
            Self::Copied(copies) => copies.keys().map(CompactString::to_string).collect(),
        }
    }
}

pub fn held(value: &Value) -> Held {
    if value.is_number() { Held::Number } else { Held::Other }
}

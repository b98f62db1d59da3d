//! What a program may ask of the host's data, over all of its readings.

use compact_str::CompactString;
use indexmap::IndexSet;

use super::readings::variant;
use crate::error::Result;
use crate::program::Program;
use crate::program::readings::Variant;
use crate::syntax::characters::{normalize, plain};
use crate::syntax::script::Callable;

pub type NameSet = IndexSet<CompactString, foldhash::fast::RandomState>;

impl Program {
    /// Whether a run may read each of `names`. A binding need not convert the other columns of a table.
    pub fn reads_names(&self, names: &[&str]) -> Vec<bool> {
        let read = self.names_read();
        names.iter().map(|name| read.contains(&normalize(name))).collect()
    }

    /// Every name whose value or kind can matter to a run.
    pub fn names_read(&self) -> NameSet {
        let mut names = NameSet::default();
        for reading in [self.full(), self.plain()].into_iter().flatten() {
            let inputs = reading.variables.iter().filter(|variable| variable.input_at.is_some());
            names.extend(inputs.flat_map(|variable| variable.roots().iter().cloned()));
            names.extend(reading.readings.built_ins.iter().map(|(name, _)| name.clone()));
        }
        names.extend(self.readings.indexed.iter().cloned());
        names
    }

    /// Its full reading where no variable hides a built-in, if it has one.
    pub(crate) fn full(&self) -> Option<&Self> {
        match &self.readings.origin {
            Some(origin) => variant(self, origin, &Variant::default()).ok(),
            None => self.readings.is_full.then_some(self),
        }
    }

    /// The reading that gives the result of every run in which just the variables that `exists` admits have values,
    /// whatever kinds they hold. `None` if that depends on the kinds.
    pub(crate) fn settled_reading(&self, exists: &mut dyn FnMut(&str) -> Result<bool>) -> Result<Option<&Self>> {
        let Some(full) = self.full() else { return Ok(None) };
        for (name, _) in &full.readings.built_ins {
            if exists(name)? {
                return Ok(None);
            }
        }
        let Some(plain) = self.plain().filter(|_| !self.readings_agree_on_numbers()) else { return Ok(Some(full)) };
        for variable in plain.variables.iter().filter(|variable| variable.needed_at.is_some()) {
            if !exists(&variable.name)? {
                return Ok(Some(full));
            }
        }
        Ok(None)
    }

    /// Only the words of the full reading and square brackets mean two things. An earlier text may have either.
    fn readings_agree_on_numbers(&self) -> bool {
        let Some(origin) = &self.readings.origin else { return false };
        !self.readings.is_full
            && origin.imports.iter().all(|import| matches!(import, Callable::Host(_)))
            && !self.source.chars().any(|c| plain(c) == '[')
    }
}

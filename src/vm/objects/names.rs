//! What each name means in a run on the host's objects: a variable of theirs, or else a default.

use compact_str::CompactString;

use super::{Objects, Part};
use crate::compile::choice::{self, Choice, Held, Kinds};
use crate::error::Result;
use crate::program::Program;
use crate::vm::defaults::{Defaults, held};

pub struct Names<'a> {
    pub objects: &'a mut dyn Objects,
    defaults: Defaults,
    /// Whether no getter need run to choose the reading.
    is_settled: bool,
    /// What the getters gave that had to run for it.
    read: Vec<(CompactString, Part)>,
}

impl<'a> Names<'a> {
    pub fn new(objects: &'a mut dyn Objects, defaults: Defaults) -> Self {
        Self { objects, defaults, is_settled: true, read: Vec::new() }
    }

    pub fn choose<'p>(&mut self, program: &'p Program) -> Result<Choice<'p>> {
        self.is_settled = self.settled_reading(program)?.is_some();
        choice::choose(program, self)
    }

    /// The reading for these variables, if their kinds make no difference to it.
    pub fn settled_reading<'p>(&mut self, program: &'p Program) -> Result<Option<&'p Program>> {
        Ok(program.settled_reading(&mut |name| self.exists(name))?.filter(|_| program.readings.origin.is_some()))
    }

    pub fn exists(&mut self, name: &str) -> Result<bool> {
        Ok(self.objects.peek(name)? != Some(Held::Nothing) || self.defaults.value(name).is_some())
    }

    /// Reads a variable that exists.
    pub fn read(&mut self, name: &str) -> Result<Part> {
        if let Some((_, part)) = self.read.iter().find(|read| read.0 == name) {
            return Ok(part.clone());
        }
        match self.defaults.value(name) {
            Some(value) if self.objects.peek(name)? == Some(Held::Nothing) => Ok(Part::Value(value)),
            _ => self.objects.variable(name),
        }
    }
}

impl Kinds for Names<'_> {
    fn kind(&mut self, name: &str) -> Result<Held> {
        Ok(match self.objects.peek(name)? {
            Some(Held::Nothing) => self.defaults.value(name).as_ref().map_or(Held::Nothing, held),
            Some(held) => held,
            None if self.is_settled => Held::Other,
            None => {
                let part = self.read(name)?;
                if self.read.iter().all(|read| read.0 != name) {
                    self.read.push((name.into(), part.clone()));
                }
                if let Part::Value(value) = &part { held(value) } else { Held::Other }
            }
        })
    }

    fn names(&mut self) -> Vec<String> {
        [self.objects.names(), self.defaults.names()].concat()
    }

    fn is_from_full_runs(&mut self, name: &str) -> bool {
        if self.defaults.is_from_full_runs(name) {
            return self.objects.peek(name).is_ok_and(|held| held == Some(Held::Nothing));
        }
        self.objects.is_from_full_runs(name)
    }
}

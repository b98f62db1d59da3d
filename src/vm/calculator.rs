//! Evaluates text at once, remembering `ans`, variables and definitions.
//!
//! A formula seen for the first time is evaluated straight from its tree, which costs less than compiling it. One
//! that comes again is compiled and kept.

use std::hash::BuildHasher;
use std::sync::Arc;

use foldhash::HashMap;
use smallvec::SmallVec;

use super::Vm;
use crate::compile::{self, Compiler};
use crate::engine::Host;
use crate::error::Result;
use crate::program::Program;
use crate::syntax;
use crate::syntax::definitions::{Definitions, Library};
use crate::syntax::tree::{NodeId, Op, Tree};

/// The cache is emptied when its programs pass this size.
const MOST_CACHED_BYTES: usize = 4 << 20;
const SIGHTINGS: usize = 1024;
const LISTED_SIGHTINGS: usize = 16;

/// The interpreter behind `jeval`, `peval`, `ceval` and the command line.
pub struct Calculator {
    vm: Vm,
    ans: u32,
    definitions: Definitions,
    /// By text. Programs read variables when they run, so only a change of definitions makes them stale.
    cache: HashMap<Box<str>, Program>,
    cached_bytes: usize,
    /// The hashes of texts seen lately.
    sightings: Vec<u32>,
}

impl Default for Calculator {
    fn default() -> Self {
        Self::new()
    }
}

impl Calculator {
    /// A calculator with the default variables and no definitions.
    pub fn new() -> Self {
        let vm = Vm::new();
        let ans = vm.lock().and_then(|frame| frame.slot_with_value("ans")).expect("a new VM is free and has `ans`");
        let (definitions, cache) = (Definitions::default(), HashMap::default());
        Self { vm, ans, definitions, cache, cached_bytes: 0, sightings: Vec::new() }
    }

    /// Its variables and settings.
    pub fn vm(&self) -> &Vm {
        &self.vm
    }

    /// A compiler that starts with its definitions.
    pub fn compiler(&self) -> Compiler {
        Compiler::with(self.definitions.clone())
    }

    /// Evaluates a formula or script and stores its value in `ans`. If that fails, nothing has changed.
    pub fn eval(&mut self, source: &str, host: &mut dyn Host) -> Result<f64> {
        let value = match self.cache.get(source) {
            Some(program) => self.vm.run_with(program, host)?,
            None => self.eval_uncached(source, host)?,
        };
        self.vm.lock()?.set(self.ans, value);
        Ok(value)
    }

    fn eval_uncached(&mut self, source: &str, host: &mut dyn Host) -> Result<f64> {
        let is_repeated = self.has_seen(source);
        let script = syntax::parse(source, &self.definitions)?;
        if !is_repeated && let Some(value) = self.fold(&script.tree) {
            return Ok(value);
        }
        let library = Library::new(source, script);
        let program = compile::compile(&library, true)?;
        let value = self.vm.run_with(&program, host)?;
        let defines = !library.script.functions.is_empty();
        if defines || self.cached_bytes > MOST_CACHED_BYTES {
            self.cache.clear();
            self.cached_bytes = 0;
        }
        if defines {
            self.definitions.insert_all(&Arc::new(library));
        } else if is_repeated && program.footprint() < MOST_CACHED_BYTES {
            self.cached_bytes += program.footprint();
            self.cache.insert(source.into(), program);
        }
        Ok(value)
    }

    /// Notes a text, and says whether it came lately too.
    fn has_seen(&mut self, source: &str) -> bool {
        let hash = (self.cache.hasher().hash_one(source) >> 32) as u32;
        // A short list comes first, so that a calculator that is hardly used stays small.
        if self.sightings.len() < LISTED_SIGHTINGS {
            let is_repeated = self.sightings.contains(&hash);
            self.sightings.push(hash);
            return is_repeated;
        }
        self.sightings.resize(SIGHTINGS, 0);
        std::mem::replace(&mut self.sightings[hash as usize % SIGHTINGS], hash) == hash
    }

    /// The value of a tree that is all arithmetic on variables that have values.
    fn fold(&self, tree: &Tree) -> Option<f64> {
        let mut frame = self.vm.lock().ok()?;
        let mut values: SmallVec<[f64; 64]> = SmallVec::with_capacity(tree.nodes.len());
        for id in 0..tree.nodes.len() as NodeId {
            let value = match tree.op(id) {
                Op::Variable(name) => frame.value(&tree.names[name])?,
                _ => tree.fold(id, |child| values[child as usize])?,
            };
            values.push(value);
        }
        values.last().copied()
    }
}

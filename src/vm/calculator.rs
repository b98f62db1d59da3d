//! Evaluates text at once, remembering `ans`, variables and definitions.
//!
//! A formula seen for the first time is evaluated straight from its tree, which costs less than compiling it. One
//! that comes again is compiled and kept.

use std::hash::BuildHasher;
use std::sync::Arc;

use foldhash::HashMap;
use smallvec::SmallVec;

use super::names::ANS;
use super::{Vm, Wanted};
use crate::compile::{self, Compiler};
use crate::engine::Host;
use crate::error::Result;
use crate::footprint::Counted;
use crate::program::Program;
use crate::syntax;
use crate::syntax::definitions::Definitions;
use crate::syntax::host::{Console, Dialect};
use crate::syntax::reading::Reading;
use crate::syntax::script::{Library, Script};
use crate::syntax::tree::{NodeId, Op};
use crate::value::Value;

/// The cache is emptied when its programs pass this size.
const MOST_CACHED_BYTES: usize = 4 << 20;
const SIGHTINGS: usize = 1024;
const LISTED_SIGHTINGS: usize = 16;

/// The interpreter behind `jeval`, `peval`, `ceval` and the command line.
pub struct Calculator {
    vm: Vm,
    definitions: Definitions,
    /// By text. Programs read variables when they run, so only a change of definitions makes them stale.
    cache: HashMap<Box<str>, (Program, Counted)>,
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
        Self::with_console(Console::None)
    }

    /// As [`Self::new`], for texts that may call `print`, or `input` too.
    pub fn with_console(console: Console) -> Self {
        Self::of(Dialect { console, ..Dialect::default() })
    }

    /// As [`Self::with_console`], with decimals for numbers.
    pub fn decimal(console: Console) -> Self {
        Self::of(Dialect { console, is_decimal: true, ..Dialect::default() })
    }

    fn of(dialect: Dialect) -> Self {
        let (definitions, cache) = (Definitions::of(&[], dialect), HashMap::default());
        Self { vm: Vm::new(), definitions, cache, cached_bytes: 0, sightings: Vec::new() }
    }

    /// Its variables and settings.
    pub fn vm(&self) -> &Vm {
        &self.vm
    }

    /// A compiler that starts with its definitions.
    pub fn compiler(&self) -> Compiler {
        Compiler::with(self.definitions.clone())
    }

    /// Evaluates a formula or script for a number, and stores that in `ans`. If it fails, nothing has changed.
    pub fn eval(&mut self, source: &str, host: &mut dyn Host) -> Result<f64> {
        Ok(self.answer(source, Wanted::Number, host)?.as_number().unwrap_or(f64::NAN))
    }

    /// As [`Self::eval`], for a value of any kind.
    pub fn eval_value(&mut self, source: &str, host: &mut dyn Host) -> Result<Value> {
        self.answer(source, Wanted::Any, host)
    }

    fn answer(&mut self, source: &str, wanted: Wanted, host: &mut dyn Host) -> Result<Value> {
        if let Some((program, _)) = self.cache.get(source) {
            return self.vm.answer(program, wanted, host);
        }
        let is_repeated = self.has_seen(source);
        let script = syntax::parse(source, &self.definitions)?;
        if !is_repeated && let Some(number) = self.fold(&script) {
            return Ok(number.into());
        }
        let library = Library::new(source, script);
        let program = compile::compile(&library, true)?;
        let value = self.vm.answer(&program, wanted, host)?;
        let defines = !library.script.functions.is_empty();
        if defines || self.cached_bytes > MOST_CACHED_BYTES {
            self.cache.clear();
            self.cached_bytes = 0;
        }
        if defines {
            self.definitions.insert_all(&compile::library_that_ran(Arc::new(library), &program));
        } else if is_repeated && program.footprint() < MOST_CACHED_BYTES {
            self.cached_bytes += program.footprint();
            let counted = Counted::new(program.footprint());
            self.cache.insert(source.into(), (program, counted));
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

    /// Evaluates a plain text that is all arithmetic on variables that hold numbers, and stores the result in `ans`.
    fn fold(&self, script: &Script) -> Option<f64> {
        if script.reading != Reading::Plain || !script.words.is_empty() {
            return None;
        }
        let tree = &script.tree;
        let mut frame = self.vm.lock().ok()?;
        let mut values: SmallVec<[f64; 64]> = SmallVec::with_capacity(tree.nodes.len());
        for id in 0..tree.nodes.len() as NodeId {
            let value = match tree.op(id) {
                Op::Variable(name) => frame.number(&tree.names[name])?,
                _ => tree.fold(id, |child| values[child as usize])?,
            };
            values.push(value);
        }
        let result = values.last().copied()?;
        frame.drop_other(ANS);
        frame.set(ANS, result);
        Some(result)
    }
}

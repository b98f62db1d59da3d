//! A script whose functions outlive its compilation. They keep calling what they were compiled with.

use std::sync::Arc;

use compact_str::CompactString;

use super::definitions::{Callable, Definitions};
use super::reading::{Reading, Shadows};
use super::script::{Script, UserFunction};
use crate::footprint::Counted;
use crate::memo::Memo;

pub struct Library {
    pub source: Arc<str>,
    pub script: Script,
    /// The source in the full reading, by those shadows that bear on it. `None` if it has no such reading.
    full_readings: Memo<Vec<CompactString>, Option<Script>>,
    _counted: Counted,
}

impl Library {
    pub fn new(source: impl Into<Arc<str>>, script: Script) -> Self {
        let source: Arc<str> = source.into();
        let bytes = if script.functions.is_empty() { 0 } else { source.len() + script.footprint() };
        Self { source, script, full_readings: Memo::default(), _counted: Counted::new(bytes) }
    }

    /// Its script in the full reading, if it has one.
    pub fn in_full(&self, shadows: &Shadows) -> Option<&Script> {
        let mentions = |name: &&CompactString| self.script.tree.names.find(name).is_some();
        let shadows: Vec<CompactString> = shadows.iter().filter(mentions).cloned().collect();
        if self.script.reading == Reading::Full && shadows.is_empty() {
            return Some(&self.script);
        }
        let definitions = || Definitions::of(&self.script.imports, self.script.dialect);
        let parse = || super::parse_full(&self.source, &definitions(), &shadows).ok();
        self.full_readings.get_or_insert_with(&shadows, parse).as_ref()
    }

    /// One of its functions in the full reading. One that only the plain reading has, as in `f[x] = 2x`, stays plain.
    pub fn function_in_full(&self, index: u32, shadows: &Shadows) -> UserFunction<'_> {
        let plain = UserFunction { script: &self.script, function: &self.script.functions[index as usize] };
        let Some(script) = self.in_full(shadows) else { return plain };
        // The full reading may lack some functions, but has no others, so the match is here or before.
        let mut candidates = script.functions.iter().take(index as usize + 1).rev();
        let function = candidates.find(|function| script.tree.names[function.name] == *plain.name());
        function.map_or(plain, |function| UserFunction { script, function })
    }

    /// Gives up its hold on other libraries.
    fn take_imports(&mut self) -> Vec<Callable> {
        // The other readings import the same functions, so they go first.
        self.full_readings = Memo::default();
        std::mem::take(&mut self.script.imports)
    }
}

impl Drop for Library {
    /// Each redefinition can add a link to a chain of libraries, so the chain is taken apart in a loop.
    fn drop(&mut self) {
        let mut imports = self.take_imports();
        while let Some(import) = imports.pop() {
            if let Callable::User(library, _) = import
                && let Some(mut last_owned) = Arc::into_inner(library)
            {
                imports.append(&mut last_owned.take_imports());
            }
        }
    }
}

//! Reads the functions of earlier texts again, in the full reading.

use compact_str::CompactString;

use super::definitions::Definitions;
use super::reading::{Reading, Shadows};
use super::script::{Callable, Library, Resolved, Script, UserFunction};
use super::tree::Callee;

impl Library {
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
}

impl Script {
    /// As [`Self::resolve`], with a function from an earlier text in its full reading.
    pub fn resolve_in_full(&self, callee: Callee, shadows: &Shadows) -> Resolved<'_> {
        if let Callee::Imported(import) = callee
            && let Callable::User(library, index) = &self.imports[import as usize]
        {
            return Resolved::User(library.function_in_full(*index, shadows));
        }
        self.resolve(callee)
    }
}

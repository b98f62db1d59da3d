//! Finds what a rule's kernel may take for granted, from one sample of its data.

use compact_str::CompactString;

use super::{Names, Objects};
use crate::compile::choice::{self, Held, Kinds};
use crate::engine::kernel::rule::{Assumptions, Entry};
use crate::error::Result;
use crate::program::{Program, Variable};
use crate::value::Value;
use crate::vm::defaults::Defaults;

/// Notes each question about a variable, with its answer.
struct Witness<'a> {
    names: Names<'a>,
    answers: Vec<(CompactString, Held)>,
}

impl Kinds for Witness<'_> {
    fn kind(&mut self, name: &str) -> Result<Held> {
        let held = self.names.kind(name)?;
        if self.answers.iter().all(|answer| answer.0 != name) {
            self.answers.push((name.into(), held));
        }
        Ok(held)
    }

    fn names(&mut self) -> Vec<String> {
        Vec::new()
    }
}

impl Program {
    /// The reading that runs on `sample`, and what other data must have in common with it to get that reading too.
    pub(crate) fn assumptions(&self, sample: &mut dyn Objects, is_map: bool) -> Result<Assumptions<'_>> {
        let (mut names, mut absent) = (Names::new(sample, Defaults::Constants), Vec::new());
        let settled = self.settled_reading(&mut |name| {
            let exists = names.exists(name)?;
            absent.extend((!exists).then(|| name.into()));
            Ok(exists)
        })?;
        names.choose(self)?;
        let mut witness = Witness { names, answers: Vec::new() };
        let settled = settled.filter(|_| self.readings.origin.is_some());
        let reading = settled.map_or_else(|| choice::choose(self, &mut witness).map(|choice| choice.program), Ok)?;
        let mut inputs = Vec::new();
        for variable in &reading.variables {
            inputs.push(variable.input_at.map(|_| input(variable, &mut witness, &mut absent)).transpose()?);
        }
        let mut kinds = Vec::new();
        for (name, held) in witness.answers.into_iter().filter(|_| settled.is_none()) {
            match held {
                Held::Nothing => absent.push(name),
                _ => kinds.push((entry(name, false), held == Held::Number)),
            }
        }
        // A number at the start of a chain makes another variable of it. Behind a getter, that shows only when it runs.
        for (variable, input) in reading.variables.iter().zip(&inputs).filter(|_| is_map && settled.is_some()) {
            if let Some((root, fields)) = input
                && fields + 1 < variable.roots().len()
                && kinds.iter().all(|kind| kind.0 != *root)
            {
                kinds.push((root.clone(), false));
            }
        }
        absent.sort_unstable();
        absent.dedup();
        Ok(Assumptions { reading, inputs, absent, kinds })
    }
}

fn entry(name: CompactString, is_optional: bool) -> Entry {
    Entry { fallback: Defaults::Constants.value(&name).or(is_optional.then_some(Value::Null)), name }
}

/// Where a variable is. Adds to `absent` the names that would put it elsewhere.
fn input(variable: &Variable, kinds: &mut dyn Kinds, absent: &mut Vec<CompactString>) -> Result<(Entry, usize)> {
    let fields = choice::find_root(variable, kinds)?.map_or(0, |root| root.fields);
    let (is_optional, mut roots) = (variable.needed_at.is_none(), variable.roots().iter().cloned());
    absent.extend(roots.by_ref().take(fields));
    let name = roots.next().expect("the root is one of them");
    if is_optional {
        absent.extend(roots);
    }
    Ok((entry(name, is_optional), fields))
}

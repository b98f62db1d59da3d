//! Finds the function that a name means: the text's own, then an earlier definition, then a built-in.

use std::ops::RangeInclusive;

use foldhash::HashMap;

use crate::syntax::builtin::{self, Builtin, Form};
use crate::syntax::definitions::Definitions;
use crate::syntax::layout::Scopes;
use crate::syntax::names::Name;
use crate::syntax::script::Script;
use crate::syntax::tree::{Callee, Op};

/// The node that a call makes, and how many arguments it takes.
pub type Signature = (Op, RangeInclusive<usize>);

pub struct Functions<'a> {
    pub definitions: &'a Definitions,
    scopes: Option<&'a Scopes>,
    /// The index of each function among the script's `imports`.
    imports: Option<HashMap<Name, u32>>,
    /// The function whose body is being read.
    pub current: Option<u32>,
}

impl<'a> Functions<'a> {
    pub fn new(definitions: &'a Definitions, scopes: Option<&'a Scopes>) -> Self {
        Self { definitions, scopes, imports: None, current: None }
    }

    /// The user's or host's function of this name, if it can take `wanted` arguments.
    pub fn defined(&mut self, script: &mut Script, name: Name, wanted: Option<usize>) -> Option<Signature> {
        let text = &script.tree.names[name];
        let fits = |arity: &RangeInclusive<usize>| wanted.is_none_or(|wanted| arity.contains(&wanted));
        if let Some(&index) = self.scopes.and_then(|scopes| scopes.functions.get(&name)) {
            let arity = script.resolve(Callee::Own(index)).arity();
            let means_builtin = self.current == Some(index) && builtin::find_released(text).is_some();
            return (!means_builtin && fits(&arity)).then_some((Op::Call(Callee::Own(index)), arity));
        }
        let callable = self.definitions.get(text).filter(|callable| fits(&callable.resolve().arity()))?;
        let index = *self.imports.get_or_insert_default().entry(name).or_insert_with(|| {
            script.imports.push(callable.clone());
            script.imports.len() as u32 - 1
        });
        Some((Op::Call(Callee::Imported(index)), callable.resolve().arity()))
    }
}

pub fn signature(builtin: &'static Builtin) -> Signature {
    let op = match builtin.form {
        Form::If => Op::If,
        Form::Random => Op::Random,
        Form::Coalesce => Op::Coalesce,
        _ => Op::Builtin(builtin),
    };
    (op, builtin.form.arity())
}

//! Every operation, by name.

use super::{Operation, functions, operators};

impl Operation {
    pub fn all() -> impl Iterator<Item = &'static Self> {
        operators::ALL.iter().chain(functions::ALL).chain(functions::SPREADING).copied()
    }

    pub fn named(name: &str) -> Option<&'static Self> {
        Self::all().find(|operation| operation.name == name)
    }
}

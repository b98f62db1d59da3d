//! The limits of the language, and the errors for passing them.

use crate::error::{Error, Span};

pub const SOURCE_BYTES: usize = 4 << 20;
pub const NESTING: u32 = 1_000;
/// How many fields one command reads after its variable.
pub const CHAINED_FIELDS: usize = 16;
pub const COMMANDS: usize = 4_000_000;
pub const LIVE_REGISTERS: u32 = 1_000_000;
pub const DEFAULT_STEPS: u64 = 100_000_000;
pub const CALL_DEPTH: u32 = 1_000;
/// A loop round, a series term or a call costs one step for each this many commands of its body.
pub const COMMANDS_PER_STEP: u32 = 32;
/// What it costs to make an error and to catch it.
pub const STEPS_PER_CATCH: u64 = 16;
/// A run looks for an interrupt each time it has taken this many steps.
pub const STEPS_PER_POLL: u64 = 1 << 14;
/// The greatest size of one value, and of all that a run or a VM's variables hold, unless the host sets another.
pub const DEFAULT_MEMORY: usize = 64 << 20;
/// How many lists and records may lie inside one another.
pub const VALUE_DEPTH: usize = 64;
/// Reading or copying this many bytes of a text, a list or a record costs one step.
pub const BYTES_PER_STEP: usize = 64;
/// What it costs to compare a missing field's name with one that exists.
pub const STEPS_PER_SUGGESTION: u64 = 8;

pub fn source_too_long(span: Span) -> Error {
    Error::limit("the source is longer than the limit of 4 MiB", span)
}

pub fn nested_too_deeply(span: Span) -> Error {
    Error::limit("the nesting is deeper than the limit of 1,000", span)
}

pub fn too_many_commands(span: Span) -> Error {
    Error::limit("the program is longer than the limit of 4,000,000 commands", span)
}

pub fn too_many_registers(span: Span) -> Error {
    Error::limit("more registers are needed than the limit of 1,000,000", span)
}

pub fn too_many_steps(limit: u64, span: Span) -> Error {
    Error::step_limit(format!("the run took more than the step limit of {limit}"), span)
}

#[cold]
pub fn too_much_work() -> Error {
    Error::step_limit("this would take the run past the step limit", Span::default())
}

#[cold]
pub fn too_much_memory(limit: usize) -> Error {
    const MIB: usize = 1 << 20;
    let amount = if limit >= MIB && limit.is_multiple_of(MIB) {
        format!("{} MiB", limit / MIB)
    } else {
        format!("{limit} bytes")
    };
    Error::limit(format!("the values need more than the memory limit of {amount}"), Span::default())
        .with_help("check that nothing grows for ever; a program that has a VM can call `setMemoryLimit`")
}

#[cold]
pub fn value_too_deep() -> Error {
    Error::limit("the depth of a value passed the limit of 64", Span::default())
}

pub fn calls_too_deep(span: Span) -> Error {
    Error::limit("the call depth passed the limit of 1,000", span).with_help("check that the recursion ends")
}

pub fn interrupted(span: Span) -> Error {
    Error::limit("the run was interrupted", span)
}

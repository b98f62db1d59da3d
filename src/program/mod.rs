//! Commands in, a checked [`Program`] out.
//!
//! `text` reads and writes machine code. `link` checks commands, from the compiler or from text, and lowers them to
//! the `instruction`s that the engines read. `inputs` finds the variables that need a value when a run starts,
//! and `readings` holds the other meanings that a text may have. `fetching` derives a program that reads the host's data
//! as it goes, with the analysis in `flow`. `catching` finds the programs that handle errors and yet stay on numbers.

mod catching;
pub mod command;
pub mod fetching;
pub mod flow;
mod inputs;
pub mod instruction;
mod link;
mod literal;
#[cfg(feature = "native")]
pub mod native;
pub mod readings;
mod relink;
mod text;
pub mod tuned;
mod variables;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use once_cell::race::OnceBox;

use crate::error::{Error, Result, Span};
use crate::syntax::host::HostFunction;
use crate::value::Value;
use command::{Command, CommandClass};
use instruction::{Call, Cell, Routine, Site, ValueInstruction};
use link::FindHost;
use readings::Readings;
pub use text::is_machine_code;
use tuned::Tuned;
pub use variables::CONSTANTS;
pub(crate) use variables::Variable;

/// The length of a register file that `.initReg` has not grown.
pub const DEFAULT_REGISTERS: u32 = 16;

/// Compiled code. It never changes, and threads may share it.
pub struct Program {
    /// Never used twice in a process, unlike an address.
    pub(crate) id: u64,
    pub(crate) source: Arc<str>,
    commands: Vec<Command>,
    /// The main code comes first.
    pub(crate) routines: Vec<Routine>,
    pub(crate) calls: Vec<Call>,
    arguments: Vec<Cell>,
    pub(crate) variables: Vec<Variable>,
    hosts: Vec<HostFunction>,
    sites: Vec<Span>,
    pub(crate) uses_random: bool,
    pub(crate) value_instructions: Vec<ValueInstruction>,
    /// Whether it needs cells that hold values, whatever its variables are.
    pub(crate) has_values: bool,
    /// Whether it calls `print` or `input`.
    pub(crate) uses_console: bool,
    pub(crate) is_decimal: bool,
    pub(crate) ends_in_definition: bool,
    pub(crate) readings: Readings,
    tuned: OnceBox<Option<Tuned>>,
    #[cfg(feature = "native")]
    pub(crate) native: native::Native,
}

impl Program {
    /// Checks `commands`, whose `spans` refer to `source`. Its host functions start with `hosts`.
    pub(crate) fn link(
        commands: Vec<Command>,
        spans: &[Span],
        source: Arc<str>,
        find_host: FindHost<'_>,
        hosts: &[HostFunction],
    ) -> Result<Self> {
        static NEXT_ID: AtomicU64 = AtomicU64::new(1);
        let mut program = Self {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            source,
            commands: Vec::new(),
            routines: Vec::new(),
            calls: Vec::new(),
            arguments: Vec::new(),
            variables: Vec::new(),
            hosts: hosts.to_vec(),
            sites: Vec::new(),
            uses_random: false,
            value_instructions: Vec::new(),
            has_values: false,
            uses_console: false,
            is_decimal: false,
            ends_in_definition: false,
            readings: Readings::default(),
            tuned: OnceBox::new(),
            #[cfg(feature = "native")]
            native: native::Native::default(),
        };
        link::link(&mut program, &commands, spans, find_host).map_err(|error| program.locate(error))?;
        program.commands = commands;
        Ok(program)
    }

    /// A copy that can only be run, on values: it has no commands and no other readings.
    fn copy_of_code(&self) -> Self {
        Self {
            source: self.source.clone(),
            commands: Vec::new(),
            routines: self.routines.clone(),
            calls: self.calls.clone(),
            arguments: self.arguments.clone(),
            variables: self.variables.clone(),
            hosts: self.hosts.clone(),
            sites: self.sites.clone(),
            value_instructions: self.value_instructions.clone(),
            has_values: true,
            readings: Readings::default(),
            tuned: OnceBox::new(),
            #[cfg(feature = "native")]
            native: native::Native::default(),
            ..*self
        }
    }

    /// Reads and checks machine code that calls no host function.
    pub fn decode(text: &str) -> Result<Self> {
        Self::decode_with(text, &|_| None)
    }

    /// Reads and checks machine code, asking `find_host` for each host function that it names.
    pub fn decode_with(text: &str, find_host: &dyn Fn(&str) -> Option<HostFunction>) -> Result<Self> {
        let (commands, spans) = text::read(text).map_err(|error| error.within(text))?;
        Self::link_machine_code(commands, &spans, text.into(), find_host)
    }

    /// The machine code, with a newline after each command.
    pub fn encode(&self) -> String {
        let mut code = String::new();
        for command in &self.commands {
            text::write(&mut code, command);
            code.push('\n');
        }
        code
    }

    /// The class of each command. There is at least one.
    pub fn classes(&self) -> impl ExactSizeIterator<Item = CommandClass> {
        self.commands.iter().map(Command::class)
    }

    /// The text of one command.
    pub fn line(&self, index: usize) -> Option<String> {
        let mut line = String::new();
        text::write(&mut line, self.commands.get(index)?);
        Some(line)
    }

    /// The host functions that it calls, under their names in its machine code. A [`Host`](crate::Host) is given an index into these.
    pub fn hosts(&self) -> &[HostFunction] {
        &self.hosts
    }

    /// Whether a run can count steps or call the host, and so can take long.
    pub fn may_run_long(&self) -> bool {
        !self.sites.is_empty() || self.has_values
    }

    /// Whether its numbers are decimals. [`Decimal::of`](crate::Decimal::of) then gives the exact value of each that it
    /// returns or passes to a host function.
    pub fn is_decimal(&self) -> bool {
        self.is_decimal
    }

    /// Whether its text ends in a definition, so that an interpreter leaves `ans` alone.
    pub fn ends_in_definition(&self) -> bool {
        self.ends_in_definition
    }

    /// The result of a run for a caller that takes only a number. Null is NaN.
    pub fn number_from(&self, result: &Value) -> Result<f64> {
        result.as_number().ok_or_else(|| {
            let error = Error::type_error(format!("a number is wanted, and the result is {}", result.describe()))
                .with_help("make it give a number; for any kind, a program can call `runValue` or `value`");
            self.locate(error.at(self.routines[0].spans.last().copied().unwrap_or_default()))
        })
    }

    pub(crate) fn arguments(&self, call: &Call) -> &[Cell] {
        &self.arguments[call.arguments.clone()]
    }

    pub(crate) fn error_at(&self, site: Site, error: impl FnOnce(Span) -> Error) -> Error {
        self.locate(error(self.sites.get(site as usize).copied().unwrap_or_default()))
    }

    pub(crate) fn locate(&self, error: Error) -> Error {
        error.within(self.source.clone())
    }

    /// Roughly how many bytes it holds.
    pub fn footprint(&self) -> usize {
        size_of::<Self>() + self.source.len() + self.commands.len() * 2 * size_of::<Command>()
    }
}

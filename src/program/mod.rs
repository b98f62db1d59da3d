//! Commands in, a checked [`Program`] out.
//!
//! `text` reads and writes machine code. `link` checks commands, from the compiler or from text, and lowers them to
//! the `instruction`s that the engines read. `inputs` finds the variables that need a value when a run starts.

pub mod command;
mod inputs;
pub mod instruction;
mod link;
mod quoted_text;
mod relink;
mod text;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use compact_str::CompactString;

use crate::error::{Error, Result, Span};
use crate::syntax::definitions::HostFunction;
use crate::syntax::unknown;
use command::{Command, CommandClass};
use instruction::{Call, Cell, Routine, Site};
pub use text::is_machine_code;

/// The length of a register file that `.initReg` has not grown.
pub const DEFAULT_REGISTERS: u32 = 16;

/// Compiled code. It never changes, and threads may share it.
pub struct Program {
    /// Never used twice in a process, unlike an address.
    pub(crate) id: u64,
    source: Arc<str>,
    commands: Vec<Command>,
    /// The main code comes first.
    pub(crate) routines: Vec<Routine>,
    pub(crate) calls: Vec<Call>,
    arguments: Vec<Cell>,
    pub(crate) variables: Vec<Variable>,
    hosts: Vec<HostFunction>,
    sites: Vec<Span>,
    pub(crate) uses_random: bool,
}

pub(crate) struct Variable {
    pub name: CompactString,
    /// The first use that needs it to have a value when the run starts.
    pub needed_at: Option<Span>,
    pub is_assigned: bool,
}

impl Program {
    /// Checks `commands`, whose `spans` refer to `source`.
    pub(crate) fn link(
        commands: Vec<Command>,
        spans: &[Span],
        source: Arc<str>,
        find_host: &dyn Fn(&str) -> Option<HostFunction>,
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
            hosts: Vec::new(),
            sites: Vec::new(),
            uses_random: false,
        };
        link::link(&mut program, &commands, spans, find_host).map_err(|error| program.locate(error))?;
        program.commands = commands;
        Ok(program)
    }

    /// Reads and checks machine code that calls no host function.
    pub fn decode(text: &str) -> Result<Self> {
        Self::decode_with(text, &|_| None)
    }

    /// Reads and checks machine code, asking `find_host` for each host function that it names.
    pub fn decode_with(text: &str, find_host: &dyn Fn(&str) -> Option<HostFunction>) -> Result<Self> {
        let (commands, spans) = text::read(text).map_err(|error| error.within(text))?;
        Self::link(commands, &spans, text.into(), find_host)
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

    /// The variables that need a value when a run starts, in order of first use.
    pub fn inputs(&self) -> Vec<&str> {
        self.needed().into_iter().map(|variable| variable.name.as_str()).collect()
    }

    /// Whether a run can count steps or call the host, and so can take long.
    pub fn may_run_long(&self) -> bool {
        !self.sites.is_empty()
    }

    /// An error for each input that is neither in `known` nor `pi` or `e`.
    pub fn check(&self, known: &[&str]) -> Vec<Error> {
        /// Beyond this many, errors come without suggestions, which cost a search each.
        const MOST_SUGGESTIONS: usize = 100;
        let mut names: Vec<CompactString> =
            known.iter().map(|name| crate::syntax::characters::normalize(name)).collect();
        names.extend(CONSTANTS.map(|(name, _)| name.into()));
        let is_known: foldhash::HashSet<&CompactString> = names.iter().collect();
        let unknown = self.needed().into_iter().filter(|variable| !is_known.contains(&variable.name));
        let explain = |(count, variable)| {
            let candidates = if count < MOST_SUGGESTIONS { &names[..] } else { &[] };
            self.unknown(variable, candidates.iter().map(CompactString::as_str))
        };
        let mut errors: Vec<Error> = unknown.enumerate().map(explain).collect();
        Error::share_positions(&mut errors);
        errors
    }

    fn needed(&self) -> Vec<&Variable> {
        let mut needed: Vec<&Variable> =
            self.variables.iter().filter(|variable| variable.needed_at.is_some()).collect();
        needed.sort_by_key(|variable| variable.needed_at.map(|span| span.start));
        needed
    }

    /// The error for `variable` having no value, when the variables `known` have one.
    pub(crate) fn unknown<'a>(&self, variable: &Variable, known: impl Iterator<Item = &'a str>) -> Error {
        let span = variable.needed_at.unwrap_or_default();
        let error = unknown::variable(&variable.name, span, &self.source, known);
        let partly = "it is assigned, but not on every path to this use";
        self.locate(if variable.is_assigned { error.with_help(partly) } else { error })
    }

    pub(crate) fn arguments(&self, call: &Call) -> &[Cell] {
        &self.arguments[call.arguments.clone()]
    }

    pub(crate) fn error_at(&self, site: Site, error: impl FnOnce(Span) -> Error) -> Error {
        self.locate(error(self.sites.get(site as usize).copied().unwrap_or_default()))
    }

    fn locate(&self, error: Error) -> Error {
        error.within(self.source.clone())
    }

    /// Roughly how many bytes it holds.
    pub fn footprint(&self) -> usize {
        size_of::<Self>() + self.source.len() + self.commands.len() * 2 * size_of::<Command>()
    }
}

/// The variables that have a value even where there is no VM.
pub const CONSTANTS: [(&str, f64); 2] = [("pi", std::f64::consts::PI), ("e", std::f64::consts::E)];

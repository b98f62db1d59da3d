//! What a program needs in order to run in another reading than its own. `compile::choice` makes the choice.
//!
//! A compiled text keeps what it was compiled with, and is compiled again when a run needs that. Machine code has no
//! text, so it holds both readings where they differ on numbers.

use std::sync::Arc;

use compact_str::CompactString;

use super::Program;
use super::command::Command;
use super::link::FindHost;
use crate::error::{Error, Result, Span};
use crate::memo::Memo;
use crate::syntax::host::Dialect;
use crate::syntax::script::Callable;

#[derive(Default)]
pub struct Readings {
    /// Whether the program's own code is a full reading.
    pub is_full: bool,
    /// The plain reading, if there is one and the program's own code is not it.
    pub plain: Option<Arc<Program>>,
    /// Whether the plain reading needs a variable that is a word of the full one, and that has a mistake.
    pub lacks_full: bool,
    /// The names that the plain reading calls with square brackets. It does not apply if one holds a value with parts.
    pub indexed: Vec<CompactString>,
    /// The functions and constants in the program's own code that a variable would hide, and where each is used.
    pub built_ins: Vec<(CompactString, Span)>,
    /// `None` for machine code, and for a text that has only one reading.
    pub origin: Option<Origin>,
    pub variants: Memo<Variant, Result<Arc<Program>>>,
    /// See [`Program::fetching`].
    pub fetching: Memo<(), Box<Program>>,
}

/// With the source, all that it takes to compile a text again.
pub struct Origin {
    pub imports: Vec<Callable>,
    pub dialect: Dialect,
    pub optimize: bool,
}

/// Which compilation of the full reading a run needs.
#[derive(Clone, Default, PartialEq)]
pub struct Variant {
    /// The built-ins that variables hide, sorted.
    pub shadows: Vec<CompactString>,
    /// Whether it is for runs in which every variable is a number.
    pub assumes_numbers: bool,
}

impl Program {
    /// The plain reading, if it has one.
    pub(crate) fn plain(&self) -> Option<&Self> {
        if self.readings.is_full { self.readings.plain.as_deref() } else { Some(self) }
    }

    /// The program with this `id`: this one, or one of its other readings.
    #[inline]
    pub(crate) fn reading(&self, id: u64) -> &Self {
        if self.id == id { self } else { self.other_reading(id) }
    }

    /// As [`Self::reading`], for an `id` that is not its own.
    pub(crate) fn other_reading(&self, id: u64) -> &Arc<Self> {
        self.find_other_reading(id).expect("a program keeps its readings")
    }

    /// As [`Self::reading`], for an `id` that may be another program's.
    #[inline]
    pub(crate) fn find_reading(&self, id: u64) -> Option<&Self> {
        if self.id == id { Some(self) } else { self.find_other_reading(id).map(Arc::as_ref) }
    }

    fn find_other_reading(&self, id: u64) -> Option<&Arc<Self>> {
        let mut others = self.readings.plain.iter().chain(self.readings.variants.values().flatten());
        others.find(|other| other.id == id)
    }

    /// One program of both readings. Its own code is the full one.
    pub(crate) fn of_both(plain: Self, mut full: Self) -> Self {
        full.commands = side_by_side(&plain.commands, &full.commands);
        full.readings.plain = Some(Arc::new(plain));
        full
    }

    /// Notes, in the machine code too, that the full reading of this plain program has a mistake.
    pub(crate) fn mark_full_as_lacking(&mut self) {
        self.commands = side_by_side(&self.commands, &[]);
        self.readings.lacks_full = true;
    }

    /// Notes, in the machine code too, the names that the plain reading calls with square brackets.
    pub(crate) fn mark_as_indexed(&mut self, mut names: Vec<CompactString>) {
        names.sort_unstable();
        names.dedup();
        if self.plain().is_some() {
            self.commands.splice(0..0, names.iter().cloned().map(Command::Indexed));
        }
        self.readings.indexed = names;
    }

    /// Checks commands that were read from text, and so may have `.readings` blocks.
    pub(super) fn link_machine_code(
        commands: Vec<Command>,
        spans: &[Span],
        source: Arc<str>,
        find_host: FindHost<'_>,
    ) -> Result<Self> {
        if !commands.iter().any(|command| matches!(command, Command::Readings)) {
            let is_full = commands.iter().any(|command| matches!(command, Command::Read(..) | Command::BuiltIn(_)));
            let mut program = Self::link(commands, spans, source, find_host, &[])?;
            program.readings.is_full = is_full || program.has_values;
            return Ok(program);
        }
        let [plain, full] = split(&commands, spans).map_err(|error| error.within(source.clone()))?;
        let mut plain = Self::link(plain.0, &plain.1, source.clone(), find_host, &[])?;
        if full.0.is_empty() {
            plain.commands = commands;
            plain.readings.lacks_full = true;
            return Ok(plain);
        }
        let mut program = Self::link(full.0, &full.1, source, find_host, &plain.hosts)?;
        program.commands = commands;
        program.readings.is_full = true;
        program.readings.plain = Some(Arc::new(plain));
        Ok(program)
    }
}

fn side_by_side(plain: &[Command], full: &[Command]) -> Vec<Command> {
    [&[Command::Readings], plain, &[Command::Else], full, &[Command::End]].concat()
}

/// The commands of the plain reading and of the full one, with their spans. What is outside `.readings` is in both.
fn split(commands: &[Command], spans: &[Span]) -> Result<[(Vec<Command>, Vec<Span>); 2]> {
    let mut readings: [(Vec<Command>, Vec<Span>); 2] = Default::default();
    // Which of the two get the next command, and where the open `.readings` starts.
    let (mut wanted, mut start) = (0..2, None);
    let mut depth = 0usize;
    for (command, &span) in commands.iter().zip(spans) {
        match (command, start, depth) {
            (Command::Readings, None, 0) => (wanted, start) = (0..1, Some(span)),
            (Command::Else, Some(_), 0) if wanted == (0..1) => wanted = 1..2,
            (Command::End, Some(_), 0) if wanted == (1..2) => (wanted, start) = (0..2, None),
            (Command::End, Some(start), 0) => return Err(Error::syntax("this `.readings` has no `.else`", start)),
            _ => {
                if command.opens_block() {
                    depth += 1;
                } else if matches!(command, Command::End) {
                    depth = depth.saturating_sub(1);
                }
                for (commands, spans) in &mut readings[wanted.clone()] {
                    commands.push(command.clone());
                    spans.push(span);
                }
            }
        }
    }
    start.map_or(Ok(readings), |start| Err(Error::syntax("this block has no `.end`", start)))
}

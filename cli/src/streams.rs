//! What scripts talk through: `print`, `input`, and the reports of their errors.

use std::fs::File;
use std::io::{self, BufWriter, Write};

use jeval::{Error, Host, Result, Value};

use crate::failure::{Failure, Outcome};
use crate::files::Files;
use crate::input;
use crate::lines::Lines;

/// The REPL's terminal, while an entry runs.
pub trait Keyboard {
    fn is_interrupted(&self) -> bool;

    /// `None` if the user ends the input.
    fn read_line(&mut self) -> Outcome<Option<String>>;
}

pub struct Streams {
    /// A pipe of scripts shares it with their `input`.
    pub standard_input: Lines,
    input_file: Option<Lines>,
    /// Flushed when a run ends, waits for input, or looks for an interrupt. So a line shows at once to a person, and
    /// many lines do not take a system call each.
    printed: BufWriter<Box<dyn Write>>,
    reports: Option<File>,
    pub decimal_sign: &'static str,
}

impl Streams {
    pub fn standard() -> Self {
        Self {
            standard_input: Lines::new(io::stdin(), "the input".into()),
            input_file: None,
            printed: BufWriter::new(Box::new(io::stdout())),
            reports: None,
            decimal_sign: ".",
        }
    }

    pub fn redirect(&mut self, files: Files) {
        self.input_file = files.input;
        self.reports = files.reports;
        if let Some(file) = files.printed {
            self.printed = BufWriter::new(Box::new(file));
        }
    }

    /// Serves `print` and `input` to one run.
    pub fn serve(
        &mut self,
        keyboard: Option<&mut dyn Keyboard>,
        run: impl FnOnce(&mut dyn Host) -> Result<Value>,
    ) -> Outcome<Value> {
        let mut host = Run { streams: self, keyboard, failure: None };
        let result = run(&mut host);
        if let Some(failure) = host.failure {
            _ = self.flush();
            return Err(failure);
        }
        self.flush()?;
        Ok(result?)
    }

    /// Writes the report of a script, and gives [`Failure::Reported`]. A failure of the command itself is given back.
    pub fn report(&mut self, failure: Failure) -> Failure {
        if matches!(failure, Failure::Usage(_) | Failure::Output(_)) {
            return failure;
        }
        let is_written =
            self.reports.as_mut().is_some_and(|file| file.write_all(failure.text(false).as_bytes()).is_ok());
        if !is_written {
            failure.print();
        }
        Failure::Reported
    }

    fn flush(&mut self) -> Outcome {
        self.printed.flush().map_err(Failure::Output)
    }

    fn input_lines(&mut self) -> &mut Lines {
        self.input_file.as_mut().unwrap_or(&mut self.standard_input)
    }
}

struct Run<'a, 'k> {
    streams: &'a mut Streams,
    keyboard: Option<&'a mut (dyn Keyboard + 'k)>,
    /// Why a stream ended the run.
    failure: Option<Failure>,
}

impl Run<'_, '_> {
    /// Ends the run on a failure, in a way that no script can catch.
    fn or_end<T>(&mut self, outcome: Outcome<T>) -> Result<T> {
        outcome.map_err(|failure| {
            self.failure.get_or_insert(failure);
            Error::host()
        })
    }

    fn flush(&mut self) -> Result<()> {
        let flushed = self.streams.flush();
        self.or_end(flushed)
    }
}

impl Host for Run<'_, '_> {
    fn print(&mut self, line: &str) -> Result<()> {
        let written = self.streams.printed.write_all(line.as_bytes());
        self.or_end(written.map_err(Failure::Output))
    }

    fn decimal_sign(&self) -> &str {
        self.streams.decimal_sign
    }

    fn input(&mut self, memory_limit: usize) -> Result<Option<String>> {
        if self.streams.input_lines().may_wait() {
            self.flush()?;
        }
        if let (Some(keyboard), None) = (&mut self.keyboard, &self.streams.input_file) {
            let line = keyboard.read_line();
            return self.or_end(line);
        }
        let line = self.streams.input_lines().read(memory_limit);
        let Some(bytes) = self.or_end(line)? else { return Ok(None) };
        if bytes.len() > memory_limit {
            // It may be cut inside a character, and the run refuses it for its length.
            return Ok(Some(String::from_utf8_lossy(&bytes).into()));
        }
        let lines = self.streams.input_lines();
        match input::decode(&bytes, lines.name(), lines.count()) {
            Err(Failure::Input(message)) => Err(Error::value_error(message)),
            decoded => self.or_end(decoded).map(Some),
        }
    }

    fn is_interrupted(&mut self) -> bool {
        self.flush().is_err() || self.keyboard.as_ref().is_some_and(|keyboard| keyboard.is_interrupted())
    }
}

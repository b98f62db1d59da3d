//! Why a command ended badly, what it then says, and its exit status.

use std::io::{self, Write};
use std::process::ExitCode;

use jeval::{Error, ReportStyle};

use crate::terminal;

/// More reports than this are only counted.
const MOST_REPORTS: usize = 20;

pub type Outcome<T = ()> = Result<T, Failure>;

pub enum Failure {
    /// Mistakes in a formula, with the file that it came from and the lines before it there.
    Formula(Vec<Error>, Option<(String, usize)>),
    /// A mistake in a formula, and what the command adds to its report.
    Noted(Error, String),
    /// Input that cannot be read as text.
    Input(String),
    /// Bad arguments, such as a file or a port that cannot be used.
    Usage(String),
    /// The output cannot be written.
    Output(io::Error),
    /// Its reports are printed already.
    Reported,
}

impl Failure {
    /// Says that the formula came from `file`, after so many lines.
    pub fn in_file(self, file: &str, lines_before: usize) -> Self {
        match self {
            Self::Formula(errors, _) => Self::Formula(errors, Some((file.to_owned(), lines_before))),
            other => other,
        }
    }

    /// What to tell the user, with a newline after each line.
    pub fn text(&self, color: bool) -> String {
        let plainly = |message: &str| format!("{} {message}\n", terminal::paint("error:", terminal::RED, color));
        match self {
            Self::Formula(errors, place) => {
                let (file, lines_before) = place.as_ref().map_or((None, 0), |(file, lines)| (Some(&**file), *lines));
                let style = ReportStyle { file, lines_before, color };
                let mut text: String = errors.iter().take(MOST_REPORTS).map(|error| report(error, style)).collect();
                if errors.len() > MOST_REPORTS {
                    text += &format!("and {} more\n", errors.len() - MOST_REPORTS);
                }
                text
            }
            Self::Noted(error, note) => {
                format!("{}note: {note}\n", report(error, ReportStyle { color, ..ReportStyle::default() }))
            }
            Self::Input(message) | Self::Usage(message) => plainly(message),
            Self::Output(error) if !self.is_closed_pipe() => plainly(&format!("cannot write the output: {error}")),
            Self::Output(_) | Self::Reported => String::new(),
        }
    }

    /// The first mistake in the formula.
    pub fn error(&self) -> Option<&Error> {
        match self {
            Self::Formula(errors, _) => errors.first(),
            Self::Noted(error, _) => Some(error),
            Self::Input(_) | Self::Usage(_) | Self::Output(_) | Self::Reported => None,
        }
    }

    pub fn print(&self) {
        // If standard error is closed too, there is nobody left to tell.
        _ = io::stderr().write_all(self.text(terminal::has_color(&io::stderr())).as_bytes());
    }

    pub fn exit_code(&self) -> ExitCode {
        if self.is_closed_pipe() {
            return ExitCode::SUCCESS;
        }
        match self {
            Self::Formula(..) | Self::Noted(..) | Self::Input(_) | Self::Reported => ExitCode::from(1),
            Self::Usage(_) | Self::Output(_) => ExitCode::from(2),
        }
    }

    fn is_closed_pipe(&self) -> bool {
        matches!(self, Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe)
    }
}

/// The core's report and a newline, then the flag that would help, which the core cannot know.
pub fn report(error: &Error, style: ReportStyle<'_>) -> String {
    let mut text = error.report(style) + "\n";
    if error.is_step_limit() {
        text += "note: `--steps N` sets the step limit of `jeval`, `jeval run` and `jeval plot`\n";
    }
    text
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Formula(vec![error], None)
    }
}
